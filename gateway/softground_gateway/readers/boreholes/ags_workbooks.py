"""AGS4 that was saved as a workbook, turned back into text."""

import re
from collections.abc import Sequence

from softground.messages import Message
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.report import FileError, ForeignFileError, Journal, Place
from softground_gateway.readers.spreadsheets.grids import Grid

_AGS3_GROUP = re.compile(r"\*\*\??[A-Z]{4}")


def ags_text_by_sheet(grids: Sequence[Grid], journal: Journal) -> dict[str, str]:
    """Each AGS4 sheet's text by its name, with a line for each row."""
    for grid in grids:
        if grid.columns and _AGS3_GROUP.fullmatch(str(grid.columns[0][0])):
            cause = Message("This is AGS3 saved as a workbook. Send the .ags file itself.")
            raise FileError(Place(grid.reading.file), cause)
    texts = {grid.reading.file: _text(grid) for grid in grids if _is_ags4(grid)}
    for grid in grids if texts else ():
        if grid.reading.file not in texts:
            cause = Message("The workbook holds AGS4, but this sheet does not.")
            journal.pass_over(ForeignFileError(Place(grid.reading.file), cause))
    return texts


def _is_ags4(grid: Grid) -> bool:
    descriptors = set(grid.columns[0]) if grid.columns else set()
    return "HEADING" in descriptors and not descriptors.isdisjoint({"UNIT", "TYPE", "DATA"})


def _text(grid: Grid) -> str:
    lines = [""] * grid.rows[-1]
    for index, number in enumerate(grid.rows):
        lines[number - 1] = ",".join(map(_quoted, grid.row(index)))
    return "\n".join(lines)


def _quoted(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.splitlines())
    return '"' + text.replace('"', '""') + '"'
