"""The examples, screening, and the plans whose answer is no."""

import pytest

from tests.plan.support import EXAMPLE, PLANS, plan, planned, quick, step, submit, succeeded
from tests.support import codes, example, ok, refused_at


@pytest.fixture(scope="module")
def beppu(client):
    body = plan(example("reclamation-plan.json"), uncertainty__members=25)
    return succeeded(client, submit(client, body))


def test_the_example_recovers_yanos_beppu_clay_and_makes_land_of_it(beppu):
    result = beppu["result"]
    summary, land = result["summary"], result["land"]
    assert summary["fill_plasticity_index"] == pytest.approx(74.9, abs=0.1)
    law = result["mud"]["material"]["compressibility"]
    eq_10 = 0.881 * 11.3 * (0.3 / 0.0980665 / (2.566 - 1.025)) ** (0.881 - 1) - 1
    assert law["a"] * 0.3 ** law["b"] == pytest.approx(eq_10, rel=0.06)
    assert summary["feasible"]
    assert not summary["screening"]
    assert summary["untreated_residual_settlement_m"] > 0.3 >= summary["residual_settlement_m"]
    assert land["ready_day"] <= land["handover_day"]
    assert land["final_mud_level_m"] + land["cap_thickness_m"] == pytest.approx(4, abs=1e-3)
    band, peak = land["final_surface_band_m"], result["filling"]["ensemble"]["peak_level_m"]
    assert band["p10"] < 4 < band["p90"]
    assert peak["p10"] < summary["peak_level_m"] < peak["p90"]
    # A design for the best estimate only just passes, so about half of the members do not.
    residual, ready = land["residual_band_m"], land["ready_band_day"]
    assert residual["p10"] < 0.3 < residual["p90"]
    assert ready["p10"] < land["handover_day"] < ready["p90"]
    assert {"may_miss_limit", "columns_at_other_water_content"} <= codes(result)
    untreated = result["settlement"]["untreated"]
    assert untreated["creep_m"] < 0.5 * result["settlement"]["creep_m"]
    assert summary["untreated_residual_settlement_m"] == untreated["total_residual_m"]
    layers_m = sum(layer["final_settlement_m"] for layer in result["seabed"])
    assert layers_m == pytest.approx(-7 - land["final_floor_level_m"], rel=0.01)


def test_all_four_services_are_asked_and_a_step_can_be_asked_again(client, beppu):
    steps = [step(client, beppu, listed["name"]) for listed in beppu["steps"]]
    asked = {one["request"]["path"].split("/")[2] for one in steps}
    assert asked == {"consistency", "estimation", "consolidation", "settling"}
    for one in steps:
        if "/settling/" not in (request := one["request"])["path"]:
            assert ok(client.post(request["path"], json=request["body"])) == one["output"]


def test_every_method_is_in_the_catalogue(client, beppu):
    listed = {method["id"] for method in ok(client.get("/v1/methods"))["methods"]}
    assert {"reclamation-plan", "gibson-1967"} <= set(beppu["result"]["methods"]) <= listed


def test_index_tests_alone_give_a_marked_answer_with_bands_and_a_test_to_run(client):
    body = example("reclamation-screening.json")
    del body["surcharge"]
    result = planned(client, body | {"uncertainty": {"members": 40}})
    assert result["summary"]["screening"]
    assert result["mud"]["source"] == "index-tests"
    assert "screening" in codes(result)
    assert "field_permeability" not in codes(result)
    names = [test["test"] for test in result["narrowing_tests"]]
    assert result["summary"]["next_test"] == names[0] != "seabed-oedometer"
    assert len(names) == 3
    peak = result["filling"]["ensemble"]["peak_level_m"]
    assert peak["p90"] - peak["p10"] > 1
    assert result["mud"]["material"]["permeability"]["law"] == "falling-cv"
    influences = {one["pointer"]: one for one in result["filling"]["ensemble"]["influences"]}
    assert influences["/material/permeability/exponent"]["peak_level_correlation"] > 0


def test_a_thin_fill_on_deep_untested_clay_needs_the_seabed_tested_first(client):
    borehole = {
        "name": "B",
        "layers": [{"top_m": 0, "bottom_m": 30, "description": "Clay"}],
        "samples": [{"top_m": 14, "bottom_m": 15, "water_content_pct": 90}],
    }
    body = quick(mud={}, seabed={"borehole": borehole}, dredging__0__in_situ_volume_m3=10_000)
    job = succeeded(client, submit(client, body | {"uncertainty": {"members": 40}}))
    result, asked = job["result"], step(client, job, "filling")["request"]["body"]
    seabed = [one for one in asked["uncertainty"]["inputs"] if "/seabed/" in one["pointer"]]
    # One stratum: Cc, cv and yield stress each vary as one through all of its layers.
    assert len({one["group"] for one in seabed}) == 3
    assert len(seabed) == 3 * len(asked["seabed"])
    assert result["summary"]["next_test"] == "seabed-oedometer"
    assert ("seabed.base", "impervious") in [
        (a["field"], a["value"]) for a in result["assumptions"]
    ]


def test_a_pond_that_overflows_is_an_answer(client):
    result = planned(client, quick(pond__crest_level_m=-2))
    # All of the slurry arrives on one day, before any of it can settle.
    slurry_m = 2 * (1 + 3 * 2.65 / 1.025) / (1 + 2.65 / 1.025)
    filling = result["filling"]
    assert (filling["fits"], result["summary"]["feasible"]) == (False, False)
    assert filling["lowest_crest_level_m"] == pytest.approx(slurry_m - 6 + 1, abs=0.01)
    assert filling["largest_in_situ_volume_m3"] == pytest.approx(200_000 * 3 / slurry_m, rel=0.01)
    [warning] = [one for one in result["warnings"] if one["code"] == "overtopping"]
    assert warning["pointer"] == "/pond/crest_level_m"


def test_a_limit_that_creep_alone_exceeds_is_met_only_when_creep_has_slowed(client):
    body = quick(mud__secondary_compression_index=0.2, use__residual_settlement_limit_m=0.02)
    result = planned(
        client, body | {"use": body["use"] | {"handover_day": 9000, "service_load_kpa": 0}}
    )
    assert result["settlement"]["creep_m"] > 0.02
    assert result["settlement"]["recommended"] is None
    # Creep slows with age: 0.2 Hs log10(1 + 50 years / age) = 0.02.
    solids_m = result["filling"]["forecast"]["solids_height_m"]
    age_day = 50 * 365.25 / (10 ** (0.1 / solids_m) - 1)
    assert not result["land"]["meets_limit"]
    assert result["land"]["ready_day"] == pytest.approx(720 + age_day, rel=0.01)
    assert "limit_not_met" in codes(result)


def test_a_plan_is_designed_to_the_probability_asked(client):
    pointer = "/mud/material/permeability/c_m_per_s"
    inputs = [{"pointer": pointer, "distribution": "lognormal", "log_standard_deviation": 0.5}]
    body = quick(uncertainty={"inputs": inputs, "members": 30}, use__design_probability=0.9)
    body |= {"drains": EXAMPLE["drains"]}
    body["use"] |= {"handover_day": 1000, "residual_settlement_limit_m": 0.15}
    result = planned(client, body)
    land = result["land"]
    assert (land["meets_limit"], land["probability_within_limit"]) == (True, pytest.approx(0.9))
    assert land["residual_settlement_m"] < 0.13
    assert "may_miss_limit" not in codes(result)
    del body["uncertainty"]
    assert refused_at(client.post(PLANS, json=body)) == "/uncertainty/inputs"
