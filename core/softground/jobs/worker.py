"""A worker, inside an app or as a process of its own with its signals and probes."""

import json
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar, Self

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    Gauge,
    generate_latest,
)

from softground import __version__
from softground.errors import ProblemError
from softground.jobs.database import unavailable_as_503
from softground.jobs.kinds import JobKind
from softground.jobs.runtime import Runtime
from softground.jobs.settings import JobSettings
from softground.messages import Message
from softground.metrics import Registry
from softground.settings import Settings

_log = logging.getLogger("softground.jobs")
# Several keys' jobs share the interpreter. At the default 5 ms, one that computes would delay
# each of the hundreds of small database calls that start and end another.
_SWITCH_INTERVAL_S = 0.0005


class Worker:
    """Runs jobs of `kinds` in threads of this process, for the length of a `with` block.

    Give it every kind under a service's path. dbos fixes its queues when it starts, so a second
    worker that joins or leaves the process starts it again, and running jobs carry on from their
    checkpoints.
    """

    _lock = threading.Lock()
    _present: ClassVar[list["Worker"]] = []
    _runtime: ClassVar[Runtime | None] = None

    def __init__(self, kinds: Sequence[JobKind], settings: Settings) -> None:
        self._kinds = kinds
        self._settings = JobSettings.of(settings)
        self._place = settings.database_url or settings.data_dir.absolute()

    @property
    def busy(self) -> int:
        """How many jobs and chunks are running."""
        return len(self._runtime.running) if self._runtime else 0

    @property
    def ready(self) -> bool:
        return bool(self._runtime and self._runtime.ready)

    def __enter__(self) -> Self:
        with self._lock:
            if any(other._place != self._place for other in self._present):
                raise ProblemError(503, Message("This process has a worker on another database."))
            self._restart([*self._present, self], drain_s=0)
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._restart([w for w in self._present if w is not self], self._settings.drain_s)

    @classmethod
    def _restart(cls, workers: list["Worker"], drain_s: float) -> None:
        if cls._runtime:
            cls._runtime.close(drain_s)
        cls._present = [worker for worker in cls._present if worker in workers]
        if workers:
            kinds = {kind.name: kind for worker in workers for kind in worker._kinds}
            with unavailable_as_503():
                cls._runtime = Runtime(kinds, workers[-1]._settings)
        cls._present = workers


def run_worker(
    kinds: Sequence[JobKind],
    settings: Settings,
    *,
    metrics_port: int | None = None,
    metrics_host: str = "127.0.0.1",
    warm_up: Callable[[], object] | None = None,
    parent_pid: int | None = None,
) -> None:
    """Run jobs until SIGTERM, SIGINT or the death of the parent, then drain.

    Raises `ProblemError` if the database or the port cannot be opened.
    """
    signals: list[int] = []  # Not an Event: setting one in a signal handler can deadlock.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda received, _: signals.append(received))
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    worker = Worker(kinds, settings)
    with _probes(worker, metrics_host, metrics_port) if metrics_port else nullcontext():
        if warm_up:
            warm_up()
        if signals:
            return
        with worker:
            _log.info("worker started", extra={"fields": {"kinds": [k.name for k in kinds]}})
            while not signals and parent_pid in (None, os.getppid()):
                time.sleep(0.1)
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl-C does not wait.
    _log.info("worker stopped")
    if worker.busy:
        os._exit(0)  # Python would wait for the thread of a job that is already handed back.


@contextmanager
def _probes(worker: Worker, host: str, port: int) -> Iterator[None]:
    # The standard library's server, so that a worker need not load FastAPI.
    registry = Registry()
    busy = Gauge("softground_worker_busy", "Jobs and chunks running here.", registry=registry)
    busy.set_function(lambda: worker.busy)

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            if self.path == "/metrics":
                status, media_type, body = 200, CONTENT_TYPE_LATEST, generate_latest(registry)
            else:
                status = {"/health": 200, "/ready": 200 if worker.ready else 503}.get(
                    self.path, 404
                )
                state = "ok" if status == 200 else "unavailable"
                health = {"status": state, "service": "worker", "version": __version__}
                media_type, body = "application/json", json.dumps(health).encode()
            self.send_response(status)
            self.send_header("Content-Type", media_type)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body)

        def do_HEAD(self) -> None:
            self.do_GET()

        def log_message(self, format: str, *args: object) -> None:
            _log.debug(format, *args)

    try:
        server = ThreadingHTTPServer((host, port), Handler)
    except OSError as error:
        detail = Message(
            "Cannot listen on {host}:{port}: {reason}.", host=host, port=port, reason=error.strerror
        )
        raise ProblemError(503, detail) from None
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()
