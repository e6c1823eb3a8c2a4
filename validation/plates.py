"""Forecasts from plates that were cut short, against what they read later.

Usage: python -m validation.plates real [DATA_DIR]
       python -m validation.plates invented [COUNT [GIVEN...]]

The peat plate is from Deltares (GEOLib, MIT). The rod is from CEMS (cemsbv/BAEC, MIT); it has no
header and no ground profile, and its columns 7 and 8 are taken as settlement and fill thickness.
"""

import csv
import json
import sys
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from softground_consolidation.back_analysis.forecast import answer_back_analysis
from softground_consolidation.schemas.back_analysis import BackAnalysisAnswer, BackAnalysisRequest
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.forecast import settlement_curve
from validation.invented_plates import GIVEN, InventedPlate, invent

HELD_OUT_SEED = 2
"""The priors and the least error of the method were settled on seed 1."""
PEAT_CUTS = (317, 358, 444, 527, 594, 678)
ROD_CUTS = (223, 246, 273, 313, 341)

Readings = dict[str, list[float]]


def peat(data: Path) -> tuple[Readings, dict[str, Any]]:
    """The plate's readings, and its ground."""
    day, read = np.loadtxt(data / "plates/deltares-peat.csv", delimiter=",", skiprows=1).T.tolist()
    ground = json.loads((data / "plates/deltares-peat-ground.json").read_text(encoding="utf-8"))
    case = {name: value for name, value in ground.items() if name in SettlementCase.model_fields}
    return {"time_day": day, "settlement_m": read}, case


def rod(data: Path) -> Readings:
    """The rod's readings, with its fill."""
    with (data / "misc/settlement_rod.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    dates = [datetime.strptime(row[1], "%m/%d/%Y") for row in rows]
    return {
        "time_day": [float((date - dates[0]).days) for date in dates],
        "settlement_m": [float(row[6]) for row in rows],
        "fill_height_m": [float(row[7]) for row in rows],
    }


def cut_short(readings: Readings, day: float, **fields: Any) -> BackAnalysisAnswer:
    """The forecast of the last reading, from those up to a day."""
    count = int(np.searchsorted(readings["time_day"], day, side="right"))
    known = {name: values[:count] for name, values in readings.items()}
    request = known | {"times_day": readings["time_day"][-1:]} | fields
    return answer_back_analysis(BackAnalysisRequest.model_validate(request))


def score(plates: list[InventedPlate], given: str) -> dict[str, float]:
    """Errors are shares of what was still to come. A plate with no forecast is missed."""
    rows = []
    for plate in plates:
        answer = answer_back_analysis(BackAnalysisRequest.model_validate(plate.requests[given]))
        asaoka, hyperbola, error = (
            (one.settlement_m[0] - plate.later_m) / plate.to_come_m if one else np.nan
            for one in (answer.asaoka, answer.hyperbolic, answer.forecast)
        )
        found = answer.forecast
        low, high = (found.low_m[0], found.high_m[0]) if found else (np.nan, np.nan)
        ends = (found.final_low_m, found.final_high_m or np.inf) if found else (np.nan, np.nan)
        rows.append(
            {
                "In the band": low <= plate.later_m <= high,
                "Above it": plate.later_m > high,
                "Median error": abs(error) if found else np.inf,
                "Median signed error": error,
                "Median width": (high - low) / plate.to_come_m,
                "Asaoka's error": abs(asaoka),
                "Hyperbola's error": abs(hyperbola),
                "At 50 years, in the band": ends[0] <= plate.end_m <= ends[1],
                "At 50 years, above it": plate.end_m > ends[1],
            }
        )
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return {
        name: float(column.mean() if column.dtype == bool else np.nanmedian(column))
        for name, column in columns.items()
    }


def _real_rows(
    name: str, readings: Readings, cuts: tuple[int, ...], **fields: Any
) -> Iterator[str]:
    measured = readings["settlement_m"][-1]
    for day in cuts:
        answer = cut_short(readings, day, **fields)
        found = answer.forecast
        assert found
        low, high = found.low_m[0], found.high_m[0]
        errors = (
            f"{1000 * (one.settlement_m[0] - measured):+.0f}" if one else "–"
            for one in (found, answer.asaoka, answer.hyperbolic)
        )
        yield (
            f"| {name} | {day} | {1000 * (measured - found.last_reading_m):.0f} "
            f"| {found.settlement_m[0]:.3f} ({low:.3f} to {high:.3f}) "
            f"| {'Yes' if low <= measured <= high else 'No'} | {' | '.join(errors)} |"
        )


def _real(data: Path) -> None:
    readings, ground = peat(data)
    print("| Plate | Day | To come, mm | Forecast, m | In band | Error, mm | Asaoka | Hyperbola |")
    print(*_real_rows("Peat", readings, PEAT_CUTS, ground=ground), sep="\n")
    print(*_real_rows("Rod", rod(data), ROD_CUTS), sep="\n")
    days = [134, 288, 444, 594, 877]
    measured = np.interp(days, readings["time_day"], readings["settlement_m"])
    curves = {"Measured": measured}
    for creep in ("after-primary", "isotache"):
        for is_buoyed in (False, True):
            changed = ground | {"creep": creep, "ground_buoyancy": is_buoyed}
            name = f"{creep}, ground_buoyancy {is_buoyed}"
            curves[name] = settlement_curve(SettlementCase.model_validate(changed), days)
    print(f"\nForward, with nothing fitted, on days {days}, and from the fourth to the last in mm:")
    for name, curve in curves.items():
        cells = " | ".join(f"{value:.3f}" for value in curve)
        print(f"| {name} | {cells} | {1000 * (curve[-1] - curve[-2]):.0f} |")


def _invented(count: str = "200", *givens: str) -> None:
    plates = [invent(HELD_OUT_SEED, number) for number in range(int(count))]
    print(f"Median still to come: {np.median([plate.to_come_m for plate in plates]):.3f} m")
    for given in givens or GIVEN:
        figures = (f"{name} {value:.1%}" for name, value in score(plates, given).items())
        print(f"Given {given}: {'; '.join(figures)}", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["invented"]:
        _invented(*sys.argv[2:])
    else:
        _real(Path(sys.argv[2]) if sys.argv[2:] else Path(__file__).parents[2] / "shared/data")
