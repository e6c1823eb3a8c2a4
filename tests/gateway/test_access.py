import json
import logging

import pytest
from pydantic import ValidationError

from softground.logs import _JsonFormatter
from softground_gateway.settings import GatewaySettings
from tests.stack import gateway_client, request_example
from tests.support import ok

KEYS = "port:0123456789abcdef,consultancy:fedcba9876543210"
PORT = {"authorization": "Bearer 0123456789abcdef"}
CONSULTANCY = {"x-api-key": "fedcba9876543210"}
PREDICTIONS = "/v1/settling/predictions"
OTHER_SITE = "https://cad.example"


@pytest.fixture
def keyed(tmp_path):
    return gateway_client(tmp_path, api_keys=KEYS)


@pytest.mark.parametrize(
    "headers", [{}, {"x-api-key": "0123456789abcdeg"}, {"authorization": "Basic 0123456789abcdef"}]
)
def test_a_missing_or_wrong_key_is_refused(keyed, headers):
    response = keyed.get("/v1/methods", headers=headers)
    assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer")


def test_probes_and_docs_need_no_key(keyed):
    for path in ("/health", "/metrics", "/docs", "/openapi.json"):
        assert keyed.get(path).status_code == 200


def test_a_caller_sees_only_its_own_jobs_and_no_key_is_logged(keyed, caplog):
    body = request_example(keyed, PREDICTIONS)
    with caplog.at_level(logging.DEBUG):
        job = keyed.post(PREDICTIONS, json=body, headers=PORT).headers["location"]
    posing = CONSULTANCY | {"x-softground-owner": "port"}
    assert keyed.get(job, headers=posing).status_code == 404
    assert keyed.post(job + "/cancel", headers=posing).status_code == 404
    assert keyed.delete(job, headers=posing).status_code == 404
    assert ok(keyed.get(PREDICTIONS, headers=posing))["jobs"] == []
    assert ok(keyed.get(job, headers=PORT))["status"] == "queued"
    assert caplog.records
    assert "0123456789abcdef" not in str([vars(record) for record in caplog.records])


def test_the_log_names_the_calling_key_and_believes_no_header(keyed, caplog):
    caplog.handler.setFormatter(_JsonFormatter())
    posing = {"x-softground-owner": "consultancy"}
    with caplog.at_level(logging.DEBUG, "softground.http"):
        keyed.get(PREDICTIONS, headers=PORT | posing)
        keyed.get(PREDICTIONS, headers=posing)
    lines = [json.loads(line) for line in caplog.text.splitlines()]
    logged = [(line["service"], line["key"]) for line in lines if "service" in line]
    assert logged == [("settling", "port"), ("gateway", "port"), ("gateway", None)]


def test_each_key_has_its_own_rate(tmp_path):
    client = gateway_client(tmp_path, api_keys=KEYS, rate_limit_per_minute=2)
    responses = [client.get("/v1/methods", headers=PORT) for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert 1 <= int(responses[2].headers["retry-after"]) <= 30
    assert client.get("/v1/methods", headers=CONSULTANCY).status_code == 200


@pytest.mark.parametrize("keys", ["0123456789abcdef", "a:tooshort", KEYS + ",b:0123456789abcdef"])
def test_weak_or_shared_keys_are_refused_without_being_shown(keys):
    with pytest.raises(ValidationError) as refusal:
        GatewaySettings(api_keys=keys)
    assert keys[-8:] not in str(refusal.value)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "localhost:8000"}, 200),
        ({"host": "[::1]:8000"}, 200),
        ({"host": "127.0.0.1:8000", "origin": "http://127.0.0.1:8000"}, 200),
        ({"host": "rebound.example"}, 403),
        ({"host": "127.0.0.1.rebound.example:8000"}, 403),
        ({"origin": OTHER_SITE}, 403),
        ({"origin": "http://127.0.0.1:9999"}, 403),
        ({"origin": "null"}, 403),
    ],
)
def test_without_keys_only_this_machines_own_pages_are_served(gateway, headers, status):
    response = gateway.get("/health", headers=headers)
    assert response.status_code == status
    assert "access-control-allow-origin" not in response.headers


@pytest.mark.parametrize("keys", [KEYS, []])
def test_cors_opens_to_the_configured_origin_alone(tmp_path, keys):
    client = gateway_client(tmp_path, api_keys=keys, cors_origins=OTHER_SITE)
    for origin, allowed in ((OTHER_SITE, OTHER_SITE), ("https://other.example", None)):
        preflight = {"origin": origin, "access-control-request-method": "POST"}
        response = client.options("/v1/imports", headers=preflight)
        assert response.headers.get("access-control-allow-origin") == allowed
