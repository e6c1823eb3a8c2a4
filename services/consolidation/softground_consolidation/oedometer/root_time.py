"""Taylor's root-time construction, with the straight part chosen by rule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message
from softground_consolidation.oedometer.dial import DialCurve
from softground_consolidation.oedometer.lines import (
    Array,
    ConstructionError,
    Line,
    Runs,
    fit_line,
    fit_runs,
    within,
)
from softground_consolidation.oedometer.terzaghi import TV90, Primary

STRETCH = 1.15
_LEAST_SPAN = 0.1
"""Of √t90: a shorter run is a wobble, not the straight part."""
_LONG_SPAN = 0.25
_LONG_TIME_RATIO = 10
_LONG_SCATTER = 0.0125
"""Of the run's own rise. A line in log t, drawn against √t, scatters four times as much."""
_HOOK_T90_RATIO = 3
_LEAST_ZIGZAG_READINGS = 7
_LEAST_DURBIN_WATSON = 1.5
"""Pure scatter gives about 2, and a bend well under 1."""
_STRAIGHT_UP_TO = 0.6
"""Terzaghi's curve is a parabola up to this degree of consolidation."""
_LOAD_SETTLED_MIN = 0.149
"""Readings of the first few seconds show the placing of the load: a run must reach 9 s."""


@dataclass(frozen=True)
class RootTime:
    primary: Primary
    line: Line
    """Movement against √t."""
    from_min: float
    to_min: float
    hook_t90_min: float | None
    """The t90 of steeper first readings that were passed over."""

    def straight_up_to(self) -> float:
        """The degree of consolidation at which the line leaves its last reading."""
        return float(_degree(np.sqrt(self.to_min), np.sqrt(self.primary.t90)))


def root_time(
    curve: DialCurve, straight_min: tuple[float, float] | None = None, t90_min: float | None = None
) -> RootTime:
    """The initial line gives d0; one with 1.15 times its abscissae meets the curve at t90.

    d100 = d0 + (d90 − d0) / 0.9 and cv = 0.848 H² / t90. Given t90, the lines are turned about
    d0 to pass through the curve there.
    """
    hook_t90 = None
    if straight_min is None:
        line, first, last, hook_t90 = _straight_part(curve)
    else:
        chosen = within(curve.reading_time, straight_min)
        time = curve.reading_time[chosen]
        line = fit_line(np.sqrt(time), curve.reading_movement[chosen])
        first, last = float(time[0]), float(time[-1])
    d0 = line.intercept
    if t90_min is None:
        root = _crossings(curve, np.array([d0]), np.array([line.slope]), np.sqrt([last]))[0]
        if np.isnan(root):
            raise ConstructionError(
                Message("its straight part does not lead to a crossing after it")
            )
        if np.isinf(root):
            raise ConstructionError(Message("the readings end before 90 % consolidation"))
        t90_min = float(root**2)
    elif not curve.time[0] <= t90_min <= curve.time[-1]:
        raise ConstructionError(
            Message(
                "t90 must lie within the readings, {first:g} to {last:g} min",
                first=curve.time[0],
                last=curve.time[-1],
            )
        )
    rise = curve.at(t90_min) - d0
    t50 = curve.time_of(d0 + rise * 5 / 9, d0)
    if rise <= 1e-6 or not t50:
        raise ConstructionError(Message("the curve at t90 has not advanced beyond d0"))
    primary = Primary(d0, d0 + rise / 0.9, t50, t90_min, TV90 / t90_min)
    return RootTime(primary, Line(d0, STRETCH * rise / t90_min**0.5), first, last, hook_t90)


def _straight_part(curve: DialCurve) -> tuple[Line, float, float, float | None]:
    """The steepest run of three or more readings, carried on while it stays straight.

    A long, clearly straight run after it overrules it; the t90 passed over then comes last.
    """
    root = np.sqrt(curve.time)
    runs = fit_runs(root, curve.movement)
    root90 = _crossings(curve, runs.intercept, runs.slope, root[runs.last])
    degree, noise = _degree(root[runs.last], root90), curve.noise()
    usable = runs.last - runs.first >= 2
    usable &= runs.span >= _LEAST_SPAN * np.minimum(root90, root[-1])
    if not usable.any():
        raise ConstructionError(Message("no part of the curve against √t is straight"))
    settled = usable & (curve.time[runs.last] >= _LOAD_SETTLED_MIN)
    # A short run can be steep by chance, so each slope is docked its standard error.
    steepness = runs.slope - noise * runs.slope_error
    best = int(np.argmax(np.where(settled if settled.any() else usable, steepness, -np.inf)))
    longer = (runs.first <= runs.first[best]) & (runs.last >= runs.last[best])
    # Twenty readings can understate the dial's scatter by half, so a zigzag counts as straight too.
    longer &= (runs.scatter <= 1.5 * noise) | _zigzags(runs, root, curve.movement)
    longer &= degree <= _STRAIGHT_UP_TO
    if longer.any():
        best = int(np.argmax(np.where(longer, runs.span, -np.inf)))
    # Bedding-in can bend the first readings into a hook that mimics a far faster soil.
    long = usable & (runs.last - runs.first >= 4) & (runs.span >= _LONG_SPAN * root90)
    long &= curve.time[runs.last] >= _LONG_TIME_RATIO * curve.time[runs.first]
    long &= runs.scatter <= _LONG_SCATTER * runs.slope * runs.span
    later, hook_t90 = int(np.argmax(np.where(long, runs.slope, -np.inf))), None
    if long[later] and root90[later] ** 2 > _HOOK_T90_RATIO * root90[best] ** 2:
        best, hook_t90 = later, float(root90[best] ** 2)
    first, last = curve.time[runs.first[best]], curve.time[runs.last[best]]
    return runs.line(best), float(first), float(last), hook_t90


def _zigzags(runs: Runs, x: Array, y: Array) -> NDArray[np.bool_]:
    """Runs whose readings fall to either side of their line, rather than bending across it."""
    dx, dy = np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])
    sums = np.cumsum([dy * dy, dx * dy, dx * dx], axis=1)
    yy, xy, xx = sums[:, runs.last] - sums[:, runs.first]
    count = runs.last - runs.first + 1
    steps, squares = yy - 2 * runs.slope * xy + runs.slope**2 * xx, runs.scatter**2 * (count - 2)
    return np.asarray((count >= _LEAST_ZIGZAG_READINGS) & (steps >= _LEAST_DURBIN_WATSON * squares))


def _degree(root: Array, root90: Array) -> Array:
    return 0.9 * STRETCH * root / root90


def _crossings(curve: DialCurve, d0: Array, slope: Array, after: Array) -> Array:
    """√t at which the curve last leaves each line's 1.15 line.

    Infinite where the curve is still ahead at its end; NaN where it is never ahead after `after`.
    """
    grid = curve.grid_root_time
    # Movement − d0 − slope √t / 1.15 for every line, as one product: this is the costliest step.
    terms = np.array([curve.grid_movement, np.ones_like(grid), grid / STRETCH])
    lead = np.column_stack([np.ones_like(d0), -d0, -slope]) @ terms
    last = len(grid) - 1 - np.argmax(lead[:, ::-1] > 0, axis=1)
    rows, following = np.arange(len(d0)), np.minimum(last + 1, len(grid) - 1)
    ahead, behind = lead[rows, last], lead[rows, following]
    share = ahead / np.where(ahead > behind, ahead - behind, np.inf)
    root = np.where(last == following, np.inf, grid[last] + share * (grid[following] - grid[last]))
    return np.where((ahead > 0) & (slope > 0) & (root >= after), root, np.nan)
