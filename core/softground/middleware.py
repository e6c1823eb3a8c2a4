"""What surrounds every request: its id, caller, metrics and log line. Pure ASGI, for speed."""

import logging
import re
import secrets
import time

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from starlette import types
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from softground.errors import ProblemError
from softground.jobs.schemas import OWNER_HEADER
from softground.logs import caller, request_id
from softground.messages import Message
from softground.problems import problem_response

_log = logging.getLogger("softground.http")
_SAFE_ID = re.compile(rb"[\w.:-]{1,128}")
_PROBES = frozenset({"/health", "/ready", "/metrics"})
_VERBS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
_BUCKETS_S = (0.002, 0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_CALLER_LEFT = 499

ROUTE_HEADER = "x-softground-route"
"""Names the route template that answered, so that the gateway can label what it passes on."""
_ROUTE = ROUTE_HEADER.encode()
_OWNER = OWNER_HEADER.encode()

HOSTING_GATEWAY = ("gateway", 0)
"""The client of an app in the gateway's process, where the request is logged already."""


class RequestMiddleware:
    def __init__(self, app: ASGIApp, service: str, registry: CollectorRegistry) -> None:
        self._app = app
        self._service = service
        self._in_flight = 0
        self._series: dict[tuple[str, str, str, int], tuple[Counter, Histogram]] = {}
        labels = ("service", "method", "route", "status")
        self._requests = Counter(
            "softground_http_requests", "Requests answered.", labels, registry=registry
        )
        self._latency = Histogram(
            "softground_http_request_duration_seconds",
            "Time to answer a request.",
            labels,
            buckets=_BUCKETS_S,
            registry=registry,
        )
        Gauge(
            "softground_http_requests_in_flight",
            "Requests being answered.",
            ["service"],
            registry=registry,
        ).labels(service).set_function(lambda: self._in_flight)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = dict(scope["headers"])
        given = headers.get(b"x-request-id", b"")
        identifier = given.decode() if _SAFE_ID.fullmatch(given) else secrets.token_hex(12)
        token = request_id.set(identifier)
        # A service takes the gateway's word for who is calling. The gateway checks the key.
        named = None if self._service == "gateway" else headers.get(_OWNER)
        caller_token = caller.set(named.decode("latin-1") if named else None)
        status, route, started = 0, "unmatched", time.perf_counter()

        async def tagged_send(message: types.Message) -> None:
            nonlocal status, route
            if message["type"] == "http.response.start":
                status = message["status"]
                sent = [*message.get("headers", ()), (b"x-request-id", identifier.encode())]
                if passed_on := dict(sent).get(_ROUTE):
                    route = passed_on.decode()
                else:
                    route = getattr(scope.get("route"), "path", route)
                    sent.append((_ROUTE, route.encode()))
                message["headers"] = [*sent, (b"x-content-type-options", b"nosniff")]
            await send(message)

        self._in_flight += 1
        try:
            await self._app(scope, receive, tagged_send)
        except ClientDisconnect:
            pass
        except Exception as error:
            if not isinstance(error, ProblemError):
                _log.exception("unhandled error")
                error = ProblemError(
                    500, Message("Internal error. Quote the request id when reporting it.")
                )
            if status:
                raise
            await problem_response(error)(scope, receive, tagged_send)
        finally:
            self._in_flight -= 1
            self._record(scope, route, status or _CALLER_LEFT, time.perf_counter() - started)
            request_id.reset(token)
            caller.reset(caller_token)

    def _record(self, scope: Scope, route: str, status: int, seconds: float) -> None:
        # Labels come from a fixed set, so that callers cannot grow the metrics.
        verb = scope["method"] if scope["method"] in _VERBS else "OTHER"
        labels = (self._service, verb, route, status)
        if labels not in self._series:
            self._series[labels] = self._requests.labels(*labels), self._latency.labels(*labels)
        requests, latency = self._series[labels]
        requests.inc()
        latency.observe(seconds)
        quiet = scope["path"] in _PROBES or scope.get("client") == HOSTING_GATEWAY
        level = logging.DEBUG if quiet else logging.INFO
        if _log.isEnabledFor(level):
            fields = {
                "service": self._service,
                "method": verb,
                "route": route,
                "status": status,
                "duration_ms": round(seconds * 1000, 2),
            }
            _log.log(level, "request", extra={"fields": fields})
