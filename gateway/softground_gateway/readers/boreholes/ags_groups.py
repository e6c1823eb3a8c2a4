"""The groups of an AGS file, with values converted from the units that the file states."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from softground.messages import Message, sentences
from softground_gateway.ground.boreholes import LONGEST_TEXT
from softground_gateway.readers import cells, limits, units
from softground_gateway.readers.boreholes.ags3 import ags3_records, ags4_name
from softground_gateway.readers.boreholes.ags_records import Record, ags4_records
from softground_gateway.readers.report import (
    ColumnReading,
    FileError,
    FileReading,
    Journal,
    Place,
    shown,
    unreadable,
)
from softground_gateway.readers.uploads import Document

# Headings that stand in other groups than their own.
_BORROWED_PREFIXES = ("LOCA", "SAMP", "SPEC", "TEST", "FILE")
_ROWS, _CELLS = Message("rows"), Message("cells")


@dataclass
class Group:
    name: str
    file: str
    journal: Journal
    names: list[str] = field(default_factory=list)
    """The headings as the file spells them."""
    headings: dict[str, int] = field(default_factory=dict)
    """Where each heading is, by its AGS4 name."""
    width: int = 0
    units: list[str] = field(default_factory=list)
    rows: list["Row"] = field(default_factory=list)
    used: dict[str, ColumnReading] = field(default_factory=dict)

    def spelt(self, heading: str) -> str:
        """The file's own name for a heading."""
        return self.names[self.headings[heading]] if heading in self.headings else heading

    def reading(
        self, heading: str, name: str, unit: str | None, usual: str | None
    ) -> ColumnReading:
        """How a heading is read into the field `name`; the factor is None if it cannot be."""
        if heading in self.used:
            return self.used[heading]
        reading = self.used[heading] = ColumnReading(
            column=self.name, header=self.spelt(heading), field=name
        )
        if unit is None:
            return reading
        at = self.headings[heading]
        stated = self.units[at].strip() if at < len(self.units) else ""
        if unit in ("-", "deg") or (unit in ("%", "Mg/m3") and stated == "-"):
            reading.factor = 1
            return reading
        reading.unit, reading.unit_assumed = stated[:60] or usual or unit, not stated
        reading.factor = units.factor(reading.unit, unit)
        place = Place(self.file, None, reading.header)
        if reading.factor is None:
            cause = Message(
                "{unit} is not a known unit of {field}.", unit=shown(stated), field=name
            )
            reading.field = None
            reading.explain(cause)
            self.journal.warn("ignored_column", place, sentences(cause, Message("It was ignored.")))
        elif not stated:
            self.journal.assume(
                "file", reading.unit, Message("{place} names no unit.", place=place.worded)
            )
        return reading


@dataclass(slots=True)
class Row:
    group: Group
    line: int
    cells: list[str]

    def place(self, heading: str | None = None) -> Place:
        return Place(self.group.file, self.line, heading and self.group.spelt(heading))

    def raw(self, heading: str) -> str:
        at = self.group.headings.get(heading)
        return "" if at is None else self.cells[at].strip()

    def text(self, heading: str, name: str) -> str | None:
        if not (text := self.raw(heading)):
            return None
        self.group.reading(heading, name, None, None)
        if len(text) > LONGEST_TEXT:
            raise FileError(
                self.place(heading),
                Message("It is over {limit} characters long.", limit=LONGEST_TEXT),
            )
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
            cause = unreadable(text)
            self.group.journal.warn("unreadable_cell", self.place(heading), cause)
            return None


def read_groups(
    document: Document, wanted: frozenset[str], journal: Journal
) -> tuple[dict[str, list[Group]], FileReading]:
    """Every group by its AGS4 name; only the `wanted` ones keep their rows."""
    old = document.kind == "ags3"
    reading = FileReading(
        file=document.name, format="ags3" if old else "ags4", encoding=document.encoding
    )
    groups: dict[str, list[Group]] = {}
    group = Group("", document.name, journal)
    records = ags3_records if old else ags4_records
    is_wanted = False
    for place, descriptor, split in _with_groups(records(document, reading, journal)):
        line = place.row or 0
        if descriptor == "GROUP":
            journal.spend(document.name, Message("tables"), 1, limits.TABLES)
            group = Group([*split(0), ""][1].strip()[:20], place.file, journal)
            name = ags4_name(group.name) if old else group.name
            groups.setdefault(name, []).append(group)
            is_wanted = name in wanted
        elif not is_wanted or descriptor == "TYPE":
            continue
        elif descriptor == "HEADING":
            names = [name.strip()[:20] for name in split(0)]
            if group.rows or len(names) > limits.COLUMNS:
                raise FileError(place, Message("This HEADING row is misplaced or too long."))
            group.names = names
            group.headings = {
                ags4_name(name) if old else name: at for at, name in enumerate(names) if at and name
            }
            group.width = max(group.headings.values(), default=0) + 1
        elif descriptor == "UNIT":
            group.units = split(group.width)
            if len(group.units) != group.width:
                cause = Message(
                    "The UNIT row of {group} does not match its HEADING row.", group=group.name
                )
                raise FileError(place, cause)
        elif len(values := split(group.width)) == group.width:
            journal.spend(document.name, _ROWS, 1, limits.ROWS)
            journal.spend(document.name, _CELLS, group.width, limits.CELLS)
            group.rows.append(Row(group, line, values))
            reading.rows_read += 1
        else:
            cause = Message(
                "It has {count} fields and {group} has {width}; it was not read.",
                count=len(values),
                group=group.name,
                width=group.width,
            )
            journal.warn("skipped_row", place, cause)
            reading.skipped_rows.append(line)
    return groups, reading


def _with_groups(records: Iterable[Record]) -> Iterator[Record]:
    """Supply the GROUP row that a sheet leaves out, from the sheet's name or its headings."""
    file = None
    for record in records:
        if record.descriptor == "HEADING" and record.place.file != file:
            prefixes = [name[:4] for name in record.fields(0)[1:] if name[4:5] == "_"]
            own = [prefix for prefix in prefixes if prefix not in _BORROWED_PREFIXES]
            sheet = record.place.file.rpartition("#")[2]
            parent = "SAMP" if "SAMP" in prefixes else "LOCA"
            name = sheet if sheet in prefixes else next(iter(own), parent)
            yield Record(record.place, "GROUP", partial(_group_fields, name))
        file = record.place.file
        yield record


def _group_fields(name: str, _: int) -> list[str]:
    return ["GROUP", name]
