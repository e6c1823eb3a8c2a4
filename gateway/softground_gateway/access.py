"""Who is calling, and how often they may."""

import hashlib
import hmac
import math
import time

from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from softground.errors import ProblemError
from softground.jobs.schemas import OWNER_HEADER
from softground.logs import caller
from softground.messages import Message
from softground.origins import OriginGuard
from softground.problems import problem_response
from softground_gateway.settings import GatewaySettings

_OWNER = OWNER_HEADER.encode()


def access_middleware(settings: GatewaySettings) -> list[Middleware]:
    """Outermost first. CORS precedes the keys because a browser's preflight carries none."""
    stack = []
    if not settings.api_keys:
        stack.append(Middleware(OriginGuard, settings.allow_keyless, settings.cors_origins))
    if settings.cors_origins:
        cors = Middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After", "Content-Disposition", "X-Request-Id"],
        )
        stack.append(cors)
    return [*stack, Middleware(_KeyCheck, settings)]


class _TokenBucket:
    """Allows a minute's worth of requests at once, and refills evenly."""

    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._tokens = float(per_minute)
        self._filled = time.monotonic()

    def take(self) -> None:
        now, per_second = time.monotonic(), self._per_minute / 60
        self._tokens = min(self._per_minute, self._tokens + (now - self._filled) * per_second)
        self._filled = now
        if self._tokens < 1:
            wait = math.ceil((1 - self._tokens) / per_second)
            detail = Message("This key may make {count} requests a minute.", count=self._per_minute)
            raise ProblemError(429, detail, {"Retry-After": str(wait)})
        self._tokens -= 1


class _KeyCheck:
    def __init__(self, app: ASGIApp, settings: GatewaySettings) -> None:
        self._app = app
        self._digests = [
            (name, hashlib.sha256(key.get_secret_value().encode()).digest())
            for name, key in settings.api_keys
        ]
        rate = settings.rate_limit_per_minute
        self._buckets = {name: _TokenBucket(rate) for name, _ in self._digests if rate}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"].startswith("/v1/"):
            # Only the gateway says who owns a job.
            headers = [header for header in scope["headers"] if header[0] != _OWNER]
            if self._digests:
                try:
                    headers.append((_OWNER, self._admit(dict(headers)).encode()))
                except ProblemError as problem:
                    return await problem_response(problem)(scope, receive, send)
            scope["headers"] = headers
        await self._app(scope, receive, send)

    def _admit(self, headers: dict[bytes, bytes]) -> str:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        key = token.strip() if scheme.lower() == b"bearer" else headers.get(b"x-api-key", b"")
        # Digests have one length and all are compared, so timing tells nothing about a key.
        given = hashlib.sha256(key).digest()
        names = [name for name, digest in self._digests if hmac.compare_digest(digest, given)]
        if not names:
            detail = Message(
                "Send a valid API key as `Authorization: Bearer KEY` or `X-API-Key: KEY`."
            )
            raise ProblemError(401, detail, {"WWW-Authenticate": "Bearer"})
        caller.set(names[0])
        if bucket := self._buckets.get(names[0]):
            bucket.take()
        return names[0]
