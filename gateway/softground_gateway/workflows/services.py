"""The services as a workflow's thread reaches them: through the event loop, with retries."""

import asyncio
import time
import zlib
from collections.abc import Callable, Coroutine
from concurrent.futures import wait
from contextlib import suppress
from functools import partial
from typing import Any

import orjson

from softground.errors import ProblemError
from softground.jobs.kinds import JobStopped
from softground.jobs.schemas import OWNER_HEADER, UNFINISHED, JobError
from softground.messages import Message
from softground_gateway.workflows.client import Upstreams

RETRY_S = 60.0
"""How long one call is tried again. Enough for a container to be replaced."""

_TRANSIENT_STATUSES = (429, 502, 503, 504)
_TICK_S = 0.1
_LONGEST_PAUSE_S = 2.0
_CANCEL_RETRY_S = 5.0

Tick = Callable[[float], None]
"""Reports how far a call has come, and raises `JobStopped` when the workflow must stop."""


class Services:
    def __init__(self, upstreams: Upstreams, loop: asyncio.AbstractEventLoop, owner: str) -> None:
        self.upstreams = upstreams
        self._loop = loop
        self._headers = {OWNER_HEADER: owner}

    def post(self, path: str, body: Any, tick: Tick) -> Any:
        """The JSON answer of a service."""
        return self.with_retries(
            partial(self.upstreams.call, "POST", path, body, self._headers), tick
        )

    def run_job(self, path: str, body: Any, key: str, tick: Tick) -> Any:
        """The job's result. Sending the same `key` after a restart finds the same job."""
        try:
            location = self._submit(path, body, key, tick)
        except ProblemError as problem:
            if problem.members.get("code") != "idempotency_key_reused":
                raise
            # An earlier release began this step with another request.
            location = self._submit(path, body, f"{key}-{zlib.crc32(orjson.dumps(body))}", tick)
        try:
            job = self._ended(location, tick)
        except (JobStopped, ProblemError) as stop:
            # A workflow that another worker carries on still needs its job.
            if not isinstance(stop, JobStopped) or stop.cancelled:
                self._cancel(location)
            raise
        if job["status"] == "cancelled":
            detail = Message(
                "The job {location} was cancelled or deleted while this one waited for it.",
                location=location,
            )
            raise ProblemError(409, detail, code="step_cancelled")
        if job["error"]:
            error = JobError.model_validate(job["error"])
            members = error.model_dump(include={"code", "errors"}, exclude_none=True)
            raise ProblemError(error.status, error.detail, **members)
        return job["result"]

    def with_retries(
        self,
        call: Callable[[], Coroutine[Any, Any, Any]],
        tick: Tick,
        may_abandon: bool = True,
        retry_s: float | None = None,
    ) -> Any:
        """The result of `call`, which is made again while a service is away or busy."""
        retry_s = retry_s or RETRY_S
        deadline, pause_s = time.monotonic() + retry_s, _TICK_S
        while True:
            tick(0)
            future = asyncio.run_coroutine_threadsafe(call(), self._loop)
            try:
                while not wait([future], _TICK_S).done:
                    if may_abandon:
                        tick(0)
                return future.result()
            except ProblemError as problem:
                if problem.status not in _TRANSIENT_STATUSES:
                    raise
                if time.monotonic() >= deadline:
                    detail = Message(
                        "{detail} It was tried again for {seconds:g} s.",
                        detail=problem.detail,
                        seconds=retry_s,
                    )
                    raise ProblemError(problem.status, detail, **problem.members) from None
            finally:
                future.cancel()
            resume = min(time.monotonic() + pause_s, deadline)
            while time.monotonic() < resume:
                time.sleep(_TICK_S)
                tick(0)
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)

    def _submit(self, path: str, body: Any, key: str, tick: Tick) -> str:
        headers = self._headers | {"Idempotency-Key": key}
        submit = partial(self.upstreams.call, "POST", path, body, headers)
        # Not abandoned halfway, or there could be a job whose id is not known to cancel it by.
        return f"{path}/{self.with_retries(submit, tick, may_abandon=False)['id']}"

    def _ended(self, location: str, tick: Tick) -> Any:
        read = partial(self.upstreams.call, "GET", f"{location}?wait_s=1", None, self._headers)
        try:
            while (job := self.with_retries(read, tick))["status"] in UNFINISHED:
                tick(job["progress"])
        except ProblemError as problem:
            if problem.status != 404:
                raise
            return {"status": "cancelled"}
        return job

    def _cancel(self, location: str) -> None:
        cancel = partial(self.upstreams.call, "POST", f"{location}/cancel", None, self._headers)
        with suppress(ProblemError):  # It has ended, or will end by itself.
            self.with_retries(cancel, lambda _: None, retry_s=min(RETRY_S, _CANCEL_RETRY_S))
