"""The tables in a file as people save it: under titles, on several sheets, one after another."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from softground.errors import InputError
from softground.messages import Message, sentences
from softground_gateway.readers import limits
from softground_gateway.readers.cells import is_numeric
from softground_gateway.readers.report import (
    FileError,
    ForeignFileError,
    Journal,
    Place,
    shown,
)
from softground_gateway.readers.spreadsheets.bindings import Binder
from softground_gateway.readers.spreadsheets.grids import Grid, text_grid
from softground_gateway.readers.spreadsheets.headers import Vocabulary
from softground_gateway.readers.spreadsheets.layout import HeaderFinder
from softground_gateway.readers.spreadsheets.records import rows_to_skip, wordy_rows
from softground_gateway.readers.spreadsheets.table import Table
from softground_gateway.readers.spreadsheets.titles import TitleValue, title_facts
from softground_gateway.readers.spreadsheets.values import read_columns
from softground_gateway.readers.uploads import Document

_MOST_TRANSPOSED_ROWS = 200
_LONGEST_TITLE = 6
_FIELDS_SHOWN = 20
_HEADERS_SUGGESTED = 6


class _Section(NamedTuple):
    title: list[int]
    header: range
    body: range


def read_tables(document: Document, vocabulary: Vocabulary, journal: Journal) -> list[Table]:
    """Every table in delimited text or a workbook. Sheets that hold none are passed over."""
    for header, name in journal.options.columns.items():
        if name is not None and not vocabulary.meaning(name):
            pointer = "/options/columns/" + header.replace("~", "~0").replace("/", "~1")
            raise InputError(
                pointer,
                Message(
                    "{name} is not known; use {known}.",
                    name=shown(name),
                    known=_known(vocabulary),
                ),
            )
    finder = HeaderFinder(vocabulary, journal.options)
    grids = document.grids or [
        text_grid(document.name, document.text, document.encoding, finder.score, journal)
    ]
    tables: list[Table] = []
    foreign = []
    for grid in grids:
        try:
            tables += _tables(_upright(grid, finder), finder, journal)
        except ForeignFileError as error:
            foreign.append(error)
    journal.pass_over_or_refuse(foreign, bool(tables))
    return tables


def _known(vocabulary: Vocabulary) -> list[str]:
    return list(dict.fromkeys(column.field for column in vocabulary.columns))


def _upright(grid: Grid, finder: HeaderFinder) -> Grid:
    """The grid with a record in each row. Japanese summary sheets have one in each column."""
    if len(grid.rows) > _MOST_TRANSPOSED_ROWS:
        return grid
    down = max(map(finder.score, grid.columns[:5]), default=0)
    across = max((finder.score(grid.row(index)) for index in range(len(grid.rows))), default=0)
    header = finder.find(grid)
    headed = header and across > 1 and not any(map(is_numeric, grid.row(header[-1])))
    return grid.transposed() if down > max(across * (3 if headed else 1), 1) else grid


def _tables(grid: Grid, finder: HeaderFinder, journal: Journal) -> list[Table]:
    header = finder.find(grid)
    if header is None:
        subject = finder.vocabulary.subject
        names = _known(finder.vocabulary)[:_FIELDS_SHOWN]
        cause = Message(
            "No header of {subject} was found. Head the columns, in the file or in "
            "options.columns, with names such as {names}.",
            subject=subject,
            names=names,
        )
        likeliest = _suggestions(grid, finder.vocabulary)
        raise ForeignFileError(Place(grid.reading.file), sentences(cause, *likeliest))
    tables = []
    facts: dict[str, TitleValue] = {}
    for section in _sections(grid, header, finder):
        journal.spend(grid.reading.file, Message("tables"), 1, limits.TABLES)
        table = _table(grid, section, finder, journal)
        for index in section.title:
            stated = title_facts(grid, index, finder, table.reading.decimal)
            facts |= stated
            if not stated and sum(map(is_numeric, grid.row(index))) > 1:
                cause = Message("It is above the header and was not read.")
                journal.warn("skipped_row", grid.place(index), cause)
        for name, (value, reading) in facts.items():
            if name not in table.values:
                table.values[name] = [value] * len(table)
                table.reading.columns.append(reading.model_copy())
        tables.append(table)
    if filled := [table for table in tables if len(table)]:
        journal.readings += [table.reading for table in filled]
        return filled
    for index, skipped in tables[0].skipped.items():
        cause = sentences(Message("No row could be read."), skipped.reason)
        raise FileError(grid.place(index), cause)
    raise ForeignFileError(
        Place(grid.reading.file), Message("There is a header but no row of data.")
    )


def _suggestions(grid: Grid, vocabulary: Vocabulary) -> list[Message | None]:
    """What each header of the row over the first numbers may mean, where none was recognised."""
    rows = map(grid.row, range(min(len(grid.rows), _MOST_TRANSPOSED_ROWS)))
    above = next((a for a, b in pairwise(rows) if any(map(is_numeric, b))), [])
    fields = [column.field for column in vocabulary.columns if column.unit]
    headers = [str(cell) for cell in above if not is_numeric(cell)][:_HEADERS_SUGGESTED]
    return [vocabulary.suggestion([header], fields) for header in headers]


def _sections(grid: Grid, header: range, finder: HeaderFinder) -> Iterator[_Section]:
    """Another header, or a title such as `Borehole: B-2`, starts another table."""
    headings = finder.headings(grid, header)
    measured = [h.at for h in headings if h.meaning and h.meaning.column.unit]
    rest = range(header.stop, len(grid.rows))
    unnumbered = set(wordy_rows(grid, rest, measured))
    title, start = list(range(header.start)), header.stop
    for index in wordy_rows(grid, rest, measured[:1]):
        if index < start:
            continue
        row, following = grid.row(index), None
        filled = len(row) - row.count("")
        if index in unnumbered and 2 * finder.score(row) >= max(4, filled):
            if any(row == grid.row(own) for own in header):
                continue
            following = finder.find(grid, index)
        elif filled > _LONGEST_TITLE or not title_facts(grid, index, finder, None):
            continue
        if index > start:
            yield _Section(title, header, range(start, index))
            title = []
        if following:
            header, start = following, following.stop
        else:
            title, start = [*title, index], index + 1
    yield _Section(title, header, range(start, len(grid.rows)))


def _table(grid: Grid, section: _Section, finder: HeaderFinder, journal: Journal) -> Table:
    title, header, body = section
    binder = Binder(grid, header, body, journal)
    bindings = binder.bind(finder.headings(grid, header), finder.vocabulary)
    skipped = rows_to_skip(grid, header, body, bindings, journal)
    for index, row in sorted(skipped.items()):
        cause = sentences(row.reason, Message("The row was not read."))
        journal.warn("skipped_row", grid.place(index), cause, row.severity)
    indices = [index for index in body if index not in skipped] if skipped else body
    reading = grid.reading.model_copy()
    reading.header_rows = [grid.rows[index] for index in header]
    reading.skipped_rows = [grid.rows[index] for index in (*title, *sorted(skipped))]
    reading.rows_read, reading.columns = len(indices), binder.readings
    table = Table(grid, finder.vocabulary, indices, reading, binder.refused, skipped, binder.unread)
    read_columns(table, bindings, journal)
    return table
