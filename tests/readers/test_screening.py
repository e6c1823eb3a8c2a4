"""Placeholders are not values, and lengths along an inclined hole are not depths."""

import pytest

from tests.readers.invented import ags, boring_log, read, samples, soil_tests, tags, warned


@pytest.mark.parametrize("level", ["9999", "999", "-9999.00", "-999", "99.99", "999.9", "45"])
def test_a_water_level_that_was_not_measured(level):
    table = f"hole,top,bottom,description,water table\nA,0,9,clay,{level}\n"
    struck = ags(
        GEOL=("LOCA_ID|GEOL_TOP|GEOL_BASE", "|m|m", "A|0|9"),
        WSTG=("LOCA_ID|WSTG_DPTH", "|m", f"A|{level}"),
    )
    for content in (boring_log(water=[level]), table, struck):
        imported = read(content)
        assert imported.boreholes[0].water_depth_m is None
        assert warned(imported) == ["water_below_hole" if level == "45" else "placeholder_value"]
    assert read(boring_log(water=[level, "1.3"])).boreholes[0].water_depth_m == 1.3


@pytest.mark.parametrize("level", [-2.5, 0, 9.99])
def test_real_water_levels_stay(level):
    imported = read(boring_log(water=[level]))
    assert (imported.boreholes[0].water_depth_m, warned(imported)) == (level, [])


def test_a_water_level_that_may_be_an_elevation():
    table = "hole,top,bottom,description,ground level,water table\nA,0,9,clay,52,50.5\n"
    assert "the depth is 1.50 m" in read(table).warnings[0].message


def test_limits_of_zero_are_blank_and_the_row_stays():
    imported = read(
        "depth,w,LL,PL,PI,qu (kPa)\n5,230,0,0,0,-9999\n6,20,25,25,0,999\n7,20,25,0,25,\n"
    )
    peat, silt, sand = samples(imported)
    assert peat == {"borehole": "data", "top_m": 5, "water_content_pct": 230}
    assert "plasticity_index" not in sand
    assert (silt["plasticity_index"], silt["qu_kpa"]) == (0, 999)
    assert set(warned(imported)) == {"placeholder_value"}


def inclined(angle):
    return boring_log().replace("<孔口標高>", tags(掘進角度=angle) + "<孔口標高>")


def test_an_inclined_hole_and_its_samples_get_vertical_depths():
    imported = read({"BED0001.XML": inclined(60), "STB0001.XML": soil_tests()})
    (hole,) = imported.boreholes
    assert [layer.bottom_m for layer in hole.layers] == [1, 4.75]
    assert (hole.spt[0].depth_m, hole.samples[0].top_m, hole.water_depth_m) == (0.575, 1.5, 0.6)
    assert "inclined_hole" in warned(imported)


@pytest.mark.parametrize(
    ("dips", "bottom", "severities"),
    [
        (["A|0|90"], 10, []),
        (["A|0|90", "A|4|30"], 7, ["caution"]),
        (["A|0|5"], 10, ["critical"]),
    ],
)
def test_ags_measures_the_angle_from_the_horizontal(dips, bottom, severities):
    imported = read(
        ags(
            GEOL=("LOCA_ID|GEOL_TOP|GEOL_BASE", "|m|m", "A|0|10"),
            HORN=("LOCA_ID|HORN_TOP|HORN_INCL", "|m|deg", *dips),
        )
    )
    assert imported.boreholes[0].layers[0].bottom_m == bottom
    assert [warning.severity for warning in imported.warnings] == severities
