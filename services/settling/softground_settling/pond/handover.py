"""What is still to settle at hand-over, and the first day on which that is little enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground.units import DAYS_PER_YEAR
from softground_settling.pond.creep import creep_m
from softground_settling.pond.finite_strain import FiniteStrainPond, SolvedPond
from softground_settling.pond.search import last_not_above
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.quantities import LAST_DAY
from softground_settling.schemas.works import PondHandover, PondLoad

SERVICE_LIFE_DAY = 50 * DAYS_PER_YEAR
_LEAST_SHARE_OF_LIMIT = 0.01


@dataclass(frozen=True)
class Residual:
    primary_m: float
    creep_m: float | None

    @property
    def total_m(self) -> float:
        return self.primary_m + (self.creep_m or 0)


def residual_after(
    day: float, pond: FiniteStrainPond, solved: SolvedPond, terms: PondHandover
) -> Residual:
    """All the primary settlement after `day`, and the creep of the service life that follows."""
    life = terms.service_life_day or SERVICE_LIFE_DAY
    creep = creep_m(pond, solved, np.array([day, day + life]))
    return Residual(
        solved.greatest_settlement_after(day), None if creep is None else creep[1] - creep[0]
    )


def log_excess(residual_m: float, terms: PondHandover) -> float:
    """Of a residual over its limit; in logarithms, as it decays about exponentially."""
    return math.log(max(residual_m / terms.residual_settlement_limit_m, _LEAST_SHARE_OF_LIMIT))


def handed_over_on(day: float, pond: FiniteStrainPond, terms: PondHandover) -> FiniteStrainPond:
    """The pond with the loads that go on or come off at hand-over moved to `day`."""

    def moved(load: PondLoad) -> PondLoad:
        days = load.model_dump(include={"start_day", "end_day", "removal_day"})
        return load.model_copy(update={k: day for k, v in days.items() if v == terms.handover_day})

    loads = [moved(load) for load in pond.history.loads]
    return replace(pond, history=pond.history.model_copy(update={"loads": loads}))


def earliest_day(pond: FiniteStrainPond, terms: PondHandover) -> int:
    """The first whole day after the last work that is no part of the hand-over."""
    works = [day for day in pond.events if day != terms.handover_day]
    return math.floor(max([pond.filling.end_day, *works])) + 1


def first_ready_day(excess: Callable[[int], float], earliest: int, planned: float) -> int | None:
    """The first whole day whose `excess` is at most 0; None if waiting never brings one."""
    early, late = earliest, math.ceil(planned)
    while excess(late) > 0:
        if late >= LAST_DAY:
            return None
        early, late = late, min(4 * late, int(LAST_DAY))
    return last_not_above(excess, late, early)


def review_creep(history: PondHistory, terms: PondHandover, notes: Notes) -> None:
    """Say what creep the residual holds."""
    muds = [mud.secondary_compression_index for mud in history.materials().values()]
    if not any(muds) and not any(layer.secondary_compression_index for layer in history.seabed):
        message = Message(
            "Residual settlement is primary consolidation alone. Creep and the bearing capacity "
            "of the mud under cap and surcharge need their own checks."
        )
        notes.warn("primary_only", message)
        return
    notes.use("settling/creep")
    if not any(muds):
        message = Message("Only the seabed's creep is counted: the fill has no creep index.")
        notes.warn("fill_creep_left_out", message, "/material/secondary_compression_index")
    if terms.service_life_day is None:
        reason = Message("Creep is counted for 50 years.")
        notes.assume("use.service_life_day", SERVICE_LIFE_DAY, reason)
