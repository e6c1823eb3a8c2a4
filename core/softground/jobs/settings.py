"""Settings of the job API and of workers."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from softground.settings import Settings


class JobSettings(Settings):
    max_queued_jobs: PositiveInt = 1000
    """Unfinished jobs of one kind that one caller may have."""
    drain_s: NonNegativeFloat = 20
    """How long a stopping worker goes on with a job before it hands the job back."""
    worker_timeout_s: float = Field(15, ge=1)
    """A worker silent for this long has its jobs taken over."""
    job_time_limit_s: NonNegativeFloat = 86_400
    """A job that has run for this long fails. 0 means no limit."""
    job_retention_days: PositiveFloat | None = None
    """Finished jobs older than this are deleted. Unset, nothing is."""

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """These settings, with what `settings` lacks read from the environment."""
        return cls(**{name: value for name, value in settings if name in cls.model_fields})
