"""The gateway's app."""

from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager

from fastapi import FastAPI
from starlette.middleware import Middleware

from softground.app import build_app
from softground_gateway import documents
from softground_gateway.access import access_middleware
from softground_gateway.catalogue import MethodCatalogue
from softground_gateway.exports import Exports
from softground_gateway.language.middleware import Translation
from softground_gateway.openapi import serve_merged_openapi
from softground_gateway.proxy import proxy_routes
from softground_gateway.readers import routes as imports
from softground_gateway.settings import GatewaySettings
from softground_gateway.upstreams import Upstreams
from softground_gateway.web import routes as web
from softground_gateway.workflows.assessment import routes as assessment
from softground_gateway.workflows.assessment.methods import METHODS
from softground_gateway.workflows.jobs import WorkflowApi
from softground_gateway.workflows.plan import form as plan_form
from softground_gateway.workflows.plan.api import PLAN
from softground_gateway.workflows.plan.methods import METHODS as PLAN_METHODS

WORKFLOWS = (PLAN,)
"""Those that run as jobs."""

_DESCRIPTION = """From soil-test data to settlement and reclamation forecasts.

A field's name ends in its unit. Every answer lists its `methods`, `warnings` and `assumptions`.
Errors are RFC 9457 problems; a 422 points at the field, row or cell."""


def create_app(settings: GatewaySettings, hosted: Mapping[str, FastAPI] | None = None) -> FastAPI:
    """Services in `hosted` run in this process; the others are reached by URL."""
    apps = dict(hosted or {})
    upstreams = Upstreams(settings, apps)
    catalogue = MethodCatalogue(upstreams, (*METHODS, *PLAN_METHODS))
    workflows = WorkflowApi(WORKFLOWS, upstreams, settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            stack.callback(documents.close)
            stack.push_async_callback(upstreams.close)
            for service in apps.values():
                await stack.enter_async_context(service.router.lifespan_context(service))
            await stack.enter_async_context(workflows.lifespan())
            yield

    async def ready() -> None:
        await upstreams.check_ready()
        await workflows.jobs.ready()

    app = build_app(
        "gateway",
        _DESCRIPTION,
        [assessment.json_router(upstreams), workflows.router(), imports.router, catalogue.router],
        settings,
        lifespan=lifespan,
        ready=ready,
        guards=access_middleware(settings),
        middleware=[Middleware(Exports, catalogue)],
    )
    app.add_middleware(Translation)
    app.router.routes[:0] = [*proxy_routes(upstreams), assessment.form_route(upstreams)]
    app.router.routes.insert(0, plan_form.form_route())
    app.include_router(web.router)
    app.state.registry.register(workflows.jobs.metrics)
    app.state.registry.hosted += [service.state.registry for service in apps.values()]
    serve_merged_openapi(app, upstreams, keyed=bool(settings.api_keys))
    return app
