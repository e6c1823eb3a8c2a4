"""The largest request of each kind that the limits allow, made from the routes' own examples.

All values are invented. Add a line to `largest_requests` for a route that can be large.
"""

import io
import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from csv_table import invented_csv

from softground.tables import MAX_ROWS
from softground_gateway.readers import limits

Content = dict[str, Any]
"""What httpx is given to send."""
TABLE = "/v1/estimation/parameters-table"


def as_json(body: Any) -> Content:
    text = json.dumps(body, separators=(",", ":")).encode()
    return {"content": text, "headers": {"content-type": "application/json"}}


def as_file(content: bytes, name: str = "invented.csv", **parts: Any) -> Content:
    return {
        "files": {"file": (name, content)},
        "data": {k: json.dumps(v) for k, v in parts.items()},
    }


def resampled(record: dict[str, Any], points: int) -> dict[str, Any]:
    """A record of readings, with more of them between those that it has."""

    def more(values: list[float]) -> list[float]:
        at = np.linspace(0, len(values) - 1, points)
        return np.interp(at, range(len(values)), values).round(12).tolist()

    return {k: more(v) if isinstance(v, list) else v for k, v in record.items()}


def repeated(items: list[Any], count: int) -> list[Any]:
    return (items * (count // len(items) + 1))[:count]


def _table(body: dict[str, Any], rows: int = MAX_ROWS) -> dict[str, Any]:
    return {"columns": {name: repeated(cells, rows) for name, cells in body["columns"].items()}}


def _every_column(sign: int = 1, rows: int = MAX_ROWS) -> dict[str, list[float]]:
    """A consistent clay with every number measured, each to 17 figures."""
    clay = {
        **{"spt_n": 2, "gravel_pct": 1, "sand_pct": 9, "silt_pct": 40, "clay_pct": 50},
        **{"fines_pct": 90, "water_content_pct": 60, "particle_density_g_per_cm3": 2.65},
        **{"wet_density_g_per_cm3": 1.637, "dry_density_g_per_cm3": 1.023, "void_ratio": 1.59},
        **{"d20_mm": 0.002, "d50_mm": 0.005, "liquid_limit_pct": 70, "plastic_limit_pct": 30},
        **{"plasticity_index": 40, "qu_kpa": 50, "e50_kpa": 4000, "yield_stress_kpa": 90},
        **{"compression_index": 0.6, "swelling_index": 0.06, "cv_m2_per_year": 3},
        **{"mv_m2_per_kn": 0.001, "k_m_per_s": 1e-9, "consolidation_stress_kpa": 150},
    }
    noise = sign * (1 - np.random.default_rng(1).uniform(0, 1e-4, rows))
    return {name: (value * noise).tolist() for name, value in clay.items()}


def _widest_csv() -> bytes:
    """As many cells as a file may hold."""
    table = pd.read_csv(io.BytesIO(invented_csv(MAX_ROWS - 1)))
    for extra in range(limits.CELLS // MAX_ROWS - table.shape[1]):
        table[f"remark {extra}"] = np.arange(len(table)) % 9000 + 1000
    return table.to_csv(index=False).encode()


def _fullest_csv() -> bytes:
    table = pd.DataFrame(_every_column(rows=MAX_ROWS - 1))
    named = pd.read_csv(io.BytesIO(invented_csv(len(table))), usecols=range(4))
    return named.join(table).to_csv(index=False, float_format="%.4g").encode()


def _workbook(rows: int) -> bytes:
    written = io.BytesIO()
    pd.read_csv(io.BytesIO(invented_csv(rows))).to_excel(written, index=False, engine="xlsxwriter")
    return written.getvalue()


def _finest(case: dict[str, Any]) -> dict[str, Any]:
    grid = {"times_day": list(range(1, 2001)), "depths_m": np.linspace(0, 10, 100).tolist()}
    return case | grid | {"profiles": True}


def _site(body: dict[str, Any], boreholes: int) -> dict[str, Any]:
    [hole] = body["boreholes"]
    return body | {"boreholes": [hole | {"name": f"B-{n}"} for n in range(boreholes)]}


def _ensemble(body: dict[str, Any]) -> dict[str, Any]:
    """Members times days is what an ensemble holds."""
    uncertainty = body["uncertainty"] | {"members": 2500}
    return body | {"times_day": list(range(1, 2001)), "uncertainty": uncertainty}


def largest_requests(examples: dict[str, Any]) -> dict[str, tuple[str, Callable[[], Content]]]:
    """By name: the target to post to, and what makes the request."""
    cases: dict[str, tuple[str, Callable[[], Content]]] = {}

    def add(name: str, target: str, make: Callable[[Any], Any]) -> None:
        cases[name] = target, lambda: as_json(make(examples[target.partition("?")[0]]))

    def upload(name: str, target: str, make: Callable[[], Content]) -> None:
        cases[name] = target, make

    def longer(key: str, count: int, points: int) -> Callable[[Any], Any]:
        return lambda body: (
            body | {key: [resampled(one, points) for one in repeated(body[key], count)]}
        )

    upload("table, CSV to CSV", f"{TABLE}?format=csv", lambda: as_file(invented_csv(MAX_ROWS - 1)))
    upload("table, CSV to JSON", f"{TABLE}?lang=ja", lambda: as_file(invented_csv(MAX_ROWS - 1)))
    upload("table, widest CSV", f"{TABLE}?format=csv", lambda: as_file(_widest_csv()))
    upload("table, from a workbook", TABLE, lambda: as_file(_workbook(MAX_ROWS - 1), "a.xlsx"))
    upload("table to a workbook", f"{TABLE}?format=xlsx", lambda: as_file(invented_csv(50_000)))
    upload("table to a report", f"{TABLE}?format=html", lambda: as_file(invented_csv(MAX_ROWS - 1)))
    upload("import", "/v1/imports", lambda: as_file(invented_csv(MAX_ROWS - 1)))
    upload("import, every column", "/v1/imports", lambda: as_file(_fullest_csv()))
    add("table, every column to CSV", f"{TABLE}?format=csv", lambda _: {"columns": _every_column()})
    add("table, every column", TABLE, lambda _: {"columns": _every_column()})
    add(
        "table, every cell wrong",
        TABLE,
        lambda _: {"columns": _every_column(-1, 20_000), "bad_values": "ignore"},
    )
    add("classification table", "/v1/consistency/classification-table?format=csv", _table)
    add("plasticity chart", "/v1/consistency/classification-table?format=png", _table)
    add("mixture table", "/v1/consistency/mixture-table", _table)
    add(
        "calibration",
        "/v1/estimation/calibration",
        lambda body: {"columns": _every_column(rows=20_000) | _table(body, 20_000)["columns"]},
    )
    add(
        "strata",
        "/v1/estimation/strata",
        lambda body: {"strata": [{"layers": repeated(body["strata"][0]["layers"], 6)}] * 15_000},
    )
    add("strength table", "/v1/consistency/strength-correction-table", _table)
    add("triaxial tests", "/v1/estimation/triaxial-tests", longer("specimens", 26, 100_000))
    add("direct shear tests", "/v1/estimation/direct-shear-tests", longer("specimens", 26, 100_000))
    add("increment", "/v1/consolidation/increment", lambda body: resampled(body, 200_000))
    add(
        "oedometer test",
        "/v1/consolidation/oedometer-test",
        lambda body: longer("stages", len(body["stages"]), 1_000_000 // len(body["stages"]))(body),
    )
    add("back-analysis", "/v1/consolidation/back-analysis", lambda body: resampled(body, 100_000))
    add("settlement", "/v1/consolidation/settlement", _finest)
    add(
        "batch",
        "/v1/consolidation/settlement-batch",
        lambda body: {"cases": [body["cases"][0] | {"profiles": True}] * 2000},
    )
    add("site assessment", "/v1/site-assessments", lambda body: _site(body, 5000))
    add("ensemble", "/v1/settling/ensembles", _ensemble)
    add("numbers in quotes", "/v1/consolidation/settlement", quoted_numbers)
    add("unknown fields", "/v1/consolidation/settlement", unknown_fields)
    return cases


def quoted_numbers(case: dict[str, Any]) -> dict[str, Any]:
    table = {"model": "curve", "stress_kpa": ["100.0"] * 200, "void_ratio": ["1.500"] * 200}
    return case | {"times_day": ["1.5"] * 2_000_000, "layers": [{"compression": table}] * 200}


def unknown_fields(case: dict[str, Any]) -> dict[str, Any]:
    return case | {f"f{number:07}": 1 for number in range(1_000_000)}
