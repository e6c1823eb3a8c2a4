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

import msgspec
import orjson

from softground.errors import ProblemError
from softground.messages import with_templates
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.negotiation import DocumentRequest
from softground_gateway.documents.notices import grouped
from softground_gateway.documents.rendering.frames import receive, send

# Imported on first use, so that a CSV file does not wait for the drawing libraries.
_WRITERS = {
    "csv": "formats.csv_file",
    "xlsx": "formats.workbook",
    "html": "formats.report",
    "svg": "formats.plots",
    "png": "formats.plots",
}
_MOST_WARNING_CODES = 30
_LONG_JSON_BYTES = 8 * 2**20


def write_document(calculation: Calculation) -> bytes:
    """The document that `calculation.document` names."""
    kind, spec = calculation.document.format, calculation.spec
    if own := {"dxf": spec.drawing, "ifc": spec.model}.get(kind):
        return own(calculation)
    module = f"softground_gateway.documents.{_WRITERS[kind]}"
    return importlib.import_module(module).write(calculation)


def _reply(document: bytes, request: bytes, answer: bytes, methods: bytes) -> tuple[Any, bytes]:
    try:
        calculation = Calculation.of(
            DocumentRequest(**orjson.loads(document)),
            _parsed(request),
            _parsed(answer),
            _parsed(methods),
        )
        content = write_document(calculation)
        codes = dict.fromkeys(_token(group.code) for group in grouped(calculation.warnings))
        name = _token(calculation.file_name)
        return {"name": name, "warnings": list(codes)[:_MOST_WARNING_CODES]}, content
    except ProblemError as error:
        refusal = {"status": error.status, "detail": error.detail, "members": error.members}
        return with_templates(refusal), b""
    except Exception:
        return {"failure": traceback.format_exc()}, b""


def _parsed(text: bytes) -> Any:
    try:
        return _by_members(text) if len(text) > _LONG_JSON_BYTES else orjson.loads(text or b"{}")
    except (orjson.JSONDecodeError, msgspec.MsgspecError):
        # The services read more than orjson does: a byte-order mark, UTF-16, lone surrogates.
        return json.loads(json.dumps(json.loads(text), ensure_ascii=False).encode(errors="replace"))


def _by_members(text: bytes | memoryview) -> Any:
    """Parse a column at a time, and keep a word that it repeats once. That halves the memory."""
    if text[:1] == b"{":
        members = msgspec.json.decode(text, type=dict[str, msgspec.Raw])
        return {name: _by_members(memoryview(member)) for name, member in members.items()}
    value = orjson.loads(text)
    if isinstance(value, list):
        return [sys.intern(item) if isinstance(item, str) else item for item in value]
    return value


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
