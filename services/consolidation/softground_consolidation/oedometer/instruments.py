"""What base pore pressure and base load add to an increment (Shimizu and Tanigawa, 2009)."""

from typing import Literal

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer.attempts import attempt, first_given
from softground_consolidation.oedometer.creep_split import (
    DISSIPATED,
    Split,
    StrainRecord,
    creep_after_primary,
    creep_during_primary,
    fit_creep_start,
)
from softground_consolidation.oedometer.lines import ConstructionError
from softground_consolidation.oedometer.log_time import LogTime
from softground_consolidation.oedometer.stage import Stage
from softground_consolidation.schemas.oedometer_results import (
    BasePorePressureResult,
    CreepHypothesis,
    SideFrictionResult,
    StrainSeparation,
)

_USUAL_B = (0.5, 1.1)
_LOAD_CELL_TOLERANCE = 0.01


def pore_pressure(stage: Stage, notes: Notes) -> BasePorePressureResult | None:
    """B = Δu_max / Δp, the end of primary, and the root-time t100 over it (section 4.1)."""
    excess, end, pointer = stage.excess_kpa, stage.dissipated_min, "/base_pore_pressure_kpa"
    if excess is None:
        return None
    notes.use("shimizu-2009/pore-pressure")
    step, peak = stage.compression.specimen.stress_step_kpa, int(np.argmax(excess))
    if end is None:
        message = Message(
            "The excess pore pressure peaks at {peak:.3g} kPa and ends at {last:.3g} kPa, so it "
            "gives no end of primary (a fall to {dissipated:.0%} of the peak). Check "
            "back_pressure_kpa, or give picks.end_of_primary_min.",
            peak=excess[peak],
            last=excess[-1],
            dissipated=DISSIPATED,
        )
        notes.warn("pore_pressure_not_dissipated", message, pointer)
    b_value = float(excess[peak]) / abs(step) if step else None
    if b_value is not None and not _USUAL_B[0] <= b_value <= _USUAL_B[1]:
        if b_value < 1:
            message = Message(
                "B is {b_value:.2f}: suspect air in the line, or a stiff soil.", b_value=b_value
            )
        else:
            message = Message("B is {b_value:.2f}: suspect a wrong back pressure.", b_value=b_value)
        notes.warn("unusual_b_value", message, pointer)
    end = stage.readings.record.picks.end_of_primary_min or end
    t100, sign = stage.root_time_t100_min, -1 if (step or 0) < 0 else 1
    return BasePorePressureResult(
        excess_kpa=(sign * excess).tolist(),
        peak_excess_kpa=sign * float(excess[peak]),
        peak_time_min=float(stage.readings.time_min[peak]),
        b_value=b_value,
        end_of_primary_min=end,
        root_time_t100_ratio=t100 / end if t100 and end else None,
    )


def side_friction(stage: Stage, notes: Notes) -> SideFrictionResult | None:
    """Friction is p − p_u (section 4.5); over the ring it is a shear of (p − p_u) D / 4H."""
    sent, specimen = stage.readings.record.base_stress_kpa, stage.compression.specimen
    if sent is None:
        return None
    if not specimen.stress_kpa:
        raise InputError("/stress_kpa", Message("base_stress_kpa needs an applied stress above 0."))
    notes.use("shimizu-2009/side-friction")
    base, applied = stage.readings.column(sent), specimen.stress_kpa
    # The reading at time 0 belongs to the load before.
    peak = float(base[int(stage.readings.has_zero) :].max())
    if peak > (1 + _LOAD_CELL_TOLERANCE) * applied:
        message = Message(
            "The base carries {peak:g} kPa of the {applied:g} applied, so friction is negative.",
            peak=peak,
            applied=applied,
        )
        notes.warn("base_stress_exceeds_load", message, "/base_stress_kpa")
    friction = applied - base
    if stage.readings.has_zero and specimen.stress_step_kpa:
        before = applied - specimen.stress_step_kpa
        if abs(base[0] - before) < abs(friction[0]):
            friction[0] = before - base[0]
    shear = None
    if specimen.diameter_mm:
        shear = (applied - peak) * specimen.diameter_mm / (4 * stage.compression.mean_height_mm)
    return SideFrictionResult(
        friction_kpa=friction.tolist(),
        peak_base_stress_kpa=peak,
        transmitted_ratio=peak / applied,
        mean_stress_kpa=(applied + peak) / 2,
        wall_shear_kpa=shear,
    )


def separation(stage: Stage, casagrande: LogTime | None, notes: Notes) -> StrainSeparation | None:
    """Both hypotheses (section 4.3), where pore pressure or a pick asks for them."""
    picks = stage.readings.record.picks
    pick = first_given(picks, "end_of_primary_min", "creep_start_min")
    if stage.excess_kpa is None and not pick:
        return None
    source: Literal["pore-pressure", "caller", "log-time"]
    if picks.end_of_primary_min:
        end, source = picks.end_of_primary_min, "caller"
    elif stage.dissipated_min or not casagrande:
        end, source = stage.dissipated_min or 0, "pore-pressure"
    else:
        end, source = casagrande.t100, "log-time"
        notes.assume("picks/end_of_primary_min", end, Message("The log-time t100."))
    record = attempt(
        notes, "separation", Message("The split of strain"), lambda: _record(stage, end), pick
    )
    if not record or not stage.secondary:
        return None
    notes.use(
        *(f"shimizu-2009/{part}" for part in ("eq-2", "eq-5", "hypothesis-1", "hypothesis-2"))
    )
    height = stage.compression.specimen.height_mm
    c_alpha, time = stage.secondary.line.slope / height, stage.readings.time_min
    movement = stage.travel * (stage.readings.dial_mm - stage.readings.dial_mm[0])
    strain = (movement - stage.zero) / height

    def drawn(
        split: Split, start: Literal["end-of-primary", "caller", "fitted"]
    ) -> CreepHypothesis:
        return CreepHypothesis(
            creep_start_min=split.creep_start_min,
            creep_start_source=start,
            primary_strain=(stage.sense * (strain - split.secondary(time))).tolist(),
            secondary_strain=(stage.sense * split.secondary(time)).tolist(),
            terzaghi_strain=(stage.sense * split.theory(time)).tolist(),
            end_of_primary_strain=stage.sense * split.end_strain,
            misfit_pct=record.misfit_pct(split),
            **stage.compression.cv(split.time_factor_per_min),
        )

    def first() -> CreepHypothesis:
        if not stage.root:
            raise ConstructionError(Message("it needs the root-time cv"))
        return drawn(creep_after_primary(record, c_alpha, stage.root.primary.t90), "end-of-primary")

    def second() -> CreepHypothesis:
        if picks.creep_start_min:
            return drawn(creep_during_primary(record, c_alpha, picks.creep_start_min), "caller")
        split, at_bound = fit_creep_start(record, c_alpha)
        if at_bound:
            message = Message(
                "The fitted t0, {creep_start_min:.3g} min, is at an end of the search.",
                creep_start_min=split.creep_start_min,
            )
            notes.warn("creep_start_at_bound", message)
        return drawn(split, "fitted")

    start_pick = first_given(picks, "creep_start_min")
    return StrainSeparation(
        end_of_primary_min=end,
        end_of_primary_source=source,
        strain=(stage.sense * strain).tolist(),
        hypothesis_1=attempt(notes, "hypothesis_1", Message("Hypothesis 1"), first),
        hypothesis_2=attempt(notes, "hypothesis_2", Message("Hypothesis 2"), second, start_pick),
    )


def _record(stage: Stage, end_min: float) -> StrainRecord:
    curve, height = stage.curve, stage.compression.specimen.height_mm
    if not curve or not stage.secondary:
        raise ConstructionError(Message("it needs Cα from readings after the end of primary"))
    if not curve.time[2] <= end_min <= curve.time[-1]:
        raise ConstructionError(
            Message("it needs an end of primary between the third reading and the last")
        )
    early, grid = curve.time <= end_min, curve.grid_root_time**2
    return StrainRecord(
        curve.time[early],
        (curve.movement[early] - stage.zero) / height,
        np.append(grid[grid < end_min], end_min),
        (np.append(curve.grid_movement[grid < end_min], curve.at(end_min)) - stage.zero) / height,
    )
