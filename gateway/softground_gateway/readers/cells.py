"""One cell as a number: full-width digits, separators, dashes, NP, ranges and attached units."""

import re
import unicodedata
from collections.abc import Iterable

from softground_gateway.ground.boreholes import LARGEST_VALUE
from softground_gateway.readers import units

Cell = str | float
"""Text, or a workbook's number."""

_DASHES = str.maketrans(dict.fromkeys("−–—―‐‑ー─", "-") | {"〜": "~", "’": "'", "”": '"', "′": "'"})
_MISSING = re.compile(r"[-*/.・…]*|n/?a|n\.a\.|#n/a|nan|null|none|n\.?d\.?|なし|欠測|未実施", re.I)
_NON_PLASTIC = re.compile(r"n[./]?\s?p\.?|non[- ]?plastic|非塑性", re.I)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I | re.A)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", re.A)
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.A)
_POWER = re.compile(r"\s*[×x*]\s*10\^?\(?([+-]\d+|(?<=\^)\d+)\)?")
_WITH_UNIT = re.compile(r"([+-]?[\d.,' ]*\d\.?(?:[eE][+-]?\d+)?)\s*([^\d\s.,+-].*)")
_RANGE = re.compile(r"\(?(?:GL-)?(\d[^~-]*?)\s*(?:~|-|to)\s*(?:GL-)?(\d[^~)-]*)\)?", re.I)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_DMS = re.compile(
    r"([NSEW+-]?)\s*(\d{1,3})[°度:\s]+([0-5]?\d)['分:\s]+([0-5]?\d(?:\.\d+)?)[\"'秒\s]*([NSEW]?)"
)
_SUMMARY = re.compile(
    r"(total|sum|average|avg|mean|median|max(imum)?|min(imum)?|std|count)[.:]?"
    r"|(合計|小計|計|平均|最大|最小|中央|標準偏差)値?",
    re.I,
)
_LONGEST = 60


class AmbiguousNumberError(ValueError):
    """1,234 or 1.234, where nothing says whether that is a thousand."""


def tidy(cell: Cell) -> str:
    """A cell's text with plain digits, spaces and dashes."""
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_DASHES).replace("\u200b", "")
    return text.strip()


def is_missing(text: str) -> bool:
    """Whether tidy text is blank, a dash, or a word for "none"."""
    return _MISSING.fullmatch(text) is not None


def is_non_plastic(text: str) -> bool:
    """Whether tidy text says NP."""
    return _NON_PLASTIC.fullmatch(text) is not None


def is_summary(cell: Cell) -> bool:
    """Whether a cell labels a row of totals or averages."""
    return isinstance(cell, str) and _SUMMARY.fullmatch(cell.strip()) is not None


def is_numeric(cell: Cell) -> bool:
    """Whether a cell is a number, range or date rather than a word."""
    return isinstance(cell, float) or bool(re.fullmatch(r"[-+.]?\d[\d\s.,:/~eET+-]*%?", tidy(cell)))


def split_range(text: str) -> tuple[str, str] | None:
    """The ends of `5.70~6.50`."""
    if len(text) > _LONGEST or _PLAIN.fullmatch(text) or not (match := _RANGE.fullmatch(text)):
        return None
    first, last = match[1], match[2].strip()
    unit = _WITH_UNIT.fullmatch(last)
    return (first + unit[2] if unit and first[-1].isdigit() else first), last


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: `2,5` does, `1,250` does not."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and len(cell) <= _LONGEST:
            for token in re.findall(r"\d[\d.,]*\d", tidy(cell)):
                found = re.findall("[.,]", token)
                if found and found.count(found[-1]) == 1 and not _DOUBTFUL.fullmatch(token):
                    marks.add(found[-1])
    return marks


def number(
    text: str, unit: str = "-", factor: float = 1, decimal: str | None = ".", grouping: bool = True
) -> float:
    """Tidy text as a number in `unit`, or a ValueError.

    `factor` converts from the column's unit, unless the cell has its own. The mark that is not
    `decimal` separates thousands only if `grouping`.
    """
    if len(text) > _LONGEST:
        raise ValueError(text)
    text = _POWER.sub(r"e\1", text.removeprefix("'").removeprefix("GL-"))
    if unit == "deg" and (angle := _DMS.fullmatch(text)):
        sign = -1 if {angle[1], angle[5]} & {"S", "W", "-"} else 1
        return sign * round(int(angle[2]) + int(angle[3]) / 60 + float(angle[4]) / 3600, 9)
    if (clock := _CLOCK.fullmatch(text)) and (by := units.factor("s", unit)):
        return units.scaled(3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]), by)
    if (attached := _WITH_UNIT.fullmatch(text)) and (by := units.factor(attached[2], unit)):
        text, factor = attached[1], by
    value = units.scaled(_bare(text, decimal, grouping), factor)
    if not abs(value) <= LARGEST_VALUE:
        raise ValueError(text)
    return value


def _bare(text: str, decimal: str | None, grouping: bool) -> float:
    if _DOUBTFUL.fullmatch(text):
        if decimal and decimal in text:
            return float(text.replace(",", "."))
        if not (decimal and grouping):
            raise AmbiguousNumberError(text)
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not _PLAIN.fullmatch(text := text.replace(",", ".")):
        raise ValueError(text)
    return float(text)
