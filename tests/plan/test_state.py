"""Solids and unfinished consolidation pass from step to step, by independent calculation."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from tests.plan.support import planned, quick

GS, GF, AREA = 2.65, 1.025, 100_000
A, B, C, D = 4.5, -0.17, 4e-11, 4.0
WATER, BUOYANT = 9.81 * GF, 9.81 * (GS - GF)
CLAY = {"water_content_pct": 100, "particle_density_g_per_cm3": GS, "sand_pct": 0}
SOLIDS_M = 200_000 / (1 + GS / GF) / AREA
PLACED = 3.5 * GS / GF
AT_PLACING_KPA = (PLACED / A) ** (1 / B)
CAP = {"start_day": 60, "end_day": 120, "thickness_m": 3, "unit_weight_kn_per_m3": 18}
HANDOVER, SERVICE_KPA = 300, 10
SEABED = {
    "thickness_m": 6,
    "specific_gravity": GS,
    "void_ratio": 2.2,
    "compression_index": 0.8,
    "cv_cm2_per_day": 300,
}


def _plan(**changes):
    return quick(
        soil__samples=[CLAY],
        dredging__0__slurry_water_content_pct=350,
        cap=CAP,
        use__handover_day=HANDOVER,
        use__final_level_m=0,
        pond__water_level_m=-2,
        **changes,
    )


def _final_height(load_kpa):
    """H = ∫ (1 + a σ'^b) over the solids, integrated exactly."""
    top = load_kpa + AT_PLACING_KPA
    base = top + BUOYANT * SOLIDS_M
    return SOLIDS_M + A * (base ** (1 + B) - top ** (1 + B)) / (BUOYANT * (1 + B))


def _cap_kpa(cap_m, mud_level_m):
    return 18 * cap_m - WATER * np.clip(-2 - mud_level_m, 0, cap_m)


def _gibson_heights(cap_m, days, cells=120):
    """Gibson's equation by the method of lines, through placing and capping in one run."""
    size = SOLIDS_M / cells
    weight = BUOYANT * size * (np.arange(cells) + 0.5)

    def rate(day, e):
        placed = cap_m * np.clip((day - 60) / 60, 0, 1)
        load = _cap_kpa(placed, -6 + size * np.sum(1 + e))
        pressure = load + weight - ((e / A) ** (1 / B) - AT_PLACING_KPA)
        surface = A * (load + AT_PLACING_KPA) ** B
        faces = np.r_[(surface + e[0]) / 2, (e[1:] + e[:-1]) / 2]
        gradient = np.r_[2 * pressure[0], np.diff(pressure)] / size
        upward = 86_400 * C * faces**D / (WATER * (1 + faces)) * gradient
        return (np.r_[upward[1:], 0] - upward) / size

    start = np.full(cells, PLACED)
    solved = solve_ivp(rate, (0, days[-1]), start, "LSODA", days, rtol=1e-6, lband=1, uband=1)
    return size * np.sum(1 + solved.y, axis=0)


@pytest.fixture(scope="module")
def result(client):
    return planned(client, _plan())


def test_the_dredged_solids_are_those_in_the_pond_at_capping_and_at_the_end(result):
    assert result["filling"]["mud_solids_m3"] == pytest.approx(SOLIDS_M * AREA, rel=1e-9)
    final = result["settlement"]["untreated_forecast"]["final_profile"]
    for profile in (result["capping"]["profile"], final):
        solids = 1 / (1 + np.array(profile["water_content_pct"]) / 100 * GS / GF)
        depth = np.r_[0, profile["depth_m"], profile["height_m"]]
        held = np.trapezoid(np.r_[solids[0], solids, solids[-1]], depth)
        assert held == pytest.approx(SOLIDS_M, rel=2e-3)


def test_the_cap_that_ends_at_the_design_level_is_that_of_the_closed_form(result):
    def mud_level(cap_m):
        return brentq(lambda z: _final_height(_cap_kpa(cap_m, z) + SERVICE_KPA) - 6 - z, -6, 5)

    cap_m = brentq(lambda cap: mud_level(cap) + cap, 1, 10)
    land = result["land"]
    assert land["extra_fill_m"] == pytest.approx(cap_m - 3, abs=0.003)
    assert land["extra_fill_m3"] == pytest.approx((cap_m - 3) * AREA, abs=300)
    assert land["fill_thickness_m"] == pytest.approx(6 - cap_m, abs=0.003)


def test_consolidation_left_unfinished_at_capping_goes_on_under_the_cap(result):
    cap_m = result["land"]["cap_thickness_m"]
    at_capping, at_handover = _gibson_heights(cap_m, [60, HANDOVER])
    unfinished = at_capping - _final_height(0)
    assert unfinished > 0.25 * at_capping
    capping = result["capping"]
    assert capping["profile"]["height_m"] == pytest.approx(at_capping, rel=0.005)
    assert capping["unfinished_settlement_m"] == pytest.approx(unfinished, rel=0.02)
    water_content = 100 * (at_capping / SOLIDS_M - 1) * GF / GS
    assert capping["water_content_pct"] == pytest.approx(water_content, rel=0.005)
    summary, final = result["summary"], 6 - cap_m
    assert summary["settlement_m"] == pytest.approx(at_capping - final, rel=0.01)
    assert summary["residual_settlement_m"] == pytest.approx(at_handover - final, rel=0.02)


def test_strength_at_capping_follows_effective_stress_and_not_the_weight_above(result):
    profile = result["capping"]["profile"]
    carried = np.array(profile["overburden_kpa"]) - profile["excess_pore_pressure_kpa"]
    assert profile["strength_kpa"] == pytest.approx(0.2 * carried, abs=1e-3)
    assert carried[len(carried) // 2] < 0.5 * profile["overburden_kpa"][len(carried) // 2]


def test_the_land_is_ready_on_the_day_its_residual_reaches_the_limit(result):
    land = result["land"]
    [height] = _gibson_heights(land["cap_thickness_m"], [land["ready_day"]])
    assert height - land["fill_thickness_m"] == pytest.approx(0.3, rel=0.03)


@pytest.fixture(scope="module")
def creeping(client):
    seabed = {"layers": [SEABED | {"secondary_compression_index": 0.03}], "base": "drained"}
    drains = {
        "installation_day": 60,
        "pattern": "square",
        "diameter_m": 0.1,
        "closest_spacing_m": 0.6,
        "widest_spacing_m": 5,
    }
    changes = {"mud__secondary_compression_index": 0.04, "use__service_life_day": 3650}
    body = _plan(seabed=seabed, drains=drains, **changes)
    body["use"]["residual_settlement_limit_m"] = 0.4
    return planned(client, body)


def test_both_services_settle_the_seabed_as_the_closed_form_does(creeping):
    land, [layer] = creeping["land"], creeping["seabed"]
    load = BUOYANT * SOLIDS_M + _cap_kpa(land["cap_thickness_m"], land["final_mud_level_m"]) + 10
    per_m = BUOYANT / 3.2

    def strain(depth_m):
        before = 2.2 - 0.8 * np.log10(depth_m / 3)
        return 0.8 * np.log10(1 + load / (per_m * depth_m)) / (1 + before)

    expected, _ = quad(strain, 0, 6)
    assert layer["final_settlement_m"] == pytest.approx(expected, rel=0.01)
    assert -6 - land["final_floor_level_m"] == pytest.approx(expected, rel=0.01)


def test_creep_of_fill_and_seabed_counts_against_the_limit(creeping):
    per_cycle = 0.04 * SOLIDS_M + 0.03 * 6 / 3.2
    settlement, land = creeping["settlement"], creeping["land"]
    # Primary consolidation ends within three months of hand-over, 240 days into capping.
    creep = settlement["creep_m"]
    assert np.log10(3890 / 330) < creep / per_cycle <= np.log10(3890 / 240)
    primary = settlement["recommended"]["residual_settlement_m"]
    assert land["residual_settlement_m"] == pytest.approx(primary + creep, rel=0.01)
    # The widest spacing that serves uses nearly all of the limit.
    assert 0.39 < land["residual_settlement_m"] <= 0.4
    assert land["drain_tip_level_m"] == -12
    [said] = [one for one in creeping["assumptions"] if one["field"] == "use.final_level_m"]
    assert f"{creep:.2f} m of creep" in said["reason"]


def test_a_land_that_is_ready_early_meets_the_limit_with_the_creep_of_that_day(client):
    body = _plan(mud__secondary_compression_index=0.1)
    body["use"] |= {"handover_day": 9000, "residual_settlement_limit_m": 0.4}
    early = planned(client, body)
    ready_day = early["land"]["ready_day"]
    assert ready_day < 9000
    body["use"]["handover_day"] = ready_day
    assert 0.38 < planned(client, body)["land"]["residual_settlement_m"] <= 0.401


@pytest.mark.parametrize("from_borehole", [False, True])
def test_an_overconsolidated_seabed_recompresses_and_then_yields(client, from_borehole):
    clay = {"void_ratio": 2.2, "compression_index": 0.8, "swelling_index": 0.25, "ocr": 6}
    seabed, per_m = {"layers": [SEABED | clay]}, BUOYANT / 3.2
    if from_borehole:
        given = clay | {"unit_weight_kn_per_m3": 9.81 * (GS + 2.2) / 3.2, "cv_cm2_per_day": 300}
        log = [{"top_m": 0, "bottom_m": 6, "description": "Clay"}]
        seabed = {
            "borehole": {"name": "B", "layers": log},
            "overrides": [{"top_m": 0, "bottom_m": 6, **given}],
        }
    result = planned(client, _plan(seabed=seabed))
    land = result["land"]
    load = BUOYANT * SOLIDS_M + _cap_kpa(land["cap_thickness_m"], land["final_mud_level_m"]) + 10

    def strain(depth_m, middle_m):
        cycles = np.log10(1 + load / (per_m * depth_m))
        to_yield = min(cycles, np.log10(6))
        before = 2.2 - 0.8 * np.log10(depth_m / middle_m)
        return (0.25 * to_yield + 0.8 * (cycles - to_yield)) / (1 + before)

    expected = 0
    for layer in result["seabed"]:
        top, bottom = -6 - layer["top_level_m"], -6 - layer["bottom_level_m"]
        settles, _ = quad(strain, top, bottom, ((top + bottom) / 2,))
        assert layer["final_settlement_m"] == pytest.approx(settles, rel=0.015)
        expected += settles
    assert -6 - land["final_floor_level_m"] == pytest.approx(expected, rel=0.015)
