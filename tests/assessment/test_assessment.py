"""The site assessment on invented boreholes."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from softground_gateway.ground.descriptions import described_soil
from tests.assessment.by_hand import final_settlement
from tests.ground.invented import (
    CLAY,
    CLAY_WEIGHT,
    LOADS,
    PATH,
    SAND_WEIGHT,
    assess,
    assumed,
    at,
    log,
    sandwich,
    sources,
)
from tests.solver.references import terzaghi_degree
from tests.support import codes, ok, refused_at


@pytest.mark.parametrize(
    ("clay", "design", "water_m", "yield_kpa"),
    [
        ({}, {"water_table_depth_m": -3}, 0, 0),
        ({}, {"water_table_depth_m": 2, "ocr": 1}, 2, 0),
        ({}, {"layers": [{"top_m": 3, "bottom_m": 9, "yield_stress_kpa": 70}]}, 0, 70),
        ({"yield_stress_kpa": 70}, {"ocr": 1}, 0, 0),
    ],
)
def test_final_settlement_equals_the_integral(gateway, clay, design, water_m, yield_kpa):
    layers = [(3, SAND_WEIGHT, None), (6, CLAY_WEIGHT, (2.0, 0.8, 0.08, yield_kpa))]
    answer = assess(gateway, sandwich(**clay), **design)
    assert answer["final_settlement_m"] == pytest.approx(
        final_settlement(layers, water_m, 50), rel=2e-3
    )


def test_an_artesian_head_lowers_the_overburden_and_keeps_a_measured_yield_stress(gateway):
    def artesian_kpa(depth):
        return 9.81 * 2 * min(max(depth - 3, 0), 6) / 6

    answer = assess(gateway, sandwich(), artesian_head_m=2, ocr=1)
    layers = [(3, SAND_WEIGHT, None), (6, CLAY_WEIGHT, (2.0, 0.8, 0.08, 0))]
    expected = final_settlement(layers, 0, 50, artesian_kpa)
    assert answer["final_settlement_m"] == pytest.approx(expected, rel=2e-3)

    plain, lifted = (
        assess(gateway, sandwich(yield_stress_kpa=70), artesian_head_m=head) for head in (0, 2)
    )
    stresses = [one["layers"][1]["initial_effective_stress_kpa"] for one in (plain, lifted)]
    assert stresses[0] - stresses[1] == pytest.approx(9.81)
    solved = ok(gateway.post("/v1/consolidation/settlement", json=lifted["settlement_request"]))
    assert solved["layers"][1]["initial_effective_stress_kpa"] == pytest.approx(stresses[1])
    # It rises with the effective overburden, from the sample to the layer's middle 0.5 m below.
    kept = 70 + 0.5 * (CLAY_WEIGHT - 9.81 - 9.81 * 2 / 6)
    assert solved["layers"][1]["yield_stress_kpa"] == pytest.approx(kept, rel=1e-4)

    closed = assess(gateway, sandwich(), artesian_head_m=2, drainage="top")
    assert closed["artesian_head_m"] is None
    assert "artesian_head_left_out" in codes(closed)


@pytest.mark.parametrize(("limit_m", "warned"), [(0.3, True), (3, False)])
def test_a_verdict_that_depends_on_the_creep_model_says_so(gateway, limit_m, warned):
    design = {"ocr": 1, "cv_m2_per_year": 3, "secondary_compression_index": 0.03}
    answer = assess(gateway, sandwich(), handover_day=365, residual_limit_m=limit_m, **design)
    case = answer["settlement_request"] | {"creep": "isotache"}
    other = ok(gateway.post("/v1/consolidation/settlement", json=case))["residual"]
    assert answer["residual"]["residual_settlement_m"] < 0.3 < other["residual_settlement_m"] < 3
    assert ("creep_models_disagree" in codes(answer)) == warned


@pytest.mark.parametrize(("drainage", "path_m"), [("both", 3), ("top", 6)])
def test_rate_follows_the_designs_cv_and_drainage(gateway, drainage, path_m):
    by_mv = [{"top_m": 3, "bottom_m": 9, "mv_m2_per_kn": 0.001}]
    design = {"cv_m2_per_year": 2, "drainage": drainage, "times_day": [365.25], "layers": by_mv}
    answer = assess(gateway, sandwich(), **design)
    expected = 0.001 * 50 * 6 * terzaghi_degree([2 / path_m**2])[0]
    assert answer["settlement_m"] == pytest.approx([expected], abs=5e-4)


def test_measured_beats_estimated_and_every_assumption_is_shown(gateway):
    answer = assess(gateway, sandwich(swelling_index=None))
    assert sources(answer["layers"][1]) == {
        "unit_weight_kn_per_m3": "measured",
        "void_ratio": "measured",
        "compression_index": "measured",
        "swelling_index": "estimated",
        "yield_stress_kpa": "estimated",
        "pre_overburden_pressure_kpa": "estimated",
        "su_kpa": "estimated",
        "su_gradient_kpa_per_m": "estimated",
        "cv_m2_per_year": "estimated",
        "cv_cm2_per_day": "estimated",
    }
    shown = assumed(answer)
    assert shown["layer_bounds_m"] == [0, 3, 9, 12.75]
    assert (shown["water_table_depth_m"], shown["drainage"]) == (0, "both")
    assert {"cv_m2_per_year", "layers.yield_stress_kpa"} <= shown.keys()


def test_water_content_alone_gives_kawamuras_values_and_says_so(gateway):
    answer = assess(gateway, {"samples": [at(2, {"jgs_symbol": "CH", "water_content_pct": 60})]})
    found = answer["layers"][0]["parameters"]
    assert found["compression_index"]["value"] == pytest.approx(0.637, rel=1e-3)
    assert found["void_ratio"]["value"] == pytest.approx(1.596, rel=1e-3)
    assert {"ends_in_compressible_soil", "no_oedometer_test"} <= codes(answer)
    assert answer["drainage"] == "top"


def test_bounds_and_kinds_of_layers_can_be_overridden(gateway):
    moved = final_settlement([(2, SAND_WEIGHT, None), (8, CLAY_WEIGHT, (2, 0.8, 0.08, 0))], 0, 50)
    by_bounds = assess(
        gateway, sandwich(), ocr=1, boreholes=[{"name": "B", "layer_bounds_m": [0, 2, 10]}]
    )
    by_range = assess(
        gateway, sandwich(), ocr=1, layers=[{"top_m": 2, "bottom_m": 10, "compressible": True}]
    )
    assert by_bounds["final_settlement_m"] == pytest.approx(moved, rel=2e-3)
    assert by_range["final_settlement_m"] == pytest.approx(moved, rel=2e-3)


def test_layers_follow_the_log_and_rock_does_not_drain(gateway):
    strata = log((0, 2, "盛土（砂礫）"), (2, 6, "粘土"), (6, 8, "シルト質粘土"), (8, 10, "風化岩"))
    borehole = {"layers": strata, "samples": [at(3, CLAY)], "water_depth_m": 1}
    answer = assess(gateway, borehole, ocr=1)
    layers = [(2, 18, None), (6, CLAY_WEIGHT, (2, 0.8, 0.08, 0))]
    assert answer["final_settlement_m"] == pytest.approx(final_settlement(layers, 1, 50), rel=2e-3)
    assert sources(answer["layers"][2])["compression_index"] == "borrowed"
    assert answer["drainage"] == "top"


def test_a_slip_is_flagged_by_row_and_one_bad_borehole_spares_the_rest(gateway):
    table = (
        "borehole,top_m,bottom_m,jgs_symbol,water_content_pct,compression_index\n"
        "slip,2,3,CH,60,0345\nclean,2,3,CH,60,\nsand,2,3,SG,15,\nlost,,,CH,60,\n"
    )
    design = {"design": json.dumps({"loads": LOADS})}
    answer = ok(gateway.post(PATH, files={"file": ("site.csv", table)}, data=design))
    slip, clean, sand, lost = answer["boreholes"]
    (flag,) = [warning for warning in slip["warnings"] if warning["code"] == "implausible_value"]
    assert (flag["file"], flag["row"], flag["column"]) == ("site.csv", 2, "compression_index")
    assert slip["final_settlement_m"] == clean["final_settlement_m"] > 0
    assert sand["final_settlement_m"] is lost["final_settlement_m"] is None
    assert "no_compressible_layer" in codes(sand)
    assert {"unusable_depth", "no_layers"} <= codes(lost)


@pytest.mark.parametrize(
    ("design", "pointer"),
    [
        ({}, "/design/loads"),
        ({"loads": [{"start_day": 9, "end_day": 0, "stress_kpa": 5}]}, "/design/loads/0/end_day"),
        ({"loads": LOADS, "boreholes": [{"name": "C"}]}, "/design/boreholes/0/name"),
        ({"loads": LOADS, "cv_m2_per_year": 1, "cv_cm2_per_day": 1}, "/design/cv_cm2_per_day"),
        ({"loads": LOADS, "layer_bounds_m": [0, 3, 2]}, "/design/layer_bounds_m/2"),
    ],
)
def test_a_bad_design_is_refused_alike_in_json_and_in_a_form(gateway, design, pointer):
    as_json = gateway.post(PATH, json={"boreholes": [{"name": "B"}], "design": design})
    table = {"file": ("site.csv", "borehole,top_m,water_content_pct\nB,2,60\n")}
    as_form = gateway.post(PATH, files=table, data={"design": json.dumps(design)})
    assert refused_at(as_json) == refused_at(as_form) == pointer


@pytest.mark.parametrize(
    ("description", "soil"),
    [
        ("砂質シルト", "silt"),
        ("シルト質砂", "sand"),
        ("粘土混じり砂礫", "gravel"),
        ("盛土（砂混りシルト）", "silt"),
        ("砂・シルト互層", "silt"),
        ("有機質粘土", "organic"),
        ("有機質砂", "sand"),
        ("高有機質土", "peat"),
        ("ｼﾙﾄ", "silt"),
        ("軟岩・凝灰質砂岩", "weathered-rock"),
        ("盛土", None),
        ("Soft grey sandy CLAY with bands of sand. Gravel is of sandstone.", "clay"),
        ("Dense clayey SAND and GRAVEL", "sand"),
        ("Weak MUDSTONE", "weathered-rock"),
        ("soft organic clay with shells and sand", "organic"),
        ("TOPSOIL", None),
    ],
)
def test_a_description_names_its_main_soil(description, soil):
    assert described_soil(description) == soil


_depths = st.floats(-1, 30).map(lambda depth: round(depth, 2))
_samples = st.fixed_dictionaries(
    {"top_m": _depths},
    optional={
        "bottom_m": _depths,
        "jgs_symbol": st.sampled_from(["CH", "SF", "Pt", "?"]),
        "water_content_pct": st.floats(-5, 900),
        "compression_index": st.floats(0, 30),
        "qu_kpa": st.floats(0, 500),
    },
)
_logged = st.tuples(_depths, _depths, st.sampled_from(["粘土", "砂", "盛土", ""]))


@settings(max_examples=40)
@given(st.lists(_samples, max_size=6), st.lists(_logged, max_size=4))
def test_any_borehole_gets_gapless_layers_and_a_forecast_or_a_reason(gateway, samples, logged):
    answer = assess(gateway, {"samples": samples, "layers": log(*logged)})
    layers = answer["layers"]
    bounds = [0] + [layer["bottom_m"] for layer in layers]
    assert [layer["top_m"] for layer in layers] == pytest.approx(bounds[:-1], abs=0.01)
    if answer["final_settlement_m"] is None:
        assert codes(answer) & {"no_layers", "no_compressible_layer"}
    else:
        shares = sum(layer["final_settlement_m"] or 0 for layer in layers)
        assert 0 < answer["final_settlement_m"] == pytest.approx(shares, abs=2e-4)
        band = answer["final_settlement_band_m"]
        assert 0 < band["p10"] <= band["p50"] <= band["p90"]


def test_shallow_peat_cannot_settle_by_more_than_its_voids(gateway):
    peat = {
        "jgs_symbol": "Pt",
        "wet_density_g_per_cm3": 1.05,
        "water_content_pct": 450,
        "void_ratio": 8.0,
        "compression_index": 5.0,
        "swelling_index": 0.5,
        "yield_stress_kpa": 1,
    }
    answer = assess(gateway, {"samples": [at(2.75, peat)]})
    expected = final_settlement([(3, 1.05 * 9.81, (8, 5, 0.5, 14.7))], 0, 50)
    assert answer["final_settlement_m"] == pytest.approx(expected, rel=5e-3)
    assert sources(answer["layers"][0])["least_yield_stress_kpa"] == "assumed"


def test_clay_known_by_its_limits_alone_is_a_little_drier_than_its_liquid_limit(gateway):
    limits = {"liquid_limit_pct": 70, "plastic_limit_pct": 30, "particle_density_g_per_cm3": 2.7}
    answer = assess(gateway, {"samples": [at(2, limits)]})
    # Fukui's clays hold a median 0.8 of their liquid limit.
    voids = answer["layers"][0]["parameters"]["void_ratio"]
    assert (voids["value"], voids["source"]) == (
        pytest.approx(0.8 * 0.7 * 2.7, rel=0.06),
        "estimated",
    )
    assert answer["final_settlement_m"] > 0


@pytest.mark.parametrize(
    ("borehole", "layers", "code"),
    [
        (sandwich(), [{"top_m": 0, "bottom_m": 2, "ocr": 2}], "design_value_not_used"),
        (
            sandwich(compression_index=None, mv_m2_per_kn=0.001),
            [{"top_m": 3, "bottom_m": 9, "yield_stress_kpa": 200}],
            "design_value_not_used",
        ),
        (sandwich(), [{"top_m": 20, "bottom_m": 25, "compressible": False}], "profile_extended"),
        (
            {
                "layers": log((0, 20, "粘土"), (20, 22, "砂")),
                "samples": [at(18, CLAY | {"yield_stress_kpa": 130})],
            },
            [],
            "yield_stress_from_deep_sample",
        ),
        ({"samples": [at(i / 50, CLAY) for i in range(1001)]}, [], "too_many_rows"),
    ],
)
def test_what_is_dropped_or_stretched_is_named(gateway, borehole, layers, code):
    assert code in codes(assess(gateway, borehole, layers=layers))
    ordinary = [{"top_m": 3, "bottom_m": 9, "cv_cm2_per_day": 50}]
    assert code not in codes(assess(gateway, sandwich(yield_stress_kpa=70), layers=ordinary))


def test_creep_is_counted_over_the_designs_service_life(gateway):
    design = {"cv_m2_per_year": 100, "secondary_compression_index": 0.03, "handover_day": 1000}
    residual = assess(gateway, sandwich(), **design, service_life_day=9000)["residual"]
    assert residual["creep_m"] == pytest.approx(6 * 0.03 / 3, rel=1e-4)  # one tenfold of time
