"""A plan's sentences reach Japanese from wherever they were said."""

import json

import pytest

from tests.jobs.support import ended
from tests.language.english import english_in
from tests.plan.support import PLANS, quick, submit, succeeded
from tests.support import codes, ok, refused_at

JA = {"lang": "ja"}


def test_warnings_from_reading_a_form_are_translated(client):
    table = "borehole,top_m,water_content_pct,colour\nB,1,100,grey\nB,2,lost,grey\n"
    form = {"plan": json.dumps(quick(soil__samples=None, name=None))}
    response = client.post(PLANS, files={"file": ("a.csv", table)}, data=form)
    job = succeeded(client, response.headers["location"])
    read = {one["code"] for one in job["request"]["upload_warnings"]}
    result = ok(client.get(response.headers["location"], params=JA))["result"]
    assert read
    assert read <= codes(result)
    assert english_in(result) == []


@pytest.mark.parametrize("values", [{"a": "x" * 10_000}, {"a": json.loads("[" * 20 + "]" * 20)}])
def test_a_template_in_a_request_is_bounded(client, values):
    remark = {"code": "a", "message": "a", "message_template": {"text": "{a}", "values": values}}
    response = client.post(PLANS, json=quick(upload_warnings=[remark]))
    assert refused_at(response) == "/upload_warnings/0/message_template"


def test_the_error_of_a_settling_job_is_translated(client):
    law = {"law": "log", "void_ratio": 3, "stress_kpa": 1, "compression_index": 1.8}
    location = submit(client, quick(mud__material__compressibility=law))
    assert ended(client, location)["error"]["step"] == "improvement"
    error = ok(client.get(location, params=JA))["error"]
    assert error["errors"][0]["pointer"] == "/mud/material/compressibility"
    assert english_in(error) == []
