"""`POST /v1/site-assessments`, from JSON or from files."""

from collections.abc import AsyncIterator
from functools import partial

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.responses import StreamingResponse
from starlette.routing import Route

from softground.errors import invalid_input
from softground.memory import afford
from softground_gateway.readers.boreholes.imports import Import, read_boreholes
from softground_gateway.readers.form_route import FormRoute
from softground_gateway.readers.forms import form_openapi, read_form, remember_request
from softground_gateway.workflows.assessment.schemas import (
    SiteAssessment,
    SiteAssessmentRequest,
    SiteDesign,
)
from softground_gateway.workflows.assessment.workflow import assess
from softground_gateway.workflows.client import Upstreams
from softground_gateway.workflows.ground import in_thread

_PATH = "/v1/site-assessments"
_BYTES_PER_ROW = 16_000
_PIECES_AT_ONCE = 100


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
        return await _assess(request, None, upstreams)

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
        return await _assess(request, imported, upstreams)

    return FormRoute(_PATH, assess_files)


async def _assess(
    request: SiteAssessmentRequest, imported: Import | None, upstreams: Upstreams
) -> Response:
    await afford(_BYTES_PER_ROW * sum(len(x.samples) + len(x.layers) for x in request.boreholes))
    pieces = await in_thread(partial(assess, request, imported), upstreams)

    async def blocks() -> AsyncIterator[bytes]:
        for first in range(0, len(pieces), _PIECES_AT_ONCE):
            yield b"".join(pieces[first : first + _PIECES_AT_ONCE])

    headers = {"content-length": str(sum(map(len, pieces)))}
    return StreamingResponse(blocks(), headers=headers, media_type="application/json")
