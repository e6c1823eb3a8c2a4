"""The tables of a calculation, as CSV files, workbooks and reports show them."""

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.tables import SUMMARY, Columns, Table, tabulate
from softground_gateway.language.text import shown

INPUT = "input"
# What the readers add to say which sample of which file a row is.
_LABELS = ("borehole", "sample", "top_m", "bottom_m", "file", "file_row")
_ROW_REMARKS = ("errors", "row_warnings", "ignored_values")


def sheets(calculation: Calculation) -> dict[str, Table]:
    """Results with the main table first, then warnings, assumptions, inputs and methods."""
    tables = [*results(calculation), *notices(calculation), *inputs(calculation)]
    if calculation.wanted.needs_methods:
        tables.append(_listing("methods", calculation.methods, ["id"]))
    return {table.name: table for table in tables}


def results(calculation: Calculation) -> list[Table]:
    answer, tables = calculation.answer, {}
    if _is_sample_table(calculation):
        tables["samples"] = _samples(calculation.request.get("columns") or {}, answer)
        answer = {k: value for k, value in answer.items() if k not in ("columns", *_ROW_REMARKS)}
    tables |= tabulate(answer)
    first = [name for name in (*calculation.offer.tables, "samples", SUMMARY) if name in tables]
    return [tables[name] for name in dict.fromkeys([*first, *tables])]


def notices(calculation: Calculation) -> list[Table]:
    assumptions = [
        item | {"value": shown(item["value"], "en", 12)}
        if isinstance(item.get("value"), dict | list)
        else item
        for item in calculation.assumptions
    ]
    return [
        _listing("warnings", calculation.warnings, ["code", "message"]),
        _listing("assumptions", assumptions, ["field", "value", "reason"]),
    ]


def inputs(calculation: Calculation) -> list[Table]:
    request = calculation.request
    if _is_sample_table(calculation):
        request = {key: value for key, value in request.items() if key != "columns"}
    elif isinstance(columns := request.get("columns"), dict):
        request = {key: value for key, value in request.items() if key != "columns"}
        given = {name: cells for name, cells in columns.items() if cells}
        samples = Table(f"{INPUT}.samples", given, rows=max(map(len, given.values()), default=0))
        return [*_as_inputs(request), samples]
    return _as_inputs(request)


def _as_inputs(request: Json) -> list[Table]:
    tables = list(tabulate(request).values())
    for table in tables:
        table.name = INPUT if table.is_record else f"{INPUT}.{table.name}"
    return tables


def _is_sample_table(calculation: Calculation) -> bool:
    return isinstance(calculation.answer.get("columns"), dict) and "rows" in calculation.answer


def _samples(given: Columns, answer: Json) -> Table:
    """A row per sample: what was given, what was found, and what is wrong with it."""
    rows = answer["rows"]
    columns: Columns = {
        name: answer["columns"][name] for name in _LABELS if name in answer["columns"]
    }
    columns = columns or {"number": list(range(1, rows + 1))}
    keys = min(len(columns), 2)
    for name, cells in given.items():
        if cells:
            columns[f"given.{name}" if name in answer["columns"] else name] = cells
    columns |= {name: cells for name, cells in answer["columns"].items() if cells}
    errors: list[str | None] = [None] * rows
    for error in answer["errors"]:
        errors[error["row"]] = f"{error['pointer'].split('/')[-2]}: {error['detail']}"
    remarks = [(warning["rows"], warning["code"]) for warning in answer["row_warnings"]]
    remarks += [
        ([item["row"]], f"{item['column']} ignored: {item['detail']}")
        for item in answer.get("ignored_values", [])
    ]
    warnings: list[str | None] = [None] * rows
    for where, text in remarks:
        for row in where:
            warnings[row] = f"{warnings[row]}; {text}" if warnings[row] else text
    return Table("samples", columns | {"error": errors, "warnings": warnings}, keys, rows=rows)


def _listing(name: str, items: list[Json], always: list[str]) -> Table:
    """A table that exists even when empty, so that "no warnings" can be told from "not asked"."""
    fields = dict.fromkeys(key for item in items for key in item if item[key] is not None)
    columns = {key: [item.get(key) for item in items] for key in fields | dict.fromkeys(always)}
    return Table(name, columns, rows=len(items))
