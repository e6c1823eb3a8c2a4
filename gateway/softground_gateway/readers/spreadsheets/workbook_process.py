"""A script that turns the workbook on standard input into JSON lines on standard output.

It runs apart from the gateway because calamine allocates a sheet's whole bounding box, so that
one stray cell far away can take gigabytes or abort the process. It imports
nothing of Softground.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.S)
_BUILT_IN_PERCENTS = {"9", "10"}


def _main(memory_bytes: int, processor_s: int, most_cells: int, only: str | None) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
        resource.setrlimit(resource.RLIMIT_CPU, (processor_s, processor_s + 1))
    content = sys.stdin.buffer.read()
    try:
        for line in _lines(content, most_cells, only):
            sys.stdout.write(json.dumps(line) + "\n")
    except PasswordError:
        sys.stdout.write('{"fault": "password"}\n')
    except MemoryError:
        sys.stdout.write('{"fault": "size"}\n')


def _lines(content: bytes, most_cells: int, only: str | None) -> Iterator[Any]:
    """For each sheet an object, then a list for each row: its number and its cells."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    characters = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        wanted = about.name == only if only else about.visible == SheetVisibleEnum.Visible
        yield {"sheet": about.name, "read": wanted}
        if not wanted:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            raise MemoryError
        rows = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
        for row, column, text in _unseen(content, about.name):
            if row < len(rows) and column < len(rows[row]):
                value = rows[row][column]
                if text != "%":
                    rows[row][column] = text
                elif isinstance(value, float):
                    rows[row][column] = f"{value * 100:.12g}%"
        # A cell merged downwards belongs to each of its rows.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for below in rows[top + 1 : bottom + 1]:
                if left < len(below) and any(cell != "" for cell in below):
                    below[left] = rows[top][left]
        for number, cells in enumerate(rows, start=1):
            # Shared strings let a small file stand for a great deal of text.
            characters += sum(len(cell) for cell in cells if isinstance(cell, str))
            if characters > 2**26:
                raise MemoryError
            if any(cell != "" for cell in cells):
                yield [number, cells]


def _plain(cell: Any) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < 1e300 else str(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).strip()


def _unseen(content: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """What calamine does not show of an xlsx: percent formats, errors, uncalculated formulas."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    try:
        sheets = fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        own = next(item for item in sheets if item.get("name") == sheet)
        link = next(value for key, value in own.items() if key.endswith("}id"))
        target = next(item.get("Target") for item in links if item.get("Id") == link)
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (KeyError, StopIteration):
        return
    percents = _percent_styles(archive)
    if not percents and not re.search(rb't="e"|<(\w+:)?f[ >]', xml):
        return
    for match in _CELL.finditer(xml):
        letters, row, attributes, inner = match.groups()
        style = re.search(rb' s="(\d+)"', attributes)
        if b't="e"' in attributes:
            text = "#N/A" if b"#N/A" in inner else "#ERROR"
        elif re.match(rb"<f[ >]", inner) and not re.search(rb'<v>[^<]|t="str"', match[0]):
            text = "=formula never calculated"
        elif style and int(style[1]) in percents:
            text = "%"
        else:
            continue
        column = sum((code - 64) * 26**power for power, code in enumerate(reversed(letters)))
        yield int(row) - 1, column - 1, text


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENTS | {
        item.get("numFmtId")
        for item in styles.findall("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", item.get("formatCode", ""))
    }
    used = styles.findall("{*}cellXfs/{*}xf")
    return {index for index, style in enumerate(used) if style.get("numFmtId") in formats}


if __name__ == "__main__":
    _main(*json.loads(sys.argv[1]))
