"""A plan whose soil comes in files: it becomes the JSON request, which is what the job keeps."""

from typing import Any, get_args

import orjson
from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as AsgiMessage

from softground.errors import InputError, ProblemError
from softground.messages import Message
from softground.notes import Notes
from softground.pointers import relocated
from softground.schema import FileNotice, Severity
from softground_gateway.readers.boreholes.imports import Import, read_boreholes
from softground_gateway.readers.form_route import FormRoute
from softground_gateway.readers.forms import Form, form_openapi, read_form
from softground_gateway.workflows.plan.checks import check_plan
from softground_gateway.workflows.plan.schemas.inputs import (
    MOST_REMARKS,
    MOST_SAMPLES,
    UploadRemark,
    is_small_template,
)
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest

PATH = "/v1/reclamation-plans"
PLAN_FORM = {
    "multipart/form-data": form_openapi(
        plan={"type": "object", "description": "The JSON request, without `soil.samples`."}
    )
}


def form_route() -> Route:
    """Takes the forms that are posted to the plan's path."""

    async def plan_from_files(upload: Request) -> Response:
        form = await read_form(upload, "plan")
        return _AsJson(await run_in_threadpool(_completed, form), upload.app.router)

    return FormRoute(PATH, plan_from_files)


def _completed(form: Form) -> bytes:
    plan = form.parts.get("plan")
    if not isinstance(plan, dict):
        raise InputError(
            "/plan", Message("Send the plan's request, a JSON object, in a part named plan.")
        )
    imported = read_boreholes(form.files, form.options)
    boreholes = [one.model_dump(exclude_defaults=True) for one in imported.boreholes]
    named = _take_seabed(plan.get("seabed"), boreholes)
    soil = plan.setdefault("soil", {})
    if isinstance(soil, dict) and "samples" not in soil:
        dredged = [one for one in boreholes if one is not named] or boreholes
        soil["samples"] = [sample for one in dredged for sample in one.get("samples", ())]
        if not 0 < (count := len(soil["samples"])) <= MOST_SAMPLES:
            detail = Message(
                "The files must hold 1 to {most:,} samples to dredge; got {count:,}.",
                most=MOST_SAMPLES,
                count=count,
            )
            raise InputError("/file", detail)
    elif isinstance(soil, dict) and not named:
        raise InputError("/plan/soil/samples", Message("The files give the samples: omit these."))
    plan["upload_warnings"] = _remarks(imported)
    # Checked here as well, so that pointers start at the form's part.
    request = form.model("plan", ReclamationPlanRequest)
    try:
        check_plan(request)
    except ProblemError as problem:
        raise relocated(problem, {"": "/plan"}, {"plan": request.model_dump()}) from None
    return orjson.dumps(plan)


def _remarks(imported: Import) -> list[dict[str, Any]]:
    """What reading assumed and warned of. If there is too much, the gravest is kept."""
    notes = Notes()
    for made in imported.assumptions:
        value = made.value if isinstance(made.value, str) else str(made.value)
        message = Message(
            "{field}: {value}. {reason}", field=made.field, value=value, reason=made.reason
        )
        notes.warn("assumed_in_reading", message, severity="note")
    notes.adopt(imported.warnings)
    said = notes.warnings
    if len(said) > MOST_REMARKS:
        said.sort(key=lambda notice: -get_args(Severity).index(notice.severity))
        count = len(said) - MOST_REMARKS + 1
        message = Message("{count:,} more; /v1/imports lists them.", count=count)
        said[MOST_REMARKS - 1 :] = [FileNotice(code="more_warnings", message=message)]
    remarks = [one.model_dump(include=set(UploadRemark.model_fields)) for one in said]
    for remark in remarks:
        if not is_small_template(remark["message_template"]):
            del remark["message_template"]
    return [{name: value for name, value in one.items() if value is not None} for one in remarks]


def _take_seabed(seabed: Any, boreholes: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Replace a borehole that is only named by the files' borehole of that name."""
    wanted = seabed.get("borehole") if isinstance(seabed, dict) else None
    if not isinstance(wanted, dict) or list(wanted) != ["name"]:
        return None
    found = next((one for one in boreholes if one["name"] == wanted["name"]), None)
    if not found:
        names = [one["name"][:40] for one in boreholes[:20]]
        detail = Message("The files hold no borehole of this name, but: {names}.", names=names)
        raise InputError("/plan/seabed/borehole/name", detail)
    seabed["borehole"] = found
    return found


class _AsJson(Response):
    """Whatever the JSON route answers to this body, sent with the form's other headers."""

    def __init__(self, body: bytes, router: ASGIApp) -> None:
        super().__init__(body, media_type="application/json")
        self._router = router

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def body() -> AsgiMessage:
            return {"type": "http.request", "body": self.body}

        others = [header for header in scope["headers"] if not header[0].startswith(b"content-")]
        await self._router({**scope, "headers": others + self.raw_headers}, body, send)
