"""A database that is away, locked, read-only, full or of the wrong release."""

import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress

import pytest

from softground.errors import ProblemError
from softground.jobs import database
from softground.jobs.database import migrate
from softground.jobs.settings import JobSettings
from tests.jobs.support import api, ended, metric, postgres_only, sqlite_only, submit
from tests.processes import free_port, tool
from tests.support import ok


def assert_unavailable(client):
    response = client.post("/v1/toys/squares", json={})
    problem = ok(response, 503)
    assert problem["code"] == "database_unavailable"
    assert response.headers["retry-after"]
    assert not any(word in response.text for word in ("sqlite", "psycopg", "127.0.0.1", "/tmp"))
    ok(client.get("/ready"), 503)
    ok(client.get("/health"))


def count(client):
    return len(ok(client.get("/v1/toys/squares"))["jobs"])


@sqlite_only
def test_locked_sqlite_refuses_jobs_and_still_shows_them(settings, monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE_S", 0.2)
    with api(settings) as client:
        submit(client, "square")
        with closing(sqlite3.connect(settings.data_dir / "jobs.sqlite")) as rival:
            rival.execute("BEGIN IMMEDIATE")
            assert_unavailable(client)
            assert count(client) == 1
        ok(client.get("/ready"))


@sqlite_only
def test_a_full_disk_leaves_no_half_accepted_job(settings, monkeypatch):
    connect = sqlite3.dbapi2.connect

    def on_a_full_disk(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite reads this as "do not grow".
        return connection

    monkeypatch.setattr(sqlite3.dbapi2, "connect", on_a_full_disk)
    with api(settings) as client:
        ok(client.post("/v1/toys/squares", json={"trace": "x" * 1_000_000}), 503)
        assert count(client) == 0
        ok(client.get("/ready"), 503)


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = [tool("mount"), "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]
    if subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a small disk")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.parametrize("restarted", [False, True])
def test_a_full_disk_is_reported_and_deleting_jobs_makes_room(small_disk, restarted):
    settings = JobSettings(data_dir=small_disk)
    with ExitStack() as running:
        client = running.enter_context(api(settings))
        jobs = [submit(client, "square", trace="x" * 500_000) for _ in range(10)]
        if restarted:
            running.close()
        with suppress(OSError), (small_disk / "other").open("wb", buffering=0) as other:
            while other.write(bytes(4096)):
                pass
        if restarted:
            client = running.enter_context(api(settings))
        statuses = (client.post("/v1/toys/squares", json={}).status_code for _ in range(2000))
        assert 503 in statuses
        ok(client.get("/ready"), 503)
        assert metric(client, "softground_job_database_up", kind="square") == 0
        assert metric(client, "softground_job_queue_depth", kind="square") >= len(jobs)
        assert [client.delete(job).status_code for job in jobs] == [204] * len(jobs)
        ok(client.get("/ready"))
        submit(client, "square", trace="x" * 100_000)


@postgres_only
def test_read_only_postgres_refuses_jobs_and_still_shows_them(settings, postgres):
    with api(settings) as client:
        submit(client, "square")
    name = settings.database_url.get_secret_value().rpartition("/")[2]
    postgres.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    with api(settings) as client:
        assert_unavailable(client)
        assert count(client) == 1


@postgres_only
def test_an_app_started_without_its_database_works_once_that_is_back(settings, postgres):
    postgres.crash()
    with api(settings, embedded=True) as client:
        try:
            assert_unavailable(client)
            assert metric(client, "softground_job_database_up", kind="square") == 0
        finally:
            postgres.start()
        assert ended(client, submit(client, "square", number=3))["result"]["values"] == [9]


def test_a_data_directory_that_cannot_be_made_gives_503(tmp_path):
    (tmp_path / "file").touch()
    with api(JobSettings(data_dir=tmp_path / "file" / "data")) as client:
        assert_unavailable(client)


def test_postgres_asks_for_migration_and_takes_two_at_once(postgres):
    settings = JobSettings(database_url=postgres.new_database())
    with api(settings) as client, ThreadPoolExecutor() as pool:
        assert "softground migrate" in ok(client.get("/ready"), 503)["detail"]
        list(pool.map(migrate, [settings] * 2))
        submit(client, "square")


def test_sqlite_is_created_by_whoever_comes_first(tmp_path):
    with api(JobSettings(data_dir=tmp_path / "new")) as client, ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: submit(client, "square"), range(6)))) == 6


@sqlite_only
def test_the_format_of_a_later_release_is_left_alone(settings):
    with closing(sqlite3.connect(settings.data_dir / "jobs.sqlite")) as connection, connection:
        connection.execute("INSERT INTO softground_format VALUES (999)")
    with pytest.raises(ProblemError, match="later release"):
        migrate(settings)
    with api(settings) as client:
        assert "later release" in ok(client.post("/v1/toys/squares", json={}), 503)["detail"]


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@127.0.0.1:{port}/jobs",
        "postgresql://me:hunter2@127.0.0.1:port/jobs",
        "mysql://me:hunter2@127.0.0.1:{port}/jobs",
        "hunter2",
    ],
)
def test_a_wrong_url_gets_one_line_without_the_password(url):
    with pytest.raises(ProblemError) as caught:
        migrate(JobSettings(database_url=url.format(port=free_port())))
    assert "hunter2" not in caught.value.detail
    assert "\n" not in caught.value.detail


def test_a_damaged_file_gets_one_line(tmp_path):
    (tmp_path / "jobs.sqlite").write_text("not a database " * 100)
    with pytest.raises(ProblemError, match=r"jobs\.sqlite: file is not a database"):
        migrate(JobSettings(data_dir=tmp_path))
