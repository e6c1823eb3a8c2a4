"""A plate's readings forecast by every method, and the one forecast to act on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from softground.messages import Message, sentences
from softground.notes import Notes
from softground_consolidation.back_analysis import ground, review
from softground_consolidation.back_analysis.course import TITLES, Course
from softground_consolidation.back_analysis.model_forecast import model_course, solving
from softground_consolidation.back_analysis.observed_forecast import (
    asaoka_course,
    hyperbolic_course,
)
from softground_consolidation.back_analysis.outlook import BAND_DEVIATIONS
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.attempts import attempt
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.back_analysis import (
    BackAnalysisAnswer,
    BackAnalysisRequest,
    ChosenForecast,
    PlateReadings,
)
from softground_consolidation.settlement.model import SERVICE_LIFE_DAY

_LAST_DAY = 1e7
_FAILED_HINDCAST = 0.5
"""The model gives way only if its hindcasts missed by this share of what was to come,"""
_CLEARLY_BETTER = 3
"""and another method's missed by this many times less."""


@dataclass(frozen=True)
class Analysis:
    """One plate, by every method that applies."""

    plate: Plate
    constant_from_day: float
    courses: dict[str, Course]
    method_notes: dict[str, Notes]
    """What concerns one method only."""
    chosen: Course | None
    forecast: ChosenForecast | None


def answer_back_analysis(request: BackAnalysisRequest) -> BackAnalysisAnswer:
    """The three methods side by side, and the forecast to act on."""
    notes, days = Notes(), request.days()
    horizon = min(2 * days[-1] - days[0], _LAST_DAY)
    if request.ground:
        horizon = max(horizon, min(1.5 * max(ground.changes(request.ground)), _LAST_DAY))
    times = np.array(request.times_day or np.linspace(days[0], horizon, 121))
    end_day = max([days[-1], *(ground.changes(request.ground) if request.ground else ())])
    end_day += service_life(request.service_life_day, notes)
    found = analyse(request, days, times, end_day, notes)
    for own in found.method_notes.values():
        notes.merge(own)
    courses = list(found.courses.values())
    review.compare_methods(courses, found.plate, found.constant_from_day, notes)
    methods: dict[str, Any] = dict.fromkeys(TITLES) | {one.method: one.answer for one in courses}
    if request.ground is None and request.fill_height_m is None:
        # The load that the forecast assumed is too rough to be answered as a fit.
        methods["model_fit"] = None
        notes.warn(
            "model_fit_not_applicable",
            Message(
                "The model's own fit is not answered without ground or fill_height_m. The "
                "forecast assumes how the fill rose."
            ),
            severity="note",
        )
    return BackAnalysisAnswer(
        time_day=days,
        settlement_m=request.settlement_m,
        from_day=found.constant_from_day,
        forecast=found.forecast,
        hindcasts=[hindcast for course in courses for hindcast in course.hindcasts],
        **methods,
        **notes.fields(),
    )


def service_life(given_day: float | None, notes: Notes) -> float:
    """The caller's, or fifty years."""
    if given_day is None:
        notes.assume("/service_life_day", SERVICE_LIFE_DAY, Message("Fifty years of creep count."))
    return given_day or SERVICE_LIFE_DAY


def analyse(
    request: PlateReadings, days: list[float], times: Array, end_day: float, notes: Notes
) -> Analysis:
    """`times` are the days of the curves, and `end_day` that to which creep is counted."""
    plate = Plate.read(days, request.settlement_m, request.fill_height_m)
    review.refuse_levels(plate)
    start = review.constant_from(request, plate, notes)
    review.check_readings(days, plate, start, notes)
    own = {method: Notes() for method in TITLES}
    attempts = (
        attempt(
            own["asaoka"],
            "asaoka",
            Message("Asaoka's method"),
            lambda: asaoka_course(request, plate, start, times, own["asaoka"]),
            severity="caution",
        ),
        attempt(
            own["hyperbolic"],
            "hyperbolic",
            Message("The hyperbolic method"),
            lambda: hyperbolic_course(plate, start, times),
            severity="caution",
        ),
        attempt(
            own["model_fit"],
            "model_fit",
            Message("The model fit"),
            lambda: model_course(request.ground, plate, start, times, end_day, own["model_fit"]),
            severity="caution",
        ),
    )
    courses: dict[str, Course] = {course.method: course for course in attempts if course}
    load_changes = request.ground and max(ground.changes(request.ground)) > plate.day[-1]

    def act() -> tuple[Course, ChosenForecast]:
        course, reason = choose(courses, bool(load_changes))
        with solving():
            return course, _forecast(course, reason, times, end_day)

    acted = attempt(notes, "forecast", Message("The forecast"), act, severity="critical")
    chosen, forecast = acted or (None, None)
    if chosen:
        notes.use("back-analysis/forecast")
    for method, course in courses.items():
        review.review_method(course, course is chosen, own[method])
    return Analysis(plate, start, courses, own, chosen, forecast)


def choose(courses: dict[str, Course], load_changes: bool) -> tuple[Course, Message]:
    """The model, unless it cannot be fitted or another method did far better on this record.

    Only the model knows of creep and of loads to come. Without it, the method with the better
    hindcasts is taken; the hyperbola where there are none, as it errs on the safe side more often.
    """
    model = courses.get("model_fit")
    others = [courses[name] for name in ("hyperbolic", "asaoka") if name in courses]
    tested = [course for course in others if course.hindcasts]
    best = min(tested, key=lambda course: course.hindcast_error or 0, default=None)
    if model is None:
        if load_changes or not others:
            raise ConstructionError(Message("no method applies to these readings and loads"))
        best = best or others[0]
        reason = Message(
            "The model could not be fitted, so {title} is used.", title=TITLES[best.method]
        )
        return best, sentences(reason, _record(best))
    if load_changes:
        reason = Message(
            "The model fit is used, as only it allows for the changes of load to come."
        )
        return model, sentences(reason, _record(model))
    error = model.hindcast_error or 0
    if best and error > max(_FAILED_HINDCAST, _CLEARLY_BETTER * (best.hindcast_error or 0)):
        reason = Message(
            "The model fit missed this plate's later readings by {error:.0%}, so {title} is used.",
            error=error,
            title=TITLES[best.method],
        )
        return best, sentences(reason, _record(best))
    reason = Message(
        "The model fit is used: it follows the whole record, and no other method forecast this "
        "plate's later readings far better."
    )
    return model, sentences(reason, _record(model))


def _record(course: Course) -> Message:
    if course.hindcast_error is None:
        return Message("Too little has settled under constant load to test it on this record.")
    return Message(
        "From earlier readings, it forecast the last one to within {error:.0%} (RMS) of what was "
        "then to come.",
        error=course.hindcast_error,
    )


def _forecast(course: Course, reason: Message, times: Array, end_day: float) -> ChosenForecast:
    day, standing = course.part.day[-1], course.part.settlement_m[-1]
    curve = course.to_come(times).widened(2**0.5 * course.scatter_m)
    residual = course.to_end(end_day).widened(course.scatter_m)
    low, median, high = (residual.at(way * BAND_DEVIATIONS)[0] for way in (-1, 0, 1))
    return ChosenForecast(
        method=course.method,
        reason=reason,
        last_reading_day=day,
        last_reading_m=standing,
        end_day=end_day,
        final_settlement_m=standing + median,
        final_low_m=standing + low,
        final_high_m=standing + high,
        residual_settlement_m=median,
        residual_low_m=low,
        residual_high_m=high,
        degree_of_consolidation=standing / (standing + median) if standing + median > 0 else None,
        rms_error_m=course.answer.rms_error_m,
        time_day=times.tolist(),
        settlement_m=(standing + curve.median).tolist(),
        low_m=(standing + curve.at(-BAND_DEVIATIONS)).tolist(),
        high_m=(standing + curve.at(BAND_DEVIATIONS)).tolist(),
    )
