"""Tables laid out for the width of an A4 page."""

import math
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from softground_gateway.documents.sheets import INPUT
from softground_gateway.documents.tables import Columns, Detailed, Table
from softground_gateway.language.glossary import Glossary
from softground_gateway.language.text import evenly_picked, one_line, width_of

_MOST_ROWS = 1000
# Computed curves, and the dial readings of a whole site, are sampled; the workbook has the rest.
_MOST_CURVE_POINTS = 25
_MOST_CURVES = 3
_PAGE_WIDTH = 128  # In half-width characters.
_DETAIL_SCALE = 0.75  # Of the small figures beneath a value.
_RESULT_DIGITS = 4
_LONGEST_CELL = 600
_LONGEST_VALUE = 48
_COORDINATES = ("latitude_deg", "longitude_deg")


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool = False
    details: tuple[str, ...] = ()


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


def page_table(table: Table, glossary: Glossary) -> PageTable:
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
        return _record(columns, glossary, digits)
    title = glossary.heading(table.name.removeprefix(f"{INPUT}.").removesuffix(".curve"))
    rows = _printed_rows(table)
    columns = {name: [cells[row] for row in rows] for name, cells in columns.items()}
    if "file" in columns and table.name != "reading":  # That table has the whole paths.
        columns["file"] = [path and path.rpartition("/")[2] for path in columns["file"]]
    if not rows:
        blocks = []
    elif table.rows <= 3 and len(columns) > 9 and not table.note:
        blocks = [_downwards(columns, table.name, glossary, digits)]
    else:
        cells = {
            n: [_cell(n, v, glossary, digits) for v in values] for n, values in columns.items()
        }
        blocks = _across(cells, table, glossary)
    return PageTable(title, blocks, table.rows - len(rows))


def _printed_rows(table: Table) -> list[int]:
    if table.printed != "sampled":
        return list(range(min(table.rows, _MOST_ROWS))) if table.printed == "whole" else []
    if table.rows <= 2 * _MOST_CURVE_POINTS:
        return list(range(table.rows))
    keys = list(table.columns.values())[: table.keys]
    runs = groupby(range(table.rows), lambda row: [cells[row] for cells in keys])
    curves = [evenly_picked(list(rows), _MOST_CURVE_POINTS) for _, rows in runs]
    return [row for rows in curves for row in rows] if len(curves) <= _MOST_CURVES else []


def _record(columns: Columns, glossary: Glossary, digits: int) -> PageTable:
    """Values are grouped by the object that they lie in."""
    groups: dict[str, Columns] = {"": {}}
    paragraphs = []
    for name, cells in columns.items():
        if isinstance(cells[0], str) and width_of(cells[0]) > _LONGEST_VALUE:
            paragraphs.append((glossary.heading(name), one_line(cells[0])))
        else:
            groups.setdefault(name.rpartition(".")[0], {})[name] = cells
    blocks = [
        _downwards(group, name, glossary, digits, name and glossary.words(name))
        for name, group in groups.items()
        if group
    ]
    return PageTable("", blocks, paragraphs=paragraphs)


def _downwards(
    columns: Columns, inside: str, glossary: Glossary, digits: int, title: str = ""
) -> Block:
    rows = []
    for name, values in columns.items():
        words = glossary.words(name.removeprefix(f"{inside}."), inside)
        cells = [_cell(name, value, glossary, digits) for value in values]
        rows.append([Cell(words), *cells, Cell(glossary.label(name)[1])])
    return Block([], rows, title)


def _across(columns: dict[str, list[Cell]], table: Table, glossary: Glossary) -> list[Block]:
    """Columns that do not fit are shared evenly among blocks that repeat the key columns."""
    widths = {name: _width(name, cells, glossary) for name, cells in columns.items()}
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
        header = [glossary.label(name, table.name) for name in group]
        blocks.append(Block(header, rows, abreast=abreast))
    return blocks


def _width(name: str, cells: list[Cell], glossary: Glossary) -> int:
    words, unit = glossary.label(name)
    longest_word = min(
        12 if glossary.lang == "en" else 8, max(map(width_of, words.split() or [""]))
    )
    widths = [width_of(cell.text) for cell in cells]
    widths += [int(_DETAIL_SCALE * width_of(text)) for cell in cells for text in cell.details]
    return 2 + max(longest_word, len(unit), *(min(24, width) for width in widths))


def _cell(name: str, value: Any, glossary: Glossary, digits: int) -> Cell:
    if isinstance(value, Detailed):
        return Cell(value.text, True, value.details)
    if isinstance(value, str):
        text = glossary.heading(value) if name == "parameter" else glossary.term(name, value)
        return Cell(one_line(text, _LONGEST_CELL))
    unit = glossary.unit(name)
    if name.rpartition(".")[2] in _COORDINATES:
        digits = 9
    elif digits == _RESULT_DIGITS and isinstance(value, float):
        if unit in ("m", "kPa"):
            value = round(value, 4)  # What is left of a zero after a solve is not a result.
        if unit == "m":
            digits = max(digits, len(f"{abs(value):.0f}") + 2)  # Levels keep their centimetres.
    return Cell(glossary.shown(value, digits), True)
