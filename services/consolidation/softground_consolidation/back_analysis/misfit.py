"""How a model misses a plate, and what the readings then say of the days to come.

The plate is taken as the model, plus a misfit that builds up as it settles, plus the scatter of
levelling. All three are Gaussian once the model is linearised in its factors, so the forecast is a
conditional mean (Gaussian-process regression). The sizes of misfit and scatter are estimated from
the record.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from softground_consolidation.oedometer.lines import Array

Indices = NDArray[np.intp]

# What is expected before the readings are seen: the scatter in m, then the jolts, the drift of
# the rate and the stray creep as shares of the settlement. Then how far each logarithm may stray.
_USUAL_SIZES = np.array([0.004, 0.02, 0.08, 0.015])
_SIZE_SPREADS = np.array([1.2, 1.2, 0.7, 0.7])
_LEAST_SCATTER_M = 0.0005
_SOLVER_ERROR = 3e-4
"""Of the settlement. The solver is no more exact, so neither is a fit."""
_JOLTS_AT_REST = 0.03
"""Their variance under a constant load, over that while filling."""
_DRIFT_MEMORY = 0.5
"""The rate's error is forgotten over this share of the settlement, or as many log cycles."""
_MADE_GOOD = 0.98
"""The share of the variance of jolts and drift that has cancelled out by the last reading."""


@dataclass(frozen=True)
class Clock:
    """What a misfit needs to know of a plate's history."""

    first_load_day: float
    constant_from_day: float
    last_day: float
    settled_m: float


def misfit_shapes(day: Array, curve_m: Array, clock: Clock) -> Array:
    """[kind, day, day]: the covariance of each kind of misfit, at unit size. The days rise.

    Jolts: lifts are not placed quite when or as the record says. Drift: the ground settles a
    little faster or slower than the model, for a while. Creep: it goes on, in log time, where the
    model has stopped.
    """
    step = np.diff(curve_m, prepend=0)
    age = np.maximum(day - clock.first_load_day, 0)
    cycles = np.log10(1 + 2 * age / max(clock.last_day - clock.first_load_day, 1e-3))
    weight = np.where(day <= clock.constant_from_day, 1, _JOLTS_AT_REST)
    jolts = clock.settled_m * np.cumsum(weight * np.abs(step))
    progress = np.cumsum(np.abs(step)) / clock.settled_m + cycles
    alike = np.exp(-np.abs(progress[:, None] - progress) / _DRIFT_MEMORY)

    def built_up(steps: Array) -> Array:
        return np.asarray((alike * np.outer(steps, steps)).cumsum(axis=0).cumsum(axis=1))

    creep = clock.settled_m * np.diff(cycles, prepend=0)
    last = np.searchsorted(day, clock.last_day)

    def made_good(shape: Array) -> Array:
        # Left free, a misfit could stand in for the settlement itself, and the factors be anything.
        shared = np.outer(shape[last], shape[last]) / max(shape[last, last], 1e-30)
        return np.asarray(shape - _MADE_GOOD * shared)

    return np.array(
        [made_good(np.minimum.outer(jolts, jolts)), made_good(built_up(step)), built_up(creep)]
    )


@dataclass(frozen=True)
class Sizes:
    """Of the scatter, and of each kind of misfit."""

    scatter_m: float
    misfits: Array
    log_evidence: float
    """How well the model, with misfit of these sizes, accounts for the readings."""

    def misfit(self, shapes: Array) -> Array:
        return np.asarray(np.tensordot(self.misfits**2, shapes, 1))


def likeliest_sizes(shapes: Array, of_factors: Array, residuals: Array, settled_m: float) -> Sizes:
    """`of_factors` is the readings' covariance that is owed to the factors' priors."""
    from scipy.optimize import minimize

    parts = np.concatenate([np.eye(len(residuals))[None], shapes])
    floor = max(_LEAST_SCATTER_M, _SOLVER_ERROR * settled_m)
    fixed = of_factors + floor**2 * parts[0]

    def cost(strays: Array) -> tuple[float, Array]:
        variances = (_USUAL_SIZES * np.exp(strays * _SIZE_SPREADS)) ** 2
        covariance = fixed + np.tensordot(variances, parts, 1)
        inverse = np.linalg.inv(covariance)
        weights = inverse @ residuals
        slopes = np.tensordot(parts, inverse - np.outer(weights, weights), 2)
        value = residuals @ weights + np.linalg.slogdet(covariance)[1] + strays @ strays
        return value / 2, slopes * variances * _SIZE_SPREADS + strays

    bounds = [(-5, 5), (-5, 3), (-5, 3), (-5, 2)]
    found = minimize(cost, np.zeros(len(parts)), jac=True, bounds=bounds, options={"ftol": 1e-4})
    sizes = _USUAL_SIZES * np.exp(found.x * _SIZE_SPREADS)
    return Sizes(float(np.hypot(sizes[0], floor)), sizes[1:], -float(found.fun))


@dataclass(frozen=True)
class Posterior:
    """Settlement on a grid of days, given the readings that stand at the indices `read`."""

    prior_m: Array
    prior_covariance: Array
    read: Indices
    readings_m: Array
    scatter_m: float

    @cached_property
    def _gain(self) -> Array:
        across = self.prior_covariance[self.read]
        among = across[:, self.read] + self.scatter_m**2 * np.eye(len(self.read))
        return np.asarray(np.linalg.solve(among, across).T)

    @cached_property
    def mean_m(self) -> Array:
        return np.asarray(self.prior_m + self._gain @ (self.readings_m - self.prior_m[self.read]))

    @cached_property
    def covariance(self) -> Array:
        return np.asarray(self.prior_covariance - self._gain @ self.prior_covariance[self.read])

    def change(self, first: int, last: Indices | slice) -> tuple[Array, Array]:
        """The mean and standard deviation of the settlement between two indices."""
        own = np.diag(self.covariance)
        variance = own[first] + own[last] - 2 * self.covariance[first, last]
        return self.mean_m[last] - self.mean_m[first], np.sqrt(np.maximum(variance, 0))
