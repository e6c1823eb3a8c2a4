"""Monte Carlo over a pond's uncertain inputs, as percentiles and influences."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from softground.jobs.kinds import JobContext
from softground.notes import Notes
from softground_settling.phases import Array
from softground_settling.pond.finite_review import review_finite_strain
from softground_settling.pond.finite_strain import finite_strain_pond
from softground_settling.pond.handover import review_creep
from softground_settling.pond.member_solves import (
    CURVES,
    DEFAULT_TIMES,
    FINAL_HEIGHT,
    FINAL_LEVEL,
    OVERTOPS,
    PEAK,
    Members,
    sampler_of,
    solve_members,
)
from softground_settling.pond.track import chosen_times
from softground_settling.pond.yano_forecast import review_yano, yano_end_day
from softground_settling.pond.yano_model import yano_pond
from softground_settling.schemas.ensembles import (
    Ensemble,
    EnsembleRequest,
    EnsembleSpread,
    InputInfluence,
    PercentileBand,
    PercentileCurves,
)

_Z90 = 1.6449


def run_ensemble(request: EnsembleRequest, job: JobContext) -> Ensemble:
    """The request as it stands sets the days of the curves, and is reviewed."""
    notes, pond = Notes(), None
    if request.model == "yano-1985":
        by_yano = yano_pond(request, notes)
        review_yano(by_yano, notes)
        filling, events, end_day = by_yano.filling, [], yano_end_day(by_yano)
    else:
        pond = finite_strain_pond(request, request.drains, notes)
        solved = pond.solve(np.empty(0))
        review_finite_strain(pond, solved, notes)
        filling, events, end_day = pond.filling, pond.events, solved.end_day
    time = request.times_day or chosen_times(filling, events, end_day, DEFAULT_TIMES).tolist()
    if request.use:
        review_creep(request, request.use, notes)
    members = solve_members(request, time, pond or filling.area_m2, job, (0.0, 0.98))
    return Ensemble(**dict(ensemble_spread(members, notes)), **notes.fields())


def ensemble_spread(solved: Members, notes: Notes) -> EnsembleSpread:
    """Percentiles leave out the members that failed; the bounds on overtopping count them."""
    request, rows, time_day = solved.request, solved.rows, solved.item["time"]
    assert request.uncertainty
    solved.review(notes)
    members = request.uncertainty.members
    failed, width = members - len(rows), CURVES + 2 * len(time_day)
    floor = request.floor_m
    # Column by column, so that no second copy of all the members is made.
    bands = np.array([np.percentile(rows[:, i], [10, 50, 90]) for i in range(width)], dtype=float)

    def band(kind: Callable[..., Any], part: int | slice, datum: float = 0) -> Any:
        p10, p50, p90 = (bands[part].T + datum).round(7).tolist()
        return kind(p10=p10, p50=p50, p90=p90)

    crest = request.pond is not None and request.pond.crest_level_m is not None
    over = int(rows[:, OVERTOPS].sum(dtype=float))
    influences, strongest = _influences(sampler_of(request).pointers, rows, width, crest)
    return EnsembleSpread(
        members=members,
        failed_members=failed,
        failures=solved.failures,
        seed=request.uncertainty.seed,
        time_day=time_day,
        height_m=band(PercentileCurves, slice(CURVES, CURVES + len(time_day))),
        level_m=band(PercentileCurves, slice(CURVES + len(time_day), width), floor),
        peak_level_m=band(PercentileBand, PEAK, floor),
        final_height_m=band(PercentileBand, FINAL_HEIGHT),
        final_level_m=band(PercentileBand, FINAL_LEVEL, floor),
        overtopping_probability=over / len(rows) if crest else None,
        overtopping_probability_low=_wilson(over, members, -_Z90) if crest else None,
        overtopping_probability_high=_wilson(over + failed, members, _Z90) if crest else None,
        influences=influences,
        most_influential=strongest,
        at_handover=solved.at_handover(),
    )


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
            peak_level_correlation=_rank_correlation(rows[:, column], rows[:, PEAK]),
            final_level_correlation=_rank_correlation(rows[:, column], rows[:, FINAL_LEVEL]),
        )
        for column, pointer in enumerate(pointers, start=first)
    ]

    def strength(one: InputInfluence) -> float:
        peak, final = one.peak_level_correlation, one.final_level_correlation
        return abs((peak or final if crest else final or peak) or 0)

    influences.sort(key=strength, reverse=True)
    return influences, influences[0].pointer if strength(influences[0]) else None
