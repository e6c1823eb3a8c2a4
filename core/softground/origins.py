"""Keeps web pages of other sites away from a server that asks for no key.

A browser sends such a page's requests to loopback too: with a foreign `Origin`, or, after DNS
rebinding, with a foreign `Host`.
"""

import ipaddress
from collections.abc import Collection
from functools import lru_cache

from starlette.types import ASGIApp, Receive, Scope, Send

from softground.errors import ProblemError
from softground.messages import Message
from softground.problems import problem_response


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@lru_cache(maxsize=16)
def _names_loopback(authority: str) -> bool:
    host, _, port = authority.rpartition(":")
    return is_loopback((host if port.isdigit() else authority).strip("[]"))


class OriginGuard:
    def __init__(self, app: ASGIApp, any_host: bool, origins: Collection[str] = ()) -> None:
        self._app = app
        self._any_host = any_host
        self._origins = origins

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and (reason := self._objection(dict(scope["headers"]))):
            app = problem_response(ProblemError(403, reason))
        await app(scope, receive, send)

    def _objection(self, headers: dict[bytes, bytes]) -> Message | None:
        host = headers.get(b"host", b"").decode("latin-1")
        if not (self._any_host or _names_loopback(host)):
            return Message(
                "Without API keys, the Host header must be localhost or a loopback address."
            )
        origin = headers.get(b"origin", b"").decode("latin-1")
        if origin and origin not in (f"http://{host}", f"https://{host}", *self._origins):
            return Message("Without API keys, pages of other origins need SOFTGROUND_CORS_ORIGINS.")
        return None
