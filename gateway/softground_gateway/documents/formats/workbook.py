"""Every table of a calculation as an xlsx workbook, with numbers as numbers and text as text."""

import io
import re
import tempfile
from typing import Any

import xlsxwriter

from softground import __version__
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.negotiation import check_workbook_size
from softground_gateway.documents.sheets import sheets
from softground_gateway.documents.tables import Table
from softground_gateway.language.text import one_line, rounded, width_of

# Excel's own limits.
_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 31
_MOST_CELLS_IN_MEMORY = 200_000
_FONTS = {"en": "Calibri", "ja": "Yu Gothic"}


def write(calculation: Calculation) -> bytes:
    tables = list(sheets(calculation).values())
    cells = sum(table.rows * len(table.columns) for table in tables)
    check_workbook_size(cells, max(table.rows for table in tables))
    output = io.BytesIO()
    with tempfile.TemporaryDirectory() as scratch:
        options = {
            "constant_memory" if cells > _MOST_CELLS_IN_MEMORY else "in_memory": True,
            "tmpdir": scratch,
            "default_format_properties": {"font_name": _FONTS[calculation.lang]},
        }
        with xlsxwriter.Workbook(output, options) as book:
            book.set_properties({"title": calculation.title, "author": f"Softground {__version__}"})
            writer = _Writer(book, calculation)
            names = [writer.sheet(table) for table in tables]
            writer.contents(tables, names)
    return output.getvalue()


class _Writer:
    def __init__(self, book: Any, calculation: Calculation) -> None:
        self._book = book
        self._calculation = calculation
        self._glossary = calculation.glossary
        self._taken: set[str] = set()
        self._header = book.add_format(
            {"bold": True, "bg_color": "#E4E9EE", "bottom": 1, "text_wrap": True, "valign": "top"}
        )
        # Formatted as text, so that editing the cell does not make a formula or a date of it.
        self._text = book.add_format({"num_format": "@"})

    def sheet(self, table: Table) -> str:
        sheet = self._add(self._glossary.heading(table.name))
        if table.is_record:
            words, units = zip(*(self._glossary.label(name) for name in table.columns), strict=True)
            values = [cells[0] for cells in table.columns.values()]
            columns = {"item": words, "value": values, "unit": units, "field": list(table.columns)}
            self._fill(sheet, columns, keys=0)
        else:
            self._fill(sheet, table.columns, table.keys, table.name)
            sheet.autofilter(0, 0, table.rows, len(table.columns) - 1)
        if table.name in ("warning_kinds", "warnings") and table.rows:
            sheet.set_tab_color("#D9822B")
        return sheet.name

    def contents(self, tables: list[Table], names: list[str]) -> None:
        columns = {
            "sheet": names,
            "contents": [self._glossary.heading(table.name) for table in tables],
            "table": [table.name for table in tables],
            "rows": [table.rows for table in tables],
        }
        self._fill(self._add(self._glossary.heading("contents")), columns, keys=0)

    def _add(self, title: str) -> Any:
        title = re.sub(r"\s*[\[\]:：*?/\\']\s*", " ", title).strip()
        name, number = one_line(title, _LONGEST_SHEET_NAME), 1
        while name.lower() in self._taken or name.lower() == "history":
            number += 1
            name = f"{one_line(title, _LONGEST_SHEET_NAME - 4)} {number}"
        self._taken.add(name.lower())
        sheet = self._book.add_worksheet(name)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_footer(f"&L{self._calculation.title}&CSoftground {__version__}&R&P / &N")
        return sheet

    def _fill(self, sheet: Any, columns: dict[str, Any], keys: int, table: str = "") -> None:
        sheet.freeze_panes(1, keys)
        lines = 1
        for column, (name, cells) in enumerate(columns.items()):
            title = self._glossary.heading(name, table)
            width = max(12, min(20, width_of(title) + 3), *map(_width, cells[:200]))
            lines = max(lines, -(-width_of(title) // (width - 3)))
            sheet.set_column(column, column, width)
            sheet.write_string(0, column, title, self._header)
        sheet.set_row(0, 17 * lines)
        worded = (self._glossary.terms_for(name, cells) for name, cells in columns.items())
        for row, values in enumerate(zip(*worded, strict=True), start=1):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    sheet.write_string(row, column, one_line(value, _LONGEST_CELL), self._text)
                elif isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif value is not None:
                    sheet.write_number(row, column, value)


def _width(value: Any) -> int:
    text = rounded(value) if isinstance(value, float) else str(value)
    return min(70, width_of(text[:70]) + 2)
