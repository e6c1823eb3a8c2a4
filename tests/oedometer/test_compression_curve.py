import csv

import numpy as np
import pytest

from tests.support import codes, ok, refused_at, shared

LOADS = 5.0 * 2 ** np.arange(9)


def curve(stress, void_ratio, **fields):
    return {"stress_kpa": list(map(float, stress)), "void_ratio": list(void_ratio), **fields}


def rounded(stress, knee=100, cc=0.8, cs=0.08, width=0.1):
    """Two lines joined by a softplus, whose slope is a logistic function of log p."""
    x = np.log10(np.asarray(stress) / knee)
    return 2 - cs * x - (cc - cs) * width * np.logaddexp(0, x / width)


@pytest.mark.parametrize("stress", [LOADS, np.geomspace(5, 1280, 500)])
@pytest.mark.parametrize("knee", [40, 70, 100, 150])
def test_mikasa_against_its_closed_form(post, stress, knee):
    share = (0.3 - 0.08) / 0.72
    x = 0.1 * np.log(share / (1 - share))
    e = rounded(knee * 10**x, knee)
    expected = knee * 10 ** ((2 - e - 0.15 * x) / (0.8 - 0.15))
    answer = ok(post("compression-curve", curve(stress, rounded(stress, knee))))
    assert answer["compression_index"] == pytest.approx(0.8, rel=0.015)
    assert answer["yield_stress_kpa"]["mikasa"] == pytest.approx(expected, rel=0.06)
    assert answer["adopted_yield_method"] == "mikasa"


def test_every_method_finds_a_sharp_knee(post):
    stress = 5.0 * 2 ** np.arange(0, 6.1, 0.25)
    body = curve(stress, rounded(stress, 80, 0.5, 0.02, 0.001), in_situ_stress_kpa=40)
    answer = ok(post("compression-curve", body))
    found = answer["yield_stress_kpa"]
    assert list(found.values()) == pytest.approx([80] * 5, rel=0.06)
    assert answer["yield_spread"]["ratio"] == pytest.approx(
        max(found.values()) / min(found.values())
    )
    assert answer["ocr"] == pytest.approx(2, rel=0.03)


def test_the_constructions_end_on_the_virgin_line(post):
    answer = ok(post("compression-curve", curve(LOADS, rounded(LOADS))))
    drawn = answer["constructions"]

    def fitted(line):
        return np.polyfit(np.log10(line["stress_kpa"]), line["void_ratio"], 1)

    for name, part in (
        ("mikasa", "half_slope_line"),
        ("casagrande", "bisector"),
        ("pacheco_silva", "path"),
    ):
        stress, e = drawn[name][part]["stress_kpa"][-1], drawn[name][part]["void_ratio"][-1]
        assert stress == pytest.approx(answer["yield_stress_kpa"][name])
        assert e == pytest.approx(np.polyval(fitted(answer["virgin_line"]), np.log10(stress)))
    tangent, bisector = (fitted(drawn["casagrande"][part])[0] for part in ("tangent", "bisector"))
    assert np.arctan(tangent) == pytest.approx(2 * np.arctan(bisector))


def test_a_reload_loop_gives_cs_and_cr_and_leaves_the_rest_alone(post):
    e = rounded(LOADS)
    loop = [e[6] + 0.07 * np.log10(4), e[6] + 0.07 * np.log10(16)]
    loop += [loop[1] - 0.09 * np.log10(4), loop[1] - 0.09 * np.log10(16)]
    body = curve([0, *LOADS[:7], 80, 20, 80, 320, *LOADS[7:]], [2.12, *e[:7], *loop, *e[7:]])
    answer = ok(post("compression-curve", body))
    plain = ok(post("compression-curve", curve(LOADS, e, initial_void_ratio=2.12)))
    assert (answer["swelling_index"], answer["recompression_index"]) == pytest.approx((0.07, 0.09))
    assert answer["yield_stress_kpa"] == pytest.approx(plain["yield_stress_kpa"])
    assert plain["swelling_index"] is None
    assert "no_unloading" in codes(plain)


def test_agrees_with_the_values_that_pysigmap_documents_for_its_own_data(post):
    with shared("data/misc/oedometer_unload_reload.csv").open(encoding="utf-8") as file:
        stress, _, e = np.array(list(csv.reader(file))[1:], dtype=float).T
    picks = {"virgin_from_kpa": 1000, "virgin_to_kpa": 8000}
    picks |= {"recompression_from_kpa": 1, "recompression_to_kpa": 75}
    answer = ok(post("compression-curve", curve(stress, e, picks=picks)))
    assert answer["compression_index"] == pytest.approx(0.227550, rel=1e-5)
    assert answer["loops"][0]["swelling_index"] == pytest.approx(0.048732, rel=1e-4)
    assert answer["yield_stress_kpa"]["butterfield"] == pytest.approx(399.336, rel=1e-5)
    # Its automatic virgin line is a spline's steepest tangent, with a slope of 0.238.
    picks = {"virgin_from_kpa": 1500, "virgin_to_kpa": 3200, "max_curvature_kpa": 200}
    found = ok(post("compression-curve", curve(stress, e, picks=picks)))["yield_stress_kpa"]
    assert (found["casagrande"], found["pacheco_silva"]) == pytest.approx((498.6, 330.6), rel=0.05)


def test_a_straight_curve_has_no_yield_stress(post):
    answer = ok(post("compression-curve", curve(LOADS, 3 - 0.6 * np.log10(LOADS))))
    assert answer["compression_index"] == pytest.approx(0.6)
    assert set(answer["yield_stress_kpa"].values()) == {None}
    assert "no_yield_point" in codes(answer)


def test_casagrande_is_adopted_where_mikasas_slope_is_too_steep(post):
    answer = ok(post("compression-curve", curve(LOADS, rounded(LOADS, cc=0.12, cs=0.01))))
    assert answer["adopted_yield_method"] == "casagrande"
    assert answer["adopted_yield_stress_kpa"] == pytest.approx(100, rel=0.2)
    assert "mikasa_not_applicable" in codes(answer)


def test_a_test_stopped_at_the_knee_says_so(post):
    answer = ok(post("compression-curve", curve(LOADS, rounded(LOADS, knee=700))))
    assert "virgin_line_not_reached" in codes(answer)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"void_ratio": [2, 1.9, 1.8]}, "/void_ratio"),
        ({"void_ratio": list(rounded(LOADS)[::-1])}, "/void_ratio"),
        ({"stress_kpa": list(LOADS[::-1])}, "/stress_kpa"),
        ({"stress_kpa": [-5, *LOADS[1:]]}, "/stress_kpa/0"),
        ({"stress_kpa": [0, *LOADS[1:]], "initial_void_ratio": 3}, "/initial_void_ratio"),
        ({"picks": {"virgin_from_kpa": 330, "virgin_to_kpa": 700}}, "/picks/virgin_from_kpa"),
        ({"picks": {"max_curvature_kpa": 1}}, "/picks/max_curvature_kpa"),
    ],
)
def test_impossible_input_is_refused_where_it_stands(post, change, pointer):
    assert refused_at(post("compression-curve", curve(LOADS, rounded(LOADS)) | change)) == pointer


def bilinear(stresses):
    """Cc 0.8 and Cs = Cr = 0.08 about a yield stress of 100 kPa."""
    highest = np.maximum.accumulate(np.maximum(stresses, 100))
    voids = 2 - 0.08 * np.log10(np.array(stresses) / 5) - 0.72 * np.log10(highest / 100)
    return {"stress_kpa": stresses, "void_ratio": voids.tolist()}


@pytest.mark.parametrize(("reload", "expected"), [([80, 320], 0.08), ([160], 0.08), ([], None)])
def test_recompression_leaves_out_a_step_past_the_earlier_peak(post, reload, expected):
    body = bilinear([5, 10, 20, 40, 80, 160, 320, 40, *reload, 640, 1280])
    assert ok(post("compression-curve", body))["recompression_index"] == pytest.approx(expected)


@pytest.mark.parametrize("slip", [0, 0.08])
def test_a_miswritten_void_ratio_on_the_virgin_line_is_warned_of(post, slip):
    body = bilinear([5, 10, 20, 40, 80, 160, 320, 640, 1280])
    body["void_ratio"][6] -= slip
    assert ("kink_in_virgin_line" in codes(ok(post("compression-curve", body)))) == bool(slip)


@pytest.mark.parametrize(("ocr", "warns"), [(0.998, False), (0.9, True)])
def test_an_ocr_that_cannot_be_told_from_one_is_no_warning(post, ocr, warns):
    body = curve(LOADS, rounded(LOADS))
    yield_kpa = ok(post("compression-curve", body))["adopted_yield_stress_kpa"]
    answer = ok(post("compression-curve", body | {"in_situ_stress_kpa": yield_kpa / ocr}))
    assert ("yield_below_in_situ_stress" in codes(answer)) == warns
