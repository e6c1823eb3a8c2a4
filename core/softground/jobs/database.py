"""Opening and migrating the job database: SQLite in the data directory, or PostgreSQL."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from dbos import DBOS
from dbos import error as dbos_error
from sqlalchemy.dialects import postgresql, sqlite

from softground.errors import ProblemError
from softground.jobs.reserve import Reserve
from softground.jobs.tables import FORMAT_VERSION, metadata, stored_format
from softground.messages import Message
from softground.settings import Settings

DATABASE_ERRORS = (sa.exc.DBAPIError, sa.exc.TimeoutError, dbos_error.DBOSException)
PASSING_FAULTS = (
    sa.exc.OperationalError,
    sa.exc.InternalError,
    sa.exc.TimeoutError,
    dbos_error.DBOSQueryTimeoutError,
)
"""Those of a database that is away, locked, read-only or full."""

_log = logging.getLogger("softground.jobs")
_PATIENCE_S = 4
# Without these, a database whose machine vanishes holds its callers for many minutes.
_POSTGRES_OPTIONS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "options": "-c lock_timeout=4s -c idle_in_transaction_session_timeout=10s",
}

# dbos would otherwise add a handler of its own, and its lines would not be JSON.
logging.getLogger("dbos").addHandler(logging.NullHandler())


def migrate(settings: Settings) -> None:
    """Create the database or bring it up to date. Safe to repeat, and to run twice at once."""
    url = _url(settings)
    engine = _engine(url, durable=True)

    def set_up() -> None:
        if not is_postgres(engine):
            _write_ahead(engine)
        _refuse_newer(_version(engine))
        DBOS.migrate(url.difference_update_query(["options"]).render_as_string(hide_password=False))
        with engine.begin() as connection:
            lock(connection, "migrate")
            metadata.create_all(connection)
            row = insert(connection, stored_format).values(version=FORMAT_VERSION)
            connection.execute(row.on_conflict_do_nothing())

    try:
        if not settings.database_url:
            settings.data_dir.mkdir(parents=True, exist_ok=True)
        Reserve(engine).spend_on(set_up)
    except (OSError, *DATABASE_ERRORS) as error:
        place = url.set(query={}) if is_postgres(engine) else url.database
        detail = Message(
            "Cannot set up the job database {place}: {cause}", place=str(place), cause=cause(error)
        )
        raise ProblemError(503, detail) from None
    finally:
        engine.dispose()


def open_database(settings: Settings, *, durable: bool) -> sa.Engine:
    """An engine on a database in this release's format. SQLite is created where it is missing.

    A commit that is not `durable` survives a crash of the process but perhaps not of the
    machine. That suits workers, whose work is then done again.
    """
    engine = _engine(_url(settings), durable)
    try:
        with unavailable_as_503():
            exists = settings.database_url or settings.data_dir.is_dir()
            version = Reserve(engine).spend_on(lambda: _version(engine)) if exists else 0
        _refuse_newer(version)
        if version < FORMAT_VERSION:
            if is_postgres(engine):
                detail = Message("The job database is not set up: run `softground migrate`.")
                raise ProblemError(503, detail)
            with unavailable_as_503(ProblemError):
                migrate(settings)
    except BaseException:
        engine.dispose()
        raise
    return engine


@contextmanager
def unavailable_as_503(*others: type[Exception]) -> Iterator[None]:
    """Log why the database failed, and tell the caller only that it did."""
    failures: tuple[type[Exception], ...] = (OSError, *DATABASE_ERRORS, *others)
    try:
        yield
    except failures as error:
        _log.warning("job database unavailable: %s", cause(error))
        detail = Message("The job database is unavailable or cannot be written. Try again shortly.")
        headers = {"Retry-After": "5"}
        raise ProblemError(503, detail, headers, code="database_unavailable") from None


def cause(error: BaseException) -> str:
    """The driver's own words on one line, without the statement and its data."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


def is_postgres(database: sa.Engine | sa.Connection) -> bool:
    return database.dialect.name == "postgresql"


def insert(connection: sa.Connection, table: sa.Table) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that knows ON CONFLICT."""
    return postgresql.insert(table) if is_postgres(connection) else sqlite.insert(table)


def lock(connection: sa.Connection, name: str) -> None:
    """As the first statement of a transaction, keep others of this `name` waiting until it ends."""
    if is_postgres(connection):
        key = sa.func.hashtext(f"softground {name}")
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(key)))
    else:
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def now(connection: sa.Connection) -> sa.ColumnElement[int]:
    """Microseconds on the database's clock, the only one that all machines share."""
    if is_postgres(connection):
        seconds = sa.extract("epoch", sa.func.clock_timestamp())
        return sa.cast(seconds * 1_000_000, sa.BigInteger)
    return sa.literal(time.time_ns() // 1000, sa.BigInteger)


def _url(settings: Settings) -> sa.URL:
    if not settings.database_url:
        return sa.URL.create("sqlite", database=str(settings.data_dir.absolute() / "jobs.sqlite"))
    try:
        url = sa.make_url(settings.database_url.get_secret_value())
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        form = "postgresql://user:password@host:5432/database"
        raise ProblemError(
            503, Message("SOFTGROUND_DATABASE_URL must have the form {form}.", form=form)
        )
    return url.set(drivername="postgresql+psycopg", query={**_POSTGRES_OPTIONS, **url.query})


def _engine(url: sa.URL, durable: bool) -> sa.Engine:
    pool = {"pool_size": 3, "max_overflow": 7, "pool_timeout": _PATIENCE_S}
    if url.drivername != "sqlite":
        return sa.create_engine(url, pool_pre_ping=True, hide_parameters=True, **pool)
    arguments = {"timeout": _PATIENCE_S, "isolation_level": "IMMEDIATE"}
    engine = sa.create_engine(url, connect_args=arguments, hide_parameters=True, **pool)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        # Overwriting what is deleted would need as much free disk as the deletion is to make.
        connection.execute("PRAGMA secure_delete = FAST")
        connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")

    return engine


def _write_ahead(engine: sa.Engine) -> None:
    # SQLite does not wait for the lock that this switch needs, so wait here.
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        try:
            with engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except sa.exc.OperationalError as error:
            if "locked" not in cause(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _version(engine: sa.Engine) -> int:
    with engine.connect() as connection:
        if not sa.inspect(connection).has_table(stored_format.name):
            return 0
        return connection.scalar(sa.select(sa.func.max(stored_format.c.version))) or 0


def _refuse_newer(version: int) -> None:
    if version > FORMAT_VERSION:
        detail = Message(
            "The job database is in format {version}, from a later release of Softground; "
            "this release reads up to format {known}.",
            version=version,
            known=FORMAT_VERSION,
        )
        raise ProblemError(503, detail)
