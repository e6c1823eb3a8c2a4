"""Exceptions as RFC 9457 `application/problem+json`."""

import json

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from softground.errors import InputError, ProblemError, field_error, invalid_input, is_overflow
from softground.logs import request_id
from softground.messages import Message, with_templates
from softground.statuses import status_title

PROBLEM_JSON = "application/problem+json"


def problem_response(problem: ProblemError) -> Response:
    body = {
        "type": "about:blank",
        "title": status_title(problem.status),
        "status": problem.status,
        "detail": problem.detail,
        "request_id": request_id.get(),
        **problem.members,
    }
    # A quoted value may hold a lone surrogate, which UTF-8 cannot carry.
    content = json.dumps(with_templates(body), ensure_ascii=False).encode(errors="replace")
    return Response(content, problem.status, problem.headers, PROBLEM_JSON)


def install_handlers(app: FastAPI) -> None:
    for kind in (ProblemError, RequestValidationError, HTTPException, ValidationError):
        app.add_exception_handler(kind, _handle)


async def _handle(_: Request, error: Exception) -> Response:
    match error:
        case ProblemError():
            problem = error
        case RequestValidationError():
            problem = _refused(error)
        case HTTPException(__cause__=ProblemError() as cause):
            problem = cause  # FastAPI wraps whatever is raised while it reads a body.
        case HTTPException():
            problem = ProblemError(error.status_code, _http_detail(error), error.headers)
        case ValidationError() if is_overflow(error):
            problem = InputError(
                "", Message("These values give no finite result; check their units.")
            )
        case _:
            raise error
    return problem_response(problem)


def _http_detail(error: HTTPException) -> Message:
    """The framework's own refusals keep its English."""
    details = {
        404: Message("There is nothing at this path."),
        405: Message("This path does not take this HTTP method."),
    }
    detail = details.get(error.status_code) or Message("The request could not be read.")
    return detail.worded(str(error.detail))


def _refused(error: RequestValidationError) -> ProblemError:
    errors = error.errors()
    first = errors[0]
    if first["type"] == "json_invalid":
        reason, position = first.get("ctx", {}).get("error", "unreadable"), first["loc"][-1]
        detail = Message("The body is not JSON at character {position}.", position=position)
        return InputError(
            "", detail.worded(f"The body is not JSON: {reason} at character {position}.")
        )
    if first["loc"][0] != "body":
        name = str(first["loc"][-1])
        detail = Message(
            "{pointer}: {detail}", pointer=name, detail=field_error(first, None)["detail"]
        )
        return InputError("", detail, parameter=name)
    if isinstance(error.body, bytes):
        return ProblemError(
            415, Message("Send the body as JSON, with Content-Type: application/json.")
        )
    in_body = [{**item, "loc": item["loc"][1:]} for item in errors if item["loc"][0] == "body"]
    return invalid_input(in_body, error.body)
