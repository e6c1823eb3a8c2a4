"""A table's records, as one list of values for each field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from softground.messages import Message, sentences
from softground_gateway.readers.report import (
    FileError,
    FileReading,
    ForeignFileError,
    Place,
    shown,
)
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.headers import Vocabulary
from softground_gateway.readers.spreadsheets.layout import Heading
from softground_gateway.readers.spreadsheets.records import SkippedRow


@dataclass
class Table:
    grid: Grid
    vocabulary: Vocabulary
    indices: Sequence[int]
    """The grid's rows that are records."""
    reading: FileReading
    refused: dict[str, FileError]
    skipped: dict[int, SkippedRow]
    """Why other rows under the header are not."""
    unread: list[Heading]
    """The columns whose header means nothing here."""
    values: dict[str, list[Any]] = field(default_factory=dict)
    repeats: dict[str, list[list[Any]]] = field(default_factory=dict)
    """All the columns of a field that has several."""
    bindings: dict[str, Binding] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.indices)

    def place(self, record: int | None = None, name: str | None = None) -> Place:
        index = None if record is None else self.indices[record]
        if binding := self.bindings.get(name or ""):
            return self.grid.place(index, binding.at, binding.header)
        return self.grid.place(index)

    def skip(self, record: int) -> None:
        """Note in the reading that a record was left out after all."""
        self.reading.skipped_rows.append(self.grid.rows[self.indices[record]])
        self.reading.rows_read -= 1

    def has(self, name: str) -> bool:
        values = self.values.get(name, [])
        return values.count(None) < len(values)

    def require(self, *alternatives: str) -> str:
        """The first of these fields that the table holds."""
        for name in alternatives:
            if self.has(name):
                return name
        for name in alternatives:
            if name in self.refused:
                raise self.refused[name]
            if name in self.bindings:
                cause = Message("The column for {field} has no values.", field=name)
                raise ForeignFileError(self.place(None, name), cause)
        headers = [shown(column.header) for column in self.reading.columns[:20]]
        cause = Message(
            "No column holds {alternatives: or }; the headers are {headers}. Rename one, "
            "in the file or in options.columns.",
            alternatives=alternatives,
            headers=headers,
        )
        likeliest = self.vocabulary.suggestion((h.text for h in self.unread), alternatives)
        raise ForeignFileError(self.place(), sentences(cause, likeliest))
