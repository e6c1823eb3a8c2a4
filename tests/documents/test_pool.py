import asyncio
import subprocess
import sys

import psutil
import pytest

from softground.errors import ProblemError
from softground_gateway.documents.rendering.pool import Pool
from tests.processes import eventually

# Replies with its pid. `wait PATH` first spins until that file exists, holding its own GIL.
CHILD = """
import os, sys
while size := sys.stdin.buffer.read(8):
    order, _, path = sys.stdin.buffer.read(int.from_bytes(size, "big")).decode().partition(" ")
    if order == "die":
        os._exit(1)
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


def test_a_document_that_overruns_is_stopped(pools):
    with pytest.raises(ProblemError, match=r"over 0\.2 s") as refused:
        asyncio.run(pid(pools(seconds_allowed=0.2), "wait for-ever"))
    assert refused.value.members["code"] == "document_too_large"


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
