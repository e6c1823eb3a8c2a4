"""Monte Carlo over a pond's uncertain inputs, in chunks that any worker can take."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from softground.errors import InputError, NotConvergedError, invalid_input
from softground.jobs.kinds import ChunkContext, JobContext
from softground.messages import Message, sentences, with_templates
from softground.notes import Notes
from softground_settling.phases import Array
from softground_settling.pond.finite_review import review_finite_strain
from softground_settling.pond.finite_strain import finite_strain_pond
from softground_settling.pond.members import Sampler, pack, unpack
from softground_settling.pond.track import Track, chosen_times, filling_days
from softground_settling.pond.yano_forecast import review_yano, yano_end_day
from softground_settling.pond.yano_model import yano_pond
from softground_settling.schemas.capacity import CapacityRequest
from softground_settling.schemas.ensembles import (
    Ensemble,
    EnsembleRequest,
    EnsembleSpread,
    InputInfluence,
    MemberFailure,
    PercentileBand,
    PercentileCurves,
)
from softground_settling.schemas.predictions import PondCase

_MOST_VALUES = 5_000_000  # Members times days: what the parent holds to take percentiles of.
_DEFAULT_TIMES = 40
_LARGEST_CHUNK = 250
_Z90 = 1.6449
# A member's row: these, then its heights, then its levels. Levels are above the stated floor.
_PEAK, _FINAL_HEIGHT, _FINAL_LEVEL, _OVERTOPS, _CURVES = range(5)

_Request = EnsembleRequest | CapacityRequest


def sampler_of(request: _Request) -> Sampler:
    """Refuses pointers that name nothing, so it also serves as the check before queueing."""
    assert request.uncertainty
    members, days = request.uncertainty.members, len(request.times_day or [])
    if members * (days or _DEFAULT_TIMES + 3 * len(request.placements)) > _MOST_VALUES:
        raise InputError(
            "/uncertainty/members",
            Message(
                "Members times days may be at most {most:,}; give fewer members or times_day.",
                most=_MOST_VALUES,
            ),
        )
    body = request.model_dump(exclude_none=True, exclude={"uncertainty", "times_day"})
    return Sampler({"model": "finite-strain"} | body, request.uncertainty)


def run_ensemble(request: EnsembleRequest, job: JobContext) -> Ensemble:
    notes = Notes()
    if request.model == "yano-1985":
        by_yano = yano_pond(request, notes)
        review_yano(by_yano, notes)
        filling, events, end_day = by_yano.filling, [], yano_end_day(by_yano)
    else:
        pond = finite_strain_pond(request, request.drains, notes)
        solved = pond.solve(np.empty(0))
        review_finite_strain(pond, solved, notes)
        filling, events, end_day = pond.filling, pond.events, solved.end_day
    time = request.times_day or chosen_times(filling, events, end_day, _DEFAULT_TIMES).tolist()
    spread = ensemble_spread(request, time, filling.area_m2, job, (0.0, 0.98), notes)
    return Ensemble(**dict(spread), **notes.fields())


def ensemble_spread(
    request: _Request,
    time_day: list[float],
    area_m2: float,
    job: JobContext,
    progress: tuple[float, float],
    notes: Notes,
) -> EnsembleSpread:
    assert request.uncertainty
    notes.use("settling/ensemble")
    members, sampler = request.uncertainty.members, sampler_of(request)
    size = min(max(members // 8, 25), _LARGEST_CHUNK)
    items = (
        {"first": first, "count": min(size, members - first), "time": time_day, "area": area_m2}
        for first in range(0, members, size)
    )
    width, inputs = _CURVES + 2 * len(time_day), len(sampler.pointers)
    rows, failures = _gather(job.map(items, progress), members, width + inputs)
    if len(rows) < 5:
        raise NotConvergedError(
            sentences(
                Message(
                    "Only {count} of {members} members could be solved.",
                    count=len(rows),
                    members=members,
                ),
                failures[0].detail,
            )
        )
    failed = members - len(rows)
    if failed:
        notes.warn(
            "failed_members",
            Message(
                "{failed} of {members} members failed and are left out of the percentiles, which "
                "may bias them. The first: {detail}",
                failed=failed,
                members=members,
                detail=failures[0].detail,
            ),
            "/uncertainty",
        )
    if len(rows) < 100:
        notes.warn(
            "few_members", Message("P10 and P90 of under 100 members are rough."), "/uncertainty"
        )
    floor = request.pond.floor_m if request.pond else 0.0
    # Column by column, so that no second copy of all the members is made.
    bands = np.array([np.percentile(rows[:, i], [10, 50, 90]) for i in range(width)], dtype=float)

    def band(kind: Callable[..., Any], part: int | slice, datum: float = 0) -> Any:
        p10, p50, p90 = (bands[part].T + datum).round(7).tolist()
        return kind(p10=p10, p50=p50, p90=p90)

    crest = request.pond is not None and request.pond.crest_level_m is not None
    over = int(rows[:, _OVERTOPS].sum(dtype=float))
    influences, strongest = _influences(sampler.pointers, rows, width, crest)
    return EnsembleSpread(
        members=members,
        failed_members=failed,
        failures=failures,
        seed=request.uncertainty.seed,
        time_day=time_day,
        height_m=band(PercentileCurves, slice(_CURVES, _CURVES + len(time_day))),
        level_m=band(PercentileCurves, slice(_CURVES + len(time_day), width), floor),
        peak_level_m=band(PercentileBand, _PEAK, floor),
        final_height_m=band(PercentileBand, _FINAL_HEIGHT),
        final_level_m=band(PercentileBand, _FINAL_LEVEL, floor),
        overtopping_probability=over / len(rows) if crest else None,
        overtopping_probability_low=_wilson(over, members, -_Z90) if crest else None,
        overtopping_probability_high=_wilson(over + failed, members, _Z90) if crest else None,
        influences=influences,
        most_influential=strongest,
    )


def solve_chunk(request: _Request, item: dict[str, Any], job: ChunkContext) -> dict[str, Any]:
    sampler, time = sampler_of(request), np.array(item["time"])
    floor = request.pond.floor_m if request.pond else 0.0
    rows: list[Array] = []
    failures: dict[str, dict[str, Any]] = {}
    for done in range(item["count"]):
        job.progress(done / item["count"])
        member = item["first"] + done
        values = sampler.draw(member)
        body = sampler.body(values)
        try:
            case = PondCase.model_validate(body)
            rows.append(_row(case, _member_track(case, time, item["area"]), time, floor, values))
            continue
        except ValidationError as error:
            code, detail = "impossible_input", invalid_input(error.errors(), body).detail
        except InputError as error:
            code, detail = (
                "impossible_input",
                Message("{pointer}: {detail}", pointer=error.pointer, detail=error.detail),
            )
        except NotConvergedError as error:
            code, detail = "not_converged", error.detail
        first = {"code": code, "count": 0, "first_member": member, "detail": detail}
        failures.setdefault(code, first)["count"] += 1
    return {"rows": pack(np.array(rows)), "failures": with_templates(list(failures.values()))}


def _member_track(case: PondCase, time: Array, area_m2: float) -> Track:
    if case.model == "yano-1985":
        by_yano = yano_pond(case, Notes(), area_m2)
        return by_yano.track(np.concatenate([time, filling_days(by_yano.filling, 1)]))
    pond = finite_strain_pond(case, case.drains, Notes(), area_m2)
    # Half the work of a prediction, for an error far inside any band.
    pond = replace(pond, refinement=0.8, step_refinement=0.7)
    return pond.solve(np.concatenate([time, filling_days(pond.filling, 1)])).track


def _row(case: PondCase, track: Track, time: Array, floor: float, values: list[float]) -> Array:
    rows, level, peak = track.rows(time), track.level_m - floor, track.peak[1]
    allowed = case.pond.allowed_level_m if case.pond else None
    results = [peak - floor, track.height_m[-1], level[-1], allowed is not None and peak > allowed]
    return np.concatenate([results, track.height_m[rows], level[rows], values])


def _gather(
    chunks: Iterable[dict[str, Any]], members: int, width: int
) -> tuple[Any, list[MemberFailure]]:
    rows, count = np.empty((members, width), dtype=np.float32), 0
    failures: dict[str, MemberFailure] = {}
    for chunk in chunks:
        solved = unpack(chunk["rows"], width)
        rows[count : count + len(solved)] = solved
        count += len(solved)
        for failure in chunk["failures"]:
            first = MemberFailure(**failure | {"count": 0})
            failures.setdefault(first.code, first).count += failure["count"]
    return rows[:count], sorted(failures.values(), key=lambda failure: failure.first_member)


def _wilson(count: int, total: int, z: float) -> float:
    """One end of Wilson's score interval for a proportion."""
    half = z * math.sqrt(count * (total - count) / total + z**2 / 4)
    return min(max((count + z**2 / 2 + half) / (total + z**2), 0.0), 1.0)


def _ranks(values: Array) -> Array:
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[which]


def _rank_correlation(first: Array, second: Array) -> float | None:
    # A result that differs only by the solver's tolerance does not depend on anything.
    if np.ptp(first) == 0 or np.ptp(second) <= 1e-4 * np.abs(second).max():
        return None
    return float(np.corrcoef(_ranks(first), _ranks(second))[0, 1])


def _influences(
    pointers: list[str], rows: Any, first: int, crest: bool
) -> tuple[list[InputInfluence], str | None]:
    influences = [
        InputInfluence(
            pointer=pointer,
            peak_level_correlation=_rank_correlation(rows[:, column], rows[:, _PEAK]),
            final_level_correlation=_rank_correlation(rows[:, column], rows[:, _FINAL_LEVEL]),
        )
        for column, pointer in enumerate(pointers, start=first)
    ]

    def strength(one: InputInfluence) -> float:
        peak, final = one.peak_level_correlation, one.final_level_correlation
        return abs((peak or final if crest else final or peak) or 0)

    influences.sort(key=strength, reverse=True)
    return influences, influences[0].pointer if strength(influences[0]) else None
