"""An administrator's view of every key's jobs."""

import json

import pytest

from softground.jobs.settings import JobSettings
from tests.cli.test_commands import softground  # noqa: F401
from tests.jobs.support import api, ended, submit
from tests.processes import eventually
from tests.support import ok

AIKO, BEN = {"X-Softground-Owner": "aiko"}, {"X-Softground-Owner": "ben"}


@pytest.fixture
def admin(softground, tmp_path):  # noqa: F811
    return lambda *words: softground("admin", *words, "--data-dir", tmp_path / "data")


@pytest.fixture
def client(tmp_path):
    with api(JobSettings(data_dir=tmp_path / "data", drain_s=0), embedded=True) as client:
        yield client


def listed(ran):
    code, output, _ = ran
    assert code == 0
    return [(job["key"], job["status"]) for job in json.loads(output)["jobs"]]


def test_any_keys_jobs_are_listed_and_cancelled(admin, client, tmp_path):
    done = ended(client, submit(client, "square", AIKO), AIKO)["id"]
    held = [submit(client, "square", key, gate=tmp_path / "gate") for key in (AIKO, AIKO, BEN)]
    eventually(lambda: ok(client.get(held[2], headers=BEN))["status"] == "running")
    eventually(lambda: ok(client.get(held[0], headers=AIKO))["status"] == "running")
    unfinished = [("ben", "running"), ("aiko", "queued"), ("aiko", "running")]
    assert listed(admin("jobs", "--json")) == [*unfinished, ("aiko", "succeeded")]
    assert listed(admin("jobs", "--json", "--status", "unfinished")) == unfinished
    assert listed(admin("jobs", "--json", "--key", "ben")) == unfinished[:1]
    assert [done, "aiko", "square", "succeeded"] in [
        line.split()[:4] for line in admin("jobs")[1].splitlines()
    ]

    assert listed(admin("cancel", "--key", "aiko", "--json")) == [("aiko", "cancelled")] * 2
    assert ended(client, submit(client, "square", AIKO), AIKO)["status"] == "succeeded"
    both = admin("cancel", held[2].rpartition("/")[2], done, "--json")
    assert listed(both) == [("ben", "cancelled"), ("aiko", "succeeded")]


def test_nothing_is_cancelled_by_a_mistake(admin, client, tmp_path):
    job = submit(client, "square", AIKO, gate=tmp_path / "gate")
    assert admin("cancel")[0] == 2
    assert admin("cancel", job.rpartition("/")[2], "mistyped")[0] == 3
    assert admin("cancel", job.rpartition("/")[2], "--key", "ben")[0] == 3
    assert ok(client.get(job, headers=AIKO))["finished_at"] is None


def test_a_folder_without_jobs_is_not_taken_for_an_empty_server(admin, tmp_path):
    code, _, error = admin("jobs")
    assert (code, "no job database" in error, (tmp_path / "data").exists()) == (2, True, False)
