"""AGS4 that was saved as a workbook, turned back into text."""

import re
from collections.abc import Sequence

from softground.messages import Message
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.report import FileError, ForeignFileError, Journal, Place
from softground_gateway.readers.spreadsheets.grids import Grid

_SEARCHED_ROWS = 20
_AGS3_GROUP = re.compile(r"\*\*\??[A-Z]{4}")


def ags_text_by_sheet(grids: Sequence[Grid], journal: Journal) -> dict[str, str]:
    """Each AGS4 sheet's text by its name, with a line for each row."""
    for grid in grids:
        if grid.columns and _AGS3_GROUP.fullmatch(str(grid.columns[0][0])):
            cause = Message("This is AGS3 saved as a workbook. Send the .ags file itself.")
            raise FileError(Place(grid.reading.file), cause)
    texts = {
        grid.reading.file: _text(grid, at)
        for grid in grids
        if (at := _descriptor_column(grid)) is not None
    }
    for grid in grids if texts else ():
        if grid.reading.file not in texts:
            cause = Message("The workbook holds AGS4, but this sheet does not.")
            journal.pass_over(ForeignFileError(Place(grid.reading.file), cause))
    return texts


def _descriptor_column(grid: Grid) -> int | None:
    """Where the sheet has HEADING above UNIT, TYPE or DATA, if it does."""
    for at, column in enumerate(grid.columns):
        words = {str(cell).strip().upper() for cell in column[:_SEARCHED_ROWS]}
        if "HEADING" in words and not words.isdisjoint({"UNIT", "TYPE", "DATA"}):
            return at
    return None


def _text(grid: Grid, descriptors: int) -> str:
    lines = [""] * grid.rows[-1]
    for index, number in enumerate(grid.rows):
        cells = grid.row(index)
        descriptor = str(cells.pop(descriptors)).strip().upper()
        if descriptor in ("GROUP", "HEADING"):
            cells = [str(cell).strip().upper().replace(" ", "_") for cell in cells]
        if descriptor == "GROUP":
            cells = list(filter(None, cells))
        if descriptor in ("GROUP", "HEADING", "UNIT", "TYPE", "DATA"):
            lines[number - 1] = ",".join(map(_quoted, [descriptor, *cells]))
    return "\n".join(lines)


def _quoted(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.splitlines())
    return '"' + text.replace('"', '""') + '"'
