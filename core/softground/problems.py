"""Exceptions as RFC 9457 `application/problem+json`."""

import json
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from softground.errors import InputError, ProblemError, field_error, invalid_input, is_overflow
from softground.logs import request_id
from softground.messages import with_templates

PROBLEM_JSON = "application/problem+json"


def problem_response(problem: ProblemError) -> Response:
    body = {
        "type": "about:blank",
        "title": HTTPStatus(problem.status).phrase,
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
            problem = ProblemError(error.status_code, str(error.detail), error.headers)
        case ValidationError() if is_overflow(error):
            problem = InputError("", "These values give no finite result; check their units.")
        case _:
            raise error
    return problem_response(problem)


def _refused(error: RequestValidationError) -> ProblemError:
    errors = error.errors()
    first = errors[0]
    if first["type"] == "json_invalid":
        reason = first.get("ctx", {}).get("error", "unreadable")
        return InputError("", f"The body is not JSON: {reason} at character {first['loc'][-1]}.")
    if first["loc"][0] != "body":
        name = str(first["loc"][-1])
        return InputError("", f"{name}: {field_error(first, None)['detail']}", parameter=name)
    if isinstance(error.body, bytes):
        return ProblemError(415, "Send the body as JSON, with Content-Type: application/json.")
    in_body = [{**item, "loc": item["loc"][1:]} for item in errors if item["loc"][0] == "body"]
    return invalid_input(in_body, error.body)
