"""Days in the middle of a steady placement.

The solver's mesh is fine at each placement's final surface. Before the mud gets there its dilute
top lies in one coarse cell, and stands centimetres too high. So such a day is solved as the
end of a history that stops then.
"""

from dataclasses import replace

import numpy as np

from softground_settling.phases import Array
from softground_settling.pond.filling import Lift
from softground_settling.pond.finite_strain import FiniteStrainPond
from softground_settling.pond.track import Track

_MOST_SOLVES = 7  # For one placement.
_LEAST_SHARE = 1e-4
_RESOLUTION = 1e-8  # Of the day: a shorter placement would be lost in rounding.
# The cells of a placement that adds less than this share of the solids so far are small enough.
_LEAST_ADDITION = 0.24


def _coarse_lifts(pond: FiniteStrainPond) -> list[Lift]:
    lifts = pond.filling.lifts
    so_far = np.cumsum([lift.solids_m3 for lift in lifts])
    return [
        x for x, all_m3 in zip(lifts, so_far, strict=True) if x.solids_m3 > _LEAST_ADDITION * all_m3
    ]


def _within(lift: Lift, time_day: Array) -> Array:
    share = lift.share(time_day)
    apart = time_day - lift.start_day > _RESOLUTION * time_day
    return time_day[(share > _LEAST_SHARE) & (share < 1) & apart]


def needs_stopping(pond: FiniteStrainPond, day: float) -> bool:
    return any(len(_within(lift, np.array([day]))) for lift in _coarse_lifts(pond))


def stopped(pond: FiniteStrainPond, day: float) -> FiniteStrainPond:
    """The pond if pumping stopped for good on `day`."""
    *earlier, last = (lift for lift in pond.filling.lifts if lift.start_day < day)
    cut = replace(last.scaled(float(last.share(np.array(day)))), end_day=day)
    return replace(pond.self_weight_only(), filling=replace(pond.filling, lifts=(*earlier, cut)))


def resolved(
    pond: FiniteStrainPond, track: Track, time_day: Array, known_m: dict[float, float] | None = None
) -> Track:
    """`track`, corrected on those of its days. Of many, some are solved and the rest splined.

    `known_m` keeps the heights by day, for ponds that differ only in what follows the filling.
    """
    solved_m = {} if known_m is None else known_m

    def heights_m(days: Array) -> Array:
        for day in set(days.tolist()) - solved_m.keys():
            solved_m[day] = stopped(pond, day).solve(np.empty(0), to_end=False).track.end_height_m
        return np.array([solved_m[day] for day in days.tolist()])

    height = track.height_m.copy()
    for lift in _coarse_lifts(pond):
        days = _within(lift, time_day)
        if len(days) <= _MOST_SOLVES:
            height[track.rows(days)] = heights_m(days)
            continue
        from scipy.interpolate import CubicSpline

        log_elapsed = np.log(days - lift.start_day)
        knots = np.linspace(log_elapsed[0], log_elapsed[-1], _MOST_SOLVES)
        known = heights_m(np.minimum(lift.start_day + np.exp(knots), days[-1]))
        height[track.rows(days)] = np.exp(CubicSpline(knots, np.log(known))(log_elapsed))
    return replace(track, height_m=height)
