"""The site assessment on Fukui Prefecture's real boreholes."""

import csv
import json
from itertools import pairwise

import pytest

from tests.assessment.by_hand import final_settlement
from tests.support import codes, ok, shared

DESIGN = {"design": json.dumps({"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]})}


def assess(gateway, paths):
    files = [("file", (f"{path.parent.name}/{path.name}", path.read_bytes())) for path in paths]
    answer = ok(gateway.post("/v1/site-assessments", files=files, data=DESIGN))
    return {borehole["name"]: borehole for borehole in answer["boreholes"]}


@pytest.fixture(scope="module")
def rows():
    with shared("data/fukui/samples.csv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table))


@pytest.fixture(scope="module")
def boreholes(gateway):
    return assess(gateway, [shared("data/fukui/samples.csv")])


def test_every_borehole_with_tested_clay_has_a_forecast_and_the_rest_a_reason(rows, boreholes):
    assert boreholes.keys() == {row["borehole"] for row in rows}
    with_clay = {
        row["borehole"]
        for row in rows
        if row["top_m"]
        and row["jgs_symbol"].lstrip("[").startswith(tuple("CMOFP"))
        and (row["water_content_pct"] or row["compression_index"] or row["liquid_limit_pct"])
    }
    assert len(with_clay) > 150
    for name, borehole in boreholes.items():
        if borehole["final_settlement_m"] is None:
            assert name not in with_clay
            assert codes(borehole) & {"no_layers", "no_compressible_layer"}
        else:
            curve = borehole["settlement_m"]
            assert all(b >= a - 1e-6 for a, b in pairwise(curve))
            assert curve[-1] == pytest.approx(borehole["final_settlement_m"], rel=0.02)
            assert "strain_exceeds_voids" not in codes(borehole)


@pytest.mark.parametrize(
    "name", ["18000210671701262-STB0002", "18000210451801649-STB0002", "18000231551104077-STB0001"]
)
def test_three_fully_tested_boreholes_stay_near_a_sum_over_their_own_tests(rows, boreholes, name):
    def column(key):
        return [float(row[key]) for row in rows if row["borehole"] == name]

    middles = [(a + b) / 2 for a, b in zip(column("top_m"), column("bottom_m"), strict=True)]
    bounds = [0, *((a + b) / 2 for a, b in pairwise(middles)), column("bottom_m")[-1]]
    keys = ("wet_density_g_per_cm3", "void_ratio", "compression_index", "yield_stress_kpa")
    organic = [row["jgs_symbol"].startswith(("O", "P")) for row in rows if row["borehole"] == name]
    layers = [
        # Below yield, Fukui's curves fall at a median 0.24 of Cc, and organic soil's at 0.12.
        (bottom - top, 9.81 * density, (e0, cc, cc * (0.12 if peaty else 0.24), (yield_kpa, depth)))
        for (top, bottom), depth, peaty, density, e0, cc, yield_kpa in zip(
            pairwise(bounds), middles, organic, *map(column, keys), strict=True
        )
    ]
    # Like samples form one stratum, which averages them.
    expected = final_settlement(layers, 0, 50)
    assert boreholes[name]["final_settlement_m"] == pytest.approx(expected, rel=0.1)


def test_the_typing_slips_are_flagged_by_row(rows, boreholes):
    slips = {at for at, row in enumerate(rows, 2) if float(row["compression_index"] or 0) > 20}
    warnings = [warning for borehole in boreholes.values() for warning in borehole["warnings"]]
    assert {w["row"] for w in warnings if w["column"] == "compression_index"} == slips != set()


def test_a_delivery_takes_layers_from_its_logs_and_cv_from_its_sheets(gateway):
    delivery = shared("data/fukui/deliveries/18000230961300359")
    for borehole in assess(gateway, sorted(delivery.rglob("*.XML"))).values():
        assert all(layer["description"] for layer in borehole["layers"])
        rates = [layer["parameters"]["cv_cm2_per_day"] for layer in borehole["layers"]]
        assert [rate["source"] for rate in rates if rate].count("measured") == 2
        assert borehole["final_settlement_m"] > 0
