"""Jobs in an app: routes, readiness, metrics, and perhaps a worker in the same process.

dbos and the database are loaded on first use, so building an app touches neither.
"""

import logging
import threading
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

from fastapi import APIRouter
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.concurrency import run_in_threadpool

from softground.errors import ProblemError
from softground.jobs.kinds import JobKind
from softground.jobs.routes import add_routes
from softground.jobs.settings import JobSettings
from softground.settings import Settings

if TYPE_CHECKING:
    from softground.jobs.store import JobStore


_log = logging.getLogger("softground.jobs")
# Two apps share a process on a laptop, and dbos's circular imports deadlock between threads.
_importing = threading.Lock()


class JobApi:
    def __init__(
        self, kinds: Sequence[JobKind], settings: Settings, embedded: bool = False
    ) -> None:
        """With `embedded`, the app's lifespan also runs a worker for `kinds`."""
        self._kinds = kinds
        self._settings = JobSettings.of(settings)
        self._embedded = embedded
        self._opened: JobStore | None = None
        self.metrics = _Metrics(
            [kind.name for kind in kinds], self._read_metrics, self._check_writable
        )

    def router(self, tag: str) -> APIRouter:
        router = APIRouter(tags=[tag])
        for kind in self._kinds:
            add_routes(router, kind, self._store)
        return router

    async def ready(self) -> None:
        """Raises a 503 while no job could be accepted."""
        await run_in_threadpool(self._check_writable)

    @asynccontextmanager
    async def lifespan(self, _: object = None) -> AsyncIterator[None]:
        stopping = threading.Event()
        worker = threading.Thread(target=self._work, args=[stopping], daemon=True)
        if self._embedded:
            worker.start()
        try:
            yield
        finally:
            stopping.set()
            if self._embedded:
                # In a thread: jobs that are unwinding may still need this event loop.
                await run_in_threadpool(worker.join)
            if self._opened:
                self._opened.close()
                self._opened = None

    def _store(self) -> "JobStore":
        if self._opened:
            return self._opened
        with _importing:
            from softground.jobs.store import JobStore
        store = JobStore(self._settings)  # Outside the lock, or callers of a dead database pile up.
        with _importing:
            if self._opened:
                store.close()
            self._opened = self._opened or store
            return self._opened

    def _check_writable(self) -> None:
        self._store().check_writable()

    def _work(self, stopping: threading.Event) -> None:
        """The app's other routes answer while the database is away, so keep trying."""
        with _importing:
            from softground.jobs.worker import Worker
        while not stopping.is_set():
            try:
                with Worker(self._kinds, self._settings):
                    stopping.wait()
            except ProblemError as problem:
                _log.warning("cannot run jobs yet: %s", problem.detail)
                stopping.wait(2)

    def _read_metrics(self, names: list[str]) -> list[Metric]:
        with self._store().transaction() as connection:
            from softground.jobs.metrics import read_metrics

            return list(read_metrics(connection, names, self._settings.worker_timeout_s))


class _Metrics(Collector):
    def __init__(
        self, kinds: list[str], read: Callable[[list[str]], list[Metric]], probe: Callable[[], None]
    ) -> None:
        self._kinds = kinds
        self._read = read
        self._probe = probe

    def collect(self) -> Iterator[Metric]:
        metrics, writable = [], False
        with suppress(ProblemError):
            metrics = self._read(self._kinds)
            self._probe()
            writable = True
        description = "Whether the job database can be read and written."
        up = GaugeMetricFamily("softground_job_database_up", description, labels=["kind"])
        for kind in self._kinds:
            up.add_metric([kind], int(writable))
        yield up
        yield from metrics
