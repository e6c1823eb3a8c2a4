"""A column's cells as values. Each distinct cell is read once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from softground.messages import Message
from softground_gateway.ground.boreholes import LARGEST_VALUE, LONGEST_TEXT
from softground_gateway.readers import cells, units
from softground_gateway.readers.blow_counts import Drive, written_drive
from softground_gateway.readers.cells import Cell
from softground_gateway.readers.report import FileError, Journal, Place, shown
from softground_gateway.readers.spreadsheets import dates
from softground_gateway.readers.spreadsheets.headers import Column

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0", "np", "○", "はい"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "×", "いいえ"), False),
}
_DITTO = frozenset({"〃", "同上", "ditto", '"'})


@dataclass(frozen=True)
class Notation:
    decimal: str | None = "."
    grouping: bool = True
    """Whether the other mark can be trusted to separate thousands."""


@dataclass
class Converted:
    """What each distinct cell of a column stands for."""

    values: dict[Cell, Any] = field(default_factory=dict)
    range_ends: dict[Cell, float] = field(default_factory=dict)
    non_plastic: set[Cell] = field(default_factory=set)
    drives: dict[Cell, Drive] = field(default_factory=dict)
    """Blows that are not a plain number. Their value is None until their unit is settled."""
    unreadable: set[Cell] = field(default_factory=set)
    continued: set[Cell] = field(default_factory=set)
    """Blanks and ditto marks."""


def notations(
    columns: Sequence[set[Cell]], delimiter: str | None, given: str | None
) -> list[Notation]:
    """How each numeric column writes its numbers, by its own cells or else by the table's."""
    if given:
        return [Notation(given)] * len(columns)
    texts = ["".join(cell for cell in column if isinstance(cell, str)) for column in columns]
    if not any("," in text or "，" in text for text in texts):
        return [Notation()] * len(columns)
    own = [cells.decimal_marks(column) for column in columns]
    table = set().union(*own)
    if not table and delimiter == ";":
        table = {","}
    found = []
    for marks, text, column in zip(own, texts, columns, strict=True):
        if "," not in text and "，" not in text and "." in marks | table:
            marks = {"."}
        elif not marks and "." not in text and "," in table:
            marks = {","}
        marks = marks or table
        decimal = next(iter(marks)) if len(marks) == 1 else None
        # A point among decimal commas is as often a slip as a thousand.
        proven = any("." in str(cell) and "," in str(cell) for cell in column)
        found.append(Notation(decimal, grouping=decimal == "." or proven))
    return found


def convert(
    column: Column,
    distinct: set[Cell],
    factor: float,
    notation: Notation,
    place: Callable[[set[Cell]], tuple[Place, Cell]],
    journal: Journal,
) -> Converted:
    """Read the cells of a column; `place` finds the first of some cells, for a message."""
    result, doubtful = Converted(), set()
    order = _date_order(distinct, place, journal) if column.kind == "date" else ""
    plain = column.unit is not None and notation.decimal == "."
    for cell in distinct:
        if plain and (value := _plain_number(cell)) is not None:
            result.values[cell] = units.scaled(value, factor)
            if abs(result.values[cell]) <= LARGEST_VALUE:
                continue
        try:
            result.values[cell] = _value(column, cell, factor, notation, order, result)
        except cells.AmbiguousNumberError:
            doubtful.add(cell)
        except ValueError:
            result.values[cell] = None
            result.unreadable.add(cell)
    if doubtful:
        where, cell = place(doubtful)
        cause = Message(
            "{cell} could be a decimal or thousands. Set options.decimal to '.' or ','.",
            cell=shown(cell),
        )
        raise FileError(where, cause)
    return result


def _plain_number(cell: Cell) -> float | None:
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if value != -1 and "_" not in str(cell) else None


def _value(
    column: Column, cell: Cell, factor: float, notation: Notation, order: str, result: Converted
) -> Any:
    text = cells.tidy(cell)
    if not text or (text in _DITTO and column.shared):
        result.continued.add(cell)
        return None
    if column.kind == "text":
        if len(str(cell)) > LONGEST_TEXT:
            raise ValueError(text)
        if isinstance(cell, float):
            return text.removesuffix(".0")
        return cell.strip() if text.strip("-") else None
    if cells.is_missing(text):
        return None
    if column.kind in ("flag", "date"):
        value = _FLAGS.get(text.lower()) if column.kind == "flag" else dates.day(cell, order)
        if value is None:
            raise ValueError(text)
        return value
    if column.kind == "limit" and cells.is_non_plastic(text):
        result.non_plastic.add(cell)
        return None
    if column.kind == "blows" and (drive := written_drive(text)):
        result.drives[cell] = drive
        return None
    decimal = "." if isinstance(cell, float) else notation.decimal
    ends = cells.split_range(text) if column.range_end else None
    numbers = [
        cells.number(end, column.unit or "-", factor, decimal, notation.grouping)
        for end in ends or [text]
    ]
    if ends:
        result.range_ends[cell] = numbers[1]
    if not column.signed and numbers[0] == units.scaled(-1, factor):
        if column.kind == "limit":
            result.non_plastic.add(cell)
        return None
    return numbers[0]


def _date_order(
    distinct: set[Cell], place: Callable[[set[Cell]], tuple[Place, Cell]], journal: Journal
) -> str:
    if journal.options.date_order:
        return journal.options.date_order
    first, *others = dates.possible_orders(distinct)
    if others:
        differing = {
            cell for cell in distinct if dates.day(cell, first) != dates.day(cell, others[0])
        }
        where, cell = place(differing)
        orders = [first, *others]
        cause = Message(
            "{cell} could be {orders: or }. Set options.date_order.",
            cell=shown(cell),
            orders=orders,
        )
        raise FileError(where, cause)
    return first
