import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from softground.errors import ProblemError
from softground_gateway.documents import MEDIA_TYPES, describe, negotiate, spec_of

SITE, TEST = "/v1/site-assessments", "/v1/consolidation/oedometer-test"
PLAIN = "/v1/consistency/salt-correction"


@pytest.mark.parametrize(
    ("accept", "kind"),
    [
        (None, None),
        ("*/*", None),
        ("application/json, text/plain, */*", None),
        ("application/problem+json", None),
        ("application/*", None),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", None),
        ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", None),
        ("text/html", "html"),
        ("TEXT/CSV; charset=utf-8", "csv"),
        ("text/csv, */*", "csv"),
        ("application/problem+json, text/csv;q=0.9", "csv"),
        ("text/csv;q=0.4, application/json;q=0.5", None),
        ("application/json;q=0, */*", "csv"),
        ("image/*", "svg"),
        ("image/svg+xml;q=0.5, image/png", "png"),
        ("application/dxf", "dxf"),
        *((media, kind) for kind, media in MEDIA_TYPES.items() if kind != "json"),
    ],
)
def test_accept_picks_the_format(accept, kind):
    asked = negotiate(SITE, {}, accept)
    assert (asked and asked.format) == kind


def test_the_query_overrides_accept():
    assert negotiate(SITE, {"format": "XLSX", "lang": "ja"}, "text/csv").format == "xlsx"
    assert negotiate(SITE, {"format": "json"}, "text/csv") is None
    assert negotiate(SITE, {"wait_s": "5"}, None) is None


def test_an_accept_that_cannot_be_met_lists_what_can():
    with pytest.raises(ProblemError, match="text/csv") as refused:
        negotiate(PLAIN, {}, "image/png")
    assert refused.value.status == 406


@pytest.mark.parametrize(
    ("path", "query", "parameter", "says"),
    [
        (PLAIN, {"format": "ifc"}, "format", "json, csv, xlsx, html."),
        (SITE, {"format": "svg", "plot": "root-time"}, "plot", "settlement, profiles"),
        (SITE, {"format": "html", "lang": "fr"}, "lang", "en, ja"),
        (SITE, {"format": "csv", "plot": "section"}, "plot", "applies to svg, png"),
        (SITE, {"format": "svg", "stage": "1"}, "stage", "does not take"),
        (TEST, {"format": "svg", "stage": "0"}, "stage", "from 1"),
        (TEST, {"format": "svg", "stage": "²"}, "stage", "whole number"),
    ],
)
def test_a_bad_parameter_is_named_with_what_is_allowed(path, query, parameter, says):
    with pytest.raises(ProblemError, match=says) as refused:
        negotiate(path, query, None)
    assert refused.value.status == 422
    assert refused.value.members["errors"][0]["parameter"] == parameter


@given(
    st.dictionaries(
        st.sampled_from(["format", "lang", "plot", "table", "stage", "epsg", "borehole"]),
        st.sampled_from(["svg", "csv", "ja", "1", "section"]) | st.text(max_size=8),
    ),
    st.text("text/csv*;q=0.19, ", max_size=30),
)
def test_any_request_gets_an_offered_format_or_a_refusal(query, accept):
    try:
        asked = negotiate(SITE, query, accept)
        outcome = asked.format if asked else "json"
    except ProblemError as error:
        outcome = error.status
    assert outcome in (*spec_of(SITE).formats, 406, 422)


def test_openapi_lists_only_what_the_route_offers():
    operation = {"responses": {"200": {"content": {"application/json": {}}}}}
    describe(TEST, operation)
    names = [parameter["name"] for parameter in operation["parameters"]]
    assert names == ["format", "lang", "table", "plot", "stage"]
    assert "image/png" in operation["responses"]["200"]["content"]
    assert "image/vnd.dxf" not in operation["responses"]["200"]["content"]


def test_the_gateway_loads_no_drawing_library():
    heavy = {
        "matplotlib",
        "ezdxf",
        "ifcopenshell",
        "pyproj",
        "jinja2",
        "xlsxwriter",
        "babel.messages",
    }
    code = (
        "import sys, softground_gateway.app;"
        " from softground_gateway.documents.registry import specs;"
        " specs(); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not heavy & set(loaded.stdout.split())
