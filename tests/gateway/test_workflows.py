"""Durable steps, on a toy workflow that classifies soils."""

import pytest

from softground.messages import Message
from softground.schema import Answer, Input
from softground_consistency.schemas.classification import ClassificationAnswer
from softground_consistency.schemas.grading import GradingAnswer
from softground_gateway import app
from softground_gateway.workflows.jobs import Workflow
from softground_gateway.workflows.steps import Refusal
from softground_settling.schemas.predictions import MARINE_CLAY, Prediction
from tests.jobs.support import ended
from tests.language.english import english_in
from tests.plan.support import stack
from tests.support import ok

PATH = "/v1/toys"
CURVE = {"size_mm": [0.075, 2.0], "passing_pct": [80.0, 100.0]}
BODY = {"curves": [CURVE, CURVE | {"passing_pct": [90.0, 50.0]}], "limits": [64, 28], "mud_m": 1}


class ToyRequest(Input):
    curves: list[dict[str, list[float]]]
    limits: list[float]
    mud_m: float


class ToyAnswer(Answer):
    symbol: str
    solids_m: float


def run(toy, steps):
    good, bad = steps.ask_each("curves", "/v1/consistency/grading", toy.curves, GradingAnswer)
    assert isinstance(bad, Refusal)
    message = Message("A curve was not used. {reason}", reason=bad.detail)
    steps.notes.warn("unusable_grading", message, "/curves/1")
    body = {"gravel_pct": 0, "fines_pct": good.fines_pct}
    body |= {"liquid_limit_pct": toy.limits[0], "plastic_limit_pct": toy.limits[1]}
    origins = {"/liquid_limit_pct": "/limits/0"}
    soil = steps.ask("class", "/v1/consistency/classification", body, ClassificationAnswer, origins)
    lift = {"start_day": 0, "end_day": 0, "slurry_height_m": toy.mud_m, "void_ratio": 9}
    body = {"model": "finite-strain", "material": MARINE_CLAY, "placements": [lift]}
    body["pond"] = {"area_m2": 100, "crest_level_m": 0.5}
    origins = {"": "/mud_m"}
    pond = steps.run_job("pond", "/v1/settling/predictions", body, Prediction, origins)
    steps.adopt(pond.warnings)
    return ToyAnswer(symbol=soil.uscs.symbol, solids_m=pond.solids_height_m, **steps.notes.fields())


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    toy = Workflow(
        name="toy", path=PATH, description="A toy.", request=ToyRequest, result=ToyAnswer, run=run
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(app, "WORKFLOWS", [toy])
        with stack(tmp_path_factory.mktemp("toys")) as started:
            yield started


def japanese(client, body):
    location = client.post(PATH, json=body).headers["location"]
    ended(client, location)
    return ok(client.get(location, params={"lang": "ja"}))


def test_a_workflow_gets_typed_answers_and_keeps_what_its_steps_said(client):
    job = japanese(client, BODY)
    assert [step["name"] for step in job["steps"]] == ["curves", "class", "pond"]
    result = job["result"]
    assert (result["symbol"], result["solids_m"]) == ("CH", pytest.approx(0.1))
    assert "gibson-1967" in result["methods"]
    assert "reclamation-plan" not in result["methods"]
    said = {one["code"]: (one["pointer"], one["severity"]) for one in result["warnings"]}
    assert said["unusable_grading"] == ("/curves/1", "caution")
    assert said["overtopping"] == ("/mud_m", "critical")
    assert english_in(job) == []


def test_a_services_refusal_points_into_the_workflows_request(client):
    error = japanese(client, BODY | {"limits": [-1, 28]})["error"]
    assert (error["step"], error["service"]) == ("class", "consistency")
    assert error["errors"][0]["pointer"] == "/limits/0"
    assert english_in(error) == []
