"""One key's small request and small job, while another key does all that it may.

Run: python benchmarks/fairness.py [WORD ...]    (only the loads with a WORD in their name)

The processes are those of the compose file. Each load is bounded, and ends when it has been
measured. The target is at most 5 times the idle time, or one second more.
"""

import socket
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import Any

import httpx
from _deployment import KEYS, Deployment, deployment, finish
from _largest import TABLE, as_file, as_json, quoted_numbers, unknown_fields
from csv_table import invented_csv

ENSEMBLES, PLANS = "/v1/settling/ensembles", "/v1/reclamation-plans"
SETTLEMENT, BATCH = "/v1/consolidation/settlement", "/v1/consolidation/settlement-batch"
ROUNDS = 7
Load = Callable[[Deployment], AbstractContextManager[Any]]


def ensemble(server: Deployment, members: int) -> dict[str, Any]:
    body = server.examples[ENSEMBLES]
    return body | {"uncertainty": body["uncertainty"] | {"members": members}}


def small_work(server: Deployment) -> dict[str, list[float]]:
    """The seconds that each of the second key's calls took."""
    calls = {
        "request": (SETTLEMENT, {"json": server.examples[SETTLEMENT]}),
        "batch": (BATCH, {"json": server.examples[BATCH]}),
        "upload": (f"{TABLE}?format=csv", as_file(invented_csv(10))),
        "job": (ENSEMBLES, {"json": ensemble(server, 10)}),
    }
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    with server.client(1) as client:
        for _ in range(ROUNDS):
            for name, (target, content) in calls.items():
                began = time.perf_counter()
                if (status := finish(client, target, **content)) != httpx.codes.OK:
                    raise SystemExit(f"The small {name} got {status}.")
                seconds[name].append(time.perf_counter() - began)
            client.get("/ready").raise_for_status()
    return seconds


@contextmanager
def jobs(server: Deployment, path: str, body: Any, count: int) -> Iterator[list[str]]:
    with server.client(0) as client:
        held = [client.post(path, json=body).headers["location"] for _ in range(count)]
        yield held
        if client.get(held[-1]).json()["finished_at"]:
            raise SystemExit("The jobs ended before the measurement did.")
        for location in held:
            client.delete(location)


@contextmanager
def connections(
    server: Deployment, request: httpx.Request, count: int, sent: int | None = None
) -> Iterator[None]:
    """Requests whose answers are never read. With `sent`, the body stalls after so many bytes."""
    head = [f"{request.method} {request.url.raw_path.decode()} HTTP/1.1", f"x-api-key: {KEYS[0]}"]
    head += [f"{name}: {value}" for name, value in request.headers.items()]
    with ExitStack() as stack:
        for _ in range(count):
            address = ("127.0.0.1", request.url.port)
            connection = stack.enter_context(socket.create_connection(address, timeout=60))
            connection.sendall("\r\n".join([*head, "", ""]).encode() + request.read()[:sent])
        yield


def request_to(server: Deployment, method: str, target: str, **content: Any) -> httpx.Request:
    return httpx.Request(method, server.containers["gateway"].url + target, **content)


@contextmanager
def long_polls(server: Deployment) -> Iterator[None]:
    with jobs(server, ENSEMBLES, ensemble(server, 50_000), 1) as [location]:
        poll = request_to(server, "GET", f"{location}?wait_s=20")
        with connections(server, poll, 128):
            yield
        time.sleep(0.5)  # For the server to notice that they have gone.


def batches(server: Deployment) -> AbstractContextManager[None]:
    case = server.examples[BATCH]["cases"][0] | {"refinement": 8}
    return connections(server, request_to(server, "POST", BATCH, json={"cases": [case] * 2000}), 4)


@contextmanager
def abandoned_batches(server: Deployment) -> Iterator[None]:
    with batches(server):
        time.sleep(1)
    yield


def stalled_uploads(server: Deployment) -> AbstractContextManager[None]:
    upload = request_to(server, "POST", "/v1/imports", **as_file(bytes(100 * 2**20)))
    return connections(server, upload, 3, sent=85 * 2**20)


def long_tables(server: Deployment) -> AbstractContextManager[None]:
    upload = request_to(server, "POST", f"{TABLE}?format=csv", **as_file(invented_csv(199_999)))
    return connections(server, upload, 2)


@contextmanager
def mistakes(server: Deployment, spoil: Callable[[Any], Any]) -> Iterator[None]:
    content, done = as_json(spoil(server.examples[SETTLEMENT])), threading.Event()

    def send() -> None:
        with server.client(0) as client:
            for _ in range(200):
                if done.is_set() or client.post(SETTLEMENT, **content).status_code != 422:
                    return

    sender = threading.Thread(target=send)
    sender.start()
    try:
        yield
    finally:
        done.set()
        sender.join()


LOADS: dict[str, Load] = {
    "32 long ensembles": lambda server: jobs(server, ENSEMBLES, ensemble(server, 50_000), 32),
    "64 plans": lambda server: jobs(server, PLANS, server.examples[PLANS], 64),
    "128 long polls": long_polls,
    "4 large batches": batches,
    "4 abandoned batches": abandoned_batches,
    "3 stalled uploads": stalled_uploads,
    "2 long tables": long_tables,
    "numbers in quotes": partial(mistakes, spoil=quoted_numbers),
    "unknown fields": partial(mistakes, spoil=unknown_fields),
}


def main(words: list[str]) -> None:
    with deployment() as server:
        small_work(server)  # So that libraries are loaded.
        idle = {name: statistics.median(times) for name, times in small_work(server).items()}
        print("Median seconds (and the worst) of", ROUNDS)
        print(f"{'idle':<22}", *(f"{name} {seconds:.3f}" for name, seconds in idle.items()))
        for title, load in LOADS.items():
            if words and not any(word in title for word in words):
                continue
            with load(server):
                time.sleep(1)
                loaded = small_work(server)
            over = [n for n, times in loaded.items() if max(times) > max(5 * idle[n], idle[n] + 1)]
            shown = (f"{n} {statistics.median(t):.3f} ({max(t):.2f})" for n, t in loaded.items())
            print(f"{title:<22}", *shown, f"OVER: {', '.join(over)}" if over else "", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
