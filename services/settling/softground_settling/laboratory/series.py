"""Yano's constants from columns of one water content and several heights."""

import math
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np
from pydantic import ValidationError

from softground.messages import Message
from softground.notes import Notes
from softground.validation_messages import validation_message
from softground_settling import yano
from softground_settling.phases import buoyant_weight_kn_per_m3
from softground_settling.regression import Line, fit_line, student_90
from softground_settling.schemas.columns import (
    ColumnConstants,
    ColumnStages,
    SlurryCompressionCurve,
)
from softground_settling.schemas.ensembles import InputCovariance
from softground_settling.schemas.materials import Mud

_DIFFERENT_HEIGHTS = 1.2
_DISAGREEMENT = 1.25


def series_constants(
    every: list[ColumnStages], indices: list[int], gs: float, gf: float, notes: Notes
) -> ColumnConstants:
    columns = [every[index] for index in indices]
    pointer = f"/columns/{indices[0]}"
    water = fmean(column.water_content_pct for column in columns)
    rates = [column.vt_cm_per_min for column in columns if column.vt_cm_per_min]
    start = _height_line(columns, "t0_height_cm")
    found: dict[str, Any] = dict.fromkeys(ColumnConstants.model_fields) | {
        "water_content_pct": water,
        "column_indices": indices,
        "vt_cm_per_min": fmean(rates) if rates else None,
        "start_ck": start.slope if start else None,
        "start_h2_cm": _start_h2_cm(start, columns, pointer, notes),
        **_time_constants(columns, pointer, notes),
    }
    end = _height_line(columns, "t100_height_cm")
    if end is None:
        notes.warn(
            "too_few_columns",
            Message(
                "C_K and h2 at {water:g} % need two columns that reached t100, with heights at "
                "least 20 % apart.",
                water=water,
            ),
            pointer,
        )
        return ColumnConstants(**found)

    notes.use("yano-1985/eq-9")
    found |= {
        "ck": end.slope,
        "h2_cm": math.exp(end.intercept),
        **_uncertainty(end, pointer, notes),
    }
    tallest = max(column.solids_height_cm for column in columns if column.t100_min)
    try:
        found["material"] = Mud(
            specific_gravity=gs,
            fluid_specific_gravity=gf,
            settling_rate_cm_per_min=found["vt_cm_per_min"],
            tested_solids_height_cm=tallest,
            **{name: found[name] for name in ("ck", "h2_cm", "cs", "h1_ratio", "start_h2_cm")},
        )
    except ValidationError as error:
        first = error.errors()[0]
        notes.warn(
            "implausible_constants",
            Message(
                "{field} is {value:.4g}, which no forecast can use ({reason}): check the picks.",
                field=first["loc"][0],
                value=first["input"],
                reason=validation_message(first).worded(first["msg"].lower()),
            ),
            pointer,
            severity="critical",
        )
        return ColumnConstants(**found)
    notes.use("yano-1985/eq-10")
    curve = _compression_curve(found["ck"], found["h2_cm"], tallest, gs, gf)
    return ColumnConstants(**found | {"compression_curve": curve})


def _height_line(columns: list[ColumnStages], stage: str) -> Line | None:
    """Eq. 9 through the heights at one stage."""
    known = [column for column in columns if getattr(column, stage)]
    solids = np.array([column.solids_height_cm for column in known])
    if not known or solids.max() < _DIFFERENT_HEIGHTS * solids.min():
        return None
    return fit_line(np.log(solids), np.log([getattr(column, stage) for column in known]))


def _start_h2_cm(
    start: Line | None, columns: list[ColumnStages], pointer: str, notes: Notes
) -> float | None:
    if start:
        return math.exp(start.intercept)
    if any(column.t0_min for column in columns):
        notes.warn(
            "no_virtual_start",
            Message("The virtual start needs t0 at two different heights."),
            pointer,
            severity="note",
        )
    return None


def _time_constants(columns: list[ColumnStages], pointer: str, notes: Notes) -> dict[str, float]:
    lines = [
        (column.cs, column.h1_cm / column.solids_height_cm, column.t100_min or column.time_min[-1])
        for column in columns
        if column.cs and column.h1_cm
    ]
    if not lines:
        return {}
    slopes = [slope for slope, _, _ in lines]
    cs = fmean(slopes)
    # Turn each line to the common slope about its measured end, not about t = 1 min.
    ratios = [ratio * end ** (cs - slope) for slope, ratio, end in lines]
    for name, values in (("cs", slopes), ("h1 / Hs", ratios)):
        if max(values) > _DISAGREEMENT * min(values):
            notes.warn(
                "columns_disagree",
                Message(
                    "Yano's method takes {name} as the same at every height, but it runs from "
                    "{least:.3g} to {most:.3g}.",
                    name=name,
                    least=min(values),
                    most=max(values),
                ),
                pointer,
            )
    return {"cs": cs, "h1_ratio": geometric_mean(ratios)}


def _uncertainty(end: Line, pointer: str, notes: Notes) -> dict[str, Any]:
    if end.covariance is None:
        notes.warn(
            "no_uncertainty",
            Message(
                "A line through two columns has no scatter to judge C_K and h2 by; test a third."
            ),
            pointer,
            severity="note",
        )
        return {}
    ck_error, log_h2_error = np.sqrt(np.diag(end.covariance))
    width, h2 = student_90(end.freedom), math.exp(end.intercept)
    # With few columns the errors are Student's; a normal ensemble keeps their 90 % interval.
    matrix = end.covariance * (width / 1.645) ** 2
    return {
        "ck_standard_error": ck_error,
        "ck_low": end.slope - width * ck_error,
        "ck_high": end.slope + width * ck_error,
        "h2_standard_error_cm": h2 * log_h2_error,
        "h2_low_cm": h2 * math.exp(-width * log_h2_error),
        "h2_high_cm": h2 * math.exp(min(width * log_h2_error, 100)),
        "covariance": InputCovariance(
            pointers=["/material/ck", "/material/h2_cm"],
            logarithmic=[False, True],
            matrix=matrix.tolist(),
        )
        if ck_error > 1e-12
        else None,
    }


def _compression_curve(
    ck: float, h2_cm: float, solids_cm: float, gs: float, gf: float
) -> SlurryCompressionCurve:
    stress = buoyant_weight_kn_per_m3(gs, gf) * solids_cm / 100 * np.geomspace(0.01, 1, 21)
    return SlurryCompressionCurve(
        log_compression_index=1 - ck,
        volume_ratio_at_1_gf_per_cm2=yano.unit_volume_ratio(ck, h2_cm, gs, gf),
        stress_kpa=stress.tolist(),
        void_ratio=yano.void_ratios(stress, ck, h2_cm, gs, gf).tolist(),
    )
