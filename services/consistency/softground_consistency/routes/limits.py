"""Limits from raw readings, and indices from limits."""

from statistics import fmean
from typing import Any

import numpy as np
from fastapi import APIRouter

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consistency import limits
from softground_consistency.plasticity import exceeds, u_line
from softground_consistency.routes.chart import ABOVE_U_LINE, chart_point
from softground_consistency.schemas.limits import (
    CasagrandeReadings,
    FallConeReadings,
    FlowCurve,
    IndicesAnswer,
    IndicesRequest,
    LimitsAnswer,
    LimitsRequest,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

_INDICES = ("plasticity", "plasticity_index", "liquidity_index", "consistency_index", "activity")
_FEWEST_READINGS = 4
# Of the liquid limit.
_MOST_SCATTER = 0.02
# Of the plastic limit.
_MOST_THREAD_SPREAD = 0.1


@router.post("/limits")
async def determine_limits(request: LimitsRequest) -> LimitsAnswer:
    """Liquid limit from cup or fall-cone readings, plastic limit from threads, and indices."""
    notes = Notes()
    liquid, curve = None, None
    if request.casagrande:
        liquid, curve = _by_cup(request.casagrande, notes)
    elif request.fall_cone:
        liquid, curve = _by_cone(request.fall_cone, notes)
    plastic = _by_threads(request.thread_water_content_pct, notes)
    non_plastic, indices = None, dict.fromkeys(_INDICES)
    if liquid is not None and plastic is not None:
        non_plastic = not exceeds(liquid, plastic)
        if non_plastic:
            message = Message(
                "The threads, at {plastic:.1f} %, are no drier than the liquid limit.",
                plastic=plastic,
            )
            notes.warn("non_plastic", message, "/thread_water_content_pct")
            plastic = None
        else:
            indices = _indices(liquid, plastic, request, notes)
    elif plastic is None and (request.water_content_pct or request.passing_0_002mm_pct):
        message = Message("The indices need a plastic limit.")
        notes.warn("plastic_limit_missing", message, "/thread_water_content_pct", severity="note")
    return LimitsAnswer(
        liquid_limit_pct=liquid,
        plastic_limit_pct=plastic,
        non_plastic=non_plastic,
        flow_curve=curve,
        **indices,
        **notes.fields(),
    )


@router.post("/indices")
async def compute_consistency_indices(request: IndicesRequest) -> IndicesAnswer:
    """Plasticity, liquidity and consistency index, and activity."""
    notes = Notes()
    indices = _indices(request.liquid_limit_pct, request.plastic_limit_pct, request, notes)
    return IndicesAnswer(**indices, **notes.fields())


def _indices(
    liquid: float, plastic: float, soil: LimitsRequest | IndicesRequest, notes: Notes
) -> dict[str, Any]:
    notes.use("consistency-indices", "plasticity-chart")
    index, water, clay = liquid - plastic, soil.water_content_pct, soil.passing_0_002mm_pct
    if exceeds(index, u_line(liquid)):
        notes.warn(*ABOVE_U_LINE)
    return {
        "plasticity": chart_point(liquid, index),
        "plasticity_index": index,
        "liquidity_index": None if water is None else (water - plastic) / index,
        "consistency_index": None if water is None else (liquid - water) / index,
        "activity": None if clay is None else index / clay,
    }


def _by_threads(threads: list[float] | None, notes: Notes) -> float | None:
    if not threads:
        return None
    notes.use("plastic-limit")
    plastic, spread = fmean(threads), max(threads) - min(threads)
    if spread > _MOST_THREAD_SPREAD * plastic:
        message = Message(
            "The threads differ by {spread:.1f} points, over a tenth of their mean.", spread=spread
        )
        notes.warn("scattered_readings", message, "/thread_water_content_pct")
    return plastic


def _by_cup(test: CasagrandeReadings, notes: Notes) -> tuple[float | None, FlowCurve | None]:
    blows, pointer = test.blows, "/casagrande/blows"
    fewest, most = limits.ONE_POINT_BLOWS
    if len(blows) == 1 and fewest <= blows[0] <= most:
        notes.use("casagrande/one-point")
        message = Message(
            "One reading and a typical flow curve give this liquid limit. Take four or more: soil "
            "that will not take 25 blows is non-plastic."
        )
        notes.warn("one_point", message, pointer)
        return limits.one_point_liquid_limit(blows[0], test.water_content_pct[0]), None
    notes.use("casagrande")
    if max(blows) < limits.CASAGRANDE.reading_at_limit:
        notes.warn(
            "liquid_limit_not_reached",
            Message(
                "The groove always closed in under 25 blows. Test drier soil; if it will not take "
                "25 blows, it is non-plastic."
            ),
            pointer,
        )
        return None, None
    return _fit(blows, test.water_content_pct, limits.CASAGRANDE, pointer, notes)


def _by_cone(test: FallConeReadings, notes: Notes) -> tuple[float, FlowCurve]:
    notes.use(f"fall-cone/{test.standard}")
    cone = limits.FALL_CONES[test.standard]
    return _fit(
        test.penetration_mm, test.water_content_pct, cone, "/fall_cone/penetration_mm", notes
    )


def _fit(
    readings: list[float],
    water: list[float],
    apparatus: limits.Apparatus,
    pointer: str,
    notes: Notes,
) -> tuple[float, FlowCurve]:
    least, most, target = min(readings), max(readings), apparatus.reading_at_limit
    water_pointer = pointer.rpartition("/")[0] + "/water_content_pct"
    if not exceeds(most, least):
        raise InputError(
            pointer,
            Message("A line needs two different readings; got only {least:g}.", least=least),
        )
    line = limits.fit_flow_line(np.array(readings), np.array(water), apparatus)
    rising = apparatus.wetter_reads_higher
    if not exceeds(line.slope if rising else -line.slope, 0):
        detail = (
            Message("Water content must rise with penetration; check the order.")
            if rising
            else Message("Water content must fall as the blows rise; check the order.")
        )
        raise InputError(water_pointer, detail)
    if line.liquid_limit_pct <= 0:
        raise InputError(
            pointer,
            Message("The line falls to no water before it reaches {target:g}.", target=target),
        )
    if not least <= target <= most:
        message = Message(
            "The readings do not straddle {target:g}, so the liquid limit is extrapolated.",
            target=target,
        )
        notes.warn("extrapolated", message, pointer)
    low, high = apparatus.usual_readings
    if least < low or most > high:
        message = Message(
            "Readings outside {low:g} to {high:g} were fitted with the others.", low=low, high=high
        )
        notes.warn("unusual_readings", message, pointer)
    if len(readings) < _FEWEST_READINGS:
        notes.warn("few_readings", Message("The line rests on fewer than four readings."), pointer)
    if line.rms_residual_pct > _MOST_SCATTER * line.liquid_limit_pct:
        message = Message(
            "The readings scatter by {rms_residual_pct:.1f} points about the line.",
            rms_residual_pct=line.rms_residual_pct,
        )
        notes.warn("scattered_readings", message, water_pointer)
    return line.liquid_limit_pct, FlowCurve(
        fitted_water_content_pct=line.fitted_pct.tolist(),
        rms_residual_pct=line.rms_residual_pct,
        flow_index=None if rising else -line.slope,
    )
