"""Commands for whoever runs the server. They open its database, and so see every key's jobs."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from softground.errors import ProblemError
from softground.jobs.schemas import UNFINISHED, OwnedJob
from softground.jobs.settings import JobSettings
from softground.messages import Message
from softground_cli import options, tables
from softground_cli.failure import CommandError, Exit
from softground_cli.language import say

if TYPE_CHECKING:
    from softground.jobs.store import JobStore

app = typer.Typer(help="List or cancel any key's jobs, straight in the server's database.")

_Key = Annotated[
    str | None, typer.Option(metavar="NAME", help="Only the jobs of the key with this name.")
]


class _Status(StrEnum):
    unfinished = "unfinished"
    queued = "queued"
    running = "running"
    succeeded = "succeeded"
    failed = "failed"
    cancelled = "cancelled"


@app.command()
def jobs(
    key: _Key = None,
    status: Annotated[_Status | None, typer.Option(help="Only jobs in this state.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="The newest so many.")] = 50,
    as_json: options.AsJson = False,
    data_dir: options.DataDir = None,
) -> None:
    """List jobs, newest first, with the name of the key that sent each."""
    statuses = UNFINISHED if status is _Status.unfinished else [status.value] if status else []
    with _opened(data_dir) as store:
        _show(store.overview(key, statuses, limit=limit), as_json)


@app.command()
def cancel(
    job_ids: Annotated[list[str] | None, typer.Argument(metavar="[ID]...")] = None,
    key: _Key = None,
    as_json: options.AsJson = False,
    data_dir: options.DataDir = None,
) -> None:
    """Cancel these jobs or, with --key alone, all of that key's unfinished jobs."""
    if not (job_ids or key):
        raise CommandError(Message("name the jobs to cancel, or give --key"), Exit.USAGE)
    with _opened(data_dir) as store:
        found = store.overview(key, () if job_ids else UNFINISHED, job_ids or ())
        if missing := sorted(set(job_ids or ()) - {job.id for job in found}):
            raise CommandError(Message("there is no job {id}", id=missing[0]), Exit.REFUSED)
        _show([_cancelled(store, job) for job in found], as_json)


def _cancelled(store: "JobStore", job: OwnedJob) -> OwnedJob:
    """The job afterwards. One that has ended meanwhile stays as it ended."""
    try:
        store.cancel(job.kind, job.key, job.id)
    except ProblemError as problem:
        if problem.status not in (404, 409):
            raise
    return next(iter(store.overview(job_ids=[job.id])), job)


@contextmanager
def _opened(data_dir: Path | None) -> Iterator["JobStore"]:
    from softground.jobs.store import JobStore

    given: dict[str, Any] = {"data_dir": data_dir} if data_dir else {}
    settings = JobSettings(**given)
    if not (settings.database_url or (settings.data_dir / "jobs.sqlite").exists()):
        # Or a mistyped folder would get a new database, and seem to have no jobs.
        message = Message("there is no job database in {folder}", folder=str(settings.data_dir))
        raise CommandError(message, Exit.USAGE)
    with closing(JobStore(settings)) as store:
        yield store


def _show(found: Sequence[OwnedJob], as_json: bool) -> None:
    page = {"jobs": [job.model_dump(mode="json") for job in found]}
    tables.show(page, as_json, _as_table)


def _as_table(page: dict[str, Any]) -> None:
    headers = [say("Job"), say("Key"), say("Kind"), say("Status"), say("Created (UTC)")]
    rows = (
        [
            job["id"],
            job["key"],
            job["kind"],
            job["status"],
            job["created_at"][:19],
            f"{job['progress']:.0%}",
        ]
        for job in page["jobs"]
    )
    tables.show_table([*headers, say("Progress")], rows, left=len(headers))
