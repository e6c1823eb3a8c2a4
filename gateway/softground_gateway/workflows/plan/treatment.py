"""The drains and surcharge that meet the limit, and the day on which they do."""

from typing import Any

from softground.messages import Message
from softground_gateway.workflows.plan.history import DEFAULT_STRENGTH, History
from softground_gateway.workflows.plan.schemas.answer import PlanSettlement
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.improvements import Improvement, ImprovementOption

_SAID_BY_THE_PLAN = {
    "screening",
    "primary_only",
    "fill_creep_left_out",
    "limit_not_met",
    "overtopping",
}
_LEAST_LIMIT_M = 1e-3


def design_treatment(
    history: History, uncertainty: dict[str, Any], steps: Steps
) -> tuple[PlanSettlement, ImprovementOption]:
    """The options, and the design: the one recommended, or else the one that comes closest."""
    plan = history.plan
    answer = history.solve(steps, "improvement", history.improvement(uncertainty), Improvement)
    steps.adopt(answer.warnings, answer.assumptions, but=_SAID_BY_THE_PLAN)
    if not plan.mud.strength:
        reason = Message("The low end of the 0.2 to 0.4 that Yano quotes as usual for clay.")
        steps.notes.assume("mud.strength", DEFAULT_STRENGTH, reason)
    # A step that 1.0.0 stored does not name the closest.
    least = min(answer.options, key=lambda option: option.residual_settlement_m)
    design = answer.recommended or answer.closest or least
    left_m = max(plan.use.residual_settlement_limit_m - (design.creep_m or 0), _LEAST_LIMIT_M)
    creep = {"creep_m": design.creep_m, "primary_limit_m": left_m}
    return PlanSettlement.model_validate(dict(answer) | creep), design
