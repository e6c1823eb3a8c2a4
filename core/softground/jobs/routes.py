"""The HTTP routes of one kind of job."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Body, Depends, Header, Query, Request, Response
from pydantic import Field, create_model
from starlette.concurrency import run_in_threadpool

from softground.jobs.kinds import JobKind
from softground.jobs.schemas import (
    OWNER_HEADER,
    UNFINISHED,
    Job,
    JobPage,
    JobStatus,
    JobStep,
    JobSummary,
)
from softground.jobs.waiting import Waiting

if TYPE_CHECKING:
    from softground.jobs.store import JobStore


_IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Sending the same key and request again gives the same job, not a second one.",
    ),
]
_Wait = Annotated[
    float, Query(ge=0, le=20, description="Hold the answer until the job ends, at most this long.")
]
_Cursor = Annotated[
    str | None,
    Query(pattern=r"^[0-9]{1,18}-[0-9a-f]{32}$", description="The last page's `next_cursor`."),
]
_LOCATION = {"Location": {"description": "The job's address.", "schema": {"type": "string"}}}


async def _owner(request: Request) -> str:
    """The caller's name, which the gateway sets from the API key."""
    return request.headers.get(OWNER_HEADER) or "local"


_Owner = Annotated[str, Depends(_owner)]


def add_routes(router: APIRouter, kind: JobKind, store: Callable[[], "JobStore"]) -> None:
    """`store` blocks, and so is called only in threads."""
    name, one = kind.name, kind.path + "/{job_id}"
    waiting = Waiting(lambda job_ids: store().still_unfinished(job_ids))
    request_type: Any = Annotated[kind.request, Body()]

    @router.post(
        kind.path,
        name=f"create_{name}",
        description=kind.description,
        status_code=202,
        response_description="The job is stored and will be run",
        responses={202: {"headers": _LOCATION}},
    )
    async def create(
        body: request_type,
        request: Request,
        response: Response,
        owner: _Owner,
        idempotency_key: _IdempotencyKey = None,
    ) -> JobSummary:
        as_sent = await request.json()

        def submit() -> JobSummary:
            if kind.check:
                kind.check(body)
            return store().submit(kind, owner, as_sent, idempotency_key)

        job = await run_in_threadpool(submit)
        response.headers["Location"] = f"{kind.path}/{job.id}"
        return job

    @router.get(kind.path, name=f"list_{name}s")
    def list_jobs(
        owner: _Owner,
        status: JobStatus | None = None,
        limit: Annotated[int, Query(ge=1, le=1000)] = 50,
        cursor: _Cursor = None,
    ) -> JobPage:
        """Your jobs of this kind, newest first."""
        return store().page(name, owner, status, limit, cursor)

    @router.get(one, name=f"get_{name}", response_model=_job_model(kind))
    async def get(job_id: str, owner: _Owner, wait_s: _Wait = 0) -> Response:
        """The job's status, progress and request, and its result or error once it has ended."""
        if wait_s:
            job = await run_in_threadpool(lambda: store().summary(name, owner, job_id))
            if job.status in UNFINISHED:
                await waiting.until_ended(job_id, wait_s)
        document = await run_in_threadpool(lambda: store().document(name, owner, job_id))
        return Response(document, media_type="application/json")

    @router.get(one + "/steps/{step}", name=f"get_{name}_step", response_model=JobStep)
    def get_step(job_id: str, step: str, owner: _Owner) -> Response:
        """What one of the job's `steps` asked and answered, even if the job has not succeeded."""
        return Response(store().step(name, owner, job_id, step), media_type="application/json")

    @router.post(one + "/cancel", name=f"cancel_{name}")
    def cancel(job_id: str, owner: _Owner) -> JobSummary:
        """Stop the job and keep its request. One that has succeeded or failed gives a 409."""
        return store().cancel(name, owner, job_id)

    @router.delete(one, name=f"delete_{name}", status_code=204)
    def delete(job_id: str, owner: _Owner) -> None:
        """Stop the job if it is unfinished, and remove it with its request and result."""
        store().delete(name, owner, job_id)


def _job_model(kind: JobKind) -> type[Job]:
    return create_model(
        kind.name.title().replace("_", "") + "Job",
        __base__=Job,
        request=(kind.request, Field(description="As it was sent.")),
        result=(kind.result | None, Field(description="Null unless the job has succeeded.")),
    )
