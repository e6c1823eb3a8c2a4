"""Tables laid out for the width of an A4 page."""

import math
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from softground_gateway.documents.sheets import INPUT
from softground_gateway.documents.tables import Columns, Table
from softground_gateway.language.labels import heading, label, term
from softground_gateway.language.text import one_line, shown, spread, width_of

_MOST_ROWS = 1000
# Computed curves, and the dial readings of a whole site, are sampled; the workbook has the rest.
_MOST_CURVE_POINTS = 25
_MOST_CURVES = 3
_PAGE_WIDTH = 128  # In half-width characters.
_RESULT_DIGITS = 4
_LONGEST_CELL = 600
_LONGEST_VALUE = 48
# Columns that hold the API's own words, as opposed to the user's.
_TERMS = ("source", "soil_type", "quality", "branch", "drainage", "status", "picked_by", "pattern")


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool = False


@dataclass(frozen=True)
class Block:
    """As many columns as fit side by side."""

    header: list[tuple[str, str]]
    rows: list[list[Cell]]
    title: str = ""
    abreast: int = 1
    """A long, narrow table runs down the page in this many columns."""


@dataclass(frozen=True)
class PageTable:
    title: str
    blocks: list[Block]
    rows_left_out: int = 0
    paragraphs: list[tuple[str, str]] = field(default_factory=list)
    """A record's texts that are too long for a cell, each with its name."""

    @property
    def is_small(self) -> bool:
        """Whether it may stand beside another."""
        return (
            len(self.blocks) == 1 and self.blocks[0].abreast == 1 and len(self.blocks[0].rows) < 26
        )


def page_table(table: Table, lang: str) -> PageTable:
    is_input = table.name.partition(".")[0] == INPUT
    # Inputs stand as they were given; results are rounded.
    digits = 10 if is_input else _RESULT_DIGITS
    # A result that could not be determined is shown as such; an unused option is not shown.
    columns = {
        name: cells
        for name, cells in table.columns.items()
        if any(cell is not None for cell in cells)
        or (table.is_record and not is_input and "." not in name and name != "name")
    }
    if table.is_record:
        return _record(columns, lang, digits)
    title = heading(table.name.removeprefix(f"{INPUT}.").removesuffix(".curve"), lang)
    is_sampled = table.name.endswith("curve") and (not is_input or "sheets" in table.name)
    rows = _sampled(table) if is_sampled else list(range(min(table.rows, _MOST_ROWS)))
    columns = {name: [cells[row] for row in rows] for name, cells in columns.items()}
    if "file" in columns and table.name != "reading":  # That table has the whole paths.
        columns["file"] = [path and path.rpartition("/")[2] for path in columns["file"]]
    if not rows:
        blocks = []
    elif table.rows <= 3 and len(columns) > 9:
        blocks = [_downwards(columns, table.name, lang, digits)]
    else:
        cells = {n: [_cell(n, v, lang, digits) for v in values] for n, values in columns.items()}
        blocks = _across(cells, table, lang)
    return PageTable(title, blocks, table.rows - len(rows))


def _sampled(table: Table) -> list[int]:
    if "forecast." in table.name and "profile" in table.name:
        return []  # They lie behind a design answer, and are not what it asks.
    if table.rows <= 2 * _MOST_CURVE_POINTS:
        return list(range(table.rows))
    keys = list(table.columns.values())[: table.keys]
    runs = groupby(range(table.rows), lambda row: [cells[row] for cells in keys])
    curves = [spread(list(rows), _MOST_CURVE_POINTS) for _, rows in runs]
    return [row for rows in curves for row in rows] if len(curves) <= _MOST_CURVES else []


def _record(columns: Columns, lang: str, digits: int) -> PageTable:
    """Values are grouped by the object that they lie in."""
    groups: dict[str, Columns] = {"": {}}
    paragraphs = []
    for name, cells in columns.items():
        if isinstance(cells[0], str) and width_of(cells[0]) > _LONGEST_VALUE:
            paragraphs.append((heading(name, lang), one_line(cells[0])))
        else:
            groups.setdefault(name.rpartition(".")[0], {})[name] = cells
    blocks = [
        _downwards(group, name, lang, digits, name and label(name, lang)[0])
        for name, group in groups.items()
        if group
    ]
    return PageTable("", blocks, paragraphs=paragraphs)


def _downwards(columns: Columns, inside: str, lang: str, digits: int, title: str = "") -> Block:
    rows = []
    for name, values in columns.items():
        words = label(name.removeprefix(f"{inside}."), lang, inside)[0]
        cells = [_cell(name, value, lang, digits) for value in values]
        rows.append([Cell(words), *cells, Cell(label(name, lang)[1])])
    return Block([], rows, title)


def _across(columns: dict[str, list[Cell]], table: Table, lang: str) -> list[Block]:
    """Columns that do not fit are shared evenly among blocks that repeat the key columns."""
    widths = {name: _width(name, cells, lang) for name, cells in columns.items()}
    keys = table.keys or 1
    leading, others = list(columns)[:keys], list(columns)[keys:]
    room = max(40, _PAGE_WIDTH - sum(widths[name] for name in leading))
    needed = sum(widths[name] for name in others)
    share = needed / max(1, math.ceil(needed / room))
    groups, used = [[*leading]], 0
    for name in others:
        if used and used + widths[name] / 2 > share * len(groups):
            groups.append([*leading])
        groups[-1].append(name)
        used += widths[name]
    blocks = []
    for group in groups:
        rows = [list(row) for row in zip(*(columns[name] for name in group), strict=True)]
        fitting = _PAGE_WIDTH // (4 + sum(widths[name] for name in group))
        abreast = max(1, min(4, fitting, 1 + len(rows) // 13))
        header = [label(name, lang, table.name) for name in group]
        blocks.append(Block(header, rows, abreast=abreast))
    return blocks


def _width(name: str, cells: list[Cell], lang: str) -> int:
    words, unit = label(name, lang)
    longest_word = min(12 if lang == "en" else 8, max(map(width_of, words.split() or [""])))
    return 2 + max(longest_word, len(unit), *(min(24, width_of(cell.text)) for cell in cells))


def _cell(name: str, value: Any, lang: str, digits: int) -> Cell:
    if isinstance(value, str):
        if name == "parameter":
            value = heading(value, lang)
        elif name.endswith(_TERMS):
            value = term(value, lang)
        return Cell(one_line(value, _LONGEST_CELL))
    if name.endswith("itude_deg"):
        digits = 9
    elif digits == _RESULT_DIGITS and isinstance(value, float) and "_per_" not in name:
        if name.endswith(("_m", "_kpa")):
            value = round(value, 4)  # What is left of a zero after a solve is not a result.
        if name.endswith("_m"):
            digits = max(digits, len(f"{abs(value):.0f}") + 2)  # Levels keep their centimetres.
    return Cell(shown(value, lang, digits), True)
