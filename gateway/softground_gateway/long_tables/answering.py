"""From a long table's parts to one response: JSON, or the CSV file of its samples."""

from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import replace

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from softground.errors import refusal_summary
from softground.memory import overloaded
from softground.messages import message_in
from softground.middleware import ROUTE_HEADER
from softground.spool import Spool, SpooledResponse
from softground_gateway import documents
from softground_gateway.language.translation import LANGUAGES
from softground_gateway.long_tables.joining import JoinedAnswer
from softground_gateway.long_tables.parts import LongTable, PartAnswer, move_pointers
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.upstreams import Reply

DOCUMENT = "softground.document"
"""Where a request's scope holds the document that was asked for, if one was."""
_WARNINGS = "softground-warnings"
_Parts = AsyncIterator[tuple[bytes, PartAnswer]]


class _RefusedError(Exception):
    def __init__(self, reply: Reply) -> None:
        self.reply = reply


async def answer_in_parts(
    request: Request,
    table: LongTable,
    post: Callable[[bytes], Awaitable[Reply]],
    uploaded: UploadedRequest | None,
) -> Response | Reply:
    """The response for the whole table, or the service's refusal of the first part that it refuses.

    Documents other than the samples' CSV are drawn from the JSON, as they are for any route.
    """
    document: documents.DocumentRequest | None = request.scope.get(DOCUMENT)
    parts = _answered(table, post, uploaded)
    try:
        if document and document.format == "csv" and document.table in (None, "samples"):
            response = await _as_csv(
                table, parts, document, numbered=not (uploaded and uploaded.labels)
            )
        else:
            lang = "en" if document else request.query_params.get("lang", "en").lower()
            response = await _as_json(table, parts, lang if lang in LANGUAGES else "en", document)
    except _RefusedError as refused:
        return refused.reply
    except OSError as error:  # The disk is full.
        raise overloaded("gateway") from error
    response.headers[ROUTE_HEADER] = request.scope["path"]
    return response


async def _answered(
    table: LongTable, post: Callable[[bytes], Awaitable[Reply]], uploaded: UploadedRequest | None
) -> _Parts:
    def read(content: bytes, first_row: int) -> PartAnswer:
        part = PartAnswer(content, first_row)
        if uploaded:
            uploaded.annotate(part.fields)
            part.lead_with(uploaded.labels)
        return part

    for first_row in table.first_rows:
        reply = await post(asked := table.request(first_row))
        if reply.status != 200:
            raise _RefusedError(_of_the_whole(reply, first_row))
        yield asked, await run_in_threadpool(read, reply.content, first_row)


def _of_the_whole(refusal: Reply, first_row: int) -> Reply:
    problem = orjson.loads(refusal.content)
    if not (first_row and (errors := problem.get("errors"))):
        return refusal
    move_pointers(errors, first_row)
    detail = refusal_summary(errors[0]["pointer"], message_in(errors[0], "detail"), len(errors))
    problem.update(detail=str(detail), detail_template=detail.template)
    return replace(refusal, content=orjson.dumps(problem))


async def _as_json(
    table: LongTable, parts: _Parts, lang: str, document: documents.DocumentRequest | None
) -> Response:
    joined = JoinedAnswer(table.rows, lang)
    async for _, part in parts:
        if document and document.format == "xlsx":
            documents.check_workbook_size(table.rows * len(part.columns), table.rows)
        await run_in_threadpool(joined.add, part, not part.first_row or _needs_every_row(document))
    headers = {"content-type": "application/json"}
    if lang != "en":
        headers["content-language"] = lang
    return SpooledResponse(joined.spool, joined.pieces(), headers)


def _needs_every_row(document: documents.DocumentRequest | None) -> bool:
    """A report prints fewer rows than a part holds, and the other CSV tables print none."""
    if document is None or document.format not in ("csv", "html"):
        return True
    return document.format == "html" and bool(documents.spec_of(document.path).plots)


async def _as_csv(
    table: LongTable, parts: _Parts, document: documents.DocumentRequest, numbered: bool
) -> Response:
    spool, pieces = Spool(), []
    codes: dict[str, None] = {}
    async for asked, part in parts:
        if numbered:
            part.lead_with({"number": range(1, table.rows + 1)})
        written = await documents.render(document, asked, part.as_json())
        content = bytes(written.body)
        after_headings = content.index(b"\n") + 1 if part.first_row else 0
        pieces.append(spool.keep(memoryview(content)[after_headings:]))
        codes |= dict.fromkeys(filter(None, written.headers.get(_WARNINGS, "").split(", ")))
    headers = dict(written.headers) | ({_WARNINGS: ", ".join(codes)} if codes else {})
    return SpooledResponse(spool, pieces, headers)
