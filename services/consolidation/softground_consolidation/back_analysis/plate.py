"""The readings of a settlement plate."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.back_analysis.observational import LEAST_READINGS
from softground_consolidation.oedometer.lines import Array, ConstructionError, bin_means

_MOST_FITTED = 300
_LEAST_MOVEMENT_M = 0.002


@dataclass(frozen=True)
class Plate:
    day: Array
    settlement_m: Array

    def since(self, day: float) -> "Plate":
        """The readings from a day on; a logger's are averaged in equal steps of time."""
        kept = self.day >= day
        days, settlement = self.day[kept], self.settlement_m[kept]
        if len(days) < LEAST_READINGS:
            raise ConstructionError(Message("it needs four readings from day {day:g} on", day=day))
        if len(days) > _MOST_FITTED:
            days, settlement = bin_means(days, np.ptp(days) / _MOST_FITTED, days, settlement)
        if len(days) < LEAST_READINGS:
            raise ConstructionError(Message("its readings are bunched on too few days"))
        if settlement[-1] - settlement[0] < _LEAST_MOVEMENT_M:
            raise ConstructionError(
                Message("the plate has hardly settled since day {day:g}", day=day)
            )
        return Plate(days, settlement)
