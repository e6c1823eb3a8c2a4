"""Checks of a plate's readings, and of how each method follows them."""

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis import filling, ground
from softground_consolidation.back_analysis.course import TITLES, Course
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.schemas.back_analysis import PlateReadings

_LEAST_RISE_M = 0.005
_SETBACK_SHARE = 0.02
_SETBACK_M = 0.02
_EARLY_DEGREE = 0.6
_DISAGREEMENT = 1.15
_POOR_FIT = 0.03
"""Of the settlement."""
_POOR_TREND = 0.35
"""Of what the plate settled over its latest readings."""
_LATEST_SHARE = 0.2
_LATEST_LEAST = 3
_BEYOND_SCATTER = 4
"""Standard deviations of one reading, within which a miss means nothing."""


def refuse_levels(plate: Plate) -> None:
    """Refuse readings that fall, as levels do."""
    moved = plate.settlement_m - plate.settlement_m[0]
    if -moved[-1] > max(2 * moved.max(), _LEAST_RISE_M):
        detail = Message(
            "The readings fall, but settlement is positive downwards. Are these levels?"
        )
        raise InputError("/settlement_m", detail)


def constant_from(request: PlateReadings, plate: Plate, notes: Notes) -> float:
    """The day from which the load is constant."""
    changes = ground.changes(request.ground) if request.ground else []
    if max(changes, default=0) > plate.day[-1]:
        message = Message(
            "Loading goes on after the last reading. Only the model fit allows for that."
        )
        notes.warn("loading_continues", message, "/ground/loads")
    ended, reason = None, Message("The last change of load.")
    if plate.fill_m is not None:
        ended = float(plate.day[filling.end_of_filling(plate.fill_m)])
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


def check_readings(days: list[float], plate: Plate, start: float, notes: Notes) -> None:
    """Warn of readings that are probably not what they are sent as."""
    if plate.fill_m is not None and filling.sinks_with_plate(plate.fill_m, plate.settlement_m):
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
        sent = np.searchsorted(days, plate.day[index])
        notes.warn("plate_rises", message, f"/settlement_m/{sent}")


def review_method(course: Course, is_chosen: bool, notes: Notes) -> None:
    """Warn of a method whose forecast is early or open, or whose curve leaves the readings."""
    found, title = course.answer, TITLES[course.method]
    notes.use(f"back-analysis/{course.method.replace('_', '-')}")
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
    _review_fit(course, is_chosen, notes)


def _review_fit(course: Course, is_chosen: bool, notes: Notes) -> None:
    """A forecast carries on from the latest readings, so the curve must have their slope."""
    part, title = course.part, TITLES[course.method]
    for count in (max(int(_LATEST_SHARE * len(part.day)), _LATEST_LEAST), _LATEST_LEAST):
        read, fitted = part.settlement_m[-count - 1 :], course.fitted_m[-count - 1 :]
        gain, fitted_gain = read[-1] - read[0], fitted[-1] - fitted[0]
        scatter = _BEYOND_SCATTER * part.scatter_m
        if abs(gain - fitted_gain) > max(_POOR_TREND * abs(gain), 2**0.5 * scatter):
            message = Message(
                "Since day {day:g} the plate has settled {gain:.3f} m, but {fitted:.3f} m by "
                "{title}. Check for a wrong reading, a load that is not recorded, or ground that "
                "is yielding.",
                day=part.day[-count - 1],
                gain=gain,
                fitted=fitted_gain,
                title=title,
            )
            outruns = is_chosen and gain > fitted_gain
            notes.warn("poor_fit", message, severity="critical" if outruns else "caution")
            if outruns or not is_chosen:
                break
    latest = np.sqrt(np.mean((part.settlement_m - course.fitted_m)[-_LATEST_LEAST:] ** 2))
    missed = max(latest, course.answer.rms_error_m)
    if missed > _POOR_FIT * np.abs(part.settlement_m).max():
        message = Message(
            "By {title}, the readings are missed by {rms_error_m:.3g} m RMS, and the latest by "
            "{latest:.3g} m.",
            title=title,
            rms_error_m=course.answer.rms_error_m,
            latest=latest,
        )
        notes.warn("poor_fit", message)


def compare_methods(courses: list[Course], plate: Plate, start: float, notes: Notes) -> None:
    """Warn where the methods disagree, or two of them have too little to go on."""
    held, filled = plate.day[-1] - start, start - plate.day[0]
    if held < filled and any(course.method != "model_fit" for course in courses):
        message = Message(
            "Only {held:g} days of constant load follow {filled:g} of filling. From so short a "
            "record Asaoka's and the hyperbolic forecast can miss their bands.",
            held=held,
            filled=filled,
        )
        notes.warn("short_record", message)
    finals = [final for course in courses if (final := course.answer.final_settlement_m)]
    if finals and max(finals) > _DISAGREEMENT * min(finals):
        message = Message(
            "Final settlements run from {least:.3g} to {most:.3g} m by method.",
            least=min(finals),
            most=max(finals),
        )
        notes.warn("forecasts_disagree", message)
