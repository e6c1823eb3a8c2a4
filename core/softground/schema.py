"""The base of every request and answer."""

import math
from itertools import islice
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    field_validator,
    model_validator,
)
from pydantic_core import CoreSchema

from softground.messages import TEMPLATE_SUFFIX, Message, MessageTemplate, template_of

_MOST_UNKNOWN_FIELDS = 30
_MOST_ITEMS_REPORTED = 50

Percentage = Annotated[float, Field(ge=0, le=100)]
Severity = Literal["note", "caution", "critical"]


def _as_int(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


WHOLE = BeforeValidator(_as_int)
"""Ends a request's `Annotated[int, Field(...), WHOLE]`, since some programs write 100 as 100.0."""


def example(*bodies: dict[str, Any]) -> ConfigDict:
    """The `model_config` of a request: bodies that work, for the OpenAPI document."""
    return ConfigDict(json_schema_extra={"examples": list(bodies)})


def _stop_long_lists_early(schema: Any) -> None:
    """One mistake repeated down a long list is reported once, for its first item."""
    if isinstance(schema, list | tuple):
        for part in schema:
            _stop_long_lists_early(part)
    elif isinstance(schema, dict):
        is_collection = schema.get("type") in ("list", "dict")
        if is_collection and schema.get("max_length", math.inf) > _MOST_ITEMS_REPORTED:
            schema["fail_fast"] = True
        _stop_long_lists_early([schema[key] for key in schema.keys() - {"default", "metadata"}])


class Input(BaseModel):
    """A request, or part of one: unknown fields, NaN, and `true` or "3" as numbers are refused."""

    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /
    ) -> CoreSchema:
        schema = handler(source)
        _stop_long_lists_early(schema)
        return schema

    @model_validator(mode="before")
    @classmethod
    def _few_unknown_fields(cls, given: Any) -> Any:
        """Each unknown field costs an error, so only the first few are kept to be refused."""
        if type(given) is not dict or len(given) <= _MOST_UNKNOWN_FIELDS:
            return given
        known = {field.alias or name for name, field in cls.model_fields.items()}
        unknown = islice((name for name in given if name not in known), _MOST_UNKNOWN_FIELDS)
        return {name: given[name] for name in (*(known & given.keys()), *unknown)}


class Output(BaseModel):
    """Part of an answer. NaN cannot be stored in one."""

    model_config = ConfigDict(allow_inf_nan=False, use_attribute_docstrings=True)


class Worded(Output):
    """Part of an answer that has a `Message`, with a `_template` field to carry each."""

    _worded: ClassVar[tuple[tuple[str, str], ...]] = ()

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        carriers = (name for name in cls.model_fields if name.endswith(TEMPLATE_SUFFIX))
        cls._worded = tuple((name.removesuffix(TEMPLATE_SUFFIX), name) for name in carriers)

    @model_validator(mode="before")
    @classmethod
    def _pair_templates(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        paired = dict(given)
        for name, carrier in cls._worded:
            if template := template_of(given.get(name)):
                paired[carrier] = template
            elif name in given:
                paired[name] = Message.restored(given[name], given.get(carrier))
        return paired


class Notice(Worded):
    """Something unusual that the signing engineer should know."""

    code: str
    """Stable and in snake_case, for programs."""
    message: Message
    pointer: str | None = None
    """The part of the request it concerns, where there is one."""
    severity: Severity = "caution"
    """`critical`: do not use the number as it stands. `caution`: check it. `note`: know it."""
    message_template: MessageTemplate | None = None


class FileNotice(Notice):
    file: str | None = None
    row: int | None = None
    column: str | None = None


class Assumption(Worded):
    """A default that was used because the request was silent."""

    field: str
    """The request field that overrides it, as a dotted path: `layers.1.compression.ocr`."""
    value: Any
    """Where no one value stands for it, a phrase, which has a template."""
    reason: Message
    value_template: MessageTemplate | None = None
    reason_template: MessageTemplate | None = None

    @field_validator("field")
    @classmethod
    def _dotted(cls, path: str) -> str:
        """Code that holds a JSON pointer may pass that."""
        return path.removeprefix("/").replace("/", ".")


class Answer(Output):
    """What every answer carries beside its numbers."""

    methods: list[str]
    """Ids in `GET /v1/methods`."""
    warnings: list[Notice]
    assumptions: list[Assumption]


class FieldError(Worded):
    pointer: str
    """JSON pointer into the request body, or the name of a form part."""
    detail: Message
    detail_template: MessageTemplate | None = None
    parameter: str | None = None
    """The query, path or header parameter at fault, where it is not the body."""
    file: str | None = None
    row: int | None = None
    column: str | None = None


class Problem(Worded):
    """An RFC 9457 error."""

    type: str = "about:blank"
    title: Message
    title_template: MessageTemplate | None = None
    status: int
    detail: Message
    detail_template: MessageTemplate | None = None
    code: str | None = None
    service: str | None = None
    """The service that did not answer, in a 503."""
    request_id: str | None = None
    errors: list[FieldError] | None = None
