"""A table's records, as one list of values for each field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from softground.messages import Message
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.report import (
    FileError,
    FileReading,
    ForeignFileError,
    Journal,
    Place,
    shown,
    unreadable,
)
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.columns import Converted, Notation, convert, notations
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.layout import Heading
from softground_gateway.readers.spreadsheets.records import SkippedRow

_NEVER_FRACTIONS = ("water_content_pct", "liquid_limit_pct", "plastic_limit_pct")


@dataclass
class Table:
    grid: Grid
    indices: Sequence[int]
    """The grid's rows that are records."""
    reading: FileReading
    refused: dict[str, FileError]
    skipped: dict[int, SkippedRow]
    """Why other rows under the header are not."""
    unread: list[Heading]
    """The columns whose header means nothing here."""
    values: dict[str, list[Any]] = field(default_factory=dict)
    repeats: dict[str, list[list[Any]]] = field(default_factory=dict)
    """All the columns of a field that has several."""
    bindings: dict[str, Binding] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.indices)

    def place(self, record: int | None = None, name: str | None = None) -> Place:
        index = None if record is None else self.indices[record]
        if binding := self.bindings.get(name or ""):
            return self.grid.place(index, binding.at, binding.header)
        return self.grid.place(index)

    def skip(self, record: int) -> None:
        """Note in the reading that a record was left out after all."""
        self.reading.skipped_rows.append(self.grid.rows[self.indices[record]])
        self.reading.rows_read -= 1

    def has(self, name: str) -> bool:
        values = self.values.get(name, [])
        return values.count(None) < len(values)

    def require(self, *alternatives: str) -> str:
        """The first of these fields that the table holds."""
        for name in alternatives:
            if self.has(name):
                return name
        for name in alternatives:
            if name in self.refused:
                raise self.refused[name]
        headers = [shown(column.header) for column in self.reading.columns[:20]]
        cause = Message(
            "No column holds {alternatives: or }; the headers are {headers}. Rename one, "
            "in the file or in options.columns.",
            alternatives=alternatives,
            headers=headers,
        )
        raise ForeignFileError(self.place(), cause)


def read_columns(table: Table, bindings: list[Binding], journal: Journal) -> None:
    """Add the values of these columns to the table."""
    grid, indices = table.grid, table.indices
    if isinstance(indices, range):
        raw = {b.at: grid.columns[b.at][indices.start : indices.stop] for b in bindings}
    else:
        raw = {b.at: [grid.columns[b.at][index] for index in indices] for b in bindings}
    distinct = {at: set(cells) for at, cells in raw.items()}
    numeric = [binding.at for binding in bindings if binding.column.unit]
    found = notations(
        [distinct[at] for at in numeric], grid.reading.delimiter, journal.options.decimal
    )
    written = dict(zip(numeric, found, strict=True))
    table.reading.decimal = "," if any(notation.decimal == "," for notation in found) else "."
    derived: list[tuple[str, list[Any]]] = []
    for binding in bindings:
        cells, column = raw[binding.at], binding.column
        first = partial(_first, table, binding, cells)
        notation = written.get(binding.at, Notation())
        converted = convert(column, distinct[binding.at], binding.factor, notation, first, journal)
        values = list(map(converted.values.__getitem__, cells))
        _report(table, binding, cells, converted, journal)
        if column.shared and converted.continued:
            _continue_down(table, binding, cells, values, converted.continued, journal)
        if column.field in table.values:
            table.repeats.setdefault(column.field, [table.values[column.field]]).append(values)
            derived.append((column.field, values))
        else:
            table.values[column.field], table.bindings[column.field] = values, binding
        if converted.range_ends and column.range_end:
            derived.append((column.range_end, list(map(converted.range_ends.get, cells))))
        if converted.non_plastic:
            marked = dict.fromkeys(converted.non_plastic, True)
            derived.append(("non_plastic", list(map(marked.get, cells))))
    for name, values in derived:
        own = table.values.get(name, values)
        table.values[name] = [b if a is None else a for a, b in zip(own, values, strict=True)]


def _first(
    table: Table, binding: Binding, cells: list[Cell], among: set[Cell]
) -> tuple[Place, Cell]:
    record = next(record for record, cell in enumerate(cells) if cell in among)
    return table.grid.place(table.indices[record], binding.at, binding.header), cells[record]


def _report(
    table: Table, binding: Binding, cells: list[Cell], converted: Converted, journal: Journal
) -> None:
    column, grid = binding.column, table.grid
    if converted.unreadable:
        for index, cell in zip(table.indices, cells, strict=True):
            if cell in converted.unreadable:
                cause = unreadable(cell, column.kind)
                journal.warn(
                    "unreadable_cell", grid.place(index, binding.at, binding.header), cause
                )
    if column.field in _NEVER_FRACTIONS:
        largest = max(filter(None, converted.values.values()), default=0)
        if 0 < largest < 2:
            cause = Message(
                "Every value is under 2 %. If they are fractions, give the header the unit (-)."
            )
            journal.warn(
                "looks_like_fractions",
                grid.place(None, binding.at, binding.header),
                cause,
                "critical",
            )


def _continue_down(
    table: Table,
    binding: Binding,
    cells: list[Cell],
    values: list[Any],
    blanks: set[Cell],
    journal: Journal,
) -> None:
    """Fill blanks from above, as merged cells leave them, or from a row that only names a group."""
    grid, above, first = table.grid, None, None
    for record, (index, cell) in enumerate(zip(table.indices, cells, strict=True)):
        before = table.skipped.get(index - 1)
        if binding.column.kind == "text" and before and before.is_label:
            above = str(grid.columns[binding.at][index - 1]).strip()[:200] or above
        if cell not in blanks:
            above = values[record]
        elif above is not None:
            values[record] = above
            first = index if first is None else first
    if first is not None:
        cause = Message("This and later blank cells of the column take the value above them.")
        journal.warn("filled_down", grid.place(first, binding.at, binding.header), cause, "note")
