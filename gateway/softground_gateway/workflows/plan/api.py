"""`/v1/reclamation-plans` as a workflow."""

from softground_gateway.workflows.jobs import Workflow
from softground_gateway.workflows.plan.checks import check_plan
from softground_gateway.workflows.plan.form import PATH, PLAN_FORM
from softground_gateway.workflows.plan.schemas.answer import ReclamationPlan
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.workflow import PROGRESS_SPANS, run_plan

PLAN = Workflow(
    name="reclamation_plan",
    path=PATH,
    description=(
        "Plan a reclamation: what separates from the dredged soil, whether it fits the"
        " pond, the fill at capping, the drains and surcharge that meet the limit, the day"
        " the land is ready and the extra fill."
    ),
    request=ReclamationPlanRequest,
    result=ReclamationPlan,
    run=run_plan,
    check=check_plan,
    spans=PROGRESS_SPANS,
    form=PLAN_FORM,
)
