"""Turns the JSON answer of any route, or of a finished job, into the document asked for."""

from typing import Any

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from softground import messages
from softground.errors import ProblemError
from softground.middleware import ROUTE_HEADER, has_json_body
from softground_gateway import documents
from softground_gateway.catalogue import MethodCatalogue
from softground_gateway.readers.forms import UPLOADED_REQUEST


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

        asked, (start, *rest) = await self._capture(scope, receive)
        if start["status"] != 200:
            for message in (start, *rest):
                await send(message)
            return
        answer: Any = b"".join(message.get("body", b"") for message in rest)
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

    async def _capture(self, scope: Scope, receive: Receive) -> tuple[bytes, list[Message]]:
        """The request's JSON body, if it has one, and the messages of the app's response."""
        is_json = has_json_body(dict(scope["headers"]))
        chunks: list[bytes] = []
        sent: list[Message] = []

        async def copying_receive() -> Message:
            message = await receive()
            if is_json:
                chunks.append(message.get("body", b""))
            return message

        async def keep(message: Message) -> None:
            sent.append(message)

        await self._app(scope, copying_receive, keep)
        return b"".join(chunks), sent


def _finished_job(content: bytes) -> tuple[Any, Any]:
    job = orjson.loads(content)
    if job["status"] != "succeeded":
        raise ProblemError(
            409,
            messages.Message(
                "Only a job that succeeded has documents; this is {status}.", status=job["status"]
            ),
        )
    return job["request"], job["result"]
