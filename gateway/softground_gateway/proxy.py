"""Passes `/v1/<service>/...` on to its service, turning uploaded files into JSON on the way."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from urllib.parse import quote

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from softground.bodies import has_json_body
from softground.errors import ProblemError
from softground.memory import MIB, afford, spare_beyond
from softground.messages import Message
from softground.middleware import ROUTE_HEADER
from softground_gateway import long_tables
from softground_gateway.readers.feeds import FEEDS, feed
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.forms import is_multipart, read_form, remember_request
from softground_gateway.upstreams import Reply, Streamed, Upstream, Upstreams

_PASSED_ON = ("content-type", "idempotency-key")
_PASSED_BACK = ("content-type", "location", "retry-after", "allow", ROUTE_HEADER)
_VERBS = ("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")

_Post = Callable[[bytes], Awaitable[Reply]]


def proxy_routes(upstreams: Upstreams) -> list[Route]:
    return [_route(service) for service in upstreams.services.values()]


def _route(service: Upstream) -> Route:
    async def forward(request: Request) -> Response:
        path, query = request.scope["path"], request.scope["query_string"]
        if ".." in path.split("/"):
            raise ProblemError(404, Message("There is nothing at this path.").worded("Not Found"))
        target = quote(path) + ("?" + quote(query, safe="&=%+") if query else "")
        headers = {name: value for name, value in request.headers.items() if name in _PASSED_ON}
        if request.method == "POST" and path in FEEDS and is_multipart(request):
            headers["content-type"] = "application/json"
            reply = await _send_files(request, partial(service.send, "POST", path, headers=headers))
        elif (
            request.method == "POST"
            and _is_table(path)
            and has_json_body(dict(request.headers.raw))
        ):
            post = partial(service.send, "POST", target, headers=headers)
            reply = await _send(request, await request.body(), post)
        else:
            reply = await service.send(request.method, target, await _content(request), headers)
        if isinstance(reply, Response):
            return reply
        kept = {name: reply.headers[name] for name in _PASSED_BACK if name in reply.headers}
        return Response(reply.content, reply.status, kept)

    return Route(f"/v1/{service.name}/{{rest:path}}", forward, methods=_VERBS)


def _is_table(path: str) -> bool:
    return path.endswith("-table")


async def _content(request: Request) -> bytes | Streamed:
    declared = request.headers.get("content-length", "")
    if declared.isdigit() and int(declared) > MIB:
        return Streamed(request.stream(), int(declared))
    return await request.body()


async def _send(
    request: Request, body: bytes, post: _Post, uploaded: UploadedRequest | None = None
) -> Reply | Response:
    if _is_table(request.scope["path"]):
        await afford(cost_bytes := long_tables.cost_bytes(body))
        if table := await run_in_threadpool(long_tables.long_table, body):
            spare_beyond(cost_bytes)
            return await long_tables.answer_in_parts(request, table, post, uploaded)
    return await post(body)


async def _send_files(request: Request, post: _Post) -> Reply | Response:
    uploaded, body = await _read_files(request)
    remember_request(request, lambda: body)
    reply = await _send(request, body, post, uploaded)
    if isinstance(reply, Response):
        return reply
    if reply.status == 200:
        return replace(
            reply, content=await run_in_threadpool(uploaded.annotate_json, reply.content)
        )
    if reply.status == 422:
        uploaded.locate(problem := orjson.loads(reply.content))
        return replace(reply, content=orjson.dumps(problem))
    return reply


async def _read_files(request: Request) -> tuple[UploadedRequest, bytes]:
    """The request that the files make, with its body as JSON alone, which takes far less memory."""
    form = await read_form(request, "parameters")
    uploaded = await run_in_threadpool(
        feed, request.scope["path"], form.files, form.parts.get("parameters"), form.options
    )
    body = await run_in_threadpool(orjson.dumps, uploaded.body)
    uploaded.body.clear()
    return uploaded, body
