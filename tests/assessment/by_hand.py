"""Settlement by plain quadrature, sharing no code with the product."""

import math

from scipy.integrate import quad


def final_settlement(layers, water_table_m, load_kpa):
    """`layers` are (thickness, unit weight, None) or (..., (e0, Cc, Cs, yield stress or 0)).

    A yield stress may be (kPa, depth): it then rises with the overburden from that depth.
    """

    def overburden(depth):
        top = total = 0
        for thickness, weight, _ in layers:
            total += weight * min(max(depth - top, 0), thickness)
            top += thickness
        return total - 9.81 * max(depth - water_table_m, 0)

    def strain(depth, e0, cc, cs, yield_kpa):
        before = overburden(depth)
        if isinstance(yield_kpa, tuple):
            yield_kpa = max(yield_kpa[0] + before - overburden(yield_kpa[1]), 14.7)
        after = before + load_kpa
        knee = min(max(yield_kpa, before), after)
        return (cs * math.log10(knee / before) + cc * math.log10(after / knee)) / (1 + e0)

    top = total = 0
    for thickness, _, clay in layers:
        if clay:
            total += quad(strain, top, top + thickness, clay, limit=200)[0]
        top += thickness
    return total
