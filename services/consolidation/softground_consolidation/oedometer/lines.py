"""Straight lines through readings: the ruler of every graphical construction."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message

Array = NDArray[np.float64]
_Abscissa = TypeVar("_Abscissa", float, Array)
# A range picked from displayed values must still hold the readings at its ends.
_PICK_TOLERANCE = 1e-3


class ConstructionError(Exception):
    """A method cannot be applied to these readings; `reason` is a clause that says why."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float

    @classmethod
    def through(cls, x: float, y: float, slope: float) -> "Line":
        return cls(y - slope * x, slope)

    def at(self, x: _Abscissa) -> _Abscissa:
        return self.intercept + self.slope * x

    def reaches(self, y: float) -> float:
        return (y - self.intercept) / self.slope

    def meets(self, other: "Line") -> float:
        """The abscissa where two lines cross."""
        if abs(self.slope - other.slope) <= 1e-9 * abs(self.slope):
            raise ConstructionError(Message("its two lines are parallel"))
        return (other.intercept - self.intercept) / (self.slope - other.slope)


def fit_line(x: Array, y: Array) -> Line:
    """Least squares of y on x."""
    if len(x) < 2 or np.ptp(x) <= 1e-9 * np.abs(x).max():
        raise ConstructionError(Message("a line needs at least two distinct points"))
    centred = x - x.mean()
    slope = float(centred @ (y - y.mean()) / (centred @ centred))
    return Line.through(float(x.mean()), float(y.mean()), slope)


def within(values: Array, bounds: tuple[float, float]) -> NDArray[np.bool_]:
    """Which positive values lie in a picked range, ends included."""
    low, high = bounds
    return (values >= low * (1 - _PICK_TOLERANCE)) & (values <= high * (1 + _PICK_TOLERANCE))


@dataclass(frozen=True)
class Runs:
    """The least-squares line of every run of two or more consecutive points."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    span: Array
    intercept: Array
    slope: Array
    scatter: Array
    """The standard deviation about the line."""
    slope_error: Array
    """The standard error of the slope when that of each point is 1."""

    def line(self, index: int) -> Line:
        return Line(float(self.intercept[index]), float(self.slope[index]))


def fit_runs(x: Array, y: Array) -> Runs:
    """Fit all runs at once. Time and memory grow as n², so thin long records first."""
    first, last = np.triu_indices(len(x), 1)
    count = last - first + 1
    # Sums start at each run's own first point, which keeps short runs accurate.
    dx, dy = np.triu(x - x[:, None]), np.triu(y - y[:, None])
    sx, sy, sxx, sxy, syy = np.cumsum([dx, dy, dx * dx, dx * dy, dy * dy], axis=2)[:, first, last]
    covariance, variance = sxy - sx * sy / count, sxx - sx * sx / count
    slope = covariance / variance
    intercept = y[first] + (sy - slope * sx) / count - slope * x[first]
    squares = np.maximum(syy - sy * sy / count - slope * covariance, 0)
    scatter = np.sqrt(squares / np.maximum(count - 2, 1))
    return Runs(first, last, x[last] - x[first], intercept, slope, scatter, variance**-0.5)


def bin_means(key: Array, width: float, *columns: Array) -> list[Array]:
    """Each column averaged over bins of `key`, which must not decrease."""
    _, starts, counts = np.unique(np.round(key / width), return_index=True, return_counts=True)
    return [np.add.reduceat(column, starts) / counts for column in columns]


def smooth(x: Array, y: Array, grid: Array) -> Array:
    """The curve one would draw through the points: a cubic that never overshoots (PCHIP)."""
    from scipy.interpolate import PchipInterpolator

    # PCHIP divides by each chord's slope, which overflows on a vanishing one.
    return np.asarray(PchipInterpolator(x, y.round(14))(grid))


def first_reach(x: Array, y: Array, level: float) -> float | None:
    """Where y first rises to a level, between points by a straight line; None if it never does."""
    index = int(np.argmax(y >= level))
    if y[index] < level:
        return None
    if index == 0:
        return float(x[0])
    return float(np.interp(level, y[index - 1 : index + 1], x[index - 1 : index + 1]))
