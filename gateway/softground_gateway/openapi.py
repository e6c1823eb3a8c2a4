"""One OpenAPI document for the gateway's own routes and everything it passes on."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.routing import Route

from softground_gateway import documents
from softground_gateway.language.translation import LANGUAGES
from softground_gateway.readers.feeds import FEEDS
from softground_gateway.readers.forms import form_openapi
from softground_gateway.upstreams import Upstreams

_Document = dict[str, Any]
# A service builds its document when first asked, which takes seconds on a busy machine.
_FIRST_BUILD_S = 30
_OTHER_FIELDS = {"type": "object", "description": "The JSON request's fields that no file gives."}
_READING = {
    "type": "array",
    "items": {"$ref": "#/components/schemas/FileReading"},
    "description": "How each uploaded file was understood; only in the answer to a form.",
}
_LANG = {
    "name": "lang",
    "in": "query",
    "required": False,
    "schema": {"type": "string", "enum": list(LANGUAGES)},
    "description": "The language of messages, errors and documents; English unless given.",
}
_KEYS = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
}


def serve_merged_openapi(app: FastAPI, upstreams: Upstreams, keyed: bool) -> None:
    complete = b""

    async def openapi(_: Request) -> Response:
        nonlocal complete
        content = complete
        if not content:
            services, down = await upstreams.describe_all("/openapi.json", _FIRST_BUILD_S)
            content = await run_in_threadpool(_merged, app.openapi, services, down, keyed)
            complete = b"" if down else content
        return Response(content, media_type="application/json")

    app.router.routes.insert(0, Route("/openapi.json", openapi))


def _merged(
    own: Callable[[], _Document], services: Mapping[str, _Document], down: list[str], keyed: bool
) -> bytes:
    document = copy.deepcopy(own())
    schemas = document["components"]["schemas"]
    for name, service in services.items():
        service = _without_clashes(service, schemas, name.title())
        schemas |= service["components"]["schemas"]
        document["paths"] |= {p: o for p, o in service["paths"].items() if p.startswith("/v1/")}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            _add_files_and_documents(method.upper(), path, operation, schemas)
            others = [one for one in operation.get("parameters", ()) if one["name"] != "lang"]
            operation["parameters"] = [*others, _LANG]
            if keyed and path.startswith("/v1/"):
                operation["security"] = [{scheme: []} for scheme in _KEYS]
    if keyed:
        document["components"]["securitySchemes"] = _KEYS
    if down:
        document["info"]["description"] += f"\n\n**Down, so not listed: {', '.join(down)}.**"
    return orjson.dumps(document)


def _without_clashes(service: _Document, taken: _Document, prefix: str) -> _Document:
    """Prefix the service's schemas whose name is taken by a different one."""
    while clash := next(
        (n for n, s in service["components"]["schemas"].items() if taken.get(n, s) != s), None
    ):
        schemas = service["components"]["schemas"]
        schemas[prefix + clash] = {**schemas.pop(clash), "title": prefix + clash}
        old, new = (f'"#/components/schemas/{n}"'.encode() for n in (clash, prefix + clash))
        service = orjson.loads(orjson.dumps(service).replace(old, new))
    return service


def _add_files_and_documents(
    method: str, path: str, operation: _Document, schemas: _Document
) -> None:
    if method == "POST" and path in FEEDS:
        form = form_openapi(parameters=_OTHER_FIELDS)
        operation["requestBody"]["content"]["multipart/form-data"] = form
        answer = operation["responses"]["200"]["content"]["application/json"]["schema"]["$ref"]
        schemas[answer.rpartition("/")[2]]["properties"]["reading"] = _READING
    if (route := documents.exported_route(method, path)) and "200" in operation["responses"]:
        documents.describe(route, operation)
