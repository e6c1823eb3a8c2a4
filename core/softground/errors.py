"""Failures a caller is told about. Free of FastAPI, so soil mechanics can raise them."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from softground.messages import Message
from softground.validation_messages import validation_message

_MOST_ERRORS = 100


class ProblemError(Exception):
    """A refusal whose `detail` is safe to show; `members` extend the RFC 9457 body."""

    def __init__(
        self, status: int, detail: Message, headers: Mapping[str, str] | None = None, **members: Any
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.detail = detail
        self.headers = dict(headers or {})
        self.members = members


class InputError(ProblemError, ValueError):
    """Impossible input at a JSON pointer.

    Inside a pydantic validator the pointer is relative to the model being validated;
    anywhere else it starts at the request body. `place` adds file, row or column.
    """

    def __init__(self, pointer: str, detail: Message, **place: Any) -> None:
        super().__init__(422, detail, errors=[{"pointer": pointer, "detail": detail, **place}])
        self.pointer = pointer


class NotConvergedError(ProblemError):
    """A solve or fit that did not converge, and so has no numbers to give."""

    def __init__(self, detail: Message) -> None:
        errors = [{"pointer": "", "detail": detail}]
        super().__init__(422, detail, code="not_converged", errors=errors)


def invalid_input(errors: Sequence[Mapping[str, Any]], body: Any, prefix: str = "") -> ProblemError:
    """The 422 for pydantic's `errors` about `body`, which stands at `prefix` in the request."""
    # A misspelt field also makes the right one missing; the misspelling is the cause.
    shown = sorted(errors[:_MOST_ERRORS], key=lambda error: error["type"] != "extra_forbidden")
    found = [field_error(error, body, prefix) for error in shown]
    detail = refusal_summary(found[0]["pointer"], found[0]["detail"], len(errors))
    return ProblemError(422, detail, errors=found)


def refusal_summary(pointer: str, detail: Message, errors: int) -> Message:
    """A 422's own `detail`: its first error, and how many more there are."""
    first = Message("{pointer}: {detail}", pointer=pointer or Message("body"), detail=detail)
    if errors == 1:
        return first
    return Message("{first} (and {count} more)", first=first, count=errors - 1)


def field_error(error: Mapping[str, Any], body: Any, prefix: str = "") -> dict[str, Any]:
    """One pydantic error as `pointer` and `detail`."""
    kind, context = error["type"], error.get("ctx") or {}
    pointer = prefix + _pointer(error["loc"], body, keep_last=kind == "missing")
    cause = context.get("error")
    if isinstance(cause, InputError):
        return {"pointer": pointer + cause.pointer, "detail": cause.detail}
    if kind.startswith("union_tag"):
        pointer += "/" + context["discriminator"].strip("'")
    return {"pointer": pointer, "detail": validation_message(error)}


def is_overflow(error: ValidationError) -> bool:
    """Whether an answer was rejected for holding NaN or infinity."""
    return any(item["type"] == "finite_number" for item in error.errors(include_input=False))


def _pointer(location: Sequence[str | int], body: Any, keep_last: bool) -> str:
    # Pydantic puts the names of union members among the keys, so follow the body itself.
    parts = []
    for position, key in enumerate(location, start=1):
        in_object = isinstance(body, dict) and key in body
        in_array = isinstance(body, list) and isinstance(key, int) and key < len(body)
        if keep_last and position == len(location):
            parts.append(key)
        elif in_object or in_array:
            body = body[key]
            parts.append(key)
    return "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in parts)
