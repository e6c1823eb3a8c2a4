"""What separates, and the fill that is left; soil and seabed from files."""

import json

import pytest

from tests.plan.support import PLANS, planned, quick, step, succeeded
from tests.support import ROOT, codes, ok, refused_at

SANDY = {
    "void_ratio": 2.0,
    "particle_density_g_per_cm3": 2.65,
    "liquid_limit_pct": 73.5,
    "plastic_limit_pct": 35.9,
}


def test_sand_drops_out_and_the_fill_has_yanos_sand_free_limits(client):
    sample = SANDY | {"gravel_pct": 10, "sand_pct": 18, "silt_pct": 36, "clay_pct": 36}
    result = planned(client, quick(soil__samples=[sample]))
    found, solids = result["separation"], 200_000 / 3
    assert found["sand_pct"] == pytest.approx(28)
    assert found["sand_volume_m3"] == pytest.approx(0.28 * solids * 1.9)
    assert result["filling"]["mud_solids_m3"] == pytest.approx(0.72 * solids)
    # Limits are measured without the gravel, so on 20 % sand. Yano's eqs. 2 and 3:
    assert found["fill"]["liquid_limit_pct"] == pytest.approx((73.5 - 17) / 0.8 + 17)
    assert found["fill"]["plastic_limit_pct"] == pytest.approx((35.9 - 11) / 0.8 + 11)
    assert (found["fill"]["clay_pct"], found["fill"]["sand_pct"]) == (50, 0)


def test_samples_blend_by_dry_mass_and_slips_are_left_out(client):
    clay = SANDY | {"void_ratio": 3.0, "sand_pct": 0, "top_m": 0}
    sand = {"void_ratio": 1.0, "particle_density_g_per_cm3": 2.65, "sand_pct": 90, "top_m": 1}
    slip = clay | {"particle_density_g_per_cm3": 265, "file": "a.csv", "row": 9}
    samples = [clay, sand | {"non_plastic": True}, slip, sand | {"top_m": 3}]
    result = planned(client, quick(soil__samples=samples, soil__dredged_depth_m=3))
    found = result["separation"]
    assert found["samples"] == 3
    assert found["in_situ_void_ratio"] == pytest.approx(3 / (1 / 4 + 1 / 2 + 1 / 4) - 1)
    assert found["sand_pct"] == pytest.approx(45, abs=0.1)
    assert found["fill"]["liquid_limit_pct"] == pytest.approx(73.5)
    [warning] = [one for one in result["warnings"] if one["code"] == "implausible_value"]
    assert warning["pointer"] == "/soil/samples/2/particle_density_g_per_cm3"
    assert (warning["file"], warning["row"]) == ("a.csv", 9)


def test_coarse_silt_that_drops_out_raises_the_liquid_limit(client):
    curve = {
        "grading_size_mm": [0.005, 0.02, 0.075, 0.425, 2],
        "grading_passing_pct": [40, 60, 90, 100, 100],
    }
    broken = SANDY | {"grading_size_mm": [0.02, 2], "grading_passing_pct": [90, 50]}
    body = quick(soil__samples=[SANDY | curve, broken], soil__fill={"coarse_silt_ratio": 0.2})
    result = planned(client, body)
    found = result["separation"]
    assert found["sand_pct"] == pytest.approx(100 - 60 * 1.2)
    assert found["fill"]["clay_pct"] == pytest.approx(100 * 40 / 72)
    # Yano's eq. 6, from a ratio of 0.5 to 0.2.
    assert found["fill"]["liquid_limit_pct"] == pytest.approx(56.5 / 0.9 + 17 + 64 * 0.3)
    assert {"unusable_grading", "no_grading"} <= codes(result)


def test_a_settled_column_says_what_separates(client):
    slices = [{"thickness_cm": 5, "water_content_pct": water} for water in [400] * 6 + [40] * 2]
    result = planned(client, quick(soil__sediment=slices, soil__sand_void_ratio=None))
    fine, coarse = (1 + water * 2.65 / 1.025 for water in (4, 0.4))
    share = (10 / coarse) / (10 / coarse + 30 / fine)
    assert result["separation"]["sand_pct"] == pytest.approx(100 * share, rel=1e-3)
    assert result["separation"]["sand_void_ratio"] == pytest.approx(coarse - 1, rel=1e-3)


def _upload(client, body, headers=None):
    files = [("file", ("samples.csv", (ROOT / "examples/samples.csv").read_bytes()))]
    return client.post(PLANS, files=files, data={"plan": json.dumps(body)}, headers=headers)


def test_files_give_the_soil_and_a_named_borehole_the_seabed(client):
    body = quick(soil__samples=None, seabed={"borehole": {"name": "B-1"}})
    first, again = (_upload(client, body, {"Idempotency-Key": "files"}) for _ in range(2))
    assert ok(first, 202)["id"] == ok(again, 202)["id"]
    job = succeeded(client, first.headers["location"])
    rows = (ROOT / "examples/samples.csv").read_text(encoding="utf-8").splitlines()
    others = [row for row in rows if row.startswith(("B-2", "B-3"))]
    assert job["result"]["separation"]["samples"] == len(others)
    assert job["request"]["soil"]["samples"][0]["file"] == "samples.csv"
    sand, clay, *_ = job["result"]["seabed"]
    assert (sand["compressible"], sand["final_settlement_m"]) == (False, 0)
    # Its three samples form one stratum, with their geometric means.
    void_ratio = (1.802 * 2.160 * 1.643) ** (1 / 3)
    assert clay["void_ratio"] == pytest.approx(void_ratio)
    assert 0.66 < clay["compression_index"] < 0.84
    assert "borehole_level" in codes(job["result"])
    # The settling service weighs the clay as the laboratory did.
    layer = step(client, job, "filling")["request"]["body"]["seabed"][1]
    density = (layer["specific_gravity"] + void_ratio) / (1 + void_ratio)
    assert density == pytest.approx((1.589 * 1.522 * 1.624) ** (1 / 3), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"soil__samples": None, "cap__end_day": 1}, "/plan/cap/end_day"),
        ({"soil__samples": None, "use__handover_day": 1}, "/plan/use/handover_day"),
        ({"seabed": {"borehole": {"name": "B-9"}}}, "/plan/seabed/borehole/name"),
        ({}, "/plan/soil/samples"),
    ],
)
def test_a_forms_refusals_point_into_its_plan_part(client, changes, pointer):
    assert refused_at(_upload(client, quick(**changes))) == pointer
