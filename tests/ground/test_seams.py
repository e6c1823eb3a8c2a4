"""Which rigid soil between clays drains them."""

import pytest

from tests.ground.invented import CLAY, assess, assess_site, at, log
from tests.support import codes

# With a constant mv, the times are Terzaghi's: Tv = 0.848 at 90 %.
LINEAR = {"layers": [{"top_m": 2, "bottom_m": 8, "mv_m2_per_kn": 1e-3}], "cv_m2_per_year": 5}


def parted(name, thickness_m):
    """Two clays of 6 m with this between them."""
    lower = 8 + thickness_m
    rows = [
        (0, 2, "砂"),
        (2, 8, "粘土"),
        (8, lower, name),
        (lower, lower + 6, "粘土"),
        (lower + 6, 25, "礫"),
    ]
    return {"layers": log(*rows), "samples": [at(5, CLAY)]}


def t90(borehole):
    return borehole["time_to_degree"][1]["time_day"]


def terzaghi_days(path_m):
    return 0.848 * path_m**2 / 5 * 365.25


def linear(thickness_m, *further):
    lower = {"top_m": 8 + thickness_m, "bottom_m": 14 + thickness_m, "mv_m2_per_kn": 1e-3}
    return LINEAR | {"layers": [*LINEAR["layers"], lower, *further]}


@pytest.mark.parametrize(
    ("name", "thickness_m", "drains"),
    [
        ("砂", 0.3, False),
        ("砂", 1, True),
        ("シルト質砂", 2, False),
        ("シルト質砂", 3, True),
        ("", 0.5, None),
    ],
)
def test_one_log_shows_no_seam_to_be_continuous(gateway, name, thickness_m, drains):
    borehole = assess(gateway, parted(name or "コア無し", thickness_m), **linear(thickness_m))
    assert t90(borehole) == pytest.approx(terzaghi_days(3 if drains else 6), rel=0.01)
    assert len(borehole["seams"]) == (not drains)


def test_the_other_choice_is_shown_and_can_be_made(gateway):
    lens = assess(gateway, parted("砂", 0.3), **linear(0.3))
    assert lens["seams"][0]["t90_other_way_day"] == pytest.approx(terzaghi_days(3), rel=0.01)
    assert "seam_decides_rate" in codes(lens)
    by_range = linear(0.3, {"top_m": 8, "bottom_m": 8.3, "drains": True})
    by_stratum = linear(0.3) | {"strata": [{"name": lens["layers"][2]["stratum"], "drains": True}]}
    for design in (by_range, by_stratum):
        borehole = assess(gateway, parted("砂", 0.3), **design)
        assert t90(borehole) == pytest.approx(terzaghi_days(3), rel=0.01)


@pytest.mark.parametrize(
    ("others", "drains"),
    [(["砂"], True), (["砂", "シルト"], False), (["砂", "砂", "シルト"], True)],
)
def test_a_seam_drains_where_three_quarters_of_the_boreholes_meet_it(gateway, others, drains):
    site = [parted(name, 0.3) for name in ("砂", *others)]
    assert assess_site(gateway, site)["boreholes"][0]["seams"][0]["drains"] == drains
