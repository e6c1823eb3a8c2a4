"""With `?lang=ja`, no answer or refusal of any route holds an English sentence."""

import json
import shutil

import pytest

from softground.jobs.database import migrate
from softground.settings import Settings
from tests.fixtures.write import FIXTURES
from tests.jobs.support import ended
from tests.language.english import english_in
from tests.plan.support import stack
from tests.stack import gateway_client, request_examples
from tests.support import ROOT, ok

JA = {"lang": "ja"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with stack(tmp_path_factory.mktemp("data")) as started:
        yield started


@pytest.fixture(scope="module")
def examples(client):
    return request_examples(ok(client.get("/openapi.json")))


def answer_to(client, path, body):
    response = client.post(path, params=JA, json=body)
    if response.status_code != 202:
        return ok(response)
    location = response.headers["location"]
    assert ended(client, location)["status"] == "succeeded"
    return ok(client.get(location, params=JA))


def test_the_search_finds_english_and_lets_symbols_be():
    english = ["Stage 1：The dial turns back.", "one to four times", "Normally consolidated"]
    assert len(english_in(english)) == 3
    assert english_in({"message": "Overtopping"})
    assert (
        english_in(["k = cv mv γw", "kawamura-2017/eq-2", "void_ratio を指定", "end-of-primary"])
        == []
    )


def test_every_example_is_answered_in_japanese(client, examples):
    found = {path: english_in(answer_to(client, path, body)) for path, body in examples.items()}
    assert len(found) > 30
    assert {path: left for path, left in found.items() if left} == {}


def test_an_upload_is_answered_in_japanese(client):
    files = {"file": ("samples.csv", (ROOT / "examples/samples.csv").read_bytes())}
    answer = ok(client.post("/v1/imports", params=JA, files=files))
    assert english_in({name: answer[name] for name in ("warnings", "assumptions")}) == []


def test_every_method_is_described_in_japanese(client):
    methods = ok(client.get("/v1/methods", params=JA))["methods"]
    assert english_in(methods) == []


def test_every_refusal_of_a_wrong_field_is_in_japanese(client, examples):
    left = {}
    for path, body in examples.items():
        wrong = [dict.fromkeys(body, value) for value in ("text", [], {})]
        for bad in ([], body | {"misspelt": 1}, *wrong):
            response = client.post(path, params=JA, json=bad)
            assert response.status_code == 422, (path, bad)
            left |= {text: path for _, text in english_in(response.json())}
    assert left == {}


def test_extreme_numbers_are_refused_or_warned_of_in_japanese(client, examples):
    left, refused = {}, 0
    for path, body in examples.items():
        for name in (name for name, value in body.items() if type(value) in (int, float)):
            for value in (-1e9, 0.01, 99):
                response = client.post(path, params=JA, json=body | {name: value})
                refused += response.status_code == 422
                if response.status_code == 202:
                    client.post(response.headers["location"] + "/cancel")
                left |= {text: path for _, text in english_in(response.json())}
    assert refused > 50
    assert left == {}


@pytest.mark.parametrize(
    ("method", "path", "sent", "status"),
    [
        ("GET", "/v1/nowhere", {}, 404),
        ("GET", "/v1/estimation/nowhere", {}, 404),
        ("GET", "/v1/estimation/parameters", {}, 405),
        ("POST", "/v1/estimation/parameters", {"content": "w=60"}, 415),
        ("POST", "/v1/estimation/parameters", {"content": "{", "type": "application/json"}, 422),
        ("GET", "/v1/settling/predictions", {"params": {"limit": 0}}, 422),
    ],
)
def test_http_errors_are_in_japanese_only_when_asked(client, method, path, sent, status):
    def problem(**query):
        headers = {"content-type": sent.get("type", "text/plain")}
        query |= sent.get("params", {})
        response = client.request(
            method, path, params=query, content=sent.get("content"), headers=headers
        )
        return ok(response, status)

    assert english_in(problem(**JA)) == []
    assert {at for at, _ in english_in(problem())} >= {"/title", "/detail"}


def test_rows_and_cases_that_fail_alone_are_in_japanese(client):
    columns = {"soil_type": ["clay", "mud", "clay"], "water_content_pct": [190, 50, -1]}
    for bad_values, listing in (("refuse", "errors"), ("ignore", "ignored_values")):
        body = {"columns": columns, "bad_values": bad_values}
        answer = answer_to(client, "/v1/estimation/parameters-table", body)
        assert (len(answer[listing]), bool(answer["row_warnings"])) == (2, True)
        assert english_in(answer) == []
    answer = answer_to(client, "/v1/consolidation/settlement-batch", {"cases": [{"layers": []}]})
    assert answer["results"][0]["errors"]
    assert english_in(answer) == []


def test_the_failed_members_of_an_ensemble_are_in_japanese(client, examples):
    path = "/v1/settling/ensembles"
    wide = {
        "pointer": "/material/specific_gravity",
        "distribution": "normal",
        "standard_deviation": 1,
    }
    body = examples[path] | {"uncertainty": {"members": 20, "inputs": [wide]}}
    answer = answer_to(client, path, body)
    assert answer["result"]["failures"]
    assert english_in(answer) == []


def test_every_route_describes_lang_once(client):
    for path, operations in ok(client.get("/openapi.json"))["paths"].items():
        for operation in operations.values():
            described = [one for one in operation["parameters"] if one["name"] == "lang"]
            assert [one["schema"]["enum"] for one in described] == [["en", "ja"]], path


def test_jobs_stored_without_templates_open_in_their_english(tmp_path):
    stored = json.loads((FIXTURES / "1.0.0/jobs.json").read_text())
    settings = Settings(data_dir=shutil.copytree(FIXTURES / "1.0.0", tmp_path / "data"))
    migrate(settings)
    with gateway_client(settings.data_dir) as client:
        for job in (job for job in stored if job["status"] in ("succeeded", "failed")):
            english = ok(client.get(job["location"]))
            assert ok(client.get(job["location"], params=JA)) == english
            assert english["error"] or english["result"]["methods"]
            if job["status"] == "succeeded":
                table = client.get(job["location"], params=JA | {"format": "csv"})
                assert table.status_code == 200


def test_a_warning_keeps_its_severity_inside_another_answer(client, examples):
    path = "/v1/consolidation/drain-spacing"
    body = json.loads(json.dumps(examples[path]))
    body["case"] |= {
        "layers": [body["case"]["layers"][1] | {"thickness_m": 0.1}],
        "water_table_depth_m": 0,
        "loads": [{"start_day": 0, "end_day": 0, "stress_kpa": 200}],
    }
    answer = answer_to(client, path, body)
    for warnings in (answer["warnings"], answer["forecast"]["warnings"]):
        severities = {warning["code"]: warning["severity"] for warning in warnings}
        assert severities["strain_exceeds_voids"] == "critical"
    assert english_in(answer) == []
