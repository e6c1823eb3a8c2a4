"""A plan among services that fail, wait or are away. No settling worker runs unless started."""

import pytest

from softground_gateway.workflows import services
from tests.jobs.support import ended
from tests.plan.support import quick, stack, step, submit, succeeded
from tests.processes import eventually
from tests.support import ok

CAPACITY = "/v1/settling/capacity"
ANN, BEN = ({"X-API-Key": name * 12} for name in ("ann", "ben"))


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    keys = f"ann:{ANN['X-API-Key']},ben:{BEN['X-API-Key']}"
    with stack(tmp_path_factory.mktemp("plans"), worker=False, api_keys=keys) as started:
        started.headers.update(ANN)
        yield started


def _waiting_job(client):
    [job] = eventually(lambda: ok(client.get(CAPACITY, params={"status": "queued"}))["jobs"])
    return f"{CAPACITY}/{job['id']}"


def test_a_plans_job_is_its_owners_and_is_cancelled_with_it(client):
    location = submit(client, quick())
    inner = _waiting_job(client)
    assert client.get(inner, headers=BEN).status_code == 404
    ok(client.post(f"{location}/cancel"))
    assert ended(client, inner)["status"] == "cancelled"


def test_a_plan_fails_at_the_step_whose_job_is_deleted(client):
    location = submit(client, quick())
    assert client.delete(_waiting_job(client)).status_code == 204
    error = ended(client, location)["error"]
    assert (error["step"], error["code"]) == ("filling", "step_cancelled")


def test_a_service_that_is_briefly_away_or_full_is_waited_for(client):
    client.refusals |= {"/v1/consistency/dredged-fines": [503, 504], CAPACITY: [429, 429]}
    with client.settling_worker():
        succeeded(client, submit(client, quick()))
    assert not any(client.refusals.values())


def test_a_service_that_stays_away_fails_the_plan_at_its_step(client, monkeypatch):
    monkeypatch.setattr(services, "RETRY_S", 0.5)
    monkeypatch.setitem(client.refusals, "/v1/consistency/dredged-fines", [503] * 100)
    job = ended(client, submit(client, quick()))
    error = job["error"]
    assert (error["status"], error["step"], error["service"]) == (503, "fill-limits", "consistency")
    assert [one["status"] for one in job["steps"]] == ["succeeded", "failed"]
    assert step(client, job, "fill-limits")["request"]["body"]["liquid_limit_pct"] == 90


@pytest.mark.parametrize(
    ("changes", "name", "pointer"),
    [
        (
            {
                "mud__material__compressibility": {
                    "law": "log",
                    "void_ratio": 1,
                    "stress_kpa": 1,
                    "compression_index": 3,
                }
            },
            "filling",
            "/mud/material/compressibility",
        ),
        ({"seabed": {"borehole": {"name": "empty"}}}, "seabed", "/seabed/borehole"),
        ({"soil__fill": {"sand_content_pct": 50}}, "samples", "/soil/fill/sand_content_pct"),
    ],
)
def test_what_only_a_step_can_refuse_points_into_the_plan(client, changes, name, pointer):
    error = ended(client, submit(client, quick(**changes)))["error"]
    assert (error["status"], error["step"], error["errors"][0]["pointer"]) == (422, name, pointer)


def test_an_improvement_that_was_stored_without_its_creep_is_asked_again(client, monkeypatch):
    run_job = services.Services.run_job

    def as_1_0_0(self, path, body, key, tick):
        if key.endswith("-improvement"):
            body = body | {"material": body["material"] | {"secondary_compression_index": None}}
        return run_job(self, path, body, key, tick)

    monkeypatch.setattr(services.Services, "run_job", as_1_0_0)
    with client.settling_worker():
        job = succeeded(client, submit(client, quick(mud__secondary_compression_index=0.04)))
    assert job["steps"][-1]["name"] == "improvement-again"
    assert job["result"]["settlement"]["creep_m"] > 0.01
