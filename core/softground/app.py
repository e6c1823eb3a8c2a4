"""The factory that every app comes from."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from fastapi import APIRouter, FastAPI, Response
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from starlette.middleware import Middleware
from starlette.types import Lifespan

from softground import __version__
from softground.admission import Admission
from softground.methods import Catalogue, Method
from softground.metrics import Registry
from softground.middleware import RequestMiddleware
from softground.problems import PROBLEM_JSON, install_handlers
from softground.schema import Output, Problem
from softground.settings import Settings


class Health(Output):
    status: str
    service: str
    version: str


def build_app(
    service: str,
    description: str,
    routers: Sequence[APIRouter],
    settings: Settings,
    *,
    methods: Sequence[Method] = (),
    lifespan: Lifespan[FastAPI] | None = None,
    ready: Callable[[], Awaitable[None]] | None = None,
    guards: Sequence[Middleware] = (),
    middleware: Sequence[Middleware] = (),
) -> FastAPI:
    """An app with probes, metrics, problems and offline docs.

    `ready` raises a `ProblemError` while the app cannot work. Further collectors register
    with `app.state.registry`. A route function's name is its operation id. `guards` see a
    request before it is admitted, and `middleware` after.
    """
    registry = Registry()
    outermost = Middleware(RequestMiddleware, service=service, registry=registry)
    app = FastAPIOffline(
        title="Softground" if service == "gateway" else f"Softground {service}",
        description=description,
        version=__version__,
        redoc_url=None,
        lifespan=lifespan,
        middleware=[outermost, *guards, Middleware(Admission, service, settings), *middleware],
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
        swagger_ui_parameters={"validatorUrl": None},
        telemetry={"auto_configure": False, "tracing": False, "metrics": False, "logs": False},
        redirect_slashes=False,
    )
    app.state.registry = registry
    install_handlers(app)
    for router in routers:
        app.include_router(router)
    app.include_router(_probes(service, registry, ready))
    if methods:
        catalogue = Catalogue(methods=list(methods), warnings=[])
        app.add_api_route(f"/v1/{service}/methods", lambda: catalogue, include_in_schema=False)
    _describe_problems(app)
    return app


def _probes(
    service: str, registry: Registry, ready: Callable[[], Awaitable[None]] | None
) -> APIRouter:
    router = APIRouter(tags=["operations"])

    @router.head("/health", include_in_schema=False)
    @router.get("/health")
    async def get_health() -> Health:
        """The process is alive."""
        return Health(status="ok", service=service, version=__version__)

    @router.head("/ready", include_in_schema=False)
    @router.get("/ready")
    async def get_readiness() -> Health:
        """Everything this app depends on answers; otherwise a 503 names what does not."""
        if ready:
            await ready()
        return await get_health()

    @router.get("/metrics", include_in_schema=False)
    def get_metrics() -> Response:
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)

    return router


def _describe_problems(app: FastAPI) -> None:
    """Replace FastAPI's own error schema with the one that is really sent."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
        schemas = document["components"]["schemas"]
        schemas.update(problem.pop("$defs"), Problem=problem)
        for name in ("HTTPValidationError", "ValidationError"):
            schemas.pop(name, None)
        content = {PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}}
        for operations in document["paths"].values():
            for operation in operations.values():
                responses = operation["responses"]
                if "422" in responses:
                    responses["422"] = {"description": "Impossible input", "content": content}
                responses["default"] = {"description": "Any other refusal", "content": content}
        return document

    app.openapi = openapi  # type: ignore[method-assign]
