"""What the plan as a whole must warn of."""

from collections.abc import Sequence

from softground.messages import Message, sentences
from softground.notes import Notes
from softground_gateway.workflows.plan.schemas.answer import (
    NarrowingTest,
    PlanSettlement,
    PlanSummary,
)
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest

_NOTABLE_PROBABILITY = 0.1
_FAR_WATER_CONTENT = 1.5
_CREEP_INDEX = "secondary_compression_index"
_LIMIT = "/use/residual_settlement_limit_m"


def review(
    plan: ReclamationPlanRequest,
    summary: PlanSummary,
    settlement: PlanSettlement,
    tests: Sequence[NarrowingTest],
    notes: Notes,
) -> None:
    """Screening and a missed limit are critical. A failure in 10 % of members is a caution."""
    if summary.screening:
        message = Message(
            "A screening answer, not for design: the mud's laws come from index tests and general"
            " relations. The bands hold the scatter of those correlations and of the fall of cv"
            " at low stress, not the error of the laws' form."
        )
        advice = Message("Test first: {test}", test=tests[0].description) if tests else None
        notes.warn("screening", sentences(message, advice), "/mud", severity="critical")
    if summary.fits and (chance := summary.overtopping_probability or 0) >= _NOTABLE_PROBABILITY:
        message = Message(
            "The best estimate fits, but {share:.0f} % of the members overtop.", share=100 * chance
        )
        notes.warn("may_overtop", message, "/pond/crest_level_m")
    if not summary.meets_limit:
        message = _why_not(plan, summary, settlement)
        notes.warn("limit_not_met", message, _LIMIT, severity="critical")
    elif not plan.use.design_probability and (met := summary.probability_within_limit) is not None:
        _review_margin(met, notes)
    if settlement.creep_m:
        reason = Message(
            "Reached when primary consolidation ends; the cap does not allow for the"
            " {creep:.2f} m of creep.",
            creep=settlement.creep_m,
        )
        notes.assume("use.final_level_m", plan.use.final_level_m, reason)
    if settlement.creep_m is None:
        message = Message("Creep is left out of the residual settlement: no creep index is given.")
        notes.warn("primary_only", message, f"/mud/{_CREEP_INDEX}")
    elif not any(getattr(mud, _CREEP_INDEX, None) for mud in (plan.mud, plan.mud.material)):
        message = Message("Only the seabed's creep is counted: the fill has no creep index.")
        notes.warn("fill_creep_left_out", message, f"/mud/{_CREEP_INDEX}")
    _review_columns(plan, summary, notes)
    message = Message(
        "The bearing capacity of the mud under cap and surcharge, and the dikes, are unchecked."
    )
    notes.warn("stability_not_checked", message, "/cap")


def _review_margin(met: float, notes: Notes) -> None:
    if met < 1 - _NOTABLE_PROBABILITY:
        message = Message(
            "The best estimate meets the limit, but only {share:.0%} of the members do. Give"
            " use.design_probability to design with a margin.",
            share=met,
        )
        notes.warn("may_miss_limit", message, _LIMIT)


def _review_columns(plan: ReclamationPlanRequest, summary: PlanSummary, notes: Notes) -> None:
    """Yano (§4.3) runs columns at the project's water content, since settling depends on it.

    Each stage's fine fill needs a column within a factor of 1.5: about the step between his tests
    at 500, 700 and 1,000 %, which settled at different rates.
    """
    tested = [column.water_content_pct for column in plan.mud.columns or ()]
    for stage in plan.dredging if tested else ():
        fines = stage.slurry_water_content_pct / (1 - summary.sand_pct / 100)
        ratio, nearest = min((max(one / fines, fines / one), one) for one in tested)
        if ratio > _FAR_WATER_CONTENT:
            message = Message(
                "The fine fill is pumped at about {fines:.0f} % water content, but the nearest"
                " column was run at {tested:g} %. Settling depends on it (Yano §4.3): run columns"
                " at the project's water content.",
                fines=fines,
                tested=nearest,
            )
            notes.warn("columns_at_other_water_content", message, "/mud/columns")


def _why_not(
    plan: ReclamationPlanRequest, summary: PlanSummary, settlement: PlanSettlement
) -> Message:
    said = [
        Message(
            "No option meets the limit on day {day:g}; the closest leaves {residual:.3f} m.",
            day=plan.use.handover_day,
            residual=summary.residual_settlement_m,
        )
    ]
    if probability := plan.use.design_probability:
        said.append(
            Message(
                "It must be met with a probability of {asked:.0%}, and that option has {met:.0%}.",
                asked=probability,
                met=summary.probability_within_limit or 0,
            )
        )
    if settlement.creep_m:
        said.append(Message("Creep alone is {creep:.3f} m.", creep=settlement.creep_m))
    if untried := [name for name in ("drains", "surcharge") if not getattr(plan, name)]:
        said.append(Message("The request offers no {names: or }.", names=untried))
    return sentences(*said)
