"""A program written against a recorded release keeps working, and the check can tell if not."""

import ast
import json
from pathlib import Path

import pytest

from tests.release.breaks import breaks, lost_codes
from tests.release.surface import PACKAGES, possible_codes, surface, syntax_trees
from tests.support import ROOT

RECORDS = {file.stem: json.loads(file.read_text()) for file in Path(__file__).parent.glob("*.json")}
FIRST = RECORDS["1.0.0"]
GONE = object()
SETTLEMENT = "POST /v1/consolidation/settlement"
PLANS = "GET /v1/reclamation-plans"
RETIRED = "### Warning codes that are no longer raised\n\n| `{}` | `{}` |\n"


@pytest.mark.parametrize("release", sorted(RECORDS))
def test_routes_commands_settings_and_imports_are_all_still_there(gateway, release):
    assert breaks(RECORDS[release], surface(gateway)) == []


@pytest.mark.parametrize("release", sorted(RECORDS))
def test_each_warning_code_is_still_raised_or_has_a_successor(release):
    possible = {package: possible_codes(syntax_trees(package)) for package in PACKAGES}
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert lost_codes(RECORDS[release], possible, manual) == []


@pytest.mark.parametrize("path", ["/", "/docs", "/metrics", "/v1/estimation/methods"])
def test_the_pages_outside_the_openapi_document_are_still_there(gateway, path):
    assert gateway.get(path).status_code == 200


def changed(path, value):
    """The first record, with one thing set or removed. The steps of `path` are parted by `|`."""
    record = json.loads(json.dumps(FIRST))
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("|"))
    holder = record
    for step in steps:
        holder = holder[step]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value
    return record


THICKNESS = "schemas|SettlementLayer|properties|thickness_m"
BREAKS = [
    (f"routes|{SETTLEMENT}", GONE, f"{SETTLEMENT} is gone"),
    (f"routes|{SETTLEMENT}|operation_id", "settle", "operation id changed"),
    (f"routes|{SETTLEMENT}|answers|200 image/png", GONE, "200 image/png is gone"),
    ("routes|POST /v1/site-assessments|bodies|multipart/form-data", GONE, "form-data is gone"),
    (f"routes|{PLANS}|parameters|properties|query limit", GONE, "query limit is gone"),
    (f"routes|{PLANS}|parameters|required", ["query limit"], "query limit is now required"),
    ("schemas|SettlementRequest|properties|drains", GONE, "drains is gone"),
    ("schemas|SettlementRequest|required", ["layers", "loads", "drains"], "drains is now required"),
    ("schemas|SettlementRequest|properties|drains|anyOf|1", GONE, "type null is gone"),
    ("schemas|SettlementRequest|properties|strain|enum", ["small"], "choice 'large' is gone"),
    ("schemas|SettlementRequest|properties|layers|maxItems", 2, "maxItems is narrower"),
    ("schemas|SettlementLayer|properties|compression|oneOf|1", GONE, "layers/compression"),
    ("schemas|SettlementLayer|properties|name|anyOf|0|pattern", "^a", "pattern is narrower"),
    ("schemas|SettlementLayer|properties|name|anyOf|0|enum", ["clay"], "enum is narrower"),
    (f"{THICKNESS}|maximum", 5, "maximum is narrower"),
    (f"{THICKNESS}|exclusiveMinimum", 0.5, "minimum is narrower"),
    (f"{THICKNESS}|type", "integer", "type number is gone"),
    ("schemas|LayerSettlement|properties|top_m", GONE, "layers: top_m is gone"),
    ("schemas|LayerSettlement|properties|top_m|type", "string", "type number is gone"),
    ("schemas|LayerSettlement|required", [], "top_m may now be absent"),
    ("schemas|SoilParameter|properties|source|enum", ["measured"], "choice 'estimated' is gone"),
    ("commands|softground serve", GONE, "softground serve is gone"),
    ("commands|softground serve|properties|--port", GONE, "--port is gone"),
    ("commands|softground serve|required", ["--port"], "--port is now required"),
    ("commands|softground assess|properties|--lang|enum", ["en"], "choice 'ja' is gone"),
    ("exit_codes|REFUSED", 5, "exit code REFUSED changed"),
    ("settings|SOFTGROUND_WORKERS", GONE, "SOFTGROUND_WORKERS is gone"),
    ("settings|SOFTGROUND_DRAIN_S|minimum", 5, "minimum is narrower"),
    ("imports|softground.solver.solve", GONE, "softground.solver.solve is gone"),
    ("imports|softground.solver.solve|properties|profiles", GONE, "profiles is gone"),
    ("imports|softground.solver.LogLaw|properties|void_ratio|const", 1, "choice 0 is gone"),
]


@pytest.mark.parametrize(("path", "value", "report"), BREAKS, ids=[row[0] for row in BREAKS])
def test_each_kind_of_break_is_found(path, value, report):
    assert any(report in found for found in breaks(FIRST, changed(path, value)))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("schemas|SettlementRequest|properties|something_new", {"type": "number"}),
        ("schemas|SettlementRequest|required", []),
        ("schemas|SettlementRequest|properties|strain|enum", ["small", "large", "huge"]),
        (f"{THICKNESS}|maximum", 1e9),
    ],
)
def test_an_addition_is_no_break(path, value):
    assert breaks(FIRST, changed(path, value)) == []


@pytest.mark.parametrize(
    ("source", "manual", "lost"),
    [
        ("notes.warn('odd', message)", "", False),
        ("notes.warn('strange', message)", "", True),
        ("seen = code == 'odd' or said['odd']", "", True),
        ("notes.warn('strange', message)", RETIRED.format("odd", "strange"), False),
        ("notes.warn('strange', message)", RETIRED.format("odd", "unheard_of"), True),
    ],
    ids=["kept", "renamed", "only read", "succeeded", "successor missing"],
)
def test_a_lost_code_is_found(source, manual, lost):
    possible = {"package": possible_codes([ast.parse(source)])}
    assert bool(lost_codes({"codes": {"package": ["odd"]}}, possible, manual)) == lost
