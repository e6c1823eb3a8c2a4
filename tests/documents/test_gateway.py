"""Documents over HTTP, through the renderer processes."""

import io
import json
import zipfile

import ifcopenshell
import ifcopenshell.validate
import pytest
from ezdxf import recover

from softground_gateway.documents import MEDIA_TYPES
from tests.documents.cases import DESIGN, SITE, borehole, csv_rows
from tests.jobs.support import ended
from tests.plan import support as plans
from tests.stack import request_example
from tests.support import ok, shared


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with plans.stack(tmp_path_factory.mktemp("documents")) as started:
        yield started


def test_a_direct_answer_by_accept_carries_its_warnings_in_a_header(client):
    name = 'B"1\r\nSet-Cookie: 孔'
    body = {"boreholes": [borehole(name, 0.0, 1.0, samples=[])], "design": DESIGN}
    response = client.post(SITE, json=body, headers={"Accept": "text/csv"})
    (hole,) = ok(client.post(SITE, json=body))["boreholes"]
    assert csv_rows(response.content)[0]["borehole"] == name
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert response.headers["content-disposition"] == 'attachment; filename="site-assessments.csv"'
    assert hole["warnings"][0]["code"] in response.headers["softground-warnings"]


def test_refusals_are_problems_before_and_after_the_work(client):
    path = "/v1/consistency/mixture"
    body = request_example(client, path)
    assert ok(client.post(path, json=body, headers={"Accept": "image/vnd.dxf"}), 406)
    problem = ok(client.post(f"{path}?format=csv&table=nothing", json=body), 422)
    assert problem["errors"][0]["parameter"] == "table"
    problem = ok(client.post(f"{path}?format=csv", json=body | {"fines_content_pct": 140}), 422)
    assert problem["errors"][0]["pointer"] == "/fines_content_pct"


def test_a_refusal_in_the_renderer_is_translated(client):
    path = "/v1/consistency/mixture"
    body = request_example(client, path)
    problem = ok(client.post(f"{path}?format=csv&table=nothing&lang=ja", json=body), 422)
    assert problem["detail"].startswith("table：'nothing' は指定できません。summary、")
    assert problem["errors"][0]["detail"] == problem["detail"]


def test_a_finished_job_gives_documents(client):
    path = "/v1/settling/predictions"
    location = client.post(path, json=request_example(client, path)).headers["location"]
    heights = ended(client, location)["result"]["height_m"]
    rows = csv_rows(client.get(f"{location}?format=csv").content)
    assert [float(row["height_m"]) for row in rows] == heights


def test_a_zipped_real_delivery_becomes_a_valid_model_a_drawing_and_a_report(client):
    folder, packed = shared("data/fukui/deliveries/18000231451604436"), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in folder.rglob("*.XML"):
            archive.write(path, path.relative_to(folder))

    def posted(**query):
        files, form = {"file": ("delivery.zip", packed.getvalue())}, {"design": json.dumps(DESIGN)}
        response = client.post(SITE, params=query, files=files, data=form)
        assert response.headers["content-type"].startswith(MEDIA_TYPES[query["format"]])
        return response

    holes = posted(format="json").json()["boreholes"]
    model = ifcopenshell.file.from_string(posted(format="ifc").text)
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=True)
    assert not log.statements
    assert model.by_type("IfcProjectedCRS")[0].Name == "EPSG:6674"  # Fukui is in system VI.
    assert len(model.by_type("IfcGeotechnicalStratum")) == sum(
        len(hole["layers"]) for hole in holes
    )
    drawing, auditor = recover.read(io.BytesIO(posted(format="dxf").content))
    assert not auditor.has_errors
    assert drawing.modelspace().query('*[layer=="SG-GROUND-AFTER"]')
    assert "各値の根拠" in posted(format="html", lang="ja", borehole=holes[0]["name"]).text
