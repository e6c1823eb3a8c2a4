"""Asaoka's and the hyperbolic method, as the answer gives them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis import observational
from softground_consolidation.back_analysis.course import Course, hindcast, hindcast_counts
from softground_consolidation.back_analysis.outlook import BAND_DEVIATIONS, Outlook
from softground_consolidation.back_analysis.plate import LEVELLING_M, Plate
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.back_analysis import (
    AsaokaForecast,
    Hindcast,
    HyperbolicForecast,
    PlateMethod,
    PlateReadings,
)

_Curve = TypeVar("_Curve", observational.Asaoka, observational.Hyperbola)
_LATE_DEGREE = 0.95
_LEAST_METHOD_ERROR = 0.4
"""Of what is to come. Neither curve is the true shape of layered ground."""
_CREEP_PER_CYCLE = 0.04
"""Of the settlement, per tenfold time: the error of leaving creep out."""


@dataclass(frozen=True)
class ObservedCourse(Course):
    best: observational.Asaoka | observational.Hyperbola
    others: observational.Asaoka | observational.Hyperbola
    """Fitted to resampled readings."""

    @property
    def fitted_m(self) -> Array:
        return np.asarray(self.best.at(self.part.day - self.part.day[0])[0])

    def to_come(self, days: Array) -> Outlook:
        return self._between(self.part.day[-1], np.maximum(days, self.part.day[0]))

    def residual(self, handover_day: float, end_day: float) -> Outlook:
        return self._between(max(handover_day, self.part.day[0]), np.array([end_day]))

    def _between(self, first: float, days: Array) -> Outlook:
        elapsed = np.append(first, days) - self.part.day[0]
        best, others = (
            (at := curve.at(elapsed))[:, 1:] - at[:, :1] for curve in (self.best, self.others)
        )
        low, high = np.quantile(others, [0.05, 0.95], axis=0)
        own = np.hypot(_LEAST_METHOD_ERROR, self.hindcast_error or 0) * best[0]
        cycles = np.log10(np.maximum(days / max(first, 1), 1))
        creep = _CREEP_PER_CYCLE * self.part.settlement_m[-1] * cycles
        return Outlook(best[0], (high - low) / (2 * BAND_DEVIATIONS)).widened(np.hypot(own, creep))


def asaoka_course(
    request: PlateReadings, plate: Plate, start: float, times: Array, notes: Notes
) -> Course:
    """Asaoka's method, on the readings under constant load."""
    # Asaoka's line is that of the slowest mode of drainage, so the faster ones are left to die.
    later = start + (plate.day[-1] - start) / 4
    if request.from_day is None and np.sum(plate.day >= later) >= 5:
        start = later
    part = plate.since(start)
    elapsed = part.day - part.day[0]

    def fit(time: Array, records: Array) -> observational.Asaoka:
        # Scatter biases a short interval towards too small a forecast.
        usual = float(min(time[-1] / 3, time[-1] - time[2]))
        return observational.asaoka(time, records, request.asaoka_interval_day or usual)

    best, others, fields = _observe(fit, part, times)
    interval = best.interval
    if request.asaoka_interval_day is None:
        notes.assume(
            "asaoka_interval_day", interval, Message("Up to a third of the period fitted.")
        )
    # Asaoka's line closes on a limit even on a parabola, and then reports 70 % or more as done.
    squares = len(elapsed) * fields["rms_error_m"] ** 2
    as_good = squares + 4 * max(squares / (len(elapsed) - 3), LEVELLING_M**2)
    parabolic = observational.parabola_misfit(elapsed, part.settlement_m, part.day[0]) <= as_good
    if parabolic and fields["degree_of_consolidation"] < _LATE_DEGREE:
        message = Message(
            "The readings follow √t as well as they follow Asaoka's curve, so they show no limit "
            "yet. Every final settlement and its band may be far too low."
        )
        notes.warn("still_parabolic", message, severity="critical")
    answer = AsaokaForecast(
        **fields,
        from_day=part.day[0],
        interval_day=interval,
        beta0_m=best.beta0[0],
        beta1=best.beta1[0],
        rate_per_day=-np.log(best.beta1[0]) / interval,
        previous_settlement_m=best.previous[0].tolist(),
        next_settlement_m=best.following[0].tolist(),
    )
    return ObservedCourse("asaoka", answer, part, _hindcasts("asaoka", fit, part), best, others)


def hyperbolic_course(plate: Plate, start: float, times: Array) -> Course:
    """The hyperbolic method, on the readings under constant load."""
    part = plate.since(start)
    best, others, fields = _observe(observational.hyperbola, part, times)
    elapsed, gain = part.day - part.day[0], part.settlement_m - part.settlement_m[0]
    settled = gain > 1e-9
    answer = HyperbolicForecast(
        **fields,
        origin_day=part.day[0],
        origin_settlement_m=part.settlement_m[0],
        alpha_day_per_m=best.alpha[0],
        beta_per_m=best.beta[0],
        elapsed_day=elapsed[settled].tolist(),
        elapsed_over_settlement_day_per_m=(elapsed[settled] / gain[settled]).tolist(),
    )
    hindcasts = _hindcasts("hyperbolic", observational.hyperbola, part)
    return ObservedCourse("hyperbolic", answer, part, hindcasts, best, others)


def _observe(
    fit: Callable[[Array, Array], _Curve], part: Plate, times: Array
) -> tuple[_Curve, _Curve, dict[str, Any]]:
    """Fit the readings, and resampled ones for the band. Each goes on from its last reading."""
    elapsed, standing = part.day - part.day[0], float(part.settlement_m[-1])
    best = fit(elapsed, part.settlement_m[None])
    if not best.bounded[0] or min(best.final[0], standing) <= max(part.settlement_m[0], 0):
        raise ConstructionError(observational.NOT_SLOWING)
    fitted = best.at(elapsed)[0]
    resampled = observational.resample(fitted, part.settlement_m)
    others = fit(elapsed, resampled)
    shift = standing - fitted[-1]
    shifts = shift + resampled[:, -1] - others.at(elapsed[-1:])[:, 0]
    times = times[times >= part.day[0]]
    ahead = times >= part.day[-1]
    curve = best.at(times - part.day[0])[0] + shift * ahead
    curves = others.at(times - part.day[0]) + shifts[:, None] * ahead
    low, high = np.quantile(curves, [0.05, 0.95], axis=0)
    final = max(float(best.final[0] + shift), standing)
    final_low, final_high = np.quantile(others.final + shifts, [0.05, 0.95]).tolist()
    fields = {
        "final_settlement_m": final,
        "final_low_m": min(final_low, final),
        "final_high_m": max(final_high, final) if others.bounded.mean() > 0.951 else None,
        "residual_settlement_m": final - standing,
        "degree_of_consolidation": standing / final,
        "rms_error_m": np.sqrt(np.mean((fitted - part.settlement_m) ** 2)),
        "time_day": times.tolist(),
        "settlement_m": curve.tolist(),
        "low_m": np.minimum(low, curve).tolist(),
        "high_m": np.maximum(high, curve).tolist(),
    }
    return best, others, fields


def _hindcasts(
    method: PlateMethod, fit: Callable[[Array, Array], _Curve], part: Plate
) -> list[Hindcast]:
    elapsed, found = part.day - part.day[0], []
    for count in hindcast_counts(part, part.day[0]):
        try:
            curve = fit(elapsed[:count], part.settlement_m[None, :count])
        except ConstructionError:
            continue
        gain = np.diff(curve.at(elapsed[[count - 1, -1]])[0])[0]
        found.append(hindcast(method, part, count, gain))
    return found
