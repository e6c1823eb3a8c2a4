"""The groups of an AGS4 file, with values converted from the units that the file states."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from softground_gateway.ground.boreholes import LONGEST_TEXT
from softground_gateway.readers import cells, limits, units
from softground_gateway.readers.report import (
    ColumnReading,
    FileError,
    FileReading,
    Journal,
    Place,
    shown,
)
from softground_gateway.readers.uploads import Document

# A record starts with its descriptor, so a line break inside a description does not end it.
_RECORD = re.compile(r'(?:^|(?<=\r))[ \t]*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?[ ]*[,;\t]', re.M)
_LONGEST_RECORD = 100_000
_MOST_RECORDS = 2_000_000


@dataclass
class Group:
    name: str
    file: str
    journal: Journal
    headings: dict[str, int] = field(default_factory=dict)
    width: int = 0
    units: list[str] = field(default_factory=list)
    rows: list["Row"] = field(default_factory=list)
    used: dict[str, ColumnReading] = field(default_factory=dict)

    def reading(
        self, heading: str, name: str, unit: str | None, usual: str | None
    ) -> ColumnReading:
        """How a heading is read into the field `name`; the factor is None if it cannot be."""
        if heading in self.used:
            return self.used[heading]
        reading = self.used[heading] = ColumnReading(column=self.name, header=heading, field=name)
        if unit is None:
            return reading
        at = self.headings[heading]
        stated = self.units[at].strip() if at < len(self.units) else ""
        if unit in ("-", "deg") or (unit == "%" and stated == "-"):
            reading.factor = 1
            return reading
        reading.unit, reading.unit_assumed = stated[:60] or usual or unit, not stated
        reading.factor = units.factor(reading.unit, unit)
        place = Place(self.file, None, heading)
        if reading.factor is None:
            reading.field, reading.note = None, f"{shown(stated)} is not a known unit of {name}."
            self.journal.warn("ignored_column", place, f"{reading.note} It was ignored.")
        elif not stated:
            self.journal.assume("file", reading.unit, f"{place} names no unit.")
        return reading


@dataclass(slots=True)
class Row:
    group: Group
    line: int
    cells: list[str]

    def place(self, heading: str | None = None) -> Place:
        return Place(self.group.file, self.line, heading)

    def raw(self, heading: str) -> str:
        at = self.group.headings.get(heading)
        return "" if at is None else self.cells[at].strip()

    def text(self, heading: str, name: str) -> str | None:
        if not (text := self.raw(heading)):
            return None
        self.group.reading(heading, name, None, None)
        if len(text) > LONGEST_TEXT:
            raise FileError(self.place(heading), f"It is over {LONGEST_TEXT} characters long.")
        return "\n".join(line.strip() for line in text.splitlines())

    def number(self, heading: str, name: str, unit: str, usual: str | None = None) -> float | None:
        """A value in `unit`. One marked # was assumed, not measured, and counts as missing."""
        text = cells.tidy(self.raw(heading))
        if cells.is_missing(text) or cells.is_non_plastic(text) or text.startswith("#"):
            return None
        factor = self.group.reading(heading, name, unit, usual).factor
        try:
            return None if factor is None else cells.number(text, unit, factor, grouping=False)
        except ValueError:
            cause = f"{shown(text)} is not a number; taken as blank."
            self.group.journal.warn("unreadable_cell", self.place(heading), cause)
            return None


def read_groups(
    document: Document, wanted: frozenset[str], journal: Journal
) -> tuple[dict[str, list[Group]], FileReading]:
    """Every group by name; only the `wanted` ones keep their rows."""
    reading = FileReading(file=document.name, format="ags4", encoding=document.encoding)
    groups: dict[str, list[Group]] = {}
    group = Group("", document.name, journal)
    for line, descriptor, record in _records(document, journal):
        if descriptor == "GROUP":
            journal.spend(document.name, "tables", 1, limits.TABLES)
            reading.delimiter = reading.delimiter or next(c for c in record if c in ",;\t")
            group = Group([*_split(record, reading, 0), ""][1].strip()[:20], document.name, journal)
            groups.setdefault(group.name, []).append(group)
        elif group.name not in wanted or descriptor == "TYPE":
            continue
        elif descriptor == "HEADING":
            names = _split(record, reading, 0)
            if group.rows or len(names) > limits.COLUMNS:
                raise FileError(
                    Place(document.name, line), "This HEADING row is misplaced or too long."
                )
            group.headings = {name.strip()[:20]: at for at, name in enumerate(names) if at and name}
            group.width = max(group.headings.values(), default=0) + 1
        elif descriptor == "UNIT":
            group.units = _split(record, reading, group.width)
            if len(group.units) != group.width:
                cause = f"The UNIT row of {group.name} does not match its HEADING row."
                raise FileError(Place(document.name, line), cause)
        elif len(values := _split(record, reading, group.width)) == group.width:
            journal.spend(document.name, "rows", 1, limits.ROWS)
            journal.spend(document.name, "cells", group.width, limits.CELLS)
            group.rows.append(Row(group, line, values))
            reading.rows_read += 1
        else:
            cause = (
                f"It has {len(values)} fields and {group.name} has {group.width}; it was not read."
            )
            journal.warn("skipped_row", Place(document.name, line), cause)
            reading.skipped_rows.append(line)
    return groups, reading


def _records(document: Document, journal: Journal) -> Iterator[tuple[int, str, str]]:
    text, line, previous = document.text, 1, None
    newline = "\n" if "\n" in text else "\r"
    for match in _with_end(_RECORD.finditer(text)):
        start, end = previous.start() if previous else 0, match.start() if match else len(text)
        journal.spend(document.name, "AGS4 lines", 1, _MOST_RECORDS)
        if end - start > _LONGEST_RECORD:
            raise limits.exceeded(document.name, "characters in one AGS4 row", _LONGEST_RECORD)
        if previous:
            yield line, previous[1], text[start:end].strip()
        line += text.count(newline, start, end)
        previous = match


def _with_end(matches: Iterator[re.Match[str]]) -> Iterator[re.Match[str] | None]:
    yield from matches
    yield None


def _split(record: str, reading: FileReading, width: int) -> list[str]:
    delimiter = reading.delimiter or ","
    try:
        values, *rest = csv.reader(
            record.splitlines(True), delimiter=delimiter, skipinitialspace=True
        )
    except csv.Error:
        values, rest = [], []
    # A spreadsheet pads every row to the widest group.
    if width and not any(values[width:]):
        values = values[:width]
    if any("".join(row).strip() for row in rest):
        values = [*values, *(cell for row in rest for cell in row)]
    if width and len(values) != width:
        # Unescaped quotes, as in 51°44'37.5", break the count but not the separators.
        plain = record.removeprefix('"').removesuffix('"').split(f'"{delimiter}"')
        if len(plain) == width:
            return plain
    return values
