"""The renderer process: reads calculations from its input and writes documents to its output."""

import contextlib
import gc
import importlib
import json
import os
import re
import signal
import sys
import traceback
from typing import Any

import orjson

from softground.errors import ProblemError
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.negotiation import Wanted
from softground_gateway.documents.rendering.frames import receive, send

# Imported on first use, so that a CSV file does not wait for the drawing libraries.
_WRITERS = {
    "csv": "formats.csv_file",
    "xlsx": "formats.workbook",
    "html": "formats.report",
    "svg": "formats.plots",
    "png": "formats.plots",
    "dxf": "subjects.{ground}.drawing",
    "ifc": "subjects.{ground}.model",
}
_MOST_WARNING_CODES = 30


def write_document(calculation: Calculation) -> bytes:
    """The document that `calculation.wanted` names."""
    module = _WRITERS[calculation.wanted.format].format(ground=calculation.offer.ground)
    return importlib.import_module(f"softground_gateway.documents.{module}").write(calculation)


def _reply(wanted: bytes, request: bytes, answer: bytes, methods: bytes) -> tuple[Any, bytes]:
    try:
        calculation = Calculation.of(
            Wanted(**orjson.loads(wanted)), _parsed(request), _parsed(answer), _parsed(methods)
        )
        content = write_document(calculation)
        codes = dict.fromkeys(_token(warning["code"]) for warning in calculation.warnings)
        name = _token(calculation.file_name)
        return {"name": name, "warnings": list(codes)[:_MOST_WARNING_CODES]}, content
    except ProblemError as error:
        return {"status": error.status, "detail": error.detail, "members": error.members}, b""
    except Exception:
        return {"failure": traceback.format_exc()}, b""


def _parsed(text: bytes) -> Any:
    try:
        return orjson.loads(text or b"{}")
    except orjson.JSONDecodeError:
        # The services read more than orjson does: a byte-order mark, UTF-16, lone surrogates.
        return json.loads(json.dumps(json.loads(text), ensure_ascii=False).encode(errors="replace"))


def _token(text: str) -> str:
    """What is safe in a header."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", text)[:80]


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent, which stops us.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A library that prints must not write into a reply.
    # Parsing a large table makes millions of containers, none of them garbage.
    gc.set_threshold(200_000)
    with contextlib.suppress(EOFError, BrokenPipeError), replies:
        while True:
            outcome, content = _reply(*(receive(sys.stdin.buffer) for _ in range(4)))
            send(replies, orjson.dumps(outcome), content)
            del content
            gc.collect()  # Figures are cycles, and the threshold above would let them pile up.


if __name__ == "__main__":
    _serve()
