"""From a request and its answer to the HTTP response that carries the document."""

import dataclasses
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

import orjson
from starlette.responses import Response

from softground.errors import ProblemError
from softground.messages import message_in
from softground_gateway.documents.negotiation import DocumentRequest
from softground_gateway.documents.rendering.pool import Pool
from softground_gateway.documents.spec import MEDIA_TYPES

_POOL = Pool(size=min(4, max(2, os.cpu_count() or 1) + 1))
_SHOWN_IN_BROWSERS = ("html", "svg", "png")
# Should any markup ever get through the escaping, it still cannot run or fetch anything.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


async def render(
    document: DocumentRequest,
    request: Mapping[str, Any] | bytes,
    answer: Mapping[str, Any] | bytes,
    methods: Sequence[Mapping[str, Any]] = (),
) -> Response:
    """The document for a successful `answer` to `request`.

    Either may be given as JSON bytes, which spares the gateway parsing them. `methods` are
    catalogue entries; those that the answer does not name are left out.
    """
    parts = (dataclasses.asdict(document), request, answer, list(methods))
    reply, content = await _POOL.ask(lambda: [_as_json(part) for part in parts])
    outcome = orjson.loads(reply)
    if "failure" in outcome:
        raise RuntimeError(f"Rendering failed:\n{outcome['failure']}")
    if "status" in outcome:
        raise ProblemError(outcome["status"], message_in(outcome, "detail"), **outcome["members"])
    disposition = "inline" if document.format in _SHOWN_IN_BROWSERS else "attachment"
    headers = {
        "Content-Disposition": f'{disposition}; filename="{outcome["name"]}.{document.format}"',
        "Content-Language": document.lang,
        "Content-Security-Policy": _POLICY,
        "Vary": "Accept",
    }
    if outcome["warnings"]:
        # A table or a plot has no place for them, and they must not go unnoticed.
        headers["Softground-Warnings"] = ", ".join(outcome["warnings"])
    return Response(content, headers=headers, media_type=MEDIA_TYPES[document.format])


def close() -> None:
    """Stop the renderer processes; for the app's shutdown."""
    _POOL.stop()


def _as_json(value: Any) -> bytes:
    if isinstance(value, bytes):
        return value
    try:
        return orjson.dumps(value)
    except TypeError:  # A lone surrogate, or an integer past 64 bits.
        return json.dumps(value, ensure_ascii=False).encode(errors="replace")
