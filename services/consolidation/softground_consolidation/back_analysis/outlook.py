"""What is still to come: a median, a spread, and the band and probabilities that follow."""

from dataclasses import dataclass

import numpy as np

from softground_consolidation.oedometer.lines import Array

BAND_DEVIATIONS = 1.645
"""Either side of the median, for 90 %."""


@dataclass(frozen=True)
class Outlook:
    """Settlements to come, in m.

    Ground surprises by settling more, rather than by rising. So each is log-normal where it is
    large beside its standard deviation, and normal where it is small or is heave.
    """

    median: Array
    deviation: Array

    def widened(self, deviation: Array | float) -> "Outlook":
        """With a further, independent error."""
        return Outlook(self.median, np.hypot(self.deviation, deviation))

    def at(self, deviations: float) -> Array:
        """The values so many standard deviations above the median."""
        skew = self._skew
        return self.median + self.deviation * np.expm1(skew * deviations) / skew

    def probability_within(self, limit_m: float) -> Array:
        """Of settling no more than the limit."""
        from scipy.special import ndtr

        skew = self._skew
        reach = skew * (limit_m - self.median) / np.maximum(self.deviation, 1e-12)
        return np.asarray(ndtr(np.log(np.maximum(1 + reach, 1e-300)) / skew))

    @property
    def _skew(self) -> Array:
        size = self.median**2 + self.deviation**2 + 1e-24
        return np.asarray(np.maximum(self.deviation * self.median / size, 1e-6))
