"""Grouping layers into strata, and the engineer's changes to them."""

import random

import pytest

from tests.ground.invented import (
    CLAY,
    assess,
    assess_site,
    assumed,
    at,
    log,
    placed,
    post_site,
    sources,
    spt,
    strata_of,
    stratum,
    value,
)
from tests.support import codes, refused_at

TWO_CLAYS = log(
    (0, 1, "盛土（砂礫）"),
    (1, 3, "腐植土"),
    (3, 8, "粘土"),
    (8, 11, "砂"),
    (11, 15, "粘土"),
    (15, 18, "砂礫"),
)
BLOWS = [*spt(1, 2, 4, 6), *spt(12, 9), *spt(4, 12, 13), *spt(50, 16)]


def site():
    """Two boreholes through the same ground, each with one test of the upper clay."""
    return [
        {"layers": TWO_CLAYS, "spt": BLOWS, "ground_level_m": 2, "samples": [at(depth, tests)]}
        for depth, tests in ((4, CLAY), (7, CLAY | {"compression_index": 1.0}))
    ]


def test_strata_have_the_trade_s_names_and_one_set_of_values(gateway):
    answer = assess_site(gateway, site())
    for borehole in answer["boreholes"]:
        assert strata_of(borehole) == ["B", "Ap", "Ac1", "As1", "Ac2", "Dg1"]
        assert value(borehole["layers"][2], "compression_index") == pytest.approx(0.8**0.5)
    clay = stratum(answer, "Ac1")
    index = clay["values"]["compression_index"]
    assert (index["tests"], index["test_low"], index["test_high"]) == (2, 0.8, 1.0)
    assert [(test["borehole"], test["level_m"]) for test in clay["tests"]] == [
        ("B-1", -2),
        ("B-2", -5),
    ]


def test_the_order_of_boreholes_changes_no_forecast(gateway):
    generator = random.Random(1)
    boreholes = [
        placed(
            f"N{number}",
            40 * number,
            layers=log(
                (0, (top := generator.uniform(1, 3)), "砂"), (top, 9, "シルト"), (9, 12, "礫")
            ),
            samples=[at(5, {"water_content_pct": generator.uniform(30, 110), "qu_kpa": 50})],
        )
        for number in range(12)
    ]

    def forecasts(order):
        answer = assess_site(gateway, order)["boreholes"]
        assert [one["name"] for one in answer] == [one["name"] for one in order]
        return {one["name"]: (one["final_settlement_m"], strata_of(one)) for one in answer}

    assert forecasts(generator.sample(boreholes, 12)) == forecasts(boreholes)


def test_a_wet_sample_with_no_n_does_not_stand_for_firm_clay(gateway):
    wet = {"samples": [at(6, CLAY | {"water_content_pct": 87})]}
    firm = {"layers": log((0, 8, "粘土")), "spt": spt(6, 2, 4, 6)}
    assert assess_site(gateway, [wet, firm])["boreholes"][1]["evidence"] == "log"


def test_untested_clay_takes_its_stratum_s_values_within_500_m_only(gateway):
    clay = {"layers": log((0, 6, "粘土"))}
    boreholes = [
        placed("A", 0, samples=[at(3, CLAY)], **clay),
        placed("B", 490, **clay),
        placed("C", -510, **clay),
    ]
    tested, near, far = assess_site(gateway, boreholes)["boreholes"]
    assert near["final_settlement_m"] == pytest.approx(tested["final_settlement_m"])
    assert sources(near["layers"][0])["compression_index"] == "borrowed"
    assert value(near["layers"][0], "unit_weight_kn_per_m3") == pytest.approx(1.55 * 9.81)
    assert "borrowed_values" in codes(near) - codes(tested)
    assert far["evidence"] == "log"
    together = assess_site(gateway, boreholes, group_by="site")["boreholes"]
    apart = assess_site(gateway, boreholes, group_by="borehole")["boreholes"]
    assert (together[2]["evidence"], apart[1]["evidence"]) == ("oedometer", "log")


def test_a_long_table_with_no_positions_is_not_taken_for_one_site(gateway):
    answer = assess_site(gateway, [{"samples": [at(3, CLAY)]}] * 31)
    assert len(answer["strata"]) == 31
    assert assumed(answer)["group_by"] == "borehole"


@pytest.mark.parametrize(
    ("upper", "tests", "lower", "blows"),
    [
        ("PEAT", {"water_content_pct": 300}, "Soft CLAY", 2),
        ("Soft CLAY", {"water_content_pct": 90}, "Very stiff CLAY", 40),
        (
            "シルト質砂",
            {"jgs_symbol": "ML", "water_content_pct": 45, "non_plastic": True},
            "粘土",
            1,
        ),
        ("シルト", {"water_content_pct": 24}, "粘土", 0),
    ],
)
def test_values_do_not_pass_between_unlike_soils(gateway, upper, tests, lower, blows):
    samples = [at(1, tests | {"cv_cm2_per_day": 9000})]
    borehole = {"layers": log((0, 2, upper), (2, 8, lower)), "samples": samples}
    layers = assess(gateway, borehole | {"spt": spt(blows, 3, 5, 7)})["layers"]
    assert layers[0]["stratum"] != layers[1]["stratum"]
    assert set(sources(layers[1]).values()) <= {"estimated", "assumed"}
    assert value(layers[1], "cv_cm2_per_day") < 3000


def test_a_value_set_once_holds_at_every_borehole(gateway):
    change = {"name": "Ac1", "new_name": "Soft clay", "pre_overburden_pressure_kpa": 12}
    answer = assess_site(gateway, site(), strata=[change])
    assert stratum(answer, "Soft clay")["values"]["pre_overburden_pressure_kpa"]["value"] == 12
    for borehole in answer["boreholes"]:
        posed = borehole["settlement_request"]["layers"]
        assert posed[2]["compression"]["pre_overburden_pressure_kpa"] == 12
        assert posed[4]["compression"].get("pre_overburden_pressure_kpa") != 12


def test_a_split_gives_each_part_its_own_tests(gateway):
    change = {"name": "Ac1", "split": {"level_m": -3.5, "name": "Ac1b"}}
    for borehole in assess_site(gateway, site(), strata=[change])["boreholes"]:
        upper, lower = borehole["layers"][2:4]
        assert (upper["bottom_m"], lower["stratum"]) == (5.5, "Ac1b")
        indices = [value(layer, "compression_index") for layer in (upper, lower)]
        assert indices == pytest.approx([0.8, 1.0])


def test_merged_strata_and_moved_layers_share_their_values(gateway):
    merged = assess_site(gateway, site(), strata=[{"name": "Ac1", "merge": ["Ac2"]}])
    own = [{"name": "B-2", "layers": [{"top_m": 11, "bottom_m": 15, "stratum": "Ac1"}]}]
    stays, moved = assess_site(gateway, site(), boreholes=own)["boreholes"]
    assert strata_of(stays)[4] == "Ac2"
    for borehole in (*merged["boreholes"], moved):
        assert strata_of(borehole)[4] == "Ac1"
        assert value(borehole["layers"][4], "compression_index") == pytest.approx(0.8**0.5)
    unlike = assess_site(gateway, site(), strata=[{"name": "Ac1", "merge": ["Ap"]}])
    assert "borrowed_from_unlike_soil" in codes(unlike) - codes(merged)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"name": "Ac9"}, "name"),
        ({"name": "Ac1", "merge": ["Ac9"]}, "merge/0"),
        ({"name": "Ac1", "new_name": "Ac2"}, "new_name"),
        ({"name": "Ac1", "split": {"depth_m": 20, "name": "x"}}, "split"),
        (
            {"name": "Ac1", "ocr": 2, "pre_overburden_pressure_kpa": 5},
            "pre_overburden_pressure_kpa",
        ),
    ],
)
def test_an_impossible_change_is_refused(gateway, change, pointer):
    assert refused_at(post_site(gateway, site(), strata=[change])) == f"/design/strata/0/{pointer}"


@pytest.mark.parametrize(
    ("later", "warned"),
    [
        ({"ocr": 2}, False),
        ({"ocr": 3}, True),
        ({"yield_stress_kpa": 90}, True),
        ({"void_ratio": 2}, False),
    ],
)
def test_overlapping_overrides_warn_only_where_they_disagree(gateway, later, warned):
    ranges = [{"top_m": 3, "bottom_m": 8, "ocr": 2}, {"top_m": 5, "bottom_m": 8, **later}]
    borehole = assess(gateway, site()[0], layers=ranges)
    assert ("overrides_disagree" in codes(borehole)) == warned
    [(name, stated)] = later.items()
    assert value(borehole["layers"][3], name) == stated
