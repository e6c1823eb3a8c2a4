"""Worker processes that are killed, frozen or told to stop, while they hold toy jobs."""

import signal
import sys
import time

import httpx
import pytest

from tests.jobs import toy
from tests.jobs.support import (
    api,
    ended,
    environment,
    metric,
    postgres_only,
    sqlite_only,
    submit,
    traced,
)
from tests.processes import eventually, free_port
from tests.support import ok


@pytest.fixture
def client(settings):
    with api(settings) as client:
        yield client


@pytest.fixture
def start_worker(processes, settings):
    def start(**env):
        port = free_port()
        env = environment(settings) | env
        return processes.start(sys.executable, toy.__file__, port, env=env, port=port)

    return start


def begun(trace, label):
    """The processes that began this piece of work, in order."""
    return [pid for name, pid in traced(trace) if name == label]


@sqlite_only
def test_jobs_resume_from_their_checkpoints_after_kill_9(client, start_worker, trace, gate):
    worker = start_worker()
    jobs = [submit(client, kind, number=4, trace=trace, gate=gate) for kind in ("recipe", "table")]
    eventually(lambda: begun(trace, "second") and begun(trace, "chunk-1"))
    worker.kill()
    gate.touch()
    worker.start()
    assert [ended(client, job)["result"]["values"] for job in jobs] == [[9], [0, 1, 8, 27]]
    labels = ("first", "second", "chunk-0", "chunk-1")
    assert [len(begun(trace, label)) for label in labels] == [1, 2, 1, 2]


@postgres_only
def test_a_silent_worker_is_taken_over_within_30_s(client, start_worker, trace, gate):
    workers = {w.popen.pid: w for w in [start_worker(), start_worker()]}
    for worker in workers.values():
        worker.wait_until_ready()
    location = submit(client, "square", number=5, trace=trace, gate=gate)
    [pid] = eventually(lambda: begun(trace, "square"))
    # A frozen process is what a machine that has lost its network looks like.
    silent = workers.pop(pid)
    silent.popen.send_signal(signal.SIGSTOP)
    eventually(lambda: begun(trace, "square") == [pid, *workers], timeout_s=30)

    silent.popen.send_signal(signal.SIGCONT)
    with httpx.Client(base_url=silent.url, trust_env=False) as probe:
        eventually(lambda: metric(probe, "softground_worker_busy") == 0)
    gate.touch()
    assert ended(client, location)["result"]["values"] == [25]
    done = {"kind": "square", "state": "succeeded"}
    assert metric(client, "softground_job_duration_seconds_count", **done) == 1
    eventually(lambda: metric(client, "softground_job_workers", kind="square") == 2)


@sqlite_only
def test_a_job_that_kills_its_worker_fails_and_its_neighbours_do_not(client, start_worker, trace):
    aiko, ben = {"X-Softground-Owner": "aiko"}, {"X-Softground-Owner": "ben"}
    killer = submit(client, "square", fault="crash", trace=trace, seconds=0.3)
    table = submit(client, "table", aiko, number=3)
    slower = submit(client, "square", ben, number=3, seconds=1.5)
    worker = start_worker(SOFTGROUND_WORKER_TIMEOUT_S=3)

    def supervised():
        if not worker.alive:
            worker.start()
        return ok(client.get(killer))["error"]

    assert eventually(supervised, 120)["code"] == "worker_crashed"
    assert len(begun(trace, "square")) == 4
    assert ended(client, table, aiko)["result"]["values"] == [0, 1, 8]
    assert ended(client, slower, ben)["result"]["values"] == [9]


@sqlite_only
def test_time_without_a_worker_does_not_use_up_a_time_limit(settings, start_worker, trace, gate):
    worker = start_worker().wait_until_ready()
    with api(settings, job_time_limit_s=2) as client:
        location = submit(client, "square", number=3, trace=trace, gate=gate)
        eventually(lambda: traced(trace))
        worker.kill()
        gate.touch()
        time.sleep(2)
        worker.start()
        assert ended(client, location)["result"]["values"] == [9]


@sqlite_only
def test_shutdown_finishes_the_running_job_and_takes_no_other(client, start_worker, trace, gate):
    running, waiting = (submit(client, "square", trace=trace, gate=gate) for _ in range(2))
    worker = start_worker().wait_until_ready()
    eventually(lambda: traced(trace))
    worker.popen.send_signal(signal.SIGTERM)
    with httpx.Client(base_url=worker.url, trust_env=False) as probe:
        eventually(lambda: probe.get("/ready").status_code == 503)
        assert ok(probe.get("/health"))["service"] == "worker"
    gate.touch()
    assert worker.popen.wait(30) == 0
    assert [ok(client.get(job))["status"] for job in (running, waiting)] == ["succeeded", "queued"]
    assert metric(client, "softground_job_workers", kind="square") == 0


@sqlite_only
def test_shutdown_hands_back_a_job_that_will_not_stop(client, start_worker, trace, gate):
    location = submit(client, "square", trace=trace, gate=gate, fault="deaf")
    worker = start_worker(SOFTGROUND_DRAIN_S=0.1)
    eventually(lambda: traced(trace))
    assert worker.stop(signal.SIGINT, timeout_s=30) == 0
    assert ok(client.get(location))["status"] == "queued"


@postgres_only
def test_a_long_outage_makes_no_worker_rob_another(client, start_worker, postgres, trace, gate):
    workers = [start_worker(SOFTGROUND_WORKER_TIMEOUT_S=3) for _ in range(2)]
    for worker in workers:
        worker.wait_until_ready()
    location = submit(client, "square", number=6, trace=trace, gate=gate)
    eventually(lambda: traced(trace))
    postgres.crash()
    try:
        gate.touch()  # The job ends while its result cannot be stored.
        time.sleep(3.5)
    finally:
        postgres.start()
    assert ended(client, location)["result"]["values"] == [36]
    assert len(traced(trace)) == 1
