"""Checks across the fields of a request, for its validators. Pointers are relative to the model."""

from collections.abc import Sequence
from itertools import pairwise

from pydantic import BaseModel

from softground.errors import InputError
from softground.messages import Message


def given(model: BaseModel, *names: str) -> list[str]:
    """Those of the fields that hold something; an empty list does not."""
    return [name for name in names if getattr(model, name) not in (None, [])]


def at_most_one(model: BaseModel, *names: str) -> None:
    """Refuse fields that say the same thing twice. Here an empty list says something."""
    found = [name for name in names if getattr(model, name) is not None]
    if len(found) > 1:
        raise InputError(
            f"/{found[1]}",
            Message("Give {first} or {second}, not both.", first=found[0], second=found[1]),
        )


def exactly_one(model: BaseModel, *names: str) -> None:
    found = given(model, *names)
    if not found:
        raise InputError(
            f"/{names[0]}", Message("Give exactly one of {names}; got none.", names=names)
        )
    if len(found) > 1:
        raise InputError(
            f"/{found[1]}",
            Message("Give exactly one of {names}; got {found: and }.", names=names, found=found),
        )


def same_length(model: BaseModel, first: str, *others: str) -> None:
    count = len(getattr(model, first))
    for name in others:
        values = getattr(model, name)
        if values is not None and len(values) != count:
            raise InputError(
                f"/{name}",
                Message(
                    "Has {length} values, but {first} has {count}.",
                    length=len(values),
                    first=first,
                    count=count,
                ),
            )


def rising(name: str, values: Sequence[float], tolerance: float = 1e-9) -> None:
    """Values that differ only in their last digits have no usable slope between them."""
    for index, (before, after) in enumerate(pairwise(values), start=1):
        if after <= before + tolerance * max(abs(before), tolerance):
            raise InputError(
                f"/{name}/{index}",
                Message("Must rise; got {after:g} after {before:g}.", after=after, before=before),
            )


def falling(name: str, values: Sequence[float]) -> None:
    """For positive values."""
    for index, (before, after) in enumerate(pairwise(values), start=1):
        if after >= before * (1 - 1e-9):
            raise InputError(
                f"/{name}/{index}",
                Message("Must fall; got {after:g} after {before:g}.", after=after, before=before),
            )
