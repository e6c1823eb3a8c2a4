"""The ground model on real sites: forecasts with tests withheld, yield stresses, and bare logs.

    python validation/ground.py [DATA_DIR]

Each Fukui site is forecast with regressions that were fitted without it.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from estimation_data import data_dir
from ground_data import Sites, assess_site, british_sites, fukui_sites, kunijiban_logs
from ground_fit import fit, logged_tests

from softground_estimation.fields import PC, QU, N, W
from softground_estimation.strata import values
from softground_estimation.strata.regressions import fitted, predict
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.ground.layers import ORGANIC_SOILS
from softground_gateway.workflows.assessment.schemas import AssessedBorehole

_OF_THE_OEDOMETER = dict.fromkeys(
    ("compression_index", "swelling_index", "yield_stress_kpa", "cv_cm2_per_day", "mv_m2_per_kn")
)


class Score(NamedTuple):
    boreholes: int
    median: float
    within_factor_2: float
    in_band: float

    def __str__(self) -> str:
        return (
            f"{self.boreholes:4} boreholes, median {self.median:.2f}, within a factor 2"
            f" {self.within_factor_2:.0%}, inside P10 to P90 {self.in_band:.0%}"
        )


def without_oedometer(borehole: Borehole) -> Borehole:
    samples = [sample.model_copy(update=_OF_THE_OEDOMETER) for sample in borehole.samples]
    return borehole.model_copy(update={"samples": samples, "oedometer_sheets": []})


def log_alone(borehole: Borehole) -> Borehole:
    return borehole.model_copy(update={"samples": [], "oedometer_sheets": []})


Pairs = list[tuple[AssessedBorehole, AssessedBorehole]]


def withheld(sites: Sites, data: Path | None = None) -> dict[str, Pairs]:
    """Each borehole that has an oedometer test of its own, with and without the site's tests.

    With `data`, the regressions are fitted again without each site.
    """
    pairs: dict[str, Pairs] = {"index tests": [], "log alone": []}
    for name, boreholes in sites.items():
        if not any(map(_has_oedometer, boreholes)):
            continue
        model = fit(data, without=name) if data else fitted()
        with patch.object(values, "fitted", lambda model=model: model):
            tested = assess_site(boreholes).boreholes
            for label, strip in (("index tests", without_oedometer), ("log alone", log_alone)):
                stripped = assess_site(list(map(strip, boreholes))).boreholes
                pairs[label] += [
                    (full, bare)
                    for given, full, bare in zip(boreholes, tested, stripped, strict=True)
                    if _has_oedometer(given) and full.final_settlement_m
                    if given.layers or label == "index tests"
                ]
    return pairs


def score(pairs: Pairs) -> Score:
    """A borehole that loses its forecast with its tests counts as a miss."""
    ratios = np.array([(x.final_settlement_m or 0) / full.final_settlement_m for full, x in pairs])
    inside = [
        bool(band := bare.final_settlement_band_m)
        and band.p10 <= full.final_settlement_m <= band.p90
        for full, bare in pairs
    ]
    near = (ratios >= 0.5) & (ratios <= 2)
    return Score(len(pairs), np.median(ratios), near.mean(), np.mean(inside))


def t90_ratios(pairs: Pairs) -> list[float]:
    """Where the borehole's cv was measured."""
    return [
        bare.time_to_degree[1].time_day / full.time_to_degree[1].time_day
        for full, bare in pairs
        if bare.time_to_degree
        and any(
            (x := one.parameters.cv_m2_per_year) and x.source == "measured" for one in full.layers
        )
    ]


def yield_stress_ratios(data: Path) -> dict[str, np.ndarray]:
    """Estimated over measured, from each kind of evidence and the overburden."""
    tests = logged_tests(data)
    measured, blank = np.isfinite(tests[PC]), np.full(len(tests[PC]), np.nan)
    cases = {
        "from qu": ((QU,), np.isfinite(tests[QU])),
        "from qu and water content": ((QU, W), np.isfinite(tests[QU] * tests[W])),
        "from N": ((N,), np.isfinite(tests[N])),
        "organic soil, from qu": ((QU,), tests["organic"] & np.isfinite(tests[QU])),
        "organic soil, from all it has": ((QU, N, W), tests["organic"]),
    }
    found = {label: blank.copy() for label in cases}
    for site in np.unique(tests["site"][measured]):
        model, held = fit(data, without=site), tests["site"] == site
        for label, (known, rows) in cases.items():
            given = tests | {name: blank for name in (QU, N, W) if name not in known}
            ratio = np.exp(predict(PC, given, model).log_value) / tests[PC]
            found[label][held & rows] = ratio[held & rows]
    return {label: ratios[np.isfinite(ratios)] for label, ratios in found.items()}


def bare_logs(data: Path) -> list[AssessedBorehole]:
    """The KuniJiban logs that have 2 m or more of clay or silt."""
    logs = (borehole for boreholes in kunijiban_logs(data).values() for borehole in boreholes)
    return [assess_site([log]).boreholes[0] for log in logs if _clay_m(log) >= 2]


def greatest_mineral_strain(borehole: AssessedBorehole) -> float:
    return max(
        (layer.final_settlement_m or 0) / layer.thickness_m
        for layer in borehole.layers
        if layer.soil_type not in ORGANIC_SOILS
    )


def _clay_m(borehole: Borehole) -> float:
    return sum(
        layer.bottom_m - layer.top_m
        for layer in borehole.layers
        if described_soil(layer.description) in ("clay", "silt", "cohesive")
    )


def _has_oedometer(borehole: Borehole) -> bool:
    sheets = any(sheet.stages and not sheet.remoulded for sheet in borehole.oedometer_sheets)
    return sheets or any(sample.compression_index for sample in borehole.samples)


def _lines(data: Path) -> Iterator[str]:
    for region, pairs in (
        ("Fukui", withheld(fukui_sites(data), data)),
        ("UK", withheld(british_sites(data))),
    ):
        for label, found in pairs.items():
            yield f"{region}, {label}: {score(found)}"
            low, middle, high = np.percentile(times := t90_ratios(found), [10, 50, 90])
            yield f"  t90 at {len(times)}: median {middle:.2f}, P10 {low:.2f}, P90 {high:.2f}"
        methods = [full.final_settlement_by_method for full, _ in pairs["index tests"]]
        ratios = [(x.delta_e_m / x.cc_m, x.mv_m / x.cc_m) for x in methods if x and x.delta_e_m]
        by_curve, by_mv = np.median(ratios, axis=0)
        yield f"  over the Cc method at {len(ratios)}: Δe {by_curve:.2f}, mv {by_mv:.2f}"
    for label, ratios in yield_stress_ratios(data).items():
        near = np.mean(np.abs(np.log(ratios)) <= np.log(2))
        yield (
            f"Yield stress {label}: {len(ratios)} tests, median {np.median(ratios):.2f},"
            f" within a factor 2 {near:.0%}"
        )
    logs = bare_logs(data)
    answered = [log for log in logs if log.final_settlement_m is not None]
    strains = np.array([greatest_mineral_strain(log) for log in answered])
    finals = [log.final_settlement_m for log in answered]
    yield (
        f"KuniJiban: {len(answered)} of {len(logs)} logs get a forecast, median"
        f" {np.median(finals):.2f} m, greatest {max(finals):.2f} m; {(strains > 0.2).sum()} strain"
        f" mineral soil by over 20 %, and the greatest strain is {strains.max():.0%}"
    )


if __name__ == "__main__":
    for line in _lines(data_dir()):
        print(line, flush=True)
