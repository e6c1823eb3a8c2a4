"""Lets a request in once its caller's share allows, and drops it if the caller hangs up."""

import asyncio
import logging

import anyio
from starlette import types
from starlette.requests import ClientDisconnect

from softground.bodies import Body
from softground.errors import ProblemError
from softground.logs import caller
from softground.memory import Claim, afford, current_claim, memory_budget, overloaded
from softground.messages import Message
from softground.middleware import HOSTING_GATEWAY
from softground.problems import problem_response
from softground.settings import Settings
from softground.shares import Shares, Turns

_log = logging.getLogger("softground.http")
_PORTION_OF_REQUESTS = 0.75
# In bodies of the largest size. One key may send half of them, and another then half the rest.
_BODIES_AT_ONCE = 8
# Starlette has 40 threads for routes that compute.
_THREADS, _THREADS_PER_KEY = 32, 12
# Most requests have been answered by then, and so are spared the cost of being watched.
_WATCH_AFTER_S = 0.2


class Admission:
    """It stands after the check of keys. Probes, docs and the web page pass freely."""

    def __init__(self, app: types.ASGIApp, service: str, settings: Settings) -> None:
        self._app = app
        self._service = service
        self._settings = settings
        self._requests = Shares(settings.max_requests_in_flight, _PORTION_OF_REQUESTS)
        self._body_bytes = Shares(_BODIES_AT_ONCE * settings.max_body_bytes, 0.5)
        self._memory = memory_budget(settings.work_memory_bytes)
        self._threads = Turns(_THREADS, _THREADS_PER_KEY)

    async def __call__(self, scope: types.Scope, receive: types.Receive, send: types.Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith("/v1/"):
            return await self._app(scope, receive, send)
        if scope.get("client") == HOSTING_GATEWAY:  # The gateway has admitted it.
            return await self._run(scope, receive, send)
        key = caller.get()
        if not self._requests.take(key):
            return await problem_response(self._refusal(key))(scope, receive, send)
        claim, body = Claim(self._memory, self._service), None
        token = current_claim.set(claim)
        try:
            body = Body(dict(scope["headers"]), self._settings)
            await self._take_in(body, receive, key)
            await self._run_while_wanted(body, scope, receive, send)
        except ProblemError as problem:
            await problem_response(problem)(scope, receive, send)
        finally:
            current_claim.reset(token)
            claim.lower_to(0)
            self._requests.give_back(key)
            if body:
                self._body_bytes.give_back(key, body.size)
                body.close()

    async def _take_in(self, body: Body, receive: types.Receive, key: str | None) -> None:
        def make_room(size: int) -> None:
            if size and not self._body_bytes.take(key, size):
                raise self._refusal(key)

        try:
            await body.take_in(receive, make_room)
        except OSError as error:
            _log.warning("cannot keep a request body: %s", error)
            raise overloaded(self._service) from None

    async def _run_while_wanted(
        self, body: Body, scope: types.Scope, receive: types.Receive, send: types.Send
    ) -> None:
        """A thread that is at work finishes first, so its memory stays counted until it is free."""
        watchers: list[asyncio.Task[None]] = []

        async def replay() -> types.Message:
            return await body.replay() or await receive()

        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            work.cancel()

        loop = asyncio.get_running_loop()
        timer = loop.call_later(_WATCH_AFTER_S, lambda: watchers.append(loop.create_task(watch())))
        try:
            with anyio.CancelScope() as work:
                await afford(body.cost_bytes)
                await self._run(scope, replay, send)
        finally:
            timer.cancel()
            for watcher in watchers:
                watcher.cancel()
        if work.cancelled_caught:
            raise ClientDisconnect

    async def _run(self, scope: types.Scope, receive: types.Receive, send: types.Send) -> None:
        # The gateway's posts mostly wait for the services, where they take their turn.
        if self._service == "gateway" or scope["method"] != "POST" or caller.get() is None:
            return await self._app(scope, receive, send)
        async with self._threads.take():
            await self._app(scope, receive, send)

    def _refusal(self, key: str | None) -> ProblemError:
        problem = overloaded(self._service)
        if key is None:
            return problem
        detail = Message("This key is using all of its share of the server. Try again shortly.")
        return ProblemError(503, detail, problem.headers, service=self._service, code="share_used")
