"""Dividing what an app has among its callers, so that no one key can take all of it."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager
from dataclasses import dataclass

from softground.logs import caller


class Shares:
    """What is given at once or refused. A holder gets up to `portion` of what others leave.

    So however much some hold, a newcomer finds room. The holder None may have everything.
    """

    def __init__(self, capacity: int, portion: float) -> None:
        self._free = capacity
        self._portion = portion
        self._held: dict[Hashable, int] = {}

    def take(self, holder: Hashable, amount: int = 1) -> bool:
        held = self._held.get(holder, 0)
        allowed = (self._free + held) * (1 if holder is None else self._portion)
        if amount > self._free or held + amount > max(allowed, 1):
            return False
        self._held[holder] = held + amount
        self._free -= amount
        return True

    def give_back(self, holder: Hashable, amount: int = 1) -> None:
        self._free += amount
        if left := self._held.pop(holder, 0) - amount:
            self._held[holder] = left


@dataclass(eq=False)
class _Waiter:
    key: str | None
    amount: int
    admitted: asyncio.Future[None]


class Turns:
    """What is waited for. A key holds at most `per_key`, and the key that holds least goes next.

    Without keys there is one caller, who may hold all of `capacity`. For one event loop at a time.
    """

    def __init__(self, capacity: int, per_key: int) -> None:
        self.per_key = per_key
        self._free = capacity
        self._held: Counter[str | None] = Counter()
        self._waiters: list[_Waiter] = []

    @asynccontextmanager
    async def take(self) -> AsyncIterator[None]:
        """Hold one turn for the present caller."""
        await self.acquire(1)
        try:
            yield
        finally:
            self.release(1)

    def take_if_free(self, amount: int) -> bool:
        """Take `amount` ahead of those who wait, if it is there and within the caller's share."""
        if fits := amount <= self._free and self._within_share(caller.get(), amount):
            self._move(caller.get(), amount)
        return fits

    async def acquire(self, amount: int) -> None:
        """Wait for `amount`, which is at most `per_key`."""
        if not self._waiters and self.take_if_free(amount):
            return
        key = caller.get()
        waiter = _Waiter(key, amount, asyncio.get_running_loop().create_future())
        self._waiters.append(waiter)
        self._admit()
        try:
            await asyncio.shield(waiter.admitted)
        except asyncio.CancelledError:
            if waiter.admitted.done():
                self._move(key, -amount)
            else:
                self._waiters.remove(waiter)
            self._admit()
            raise

    def release(self, amount: int) -> None:
        self._move(caller.get(), -amount)
        self._admit()

    def _move(self, key: str | None, amount: int) -> None:
        self._held[key] += amount
        self._free -= amount

    def _within_share(self, key: str | None, amount: int) -> bool:
        return key is None or self._held[key] + amount <= self.per_key

    def _admit(self) -> None:
        while self._waiters:
            oldest: dict[str | None, _Waiter] = {}
            for waiter in self._waiters:
                oldest.setdefault(waiter.key, waiter)
            due = [w for w in oldest.values() if self._within_share(w.key, w.amount)]
            chosen = min(due, key=lambda w: self._held[w.key], default=None)
            # Smaller work does not pass it, or large work could wait for ever.
            if chosen is None or chosen.amount > self._free:
                return
            self._waiters.remove(chosen)
            self._move(chosen.key, chosen.amount)
            chosen.admitted.set_result(None)
