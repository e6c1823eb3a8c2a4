"""Excel and OpenDocument workbooks as grids, read in a child process with bounded memory."""

import io
import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from softground.memory import overloaded
from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.report import (
    FileError,
    FileReading,
    ForeignFileError,
    Journal,
    Place,
    shown,
)
from softground_gateway.readers.spreadsheets.grids import Grid, build_grid

_SCRIPT = Path(__file__).with_name("workbook_process.py")
_AT_ONCE = threading.BoundedSemaphore(4)
_MOST_WORKBOOKS = 200
_OUT_OF_ROOM = re.compile(rb"memory allocation|Cell limit exceeded")


def workbook_grids(name: str, content: bytes, journal: Journal) -> list[Grid]:
    """A grid for each visible sheet that is not empty, named `book.xlsx#Sheet`."""
    journal.spend(name, Message("workbooks"), 1, _MOST_WORKBOOKS)
    only, grids = journal.options.sheet, []
    names: list[str] = []
    for is_sheet, lines in groupby(
        _lines(name, content, only), key=lambda line: isinstance(line, dict)
    ):
        if not is_sheet:
            reading = FileReading(file=f"{name}#{names[-1][:100]}", format="workbook")
            grids.append(build_grid(reading, lines, journal))
            continue
        for about in lines:
            names.append(about["sheet"])
            journal.spend(name, Message("sheets"), 1, limits.TABLES)
            if not about["read"] and not only:
                place = Place(f"{name}#{names[-1][:100]}")
                journal.pass_over(ForeignFileError(place, Message("The sheet is hidden.")))
    if only and only not in names:
        cause = Message(
            "It has no sheet {sheet}, only {sheets}.",
            sheet=shown(only),
            sheets=[shown(sheet) for sheet in names[:20]],
        )
        raise FileError(Place(name), cause)
    if not grids:
        raise FileError(Place(name), Message("The workbook is empty."))
    return grids


def _lines(name: str, content: bytes, only: str | None) -> Iterator[Any]:
    place = Place(name)
    arguments = json.dumps(
        [limits.WORKBOOK_MEMORY_BYTES, limits.WORKBOOK_SECONDS, limits.CELLS, only]
    )
    too_large = limits.exceeded(name, Message("cells up to the last one in use"), limits.CELLS)
    try:
        with _AT_ONCE:
            child = subprocess.run(
                # -P keeps this folder's modules from shadowing the standard library's.
                [sys.executable, "-P", str(_SCRIPT), arguments],
                input=content,
                capture_output=True,
                timeout=2 * limits.WORKBOOK_SECONDS,
                check=False,
            )
    except subprocess.TimeoutExpired:
        # It has not had its processor time, so the machine is at fault and not the file.
        raise overloaded("gateway") from None
    if os.name == "posix" and child.returncode == -signal.SIGXCPU:
        raise limits.exceeded(name, Message("seconds to read"), limits.WORKBOOK_SECONDS)
    ending = child.stdout[-30:].rstrip()
    if ending.endswith(b'{"fault": "size"}') or _OUT_OF_ROOM.search(child.stderr):
        raise too_large
    if ending.endswith(b'{"fault": "password"}'):
        raise FileError(place, Message("The workbook has a password. Save it without one."))
    if child.returncode:
        raise FileError(place, Message("This is not a workbook, or it is damaged."))
    return map(json.loads, io.BytesIO(child.stdout))
