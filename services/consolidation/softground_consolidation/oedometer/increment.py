"""One increment read by every method, as the answer gives it."""

from typing import Any

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer import instruments
from softground_consolidation.oedometer.attempts import attempt, first_given, picked_range
from softground_consolidation.oedometer.lines import ConstructionError, Line
from softground_consolidation.oedometer.log_time import LogTime, log_time, secondary_line
from softground_consolidation.oedometer.root_time import STRETCH
from softground_consolidation.oedometer.specimen import (
    Specimen,
    check_height,
    drainage_of,
    readings_of,
)
from softground_consolidation.oedometer.stage import Stage, read_stage
from softground_consolidation.oedometer.terzaghi import Primary, fit_terzaghi
from softground_consolidation.schemas.oedometer_increment import IncrementRequest
from softground_consolidation.schemas.oedometer_results import (
    DialLine,
    IncrementAnswer,
    IncrementResult,
    LogTimeResult,
    RootTimeResult,
    SecondaryResult,
    TerzaghiFitResult,
)

_MOST_DISAGREEMENT = 3
_NOTABLE_OVERLAP = 1.05
_T100_OVER_T90 = 1.3
"""Where Casagrande's lines meet on Terzaghi's curve: Tv = 1.1."""
_TAIL_OVER_T90 = 2
"""Only 1.2 % of the primary part is then left: too much for Cα, but harmless to t50."""


def answer_increment(request: IncrementRequest) -> IncrementAnswer:
    notes = Notes()
    check_height(request.specimen_height_mm, notes)
    stress, before = request.stress_kpa, request.previous_stress_kpa
    step = None if stress is None or before is None else stress - before
    if step is None:
        message = Message("mv, k and B need previous_stress_kpa and stress_kpa.")
        notes.warn("stresses_missing", message, "/previous_stress_kpa", severity="note")
    drainage = drainage_of(request.drainage, request.base_pore_pressure_kpa is not None, notes)
    specimen = Specimen(
        request.specimen_height_mm,
        drainage,
        request.void_ratio,
        stress,
        step,
        request.specimen_diameter_mm,
    )
    readings = readings_of(request, notes)
    assert readings  # The schema asks for three distinct times.
    result = describe_stage(read_stage(readings, specimen, notes), notes)
    if result.secondary and request.void_ratio is None:
        notes.warn(
            "void_ratio_missing", Message("Cαe needs void_ratio."), "/void_ratio", severity="note"
        )
    return IncrementAnswer(**dict(result), **notes.fields())


def describe_stage(stage: Stage, notes: Notes) -> IncrementResult:
    """Add the other methods to a stage's root-time reading, and draw all of them."""
    picks = stage.readings.record.picks
    pick = first_given(picks, "log_time_from_min", "log_time_t1_min")
    casagrande = attempt(
        notes, "log_time", Message("The log-time method"), lambda: _log_time(stage), pick
    )
    fit = attempt(
        notes, "terzaghi_fit", Message("The Terzaghi fit"), lambda: _fit(stage, casagrande)
    )
    if casagrande:
        notes.use("oedometer/log-time")
        _compare(stage, casagrande, notes)
    if fit:
        notes.use("oedometer/terzaghi-fit", "shimizu-2009/eq-5")
    compression = stage.compression
    return IncrementResult(
        time_min=stage.readings.time_min.tolist(),
        settlement_mm=stage.readings.dial_mm.tolist(),
        compression_mm=compression.mm,
        mean_height_mm=compression.mean_height_mm,
        drainage_path_mm=compression.drainage_path_mm,
        mv_m2_per_kn=compression.mv_m2_per_kn,
        root_time=_draw_root_time(stage),
        log_time=_draw_log_time(stage, casagrande, bool(pick)) if casagrande else None,
        terzaghi_fit=fit,
        secondary=_draw_secondary(stage),
        pore_pressure=instruments.pore_pressure(stage, notes),
        separation=instruments.separation(stage, casagrande, notes),
        side_friction=instruments.side_friction(stage, notes),
    )


def _log_time(stage: Stage) -> LogTime:
    tail = stage.secondary
    if stage.curve and stage.root and not tail:
        tail = secondary_line(stage.curve, _TAIL_OVER_T90 * stage.root.primary.t90)
    if not stage.curve or not tail:
        raise ConstructionError(Message("it needs a secondary line"))
    picks = stage.readings.record.picks
    tangent = picked_range(picks.log_time_from_min, picks.log_time_to_min)
    return log_time(stage.curve, tail, tangent, picks.log_time_t1_min)


def _fit(stage: Stage, casagrande: LogTime | None) -> TerzaghiFitResult:
    if not stage.curve:
        raise ConstructionError(Message("the readings give no curve"))
    until = casagrande.t100 if casagrande else np.inf
    if stage.root and not casagrande:
        until = _T100_OVER_T90 * stage.root.primary.t90
    primary, last = fit_terzaghi(stage.curve, until)
    time = np.geomspace(stage.curve.time[0], stage.curve.time[-1], 60)
    curve = _on_dial(stage, time.tolist(), primary.theory(time).tolist())
    return TerzaghiFitResult(**_rate(stage, primary), to_min=last, curve=curve)


def _compare(stage: Stage, casagrande: LogTime, notes: Notes) -> None:
    if stage.secondary and casagrande.t100 > _NOTABLE_OVERLAP * stage.secondary.from_min:
        message = Message(
            "The secondary line starts at {from_min:.3g} min, before the log-time t100 of "
            "{t100:.3g} min, so Cα may be too high.",
            from_min=stage.secondary.from_min,
            t100=casagrande.t100,
        )
        notes.warn("secondary_overlaps_primary", message)
    if stage.root:
        ratio = stage.root.primary.time_factor_per_min / casagrande.primary.time_factor_per_min
        if not 1 / _MOST_DISAGREEMENT <= ratio <= _MOST_DISAGREEMENT:
            message = Message("The root-time cv is {ratio:.3g} times the log-time cv.", ratio=ratio)
            notes.warn("cv_methods_disagree", message)


def _rate(stage: Stage, primary: Primary) -> dict[str, Any]:
    assert stage.curve
    levels = {f"d{u}_mm": stage.on_dial(primary.level(u / 100)) for u in (0, 50, 90, 100)}
    return {
        **levels,
        **stage.compression.cv(primary.time_factor_per_min),
        "t50_min": primary.t50,
        "t90_min": primary.t90,
        "k_m_per_s": stage.compression.k_m_per_s(primary.time_factor_per_min),
        "primary_ratio": stage.primary_ratio(primary),
        "misfit_pct": primary.misfit_pct(stage.curve),
        "quality": primary.quality(stage.curve),
    }


def _on_dial(stage: Stage, times: list[float], movements: list[float]) -> DialLine:
    return DialLine(time_min=times, settlement_mm=[stage.on_dial(m) for m in movements])


def _against_log(stage: Stage, line: Line, first_min: float, last_min: float) -> DialLine:
    times = [first_min, last_min]
    return _on_dial(stage, times, line.at(np.log10(times)).tolist())


def _draw_root_time(stage: Stage) -> RootTimeResult | None:
    if not stage.root:
        return None
    root, ends = stage.root, [stage.root.primary.d0, stage.root.primary.d100]
    reach = root.line.reaches(ends[1])
    picked = first_given(stage.readings.record.picks, "root_time_from_min", "t90_min")
    return RootTimeResult(
        **_rate(stage, root.primary),
        t100_min=stage.root_time_t100_min,
        from_min=root.from_min,
        to_min=root.to_min,
        initial_line=_on_dial(stage, [0, reach**2], ends),
        line_115=_on_dial(stage, [0, (STRETCH * reach) ** 2], ends),
        picked_by="caller" if picked else "automatic",
    )


def _draw_log_time(stage: Stage, casagrande: LogTime, picked: bool) -> LogTimeResult:
    assert stage.curve
    tangent, t100, zero = casagrande.tangent, casagrande.t100, [casagrande.t1, 4 * casagrande.t1]
    start = max(tangent.from_min / 2, float(stage.curve.time[0]))
    tail = casagrande.tail
    return LogTimeResult(
        **_rate(stage, casagrande.primary),
        t100_min=t100,
        from_min=tangent.from_min,
        to_min=tangent.to_min,
        zero_correction=_on_dial(stage, zero, [stage.curve.at(time) for time in zero]),
        primary_line=_against_log(stage, tangent.line, start, 1.3 * t100),
        secondary_line=_against_log(stage, tail.line, min(t100 / 2, tail.from_min), tail.to_min),
        picked_by="caller" if picked else "automatic",
    )


def _draw_secondary(stage: Stage) -> SecondaryResult | None:
    tail = stage.secondary
    if not tail or stage.c_alpha_strain is None:
        return None
    return SecondaryResult(
        c_alpha_strain=stage.c_alpha_strain,
        c_alpha_e=stage.c_alpha_e,
        from_min=tail.from_min,
        to_min=tail.to_min,
        r_squared=tail.r_squared,
        line=_against_log(stage, tail.line, tail.from_min, tail.to_min),
        picked_by="caller" if stage.readings.record.picks.secondary_from_min else "automatic",
    )
