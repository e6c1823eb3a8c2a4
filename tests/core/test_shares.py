"""One key cannot take all that an app has."""

import asyncio
import json
import random

import pytest
from fastapi import APIRouter, Request

from softground.app import build_app
from softground.logs import caller
from softground.memory import MIB, afford, spare_beyond
from softground.settings import Settings
from softground.shares import Shares, Turns


@pytest.mark.parametrize("portion", [0.5, 0.75])
def test_whatever_others_hold_a_newcomer_finds_room(portion):
    shares = Shares(256, portion)
    taken = [sum(shares.take(key) for _ in range(300)) for key in "abc"]
    assert taken[0] == 256 * portion
    assert taken == sorted(taken, reverse=True)
    assert shares.take("d")
    assert sum(Shares(256, portion).take(None, amount) for amount in (256, 257)) == 1


@pytest.mark.parametrize("seed", range(5))
def test_turns_keep_their_limits_and_lose_nothing_when_waiters_leave(seed):
    turns, held, chance = Turns(10, per_key=5), dict.fromkeys("abc", 0), random.Random(seed)

    async def work(key, amount):
        caller.set(key)
        await turns.acquire(amount)
        held[key] += amount
        try:
            assert held[key] <= 5
            assert sum(held.values()) <= 10
            for _ in range(chance.randrange(5)):
                await asyncio.sleep(0)
        finally:
            held[key] -= amount
            turns.release(amount)

    async def scenario():
        jobs = [work(chance.choice("abc"), chance.randint(1, 5)) for _ in range(100)]
        tasks = [asyncio.create_task(job) for job in jobs]
        for task in chance.sample(tasks, 40):
            await asyncio.sleep(0)
            task.cancel()
        ends = await asyncio.wait_for(asyncio.gather(*tasks, return_exceptions=True), 30)
        assert not any(isinstance(end, Exception) for end in ends)
        assert turns.take_if_free(10)

    asyncio.run(scenario())


def test_the_key_that_holds_least_goes_next():
    turns, order = Turns(2, per_key=2), []

    async def work(key):
        caller.set(key)
        async with turns.take():
            order.append(key)
            await asyncio.sleep(0.01 * len(order))

    async def scenario():
        await asyncio.gather(*map(work, "aaaaab"))

    asyncio.run(scenario())
    assert order[:3] == list("aab")


class Call:
    """A request to an app over ASGI, whose body and hanging up the test controls."""

    def __init__(self, app, key, body=b"{}", finished=True, path="/v1/toy/hold"):
        self.status = self.answer = None
        self._incoming = asyncio.Queue()
        self._incoming.put_nowait({"type": "http.request", "body": body, "more_body": not finished})
        headers = [(b"content-type", b"application/json"), (b"x-softground-owner", key.encode())]
        scope = {"type": "http", "method": "POST", "path": path, "query_string": b""}
        self.ended = asyncio.create_task(
            app(scope | {"headers": headers}, self._incoming.get, self._keep)
        )

    async def _keep(self, message):
        self.status = message.get("status", self.status)
        self.answer = json.loads(message.get("body") or "null")

    def hang_up(self):
        self._incoming.put_nowait({"type": "http.disconnect"})

    async def result(self):
        await asyncio.wait_for(self.ended, 30)
        return self.status


def toy(**settings):
    """An app, the keys of the requests that are at work in it, and what lets them end."""
    router, working, gate = APIRouter(), [], asyncio.Event()

    @router.post("/v1/toy/hold")
    async def hold(request: Request) -> None:
        asked = await request.json()
        await afford(asked.get("mib", 0) * MIB)
        if "then_mib" in asked:
            spare_beyond(asked["then_mib"] * MIB)
        working.append(caller.get())
        try:
            await gate.wait()
        finally:
            working.remove(caller.get())

    @router.post("/v1/toy/size")
    async def size(request: Request) -> int:
        return len(await request.body())

    return build_app("toy", "", [router], Settings(**settings)), working, gate


def scenario(test):
    return lambda: asyncio.run(test())


async def settled():
    await asyncio.sleep(0.05)


@scenario
async def test_a_key_that_floods_is_refused_and_another_is_served():
    app, _, gate = toy(max_requests_in_flight=8)
    flood = [Call(app, "aiko") for _ in range(20)]
    assert await flood[-1].result() == 503
    assert flood[-1].answer["code"] == "share_used"
    assert await Call(app, "ben", path="/v1/toy/size").result() == 200
    gate.set()
    assert [await call.result() for call in flood].count(200) == 6


@scenario
async def test_stalled_bodies_leave_room_for_another_key_and_time_out():
    app, _, _ = toy(max_body_bytes=2 * MIB, body_idle_s=0.5)
    largest = b" " * 2 * MIB
    stalled = [Call(app, "aiko", largest, finished=False) for _ in range(6)]
    await settled()
    other = Call(app, "ben", largest, path="/v1/toy/size")
    assert (await other.result(), other.answer) == (200, 2 * MIB)
    assert [await call.result() for call in stalled] == [408] * 4 + [503] * 2
    assert await Call(app, "aiko", largest, path="/v1/toy/size").result() == 200


@scenario
async def test_work_waits_for_memory_and_modest_work_passes():
    app, working, gate = toy(work_memory_bytes=1000 * MIB)
    costly = b'{"mib": 400}'
    calls = [Call(app, key, costly) for key in ("aiko", "aiko", "ben", "chie")]
    calls.append(Call(app, "emi", b'{"mib": 100}'))  # It would fit, but must not pass chie's.
    calls.append(Call(app, "dai", b'{"mib": 30}'))
    await settled()
    assert working == ["aiko", "ben", "dai"]
    gate.set()
    assert [await call.result() for call in calls] == [200] * 6


@scenario
async def test_work_past_its_peak_makes_room_for_more():
    app, working, gate = toy(work_memory_bytes=1000 * MIB)
    calls = [Call(app, "aiko", b'{"mib": 400, "then_mib": 40}') for _ in range(3)]
    await settled()
    assert working == ["aiko"] * 2  # 80 and 400 would be over the key's 450.
    gate.set()
    assert [await call.result() for call in calls] == [200] * 3


@scenario
async def test_a_small_body_of_many_objects_counts_as_costly():
    app, working, gate = toy(work_memory_bytes=100 * MIB)
    objects, text = b'{"a": [%s{}]}' % (b"{}," * 50_000), b'{"a": "%s"}' % (b"x" * 150_000)
    calls = [Call(app, key, body) for key, body in [("aiko", objects), ("ben", text)] * 3]
    await settled()
    assert sorted(working) == ["aiko", "ben", "ben", "ben"]
    gate.set()
    assert [await call.result() for call in calls] == [200] * 6


@scenario
async def test_work_is_dropped_when_its_caller_hangs_up():
    app, working, _ = toy(work_memory_bytes=100 * MIB)
    first, second = (Call(app, "aiko", b'{"mib": 50}') for _ in range(2))
    await settled()
    assert working == ["aiko"]
    first.hang_up()
    assert await first.result() is None
    await settled()
    assert working == ["aiko"]  # The second has its memory now.
    second.hang_up()
    await second.result()
    assert working == []
