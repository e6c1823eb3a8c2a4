"""A route for the multipart form of a path that also takes JSON."""

from collections.abc import Awaitable, Callable

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match, Route
from starlette.types import Scope

from softground_gateway.readers.forms import is_multipart


class FormRoute(Route):
    """Stands before the JSON route, and lets all but multipart posts through to it."""

    def __init__(self, path: str, endpoint: Callable[[Request], Awaitable[Response]]) -> None:
        super().__init__(path, endpoint, methods=["POST"])

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        match, found = super().matches(scope)
        if match is Match.FULL and is_multipart(Request(scope)):
            return match, {**found, "route": self}
        return Match.NONE, {}
