"""Admitting work by the memory that it will take. What does not fit waits for its turn."""

import asyncio
import ctypes
import sys
from contextlib import suppress
from contextvars import ContextVar

from softground.errors import ProblemError
from softground.messages import Message
from softground.shares import Turns

MIB = 2**20
LARGEST_COST = 600 * MIB
"""No one request takes more: its limits see to that, or it is worked through in parts."""
_NEGLIGIBLE = 2 * MIB
_MODEST = 32 * MIB
# Under half, so that two keys at their limit leave room for everyone's modest requests.
_PORTION_PER_KEY = 0.45
_LONGEST_WAIT_S = 100

current_claim: ContextVar["Claim | None"] = ContextVar("current_claim", default=None)


def memory_budget(total_bytes: int) -> Turns:
    """An app's memory for work, of which one key may hold a part."""
    return Turns(total_bytes, per_key=max(1, int(total_bytes * _PORTION_PER_KEY)))


async def afford(cost_bytes: int) -> None:
    """Wait until the present request may take this much memory in all.

    Every request is first admitted by what its body will take when parsed. A route whose answer
    is much larger than its request calls this before it starts the work.
    """
    if cost_bytes > _NEGLIGIBLE and (claim := current_claim.get()):
        await claim.raise_to(cost_bytes)


def spare_beyond(cost_bytes: int) -> None:
    """Give back the rest of what the present request was admitted for, once it is past its peak."""
    if claim := current_claim.get():
        claim.lower_to(cost_bytes)


class Claim:
    """One request's part of a budget."""

    def __init__(self, budget: Turns, service: str) -> None:
        self._budget = budget
        self._service = service
        self._bytes = 0
        self._changing = asyncio.Lock()

    async def raise_to(self, cost_bytes: int) -> None:
        cost_bytes = min(cost_bytes, LARGEST_COST, self._budget.per_key)
        async with self._changing:
            if cost_bytes <= self._bytes:
                return
            may_pass = self._bytes > 0 or cost_bytes <= _MODEST
            if may_pass and self._budget.take_if_free(cost_bytes - self._bytes):
                self._bytes = cost_bytes
                return
            self.lower_to(0)  # Or two requests could each wait for what the other holds.
            try:
                async with asyncio.timeout(_LONGEST_WAIT_S):
                    await self._budget.acquire(cost_bytes)
            except TimeoutError:
                raise overloaded(self._service) from None
            self._bytes = cost_bytes

    def lower_to(self, cost_bytes: int) -> None:
        if (spare := self._bytes - cost_bytes) > _MODEST:
            _return_freed_memory()
        if spare > 0:
            self._budget.release(spare)
            self._bytes = cost_bytes


def overloaded(service: str) -> ProblemError:
    detail = Message("The {service} service is overloaded. Try again shortly.", service=service)
    return ProblemError(503, detail, {"Retry-After": "1"}, service=service)


def _return_freed_memory() -> None:
    """glibc keeps what each thread has freed, so large requests in turn would add up."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # Other C libraries have no such function.
            ctypes.CDLL(None).malloc_trim(0)
