"""The readings of a settlement plate."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from softground.messages import Message
from softground_consolidation.back_analysis.observational import LEAST_READINGS
from softground_consolidation.oedometer.lines import Array, ConstructionError, bin_means

_MOST_FITTED = 300
_LEAST_MOVEMENT_M = 0.002
_SAME_DAY = 1e-6
LEVELLING_M = 0.001
"""No plate is read more closely."""


@dataclass(frozen=True)
class Plate:
    """One reading a day, or a moment: the days rise strictly."""

    day: Array
    settlement_m: Array
    fill_m: Array | None = None

    @classmethod
    def read(cls, day: list[float], settlement_m: list[float], fill_m: list[float] | None) -> Self:
        """Readings that share a day count as their mean, under the last of their fills."""
        days = np.array(day)
        _, settlement = bin_means(days, _SAME_DAY, days, np.array(settlement_m))
        last = np.append(np.diff(np.round(days / _SAME_DAY)) > 0, True)
        return cls(days[last], settlement, None if fill_m is None else np.array(fill_m)[last])

    @property
    def scatter_m(self) -> float:
        """The standard deviation of a reading, from how far each lies off its neighbours' chord."""
        day, read = self.day, self.settlement_m
        share = (day[1:-1] - day[:-2]) / (day[2:] - day[:-2])
        off = read[1:-1] - (1 - share) * read[:-2] - share * read[2:]
        typical = np.median(np.abs(off) / np.sqrt(1 + share**2 + (1 - share) ** 2))
        return max(float(typical) / 0.6745, LEVELLING_M)

    def since(self, day: float, most: int = _MOST_FITTED) -> "Plate":
        """The readings from a day on. A logger's, but for the last, are averaged in equal steps."""
        kept = self.day >= day
        days, settlement = self.day[kept], self.settlement_m[kept]
        if len(days) < LEAST_READINGS:
            raise ConstructionError(Message("it needs four readings from day {day:g} on", day=day))
        if len(days) > most:
            means = bin_means(days[:-1], np.ptp(days) / most, days[:-1], settlement[:-1])
            days, settlement = np.append(means[0], days[-1]), np.append(means[1], settlement[-1])
        if len(days) < LEAST_READINGS:
            raise ConstructionError(Message("its readings are bunched on too few days"))
        if settlement.max() - settlement[0] < _LEAST_MOVEMENT_M:
            raise ConstructionError(
                Message("the plate has hardly settled since day {day:g}", day=day)
            )
        return Plate(days, settlement)
