"""What is written as a job runs. The first writer wins, so work done twice is stored once."""

import math
from typing import Any

import sqlalchemy as sa

from softground.jobs.database import insert, now
from softground.jobs.schemas import UNFINISHED
from softground.jobs.tables import bodies, durations, jobs, steps, workers

DURATION_BUCKETS_S = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3600.0, math.inf)


def unfinished(connection: sa.Connection, job_id: str) -> sa.Row[Any] | None:
    """The job with its request, unless it has ended or is deleted."""
    query = sa.select(jobs, bodies.c.request).join(bodies).where(_is_unfinished(job_id))
    return connection.execute(query).first()


def start(connection: sa.Connection, job_id: str) -> sa.Row[Any] | None:
    started_at = sa.func.coalesce(jobs.c.started_at, now(connection))
    running = jobs.update().values(status="running", started_at=started_at)
    connection.execute(running.where(_is_unfinished(job_id)))
    return unfinished(connection, job_id)


def report_progress(connection: sa.Connection, job_id: str, fraction: float) -> None:
    forwards = jobs.update().where(_is_unfinished(job_id), jobs.c.progress < fraction)
    connection.execute(forwards.values(progress=fraction))


def finish(
    connection: sa.Connection,
    job_id: str,
    status: str,
    result: str | None = None,
    error: str | None = None,
) -> None:
    """End a job, unless it has ended already."""
    ending = jobs.update().values(status=status, finished_at=now(connection))
    if status == "succeeded":
        ending = ending.values(progress=1)
    job = connection.execute(ending.where(_is_unfinished(job_id)).returning(jobs)).first()
    if job is None:
        return
    connection.execute(
        bodies.update().where(bodies.c.job_id == job_id).values(result=result, error=error)
    )
    open_steps = steps.update().where(steps.c.job_id == job_id, steps.c.status == "running")
    connection.execute(open_steps.values(status="failed" if error else "cancelled", error=error))
    seconds = max(0, job.finished_at - (job.started_at or job.finished_at)) / 1e6
    bucket = next(bound for bound in DURATION_BUCKETS_S if seconds <= bound)
    connection.execute(
        insert(connection, durations)
        .values(kind=job.kind, status=status, up_to_s=bucket, jobs=1, total_s=seconds)
        .on_conflict_do_update(
            index_elements=durations.primary_key,
            set_={"jobs": durations.c.jobs + 1, "total_s": durations.c.total_s + seconds},
        )
    )


def begin_step(
    connection: sa.Connection, job_id: str, name: str, position: int, request: str
) -> sa.Row[Any] | None:
    """The step as stored, finished if an earlier run finished it; None if the job has ended."""
    if not hold(connection, job_id):
        return None
    row = {"job_id": job_id, "name": name, "position": position, "request": request}
    connection.execute(
        insert(connection, steps).values(status="running", **row).on_conflict_do_nothing()
    )
    return connection.execute(steps.select().where(_is_step(job_id, name))).one()


def end_step(
    connection: sa.Connection, job_id: str, name: str, output: str | None, error: str | None
) -> sa.Row[Any] | None:
    if not hold(connection, job_id):
        return None
    running = steps.update().where(_is_step(job_id, name), steps.c.status == "running")
    status = "failed" if error else "succeeded"
    connection.execute(running.values(status=status, output=output, error=error))
    return connection.execute(steps.select().where(_is_step(job_id, name))).one()


def count_workers(connection: sa.Connection, _: str) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(workers)).scalar_one()


def hold(connection: sa.Connection, job_id: str) -> bool:
    """Whether the job is unfinished. If so it stays so until this transaction ends."""
    touch = jobs.update().where(_is_unfinished(job_id)).values(status=jobs.c.status)
    return connection.execute(touch).rowcount == 1


def _is_unfinished(job_id: str) -> sa.ColumnElement[bool]:
    return sa.and_(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED))


def _is_step(job_id: str, name: str) -> sa.ColumnElement[bool]:
    return sa.and_(steps.c.job_id == job_id, steps.c.name == name)
