"""The members of an ensemble, solved in chunks that any worker can take.

A member is solved more coarsely than a prediction, and corrected by the difference that this makes
to the request as it stands.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from pydantic import ValidationError

from softground.errors import InputError, NotConvergedError, invalid_input
from softground.jobs.kinds import ChunkContext, JobContext
from softground.messages import Message, sentences, with_templates
from softground.notes import Notes
from softground_settling.phases import Array
from softground_settling.pond import handover
from softground_settling.pond.finite_strain import ROUGH, FiniteStrainPond, finite_strain_pond
from softground_settling.pond.members import Sampler, pack, unpack
from softground_settling.pond.track import Track, filling_days
from softground_settling.pond.yano_model import yano_pond
from softground_settling.schemas.capacity import CapacityRequest
from softground_settling.schemas.ensembles import (
    DayBand,
    EnsembleRequest,
    HandoverSpread,
    MemberFailure,
    PercentileBand,
)
from softground_settling.schemas.improvements import ImprovementRequest
from softground_settling.schemas.predictions import PondCase
from softground_settling.schemas.works import PondHandover

DEFAULT_TIMES = 40
# A member's row: these, then its heights, its levels and its inputs. Levels are above the floor.
PEAK, FINAL_HEIGHT, FINAL_LEVEL, OVERTOPS, CURVES = range(5)
# Its row at hand-over: its number, residual, and the days that it lacks at its present rate.
_MEMBER, _RESIDUAL, _DELAY, _HANDOVER_WIDTH = range(4)
_MOST_VALUES = 5_000_000  # Members times days: what the parent holds to take percentiles of.
_LARGEST_CHUNK = 250
_FEWEST_SOLVED = 5
_HALF_THE_WORK = (0.8, 0.7)
_ROUGH_ENOUGH = 0.01
_RATE_SPAN = 0.05  # Of the wait before hand-over: the time over which its rate is taken.
_LEAST_RATE_M_PER_DAY = 1e-9

UncertainRequest = EnsembleRequest | CapacityRequest


def sampler_of(request: UncertainRequest) -> Sampler:
    """Refuses pointers that name nothing, so it also serves as the check before queueing."""
    assert request.uncertainty
    members, days = request.uncertainty.members, len(request.times_day or [])
    if members * (days or DEFAULT_TIMES + 3 * len(request.placements)) > _MOST_VALUES:
        raise InputError(
            "/uncertainty/members",
            Message(
                "Members times days may be at most {most:,}; give fewer members or times_day.",
                most=_MOST_VALUES,
            ),
        )
    body = request.model_dump(exclude_none=True, exclude={"uncertainty", "times_day", "use"})
    return Sampler({"model": "finite-strain"} | body, request.uncertainty)


@dataclass(frozen=True)
class Members:
    """Those that could be solved."""

    request: UncertainRequest
    item: dict[str, Any]
    """What every chunk was told."""
    rows: Any
    handovers: Array
    failures: list[MemberFailure]

    def residual_m(self, probability: float) -> float:
        """The least residual that this share of the members keep within."""
        return float(np.quantile(self.handovers[:, _RESIDUAL], probability, method="inverted_cdf"))

    def ready_day(self, probability: float) -> float | None:
        """The day by which this share of the members are ready.

        A search for every member's day would cost ten ensembles. So members are ranked by their
        excess over the limit, divided by their rate of settlement at hand-over, and the day is
        searched for the member of this rank.
        """
        terms, delays = _terms(self.request), self.handovers[:, _DELAY]
        assert terms
        delay = np.quantile(delays, probability, method="inverted_cdf")
        member = int(self.handovers[np.argmax(delays == delay), _MEMBER])
        sampler = sampler_of(self.request)
        case = PondCase.model_validate(sampler.body(sampler.draw(member)))
        pond = finite_strain_pond(case, case.drains, Notes(), self.item["area"])
        pond = pond.rough(self.item["refinements"])

        @cache
        def excess(day: int) -> float:
            moved = handover.handed_over_on(day, pond, terms)
            residual = handover.residual_after(day, moved, moved.solve(np.array([day])), terms)
            return handover.log_excess(residual.total_m + self.item["correction"][-1], terms)

        earliest = handover.earliest_day(pond, terms)
        day = handover.first_ready_day(excess, earliest, terms.handover_day)
        return min(day or np.inf, terms.handover_day) if delay <= 0 else day

    def at_handover(self) -> HandoverSpread | None:
        """The bands of residual and ready day, where the request has a hand-over."""
        if not (terms := _terms(self.request)):
            return None
        residuals = self.handovers[:, _RESIDUAL]
        p10, p50, p90 = np.percentile(residuals, [10, 50, 90]).round(7).tolist()
        days = sorted(map(self.ready_day, (0.1, 0.5, 0.9)), key=lambda day: day or np.inf)
        return HandoverSpread(
            residual_settlement_m=PercentileBand(p10=p10, p50=p50, p90=p90),
            ready_day=DayBand(p10=days[0], p50=days[1], p90=days[2]),
            probability_within_limit=float(np.mean(residuals <= terms.residual_settlement_limit_m)),
        )

    def review(self, notes: Notes) -> None:
        """Warn of members that failed, and of too few."""
        assert self.request.uncertainty
        members = self.request.uncertainty.members
        notes.use("settling/ensemble")
        if self.failures:
            message = Message(
                "{failed} of {members} members failed and are left out of the percentiles, which "
                "may bias them. The first: {detail}",
                failed=members - len(self.rows),
                members=members,
                detail=self.failures[0].detail,
            )
            notes.warn("failed_members", message, "/uncertainty")
        if len(self.rows) < 100:
            message = Message("P10 and P90 of under 100 members are rough.")
            notes.warn("few_members", message, "/uncertainty")


def solve_members(
    request: UncertainRequest,
    time_day: list[float],
    pond: FiniteStrainPond | float,
    job: JobContext,
    progress: tuple[float, float],
    own_request: bool = True,
) -> Members:
    """`pond` is the request's own or, for Yano's model, the area of its column.

    Without `own_request`, the job's request is another, and each chunk carries this one.
    """
    assert request.uncertainty
    item: dict[str, Any] = {"time": time_day, "area": pond}
    if isinstance(pond, FiniteStrainPond):
        item["area"] = pond.filling.area_m2
        item |= _coarsening(request, pond, np.array(time_day))
    if not own_request:
        item["request"] = request.model_dump(exclude_none=True)
    members = request.uncertainty.members
    size = min(max(members // 8, 25), _LARGEST_CHUNK)
    items = (
        item | {"first": first, "count": min(size, members - first)}
        for first in range(0, members, size)
    )
    width = CURVES + 2 * len(time_day) + len(sampler_of(request).pointers)
    rows, handovers, failures = _gather(job.map(items, progress), members, width)
    if len(rows) < _FEWEST_SOLVED:
        message = Message(
            "Only {count} of {members} members could be solved.", count=len(rows), members=members
        )
        raise NotConvergedError(sentences(message, failures[0].detail))
    return Members(request, item, rows, handovers, failures)


def solve_chunk(
    request: UncertainRequest | ImprovementRequest, item: dict[str, Any], job: ChunkContext
) -> dict[str, Any]:
    """The rows of some members, and why any others failed."""
    if isinstance(request, ImprovementRequest):
        request = EnsembleRequest.model_validate(item["request"])
    sampler, terms = sampler_of(request), _terms(request)
    rows: list[Array] = []
    handovers: list[list[float]] = []
    failures: dict[str, dict[str, Any]] = {}
    for done in range(item["count"]):
        job.progress(done / item["count"])
        member = item["first"] + done
        values = sampler.draw(member)
        body = sampler.body(values)
        try:
            case = PondCase.model_validate(body)
            results, rate = _member(request, case, item)
            allowed = case.pond.allowed_level_m if case.pond else None
            results[OVERTOPS] = allowed is not None and results[PEAK] + request.floor_m > allowed
            rows.append(np.concatenate([results[:-1], values]))
            if terms:
                delay = (results[-1] - terms.residual_settlement_limit_m) / rate
                handovers.append([member, results[-1], delay])
            continue
        except ValidationError as error:
            code, detail = "impossible_input", invalid_input(error.errors(), body).detail
        except InputError as error:
            code = "impossible_input"
            detail = Message("{pointer}: {detail}", pointer=error.pointer, detail=error.detail)
        except NotConvergedError as error:
            code, detail = "not_converged", error.detail
        first = {"code": code, "count": 0, "first_member": member, "detail": detail}
        failures.setdefault(code, first)["count"] += 1
    said = with_templates(list(failures.values()))
    return {"rows": pack(np.array(rows)), "handovers": handovers, "failures": said}


def _terms(request: UncertainRequest) -> PondHandover | None:
    return request.use if isinstance(request, EnsembleRequest) else None


def _coarsening(request: UncertainRequest, pond: FiniteStrainPond, time: Array) -> dict[str, Any]:
    """The members' refinements and correction.

    The correction is only exact for the request itself. So members are rough only where that moves
    its peak by under 1 % of the mud's depth, which rules out very dilute slurry.
    """
    full = _solved(request, pond, time)[0]
    member = finite_strain_pond(pond.history, pond.drains, Notes(), pond.filling.area_m2)
    for refinements in (ROUGH, _HALF_THE_WORK):
        correction = full - _solved(request, member.rough(refinements), time)[0]
        if abs(correction[PEAK]) < _ROUGH_ENOUGH * full[PEAK]:
            break
    return {"refinements": refinements, "correction": correction.tolist()}


def _member(request: UncertainRequest, case: PondCase, item: dict[str, Any]) -> tuple[Array, float]:
    time = np.array(item["time"])
    if case.model == "yano-1985":
        by_yano = yano_pond(case, Notes(), item["area"])
        track = by_yano.track(np.concatenate([time, filling_days(by_yano.filling, 1)]))
        return _results(request, track, time, 0), 0
    pond = finite_strain_pond(case, case.drains, Notes(), item["area"])
    # A chunk that 1.0.0 queued has neither.
    results, rate = _solved(request, pond.rough(item.get("refinements", _HALF_THE_WORK)), time)
    results += item.get("correction", 0)
    results[-1] = max(results[-1], 0)
    return results, rate


def _solved(request: UncertainRequest, pond: FiniteStrainPond, time: Array) -> tuple[Array, float]:
    """The results, and the rate of settlement just before hand-over."""
    days = np.concatenate([time, filling_days(pond.filling, 1)])
    if not (terms := _terms(request)):
        return _results(request, pond.solve(days).track, time, 0), 0
    day = terms.handover_day
    span = _RATE_SPAN * max(day - handover.earliest_day(pond, terms), 1)
    last = np.array([day - span, day])
    solved = pond.solve(np.concatenate([days, last]))
    earlier, now = (handover.residual_after(one, pond, solved, terms) for one in last)
    rate = max((earlier.total_m - now.total_m) / span, _LEAST_RATE_M_PER_DAY)
    return _results(request, solved.track, time, now.total_m), rate


def _results(request: UncertainRequest, track: Track, time: Array, residual_m: float) -> Array:
    """A member's row, with its residual in place of its inputs."""
    floor = request.floor_m
    rows, level = track.rows(time), track.level_m - floor
    first = [track.peak[1] - floor, track.height_m[-1], level[-1], 0]
    return np.concatenate([first, track.height_m[rows], level[rows], [residual_m]])


def _gather(
    chunks: Iterable[dict[str, Any]], members: int, width: int
) -> tuple[Any, Array, list[MemberFailure]]:
    rows, count = np.empty((members, width), dtype=np.float32), 0
    handovers: list[list[float]] = []
    failures: dict[str, MemberFailure] = {}
    for chunk in chunks:
        solved = unpack(chunk["rows"], width)
        rows[count : count + len(solved)] = solved
        count += len(solved)
        handovers += chunk.get("handovers", [])
        for failure in chunk["failures"]:
            first = MemberFailure(**failure | {"count": 0})
            failures.setdefault(first.code, first).count += failure["count"]
    in_order = sorted(failures.values(), key=lambda failure: failure.first_member)
    return rows[:count], np.reshape(handovers, (-1, _HANDOVER_WIDTH)), in_order
