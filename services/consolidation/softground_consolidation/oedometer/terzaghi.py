"""Terzaghi's curve: the degree of consolidation, cv, and a least-squares fit to dial readings."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from softground.messages import Message
from softground.units import MINUTES_PER_DAY
from softground_consolidation.oedometer.dial import DialCurve
from softground_consolidation.oedometer.lines import Array, ConstructionError

TV50 = 0.197
TV90 = 0.848
_MODES = (2 * np.arange(7) + 1) * np.pi / 2
_LEAST_FITTED = 5


def degree_of_consolidation(time_factor: Array) -> Array:
    """U = 1 − Σ (2 / M²) exp(−M² Tv), M = (2m + 1) π / 2 (Shimizu and Tanigawa, eq. 5).

    Below Tv = 0.05 the series is slow, and equals 2 √(Tv / π) to ten digits.
    """
    exponent = np.minimum(time_factor[..., None] * _MODES**2, 60)
    series = 1 - np.exp(-exponent) @ (2 / _MODES**2)
    return np.where(time_factor < 0.05, 2 * np.sqrt(time_factor / np.pi), series)


def cv_cm2_per_day(time_factor_per_min: float, drainage_path_mm: float) -> float:
    """cv = Tv H² / t, H being the drainage path (their eq. 9; their eq. 4 is printed inverted)."""
    return time_factor_per_min * (drainage_path_mm / 10) ** 2 * MINUTES_PER_DAY


@dataclass(frozen=True)
class Primary:
    """Primary consolidation as one method reads it; movements in mm, times in minutes."""

    d0: float
    d100: float
    t50: float
    t90: float
    time_factor_per_min: float

    def level(self, degree: float) -> float:
        return self.d0 + degree * (self.d100 - self.d0)

    def theory(self, time_min: Array) -> Array:
        degree = degree_of_consolidation(self.time_factor_per_min * time_min)
        return self.d0 + (self.d100 - self.d0) * degree

    def misfit_pct(self, curve: DialCurve) -> float:
        """RMS distance from Terzaghi's curve up to t90, in % of d100 − d0."""
        count = max(int(np.searchsorted(curve.time, self.t90, side="right")), 2)
        distance = curve.movement[:count] - self.theory(curve.time[:count])
        return float(100 * np.sqrt(np.mean(distance**2)) / (self.d100 - self.d0))

    def quality(self, curve: DialCurve) -> Literal["good", "fair", "poor"]:
        """Softground's own grading: are there enough readings, and do they follow the theory?"""
        early = int(np.sum(curve.time <= self.t50))
        misfit, size = self.misfit_pct(curve), self.d100 - self.d0
        if early == 0 or misfit > 5 or size < 0.01:
            return "poor"
        return "good" if early >= 3 and misfit <= 2 and size >= 0.03 else "fair"


def fit_terzaghi(curve: DialCurve, until_min: float) -> tuple[Primary, float]:
    """Least squares of d = d0 + (d100 − d0) U(cv t / H²), and the last time fitted.

    For a given cv the rest is linear, so cv alone is searched, on ever finer grids.
    """
    count = max(int(np.searchsorted(curve.time, until_min)) + 1, _LEAST_FITTED)
    time, movement = curve.time[:count], curve.movement[:count]
    if len(time) < _LEAST_FITTED:
        raise ConstructionError(
            Message("it needs at least {least} readings after loading", least=_LEAST_FITTED)
        )
    centred = movement - movement.mean()
    # Beyond these bounds the readings are all parabola or all plateau, and say nothing of cv.
    low, high = np.log(0.4 / time[-1]), np.log(TV90 / time[0])
    for refinement in range(4):
        rates = np.linspace(low, high, 25)
        degree = degree_of_consolidation(np.exp(rates)[:, None] * time)
        shape = degree - degree.mean(axis=1, keepdims=True)
        size = shape @ centred / (shape**2).sum(axis=1)
        best = int(np.argmin(((centred - size[:, None] * shape) ** 2).sum(axis=1)))
        if refinement == 0 and best == 0:
            raise ConstructionError(
                Message("the readings do not level off as Terzaghi's curve does")
            )
        if refinement == 0 and best == len(rates) - 1:
            raise ConstructionError(
                Message("primary consolidation was over before the first reading")
            )
        low, high = rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)]
    if size[best] <= 1e-6:
        raise ConstructionError(Message("the early readings do not advance"))
    rate, d0 = float(np.exp(rates[best])), float(movement.mean() - size[best] * degree[best].mean())
    return Primary(d0, d0 + float(size[best]), TV50 / rate, TV90 / rate, rate), float(time[-1])
