"""Whether a dredging schedule fits a pond, and how much would."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from softground.errors import ProblemError
from softground.jobs.kinds import JobContext
from softground.messages import Message
from softground.notes import Notes
from softground_settling.pond.ensemble import ensemble_spread
from softground_settling.pond.finite_forecast import finite_strain_forecast
from softground_settling.pond.finite_strain import FiniteStrainPond, finite_strain_pond
from softground_settling.pond.member_solves import DEFAULT_TIMES, solve_members
from softground_settling.pond.pumping import resolved
from softground_settling.pond.search import rising_root
from softground_settling.pond.track import chosen_times, filling_days
from softground_settling.schemas.capacity import CapacityRequest, PondCapacity


def run_capacity(request: CapacityRequest, job: JobContext) -> PondCapacity:
    notes = Notes("settling/capacity")
    allowed = request.pond.allowed_level_m
    assert allowed is not None
    if request.pond.freeboard_m is None:
        notes.assume(
            "pond.freeboard_m", 0.0, Message("The mud may reach the crest, with no water on it.")
        )
    pond = finite_strain_pond(request, None, notes)
    filling, share = pond.filling, 0.2 if request.uncertainty else 1.0
    forecast = finite_strain_forecast(pond, request.times_day, None, None, notes)
    job.progress(0.3 * share)
    in_situ = sum(lift.in_situ_m3 for lift in filling.lifts)
    scale = _largest_scale(pond, forecast.peak_level_m, allowed, lambda: job.progress(0.6 * share))
    if scale is None:
        notes.warn("no_largest_volume", Message("The volume that just fits could not be found."))
    fits = forecast.peak_level_m <= allowed

    def bulking(height_m: float) -> float:
        return (height_m * filling.area_m2 + filling.sand_m3) / in_situ

    ensemble = None
    if request.uncertainty:
        chosen = chosen_times(
            filling, pond.events, forecast.end_of_consolidation_day, DEFAULT_TIMES
        )
        time = request.times_day or chosen.tolist()
        ensemble = ensemble_spread(solve_members(request, time, pond, job, (share, 0.98)), notes)
    return PondCapacity(
        fits=fits,
        allowed_level_m=allowed,
        peak_level_m=forecast.peak_level_m,
        peak_day=forecast.peak_day,
        overflow_day=None if fits else _overflow_day(pond, allowed, forecast.peak_day),
        in_situ_volume_m3=in_situ,
        bulking_factor=bulking(forecast.final_height_m + forecast.final_fill_settlement_m),
        final_bulking_factor=bulking(forecast.final_height_m),
        largest_in_situ_volume_m3=scale and scale * in_situ,
        lowest_crest_level_m=forecast.peak_level_m + (request.pond.freeboard_m or 0),
        forecast=forecast,
        ensemble=ensemble,
        **notes.fields(),
    )


def _overflow_day(pond: FiniteStrainPond, allowed_m: float, peak_day: float) -> float:
    """The level is taken as straight between some 2,000 days of pumping."""
    lifts = pond.filling.lifts
    days = np.union1d(
        filling_days(pond.filling, max(2000 // len(lifts), 20)), [x.start_day for x in lifts]
    )
    track = resolved(pond, pond.solve(days, to_end=False).track, days)
    level = track.level_m[:-1]
    over = int(np.argmax(level > allowed_m))
    if level[over] <= allowed_m:
        return peak_day
    day = float(track.time_day[over])
    if over == 0 or any(x.start_day == x.end_day == day for x in lifts):
        return day
    return float(np.interp(allowed_m, level[over - 1 : over + 1], days[over - 1 : over + 1]))


def _largest_scale(
    pond: FiniteStrainPond, peak_m: float, allowed_m: float, progress: Callable[[], None]
) -> float | None:
    """The factor on every placement at which the peak just reaches the allowed level."""
    depth = allowed_m - pond.filling.floor_m
    latest = pond.filling

    def excess(log_scale: float, roughly: bool = False) -> float:
        nonlocal latest
        progress()
        filling = replace(pond.filling.scaled(math.exp(log_scale)), area_m2=latest.area_m2)
        scaled = replace(pond.rough() if roughly else pond, filling=filling).fitted()
        latest = scaled.filling
        track = scaled.solve(filling_days(latest, 8), to_end=False).track
        return math.asinh((track.peak[1] - allowed_m) / depth)

    try:
        # Rough solves, moved onto the known peak, come close enough to leave few full ones.
        offset = math.asinh((peak_m - allowed_m) / depth) - excess(0, True)
        start = rising_root(lambda log_scale: excess(log_scale, True) + offset, 1e-3, 12) or 0
        rest = rising_root(lambda more: excess(start + more), 1e-4, 12)
    except ProblemError:
        # So much soil is beyond what its laws or the solver can take.
        return None
    return None if rest is None else math.exp(start + rest)
