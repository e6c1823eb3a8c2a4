"""What callers see of a job."""

from datetime import datetime
from typing import Any, Literal

from softground.messages import Message, MessageTemplate
from softground.schema import FieldError, Output, Worded

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")
OWNER_HEADER = "x-softground-owner"
"""Set by the gateway alone. In lower case, as ASGI gives header names."""


class JobError(Worded):
    """Why a job failed, in the form of an RFC 9457 problem."""

    title: str
    status: int
    """The HTTP status that the same failure would have had in a direct answer."""
    detail: Message
    detail_template: MessageTemplate | None = None
    code: str | None = None
    step: str | None = None
    """The step that failed, in a job that has steps."""
    service: str | None = None
    errors: list[FieldError] | None = None


class JobSummary(Output):
    id: str
    kind: str
    status: JobStatus
    progress: float
    """From 0 to 1."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    format_version: int
    """The version of the format in which the job is stored."""


class OwnedJob(JobSummary):
    """A job as an administrator sees it."""

    key: str
    """The name of the API key that sent it."""


class JobStepSummary(Output):
    name: str
    status: Literal["running", "succeeded", "failed", "cancelled"]


class JobStep(JobStepSummary):
    request: Any
    """What the step asked for, where it records that."""
    output: Any
    error: JobError | None


class Job(JobSummary):
    """Each kind of job adds its own `request` and `result`."""

    steps: list[JobStepSummary]
    error: JobError | None


class JobPage(Output):
    jobs: list[JobSummary]
    """Newest first."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""
