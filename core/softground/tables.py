"""Many samples in one request: parallel columns in and out, with bad rows reported one by one.

A calculation takes arrays, in which NaN means "not given", and a `RowNotes`. Its table route ends
with `notes.table_fields()`; its single route passes one row and ends with `notes.single_fields()`.
"""

import operator
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, model_validator

from softground.errors import InputError
from softground.messages import Message, MessageTemplate, template_of
from softground.notes import Notes
from softground.schema import Answer, Input, Severity, Worded
from softground.validation_messages import beyond_limit, not_a_choice

MAX_ROWS = 200_000

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Arrays = dict[str, NDArray[Any]]

_COLUMN = Field(max_length=MAX_ROWS)
NumberColumn = Annotated[list[float | None], _COLUMN]
FlagColumn = Annotated[list[bool | None], _COLUMN]
TextColumn = Annotated[list[Annotated[str, Field(max_length=200)] | None], _COLUMN]

RowDetail = Message | Callable[[int], Message]
"""Why rows are refused. A function of the row can name its value."""

_BOUNDS = {
    "minimum": (operator.lt, "greater_than_equal"),
    "exclusiveMinimum": (operator.le, "greater_than"),
    "maximum": (operator.gt, "less_than_equal"),
    "exclusiveMaximum": (operator.ge, "less_than"),
}


class Columns(Input):
    """Parallel arrays, named as the fields of the single route; null is a value not given."""

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        lengths = {name: len(column) for name, column in self if column is not None}
        if not any(lengths.values()):
            raise InputError("", Message("Give at least one column with at least one row."))
        first, rows = next(iter(lengths.items()))
        for name, length in lengths.items():
            if length != rows:
                raise InputError(
                    f"/{name}",
                    Message(
                        "This column has {length} rows; {first} has {rows}.",
                        length=length,
                        first=first,
                        rows=rows,
                    ),
                )
        return self

    @property
    def rows(self) -> int:
        return next(len(column) for _, column in self if column is not None)


class RowError(Worded):
    """Why a row has nulls: its first fault."""

    row: int
    """Counted from 0."""
    pointer: str
    detail: Message
    detail_template: MessageTemplate | None = None


class RowWarning(Worded):
    """One warning and all the rows it concerns."""

    code: str
    message: Message
    rows: list[int]
    severity: Severity = "caution"
    parameter: str | None = None
    """The one result that it concerns, where it concerns only one."""
    message_template: MessageTemplate | None = None


class _RowTopic(NamedTuple):
    """What the rows of one warning have in common."""

    code: str
    message: Message
    field: str | None
    severity: Severity
    parameter: str | None


class TableAnswer(Answer):
    """What every table carries beside its `columns`."""

    rows: int
    errors: list[RowError]
    row_warnings: list[RowWarning]


class RowNotes(Notes):
    """`Notes` that also collect refusals and warnings row by row."""

    def __init__(self, rows: int, *methods: str) -> None:
        super().__init__(*methods)
        self.rows = rows
        self.valid: Mask = np.ones(rows, dtype=bool)
        self._errors: dict[int, tuple[str, Message]] = {}
        self._row_warnings: dict[_RowTopic, Mask] = {}

    def read(self, source: BaseModel, row_model: type[BaseModel] | None = None) -> Arrays:
        """An array per scalar field of `row_model`, from `Columns` or from one such model.

        Numbers are floats with NaN for null, flags are booleans with False, and text is objects
        with "". A null cell takes the field's default. Rows that break the required fields, bounds
        or choices of `row_model` are refused, so those are written once for both routes.
        """
        table = isinstance(source, Columns)
        model = row_model or type(source)
        arrays = {}
        for name, schema in _scalar_fields(model).items():
            if name not in type(source).model_fields:
                continue
            cells = getattr(source, name)
            values = _array(cells if table else [cells], schema, self.rows)
            if table and (cells is not None or schema["required"]):
                self._check(name, values, schema)
            arrays[name] = values
        return arrays

    def refuse(self, where: Mask, field: str, detail: RowDetail) -> None:
        """Refuse rows at `field`. A row keeps its first refusal."""
        for row in np.flatnonzero(where & self.valid).tolist():
            self._errors[row] = (field, detail if isinstance(detail, str) else detail(row))
            self.valid[row] = False

    def warn_rows(
        self,
        where: Mask,
        code: str,
        message: Message,
        field: str | None = None,
        *,
        severity: Severity = "caution",
        parameter: str | None = None,
    ) -> None:
        """Warn of rows. They are grouped by message, so it holds no value of one row.

        `field` is the input concerned, and `parameter` the result.
        """
        if where.any():
            topic = _RowTopic(code, message, field, severity, parameter)
            self._row_warnings[topic] = self._row_warnings.get(topic, False) | where

    def column(self, values: NDArray[Any], known: Mask | None = None) -> list[Any]:
        """Values for an answer: null where refused, not `known`, not finite, or empty text."""
        keep = self.valid if known is None else self.valid & known
        if values.dtype.kind == "f":
            keep = keep & np.isfinite(values)
        elif values.dtype.kind in "OU":
            keep = keep & (values != "")
        if keep.all():
            return values.tolist()
        cells = np.full(self.rows, None, dtype=object)
        cells[keep] = values[keep]
        return cells.tolist()

    def table_fields(self) -> dict[str, Any]:
        """Everything of a `TableAnswer` but its columns."""
        errors = [
            {
                "row": row,
                "pointer": f"/columns/{field}/{row}",
                "detail": detail,
                "detail_template": template_of(detail),
            }
            for row, (field, detail) in sorted(self._errors.items())
        ]
        row_warnings = [
            {
                "code": topic.code,
                "message": topic.message,
                "rows": rows,
                "severity": topic.severity,
                "parameter": topic.parameter,
                "message_template": template_of(topic.message),
            }
            for topic, where in self._row_warnings.items()
            if (rows := np.flatnonzero(where & self.valid).tolist())
        ]
        return {"rows": self.rows, "errors": errors, "row_warnings": row_warnings, **self.fields()}

    def single_fields(self) -> dict[str, Any]:
        """The fields of an `Answer` about one row, whose refusal is raised."""
        self.raise_refusal()
        for topic in self._row_warnings:
            pointer = f"/{topic.field}" if topic.field else None
            self.warn(topic.code, topic.message, pointer, severity=topic.severity)
        return self.fields()

    def raise_refusal(self) -> None:
        """On a single route, turn the refusal of its one row into a 422."""
        for field, detail in self._errors.values():
            raise InputError(f"/{field}", detail)

    def _check(self, name: str, values: NDArray[Any], schema: Mapping[str, Any]) -> None:
        if values.dtype.kind == "b":
            return
        missing = np.isnan(values) if values.dtype.kind == "f" else values == ""
        if schema["required"]:
            self.refuse(missing, name, Message("This value is required."))
        faults = [
            (breaks(values, schema[keyword]), partial(beyond_limit, kind, schema[keyword]))
            for keyword, (breaks, kind) in _BOUNDS.items()
            if keyword in schema
        ]
        if choices := schema.get("enum"):
            faults.append((~missing & ~np.isin(values, choices), partial(not_a_choice, choices)))
        for where, explain in faults:
            self._refuse_values(where, name, values, explain)
            # So that no later step overflows on a row that has been refused.
            values[where] = np.nan if values.dtype.kind == "f" else ""

    def _refuse_values(
        self, where: Mask, name: str, values: NDArray[Any], explain: Callable[[str], Message]
    ) -> None:
        self.refuse(where, name, lambda row: explain(repr(values.item(row))))


@cache
def _scalar_fields(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    document = model.model_json_schema()
    fields = {}
    for name, schema in document["properties"].items():
        merged = {**schema, **schema.get("anyOf", [{}])[0]}
        if "$ref" in merged:
            merged |= document["$defs"][merged["$ref"].rpartition("/")[2]]
        if merged.get("type") in ("number", "integer", "boolean", "string"):
            fields[name] = {**merged, "required": name in document.get("required", ())}
    return fields


def _array(cells: list[Any] | None, schema: Mapping[str, Any], rows: int) -> NDArray[Any]:
    kinds: dict[str, tuple[type, Any]] = {"boolean": (bool, False), "string": (object, "")}
    dtype, blank = kinds.get(schema["type"], (float, np.nan))
    if schema.get("default") is not None:
        blank = schema["default"]
    if cells is None:
        return np.full(rows, blank, dtype=dtype)
    return np.array([blank if cell is None else cell for cell in cells], dtype=dtype)
