"""Runs of readings: the rows of a table that belong to one specimen, stage or plate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from pathlib import PurePosixPath
from typing import Any

from softground.errors import InputError
from softground.messages import Message, sentences
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.joining import name_key
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import ForeignFileError, Journal, Place, shown
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.headers import Vocabulary
from softground_gateway.readers.spreadsheets.table import Table
from softground_gateway.readers.spreadsheets.tables import read_tables
from softground_gateway.readers.spreadsheets.values import read_columns
from softground_gateway.readers.uploads import Document, Upload, read_each

_LISTED = 20


@dataclass
class Run:
    table: Table
    records: Sequence[int]

    @property
    def label(self) -> str:
        """The sheet's or file's name, for a specimen that has no other."""
        file = self.table.reading.file
        return (file.rpartition("#")[2] if "#" in file else PurePosixPath(file).stem)[:100]

    def values(self, name: str) -> list[Any]:
        column = self.table.values.get(name)
        return [column[record] if column else None for record in self.records]

    def first(self, name: str) -> Any:
        return next((value for value in self.values(name) if value is not None), None)

    def complete(self, names: Iterable[str], journal: Journal) -> "Run":
        """Without the rows that lack one of these values, each of which is reported."""
        columns = {name: self.table.values[name] for name in names}
        kept = []
        for record in self.records:
            if blank := next((name for name in columns if columns[name][record] is None), None):
                cause = sentences(
                    Message("It has no {field}.", field=blank), Message("The row was not read.")
                )
                journal.warn("skipped_row", self.table.place(record, blank), cause)
                self.table.skip(record)
            else:
                kept.append(record)
        return Run(self.table, kept)

    def of_column(self, binding: Binding, headed: Mapping[str, Any], journal: Journal) -> "Run":
        """One of several columns of readings side by side. `headed` is what its header gives."""
        table = self.table
        own = replace(table, values=dict(table.values), bindings=dict(table.bindings))
        read_columns(own, [binding], journal)
        own.values |= {name: [value] * len(own) for name, value in headed.items()}
        values = own.values[binding.column.field]
        return Run(own, [record for record in self.records if values[record] is not None])

    def split(self, *names: str) -> list["Run"]:
        """A run for each stretch of rows that agree in these fields."""
        columns = [self.table.values[name] for name in names if name in self.table.values]
        stretches = groupby(self.records, lambda record: [column[record] for column in columns])
        return self.parts(list(records) for _, records in stretches)

    def gather(self, *names: str) -> list["Run"]:
        """Likewise, wherever in the table the rows are."""
        columns = [self.table.values[name] for name in names if name in self.table.values]
        groups: dict[tuple[Any, ...], list[int]] = {}
        for record in self.records:
            groups.setdefault(tuple(column[record] for column in columns), []).append(record)
        return self.parts(groups.values())

    def parts(self, groups: Iterable[Sequence[int]]) -> list["Run"]:
        runs = [Run(self.table, records) for records in islice(groups, limits.RUNS + 1)]
        if len(runs) > limits.RUNS:
            raise limits.exceeded(
                self.table.reading.file, Message("specimens or stages"), limits.RUNS
            )
        return runs

    def send(
        self, request: UploadedRequest, at: str, arrays: Iterable[str], scalars: Iterable[str] = ()
    ) -> Any:
        """The object at pointer `at`: these fields whole, and the first value of those."""
        part: dict[str, Any] = {name: self.values(name) for name in arrays}
        for name in part:
            request.trace(f"{at}/{name}", lambda index, name=name: self.place(index, name))  # type: ignore[misc]
        for name in scalars:
            if (value := self.first(name)) is not None:
                part[name] = value
                request.trace(f"{at}/{name}", self.place(self.values(name).index(value), name))
        if at:
            request.trace(at, self.place(0))
        return part

    def place(self, index: int | None, name: str | None = None) -> Place:
        known = index is not None and index < len(self.records)
        return self.table.place(self.records[index or 0] if known else None, name)


def tables_of(
    document: Document, vocabulary: Vocabulary, needs: Sequence[Sequence[str]], journal: Journal
) -> list[Table]:
    """The tables of a file that hold one field of each of `needs`."""
    if document.holds_boreholes:
        cause = Message(
            "This route reads {subject} from CSV, TSV or Excel, not XML or AGS.",
            subject=vocabulary.subject,
        )
        raise ForeignFileError(Place(document.name), cause)
    tables, foreign = [], []
    for table in read_tables(document, vocabulary, journal):
        try:
            for alternatives in needs:
                table.require(*alternatives)
            tables.append(table)
        except ForeignFileError as error:
            journal.readings.remove(table.reading)
            foreign.append(error)
    journal.pass_over_or_refuse(foreign, bool(tables))
    return tables


def read_runs(
    files: Sequence[Upload],
    vocabulary: Vocabulary,
    needs: Sequence[Sequence[str]],
    journal: Journal,
) -> list[Run]:
    """A run for each table of the files."""
    tables: list[Table] = []
    read_each(
        files, journal, lambda file: tables.extend(tables_of(file, vocabulary, needs, journal))
    )
    return [Run(table, range(len(table))) for table in tables]


def choose(
    candidates: Sequence[Mapping[str, Any]], what: Message, select: Mapping[str, str]
) -> int:
    """The index of the one candidate that `select` describes, or of the only one."""
    known = sorted({key for candidate in candidates for key in candidate})
    for key in select:
        if key not in known:
            detail = Message("{key} is not known here; use {known}.", key=shown(key), known=known)
            raise InputError("/options/select", detail)
    matching = [
        index
        for index, candidate in enumerate(candidates)
        if all(_same(candidate.get(key), wanted) for key, wanted in select.items())
    ]
    if len(matching) == 1:
        return matching[0]
    listed = [candidates[index] for index in matching] or candidates
    choices: list[str] = [
        ", ".join(f"{key} {shown(value)}" for key, value in candidate.items() if value is not None)
        for candidate in listed[:_LISTED]
    ]
    if len(listed) > _LISTED:
        choices.append(Message("and {count} more", count=len(listed) - _LISTED))
    found = (
        Message("The files hold {count} {what}.", count=len(matching), what=what)
        if matching
        else Message("None of the {what} matches.", what=what)
    )
    advice = Message("Pick one with options.select: {choices:; }.", choices=choices)
    raise InputError("/options/select", sentences(found, advice))


def only_run(
    runs: Sequence[Run], names: Sequence[str], what: Message, request: UploadedRequest
) -> Run:
    """The one specimen or plate that a route is to be given."""
    groups = [group for run in runs for group in run.gather(*names)]
    described = [
        {name: group.first(name) for name in names} | {"file": group.label} for group in groups
    ]
    return groups[choose(described, what, request.journal.options.select)]


def _same(value: Any, wanted: str) -> bool:
    if isinstance(value, float):
        try:
            return value == float(wanted)
        except ValueError:
            return False
    return value is not None and name_key(str(value)) == name_key(wanted)
