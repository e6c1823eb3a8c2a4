"""Answers `?lang=ja` by translating the messages of any JSON answer or error."""

import json

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from softground_gateway.language.translation import LANGUAGES, translate_document


class Translation:
    """The outermost middleware, so that refusals at the door are translated too."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        query = scope.get("query_string", b"")
        lang = QueryParams(query).get("lang", "").lower() if b"lang" in query else "en"
        if lang == "en" or lang not in LANGUAGES:
            return await self._app(scope, receive, send)
        held: list[Message] = []

        async def translating_send(message: Message) -> None:
            if not (held or _starts_json(message)):
                return await send(message)
            held.append(message)
            if len(held) == 1 or message.get("more_body"):
                return
            start, *parts = held
            if body := b"".join(part.get("body", b"") for part in parts):
                body = await run_in_threadpool(_translated, body, lang)
                headers = MutableHeaders(scope=start)
                headers["content-length"] = str(len(body))
                headers["content-language"] = lang
            await send(start)
            await send({"type": "http.response.body", "body": body})

        await self._app(scope, receive, translating_send)


def _starts_json(message: Message) -> bool:
    """Whether this begins JSON that is not in the language yet, as a long table's is."""
    headers = dict(message.get("headers", ()))
    return b"json" in headers.get(b"content-type", b"") and b"content-language" not in headers


def _translated(body: bytes, lang: str) -> bytes:
    try:
        document, write = orjson.loads(body), orjson.dumps
    except orjson.JSONDecodeError:  # A job's request may hold a lone surrogate.
        document, write = json.loads(body), _ascii_json  # type: ignore[assignment]
    translate_document(document, lang)
    return write(document)


def _ascii_json(document: object) -> bytes:
    return json.dumps(document).encode()
