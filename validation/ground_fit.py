"""Fit the regressions behind the design values of strata to Fukui's logs and tests.

    python validation/ground_fit.py [DATA_DIR]

Rewrites the estimation service's strata/fitted.json.
"""

import csv
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
from estimation_data import as_columns, data_dir, fukui_specimens
from ground_data import DirectServices, fukui_sites

from softground.notes import Notes
from softground.tables import Arrays, Floats, Mask
from softground_estimation.fields import CC, CS, CV, PC, QU, WL, N, W
from softground_estimation.schemas.parameters import ParametersTableRequest
from softground_estimation.strata.layers import soil_flags
from softground_estimation.strata.regressions import (
    FITTED_FILE,
    FORMS,
    OVERBURDEN,
    Fitted,
    Regression,
    Scatter,
    term,
)
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.ground.design import BoreholeGround
from softground_gateway.ground.layering import divide
from softground_gateway.ground.layers import ORGANIC_SOILS, Column
from softground_gateway.ground.oedometer import LoadingCurve
from softground_gateway.ground.samples import gather_samples, screen_samples
from softground_gateway.ground.soil_names import is_humic, is_sandy

# Errors beyond about 40 % weigh in proportion, not squared, so that a slip cannot steer a fit.
_ROBUST_SCALE = 0.4
_INDEX_TESTS = ("jgs_symbol", W, WL, "plastic_limit_pct", "particle_density_g_per_cm3")


def fit(data: Path, without: str = "") -> Fitted:
    """`without` names a site that takes no part."""
    tests, specimens = (_kept(table, without) for table in (logged_tests(data), _specimens(data)))
    ranges = {name: _range(tests[name], 1) for name in (W, WL, N, QU, PC, OVERBURDEN)}
    ranges |= {CC: _range(tests[CC], 0), CV: _range(specimens[CV], 5)}
    # Strength goes on rising past the few stiff clays of the data.
    ranges |= {N: (0, 50), QU: (ranges[QU][0], 1000), OVERBURDEN: (0, 2000)}
    by_log = tests | soil_flags(tests["logged_organic"], tests["logged_humic"])
    regressions = {
        target: [
            _regression(by_log if target == W else tests, target, terms, ranges) for terms in forms
        ]
        for target, forms in FORMS.items()
    }
    ratio, organic = specimens["recompression_ratio"], specimens["organic"]
    ratios = {"mineral": np.nanmedian(ratio[~organic]), "organic": np.nanmedian(ratio[organic])}
    expected = np.where(organic, ratios["organic"], ratios["mineral"])
    scatter = {CS: _scatter(np.log(ratio / expected), specimens["site"])}
    for name in (CC, CV):
        errors = np.log(specimens[name] / specimens[f"estimated_{name}"])
        scatter[name] = _scatter(errors, specimens["site"])
    return Fitted(
        regressions=regressions,
        scatter=scatter,
        recompression_ratio={name: round(value, 3) for name, value in ratios.items()},
        ranges=ranges,
    )


@cache
def logged_tests(data: Path) -> Arrays:
    """A row for each sample of clay, silt or peat that lies in a logged layer."""
    columns = []
    for site, boreholes in fukui_sites(data).items():
        for borehole in boreholes:
            notes, own = Notes(), BoreholeGround(name=borehole.name)
            samples = gather_samples(borehole, "", notes)
            column = Column(borehole, own, 0, notes, borehole.water_depth_m or 0, samples)
            columns.append((site, column))
    screen_samples([(x, c.notes) for _, c in columns for x in c.samples], DirectServices())
    densities = defaultdict(list)
    for _, column in columns:
        divide(column, None)
        for layer in column.layers:
            if layer.sample and layer.compressible and layer.sample.wet_density_g_per_cm3:
                layer.unit_weight = 9.81 * layer.sample.wet_density_g_per_cm3
                densities[layer.soil_type].append(layer.unit_weight)
    usual = {soil: np.median(weights) for soil, weights in densities.items()}
    rows = []
    for site, column in columns:
        for layer in column.layers:
            layer.unit_weight = layer.unit_weight or usual.get(layer.soil_type, 18)
        for layer in column.layers:
            if layer.compressible and layer.description and (sample := layer.sample):
                logged = described_soil(layer.description)
                rows.append(
                    {name: getattr(sample.values, name) for name in (W, WL, QU, PC, CC)}
                    | {
                        N: layer.nearby_n,
                        OVERBURDEN: column.overburden_kpa([sample.depth_m])[0],
                        "site": site,
                        "sandy": is_sandy(layer.description),
                        "organic": layer.soil_type in ORGANIC_SOILS,
                        "logged_organic": logged in ORGANIC_SOILS,
                        "logged_humic": is_humic(layer.description),
                    }
                )
    return _arrays(rows)


@cache
def _specimens(data: Path) -> Arrays:
    """A row for each oedometer test, with what its index tests alone give."""
    specimens = fukui_specimens(data)
    known = as_columns([{name: row.get(name) for name in _INDEX_TESTS} for row in specimens])
    request = ParametersTableRequest(
        columns=known, parameters=[CC, CV], details=[], bad_values="ignore"
    )
    estimated = DirectServices().parameters(request).columns
    return _arrays(
        [
            {
                "site": row["borehole"].partition("-")[0],
                "organic": estimated["soil_type"][at] in ORGANIC_SOILS,
                "recompression_ratio": _recompression_ratio(row, curve, logged_tests(data)),
                **{name: row.get(name) for name in (CC, CV)},
                **{f"estimated_{name}": estimated[name][at] for name in (CC, CV)},
            }
            for at, (row, curve) in enumerate(zip(specimens, _curves(data), strict=True))
        ]
    )


def _recompression_ratio(specimen: dict, curve: LoadingCurve, logged: Arrays) -> float:
    """As the ground model reads a curve, which takes the overburden from the specimen's log."""
    same = logged["site"] == specimen["borehole"].partition("-")[0]
    same &= np.abs(logged[PC] - specimen[PC]) < 0.6
    if not same.any():
        return np.nan
    lines = curve.two_lines(logged[OVERBURDEN][same][0], specimen[PC])
    return lines.recompression_index / specimen[CC]


def _curves(data: Path) -> list[LoadingCurve]:
    stages = defaultdict(list)
    with (data / "fukui" / "oedometer_stages.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            stages[row["specimen"]].append((float(row["stress_kpa"]), float(row["void_ratio"])))
    curves = []
    for points, specimen in zip(stages.values(), fukui_specimens(data), strict=True):
        stress, voids = np.array(points[: points.index(max(points)) + 1]).T
        curves.append(LoadingCurve(stress, voids, np.empty(0), specimen["void_ratio"]))
    return curves


def _regression(tests: Arrays, target: str, terms: tuple[str, ...], ranges: dict) -> Regression:
    """Huber's least squares in logarithms, moved so that half the tests lie on each side."""
    design = np.column_stack(
        [np.ones(len(tests["site"])), *(term(x, tests, ranges) for x in terms)]
    )
    logs = np.log(tests[target])
    rows: Mask = np.isfinite(design).all(axis=1) & np.isfinite(logs)
    design, logs, weights = design[rows], logs[rows], np.ones(rows.sum())
    for _ in range(10):
        found = np.linalg.lstsq(design * weights[:, None], logs * weights)[0]
        errors = logs - design @ found
        weights = np.sqrt(_ROBUST_SCALE / np.maximum(np.abs(errors), _ROBUST_SCALE))
    return Regression(
        factor=float(f"{np.exp(found[0] + np.median(errors)):.4g}"),
        exponents=dict(zip(terms, found[1:].round(3).tolist(), strict=True)),
        **dict(_scatter(errors, tests["site"][rows])),
    )


def _scatter(errors: Floats, sites: np.ndarray) -> Scatter:
    """The variances between and within sites, by a one-way analysis of variance."""
    known = np.isfinite(errors)
    errors, site = errors[known], np.unique(sites[known], return_inverse=True)[1]
    counts = np.bincount(site)
    means, total, groups = np.bincount(site, errors) / counts, len(errors), len(counts)
    within = ((errors - means[site]) ** 2).sum() / (total - groups)
    between = (counts * (means - errors.mean()) ** 2).sum() / (groups - 1)
    size = (total - (counts**2).sum() / total) / (groups - 1)
    return Scatter(
        between_sites=round(np.sqrt(max(between - within, 0) / size), 3),
        within_site=round(np.sqrt(within), 3),
        tests=total,
        sites=groups,
    )


def _range(values: Floats, tail_pct: float) -> tuple[float, float]:
    low, high = np.nanpercentile(values, [tail_pct, 100 - tail_pct])
    return float(f"{low:.3g}"), float(f"{high:.3g}")


def _kept(table: Arrays, without: str) -> Arrays:
    return {name: values[table["site"] != without] for name, values in table.items()}


def _arrays(rows: list[dict]) -> Arrays:
    return {
        name: np.array(values, dtype=None if isinstance(values[0], str | bool) else float)
        for name, values in as_columns(rows).items()
    }


if __name__ == "__main__":
    text = fit(data_dir()).model_dump_json(indent=1)
    Path(str(FITTED_FILE)).write_text(text + "\n", encoding="utf-8")
