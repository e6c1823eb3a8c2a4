"""Which column supplies each field, in which unit, and why the others were left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from softground.messages import Message, sentences
from softground.schema import Severity
from softground_gateway.readers import units
from softground_gateway.readers.cells import is_numeric, is_summary, tidy
from softground_gateway.readers.report import ColumnReading, FileError, Journal, Place, shown
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.headers import Column, Meaning, Vocabulary
from softground_gateway.readers.spreadsheets.layout import Heading
from softground_gateway.readers.spreadsheets.symbols import Neighbours, is_uniformity, judge

_DIGIT = re.compile(r"\d")
# As fractions. Peat holds up to 20 times its own weight of water.
_LARGEST_WATER_RATIO = 20
_LARGEST_SHARE = 1.5
_MOST_SYMBOLS = 100
_ROWS_WEIGHED = 200
_DEPTHS = ("top_m", "bottom_m", "water_depth_m")


@dataclass
class Binding:
    at: int
    header: str
    column: Column
    factor: float


class Binder:
    """Binds the headings of one table, and writes down how."""

    def __init__(self, grid: Grid, header: range, body: range, journal: Journal) -> None:
        self._grid = grid
        self._header_row = header[-1] if header else None
        self._body = slice(body.start, body.stop)
        first = body[:_ROWS_WEIGHED]
        self._first_rows = [index for index in first if not is_summary(grid.columns[0][index])]
        self._journal = journal
        self.readings: list[ColumnReading] = []
        self.unread: list[Heading] = []
        """The columns whose header means nothing here."""
        self.refused: dict[str, FileError] = {}
        """Why a field that the table seems to hold was not read."""

    def bind(self, headings: list[Heading], vocabulary: Vocabulary) -> list[Binding]:
        self._find_range_ends(headings, vocabulary)
        headings = [h for h in headings if h.text or any(self._cells(h))]
        self._judge_symbols(headings, vocabulary)
        for heading in headings:
            self._check_point(heading)
            self._check_unit(heading)
        self._settle_rivals(headings)
        bindings = []
        for heading in headings:
            reading = ColumnReading(
                column=self._grid.label(heading.at),
                header=heading.text,
                field=None,
                note=heading.note,
            )
            self.readings.append(reading)
            if heading.meaning:
                bindings.append(self._binding(heading, heading.meaning, reading))
            elif not heading.note:
                self.unread.append(heading)
                reading.explain(
                    Message("Not recognised.") if heading.text else Message("It has no header.")
                )
        return bindings

    def _binding(self, heading: Heading, meaning: Meaning, reading: ColumnReading) -> Binding:
        column = meaning.column
        reading.field = column.field
        if column.unit not in (None, "-"):
            reading.unit = meaning.unit or column.usual_unit or column.unit
            reading.unit_assumed = not meaning.unit and not self._has_own_units(heading, column)
            reading.factor = units.factor(reading.unit or "", column.unit or "")
        if (
            column.unit == "%"
            and reading.factor == 100
            and not self._are_fractions(heading, column)
        ):
            reading.unit, reading.factor = "%", 1
            cause = Message("Its unit says fractions, but its values are too large; read as %.")
            self._journal.warn("unit_assumed", self._place(heading), cause)
        if reading.unit_assumed:
            place = self._place(heading)
            named = Place(place.file, None, heading.text or reading.column)
            reason = Message("{place} names no unit.", place=named.worded)
            self._journal.assume("options.columns", reading.unit, reason)
            if column.unstated == "warn":
                self._journal.warn(
                    "unit_assumed",
                    place,
                    Message("No unit is given; read as {unit}.", unit=reading.unit),
                )
        return Binding(heading.at, heading.text, column, reading.factor or 1)

    def _are_fractions(self, heading: Heading, column: Column) -> bool:
        largest = _LARGEST_WATER_RATIO if re.search("water|limit", column.field) else _LARGEST_SHARE
        values = Neighbours([], self._first_cells).rows(heading)
        return all(value <= largest for (value,) in values)

    def _judge_symbols(self, headings: list[Heading], vocabulary: Vocabulary) -> None:
        table = Neighbours(headings, self._first_cells)
        symbols = [(h, h.meaning) for h in headings if h.meaning and h.meaning.symbol]
        # All are judged before any is changed, so that the order of the columns does not matter.
        verdicts = [(judge(h, table), is_uniformity(h, table)) for h, _ in symbols[:_MOST_SYMBOLS]]
        for (heading, meaning), (verdict, uniformity) in zip(symbols, verdicts, strict=False):
            if uniformity:
                heading.meaning = meaning._replace(doubt=None)
            elif verdict and verdict.field and (instead := vocabulary.meaning(verdict.field)):
                heading.meaning = instead._replace(rank=0)
            elif verdict:
                severity: Severity = "note" if verdict.certain else "caution"
                self._leave_out(heading, meaning.column, verdict.doubt, severity)

    def _check_point(self, heading: Heading) -> None:
        """A point is a borehole, unless the points are just 1, 2, 3 down a curve."""
        meaning = heading.meaning
        if meaning and meaning.rank == 0 and heading.text.casefold().startswith("point"):
            cells = [cell.removesuffix(".0") for cell in self._first_cells(heading)]
            if len(cells) > 2 and cells == [str(row + 1) for row in range(len(cells))]:
                self._leave_out(heading, meaning.column, Message("it may only number the rows"))

    def _check_unit(self, heading: Heading) -> None:
        if not (meaning := heading.meaning):
            return
        column, doubt = meaning.column, meaning.doubt
        needs_unit = column.unstated == "refuse" and not meaning.unit and any(self._cells(heading))
        if not doubt and needs_unit and not self._has_own_units(heading, column):
            doubt = Message("it names no unit, and several are in common use")
        if column.field in _DEPTHS and units.is_elevation(meaning.unit or ""):
            doubt = Message("{unit} is an elevation, not a depth", unit=meaning.unit)
        if doubt:
            self._leave_out(heading, column, doubt)

    def _leave_out(
        self, heading: Heading, column: Column, doubt: Message, severity: Severity = "caution"
    ) -> None:
        name = column.names.split("|")[0]
        cause = Message(
            "This looks like {field}, but {doubt}. Head it like '{example}', in the file "
            "or in options.columns.",
            field=column.field,
            doubt=doubt,
            example=f"{name} ({column.unit})" if column.unit else column.field,
        )
        if severity == "note":
            cause = Message("It is not {field}, since {reason}.", field=column.field, reason=doubt)
        else:
            self.refused.setdefault(column.field, FileError(self._place(heading), cause))
        said = sentences(cause, Message("It was ignored."))
        self._journal.warn("ignored_column", self._place(heading), said, severity)
        heading.meaning, heading.note = None, cause

    def _has_own_units(self, heading: Heading, column: Column) -> bool:
        """Whether no cell is a bare number, as in 6s, 1min, 0:01:30 or 52.5%."""
        texts = (tidy(cell) for cell in self._cells(heading))
        return not any(
            is_numeric(text) and ":" not in text and "%" not in text and text.strip("0.")
            for text in texts
        )

    def _settle_rivals(self, headings: list[Heading]) -> None:
        claims: dict[str, list[tuple[Heading, Meaning]]] = {}
        for heading in headings:
            if heading.meaning:
                claims.setdefault(heading.meaning.column.field, []).append(
                    (heading, heading.meaning)
                )
        for field, rivals in claims.items():
            if len(rivals) == 1 or rivals[0][1].column.repeatable:
                continue
            # T beside `Time (min)` is a temperature: a bare symbol yields to a header with a unit.
            if any(meaning.unit for _, meaning in rivals):
                rivals = [(h, m._replace(rank=-2) if m.symbol else m) for h, m in rivals]
            rivals.sort(key=lambda rival: (not self._holds_values(*rival), -rival[1].rank))
            (winner, best), *losers = rivals
            for loser, meaning in losers:
                differs = any(self._cells(loser)) and self._cells(loser) != self._cells(winner)
                tied = meaning.rank == best.rank >= (0 if best.column.unit else 1)
                if differs and tied and not self._group_alike(winner, loser, best.column):
                    cause = Message(
                        "Columns {first} ({header}) and {second} both look like {field}. Rename "
                        'one, or ignore it with options.columns: {{"{second}": null}}.',
                        first=self._grid.label(winner.at),
                        header=shown(winner.text),
                        second=self._grid.label(loser.at),
                        field=field,
                    )
                    raise FileError(self._place(loser), cause)
                loser.meaning = None
                loser.note = Message(
                    "Column {column} gives {field}.",
                    column=self._grid.label(winner.at),
                    field=field,
                )
                if differs and (meaning.rank or best.column.unit):
                    cause = Message(
                        "Column {column} ({header}) gives {field}, so this one was ignored.",
                        column=self._grid.label(winner.at),
                        header=shown(winner.text),
                        field=field,
                    )
                    severity: Severity = "note" if meaning.rank == 0 else "caution"
                    self._journal.warn("ignored_column", self._place(loser), cause, severity)

    def _holds_values(self, heading: Heading, meaning: Meaning) -> bool:
        """Whether a column is filled, and with digits if it should hold numbers."""
        cells = set(self._cells(heading))
        return any(map(_DIGIT.search, map(str, cells))) if meaning.column.unit else any(cells)

    def _group_alike(self, one: Heading, other: Heading, column: Column) -> bool:
        """Whether two columns of names part the rows in the same way, as an id and a name do."""
        if column.kind != "text" or not column.shared:
            return False
        names, others = self._cells(one), self._cells(other)
        return len(set(names)) == len(set(others)) == len(set(zip(names, others, strict=True)))

    def _find_range_ends(self, headings: list[Heading], vocabulary: Vocabulary) -> None:
        """One header merged over `5.70 | ~ | 6.50`, or over the two numbers alone."""
        taken = {heading.meaning.column.field for heading in headings if heading.meaning}
        for heading in headings:
            meaning = heading.meaning
            if not meaning or not meaning.column.range_end or meaning.column.range_end in taken:
                continue
            for after in headings[heading.at + 1 : heading.at + 3]:
                cells = {tidy(cell) for cell in self._cells(after)} - {""}
                if not cells or (after.text and not units.factor(after.text, "m")):
                    break
                if cells <= {"~", "-"}:
                    after.note = Message("It joins the ends of a range.")
                    continue
                if all(map(is_numeric, cells)):
                    end = next(c for c in vocabulary.columns if c.field == meaning.column.range_end)
                    after.meaning = Meaning(end, after.text or meaning.unit)
                    after.note = Message(
                        "It continues column {column}.", column=self._grid.label(heading.at)
                    )
                break

    def _cells(self, heading: Heading) -> Sequence[str | float]:
        # A workbook's zero is a value, so it must not count as blank.
        cells = self._grid.columns[heading.at][self._body]
        return cells if self._grid.reading.format != "workbook" else list(map(str, cells))

    def _first_cells(self, heading: Heading) -> list[str]:
        column = self._grid.columns[heading.at]
        return [tidy(column[index]) for index in self._first_rows]

    def _place(self, heading: Heading) -> Place:
        return self._grid.place(self._header_row, heading.at, heading.text)
