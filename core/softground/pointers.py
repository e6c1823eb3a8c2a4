"""JSON pointers, and their rewriting from a service's request to the caller's own."""

from collections.abc import Mapping
from typing import Any

from softground.errors import ProblemError
from softground.messages import Message, message_in

Origins = Mapping[str, str]
"""Parts of a service's request, each with the part of the caller's that it was made from."""


def moved(pointer: str, origins: Origins) -> str:
    """By the longest part that holds it; unchanged if none does."""
    holders = (part for part in origins if f"{pointer}/".startswith(f"{part}/"))
    holder = max(holders, key=len, default=None)
    return pointer if holder is None else origins[holder] + pointer[len(holder) :]


def follow(document: Any, pointer: str) -> tuple[str, Any]:
    """As much of `pointer` as `document` has, and what stands there."""
    found = ""
    for key in pointer.split("/")[1:]:
        if isinstance(document, list) and key in map(str, range(len(document))):
            document = document[int(key)]
        elif isinstance(document, dict) and key in document:
            document = document[key]
        else:
            break
        found += f"/{key}"
    return found, document


def into_request(pointer: str, origins: Origins, request: Any) -> str:
    """A value that the workflow computed points at the input that it was computed from."""
    return follow(request, moved(pointer, origins))[0]


def relocated(problem: ProblemError, origins: Origins, request: Any) -> ProblemError:
    """A service's refusal as a refusal of the caller's request."""
    if not (errors := problem.members.get("errors")):
        return problem
    errors = [
        error | {"pointer": into_request(error["pointer"], origins, request)} for error in errors
    ]
    pointer, detail = errors[0]["pointer"], message_in(errors[0], "detail")
    if pointer:
        detail = Message("{pointer}: {detail}", pointer=pointer, detail=detail)
    return ProblemError(problem.status, detail, None, **problem.members | {"errors": errors})
