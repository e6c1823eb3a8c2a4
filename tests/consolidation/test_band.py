"""The band against solving every member, and cv on the virgin line."""

import copy
import math

import numpy as np
import pytest
from scipy.stats import norm, qmc

from softground_consolidation.schemas.settlement import SettlementRequest
from softground_consolidation.settlement.forecast import forecast

TIMES = [30, 100, 300, 1000, 3000]
SAND = {"thickness_m": 1.5, "unit_weight_kn_per_m3": 18, "compression": {"model": "none"}}
FILL = {"start_day": 0, "end_day": 60, "fill": {"thickness_m": 3, "unit_weight_kn_per_m3": 19}}
SURCHARGE = {"start_day": 60, "end_day": 90, "stress_kpa": 30, "removed_day": 400}
DRAINS = {"pattern": "square", "spacing_m": 2.5, "diameter_m": 0.05, "installation_day": 20}
SCATTER = {"compressibility": 0.25, "recompression": 0.4, "yield_stress": 0.4, "cv": 0.9}


def clay(thickness_m, cc, cv, **history):
    compression = {
        "model": "cc",
        "void_ratio": 2,
        "compression_index": cc,
        "swelling_index": cc / 5,
    }
    layer = {"thickness_m": thickness_m, "unit_weight_kn_per_m3": 15, "cv_m2_per_year": cv}
    return layer | {"cv_range": "virgin", "compression": compression | history}


def solved(**case):
    return forecast(SettlementRequest(profiles=False, **case))


@pytest.mark.parametrize(
    "works",
    [{"loads": [FILL]}, {"loads": [FILL, SURCHARGE], "drains": DRAINS}],
    ids=["fill", "drains"],
)
def test_the_band_is_that_of_solving_every_member(works):
    layers = [SAND, clay(4, 0.9, 8, yield_stress_kpa=55), clay(5, 0.5, 3, yield_stress_kpa=90)]
    case = works | {"times_day": TIMES, "water_table_depth_m": 0.2}
    factors = [
        {"layers": [at], "parameter": name, "log_standard_deviation": spread}
        for at in (1, 2)
        for name, spread in SCATTER.items()
    ]
    band = solved(layers=layers, **case, uncertainty={"factors": factors}).band
    members = []
    for draws in norm.ppf(qmc.Sobol(8, seed=1).random(256)).reshape(-1, 2, 4):
        varied = copy.deepcopy(layers)
        for layer, draw in zip(varied[1:], draws, strict=True):
            both, swelling, history, rate = np.exp(draw * list(SCATTER.values())).tolist()
            compression = layer["compression"]
            compression["compression_index"] *= both
            compression["swelling_index"] *= both * min(swelling, 4.99)
            compression["yield_stress_kpa"] *= history
            layer["cv_m2_per_year"] *= rate
        answer = solved(layers=varied, **case, refinement=0.5)
        members.append([*answer.settlement_m, answer.final_settlement_m])
    expected = np.percentile(members, [10, 50, 90], axis=0)
    for row, name in zip(expected, ("p10", "p50", "p90"), strict=True):
        assert getattr(band.final_settlement_m, name) == pytest.approx(row[-1], rel=0.07)
        assert getattr(band.settlement_m, name) == pytest.approx(row[:-1], abs=0.1 * row[-1])


@pytest.mark.parametrize(("shared", "spread"), [(0, 0.1 / math.sqrt(2)), (1, 0.1)])
def test_shared_errors_do_not_average_out(shared, spread):
    layer = {"thickness_m": 2, "unit_weight_kn_per_m3": 16, "cv_m2_per_year": 3}
    layer["compression"] = {"model": "mv", "mv_m2_per_kn": 1e-3}
    factor = {
        "parameter": "compressibility",
        "log_standard_deviation": 0.1,
        "shared_variance_fraction": shared,
    }
    band = solved(
        layers=[layer, layer],
        loads=[{"start_day": 0, "end_day": 0, "stress_kpa": 50}],
        uncertainty={"factors": [factor | {"layers": [at]} for at in (0, 1)]},
    ).band
    final = band.final_settlement_m
    assert math.log(final.p90 / final.p10) == pytest.approx(2 * 1.2816 * spread, rel=0.08)
    assert band.final_variance_shares == pytest.approx([0.5, 0.5], abs=0.03)


def sealed(**stiff):
    crust = clay(3, 0.7, 7, yield_stress_kpa=170)
    del crust["cv_range"]
    layers = [crust | stiff, clay(6, 0.7, 7), crust | stiff]
    loads = [{"start_day": 0, "end_day": 0, "stress_kpa": 57}]
    return solved(layers=layers, existing_stress_kpa=30, loads=loads)


def test_below_yield_a_virgin_cv_gives_the_permeability_at_yield():
    mv = 0.7 / (math.log(10) * 3 * 170)
    constant = {"law": "constant", "k_m_per_s": 7 * mv * 9.81 / (365.25 * 86_400)}
    by_cv, by_k = sealed(cv_range="virgin"), sealed(cv_m2_per_year=None, permeability=constant)
    assert by_cv.time_to_degree[1].time_day == pytest.approx(
        by_k.time_to_degree[1].time_day, rel=0.01
    )


@pytest.mark.parametrize(
    ("stiff", "warned"), [({}, True), ({"cv_range": "all"}, False), ({"cv_range": "virgin"}, False)]
)
def test_the_default_warns_where_stiff_clay_throttles_the_flow(stiff, warned):
    found = {warning.code for warning in sealed(**stiff).warnings}
    assert ("stiff_clay_throttles_flow" in found) == warned


@pytest.mark.parametrize(
    "works",
    [
        {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 20}], "water_table_depth_m": 1.5},
        {"loads": [FILL], "water_table_depth_m": 0.5},
        {"loads": [FILL, {"start_day": 0, "end_day": 0, "vacuum_kpa": 60}], "drainage": "top"},
        {"loads": [FILL, {"start_day": 0, "end_day": 0, "water_table_drop_m": 2}]},
        {"loads": [FILL | {"shape": {"type": "strip", "width_m": 8}}], "artesian_head_m": 1},
        {"loads": [SURCHARGE, FILL], "artesian_head_m": 1, "drains": DRAINS | {"depth_m": 9}},
    ],
)
def test_members_that_sink_further_are_buoyed_more(works):
    def case(factor):
        peat = clay(9, 1.1 * factor, 8, pre_overburden_pressure_kpa=5)
        layers = [SAND, peat | {"unit_weight_kn_per_m3": 11}]
        return works | {"layers": layers, "ground_buoyancy": True}

    factor = {"layers": [1], "parameter": "compressibility", "log_standard_deviation": 0.3}
    band = solved(**case(1), uncertainty={"factors": [factor]}).band.final_settlement_m
    ends = [solved(**case(math.exp(0.3 * z))).final_settlement_m for z in norm.ppf([0.1, 0.9])]
    assert [band.p10, band.p90] == pytest.approx(ends, rel=0.015)


def test_a_curve_that_is_steepest_at_its_far_end_yields_at_its_knee():
    curve = {
        "model": "curve",
        "stress_kpa": [10, 20, 640, 1280],
        "void_ratio": [3, 2.97, 1.77, 1.5],
    }
    layer = clay(4, 1, 3) | {"compression": curve}
    loads = [{"start_day": 0, "end_day": 0, "stress_kpa": 50}]
    virgin, constant = (
        solved(layers=[layer | {"cv_range": cv_range}], existing_stress_kpa=30, loads=loads)
        for cv_range in ("virgin", "all")
    )
    assert virgin.settlement_m == pytest.approx(constant.settlement_m, rel=1e-3)
    assert virgin.time_to_degree[1].time_day == pytest.approx(0.848 * 4 / 3 * 365.25, rel=0.02)
