"""What the caller may tell the readers, and what the readers tell the caller."""

import time
from collections import Counter
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from softground.errors import InputError
from softground.messages import Message, MessageTemplate, sentences, template_of
from softground.notes import Notes
from softground.schema import Assumption, FileNotice, Input, Severity, Worded
from softground_gateway.readers import limits

_WARNINGS_PER_KIND = 50
_WARNINGS = 2_000
_SHOWN_CHARACTERS = 60

_Header = Annotated[str, Field(max_length=200)]
FileFormat = Literal[
    "text-table",
    "workbook",
    "ags4",
    "ags3",
    "boring-log",
    "soil-test-list",
    "oedometer-sheet",
    "ignored",
]


class ReadOptions(Input):
    """Settles what a file leaves ambiguous. It applies to every file of the request."""

    encoding: (
        Literal["utf-8", "utf-16", "cp932", "euc-jp", "cp1250", "cp1251", "cp1252", "gbk", "cp949"]
        | None
    ) = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    sheet: _Header | None = None
    """The only sheet of a workbook to read."""
    columns: dict[_Header, _Header | None] = Field(default_factory=dict, max_length=limits.COLUMNS)
    """From a header, or a column's letter, to the header to read instead; null ignores it:
    `{"B": "date", "S": "settlement (mm)", "Cc": null}`."""
    select: dict[_Header, _Header] = Field(default_factory=dict, max_length=10)
    """Which record to give a route that takes one: `{"borehole": "B-1", "sample": "T-2"}`."""


class _Noted(Worded):
    note: Message | None = None
    note_template: MessageTemplate | None = None

    def explain(self, note: Message | None) -> None:
        """Set the note, and the template that it is translated from."""
        self.note = note
        self.note_template = template_of(note)


class ColumnReading(_Noted):
    column: str
    """Its letter; in AGS, its group."""
    header: str
    field: str | None
    """Null where the column was ignored."""
    unit: str | None = None
    """As the file has it."""
    unit_assumed: bool = False
    factor: float | None = None
    """From that unit to the field's."""


class FileReading(_Noted):
    """How one file, or one table of it, was understood."""

    file: str
    format: FileFormat
    version: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    transposed: bool = False
    """Records run across the sheet: the rows here are column numbers, and the columns rows."""
    header_rows: list[int] = Field(default_factory=list)
    rows_read: int = 0
    skipped_rows: list[int] = Field(default_factory=list)
    """Titles, notes and rows that could not be read. Blank rows are not listed."""
    columns: list[ColumnReading] = Field(default_factory=list)


class Place(NamedTuple):
    file: str
    row: int | None = None
    column: str | None = None

    @property
    def worded(self) -> Message | str:
        """`a.csv, row 3, column B`, as a value for a message."""
        file, row, column = self
        if row is None and column is None:
            return file
        if column is None:
            return Message("{file}, row {row}", file=file, row=row)
        if row is None:
            return Message("{file}, column {column}", file=file, column=column)
        return Message("{file}, row {row}, column {column}", file=file, row=row, column=column)

    def saying(self, cause: Message) -> Message:
        """A sentence about this place."""
        return Message("{place}: {cause}", place=self.worded, cause=cause)


class FileError(InputError):
    """A file that is broken or ambiguous."""

    def __init__(self, place: Place, cause: Message) -> None:
        known = {key: value for key, value in place._asdict().items() if value is not None}
        super().__init__("/file", place.saying(cause), **known)
        self.place = place
        self.cause = cause


class ForeignFileError(FileError):
    """A file or sheet that holds something else. Beside a readable one it is only a warning."""


class Journal:
    """The warnings, assumptions, readings and remaining allowance of one request."""

    def __init__(self, options: ReadOptions | None = None) -> None:
        self.options = options or ReadOptions()
        self.readings: list[FileReading] = []
        self._notes = Notes()
        self._counts: Counter[tuple[str, str]] = Counter()
        self._unlisted: Counter[tuple[str, Severity]] = Counter()
        self._said: set[tuple[str, Place, str]] = set()
        self._assumed: set[tuple[str, str]] = set()
        self._spent: Counter[str] = Counter()
        self._started = time.thread_time()

    def warn(self, code: str, place: Place, cause: Message, severity: Severity = "caution") -> None:
        """Past a limit for each code and file, and another in all, warnings are only counted."""
        if (code, place, cause) in self._said:
            return
        self._counts[code, place.file] += 1
        if self._counts[code, place.file] > _WARNINGS_PER_KIND or len(self._said) >= _WARNINGS:
            self._unlisted[code, severity] += 1
        else:
            self._said.add((code, place, cause))
            file, row, column = place
            message = place.saying(cause)
            self._notes.warn(code, message, severity=severity, file=file, row=row, column=column)

    def assume(self, field: str, value: Any, reason: Message) -> None:
        if len(self._assumed) < _WARNINGS and (field, reason) not in self._assumed:
            self._assumed.add((field, reason))
            self._notes.assume(field, value, reason)

    def pass_over(self, error: FileError, quietly: bool = False) -> None:
        """Record a file or sheet as not read. A delivery's other XML goes `quietly`."""
        self.readings.append(FileReading(file=error.place.file, format="ignored", note=error.cause))
        if not isinstance(error, ForeignFileError):
            cause = sentences(error.cause, Message("The file was not read."))
            self.warn("unreadable_file", error.place, cause)
        elif not quietly:
            self.warn(
                "ignored_file", error.place, sentences(error.cause, Message("It was not read."))
            )

    def pass_over_or_refuse(self, errors: list[ForeignFileError], any_read: bool) -> None:
        """Note the foreign parts of a file where another part was read; otherwise refuse it."""
        if not any_read:
            raise errors[0]
        for error in errors:
            self.pass_over(error)

    def spend(self, file: str, what: Message, amount: int, limit: int) -> None:
        """Count towards a limit that all files of the request share."""
        self._spent[what] += amount
        if self._spent[what] > limit:
            raise limits.exceeded(file, Message("{what} in one request", what=what), limit)
        if time.thread_time() - self._started > limits.CPU_SECONDS:
            raise limits.exceeded(
                file, Message("seconds of reading in one request"), limits.CPU_SECONDS
            )

    @property
    def assumptions(self) -> list[Assumption]:
        return self._notes.assumptions

    @property
    def warnings(self) -> list[FileNotice]:
        return self._notes.warnings + [
            FileNotice(
                code=code,
                message=Message(
                    "{count:,} more warnings of this kind are not listed.", count=count
                ),
                severity=severity,
            )
            for (code, severity), count in self._unlisted.items()
        ]


def shown(value: object) -> str:
    """A user's text, quoted and cut short for a message."""
    text = str(value).strip()
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…")


def unreadable(cell: object, kind: str = "number") -> Message:
    """What is said of a cell that does not hold what its kind of column needs."""
    text = shown(cell)
    if kind == "date":
        return Message("{text} is not a date; taken as blank.", text=text)
    if kind == "flag":
        return Message("{text} is not yes or no; taken as blank.", text=text)
    if kind == "text":
        return Message("{text} is not short enough; taken as blank.", text=text)
    return Message("{text} is not a number; taken as blank.", text=text)
