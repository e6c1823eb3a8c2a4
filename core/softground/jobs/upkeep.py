"""What every worker does on the side: say that it lives, take over from the dead, tidy up."""

import logging
import math
import os
import socket
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from dbos import DBOS, WorkflowStatus

from softground.errors import ProblemError
from softground.jobs import records
from softground.jobs.database import insert, now
from softground.jobs.encoding import encode_problem, internal_error
from softground.jobs.kinds import JobKind
from softground.jobs.queues import (
    CHUNK,
    COMPUTING_JOB,
    RETRY_SUFFIX,
    WAITING_JOB,
    Queues,
    job_id_of,
)
from softground.jobs.settings import JobSettings
from softground.jobs.tables import jobs, workers
from softground.messages import Message

_log = logging.getLogger("softground.jobs")
_BATCH = 200
_RETENTION_EVERY_S = 60
_IDLE_AFTER_S = 60
_CRASHED = "MAX_RECOVERY_ATTEMPTS_EXCEEDED"


class Upkeep:
    def __init__(
        self,
        worker_id: str,
        engine: sa.Engine,
        queues: Queues,
        queue_names: list[str],
        kinds: Mapping[str, JobKind],
        settings: JobSettings,
    ) -> None:
        self.worker_id = worker_id
        self.interval_s = min(2.0, settings.worker_timeout_s / 6)
        self._engine = engine
        self._queues = queues
        self._queue_names = queue_names
        self._kinds = kinds
        self._settings = settings
        self._machine = _machine()
        self._idle_claims: set[str] = set()
        self._last_work = time.monotonic()
        self._is_idle = False
        self._last_beat = self._in_touch_since = self._retention_due = -float("inf")

    @property
    def in_touch(self) -> bool:
        """Whether the database took a heartbeat lately."""
        return time.monotonic() - self._last_beat < 3 * self.interval_s

    def beat(self) -> None:
        """Tell the other workers that this one lives."""
        row = {"kinds": " ".join(self._kinds), "machine": self._machine, "pid": os.getpid()}
        with self._engine.begin() as connection:
            seen = {"seen_at": now(connection)}
            connection.execute(
                insert(connection, workers)
                .values(id=self.worker_id, **row, **seen)
                .on_conflict_do_update(index_elements=["id"], set_=seen)
            )
        if not self.in_touch:
            self._in_touch_since = time.monotonic()
        self._last_beat = time.monotonic()

    def look_after(self, running: set[str]) -> None:
        """One round of care for this worker's queues. `running` is the workflows it has in hand."""
        # In this order: a worker signs in before it claims anything.
        claims = self._find(status="PENDING")
        ended = self._find(status=["ERROR", _CRASHED], limit=_BATCH) + self._find(
            status=["SUCCESS", "CANCELLED"], name=[COMPUTING_JOB, WAITING_JOB], limit=_BATCH
        )
        alive = self._living_workers()
        self._take_over([claim for claim in claims if claim.executor_id not in alive])
        # Claimed in two rounds without running: the database failed as it began or ended.
        idle = {c.workflow_id for c in claims if c.executor_id == self.worker_id} - running
        if lost := idle & self._idle_claims:
            self._queues.client.resume_workflows(list(lost))
        self._idle_claims = idle - lost
        self._adopt_first_release()
        for workflow in ended:
            self._conclude(workflow, alive)
        self._expire()
        self._set_pace(has_work=bool(claims or ended))

    def sign_out(self) -> None:
        """Hand back what is unfinished, without counting that as a failed try."""
        claims = self._find(status="PENDING", executor_id=self.worker_id)
        if held := [claim.workflow_id for claim in claims]:
            job_ids = [job_id_of(c.workflow_id) for c in claims if c.name != CHUNK]
            with self._engine.begin() as connection:
                running = jobs.update().where(jobs.c.id.in_(job_ids), jobs.c.status == "running")
                connection.execute(running.values(status="queued"))
            self._queues.client.resume_workflows(held)
        with self._engine.begin() as connection:
            connection.execute(workers.delete().where(workers.c.id == self.worker_id))

    def _find(self, **filters: Any) -> list[WorkflowStatus]:
        return self._queues.find(queue_name=self._queue_names, **filters)

    def _living_workers(self) -> set[str]:
        # After an outage everyone looks dead, so give the others time to be heard again.
        can_judge = time.monotonic() - self._in_touch_since > 3 * self.interval_s
        with self._engine.begin() as connection:
            silent_s = ((now(connection) - workers.c.seen_at) / 1e6).label("silent_s")
            known = connection.execute(sa.select(workers, silent_s)).all()
            dead = {
                worker.id
                for worker in known
                if (worker.machine == self._machine and _has_exited(worker.pid))
                or (can_judge and worker.silent_s > self._settings.worker_timeout_s)
            }
            if dead:
                connection.execute(workers.delete().where(workers.c.id.in_(dead)))
        return {worker.id for worker in known} - dead

    def _take_over(self, claims: list[WorkflowStatus]) -> None:
        """Queue again what dead workers held. Recovery counts a try, and keeps the deadline."""
        for claim in claims:
            _log.warning("taking over %s from a worker that is gone", claim.workflow_id)
            if (claim.workflow_deadline_epoch_ms or math.inf) < time.time() * 1000:
                self._queues.client.resume_workflow(claim.workflow_id)
        if claims:
            DBOS.recover_workflows(list({claim.executor_id or "" for claim in claims}))

    def _adopt_first_release(self) -> None:
        """Release 1.0.0 had a queue for each kind and its chunks. Queue its jobs afresh."""
        names = [name for kind in self._kinds for name in (kind, f"{kind}.chunks")]
        earlier = [found.workflow_id for found in self._queues.find(queue_name=names)]
        for workflow_id in earlier:
            with self._engine.begin() as connection:
                if job := records.unfinished(connection, workflow_id):
                    limit_s = self._settings.job_time_limit_s
                    self._queues.add_job(connection, self._kinds[job.kind], job, limit_s)
            self._queues.client.delete_workflow(workflow_id)

    def _conclude(self, workflow: WorkflowStatus, alive: set[str]) -> None:
        """Drop a workflow that has ended. If its job has not, fail that or try it again."""
        job_id, queue = job_id_of(workflow.workflow_id), workflow.queue_name or ""
        with self._engine.begin() as connection:
            job = records.unfinished(connection, job_id)
        if job is None:
            return self._queues.forget(job_id)
        resume = self._queues.client.resume_workflow
        if workflow.status == _CRASHED and queue + RETRY_SUFFIX in self._queue_names:
            resume(workflow.workflow_id, queue_name=queue + RETRY_SUFFIX)
        elif workflow.status != "CANCELLED":
            self._fail(job, _crashed() if workflow.status == _CRASHED else internal_error())
        elif workflow.executor_id not in alive:
            resume(workflow.workflow_id)  # Its time ran out while no worker was running it.
        elif workflow.executor_id == self.worker_id:
            self._fail(job, _timed_out((workflow.workflow_timeout_ms or 0) / 1000))

    def _fail(self, job: sa.Row[Any], problem: ProblemError) -> None:
        with self._engine.begin() as connection:
            records.finish(connection, job.id, "failed", error=encode_problem(problem))
        self._queues.forget(job.id)
        fields = {"job": job.id, "kind": job.kind, "status": "failed", "key": job.owner}
        _log.warning(problem.detail, extra={"fields": fields | {"request_id": job.request_id}})

    def _set_pace(self, has_work: bool) -> None:
        """Work comes in bursts: poll often after some, and seldom after a quiet spell."""
        if has_work:
            self._last_work = time.monotonic()
        if (idle := time.monotonic() - self._last_work > _IDLE_AFTER_S) != self._is_idle:
            self._queues.register(self._kinds.values(), idle)
            self._is_idle = idle

    def _expire(self) -> None:
        days = self._settings.job_retention_days
        if not days or time.monotonic() < self._retention_due:
            return
        with self._engine.begin() as connection:
            age_days = (now(connection) - jobs.c.finished_at) / 86_400e6
            old = sa.select(jobs.c.id).where(jobs.c.kind.in_(self._kinds), age_days > days)
            deleted = connection.execute(jobs.delete().where(jobs.c.id.in_(old.limit(_BATCH))))
        if deleted.rowcount < _BATCH:
            self._retention_due = time.monotonic() + _RETENTION_EVERY_S


def _crashed() -> ProblemError:
    detail = Message(
        "The worker died each time that it ran this job. "
        "The job may need more memory than a worker has."
    )
    return ProblemError(500, detail, code="worker_crashed")


def _timed_out(limit_s: float) -> ProblemError:
    detail = Message(
        "The job ran for longer than this server's limit of {limit_s:g} s. "
        "Ask for less, or have SOFTGROUND_JOB_TIME_LIMIT_S raised.",
        limit_s=limit_s,
    )
    return ProblemError(504, detail, code="time_limit_exceeded")


def _machine() -> str:
    """A name for the processes whose ids this one can see. Each container has its own."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts.append(str(Path("/proc/self/ns/pid").readlink()))
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text().strip())
    return " ".join(parts)


def _has_exited(pid: int) -> bool:
    if os.name != "posix":  # On Windows this probe would interrupt the process.
        return False
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
