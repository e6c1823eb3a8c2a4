"""Long polls. However many are open, one query at a time asks after all their jobs."""

import asyncio
import contextvars
from collections.abc import Callable, Collection

from starlette.concurrency import run_in_threadpool

from softground.errors import ProblemError

_ASK_EVERY_S = 0.025


class Waiting:
    def __init__(self, still_unfinished: Callable[[Collection[str]], set[str]]) -> None:
        self._still_unfinished = still_unfinished
        self._polls: dict[asyncio.Future[None], str] = {}
        self._asking: asyncio.Task[None] | None = None

    async def until_ended(self, job_id: str, seconds: float) -> None:
        """Return when the job ends, the time is up, or the database fails."""
        ended = asyncio.get_running_loop().create_future()
        self._polls[ended] = job_id
        if self._asking is None or self._asking.done():
            self._asking = asyncio.create_task(self._ask(), context=contextvars.Context())
        try:
            await asyncio.wait([ended], timeout=seconds)
        finally:
            del self._polls[ended]

    async def _ask(self) -> None:
        while polls := dict(self._polls):
            await asyncio.sleep(_ASK_EVERY_S)
            try:
                unfinished = await run_in_threadpool(self._still_unfinished, set(polls.values()))
            except ProblemError:
                unfinished = set()
            for ended, job_id in polls.items():
                if job_id not in unfinished and not ended.done():
                    ended.set_result(None)
