"""A plate's readings forecast by every method, as the answer gives it."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis import filling, ground, observational
from softground_consolidation.back_analysis.model_forecast import model_forecast
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.attempts import attempt
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.back_analysis import (
    AsaokaForecast,
    BackAnalysisAnswer,
    BackAnalysisRequest,
    HyperbolicForecast,
    PlateForecast,
)

_Curve = TypeVar("_Curve", observational.Asaoka, observational.Hyperbola)
_LEAST_RISE_M = 0.005
_EARLY_DEGREE = 0.6
_POOR_FIT = 0.03
_DISAGREEMENT = 1.15
_LATE_DEGREE = 0.95
_LEVELLING_M = 0.001
"""No plate is read more closely."""
_SETBACK_SHARE = 0.02
_SETBACK_M = 0.02
_LAST_DAY = 1e7
_TITLES = {
    "asaoka": Message("Asaoka's method"),
    "hyperbolic": Message("the hyperbola"),
    "model_fit": Message("the model fit"),
}


def answer_back_analysis(request: BackAnalysisRequest) -> BackAnalysisAnswer:
    notes = Notes()
    plate = Plate(np.array(request.days()), np.array(request.settlement_m))
    moved = plate.settlement_m - plate.settlement_m[0]
    if -moved[-1] > max(2 * moved.max(), _LEAST_RISE_M):
        detail = Message(
            "The readings fall, but settlement is positive downwards. Are these levels?"
        )
        raise InputError("/settlement_m", detail)
    start = _start(request, plate, notes)
    _check_readings(request, plate, start, notes)
    horizon = min(2 * plate.day[-1] - plate.day[0], _LAST_DAY)
    if request.ground:
        horizon = max(horizon, min(1.5 * max(ground.changes(request.ground)), _LAST_DAY))
    times = np.array(request.times_day or np.linspace(plate.day[0], horizon, 121))
    forecasts: dict[str, Any] = {
        "asaoka": attempt(
            notes,
            "asaoka",
            Message("Asaoka's method"),
            lambda: _asaoka(request, plate, start, times, notes),
            severity="caution",
        ),
        "hyperbolic": attempt(
            notes,
            "hyperbolic",
            Message("The hyperbolic method"),
            lambda: _hyperbolic(plate, start, times),
            severity="caution",
        ),
        "model_fit": attempt(
            notes,
            "model_fit",
            Message("The model fit"),
            lambda: model_forecast(request, plate, times, notes),
        ),
    }
    held, filled = plate.day[-1] - start, start - plate.day[0]
    if held < filled and (forecasts["asaoka"] or forecasts["hyperbolic"]):
        message = Message(
            "Only {held:g} days of constant load follow {filled:g} of filling. From so short a "
            "record Asaoka's and the hyperbolic forecast can miss their bands.",
            held=held,
            filled=filled,
        )
        notes.warn("short_record", message)
    _remark({name: found for name, found in forecasts.items() if found}, plate, notes)
    return BackAnalysisAnswer(
        time_day=plate.day.tolist(),
        settlement_m=request.settlement_m,
        from_day=start,
        **forecasts,
        **notes.fields(),
    )


def _start(request: BackAnalysisRequest, plate: Plate, notes: Notes) -> float:
    """The day from which the load is constant."""
    changes = ground.changes(request.ground) if request.ground else []
    if max(changes, default=0) > plate.day[-1]:
        message = Message(
            "Loading goes on after the last reading. Only the model fit allows for that."
        )
        notes.warn("loading_continues", message, "/ground/loads")
    ended, reason = None, Message("The last change of load.")
    if request.fill_height_m is not None:
        ended = float(plate.day[filling.end_of_filling(np.array(request.fill_height_m))])
    elif request.ground:
        last = float(plate.day[-1])
        rising = any(load.start_day < last < load.end_day for load in request.ground.loads)
        ended = last if rising else max((day for day in changes if day <= last), default=0.0)
    if request.from_day is not None:
        if request.from_day > plate.day[-1]:
            detail = Message(
                "{from_day:g} is after the last reading, day {day:g}.",
                from_day=request.from_day,
                day=plate.day[-1],
            )
            raise InputError("/from_day", detail)
        if ended is not None and request.from_day < ended:
            message = Message(
                "The load changes until day {ended:g}, but two methods need it constant.",
                ended=ended,
            )
            notes.warn("load_not_constant", message, "/from_day", severity="critical")
        return request.from_day
    if ended is None:
        ended = float(plate.day[filling.last_slowing(plate.day, plate.settlement_m)])
        reason = Message("From here the settlement only slows.")
        message = Message(
            "The load is taken as constant from day {ended:g}, judged by the curve alone.",
            ended=ended,
        )
        notes.warn("end_of_filling_inferred", message, "/from_day")
    notes.assume("from_day", ended, reason)
    return ended


def _check_readings(request: BackAnalysisRequest, plate: Plate, start: float, notes: Notes) -> None:
    fill = request.fill_height_m
    if fill is not None and filling.sinks_with_plate(np.array(fill), plate.settlement_m):
        message = Message(
            "The fill falls as the plate settles, so it may be the level of its top, and is read "
            "as unloading. Send its thickness: that level plus the settlement."
        )
        notes.warn("fill_sinks", message, "/fill_height_m")
    first = int(np.searchsorted(plate.day, start))
    held = plate.settlement_m[first:]
    setback = -np.diff(held)
    if setback.max(initial=0) > max(_SETBACK_SHARE * np.ptp(plate.settlement_m), _SETBACK_M):
        index = first + int(np.argmax(setback)) + 1
        message = Message(
            "The plate rises by {rise:.3g} m on day {day:g}, under a constant load. A wrong "
            "reading or a rod's extension there moves every forecast.",
            rise=setback.max(),
            day=plate.day[index],
        )
        notes.warn("plate_rises", message, f"/settlement_m/{index}")


def _observe(
    fit: Callable[[Array, Array], _Curve], part: Plate, times: Array
) -> tuple[_Curve, dict[str, Any]]:
    """Fit the readings, and resampled ones for the band."""
    elapsed = part.day - part.day[0]
    best = fit(elapsed, part.settlement_m[None])
    if not best.bounded[0] or best.final[0] <= max(part.settlement_m[0], 0):
        raise ConstructionError(observational.NOT_SLOWING)
    fitted, final = best.at(elapsed)[0], float(best.final[0])
    others = fit(elapsed, observational.resample(fitted, part.settlement_m))
    times = times[times >= part.day[0]]
    curve = best.at(times - part.day[0])[0]
    low, high = np.quantile(others.at(times - part.day[0]), [0.05, 0.95], axis=0)
    final_low, final_high = np.quantile(others.final, [0.05, 0.95]).tolist()
    return best, {
        "final_settlement_m": final,
        "final_low_m": min(final_low, final),
        "final_high_m": max(final_high, final) if others.bounded.mean() > 0.951 else None,
        "residual_settlement_m": final - fitted[-1],
        "degree_of_consolidation": fitted[-1] / final,
        "rms_error_m": np.sqrt(np.mean((fitted - part.settlement_m) ** 2)),
        "time_day": times.tolist(),
        "settlement_m": curve.tolist(),
        "low_m": np.minimum(low, curve).tolist(),
        "high_m": np.maximum(high, curve).tolist(),
    }


def _asaoka(
    request: BackAnalysisRequest, plate: Plate, start: float, times: Array, notes: Notes
) -> AsaokaForecast:
    # Asaoka's line is that of the slowest mode of drainage, so the faster ones are left to die.
    later = start + (plate.day[-1] - start) / 4
    if request.from_day is None and np.sum(plate.day >= later) >= 5:
        start = later
    part = plate.since(start)
    elapsed = part.day - part.day[0]
    # Scatter biases a short interval towards too small a forecast.
    interval = request.asaoka_interval_day or float(min(elapsed[-1] / 3, elapsed[-1] - elapsed[2]))
    best, fields = _observe(lambda t, s: observational.asaoka(t, s, interval), part, times)
    if request.asaoka_interval_day is None:
        notes.assume(
            "asaoka_interval_day", interval, Message("Up to a third of the period fitted.")
        )
    # Asaoka's line closes on a limit even on a parabola, and then reports 70 % or more as done.
    squares = len(elapsed) * fields["rms_error_m"] ** 2
    as_good = squares + 4 * max(squares / (len(elapsed) - 3), _LEVELLING_M**2)
    parabolic = observational.parabola_misfit(elapsed, part.settlement_m, part.day[0]) <= as_good
    if parabolic and fields["degree_of_consolidation"] < _LATE_DEGREE:
        message = Message(
            "The readings follow √t as well as they follow Asaoka's curve, so they show no limit "
            "yet. Every final settlement and its band may be far too low."
        )
        notes.warn("still_parabolic", message, severity="critical")
    return AsaokaForecast(
        **fields,
        from_day=part.day[0],
        interval_day=interval,
        beta0_m=best.beta0[0],
        beta1=best.beta1[0],
        rate_per_day=-np.log(best.beta1[0]) / interval,
        previous_settlement_m=best.previous[0].tolist(),
        next_settlement_m=best.following[0].tolist(),
    )


def _hyperbolic(plate: Plate, start: float, times: Array) -> HyperbolicForecast:
    part = plate.since(start)
    best, fields = _observe(observational.hyperbola, part, times)
    elapsed, gain = part.day - part.day[0], part.settlement_m - part.settlement_m[0]
    settled = gain > 1e-9
    return HyperbolicForecast(
        **fields,
        origin_day=part.day[0],
        origin_settlement_m=part.settlement_m[0],
        alpha_day_per_m=best.alpha[0],
        beta_per_m=best.beta[0],
        elapsed_day=elapsed[settled].tolist(),
        elapsed_over_settlement_day_per_m=(elapsed[settled] / gain[settled]).tolist(),
    )


def _remark(forecasts: dict[str, PlateForecast], plate: Plate, notes: Notes) -> None:
    for name, found in forecasts.items():
        notes.use(f"back-analysis/{name.replace('_', '-')}")
        title = _TITLES[name]
        if found.degree_of_consolidation and found.degree_of_consolidation < _EARLY_DEGREE:
            message = Message(
                "By {title}, only {degree_of_consolidation:.0%} has settled so far. So early a "
                "forecast is unreliable.",
                title=title,
                degree_of_consolidation=found.degree_of_consolidation,
            )
            notes.warn("early_forecast", message, severity="critical")
        if found.final_high_m is None:
            notes.warn(
                "no_upper_bound",
                Message(
                    "By {title}, the readings set no upper bound on the final settlement.",
                    title=title,
                ),
            )
        if found.rms_error_m > _POOR_FIT * np.ptp(plate.settlement_m):
            message = Message(
                "By {title}, the readings are missed by {rms_error_m:.3g} m RMS.",
                title=title,
                rms_error_m=found.rms_error_m,
            )
            notes.warn("poor_fit", message)
    finals = [found.final_settlement_m for found in forecasts.values() if found.final_settlement_m]
    if finals and max(finals) > _DISAGREEMENT * min(finals):
        message = Message(
            "Final settlements run from {least:.3g} to {most:.3g} m by method.",
            least=min(finals),
            most=max(finals),
        )
        notes.warn("forecasts_disagree", message)
