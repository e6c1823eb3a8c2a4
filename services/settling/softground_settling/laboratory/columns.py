"""The answer to a set of column tests: each column's stages, and the trends between series."""

import math

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_settling import yano
from softground_settling.laboratory.series import series_constants
from softground_settling.laboratory.stages import find_stages
from softground_settling.phases import fluid_gravity, void_ratio_at
from softground_settling.regression import fit_line
from softground_settling.schemas.columns import (
    ColumnConstants,
    ColumnStages,
    ColumnTest,
    ColumnTestRequest,
    SettlingColumn,
    WaterContentTrend,
)

_SAME_WATER_CONTENT = 1.05
_POOR_FIT = 0.02
_STEEP_CREEP = 0.015


def interpret_columns(request: ColumnTestRequest) -> ColumnTest:
    notes = Notes("yano-1985/eq-7", "settling/stage-picks")
    gs = request.specific_gravity
    gf = fluid_gravity(request.fluid_specific_gravity, "fluid_specific_gravity", notes)
    columns = [
        _stages(column, gs, gf, f"/columns/{index}", notes)
        for index, column in enumerate(request.columns)
    ]
    series = [series_constants(columns, group, gs, gf, notes) for group in _groups(columns)]
    for constants in series:
        for index in constants.column_indices:
            _add_virtual_start(columns[index], constants.start_h2_cm, notes)
    return ColumnTest(
        **dict(_design_series(series, request.design_water_content_pct, notes)),
        columns=columns,
        series=series,
        trends=_trends(series),
        **notes.fields(),
    )


def _stages(
    column: SettlingColumn, gs: float, gf: float, pointer: str, notes: Notes
) -> ColumnStages:
    time, height = np.array(column.time_min), np.array(column.height_cm)
    try:
        found = find_stages(time, height, column.initial_height_cm, column.t0_min, column.t100_min)
    except InputError as error:
        raise InputError(pointer + error.pointer, error.detail) from error
    fitted = found.heights(time, column.initial_height_cm)
    line, settling = found.consolidation, found.settling
    if line and not -5 < line.slope < 0:
        notes.warn(
            "poor_fit",
            Message("The consolidation line has a slope of {slope:.3g}.", slope=line.slope),
            pointer,
        )
        line = None
    if settling and settling.slope >= 0:
        settling = None
    stages = ColumnStages(
        name=column.name,
        water_content_pct=column.water_content_pct,
        solids_height_cm=column.initial_height_cm
        / (1 + void_ratio_at(column.water_content_pct, gs, gf)),
        vt_cm_per_min=-settling.slope if settling else None,
        t0_min=found.t0 if line else None,
        t0_height_cm=found.consolidation_height(found.t0) if line else None,
        t100_min=found.t100 if line else None,
        t100_height_cm=found.consolidation_height(found.t100) if line else None,
        cs=-line.slope if line else None,
        cs_standard_error=line.standard_error(0) if line else None,
        h1_cm=math.exp(line.intercept) if line else None,
        creep_slope=-found.creep.slope if found.creep else None,
        virtual_start_min=None,
        virtual_start_height_cm=None,
        time_min=column.time_min,
        height_cm=column.height_cm,
        fitted_height_cm=fitted.tolist(),
        rms_residual_cm=float(np.sqrt(np.mean((height - fitted) ** 2))),
    )
    _review(stages, column.initial_height_cm, pointer, notes)
    return stages


def _review(stages: ColumnStages, initial_height_cm: float, pointer: str, notes: Notes) -> None:
    """Say what one column's readings do not show."""
    height, last = np.array(stages.height_cm), stages.time_min[-1]
    if height.min() <= stages.solids_height_cm:
        raise InputError(
            f"{pointer}/height_cm/{int(height.argmin())}",
            Message(
                "Must exceed the height of the solids alone, {solids_height_cm:.4g} cm; got "
                "{least:g}.",
                solids_height_cm=stages.solids_height_cm,
                least=height.min(),
            ),
        )
    rises = np.flatnonzero(np.diff(height) > 0.01 * initial_height_cm)
    if len(rises):
        at = f"{pointer}/height_cm/{rises[0] + 1}"
        notes.warn("interface_rises", Message("The interface rises here: check the readings."), at)
    if stages.vt_cm_per_min is None:
        notes.warn(
            "no_constant_rate",
            Message("No constant-rate stage shows, so there is no vt."),
            pointer,
            severity="note",
        )
    if stages.cs is None:
        notes.warn(
            "no_consolidation_stage",
            Message("No consolidation stage shows, so t0, cs, h1 and t100 are missing."),
            pointer,
        )
    elif stages.t100_min is None:
        notes.warn(
            "stopped_before_t100",
            Message(
                "Still consolidating at {last:g} min, so this column has no t100 and does not "
                "count towards C_K and h2.",
                last=last,
            ),
            pointer,
        )
    elif last < 2 * stages.t100_min or (stages.creep_slope or 0) > _STEEP_CREEP:
        notes.warn(
            "short_creep",
            Message(
                "The readings end at {ratio:.2g} times t100 and may not have levelled off; t100 "
                "may be later, and its height lower.",
                ratio=last / stages.t100_min,
            ),
            pointer,
        )
    misfit = np.sqrt(np.mean((np.array(stages.fitted_height_cm) / height - 1) ** 2))
    if misfit > _POOR_FIT:
        notes.warn(
            "poor_fit",
            Message(
                "Yano's straight lines miss the readings by {misfit:.1%} RMS: check the picks.",
                misfit=misfit,
            ),
            pointer,
        )


def _groups(columns: list[ColumnStages]) -> list[list[int]]:
    groups: list[list[int]] = []
    lowest = 0.0
    for index in sorted(range(len(columns)), key=lambda i: columns[i].water_content_pct):
        if columns[index].water_content_pct > lowest * _SAME_WATER_CONTENT:
            lowest = columns[index].water_content_pct
            groups.append([])
        groups[-1].append(index)
    return [sorted(group) for group in groups]


def _add_virtual_start(column: ColumnStages, start_h2_cm: float | None, notes: Notes) -> None:
    if start_h2_cm and column.h1_cm and column.cs:
        notes.use("yano-1985/eq-15")
        height = start_h2_cm * column.solids_height_cm
        time = yano.time_at_height(height, column.h1_cm, column.cs)
        column.virtual_start_height_cm = height
        column.virtual_start_min = time if math.isfinite(time) else None


def _design_series(
    series: list[ColumnConstants], wanted_pct: float | None, notes: Notes
) -> ColumnConstants:
    if wanted_pct is None:
        chosen = max(series, key=lambda one: (one.ck is not None, len(one.column_indices)))
        if len(series) > 1:
            notes.assume(
                "design_water_content_pct",
                chosen.water_content_pct,
                Message("The top-level constants are of the series with most columns."),
            )
        return chosen
    chosen = min(series, key=lambda one: abs(math.log(one.water_content_pct / wanted_pct)))
    if abs(math.log(chosen.water_content_pct / wanted_pct)) > math.log(_SAME_WATER_CONTENT):
        notes.warn(
            "other_water_content",
            Message(
                "The nearest series was tested at {water_content_pct:g} %, not {wanted_pct:g} %, "
                "and its constants are not adjusted.",
                water_content_pct=chosen.water_content_pct,
                wanted_pct=wanted_pct,
            ),
            "/design_water_content_pct",
        )
    return chosen


def _trends(series: list[ColumnConstants]) -> list[WaterContentTrend]:
    trends = []
    for name in ("vt_cm_per_min", "cs", "ck", "h2_cm"):
        known = [one for one in series if getattr(one, name) is not None]
        if len(known) > 1:
            water = [one.water_content_pct for one in known]
            values = [getattr(one, name) for one in known]
            line = fit_line(np.array(water), np.array(values))
            trends.append(
                WaterContentTrend(
                    quantity=name,
                    slope_per_pct=line.slope,
                    intercept=line.intercept,
                    water_content_pct=water,
                    values=values,
                )
            )
    return trends
