"""What the factory gives every app, on a small app of the test's own."""

import asyncio
import json
import logging
from typing import Annotated, Literal

import httpx
import pytest
from fastapi import APIRouter
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families
from pydantic import Field, ValidationError, model_validator

from softground.app import build_app
from softground.errors import InputError
from softground.logs import _JsonFormatter
from softground.notes import Notes
from softground.schema import Input, Output
from softground.settings import Settings
from tests.support import ok, refused_at


class Clay(Input):
    model: Literal["clay"]
    index: Annotated[float, Field(gt=0)]

    @model_validator(mode="after")
    def _not_thirteen(self):
        if self.index == 13:
            raise InputError("/index", "Not 13.")
        return self


class Sand(Input):
    model: Literal["sand"]


class Ground(Input):
    layers: list[Annotated[Clay | Sand, Field(discriminator="model")]]


class Square(Output):
    value: float


def make_app(**settings):
    router, gate = APIRouter(), asyncio.Event()

    @router.post("/v1/toy/square")
    def square(ground: Ground) -> Square:
        return Square(value=ground.layers[0].index * ground.layers[0].index)

    @router.get("/v1/toy/broken/{name}")
    def broken(name: str, depth: int = 0) -> Square:
        raise RuntimeError("a secret path")

    @router.get("/v1/toy/slow")
    async def slow() -> None:
        await gate.wait()

    return build_app("toy", "A toy.", [router], Settings(**settings)), gate


@pytest.fixture
def client():
    return TestClient(make_app(max_body_bytes=1000)[0])


def post(client, layer):
    body = json.dumps({"layers": [{"model": "sand"}, layer]})
    return client.post("/v1/toy/square", content=body, headers={"content-type": "application/json"})


@pytest.mark.parametrize(
    ("layer", "pointer", "words"),
    [
        ({"model": "clay", "index": -2}, "/layers/1/index", "greater than 0; got -2"),
        ({"model": "clay", "index": 13}, "/layers/1/index", "Not 13."),
        ({"model": "clay", "index": True}, "/layers/1/index", "got True"),
        ({"model": "clay", "index": "3"}, "/layers/1/index", "got '3'"),
        ({"model": "clay", "index": float("nan")}, "/layers/1/index", "finite"),
        ({"model": "clay", "index": "\ud800"}, "/layers/1/index", "valid number"),
        ({"model": "clay"}, "/layers/1/index", "required"),
        ({"model": "clay", "indx": 1}, "/layers/1/indx", "Unknown field"),
        ({"model": "sand", "a/b~": 1}, "/layers/1/a~1b~0", "Unknown field"),
        ({"model": "clay", "index": 1, "clay": {}}, "/layers/1/clay", "Unknown field"),
        ({"model": "rock"}, "/layers/1/model", "'clay', 'sand'"),
        ({}, "/layers/1/model", "model"),
    ],
)
def test_a_refusal_points_into_the_body_and_names_the_value(client, layer, pointer, words):
    response = post(client, layer)
    assert refused_at(response) == pointer
    assert words in response.json()["errors"][0]["detail"]


def test_an_answer_never_holds_infinity(client):
    body = {"layers": [{"model": "clay", "index": 1e200}]}
    assert "no finite result" in ok(client.post("/v1/toy/square", json=body), 422)["detail"]


@pytest.mark.parametrize(
    ("content", "media_type", "status"),
    [(b"{", "application/json", 422), (b"\xff\xfe\xfd", "application/json", 400), (b"{}", "", 415)],
)
def test_a_body_that_is_not_json_is_a_problem(client, content, media_type, status):
    response = client.post("/v1/toy/square", content=content, headers={"content-type": media_type})
    assert ok(response, status)["status"] == status


def test_a_bad_query_parameter_is_named(client):
    assert ok(client.get("/v1/toy/broken/x?depth=a"), 422)["errors"][0]["parameter"] == "depth"


@pytest.mark.parametrize("content", [b" " * 1001, iter([b" " * 600] * 2)], ids=["sized", "chunked"])
def test_a_body_over_the_limit_is_refused(client, content):
    assert "1000 bytes" in ok(client.post("/v1/toy/square", content=content), 413)["detail"]


@pytest.mark.parametrize("item", [b"[]," * 500_000, b"0," * 8_000_001], ids=["arrays", "values"])
def test_json_that_would_take_long_to_parse_is_refused(item):
    client, as_json = TestClient(make_app()[0]), {"content-type": "application/json"}
    response = client.post("/v1/toy/square", content=b"[" + item + b"0]", headers=as_json)
    assert "may hold" in ok(response, 413)["detail"]


def test_an_internal_error_reveals_nothing_but_the_request_id(client):
    response = client.get("/v1/toy/broken/x", headers={"x-request-id": "trace-1"})
    assert ok(response, 500)["request_id"] == response.headers["x-request-id"] == "trace-1"
    assert "secret" not in response.text


def test_a_request_id_that_is_not_plain_is_replaced(client):
    assert client.get("/health", headers={"x-request-id": 'a "b'}).headers["x-request-id"].isalnum()


def test_metrics_count_by_template_and_status(client):
    for path in ("/v1/toy/broken/a", "/v1/toy/broken/b", "/nowhere"):
        client.get(path)
    families = list(text_string_to_metric_families(client.get("/metrics").text))
    counts = {
        (sample.labels["route"], sample.labels["status"]): sample.value
        for family in families
        for sample in family.samples
        if sample.name == "softground_http_requests_total"
    }
    assert counts == {("/v1/toy/broken/{name}", "500"): 2, ("unmatched", "404"): 1}
    assert all(family.name.startswith("softground_") for family in families)


def test_a_request_is_logged_as_json_with_its_id(client, caplog):
    caplog.handler.setFormatter(_JsonFormatter())
    with caplog.at_level(logging.INFO, "softground"):
        client.get("/nowhere?key=secret", headers={"x-request-id": "trace-2"})
    line = json.loads(caplog.text.splitlines()[0])
    assert (line["request_id"], line["status"], line["service"]) == ("trace-2", 404, "toy")
    assert "secret" not in str(line)


def test_docs_load_nothing_from_elsewhere(client):
    page = client.get("/docs").text
    assert "//" not in page.replace("<!-- ", "")
    assert client.get("/static-offline-docs/swagger-ui-bundle.js").status_code == 200


def test_overload_is_shed_while_probes_still_answer():
    async def scenario():
        app, gate = make_app(max_requests_in_flight=3)
        transport = httpx.ASGITransport(app)
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as http:
            calls = [asyncio.create_task(http.get("/v1/toy/slow")) for _ in range(4)]
            shed = await next(asyncio.as_completed(calls))
            health = await http.get("/health")
            gate.set()
            return shed, health, [response.status_code for response in await asyncio.gather(*calls)]

    shed, health, statuses = asyncio.run(scenario())
    assert (shed.status_code, shed.headers["retry-after"], health.status_code) == (503, "1", 200)
    assert sorted(statuses) == [200, 200, 200, 503]


@pytest.mark.parametrize("path", ["/health", "/ready"])
def test_probes_answer_head(client, path):
    assert client.head(path).status_code == 200


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"layers": [{"model": "clay", "index": "3"}] * 20_000}, "/layers/0/index"),
        ({f"f{n}": 0 for n in range(20_000)} | {"layers": []}, "/f0"),
    ],
    ids=["quoted", "unknown"],
)
def test_a_repeated_mistake_is_not_listed_every_time(body, pointer):
    with pytest.raises(ValidationError) as refused:
        Ground.model_validate(body)
    assert refused.value.error_count() <= 30
    errors = ok(TestClient(make_app()[0]).post("/v1/toy/square", json=body), 422)["errors"]
    assert errors[0]["pointer"] == pointer
    assert "/layers" not in [error["pointer"] for error in errors]


def test_a_part_of_a_source_also_cites_the_source():
    assert Notes("paper/eq-1", "paper/eq-2").methods == ["paper", "paper/eq-1", "paper/eq-2"]
