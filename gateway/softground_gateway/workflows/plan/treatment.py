"""The drains and surcharge that meet the limit, with creep set aside, and the day they do."""

from typing import Any

from softground.messages import Message
from softground_gateway.workflows.plan.ground import creep_after, creep_case
from softground_gateway.workflows.plan.history import DEFAULT_STRENGTH, History
from softground_gateway.workflows.plan.schemas.answer import PlanSettlement
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.improvements import Improvement, ImprovementOption

_PATH = "/v1/settling/improvements"
_LEAST_LIMIT_M = 1e-3
_PASSES = ("", "-2", "-3", "-4")
_SAID_BY_THE_PLAN = {"screening", "primary_only", "limit_not_met", "overtopping"}


def design_treatment(history: History, steps: Steps) -> tuple[PlanSettlement, float | None]:
    """The options, and the day on which the chosen one is ready."""
    plan, case = history.plan, creep_case(history, steps)
    creep_m = creep_after(plan.use.handover_day, case, "creep", steps) if case else None
    left_m = plan.use.residual_settlement_limit_m - (creep_m or 0)
    limit_m = max(left_m, _LEAST_LIMIT_M)
    answer = steps.run_job(
        "improvement", _PATH, history.improvement(limit_m), Improvement, history.origins
    )
    steps.adopt(answer.warnings, answer.assumptions, but=_SAID_BY_THE_PLAN)
    if not plan.mud.strength:
        reason = Message("The low end of the 0.2 to 0.4 that Yano quotes as usual for clay.")
        steps.notes.assume("mud.strength", DEFAULT_STRENGTH, reason)
    found = PlanSettlement.model_validate(
        dict(answer) | {"creep_m": creep_m, "primary_limit_m": limit_m}
    )
    if left_m < limit_m:
        # Creep has used up the limit; the options were only held to the least that can be asked.
        found.recommended = None
        for option in (found.untreated, *found.options):
            option.meets_limit, option.ready_day = False, None
    if case and found.recommended:
        return found, _ready_with_creep(history, found, case, steps)
    return found, chosen_design(found).ready_day


def chosen_design(found: PlanSettlement) -> ImprovementOption:
    """The one that the treated forecast is of."""
    within = (one for one in found.options if one.residual_settlement_m <= found.primary_limit_m)
    return next(within, None) or min(found.options, key=lambda one: one.residual_settlement_m)


def _ready_with_creep(
    history: History, found: PlanSettlement, case: dict[str, Any], steps: Steps
) -> float:
    """Another hand-over day has another creep, so ask again with that much set aside.

    Creep after hand-over grows with the day until primary consolidation ends, and then falls. So
    each new day is checked against its own, to a millimetre.
    """
    use, design = history.plan.use, chosen_design(found)
    day, held_to_m = design.ready_day or use.handover_day, found.primary_limit_m
    for suffix in _PASSES:
        if day >= use.handover_day:
            break
        creep_m = creep_after(day, case, f"creep-when-ready{suffix}", steps)
        left_m = use.residual_settlement_limit_m - creep_m
        if left_m < _LEAST_LIMIT_M:
            break
        if held_to_m - left_m < _LEAST_LIMIT_M:
            return day
        body, held_to_m = _only(design, history.improvement(left_m)), left_m
        again = steps.run_job(f"ready-day{suffix}", _PATH, body, Improvement, history.origins)
        day = again.options[-1].ready_day or use.handover_day
    return use.handover_day


def _only(design: ImprovementOption, body: dict[str, Any]) -> dict[str, Any]:
    """The request with no drains or surcharge to choose from but those of `design`."""
    drains, surcharge = body.pop("drains", None), body.pop("surcharge", None)
    if spacing_m := design.drain_spacing_m:
        body["drains"] = drains | {"closest_spacing_m": spacing_m, "widest_spacing_m": spacing_m}
    if design.surcharge_kpa:
        body["surcharge"] = surcharge | {"stress_kpa": [design.surcharge_kpa]}
    return body
