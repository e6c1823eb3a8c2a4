"""Least squares of a forward model with two positive factors, and the band that follows.

More compressible ground that drains more slowly gives nearly the same early curve. The band
therefore follows that valley of the misfit (a profile likelihood) and is not linearised.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from softground.errors import ProblemError
from softground.messages import Message
from softground_consolidation.back_analysis.observational import persistence
from softground_consolidation.oedometer.lines import Array, ConstructionError

Model = Callable[[Array], Array]
"""From the logarithms of the factors on compressibility and rate, to settlements."""

_WIDEST_FACTOR = 100.0
_STEP = 0.02
"""In the logarithms; far above the noise of the solver's adaptive steps."""
_MOST_TRIALS = 30
_MOST_STRIDES = 8
_LONGEST_STRIDE = 0.6
_MODEL_ERROR = 1e-3
"""Of the settlement. The solver is no more exact, so neither is a fit."""


@dataclass(frozen=True)
class Fit:
    """The model's outputs, followed by the two logarithms, with their 90 % band."""

    value: Array
    low: Array
    high: Array
    rms_error: float
    could_be_slower: bool
    """The readings set no lower bound on the rate, and so none above the final settlement."""
    could_be_faster: bool


def fit_factors(fitted: Model, outputs: Model, readings: Array) -> Fit:
    """`fitted` gives the model at the readings; `outputs` gives the same, then what is wanted."""
    from scipy.special import stdtrit

    count = len(readings)
    logs, residuals, _ = _least_squares(fitted, readings, np.zeros(2))
    rho = persistence(residuals)

    def fresh(values: Array) -> Array:
        # Misfit comes in runs, so each reading counts only for what the last did not foretell
        # (Prais-Winsten).
        first, rest = values[0] * np.sqrt(1 - rho**2), values[1:count] - rho * values[: count - 1]
        return np.concatenate([[first], rest, values[count:]])

    logs, residuals, jacobian = _least_squares(lambda x: fresh(fitted(x)), fresh(readings), logs)
    least, freedom = float(residuals @ residuals), max(count - 3, 1)
    variance = max(least / freedom, (_MODEL_ERROR * np.abs(readings).max()) ** 2)
    allowance = variance * stdtrit(freedom, 0.95) ** 2
    valley = _Valley(lambda x: fresh(outputs(x)), fresh(readings), least, allowance)
    along, across = jacobian[:, 1], jacobian[:, 0]
    drift = -float(along @ across / max(float(across @ across), 1e-30))
    steepness = float(np.linalg.norm(along + drift * across))
    stride = min(0.6 * valley.allowance**0.5 / max(steepness, 1e-12), _LONGEST_STRIDE)
    best = outputs(logs)
    value = np.append(best[count:], logs)
    slower, faster = (valley.walk(logs, np.array([drift, 1]) * way * stride) for way in (-1, 1))
    reached = np.array([value, *valley.reached])
    rms = float(np.sqrt(np.mean((best[:count] - readings) ** 2)))
    return Fit(value, reached.min(axis=0), reached.max(axis=0), rms, not slower, not faster)


def _least_squares(model: Model, readings: Array, start: Array) -> tuple[Array, Array, Array]:
    from scipy.optimize import least_squares

    size, bound = max(float(np.abs(readings).max()), 1e-6), np.log(_WIDEST_FACTOR)

    def residuals(logs: Array) -> Array:
        try:
            return (model(logs) - readings) / size
        except (ProblemError, ConstructionError):
            # A trial may make the ground impossible; the search then takes a shorter step.
            return np.full(len(readings), np.inf)

    def solvable(logs: Array) -> Array:
        found = residuals(logs)
        if not np.isfinite(found).all():
            raise ConstructionError(Message("it leads to ground that cannot be solved"))
        return found

    def jacobian(logs: Array) -> Array:
        here, *near = (solvable(logs - step) for step in (0, *_STEP * np.eye(2)))
        return np.column_stack([here - other for other in near]) / _STEP

    solvable(start)
    limits = {"xtol": 1e-4, "ftol": 1e-4, "max_nfev": _MOST_TRIALS}
    found = least_squares(residuals, start, jacobian, (-bound, bound), **limits)
    if not found.success:
        raise ConstructionError(Message("the fit did not converge"))
    if abs(found.x[0]) > 0.98 * bound or not found.jac[:, 0].any():
        raise ConstructionError(
            Message(
                "compressibility would change over {widest_factor:g} times",
                widest_factor=_WIDEST_FACTOR,
            )
        )
    return found.x, size * found.fun, size * found.jac


class _Valley:
    """Collects the outputs of every pair of factors whose misfit is within the allowance."""

    def __init__(self, model: Model, readings: Array, least: float, allowance: float) -> None:
        self.model, self.readings, self.least, self.allowance = model, readings, least, allowance
        self.reached: list[Array] = []

    def walk(self, logs: Array, stride: Array) -> bool:
        """Step the rate one way; whether the misfit rose past the allowance."""
        last: tuple[Array, float] | None = None
        for _ in range(_MOST_STRIDES + 1):
            try:
                centre, width, used = self._section(logs)
            except (ProblemError, ConstructionError):
                return False
            if used > 1 and last:
                self.reached.append(last[0] + (centre - last[0]) * (1 - last[1]) / (used - last[1]))
                return True
            room = np.sqrt(max(1 - used**2, 0))
            self.reached += [centre - room * width, centre + room * width]
            if last:
                # Keep to the valley's floor, and lengthen the stride where it is level.
                stride = (centre[-2:] - last[0][-2:]) * (2 if used - last[1] < 0.15 else 1)
                stride *= min(1, _LONGEST_STRIDE / abs(stride[1]))
            last, logs = (centre, min(used, 1)), centre[-2:] + stride
        return False

    def _section(self, logs: Array) -> tuple[Array, Array, float]:
        """At one rate: the best outputs, their spread, and the root of the allowance used."""
        count, step = len(self.readings), np.array([_STEP, 0])
        for _ in range(3):
            value = np.append(self.model(logs), logs)
            slope = (value - np.append(self.model(logs - step), logs - step)) / _STEP
            weight = max(float(slope[:count] @ slope[:count]), 1e-30)
            shift = float(np.clip(slope[:count] @ (self.readings - value[:count]) / weight, -1, 1))
            value += shift * slope
            logs = value[-2:]
            if abs(shift) < 0.03:
                break
        excess = max(float(np.sum((value[:count] - self.readings) ** 2)) - self.least, 0)
        width = slope[count:] * min(np.sqrt(self.allowance / weight), 1)
        return value[count:], width, (excess / self.allowance) ** 0.5
