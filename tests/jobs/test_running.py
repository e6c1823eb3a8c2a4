"""Jobs run by a worker in this process."""

import threading
import time
from dataclasses import replace

import pytest

from softground.errors import ProblemError
from softground.jobs import tables
from softground.jobs.database import open_database
from softground.jobs.queues import Queues
from softground.jobs.testing import run_inline
from softground.jobs.worker import Worker
from tests.jobs.support import api, ended, metric, sqlite_only, submit, traced
from tests.jobs.toy import KINDS, RECIPE, SQUARE, TABLE
from tests.processes import eventually
from tests.support import ok

BEN = {"X-Softground-Owner": "ben"}


@pytest.fixture
def client(settings):
    with api(settings, embedded=True, drain_s=0) as client:
        yield client


def labels(trace):
    return [label for label, _ in traced(trace)]


def query(settings, statement):
    engine = open_database(settings, durable=True)
    with engine.begin() as connection:
        found = connection.execute(statement)
        rows = found.all() if found.returns_rows else None
    engine.dispose()
    return rows


def workflows(settings):
    engine = open_database(settings, durable=True)
    found = Queues(engine).find()
    engine.dispose()
    return found


def test_a_job_reports_progress_and_then_its_result(client, gate):
    owner = {"X-Softground-Owner": "aiko"}
    location = submit(client, "square", owner, number=7, gate=gate)
    eventually(lambda: ok(client.get(location, headers=owner))["progress"] == 0.25)
    assert ok(client.get(location, headers=owner))["status"] == "running"
    gate.touch()
    job = ended(client, location, owner)
    assert (job["status"], job["progress"], job["error"]) == ("succeeded", 1, None)
    assert job["result"] == {"values": [49], "owner": "aiko"}
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert ok(client.post(location + "/cancel", headers=owner), 409)["code"] == "job_finished"
    done = {"kind": "square", "state": "succeeded"}
    assert metric(client, "softground_job_duration_seconds_bucket", le="+Inf", **done) == 1
    assert metric(client, "softground_job_duration_seconds_sum", **done) > 0
    assert metric(client, "softground_job_workers", kind="square") == 1


@sqlite_only
def test_a_failure_keeps_the_request_and_reveals_no_internals(client, caplog):
    refused, bug, nan = (
        ended(client, submit(client, "square", fault=fault)) for fault in ("refuse", "bug", "nan")
    )
    assert (refused["status"], refused["request"]) == ("failed", {"fault": "refuse"})
    assert refused["error"]["errors"] == [{"pointer": "/number", "detail": "No square today."}]
    assert bug["error"]["status"] == 500
    assert "private" not in str(bug)
    assert "private" in caplog.text
    assert (nan["result"], nan["error"]["status"]) == (None, 422)


def test_steps_can_be_inspected_while_running_and_after_failing(client, gate):
    location = submit(client, "recipe", number=4, gate=gate, fault="refuse")
    eventually(lambda: len(ok(client.get(location))["steps"]) == 2)
    assert ok(client.get(location + "/steps/first"))["output"] == {"twice": [8]}
    assert ok(client.get(location + "/steps/second"))["status"] == "running"
    gate.touch()
    job = ended(client, location)
    assert job["error"]["step"] == "second"
    assert [step["status"] for step in job["steps"]] == ["succeeded", "failed"]
    second = ok(client.get(location + "/steps/second"))
    assert (second["request"], second["error"]) == ({"twice": 8}, job["error"])
    ok(client.get(location + "/steps/first", headers={"X-Softground-Owner": "ben"}), 404)


@pytest.mark.parametrize("kind", ["square", "recipe", "table"])
def test_cancelling_or_deleting_frees_the_worker(client, trace, gate, kind):
    cancelled = submit(client, kind, number=3, gate=gate)
    eventually(lambda: ok(client.get(cancelled))["progress"] > 0)
    assert ok(client.post(cancelled + "/cancel"))["status"] == "cancelled"
    deleted = submit(client, kind, number=3, gate=gate)
    eventually(lambda: ok(client.get(deleted))["progress"] > 0)
    assert client.delete(deleted).status_code == 204
    assert ended(client, submit(client, "square", number=2))["result"]["values"] == [4]
    job = ok(client.get(cancelled))
    assert (job["status"], job["result"], job["request"]["number"]) == ("cancelled", None, 3)
    assert "running" not in [step["status"] for step in job["steps"]]


@sqlite_only
def test_a_job_cancelled_in_the_queue_never_runs(settings, trace):
    with api(settings) as client:
        ok(client.post(submit(client, "square", trace=trace) + "/cancel"))
        with Worker(KINDS, settings):
            ended(client, submit(client, "square"))
    assert traced(trace) == []


def test_few_chunks_are_queued_at_once(client, settings, trace, gate):
    location = submit(client, "table", number=40, gate=gate, trace=trace)
    eventually(lambda: len(workflows(settings)) == 10)
    time.sleep(0.3)
    assert len(workflows(settings)) == 10  # The job, a chunk that is done, and eight ahead.
    gate.touch()
    assert ended(client, location)["result"]["values"] == [n**3 for n in range(40)]
    assert sorted(labels(trace)) == sorted(f"chunk-{n}" for n in range(40))


@sqlite_only
def test_a_failing_chunk_fails_its_job(client):
    job = ended(client, submit(client, "table", number=30, fault="refuse"))
    assert (job["status"], job["error"]["detail"]) == ("failed", "No square today.")


@sqlite_only
def test_a_small_job_goes_before_the_chunks_of_a_big_one(client, trace, gate):
    big = submit(client, "table", number=10_000, gate=gate, trace=trace)
    eventually(lambda: "chunk-1" in labels(trace))
    small = submit(client, "square", trace=trace)
    gate.touch()
    ended(client, small)
    assert labels(trace)[:3] == ["chunk-0", "chunk-1", "square"]
    assert ok(client.get(big))["status"] == "running"


@sqlite_only
def test_waiting_jobs_run_side_by_side_and_computing_ones_in_turn(client, trace, gate):
    kinds = ["square"] * 2 + ["recipe"] * 3
    jobs = [submit(client, kind, gate=gate, trace=trace) for kind in kinds]
    eventually(lambda: labels(trace).count("second") == 3)
    assert [ok(client.get(job))["status"] for job in jobs[:2]] == ["running", "queued"]


@pytest.mark.parametrize("kind", ["square", "recipe", "table"])
def test_one_keys_long_jobs_do_not_hold_up_anothers(client, gate, trace, kind):
    long = [submit(client, kind, number=20, gate=gate, trace=trace) for _ in range(32)]
    eventually(lambda: {"square", "second", "chunk-1"} & set(labels(trace)))
    assert ended(client, submit(client, kind, BEN, number=2), BEN)["status"] == "succeeded"
    assert [ok(client.get(job))["status"] for job in (long[0], long[-1])] == ["running", "queued"]


def test_a_job_that_outruns_the_time_limit_fails_and_frees_the_worker(settings, gate):
    with api(settings, embedded=True, job_time_limit_s=1, worker_timeout_s=3) as client:
        slow = [submit(client, kind, number=3, gate=gate) for kind in ("square", "recipe")]
        slow.append(submit(client, "table", BEN, number=3, gate=gate))
        waited = submit(client, "square", number=2)
        for location, owner in zip(slow, (None, None, BEN), strict=True):
            job = ended(client, location, owner)
            assert (job["status"], job["error"]["code"]) == ("failed", "time_limit_exceeded")
        # Time in the queue does not count.
        assert ended(client, waited)["result"]["values"] == [4]
        eventually(lambda: workflows(settings) == [])


@sqlite_only
def test_more_fan_outs_than_a_worker_holds_do_not_deadlock(client):
    jobs = [submit(client, "table", number=2) for _ in range(20)]
    assert [ended(client, job)["result"]["values"] for job in jobs] == [[0, 1]] * 20


@sqlite_only
def test_a_job_can_start_another_through_an_app_in_its_process(settings):
    def run(request, job):
        return job.step("ask", lambda: ended(client, submit(client, "square", number=5))["result"])

    with api(settings, [replace(RECIPE, run=run), SQUARE], embedded=True) as client:
        assert ended(client, submit(client, "recipe"))["result"]["values"] == [25]


def test_a_worker_takes_only_kinds_that_it_knows(settings):
    with api(settings) as client, Worker([RECIPE], settings):
        square, recipe = submit(client, "square"), submit(client, "recipe")
        assert ended(client, recipe)["status"] == "succeeded"
        assert ok(client.get(square))["status"] == "queued"
        with Worker([SQUARE], settings):
            assert ended(client, square)["status"] == "succeeded"


def test_jobs_handed_back_carry_on_from_their_checkpoints(settings, trace, gate):
    settings.drain_s = 0
    with api(settings) as client:
        jobs = [submit(client, k, number=3, gate=gate, trace=trace) for k in ("recipe", "table")]
        for restart in range(1, 5):  # More often than a job may crash.
            with Worker(KINDS, settings):
                eventually(lambda n=restart: labels(trace).count("chunk-1") == n)
            assert [ok(client.get(job))["status"] for job in jobs] == ["queued"] * 2
        gate.touch()
        with Worker(KINDS, settings):
            assert [ended(client, job)["result"]["values"] for job in jobs] == [[7], [0, 1, 8]]
    assert labels(trace).count("first") == labels(trace).count("chunk-0") == 1


@sqlite_only
def test_a_chunk_that_an_earlier_release_cut_otherwise_is_not_used(settings, trace, gate):
    def earlier(request, job):
        return list(job.map([5, 1]))

    settings.drain_s = 0
    with api(settings) as client:
        location = submit(client, "table", number=3, gate=gate, trace=trace)
        with Worker([replace(TABLE, run=earlier)], settings):
            eventually(lambda: "chunk-1" in labels(trace))
        gate.touch()
        with Worker(KINDS, settings):
            assert ended(client, location)["result"]["values"] == [0, 1, 8]


@pytest.mark.parametrize(("days", "kept"), [(None, 3), (30, 2)])
def test_nothing_is_deleted_unless_retention_is_set(settings, days, kept):
    settings.worker_timeout_s, settings.job_retention_days = 1, days
    with api(settings) as client:
        jobs = [submit(client, "table", number=2) for _ in range(3)]
        for location, age_days in zip(jobs, (31, 29), strict=False):
            ok(client.post(location + "/cancel"))
            aged = {"finished_at": tables.jobs.c.finished_at - age_days * 86_400_000_000}
            which = tables.jobs.c.id == location.rpartition("/")[2]
            query(settings, tables.jobs.update().where(which).values(aged))
        with Worker(KINDS, settings):
            ended(client, jobs[2])
            eventually(lambda: workflows(settings) == [])
        assert [client.get(job).status_code for job in jobs] == [404] * (3 - kept) + [200] * kept
        assert ended(client, jobs[2])["result"]["values"] == [0, 1]
        assert len(query(settings, tables.bodies.select())) == kept


@sqlite_only
def test_a_chunk_that_outlives_its_job_ends_quietly(settings, trace, gate, caplog):
    settings.worker_timeout_s = 3
    with api(settings) as client, Worker(KINDS, settings):
        location = submit(client, "table", number=2, gate=gate, trace=trace, fault="deaf")
        eventually(lambda: "chunk-1" in labels(trace))
        ok(client.post(location + "/cancel"))
        time.sleep(1.5)
        gate.touch()
        eventually(lambda: workflows(settings) == [])
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []


@sqlite_only
def test_queues_are_polled_seldom_while_there_is_no_work(settings, gate, monkeypatch):
    monkeypatch.setattr("softground.jobs.upkeep._IDLE_AFTER_S", 0.5)
    engine = open_database(settings, durable=True)
    with api(settings, embedded=True, worker_timeout_s=1, drain_s=0) as client:
        queue = eventually(lambda: Queues(engine).client.retrieve_queue("toys.computing"))
        eventually(lambda: queue.polling_interval_sec == 0.2)
        submit(client, "square", gate=gate)
        eventually(lambda: queue.polling_interval_sec < 0.1)
    engine.dispose()


@sqlite_only
def test_an_embedded_worker_leaves_no_thread_behind(settings):
    before = set(threading.enumerate())
    with api(settings, embedded=True) as client:
        assert ended(client, submit(client, "recipe"))["status"] == "succeeded"
    eventually(lambda: set(threading.enumerate()) <= before, 10)


def test_running_inline_gives_what_a_worker_would():
    assert run_inline(TABLE, {"number": 3})["values"] == [0, 1, 8]
    assert run_inline(RECIPE, {"number": 3})["values"] == [7]
    with pytest.raises(ProblemError, match="Give 0 or more"):
        run_inline(SQUARE, {"number": -1})
