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
def test_the_shared_cases(name):
    cases = json.loads(shared(f"cases/{name}").read_text(encoding="utf-8"))
    assert cases
    for case in cases:
        answer = ok(post(case["path"].rpartition("/")[2], case["body"]))
        for path, expected in case["expect"].items():
            found, where = field(answer, path), (case["name"], path)
            if "value" in expected:
                near = {name: expected.get(name) for name in ("rel", "abs")}
                assert found == pytest.approx(expected["value"], **near), where
            else:
                assert expected["min"] <= found <= expected.get("max", found), where
