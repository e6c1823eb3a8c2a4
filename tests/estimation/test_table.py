import numpy as np
import pytest

from softground_estimation.fields import BOUNDS, ORDERED_PAIRS
from softground_estimation.schemas.parameters import ParametersTableAnswer, SoilParameters
from tests.support import refused_at

NAMES = list(SoilParameters.model_fields)
SLIPS = {
    "soil_type": ["clay", "clay", "clay", "clay", "peat", "mud", "clay"],
    "water_content_pct": [45.5, 45.5, 45.5, 45.5, 640, 50, 50],
    "compression_index": [0.345, 345, 3.45, None, 4.89, None, None],
    "wet_density_g_per_cm3": [None, None, None, 367, 1.0, None, None],
    "particle_density_g_per_cm3": [None, None, None, None, 1.503, None, None],
    "yield_stress_kpa": [None, 0, None, None, 15.6, None, None],
    "liquid_limit_pct": [None] * 6 + [30],
    "plastic_limit_pct": [None] * 6 + [60],
}


def random_columns(seed, rows, share):
    """Invented: any value within its bounds, however absurd beside the others."""
    rng = np.random.default_rng(seed)
    columns = {"soil_type": rng.choice([None, "clay", "sand", "peat", "organic"], rows).tolist()}
    for name, (least, most) in BOUNDS.items():
        values = np.exp(rng.uniform(np.log(least or 0.1), np.log(most), rows))
        values = np.where(rng.random(rows) < 0.05, rng.choice([least, most], rows), values)
        columns[name] = np.where(rng.random(rows) < share, values, None).tolist()
    return columns


def test_a_bad_row_is_reported_and_the_others_answered(ask):
    answer = ask("parameters-table", columns=SLIPS)
    ParametersTableAnswer.model_validate(answer)
    assert [error["pointer"] for error in answer["errors"]] == [
        "/columns/yield_stress_kpa/1",
        "/columns/wet_density_g_per_cm3/3",
        "/columns/soil_type/5",
        "/columns/plastic_limit_pct/6",
    ]
    assert answer["columns"]["compression_index"] == [0.345, None, 3.45, None, 4.89, None, None]
    assert all(cells[1] is None for cells in answer["columns"].values())
    flagged = [x["rows"] for x in answer["row_warnings"] if x["severity"] == "critical"]
    assert flagged == [[2]]


def test_a_bad_value_can_be_ignored_alone(ask):
    answer = ask("parameters-table", columns=SLIPS, bad_values="ignore")
    assert answer["errors"] == []
    assert [(each["row"], each["column"]) for each in answer["ignored_values"]] == [
        (1, "compression_index"),
        (1, "yield_stress_kpa"),
        (2, "compression_index"),
        (3, "wet_density_g_per_cm3"),
        (5, "soil_type"),
        (6, "liquid_limit_pct"),
        (6, "plastic_limit_pct"),
    ]
    columns = answer["columns"]
    assert columns["compression_index"] == [0.345, 0.4485, 0.4485, 0.4485, 4.89, 0.507, 0.507]
    assert columns["compression_index_source"][:2] == ["measured", "estimated"]


def test_only_what_is_wanted_is_answered(ask):
    columns = {"cv_cm2_per_day": [123.456789, None], "liquid_limit_pct": [None, 70]}
    wanted = {"parameters": ["cv_cm2_per_day"], "details": ["basis"]}
    found = ask("parameters-table", columns=columns, **wanted)["columns"]
    assert list(found) == ["soil_type", "soil_type_basis", "cv_cm2_per_day", "cv_cm2_per_day_basis"]
    assert found["cv_cm2_per_day"][0] == 123.456789
    assert found["cv_cm2_per_day_basis"][1] == "liquid_limit_pct"


def test_wanting_fewer_parameters_changes_none(ask):
    request = {"columns": random_columns(1, 1000, 0.15), "bad_values": "ignore"}
    everything = ask("parameters-table", **request)["columns"]
    for name in NAMES:
        alone = ask("parameters-table", parameters=[name], **request)["columns"]
        assert alone.items() <= everything.items(), name


def test_ragged_columns_are_refused(post):
    columns = {"water_content_pct": [50, 60], "qu_kpa": [40]}
    assert refused_at(post("parameters-table", columns=columns)) == "/columns/qu_kpa"


def test_a_row_is_answered_as_it_would_be_alone(ask, post):
    columns = random_columns(2, 120, 0.2)
    table = ask("parameters-table", columns=columns)
    refused = {error["row"] for error in table["errors"]}
    assert 0 < len(refused) < 60
    for row in range(120):
        sample = {name: cells[row] for name, cells in columns.items()}
        if row in refused or not any(isinstance(x, float) for x in sample.values()):
            assert post("parameters", **sample).status_code == 422
            continue
        single = ask("parameters", **sample)
        for name, found in single["parameters"].items():
            parts = {"value": "", "low": "_low", "high": "_high", "method": "_method"}
            cells = {part: table["columns"][name + suffix][row] for part, suffix in parts.items()}
            expected = {part: found and found[part] for part in parts}
            assert cells.pop("method") == expected.pop("method")
            got, want = (np.array(list(x.values()), dtype=float) for x in (cells, expected))
            np.testing.assert_allclose(got, want, rtol=1e-5)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("correlations", "share"), [("kawamura-2017", 0.1), ("fukui", 0.4)])
def test_estimates_are_possible_whatever_was_measured(ask, correlations, share):
    columns = random_columns(3, 5000, share)
    options = {"correlations": correlations, "bad_values": "ignore", "details": ["low", "high"]}
    found = ask("parameters-table", columns=columns, **options)["columns"]
    found = {name: np.array(x, dtype=float) for name, x in found.items() if "soil_type" not in name}
    for name in set(NAMES) & set(BOUNDS):
        value, low, high = (found[name + suffix] for suffix in ("", "_low", "_high"))
        least, most = BOUNDS[name]
        assert not ((value < least) | (value > most) | (low > value) | (high < value)).any(), name
    for lesser, greater in ORDERED_PAIRS:
        assert not (found[lesser] > found[greater] * 1.00001).any()


def test_a_warning_about_one_parameter_names_it(ask):
    columns = {"soil_type": ["clay", "clay"], "water_content_pct": [60, 190]}
    answer = ask("parameters-table", columns=columns, parameters=["void_ratio"])
    outside = [each for each in answer["row_warnings"] if each["code"] == "outside_checked_range"]
    assert [(each["parameter"], each["rows"]) for each in outside] == [("void_ratio", [1])]
