"""Each app and the worker in a process of its own, with the gateway given their URLs."""

import json

import httpx
import pytest

from softground_gateway.upstreams import SERVICES
from tests.processes import Processes, eventually
from tests.stack import request_examples, run_acceptance
from tests.support import ok

MIXTURE = "/v1/consistency/mixture"
PREDICTIONS = "/v1/settling/predictions"


@pytest.fixture(scope="module")
def apps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("separate")
    env = {"SOFTGROUND_DATA_DIR": folder / "data"}
    with Processes(folder) as processes:
        started = {name: processes.softground("service", name, env=env) for name in SERVICES}
        urls = {f"SOFTGROUND_{name.upper()}_URL": app.url for name, app in started.items()}
        started["worker"] = processes.softground("worker", env=env)
        started["gateway"] = processes.softground("service", "gateway", env=env | urls)
        yield {name: app.wait_until_ready() for name, app in started.items()}


@pytest.fixture(scope="module")
def client(apps):
    with httpx.Client(base_url=apps["gateway"].url, trust_env=False, timeout=60) as http:
        yield http


@pytest.fixture(scope="module")
def examples(client):
    return request_examples(ok(client.get("/openapi.json")))


def test_acceptance_cases_pass(apps):
    run_acceptance(apps["gateway"].url)


def test_a_large_body_is_passed_on_whole(client, gateway, examples):
    padded = json.dumps(examples[MIXTURE]).replace(",", "," + " " * 2**20)
    sent = {"content": padded, "headers": {"content-type": "application/json"}}
    expected = ok(client.post(MIXTURE, json=examples[MIXTURE]))
    assert ok(client.post(MIXTURE, **sent)) == ok(gateway.post(MIXTURE, **sent)) == expected


def test_a_job_crosses_gateway_service_and_worker(client, examples):
    accepted = client.post(PREDICTIONS, json=examples[PREDICTIONS])
    job = ok(client.get(accepted.headers["location"], params={"wait_s": 20}))
    assert job["status"] == "succeeded"


def test_the_request_id_reaches_the_services_of_a_workflow(apps, client, examples):
    path = "/v1/site-assessments"
    ok(client.post(path, json=examples[path], headers={"x-request-id": "trace-7"}))

    def logged(name):
        lines = [json.loads(line) for line in apps[name].output().splitlines() if line[0] == "{"]
        return [line["route"] for line in lines if line["request_id"] == "trace-7"]

    assert eventually(lambda: logged("consolidation")) == ["/v1/consolidation/settlement-batch"]
    assert "/v1/estimation/parameters-table" in logged("estimation")


def test_a_service_that_is_down_is_named_and_the_others_answer(apps, client, examples):
    apps["estimation"].kill()
    try:
        for path in ("/v1/estimation/parameters", "/v1/site-assessments"):
            assert ok(client.post(path, json=examples[path]), 503)["service"] == "estimation"
        assert ok(client.get("/ready"), 503)["detail"] == "Not ready: estimation."
        assert "estimation" in ok(client.get("/v1/methods"))["warnings"][0]["message"]
        ok(client.post(MIXTURE, json=examples[MIXTURE]))
        ok(client.get("/health"))
    finally:
        apps["estimation"].start()
    eventually(lambda: client.get("/ready").status_code == 200)
