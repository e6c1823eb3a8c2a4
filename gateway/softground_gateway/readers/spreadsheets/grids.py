"""A sheet of cells, and how delimited text becomes one."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.report import FileError, FileReading, Journal, Place

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.I)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_CHUNK_ROWS = 500
_SNIFFED_ROWS = 60
# Titles, headers and notes do not count against the limit on rows.
_SPARE_ROWS = 1_000
_SHEET_ROWS = 2**20
_SHEET_COLUMNS = 2**14


@dataclass
class Grid:
    """The rows that are not blank, stored by column."""

    reading: FileReading
    columns: list[list[Cell]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """The number that a spreadsheet shows for each."""
    widths: list[int] = field(default_factory=list)
    """How many cells each was written with, where a delimiter could have shifted them."""

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]

    def label(self, column: int) -> str:
        """The letter of a column; if transposed, the row that it was."""
        return str(self._across[column]) if self.reading.transposed else letter(column)

    def place(self, index: int | None, column: int | None = None, header: str = "") -> Place:
        row = None if index is None else self.rows[index]
        if self.reading.transposed:
            was_row = None if column is None else self._across[column]
            return Place(self.reading.file, was_row, None if row is None else letter(row - 1))
        return Place(self.reading.file, row, None if column is None else header or letter(column))

    def transposed(self) -> "Grid":
        filled = [at for at, column in enumerate(self.columns) if any(c != "" for c in column)]
        return replace(
            self,
            reading=self.reading.model_copy(update={"transposed": True}),
            columns=[[self.columns[at][index] for at in filled] for index in range(len(self.rows))],
            rows=[at + 1 for at in filled],
            widths=[],
            _across=self.rows,
        )

    _across: list[int] = field(default_factory=list)


def letter(column: int) -> str:
    """A, B, ... Z, AA for columns counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def build_grid(
    reading: FileReading, records: Iterable[tuple[int, Sequence[Cell]]], journal: Journal
) -> Grid:
    """A grid of numbered records, built in chunks that share equal cells to keep memory low."""
    grid, name, source = Grid(reading), reading.file, iter(records)
    pool: dict[Cell, Cell] = {}
    while chunk := list(islice(source, _CHUNK_ROWS)):
        journal.spend(name, Message("rows"), len(chunk), limits.ROWS + _SPARE_ROWS)
        width = max(len(grid.columns), *(len(record) for _, record in chunk))
        if width > limits.COLUMNS:
            raise limits.exceeded(name, Message("columns"), limits.COLUMNS)
        added = width * (len(grid.rows) + len(chunk)) - len(grid.columns) * len(grid.rows)
        journal.spend(name, Message("cells"), added, limits.CELLS)
        grid.columns += [[""] * len(grid.rows) for _ in range(width - len(grid.columns))]
        fresh = zip_longest(*(record for _, record in chunk), fillvalue="")
        for column, cells in zip_longest(grid.columns, fresh, fillvalue=("",) * len(chunk)):
            column.extend(map(pool.setdefault, cells, cells))  # type: ignore[union-attr]
        grid.rows += [number for number, _ in chunk]
        grid.widths += [len(record) for _, record in chunk]
    return grid


def text_grid(
    name: str,
    text: str,
    encoding: str | None,
    score: Callable[[Sequence[Cell]], int],
    journal: Journal,
) -> Grid:
    """Delimited text, split at whichever delimiter makes `score` see the best header."""
    if text.count("\n") > _SHEET_ROWS or text.count("\r") > 2 * _SHEET_ROWS:
        raise limits.exceeded(name, Message("rows"), limits.ROWS)
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() :]
        if delimiter not in _DELIMITERS:
            raise FileError(
                Place(name, 1), Message("Separate cells by commas, semicolons or tabs.")
            )
    else:
        head = text[:100_000]
        delimiter = max(_DELIMITERS, key=lambda mark: _merit(head, mark, score))
    reading = FileReading(file=name, format="text-table", encoding=encoding, delimiter=delimiter)
    return build_grid(reading, _records(name, text, delimiter), journal)


def _merit(head: str, delimiter: str, score: Callable[[Sequence[Cell]], int]) -> tuple[int, int]:
    rows: list[Sequence[Cell]] = []
    with contextlib.suppress(FileError):
        rows.extend(row for _, row in islice(_records("", head, delimiter), _SNIFFED_ROWS))
    split = [row for row in rows if len(row) > 1]
    best = max(map(score, rows), default=0)
    if delimiter == " ":
        # Spaces also part the words of a header, so they count only where the data has no other.
        numeric = sum(
            all(re.fullmatch(r"[\d.eE+:/-]+|\d+,\d+", str(c)) for c in row) for row in split
        )
        return (best, numeric - 1) if numeric else (-1, 0)
    return max(best, score([row[0] for row in split])), len(split)


def _records(name: str, text: str, delimiter: str) -> Iterator[tuple[int, Sequence[Cell]]]:
    lines = _lines(name, text, delimiter)
    if delimiter == " ":
        records: Iterator[list[str]] = map(_words, lines)
    else:
        records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, record in enumerate(records, start=1):
            if len(record) > limits.COLUMNS and not any(record[limits.COLUMNS :]):
                record = record[: limits.COLUMNS]
            if record and (record[0].strip() or "".join(record).strip()):
                yield number, record
    except csv.Error:
        cause = Message(
            'A quote is not closed, or a cell is far too long. Write a quote in a cell as "".'
        )
        raise FileError(Place(name, number + 1), cause) from None


def _lines(name: str, text: str, delimiter: str) -> Iterator[str]:
    padded = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)') if '" ' in text else None
    for match in _LINE.finditer(text):
        line = match[0]
        if name and len(line) > _SHEET_COLUMNS and line.count(delimiter) > _SHEET_COLUMNS:
            raise limits.exceeded(name, Message("columns"), limits.COLUMNS)
        yield padded.sub('"', line) if padded else line


def _words(line: str) -> list[str]:
    """Aligned text, as instruments write it. Single spaces may be part of a header."""
    line = line.strip().lstrip("*# ")
    if re.search(r"[^\d\s.,eE+:/-]", line) and re.search(r"\t|\s\s", line):
        return re.split(r"\s{2,}|\t", line, maxsplit=limits.COLUMNS)
    return re.split(r"\s+(?![(\[])|(?<=[)\]])\s+", line, maxsplit=limits.COLUMNS)
