"""The branches of a compression curve and their slopes. Stresses in kPa; x is log10 of stress."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message
from softground_consolidation.oedometer.lines import (
    Array,
    ConstructionError,
    Line,
    bin_means,
    fit_line,
    fit_runs,
    smooth,
    within,
)

LEAST_STRESS_KPA = 1e-3
"""A smaller stress is the unloaded state, which has no place on a logarithmic axis."""
_DENSE_POINTS = 30
_DENSE_CYCLES = 0.1
_LEAST_CHORD_CYCLES = 0.15
_STEEPEST_WITHIN = 0.03
_STRAIGHT_WITHIN = 0.1
_LEAST_REVERSAL = 1.1
"""A smaller fall of stress is the wander of a load cell, not an unloading."""
_SAME_LOAD = 1.02


@dataclass(frozen=True)
class FirstLoading:
    """The points at which the stress is the highest so far, and the smooth curve through them."""

    x: Array
    void_ratio: Array
    grid_x: Array
    grid_void_ratio: Array

    @property
    def chord_slopes(self) -> Array:
        """Positive where the void ratio falls."""
        return -np.diff(self.void_ratio) / np.diff(self.x)

    def at(self, x: float) -> float:
        return float(np.interp(x, self.grid_x, self.grid_void_ratio))


@dataclass(frozen=True)
class VirginLine:
    compression_index: float
    line: Line
    first: int
    last: int
    """Its points in the first-loading curve."""


@dataclass(frozen=True)
class Loop:
    from_kpa: float
    to_kpa: float
    swelling_index: float
    recompression_index: float | None


def first_loading(stress_kpa: Array, void_ratio: Array) -> FirstLoading:
    """Leave out unloading and reloading. A continuous record is averaged in steps of log p."""
    stress, e = _last_of_each_hold(stress_kpa, void_ratio)
    highest = stress > np.maximum.accumulate(np.append(0, stress[:-1]))
    x, e = np.log10(stress[highest]), e[highest]
    if len(x):
        x, e = bin_means(x, _DENSE_CYCLES if len(x) > _DENSE_POINTS else 1e-3, x, e)
    if len(x) < 2:
        raise ConstructionError(Message("it needs two rising stresses above 0"))
    grid = np.linspace(x[0], x[-1], 600)
    return FirstLoading(x, e, grid, smooth(x, e, grid))


def virgin_line(curve: FirstLoading, range_kpa: tuple[float, float] | None = None) -> VirginLine:
    """Cc = −Δe / Δlog10 p over the steepest chord and its neighbours within 3 % of its slope.

    The line is carried far back to the knee, where a single chord's error would be magnified, so
    it also takes in neighbours within 10 %. A picked range serves for both.
    """
    if range_kpa:
        steepest = straight = np.flatnonzero(within(10**curve.x, range_kpa))
    else:
        steepest, straight = _steep_parts(curve, _STEEPEST_WITHIN, _STRAIGHT_WITHIN)
    cc = -fit_line(curve.x[steepest], curve.void_ratio[steepest]).slope
    line = fit_line(curve.x[straight], curve.void_ratio[straight])
    if min(cc, -line.slope) < 1e-5:
        raise ConstructionError(Message("the void ratio does not fall under load"))
    return VirginLine(cc, line, int(straight[0]), int(straight[-1]))


def _steep_parts(curve: FirstLoading, *tolerances: float) -> Iterator[NDArray[np.intp]]:
    runs = fit_runs(curve.x, curve.void_ratio)
    long_enough = runs.span >= min(_LEAST_CHORD_CYCLES, runs.span.max())
    best = int(np.argmin(np.where(long_enough, runs.slope, np.inf)))
    for tolerance in tolerances:
        first, last = int(runs.first[best]), int(runs.last[best])
        steep = curve.chord_slopes >= -(1 - tolerance) * runs.slope[best]
        while first > 0 and steep[first - 1]:
            first -= 1
        while last < len(steep) and steep[last]:
            last += 1
        yield np.arange(first, last + 1)


def loops(stress_kpa: Array, void_ratio: Array) -> list[Loop]:
    """Each unloading, with Cs and Cr as the chords −Δe / Δlog10 p of its two branches."""
    stress, e = _last_of_each_hold(stress_kpa, void_ratio)
    turns, x = _turning_points(stress.tolist()), np.log10(stress)
    found = []
    for at in range(0, len(turns) - 1, 2):
        peak, trough = turns[at], turns[at + 1]
        recompression = None
        if at + 2 < len(turns):
            # A step that passes the earlier peak is partly virgin compression.
            reached = np.maximum.accumulate(stress[trough : turns[at + 2] + 1])
            end = trough + int(np.sum(reached <= _SAME_LOAD * stress[peak])) - 1
            if stress[end] > _SAME_LOAD * stress[trough]:
                recompression = float((e[trough] - e[end]) / (x[end] - x[trough]))
        swelling = float((e[trough] - e[peak]) / (x[peak] - x[trough]))
        found.append(Loop(float(stress[peak]), float(stress[trough]), swelling, recompression))
    return found


def _last_of_each_hold(stress_kpa: Array, void_ratio: Array) -> tuple[Array, Array]:
    kept = (stress_kpa >= LEAST_STRESS_KPA) & (np.diff(stress_kpa, append=-1) != 0)
    return stress_kpa[kept], void_ratio[kept]


def _turning_points(stress: list[float]) -> list[int]:
    """Peaks and troughs in turn, from the first peak to the last extreme."""
    turns, extreme, rising = [], 0, True
    for index, value in enumerate(stress):
        ratio = value / stress[extreme] if rising else stress[extreme] / value
        if ratio >= 1:
            extreme = index
        elif ratio < 1 / _LEAST_REVERSAL:
            turns.append(extreme)
            extreme, rising = index, not rising
    return [*turns, extreme]
