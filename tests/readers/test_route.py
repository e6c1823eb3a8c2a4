"""`POST /v1/imports`, and the form that carries files."""

import json

import pytest
from fastapi.testclient import TestClient

from softground.app import build_app
from softground.settings import Settings
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.routes import router
from tests.readers.invented import AGS4, boring_log, oedometer_sheet, soil_tests
from tests.support import ok, refused_at

client = TestClient(build_app("gateway", "", [router], Settings()))
TABLE = ("file", ("試料.csv", b"depth\tqu (kPa)\n1\t1,250\n"))


def test_the_boreholes_of_an_import_can_be_posted_back():
    contents = (boring_log(), soil_tests(), oedometer_sheet(), AGS4)
    files = [("file", (f"{n}.dat", content.encode())) for n, content in enumerate(contents)]
    holes = ok(client.post("/v1/imports", files=files))["boreholes"]
    assert [hole["name"] for hole in holes] == ["B-1", "BH1"]
    assert [Borehole.model_validate(hole).model_dump() for hole in holes] == holes


@pytest.mark.parametrize("filename", [None, "options.json"])
def test_a_json_part_may_be_a_field_or_a_file(filename):
    options = ("options", (filename, json.dumps({"decimal": ","}).encode("utf-8-sig")))
    (hole,) = ok(client.post("/v1/imports", files=[TABLE, options]))["boreholes"]
    assert (hole["name"], hole["samples"][0]["qu_kpa"]) == ("試料", 1.25)


@pytest.mark.parametrize(
    ("parts", "pointer"),
    [
        ([TABLE], "/file"),
        ([("options", (None, "{}"))], "/file"),
        ([("file", (None, "w\n50"))], "/file"),
        ([TABLE, ("design", (None, "{}"))], "/design"),
        ([TABLE, ("options", (None, "{"))], "/options"),
        ([TABLE, ("options", (None, "[" * 5000))], "/options"),
        ([TABLE, ("options", (None, '{"decimal": ";"}'))], "/options/decimal"),
        ([TABLE, ("options", (None, '{"columns": {"A": "colour"}}'))], "/options/columns/A"),
    ],
)
def test_a_bad_form_points_at_its_part(parts, pointer):
    assert refused_at(client.post("/v1/imports", files=parts)) == pointer


@pytest.mark.parametrize(
    ("content_type", "status"),
    [("text/csv", 415), ("multipart/form-data", 400), ("multipart/form-data; boundary=x", 400)],
)
def test_a_body_that_is_no_form_is_refused(content_type, status):
    response = client.post("/v1/imports", content="w\n50", headers={"content-type": content_type})
    assert response.status_code == status
