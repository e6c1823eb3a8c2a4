"""Any request or answer as tables.

Single values make one record, a list of objects makes a table with a row each, and the arrays
that a `Layout` puts along one axis make a curve. A table is named by the path to its fields
(`boreholes.layers`), and its rows start with the name or number of each object that they lie in.
"""

from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Literal, TypeGuard

from softground_gateway.documents.layout import Layout, joined

Json = dict[str, Any]
Columns = dict[str, list[Any]]

SUMMARY = "summary"
# They have tables of their own.
_NOTICES = ("warnings", "assumptions")
_ITEM_NAMES = {
    "series": "series",
    "reading": "file",
    "strata": "stratum",
    "time_to_degree": "degree",
}
# What tells a reader more about an item than its number does.
_KNOWN_BY = ("time_day", "method")
# A wider object inside a list's item gets a table of its own, so that rows stay readable.
_MOST_NESTED_COLUMNS = 6


@dataclass(frozen=True)
class Detailed:
    """A cell of a report, with lesser lines beneath its value."""

    text: str
    details: tuple[str, ...]


@dataclass
class Table:
    name: str
    columns: Columns = field(default_factory=dict)
    keys: int = 0
    """How many leading columns say what a row belongs to."""
    rows: int = 0
    kind: Literal["record", "rows", "listing", "curve", "origins"] = "rows"
    """A record is one row, which reads better downwards."""
    printed: Literal["whole", "sampled", "nowhere"] = "whole"
    """How much of it a report holds."""
    note: str = ""
    """Printed beneath it in a report."""

    @property
    def is_record(self) -> bool:
        return self.kind == "record"

    def extend(self, columns: Columns) -> None:
        added = len(next(iter(columns.values())))
        for name, cells in columns.items():
            self.columns.setdefault(name, [None] * self.rows).extend(cells)
        self.rows += added
        for cells in self.columns.values():
            cells.extend([None] * (self.rows - len(cells)))

    def keep(self, rows: list[bool]) -> None:
        self.columns = {name: list(compress(cells, rows)) for name, cells in self.columns.items()}
        self.rows = sum(rows)

    def add(self, row: Json) -> None:
        for name in row:
            if name not in self.columns:
                self.columns[name] = [None] * self.rows
        for name, cells in self.columns.items():
            cells.append(row.get(name))
        self.rows += 1


def tabulate(document: Json, layout: Layout, is_input: bool = False) -> dict[str, Table]:
    """Every value of `document` but its notices and what `layout` leaves out, by table name."""
    walk = _Walk(layout, is_input)
    body = {key: value for key, value in document.items() if key != "methods"}
    if values := walk.values_of(body, "", "", {}, {}):
        walk.tables[SUMMARY].add(values)
    for table in walk.tables.values():
        _drop_absent_objects(table, walk.tables)
    return {name: table for name, table in walk.tables.items() if table.rows}


@dataclass
class _CurveRows:
    """The rows that an axis gives to one object's curve, gathered as the object is walked."""

    table: Table
    keys: Json
    axis: Columns
    prefix: str = ""
    """The path from that object to the one being walked."""
    columns: Columns = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(next(iter(self.axis.values())))

    def close(self) -> None:
        leading = {key: [value] * self.rows for key, value in self.keys.items()}
        self.table.extend(leading | self.axis | self.columns)


_Declared = dict[str, _CurveRows]
"""Arrays that a curve has declared, by their paths from the object being walked."""


class _Walk:
    """`path` is where a part lies in the document, and `name` what its tables are called."""

    def __init__(self, layout: Layout, is_input: bool) -> None:
        self._layout = layout
        self._is_input = is_input
        self.tables = {SUMMARY: Table(SUMMARY, kind="record")}

    def values_of(self, part: Json, path: str, name: str, keys: Json, declared: _Declared) -> Json:
        """The single values of `part`. The rest goes into tables whose rows start with `keys`."""
        own, declared, axes = [], dict(declared), set()
        for curve in self._layout.curves:
            if curve.at == path and _is_array(axis := part.get(curve.axis)):
                table = self._curve_table(_nested_name(name, curve.name), keys, curve.is_bulky)
                own.append(_CurveRows(table, keys, {curve.axis: axis}))
                declared |= dict.fromkeys(curve.values.split(), own[-1])
                axes.add(curve.axis)
        values: Json = {}
        for key, value in part.items():
            at, called = joined(path, key), _nested_name(name, key)
            if key in _NOTICES or key in axes or at in self._layout.left_out:
                continue
            if isinstance(value, dict):
                values |= self._object(key, value, at, called, keys, _within(declared, key))
            elif not isinstance(value, list):
                values[key] = value
            elif value and isinstance(value[0], dict):
                self._items(key, value, at, called, keys, _within(declared, key))
            elif key in declared and len(value) == declared[key].rows:
                declared[key].columns[joined(declared[key].prefix, key)] = value
            elif _has_numbers(value) and {at, path}.isdisjoint(self._layout.listed):
                _CurveRows(self._curve_table(called, keys), keys, {key: value}).close()
            else:
                values[key] = _listed(value)
        for along in own:
            along.close()
        return values

    def _object(
        self, key: str, part: Json, path: str, name: str, keys: Json, declared: _Declared
    ) -> Json:
        if path in self._layout.sourced:
            return self._sourced(part, path, _nested_name(name.rpartition(".")[0], "origins"), keys)
        if keys and len(part) > _MOST_NESTED_COLUMNS:
            self._item(part, path, name, keys, declared)
            return {}
        deeper = {at: replace(one, prefix=joined(one.prefix, key)) for at, one in declared.items()}
        values = self.values_of(part, path, name, keys, deeper)
        return {joined(key, inner): value for inner, value in values.items()}

    def _sourced(self, members: Json, path: str, name: str, keys: Json) -> Json:
        """One table says where every value came from; its own row keeps just the value."""
        for key, member in members.items():
            if member:
                own = keys | {"parameter": key}
                table = self._table(name, own, kind="origins")
                table.add(own | self.values_of(member, joined(path, key), name, own, {}))
        return {key: member and member["value"] for key, member in members.items()}

    def _items(
        self, key: str, items: list[Json], path: str, name: str, keys: Json, declared: _Declared
    ) -> None:
        noun = _ITEM_NAMES.get(key) or key.removesuffix("s")
        noun += "_number" if noun in keys else ""
        names = [item.get("name") for item in items]
        named = all(names) and len(set(names)) == len(names)
        for number, item in enumerate(items, start=1):
            if named:
                own = {noun: item["name"]}
                item = {field: value for field, value in item.items() if field != "name"}
            elif isinstance(item.get(noun), int | float | str):
                own = {noun: item[noun]}
            else:
                own = {noun: number}
                own |= {k: item[k] for k in _KNOWN_BY if isinstance(item.get(k), int | float | str)}
            self._item(item, path, name, keys | own, declared)

    def _item(self, item: Json, path: str, name: str, keys: Json, declared: _Declared) -> None:
        """A row of the table `name`, and a curve of its own along each enclosing axis."""
        table = self._table(name, keys, kind="listing" if path in self._layout.listings else "rows")
        own: dict[str, _CurveRows] = {}
        for outer in declared.values():
            called = f"{name}.{outer.table.name.rpartition('.')[2]}"
            own[outer.table.name] = _CurveRows(self._curve_table(called, keys), keys, outer.axis)
        declared = {at: own[outer.table.name] for at, outer in declared.items()}
        if path in self._layout.sourced:
            members = {key: part for key, part in item.items() if isinstance(part, dict | None)}
            item = item | self._sourced(members, path, _nested_name(name, "origins"), keys)
        values = self.values_of(item, path, name, keys, declared)
        if values.keys() - keys.keys():
            table.add(keys | values)
        for along in own.values():
            if along.columns:
                along.close()

    def _curve_table(self, name: str, keys: Json, is_bulky: bool = False) -> Table:
        printed = "whole" if self._is_input and not is_bulky else "sampled"
        return self._table(name, keys, kind="curve", printed=printed)

    def _table(self, name: str, keys: Json, **traits: Any) -> Table:
        if name not in self.tables:
            traits |= {"printed": "nowhere"} if name in self._layout.unprinted else {}
            self.tables[name] = Table(name, keys=len(keys), **traits)
        return self.tables[name]


def _within(declared: _Declared, key: str) -> _Declared:
    start = f"{key}."
    return {at.removeprefix(start): along for at, along in declared.items() if at.startswith(start)}


def _is_array(value: Any) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and bool(value)


def _has_numbers(items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, int | float | None) for item in items)


def _listed(items: list[Any]) -> str | None:
    texts = (f"[{_listed(item) or ''}]" if isinstance(item, list) else str(item) for item in items)
    return "; ".join(texts) or None


def _drop_absent_objects(table: Table, tables: dict[str, Table]) -> None:
    """A null object or array leaves an empty column beside those that are there."""
    path = "" if table.is_record else table.name
    curve = tables.get(_nested_name(path, "curve"))
    along = curve.columns if curve and curve is not table else {}
    for name, cells in list(table.columns.items()):
        inner = tables.get(_nested_name(path, name))
        if all(cell is None for cell in cells) and (
            (inner and inner is not table and inner.rows)
            or name in along
            or any(other.startswith(f"{name}.") for other in table.columns)
        ):
            del table.columns[name]


def _nested_name(name: str, key: str) -> str:
    """`curve` inside `curve` is one table, not `curve.curve`."""
    return name if name.rpartition(".")[2] == key else joined(name, key)
