"""A plan whose soil comes in files: it becomes the JSON request, which is what the job keeps."""

from typing import Any

import orjson
from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from softground.errors import InputError, ProblemError
from softground.pointers import relocated
from softground_gateway.readers.boreholes.imports import Import, read_boreholes
from softground_gateway.readers.form_route import FormRoute
from softground_gateway.readers.forms import Form, form_openapi, read_form
from softground_gateway.workflows.plan.checks import check_plan
from softground_gateway.workflows.plan.schemas.inputs import (
    MOST_REMARKS,
    MOST_SAMPLES,
    UploadRemark,
)
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest

PATH = "/v1/reclamation-plans"
PLAN_FORM = {
    "multipart/form-data": form_openapi(
        plan={"type": "object", "description": "The JSON request, without `soil.samples`."}
    )
}


def form_route() -> Route:
    async def plan_from_files(upload: Request) -> Response:
        form = await read_form(upload, "plan")
        return _AsJson(await run_in_threadpool(_completed, form), upload.app.router)

    return FormRoute(PATH, plan_from_files)


def _completed(form: Form) -> bytes:
    plan = form.parts.get("plan")
    if not isinstance(plan, dict):
        raise InputError("/plan", "Send the plan's request, a JSON object, in a part named plan.")
    imported = read_boreholes(form.files, form.options)
    boreholes = [one.model_dump(exclude_defaults=True) for one in imported.boreholes]
    named = _take_seabed(plan.get("seabed"), boreholes)
    soil = plan.setdefault("soil", {})
    if isinstance(soil, dict) and "samples" not in soil:
        dredged = [one for one in boreholes if one is not named] or boreholes
        soil["samples"] = [sample for one in dredged for sample in one.get("samples", ())]
        if not 0 < (count := len(soil["samples"])) <= MOST_SAMPLES:
            detail = f"The files must hold 1 to {MOST_SAMPLES:,} samples to dredge; got {count:,}."
            raise InputError("/file", detail)
    elif isinstance(soil, dict) and not named:
        raise InputError("/plan/soil/samples", "The files give the samples: omit these.")
    plan["upload_warnings"] = _remarks(imported)
    # Checked here as well, so that pointers start at the form's part.
    request = form.model("plan", ReclamationPlanRequest)
    try:
        check_plan(request)
    except ProblemError as problem:
        raise relocated(problem, {"": "/plan"}, {"plan": request.model_dump()}) from None
    return orjson.dumps(plan)


def _remarks(imported: Import) -> list[dict[str, Any]]:
    remarks = [
        {"code": "assumed_in_reading", "message": f"{made.field}: {made.value}. {made.reason}"}
        for made in imported.assumptions
    ]
    kept = set(UploadRemark.model_fields)
    remarks += [one.model_dump(include=kept, exclude_none=True) for one in imported.warnings]
    if len(remarks) > MOST_REMARKS:
        message = f"{len(remarks) - MOST_REMARKS + 1:,} more; /v1/imports lists them."
        remarks[MOST_REMARKS - 1 :] = [{"code": "more_warnings", "message": message}]
    return remarks


def _take_seabed(seabed: Any, boreholes: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Replace a borehole that is only named by the files' borehole of that name."""
    wanted = seabed.get("borehole") if isinstance(seabed, dict) else None
    if not isinstance(wanted, dict) or list(wanted) != ["name"]:
        return None
    found = next((one for one in boreholes if one["name"] == wanted["name"]), None)
    if not found:
        names = ", ".join(one["name"][:40] for one in boreholes[:20])
        detail = f"The files hold no borehole of this name, but: {names}."
        raise InputError("/plan/seabed/borehole/name", detail)
    seabed["borehole"] = found
    return found


class _AsJson(Response):
    """Whatever the JSON route answers to this body, sent with the form's other headers."""

    def __init__(self, body: bytes, router: ASGIApp) -> None:
        super().__init__(body, media_type="application/json")
        self._router = router

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def body() -> Message:
            return {"type": "http.request", "body": self.body}

        others = [header for header in scope["headers"] if not header[0].startswith(b"content-")]
        await self._router({**scope, "headers": others + self.raw_headers}, body, send)
