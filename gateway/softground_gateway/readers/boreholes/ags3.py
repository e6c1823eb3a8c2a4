"""AGS3 text as AGS4's records, and AGS4's names for its groups and headings.

A group opens with `"**NAME"` and its headings start with `*`. A user's own names have a `?`.
Headings and units may run over several lines, and a `"<CONT>"` row continues the cells above it.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.ags_records import (
    LINES,
    LONGEST_RECORD,
    MOST_RECORDS,
    Record,
    split_fields,
)
from softground_gateway.readers.report import FileReading, Journal, Place
from softground_gateway.readers.uploads import Document

_GROUPS = {"HOLE": "LOCA", "WSTK": "WSTG", "GRAD": "GRAT", "TRIX": "TRIT"}
_HEADINGS = {
    "HOLE_INCL": "HORN_INCL",
    "HOLE_WTDP": "LOCA_WDEP",
    "WSTK_DEP": "WSTG_DPTH",
    "TRIX_MC": "TRIT_IMC",
}
_MOST_UNIT_LINES = 20
_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|\Z)")
_START = re.compile(r'"?(\*\*|\*|<UNITS>|<CONT>|)', re.I)
_DESCRIPTORS = {"**": "GROUP", "*": "HEADING", "<UNITS>": "UNIT", "<CONT>": "CONT", "": "DATA"}
_DELIMITER = re.compile(r'\*\??HOLE_ID"? *([,;\t])')


def ags4_name(name: str) -> str:
    """What AGS4 calls a group or heading of AGS3."""
    return _HEADINGS.get(name) or _GROUPS.get(name[:4], name[:4]) + name[4:]


def ags3_records(document: Document, reading: FileReading, journal: Journal) -> Iterator[Record]:
    """The records in file order. `reading` is told the delimiter."""
    found = _DELIMITER.search(document.text)
    reading.delimiter = delimiter = found[1] if found else ","
    for number, descriptor, lines in _gathered(document, delimiter, journal):
        yield Record(
            Place(document.name, number), descriptor, partial(_fields, descriptor, lines, delimiter)
        )


def _gathered(
    document: Document, delimiter: str, journal: Journal
) -> Iterator[tuple[int, str, list[str]]]:
    """Each record's first line number, its descriptor and its lines."""
    first, current, size, width = 0, "", 0, 0
    lines: list[str] = []
    for number, match in enumerate(_LINE.finditer(document.text), start=1):
        journal.spend(document.name, LINES, 1, MOST_RECORDS)
        line = match[1].strip(" ")
        # A line of empty cells parts groups, unless it ends a row of units.
        short = current == "UNIT" and len(lines) < _MOST_UNIT_LINES
        short = short and len(_fields(current, lines, delimiter, 0)) < width
        if not line.strip(' \t,;"') and not (short and line):
            continue
        start = _START.match(line)
        descriptor = _DESCRIPTORS[start[1].upper() if start else ""]
        if (current, descriptor) in (("DATA", "CONT"), ("HEADING", "HEADING")) or (
            short and descriptor == "DATA" and lines[-1].endswith(delimiter)
        ):
            lines.append(line)
            size += len(line)
        else:
            if current == "HEADING":
                width = len(_fields(current, lines, delimiter, 0))
            if current:
                yield first, current, lines
            first, current, lines, size = (
                number,
                descriptor.replace("CONT", "DATA"),
                [line],
                len(line),
            )
        if size > LONGEST_RECORD:
            raise limits.exceeded(
                document.name, Message("characters in one AGS4 row"), LONGEST_RECORD
            )
    if current:
        yield first, current, lines


def _fields(descriptor: str, lines: list[str], delimiter: str, width: int) -> list[str]:
    if descriptor == "DATA":
        cells, *more = (split_fields(line, delimiter, width - 1) for line in lines)
        for _, *rest in more:
            cells[1:] = map("".join, zip_longest(cells[1:], rest, fillvalue=""))
        return [descriptor, *cells]
    *broken, last = lines
    parts = [*(line.removesuffix(delimiter) for line in broken), last]
    cells = [cell for part in parts for cell in split_fields(part, delimiter, 0)]
    if descriptor != "UNIT":
        return [descriptor, *(cell.strip(" *?") for cell in cells if cell.strip())]
    # <UNITS> stands where the first heading's unit would.
    units = [descriptor, "", *cells[1:]]
    return units if any(units[width:]) or not width else units[:width]
