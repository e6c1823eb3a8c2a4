"""CR and RR in place of Cc, Cs and a void ratio."""

import numpy as np
import pytest

from tests.consolidation.cases import SAND, case, cc_layer, load, post, settle
from tests.support import refused_at

RATIOS = {"model": "cr", "compression_ratio": 0.8 / 3, "recompression_ratio": 0.08 / 3, "ocr": 1.5}


def test_strain_ratios_by_hand():
    layer = cc_layer(compression=RATIOS, unit_weight_kn_per_m3=9.81)
    answer = settle([layer], existing_stress_kpa=50)
    strain = 0.08 / 3 * np.log10(1.5) + 0.8 / 3 * np.log10(2)
    assert answer["final_settlement_m"] == pytest.approx(8 * strain, rel=1e-4)
    assert answer["layers"][0]["yield_stress_kpa"] == pytest.approx(75)


@pytest.mark.parametrize("strain", ["small", "large"])
@pytest.mark.parametrize("cv_range", ["all", "virgin"])
@pytest.mark.parametrize("creep", ["after-primary", "isotache"])
def test_strain_ratios_act_as_the_indices_that_they_stand_for(strain, cv_range, creep):
    factors = [
        {"layers": [1], "parameter": name, "log_standard_deviation": 0.3}
        for name in ("compressibility", "recompression", "yield_stress", "cv")
    ]
    more = {"strain": strain, "creep": creep, "times_day": [30, 300, 600, 9000]}
    more |= {"uncertainty": {"factors": factors}, "artesian_head_m": 2, "ground_buoyancy": True}
    clay = cc_layer(8, {"ocr": 1.5}, cv_range=cv_range, secondary_strain_per_log_cycle=0.01)
    by_index, by_ratio = (
        settle([SAND, layer], [load(60), load(30, removed_day=500)], water_table_depth_m=1, **more)
        for layer in (clay, clay | {"compression": RATIOS})
    )
    assert by_ratio["settlement_m"] == pytest.approx(by_index["settlement_m"], rel=1e-3)
    for name, curve in by_index["band"]["settlement_m"].items():
        assert by_ratio["band"]["settlement_m"][name] == pytest.approx(curve, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"secondary_compression_index": 0.03}, "secondary_compression_index"),
        ({"secondary_strain_per_log_cycle": 0.15}, "secondary_strain_per_log_cycle"),
        ({"compression": RATIOS | {"recompression_ratio": 0.3}}, "compression/recompression_ratio"),
    ],
)
def test_refusals(changes, field):
    body = case([cc_layer(compression=RATIOS) | changes], creep="isotache")
    assert refused_at(post("settlement", body)) == f"/layers/0/{field}"
