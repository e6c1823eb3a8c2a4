"""Fractions and grain sizes from a grading curve."""

import math

import numpy as np
from fastapi import APIRouter

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consistency.grading import STONE_MM, Curve
from softground_consistency.schemas.grading import GradingAnswer, GradingCurve, GradingSummary

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

# A full sieve and hydrometer series steps by less than this.
_WIDEST_GAP = 5


@router.post("/grading")
async def read_grading_curve(request: GradingCurve) -> GradingAnswer:
    """Fractions, D10 to D60, uniformity and curvature. Nothing is extrapolated."""
    notes = Notes()
    summary = summarise(request, notes, "")
    if unknown := [name for name, value in summary if value is None and name != "stone_pct"]:
        notes.warn(
            "beyond_curve",
            Message(
                "The curve, from {finest:g} to {coarsest:g} mm, does not determine {names}; it is "
                "not extrapolated.",
                finest=summary.size_mm[0],
                coarsest=summary.size_mm[-1],
                names=unknown,
            ),
            severity="note",
        )
    return GradingAnswer(**dict(summary), **notes.fields())


def summarise(readings: GradingCurve, notes: Notes, pointer: str) -> GradingSummary:
    notes.use("grading-curve")
    order = np.argsort(readings.size_mm)
    curve = Curve(np.array(readings.size_mm)[order], np.minimum(readings.passing_pct, 100.0)[order])
    if max(readings.passing_pct) > 100:
        message = Message("Passing just over 100 % is taken as rounding, and as 100 %.")
        notes.warn("rounded_value", message, f"{pointer}/passing_pct", severity="note")
    stone = 100 - curve.passing(STONE_MM)
    if curve.size_mm[0] >= STONE_MM or stone == 100:
        raise InputError(
            f"{pointer}/size_mm", Message("The curve shows no soil under 75 mm; are sizes in mm?")
        )
    if stone > 0:
        curve = curve.without_stones()
        message = Message(
            "{stone:.3g} % is stone, over 75 mm. Everything else describes the remainder.",
            stone=stone,
        )
        notes.warn("stones_excluded", message, f"{pointer}/passing_pct", severity="note")
    elif math.isnan(stone):
        message = Message(
            "Only {passing_pct:g} % passes the coarsest sieve. The rest is taken to be under 75 "
            "mm. Percentages run to 100, not to 1.",
            passing_pct=curve.passing_pct[-1],
        )
        notes.warn("open_curve", message, f"{pointer}/passing_pct")
    for size in (2, 0.075, 0.005):
        if curve.gap_around(size) > _WIDEST_GAP:
            message = Message(
                "Passing at {size:g} mm is interpolated between sizes over five times apart.",
                size=size,
            )
            notes.warn("wide_interpolation", message, f"{pointer}/size_mm")

    under_2mm, fines, fine_silt, clay = map(curve.passing, (2, 0.075, 0.02, 0.005))
    d10, d20, d30, d50, d60 = map(curve.diameter, (10, 20, 30, 50, 60))
    values = {
        "stone_pct": stone,
        "gravel_pct": 100 - under_2mm,
        "sand_pct": under_2mm - fines,
        "fines_pct": fines,
        "silt_pct": fines - clay,
        "clay_pct": clay,
        "passing_4_75mm_pct": curve.passing(4.75),
        "passing_0_425mm_pct": curve.passing(0.425),
        "passing_0_002mm_pct": curve.passing(0.002),
        "coarse_silt_ratio": (fines - fine_silt) / fine_silt if fine_silt else math.nan,
        "d10_mm": d10,
        "d20_mm": d20,
        "d30_mm": d30,
        "d50_mm": d50,
        "d60_mm": d60,
        "uniformity": d60 / d10,
        "curvature": d30**2 / (d10 * d60),
    }
    return GradingSummary(
        size_mm=curve.size_mm.tolist(),
        passing_pct=curve.passing_pct.tolist(),
        **{name: value if math.isfinite(value) else None for name, value in values.items()},
    )
