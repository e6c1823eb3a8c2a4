"""A table's request cut into parts, and a part's answer. Cells are passed on without parsing."""

import json
import math
import re
from dataclasses import dataclass
from typing import Any

import msgspec
import orjson
from msgspec import Raw

from softground.spool import Piece, Spool
from softground.tables import MAX_ROWS

ROWS_PER_PART = 4000
# Each cell may be refused, at a few kB each. Even so a part holds more rows than a report prints.
_CELLS_PER_PART = 64_000
PER_ROW = ("errors", "ignored_values")
"""The lists of an answer that may have an entry for every row, or for every cell."""
_MOST_COLUMNS = 200
_BYTES_PER_ROW = 50_000
_BYTES_OF_A_PART = 2**20
_CELL = re.compile(r"(/columns/[^/]+/)(\d+)")
_fields = msgspec.json.Decoder(dict[str, Raw]).decode
_cells = msgspec.json.Decoder(list[Raw] | None).decode


@dataclass(frozen=True)
class LongTable:
    first_rows: range
    """Of each part. It stops at the number of rows."""
    others: dict[str, Raw]
    """The request's fields but `columns`."""
    columns: dict[str, list[Piece]]
    spool: Spool

    @property
    def rows(self) -> int:
        return self.first_rows.stop

    def request(self, first_row: int) -> bytes:
        """The request for the part that starts at this row."""
        part = self.first_rows.index(first_row)
        columns = {name: Raw(self.spool.read(kept[part])) for name, kept in self.columns.items()}
        return msgspec.json.encode({**self.others, "columns": columns})


def _first_rows(rows: int, columns: int) -> range:
    """Parts are about equal, since a service words its warnings otherwise for a single row."""
    parts = math.ceil(max(rows / ROWS_PER_PART, rows * columns / _CELLS_PER_PART))
    return range(0, rows, math.ceil(rows / parts))


def cost_bytes(body: bytes) -> int:
    """The memory that a table takes: a part's answer is some hundred times its request."""
    rows_at_most = body.count(b",", 0, _BYTES_OF_A_PART) + 1
    return _BYTES_PER_ROW * min(rows_at_most, ROWS_PER_PART) + 3 * len(body)


def long_table(body: bytes) -> LongTable | None:
    """The table in a request. None if it is short, or so wrong that its service must say why."""
    try:
        if (encoding := json.detect_encoding(body)) != "utf-8":
            body = body.decode(encoding).encode()
        others = _fields(body)
        given = _fields(others.pop("columns"))
        if len(given) + len(others) > _MOST_COLUMNS:
            return None
        filled = sum(bytes(memoryview(column)[:1]) == b"[" for column in given.values())
        spool, columns, lengths = Spool(), {}, set()
        for name, column in given.items():
            if (cells := _cells(column)) is None:
                continue
            lengths.add(len(cells))
            if len(lengths) > 1 or not ROWS_PER_PART < len(cells) <= MAX_ROWS:
                return None
            firsts = _first_rows(len(cells), filled)
            columns[name] = [
                spool.keep(msgspec.json.encode(cells[first : first + firsts.step]))
                for first in firsts
            ]
    except (msgspec.MsgspecError, KeyError, UnicodeError, RecursionError):
        return None
    if not columns:
        return None
    # A null column is still checked for its name.
    null = [spool.keep(b"null")] * len(next(iter(columns.values())))
    kept = {name: columns.get(name, null) for name in given}
    return LongTable(firsts, {name: raw.copy() for name, raw in others.items()}, kept, spool)


class PartAnswer:
    """Its pointers lead into the whole request. Its `row` numbers start from its own first row."""

    def __init__(self, content: bytes, first_row: int) -> None:
        fields = _fields(content)
        self.first_row = first_row
        self.columns = _fields(fields.pop("columns"))
        self.fields: dict[str, Any] = orjson.loads(msgspec.json.encode(fields))
        for name in PER_ROW:
            move_pointers(self.fields.get(name, []), first_row)

    def lead_with(self, labels: dict[str, Any]) -> None:
        """Put this part's rows of columns that run through the whole table before its own."""
        rows = slice(self.first_row, self.first_row + self.fields["rows"])
        own = {name: Raw(orjson.dumps(list(cells[rows]))) for name, cells in labels.items()}
        self.columns = own | self.columns

    def as_json(self) -> bytes:
        return msgspec.json.encode({**self.fields, "columns": self.columns}, enc_hook=str)


def move_pointers(faults: list[dict[str, Any]], first_row: int) -> None:
    """Make pointers to the cells of a part lead to those of the whole table."""
    for fault in faults:
        if cell := _CELL.fullmatch(fault["pointer"]):
            fault["pointer"] = f"{cell[1]}{int(cell[2]) + first_row}"
