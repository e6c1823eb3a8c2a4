"""What the largest request of each kind adds to memory, alone and from four keys at once.

Run: python benchmarks/memory.py [--alone] [WORD ...]    (only the kinds with a WORD in their name)

The processes are those of the compose file. Each runs under a kernel limit on its data
(RLIMIT_DATA) of its container's size, and each container's resident memory is sampled.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait

from _deployment import Deployment, deployment, finish, memory_limit_bytes
from _largest import Content, largest_requests

MIB = 2**20
TARGET_MIB = 600


def peaks(
    server: Deployment, target: str, content: Content, keys: int
) -> tuple[set[int], int, dict[str, int]]:
    """The statuses, the most that all containers added together, and the most that each held."""
    most = server.memory_bytes()
    before = total = sum(most.values())

    def post(key: int) -> int:
        with server.client(key) as client:
            return finish(client, target, **content)

    with ThreadPoolExecutor(keys) as callers:
        posts = [callers.submit(post, key) for key in range(keys)]
        while wait(posts, timeout=0.03).not_done:
            now = server.memory_bytes()
            total = max(total, sum(now.values()))
            most = {name: max(most[name], now[name]) for name in most}
    return {post.result() for post in posts}, total - before, most


def main(words: list[str], alone: bool) -> None:
    with deployment(capped=True) as server:
        with server.client(0) as client:
            for path, example in server.examples.items():  # So that libraries are loaded.
                finish(client, path, json=example)
        for name, (target, make) in largest_requests(server.examples).items():
            if words and not any(word in name for word in words):
                continue
            content, began = make(), time.perf_counter()
            statuses, added, _ = peaks(server, target, content, keys=1)
            verdict = "" if added < TARGET_MIB * MIB else f" OVER {TARGET_MIB}"
            seconds = time.perf_counter() - began
            line = f"{name:<28}{statuses} {seconds:4.0f} s, adds {added / MIB:4.0f} MiB{verdict}"
            if not alone:
                statuses, _, most = peaks(server, target, content, keys=4)
                used = {one: held / memory_limit_bytes(one) for one, held in most.items()}
                fullest = max(used, key=used.__getitem__)
                line += f"; four at once {statuses}, {fullest} at {used[fullest]:.0%} of its limit"
            print(line, flush=True)
            if dead := [one for one, process in server.containers.items() if not process.alive]:
                raise SystemExit(f"Died: {', '.join(dead)}")


if __name__ == "__main__":
    main([word for word in sys.argv[1:] if word != "--alone"], "--alone" in sys.argv)
