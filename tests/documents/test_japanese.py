"""A Japanese report has no English sentence but its citations."""

import json
import re

import pytest

from softground_gateway.documents.formats import report
from tests.documents.cases import DESIGN, SITE, calculation, document, routes
from tests.documents.test_report import Page
from tests.plan import support as plans
from tests.stack import gateway_client
from tests.support import example, ok, shared

# Three words in a row, which neither a formula nor a field's name has.
ENGLISH = re.compile(r"(?<![\w/.-])[A-Za-z][a-z]+(?:,? [a-z]{2,}(?![\w/(-])){2,}")


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """They take their words from the same catalogues, and are slow to draw."""
    monkeypatch.setattr(report, "_embedded", lambda plot: "data:,")


@pytest.fixture(scope="session", autouse=True)
def examples_first():
    """They need a worker of their own, which cannot start beside the `gateway` fixture's."""
    routes()


def english_in(case):
    content = re.sub(rb"<style>.*?</style>", b"", document(case, "html", lang="ja"), flags=re.S)
    text = Page(content.replace(b"<", b"\n<")).text
    for method in calculation(case, "html", lang="ja").methods:
        text = text.replace(method["source"], "")
    return set(ENGLISH.findall(text))


def test_the_report_of_each_service_s_example():
    # A classification gives the English names of its soils as results.
    served = [
        route for route in routes() if route.count("/") == 3 and "classification" not in route
    ]
    assert len(served) > 30
    assert {route: found for route in served if (found := english_in(route))} == {}


def test_the_report_of_a_real_delivery(tmp_path):
    folder = shared("data/fukui/deliveries/18000230751902756")
    files = [
        ("file", (path.relative_to(folder).as_posix(), path.read_bytes()))
        for path in sorted(folder.rglob("*.XML"))
    ]
    with gateway_client(tmp_path) as gateway:
        request = {"boreholes": ok(gateway.post("/v1/imports", files=files))["boreholes"]}
        answer = ok(gateway.post(SITE, files=files, data={"design": json.dumps(DESIGN)}))
    assert len(answer["boreholes"]) == 10
    assert english_in((SITE, request | {"design": DESIGN}, answer)) == set()


@pytest.mark.parametrize("name", ["plan", "screening"])
def test_the_report_of_a_reclamation_plan(tmp_path, name):
    request = plans.plan(example(f"reclamation-{name}.json"), name=None, notes=None, surcharge=None)
    request["uncertainty"]["members"] = 10
    seabed = request["seabed"]
    for layer in seabed.get("layers") or seabed["borehole"]["layers"]:
        key = "name" if "name" in layer else "description"
        layer[key] = "砂" if layer[key] == "Sand" else "粘土"
    with plans.stack(tmp_path) as client:
        answer = plans.planned(client, request)
    assert english_in((plans.PLANS, request, answer)) == set()
