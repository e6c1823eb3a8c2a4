"""The three methods, on plates from closed forms."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softground_consolidation.back_analysis import model_forecast
from softground_consolidation.back_analysis.forecast import answer_back_analysis
from softground_consolidation.back_analysis.methods import METHODS
from softground_consolidation.schemas.back_analysis import BackAnalysisRequest
from tests.back_analysis.plates import DAYS, FILL, STAGES, ground, post, staged
from tests.support import codes, ok, refused_at


@pytest.mark.parametrize("interval", [None, 30])
def test_asaoka_recovers_an_exponential_from_uneven_dates(interval):
    answer = ok(
        post(DAYS, 2 - 1.8 * np.exp(-DAYS / 200), asaoka_interval_day=interval, times_day=[900])
    )
    found = answer["asaoka"]
    assert found["final_settlement_m"] == pytest.approx(2, rel=2e-3)
    assert found["rate_per_day"] == pytest.approx(1 / 200, rel=5e-3)
    assert found["settlement_m"] == pytest.approx([2 - 1.8 * np.exp(-4.5)], rel=2e-3)
    assert found["residual_settlement_m"] == pytest.approx(1.8 * np.exp(-2), rel=0.02)


def test_asaoka_on_even_dates_is_the_textbook_regression():
    readings = [0.5, 0.71, 0.85, 0.97, 1.04, 1.1, 1.13]
    slope, intercept = np.polyfit(readings[:-1], readings[1:], 1)
    found = ok(post(range(0, 70, 10), readings, from_day=0, asaoka_interval_day=10))["asaoka"]
    assert (found["beta0_m"], found["beta1"]) == pytest.approx((intercept, slope))


def test_the_hyperbolic_method_recovers_a_hyperbola():
    found = ok(post(DAYS + 50, 0.3 + DAYS / (120 + 0.8 * DAYS)))["hyperbolic"]
    assert (found["alpha_day_per_m"], found["beta_per_m"]) == pytest.approx((120, 0.8))
    assert found["final_settlement_m"] == pytest.approx(1.55)


@pytest.mark.parametrize("history", [{"fill_height_m": list(FILL)}, {"ground": ground()}, {}])
def test_staged_filling_is_read_from_its_end(history):
    answer = ok(post(DAYS, staged(DAYS), **history))
    assert answer["from_day"] == pytest.approx(130, abs=11)
    assert answer["asaoka"]["final_settlement_m"] == pytest.approx(1.4, rel=0.04)
    assert ("end_of_filling_inferred" in codes(answer)) == (not history)


@pytest.mark.parametrize(
    "rate",
    [
        {"cv_m2_per_year": 30},
        {"permeability": {"law": "constant", "k_m_per_s": 30 * 0.001 * 9.81 / 365.25 / 86400}},
    ],
)
def test_the_model_fit_finds_both_factors(rate):
    found = ok(post(DAYS, staged(DAYS), ground=ground(**rate), times_day=[800]))["model_fit"]
    assert found["compressibility_factor"]["value"] == pytest.approx(2, rel=0.01)
    assert found["rate_factor"]["value"] == pytest.approx(0.5, rel=0.02)
    assert found["final_settlement_m"] == pytest.approx(1.4, rel=0.01)
    assert found["settlement_m"] == pytest.approx(staged(np.array([800])), rel=0.01)


@pytest.mark.parametrize(
    "compression",
    [
        {"model": "cc", "void_ratio": 2, "compression_index": 0.4},
        {"model": "curve", "stress_kpa": [100, 1000], "void_ratio": [2, 1.6]},
    ],
)
def test_the_model_fit_scales_nonlinear_layers(compression):
    """A weightless layer with a constant cv settles as Terzaghi's, to Cc H log(p / p0) / 3."""
    stages, final = [(0, 0.01, 100)], 0.6 * 10 * np.log10(2) / 3
    case = ground(stages, compression=compression, cv_m2_per_year=10, unit_weight_kn_per_m3=9.81)
    readings = staged(DAYS, final / 1000, 25, stages)
    found = ok(post(DAYS, readings, ground=case | {"existing_stress_kpa": 100}))["model_fit"]
    assert found["compressibility_factor"]["value"] == pytest.approx(1.5, rel=0.02)
    assert found["rate_factor"]["value"] == pytest.approx(2.5, rel=0.04)


def test_the_fill_alone_gives_an_equivalent_layer():
    found = ok(post(DAYS, staged(DAYS), fill_height_m=list(FILL)))["model_fit"]
    assert found["ground_source"] == "equivalent-layer"
    assert found["final_settlement_m"] == pytest.approx(1.4, rel=0.01)


def test_a_plate_set_after_filling_began_counts_from_its_first_reading():
    days, missed = DAYS[4:], staged(DAYS)[4]
    answer = ok(post(days, staged(DAYS)[4:] - missed, ground=ground()))
    found = answer["model_fit"]
    assert found["compressibility_factor"]["value"] == pytest.approx(2, rel=0.01)
    assert found["final_settlement_m"] == pytest.approx(1.4 - missed, rel=0.01)
    assert "plate_set_late" in codes(answer)


def test_one_stray_survey_of_the_fill_is_not_a_stage():
    fill = FILL + 0.3 * (DAYS == 300)
    assert ok(post(DAYS, staged(DAYS), fill_height_m=list(fill)))["from_day"] == 130


@pytest.mark.parametrize(("cv", "warned"), [(0.5, True), (3, True), (15, False), (150, False)])
def test_asaoka_says_when_the_curve_is_still_a_parabola(cv, warned):
    answer = ok(post(DAYS, staged(DAYS, cv=cv).round(3)))
    assert (answer["asaoka"]["final_settlement_m"] < 0.8 * 1.4) == warned
    assert ("still_parabolic" in codes(answer)) == warned


@pytest.mark.parametrize(
    ("days", "readings", "fill", "expected"),
    [
        (DAYS, staged(DAYS), FILL, set()),
        (DAYS, staged(DAYS), FILL - staged(DAYS), {"fill_sinks"}),
        (DAYS, staged(DAYS) - 0.1 * (DAYS > 310), FILL, {"plate_rises"}),
        (DAYS[4:], staged(DAYS)[4:], FILL[4:], {"fill_before_first_reading"}),
    ],
)
def test_doubtful_records_are_warned_of(days, readings, fill, expected):
    found = codes(ok(post(days, readings, fill_height_m=list(fill))))
    assert found & {"fill_sinks", "plate_rises", "fill_before_first_reading"} == expected


def test_only_the_model_fit_sees_a_load_still_to_come():
    answer = ok(post(DAYS, staged(DAYS), ground=ground([*STAGES, (500, 520, 30)])))
    assert answer["model_fit"]["final_settlement_m"] == pytest.approx(2, rel=0.01)
    assert "loading_continues" in codes(answer)


@pytest.mark.parametrize(
    ("method", "truth", "fields"),
    [
        ("asaoka", 1.4 - 1.2 * np.exp(-DAYS / 200), {"from_day": 0}),
        ("hyperbolic", 0.4 + DAYS / (150 + DAYS), {"from_day": 0}),
        ("model_fit", staged(DAYS), {"ground": ground(), "from_day": 400}),
    ],
)
def test_the_band_holds_the_truth_about_nine_times_in_ten(method, truth, fields, monkeypatch):
    if method != "model_fit":
        # Its fits would take most of the time, to no purpose.
        monkeypatch.setattr(model_forecast, "_MOST_CPU_SECONDS", 0)
    generator, inside, widths = np.random.default_rng(1), [], []
    for _ in range(40):
        readings = (truth + generator.normal(0, 0.005, len(DAYS))).tolist()
        request = BackAnalysisRequest(
            time_day=DAYS.tolist(), settlement_m=readings, times_day=[500], **fields
        )
        found = getattr(answer_back_analysis(request), method)
        inside.append(found.final_low_m <= 1.4 <= found.final_high_m)
        widths.append(found.final_high_m - found.final_low_m)
    assert np.mean(inside) >= 0.8
    # The model fit's band also allows for a misfit that the scatter could hide.
    assert np.median(widths) < (0.2 if method == "model_fit" else 0.15)


@pytest.mark.parametrize("readings", [DAYS / 400, (DAYS / 400) ** 2, 0 * DAYS])
def test_settlement_that_does_not_slow_has_no_final_value(readings):
    answer = ok(post(DAYS, readings, from_day=0))
    assert (answer["asaoka"], answer["hyperbolic"]) == (None, None)
    assert {"asaoka_not_applicable", "hyperbolic_not_applicable"} <= codes(answer)


def test_an_early_record_cannot_tell_compression_from_rate():
    answer = ok(post(DAYS, staged(DAYS, cv=0.5).round(3), ground=ground(cv_m2_per_year=1)))
    found = answer["model_fit"]
    assert (found["final_settlement_m"], found["final_high_m"]) == (None, None)
    assert staged(DAYS, cv=0.5)[-1] < found["final_low_m"] < 1.4
    assert found["settlement_m"][-1] == pytest.approx(staged(2 * DAYS, cv=0.5)[-1], rel=0.05)
    assert "no_upper_bound" in codes(answer)


def test_a_fit_that_runs_out_of_time_gives_no_numbers(monkeypatch):
    monkeypatch.setattr(model_forecast, "_MOST_CPU_SECONDS", 0)
    answer = ok(post(DAYS, staged(DAYS), ground=ground()))
    assert (answer["model_fit"], "model_fit_not_applicable" in codes(answer)) == (None, True)
    assert answer["asaoka"]


def test_dates_are_days_from_the_first():
    start, readings = datetime.date(2024, 1, 20), list(staged(DAYS))
    dates = [str(start + datetime.timedelta(day)) for day in DAYS]
    assert ok(post([], readings, time_day=None, date=dates)) == ok(post(DAYS, readings))


def test_a_loggers_record_is_averaged():
    days = np.linspace(0, 400, 20_000)
    readings = 2 - 1.8 * np.exp(-days / 200) + np.random.default_rng(0).normal(0, 0.003, len(days))
    assert ok(post(days, readings))["asaoka"]["final_settlement_m"] == pytest.approx(2, rel=0.005)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"time_day": [0, 6, 5, *DAYS[3:]]}, "/time_day/2"),
        ({"time_day": None}, "/time_day"),
        ({"time_day": None, "date": ["2023-02-29"] * len(DAYS)}, "/date/0"),
        ({"fill_height_m": [1, 2]}, "/fill_height_m"),
        ({"from_day": 500}, "/from_day"),
        ({"times_day": [5, 4]}, "/times_day/1"),
        ({"settlement_m": list(3 - staged(DAYS))}, "/settlement_m"),
        ({"ground": ground(cv_m2_per_year=1, unit_weight_kn_per_m3=5)}, "/ground/layers/0"),
    ],
)
def test_impossible_input_is_refused_where_it_stands(change, pointer):
    assert refused_at(post(DAYS, staged(DAYS), **change)).startswith(pointer)


@given(st.lists(st.floats(0, 3000), min_size=4, max_size=15, unique=True), st.booleans(), st.data())
def test_any_record_is_answered_in_order_or_refused(days, rising, data):
    values = st.lists(st.floats(-1, 5), min_size=len(days), max_size=len(days))
    readings, fill = data.draw(values), data.draw(st.none() | values)
    response = post(sorted(days), sorted(readings) if rising else readings, fill_height_m=fill)
    if response.status_code == 422:
        assert refused_at(response).startswith(("/time_day", "/settlement_m"))
        return
    answer = ok(response)
    assert set(answer["methods"]) <= {method.id for method in METHODS}
    for found in filter(
        None, (answer[name] for name in ("forecast", "asaoka", "hyperbolic", "model_fit"))
    ):
        finals = [found[f"final_{name}_m"] for name in ("low", "settlement", "high")]
        assert np.all(np.diff([final for final in finals if final is not None]) >= 0)
        assert np.all(
            np.diff([found["low_m"], found["settlement_m"], found["high_m"]], axis=0) >= 0
        )
