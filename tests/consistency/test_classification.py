from decimal import Decimal

import pytest

from tests.support import codes, ok, refused_at

CLAY, SILT, SILTY_CLAY = (40, 20), (40, 30), (22, 17)


def classify(post, gravel, sand, limits=None, **more):
    if limits:
        more |= {"liquid_limit_pct": limits[0], "plastic_limit_pct": limits[1]}
    return ok(post("classification", gravel_pct=gravel, sand_pct=sand, **more))


@pytest.mark.parametrize(
    ("gravel", "sand", "limits", "more", "symbol", "name"),
    [
        (4.9, 4.9, CLAY, {}, "CL", "粘土（低液性限界）"),
        (0, 5, (50, 20), {}, "CH-S", "砂まじり粘土（高液性限界）"),
        (5, 0, (50, 30), {}, "MH-G", "礫まじりシルト（高液性限界）"),
        (14.9, 14.9, SILT, {}, "ML-SG", "砂礫まじりシルト（低液性限界）"),
        (5, 15, CLAY, {}, "CLS-G", "礫まじり砂質粘土（低液性限界）"),
        (15, 5, CLAY, {}, "CLG-S", "砂まじり礫質粘土（低液性限界）"),
        (16.1, 33.9, CLAY, {}, "CLSG", "砂礫質粘土（低液性限界）"),
        (0, 30, None, {"non_plastic": True}, "MS", "砂質シルト"),
        (0, 30, None, {}, "FS", "砂質細粒土"),
        (0, 10, None, {"origin": "inorganic"}, "Cs-S", "砂まじり粘性土"),
        (0, 10, (120, 52), {"origin": "organic"}, "OH-S", "砂まじり有機質粘土（高液性限界）"),
        (0, 0, (49, 30), {"origin": "volcanic"}, "VL", "火山灰質粘性土（低液性限界）"),
        (0, 0, (79, 50), {"origin": "volcanic"}, "VH1", "火山灰質粘性土（I型）"),
        (0, 0, (80, 50), {"origin": "volcanic"}, "VH2", "火山灰質粘性土（II型）"),
        (0, 0, None, {"origin": "organic-volcanic"}, "OV", "有機質火山灰土"),
        (None, None, None, {"origin": "peat"}, "Pt", "泥炭"),
        (0, 50.1, CLAY, {}, "SF", "細粒分質砂"),
        (5, 80, None, {}, "SF-G", "礫まじり細粒分質砂"),
        (40, 40, None, {}, "SFG", "細粒分質礫質砂"),
        (40.1, 39.9, None, {"origin": "inorganic"}, "GCsS", "粘性土質砂質礫"),
        (4, 91, None, {}, "S-F", "細粒分まじり砂"),
        (80, 14, None, {}, "G-FS", "細粒分砂まじり礫"),
        (75, 15, None, {}, "GS-F", "細粒分まじり砂質礫"),
        (0, 97, None, {}, "S", "砂"),
        (10, 87, None, {"uniformity": 9.9}, "SP-G", "分級された礫まじり砂"),
        (70, 27, None, {"uniformity": 10}, "GWS", "粒径幅の広い砂質礫"),
    ],
)
def test_jgs(post, gravel, sand, limits, more, symbol, name):
    found = classify(post, gravel, sand, limits, **more)["jgs"]
    assert (found["symbol"], found["name_ja"]) == (symbol, name)
    assert found["reasons"]


@pytest.mark.parametrize(
    ("gravel", "sand", "levels", "name"),
    [
        (16, 9, ("Cs", "C", "CL"), "Gravelly clay with sand (low liquid limit)"),
        (75, 15, ("G", "GS", "GS-F"), "Sandy gravel with fines"),
        (20, 60, ("S", "SF", "SFG"), "Fines-rich gravelly sand"),
        (10, 80, ("S", "S", "S-FG"), "Sand with fines and gravel"),
    ],
)
def test_jgs_levels_and_english(post, gravel, sand, levels, name):
    found = classify(post, gravel, sand, CLAY)["jgs"]
    assert (found["major_symbol"], found["middle_symbol"], found["minor_symbol"]) == levels
    assert found["name_en"] == name


def shape(uniformity, curvature):
    return {"uniformity": uniformity, "curvature": curvature}


@pytest.mark.parametrize(
    ("gravel", "sand", "limits", "more", "symbol", "name"),
    [
        (0, 14.9, CLAY, {}, "CL", "Lean clay"),
        (0, 15, (50, 20), {}, "CH", "Fat clay with sand"),
        (15, 14.9, (50, 30), {}, "MH", "Elastic silt with gravel"),
        (15, 15, SILT, {}, "ML", "Sandy silt with gravel"),
        (30, 14, CLAY, {}, "CL", "Gravelly lean clay"),
        (0, 0, (22, 18), {}, "CL-ML", "Silty clay"),
        (0, 0, (25.1, 18.1), {}, "CL-ML", "Silty clay"),
        (0, 0, (25.2, 18.1), {}, "CL", "Lean clay"),
        (0, 0, (21.9, 18), {}, "ML", "Silt"),
        (0, 0, None, {"non_plastic": True}, "ML", "Silt"),
        (0, 0, (80, 50), {"oven_dried_liquid_limit_pct": 59}, "OH", "Organic silt"),
        (
            0,
            0,
            (80, 50),
            {"oven_dried_liquid_limit_pct": 60, "origin": "organic"},
            "MH",
            "Elastic silt",
        ),
        (0, 0, CLAY, {"origin": "organic"}, "OL", "Organic clay"),
        (80, 16, None, shape(4, 1), "GW", "Well-graded gravel with sand"),
        (0, 96, None, shape(6, 3), "SW", "Well-graded sand"),
        (0, 96, None, {"uniformity": 5.9}, "SP", "Poorly graded sand"),
        (48, 48, None, shape(20, 3.1), "SP", "Poorly graded sand with gravel"),
        (0, 95, SILT, shape(7, 2), "SW-SM", "Well-graded sand with silt"),
        (60, 28, CLAY, shape(30, 0.9), "GP-GC", "Poorly graded gravel with clay and sand"),
        (0, 90, SILTY_CLAY, shape(7, 2), "SW-SC", "Well-graded sand with silty clay"),
        (0, 87.9, CLAY, {}, "SC", "Clayey sand"),
        (50, 20, SILTY_CLAY, {}, "GC-GM", "Silty, clayey gravel with sand"),
        (0, 70, SILT, {"origin": "organic"}, "SM", "Silty sand with organic fines"),
        (None, None, None, {"origin": "muck"}, "PT", "Peat"),
    ],
)
def test_uscs(post, gravel, sand, limits, more, symbol, name):
    found = classify(post, gravel, sand, limits, **more)["uscs"]
    assert (found["symbol"], found["name"]) == (symbol, name)


def test_every_point_of_the_a_line_is_clay_and_just_below_it_silt(post):
    liquid = [Decimal(tenths) / 10 for tenths in range(300, 3000)]
    on_line = [wl - Decimal("0.73") * (wl - 20) for wl in liquid]
    for shift, letter in ((0, "C"), (Decimal("0.001"), "M")):
        columns = {
            "fines_pct": [100] * len(liquid),
            "liquid_limit_pct": [float(wl) for wl in liquid],
            "plastic_limit_pct": [float(wp + shift) for wp in on_line],
        }
        found = ok(post("classification-table", columns=columns))["columns"]
        expected = [letter + ("H" if wl >= 50 else "L") for wl in liquid]
        assert found["jgs_symbol"] == found["uscs_symbol"] == found["plasticity_zone"] == expected


def test_uscs_parts_gravel_at_4_75_mm(post):
    unsieved = classify(post, 50, 30, CLAY)
    assert unsieved["uscs"]["possible_symbols"] == ["GC", "SC"]
    assert codes(unsieved) == {"uscs_gravel_assumed"}
    sieved = classify(post, 50, 30, CLAY, passing_4_75mm_pct=80)
    assert (sieved["jgs"]["symbol"], sieved["uscs"]["name"]) == ("GFS", "Clayey sand with gravel")
    assert codes(sieved) == codes(classify(post, 10, 60, CLAY)) == set()


@pytest.mark.parametrize(
    ("sand", "more", "possible"),
    [
        (97, {"uniformity": 8}, {"SW", "SP"}),
        (70, {}, {"SM", "SC-SM", "SC"}),
        (0, {"liquid_limit_pct": 70}, {"MH", "CH"}),
    ],
)
def test_uscs_is_not_guessed(post, sand, more, possible):
    answer = classify(post, 0, sand, **more)
    assert answer["uscs"]["symbol"] is None
    assert set(answer["uscs"]["possible_symbols"]) == possible
    assert "uscs_class_incomplete" in codes(answer)


@pytest.mark.parametrize(
    ("limits", "more", "expected"),
    [
        ((58, 13), {}, set()),
        ((58, 12.9), {}, {"above_u_line"}),
        ((150, 70), {}, {"possibly_organic"}),
        (SILTY_CLAY, {}, {"barely_plastic"}),
        ((30, 30), {}, {"non_plastic"}),
        (CLAY, {"fines_pct": 89}, {"fractions_rounded"}),
        (None, {}, {"jgs_class_incomplete", "uscs_class_incomplete"}),
    ],
)
def test_warnings(post, limits, more, expected):
    assert codes(classify(post, 0, 10, limits, **more)) == expected


def test_limits_alone_give_the_chart(post):
    answer = classify(post, None, None, (70, 30))
    assert (answer["jgs"], answer["plasticity"]["zone"]) == (None, "CH")
    assert (answer["uscs"]["symbol"], answer["uscs"]["name"]) == ("CH", None)
    assert codes(answer) == {"fractions_missing", "uscs_fine_soil_assumed"}


def test_from_a_grading_curve(post):
    curve = {"size_mm": [19, 4.75, 2, 0.6, 0.2, 0.075], "passing_pct": [100, 90, 60, 30, 10, 3]}
    answer = ok(post("classification", grading=curve))
    assert (answer["jgs"]["symbol"], answer["uscs"]["name"]) == ("SWG", "Poorly graded sand")
    assert answer["grading"]["curvature"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "fines_pct"),
        ({"gravel_pct": 60, "sand_pct": 60}, "fines_pct"),
        ({"gravel_pct": 0, "sand_pct": 0.3, "fines_pct": 0.7}, "fines_pct"),
        ({"fines_pct": 100, "liquid_limit_pct": 30, "plastic_limit_pct": 31}, "plastic_limit_pct"),
        ({"fines_pct": 100, "plastic_limit_pct": 31, "non_plastic": True}, "non_plastic"),
        ({"gravel_pct": 10, "sand_pct": 60, "passing_4_75mm_pct": 80}, "passing_4_75mm_pct"),
        ({"sand_pct": 100, "uniformity": 2, "curvature": 8}, "curvature"),
        ({"fines_pct": 100, "oven_dried_liquid_limit_pct": 40}, "liquid_limit_pct"),
        ({"grading": {"size_mm": [2, 0.1], "passing_pct": [100, 9]}}, "grading/size_mm"),
        ({"grading": {"size_mm": [2, 0.01], "passing_pct": [100, 9]}, "sand_pct": 5}, "sand_pct"),
    ],
)
def test_refusals(post, body, field):
    assert refused_at(post("classification", **body)) == f"/{field}"


@pytest.mark.parametrize("limit", [{"liquid_limit_pct": 55}, {"plastic_limit_pct": 25}])
def test_the_plasticity_index_gives_the_missing_limit(post, limit):
    answer = ok(post("classification", gravel_pct=0, fines_pct=90, plasticity_index=30, **limit))
    assert (answer["uscs"]["symbol"], answer["plasticity"]["liquid_limit_pct"]) == ("CH", 55)


def test_a_table_of_limits_lists_the_symbols_of_the_fines(post):
    columns = {"liquid_limit_pct": [None, 25, 60, 30], "plastic_limit_pct": [25, 20, 25, None]}
    columns["plasticity_index"] = [30, None, 10, 40]
    answer = ok(post("classification-table", columns=columns))
    assert answer["columns"]["uscs_symbol"] == ["CH", "CL-ML", "CH", None]
    warned = {warning["code"]: warning["rows"] for warning in answer["row_warnings"]}
    assert (warned["uscs_fine_soil_assumed"], warned["plasticity_index_differs"]) == (
        [0, 1, 2],
        [2],
    )


def test_passing_that_rounding_took_over_100(post):
    answer = ok(post("grading", size_mm=[0.075, 2, 4.75], passing_pct=[45, 100.01, 100]))
    assert (answer["gravel_pct"], answer["sand_pct"]) == (0, 55)
    assert "rounded_value" in codes(answer)
