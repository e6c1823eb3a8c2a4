import copy

import numpy as np
import pytest
from scipy import stats

from softground.errors import NotConvergedError
from softground.jobs.testing import run_inline
from softground_settling.jobs import CAPACITY, ENSEMBLES
from softground_settling.pond import member_solves
from softground_settling.pond.members import Sampler
from softground_settling.schemas.ensembles import PondUncertainty
from tests.settling.support import (
    BEPPU,
    CLAY,
    closed_form_height,
    lift,
    predict,
    refused_before_queueing,
)
from tests.support import codes

A, C = "/material/compressibility/a", "/material/permeability/c_m_per_s"
POND = {"model": "finite-strain", "material": CLAY, "placements": [lift(12, 0, 365)]}


def spread(pointer, size):
    return {"pointer": pointer, "distribution": "lognormal", "log_standard_deviation": size}


def run(*inputs, members=100, seed=0, **more):
    uncertainty = {"inputs": list(inputs), "members": members, "seed": seed}
    return run_inline(ENSEMBLES, POND | more | {"uncertainty": uncertainty})


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"distribution": "normal", "standard_deviation": 2}, stats.norm(5, 2)),
        ({"distribution": "lognormal", "log_standard_deviation": 0.5}, stats.lognorm(0.5, scale=5)),
        ({"distribution": "uniform", "low": 4, "high": 8}, stats.uniform(4, 4)),
        ({"distribution": "triangular", "low": 4, "high": 8}, stats.triang(0.25, 4, 4)),
    ],
)
def test_draws_follow_their_distribution(stated, expected):
    sampler = Sampler({"x": 5.0}, PondUncertainty(inputs=[{"pointer": "/x", **stated}]))
    assert stats.kstest([sampler.draw(i)[0] for i in range(2000)], expected.cdf).pvalue > 0.01


def test_draws_keep_a_covariance():
    matrix = [[0.25, -0.009], [-0.009, 0.0004]]
    covariance = {"pointers": ["/x", "/y"], "logarithmic": [True, False], "matrix": matrix}
    sampler = Sampler({"x": 5.0, "y": -0.2}, PondUncertainty(covariance=covariance))
    x, y = np.array([sampler.draw(i) for i in range(4000)]).T
    assert np.cov(np.log(x), y) == pytest.approx(np.array(matrix), rel=0.06)


def test_percentiles_are_the_closed_form_at_the_inputs_percentiles():
    answer = run(spread(A, 0.1), spread(C, 0.5), members=600)
    for name, score in (("p10", -1.2816), ("p50", 0), ("p90", 1.2816)):
        law = {"law": "power", "a": 4.5 * np.exp(0.1 * score), "b": -0.17}
        expected = closed_form_height(CLAY | {"compressibility": law}, 1.2, 9)
        assert answer["final_height_m"][name] == pytest.approx(expected, rel=0.015)
    assert answer["most_influential"] == A
    assert answer["influences"][0]["final_level_correlation"] == pytest.approx(1, abs=1e-3)
    assert answer["overtopping_probability"] is None


def test_overtopping_probability_of_a_uniform_volume():
    height = {"pointer": "/placements/0/slurry_height_m", "distribution": "uniform"}
    answer = run(
        height | {"low": 10, "high": 14},
        spread(C, 0.5),
        members=400,
        placements=[lift(12)],
        pond={"area_m2": 1e4, "floor_level_m": -9, "crest_level_m": 5, "freeboard_m": 1},
    )
    # Three standard errors of 400 draws.
    assert answer["overtopping_probability"] == pytest.approx(0.25, abs=0.065)
    count = round(400 * answer["overtopping_probability"])
    wilson = stats.binomtest(count, 400).proportion_ci(0.9, "wilson")
    assert answer["overtopping_probability_high"] == pytest.approx(wilson.high, rel=1e-4)
    assert answer["peak_level_m"]["p90"] == pytest.approx(13.6 - 9, abs=0.15)
    assert answer["most_influential"] == height["pointer"]


@pytest.mark.parametrize(
    ("pond", "sand_pct"),
    [({"areas": {"level_m": [-6, 4], "area_m2": [4e4, 12e4]}}, 0), ({"area_m2": 1e5}, 40)],
)
@pytest.mark.parametrize("pointer", ["/placements/0/in_situ_volume_m3", C])
def test_a_member_is_the_prediction_of_its_draw_with_banks_or_a_sand_heap(pond, sand_pct, pointer):
    stage = lift(None, 0, 300, in_situ_volume_m3=3e5, in_situ_void_ratio=2.2)
    history = {
        "placements": [stage | {"sand_pct": sand_pct, "sand_void_ratio": 0.9}],
        "pond": pond | {"water_level_m": 2},
        "cap": {"start_day": 400, "end_day": 500, "thickness_m": 6, "unit_weight_kn_per_m3": 18},
    }
    uncertain = spread(pointer, 1.0 if pointer == C else 0.25)
    answer = run(uncertain, members=11, **history)
    # Of eleven members, P10 and P90 are the second from each end.
    sampler = Sampler(copy.deepcopy(POND | history), PondUncertainty(inputs=[uncertain]))
    draws = sorted(sampler.draw(member) for member in range(11))
    alone = [predict(**sampler.body(draws[at])) for at in (1, 9)]
    for name in ("peak_level_m", "final_level_m"):
        found = [answer[name]["p10"], answer[name]["p90"]]
        assert found == pytest.approx(sorted(one[name] for one in alone), abs=0.02)


def test_the_seed_alone_decides_the_answer(monkeypatch):
    first = run(spread(C, 0.5), members=40)
    monkeypatch.setattr(member_solves, "_LARGEST_CHUNK", 7)
    assert run(spread(C, 0.5), members=40) == first
    assert run(spread(C, 0.5), members=40, seed=1)["level_m"] != first["level_m"]


def test_impossible_members_are_counted():
    wide = {"pointer": "/material/ck", "distribution": "uniform", "low": 0.799, "high": 1.199}
    yano = {
        "model": "yano-1985",
        "material": BEPPU | {"h1_ratio": 35},
        "placements": [lift(20, water_content_pct=1000)],
    }
    answer = run(wide, members=400, **yano)
    (failure,) = answer["failures"]
    assert failure["count"] == answer["failed_members"] == pytest.approx(200, abs=30)
    assert failure["detail"].startswith("/material/ck")
    assert answer["final_height_m"]["p50"] == pytest.approx(0.113 * 76.822**0.899, rel=0.1)
    assert "failed_members" in codes(answer)


def test_members_that_do_not_converge_widen_the_bounds(monkeypatch):
    solve = member_solves._member

    def fails_when_tight(request, case, item):
        if case.material.permeability.c_m_per_s < 4e-11:
            raise NotConvergedError("Stalled.")
        return solve(request, case, item)

    monkeypatch.setattr(member_solves, "_member", fails_when_tight)
    answer = run(spread(C, 0.5), pond={"area_m2": 1e4, "crest_level_m": 20})
    assert [failure["code"] for failure in answer["failures"]] == ["not_converged"]
    assert answer["overtopping_probability"] == 0
    assert answer["overtopping_probability_high"] > answer["failed_members"] / 100 > 0.3


def test_capacity_takes_uncertainty():
    request = CAPACITY.request.model_config["json_schema_extra"]["examples"][0]
    uncertainty = {"inputs": [spread(C, 0.3)], "members": 100}
    answer = run_inline(CAPACITY, request | {"uncertainty": uncertainty})
    band = answer["ensemble"]["peak_level_m"]
    assert band["p10"] < answer["peak_level_m"] < band["p90"]
    assert band["p50"] == pytest.approx(answer["peak_level_m"], abs=0.1)


@pytest.mark.parametrize(
    ("uncertainty", "pointer"),
    [
        ({"inputs": [spread("/material/ck", 0.1)]}, "/inputs/0/pointer"),
        ({"inputs": [spread("/placements/7/void_ratio", 0.1)]}, "/inputs/0/pointer"),
        ({"inputs": [spread("/model/0", 0.1)]}, "/inputs/0/pointer"),
        ({"inputs": [spread(A, 0.1), spread(A, 0.1)]}, "/inputs/1/pointer"),
        ({"inputs": [spread(A, 0.1) | {"low": 1}]}, "/inputs/0/low"),
        ({"inputs": []}, "/inputs"),
        (
            {
                "covariance": {
                    "pointers": [A, C],
                    "logarithmic": [True] * 2,
                    "matrix": [[1, 2], [2, 1]],
                }
            },
            "/covariance/matrix",
        ),
    ],
)
def test_impossible_uncertainty_is_refused(uncertainty, pointer):
    body = POND | {"uncertainty": uncertainty}
    assert refused_before_queueing(ENSEMBLES, body) == "/uncertainty" + pointer
