"""The figures of `validation/ground.py` that are quick enough to check every time."""

import sys

import numpy as np
import pytest

from tests.support import ROOT, shared


@pytest.fixture(scope="module")
def validation():
    shared("data/fukui-logs")
    sys.path.insert(0, str(ROOT / "validation"))
    import ground

    yield ground
    sys.path.remove(str(ROOT / "validation"))


def test_the_shipped_regressions_are_those_of_the_fitting_script(validation):
    assert validation.fit(shared("data")) == validation.fitted()


def test_yield_stress_is_unbiased_on_held_out_sites(validation):
    for label, ratios in validation.yield_stress_ratios(shared("data")).items():
        assert 0.85 <= np.median(ratios) <= 1.15, label


def test_forecasts_without_oedometer_tests_are_unbiased_and_inside_their_bands(validation):
    data = shared("data")
    for label, pairs in validation.withheld(validation.fukui_sites(data), data).items():
        found = validation.score(pairs)
        assert found.boreholes > 100
        assert 0.85 <= found.median <= 1.2, label
        assert found.within_factor_2 >= 0.8, label
        assert 0.7 <= found.in_band <= 0.9, label


def test_the_order_of_a_real_site_s_boreholes_changes_nothing(validation):
    site = validation.fukui_sites(shared("data"))["18000230751902756"]
    forwards, backwards = (validation.assess_site(order) for order in (site, site[::-1]))
    assert forwards.strata == backwards.strata
    assert [x.final_settlement_m for x in forwards.boreholes] == [
        x.final_settlement_m for x in backwards.boreholes[::-1]
    ]


def test_bare_logs_get_forecasts_with_credible_strains(validation):
    logs = validation.bare_logs(shared("data"))
    assert len(logs) > 100
    assert all(log.evidence == "log" for log in logs)
    assert max(map(validation.greatest_mineral_strain, logs)) < 0.2
