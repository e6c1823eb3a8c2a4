"""What every method says of a plate's future, and how it would have done on the plate's past."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.back_analysis.observational import LEAST_READINGS
from softground_consolidation.back_analysis.outlook import Outlook
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.lines import Array
from softground_consolidation.schemas.back_analysis import Hindcast, PlateForecast, PlateMethod

TITLES = {
    "asaoka": Message("Asaoka's method"),
    "hyperbolic": Message("the hyperbola"),
    "model_fit": Message("the model fit"),
}
_CUTS = (0.35, 0.5, 0.7)
"""Shares of the time under constant load."""
_LEAST_GAIN = 5
"""Standard deviations of a reading. A plate that settled less after a cut tests no method."""


@dataclass(frozen=True)
class Course(ABC):
    """One method, applied to one plate. Its outlooks include the error of the method."""

    method: PlateMethod
    answer: PlateForecast
    part: Plate
    """The readings that it was fitted to."""
    hindcasts: list[Hindcast]

    @property
    def hindcast_error(self) -> float | None:
        """The RMS of the hindcasts' relative errors."""
        errors = [found.relative_error for found in self.hindcasts]
        return float(np.sqrt(np.mean(np.square(errors)))) if errors else None

    @property
    def scatter_m(self) -> float:
        """The standard deviation of a reading."""
        return self.part.scatter_m

    @property
    @abstractmethod
    def fitted_m(self) -> Array:
        """Its curve at the readings."""

    @abstractmethod
    def to_come(self, days: Array) -> Outlook:
        """From the last reading to each of these days."""

    def to_end(self, end_day: float) -> Outlook:
        """One value: from the last reading to the end of the service life."""
        return self.to_come(np.array([end_day]))

    @abstractmethod
    def residual(self, handover_day: float, end_day: float) -> Outlook:
        """One value: from hand-over to the end of the service life."""


def hindcast_counts(part: Plate, constant_from_day: float) -> list[int]:
    """How many readings each hindcast may know."""
    first = int(np.searchsorted(part.day, constant_from_day))
    days = constant_from_day + np.array(_CUTS) * (part.day[-1] - constant_from_day)
    counts = np.unique(np.searchsorted(part.day, days, side="right"))
    least = _LEAST_GAIN * part.scatter_m
    return [
        int(count)
        for count in counts
        if max(first + 2, LEAST_READINGS) <= count < len(part.day)
        and part.settlement_m[-1] - part.settlement_m[count - 1] > least
    ]


def hindcast(method: PlateMethod, part: Plate, count: int, gain_m: float) -> Hindcast:
    """Of a method that, knowing `count` readings, expected this much more by the last."""
    known, measured = part.settlement_m[[count - 1, -1]]
    return Hindcast(
        method=method,
        known_to_day=part.day[count - 1],
        forecast_m=known + gain_m,
        measured_m=measured,
        relative_error=gain_m / (measured - known) - 1,
    )
