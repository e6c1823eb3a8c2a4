"""The four services as the gateway reaches them: over HTTP, in this process or another."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import httpx
import orjson
from starlette.types import ASGIApp

from softground.errors import ProblemError
from softground.logs import request_id
from softground.messages import message_in
from softground.middleware import HOSTING_GATEWAY
from softground_gateway.settings import GatewaySettings

SERVICES = ("consistency", "estimation", "consolidation", "settling")
_TIMEOUTS = {"timeout": {"connect": 2.0}}
_PROBE_TIMEOUT_S = 3.0
# Half the gateway's own limit, so that one stuck service cannot use up all of it.
_SHARE_OF_REQUESTS = 0.5
# Shorter than the services' keep-alive, or a request could be sent on a closing connection.
_KEEP_ALIVE_S = 30.0

_parsed = lru_cache(maxsize=128)(httpx.URL)


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: dict[str, str]
    """Names are in lower case."""
    content: bytes


class Upstream:
    def __init__(self, name: str, settings: GatewaySettings, app: ASGIApp | None) -> None:
        self.name = name
        self._url = str(getattr(settings, f"{name}_url")).rstrip("/")
        self._timeout_s = settings.upstream_timeout_s
        self._free = max(1, int(settings.max_requests_in_flight * _SHARE_OF_REQUESTS))
        self._transport = (
            httpx.ASGITransport(app, client=HOSTING_GATEWAY)
            if app
            else _network_transport(self._free)
        )

    async def send(
        self,
        method: str,
        target: str,
        content: bytes = b"",
        headers: Mapping[str, str] | None = None,
        timeout_s: float | None = None,
    ) -> Reply:
        """The service's reply, whatever its status; a 503 or 504 if there is none."""
        if not self._free:
            raise self._unavailable("is overloaded. Try again shortly")
        url = _parsed(self._url + target)
        sent = [(b"host", url.netloc), (b"content-length", b"%d" % len(content))]
        for name, value in (*(headers or {}).items(), ("x-request-id", request_id.get())):
            if value:
                sent.append((name.encode(), value.encode("latin-1")))
        # Given a stream, httpx adds no headers of its own, which is much quicker.
        request = httpx.Request(
            method, url, headers=sent, stream=httpx.ByteStream(content), extensions=_TIMEOUTS
        )
        self._free -= 1
        try:
            async with asyncio.timeout(timeout_s or self._timeout_s):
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
            raise self._unavailable("is not reachable") from error
        except TimeoutError as error:
            raise self._unavailable("did not answer in time", 504) from error
        finally:
            self._free += 1

    async def describe(self, target: str, timeout_s: float) -> Any:
        """A GET that a healthy service answers quickly."""
        reply = await self.send("GET", target, timeout_s=timeout_s)
        if reply.status != httpx.codes.OK:
            raise self._unavailable("is not ready")
        return orjson.loads(reply.content)

    async def close(self) -> None:
        await self._transport.aclose()

    def _unavailable(self, state: str, status: int = 503) -> ProblemError:
        detail = f"The {self.name} service {state}."
        return ProblemError(status, detail, {"Retry-After": "1"}, service=self.name)


class Upstreams:
    def __init__(self, settings: GatewaySettings, apps: Mapping[str, ASGIApp]) -> None:
        self.services = {name: Upstream(name, settings, apps.get(name)) for name in SERVICES}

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
            detail = f"Not ready: {', '.join(down)}."
            raise ProblemError(503, detail, {"Retry-After": "1"}, service=down[0])

    async def close(self) -> None:
        for service in self.services.values():
            await service.close()


def _network_transport(connections: int) -> httpx.AsyncBaseTransport:
    from httpx_aiohttp import AiohttpTransport

    limits = httpx.Limits(max_connections=connections, keepalive_expiry=_KEEP_ALIVE_S)
    return AiohttpTransport(limits=limits)
