"""`POST /v1/site-assessments`, from JSON or from files."""

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.routing import Route

from softground.errors import invalid_input
from softground_gateway.readers.boreholes.imports import read_boreholes
from softground_gateway.readers.form_route import FormRoute
from softground_gateway.readers.forms import form_openapi, read_form, remember_request
from softground_gateway.workflows.assessment.schemas import (
    SiteAssessment,
    SiteAssessmentRequest,
    SiteDesign,
)
from softground_gateway.workflows.assessment.workflow import assess_site
from softground_gateway.workflows.client import Upstreams

_PATH = "/v1/site-assessments"


def json_router(upstreams: Upstreams) -> APIRouter:
    router = APIRouter(tags=["workflows"])
    form = form_openapi(design={"$ref": "#/components/schemas/SiteDesign"})

    @router.post(
        _PATH,
        response_model=SiteAssessment,
        openapi_extra={"requestBody": {"content": {"multipart/form-data": form}}},
    )
    async def assess_boreholes(request: SiteAssessmentRequest) -> Response:
        """Build layers, fill their gaps by estimation, and forecast settlement at each borehole."""
        return await _as_json(await assess_site(request, upstreams))

    return router


def form_route(upstreams: Upstreams) -> Route:
    async def assess_files(upload: Request) -> Response:
        form = await read_form(upload, "design")
        design = form.model("design", SiteDesign)
        imported = await run_in_threadpool(read_boreholes, form.files, form.options)
        try:
            request = SiteAssessmentRequest(boreholes=imported.boreholes, design=design)
        except ValidationError as error:
            raise invalid_input(error.errors(), {"boreholes": imported.boreholes}) from error
        remember_request(upload, lambda: request.model_dump_json(exclude_none=True).encode())
        answer = await assess_site(request, upstreams)
        answer.reading = imported.reading
        answer.warnings[:0] = imported.warnings
        answer.assumptions[:0] = imported.assumptions
        answer.methods += imported.methods
        return await _as_json(answer)

    return FormRoute(_PATH, assess_files)


async def _as_json(answer: SiteAssessment) -> Response:
    # Megabytes for a large site, so not on the event loop.
    content = await run_in_threadpool(answer.model_dump_json)
    return Response(content, media_type="application/json")
