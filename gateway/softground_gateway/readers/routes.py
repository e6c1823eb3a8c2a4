from fastapi import APIRouter, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from softground.spool import Pieces, Spool, SpooledResponse, json_array, json_listing
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.boreholes.imports import Import, read_boreholes
from softground_gateway.readers.forms import Form, form_openapi, read_form

router = APIRouter(prefix="/v1", tags=["files"])
_SAMPLES_AT_ONCE = 1000
_BODY = {"requestBody": {"required": True, "content": {"multipart/form-data": form_openapi()}}}


@router.post("/imports", response_model=Import, openapi_extra=_BODY)
async def import_boreholes(request: Request) -> Response:
    """Read boreholes from Japanese delivery XML, AGS4, CSV, TSV, Excel, or zips of them.

    The `boreholes` of the answer can be corrected and posted to `/v1/site-assessments`.
    """
    form = await read_form(request)
    return await run_in_threadpool(_answer, form)


def _answer(form: Form) -> Response:
    """Samples are written to a file a few at a time: their JSON is as large again as they are."""
    found, spool = read_boreholes(form.files, form.options), Spool()

    def written(borehole: Borehole) -> Pieces:
        samples = borehole.samples
        kept = [
            spool.keep(to_json(samples[first : first + _SAMPLES_AT_ONCE])[1:-1])
            for first in range(0, len(samples), _SAMPLES_AT_ONCE)
        ]
        rest = spool.keep(to_json(borehole, exclude={"samples"})[:-1])
        return [rest, b',"samples":', *json_listing(kept), b"}"]

    rest = to_json(found, exclude={"boreholes"})[:-1]
    pieces = [rest, b',"boreholes":', *json_array(map(written, found.boreholes)), b"}"]
    return SpooledResponse(spool, pieces, {"content-type": "application/json"})
