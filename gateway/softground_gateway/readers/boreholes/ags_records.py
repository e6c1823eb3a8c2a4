"""AGS4 text as records, each a descriptor such as HEADING or DATA and its fields."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.report import FileReading, Journal, Place
from softground_gateway.readers.uploads import Document

# A record starts with its descriptor, so a line break inside a description does not end it.
_RECORD = re.compile(r'(?:^|(?<=\r))[ \t]*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?[ ]*([,;\t])', re.M)
LONGEST_RECORD = 100_000
MOST_RECORDS = 2_000_000
LINES = Message("AGS4 lines")


class Record(NamedTuple):
    place: Place
    descriptor: str
    fields: Callable[[int], list[str]]
    """The descriptor and its fields, given how many are expected, or 0. Splitting is slow, so
    it waits until the group is known to be wanted."""


def ags4_records(document: Document, reading: FileReading, journal: Journal) -> Iterator[Record]:
    """The records in file order. `reading` is told the delimiter."""
    for file, text in (document.sheet_texts or {document.name: document.text}).items():
        yield from _records(file, text, reading, journal)


def _records(file: str, text: str, reading: FileReading, journal: Journal) -> Iterator[Record]:
    line, previous = 1, None
    newline = "\n" if "\n" in text else "\r"
    for match in chain(_RECORD.finditer(text), [None]):
        start, end = previous.start() if previous else 0, match.start() if match else len(text)
        journal.spend(file, LINES, 1, MOST_RECORDS)
        if end - start > LONGEST_RECORD:
            raise limits.exceeded(file, Message("characters in one AGS4 row"), LONGEST_RECORD)
        if previous:
            reading.delimiter = reading.delimiter or previous[2]
            fields = partial(split_fields, text[start:end].strip(), reading.delimiter)
            yield Record(Place(file, line), previous[1], fields)
        line += text.count(newline, start, end)
        previous = match


def split_fields(record: str, delimiter: str, width: int) -> list[str]:
    """A record's fields; `width` of them if there is any way to read it so."""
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
