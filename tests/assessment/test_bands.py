"""Bands, their causes, verdicts and each borehole's own loads."""

import math

import pytest

from tests.ground.invented import CLAY, assess, assess_site, at, log, post_site, sandwich, spt
from tests.support import ok, refused_at

FIXED = {"ocr": 1, "cv_m2_per_year": 3}


def test_errors_go_together_within_a_stratum(gateway):
    """Cutting a clay into layers must not narrow its band, which is that of Cc."""
    cuts = {"layer_bounds_m": [0, 3, 4, 5, 6, 7, 8, 9, 13]}
    logged = sandwich() | {"layers": log((0, 3, "砂"), (3, 9, "粘土"), (9, 13, "砂"))}
    for design in ({}, cuts):
        borehole = assess(gateway, logged, **FIXED, **design)
        index = borehole["layers"][1]["parameters"]["compression_index"]
        factor = math.exp(1.2816 / 1.645 * math.log(index["high"] / index["value"]))
        band, final = borehole["final_settlement_band_m"], borehole["final_settlement_m"]
        assert list(band.values()) == pytest.approx(
            [final / factor, final, final * factor], rel=2e-3
        )
        assert [(x["parameter"], x["final_variance_fraction"]) for x in borehole["spread"]] == [
            ("compressibility", pytest.approx(1, abs=0.01))
        ]


def test_the_next_test_goes_to_the_stratum_that_lacks_one(gateway):
    tested = CLAY | {"yield_stress_kpa": 50, "cv_cm2_per_day": 100}
    borehole = {"layers": log((0, 3, "粘土"), (3, 7, "腐植土"), (7, 9, "礫")), "spt": spt(1, 4, 6)}
    before = assess(gateway, borehole | {"samples": [at(1.5, tested)]})
    assert (before["next_test"]["stratum"], before["next_test"]["depth_m"]) == ("Ap", 5)
    peat = {"water_content_pct": 220, "compression_index": 2.7, "yield_stress_kpa": 45}
    after = assess(gateway, borehole | {"samples": [at(1.5, tested), at(5, peat)]})
    wide, narrow = (one["final_settlement_band_m"] for one in (before, after))
    assert narrow["p90"] / narrow["p10"] < 0.8 * wide["p90"] / wide["p10"]


def test_the_verdict_follows_the_best_estimate_and_p90(gateway):
    design = {"handover_day": 200, "ocr": 1}
    borehole = assess(gateway, sandwich(cv_cm2_per_day=100), **design)
    best, p90 = borehole["residual"]["residual_settlement_m"], borehole["residual_band_m"]["p90"]
    for limit, result, chance in (
        (0.99 * best, "ng", 0.5),
        (0.99 * p90, "marginal", 0.9),
        (1.01 * p90, "ok", 0.9),
    ):
        found = assess(gateway, sandwich(cv_cm2_per_day=100), **design, residual_limit_m=limit)
        assert found["verdict"]["result"] == result
        assert found["verdict"]["probability_within_limit"] == pytest.approx(chance, abs=0.06)
    assert refused_at(post_site(gateway, [{}], residual_limit_m=0.1)) == "/design/residual_limit_m"


def test_a_borehole_can_have_its_own_loads(gateway):
    own = [{"name": "B-2", "loads": [{"start_day": 0, "end_day": 0, "stress_kpa": 20}]}]
    by_mv = [{"top_m": 3, "bottom_m": 9, "mv_m2_per_kn": 0.001}]
    answer = assess_site(gateway, [sandwich()] * 2, boreholes=own, layers=by_mv)
    finals = [borehole["final_settlement_m"] for borehole in answer["boreholes"]]
    assert finals == pytest.approx([0.3, 0.12], rel=1e-3)


def test_the_settlement_request_gives_the_same_forecast_and_serves_as_a_case(gateway):
    borehole = assess(gateway, sandwich(qu_kpa=40))
    case = borehole["settlement_request"]
    direct = ok(gateway.post("/v1/consolidation/settlement", json=case))
    assert direct["final_settlement_m"] == pytest.approx(borehole["final_settlement_m"], rel=1e-4)
    design = {"case": case, "handover_day": 365, "residual_limit_m": 0.1}
    ok(gateway.post("/v1/consolidation/surcharge", json=design | {"start_day": 0, "end_day": 10}))
