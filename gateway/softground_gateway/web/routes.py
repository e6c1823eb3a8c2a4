"""Serves the page at `/` and its files under `/web/`."""

import hashlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request, Response

from softground.errors import ProblemError
from softground.messages import Message
from softground_gateway.language.translation import LANGUAGES
from softground_gateway.web.words import words_json

_STATIC = Path(__file__).with_name("static")
_WORD_FILES = {f"words/{lang}.json": lang for lang in LANGUAGES}
# Not `mimetypes`: Windows' registry can call a script text/plain, which browsers then refuse.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)

router = APIRouter(include_in_schema=False)


@router.api_route("/", methods=["GET", "HEAD"])
def get_page(request: Request) -> Response:
    return get_page_file("index.html", request)


@router.api_route("/web/{name:path}", methods=["GET", "HEAD"])
def get_page_file(name: str, request: Request) -> Response:
    if path := _files().get(name):
        content = path.read_bytes()
    elif lang := _WORD_FILES.get(name):
        path, content = Path(name), words_json(lang)
    else:
        raise ProblemError(404, Message("Not Found"))
    tag = f'"{hashlib.sha256(content).hexdigest()[:32]}"'
    # Always revalidated, so that no browser mixes the modules of two releases.
    headers = {"ETag": tag, "Cache-Control": "no-cache", "Content-Security-Policy": _POLICY}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[path.suffix])


@cache
def _files() -> dict[str, Path]:
    served = (path for path in _STATIC.rglob("*") if path.suffix in _MEDIA_TYPES)
    return {path.relative_to(_STATIC).as_posix(): path for path in served}
