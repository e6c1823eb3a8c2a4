"""Sizes and fractions read off a delivered grading curve, straight in log size between sieves."""

import math
from collections.abc import Sequence
from itertools import pairwise

from softground_gateway.ground.boreholes import Sample

Curve = Sequence[tuple[float, float]]
"""Size in mm and per cent passing, from fine to coarse."""


def passing_pct(curve: Curve, size_mm: float) -> float | None:
    """None beyond the curve, unless it has already reached 0 or 100 %."""
    for (fine, low), (coarse, high) in pairwise(curve):
        if fine <= size_mm <= coarse and fine < coarse:
            return round(low + (high - low) * math.log(size_mm / fine) / math.log(coarse / fine), 1)
    if curve and size_mm >= curve[-1][0] and curve[-1][1] == 100:
        return 100.0
    return 0.0 if curve and size_mm <= curve[0][0] and curve[0][1] == 0 else None


def size_mm(curve: Curve, passing: float) -> float | None:
    """The size that this per cent passes, to three figures; None beyond the curve."""
    for (fine, low), (coarse, high) in pairwise(curve):
        if low <= passing <= high and low < high:
            return float(f"{fine * (coarse / fine) ** ((passing - low) / (high - low)):.3g}")
    return None


def jgs_fractions(curve: Curve) -> dict[str, float]:
    """Those of gravel, sand, silt, clay and fines that the curve gives at 2, 0.075 and 0.005 mm."""
    sand, fines, clay = (passing_pct(curve, size) for size in (2, 0.075, 0.005))
    bounds = {
        "gravel_pct": (100, sand),
        "sand_pct": (sand, fines),
        "silt_pct": (fines, clay),
        "clay_pct": (clay, 0),
        "fines_pct": (fines, 0),
    }
    return {
        name: round(float(upper - lower), 1)
        for name, (upper, lower) in bounds.items()
        if upper is not None and lower is not None
    }


def on_jgs_bounds(sample: Sample) -> dict[str, float | None]:
    """The services split soil at 0.075 and 0.005 mm, so AGS4's fractions are read off the curve."""
    if sample.clay_size_mm is None:
        return {}
    points = zip(sample.grading_size_mm or (), sample.grading_passing_pct or (), strict=False)
    curve = [(size, passing) for size, passing in points if size > 1e-9]
    fractions = jgs_fractions(curve)
    if "sand_pct" in fractions:
        return {"silt_pct": None, "clay_pct": None, **fractions}
    # Without a curve, 0.063 mm can stand in for 0.075 mm, but 0.002 mm not for 0.005 mm.
    return {"silt_pct": None, "clay_pct": None}
