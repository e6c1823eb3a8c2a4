"""How jobs appear in dbos: their queues, their workflows, and each key's share of a worker.

The kinds under one `/v1/<service>` share its queues, and each key is a partition of them.
"""

import hashlib
from collections.abc import Collection, Iterator
from typing import Any

import sqlalchemy as sa
from dbos import (
    DBOSClient,
    DBOSPortableJSONSerializer,
    EnqueueOptions,
    WorkflowSerializationFormat,
    WorkflowStatus,
)

from softground.jobs.database import now
from softground.jobs.kinds import JobKind

APPLICATION = "softground"
# dbos runs a workflow only under the version that queued it. Steps are stored by name and chunks
# by content, so any later release can carry on with these workflows, and this stays as it is.
APPLICATION_VERSION = "jobs-2"
COMPUTING_JOB, WAITING_JOB, CHUNK = "softground.computing", "softground.waiting", "softground.part"
RETRY_SUFFIX = ".retry"

_QUEUES: dict[str, dict[str, Any]] = {
    # A worker computes one thing for each key, so a short job need not wait for another key's.
    ".computing": {
        "worker_concurrency": 4,
        "partition_worker_concurrency": 1,
        "polling_interval_sec": 0.05,
    },
    ".waiting": {
        "worker_concurrency": 24,
        "partition_worker_concurrency": 4,
        "polling_interval_sec": 0.1,
    },
    # Work whose worker died twice is tried one at a time, to tell the cause from its neighbours.
    ".computing" + RETRY_SUFFIX: {"global_concurrency": 1, "polling_interval_sec": 1},
}
# A poll costs a millisecond or two, which adds up on a machine with nothing to do.
_IDLE_POLL_S = 0.2
# A key's job goes before its chunks, but not for ever: a stream of jobs starves no ensemble.
_CHUNK_HANDICAP_S = 5
# A priority is the millisecond at which work is due: on SQLite, dbos's own order goes by whole
# seconds. It has 31 bits, so once in 25 days a key's new work may pass that key's queued work.
_PRIORITIES = 2**31 - 1


def waits(kind: JobKind) -> bool:
    """Whether a job of this kind spends most of its time waiting, for services or for chunks."""
    return bool(kind.waits or kind.chunk)


def job_id_of(workflow_id: str) -> str:
    return workflow_id.partition(":")[0]


def _service(kind: JobKind) -> str:
    return kind.path.split("/")[2]


def _roles(kind: JobKind) -> Iterator[str]:
    if waits(kind):
        yield ".waiting"
    if kind.chunk or not kind.waits:
        yield from (".computing", ".computing" + RETRY_SUFFIX)


class Queues:
    """dbos's client, in terms of jobs. A database that fails raises at once."""

    def __init__(self, engine: sa.Engine) -> None:
        self.client = DBOSClient(
            system_database_engine=engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def register(self, kinds: Collection[JobKind], idle: bool = False) -> list[str]:
        """Create or update the queues that hold these kinds, and return their names."""
        limits = {_service(kind) + role: _QUEUES[role] for kind in kinds for role in _roles(kind)}
        for name, limit in limits.items():
            paced = dict(limit)
            if idle:
                paced["polling_interval_sec"] = max(limit["polling_interval_sec"], _IDLE_POLL_S)
            self.client.register_queue(name, **paced)
        return list(limits)

    def add_job(
        self, connection: sa.Connection, kind: JobKind, job: sa.Row[Any], time_limit_s: float
    ) -> None:
        """Queue a job as part of the caller's transaction, unless it is queued already."""
        name, role = (WAITING_JOB, ".waiting") if waits(kind) else (COMPUTING_JOB, ".computing")
        options = _options(name, f"{job.id}:job", _service(kind) + role, job.owner, job.created_at)
        if time_limit_s:
            options["workflow_timeout"] = time_limit_s
        self.client.enqueue_in_transaction(connection, options, kind.name)

    def add_chunk(
        self, connection: sa.Connection, kind: JobKind, job_id: str, owner: str, item: str
    ) -> str:
        """Queue a chunk, unless an earlier run of its job did, and return its workflow's id."""
        workflow_id = f"{job_id}:{hashlib.sha256(item.encode()).hexdigest()[:32]}"
        due = connection.execute(sa.select(now(connection))).scalar_one() + _CHUNK_HANDICAP_S * 1e6
        options = _options(CHUNK, workflow_id, _service(kind) + ".computing", owner, due)
        self.client.enqueue_in_transaction(connection, options, kind.name, item)
        return workflow_id

    def find(self, **filters: Any) -> list[WorkflowStatus]:
        """Workflows without their inputs and outputs."""
        return self.client.list_workflows(load_input=False, load_output=False, **filters)

    def cancel(self, job_id: str) -> None:
        """Cancel a job's workflow and its chunks. Workers notice, and stop them."""
        self.client.cancel_workflows(self._of_job(job_id, status=["ENQUEUED", "PENDING"]))

    def forget(self, job_id: str) -> None:
        """Delete a job's workflow and its chunks. The job's own workflow goes last."""
        workflow_ids = sorted(self._of_job(job_id))
        for first in range(0, len(workflow_ids), 1000):
            self.client.delete_workflows(workflow_ids[first : first + 1000])

    def _of_job(self, job_id: str, **filters: Any) -> list[str]:
        return [found.workflow_id for found in self.find(workflow_id_prefix=job_id, **filters)]


def _options(name: str, workflow_id: str, queue: str, owner: str, due_us: float) -> EnqueueOptions:
    return EnqueueOptions(
        workflow_name=name,
        workflow_id=workflow_id,
        queue_name=queue,
        queue_partition_key=owner,
        priority=1 + int(due_us / 1000) % _PRIORITIES,
        app_version=APPLICATION_VERSION,
        serialization_type=WorkflowSerializationFormat.PORTABLE,
    )
