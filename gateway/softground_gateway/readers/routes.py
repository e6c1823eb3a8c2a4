from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from softground_gateway.readers.boreholes.imports import Import, read_boreholes
from softground_gateway.readers.forms import Form, form_openapi, read_form

router = APIRouter(prefix="/v1", tags=["files"])
_BODY = {"requestBody": {"required": True, "content": {"multipart/form-data": form_openapi()}}}


@router.post("/imports", response_model=Import, openapi_extra=_BODY)
async def import_boreholes(request: Request) -> Response:
    """Read boreholes from Japanese delivery XML, AGS4, CSV, TSV, Excel, or zips of them.

    The `boreholes` of the answer can be corrected and posted to `/v1/site-assessments`.
    """
    form = await read_form(request)
    return Response(await run_in_threadpool(_answer, form), media_type="application/json")


def _answer(form: Form) -> str:
    return read_boreholes(form.files, form.options).model_dump_json()
