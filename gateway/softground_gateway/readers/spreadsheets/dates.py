"""A column of dates as days, with the order of day and month taken from the column itself."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from softground_gateway.readers.cells import Cell, tidy

# Excel's day zero, so that a date which lost its format reads the same.
_EPOCH = datetime(1899, 12, 30)
_SERIALS = (10_000, 80_000)
_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(?P<era>令和|平成|昭和|[RHS](?=\d))?\s*(?P<a>\d{1,4}|[A-Za-z]{3,9})[-/.年\s]+"
    r"(?P<b>\d{1,2}|[A-Za-z]{3,9})[-/.,月\s]+(?P<c>\d{1,4})日?(?:\s*\(.\))?"
    r"(?:[T\s]+(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r"\s*(?P<half>[AaPp][Mm])?(?:Z|[+-]\d\d:?\d\d)?)?"
)
_ORDERS = {"day-first": "cba", "month-first": "cab", "year-first": "abc"}


def possible_orders(cells: Iterable[Cell]) -> list[str]:
    """The orders under which most cells are dates. Orders that read all alike count once."""
    distinct = list(set(cells))
    readings = {order: tuple(day(cell, order) for cell in distinct) for order in _ORDERS}
    fewest = min(days.count(None) for days in readings.values())
    best = {days: order for order, days in readings.items() if days.count(None) == fewest}
    return sorted(best.values())


def day(cell: Cell, order: str) -> float | None:
    """Days since Excel's day zero, or None if the cell is no date in this order."""
    text = tidy(cell).removesuffix(".0").replace("元年", "1年")[:60]
    if re.fullmatch(r"\d{5}(\.\d+)?", text, re.A):
        return float(text) if _SERIALS[0] < float(text) < _SERIALS[1] else None
    match = _DATE.fullmatch(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    if not match:
        return None
    if match["era"] or (len(match["a"]) == 4 and match["a"].isdigit()) or "年" in text:
        order = "year-first"
    elif match["a"].isalpha() or match["b"].isalpha():
        order = "month-first" if match["a"].isalpha() else "day-first"
    year, month, date = (match[group] for group in _ORDERS[order])
    try:
        moment = datetime(
            _year(year, match["era"]),
            _MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month),
            int(date),
            _hour(int(match["hour"] or 0), match["half"]),
            int(match["minute"] or 0),
        )
    except ValueError:
        return None
    return (moment - _EPOCH + timedelta(seconds=float(match["second"] or 0))) / timedelta(days=1)


def iso(days: float) -> str:
    """The ISO date of a day count, with its time unless that is midnight."""
    moment = _EPOCH + timedelta(seconds=round(days * 86_400))
    return moment.isoformat().removesuffix("T00:00:00")


def _year(text: str, era: str | None) -> int:
    year = int(text)
    if era:
        return year + _ERAS[era]
    if len(text) == 2:
        return year + (2000 if year < 70 else 1900)
    if not 1900 <= year <= 2200:
        raise ValueError(text)
    return year


def _hour(hour: int, half: str | None) -> int:
    return hour % 12 + 12 * (half.lower() == "pm") if half else hour
