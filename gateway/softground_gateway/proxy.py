"""Passes `/v1/<service>/...` on to its service, turning uploaded files into JSON on the way."""

from dataclasses import replace
from urllib.parse import quote

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from softground.errors import ProblemError
from softground.jobs.schemas import OWNER_HEADER
from softground.middleware import ROUTE_HEADER
from softground_gateway.readers.feeds import FEEDS, feed
from softground_gateway.readers.forms import is_multipart, read_form, remember_request
from softground_gateway.upstreams import Reply, Upstream, Upstreams

_PASSED_ON = ("content-type", "idempotency-key", OWNER_HEADER)
_PASSED_BACK = ("content-type", "location", "retry-after", "allow", ROUTE_HEADER)
_VERBS = ("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def proxy_routes(upstreams: Upstreams) -> list[Route]:
    return [_route(service) for service in upstreams.services.values()]


def _route(service: Upstream) -> Route:
    async def forward(request: Request) -> Response:
        path, query = request.scope["path"], request.scope["query_string"]
        if ".." in path.split("/"):
            raise ProblemError(404, "Not Found")
        target = quote(path) + ("?" + quote(query, safe="&=%+") if query else "")
        headers = {name: value for name, value in request.headers.items() if name in _PASSED_ON}
        if request.method == "POST" and path in FEEDS and is_multipart(request):
            reply = await _send_files(service, request, headers)
        else:
            reply = await service.send(request.method, target, await request.body(), headers)
        kept = {name: reply.headers[name] for name in _PASSED_BACK if name in reply.headers}
        return Response(reply.content, reply.status, kept)

    return Route(f"/v1/{service.name}/{{rest:path}}", forward, methods=_VERBS)


async def _send_files(service: Upstream, request: Request, headers: dict[str, str]) -> Reply:
    path = request.scope["path"]
    form = await read_form(request, "parameters")
    fed = await run_in_threadpool(
        feed, path, form.files, form.parts.get("parameters"), form.options
    )
    body = await run_in_threadpool(orjson.dumps, fed.body)
    remember_request(request, lambda: body)
    reply = await service.send("POST", path, body, {**headers, "content-type": "application/json"})

    if reply.status == 200:
        return replace(reply, content=await run_in_threadpool(fed.annotate_json, reply.content))
    if reply.status == 422:
        fed.locate(problem := orjson.loads(reply.content))
        return replace(reply, content=orjson.dumps(problem))
    return reply
