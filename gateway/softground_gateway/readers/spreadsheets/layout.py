"""Where a grid's header is, and which field each of its columns holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from softground.messages import Message
from softground_gateway.readers import units
from softground_gateway.readers.cells import Cell, is_missing, is_numeric, tidy
from softground_gateway.readers.report import ReadOptions
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.headers import (
    Meaning,
    Vocabulary,
    stated_units,
    unknown_unit,
)

_SEARCHED_ROWS = 60
_ROWS_BELOW = 3


@dataclass
class Heading:
    """The header of one column, put together from all the header's rows."""

    at: int
    text: str
    meaning: Meaning | None
    note: Message | None = None


class HeaderFinder:
    def __init__(self, vocabulary: Vocabulary, options: ReadOptions) -> None:
        self.vocabulary = vocabulary
        self._renamed = {_plain(key): value for key, value in options.columns.items()}
        self._lettered = options.columns

    def score(self, row: Sequence[Cell]) -> int:
        """How many fields a row names; 0 if it looks like data or like a title's facts."""
        columns = {meaning.column for cell in row if (meaning := self._meaning(cell))}
        if not any(column.unit and not column.shared for column in columns) and any(
            map(is_numeric, row)
        ):
            return 0
        return len(columns) if 2 * len(columns) > sum(map(is_numeric, row)) else 0

    def find(self, grid: Grid, start: int = 0) -> range | None:
        """The rows of the first header; an empty range where options name columns by letter."""
        rows = range(start, min(start + _SEARCHED_ROWS, len(grid.rows)))
        best, best_score = None, 0
        for index in rows:
            row = grid.row(index)
            score = self.score(row)
            if score > best_score:
                best, best_score = index, score
            measured = any(
                (m := self._meaning(c)) and m.column.unit and not m.column.shared for c in row
            )
            if score > 1 and measured:
                best = index
                break
        first_data = next((i for i in rows if any(map(is_numeric, grid.row(i)))), None)
        lettered = any(grid.label(at) in self._lettered for at in range(len(grid.columns)))
        if (
            lettered
            and first_data is not None
            and (best is None or (best_score < 2 and best >= first_data))
        ):
            return range(max(first_data - 1, start), first_data)
        if best is None:
            return None
        end = best + 1
        while end < len(grid.rows) and end - best <= _ROWS_BELOW and self._continues(grid, end):
            end += 1
        return range(best - (best > start and self._groups(grid, best - 1)), end)

    def headings(self, grid: Grid, header: range) -> list[Heading]:
        stacks = [[_text(column[index]) for index in header] for column in grid.columns]
        spans = [list(stack) for stack in stacks]
        # A merged cell leaves its text in the first of its columns only.
        for at in range(1, len(stacks)):
            for level in range(len(header) - 1):
                below = any(part and not units.is_unit(part) for part in stacks[at][level + 1 :])
                if below and not any(stacks[at][: level + 1]):
                    spans[at][level] = spans[at - 1][level]
        return [self._heading(grid, at, stacks[at], spans[at]) for at in range(len(stacks))]

    def fact(self, label: Cell) -> Meaning | None:
        """The shared field that a title's `label` names."""
        meaning = self._meaning(label)
        return meaning if meaning and meaning.column.shared and not meaning.doubt else None

    def _heading(self, grid: Grid, at: int, own: list[str], spanned: list[str]) -> Heading:
        parts = list(dict.fromkeys(filter(None, spanned)))
        text = " ".join(parts)[:200]
        given = [
            self._renamed[key] for part in (text, *own) if (key := _plain(part)) in self._renamed
        ]
        # A letter that is also a header, such as N or E, means the header.
        if not given and (label := grid.label(at)) in self._lettered:
            heads = (cell for column in grid.columns for cell in column[:_SEARCHED_ROWS])
            given = [] if label in heads else [self._lettered[label]]
        if given:
            if given[0] is None:
                return Heading(at, text, None, Message("Ignored, as options.columns asks."))
            meaning = self.vocabulary.meaning(given[0])
            # What the caller says is not second-guessed.
            meaning = meaning and meaning._replace(symbol=None)
            return Heading(
                at, text, _with_unit_of(meaning, parts), Message("Set by options.columns.")
            )
        stated = [
            f"({part})" if units.is_unit(part) and i else part for i, part in enumerate(parts)
        ]
        stated = [re.sub(r"^\(([(\[].*[)\]])\)$", r"\1", part) for part in stated]
        for first in range(len(parts)):
            for words in (stated[first:], parts[first:]):
                meaning = self.vocabulary.meaning(" ".join(words))
                if meaning and not meaning.doubt:
                    return Heading(at, text, _with_unit_of(meaning, parts[:first]))
        for first, part in enumerate(parts):
            if meaning := self.vocabulary.meaning(part):
                rest = " ".join(parts[first + 1 :])
                if meaning.column.unit and rest and not meaning.doubt:
                    meaning = meaning._replace(doubt=unknown_unit(rest))
                return Heading(at, text, meaning)
        return Heading(at, text, None)

    def _meaning(self, cell: Cell) -> Meaning | None:
        if not isinstance(cell, str) or not cell:
            return None
        renamed = self._renamed.get(_plain(cell), cell) if self._renamed else cell
        return self.vocabulary.meaning((renamed or "").strip())

    def _continues(self, grid: Grid, index: int) -> bool:
        """Whether a row under a header holds units, symbols or subheadings."""
        row = [cell for cell in grid.row(index) if not is_missing(tidy(cell))]
        if not row:
            return False
        if any(is_numeric(cell) for cell in row):
            return False
        above = set(grid.row(index - 1))
        known = sum(
            cell in above
            or units.is_unit(str(cell))
            or bool(re.fullmatch(r"[(\[].*[)\]]", tidy(cell)))
            or bool(self._meaning(cell))
            for cell in row
        )
        return 2 * known >= len(row) + (
            len(row) == 2 and not any(units.is_unit(str(c)) for c in row)
        )

    def _groups(self, grid: Grid, index: int) -> bool:
        """Whether the row over a header groups its columns, rather than being a title."""
        row = grid.row(index)
        touches = grid.rows[index] + 1 == grid.rows[index + 1]
        filled = [at for at, cell in enumerate(row) if _text(cell)]
        facts = any(
            self.fact(row[at])
            and at + 1 in filled
            and not self._meaning(row[at + 1])
            and _text(grid.columns[at][index + 1]) not in ("", _text(row[at]))
            for at in filled
        )
        title = (
            len(filled) == 1
            and not self._meaning(row[filled[0]])
            and not any(grid.row(index + 1)[: filled[0]])
        )
        return touches and not (title or facts or any(map(is_numeric, row)))


def _with_unit_of(meaning: Meaning | None, above: Sequence[str]) -> Meaning | None:
    """A heading without a unit takes the one of its group: 深度 (m) over 上端 and 下端."""
    if meaning and meaning.column.unit not in (None, "-") and not meaning.unit:
        for part in reversed(above):
            for unit in (part, *stated_units(part)):
                if units.factor(unit, meaning.column.unit or "-"):
                    return meaning._replace(unit=unit)
    return meaning


def _text(cell: Cell) -> str:
    return " ".join(str(cell).split())


def _plain(header: str) -> str:
    return _text(tidy(header)).casefold()
