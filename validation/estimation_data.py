"""The Fukui samples and oedometer tests and the Karlsruhe sand, in the service's fields."""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ground_data import fukui_sites

from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_estimation.definitions import permeability_m_per_s
from softground_estimation.schemas.samples import SampleColumns

Row = dict[str, Any]


def data_dir() -> Path:
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    return Path(sys.argv[1]) if len(sys.argv) > 1 else default


def as_columns(rows: list[Row]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def fukui_samples(data: Path) -> list[Row]:
    return [
        {"borehole": row["borehole"], "jgs_symbol": row["jgs_symbol"] or None, **_measured(row)}
        for row in _read(data, "samples.csv")
    ]


def fukui_specimens(data: Path) -> list[Row]:
    """A row per oedometer test. cv, mv and k are geometric means over the load steps at one to
    four times the yield stress; Cs is the chord of the final unloading."""
    rows = []
    for row, stages, steps in _oedometer_tests(data):
        near = [step for step in steps if step["stress"] <= 4 * row["yield_stress_kpa"]]
        timed = [step["cv"] for step in near if step["cv"] > 0]
        if near:
            row["mv_m2_per_kn"] = _geometric_mean([step["mv"] for step in near])
        if timed:
            row["cv_m2_per_year"] = _geometric_mean(timed) * M2_PER_YEAR_PER_CM2_PER_DAY
            row["k_m_per_s"] = permeability_m_per_s(row["cv_m2_per_year"], row["mv_m2_per_kn"])
        top, last = max(stages, key=lambda stage: float(stage["stress_kpa"])), stages[-1]
        if top is not last:
            swelling = float(last["void_ratio"]) - float(top["void_ratio"])
            cycles = np.log10(float(top["stress_kpa"]) / float(last["stress_kpa"]))
            row["swelling_index"] = float(swelling / cycles)
        rows.append(row)
    return rows


def fukui_load_steps(data: Path) -> list[Row]:
    """A row per load step above the yield stress, with its mean stress and mv."""
    return [
        {**row, "consolidation_stress_kpa": step["stress"], "mv_m2_per_kn": step["mv"]}
        for row, _, steps in _oedometer_tests(data)
        for step in steps
    ]


def fukui_spt_pairs(data: Path) -> list[Row]:
    """Each qu and yield stress with the mean N of the penetration tests within 1.2 m of it."""
    rows = []
    for site, boreholes in fukui_sites(data).items():
        for borehole in boreholes:
            tests = [
                (test.depth_m + 0.15, 300 * test.blows / test.penetration_mm)
                for test in borehole.spt
                if test.penetration_mm and None not in (test.depth_m, test.blows)
            ]
            for sample in borehole.samples:
                if not (sample.qu_kpa or sample.yield_stress_kpa) or sample.top_m is None:
                    continue
                middle = (sample.top_m + (sample.bottom_m or sample.top_m)) / 2
                if near := [n for depth, n in tests if abs(depth - middle) <= 1.2]:
                    rows.append(
                        {
                            "borehole": f"{site}-{borehole.name}",
                            "jgs_symbol": sample.jgs_symbol,
                            "qu_kpa": sample.qu_kpa,
                            "yield_stress_kpa": sample.yield_stress_kpa,
                            "spt_n": float(np.mean(near)),
                        }
                    )
    return rows


def karlsruhe_specimens(data: Path) -> list[Row]:
    """The files are numbered in fives by density, and their first void ratio starts the shear."""
    specimens = []
    for path in sorted((data / "karlsruhe-sand").glob("TMD*.dat"), key=lambda p: int(p.stem[3:])):
        lines = [
            line
            for line in path.read_text("latin-1").splitlines()
            if line.strip()[:1].isdigit() or line.startswith("-")
        ]
        axial, volumetric, _, _, void_ratio, q, p, _ = np.loadtxt(lines).T
        specimens.append(
            {
                "name": path.stem,
                "series": f"density {(int(path.stem[3:]) + 4) // 5}",
                "cell_pressure_kpa": float(np.median(p - q / 3)),
                "consolidated_void_ratio": float(void_ratio[0]),
                "axial_strain_pct": axial.tolist(),
                "deviator_stress_kpa": q.tolist(),
                "volumetric_strain_pct": volumetric.tolist(),
            }
        )
    return specimens


def _oedometer_tests(data: Path) -> Iterator[tuple[Row, list[Row], list[Row]]]:
    stages = defaultdict(list)
    for stage in _read(data, "oedometer_stages.csv"):
        stages[stage["specimen"]].append(stage)
    # The sheets carry no soil symbol; the summary table of the same delivery does.
    symbols = {
        (
            row["borehole"].partition("-")[0],
            float(row["top_m"]),
            float(row["yield_stress_kpa"]),
        ): row["jgs_symbol"]
        for row in _read(data, "samples.csv")
        if row["top_m"] and row["yield_stress_kpa"]
    }
    for specimen in _read(data, "oedometer_specimens.csv"):
        row = _measured(specimen)
        row["borehole"] = f"{specimen['delivery']}-{Path(specimen['file']).parent.name}"
        key = (specimen["delivery"], float(specimen["top_m"]), row["yield_stress_kpa"])
        row["jgs_symbol"] = symbols.get(key) or None
        steps = []
        for stage in stages[specimen["specimen"]]:
            stress, step = float(stage["stress_kpa"]), float(stage["stress_step_kpa"])
            mean = float(np.sqrt(stress * (stress - step))) if 0 < step < stress else 0.0
            if mean >= row["yield_stress_kpa"]:
                mv, cv = float(stage["mv_m2_per_kn"]), float(stage["cv_cm2_per_day"] or -1)
                steps.append({"stress": mean, "mv": mv, "cv": cv})
        yield row, stages[specimen["specimen"]], steps


def _measured(row: Row) -> Row:
    """The numbers as delivered, where -1 means non-plastic in a limit and missing elsewhere."""
    names = (name for name in SampleColumns.model_fields if name != "jgs_symbol")
    values: Row = {name: float(row[name]) for name in names if row.get(name)}
    non_plastic = values.get("liquid_limit_pct") == -1
    return {"non_plastic": non_plastic, **{name: x for name, x in values.items() if x != -1}}


def _geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def _read(data: Path, name: str) -> list[Row]:
    with (data / "fukui" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
