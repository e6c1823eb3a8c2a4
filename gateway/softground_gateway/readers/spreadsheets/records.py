"""Which rows under a header are records, and which are notes, totals or broken."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from softground.messages import Message
from softground.schema import Severity
from softground_gateway.readers.cells import (
    is_missing,
    is_non_plastic,
    is_numeric,
    is_summary,
    tidy,
)
from softground_gateway.readers.report import Journal, shown
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.grids import Grid

_AGS_TYPE = re.compile(r"TYPE|ID|PA|PT|PU|XN?|DT|T|U|MC|YN|DMS|RL|\d(DP|SF|SCI)")


class SkippedRow(NamedTuple):
    reason: Message
    severity: Severity = "note"
    """More than a note where the row may have been a record."""
    is_label: bool = False
    """It holds one text, which may name the group of rows under it."""


def wordy_rows(grid: Grid, rows: Sequence[int], numeric_columns: Sequence[int]) -> list[int]:
    """The rows that have no number in any of these columns."""
    found = list(rows)
    for at in numeric_columns:
        column = grid.columns[at]
        found = [
            index
            for index in found
            if not (isinstance(cell := column[index], float) or cell[:1].isdigit())
            and not (cell and is_numeric(cell))
        ]
    return found


def rows_to_skip(
    grid: Grid, header: range, body: range, bindings: Sequence[Binding], journal: Journal
) -> dict[int, SkippedRow]:
    """The rows of `body` that are no records, each with the reason."""
    skipped = _misaligned(grid, header, body, journal)
    measured = [b.at for b in bindings if b.column.unit or b.column.kind == "date"]
    header_rows = [grid.row(index) for index in header]
    # 2DP starts like a number, so the first rows are looked at whatever they hold.
    for index in {*wordy_rows(grid, body, measured), *body[:2]}:
        row = grid.row(index)
        filled = [text for cell in row if (text := tidy(cell))]
        has_value = any(re.search(r"^\W*(GL-)?\d", tidy(row[at])) for at in measured)
        if row in header_rows:
            skipped[index] = SkippedRow(Message("It repeats the header."))
        elif all(map(is_missing, filled)):
            skipped[index] = SkippedRow(Message("It holds no values."))
        elif len(filled) > 1 and all(map(_AGS_TYPE.fullmatch, filled)):
            skipped[index] = SkippedRow(Message("It lists AGS data types."))
        elif len(filled) == 1 and not has_value and not is_non_plastic(filled[0]):
            reason = Message("It holds only the text {text}.", text=shown(filled[0]))
            skipped[index] = SkippedRow(reason, "caution", is_label=True)
        elif filled and filled[0].startswith("#") and not has_value:
            skipped[index] = SkippedRow(Message("It is a comment."))
    labels = {0, *(b.at for b in bindings if b.column.kind == "text" or b.column.range_end)}
    for at in labels:
        cells = grid.columns[at][body.start : body.stop]
        summaries = {c for c in set(cells) if is_summary(c)}
        if summaries:
            for index, cell in zip(body, cells, strict=True):
                if cell in summaries:
                    skipped[index] = SkippedRow(
                        Message("It is a summary ({text}).", text=shown(cell))
                    )
    return skipped


def _misaligned(grid: Grid, header: range, body: range, journal: Journal) -> dict[int, SkippedRow]:
    """Rows whose cells a stray delimiter may have moved under the wrong headers."""
    if not grid.widths or not body or grid.reading.format == "workbook":
        return {}
    counts = Counter(grid.widths[body.start : body.stop])
    usual = counts.most_common(1)[0][0]
    expected = max((grid.widths[index] for index in header), default=usual)
    if set(counts) == {expected}:
        return {}
    aligned_by_spaces = grid.reading.delimiter == " "
    # Some programs end every record with a delimiter, but not the header.
    trailing = usual > expected and not any(
        str(cell).strip()
        for column in grid.columns[expected:usual]
        for cell in column[body.start : body.stop]
    )
    skipped = {}
    for index in body:
        width = grid.widths[index]
        counted = {"width": width, "expected": expected}
        if width > (usual if trailing else expected):
            cause = Message(
                "It has {width} cells and the header has {expected}; quote any cell that holds the "
                "delimiter.",
                **counted,
            )
            skipped[index] = SkippedRow(cause, "caution")
        elif width < expected and aligned_by_spaces:
            cause = Message(
                "It has {width} cells and the header has {expected}, and spaces cannot show which "
                "is missing.",
                **counted,
            )
            skipped[index] = SkippedRow(cause, "caution")
        elif 1 < width < expected == usual:
            cause = Message(
                "It has {width} cells and the header has {expected}; the last were taken as blank.",
                **counted,
            )
            journal.warn("short_row", grid.place(index), cause)
    return skipped
