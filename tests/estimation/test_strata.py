"""Design values of strata, and bands outside Japan."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softground_estimation.parameters import sample_parameters
from softground_estimation.schemas.parameters import ParametersRequest
from softground_estimation.schemas.strata import StrataRequest
from softground_estimation.strata.regressions import fitted
from softground_estimation.strata.values import strata_values

CLAY = {"soil_type": "clay", "water_content_pct": 61, "effective_overburden_kpa": 50}
KAWAMURA_CC = 0.013 * (61 - 11)


def values(*strata, **request):
    listed = [one if isinstance(one, dict) else {"layers": one} for one in strata]
    return strata_values(StrataRequest(strata=listed, **request)).strata


@pytest.mark.parametrize("count", [1, 3, 10])
def test_tests_on_like_soil_update_a_correlation_from_the_first(count):
    tested = [CLAY | {"compression_index": 1.5 * KAWAMURA_CC}] * count
    _, updated = values(tested, [CLAY])
    scatter = fitted().scatter["compression_index"]
    between, within = scatter.between_sites**2, scatter.within_site**2
    trust = between / (between + within / count)
    index = updated.compression_index
    assert index.value == pytest.approx(KAWAMURA_CC * 1.5**trust)
    assert index.log_standard_deviation**2 == pytest.approx(5 / 8 * within + between * (1 - trust))


@pytest.mark.parametrize(
    "other",
    [
        {"site": 1, "layers": [CLAY]},
        {"made_ground": True, "layers": [CLAY]},
        {"layers": [CLAY | {"soil_type": "organic"}]},
        {"layers": [CLAY | {"spt_n": 20}]},
    ],
)
def test_they_leave_other_sites_and_unlike_soil_alone(other):
    _, untouched = values([CLAY | {"compression_index": 1.2}], other)
    assert untouched.compression_index.value == pytest.approx(KAWAMURA_CC)


def test_water_contents_count_beside_a_stratum_s_one_test():
    [found] = values([CLAY | {"compression_index": 0.9}, CLAY | {"water_content_pct": 71}])
    assert found.compression_index.value == pytest.approx(0.9 * math.sqrt(60 / 50))
    assert found.void_ratio.value == pytest.approx(0.0266 * math.sqrt(61 * 71))


def test_a_lone_cc_gets_the_void_ratio_that_goes_with_it():
    [found] = values(
        [{"soil_type": "clay", "compression_index": 1.3, "effective_overburden_kpa": 50}]
    )
    assert found.void_ratio.value == pytest.approx(0.0266 * (1.3 / 0.013 + 11))


def test_su_counts_as_half_of_qu():
    by_su, by_qu = (values([CLAY | strength])[0] for strength in ({"su_kpa": 30}, {"qu_kpa": 60}))
    assert by_su == by_qu


def test_the_caller_s_calibration_of_yield_stress_is_used():
    own = {"correlations": [{"name": "yield-stress-from-qu", "coefficients": [2.0, 1.0]}]}
    [found] = values([CLAY | {"qu_kpa": 60}], correlations=own)
    assert found.yield_stress_kpa.value == pytest.approx(120)


_layers = st.fixed_dictionaries(
    {
        "soil_type": st.sampled_from(["clay", "peat"]),
        "effective_overburden_kpa": st.floats(0, 3000),
    },
    optional={
        "water_content_pct": st.floats(0.01, 3000),
        "wet_density_g_per_cm3": st.floats(0.5, 3.5),
        "void_ratio": st.floats(0.05, 50),
        "liquid_limit_pct": st.floats(5, 2000),
        "spt_n": st.floats(0, 1000),
        "qu_kpa": st.floats(0.1, 50_000),
        "yield_stress_kpa": st.floats(0.1, 50_000),
        "compression_index": st.floats(0.001, 20),
        "swelling_index": st.floats(0.0001, 5),
        "submerged": st.booleans(),
    },
)


@given(st.lists(st.lists(_layers, min_size=1, max_size=4), min_size=1, max_size=3))
def test_any_layers_give_a_usable_set_of_values(strata):
    for found in values(*strata):
        assert 0 < found.swelling_index.value <= found.compression_index.value * (1 + 1e-9)
        for trend in (found.yield_stress_kpa, found.su_kpa):
            assert 0 <= trend.slope * trend.effective_overburden_kpa <= trend.value * (1 + 1e-9)


def parameters(**sample):
    return sample_parameters(ParametersRequest(**sample)).parameters


@pytest.mark.parametrize(
    ("known", "span"), [({"water_content_pct": 60}, 3.9), ({"void_ratio": 1.6}, 3.4)]
)
def test_an_unknown_region_widens_the_band_and_keeps_the_value(known, span):
    home, abroad = (parameters(soil_type="clay", **known, region=r) for r in ("japan", "unknown"))
    index = abroad.compression_index
    assert index.value == home.compression_index.value
    assert index.high / index.low == pytest.approx(span, rel=0.01)


def test_abroad_cv_may_be_fifteen_times_lower():
    home, abroad = (
        parameters(soil_type="clay", water_content_pct=60, region=r).cv_m2_per_year
        for r in ("japan", "unknown")
    )
    assert (abroad.low, abroad.high) == pytest.approx((home.low / 15, home.high))


def test_the_paper_s_safe_value_is_named_and_stands_beside_the_best_estimate():
    found = parameters(soil_type="clay", spt_n=3)
    assert (found.qu_kpa.value, found.qu_kpa.safe_value) == (42, True)
    [safe] = found.yield_stress_kpa.alternatives
    assert (safe.value, safe.safe_value) == (pytest.approx(3.7 * 42**0.85), True)
    assert not found.yield_stress_kpa.safe_value
    # On Fukui's clays the safe value is 0.6 of the measured yield stress.
    assert safe.value / found.yield_stress_kpa.value == pytest.approx(0.6, abs=0.15)


def test_peat_yields_near_its_qu():
    assert parameters(soil_type="peat", qu_kpa=40).yield_stress_kpa.value == pytest.approx(
        48, abs=12
    )


def test_two_lines_give_the_mean_compression_of_a_scattered_yield_stress():
    log = {"soil_type": "silt", "spt_n": 1, "effective_overburden_kpa": 45}
    [unloaded], [loaded] = values([log]), values([log | {"added_stress_kpa": 50}])
    cc, cs = loaded.compression_index.value, unloaded.swelling_index.value
    [by_n] = [x for x in fitted().regressions["yield_stress_kpa"] if x.inputs[1:] == ["spt_n"]]
    parts = np.random.default_rng(0).lognormal(0, by_n.within_site, 200_000)
    knees = (loaded.yield_stress_kpa.value * parts).clip(45, 95)
    mean_fall = np.mean(cs * np.log10(knees / 45) + cc * np.log10(95 / knees))
    assert loaded.yield_stress_kpa.value > 95
    assert loaded.swelling_index.value * math.log10(95 / 45) == pytest.approx(mean_fall, rel=5e-3)
