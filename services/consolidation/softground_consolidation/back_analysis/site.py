"""A site's plates, each judged against the limit on residual settlement."""

import datetime
import time
from dataclasses import dataclass

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis import ground
from softground_consolidation.back_analysis.control import check_toe, control_limits
from softground_consolidation.back_analysis.course import Course
from softground_consolidation.back_analysis.forecast import analyse, service_life
from softground_consolidation.back_analysis.model_course import ModelCourse
from softground_consolidation.back_analysis.model_forecast import solving
from softground_consolidation.back_analysis.outlook import BAND_DEVIATIONS, Outlook
from softground_consolidation.back_analysis.surcharge import Surcharge, earliest_day, surcharge_of
from softground_consolidation.oedometer.attempts import adopt, attempt
from softground_consolidation.oedometer.lines import ConstructionError
from softground_consolidation.schemas.plates import (
    PlateHandover,
    PlateOutcome,
    PlatesAnswer,
    PlatesRequest,
    PlateVerdict,
    SitePlate,
    SurchargeRemoval,
)

_REQUIRED_PROBABILITY = 0.95
_MOST_CPU_SECONDS = 45.0
_CURVE_POINTS = 61


@dataclass(frozen=True)
class _Site:
    """The request, with its defaults filled in."""

    request: PlatesRequest
    day_zero: datetime.date | None
    handover_day: float
    life_day: float
    probability: float
    control_limits: dict[str, float]
    deadline: float

    def limit_m(self, plate: SitePlate) -> float:
        return plate.residual_limit_m or self.request.residual_limit_m

    def date(self, day: float | None) -> str | None:
        if day is None or self.day_zero is None:
            return None
        ordinal = min(self.day_zero.toordinal() + int(day), datetime.date.max.toordinal())
        return datetime.date.fromordinal(ordinal).isoformat()


def answer_plates(request: PlatesRequest) -> PlatesAnswer:
    """A plate that cannot be forecast is undetermined, and leaves the others standing."""
    notes = Notes()
    if request.required_probability is None:
        reason = Message("The top of the 90 % band must meet the limit.")
        notes.assume("/required_probability", _REQUIRED_PROBABILITY, reason)
    has_toes = any(plate.toe_movement_m for plate in request.plates)
    site = _Site(
        request=request,
        day_zero=request.day_zero(),
        handover_day=request.handover(),
        life_day=service_life(request.service_life_day, notes),
        probability=request.required_probability or _REQUIRED_PROBABILITY,
        control_limits=control_limits(request.control_limits, notes) if has_toes else {},
        deadline=time.thread_time() + _MOST_CPU_SECONDS,
    )
    outcomes, verdicts, removal_days = [], [], []
    for at, plate in enumerate(request.plates):
        own, name, days = Notes(), plate.name or str(at + 1), plate.days(site.day_zero)
        try:
            surcharge = surcharge_of(plate, days[-1], request.surcharge_height_m)
            outcomes.append(_outcome(plate, name, days, surcharge, site, own))
        except InputError as error:
            raise InputError(f"/plates/{at}{error.pointer}", error.detail) from None
        adopt(notes, own, Message("Plate {name}", name=name), f"/plates/{at}")
        verdicts.append(_verdict(outcomes[-1], site.limit_m(plate)))
        if surcharge:
            removal_days.append(verdicts[-1].earliest_removal_day)
            if surcharge.height_m and request.removal_day is None:
                reason = Message("The surcharge stays on until hand-over.")
                notes.assume("/removal_day", site.handover_day, reason)
    known = [day for day in removal_days if day is not None]
    return PlatesAnswer(
        start_date=site.date(0),
        handover_day=site.handover_day,
        required_probability=site.probability,
        meets_limit=all(row.verdict == "meets" for row in verdicts),
        earliest_removal_day=max(known, default=None) if known == removal_days else None,
        summary=verdicts,
        plates=outcomes,
        **notes.fields(),
    )


def _outcome(
    plate: SitePlate,
    name: str,
    days: list[float],
    surcharge: Surcharge | None,
    site: _Site,
    notes: Notes,
) -> PlateOutcome:
    control = forecast = judged = None
    if plate.toe_movement_m:
        toe = plate.toe_movement_m
        control = check_toe(days, plate.settlement_m, toe, site.control_limits, notes)
    if time.thread_time() > site.deadline:
        message = Message("The request ran out of time before this plate. Send it again.")
        notes.warn("batch_too_large", message, severity="critical")
    else:
        latest = max(site.handover_day, days[-1])
        changed = max([latest, *(ground.changes(plate.ground) if plate.ground else ())])
        times = np.linspace(days[-1], latest + (latest - days[0]) / 2 + 1, _CURVE_POINTS)
        found = analyse(plate, days, times, changed + site.life_day, notes)
        forecast, course = found.forecast, found.chosen
        if surcharge:
            # Only the model can take a load off.
            course = found.courses.get("model_fit", course)
        shown = {one.method for one in (course, found.chosen) if one} | {"model_fit"}
        for method in sorted(shown):
            notes.merge(found.method_notes[method])
        if basis := course:
            judged = attempt(
                notes,
                "handover",
                Message("The check at hand-over"),
                lambda: _judge(basis, surcharge, site.limit_m(plate), site, notes),
                severity="critical",
            )
    handover, removal = judged or (None, None)
    if handover and plate.ground is None:
        message = Message(
            "Without ground, a slow layer that the readings do not yet show may be missed, so the "
            "probability is optimistic. Give the ground before acting on a narrow margin."
        )
        notes.warn("residual_without_ground", message)
    return PlateOutcome(
        name=name,
        time_day=days,
        settlement_m=plate.settlement_m,
        forecast=forecast,
        handover=handover,
        surcharge=removal,
        control=control,
    )


def _judge(
    course: Course, surcharge: Surcharge | None, limit_m: float, site: _Site, notes: Notes
) -> tuple[PlateHandover, SurchargeRemoval | None]:
    notes.use("back-analysis/handover")
    handover, removal = site.handover_day, None
    with solving():
        if surcharge is None:
            residual = course.residual(handover, handover + site.life_day)
        elif isinstance(course, ModelCourse):
            planned = site.request.removal_day
            change = surcharge.planned(handover if planned is None else planned)
            residual = course.residual(handover, handover + site.life_day, change)
            removal = _removal(course, surcharge, limit_m, site, notes)
        else:
            raise ConstructionError(Message("only the model fit can take a surcharge off"))
    found = _handover(residual.widened(course.scatter_m), limit_m, site)
    if not found.meets_limit:
        message = Message(
            "The residual settlement is {residual:.3f} m, and up to {high:.3f} m. It meets the "
            "limit of {limit:g} m with a probability of {probability:.1%}, short of "
            "{required:.1%}.",
            residual=found.residual_settlement_m,
            high=found.residual_high_m,
            limit=limit_m,
            probability=found.probability,
            required=site.probability,
        )
        notes.warn("limit_not_met", message)
    return found, removal


def _handover(residual: Outlook, limit_m: float, site: _Site) -> PlateHandover:
    probability = float(residual.probability_within(limit_m)[0])
    return PlateHandover(
        residual_settlement_m=max(residual.median[0], 0),
        residual_low_m=max(residual.at(-BAND_DEVIATIONS)[0], 0),
        residual_high_m=max(residual.at(BAND_DEVIATIONS)[0], 0),
        residual_limit_m=limit_m,
        probability=probability,
        meets_limit=probability >= site.probability,
    )


def _removal(
    course: ModelCourse, surcharge: Surcharge, limit_m: float, site: _Site, notes: Notes
) -> SurchargeRemoval:
    def serves(day: float) -> bool:
        handover = max(site.handover_day, day)
        residual = course.residual(handover, handover + site.life_day, surcharge.off_on(day))
        return _handover(residual.widened(course.scatter_m), limit_m, site).meets_limit

    day = earliest_day(surcharge.first_day, site.handover_day, serves)
    if day is None:
        message = Message(
            "No day up to ten years after hand-over meets the limit with the required "
            "probability. More readings may narrow the band; otherwise the surcharge is too small."
        )
        notes.warn("no_removal_day", message)
    return SurchargeRemoval(
        earliest_day=day,
        earliest_date=site.date(day),
        delays_handover=day is None or day > site.handover_day,
    )


def _verdict(outcome: PlateOutcome, limit_m: float) -> PlateVerdict:
    found = outcome.handover
    return PlateVerdict(
        name=outcome.name,
        verdict="undetermined" if not found else "meets" if found.meets_limit else "does-not-meet",
        last_reading_day=outcome.time_day[-1],
        last_reading_m=outcome.settlement_m[-1],
        residual_settlement_m=found.residual_settlement_m if found else None,
        residual_high_m=found.residual_high_m if found else None,
        residual_limit_m=limit_m,
        probability=found.probability if found else None,
        earliest_removal_day=outcome.surcharge.earliest_day if outcome.surcharge else None,
        toe_status=outcome.control.status if outcome.control else None,
    )
