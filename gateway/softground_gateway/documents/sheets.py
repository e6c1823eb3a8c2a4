"""The tables of a calculation, as CSV files, workbooks and reports show them."""

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.layout import Layout
from softground_gateway.documents.notices import grouped, places
from softground_gateway.documents.tables import SUMMARY, Columns, Table, tabulate
from softground_gateway.language.glossary import glossary_of

INPUT = "input"
# What the readers add to say which sample of which file a row is.
_LABELS = ("borehole", "sample", "top_m", "bottom_m", "file", "file_row")
_ROW_REMARKS = ("errors", "row_warnings", "ignored_values")
# What the answer to any upload, or of any table route, may hold.
_EVERY_ANSWER = Layout(
    listed=("reading.header_rows", "reading.skipped_rows", "row_warnings.rows"),
    listings=("reading.columns",),
)


def sheets(calculation: Calculation) -> dict[str, Table]:
    """Results with the main table first, then warnings, assumptions, inputs and methods."""
    tables = [*results(calculation), *notices(calculation), *inputs(calculation)]
    if calculation.document.needs_methods:
        tables.append(_listing("methods", calculation.methods, ["id"]))
    by_name = {table.name: table for table in tables}
    if amend := calculation.spec.amend_sheets:
        amend(calculation, by_name)
    return by_name


def results(calculation: Calculation) -> list[Table]:
    answer, tables = calculation.answer, {}
    layout = calculation.spec.answer
    for key in layout.sample_columns:
        tables["samples"] = _samples(calculation, key)
        answer = {name: part for name, part in answer.items() if name not in (key, *_ROW_REMARKS)}
    tables |= tabulate(answer, layout | _EVERY_ANSWER)
    first = [name for name in (*calculation.spec.tables, "samples", SUMMARY) if name in tables]
    return [tables[name] for name in dict.fromkeys([*first, *tables])]


def notices(calculation: Calculation) -> list[Table]:
    assumptions = [
        item | {"value": glossary_of("en").shown(item["value"], 12)}
        if isinstance(item.get("value"), dict | list)
        else item
        for item in calculation.assumptions
    ]
    groups = grouped(calculation.warnings)
    kinds = [
        {
            "severity": group.severity,
            "code": group.code,
            "count": len(group.notices),
            "places": places(group.notices, calculation.lang),
            "first_message": group.notices[0]["message"],
        }
        for group in groups
    ]
    warnings = [notice for group in groups for notice in group.notices]
    return [
        _listing("warning_kinds", kinds, ["severity", "code", "count"]),
        _listing("warnings", warnings, ["code", "message"]),
        _listing("assumptions", assumptions, ["field", "value", "reason"]),
    ]


def inputs(calculation: Calculation) -> list[Table]:
    request, layout = calculation.request, calculation.spec.request
    rest = {key: part for key, part in request.items() if key not in layout.sample_columns}
    tables = list(tabulate(rest, layout, is_input=True).values())
    for table in tables:
        table.name = INPUT if table.is_record else f"{INPUT}.{table.name}"
    for key in layout.sample_columns:
        # Where the answer has a row for each sample too, the inputs stand in that row.
        if key in request and key not in calculation.spec.answer.sample_columns:
            given = {name: cells for name, cells in request[key].items() if cells}
            rows = max(map(len, given.values()), default=0)
            tables.append(Table(f"{INPUT}.samples", given, rows=rows))
    return tables


def _samples(calculation: Calculation, key: str) -> Table:
    """A row per sample: what was given, what was found, and what is wrong with it."""
    answer, given = calculation.answer, calculation.request.get(key) or {}
    rows, found = answer["rows"], answer[key]
    columns: Columns = {name: found[name] for name in _LABELS if name in found}
    columns = columns or {"number": list(range(1, rows + 1))}
    keys = min(len(columns), 2)
    for name, cells in given.items():
        if cells:
            columns[f"given.{name}" if name in found else name] = cells
    columns |= {name: cells for name, cells in found.items() if cells}
    errors: list[str | None] = [None] * rows
    for error in answer["errors"]:
        errors[error["row"]] = f"{error['pointer'].split('/')[-2]}: {error['detail']}"
    remarks = [(warning["rows"], warning["code"]) for warning in answer["row_warnings"]]
    remarks += [
        (
            [item["row"]],
            calculation.say(
                "{column} ignored: {detail}", column=item["column"], detail=item["detail"]
            ),
        )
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
