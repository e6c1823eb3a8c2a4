"""The reading of one increment that a stage table needs: root-time, compression and Cα."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer.attempts import attempt, first_given, picked_range
from softground_consolidation.oedometer.creep_split import end_of_primary
from softground_consolidation.oedometer.dial import DialCurve, dial_curve, runs_back
from softground_consolidation.oedometer.lines import Array, ConstructionError, within
from softground_consolidation.oedometer.log_time import (
    LogLine,
    picked_line,
    secondary_line,
    tail_start,
)
from softground_consolidation.oedometer.root_time import RootTime, root_time
from softground_consolidation.oedometer.specimen import Compression, Readings, Specimen
from softground_consolidation.oedometer.terzaghi import Primary
from softground_consolidation.schemas.oedometer_increment import IncrementPicks

_LEAST_EXCESS_KPA = 1e-3
_LAST_STRAIGHT_DEGREE = 0.75
_LEAST_PRIMARY_SHARE = 0.2
_LARGE_FIRST_STEP_MM = 0.2
_LEAST_TAIL_TIME_RATIO = 3
_OFF_TAIL_SHARE = 0.02
_OFF_TAIL_MM = 0.01


@dataclass(frozen=True)
class Stage:
    """Movements are from the first reading, and positive in the dial's direction of travel."""

    readings: Readings
    travel: float
    """+1 where the readings grow, −1 where they fall."""
    sense: float
    """+1 where that travel is compression, −1 where it is swelling."""
    zero: float
    """The movement that strain counts from."""
    compression: Compression
    curve: DialCurve | None
    root: RootTime | None
    secondary: LogLine | None
    excess_kpa: Array | None
    dissipated_min: float | None

    def on_dial(self, movement_mm: float) -> float:
        return float(self.readings.dial_mm[0]) + self.travel * movement_mm

    def primary_ratio(self, primary: Primary) -> float:
        whole = max(abs(self.readings.travel_mm) - self.zero, 1e-6)
        return (primary.d100 - primary.d0) / whole

    @property
    def root_time_t100_min(self) -> float | None:
        if not self.curve or not self.root:
            return None
        return self.curve.time_of(self.root.primary.d100, self.root.primary.d0)

    @property
    def c_alpha_strain(self) -> float | None:
        if not self.secondary:
            return None
        return self.sense * self.secondary.line.slope / self.compression.specimen.height_mm

    @property
    def c_alpha_e(self) -> float | None:
        strain, e = self.c_alpha_strain, self.compression.specimen.void_ratio
        return None if strain is None or e is None else strain * (1 + e)


def read_stage(
    readings: Readings,
    specimen: Specimen,
    notes: Notes,
    *,
    dial_direction: float | None = None,
    dial_zero_mm: float | None = None,
    compression_mm: float | None = None,
    from_d0: bool = False,
) -> Stage:
    """Read a stage. What is known from the rest of a test comes as keywords.

    `dial_direction` is +1 where compression makes the readings grow; without it the specimen is
    taken to move with the load. `dial_zero_mm` stands in for a missing reading at time 0.
    """
    notes.use("jis-a-1217/stage")
    picks, step = readings.record.picks, specimen.stress_step_kpa or 0
    travel = -1.0 if readings.travel_mm < 0 else 1.0
    sense = travel * dial_direction if dial_direction else (-1.0 if step < 0 else 1.0)
    time = readings.time_min[readings.sound]
    movement = travel * (readings.dial_mm[readings.sound] - readings.dial_mm[0])
    if runs_back(movement):
        message = Message(
            "The dial turns back during the stage. Was it reset, or a reading miswritten?"
        )
        notes.warn("dial_runs_back", message, "/settlement_mm")
    pick = first_given(picks, "t90_min", "root_time_from_min")
    curve = attempt(
        notes,
        "time_curve",
        Message("A time analysis"),
        lambda: dial_curve(time, movement),
        severity="caution",
    )
    root = attempt(
        notes,
        "root_time",
        Message("The root-time method"),
        lambda: _root(curve, picks),
        pick,
        severity="caution",
    )

    zero = 0.0
    if not readings.has_zero and dial_zero_mm is not None:
        zero = travel * (dial_zero_mm - float(readings.dial_mm[0]))
    elif not readings.has_zero:
        zero = min(root.primary.d0, 0) if root else 0
        if zero:
            message = Message(
                "There is no reading at time 0, so compression counts from the corrected zero d0."
            )
        else:
            message = Message(
                "There is no reading at time 0, so compression counts from the first reading."
            )
        notes.warn("no_zero_reading", message, "/time_min/0", severity="note")
    if from_d0 and root and zero < root.primary.d0 < movement[-1]:
        zero = root.primary.d0
    if compression_mm is None:
        compression_mm = sense * (float(movement[-1]) - zero)

    excess = _excess(readings, -1 if step < 0 else 1, notes)
    dissipated = None
    if excess is not None and excess.max() >= _LEAST_EXCESS_KPA:
        dissipated = end_of_primary(readings.time_min, excess)
    secondary = attempt(
        notes,
        "secondary",
        Message("The secondary line"),
        lambda: _secondary(curve, root, picks, picks.end_of_primary_min or dissipated),
        first_given(picks, "secondary_from_min"),
    )
    compression = Compression(specimen, compression_mm)
    stage = Stage(
        readings, travel, sense, zero, compression, curve, root, secondary, excess, dissipated
    )
    _remark(stage, notes)
    return stage


def _root(curve: DialCurve | None, picks: IncrementPicks) -> RootTime:
    if not curve:
        raise ConstructionError(Message("the readings give no curve"))
    straight = picked_range(picks.root_time_from_min, picks.root_time_to_min)
    return root_time(curve, straight, picks.t90_min)


def _secondary(
    curve: DialCurve | None, root: RootTime | None, picks: IncrementPicks, after_min: float | None
) -> LogLine:
    if not curve:
        raise ConstructionError(Message("the readings give no curve"))
    if picked := picked_range(picks.secondary_from_min, picks.secondary_to_min):
        return picked_line(curve, picked)
    if after_min:
        return secondary_line(curve, after_min)
    if not root:
        raise ConstructionError(Message("the end of primary consolidation is not known"))
    return secondary_line(curve, tail_start(curve, root.primary.t90))


def _excess(readings: Readings, load_sign: int, notes: Notes) -> Array | None:
    """Base pore pressure over its resting value, positive in the direction of the load."""
    record = readings.record
    if record.base_pore_pressure_kpa is None:
        return None
    pressure, resting = readings.column(record.base_pore_pressure_kpa), record.back_pressure_kpa
    if resting is None:
        above_last = load_sign * (pressure - pressure[-1])
        # A first reading that is already near the peak was taken after the load went on.
        if readings.has_zero and above_last[0] <= np.max(above_last) / 2:
            resting, reason = float(pressure[0]), Message("The pore pressure just before loading.")
        else:
            resting, reason = (
                0.0,
                Message("No reading comes before loading, so readings are the excess."),
            )
        notes.assume("back_pressure_kpa", resting, reason)
    return load_sign * (pressure - resting)


def _remark_on_tail(curve: DialCurve, tail: LogLine, notes: Notes) -> None:
    notes.use("shimizu-2009/eq-1")
    if tail.line.slope < -1e-9:
        notes.warn(
            "secondary_reversed",
            Message("The late readings run backwards; Cα means little."),
            severity="critical",
        )
    if tail.to_min < _LEAST_TAIL_TIME_RATIO * tail.from_min:
        message = Message(
            "Cα rests only on the readings from {from_min:.4g} to {to_min:.4g} min, and can be a "
            "third out.",
            from_min=tail.from_min,
            to_min=tail.to_min,
        )
        notes.warn("short_secondary", message)
    fitted = within(curve.time, (tail.from_min, tail.to_min))
    off = np.abs(curve.movement - tail.line.at(np.log10(curve.time))).max(initial=0, where=fitted)
    if off > max(_OFF_TAIL_SHARE * np.ptp(curve.movement), _OFF_TAIL_MM):
        message = Message(
            "A reading lies {off:.3f} mm off the secondary line. Check the last reading, which "
            "also sets the compression and mv.",
            off=off,
        )
        notes.warn("secondary_not_straight", message, "/settlement_mm")


def _remark(stage: Stage, notes: Notes) -> None:
    if not stage.curve:
        return
    first, last = stage.curve.reading_movement[[0, -1]]
    if first - stage.zero > max(last - first, _LARGE_FIRST_STEP_MM):
        message = Message(
            "The dial moves {step:.3f} mm by its first reading, and only {rest:.3f} mm after it. "
            "Check the reading at time 0, which sets the compression and mv.",
            step=first - stage.zero,
            rest=last - first,
        )
        notes.warn("large_first_step", message, "/settlement_mm/0")
    if stage.secondary:
        _remark_on_tail(stage.curve, stage.secondary, notes)
    if not stage.root:
        return
    notes.use("jis-a-1217/root-time", "shimizu-2009/eq-9")
    primary = stage.root.primary
    if stage.root.straight_up_to() > _LAST_STRAIGHT_DEGREE:
        message = Message(
            "t90 is {t90:.2g} min, so few readings lie on the straight part and the root-time cv "
            "may be too low.",
            t90=primary.t90,
        )
        notes.warn("few_early_readings", message)
    if stage.root.hook_t90_min:
        message = Message(
            "Steeper first readings were passed over as bedding-in. They would give a t90 of "
            "{hook_t90_min:.2g} min, not {t90:.3g}: look at the plot.",
            hook_t90_min=stage.root.hook_t90_min,
            t90=primary.t90,
        )
        notes.warn("early_readings_passed_over", message)
    if primary.quality(stage.curve) == "poor":
        notes.warn(
            "poor_construction", Message("The root-time construction is poor: look at its plot.")
        )
    if primary.d100 - primary.d0 < _LEAST_PRIMARY_SHARE * np.ptp(stage.curve.movement):
        message = Message(
            "The root-time construction covers little of the movement: look at its plot."
        )
        notes.warn("small_primary_part", message)
    if stage.primary_ratio(primary) > 1.05:
        message = Message(
            "The root-time primary part is {primary_ratio:.2f} times the whole movement: loading "
            "was slow, or the stage ended early.",
            primary_ratio=stage.primary_ratio(primary),
        )
        notes.warn("primary_exceeds_total", message)
