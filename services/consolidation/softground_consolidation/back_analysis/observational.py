"""Asaoka's and the hyperbolic method, on readings under a constant load.

Time is in days from the first reading, settlement in m. Each fit takes one record per row, so
that the resampled records behind a band are all fitted at once.
"""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.oedometer.lines import Array, ConstructionError

LEAST_READINGS = 4
NOT_SLOWING = Message("the settlement is not yet slowing towards a limit")
_RESAMPLES = 600
_TINY = 1e-7


@dataclass(frozen=True)
class Asaoka:
    """s(t + Δt) = β0 + β1 s(t), so s = s∞ − A β1^(t / Δt) with s∞ = β0 / (1 − β1).

    Exact for radial flow to drains; for vertical flow only beyond about 60 % consolidation.
    """

    interval: float
    previous: Array
    following: Array
    beta0: Array
    beta1: Array
    amplitude: Array

    @property
    def bounded(self) -> Array:
        return np.asarray(self.beta1 < 1 - _TINY)

    @property
    def final(self) -> Array:
        return self.beta0 / (1 - self.beta1)

    def at(self, time: Array) -> Array:
        decay = self.beta1[:, None] ** (time / self.interval)
        return self.final[:, None] - self.amplitude[:, None] * decay


def asaoka(time: Array, records: Array, interval: float) -> Asaoka:
    """Pair every reading with the curve one interval later, so that dates may be uneven."""
    from scipy.interpolate import PchipInterpolator

    paired = time + interval <= time[-1] * (1 + 1e-9)
    if paired.sum() < LEAST_READINGS - 1:
        raise ConstructionError(
            Message(
                "an interval of {interval:.3g} days leaves fewer than three pairs",
                interval=interval,
            )
        )
    x = records[:, paired]
    y = PchipInterpolator(time, records, axis=1)(time[paired] + interval)
    centred = x - x.mean(axis=1, keepdims=True)
    slope = (centred * y).sum(axis=1) / np.maximum((centred**2).sum(axis=1), 1e-18)
    beta1 = np.clip(slope, _TINY, 1 - _TINY)
    beta0 = y.mean(axis=1) - beta1 * x.mean(axis=1)
    decay = beta1[:, None] ** (time / interval)
    to_come = (beta0 / (1 - beta1))[:, None] - records
    amplitude = (to_come * decay).sum(axis=1) / (decay**2).sum(axis=1)
    return Asaoka(interval, x, y, beta0, beta1, amplitude)


@dataclass(frozen=True)
class Hyperbola:
    """s = s0 + t / (α + β t), so s∞ = s0 + 1 / β. Empirical; it takes in some creep."""

    origin: Array
    alpha: Array
    beta: Array

    @property
    def bounded(self) -> Array:
        return np.asarray(self.beta > _TINY)

    @property
    def final(self) -> Array:
        return self.origin + 1 / self.beta

    def at(self, time: Array) -> Array:
        return self.origin[:, None] + time / (self.alpha[:, None] + self.beta[:, None] * time)


def hyperbola(time: Array, records: Array) -> Hyperbola:
    """The line of t / (s − s0) against t.

    Each point is weighted by ((s − s0)² / t)², which makes its error one of settlement;
    otherwise the first, where s − s0 is mostly scatter, would steer the line.
    """
    t, gain = time[1:], np.maximum(records[:, 1:] - records[:, :1], 1e-9)
    weight, y = (gain**2 / t) ** 2, t / gain
    weight /= weight.sum(axis=1, keepdims=True)
    mean_t, mean_y = weight @ t, (weight * y).sum(axis=1)
    centred = t - mean_t[:, None]
    slope = (weight * centred * y).sum(axis=1) / np.maximum(
        (weight * centred**2).sum(axis=1), 1e-18
    )
    beta = np.maximum(slope, _TINY)
    return Hyperbola(records[:, 0], np.maximum(mean_y - beta * mean_t, _TINY), beta)


def parabola_misfit(time: Array, readings: Array, loading_days: float) -> float:
    """The least sum of squares of s = a + b √(t + τ): early consolidation, which shows no limit.

    The load counts as placed τ before the first reading, at most `loading_days`.
    """
    roots = np.sqrt(time + np.linspace(0, loading_days, 41)[:, None])
    x, y = roots - roots.mean(axis=1, keepdims=True), readings - readings.mean()
    slope = x @ y / (x**2).sum(axis=1)
    return float(((y - slope[:, None] * x) ** 2).sum(axis=1).min())


def persistence(residuals: Array) -> float:
    """The correlation of successive residuals, from 0 to 0.9: misfit comes in runs."""
    return float(np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-30), 0, 0.9))


def resample(fitted: Array, readings: Array) -> Array:
    """Records that might as well have been read: the fit plus scatter like the residuals'.

    The scatter's size is itself uncertain (χ², three parameters fitted). Seeded, so that the
    same request gives the same band.
    """
    generator, residuals = np.random.default_rng(0), readings - fitted
    freedom, rho = max(len(readings) - 3, 1), persistence(residuals)
    noise = generator.standard_normal((len(readings), _RESAMPLES))
    for index in range(1, len(readings)):
        noise[index] = rho * noise[index - 1] + np.sqrt(1 - rho**2) * noise[index]
    size = np.sqrt(residuals @ residuals / generator.chisquare(freedom, _RESAMPLES))
    return np.asarray(fitted + (noise * size).T)
