import numpy as np
import pytest

from softground_consolidation.oedometer.terzaghi import degree_of_consolidation
from tests.oedometer.invented import JIS_TIMES, degree, dial, increment
from tests.support import codes, ok, refused_at

METHODS = ("root_time", "log_time", "terzaghi_fit")
STRESSES = {"previous_stress_kpa": 80, "stress_kpa": 160}


def test_degree_is_the_series_on_both_sides_of_its_short_time_form():
    factors = np.array([0, 1e-4, 0.0499, 0.05, 0.197, 0.848, 5])
    assert degree_of_consolidation(factors) == pytest.approx(degree(factors), abs=1e-9)
    assert degree_of_consolidation(factors[4:6]) == pytest.approx([0.5, 0.9], abs=1e-3)


@pytest.mark.parametrize("t90", [2, 5, 12, 30, 60, 150])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_recovers_terzaghis_curve(post, method, t90):
    found = ok(post("increment", increment(dial(t90).round(3))))[method]
    assert found["t90_min"] == pytest.approx(t90, rel=0.06)
    assert found["t50_min"] == pytest.approx(t90 * 0.197 / 0.848, rel=0.05)
    assert [found["d0_mm"], found["d100_mm"]] == pytest.approx([0.05, 0.55], abs=0.012)
    assert found["quality"] == "good"


@pytest.mark.parametrize(("drainage", "path_cm"), [("both", 0.98), ("top", 1.96), ("bottom", 1.96)])
def test_coefficients_rest_on_the_mean_height(post, drainage, path_cm):
    body = increment(dial(10, immediate=0.2, primary=0.6, creep=0), drainage=drainage, **STRESSES)
    answer = ok(post("increment", body))
    fit, cv = answer["terzaghi_fit"], 0.848 * path_cm**2 / 10 * 1440
    assert answer["mv_m2_per_kn"] == pytest.approx(0.8 / 19.6 / 80)
    assert fit["cv_cm2_per_day"] == pytest.approx(cv, rel=1e-3)
    assert fit["cv_m2_per_year"] == pytest.approx(cv * 0.036525, rel=1e-3)
    assert fit["k_m_per_s"] == pytest.approx(cv / 8.64e8 * 0.8 / 19.6 / 80 * 9.81, rel=1e-3)
    assert fit["primary_ratio"] == pytest.approx(0.75, rel=1e-3)


@pytest.mark.parametrize("method", ["log_time", "terzaghi_fit"])
def test_cv_and_t50_give_the_time_factor_of_half_consolidation(post, method):
    answer = ok(post("increment", increment(dial(12))))
    found, path_cm = answer[method], answer["drainage_path_mm"] / 10
    time_factor = found["cv_cm2_per_day"] * found["t50_min"] / 1440 / path_cm**2
    assert degree([time_factor]) == pytest.approx([0.5], abs=1e-3)


def test_creep_is_strain_on_the_starting_height(post):
    secondary = ok(post("increment", increment(dial(8), void_ratio=1.5)))["secondary"]
    assert secondary["c_alpha_strain"] == pytest.approx(0.002, rel=0.01)
    assert secondary["c_alpha_e"] == pytest.approx(0.005, rel=0.01)


def test_a_dial_may_start_anywhere_and_run_backwards(post):
    plain = ok(post("increment", increment(dial(12), **STRESSES)))
    turned = ok(post("increment", increment(9 - dial(12), **STRESSES)))
    for method in METHODS:
        assert turned[method]["k_m_per_s"] == pytest.approx(plain[method]["k_m_per_s"], rel=1e-4)
        assert turned[method]["d100_mm"] == pytest.approx(9 - plain[method]["d100_mm"], abs=1e-4)


def test_unloading_is_swelling(post):
    body = increment(-dial(12), previous_stress_kpa=160, stress_kpa=40)
    answer = ok(post("increment", body))
    assert answer["mean_height_mm"] == pytest.approx(20 + dial(12)[-1] / 2)
    assert answer["secondary"]["c_alpha_strain"] == pytest.approx(-0.002, rel=0.02)
    assert answer["mv_m2_per_kn"] > 0


def test_the_lines_meet_where_the_answer_says(post):
    answer = ok(post("increment", increment(3 - dial(12))))

    def at(line, axis, time):
        slope, intercept = np.polyfit(axis(line["time_min"]), line["settlement_mm"], 1)
        return intercept + slope * axis(time)

    root, log = answer["root_time"], answer["log_time"]
    assert at(root["line_115"], np.sqrt, root["t90_min"]) == pytest.approx(root["d90_mm"])
    assert at(root["initial_line"], np.sqrt, root["t90_min"] / 1.15**2) == pytest.approx(
        root["d90_mm"]
    )
    assert at(root["initial_line"], np.sqrt, 1) == pytest.approx(3 - dial(12, [1])[0], abs=1e-3)
    for line in ("primary_line", "secondary_line"):
        assert at(log[line], np.log10, log["t100_min"]) == pytest.approx(log["d100_mm"])


def test_picks_replace_the_automatic_ones(post):
    readings = dial(12)
    picks = {"root_time_from_min": 3, "root_time_to_min": 10, "log_time_t1_min": 0.5}
    picks |= {"secondary_from_min": 720, "secondary_to_min": 1440}
    picks |= {"log_time_from_min": 2, "log_time_to_min": 5}
    answer = ok(post("increment", increment(readings, picks=picks)))
    _, d0 = np.polyfit(np.sqrt([3, 5, 7, 10]), readings[11:15], 1)
    assert answer["root_time"]["d0_mm"] == pytest.approx(d0)
    assert answer["log_time"]["zero_correction"]["time_min"] == [0.5, 2]
    assert (answer["log_time"]["from_min"], answer["secondary"]["from_min"]) == (2, 720)
    assert {answer[m]["picked_by"] for m in ("root_time", "log_time", "secondary")} == {"caller"}
    root = ok(post("increment", increment(readings, picks={"t90_min": 20})))["root_time"]
    assert (root["t90_min"], root["d90_mm"]) == pytest.approx((20, readings[16]), abs=1e-4)


def test_a_bedding_in_hook_is_not_taken_for_a_fast_soil(post):
    hook = 0.06 * (1 - np.exp(-np.array(JIS_TIMES) / 0.08))
    answer = ok(post("increment", increment((dial(60, primary=1) + hook).round(3))))
    assert answer["root_time"]["t90_min"] == pytest.approx(60, rel=0.15)
    assert "early_readings_passed_over" in codes(answer)


@pytest.mark.parametrize("t90", [3, 60, 300])
def test_a_noisy_logger_is_read_as_well_as_a_person(post, t90):
    times = np.arange(0, 1440, 0.1)
    coarse = np.append(0, np.geomspace(0.1, 1440, 300))
    readings = np.interp(np.sqrt(times), np.sqrt(coarse), dial(t90, coarse))
    readings += np.random.default_rng(t90).normal(0, 0.002, len(times))
    answer = ok(post("increment", increment(readings.round(3), times)))
    assert answer["root_time"]["t90_min"] == pytest.approx(t90, rel=0.08)


def test_a_jittery_dial_does_not_pass_for_a_faster_soil(post):
    """Three readings that chance lines up steeply must not become the straight part."""
    generator, errors = np.random.default_rng(7), []
    for t90 in np.geomspace(4, 200, 60):
        readings = dial(t90, primary=0.4) + generator.normal(0, 0.002, len(JIS_TIMES))
        found = ok(post("increment", increment(readings.round(3))))["root_time"]
        errors.append(abs(found["t90_min"] / t90 - 1))
    assert max(errors) < 0.15


def test_a_slow_stage_has_a_log_time_t50_but_no_c_alpha(post):
    answer = ok(post("increment", increment(dial(300).round(3))))
    assert answer["log_time"]["t50_min"] == pytest.approx(300 * 0.197 / 0.848, rel=0.06)
    assert answer["secondary"] is None


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (dial(12), set()),
        (np.append(0, 5.2 + dial(12)[1:]), {"large_first_step"}),
        (np.append(dial(12)[:-1], dial(12)[-1] + 0.1), {"secondary_not_straight"}),
        (dial(200), {"short_secondary"}),
    ],
)
def test_doubtful_end_readings_are_warned_of(post, readings, expected):
    answer = ok(post("increment", increment(readings, void_ratio=2, **STRESSES)))
    assert codes(answer) - {"cv_methods_disagree", "terzaghi_fit_not_applicable"} == expected


def test_a_slip_of_the_pen_is_left_out_and_named(post):
    readings = dial(12)
    readings[7] += 0.2
    answer = ok(post("increment", increment(readings)))
    assert answer["root_time"]["t90_min"] == pytest.approx(12, rel=0.03)
    assert {w["code"]: w["pointer"] for w in answer["warnings"]}["reading_left_out"].endswith("/7")


def test_a_reset_dial_is_warned_of(post):
    readings = dial(12)
    readings[14:] -= 0.3
    assert "dial_runs_back" in codes(ok(post("increment", increment(readings))))


def test_without_a_zero_reading_compression_counts_from_d0(post):
    answer = ok(post("increment", increment(dial(12, creep=0)[3:], JIS_TIMES[3:])))
    assert answer["compression_mm"] == pytest.approx(0.5, abs=0.002)
    assert "no_zero_reading" in codes(answer)


@pytest.mark.parametrize(
    ("readings", "missing"),
    [
        (dial(500), {"log_time", "secondary"}),
        (dial(0.3), {"log_time"}),
        (dial(20_000).round(3), {*METHODS, "secondary"}),
        (np.full(len(JIS_TIMES), 2.0), {*METHODS, "secondary"}),
    ],
)
def test_a_method_that_cannot_apply_is_null_and_the_rest_answer(post, readings, missing):
    answer = ok(post("increment", increment(readings)))
    assert {name for name in (*METHODS, "secondary") if answer[name] is None} == missing
    assert {f"{name}_not_applicable" for name in missing} <= codes(answer)


def test_a_stage_too_fast_for_its_readings_says_so(post):
    answer = ok(post("increment", increment(dial(0.05))))
    assert "few_early_readings" in codes(answer)
    assert answer["root_time"]["quality"] != "good"


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"time_min": [0, 0.1, 0.1, *JIS_TIMES[3:]]}, "/time_min/2"),
        ({"settlement_mm": [0, 1, 2]}, "/settlement_mm"),
        ({"specimen_height_mm": 0.5}, "/settlement_mm"),
        ({"void_ratio": 0.02}, "/settlement_mm"),
        ({"previous_stress_kpa": 80}, "/stress_kpa"),
        ({"previous_stress_kpa": 0, "stress_kpa": 1e-320}, "/stress_kpa"),
        ({"previous_stress_kpa": 80, "stress_kpa": 80}, "/stress_kpa"),
        ({"picks": {"root_time_from_min": 1}}, "/picks/root_time_to_min"),
        (
            {"picks": {"root_time_from_min": 3.1, "root_time_to_min": 4}},
            "/picks/root_time_from_min",
        ),
        ({"picks": {"t90_min": 5000}}, "/picks/t90_min"),
        ({"picks": {"log_time_t1_min": 1000}}, "/picks/log_time_t1_min"),
    ],
)
def test_impossible_input_is_refused_where_it_stands(post, change, pointer):
    assert refused_at(post("increment", increment(dial(12)) | change)) == pointer
