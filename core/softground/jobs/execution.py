"""One run of a job, or of one of its chunks, on this worker: the context that kinds are given."""

import json
import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

import orjson
import sqlalchemy as sa

from softground.jobs import records
from softground.jobs.database import PASSING_FAULTS
from softground.jobs.encoding import as_problem, decode_problem, encode, encode_problem
from softground.jobs.kinds import JobKind, JobStopped
from softground.jobs.queues import Queues, job_id_of
from softground.logs import caller, request_id

_log = logging.getLogger("softground.jobs")
_T = TypeVar("_T")
_Outcome = tuple[str | None, str | None]
"""An output or an error, as stored."""

_CHUNKS_AHEAD_PER_WORKER = 4


class Execution:
    def __init__(self, engine: sa.Engine, queues: Queues, kind: JobKind, workflow_id: str) -> None:
        self.id = job_id_of(workflow_id)
        self.owner = ""
        self.workflow_id = workflow_id
        self.computes = True
        """Whether this is using a core just now, and so is worth letting finish."""
        self.unreported = 0.0
        """The job's progress, if it has moved since the worker last stored it."""
        self._engine = engine
        self._queues = queues
        self._kind = kind
        self._fraction = 0.0
        self._stopping = threading.Event()
        self._cancelled = False
        self._steps: list[str] = []

    def stop(self, cancelled: bool = False) -> None:
        self._cancelled |= cancelled
        self._stopping.set()

    def progress(self, fraction: float) -> None:
        if self._stopping.is_set():
            raise JobStopped(self._cancelled)
        if fraction > self._fraction:
            self._fraction = self.unreported = min(float(fraction), 1.0)

    def step(self, name: str, function: Callable[[], Any], request: Any = None) -> Any:
        # Not a dbos step: those replay by position and go with their workflow, whereas callers
        # read these by name for as long as the job is kept, and a later release may reorder them.
        if name in self._steps:
            raise ValueError(f"The step {name} is used twice.")
        self.progress(0)
        self._steps.append(name)
        step = self._record(records.begin_step, name, len(self._steps), encode(request))
        if step and step.status == "running":
            step = self._record(records.end_step, name, *self._outcome(function, name))
        if step is None:
            raise JobStopped(cancelled=True)
        return _output_of(step.output, step.error)

    def map(self, items: Iterable[Any], progress: tuple[float, float] = (0, 1)) -> Iterator[Any]:
        encoded = [encode(item) for item in items]
        # Queueing only a few ahead keeps the queue short, whatever the size of the job.
        ahead = _CHUNKS_AHEAD_PER_WORKER * max(2, self._record(records.count_workers))
        queued: list[str] = []
        computed, self.computes = self.computes, False
        try:
            for done in range(1, len(encoded) + 1):
                if more := encoded[len(queued) : done - 1 + ahead]:
                    queued += self._record(self._add_chunks, more)
                output = _output_of(*self._await_chunk(queued[done - 1]))
                self.progress(progress[0] + (progress[1] - progress[0]) * done / len(encoded))
                yield output
        finally:
            self.computes = computed

    def run_job(self) -> None:
        """Run the job to its end, and store its result or error."""
        self.computes = not self._kind.waits
        if (job := self._record(records.start)) is None:
            return
        started = time.perf_counter()
        result, error = self._outcome(partial(self._call, job, self._kind.run))
        status = "failed" if error else "succeeded"
        self._record(records.finish, status, result, error)
        fields = {
            "job": self.id,
            "kind": self._kind.name,
            "status": status,
            "duration_ms": round((time.perf_counter() - started) * 1000, 2),
        }
        _log.info("job", extra={"fields": fields})

    def run_chunk(self, item: str) -> _Outcome | None:
        """The chunk's outcome, which dbos stores. None if its job has ended."""
        self._fraction = 1.0  # A chunk's progress is not its job's.
        if (job := self._record(records.unfinished)) is None:
            return None
        return self._outcome(partial(self._call, job, self._kind.chunk, json.loads(item)))

    def _call(self, job: sa.Row[Any], function: Any, *arguments: Any) -> Any:
        self.owner = job.owner
        caller.set(job.owner)
        request_id.set(job.request_id)
        return function(self._kind.parse(json.loads(job.request)), *arguments, self)

    def _outcome(self, function: Callable[[], Any], step: str | None = None) -> _Outcome:
        try:
            return encode(function()), None
        except Exception as error:
            self.progress(0)  # What fails during a shutdown is tried again, not blamed on the job.
            problem = as_problem(error)
            if step:
                problem.members["step"] = step
            return None, encode_problem(problem)

    def _add_chunks(self, connection: sa.Connection, job_id: str, items: list[str]) -> list[str]:
        if not records.hold(connection, job_id):
            raise JobStopped(cancelled=True)
        add = partial(self._queues.add_chunk, connection, self._kind, job_id, self.owner)
        return [add(item) for item in items]

    def _await_chunk(self, workflow_id: str) -> _Outcome:
        """A chunk that crashes or is cancelled ends its whole job, which stops this wait."""
        started = time.monotonic()
        find = partial(
            self._queues.client.list_workflows,
            workflow_ids=[workflow_id],
            status="SUCCESS",
            load_input=False,
        )
        while not ((found := self._with_retries(find)) and found[0].output):
            self._stopping.wait(min(0.03 + (time.monotonic() - started) / 10, 0.25))
            self.progress(0)
        return found[0].output

    def _record(self, operation: Callable[..., _T], *arguments: Any) -> _T:
        """Run `operation` on this job in a transaction."""

        def attempt() -> _T:
            with self._engine.begin() as connection:
                return operation(connection, self.id, *arguments)

        return self._with_retries(attempt)

    def _with_retries(self, attempt: Callable[[], _T]) -> _T:
        """Wait out a database that is away, locked or full."""
        while True:
            try:
                return attempt()
            except PASSING_FAULTS:
                self._stopping.wait(0.5)
                self.progress(0)


def _output_of(output: str | None, error: str | None) -> Any:
    if error:
        raise decode_problem(error)
    return orjson.loads(output or "null")
