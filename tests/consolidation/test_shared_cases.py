"""D-Settlement's computed benchmarks (Deltares/GEOLib, MIT), and the shared cases on time."""

import json
from functools import reduce

import pytest

from tests.consolidation.cases import post
from tests.support import ok, shared


def field(answer, path):
    return reduce(
        lambda part, key: part[int(key) if key.isdigit() else key], path.split("."), answer
    )


@pytest.mark.parametrize("name", ["dsettlement.json", "time.json"])
def test_the_shared_settlement_cases(name):
    cases = json.loads(shared(f"cases/{name}").read_text(encoding="utf-8"))
    cases = [case for case in cases if case["path"] == "/v1/consolidation/settlement"]
    assert cases
    for case in cases:
        answer = ok(post("settlement", case["body"]))
        for path, expected in case["expect"].items():
            near = pytest.approx(
                expected["value"], rel=expected.get("rel"), abs=expected.get("abs")
            )
            assert field(answer, path) == near, (case["name"], path)
