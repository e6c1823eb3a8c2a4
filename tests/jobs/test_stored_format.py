"""Data directories written by each release, opened by this one."""

import json
import shutil
import subprocess
from dataclasses import replace

import pytest

from softground import __version__
from softground.jobs.database import migrate
from softground.jobs.worker import Worker
from softground.schema import Input
from softground.settings import Settings
from softground_settling.jobs import KINDS
from tests.fixtures.write import FIXTURES, digests
from tests.jobs.support import api, ended, sqlite_only, submit
from tests.jobs.toy import SQUARE
from tests.processes import tool
from tests.stack import gateway_client
from tests.support import ok

RELEASES = sorted({__version__, *(path.parent.name for path in FIXTURES.glob("*/jobs.json"))})


@pytest.mark.parametrize("release", RELEASES)
def test_stored_jobs_open_whole_and_unfinished_ones_finish(release, tmp_path):
    stored = json.loads((FIXTURES / release / "jobs.json").read_text())
    assert {job["status"] for job in stored} == {"succeeded", "failed", "cancelled", "unfinished"}
    settings = Settings(data_dir=shutil.copytree(FIXTURES / release, tmp_path / "data"))
    migrate(settings)
    with gateway_client(settings.data_dir) as client, Worker(KINDS, settings):
        for job in stored:
            location = job["location"]
            path, _, job_id = location.rpartition("/")
            now = ended(client, location)
            assert now["status"] == job["status"].replace("unfinished", "succeeded"), now["error"]
            assert digests(client, location, job["digests"]) == job["digests"]
            assert job_id in [listed["id"] for listed in ok(client.get(path))["jobs"]]
            key = {"Idempotency-Key": job["idempotency_key"]}
            assert ok(client.post(path, json=now["request"], headers=key), 202)["id"] == job_id


def restored(request, folder, database, data_dir):
    if database == "sqlite":
        data_dir.mkdir()
        shutil.copy(folder / "jobs.sqlite", data_dir)
        return Settings(data_dir=data_dir)
    url = request.getfixturevalue("postgres").new_database()
    restore = [tool("pg_restore"), "--no-owner", "--dbname", url, folder / "postgres.dump"]
    subprocess.run(restore, check=True)
    return Settings(data_dir=data_dir, database_url=url)


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
@pytest.mark.parametrize("release", RELEASES)
def test_jobs_that_were_interrupted_finish_as_they_would_have(
    request, release, database, tmp_path, monkeypatch
):
    monkeypatch.setenv("SOFTGROUND_WORKER_TIMEOUT_S", "2")
    folder = FIXTURES / release / "interrupted"
    settings = restored(request, folder, database, tmp_path / "data")
    migrate(settings)
    client = gateway_client(settings.data_dir, database_url=settings.database_url)
    with client, Worker(KINDS, settings):
        for job in json.loads((folder / f"{database}.json").read_text()):
            name, now = job["idempotency_key"], ended(client, job["location"])
            assert now["status"] == "succeeded", (name, now["error"])
            assert digests(client, job["location"], job["digests"]) == job["digests"], name
            # A borehole that was not yet assessed gets the assessment of the present release.
            if job["summary"] and job["steps"].get("seabed") != "running":
                numbers = {k: v for k, v in job["summary"].items() if isinstance(v, float)}
                found = {field: now["result"]["summary"][field] for field in numbers}
                assert found == pytest.approx(numbers, rel=0.01), name


@sqlite_only
def test_a_stored_job_is_not_validated_against_later_schemas(settings):
    class Later(Input):
        something_new: int

    with api(settings, embedded=True) as client:
        location = submit(client, "square", number=3)
        before = ended(client, location)
    with api(settings, [replace(SQUARE, request=Later, result=Later)]) as client:
        assert ok(client.get(location)) == before
    assert before["result"]["values"] == [9]
