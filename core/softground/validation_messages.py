"""Pydantic's refusals as messages, chosen by the type of the error."""

import re
from collections.abc import Mapping
from typing import Any

from softground.messages import Message

_SHOWN_CHARACTERS = 60
# Pydantic lists choices as one text: 'a', 'b' or 3.
_CHOICE = re.compile(r"'[^']*'|-?\d+")


def validation_message(error: Mapping[str, Any]) -> Message:
    """Why pydantic refused a value. The English is pydantic's own; the template is ours."""
    kind, context = error["type"], error.get("ctx") or {}
    if isinstance(cause := context.get("error"), ValueError):
        said = cause.args[0] if cause.args else None
        if isinstance(said, Message):
            return said
        return _requirement(kind, context, _shown(error.get("input"))).worded(str(cause))
    if kind == "missing":
        return Message("This field is required.")
    if kind == "extra_forbidden":
        return Message("Unknown field {name}.", name=_shown(error["loc"][-1]))
    if kind == "union_tag_invalid":
        message = not_a_choice(_CHOICE.findall(context["expected_tags"]), _shown(context["tag"]))
        return message.worded(f"{error['msg'][:300]}.")
    if kind == "union_tag_not_found":
        return Message("This field is required.").worded(f"{error['msg']}.")
    got = _shown(error.get("input"))
    return _requirement(kind, context, got).worded(f"{error['msg']}; got {got}.")


def beyond_limit(kind: str, limit: float, got: str) -> Message:
    """The refusal of a number outside a bound; `kind` is pydantic's name for the bound."""
    match kind:
        case "greater_than":
            return Message("Must be greater than {limit:g}; got {got}.", limit=limit, got=got)
        case "greater_than_equal":
            return Message("Must be at least {limit:g}; got {got}.", limit=limit, got=got)
        case "less_than":
            return Message("Must be less than {limit:g}; got {got}.", limit=limit, got=got)
    return Message("Must be at most {limit:g}; got {got}.", limit=limit, got=got)


def not_a_choice(choices: list[str], got: str) -> Message:
    """The refusal of a value that is none of a field's choices."""
    return Message("Must be one of {choices}; got {got}.", choices=choices, got=got)


def _requirement(kind: str, context: Mapping[str, Any], got: str) -> Message:
    limit: Any = next(iter(context.values()), None)
    match kind:
        case "greater_than" | "greater_than_equal" | "less_than" | "less_than_equal":
            return beyond_limit(kind, limit, got)
        case "literal_error" | "enum":
            return not_a_choice(_CHOICE.findall(context["expected"]), got)
        case "too_short":
            return Message(
                "Must have at least {min_length} items; got {got}.",
                min_length=context["min_length"],
                got=got,
            )
        case "too_long":
            return Message(
                "Must have at most {max_length} items; got {got}.",
                max_length=context["max_length"],
                got=got,
            )
        case "string_too_short":
            return Message(
                "Must have at least {limit} characters; got {got}.", limit=limit, got=got
            )
        case "string_too_long":
            return Message("Must have at most {limit} characters; got {got}.", limit=limit, got=got)
        case "string_pattern_mismatch":
            return Message(
                "Must match the pattern {pattern}; got {got}.", pattern=context["pattern"], got=got
            )
    return _wrong_type(kind, got)


def _wrong_type(kind: str, got: str) -> Message:
    match kind:
        case "float_type" | "float_parsing":
            return Message("Must be a number; got {got}.", got=got)
        case "finite_number":
            return Message("Must be a finite number; got {got}.", got=got)
        case "int_type" | "int_parsing" | "int_from_float":
            return Message("Must be a whole number; got {got}.", got=got)
        case "bool_type" | "bool_parsing":
            return Message("Must be true or false; got {got}.", got=got)
        case "string_type" | "string_unicode":
            return Message("Must be text; got {got}.", got=got)
        case "list_type" | "tuple_type":
            return Message("Must be a list; got {got}.", got=got)
        case "dict_type" | "model_type" | "model_attributes_type" | "dataclass_type":
            return Message("Must be an object; got {got}.", got=got)
    return Message("This value is not valid here; got {got}.", got=got)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return Message("a list of {count}", count=len(value))
    if isinstance(value, dict):
        return Message("an object")
    text = "null" if value is None else repr(value)
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…"
