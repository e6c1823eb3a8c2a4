import numpy as np
import pytest
from scipy.integrate import quad

from tests.consolidation.cases import SAND, cc_layer, load, mv_layer, settle
from tests.solver.references import FOX_PU, FOX_PU_DAYS, YEAR, terzaghi_degree, terzaghi_pressure
from tests.support import codes

DRAINS = {"pattern": "square", "spacing_m": 1.5, "diameter_m": 0.05}


def test_schiffman_and_stein():
    rows = [(3.048, 6.4119e-5, 1.3946), (6.096, 4.0727e-5, 6.5083), (9.144, 2.0343e-5, 1.8595)]
    layers = [mv_layer(*row) for row in [*rows, (6.096, 4.0727e-5, 2.3278)]]
    answer = settle(layers, times_day=[740, 2930, 7195], depths_m=[3.048, 9.144, 18.288])
    assert answer["degree"] == pytest.approx([0.2524, 0.5066, 0.7578], abs=6e-4)
    pressures = np.array([profile["excess_pore_pressure_kpa"] for profile in answer["profiles"]])
    published = [[0.8314, 0.9820, 0.9348], [0.5176, 0.7059, 0.5581], [0.2555, 0.3546, 0.2560]]
    assert pressures / 100 == pytest.approx(np.array(published), abs=0.003)


@pytest.mark.parametrize("factor", [0.002, 0.05, 0.5])
def test_profiles_follow_terzaghi(factor):
    answer = settle([SAND, mv_layer()], drainage="top", times_day=[factor * 100 * YEAR])
    profile = {name: np.array(values) for name, values in answer["profiles"][0].items()}
    depth = profile["depth_m"]
    exact = 100 * terzaghi_pressure((depth - 2).clip(0) / 10, factor)
    assert profile["excess_pore_pressure_kpa"] == pytest.approx(exact, abs=0.3)
    initial = 8.19 * depth.clip(0, 2) + 6.19 * (depth - 2).clip(0)
    assert profile["effective_stress_kpa"] == pytest.approx(initial + 100 - exact, abs=0.3)
    assert profile["settlement_m"][[0, -1]] == pytest.approx([answer["settlement_m"][0], 0])


@pytest.mark.parametrize("profiles", [True, False])
def test_default_times_show_the_whole_curve(profiles):
    answer = settle([mv_layer()], profiles=profiles)
    exact = terzaghi_degree(np.array(answer["time_day"]) / (25 * YEAR))
    assert answer["degree"] == pytest.approx(exact, abs=1e-3)
    assert answer["degree"][-1] > 0.99
    assert np.diff(answer["degree"]).max() < 0.05
    days = [row["time_day"] / (25 * YEAR) for row in answer["time_to_degree"]]
    assert days == pytest.approx([0.1967, 0.8481], rel=3e-3)


@pytest.mark.parametrize(("key", "published"), FOX_PU.items())
def test_fox_and_pu(key, published):
    law = {"void_ratio": 2.7, "reference_stress_kpa": 40, "compression_index": 1}
    layer = cc_layer(
        10,
        law | {"swelling_index": 0.1, "yield_stress_kpa": key[1] or None},
        unit_weight_kn_per_m3=None,
        cv_m2_per_year=None,
        specific_gravity=key[0],
        permeability={"law": "log", "k_m_per_s": 2e-8, "void_ratio": 4.3, "ck": 1.3},
    )
    more = {"strain": "large", "existing_stress_kpa": 40, "times_day": FOX_PU_DAYS.tolist()}
    assert settle([layer], [load(400)], **more)["settlement_m"] == pytest.approx(
        published, abs=3e-3
    )


def cc_settlement(thickness, above, stress, yields):
    def strain(z):
        before = above + 5.19 * z
        turn = min(max(yields(before), before), before + stress)
        return (0.08 * np.log10(turn / before) + 0.8 * np.log10((before + stress) / turn)) / 3

    return quad(strain, 0, thickness, limit=200)[0]


@pytest.mark.parametrize("stress", [5, 60])
@pytest.mark.parametrize("above", [0, 3, 40])
@pytest.mark.parametrize(
    ("history", "yields"),
    [
        ({}, lambda before: before),
        ({"ocr": 1.5}, lambda before: 1.5 * before),
        ({"yield_stress_kpa": 55}, lambda before: 55),
        ({"pre_overburden_pressure_kpa": 20}, lambda before: before + 20),
    ],
)
def test_final_settlement_is_the_integral_over_depth(history, yields, above, stress):
    answer = settle(
        [cc_layer(8, history)], [load(stress)], existing_stress_kpa=above, profiles=False
    )
    exact = cc_settlement(8, above, stress, yields)
    assert answer["final_settlement_m"] == pytest.approx(exact, rel=2e-3)


def test_a_water_table_inside_a_layer():
    answer = settle([cc_layer()], [load(50)], water_table_depth_m=3, existing_stress_kpa=10)

    def strain(z):
        return 0.8 / 3 * np.log10(1 + 50 / (10 + 15 * z - 9.81 * max(z - 3, 0)))

    assert answer["final_settlement_m"] == pytest.approx(
        quad(strain, 0, 8, points=[3])[0], rel=1e-3
    )
    assert answer["layers"][0]["initial_effective_stress_kpa"] == pytest.approx(60.19)


def test_a_sand_seam_drains_both_neighbours():
    answer = settle([mv_layer(4), SAND, mv_layer(6)], drainage="top", times_day=[YEAR])
    exact = [0.4 * terzaghi_degree([1 / 4])[0], 0, 0.6 * terzaghi_degree([1 / 36])[0]]
    got = [layer["settlement_m"][0] for layer in answer["layers"]]
    assert got == pytest.approx(exact, abs=4e-4)


def test_unloading_and_reloading():
    layer = cc_layer(2, unit_weight_kn_per_m3=9.81, strength_ratio=0.3)
    loads = [load(150, removed_day=1e4), load(50, 2e4), load(300, 3e4)]
    answer = settle([layer], loads, existing_stress_kpa=50, times_day=[9999, 19999, 29999, 1e5])
    peak = 0.8 * np.log10(4)
    exact = [peak, peak - 0.08 * np.log10(4), peak - 0.08 * np.log10(2), 0.8 * np.log10(8)]
    assert answer["settlement_m"] == pytest.approx(np.array(exact) * 2 / 3, rel=2e-4)
    assert answer["load_kpa"] == [150, 0, 50, 350]
    assert answer["layers"][0]["strength_gain_kpa"] == pytest.approx([45, 45, 45, 105], rel=1e-4)


def test_a_load_removed_early_leaves_less_behind():
    def final(day):
        loads = [load(100, removed_day=day)]
        return settle([cc_layer()], loads, existing_stress_kpa=50)["final_settlement_m"]

    assert 0 < final(20) < final(2e4) / 4


@pytest.mark.parametrize("in_situ", [None, 2.5])
def test_a_measured_curve(in_situ):
    curve = {"model": "curve", "stress_kpa": [10, 40, 80, 160], "void_ratio": [2.2, 2.1, 1.9, 1.6]}
    layer = cc_layer(
        3, unit_weight_kn_per_m3=9.81, compression=curve | {"in_situ_void_ratio": in_situ}
    )
    answer = settle([layer], [load(300)], existing_stress_kpa=20)
    exact = 3 * (2.15 - 1.3) / (1 + (in_situ or 2.15))
    assert answer["final_settlement_m"] == pytest.approx(exact, rel=1e-5)
    assert "curve_extrapolated" in codes(answer)


def test_mv_in_large_strain_is_natural_strain():
    answer = settle([mv_layer(mv=8e-3)], strain="large")
    assert answer["final_settlement_m"] == pytest.approx(-10 * np.expm1(-0.8), rel=1e-5)


def test_units_and_permeability_agree_with_cv():
    constant = {"law": "constant", "k_m_per_s": 1e-3 * 9.81 / (YEAR * 86_400)}
    for layer in (
        mv_layer(cv=None, cv_cm2_per_day=1e4 / YEAR),
        mv_layer(cv=None, permeability=constant),
    ):
        degree = settle([layer], times_day=[5 * YEAR])["degree"]
        assert degree == pytest.approx(terzaghi_degree([0.2]), abs=6e-4)


@pytest.mark.parametrize(
    ("water", "mv", "exact"),
    [
        (0, 2e-3, 0.02 * 72 / (1 + 0.02 * 7.81)),
        (0.5, 2e-3, 0.02 * (72 + 7.81 * 0.5) / (1 + 0.02 * 7.81)),
        (-1, 2e-3, 0.02 * (72 - 7.81) / (1 + 0.02 * 7.81)),
        (-9, 2e-3, 0.02 * 4 * 10.19),
        (5, 2e-3, 0.02 * 72),
        (0, 0.015, 0.15 * 4 * 10.19),
    ],
)
def test_a_fill_loses_weight_as_it_sinks(water, mv, exact):
    fill = {"thickness_m": 4, "unit_weight_kn_per_m3": 18, "saturated_unit_weight_kn_per_m3": 20}
    answer = settle([mv_layer(mv=mv)], [load(end=30, fill=fill)], water_table_depth_m=water)
    assert answer["final_settlement_m"] == pytest.approx(exact, rel=1e-4)
    assert answer["load_kpa"][-1] == pytest.approx(exact / (10 * mv), rel=3e-3)


@pytest.mark.parametrize(("water", "head_area"), [(1, 4.5 + 18), (-1, 2 + 16), (-5, 0)])
def test_lowering_the_water_table(water, head_area):
    loads = [load(water_table_drop_m=1), load(start=50, water_table_drop_m=2)]
    answer = settle([mv_layer()], loads, water_table_depth_m=water)
    assert answer["final_settlement_m"] == pytest.approx(9.81e-3 * head_area, rel=1e-3)


def test_vacuum_acts_as_a_surcharge_unless_it_leaks():
    more = {"drains": DRAINS, "drainage": "top", "times_day": [20, 100, 400]}
    sucked = settle([SAND, mv_layer()], [load(vacuum_kpa=60)], **more)
    pressed = settle([SAND, mv_layer()], [load(60)], **more)
    assert sucked["settlement_m"] == pytest.approx(pressed["settlement_m"], abs=1e-4)
    assert sucked["profiles"][0]["excess_pore_pressure_kpa"][0] == pytest.approx(-60)
    leaking = settle([mv_layer()], [load(vacuum_kpa=60)])
    assert leaking["final_settlement_m"] == pytest.approx(0.3, rel=1e-4)
    assert "vacuum_leaks" in codes(leaking)


@pytest.mark.parametrize(("pattern", "factor"), [("square", 1.1284), ("triangular", 1.0501)])
def test_band_drains_installed_late_follow_carrillo(pattern, factor):
    drains = {"pattern": pattern, "spacing_m": 1.2, "band_width_m": 0.1, "band_thickness_m": 0.004}
    days, n = np.array([50.0, 130, 250]), factor * 1.2 / (0.208 / np.pi)
    answer = settle(
        [mv_layer(ch_m2_per_year=2)], drains=drains | {"installation_day": 100}, times_day=[*days]
    )
    barron = n**2 / (n**2 - 1) * np.log(n) - (3 * n**2 - 1) / (4 * n**2)
    radial = np.exp(-8 * 2 * (days - 100).clip(0) / YEAR / (factor * 1.2) ** 2 / barron)
    exact = 1 - (1 - terzaghi_degree(days / (25 * YEAR))) * radial
    assert answer["degree"] == pytest.approx(exact, abs=1e-3)
    assert answer["drains"]["resistance_factor"] == pytest.approx(barron, rel=1e-4)


def test_drains_of_partial_depth_match_a_modal_solution():
    days = np.array([60.0, 400, 3000])
    answer = settle(
        [mv_layer()], drainage="top", drains=DRAINS | {"depth_m": 6.3}, times_day=[*days]
    )
    cell = answer["drains"]
    rate = 8 / (cell["influence_diameter_m"] ** 2 * cell["resistance_factor"])
    waves = (np.arange(300) + 0.5) * np.pi / 10
    minus, plus = waves[:, None] - waves, waves[:, None] + waves
    overlap = 0.63 * (np.sinc(6.3 * minus / np.pi) - np.sinc(6.3 * plus / np.pi))
    rates, modes = np.linalg.eigh(np.diag(waves**2) + rate * overlap)
    weights = (modes.T @ (np.sqrt(2) / (10 * waves))) ** 2
    exact = 1 - np.exp(-np.outer(days / YEAR, rates)) @ weights
    assert answer["degree"] == pytest.approx(exact, abs=1e-3)


def test_creep_after_primary():
    law = {"model": "mv", "mv_m2_per_kn": 1e-3, "void_ratio": 1.5}
    end = 1.129 * 25 * YEAR  # Terzaghi's time factor at 95 %
    for layer in (
        mv_layer(secondary_strain_per_log_cycle=0.01),
        mv_layer(compression=law, secondary_compression_index=0.025),
    ):
        times = [100 + end / 2, 100 + 10 * end]
        answer = settle([layer], [load(100, 100)], times_day=times, handover_day=times[0])
        assert answer["creep_settlement_m"] == pytest.approx([0, 0.1], abs=3e-4)
        assert answer["profiles"][1]["settlement_m"][0] == pytest.approx(1.1, abs=3e-4)
        left = 1 - terzaghi_degree([1.129 / 2])[0] + 0.1 * np.log10(0.5 + 50 * YEAR / end)
        assert answer["residual"]["residual_settlement_m"] == pytest.approx(left, abs=6e-4)


@pytest.mark.parametrize(
    ("layers", "more", "code"),
    [
        ([cc_layer()], {}, "low_initial_stress"),
        ([cc_layer(0.1)], {}, "strain_exceeds_voids"),
        (
            [mv_layer(cv=1e6, secondary_strain_per_log_cycle=0.1)],
            {"times_day": [1e12]},
            "strain_exceeds_voids",
        ),
        ([mv_layer(mv=3e-3)], {}, "large_strain"),
        ([SAND, cc_layer(8, {"yield_stress_kpa": 30})], {}, "yield_below_overburden"),
        ([mv_layer(), SAND], {"drainage": "top"}, "rigid_layer_drains"),
        ([mv_layer()], {"drains": DRAINS | {"diameter_m": 0.7}}, "drains_very_close"),
        ([SAND], {}, "no_final_settlement"),
        ([cc_layer(secondary_compression_index=0.03)], {"creep": "isotache"}, "creep_without_load"),
    ],
)
def test_unusual_cases_are_answered_with_a_warning(layers, more, code):
    assert code in codes(settle(layers, **more))


@pytest.mark.parametrize(("yield_kpa", "warns"), [(62, False), (60, False), (58, True)])
def test_a_yield_stress_barely_below_the_overburden_is_no_warning(yield_kpa, warns):
    layer = cc_layer(3, {"yield_stress_kpa": yield_kpa}, unit_weight_kn_per_m3=9.81)
    answer = settle([layer], existing_stress_kpa=62.1)
    assert ("yield_below_overburden" in codes(answer)) == warns


def test_an_ordinary_case_has_no_warning_and_shows_its_defaults():
    answer = settle([SAND, cc_layer()], [load(30)], water_table_depth_m=None, drainage=None)
    assert answer["warnings"] == []
    fields = {assumption["field"] for assumption in answer["assumptions"]}
    assert fields == {"water_table_depth_m", "drainage", "layers.1.compression.ocr"}
