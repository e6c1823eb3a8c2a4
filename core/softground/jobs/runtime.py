"""dbos in a worker process. It takes work from the queues; this runs that work and watches it."""

import contextvars
import logging
import math
import threading
import time
import uuid
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from dbos import DBOS, DBOSPortableJSONSerializer

from softground.jobs import queues, records
from softground.jobs.database import DATABASE_ERRORS, cause, open_database
from softground.jobs.execution import Execution
from softground.jobs.kinds import JobKind, JobStopped
from softground.jobs.settings import JobSettings
from softground.jobs.upkeep import Upkeep

_log = logging.getLogger("softground.jobs")
_WATCH_EVERY_S = 0.2
_UNWIND_S = 2
# Work that computes gets its tries twice: beside other work, and then in the retry queue.
_TRIES = 2
# Jobs that wait live long, and die with their process through no fault of their own.
_TRIES_WHEN_WAITING = 8


@DBOS.workflow(name=queues.COMPUTING_JOB, max_recovery_attempts=_TRIES - 1)
def _computing_job(kind: str) -> None:
    Runtime.run(kind, Execution.run_job)


@DBOS.workflow(name=queues.WAITING_JOB, max_recovery_attempts=_TRIES_WHEN_WAITING - 1)
def _waiting_job(kind: str) -> None:
    Runtime.run(kind, Execution.run_job)


@DBOS.workflow(name=queues.CHUNK, max_recovery_attempts=_TRIES - 1)
def _chunk(kind: str, item: str) -> Any:
    return Runtime.run(kind, Execution.run_chunk, item)


class Runtime:
    """Runs jobs of `kinds` from its creation until `close`. dbos allows a process one at a time."""

    _current: ClassVar["Runtime | None"] = None

    def __init__(self, kinds: Mapping[str, JobKind], settings: JobSettings) -> None:
        self.running: set[Execution] = set()
        self._kinds = kinds
        self._draining = False
        self._stopped = threading.Event()
        self._engine = open_database(settings, durable=False)
        self._queues = queues.Queues(self._engine)
        try:
            names = self._queues.register(kinds.values())
            worker_id = uuid.uuid4().hex
            self._upkeep = Upkeep(worker_id, self._engine, self._queues, names, kinds, settings)
            self._upkeep.beat()  # Before any claim, or others would take it for a dead worker's.
            DBOS(
                config={
                    "name": queues.APPLICATION,
                    "application_version": queues.APPLICATION_VERSION,
                    "executor_id": worker_id,
                    "system_database_url": self._engine.url.render_as_string(hide_password=False),
                    "system_database_engine": self._engine,
                    "serializer": DBOSPortableJSONSerializer(),
                    "run_migrations": False,
                    "use_listen_notify": False,
                    "notification_listener_polling_interval_sec": 0.25,
                    "log_level": "ERROR",
                }
            )
            DBOS.listen_queues(names)
            Runtime._current = self
            DBOS.launch()
        except BaseException:
            DBOS.destroy()
            self._engine.dispose()
            raise
        turns = {self._watch: _WATCH_EVERY_S, self._keep_up: self._upkeep.interval_s}
        self._threads = [
            threading.Thread(target=self._repeat, args=turn, daemon=True) for turn in turns.items()
        ]
        for thread in self._threads:
            thread.start()

    @property
    def ready(self) -> bool:
        return self._upkeep.in_touch and not self._draining

    @classmethod
    def run(cls, kind: str, method: Callable[..., Any], *arguments: Any) -> Any:
        """The body of every workflow. `JobStopped` leaves it pending, to be handed back."""
        runtime, workflow_id = cls._current, DBOS.workflow_id
        if runtime is None or workflow_id is None or runtime._draining:
            raise JobStopped
        execution = Execution(runtime._engine, runtime._queues, runtime._kinds[kind], workflow_id)
        runtime.running.add(execution)
        try:
            # A job may call an app in this process, which dbos must not take for the workflow.
            outcome = contextvars.Context().run(method, execution, *arguments)
            execution.progress(0)
            return outcome
        finally:
            runtime.running.discard(execution)

    def close(self, drain_s: float) -> None:
        """Take nothing new, let what computes go on for `drain_s`, and hand back the rest."""
        if self._draining:
            return
        self._draining = True
        computing = any(execution.computes for execution in list(self.running))
        if not (computing and drain_s):
            drain_s = 0
            self._stop_all()
        DBOS.destroy(workflow_completion_timeout_sec=math.ceil(drain_s))
        self._stop_all()
        self._stopped.set()
        for thread in self._threads:
            thread.join(_UNWIND_S)
        try:
            self._upkeep.sign_out()
        except DATABASE_ERRORS as error:
            _log.warning("leaving jobs to be taken over: %s", cause(error))
        self._engine.dispose()

    def _stop_all(self) -> None:
        for execution in list(self.running):
            execution.stop()
        deadline = time.monotonic() + _UNWIND_S
        while self.running and time.monotonic() < deadline:
            time.sleep(0.01)

    def _repeat(self, turn: Callable[[], None], every_s: float) -> None:
        failing = False
        while True:
            try:
                turn()
                failing = False
            except Exception as error:
                if not failing:
                    trace = None if isinstance(error, DATABASE_ERRORS) else error
                    _log.warning("worker paused: %s", cause(error), exc_info=trace)
                failing = True
            if self._stopped.wait(every_s):
                return

    def _keep_up(self) -> None:
        self._upkeep.beat()
        if not self._draining:
            self._upkeep.look_after({execution.workflow_id for execution in list(self.running)})

    def _watch(self) -> None:
        """Stop what dbos has cancelled or given to another worker, and store progress."""
        if not (running := list(self.running)):
            return
        for execution in running:
            if self._draining and not execution.computes:
                execution.stop()
        found = self._queues.find(workflow_ids=[execution.workflow_id for execution in running])
        workflows = {workflow.workflow_id: workflow for workflow in found}
        for execution in running:
            workflow = workflows.get(execution.workflow_id)
            if workflow is None or workflow.status == "CANCELLED":
                execution.stop(cancelled=True)
            elif (workflow.status, workflow.executor_id) != ("PENDING", self._upkeep.worker_id):
                execution.stop()
        for execution in running:
            if fraction := execution.unreported:
                execution.unreported = 0
                with self._engine.begin() as connection:
                    records.report_progress(connection, execution.id, fraction)
