"""Turns a pointer into a service's request into one into the plan's own."""

from collections.abc import Mapping
from typing import Any

from softground.errors import ProblemError

Origins = Mapping[str, str]
"""Parts of a service's request, each with the part of the plan that it was made from."""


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


def into_plan(pointer: str, origins: Origins, plan: Any) -> str:
    """What a service was sent but the plan worked out points at what it was worked out from."""
    return follow(plan, moved(pointer, origins))[0]


def relocated(problem: ProblemError, origins: Origins, plan: Any) -> ProblemError:
    """A service's refusal as a refusal of the plan."""
    if not (errors := problem.members.get("errors")):
        return problem
    errors = [error | {"pointer": into_plan(error["pointer"], origins, plan)} for error in errors]
    detail = ": ".join(filter(None, (errors[0]["pointer"], errors[0]["detail"])))
    return ProblemError(problem.status, detail, None, **problem.members | {"errors": errors})
