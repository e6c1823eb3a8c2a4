"""The shared cases of the ground model."""

import json

import pytest

from tests.stack import run_acceptance
from tests.support import ok, shared


def test_the_cases_of_the_ground_model_pass(processes, tmp_path):
    shared("cases/ground.json")
    server = processes.softground("serve", "--data-dir", tmp_path / "data").wait_until_ready()
    run_acceptance(server.url, "ground.json")


def test_stiff_clay_does_not_seal_soft_clay(gateway):
    case = json.loads(shared("cases/time.json").read_text(encoding="utf-8"))[0]
    [expected] = case["expect"].values()
    answer = ok(gateway.post(case["path"], json=case["body"]))
    t90 = answer["time_to_degree"][1]["time_day"]
    assert t90 == pytest.approx(expected["value"], rel=expected["rel"])
