"""The stored format. Every later release must read it: add to it, and change nothing in it.

Times are microseconds since 1970 (UTC). Requests, results, outputs and errors are JSON text.
"""

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

FORMAT_VERSION = 1

metadata = MetaData()


def _job_id() -> Column[str]:
    owner = ForeignKey("softground_jobs.id", ondelete="CASCADE")
    return Column("job_id", Text, owner, primary_key=True)


stored_format = Table(
    "softground_format", metadata, Column("version", Integer, primary_key=True, autoincrement=False)
)

jobs = Table(
    "softground_jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("owner", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("progress", Double, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("started_at", BigInteger),
    Column("finished_at", BigInteger),
    Column("format_version", Integer, nullable=False),
    Column("idempotency_key", Text),
    Column("request_sha256", Text, nullable=False),
    Column("request_id", Text),
    UniqueConstraint("owner", "kind", "idempotency_key"),
    Index("softground_jobs_by_owner", "owner", "kind", "created_at", "id"),
    Index("softground_jobs_by_status", "status", "kind", "owner"),
)

# Apart from `jobs`, so that reporting progress does not rewrite megabytes.
bodies = Table(
    "softground_job_bodies",
    metadata,
    _job_id(),
    Column("request", Text, nullable=False),
    Column("result", Text),
    Column("error", Text),
)

steps = Table(
    "softground_job_steps",
    metadata,
    _job_id(),
    Column("name", Text, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("status", Text, nullable=False),
    Column("request", Text),
    Column("output", Text),
    Column("error", Text),
)

# A histogram that deleting jobs does not shrink, as Prometheus needs.
durations = Table(
    "softground_job_durations",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("status", Text, primary_key=True),
    Column("up_to_s", Double, primary_key=True),
    Column("jobs", BigInteger, nullable=False),
    Column("total_s", Double, nullable=False),
)

workers = Table(
    "softground_workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kinds", Text, nullable=False),
    Column("machine", Text, nullable=False),
    Column("pid", Integer, nullable=False),
    Column("seen_at", BigInteger, nullable=False),
)
