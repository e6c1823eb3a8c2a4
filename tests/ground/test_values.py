"""Design values from each kind of measurement."""

import math

import pytest

from tests.ground.invented import (
    CLAY,
    CLAY_WEIGHT,
    SAND_WEIGHT,
    assess,
    assess_site,
    at,
    log,
    sandwich,
    sources,
    spt,
    value,
)
from tests.support import codes

SILT = {"layers": log((0, 2, "砂"), (2, 8, "シルト"), (8, 10, "砂礫"))}


def overburden(depth):
    """In the sandwich, with water at the surface."""
    return 3 * (SAND_WEIGHT - 9.81) + (depth - 3) * (CLAY_WEIGHT - 9.81)


def two_lines(stress):
    """Cs 0.08 up to 70 kPa, and Cc 0.8 beyond."""
    return 2 - 0.08 * math.log10(stress / 10) - 0.72 * max(math.log10(stress / 70), 0)


def with_sheet(stages, **sheet):
    borehole = sandwich(compression_index=None, swelling_index=None)
    return borehole | {"oedometer_sheets": [{"top_m": 5.25, "stages": stages, **sheet}]}


def test_one_yield_stress_sets_a_constant_pre_overburden_pressure(gateway):
    layer = assess(gateway, sandwich(yield_stress_kpa=70))["layers"][1]
    assert value(layer, "pre_overburden_pressure_kpa") == pytest.approx(70 - overburden(5.5))
    assert value(layer, "yield_stress_kpa") == pytest.approx(70 + overburden(6) - overburden(5.5))


def test_many_tests_set_the_trend_s_slope(gateway):
    depths = range(4, 24, 2)
    samples = [at(z, CLAY | {"yield_stress_kpa": 1.6 * overburden(z)}) for z in depths]
    borehole = {
        "layers": log((0, 3, "砂"), (3, 23, "粘土")),
        "samples": [*sandwich()["samples"][:1], *samples],
    }
    for layer in assess(gateway, borehole)["layers"][1:]:
        middle = (layer["top_m"] + layer["bottom_m"]) / 2
        assert value(layer, "yield_stress_kpa") == pytest.approx(1.6 * overburden(middle), rel=0.03)


def test_a_curve_gives_back_the_lines_that_it_was_drawn_from(gateway):
    stages = [
        {"stress_kpa": p, "void_ratio": two_lines(p)} for p in (10, 20, 40, 70, 140, 280, 560)
    ]
    borehole = with_sheet(stages)
    borehole["samples"][1]["wet_density_g_per_cm3"] = borehole["samples"][0][
        "wet_density_g_per_cm3"
    ] = 1.3
    layer = assess(gateway, borehole)["layers"][1]
    assert value(layer, "compression_index") == pytest.approx(0.8, rel=1e-4)
    assert value(layer, "swelling_index") == pytest.approx(0.08, rel=1e-4)
    assert value(layer, "pre_overburden_pressure_kpa") == pytest.approx(70 - 5.5 * 0.3 * 9.81)
    assert sources(layer)["compression_index"] == "measured"


def test_a_round_knee_compresses_as_much_as_its_curve(gateway):
    def rounded(stress):
        return 2 - 0.08 * math.log10(stress / 10) - 0.72 / 3 * math.log10(1 + (stress / 100) ** 3)

    stages = [{"stress_kpa": p, "void_ratio": rounded(p)} for p in (10, 20, 40, 80, 160, 320, 640)]
    found = assess(gateway, with_sheet(stages, yield_stress_kpa=100))["final_settlement_by_method"]
    assert found["cc_m"] == pytest.approx(found["delta_e_m"], rel=0.06)


def test_the_three_methods_agree_with_their_hand_calculations(gateway):
    mv = 4e-4
    stages = [{"stress_kpa": p, "mv_m2_per_kn": mv} for p in (10, 20, 40, 80, 160, 320)]
    borehole = with_sheet(stages, void_ratio=2.0)
    found = assess(gateway, borehole)["final_settlement_by_method"]
    assert found["mv_m"] == pytest.approx(mv * 50 * 6, rel=0.02)
    assert found["delta_e_m"] == pytest.approx(mv * 50 * 6, rel=0.05)
    assert found["cc_m"] == pytest.approx(mv * 50 * 6, rel=0.2)
    for method, name in (("mv", "mv_m"), ("delta-e", "delta_e_m"), ("cc", "cc_m")):
        chosen = assess(gateway, borehole, method=method)
        band = chosen["final_settlement_band_m"]
        assert band["p10"] < chosen["final_settlement_m"] < band["p90"]
        assert chosen["final_settlement_m"] == pytest.approx(found[name], rel=1e-3)


@pytest.mark.parametrize(("load_kpa", "rates"), [(50, (50, 200)), (500, (50, 200, 10))])
def test_cv_comes_from_the_stages_between_yield_and_the_design_stress(gateway, load_kpa, rates):
    by_stress = {20: 900, 40: 800, 80: 500, 160: 50, 320: 200, 640: 10, 1280: 1}
    stages = [{"stress_kpa": p, "cv_cm2_per_day": cv} for p, cv in by_stress.items()]
    borehole = sandwich() | {
        "oedometer_sheets": [{"top_m": 5.25, "yield_stress_kpa": 70, "stages": stages}]
    }
    loads = [{"start_day": 0, "end_day": 0, "stress_kpa": load_kpa}]
    layer = assess(gateway, borehole, loads=loads)["layers"][1]
    assert value(layer, "cv_cm2_per_day") == pytest.approx(math.prod(rates) ** (1 / len(rates)))


def test_a_remoulded_specimen_does_not_stand_for_the_ground(gateway):
    stages = [{"stress_kpa": p, "void_ratio": two_lines(p)} for p in (40, 80, 160)]
    layer = assess(gateway, with_sheet(stages, remoulded=True))["layers"][1]
    assert sources(layer)["compression_index"] == "estimated"


def strength_at_sample(layer):
    return value(layer, "su_kpa") - 0.5 * value(layer, "su_gradient_kpa_per_m")


@pytest.mark.parametrize(
    ("tests", "su_kpa"),
    [
        ({"su_kpa": 31}, 31),
        ({"qu_kpa": 40, "clay_pct": 45}, 20),
        # Kumamoto's eqs. 17, 18, 23 and 25.
        (
            {"qu_kpa": 40, "clay_pct": 20},
            0.75 * 0.2**-0.28 * 20
            + (0.0016 * 0.2**-1.77 - 0.01) * (0.7 * overburden(5.5) + 5.5 * 9.81),
        ),
        ({"qu_kpa": 40, "clay_pct": 5}, 20),
    ],
)
def test_strength_passes_through_the_test(gateway, tests, su_kpa):
    layer = assess(gateway, sandwich(**tests))["layers"][1]
    assert strength_at_sample(layer) == pytest.approx(su_kpa)
    assert value(layer, "su_gradient_kpa_per_m") > 0


def test_a_given_strength_rises_from_the_top_of_its_stratum(gateway):
    change = {"name": "Ac1", "su_kpa": 10, "su_gradient_kpa_per_m": 1.5}
    assert value(assess(gateway, sandwich(), strata=[change])["layers"][1], "su_kpa") == 14.5


def test_blows_are_scaled_to_300_mm(gateway):
    short, usual = (
        assess(gateway, SILT | {"spt": spt(blows, 3, 5, penetration_mm=mm)})
        for blows, mm in ((3, 450), (2, 300))
    )
    assert short["layers"][1]["spt_n"] == 2
    assert short["final_settlement_m"] == usual["final_settlement_m"]


def test_a_log_alone_is_a_screening_forecast_that_falls_as_n_rises(gateway):
    answers = [assess_site(gateway, [SILT | {"spt": spt(n, 3, 5, 7)}]) for n in (0, 2, 6, 20)]
    finals = [answer["boreholes"][0]["final_settlement_m"] for answer in answers]
    assert finals == sorted(finals, reverse=True)
    for holder in (answers[0], answers[0]["boreholes"][0]):
        assert {"screening"} == {
            w["code"] for w in holder["warnings"] if w["severity"] == "critical"
        }
    # Nine in ten of Fukui's clays with an N of 1 to 3 weigh 15.5 to 18.5 kN/m³.
    assert 15.5 < value(answers[1]["boreholes"][0]["layers"][1], "unit_weight_kn_per_m3") < 18.5
    safe = answers[1]["strata"][1]["values"]
    assert safe["su_kpa"]["safe_value"] == 14
    assert safe["yield_stress_kpa"]["safe_value"] == pytest.approx(3.7 * 28**0.85)


def test_stiff_clay_is_as_stiff_as_its_e50(gateway):
    till = {
        "layers": log((0, 1, "SAND"), (1, 7, "Very stiff CLAY")),
        "spt": spt(45, 2, 4, 6),
        "water_depth_m": 6,
    }
    assert assess(gateway, till)["final_settlement_m"] == pytest.approx(
        50 * 6 / (40.83 * 14 * 45), rel=0.25
    )


def test_only_land_has_a_crust(gateway):
    clay = {"layers": log((0, 6, "粘土")), "samples": [at(3, CLAY)], "spt": spt(0, 1, 5)}
    land, seabed = (assess(gateway, clay | {"water_depth_m": depth}) for depth in (0, -5))
    assert value(seabed["layers"][0], "ocr") == pytest.approx(1)
    assert 25 < value(land["layers"][0], "yield_stress_kpa") < 100


def test_a_low_borehole_with_no_water_level_is_taken_for_a_seabed(gateway):
    clay = {"layers": log((0, 6, "粘土")), "samples": [at(3, CLAY)], "ground_level_m": -8}
    seabed, polder = assess(gateway, clay), assess(gateway, clay | {"water_depth_m": 1})
    assert value(seabed["layers"][0], "ocr") == pytest.approx(1)
    assert "taken_for_seabed" in codes(seabed) - codes(polder)


def test_logged_peat_is_organic_and_ignores_a_sample_that_cannot_be_peat(gateway):
    limits = {"water_content_pct": 150, "liquid_limit_pct": 160, "plastic_limit_pct": 40}
    samples = [at(1, limits), at(2, {"water_content_pct": 30})]
    borehole = assess(gateway, {"layers": log((0, 3, "Spongy PEAT")), "samples": samples})
    assert [layer["soil_type"] for layer in borehole["layers"]] == ["organic"]
    assert "log_and_sample_disagree" in codes(borehole)


@pytest.mark.parametrize(
    ("place", "region"),
    [
        ({}, "japan"),
        ({"position": {"latitude_deg": 24.34, "longitude_deg": 124.16}}, "japan"),
        ({"position": {"latitude_deg": 35.1, "longitude_deg": 129.04}}, "unknown"),
        ({"file_format": "ags"}, "unknown"),
    ],
)
def test_the_band_is_wider_outside_japan(gateway, place, region):
    borehole = SILT | {"samples": [at(5, {"water_content_pct": 60})]}
    answer, at_home = assess_site(gateway, [borehole | place]), assess(gateway, borehole)
    band, usual = (one["final_settlement_band_m"] for one in (answer["boreholes"][0], at_home))
    assert answer["region"] == region
    assert (band["p90"] / band["p10"] > 1.2 * usual["p90"] / usual["p10"]) == (region == "unknown")
