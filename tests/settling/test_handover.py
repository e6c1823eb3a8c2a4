"""Creep, the bands at hand-over, and design to a probability."""

import copy

import numpy as np
import pytest

from softground.jobs.testing import run_inline
from softground_settling.jobs import ENSEMBLES, IMPROVEMENTS, PREDICTIONS
from softground_settling.pond.members import Sampler
from softground_settling.schemas.ensembles import PondUncertainty
from tests.settling.support import BEPPU, CLAY, SEABED, lift, predict, refused_before_queueing
from tests.settling.test_ensembles import A, C, spread
from tests.settling.test_improvement import CAP, CHOICE, DRAIN, HISTORY, SURCHARGE, USE, improve
from tests.support import codes

CREEPING = CLAY | {"secondary_compression_index": 0.04}
UNCERTAINTY = {"inputs": [spread(C, 0.4), spread(A, 0.05)], "members": 11}


def test_creep_starts_when_terzaghi_ends_primary_consolidation():
    # A stiff layer under a small load and next to no mud: Tv = 1.129 at 95 %.
    layer = SEABED | {"thickness_m": 4, "swelling_index": 0.01, "yield_stress_kpa": 500}
    layer |= {"secondary_compression_index": 0.03}
    sand = {"thickness_m": 20, "specific_gravity": 2.65, "void_ratio": 0.7, "rigid": True}
    end_day = 1.129 * 400**2 / 100
    answer = predict(
        placements=[lift(0.01)],
        seabed=[sand, layer],
        loads=[{"start_day": 50_000, "end_day": 50_000, "stress_kpa": 5}],
        times_day=[50_000 + factor * end_day for factor in (0.9, 10, 100)],
    )
    per_cycle = 0.03 * 4 / 3.2
    assert answer["creep_m"] == pytest.approx([0, per_cycle, 2 * per_cycle], rel=0.03)


def test_each_option_has_its_own_creep():
    slow = CREEPING | {"permeability": CLAY["permeability"] | {"c_m_per_s": 2e-12}}
    use = {"service_life_day": 1000, "service_load_kpa": 0, "residual_settlement_limit_m": 0.03}
    close = CHOICE | {"diameter_m": 0.1, "closest_spacing_m": 0.3, "widest_spacing_m": 0.3}
    answer = improve(use, material=slow, drains=close)
    untreated, [drained] = answer["untreated"], answer["options"]
    # Without drains, primary consolidation outlasts the service life.
    assert (untreated["creep_m"], untreated["total_residual_m"] > 0.3) == (0, True)
    assert drained["creep_m"] == pytest.approx(0.04 * np.log10(1700 / 700))
    assert drained["total_residual_m"] == drained["residual_settlement_m"] + drained["creep_m"]
    assert "primary_only" not in codes(answer)


def test_yanos_method_refuses_a_creep_index_that_it_would_ignore():
    material = BEPPU | {"secondary_compression_index": 0.04}
    body = {"model": "yano-1985", "material": material, "placements": [lift()]}
    assert refused_before_queueing(PREDICTIONS, body) == "/material/secondary_compression_index"


def test_the_bands_are_those_of_each_member_designed_alone():
    history = HISTORY | {"material": CREEPING}
    loads = [
        {"start_day": 1600, "end_day": 1600, "stress_kpa": 10},
        SURCHARGE | {"stress_kpa": 20, "removal_day": 1600},
    ]
    use = {"handover_day": 1600, "residual_settlement_limit_m": 0.15}
    built = {"model": "finite-strain", "drains": DRAIN | {"spacing_m": 2.2}, "loads": loads}
    body = history | built | {"use": use, "uncertainty": UNCERTAINTY}
    found = run_inline(ENSEMBLES, body)["at_handover"]

    sampler = Sampler(copy.deepcopy(history), PondUncertainty(**UNCERTAINTY))
    only = {
        "drains": DRAIN | {"closest_spacing_m": 2.2, "widest_spacing_m": 2.2},
        "surcharge": SURCHARGE | {"stress_kpa": [20]},
        "times_day": [1600],
    }
    alone = [improve(use, **sampler.body(sampler.draw(n)), **only)["options"][1] for n in range(11)]
    residuals, days = (sorted(x[name] for x in alone) for name in ("total_residual_m", "ready_day"))
    # Of eleven members, P10, P50 and P90 are the 2nd, 6th and 10th.
    assert list(found["residual_settlement_m"].values()) == pytest.approx(residuals[1::4], abs=5e-3)
    assert np.subtract(list(found["ready_day"].values()), 1030) == pytest.approx(
        np.subtract(days[1::4], 1030), rel=0.03
    )
    assert days[1] < 1600 < days[9]
    assert found["probability_within_limit"] == pytest.approx(np.mean(np.less(residuals, 0.15)))


def test_a_design_to_a_probability_is_the_widest_that_the_member_of_that_rank_allows():
    uncertainty = {"inputs": [spread(C, 0.5)], "members": 20}
    answer = improve({"design_probability": 0.9}, drains=CHOICE, uncertainty=uncertainty)
    design = answer["recommended"]
    assert design["at_handover"]["probability_within_limit"] >= 0.9
    assert design["ready_day"] <= 1600
    # 18 of 20 must pass, so the third least permeable decides.
    sampler = Sampler(copy.deepcopy(HISTORY), PondUncertainty(**uncertainty))
    third = sampler.body(sorted(map(sampler.draw, range(20)))[2])
    alone = improve(drains=CHOICE, **third)["recommended"]
    assert design["drain_spacing_m"] == pytest.approx(alone["drain_spacing_m"], abs=0.03)
    assert design["total_residual_m"] < 0.25


def test_a_probability_that_no_option_reaches_is_not_met_though_the_best_estimate_is():
    use = {"design_probability": 0.95, "handover_day": improve()["untreated"]["ready_day"] + 1}
    answer = improve(use, uncertainty=UNCERTAINTY)
    assert answer["closest"]["total_residual_m"] <= 0.3
    assert answer["recommended"] is None
    assert answer["closest"]["ready_day"] > use["handover_day"]
    assert "limit_not_met" in codes(answer)


def test_what_a_band_cannot_use_is_refused():
    body = HISTORY | {"use": USE | {"design_probability": 0.9}}
    assert refused_before_queueing(IMPROVEMENTS, body) == "/uncertainty"
    body["uncertainty"] = {"inputs": [spread("/use/service_load_kpa", 0.1)]}
    assert refused_before_queueing(IMPROVEMENTS, body) == "/uncertainty/inputs/0/pointer"
    use = {"handover_day": CAP["end_day"], "residual_settlement_limit_m": 0.3}
    body = HISTORY | {"model": "finite-strain", "use": use, "uncertainty": UNCERTAINTY}
    assert refused_before_queueing(ENSEMBLES, body) == "/use/handover_day"


@pytest.mark.parametrize(("water_m", "warned"), [(8.5, True), (8, False)])
def test_a_design_level_under_water_is_warned_of(water_m, warned):
    answer = improve({"final_level_m": 8}, pond={"area_m2": 1e4, "water_level_m": water_m})
    assert ("design_level_below_water" in codes(answer)) == warned


def test_a_group_shares_its_draw_and_a_bound_holds():
    inputs = [spread(f"/{name}", 0.5) | {"group": "clay"} for name in "xy"]
    inputs.append(spread("/z", 0.5) | {"at_least": 1.0})
    sampler = Sampler({"x": 1.0, "y": 3.0, "z": 1.0}, PondUncertainty(inputs=inputs))
    x, y, z = np.array([sampler.draw(member) for member in range(400)]).T
    assert y == pytest.approx(3 * x)
    assert (z.min(), np.mean(z == 1)) == (1, pytest.approx(0.5, abs=0.08))
    assert abs(np.corrcoef(x, z)[0, 1]) < 0.15


def test_a_falling_cv_is_the_power_law_of_k_that_it_implies():
    # For e = a σ^b, k = cv mv γ with cv = cv0 (σ / 29.42)^n, tabulated here by hand.
    stress = np.geomspace(20, 1e-4, 60)
    voids = 4.5 * stress**-0.17
    mv = 0.17 * voids / stress / (1 + voids)
    k = 2 / (365.25 * 86_400) * (stress / 29.42) ** 0.4 * mv * 1.025 * 9.81
    laws = (
        {"law": "falling-cv", "cv_m2_per_year": 2, "exponent": 0.4},
        {"law": "table", "void_ratio": voids.tolist(), "k_m_per_s": k.tolist()},
        {"law": "constant-cv", "cv_m2_per_year": 2},
    )
    falling, by_hand, constant = (
        predict(material=CLAY | {"permeability": law}, times_day=[100, 1000])["height_m"]
        for law in laws
    )
    assert falling == pytest.approx(by_hand, rel=3e-3)
    assert falling[0] > 1.1 * constant[0]
