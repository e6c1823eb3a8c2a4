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
_LIMIT = "/use/residual_settlement_limit_m"


def review(
    plan: ReclamationPlanRequest,
    summary: PlanSummary,
    settlement: PlanSettlement,
    tests: Sequence[NarrowingTest],
    notes: Notes,
) -> None:
    """Screening and a missed limit are critical. Overtopping in 10 % of members is a caution."""
    if summary.screening:
        message = Message(
            "A screening answer, not for design: the mud's laws come from index tests and general"
            " relations. The bands hold the scatter of those correlations, not the error of the"
            " laws' form, which tends to understate the peak level."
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
    if settlement.creep_m:
        reason = Message(
            "Reached when primary consolidation ends; the cap does not allow for the"
            " {creep:.2f} m of creep.",
            creep=settlement.creep_m,
        )
        notes.assume("use.final_level_m", plan.use.final_level_m, reason)
    if settlement.creep_m is None:
        message = Message("Creep is left out of the residual settlement: no creep index is given.")
        notes.warn("primary_only", message, "/mud/secondary_compression_index")
    elif not plan.mud.secondary_compression_index:
        message = Message("Only the seabed's creep is counted: the fill has no creep index.")
        notes.warn("fill_creep_left_out", message, "/mud/secondary_compression_index")
    message = Message(
        "The bearing capacity of the mud under cap and surcharge, and the dikes, are unchecked."
    )
    notes.warn("stability_not_checked", message, "/cap")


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
    if settlement.creep_m:
        said.append(Message("Creep alone is {creep:.3f} m.", creep=settlement.creep_m))
    if untried := [name for name in ("drains", "surcharge") if not getattr(plan, name)]:
        said.append(Message("The request offers no {names: or }.", names=untried))
    return sentences(*said)
