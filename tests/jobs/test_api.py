"""The job routes, with no worker."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from softground.jobs.settings import JobSettings
from tests.jobs.support import api, metric, sqlite_only, submit
from tests.support import ok, refused_at

AIKO, BEN = {"X-Softground-Owner": "aiko"}, {"X-Softground-Owner": "ben"}


@pytest.fixture
def client(settings):
    with api(settings) as client:
        yield client


def listed(client, headers=None, **query):
    return ok(client.get("/v1/toys/squares", params=query, headers=headers))


def test_an_accepted_job_is_queued_with_its_request_as_sent(client):
    body = {"number": 3, "trace": "浚渫\u0000"}
    response = client.post("/v1/toys/squares", json=body)
    accepted = ok(response, 202)
    assert response.headers["location"] == f"/v1/toys/squares/{accepted['id']}"
    job = ok(client.get(response.headers["location"], params={"wait_s": 0.05}))
    assert job == {**accepted, "steps": [], "request": body, "result": None, "error": None}
    assert (job["status"], job["progress"], job["format_version"]) == ("queued", 0, 1)


@sqlite_only
def test_bad_input_is_refused_before_anything_is_queued(client):
    assert refused_at(client.post("/v1/toys/squares", json={"number": "3"})) == "/number"
    assert refused_at(client.post("/v1/toys/squares", json={"number": -1})) == "/number"
    assert client.post("/v1/toys/squares", json={}, headers={"Idempotency-Key": "k" * 256}).is_error
    for query in ({"cursor": "x"}, {"limit": 0}, {"status": "done"}):
        assert (
            ok(client.get("/v1/toys/squares", params=query), 422)["errors"][0]["parameter"] in query
        )
    assert listed(client)["jobs"] == []


def test_odd_addresses_are_not_found(client):
    job = submit(client, "square")
    other_kind = job.replace("squares", "tables")
    for path in ("/v1/toys/squares/%00", "/v1/toys/squares/泥", other_kind, job + "/steps/%00"):
        ok(client.get(path), 404)


def test_an_idempotency_key_gives_one_job_even_to_callers_who_race(client):
    key = {"Idempotency-Key": "pond-7"}
    with ThreadPoolExecutor(6) as pool:
        [job] = set(
            pool.map(lambda _: submit(client, "square", key, number=2, seconds=1), "abcdef")
        )
    assert submit(client, "square", key, seconds=1, number=2) == job
    other = client.post("/v1/toys/squares", json={"number": 3}, headers=key)
    assert ok(other, 409)["code"] == "idempotency_key_reused"
    assert len(listed(client)["jobs"]) == 1
    assert submit(client, "square", key | BEN, number=3) != job


def test_a_caller_sees_only_its_own_jobs(client):
    job = submit(client, "square", AIKO)
    for stranger in (BEN, None):
        assert listed(client, stranger)["jobs"] == []
        ok(client.get(job, headers=stranger), 404)
        ok(client.post(job + "/cancel", headers=stranger), 404)
        ok(client.delete(job, headers=stranger), 404)
    assert ok(client.get(job, headers=AIKO))["status"] == "queued"


def test_pages_run_from_newest_to_oldest_and_filter_by_status(client):
    ids = [submit(client, "square").rpartition("/")[2] for _ in range(5)]
    first = listed(client, limit=3)
    ok(client.post(f"/v1/toys/squares/{ids[1]}/cancel"))
    submit(client, "square")
    second = listed(client, limit=2, cursor=first["next_cursor"])
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert [job["id"] for job in listed(client, status="cancelled")["jobs"]] == [ids[1]]


def test_the_queue_limit_holds_per_caller_and_kind_under_a_race(settings):
    with api(settings, max_queued_jobs=3) as client, ThreadPoolExecutor(8) as pool:
        first = submit(client, "square", {"Idempotency-Key": "k"})
        answers = list(pool.map(lambda _: client.post("/v1/toys/squares", json={}), range(8)))
        assert sorted(answer.status_code for answer in answers) == [202] * 2 + [429] * 6
        assert all(a.headers["retry-after"].isdigit() for a in answers if a.is_error)
        assert submit(client, "square", {"Idempotency-Key": "k"}) == first
        submit(client, "square", BEN)
        submit(client, "table")
        ok(client.post(first + "/cancel"))
        submit(client, "square")


def test_metrics_count_jobs_by_state_and_keep_durations_of_deleted_jobs(client):
    cancelled, deleted, *_ = (submit(client, "square") for _ in range(5))
    ok(client.post(cancelled + "/cancel"))
    assert client.delete(deleted).status_code == 204
    ok(client.get(deleted), 404)
    square = {"kind": "square"}
    assert metric(client, "softground_jobs", state="cancelled", **square) == 1
    assert metric(client, "softground_job_duration_seconds_count", state="cancelled", **square) == 2
    assert metric(client, "softground_job_queue_depth", **square) == 3
    assert metric(client, "softground_job_queue_depth", kind="table") == 0
    assert 0 < metric(client, "softground_job_queue_wait_seconds", **square) < 60
    assert metric(client, "softground_job_workers", **square) == 0
    assert metric(client, "softground_job_database_up", **square) == 1


def test_openapi_types_each_kind_and_touches_no_disk(tmp_path):
    with api(JobSettings(data_dir=tmp_path / "data")) as client:
        document = ok(client.get("/openapi.json"))
    ids = [op["operationId"] for path in document["paths"].values() for op in path.values()]
    assert len(ids) == len(set(ids))
    assert {"create_square", "list_squares", "get_square", "cancel_table"} <= set(ids)
    job = document["components"]["schemas"]["SquareJob"]["properties"]
    assert job["request"]["$ref"].endswith("/ToyRequest")
    assert job["result"]["anyOf"][0]["$ref"].endswith("/ToyAnswer")
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("module", "unwanted"), [("api", "dbos"), ("testing", "dbos"), ("worker", "fastapi")]
)
def test_imports_stay_lean(module, unwanted):
    code = f"import sys, softground.jobs.{module}; sys.exit({unwanted!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
