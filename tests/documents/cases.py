"""Real answers to make documents of, and a way to make one without the renderer process."""

import copy
import csv
import io
import json
import tempfile
from functools import cache
from pathlib import Path

from softground.jobs.testing import run_inline
from softground_gateway.documents import DocumentRequest
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.plots import plots_named
from softground_gateway.documents.rendering.renderer import write_document
from softground_settling.jobs import KINDS
from tests.plan import support as plans
from tests.stack import request_examples
from tests.support import ROOT, ok

SITE, IMPORTS = "/v1/site-assessments", "/v1/imports"
DESIGN = {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}], "handover_day": 365}
MARKUP = "<script>alert('1')</script> & \"$x^2$\" {{7*7}}"
FORMULA = "=HYPERLINK(A1)"
CAD_CODES = "_%%c \\U+0041 ^J \\X2\\ 粘土\r\n0\x00"


def borehole(name, east, level, clay_m=8.0, **changes):
    """Invented: sand over soft clay over gravel, on Japan's plane rectangular system IX."""
    bounds = [0.0, 2.0, 2 + clay_m, 4 + clay_m]
    clay = {"water_content_pct": 80.0, "liquid_limit_pct": 90.0, "plastic_limit_pct": 35.0}
    return {
        "name": name,
        "position": {"easting_m": east, "northing_m": -35_000.0, "crs": "EPSG:6677"},
        "ground_level_m": level,
        "water_depth_m": 1.0,
        "layers": [
            {"top_m": bounds[n], "bottom_m": bounds[n + 1], "description": soil}
            for n, soil in enumerate(("細砂", "粘土", "砂礫"))
        ],
        "spt": [
            {"depth_m": 1.15, "blows": 8, "penetration_mm": 300.0},
            {"depth_m": 3.15 + clay_m, "blows": 50, "penetration_mm": 120.0},
        ],
        "samples": [{"sample": "T-1", "top_m": 4.0, "bottom_m": 4.8, **clay}],
    } | changes


def _oedometer_sample(top_m, compression_index, yield_stress_kpa):
    return {
        "top_m": top_m,
        "bottom_m": top_m + 0.8,
        "water_content_pct": 80.0,
        "compression_index": compression_index,
        "yield_stress_kpa": yield_stress_kpa,
        "qu_kpa": 40.0,
    }


def _sites():
    awkward = [
        borehole(name, 100.0 + 30 * n, 2.0) for n, name in enumerate((MARKUP, FORMULA, CAD_CODES))
    ]
    for hole in awkward:
        hole["layers"][0]["description"] = f"{hole['name']} sand"
        hole["samples"][0]["sample"] = hole["name"]
    return {
        # Out of order along the line, so that the section has to sort them.
        "site": [
            borehole("B-2", 1_040.0, 2.5, 12.0),
            borehole("B-1", 1_000.0, 3.0),
            borehole("B-3", 1_100.0, 2.0, 5.0),
        ],
        "awkward": awkward,
        # Far apart, so that the borehole with no test shares no stratum with the others.
        "tested": [
            borehole("T-1", 0.0, 3.0, samples=[_oedometer_sample(4.0, 0.6, 60.0)]),
            borehole("T-2", 30.0, 3.0, samples=[_oedometer_sample(7.0, 0.9, 80.0)]),
            borehole("log", 5_000.0, 3.0, samples=[]),
        ],
        "gaps": [
            borehole("whole", 0.0, 3.0),
            borehole("no level", 30.0, None),
            borehole("no position", 0.0, 3.0, position=None),
            borehole("no tests", 60.0, 3.0, samples=[], spt=[], layers=[]),
            {"name": "nothing"},
        ],
    }


@cache
def _gathered():
    """Each route's example with its answer, the invented sites, and the method catalogue."""
    found, jobs = {}, {kind.path: kind for kind in KINDS}
    with tempfile.TemporaryDirectory() as scratch, plans.stack(Path(scratch)) as client:
        described = ok(client.get("/openapi.json"))
        for path, request in request_examples(described).items():
            if path in jobs:
                answer = run_inline(jobs[path], request)
            elif path == plans.PLANS:
                answer = plans.planned(client, request)
            else:
                answer = ok(client.post(path, json=request))
            found[path] = path, request, answer
        for name, boreholes in _sites().items():
            limit = {"residual_limit_m": 0.01} if name == "tested" else {}
            request = {"boreholes": boreholes, "design": DESIGN | limit}
            found[name] = SITE, request, ok(client.post(SITE, json=request))
        upload = {"file": ("samples.csv", (ROOT / "examples/samples.csv").read_bytes())}
        found[IMPORTS] = IMPORTS, {}, ok(client.post(IMPORTS, files=upload))
        return found, ok(client.get("/v1/methods"))["methods"], described


def openapi():
    return _gathered()[2]


def routes():
    return [name for name in _gathered()[0] if name.startswith("/")]


def case(name):
    """Path, request and answer, of a route's example or of a named site."""
    found = _gathered()[0]
    return copy.deepcopy(found.get(name) or found[f"/v1/{name}"])


def calculation(name, kind, **asked):
    """`name` is a case's, or is a case itself."""
    path, request, answer = case(name) if isinstance(name, str) else name
    request, answer, methods = json.loads(json.dumps([request, answer, _gathered()[1]]))
    return Calculation.of(DocumentRequest(path, kind, **asked), request, answer, methods)


def document(name, kind, **asked):
    return write_document(calculation(name, kind, **asked))


def figure(name, plot, **asked):
    return next(plots_named(calculation(name, "svg", **asked), plot)).figure()


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
