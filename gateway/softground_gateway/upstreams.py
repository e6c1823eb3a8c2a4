"""The four services as the gateway reaches them: over HTTP, in this process or another."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import httpx
import orjson
from starlette.types import ASGIApp

from softground.errors import ProblemError
from softground.jobs.schemas import OWNER_HEADER
from softground.logs import caller, request_id
from softground.memory import overloaded
from softground.messages import Message, message_in
from softground.middleware import HOSTING_GATEWAY
from softground.shares import Shares
from softground_gateway.settings import GatewaySettings

SERVICES = ("consistency", "estimation", "consolidation", "settling")
_TIMEOUTS = {"timeout": {"connect": 2.0}}
_PROBE_TIMEOUT_S = 3.0
# One key's calls to one service, so that neither that key nor a stuck service can use up all.
_PORTION_OF_CALLS = 0.5
# Shorter than the services' keep-alive, or a request could be sent on a closing connection.
_KEEP_ALIVE_S = 30.0

_parsed = lru_cache(maxsize=128)(httpx.URL)


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: dict[str, str]
    """Names are in lower case."""
    content: bytes


@dataclass(frozen=True)
class Streamed(httpx.AsyncByteStream):
    """A large body, which is passed on as it is read so that the gateway never holds it."""

    chunks: AsyncIterator[bytes]
    size: int

    def __len__(self) -> int:
        return self.size

    def __aiter__(self) -> AsyncIterator[bytes]:
        return self.chunks


class Upstream:
    def __init__(
        self, name: str, settings: GatewaySettings, app: ASGIApp | None, calls: Shares
    ) -> None:
        self.name = name
        self._url = str(getattr(settings, f"{name}_url")).rstrip("/")
        # A service in this process cannot be lost, only slow, as when it first compiles the solver.
        self._is_timed = app is None or "upstream_timeout_s" in settings.model_fields_set
        self._timeout_s = settings.upstream_timeout_s
        self._calls = calls
        self._transport = (
            httpx.ASGITransport(app, client=HOSTING_GATEWAY)
            if app
            else _network_transport(settings.max_requests_in_flight)
        )

    async def send(
        self,
        method: str,
        target: str,
        content: bytes | Streamed = b"",
        headers: Mapping[str, str] | None = None,
        timeout_s: float | None = None,
    ) -> Reply:
        """The service's reply, whatever its status; a 503 or 504 if there is none."""
        key = caller.get()
        url = _parsed(self._url + target)
        sent = [(b"host", url.netloc), (b"content-length", b"%d" % len(content))]
        own = {OWNER_HEADER: key, "x-request-id": request_id.get()}
        for name, value in {**own, **(headers or {})}.items():
            if value:
                sent.append((name.encode(), value.encode("latin-1")))
        # Given a stream, httpx adds no headers of its own, which is much quicker.
        stream = content if isinstance(content, Streamed) else httpx.ByteStream(content)
        request = httpx.Request(method, url, headers=sent, stream=stream, extensions=_TIMEOUTS)
        # Probes are counted apart, so that a busy service is not taken for one that is down.
        holder = (self.name, key, target.startswith("/v1/"))
        if not self._calls.take(holder):
            raise overloaded(self.name)
        try:
            async with asyncio.timeout((timeout_s or self._timeout_s) if self._is_timed else None):
                response = await self._transport.handle_async_request(request)
                try:
                    # The services compress nothing, so httpx's decoding is skipped.
                    chunks = [chunk async for chunk in response.stream]  # type: ignore[union-attr]
                    return Reply(
                        response.status_code, dict(response.headers.multi_items()), b"".join(chunks)
                    )
                finally:
                    await response.aclose()
        except httpx.TransportError as error:
            detail = Message("The {service} service is not reachable.", service=self.name)
            raise self._unavailable(detail) from error
        except TimeoutError as error:
            detail = Message("The {service} service did not answer in time.", service=self.name)
            raise self._unavailable(detail, 504) from error
        finally:
            self._calls.give_back(holder)

    async def describe(self, target: str, timeout_s: float) -> Any:
        """A GET that a healthy service answers quickly."""
        reply = await self.send("GET", target, timeout_s=timeout_s)
        if reply.status != httpx.codes.OK:
            raise self._unavailable(
                Message("The {service} service is not ready.", service=self.name)
            )
        return orjson.loads(reply.content)

    async def close(self) -> None:
        await self._transport.aclose()

    def _unavailable(self, detail: Message, status: int = 503) -> ProblemError:
        return ProblemError(status, detail, {"Retry-After": "1"}, service=self.name)


class Upstreams:
    def __init__(self, settings: GatewaySettings, apps: Mapping[str, ASGIApp]) -> None:
        calls = Shares(settings.max_requests_in_flight, _PORTION_OF_CALLS)
        self.services = {name: Upstream(name, settings, apps.get(name), calls) for name in SERVICES}

    async def call(
        self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None
    ) -> Any:
        """The JSON answer of `/v1/<service>/...`; the service's refusal is raised as it came."""
        content = b"" if body is None else orjson.dumps(body)
        headers = {"content-type": "application/json", **(headers or {})}
        reply = await self.services[path.split("/")[2]].send(method, path, content, headers)
        answer: Any = orjson.loads(reply.content) if reply.content else None
        if reply.status < httpx.codes.BAD_REQUEST:
            return answer
        members = {key: answer[key] for key in ("errors", "code", "service") if key in answer}
        retry = {"Retry-After": wait} if (wait := reply.headers.get("retry-after")) else None
        raise ProblemError(reply.status, message_in(answer, "detail"), retry, **members)

    async def describe_all(
        self, target: str, timeout_s: float = _PROBE_TIMEOUT_S
    ) -> tuple[dict[str, Any], list[str]]:
        """Each service's answer to a GET of `target`, and the names of those that gave none."""
        asked = (
            s.describe(target.format(service=s.name), timeout_s) for s in self.services.values()
        )
        replies = await asyncio.gather(*asked, return_exceptions=True)
        answers = {}
        for name, reply in zip(SERVICES, replies, strict=True):
            if not isinstance(reply, BaseException):
                answers[name] = reply
            elif not isinstance(reply, ProblemError):
                raise reply
        return answers, [name for name in SERVICES if name not in answers]

    async def check_ready(self) -> None:
        _, down = await self.describe_all("/ready")
        if down:
            detail = Message("Not ready: {services}.", services=down)
            raise ProblemError(503, detail, {"Retry-After": "1"}, service=down[0])

    async def close(self) -> None:
        for service in self.services.values():
            await service.close()


def _network_transport(connections: int) -> httpx.AsyncBaseTransport:
    from httpx_aiohttp import AiohttpTransport

    limits = httpx.Limits(max_connections=connections, keepalive_expiry=_KEEP_ALIVE_S)
    return AiohttpTransport(limits=limits)
