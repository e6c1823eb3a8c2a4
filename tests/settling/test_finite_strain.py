"""The finite-strain model against closed forms and an independent solution."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from softground.notes import Notes
from softground_settling.jobs import PREDICTIONS
from softground_settling.pond.finite_strain import finite_strain_pond
from tests.settling.gibson import heights, history_heights
from tests.settling.support import (
    CLAY,
    PHOSPHATIC,
    SEABED,
    closed_form_height,
    lift,
    predict,
    random_pond,
    refused_before_queueing,
)
from tests.support import codes

WEIGHT = 1.625 * 9.81
CAP = {"start_day": 500, "end_day": 560, "thickness_m": 3, "unit_weight_kn_per_m3": 18}
DRAINS = {"installation_day": 500, "pattern": "square", "diameter_m": 0.05, "spacing_m": 1.2}


@pytest.mark.parametrize(
    ("material", "height", "voids", "base", "days", "tolerance"),
    [
        (PHOSPHATIC, 9.6, 14.8, "impervious", [100, 365, 1000, 3650], 1e-3),
        (CLAY, 12, 9, "drained", [30, 200, 1000, 5000], 2e-3),
        (CLAY, 0.1, 51, "impervious", [0.001, 0.01, 0.1, 1, 10], 3e-3),
        (CLAY, 30, 51, "drained", [0.3, 3, 30, 300, 3000], 5e-3),
    ],
)
def test_heights_match_an_independent_solution(material, height, voids, base, days, tolerance):
    placed = [lift(height, void_ratio=voids)]
    answer = predict(material=material, placements=placed, base=base, times_day=days)
    expected = heights(material, height, voids, days, 300, 1e-5, base == "drained")
    assert answer["height_m"] == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("material", "water_pct", "base", "lifts"),
    [
        (PHOSPHATIC, 600, "impervious", [(30, 230, 8)]),
        (CLAY, 500, "drained", [(0, 365, 15)]),
        (CLAY, 350, "impervious", [(0, 0, 5), (180, 180, 5)]),
        (PHOSPHATIC, 800, "drained", [(0, 100, 6), (200, 400, 9)]),
    ],
)
def test_pumping_and_second_lifts_match_an_independent_solution(material, water_pct, base, lifts):
    days = [10, 60, 180, 250, 400, 1000, 5000]
    placed = [lift(tall, start, end, water_content_pct=water_pct) for start, end, tall in lifts]
    answer = predict(material=material, placements=placed, base=base, times_day=days)
    voids = water_pct / 100 * material["specific_gravity"] / material["fluid_specific_gravity"]
    expected = history_heights(material, lifts, voids, days, 80, 1e-5, base == "drained")
    assert answer["height_m"] == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize("count", [6, 60])
def test_dilute_slurry_is_resolved_from_the_first_day_of_pumping(count):
    days = np.geomspace(1, 300, count).tolist()
    answer = predict(placements=[lift(20, 0, 365, void_ratio=26)], times_day=days, profile_days=[1])
    expected = history_heights(CLAY, [(0, 365, 20)], 26, [*days, 365], 60, 1e-4)[:-1]
    assert answer["height_m"] == pytest.approx(expected, rel=5e-3)
    [profile] = answer["profiles"]
    assert profile["level_m"][0] + profile["depth_m"][0] == pytest.approx(expected[0], rel=5e-3)


def test_densely_placed_mud_keeps_its_law_unless_the_usual_shift_is_asked_for():
    # The law gives the placed void ratio at 1 kPa.
    placed, days = [lift(3, 0, 365, void_ratio=4.5)], [100, 365, 3650]

    def shifted(greatest):
        material = CLAY | {"greatest_stress_shift_kpa": greatest}
        return predict(material=material, placements=placed, times_day=days)

    usual, default, exact = shifted(1e4), shifted(None), shifted(0)
    expected = history_heights(CLAY, [(0, 365, 3)], 4.5, days, 80, 1e-5)
    assert usual["height_m"] == pytest.approx(expected, rel=2e-3)
    by_hand = quad(lambda z: 1 + 4.5 * max(WEIGHT * z, 1) ** -0.17, 0, 3 / 5.5)[0]
    assert exact["final_height_m"] == pytest.approx(by_hand, rel=5e-4)
    assert default["final_height_m"] == pytest.approx(by_hand, rel=4e-3)
    assert usual["final_height_m"] < 0.97 * by_hand
    said = [
        any(one["field"] == "material.greatest_stress_shift_kpa" for one in answer["assumptions"])
        for answer in (default, exact, predict())
    ]
    assert said == [True, False, False]


@pytest.mark.parametrize(("height", "voids"), [(0.2, 30), (12, 9), (30, 51), (10, 4)])
@pytest.mark.parametrize("end", [0, 200])
def test_the_closed_form_final_height_is_reached(height, voids, end):
    answer = predict(placements=[lift(height, 0, end, void_ratio=voids)], times_day=[1e6])
    expected = closed_form_height(CLAY, height / (1 + voids), voids)
    assert [answer["height_m"][0], answer["final_height_m"]] == pytest.approx(
        [expected] * 2, rel=5e-4
    )


def test_many_small_lifts_converge_on_continuous_filling():
    days = [365, 730]
    steady = np.array(predict(placements=[lift(12, 0, 365)], times_day=days)["height_m"])
    gaps = []
    for count in (2, 8, 32, 128):
        starts = (np.arange(count) + 0.5) * 365 / count
        lifts = [lift(12 / count, day, day) for day in starts.tolist()]
        gaps.append(
            np.abs(predict(placements=lifts, times_day=days)["height_m"] / steady - 1).max()
        )
    assert gaps[0] > 2 * gaps[1] > 4 * gaps[2]
    assert gaps[3] < 1e-3


def test_500_random_ponds_converge_and_conserve_their_solids():
    for seed in range(500):
        request = PREDICTIONS.parse(random_pond(seed))
        pond = finite_strain_pond(request, request.drains, Notes())
        solved = pond.solve(np.empty(0))
        final = solved.solution.final_profile
        mud = final.part < len(request.placements)
        placed = sum(
            p.slurry_height_m
            / (1 + (p.material or request.material).specific_gravity * p.water_content_pct / 102.5)
            for p in request.placements
        )
        held = final.thickness_m[mud] @ (1 / (1 + final.void_ratio[mud]))
        assert held == pytest.approx(placed, rel=1e-10), seed
        assert solved.solution.water_balance_error < 1e-6, seed
        assert final.thickness_m[mud].sum() == pytest.approx(solved.track.height_m[-1], rel=1e-9), (
            seed
        )


def test_every_profile_of_a_full_history_holds_the_solids_placed_by_then():
    answer = predict(
        placements=[lift(6, 0, 100), lift(6, 200, 300)],
        seabed=[SEABED],
        cap=CAP,
        drains=DRAINS,
        profile_days=[50, 150, 500, 600],
    )
    solids = []
    for profile in answer["profiles"]:
        faces = [0.0]
        for centre in profile["depth_m"]:
            faces.append(2 * centre - faces[-1])
        solids.append(np.diff(faces) @ (1 / (1 + np.array(profile["void_ratio"]))))
    assert solids == pytest.approx([0.3, 0.6, 1.2, 1.2], rel=1e-10)
    assert answer["mass_balance"]["solids_error"] < 1e-10
    assert answer["mass_balance"]["water_error"] < 1e-10


def test_tables_of_a_power_law_give_its_answer():
    stress, voids = np.geomspace(0.005, 50, 60), np.geomspace(2, 10, 60)
    tabulated = CLAY | {
        "compressibility": {
            "law": "table",
            "stress_kpa": stress.tolist(),
            "void_ratio": (4.5 * stress**-0.17).tolist(),
        },
        "permeability": {
            "law": "table",
            "void_ratio": voids.tolist(),
            "k_m_per_s": (4e-11 * voids**4).tolist(),
        },
    }
    days = [100, 1000, 5000]
    answer = predict(material=tabulated, times_day=days)
    assert answer["height_m"] == pytest.approx(heights(CLAY, 12, 9, days), rel=2e-3)


def test_the_screening_law_is_cc_above_and_yanos_mv_below():
    law = {"law": "screening", "void_ratio": 2, "stress_kpa": 100, "compression_index": 0.8}
    answer = predict(material=CLAY | {"compressibility": law}, cap=CAP | {"thickness_m": 1})
    joint = 3 + 0.8 * np.log10(100 / 29.42)

    def volume(stress):
        return (
            joint * (stress / 29.42) ** -0.15
            if stress < 29.42
            else 3 - 0.8 * np.log10(stress / 100)
        )

    shift = 29.42 * (10 / joint) ** (-1 / 0.15)
    expected = quad(lambda z: volume(shift + 18 + WEIGHT * z), 0, 1.2)[0]
    assert answer["final_height_m"] == pytest.approx(expected, rel=5e-4)
    assert "screening" in codes(answer)


def settled_layer(drains=None):
    """2 m of mud with cv = 50 cm²/day, at rest under 100 kPa, takes 1 kPa more on day 1e5."""
    material = CLAY | {
        "compressibility": {
            "law": "log",
            "void_ratio": 2,
            "stress_kpa": 100,
            "compression_index": 0.8,
        },
        "permeability": {"law": "constant-cv", "cv_cm2_per_day": 50},
    }
    loads = [
        {"start_day": day, "end_day": day, "stress_kpa": stress}
        for day, stress in ((0, 100), (1e5, 1))
    ]
    days = [1e5, 1e5 + 40]
    placed = [lift(2.6, void_ratio=3)]
    answer = predict(
        material=material, placements=placed, loads=loads, drains=drains, times_day=days
    )
    before, after = answer["height_m"]
    return before, (before - after) / (before - answer["final_height_m"])


def test_constant_cv_is_terzaghis_under_a_small_load():
    height, degree = settled_layer()
    assert degree == pytest.approx(2 * np.sqrt(0.005 * 40 / height**2 / np.pi), rel=0.04)


def test_drains_follow_barron_and_carrillo():
    height, degree = settled_layer(DRAINS | {"installation_day": 1e5})
    diameter = 1.2 * 1.128
    radial = np.exp(-8 * 0.005 * 40 / diameter**2 / (np.log(diameter / 0.05) - 0.75))
    assert degree == pytest.approx(
        1 - radial * (1 - 2 * np.sqrt(0.2 / height**2 / np.pi)), rel=0.03
    )


def test_a_sinking_cap_loses_weight():
    cap = CAP | {"saturated_unit_weight_kn_per_m3": 20}
    answer = predict(cap=cap, pond={"area_m2": 1e4, "floor_level_m": -5, "water_level_m": 1})

    def load(height):
        return 54 - (18 - 20 + 1.025 * 9.81) * np.clip(6 - height, 0, 3)

    expected = brentq(lambda h: closed_form_height(CLAY, 1.2, 9, load(h)) - h, 1, 12)
    assert answer["final_surface_level_m"] == pytest.approx(expected - 5 + 3, abs=3e-3)
    assert answer["load_kpa"][-1] == pytest.approx(load(expected), rel=1e-3)


@pytest.mark.parametrize("yield_kpa", [None, 25])
def test_the_seabed_settles_under_the_muds_weight(yield_kpa):
    sand = {"rigid": True, "thickness_m": 1, "specific_gravity": 2.65, "void_ratio": 0.8}
    clay = SEABED | {"thickness_m": 4, "yield_stress_kpa": yield_kpa}
    answer = predict(seabed=[sand, clay])
    middle = WEIGHT / 1.8 + WEIGHT / 3.2 * 2

    def voids(stress):
        peak = yield_kpa or middle
        slope = 0.08 if yield_kpa and stress < peak else 0.8
        return 2.2 - 0.08 * np.log10(peak / middle) - slope * np.log10(stress / peak)

    def strain(depth):
        stress = WEIGHT / 1.8 + WEIGHT / 3.2 * depth
        return (voids(stress) - voids(stress + WEIGHT * 1.2)) / (1 + voids(stress))

    expected = quad(strain, 0, 4)[0]
    assert answer["final_seabed_settlement_m"] == pytest.approx(expected, rel=3e-3)
    assert answer["final_level_m"] == pytest.approx(
        closed_form_height(CLAY, 1.2, 9) - expected, rel=1e-3
    )


def test_a_removed_surcharge_leaves_the_mud_on_its_swelling_line():
    surcharge = {"start_day": 600, "end_day": 600, "stress_kpa": 40, "removal_day": 1e5}
    answer = predict(material=CLAY | {"swelling_index": 0.1}, cap=CAP, loads=[surcharge])
    rebound = quad(lambda z: 0.1 * np.log10((94 + WEIGHT * z) / (54 + WEIGHT * z)), 0, 1.2)[0]
    assert answer["final_height_m"] == pytest.approx(
        closed_form_height(CLAY, 1.2, 9, 94) + rebound, rel=3e-4
    )


def test_two_materials_each_follow_their_own_law():
    other = CLAY | {"specific_gravity": 2.8, "compressibility": {"law": "power", "a": 3, "b": -0.2}}
    answer = predict(placements=[lift(6), lift(4, 100, 200, material=other)])
    below = closed_form_height(CLAY, 0.6, 9, 0.4 * 1.775 * 9.81)
    assert answer["final_height_m"] == pytest.approx(
        below + closed_form_height(other, 0.4, 9), rel=5e-4
    )


def test_the_end_of_consolidation_leaves_one_per_cent():
    answer = predict()
    final = closed_form_height(CLAY, 1.2, 9)
    then = heights(CLAY, 12, 9, [answer["end_of_consolidation_day"]])[0]
    assert (then - final) / (12 - final) == pytest.approx(0.01, abs=5e-4)


def test_laws_used_beyond_their_data_are_flagged():
    assert not predict()["warnings"]
    assert codes(predict(material=CLAY | {"tested_stress_kpa": 1})) == {"law_extrapolated"}


def test_dense_mud_on_fresh_slurry_traps_water():
    placements = [lift(10, void_ratio=25), lift(1, 1, 1, void_ratio=5)]
    assert "water_lens" in codes(predict(placements=placements))


STEEP = {"law": "log", "void_ratio": 2, "stress_kpa": 1, "compression_index": 2}


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"placements": [lift(6, 0, 100), lift(6, 50, 150)]}, "/placements/1/start_day"),
        ({"placements": [lift(6, 9, 1)]}, "/placements/0/end_day"),
        ({"placements": [lift(6, 999_999, 999_999.000_002)]}, "/placements/0/end_day"),
        ({"placements": [lift(6, 0, 5e-324)]}, "/placements/0/end_day"),
        (
            {"placements": [lift(void_ratio=9, water_content_pct=300)]},
            "/placements/0/water_content_pct",
        ),
        ({"placements": [lift(None, slurry_volume_m3=1e5)]}, "/pond"),
        ({"placements": [lift(None, slurry_volume_m3=1e9)], "pond": {"area_m2": 9}}, "/placements"),
        ({"placements": [lift(6, 0, 600)], "cap": CAP}, "/cap/start_day"),
        ({"material": CLAY | {"compressibility": STEEP}}, "/material/compressibility"),
        ({"material": CLAY | {"compressibility": {"law": "yano"}}}, "/material/ck"),
        ({"observed": {"time_day": 9, "height_m": 9}}, "/observed"),
        ({"drains": DRAINS | {"diameter_m": 1}}, "/drains/spacing_m"),
        ({"seabed": [SEABED | {"rigid": True}]}, "/seabed/0/compression_index"),
        ({"times_day": [5, 4]}, "/times_day/1"),
    ],
)
def test_impossible_histories_are_refused_before_queueing(change, pointer):
    body = {"model": "finite-strain", "material": CLAY, "placements": [lift()]} | change
    assert refused_before_queueing(PREDICTIONS, body) == pointer
