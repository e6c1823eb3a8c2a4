"""`/v1/reclamation-plans`: the kind of job, and its worker inside the gateway."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter
from fastapi.routing import APIRoute

from softground.jobs.api import JobApi
from softground.jobs.kinds import JobContext, JobKind
from softground.settings import Settings
from softground_gateway.workflows.client import Upstreams
from softground_gateway.workflows.plan.checks import check_plan
from softground_gateway.workflows.plan.form import PATH, PLAN_FORM
from softground_gateway.workflows.plan.schemas.answer import ReclamationPlan
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.steps import Steps
from softground_gateway.workflows.plan.workflow import run_plan
from softground_gateway.workflows.services import Services


class PlanApi:
    def __init__(self, upstreams: Upstreams, settings: Settings) -> None:
        self._upstreams = upstreams
        kind = JobKind(
            name="reclamation_plan",
            path=PATH,
            description=(
                "Plan a reclamation: what separates from the dredged soil, whether it fits the"
                " pond, the fill at capping, the drains and surcharge that meet the limit, the day"
                " the land is ready and the extra fill."
            ),
            request=ReclamationPlanRequest,
            result=ReclamationPlan,
            run=self._run,
            check=check_plan,
            waits=True,
        )
        self.jobs = JobApi([kind], settings, embedded=True)

    def router(self) -> APIRouter:
        router = self.jobs.router(tag="workflows")
        for route in router.routes:
            if isinstance(route, APIRoute) and route.name == "create_reclamation_plan":
                route.openapi_extra = {"requestBody": {"content": PLAN_FORM}}
        return router

    @asynccontextmanager
    async def lifespan(self) -> AsyncIterator[None]:
        """Leave it before the upstreams close: plans that are unwinding still call them."""
        self._loop = asyncio.get_running_loop()
        async with self.jobs.lifespan():
            yield

    def _run(self, plan: ReclamationPlanRequest, job: JobContext) -> ReclamationPlan:
        return run_plan(plan, Steps(plan, job, Services(self._upstreams, self._loop, job.owner)))
