"""The forecast to act on: where it starts, why it was chosen, and whether its band holds."""

from types import SimpleNamespace

import numpy as np
import pytest

from softground_consolidation.back_analysis.forecast import choose
from softground_consolidation.back_analysis.outlook import Outlook
from tests.back_analysis.plates import DAYS, FILL, STAGES, ground, post, staged
from tests.support import codes, ok, shared
from validation.invented_plates import invent
from validation.plates import cut_short, peat, rod, score

METHODS = ("forecast", "asaoka", "hyperbolic", "model_fit")


def test_every_method_starts_where_the_plate_stands():
    readings = staged(DAYS) + 0.02 * (DAYS == 400)
    answer = ok(post(DAYS, readings, ground=ground(), times_day=[400, 800]))
    for found in (answer[name] for name in METHODS):
        assert found["settlement_m"][0] == pytest.approx(readings[-1])
        assert found["settlement_m"][1] > readings[-1]
        left = found["final_settlement_m"] - readings[-1]
        assert found["residual_settlement_m"] == pytest.approx(left)


def test_terzaghi_s_layer_is_forecast_and_its_hindcasts_are_true():
    answer = ok(post(DAYS, staged(DAYS), fill_height_m=list(FILL), times_day=[800]))
    found, [truth] = answer["forecast"], staged(np.array([800]))
    assert found["settlement_m"][0] == pytest.approx(truth, rel=0.01)
    assert found["low_m"][0] < truth < found["high_m"][0]
    assert found["final_low_m"] < 1.4 < found["final_high_m"]
    assert {row["method"] for row in answer["hindcasts"]} == set(METHODS[1:])
    for row in answer["hindcasts"]:
        known, last = staged(np.array([row["known_to_day"], 400]))
        assert row["relative_error"] == pytest.approx((row["forecast_m"] - last) / (last - known))


def test_readings_on_one_day_count_as_their_mean():
    readings = staged(DAYS)
    twice = [*readings[:-1], readings[-1] - 0.004, readings[-1] + 0.004]
    answer = ok(post([*DAYS, 400], twice, ground=ground()))
    assert answer["settlement_m"] == twice
    once = ok(post(DAYS, readings, ground=ground()))["forecast"]
    assert answer["forecast"]["settlement_m"] == pytest.approx(once["settlement_m"])


@pytest.mark.parametrize("extra", [0, 0.08])
def test_a_plate_that_speeds_up_at_the_end_is_a_poor_fit(extra):
    days = np.arange(0, 801, 10.0)
    readings = staged(days) + extra * np.clip((days - 760) / 40, 0, 1) ** 2
    answer = ok(post(days, readings.round(3), ground=ground()))
    critical = {w["code"] for w in answer["warnings"] if w["severity"] == "critical"}
    assert ("poor_fit" in critical) == bool(extra)


def test_ground_that_cannot_creep_is_warned_of():
    assert "creep_not_modelled" in codes(ok(post(DAYS, staged(DAYS), ground=ground())))


@pytest.mark.parametrize(
    ("errors", "load_changes", "chosen"),
    [
        ((0.05, 0.01, 0.4), False, "model_fit"),
        ((0.5, 0.3, 0.7), False, "model_fit"),
        ((0.5, 0.2, 0.7), False, "hyperbolic"),
        ((0.1, 0.2, 0.7), False, "asaoka"),
        ((0.1, 0.2, 0.7), True, "model_fit"),
    ],
)
def test_the_model_gives_way_only_to_far_better_hindcasts(errors, load_changes, chosen):
    courses = {
        method: SimpleNamespace(method=method, hindcasts=[error], hindcast_error=error)
        for method, error in zip(METHODS[1:], errors, strict=True)
    }
    assert choose(courses, load_changes)[0].method == chosen


def test_without_a_model_no_forecast_ignores_a_load_to_come(monkeypatch):
    monkeypatch.setattr(
        "softground_consolidation.back_analysis.model_forecast._MOST_CPU_SECONDS", 0
    )
    found = ok(post(DAYS, staged(DAYS), ground=ground()))["forecast"]
    assert found["method"] == "asaoka"
    assert found["final_low_m"] < 1.4 < found["final_high_m"]
    answer = ok(post(DAYS, staged(DAYS), ground=ground([*STAGES, (500, 520, 30)])))
    assert answer["forecast"] is None
    assert "forecast_not_applicable" in codes(answer)


def test_yield_stress_and_creep_are_fitted_where_the_record_shows_them():
    """Free-draining clay: CR H log(p / pc) + RR H log(pc / p0), then Cα H log(t / t_EOP)."""
    days = np.array([10, 30, 50, 70, 90, *np.geomspace(110, 3000, 14)])
    stress = 50 + 20 * np.minimum(days // 20 + 1, 5)
    strain = 0.02 * np.log10(np.minimum(stress, 90) / 50)
    strain += 0.2 * np.log10(np.maximum(stress, 90) / 90)
    law = {"model": "cr", "compression_ratio": 0.2, "recompression_ratio": 0.02}
    layer = {"unit_weight_kn_per_m3": 9.81, "cv_m2_per_year": 20_000}
    case = ground(
        [(day, day, 20) for day in range(0, 100, 20)],
        **layer,
        compression=law | {"yield_stress_kpa": 75},
        secondary_strain_per_log_cycle=0.004,
    )
    readings = 10 * (strain + 0.006 * np.log10(np.maximum(days / 80.4, 1)))
    found = ok(post(days, readings, ground=case | {"existing_stress_kpa": 50}))["model_fit"]
    assert found["yield_stress_factor"]["value"] == pytest.approx(90 / 75, rel=0.03)
    assert found["creep_factor"]["value"] == pytest.approx(1.5, rel=0.06)


def test_the_probability_of_a_limit_agrees_with_the_band():
    random = np.random.default_rng(0)
    for median, deviation in zip(random.normal(0.1, 0.2, 50), random.random(50), strict=True):
        outlook = Outlook(np.array([median]), np.array([deviation]))
        found = [outlook.probability_within(outlook.at(z)[0])[0] for z in (-1.645, 0, 1.645)]
        assert found == pytest.approx([0.05, 0.5, 0.95], abs=1e-4)


@pytest.mark.parametrize("given", ["fill", "ground"])
def test_a_few_of_the_invented_plates_are_forecast_within_their_bands(given):
    found = score([invent(1, number) for number in range(12)], given)
    assert found["In the band"] >= 0.75
    assert found["Median error"] < min(0.35, found["Asaoka's error"])
    assert found["Median width"] < 1.5


def test_the_real_plates_end_within_their_bands():
    data = shared("data/plates").parent
    readings, case = peat(data)
    for answer, measured in (
        (cut_short(readings, 444, ground=case), 3.413),
        (cut_short(rod(data), 273), 1.747),
    ):
        found = answer.forecast
        assert found.last_reading_m < found.low_m[0] < measured < found.high_m[0]
