"""Running one method, so that its failure leaves the others standing."""

from collections.abc import Callable
from typing import TypeVar

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.schema import Input, Severity
from softground_consolidation.oedometer.lines import ConstructionError

_Result = TypeVar("_Result")


def attempt(
    notes: Notes,
    field: str,
    title: Message,
    method: Callable[[], _Result],
    pick: str | None = None,
    *,
    severity: Severity = "note",
) -> _Result | None:
    """A method's result, or None with the warning `<field>_not_applicable`.

    Where the caller steered the method with the pick named `pick`, failure refuses that pick.
    The warning is a note, unless the answer's main results rest on the method.
    """
    try:
        return method()
    except ConstructionError as error:
        reason = error.reason
        if pick:
            detail = Message("{title} fails with this pick: {reason}.", title=title, reason=reason)
            raise InputError(f"/picks/{pick}", detail) from None
        notes.warn(
            f"{field}_not_applicable",
            Message("{title} cannot be applied: {reason}.", title=title, reason=reason),
            severity=severity,
        )
        return None


def first_given(picks: Input, *names: str) -> str | None:
    """The first of these picks that the caller made."""
    return next((name for name in names if getattr(picks, name) is not None), None)


def picked_range(low: float | None, high: float | None) -> tuple[float, float] | None:
    return None if low is None or high is None else (low, high)


def adopt(notes: Notes, part: Notes, label: Message, pointer: str) -> None:
    """Take over the notes on one part of a request, saying which part they concern."""
    notes.use(*part.methods)
    for warning in part.warnings:
        message = Message("{pointer}: {detail}", pointer=label, detail=warning.message)
        notes.warn(
            warning.code, message, pointer + (warning.pointer or ""), severity=warning.severity
        )
    for assumption in part.assumptions:
        notes.assume(f"{pointer}/{assumption.field}", assumption.value, assumption.reason)
