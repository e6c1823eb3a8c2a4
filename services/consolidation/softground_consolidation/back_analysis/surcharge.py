"""Taking a surcharge off the fitted ground, and the first day on which that may be done."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from softground.errors import InputError
from softground.messages import Message
from softground.units import DAYS_PER_YEAR
from softground_consolidation.back_analysis.equivalent import FILL_KN_PER_M3
from softground_consolidation.back_analysis.model_fit import Change, as_planned
from softground_consolidation.schemas.plates import SitePlate
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.schemas.works import SettlementLoad

_DELAYS_YEAR = (0.5, 2, 10)
"""The delays of hand-over that are tried, where no day before it serves."""


@dataclass(frozen=True)
class Surcharge:
    """The loads that are still to be removed; or else a height of fill."""

    last_reading_day: float
    first_day: float
    """On which all of it is on."""
    height_m: float | None

    def off_on(self, day: float) -> Change:
        def change(case: SettlementCase) -> SettlementCase:
            if self.height_m:
                loads = [*case.loads, _cut(case, self.height_m, day)]
            else:
                loads = [
                    load.model_copy(update={"removed_day": max(day, load.end_day + 1e-3)})
                    if _is_to_come_off(load, self.last_reading_day)
                    else load
                    for load in case.loads
                ]
            return case.model_copy(update={"loads": loads})

        return change

    def planned(self, removal_day: float) -> Change:
        """Loads come off on their own days, and a height on this one."""
        return self.off_on(max(removal_day, self.first_day)) if self.height_m else as_planned


def surcharge_of(
    plate: SitePlate, last_day: float, site_height_m: float | None
) -> Surcharge | None:
    """The surcharge over a plate, if it has one."""
    loads = plate.ground.loads if plate.ground else []
    if temporary := [load for load in loads if _is_to_come_off(load, last_day)]:
        if plate.surcharge_height_m:
            detail = Message(
                "The ground already has loads that are still to be removed: omit this."
            )
            raise InputError("/surcharge_height_m", detail)
        return Surcharge(last_day, max(last_day, *(load.end_day for load in temporary)), None)
    height = site_height_m if plate.surcharge_height_m is None else plate.surcharge_height_m
    if not height:
        return None
    if plate.ground:
        standing = sum(_height_m(load) for load in loads if load.removed_day is None)
    elif plate.fill_height_m:
        standing = plate.fill_height_m[-1]
    else:
        detail = Message("To take off a surcharge, the plate needs fill_height_m or ground.")
        raise InputError("/fill_height_m", detail)
    if height > standing:
        detail = Message(
            "The surcharge, {height:g} m, is more than the {standing:.3g} m of fill on this plate. "
            "Give the plate its own surcharge_height_m, or 0.",
            height=height,
            standing=standing,
        )
        raise InputError("/surcharge_height_m", detail)
    return Surcharge(last_day, max([last_day, *(load.end_day for load in loads)]), height)


def earliest_day(
    first_day: float, handover_day: float, serves: Callable[[float], bool]
) -> float | None:
    """The first whole day that serves, taking it that a longer wait never does harm."""
    if serves(first_day):
        return first_day
    latest = max(first_day, handover_day)
    low = math.floor(first_day)
    for high in (math.floor(latest + delay * DAYS_PER_YEAR) for delay in (0, *_DELAYS_YEAR)):
        if high > low and serves(high):
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if serves(middle) else (middle, high)
            return float(high)
        low = high
    return None


def _is_to_come_off(load: SettlementLoad, last_day: float) -> bool:
    return load.water_table_drop_m is None and (load.removed_day or 0) > last_day


def _height_m(load: SettlementLoad) -> float:
    return load.fill.thickness_m if load.fill else (load.stress_kpa or 0) / FILL_KN_PER_M3


def _cut(case: SettlementCase, height_m: float, day: float) -> SettlementLoad:
    """Unloading by this height of the topmost fill, which is taken to lie above the water."""
    placed = [load for load in case.loads if _height_m(load) > 0 and load.removed_day is None]
    top = max(reversed(placed), key=lambda load: load.start_day)
    weight = top.fill.unit_weight_kn_per_m3 if top.fill else FILL_KN_PER_M3
    return SettlementLoad(
        start_day=day, end_day=day, stress_kpa=-weight * height_m, shape=top.shape
    )
