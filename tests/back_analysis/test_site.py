"""A site's plates against the limit. Terzaghi's layer, whose future is known, is the reference."""

import datetime

import numpy as np
import pytest

from softground_consolidation.back_analysis import site
from softground_consolidation.back_analysis.surcharge import earliest_day
from tests.back_analysis.plates import CLIENT, DAYS, FILL, STAGES, ground, staged
from tests.support import codes, ok, refused_at

PLATE = {"time_day": list(DAYS), "settlement_m": list(staged(DAYS)), "ground": ground()}
NEW = {"time_day": [390, 400], "settlement_m": [0, 0.01]}


def post(*plates, **fields):
    body = {"plates": list(plates), "handover_day": 500, "residual_limit_m": 0.1} | fields
    return CLIENT.post("/v1/consolidation/plates", json=body)


def test_the_residual_is_judged_against_each_plate_s_limit():
    [left] = 1.4 - staged(np.array([500]))
    limits = [0.3 * left, left, 3 * left]
    answer = ok(post(*(PLATE | {"residual_limit_m": limit} for limit in limits), NEW))
    rows = answer["summary"]
    assert rows[0]["residual_settlement_m"] == pytest.approx(left, rel=0.05)
    assert [row["verdict"] for row in rows] == [*["does-not-meet"] * 2, "meets", "undetermined"]
    assert [row["probability"] for row in rows[:3]] == pytest.approx([0, 0.5, 1], abs=0.1)
    assert answer["meets_limit"] is False
    failed = [w["pointer"] for w in answer["warnings"] if w["code"] == "limit_not_met"]
    assert failed == ["/plates/0", "/plates/1"]


@pytest.mark.parametrize("as_load", [True, False])
def test_a_surcharge_may_come_off_once_what_would_follow_is_within_the_limit(as_load):
    """The layer is linear, so taking off 19 kPa superposes on the filling."""
    case = ground([STAGES[0], (100, 130, 11), (100, 130, 19)])
    case["loads"][-1]["removed_day"] = 420
    plate = PLATE | ({"ground": case} if as_load else {"surcharge_height_m": 1})
    days = np.linspace(420, 4000, 1000)
    curve = staged(days) - staged(days, stages=[(420, 420.01, 19)])
    fields = {"handover_day": 420, "required_probability": 0.5, "residual_limit_m": 0.5}
    [found] = ok(post(plate, **fields))["plates"]
    truth = curve[-1] - curve.min()
    assert found["handover"]["residual_settlement_m"] == pytest.approx(truth, abs=0.01)
    assert found["surcharge"]["earliest_day"] == 400


def test_the_earliest_day_is_the_first_that_meets_the_limit():
    plate = PLATE | {"surcharge_height_m": 0.2}
    answer = ok(post(plate, handover_day=400, required_probability=0.5))
    day, found = answer["earliest_removal_day"], answer["plates"][0]["surcharge"]
    days = np.linspace(day, 4000, 1000)
    curve = staged(days) - staged(days, stages=[(day, day + 0.01, 0.2 * 19)])
    assert curve[-1] - curve.min() == pytest.approx(0.1, abs=0.01)
    assert found["delays_handover"]


@pytest.mark.parametrize(
    ("ready", "found"), [(0, 100.5), (101, 101), (333, 333), (2000, 2000), (9000, None)]
)
def test_the_search_finds_the_first_whole_day(ready, found):
    assert earliest_day(100.5, 500, lambda day: day >= ready) == found


def test_a_residual_from_the_fill_alone_is_warned_of():
    answer = ok(post(PLATE, PLATE | {"ground": None, "fill_height_m": list(FILL)}))
    warned = [w["pointer"] for w in answer["warnings"] if w["code"] == "residual_without_ground"]
    assert warned == ["/plates/1"]


def test_dates_share_the_site_s_clock():
    def dated(first):
        start = datetime.date(2024, 1, first)
        return {
            "date": [str(start + datetime.timedelta(day)) for day in (0, 7)],
            "settlement_m": [0, 0],
        }

    answer = ok(post(dated(11), dated(1), handover_day=None, handover_date="2024-03-01"))
    assert (answer["start_date"], answer["handover_day"]) == ("2024-01-01", 60)
    assert [plate["time_day"] for plate in answer["plates"]] == [[10, 17], [0, 7]]


@pytest.mark.parametrize(
    ("toe_steps", "limits", "status", "first"),
    [
        ([1, 1, 1, 2, 2], {}, "within-limits", None),
        ([3, 3, 3, 3, 7], {}, "exceeded", 25),
        ([1, 1, 1, 6, 1], {}, "exceeded-earlier", 20),
        ([1, 1, 1, 6, 1], {"ratio_rise": 0.6}, "within-limits", None),
        ([1, 1, 1, 1, 11], {"ratio": 5, "ratio_rise": 5}, "exceeded", 25),
        ([1, 1, 1, 2, 2], {"toe_rate_m_per_day": 0.003}, "exceeded", 20),
    ],
)
def test_the_toe_is_checked_against_the_limits(toe_steps, limits, status, first, monkeypatch):
    """The plate settles 10 cm every five days, and the toe moves by these centimetres."""
    monkeypatch.setattr(site, "_MOST_CPU_SECONDS", -1)
    plate = {
        "time_day": [0, 2, 5, 10, 15, 20, 25],
        "settlement_m": [0, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5],
        "toe_movement_m": [0, None, *np.cumsum(toe_steps) / 100],
    }
    answer = ok(post(plate, control_limits=limits))
    found = answer["plates"][0]["control"]
    assert (found["status"], found["first_exceeded_day"]) == (status, first)
    assert found["movement_ratio"] == pytest.approx(np.array(toe_steps) / 10)
    assert found["toe_rate_m_per_day"] == pytest.approx(np.array(toe_steps) / 500)
    assert ("toe_limit_exceeded" in codes(answer)) == bool(first)
    assert "batch_too_large" in codes(answer)


def test_a_toe_that_moves_while_the_plate_stands_still_exceeds_the_ratio():
    plate = {"time_day": [0, 30], "settlement_m": [0.5, 0.5], "toe_movement_m": [0, 0.05]}
    assert ok(post(plate))["summary"][0]["toe_status"] == "exceeded"


@pytest.mark.parametrize(
    ("plate", "fields", "pointer"),
    [
        (NEW, {"handover_day": None, "handover_date": "2024-01-01"}, "/handover_date"),
        (NEW, {"removal_day": 600}, "/removal_day"),
        (NEW, {"surcharge_height_m": 1}, "/plates/0/fill_height_m"),
        (NEW | {"toe_movement_m": [0]}, {}, "/plates/0/toe_movement_m"),
        (NEW | {"settlement_m": [3, 2]}, {}, "/plates/0/settlement_m"),
        (
            PLATE | {"ground": None, "fill_height_m": list(FILL)},
            {"surcharge_height_m": 4},
            "/plates/0/surcharge_height_m",
        ),
    ],
)
def test_impossible_input_is_refused_where_it_stands(plate, fields, pointer):
    assert refused_at(post(plate, **fields)) == pointer
