"""The plate's future by every account of its ground, each weighed by how well it fits."""

from dataclasses import dataclass

import numpy as np

from softground_consolidation.back_analysis.course import Course, hindcast, hindcast_counts
from softground_consolidation.back_analysis.model_fit import (
    Change,
    Fit,
    Projection,
    as_planned,
    with_primary_left,
)
from softground_consolidation.back_analysis.outlook import Outlook
from softground_consolidation.oedometer.lines import Array
from softground_consolidation.schemas.back_analysis import Hindcast

_WITHOUT_CREEP = -3.0
"""The log odds, before the readings are seen, that soft ground does not creep."""
_UNIFORM = -1.2
"""And that it is uniform. A slow layer shows only late, so a uniform one forecasts too little."""
_TEMPER = 0.5
"""On the log evidence. No account is true, so the readings favour one less than they seem to."""
_LEAST_WEIGHT = 0.1
_LEAST_METHOD_ERROR = 0.18
"""Of what is to come."""


def support(fit: Fit) -> float:
    """The logarithm of an account's weight, but for a constant."""
    odds = _WITHOUT_CREEP if fit.case.creep == "none" else 0
    if fit.ground.source == "equivalent-layer" and len(fit.case.layers) == 1:
        odds += _UNIFORM
    return _TEMPER * fit.sizes.log_evidence + odds


@dataclass(frozen=True)
class Accounts:
    """The fits that count, the best first, projected as far as any day that is asked for."""

    fits: list[Fit]
    weights: Array
    projections: list[Projection]

    @classmethod
    def weigh(cls, fits: list[Fit], end_day: float) -> "Accounts":
        fits = sorted(fits, key=support, reverse=True)
        weights = np.exp([support(fit) - support(fits[0]) for fit in fits])
        weights = weights[weights > _LEAST_WEIGHT]
        fits = fits[: len(weights)]
        return cls(fits, weights / weights.sum(), [fit.project([end_day]) for fit in fits])

    def pooled(self, each: list[tuple[Array, Array]]) -> Outlook:
        """From each account's mean and deviation. Their disagreement counts as error."""
        means, deviations = np.array(each).swapaxes(0, 1)
        mean = self.weights @ means
        return Outlook(mean, np.sqrt(self.weights @ (deviations**2 + (means - mean) ** 2)))

    def hindcasts(self) -> tuple[list[Hindcast], float]:
        """Also the share of what was to come by which they missed beyond their own spread.

        Each refits the factors to the earlier readings, with the model linearised at the full fit.
        """
        record, found, excess = self.fits[0].record, [], []
        part = record.plate
        for count in hindcast_counts(part, record.constant_from_day):
            earlier = [projection.known_to(count) for projection in self.projections]
            spans = [whole.posterior.read[[count - 1, -1]] for whole in self.projections]
            gain = self.pooled(
                [
                    known.change(span[0], span[1:])
                    for known, span in zip(earlier, spans, strict=True)
                ]
            ).widened(2**0.5 * self.fits[0].sizes.scatter_m)
            found.append(hindcast("model_fit", part, count, gain.median[0]))
            expected = gain.deviation[0] / (part.settlement_m[-1] - part.settlement_m[count - 1])
            excess.append(found[-1].relative_error ** 2 - expected**2)
        return found, float(np.sqrt(max(np.mean(excess or [0]), 0)))


@dataclass(frozen=True)
class ModelCourse(Course):
    accounts: Accounts
    excess_error: float
    """See `Accounts.hindcasts`."""
    own_fitted_m: Array
    """Of the fit that the answer's `model_fit` reports."""

    @property
    def fitted_m(self) -> Array:
        return self.own_fitted_m

    @property
    def scatter_m(self) -> float:
        return self.accounts.fits[0].sizes.scatter_m

    def to_end(self, end_day: float) -> Outlook:
        pairs = zip(self.accounts.fits, self.accounts.projections, strict=True)
        end = np.array([end_day])
        return self._outlook(
            [with_primary_left(whole.to_come(end), fit.case, end_day) for fit, whole in pairs]
        )

    def to_come(self, days: Array) -> Outlook:
        return self._outlook([projection.to_come(days) for projection in self.accounts.projections])

    def residual(self, handover_day: float, end_day: float, change: Change = as_planned) -> Outlook:
        """Under changed loads, if `change` is given."""
        fits = self.accounts.fits
        return self._outlook([fit.residual(handover_day, end_day, change) for fit in fits])

    def _outlook(self, each: list[tuple[Array, Array]]) -> Outlook:
        pooled = self.accounts.pooled(each)
        return pooled.widened(np.hypot(_LEAST_METHOD_ERROR, self.excess_error) * pooled.median)
