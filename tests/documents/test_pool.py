import asyncio
import subprocess
import sys

import psutil
import pytest

from softground.errors import ProblemError
from softground.logs import caller
from softground_gateway.documents.rendering import pool as pool_module
from softground_gateway.documents.rendering.pool import Pool
from tests.processes import eventually

# Replies with its pid. `wait PATH` first spins until that file exists, holding its own GIL.
CHILD = """
import os, sys, time
while size := sys.stdin.buffer.read(8):
    order, _, path = sys.stdin.buffer.read(int.from_bytes(size, "big")).decode().partition(" ")
    if order == "die":
        os._exit(1)
    if order == "starve":
        time.sleep(60)
    while order == "wait" and not os.path.exists(path):
        pass
    for part in (str(os.getpid()).encode(), b""):
        sys.stdout.buffer.write(len(part).to_bytes(8, "big") + part)
    sys.stdout.buffer.flush()
"""


@pytest.fixture
def pools():
    made = []

    def make(size=1, **limits):
        made.append(Pool(size, command=[sys.executable, "-S", "-c", CHILD], **limits))
        return made[-1]

    yield make
    for pool in made:
        pool.stop()


async def pid(pool, order="now"):
    return int((await pool.ask(lambda: [order.encode()]))[0])


def is_gone(process):
    try:
        return psutil.Process(process).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_slow_document_holds_up_neither_the_loop_nor_another_document(pools, tmp_path):
    async def scenario(pool):
        slow = asyncio.create_task(pid(pool, f"wait {tmp_path / 'go'}"))
        await asyncio.sleep(0.05)
        quick = await pid(pool)
        assert not slow.done()
        (tmp_path / "go").touch()
        assert await slow != quick

    asyncio.run(scenario(pools(2)))


def test_a_full_queue_is_refused_at_once_and_then_drains(pools, tmp_path):
    async def scenario(pool):
        held = [asyncio.create_task(pid(pool, f"wait {tmp_path / 'go'}")) for _ in range(2)]
        await asyncio.sleep(0)
        with pytest.raises(ProblemError) as refused:
            await pid(pool)
        assert (refused.value.status, "Retry-After" in refused.value.headers) == (503, True)
        (tmp_path / "go").touch()
        assert len({*await asyncio.gather(*held), await pid(pool)}) == 1

    asyncio.run(scenario(pools(most_waiting=1)))


def test_a_child_that_dies_is_replaced(pools):
    pool = pools()
    first = asyncio.run(pid(pool))
    with pytest.raises(ProblemError, match="renderer stopped"):
        asyncio.run(pid(pool, "die"))
    assert asyncio.run(pid(pool)) != first


def test_a_document_that_overruns_with_the_processor_is_too_large(pools, monkeypatch):
    monkeypatch.setattr(pool_module, "_UNHINDERED", 0.02)  # The tests share their machine.
    with pytest.raises(ProblemError, match=r"over 1 s") as refused:
        asyncio.run(pid(pools(seconds_allowed=1), "wait for-ever"))
    assert (refused.value.status, refused.value.members["code"]) == (422, "document_too_large")


def test_one_that_overruns_for_want_of_it_may_be_tried_again(pools):
    with pytest.raises(ProblemError, match="too busy") as refused:
        asyncio.run(pid(pools(seconds_allowed=0.3), "starve"))
    assert (refused.value.status, "Retry-After" in refused.value.headers) == (503, True)


def test_one_keys_documents_leave_a_child_for_another(pools, tmp_path):
    async def scenario(pool):
        caller.set("aiko")
        slow = [asyncio.create_task(pid(pool, f"wait {tmp_path / 'go'}")) for _ in range(4)]
        await asyncio.sleep(0.05)
        caller.set("ben")
        await asyncio.wait_for(pid(pool), 30)
        assert not any(task.done() for task in slow)
        (tmp_path / "go").touch()
        await asyncio.gather(*slow)

    asyncio.run(scenario(pools(2)))


def test_an_idle_child_leaves_and_so_does_one_that_is_stopped(pools):
    idle = asyncio.run(pid(pools(seconds_idle=0.05)))
    eventually(lambda: is_gone(idle))
    pool = pools()
    stopped = asyncio.run(pid(pool))
    pool.stop()
    assert is_gone(stopped)


def test_the_renderer_dies_with_a_killed_gateway():
    code = (
        "import asyncio; from softground_gateway.documents import *;"
        "asyncio.run(render(DocumentRequest('/v1/a', 'csv'), {}, {'a': 1}));"
        "print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as gateway:
        gateway.stdout.readline()
        (renderer,) = psutil.Process(gateway.pid).children()
        gateway.kill()
    eventually(lambda: is_gone(renderer.pid))
