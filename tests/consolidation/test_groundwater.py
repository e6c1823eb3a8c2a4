"""Vacuum along drains, sinking ground and artesian head, against closed forms and plain meshes."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from tests.consolidation.cases import SAND, case, cc_layer, load, mv_layer, post, settle
from tests.solver.references import YEAR, terzaghi_degree
from tests.support import codes, ok, refused_at

WATER = 9.81
DRAINS = {"pattern": "square", "spacing_m": 1.2, "diameter_m": 0.05}
LENS = SAND | {"compression": {"model": "none", "drains": False}}
VACUUM = [load(vacuum_kpa=60)]


def aquifer(head_m):
    return SAND | {"compression": {"model": "none", "artesian_head_m": head_m}}


def with_a_pipe(tip_m, capacity, top_kpa, base_kpa, start_kpa, days):
    """Settlement of 10 m of `mv_layer(cv=3)`, with the drain's own pressure as an unknown too.

    Pressures are above hydrostatic, and start in a straight line to `start_kpa` at the base.
    """
    size, flow, diameter = 0.05, 3e-3, 1.2 * 1.1284
    n, depth = diameter / 0.05, np.arange(size / 2, 10, size)
    barron = n**2 / (n**2 - 1) * np.log(n) - (3 * n**2 - 1) / (4 * n**2)
    sink, cells, pierced = 8 * flow / diameter**2 / barron, len(depth), round(tip_m / size)

    def line(count, conductivity, open_base):
        matrix = 2 * np.eye(count) - np.eye(count, k=1) - np.eye(count, k=-1)
        matrix[0, 0], matrix[-1, -1] = 3, 3 if open_base else 1
        ends = np.zeros(count)
        ends[0], ends[-1] = 2 * top_kpa, 2 * base_kpa * open_base
        return conductivity / size**2 * matrix, conductivity / size**2 * ends

    soil, into_soil = line(cells, flow, True)
    pipe, into_pipe = line(pierced, capacity / WATER / 1.2**2, tip_m == 10)
    through = sink * np.linalg.inv(pipe + sink * np.eye(pierced))
    soil[:pierced, :pierced] += sink * (np.eye(pierced) - through)
    into_soil[:pierced] += through @ into_pipe
    steady, (rates, modes) = np.linalg.solve(soil, into_soil), np.linalg.eigh(soil / 1e-3)
    fall = modes.T @ (start_kpa * depth / 10 - steady) * modes.sum(axis=0)
    return 1e-3 * size * -np.expm1(-np.outer(days, rates) / YEAR) @ fall


@pytest.mark.parametrize("capacity", [100, None])
@pytest.mark.parametrize("tip_m", [10, 9, 5])
@pytest.mark.parametrize(("vacuum_kpa", "head_m"), [(60, 0), (0, 4), (60, 4)])
def test_drains_against_a_mesh_that_solves_for_their_pressure(capacity, tip_m, vacuum_kpa, head_m):
    days = [30, 100, 300, 1e5]
    drains = DRAINS | {"depth_m": tip_m, "discharge_capacity_m3_per_year": capacity}
    loads = [load(vacuum_kpa=vacuum_kpa)] if vacuum_kpa else [load(0)]
    answer = settle([mv_layer(cv=3)], loads, drains=drains, artesian_head_m=head_m, times_day=days)
    base = WATER * head_m
    expected = with_a_pipe(tip_m, capacity or 1e7, -vacuum_kpa, base, base, days)
    # Hansbo's well resistance takes the inflow as even along the drain, which it is not at a tip.
    rel = 0.015 if capacity else 0.003
    assert answer["settlement_m"] == pytest.approx(expected, abs=rel * expected[-1] + 1e-6)
    assert answer["final_settlement_m"] == pytest.approx(expected[-1], rel=rel, abs=1e-6)
    assert ("drains_lose_vacuum" in codes(answer)) == (tip_m == 10 and vacuum_kpa > 0)
    assert ("drains_tap_artesian_water" in codes(answer)) == (head_m > 0)


@pytest.mark.parametrize(
    ("layers", "tip_m", "sucked_m"),
    [
        ([mv_layer(10)], None, 10),
        ([SAND, mv_layer(10)], None, 10),
        ([SAND, mv_layer(4), SAND, mv_layer(6)], None, 2),
        ([mv_layer(4), SAND, mv_layer(6)], 9, 2),
        ([mv_layer(4), SAND, mv_layer(6)], 4, 2),
        ([mv_layer(4), LENS, mv_layer(6)], None, 10),
    ],
)
def test_no_suction_passes_a_layer_that_drains(layers, tip_m, sucked_m):
    answer = settle(layers, VACUUM, drainage="top", drains=DRAINS | {"depth_m": tip_m})
    assert answer["final_settlement_m"] == pytest.approx(60e-3 * sucked_m, rel=1e-3)


@pytest.mark.parametrize("water_m", [-1, 0, 0.3, 1.5, 2])
def test_a_crust_that_sinks_loses_weight(water_m):
    # s = 0.01 (100 − 9.81 × the crust that has gone under).
    exact = max(1 / 1.0981, 1 - 0.0981 * max(water_m, 0))
    more = {"water_table_depth_m": water_m, "times_day": [1e6], "depths_m": [7]}
    answer = settle([SAND, mv_layer()], ground_buoyancy=True, **more)
    assert answer["final_settlement_m"] == pytest.approx(exact, rel=1e-4)
    stress = 36 + 80 - WATER * (7 - max(water_m, 0)) + 100 * exact
    assert answer["profiles"][0]["effective_stress_kpa"] == pytest.approx([stress], rel=1e-4)
    assert settle([SAND, mv_layer()], **more)["final_settlement_m"] == pytest.approx(1, rel=1e-4)


def test_the_rate_under_a_crust_that_sinks():
    size, days = 0.1, [100, 1000, 5000]

    def rate(_, stress):
        pressure = 100 - WATER * 1e-3 * size * stress.sum() - stress
        return -np.diff(np.r_[-pressure[0], pressure, -pressure[-1]], 2) / size**2 / YEAR

    plain = solve_ivp(rate, (0, days[-1]), np.zeros(100), "LSODA", days, rtol=1e-7)
    more = {"water_table_depth_m": 2, "ground_buoyancy": True, "times_day": days}
    answer = settle([SAND, mv_layer()], **more)
    assert answer["settlement_m"] == pytest.approx(1e-3 * size * plain.y.sum(axis=0), abs=1e-3)


@pytest.mark.parametrize("strain", ["small", "large"])
@pytest.mark.parametrize(("water_m", "drop_m"), [(0.4, 0), (2.5, 0), (0, 2.5)])
def test_peat_that_sinks_through_the_water_table(strain, water_m, drop_m):
    """Equal slopes, so that the end does not depend on the path."""
    level = water_m + drop_m

    def below(top, wet):
        def strain_at(z):
            before = 5 + 11 * z - WATER * max(z - water_m, 0)
            return 0.35 * np.log10((65 + 11 * z - WATER * max(z - wet, 0)) / before)

        return quad(strain_at, top, 6, points=[wet, level])[0]

    wet = 0 if below(0, 0) > level else brentq(lambda z: z + below(z, z) - level, 0, level)
    peat = cc_layer(6, unit_weight_kn_per_m3=11)
    peat["compression"] = {"model": "cr", "compression_ratio": 0.35, "recompression_ratio": 0.35}
    loads = [load(60), *([load(water_table_drop_m=drop_m)] if drop_m else [])]
    more = {"water_table_depth_m": water_m, "existing_stress_kpa": 5, "strain": strain}
    answer = settle([peat], loads, ground_buoyancy=True, **more)
    assert answer["final_settlement_m"] == pytest.approx(below(0, wet), rel=2e-3)


@pytest.mark.parametrize("head_m", [3, -4])
@pytest.mark.parametrize("where", ["base", "sand", "under sand"])
def test_an_artesian_head_lowers_the_stress_that_clay_starts_from(head_m, where):
    def strain(z):
        before = 36 - WATER + (15 - WATER) * z - WATER * head_m * z / 8
        return 0.8 / 3 * np.log10(1 + 100 / before)

    under = {"base": [], "sand": [aquifer(head_m)], "under sand": [SAND]}[where]
    head = {} if where == "sand" else {"artesian_head_m": head_m}
    answer = settle([SAND, cc_layer(), *under], water_table_depth_m=1, **head)
    assert answer["final_settlement_m"] == pytest.approx(quad(strain, 0, 8)[0], rel=1e-3)
    middle = 36 + 60 - WATER * (5 + head_m / 2)
    assert answer["layers"][1]["initial_effective_stress_kpa"] == pytest.approx(middle)


def test_an_artesian_head_leaves_terzaghis_curve_alone():
    answer = settle([mv_layer()], artesian_head_m=3, times_day=[YEAR, 5 * YEAR])
    assert answer["settlement_m"] == pytest.approx(terzaghi_degree([0.04, 0.2]), abs=6e-4)


@pytest.mark.parametrize(
    ("layers", "more", "heads"),
    [
        ([mv_layer(4), aquifer(1), mv_layer(4)], {"artesian_head_m": 3}, [0.5, 1, 2]),
        ([mv_layer(4), aquifer(1), mv_layer(4)], {"drainage": "top"}, [0.5, 1, 1]),
        ([mv_layer(4), SAND, mv_layer(4)], {"artesian_head_m": 3}, [0, 0, 1.5]),
        ([mv_layer(4), LENS, mv_layer(4)], {"artesian_head_m": 4}, [1, 2, 3]),
        (
            [mv_layer(4), LENS, mv_layer(4)],
            {"artesian_head_m": 3, "water_table_depth_m": 2},
            [0, 1, 2],
        ),
    ],
)
def test_the_head_changes_through_wet_clay_between_aquifers(layers, more, heads):
    wet = np.array([2, 5, 8]) - more.get("water_table_depth_m", 0)
    found = [layer["initial_effective_stress_kpa"] for layer in settle(layers, **more)["layers"]]
    assert found == pytest.approx([32, 82, 132] - WATER * (wet + heads))


@pytest.mark.parametrize(
    ("layers", "more", "pointer"),
    [
        ([mv_layer()], {"artesian_head_m": 6.5}, "/artesian_head_m"),
        ([cc_layer()], {"artesian_head_m": 5}, "/artesian_head_m"),
        ([mv_layer()], {"artesian_head_m": -11}, "/artesian_head_m"),
        ([mv_layer()], {"artesian_head_m": 1, "drainage": "top"}, "/artesian_head_m"),
        ([mv_layer(), aquifer(2)], {"artesian_head_m": 1}, "/artesian_head_m"),
        ([aquifer(1), mv_layer()], {}, "/layers/0/compression/artesian_head_m"),
        ([cc_layer(unit_weight_kn_per_m3=9)], {"artesian_head_m": 1}, "/layers/0"),
    ],
)
def test_heads_that_cannot_be(layers, more, pointer):
    assert refused_at(post("settlement", case(layers, **more))) == pointer


def random_ground(rng):
    def soft():
        cr = rng.uniform(0.1, 0.45)
        law = {
            "model": "cr",
            "compression_ratio": cr,
            "recompression_ratio": cr / rng.uniform(3, 12),
        }
        law["pre_overburden_pressure_kpa"] = rng.uniform(2, 30)
        return cc_layer(
            rng.uniform(0.3, 6),
            compression=law,
            unit_weight_kn_per_m3=rng.uniform(11, 17),
            cv_m2_per_year=10 ** rng.uniform(-0.5, 2),
            cv_range=rng.choice(["all", "virgin"]),
            secondary_strain_per_log_cycle=cr * 0.04,
        )

    layers = [*(rng.choice([soft(), soft(), SAND, LENS]) for _ in range(rng.integers(4))), soft()]
    depth_m = sum(layer["thickness_m"] for layer in layers)
    fill = {"thickness_m": rng.uniform(0.5, 5), "unit_weight_kn_per_m3": 18}
    others = [load(40, 60, 90), load(vacuum_kpa=60), load(end=50, water_table_drop_m=1.5)]
    loads = [
        load(end=60, fill=fill),
        *(x | {"removed_day": 400} for x in others if rng.random() < 0.4),
    ]
    return case(
        layers,
        loads,
        water_table_depth_m=rng.uniform(-0.1, 0.5) * depth_m,
        artesian_head_m=rng.uniform(-0.1, 0.1) * depth_m,
        ground_buoyancy=True,
        strain=rng.choice(["small", "large"]),
        creep=rng.choice(["none", "isotache"]),
        drains=rng.choice([None, DRAINS, DRAINS | {"depth_m": 0.8 * depth_m}]),
        times_day=[30, 399, 500, 10_000],
        profiles=False,
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_ground_with_all_of_these_needs_no_refinement(seed):
    body = random_ground(np.random.default_rng(seed))
    plain, fine = (ok(post("settlement", body | {"refinement": finer})) for finer in (1, 2))
    near = pytest.approx(fine["settlement_m"], abs=0.005 * max(fine["settlement_m"]))
    assert plain["settlement_m"] == near
