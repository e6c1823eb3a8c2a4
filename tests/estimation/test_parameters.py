"""Expected values are Kawamura's printed equations, worked apart from the code."""

import math

import pytest

from softground_estimation.methods import METHODS
from tests.stack import request_examples
from tests.support import codes, ok, refused_at

W, WL, WP, IP = "water_content_pct", "liquid_limit_pct", "plastic_limit_pct", "plasticity_index"
CC, CS, PC, K = "compression_index", "swelling_index", "yield_stress_kpa", "k_m_per_s"
RHO_S, RHO_T = "particle_density_g_per_cm3", "wet_density_g_per_cm3"

# fmt: off
EQUATIONS = [
    ("eq-1", {WL: 70}, IP, 38.7),
    ("eq-2", {W: 60}, WL, 72.3),
    ("eq-3", {"d50_mm": 0.02}, "d20_mm", 0.096 * 0.02**0.87),
    ("eq-4", {W: 60}, "d20_mm", 80.26 * 60**-2.46),
    ("eq-5", {W: 60}, "d50_mm", 1982.2 * 60**-2.84),
    ("eq-6", {"qu_kpa": 80}, "e50_kpa", 3266.4),
    ("eq-7", {"qu_kpa": 80}, PC, 3.7 * 80**0.85),
    ("eq-8", {"spt_n": 4}, "qu_kpa", 56),
    ("eq-8-upper", {"spt_n": 4}, "qu_kpa", 112),
    ("eq-9", {"spt_n": 4}, "e50_kpa", 2800),
    ("eq-9-upper", {"spt_n": 4}, "e50_kpa", 5600),
    ("eq-10", {W: 60}, "e50_kpa", 10432 * math.exp(-1.44)),
    ("eq-11", {W: 60}, "qu_kpa", 255.5 * math.exp(-1.44)),
    ("eq-12", {"d20_mm": 0.01, "void_ratio": 2}, K, 8 / 3 * 1e-4 / 100),
    ("taylor-d50", {"d50_mm": 0.02, "void_ratio": 2}, K, 8 / 3 * 0.0092 * 0.02**1.74 / 100),
    ("creager-d20", {"d20_mm": 0.01}, K, 0.35 * 0.01**2.3 / 100),
    ("eq-13", {W: 60}, K, 7772.6 * 60**-5.66 / 100),
    ("eq-14", {W: 60}, K, 6322.7 * 60**-5.68 / 100),
    ("eq-15", {W: 60}, K, 0.22 * 60**-2.31 / 100),
    ("eq-16", {W: 60}, K, 0.22 * 60**-2.41 / 100),
    ("eq-17", {"d50_mm": 0.02}, K, 6.4e-9),
    ("eq-18", {WL: 70}, CC, 0.594),
    ("eq-19", {"void_ratio": 1.8}, CC, 0.717),
    ("eq-20", {W: 60}, CC, 0.637),
    ("eq-21", {CC: 0.85}, CS, 0.09),
    ("eq-22", {W: 60}, CS, 0.06656),
]
# fmt: on


@pytest.fixture
def clay(ask):
    return lambda **measured: ask("parameters", soil_type="clay", **measured)


@pytest.mark.parametrize(("part", "measured", "name", "expected"), EQUATIONS)
def test_each_equation_is_chosen_or_shown(clay, part, measured, name, expected):
    parameter = clay(**measured)["parameters"][name]
    values = {each["method"]: each["value"] for each in [parameter, *parameter["alternatives"]]}
    assert values[f"kawamura-2017/{part}"] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("measured", "name", "chain"),
    [
        ({W: 60, WL: 90}, CC, ["eq-20"]),
        ({W: 60, CC: 1.0}, CS, ["eq-21"]),
        ({W: 60, WL: 90}, CS, ["eq-22"]),
        ({WL: 90}, CS, ["eq-18", "eq-21"]),
        ({W: 60}, PC, ["eq-11", "eq-7"]),
        ({W: 60, "spt_n": 0}, "qu_kpa", ["eq-11"]),
        ({W: 60, "spt_n": 3, "qu_kpa": 50}, "e50_kpa", ["eq-6"]),
        ({W: 60, "d20_mm": 0.002, "d50_mm": 0.02, "void_ratio": 1.6}, K, ["eq-17"]),
    ],
)
def test_the_shortest_chain_wins(clay, measured, name, chain):
    found = clay(**measured)["parameters"][name]
    assert found["chain"] == [f"kawamura-2017/{part}" for part in chain]


def test_a_measurement_wins_and_no_alternative_is_circular(clay):
    parameters = clay(**{W: 60, CC: 0.9})["parameters"]
    found = parameters[CC]
    assert (found["value"], found["source"], found["low"]) == (0.9, "measured", None)
    assert [each["basis"] for each in found["alternatives"]] == [[W]] * 3
    assert parameters[W]["alternatives"] == []


# One saturated soil: ρs = 2.5 and w = 80 % give e = 2, ρt = 1.5 and ρd = 2.5 / 3.
PHASES = {W: 80, "void_ratio": 2, RHO_T: 1.5, "dry_density_g_per_cm3": 2.5 / 3}


@pytest.mark.parametrize("given", PHASES)
def test_any_phase_quantity_gives_the_others_with_the_measured_solids(clay, given):
    answer = clay(**{given: PHASES[given], RHO_S: 2.5})
    assert {name: answer["parameters"][name]["value"] for name in PHASES} == pytest.approx(PHASES)
    assert RHO_S not in [each["field"] for each in answer["assumptions"]]


def test_saturation_is_not_assumed_where_the_density_was_measured(ask):
    answer = ask("parameters", soil_type="sand", **{W: 22.3, RHO_S: 2.37, RHO_T: 1.26})
    void_ratio = answer["parameters"]["void_ratio"]  # Haruyama's shirasu.
    assert (void_ratio["value"], void_ratio["source"]) == (
        pytest.approx(1.30, abs=0.005),
        "measured",
    )
    assert {"unsaturated", "unusual_particle_density"} <= codes(answer)


def test_a_clays_estimated_k_and_mv_say_what_they_stand_for(clay, ask):
    bare = clay(**{W: 60})
    told = clay(**{W: 60, "consolidation_stress_kpa": 150, K: 1e-9})
    for answer, expected in ((bare, True), (told, False)):
        assumed = {each["field"] for each in answer["assumptions"]}
        assert ("consolidation_stress_kpa" in assumed) == expected
        assert ("field_permeability" in codes(answer)) == expected
    assert "field_permeability" not in codes(ask("parameters", soil_type="sand", d50_mm=0.3))


def test_cv_is_answered_in_both_units_and_gives_k(clay):
    parameters = clay(cv_cm2_per_day=86.4, mv_m2_per_kn=1e-3)["parameters"]
    assert parameters["cv_cm2_per_day"]["value"] == 86.4
    assert parameters["cv_m2_per_year"]["value"] == pytest.approx(3.15576)
    assert parameters[K]["value"] == pytest.approx(1e-7 * 1e-3 * 9.81, rel=1e-9, abs=0)


def test_mv_follows_the_stress(clay):
    answer = clay(void_ratio=1.5, consolidation_stress_kpa=100, **{CC: 0.6, PC: 150})
    assert answer["parameters"]["mv_m2_per_kn"]["value"] == pytest.approx(
        0.4343 * 0.6 / 250, rel=1e-4
    )
    assert "below_yield_stress" in codes(answer)


def test_bands_widen_along_a_chain_and_need_data(clay):
    direct = clay(qu_kpa=60.535)["parameters"]
    chained = clay(**{W: 60})["parameters"][PC]
    assert chained["value"] == pytest.approx(direct[PC]["value"], rel=1e-4)
    assert (
        chained["low"] < direct[PC]["low"] < chained["value"] < direct[PC]["high"] < chained["high"]
    )
    assert direct["e50_kpa"]["low"] is None
    assert clay(d20_mm=0.002)["parameters"][K]["low"] is None


def test_no_band_outside_the_data(clay):
    answer = clay(qu_kpa=2000)
    assert answer["parameters"][PC]["high"] is None
    assert "outside_checked_range" in codes(answer)


def test_dry_soil_gets_null_and_no_way_round(clay):
    answer = clay(**{W: 8})
    assert answer["parameters"][CC] is answer["parameters"][CS] is None
    assert {"not_estimated", "unsaturated", "estimate_contradicts_soil_type"} <= codes(answer)


def test_peat_is_estimated_but_not_its_strength(ask):
    answer = ask("parameters", **{W: 400})
    parameters = answer["parameters"]
    assert answer["soil_type"] == "peat"
    assert parameters["qu_kpa"] is parameters[PC] is parameters[K] is None
    # Four Fukui peats of 360 to 410 % have ρs of 1.69 to 1.89 and e of 6.6 to 7.6.
    assert 1.69 < parameters[RHO_S]["value"] < 1.89
    assert 6.6 < parameters["void_ratio"]["value"] < 7.6


def test_cohesive_equations_are_kept_from_sand_and_limits_from_non_plastic_silt(ask):
    sand = ask("parameters", soil_type="sand", spt_n=20, **{W: 25})
    assert [sand["parameters"][x] for x in (WL, "qu_kpa", "e50_kpa", "cv_m2_per_year")] == [
        None
    ] * 4
    assert "not_cohesive" in codes(sand)
    silt = ask("parameters", non_plastic=True, **{W: 45})
    assert (silt["soil_type"], silt["parameters"][WL]) == ("silt", None)
    untyped = ask("parameters", spt_n=20)
    assert untyped["parameters"]["qu_kpa"] is None
    assert "unknown_soil_type" in codes(untyped)


@pytest.mark.parametrize(
    ("measured", "soil", "basis"),
    [
        ({"jgs_symbol": "ＣＨ－Ｓ", W: 30}, "clay", "jgs_symbol"),
        ({"jgs_symbol": "[CsS]", W: 30}, "cohesive", "jgs_symbol"),
        ({"jgs_symbol": "SCs-G", W: 50}, "sand", "jgs_symbol"),
        ({"jgs_symbol": "MK", W: 170}, "peat", "jgs_symbol"),
        ({"jgs_symbol": "Sandy clay", W: 50}, "cohesive", W),
        ({"gravel_pct": 16.1, "sand_pct": 33.9, W: 25}, "cohesive", "grading"),
        ({"gravel_pct": 45, "sand_pct": 40}, "gravel", "grading"),
        ({"fines_pct": 20}, "sand", "grading"),
        ({"d50_mm": 0.3, W: 45}, "sand", "d50_mm"),
        ({W: 25, WL: 70, WP: 33.5}, "clay", "tests"),
        ({W: 25, WL: 70, WP: 40}, "silt", "tests"),
        ({W: 19.9}, "gravel", W),
        ({W: 20}, "sand", W),
        ({W: 40}, "cohesive", W),
        ({"void_ratio": 2.0}, "cohesive", W),
    ],
)
def test_soil_type(ask, measured, soil, basis):
    answer = ask("parameters", **measured)
    assert (answer["soil_type"], answer["soil_type_basis"]) == (soil, basis)


def test_indications(clay):
    found = {
        x["code"]: x["value"] for x in clay(qu_kpa=40, **{W: 28, WL: 50, WP: 20})["indications"]
    }
    assert found == pytest.approx(
        {
            "typical_of_sand": 28,
            "probably_stable": 28,
            "probably_overconsolidated": 8 / 30,
            "low_strength_ratio": 20 / (3.7 * 40**0.85),
        }
    )


SOUND = {W: 60, "void_ratio": 1.6, RHO_T: 1.64, RHO_S: 2.66, WL: 70, WP: 32, CC: 0.6, "qu_kpa": 60}


@pytest.mark.parametrize(
    "slip",
    [{"void_ratio": 0.9}, {RHO_T: 1.94}, {WP: 8}, {CC: 6.0}, {CC: 0.06}, {PC: 5000},
     {"e50_kpa": 2.5}, {"spt_n": 90}, {"sand_pct": 90, "gravel_pct": 0},
     {"cv_m2_per_year": 10, "mv_m2_per_kn": 3e-4, K: 1e-7}],
)  # fmt: skip
def test_contradictions_are_flagged(clay, slip):
    assert "contradictory_measurements" not in codes(clay(**SOUND))
    assert "contradictory_measurements" in codes(clay(**SOUND | slip))


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({}, ""),
        ({W: -5}, f"/{W}"),
        ({W: 60, "liquid_limt_pct": 70}, "/liquid_limt_pct"),
        ({RHO_T: 1650}, f"/{RHO_T}"),
        ({WL: 30, WP: 45}, f"/{WP}"),
        ({WL: 70, WP: 30, IP: 20}, f"/{IP}"),
        ({WL: 30, "non_plastic": True}, f"/{WL}"),
        ({"d20_mm": 1, "d50_mm": 0.1}, "/d20_mm"),
        ({CC: 0.1, CS: 0.5}, f"/{CS}"),
        ({"sand_pct": 70, "fines_pct": 70}, "/sand_pct"),
        ({"cv_m2_per_year": 1, "cv_cm2_per_day": 100}, "/cv_cm2_per_day"),
        ({W: 60, "correlations": "tokyo"}, "/correlations"),
    ],
)
def test_impossible_input_is_refused(post, body, pointer):
    assert refused_at(post("parameters", **body)) == pointer


def test_every_example_works(client, ask):
    examples = request_examples(ok(client.get("/openapi.json")))
    assert len(examples) == 6
    for path, example in examples.items():
        assert ask(path.rpartition("/")[2], **example)["methods"]


def test_the_catalogue_has_each_equation_once():
    ids = [method.id for method in METHODS]
    assert len(ids) == len(set(ids))
    assert {f"kawamura-2017/eq-{number}" for number in range(1, 23)} <= set(ids)
    assert all(method.equation and method.validity for method in METHODS)


def test_a_refit_to_clay_is_not_used_on_sand(ask):
    found = {
        soil: ask("parameters", correlations="fukui", soil_type=soil, **{W: 25})["parameters"][K]
        for soil in ("clay", "sand")
    }
    assert found["clay"]["method"] == "fukui/k-from-water-content"
    assert found["sand"]["value"] == pytest.approx(6322.7 * 25**-5.68 / 100)


def test_an_answer_names_its_whole_chain_and_calls_it_rough(ask):
    request = {"columns": {W: [60], "soil_type": ["clay"]}, "parameters": [PC]}
    answer = ask("parameters-table", **request)
    parts = {method for method in answer["methods"] if "/" in method}
    assert parts == {"kawamura-2017/eq-11", "kawamura-2017/eq-7", "fukui/bands"}
    assert [each["code"] for each in answer["row_warnings"]] == ["rough_estimate"]
