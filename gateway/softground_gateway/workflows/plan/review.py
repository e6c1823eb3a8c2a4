"""What the plan as a whole must warn of."""

from collections.abc import Sequence

from softground_gateway.workflows.plan.schemas.answer import (
    NarrowingTest,
    PlanSettlement,
    PlanSummary,
)
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.steps import Steps

_NOTABLE_PROBABILITY = 0.1
_LIMIT = "/use/residual_settlement_limit_m"


def review(
    plan: ReclamationPlanRequest,
    summary: PlanSummary,
    settlement: PlanSettlement,
    tests: Sequence[NarrowingTest],
    steps: Steps,
) -> None:
    if summary.screening:
        message = (
            "A screening answer, not for design: the mud's laws come from index tests and general"
            " relations. The bands hold the scatter of those correlations, not the error of the"
            " laws' form, which tends to understate the peak level."
        )
        advice = f" Test first: {tests[0].description}" if tests else ""
        steps.warn("screening", message + advice, "/mud")
    if summary.fits and (chance := summary.overtopping_probability or 0) >= _NOTABLE_PROBABILITY:
        message = f"The best estimate fits, but {100 * chance:.0f} % of the members overtop."
        steps.warn("may_overtop", message, "/pond/crest_level_m")
    if not summary.meets_limit:
        steps.warn("limit_not_met", _why_not(plan, summary, settlement), _LIMIT)
    if settlement.creep_m:
        reason = (
            "Reached when primary consolidation ends; the cap does not allow for the"
            f" {settlement.creep_m:.2f} m of creep."
        )
        steps.assume("use.final_level_m", plan.use.final_level_m, reason)
    if settlement.creep_m is None:
        message = "Creep is left out of the residual settlement: no creep index is given."
        steps.warn("primary_only", message, "/mud/secondary_compression_index")
    elif not plan.mud.secondary_compression_index:
        message = "Only the seabed's creep is counted: the fill has no creep index."
        steps.warn("fill_creep_left_out", message, "/mud/secondary_compression_index")
    message = (
        "The bearing capacity of the mud under cap and surcharge, and the dikes, are unchecked."
    )
    steps.warn("stability_not_checked", message, "/cap")


def _why_not(plan: ReclamationPlanRequest, summary: PlanSummary, settlement: PlanSettlement) -> str:
    message = (
        f"No option meets the limit on day {plan.use.handover_day:g}; the closest leaves"
        f" {summary.residual_settlement_m:.3f} m."
    )
    if settlement.creep_m:
        message += f" Creep alone is {settlement.creep_m:.3f} m."
    untried = [name for name in ("drains", "surcharge") if not getattr(plan, name)]
    return message + (f" The request offers no {' or '.join(untried)}." if untried else "")
