"""One table as CSV that Excel opens properly: UTF-8 with a mark, CRLF, and no formulas."""

import codecs
import re
from typing import Any

import orjson

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.negotiation import not_among
from softground_gateway.documents.sheets import sheets
from softground_gateway.documents.tables import Table

# Japanese Excel also starts a formula at the full-width signs.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ROWS_AT_ONCE = 4096


def write(calculation: Calculation) -> bytes:
    table = _chosen(calculation)
    # English files keep the field names, since programs read them.
    names = list(table.columns)
    if calculation.lang != "en":
        names = [calculation.glossary.heading(name, table.name) for name in names]
    lines = [codecs.BOM_UTF8 + b",".join(_cells(names))]
    for first in range(0, table.rows, _ROWS_AT_ONCE):
        block = [_cells(cells[first : first + _ROWS_AT_ONCE]) for cells in table.columns.values()]
        lines.append(b"\r\n".join(map(b",".join, zip(*block, strict=True))))
    return b"\r\n".join([*lines, b""])


def _chosen(calculation: Calculation) -> Table:
    tables, name = sheets(calculation), calculation.document.table
    if name is None:
        return next(iter(tables.values()))
    if name not in tables:
        raise not_among("table", name, list(tables))
    return tables[name]


def _cells(values: list[Any]) -> list[bytes]:
    # orjson writes the shortest exact form of numbers ten times faster than repr.
    text = orjson.dumps(values)
    if b'"' not in text:
        return text[1:-1].replace(b"null", b"").split(b",")
    texts = {value: _text(value) for value in set(values) if isinstance(value, str)} | {None: b""}
    return [texts[value] if value in texts else orjson.dumps(value) for value in values]


def _text(text: str) -> bytes:
    text = text.replace("\0", " ")
    if _FORMULA.match(text):
        text = "'" + text
    if _NEEDS_QUOTES.search(text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode()
