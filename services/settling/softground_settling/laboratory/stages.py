"""Finds the stages of a settling curve: constant rate, consolidation and creep (Yano's fig. 12).

Every division of the readings into stages is tried. The first stage is straight in H against t,
after an optional slower start while flocs form; the other two are straight on logarithmic axes.
The Bayesian information criterion decides which stages the readings show at all.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.errors import InputError
from softground.messages import Message
from softground_settling.phases import Array
from softground_settling.regression import Line, fit_line

_MOST_READINGS = 120
_RESOLUTION = 5e-4  # Relative misfit that no further stage is worth explaining.
_LEAST_CS = 0.005
_CLEAR_OF_CORNER = 4
# A flatter line is creep only if it is also flat in itself; else it is still consolidation.
_STEEPEST_CREEP = 0.03
_STEEPEST_CREEP_OVER_CS = 1 / 3


@dataclass(frozen=True)
class Stages:
    """Lines of the stages that were found: H against t, then ln H against ln t."""

    settling: Line | None
    consolidation: Line | None
    creep: Line | None
    t0: float | None
    t100: float | None

    def consolidation_height(self, time: float | None) -> float | None:
        if time is None or self.consolidation is None:
            return None
        return float(_power(self.consolidation, np.array(time)))

    def heights(self, time: Array, initial_height: float) -> Array:
        """The fitted curve."""
        fitted = np.full_like(time, initial_height)
        if self.settling:
            fitted = self.settling.intercept + self.settling.slope * time
        for line, start in ((self.consolidation, self.t0), (self.creep, self.t100)):
            if line:
                later = time > (start or 0)
                fitted[later] = _power(line, time[later])
        return np.minimum(fitted, initial_height)


def find_stages(
    time: Array, height: Array, initial_height: float, t0: float | None, t100: float | None
) -> Stages:
    """`t0` and `t100` override the picks. Pointers of refusals are relative to the column."""
    if time[0] > 0:
        time, height = np.r_[0.0, time], np.r_[initial_height, height]
    within = (time >= (t0 or 0)) & (time <= (t100 or math.inf)) & (time > 0)
    if within.sum() < 2:
        raise InputError(
            "/t0_min" if t0 else "/t100_min",
            Message(
                "Leaves {count} readings in consolidation; at least 2 are needed.",
                count=within.sum(),
            ),
        )
    kept = thin(time, _MOST_READINGS)
    if t0 or t100:
        kept = np.union1d(kept, np.flatnonzero(within)[[0, -1]])
    split = _best_split(time[kept], height[kept], t0, t100)
    lag, first, last = (int(np.r_[kept, len(time)][index]) for index in split)
    if t100:
        last = int(np.searchsorted(time, t100, side="right"))

    def logarithmic(part: slice) -> Line | None:
        return fit_line(np.log(time[part]), np.log(height[part])) if len(time[part]) > 1 else None

    settling = fit_line(time[lag:first], height[lag:first]) if first > 1 else None
    consolidation, creep = logarithmic(slice(first, last)), logarithmic(slice(last, None))
    if creep:
        # Real curves round the corner, which would tilt the creep line and raise H at t100.
        clear = int(np.searchsorted(time, _CLEAR_OF_CORNER * time[last - 1]))
        later = logarithmic(slice(clear, None))
        if later and later.freedom > 1 and later.slope - creep.slope > 3 * _slope_error(later):
            creep = later
    if t0 is None and settling and consolidation:
        t0 = _meeting(settling, consolidation, time[max(first - 2, 1) : first + 2])
        t0 = t0 or math.sqrt(time[first - 1] * time[first])
    if t100 is None and consolidation and creep:
        t100 = _corner(consolidation, creep, max(t0 or 0, time[first]), time[-1])
        t100 = t100 or math.sqrt(time[last - 1] * time[last])
    return Stages(settling, consolidation, creep, t0, t100)


def thin(time: Array, most: int) -> NDArray[np.intp]:
    """Indices of at most about `most` readings, even in log time: loggers crowd the end."""
    if len(time) <= most:
        return np.arange(len(time))
    wanted = np.geomspace(time[time > 0][0], time[-1], most - 1)
    return np.union1d([0], np.minimum(np.searchsorted(time, wanted), len(time) - 1))


def _slope_error(line: Line) -> float:
    return line.standard_error(0) or 0.0


def _power(line: Line, time: Array) -> Array:
    return np.exp(np.clip(line.intercept + line.slope * np.log(time), -50, 50))


def _runs(x: Array, y: Array, weight: Array, least: int) -> tuple[Array, Array]:
    """Misfit and slope of the line through readings a to b − 1, for every a and b."""

    def total(values: Array) -> Array:
        running = np.r_[0.0, np.cumsum(weight * values)]
        return running[None, :] - running[:, None]

    with np.errstate(all="ignore"):
        w, sx, sy = total(np.ones_like(x)), total(x), total(y)
        sxy = total(x * y) - sx * sy / w
        slope = sxy / (total(x * x) - sx * sx / w)
        misfit = np.maximum(total(y * y) - sy * sy / w - slope * sxy, 0)
    index = np.arange(len(x) + 1)
    usable = (index[None, :] - index[:, None] >= least) & np.isfinite(slope)
    return np.where(usable, misfit, np.inf), np.where(usable, slope, 0.0)


def _best_split(
    time: Array, height: Array, t0: float | None, t100: float | None
) -> tuple[int, int, int]:
    """Indices at which the constant rate, consolidation and creep begin. Reading 0 is t = 0."""
    count = len(time)
    index = np.arange(count + 1)
    straight, rate = _runs(time, height, height**-2.0, 2 if t0 else 3)
    power, slope = _runs(np.log(np.r_[1.0, time[1:]]), np.log(height), np.ones(count), 2)

    plain = np.where((rate[0] < 0) | (t0 is not None), straight[0], np.inf)
    plain[1] = 0
    speeds_up = rate < 1.5 * np.minimum(rate[0], 0)[:, None]
    lagging = np.where(speeds_up, straight[0][:, None] + straight, np.inf)

    # Rows are the start of consolidation, columns the start of creep.
    body = power + np.where(index < count, power[:, count], 0)[None, :]
    creep = -slope[:, count][None, :]
    flat = creep <= np.minimum(_STEEPEST_CREEP, -slope * _STEEPEST_CREEP_OVER_CS)
    if t100:
        body = np.where(index[None, :] == np.searchsorted(time, t100, side="right"), power, np.inf)
    else:
        body[~flat & (index < count)[None, :]] = np.inf
    if t0:
        body[index != np.searchsorted(time, t0)] = np.inf
    if not (t0 or t100):
        body[(-slope < _LEAST_CS) | (index[None, :] - index[:, None] < 3)] = np.inf
        body[count, count] = 0
    body[0] = np.inf

    lines = (index > 1)[:, None] * 1 + (index < count)[:, None] + (index < count)[None, :]
    scores = [
        count * np.log((head[:, None] + body) / count + _RESOLUTION**2)
        + 3 * (lines + extra) * math.log(count)
        for extra, head in enumerate((plain, lagging.min(axis=0)))
    ]
    lagged, first, last = np.unravel_index(np.argmin(scores), (2, count + 1, count + 1))
    if not np.isfinite(scores[lagged][first, last]):
        return 0, count, count
    return int(lagging[:, first].argmin()) if lagged else 0, int(first), int(last)


def _meeting(settling: Line, consolidation: Line, near: Array) -> float | None:
    """Where the constant-rate line falls through the consolidation line."""
    time = np.geomspace(near[0], near[-1], 400)
    above = settling.intercept + settling.slope * time - _power(consolidation, time)
    crossings = np.flatnonzero((above[:-1] > 0) & (above[1:] <= 0))
    if not len(crossings):
        return None
    at = crossings[-1]
    return float(time[at] + (time[at + 1] - time[at]) * above[at] / (above[at] - above[at + 1]))


def _corner(consolidation: Line, creep: Line, earliest: float, latest: float) -> float | None:
    if creep.slope <= consolidation.slope:
        return None
    log_time = (creep.intercept - consolidation.intercept) / (consolidation.slope - creep.slope)
    return math.exp(log_time) if math.log(earliest) < log_time < math.log(latest) else None
