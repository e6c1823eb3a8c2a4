"""Jobs as their owners see them. Blocking; a database that fails gives a 503."""

import hashlib
import json
import os
import re
import time
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import orjson
import sqlalchemy as sa

from softground.errors import ProblemError
from softground.jobs.database import DATABASE_ERRORS, lock, now, open_database, unavailable_as_503
from softground.jobs.kinds import JobKind
from softground.jobs.queues import Queues
from softground.jobs.records import finish
from softground.jobs.reserve import Reserve
from softground.jobs.schemas import UNFINISHED, JobPage, JobSummary, OwnedJob
from softground.jobs.settings import JobSettings
from softground.jobs.tables import FORMAT_VERSION, bodies, jobs, steps
from softground.logs import request_id
from softground.messages import Message

_NAME = re.compile(r"[\w-]{1,100}", re.ASCII)
_EPOCH = datetime.fromtimestamp(0, UTC)
# About what a job with its result takes. Random, so that it cannot be compressed.
_PROBE_BYTES = 64 * 1024
_PROBE_HOLDS_S = 1.0


class JobStore:
    def __init__(self, settings: JobSettings) -> None:
        self._settings = settings
        self._engine = open_database(settings, durable=True)
        self._queues = Queues(self._engine)
        self._reserve = Reserve(self._engine)
        self._writable_until = 0.0

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with unavailable_as_503():
            try:
                with self._engine.begin() as connection:
                    yield connection
            except DATABASE_ERRORS:
                self._writable_until = 0
                raise

    def check_writable(self) -> None:
        """Store a job and take it back, since only a real write shows that the disk has room."""
        if time.monotonic() < self._writable_until:
            return
        with self.transaction() as connection:
            job = _insert(connection, "probe", "", os.urandom(_PROBE_BYTES // 2).hex(), "", None)
            connection.execute(jobs.delete().where(jobs.c.id == job.id))
        self._writable_until = time.monotonic() + _PROBE_HOLDS_S

    def submit(
        self, kind: JobKind, owner: str, body: Any, idempotency_key: str | None
    ) -> JobSummary:
        """Store the request and queue its workflow in one transaction: both happen or neither."""
        digest = hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
        request = json.dumps(body, separators=(",", ":"))
        owned = _owned(kind.name, owner)
        with self.transaction() as connection:
            lock(connection, f"submit {kind.name} {owner}")
            if idempotency_key:
                same_key = jobs.select().where(owned, jobs.c.idempotency_key == idempotency_key)
                if earlier := connection.execute(same_key).first():
                    if earlier.request_sha256 == digest:
                        return _summary(earlier)
                    detail = Message(
                        "This Idempotency-Key started job {job} with another request.",
                        job=earlier.id,
                    )
                    raise ProblemError(409, detail, code="idempotency_key_reused")
            self._check_room(connection, owned)
            job = _insert(connection, kind.name, owner, request, digest, idempotency_key)
            self._queues.add_job(connection, kind, job, self._settings.job_time_limit_s)
        self._reserve.refill()
        return _summary(job)

    def still_unfinished(self, job_ids: Collection[str]) -> set[str]:
        query = sa.select(jobs.c.id).where(jobs.c.id.in_(job_ids), jobs.c.status.in_(UNFINISHED))
        with self.transaction() as connection:
            return set(connection.scalars(query))

    def summary(self, kind: str, owner: str, job_id: str) -> JobSummary:
        with self.transaction() as connection:
            return _summary(_find(connection, kind, owner, job_id))

    def document(self, kind: str, owner: str, job_id: str) -> bytes:
        """The whole job as JSON. Stored text is passed on unread, whichever release wrote it."""
        with self.transaction() as connection:
            job = _find(connection, kind, owner, job_id, jobs.join(bodies))
            named = sa.select(steps.c.name, steps.c.status).where(steps.c.job_id == job_id)
            rows = connection.execute(named.order_by(steps.c.position))
            listed = [{"name": name, "status": status} for name, status in rows]
        summary = _summary(job).model_dump(mode="json")
        stored = _verbatim(job, "request", "result", "error")
        return orjson.dumps({**summary, "steps": listed, **stored})

    def step(self, kind: str, owner: str, job_id: str, name: str) -> bytes:
        with self.transaction() as connection:
            _find(connection, kind, owner, job_id)
            query = steps.select().where(steps.c.job_id == job_id, steps.c.name == name)
            step = connection.execute(query).first() if _NAME.fullmatch(name) else None
        if step is None:
            raise ProblemError(404, Message("This job has begun no step of that name."))
        stored = _verbatim(step, "request", "output", "error")
        return orjson.dumps({"name": name, "status": step.status, **stored})

    def page(
        self, kind: str, owner: str, status: str | None, limit: int, cursor: str | None
    ) -> JobPage:
        query = jobs.select().where(_owned(kind, owner))
        if status:
            query = query.where(jobs.c.status == status)
        if cursor:
            created_at, _, job_id = cursor.partition("-")
            query = query.where(sa.tuple_(jobs.c.created_at, jobs.c.id) < (int(created_at), job_id))
        query = query.order_by(jobs.c.created_at.desc(), jobs.c.id.desc()).limit(limit + 1)
        with self.transaction() as connection:
            rows = connection.execute(query).all()
        shown = rows[:limit]
        following = f"{shown[-1].created_at}-{shown[-1].id}" if len(rows) > limit else None
        return JobPage(jobs=[_summary(row) for row in shown], next_cursor=following)

    def overview(
        self,
        owner: str | None = None,
        statuses: Collection[str] = (),
        job_ids: Collection[str] = (),
        limit: int | None = None,
    ) -> list[OwnedJob]:
        """For an administrator: jobs of every kind and, unless one is named, of every key."""
        query = jobs.select().order_by(jobs.c.created_at.desc()).limit(limit)
        for column, allowed in (
            (jobs.c.owner, [owner] if owner else []),
            (jobs.c.status, statuses),
            (jobs.c.id, job_ids),
        ):
            query = query.where(column.in_(allowed)) if allowed else query
        with self.transaction() as connection:
            rows = connection.execute(query).all()
        return [OwnedJob(**dict(_summary(row)), key=row.owner) for row in rows]

    def cancel(self, kind: str, owner: str, job_id: str) -> JobSummary:
        job = self._stop(kind, owner, job_id, delete=False)
        if job.status != "cancelled":
            ended = {
                "succeeded": Message("This job has already succeeded."),
                "failed": Message("This job has already failed."),
            }
            raise ProblemError(409, ended[job.status], code="job_finished")
        return _summary(job)

    def delete(self, kind: str, owner: str, job_id: str) -> None:
        self._stop(kind, owner, job_id, delete=True)

    def _stop(self, kind: str, owner: str, job_id: str, delete: bool) -> sa.Row[Any]:
        def record() -> sa.Row[Any]:
            with self._engine.begin() as connection:
                _find(connection, kind, owner, job_id)
                finish(connection, job_id, "cancelled")
                job = _find(connection, kind, owner, job_id)
                if delete:
                    connection.execute(jobs.delete().where(jobs.c.id == job_id))
            return job

        with unavailable_as_503():
            job = self._reserve.spend_on(record)
        if job.status == "cancelled":
            # Should this fail, the work runs on, but nothing more of it is stored.
            with suppress(*DATABASE_ERRORS):
                self._queues.cancel(job_id)
        return job

    def _check_room(self, connection: sa.Connection, owned: sa.ColumnElement[bool]) -> None:
        # By kind, so that a caller's queued plans cannot shut out the jobs that those plans start.
        count = sa.select(sa.func.count()).where(owned, jobs.c.status.in_(UNFINISHED))
        if connection.execute(count).scalar_one() >= (limit := self._settings.max_queued_jobs):
            detail = Message(
                "You have {limit} unfinished jobs of this kind. Wait for some, or cancel them.",
                limit=limit,
            )
            raise ProblemError(429, detail, {"Retry-After": "5"}, code="too_many_jobs")


def _insert(
    connection: sa.Connection,
    kind: str,
    owner: str,
    request: str,
    digest: str,
    idempotency_key: str | None,
) -> sa.Row[Any]:
    row = jobs.insert().values(
        id=uuid.uuid4().hex,
        kind=kind,
        owner=owner,
        status="queued",
        progress=0,
        created_at=now(connection),
        format_version=FORMAT_VERSION,
        idempotency_key=idempotency_key,
        request_sha256=digest,
        request_id=request_id.get(),
    )
    job = connection.execute(row.returning(jobs)).one()
    connection.execute(bodies.insert(), {"job_id": job.id, "request": request})
    return job


def _owned(kind: str, owner: str) -> sa.ColumnElement[bool]:
    return sa.and_(jobs.c.kind == kind, jobs.c.owner == owner)


def _find(
    connection: sa.Connection, kind: str, owner: str, job_id: str, source: sa.FromClause = jobs
) -> sa.Row[Any]:
    query = source.select().where(_owned(kind, owner), jobs.c.id == job_id)
    job = connection.execute(query).first() if _NAME.fullmatch(job_id) else None
    if job is None:
        raise ProblemError(404, Message("You have no such job."))
    return job


def _summary(job: sa.Row[Any]) -> JobSummary:
    fields = job._asdict()
    for name in ("created_at", "started_at", "finished_at"):
        fields[name] = fields[name] and _EPOCH + timedelta(microseconds=fields[name])
    return JobSummary(**fields)


def _verbatim(row: sa.Row[Any], *columns: str) -> dict[str, orjson.Fragment]:
    return {name: orjson.Fragment(getattr(row, name) or "null") for name in columns}
