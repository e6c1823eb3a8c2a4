"""Settlement by plain quadrature, sharing no code with the product."""

import math

from scipy.integrate import quad
from scipy.optimize import brentq


def final_settlement(layers, water_table_m, load_kpa, artesian_kpa=lambda depth: 0):
    """`layers` are (thickness, unit weight, None) or (..., (e0, Cc, Cs, yield stress or 0)).

    A yield stress may be (kPa, depth): it then rises with the overburden from that depth.
    Ground that sinks below the water table is buoyed.
    """

    def overburden(depth):
        top = total = 0
        for thickness, weight, _ in layers:
            total += weight * min(max(depth - top, 0), thickness)
            top += thickness
        return total - 9.81 * max(depth - water_table_m, 0) - artesian_kpa(depth)

    def strain(depth, dry_m, e0, cc, cs, yield_kpa):
        before = overburden(depth)
        if isinstance(yield_kpa, tuple):
            yield_kpa = max(yield_kpa[0] + before - overburden(yield_kpa[1]), 14.7)
        after = before + load_kpa - 9.81 * max(min(depth, water_table_m) - dry_m, 0)
        knee = min(max(yield_kpa, before), after)
        return (cs * math.log10(knee / before) + cc * math.log10(after / knee)) / (1 + e0)

    def settlement(depth, dry_m):
        """Of the soil from this depth, when that from the surface to `dry_m` stays dry."""
        top = total = 0
        for thickness, _, clay in layers:
            if clay and top + thickness > depth:
                total += quad(strain, max(top, depth), top + thickness, (dry_m, *clay), limit=200)[
                    0
                ]
            top += thickness
        return total

    def under_water(depth):
        return depth + settlement(depth, depth) - water_table_m

    return settlement(0, 0 if under_water(0) >= 0 else brentq(under_water, 0, water_table_m))
