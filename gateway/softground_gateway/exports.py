"""Turns the JSON answer of any route, or of a finished job, into the document asked for."""

import io
from typing import Any

import orjson
from starlette import types
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, QueryParams
from starlette.types import ASGIApp, Receive, Scope, Send

from softground.bodies import has_json_body
from softground.errors import ProblemError
from softground.memory import afford
from softground.messages import Message
from softground.middleware import ROUTE_HEADER
from softground_gateway import documents
from softground_gateway.catalogue import MethodCatalogue
from softground_gateway.long_tables import DOCUMENT
from softground_gateway.readers.forms import UPLOADED_REQUEST

# A renderer parses the request and its answer whole, and then lays them out.
_BYTES_PER_JSON_BYTE = 12
_MOST_JSON_BYTES = 160 * 2**20


class Exports:
    def __init__(self, app: ASGIApp, catalogue: MethodCatalogue) -> None:
        self._app = app
        self._catalogue = catalogue

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope["type"] == "http" and documents.exported_route(scope["method"], scope["path"])
        document = path and documents.negotiate(
            path,
            QueryParams(query) if (query := scope["query_string"]) else {},
            Headers(scope=scope).get("accept"),
        )
        if not document:
            return await self._app(scope, receive, send)

        scope[DOCUMENT] = document
        asked, start, content = await self._capture(scope, receive, send)
        if start is None:
            return
        answer: Any = content
        request: Any = await run_in_threadpool(scope.get(UPLOADED_REQUEST, lambda: asked or b"{}"))
        if scope["method"] == "GET":
            request, answer = await run_in_threadpool(_finished_job, answer)
        methods = []
        if document.needs_methods:
            methods = (await self._catalogue.list_methods()).model_dump()["methods"]
        response = await documents.render(document, request, answer, methods)
        if route := Headers(raw=start["headers"]).get(ROUTE_HEADER):
            response.headers[ROUTE_HEADER] = route
        await response(scope, receive, send)

    async def _capture(
        self, scope: Scope, receive: Receive, send: Send
    ) -> tuple[bytes, types.Message | None, bytes]:
        """The request's JSON body, if it has one, and the start and content of a JSON answer.

        A refusal, or a document that the route wrote itself, goes straight to the caller.
        """
        is_json = has_json_body(dict(scope["headers"]))
        asked, answer, start = io.BytesIO(), io.BytesIO(), None
        refusal: ProblemError | None = None

        async def copying_receive() -> types.Message:
            message = await receive()
            if is_json:
                asked.write(message.get("body", b""))
            return message

        async def keep(message: types.Message) -> None:
            nonlocal start, refusal
            if message.get("status") == 200 and has_json_body(headers := dict(message["headers"])):
                start = message
                try:
                    await _afford_document(asked.tell() + int(headers.get(b"content-length", 0)))
                except ProblemError as problem:  # The route takes its response to have begun.
                    refusal = problem
            elif not start:
                await send(message)
            elif not refusal:
                answer.write(message.get("body", b""))

        await self._app(scope, copying_receive, keep)
        if refusal:
            raise refusal
        return asked.getvalue(), start, answer.getvalue()


async def _afford_document(json_bytes: int) -> None:
    if json_bytes > _MOST_JSON_BYTES:
        detail = Message("This answer is too large for such a document; ask for csv or json.")
        raise ProblemError(422, detail, code="document_too_large", errors=[])
    await afford(json_bytes * _BYTES_PER_JSON_BYTE)


def _finished_job(content: bytes) -> tuple[Any, Any]:
    job = orjson.loads(content)
    if job["status"] != "succeeded":
        raise ProblemError(
            409,
            Message(
                "Only a job that succeeded has documents; this is {status}.", status=job["status"]
            ),
        )
    return job["request"], job["result"]
