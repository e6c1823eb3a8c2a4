"""The cells under each bound column as the values of a table, and what was odd in them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from softground.messages import Message
from softground_gateway.readers import units
from softground_gateway.readers.blow_counts import n_value, unstated_unit
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.placeholders import (
    PLACEHOLDERS,
    SHARES,
    is_measured,
    measured_index,
    within_whole,
)
from softground_gateway.readers.report import (
    Journal,
    Place,
    shown,
    unreadable,
)
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.columns import Converted, Notation, convert, notations
from softground_gateway.readers.spreadsheets.table import Table

_NEVER_FRACTIONS = ("water_content_pct", "liquid_limit_pct", "plastic_limit_pct")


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
        _screen(converted, binding, first, journal)
        if converted.drives:
            derived += _drives(table, binding, cells, converted, journal)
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
    if "plasticity_index" in table.values:
        _clear_blank_index(table)


def _screen(
    converted: Converted,
    binding: Binding,
    first: Callable[[set[Cell]], tuple[Place, Cell]],
    journal: Journal,
) -> None:
    """Blank a column's placeholders, and cut off what rounding adds to a share of the whole."""
    name, values = binding.column.field, converted.values
    if placeholders := PLACEHOLDERS.get(name):
        # A row of nines is known by how it is written, whatever the column's unit.
        marks = {units.scaled(mark, binding.factor): mark for mark in placeholders}
        for value in sorted(marks.keys() & values.values()):
            marked = {cell for cell in values if values[cell] == value}
            is_measured(name, marks[value], first(marked)[0]._replace(row=None), journal)
            values.update(dict.fromkeys(marked))
    if name in SHARES:
        over = {cell for cell, value in values.items() if value and within_whole(value) != value}
        if over:
            place, cell = first(over)
            cause = Message("{text} is taken as a rounding of 0 or 100 %.", text=shown(cell))
            journal.warn("rounded_value", place, cause, "note")
            values.update({cell: within_whole(values[cell]) for cell in over})


def _clear_blank_index(table: Table) -> None:
    names = ("plasticity_index", "liquid_limit_pct", "plastic_limit_pct")
    columns = (table.values.get(name) or [None] * len(table) for name in names)
    table.values["plasticity_index"] = list(map(measured_index, *columns))


def _drives(
    table: Table, binding: Binding, cells: list[Cell], converted: Converted, journal: Journal
) -> list[tuple[str, list[Any]]]:
    """Give the cells written as 50/10 their value, and return their blows and penetrations."""
    drives = converted.drives
    in_feet = any(
        c.field == "top_m" and c.factor == units.factor("ft", "m") for c in table.reading.columns
    )
    unit = unstated_unit(drives.values(), in_feet)
    if bare := {cell for cell, drive in drives.items() if drive.unit is None}:
        place, cell = _first(table, binding, cells, bare)
        cause = Message(
            "In {text} and the like, the penetration is read as {unit}.",
            text=shown(cell),
            unit=unit,
        )
        journal.warn("unit_assumed", place, cause, "note")
    if bounds := {cell for cell, drive in drives.items() if drive.is_lower_bound}:
        place, cell = _first(table, binding, cells, bounds)
        cause = Message(
            "{text} is read as an N of {blows}, which is a lower bound.",
            text=shown(cell),
            blows=drives[cell].blows,
        )
        journal.warn("lower_bound", place, cause, "note")
    blows = {cell: float(drive.blows) for cell, drive in drives.items()}
    lengths = {cell: drive.penetration_mm(unit) for cell, drive in drives.items()}
    if binding.column.field == "spt_n":
        converted.values |= {cell: n_value(drives[cell].blows, lengths[cell]) for cell in drives}
    return [
        ("blows", list(map(blows.get, cells))),
        ("penetration_mm", list(map(lengths.get, cells))),
    ]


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
