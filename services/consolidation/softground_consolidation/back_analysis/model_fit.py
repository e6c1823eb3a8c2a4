"""One account of the ground, fitted to a plate.

The factors are the most probable ones, given their priors, the readings, and a misfit whose size
is estimated with them. A factor that the record cannot fix stays near 1 and keeps its spread.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from softground import solver
from softground.errors import ProblemError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis.ground import Ground, changes
from softground_consolidation.back_analysis.misfit import (
    Clock,
    Posterior,
    Sizes,
    likeliest_sizes,
    misfit_shapes,
)
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.column import pose, with_isotaches
from softground_consolidation.settlement.model import Model

_STEP = 0.04
"""In the logarithms; far above the noise of the solver's adaptive steps."""
_COARSE = 0.5
"""Of the case's refinement. What that costs in accuracy is far below a plate's misfit."""
_MOST_ROUNDS = 12
_LONGEST_STRIDE = 1.2
_SETTLED_COST = 0.1
"""A round that gains less than this, in χ², is the last."""
_FIRST_RATES = (0.0, -1.5, 1.5)
_WIDEST_FACTOR = 100.0
_GRID_RATIO = 1.15
_UNSOLVABLE = (ProblemError, ConstructionError)

Change = Callable[[SettlementCase], SettlementCase]


def as_planned(case: SettlementCase) -> SettlementCase:
    """The change that changes nothing."""
    return case


@dataclass(frozen=True)
class Record:
    """The readings that are fitted, and how they count."""

    plate: Plate
    constant_from_day: float
    zero_day: float | None
    """Settlement counts from this day, or else from before any load."""
    deadline: float
    """By `time.thread_time`; a solve that would start after it raises `TimeoutError`."""

    def check_time(self) -> None:
        if time.thread_time() > self.deadline:
            raise TimeoutError

    def curve(self, case: SettlementCase, days: Array) -> Array:
        """The case's settlement on these rising days, which include the plate's."""
        self.check_time()
        finer = _COARSE * case.refinement
        if case.creep == "after-primary":
            coarse = case.model_copy(update={"refinement": finer})
            compression = Model(coarse, Notes(), days).total(days)[0]
        else:
            column = pose(case, Notes())
            column = with_isotaches(case, column) if case.creep == "isotache" else column
            try:
                solution = solver.solve(column, days, to_end=False, refinement=finer)
            except solver.WeightlessError:
                raise ConstructionError(
                    Message("it leads to ground that cannot be solved")
                ) from None
            compression = solution.compression_m
        curve = compression.sum(axis=1)
        return np.asarray(
            curve - (0 if self.zero_day is None else np.interp(self.zero_day, days, curve))
        )

    def clock(self, case: SettlementCase) -> Clock:
        first = min(load.start_day for load in case.loads)
        settled = float(np.abs(self.plate.settlement_m).max())
        return Clock(first, self.constant_from_day, float(self.plate.day[-1]), max(settled, 1e-3))


@dataclass(frozen=True)
class Projection:
    """A fit carried over a grid of days."""

    day: Array
    model_m: Array
    """The fitted model alone."""
    posterior: Posterior

    def index(self, day: float) -> int:
        """Of the first day of the grid that is not before this one."""
        return min(int(np.searchsorted(self.day, day)), len(self.day) - 1)

    def to_come(self, days: Array) -> tuple[Array, Array]:
        """The mean and deviation of the settlement from the last reading to each day."""
        mean, deviation = self.posterior.change(int(self.posterior.read[-1]), slice(None))
        return np.interp(days, self.day, mean), np.interp(days, self.day, deviation)

    def known_to(self, count: int) -> Posterior:
        """As it would be with only the first readings."""
        whole = self.posterior
        return replace(whole, read=whole.read[:count], readings_m=whole.readings_m[:count])


@dataclass(frozen=True)
class Fit:
    ground: Ground
    record: Record
    logs: Array
    """Of the factors."""
    fitted_m: Array
    information: Array
    """What the readings alone say of the logarithms: the inverse of a covariance."""
    sizes: Sizes

    @cached_property
    def case(self) -> SettlementCase:
        return self.ground.adjusted(self.logs)

    @cached_property
    def covariance(self) -> Array:
        """Of the logarithms."""
        return _inverse(self.information + np.diag(_spreads(self.ground) ** -2.0))

    @cached_property
    def covariance_by_readings(self) -> Array:
        """Likewise, had next to nothing been expected of compressibility and rate."""
        spreads = _spreads(self.ground)
        spreads[:2] = np.log(_WIDEST_FACTOR)
        return _inverse(self.information + np.diag(spreads**-2.0))

    def project(self, marked_days: list[float], change: Change = as_planned) -> Projection:
        """To the last of the marked days, each of which is on the grid; under changed loads."""
        plate, case = self.record.plate, change(self.case)
        day = _grid(plate.day, case, marked_days)

        def curve(logs: Array) -> Array:
            return self.record.curve(change(self.ground.adjusted(logs)), day)

        model = curve(self.logs)
        slopes = jacobian(curve, self.logs, model)
        spread = slopes * _spreads(self.ground)
        misfit = self.sizes.misfit(misfit_shapes(day, model, self.record.clock(case)))
        posterior = Posterior(
            prior_m=model - slopes @ self.logs,
            prior_covariance=spread @ spread.T + misfit,
            read=np.searchsorted(day, plate.day),
            readings_m=plate.settlement_m,
            scatter_m=self.sizes.scatter_m,
        )
        return Projection(day, model, posterior)

    def residual(self, handover_day: float, end_day: float, change: Change) -> tuple[Array, Array]:
        """Its mean and deviation: creep up to `end_day`, and all the primary settlement left.

        It counts from the surface's highest level after hand-over, so rebound hides none of it.
        """
        projection = self.project([handover_day, end_day], change)
        first, last = projection.index(handover_day), projection.index(end_day)
        highest = first + int(np.argmin(projection.model_m[first : last + 1]))
        mean, deviation = projection.posterior.change(highest, np.array([last]))
        return with_primary_left((np.maximum(mean, 0), deviation), change(self.case), end_day)


def primary_left(case: SettlementCase, day: float) -> float:
    """The primary settlement that is still to come on a day."""
    coarse = case.model_copy(update={"refinement": _COARSE * case.refinement})
    model = Model(coarse, Notes(), np.array([day]))
    return model.final_m - float(model.primary_m(np.array([day])).sum())


def with_primary_left(
    found: tuple[Array, Array], case: SettlementCase, end_day: float
) -> tuple[Array, Array]:
    """A mean and deviation, with what very slow ground leaves until after the service life."""
    beyond = max(primary_left(case, end_day), 0)
    return found[0] + beyond, found[1] + beyond


def fit_ground(ground: Ground, record: Record) -> Fit:
    """Gauss-Newton with priors. Each round sizes the misfit, and weighs the readings by it."""
    day, readings = record.plate.day, record.plate.settlement_m
    spreads, clock = _spreads(ground), record.clock(ground.case)

    def curve(logs: Array) -> Array:
        return record.curve(ground.adjusted(logs), day)

    logs, fitted = _first_guess(curve, readings, len(spreads))
    for _ in range(_MOST_ROUNDS):
        slopes, shapes = jacobian(curve, logs, fitted), misfit_shapes(day, fitted, clock)
        from_prior, spread = readings - fitted + slopes @ logs, slopes * spreads
        sizes = likeliest_sizes(shapes, spread @ spread.T, from_prior, clock.settled_m)
        weight = _inverse(sizes.misfit(shapes) + sizes.scatter_m**2 * np.eye(len(day)))
        information = slopes.T @ weight @ slopes
        best = _inverse(information + np.diag(spreads**-2.0)) @ slopes.T @ weight @ from_prior

        def cost(logs: Array, fitted: Array, weight: Array = weight) -> float:
            missed = readings - fitted
            return float(missed @ weight @ missed + np.sum((logs / spreads) ** 2))

        before = cost(logs, fitted)
        hoped = cost(best, fitted + slopes @ (best - logs))
        logs, fitted = _descend(curve, cost, logs, fitted, best - logs)
        if before - cost(logs, fitted) < _SETTLED_COST:
            break
    if abs(logs[0]) > np.log(_WIDEST_FACTOR) or not slopes[:, 0].any():
        raise ConstructionError(
            Message(
                "compressibility would change over {widest_factor:g} times",
                widest_factor=_WIDEST_FACTOR,
            )
        )
    # The evidence was that of the linearised model's best, which the real one may not reach.
    shortfall = max(cost(logs, fitted) - hoped, 0) / 2
    sizes = replace(sizes, log_evidence=sizes.log_evidence - shortfall)
    return Fit(ground, record, logs, fitted, information, sizes)


def jacobian(outputs: Callable[[Array], Array], logs: Array, here: Array) -> Array:
    """[output, factor], by forward differences; by backward ones at the edge of the solvable."""
    columns = []
    for step in _STEP * np.eye(len(logs)):
        try:
            columns.append(outputs(logs + step) - here)
        except _UNSOLVABLE:
            columns.append(here - outputs(logs - step))
    return np.column_stack(columns) / _STEP


def _inverse(matrix: Array) -> Array:
    return np.asarray(np.linalg.inv(matrix), dtype=float)


def _spreads(ground: Ground) -> Array:
    return np.array(list(ground.spreads.values()))


def _first_guess(
    curve: Callable[[Array], Array], readings: Array, count: int
) -> tuple[Array, Array]:
    """The best of a few rates, each with the compressibility that suits it."""
    trials = []
    for rate in _FIRST_RATES:
        logs = np.zeros(count)
        logs[1] = rate
        found = curve(logs)
        scale = np.clip(found @ readings / max(float(found @ found), 1e-30), 1e-3, 1e3)
        logs[0] = np.log(scale)
        trials.append((float(np.sum((scale * found - readings) ** 2)), logs))
    logs = min(trials, key=lambda trial: trial[0])[1]
    try:
        return logs, curve(logs)
    except _UNSOLVABLE:
        return np.zeros(count), curve(np.zeros(count))


def _descend(
    curve: Callable[[Array], Array],
    cost: Callable[[Array, Array], float],
    logs: Array,
    fitted: Array,
    stride: Array,
) -> tuple[Array, Array]:
    """The stride, halved until it lowers the cost; or no move."""
    stride = stride * min(1, _LONGEST_STRIDE / max(np.abs(stride).max(), 1e-12))
    for share in (1, 1 / 2, 1 / 4, 1 / 10):
        trial = logs + share * stride
        try:
            found = curve(trial)
        except _UNSOLVABLE:
            continue
        if cost(trial, found) < cost(logs, fitted):
            return trial, found
    return logs, fitted


def _grid(read: Array, case: SettlementCase, marked: list[float]) -> Array:
    """The readings' days, and days that open out from the last one and from each later change."""
    last, end, first_step = read[-1], max(marked), max(np.ptp(read) / 100, 1e-3)
    count = np.log(max(end - last, first_step) / first_step) / np.log(_GRID_RATIO)
    after = first_step * _GRID_RATIO ** np.arange(count)
    events = np.unique([*changes(case), *(load.start_day for load in case.loads)])
    later = events[events >= last]
    following = (later[:, None] + after[::3][: 200 // max(len(later), 1)]).ravel()
    day = np.concatenate([[0], read, marked, events, last + after, following])
    return np.unique(day[day <= max(end, last)])
