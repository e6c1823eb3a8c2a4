"""What a title row says of every record under it: `Borehole: B-1`, `Initial height (mm) | 20`."""

import re
from itertools import pairwise
from typing import NamedTuple

from softground.messages import Message
from softground_gateway.readers import units
from softground_gateway.readers.cells import is_numeric, number, tidy
from softground_gateway.readers.report import ColumnReading
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.headers import Meaning
from softground_gateway.readers.spreadsheets.layout import HeaderFinder

_COLON = re.compile("[:：=]")


class TitleValue(NamedTuple):
    value: str | float
    reading: ColumnReading


def title_facts(
    grid: Grid, index: int, finder: HeaderFinder, decimal: str | None
) -> dict[str, TitleValue]:
    """By field, what the row at `index` states for the records under it."""
    row = [
        str(cell).removesuffix(".0") if isinstance(cell, float) else cell.strip()
        for cell in grid.row(index)
        if cell != ""
    ]
    # A unit may follow in a cell of its own.
    texts = [a + b if units.is_unit(b) else a for a, b in pairwise([*row, ""])]
    pairs = [*zip(row, texts[1:], strict=False)]
    pairs += [
        (label, rest[0]) for label, *rest in (_COLON.split(text, 1) for text in texts) if rest
    ]
    facts = {}
    for label, text in pairs:
        meaning = finder.fact(label.strip(" :：="))
        if (
            meaning
            and not finder.score([text])
            and (value := _value(meaning, text.strip(), decimal))
        ):
            name = meaning.column.field
            note = Message(
                "From the title in row {row}, for the records under it.", row=grid.rows[index]
            )
            reading = ColumnReading(
                column="", header=label, field=name, unit=meaning.unit, note=note
            )
            facts[name] = TitleValue(value, reading)
    return facts


def _value(meaning: Meaning, text: str, decimal: str | None) -> str | float | None:
    unit = meaning.column.unit
    if unit is None:
        return text[:200]
    if unit != "-" and not meaning.unit and is_numeric(text) and "%" not in text:
        return None
    try:
        factor = units.factor(meaning.unit or unit, unit) or 1
        return number(tidy(text), unit, factor, decimal or ".", grouping=False)
    except ValueError:
        return None
