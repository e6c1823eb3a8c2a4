"""The merged document, and that what it promises holds."""

import re
from collections import Counter

import pytest

from softground_gateway.openapi import _without_clashes
from softground_gateway.upstreams import SERVICES
from tests.support import ok


@pytest.fixture(scope="module")
def document(gateway):
    return ok(gateway.get("/openapi.json"))


def test_it_covers_every_service_with_unique_readable_operation_ids(document):
    assert {path.split("/")[2] for path in document["paths"] if "/v1/" in path} > set(SERVICES)
    ids = Counter(op["operationId"] for ops in document["paths"].values() for op in ops.values())
    assert max(ids.values()) == 1
    assert all(re.fullmatch(r"[a-z]+(_[a-z0-9]+){1,5}", name) for name in ids)


def test_every_reference_resolves(document):
    named = set(re.findall(r"#/components/schemas/([^']+)'", str(document)))
    assert len(named) > 100
    assert named <= document["components"]["schemas"].keys()


def test_a_schema_with_a_taken_name_is_renamed_and_so_is_one_that_holds_it():
    holder = {"items": {"$ref": "#/components/schemas/Layer"}}
    service = {"components": {"schemas": {"Layer": {"type": "string"}, "Layers": holder}}}
    taken = {"Layer": {"type": "number"}, "Layers": holder}
    schemas = _without_clashes(service, taken, "Pond")["components"]["schemas"]
    assert schemas["PondLayers"]["items"] == {"$ref": "#/components/schemas/PondLayer"}
    assert schemas["PondLayer"]["type"] == "string"


def test_the_catalogue_describes_each_method_in_full(gateway):
    methods = {method["id"]: method for method in ok(gateway.get("/v1/methods"))["methods"]}
    papers = {"kumamoto-2014", "kawamura-2017", "haruyama-yamanouchi", "shimizu-2009", "yano-1985"}
    assert papers <= methods.keys()
    described = ("title", "source", "equation", "units", "validity")
    assert all(method[field] for method in methods.values() for field in described)


def test_a_services_own_probes_cannot_be_reached_through_the_gateway(gateway):
    assert gateway.get("/v1/settling/%2e%2e/%2e%2e/metrics").status_code == 404


def test_metrics_name_the_services_route_and_hold_its_jobs(gateway):
    gateway.get("/v1/settling/predictions/unknown")
    metrics = gateway.get("/metrics").text
    for service in ("gateway", "settling"):
        pattern = rf'route="/v1/settling/predictions/\{{\w+\}}",service="{service}",status="404"'
        assert re.search(pattern, metrics)
    assert "softground_jobs{" in metrics
