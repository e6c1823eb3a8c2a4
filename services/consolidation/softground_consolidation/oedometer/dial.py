"""Dial readings of one increment, prepared for the constructions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message
from softground_consolidation.oedometer.lines import (
    Array,
    ConstructionError,
    bin_means,
    first_reach,
    smooth,
)

AT_LOADING_MIN = 1e-6
"""Readings before this time were taken as the load went on."""
_MOST_POINTS = 64
_GRID_POINTS = 300
_LEAST_POINTS = 4
_LEAST_MOVEMENT_MM = 0.0015
_ROUNDING_MM = 0.001 / 12**0.5
_SLIP_SHARE = 0.05
_SLIP_MM = 0.01


@dataclass(frozen=True)
class DialCurve:
    """Movement (mm, positive in the direction of travel) after loading, against time (min)."""

    reading_time: Array
    reading_movement: Array
    time: Array
    movement: Array
    """The readings; a logger's are averaged in equal steps of log t."""
    grid_root_time: Array
    grid_movement: Array
    """The smooth curve through them."""

    def at(self, time_min: float) -> float:
        return float(np.interp(np.sqrt(time_min), self.grid_root_time, self.grid_movement))

    def time_of(self, movement_mm: float, d0_mm: float) -> float | None:
        """When the curve reaches a movement; before the first reading it is a parabola from d0."""
        root = first_reach(
            np.append(0.0, self.grid_root_time), np.append(d0_mm, self.grid_movement), movement_mm
        )
        return None if root is None else root**2

    def noise(self) -> float:
        """Scatter (mm) of the early readings about the cubic through their neighbours."""
        count = min(max(len(self.reading_time) // 4, 24), 400)
        cycles = np.log10(self.reading_time[:count])
        cycles, movement = bin_means(cycles, 1e-6, cycles, self.reading_movement[:count])
        if len(cycles) < 8:
            return _ROUNDING_MM
        x, y = (np.lib.stride_tricks.sliding_window_view(v, 5) for v in (cycles, movement))
        weights = 1 / (x[:, :, None] - x[:, None, :] + np.eye(5)).prod(axis=2)
        distance = (weights * y).sum(axis=1) / np.linalg.norm(weights, axis=1)
        return max(float(1.4826 * np.median(np.abs(distance))), _ROUNDING_MM)


def dial_curve(time_min: Array, movement_mm: Array) -> DialCurve:
    """The curve of the readings after loading. Times must increase."""
    loaded = time_min >= AT_LOADING_MIN
    time, movement = time_min[loaded], movement_mm[loaded]
    too_few = ConstructionError(
        Message("it needs at least {least} readings after loading", least=_LEAST_POINTS)
    )
    if len(time) < _LEAST_POINTS:
        raise too_few
    if np.ptp(movement) < _LEAST_MOVEMENT_MM:
        raise ConstructionError(Message("the dial hardly moved after loading"))
    cycles = np.log10(time)
    width = float(np.ptp(cycles)) / _MOST_POINTS if len(time) > _MOST_POINTS else 0.0
    root, mean = bin_means(cycles, max(width, 1e-3), np.sqrt(time), movement)
    if len(root) < _LEAST_POINTS:
        raise too_few
    # Readings that were not averaged keep their times to the last digit.
    times = time if len(root) == len(time) else root**2
    grid = np.geomspace(root[0], root[-1], _GRID_POINTS)
    return DialCurve(time, movement, times, mean, grid, smooth(root, mean, grid))


def slips(dial_mm: Array) -> NDArray[np.bool_]:
    """Single readings far outside both neighbours, as a slip of the pen leaves them."""
    found = np.zeros(len(dial_mm), dtype=bool)
    if len(dial_mm) < 5:
        return found
    before, reading, after = dial_mm[:-2], dial_mm[1:-1], dial_mm[2:]
    between = np.clip(reading, np.minimum(before, after), np.maximum(before, after))
    outside = np.abs(reading - between)
    padded = np.pad(outside, 1)
    worst_nearby = (outside >= padded[:-2]) & (outside >= padded[2:])
    found[1:-1] = worst_nearby & (outside > _tolerance(dial_mm))
    return found


def runs_back(movement_mm: Array) -> bool:
    """Whether the dial turns back by more than scatter, as after a reset or a wrong reading."""
    setback = np.maximum.accumulate(movement_mm) - movement_mm
    return bool(setback.max() > _tolerance(movement_mm))


def _tolerance(dial_mm: Array) -> float:
    return max(_SLIP_SHARE * abs(float(dial_mm[-1] - dial_mm[0])), _SLIP_MM)
