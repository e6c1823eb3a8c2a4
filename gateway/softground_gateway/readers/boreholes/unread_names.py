"""A table without a borehole column is one borehole, unless an unread column names several."""

from collections.abc import Sequence
from itertools import pairwise

from softground.messages import Message
from softground.schema import Severity
from softground_gateway.readers.cells import is_missing, tidy
from softground_gateway.readers.report import Journal, shown
from softground_gateway.readers.spreadsheets.headers import header_key
from softground_gateway.readers.spreadsheets.table import Table

_LONGEST_NAME = 40
_MOST_WORDS = 4


def warn_of_unread_names(table: Table, journal: Journal) -> None:
    """Warn of each column that could name the boreholes that are about to be merged.

    It holds short names that differ. Where depths start again as the name changes, the merge is
    surely wrong. Otherwise the names must look like B-1.
    """
    if _names_boreholes(table):
        return
    columns = [(heading.at, heading.text) for heading in table.unread]
    if sample := table.bindings.get("sample"):
        columns.append((sample.at, sample.header))
    depths = table.values.get("top_m") or table.values.get("bottom_m") or []
    for at, header in columns:
        names = _names([tidy(table.grid.columns[at][index]) for index in table.indices])
        distinct = set(names)
        repeated = len(distinct) < len(names)
        if len(distinct) < 2 or (sample and at == sample.at and not repeated):
            continue
        restarts = _depths_restart(names, depths)
        numbered = all(any(map(str.isdigit, name)) for name in distinct)
        lettered = all(any(map(str.isalpha, name)) for name in distinct)
        if (restarts and (repeated or lettered)) or (numbered and lettered):
            cause = Message(
                "No column names the borehole, so all rows were read as one. If this column "
                'does, with {names}, set options.columns to {{"{key}": "borehole"}}.',
                names=[shown(name) for name in list(dict.fromkeys(names))[:3]],
                key=header or table.grid.label(at),
            )
            severity: Severity = "critical" if restarts and repeated and numbered else "caution"
            place = table.grid.place(None, at, header)
            journal.warn("possible_borehole_column", place, cause, severity)


def _names_boreholes(table: Table) -> bool:
    """A weak header such as Location that holds one name may only name the site."""
    named = table.bindings.get("borehole")
    is_weak = named and named.column.aliases.get(header_key(named.header))
    return table.has("borehole") and not (is_weak and len(set(table.values["borehole"])) == 1)


def _names(cells: Sequence[str]) -> list[str]:
    """The cells as names, a blank taking the one above; nothing if they cannot be names."""
    names: list[str] = []
    for cell in cells:
        name = cell.removesuffix(".0")
        decimal = not name.isdecimal() and name.strip("0123456789.,-") == ""
        if is_missing(name):
            names.append(names[-1] if names else "")
        elif decimal or len(name) > _LONGEST_NAME or len(name.split()) > _MOST_WORDS:
            return []
        else:
            names.append(name)
    return names if all(names) else []


def _depths_restart(names: Sequence[str], depths: Sequence[float | None]) -> bool:
    """Whether the depths go down within each name, but not through the whole table."""
    rows = [(name, depth) for name, depth in zip(names, depths, strict=False) if depth is not None]
    by_name = sorted(rows, key=lambda row: row[0])
    within = all(a[1] <= b[1] for a, b in pairwise(by_name) if a[0] == b[0])
    return within and any(a[1] >= b[1] for a, b in pairwise(rows) if a[0] != b[0])
