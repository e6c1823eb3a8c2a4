"""The gateway, the services and two workers as separate processes, killed during 200 jobs."""

import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest

from softground.jobs.testing import run_inline
from softground_settling.jobs import ENSEMBLES, KINDS, PREDICTIONS
from tests.jobs.support import ended, environment, metric
from tests.plan.support import PLANS, planned, quick, stack
from tests.processes import Processes, eventually, free_port
from tests.stack import request_example
from tests.support import ok

JOBS = 200
# Two just before each fault.
PLANS_AT = (55, 59, 85, 89, 126, 129, 185, 189)
OTHERS = ("consistency", "estimation", "consolidation")


@pytest.fixture(scope="module")
def others(tmp_path_factory):
    with Processes(tmp_path_factory.mktemp("services")) as processes:
        yield {name: processes.softground("service", name) for name in OTHERS}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """Each job's path and request, and its result when nothing disturbs it.

    Each has an answer of its own, so that results which changed places would be noticed.
    """
    found = []
    with stack(tmp_path_factory.mktemp("undisturbed")) as client:
        examples = {kind: request_example(client, kind.path) for kind in (PREDICTIONS, ENSEMBLES)}
        for number in range(JOBS):
            if number in PLANS_AT:
                body = quick(dredging__0__in_situ_volume_m3=200_000 + 100 * number)
                found.append((PLANS, body, planned(client, body)))
            else:
                kind = ENSEMBLES if number % 50 == 25 else PREDICTIONS
                body = examples[kind] | {"times_day": [30, 400 + number]}
                found.append((kind.path, body, run_inline(kind, body)))
    return found


def submit_until_accepted(client, number, path, body, _):
    """As a caller should: the same request and key, until there is an answer."""

    def attempt():
        response = client.post(path, json=body, headers={"Idempotency-Key": str(number)})
        assert response.status_code in (202, 503), response.text
        return response.headers.get("location")

    return eventually(attempt, timeout_s=120, every_s=0.2)


def interrupt_database(request, settings):
    if settings.database_url:
        postgres = request.getfixturevalue("postgres")
        postgres.crash()
        postgres.start()
        return
    # SQLite has no server to restart. Hold its lock for longer than anyone waits for it.
    with closing(sqlite3.connect(settings.data_dir / "jobs.sqlite", timeout=60)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        time.sleep(4.5)


def test_no_job_is_lost_doubled_or_changed_by_faults(request, settings, processes, others, cases):
    env = environment(settings) | {"SOFTGROUND_LOG_LEVEL": "warning"}
    settling = processes.softground("service", "settling", env=env)
    urls = {f"SOFTGROUND_{name.upper()}_URL": app.url for name, app in others.items()}
    urls["SOFTGROUND_SETTLING_URL"] = settling.url
    gateway = processes.softground("service", "gateway", env=env | urls)
    gateway.wait_until_ready()
    workers = []

    def kill_a_busy_worker():
        worker = processes.softground("worker", env=env)  # Only now, so that it finds a queue.
        with httpx.Client(base_url=worker.url, trust_env=False) as probe:
            eventually(lambda: metric(probe, "softground_worker_busy"), 180)
        worker.kill()
        workers.extend([worker.start(), processes.softground("worker", env=env)])

    def restart(process):
        process.kill()
        process.start()
        for each in (*workers, process):
            each.wait_until_ready("/health" if each is gateway else "/ready")

    faults = {
        60: kill_a_busy_worker,
        90: lambda: restart(settling),
        130: lambda: interrupt_database(request, settings),
        190: lambda: restart(gateway),
    }
    with httpx.Client(base_url=gateway.url, timeout=60, trust_env=False) as client:
        with ThreadPoolExecutor(4) as callers:
            sent = []
            for number, fault in faults.items():
                # Ten more than are waited for, so that each fault meets requests in flight.
                for index in range(len(sent), number + 10):
                    sent.append(callers.submit(submit_until_accepted, client, index, *cases[index]))
                sent[number].result()
                fault()
            locations = [future.result() for future in sent]
        undisturbed = [result for _, _, result in cases]
        gateway.wait_until_ready()
        jobs = [ended(client, location) for location in locations]
        assert [job["error"] for job in jobs if job["status"] != "succeeded"] == []
        assert [job["request"] for job in jobs] == [body for _, body, _ in cases]
        assert [n for n in range(JOBS) if jobs[n]["result"] != undisturbed[n]] == []
        assert len({str(result) for result in undisturbed}) == JOBS

        paths = (PREDICTIONS.path, ENSEMBLES.path, PLANS)
        pages = [ok(client.get(path, params={"limit": 1000}))["jobs"] for path in paths]
        assert sorted(job["id"] for page in pages for job in page) == sorted(j["id"] for j in jobs)
    with httpx.Client(base_url=settling.url, trust_env=False) as direct:
        name = "softground_job_duration_seconds_count"
        done = sum(metric(direct, name, kind=kind.name, state="succeeded") for kind in KINDS)
        # In place of each plan, its capacity check and its improvement, each run once.
        assert done == JOBS + len(PLANS_AT)


def test_with_one_service_down_the_others_answer(others, processes, tmp_path):
    urls = {f"SOFTGROUND_{name.upper()}_URL": app.url for name, app in others.items()}
    urls["SOFTGROUND_SETTLING_URL"] = f"http://127.0.0.1:{free_port()}"
    gateway = processes.softground("service", "gateway", "--data-dir", tmp_path, env=urls)
    for process in (*others.values(), gateway):
        process.wait_until_ready("/health")
    with httpx.Client(base_url=gateway.url, timeout=60, trust_env=False) as client:
        assert ok(client.get("/ready"), 503)["detail"] == "Not ready: settling."
        assert ok(client.post(PREDICTIONS.path, json={}), 503)["service"] == "settling"
        for route in ("consistency/mixture", "estimation/parameters", "consolidation/settlement"):
            ok(client.post(f"/v1/{route}", json=request_example(client, f"/v1/{route}")))
