"""Designs under the two models of creep, on clay that drains at once and so has closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.consolidation.cases import SAND, case, cc_layer, load, mv_layer, post, settle
from tests.support import codes, ok

CODE = "creep_models_disagree"
CREEPS = {"secondary_compression_index": 0.03}
FAST = cc_layer(10, {"ocr": 1.5}, unit_weight_kn_per_m3=9.81, cv_m2_per_year=1e5, **CREEPS)
SURCHARGE = {
    "case": case([FAST], existing_stress_kpa=50),
    "start_day": 0,
    "end_day": 0,
    "removed_day": 300,
    "handover_day": 365,
    "residual_limit_m": 0.05,
}


def isotache_residual(surcharge_kpa):
    """Each day under the surcharge ages the clay by (its stress over the final one)^β days."""
    age = 300 * (1 + surcharge_kpa / 150) ** (0.72 / 0.03) + 65
    return 0.1 * np.log10(1 + 50 * 365.25 / age)


def test_a_surcharge_is_designed_by_isotaches_too():
    answer = ok(post("surcharge", SURCHARGE))
    assert not answer["feasible"]
    found = answer["by_isotaches"]
    exact = brentq(lambda surcharge: isotache_residual(surcharge) - 0.05, 0, 200)
    assert found["surcharge_kpa"] == pytest.approx(exact, abs=0.2)
    assert found["residual_without_surcharge_m"] == pytest.approx(isotache_residual(0), rel=5e-3)
    assert CODE in codes(answer)

    chosen = ok(post("surcharge", SURCHARGE | {"case": SURCHARGE["case"] | {"creep": "isotache"}}))
    assert (chosen["surcharge_kpa"], chosen["by_isotaches"]) == (found["surcharge_kpa"], None)
    assert CODE in codes(chosen)


def test_layers_that_allow_no_isotaches_are_designed_without_them():
    layer = mv_layer(cv=1e3, secondary_strain_per_log_cycle=0.001)
    answer = ok(post("surcharge", SURCHARGE | {"case": case([layer])}))
    assert (answer["feasible"], answer["by_isotaches"]) == (True, None)
    assert CODE not in codes(answer)


@pytest.mark.parametrize(("limit_m", "warned"), [(0.005, False), (0.1, True), (0.2, False)])
def test_only_a_limit_between_the_two_residuals_is_warned_of(limit_m, warned):
    assert 0.005 < isotache_residual(30) < 0.1 < isotache_residual(0) < 0.2
    more = {"handover_day": 365, "uncertainty": {"factors": [], "residual_limit_m": limit_m}}
    answer = settle([FAST], [load(100), load(30, removed_day=300)], existing_stress_kpa=50, **more)
    assert (CODE in codes(answer)) == warned


SLOW = [SAND, cc_layer(8, {"ocr": 1.3}, **CREEPS)]


def test_a_spacing_that_fails_under_isotaches_says_so():
    drains = {"pattern": "square", "diameter_m": 0.05}
    body = {"case": case(SLOW), "handover_day": 365, "residual_limit_m": 0.25, "drains": drains}
    answer = ok(post("drain-spacing", body))
    spaced = drains | {"spacing_m": answer["spacing_m"]}
    other = settle(SLOW, drains=spaced, creep="isotache", handover_day=365)
    assert other["residual"]["residual_settlement_m"] > 0.275
    assert [w["pointer"] for w in answer["warnings"] if w["code"] == CODE] == ["/case/creep"]


@pytest.mark.parametrize(("index", "warned"), [(0.03, True), (0.001, False)])
def test_a_fill_whose_height_depends_on_the_creep_model_says_so(index, warned):
    ground = case([SAND, SLOW[1] | {"secondary_compression_index": index}], [])
    fill = {"start_day": 0, "end_day": 0, "unit_weight_kn_per_m3": 19, "target_height_m": 3}
    answer = ok(post("fill-thickness", fill | {"case": ground, "target_day": 10_000}))
    assert (CODE in codes(answer)) == warned
