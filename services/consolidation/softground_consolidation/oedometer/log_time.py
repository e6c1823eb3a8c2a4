"""Constructions on settlement against log t: the secondary line, and Casagrande's t50."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.oedometer.dial import DialCurve
from softground_consolidation.oedometer.lines import (
    Array,
    ConstructionError,
    Line,
    fit_line,
    fit_runs,
    within,
)
from softground_consolidation.oedometer.terzaghi import TV50, Primary

_TANGENT_CYCLES = 0.25
_LEAST_TAIL_CYCLES = 0.15
_TAIL_SCATTER_MM = 0.0012
_LEAST_STEEPENING = 1.3
"""The tangent must be this much steeper than the tail for their crossing to mean anything."""


@dataclass(frozen=True)
class LogLine:
    """Movement (mm) against log10 t (min), through the readings of a range."""

    line: Line
    from_min: float
    to_min: float
    r_squared: float | None


@dataclass(frozen=True)
class LogTime:
    primary: Primary
    tangent: LogLine
    tail: LogLine
    t1: float
    t100: float


def picked_line(curve: DialCurve, range_min: tuple[float, float]) -> LogLine:
    chosen = within(curve.reading_time, range_min)
    return _log_line(curve.reading_time[chosen], curve.reading_movement[chosen])


def secondary_line(curve: DialCurve, after_min: float) -> LogLine:
    """The line through the readings from a time on; its slope over the height is Cα.

    Shimizu and Tanigawa, eq. 1: dε / d log10 t = Cα.
    """
    chosen = within(curve.time, (after_min, np.inf))
    time = curve.time[chosen]
    if len(time) < 2 or np.log10(time[-1] / time[0]) < _LEAST_TAIL_CYCLES:
        raise ConstructionError(Message("the readings end too soon after primary consolidation"))
    return _log_line(time, curve.movement[chosen])


def tail_start(curve: DialCurve, t90_min: float) -> float:
    """Where the tail starts: the last log cycle, and back while readings stay on its line.

    It never starts before 3 t90, when 0.2 % of the primary part is left.
    """
    latest = min(float(curve.time[-1]) / 10, float(curve.time[-2]))
    runs = fit_runs(np.log10(curve.time), curve.movement)
    starts = curve.time[runs.first]
    scatter = max(_TAIL_SCATTER_MM, 1.5 * curve.noise())
    straight = (runs.last == len(curve.time) - 1) & (runs.scatter <= scatter)
    return max(3 * t90_min, float(np.min(starts[straight], initial=latest)))


def log_time(
    curve: DialCurve,
    secondary: LogLine,
    tangent_min: tuple[float, float] | None = None,
    t1_min: float | None = None,
) -> LogTime:
    """d0 = 2 d(t1) − d(4 t1); d100 where the steepest tangent meets the secondary line.

    cv = 0.197 H² / t50.
    """
    tangent = picked_line(curve, tangent_min) if tangent_min else _steepest(curve, secondary)
    if tangent.line.slope <= max(secondary.line.slope, 0):
        raise ConstructionError(Message("its tangent is no steeper than the secondary line"))
    cycles = tangent.line.meets(secondary.line)
    if not np.log10(tangent.from_min) < cycles <= np.log10(secondary.to_min):
        raise ConstructionError(Message("its two lines do not meet within the readings"))
    if t1_min is None:
        t1_min = _parabola_time(curve, (tangent.from_min * tangent.to_min) ** 0.5)
    elif not curve.time[0] * 0.999 <= t1_min <= curve.time[-1] / 4:
        raise ConstructionError(Message("t1 and 4 t1 must lie within the readings"))
    d0, d100 = 2 * curve.at(t1_min) - curve.at(4 * t1_min), tangent.line.at(cycles)
    t50, t90 = (curve.time_of(d0 + degree * (d100 - d0), d0) for degree in (0.5, 0.9))
    if d100 - d0 <= 1e-6 or not t50 or not t90:
        raise ConstructionError(Message("the readings do not run from its d0 to its d100"))
    return LogTime(Primary(d0, d100, t50, t90, TV50 / t50), tangent, secondary, t1_min, 10**cycles)


def _steepest(curve: DialCurve, secondary: LogLine) -> LogLine:
    runs = fit_runs(np.log10(curve.time), curve.movement)
    usable = (runs.span >= _TANGENT_CYCLES) & (curve.time[runs.last] <= secondary.from_min)
    best = int(np.argmax(np.where(usable, runs.slope, -np.inf)))
    if not usable[best] or runs.slope[best] < _LEAST_STEEPENING * secondary.line.slope:
        raise ConstructionError(Message("the curve against log t has no S-shape"))
    part = slice(runs.first[best], runs.last[best] + 1)
    return _log_line(curve.time[part], curve.movement[part])


def _parabola_time(curve: DialCurve, inflection_min: float) -> float:
    # The inflection is at U = 70 %; at half that time U = 50 %, safely on the parabola.
    if 4 * curve.time[0] > inflection_min:
        raise ConstructionError(Message("the first reading is too late for the zero correction"))
    index = int(np.searchsorted(curve.time, inflection_min / 8, side="right")) - 1
    return float(curve.time[max(index, 0)])


def _log_line(time: Array, movement: Array) -> LogLine:
    line = fit_line(np.log10(time), movement)
    r_squared = None
    if len(time) > 2 and np.ptp(movement) > 1e-9:
        r_squared = float(1 - np.var(movement - line.at(np.log10(time))) / np.var(movement))
    return LogLine(line, float(time[0]), float(time[-1]), r_squared)
