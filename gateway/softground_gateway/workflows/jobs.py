"""Workflows that are jobs: their routes, and their worker inside the gateway."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fastapi import APIRouter
from fastapi.routing import APIRoute
from pydantic import BaseModel

from softground.errors import ProblemError
from softground.jobs.api import JobApi
from softground.jobs.kinds import JobContext, JobKind
from softground.settings import Settings
from softground_gateway.workflows.client import Upstreams
from softground_gateway.workflows.services import Services
from softground_gateway.workflows.steps import ProgressSpans, Steps


@dataclass(frozen=True, kw_only=True)
class Workflow:
    """A `JobKind` whose `run` takes steps."""

    name: str
    path: str
    description: str
    request: type[BaseModel]
    result: type[BaseModel]
    run: Callable[[Any, Steps], BaseModel]
    check: Callable[[Any], object] | None = None
    spans: ProgressSpans = field(default_factory=dict)
    form: Mapping[str, Any] | None = None
    """The OpenAPI content of a form that the route also takes."""


class WorkflowApi:
    def __init__(
        self, workflows: Sequence[Workflow], upstreams: Upstreams, settings: Settings
    ) -> None:
        self._upstreams = upstreams
        self._forms = {f"create_{one.name}": one.form for one in workflows if one.form}
        self.jobs = JobApi([self._kind(one) for one in workflows], settings, embedded=True)

    def router(self) -> APIRouter:
        """The job routes of every workflow."""
        router = self.jobs.router(tag="workflows")
        for route in router.routes:
            if isinstance(route, APIRoute) and route.name in self._forms:
                route.openapi_extra = {"requestBody": {"content": self._forms[route.name]}}
        return router

    @asynccontextmanager
    async def lifespan(self) -> AsyncIterator[None]:
        """Leave it before the upstreams close: workflows that are unwinding still call them."""
        self._loop = asyncio.get_running_loop()
        async with self.jobs.lifespan():
            yield

    def _kind(self, workflow: Workflow) -> JobKind:
        return JobKind(
            name=workflow.name,
            path=workflow.path,
            description=workflow.description,
            request=workflow.request,
            result=workflow.result,
            run=partial(self._run, workflow),
            check=workflow.check,
            waits=True,
        )

    def _run(self, workflow: Workflow, request: BaseModel, job: JobContext) -> BaseModel:
        services = Services(self._upstreams, self._loop, job.owner)
        steps = Steps(request, job, services, workflow.spans)
        try:
            return workflow.run(request, steps)
        except ProblemError as problem:
            # What is refused between steps is refused on the latest one's answer.
            problem.members.setdefault("step", steps.latest)
            raise
