"""Invented settlement plates, on richer ground than a fit assumes.

Each has two to five layers of clay or peat, perhaps a sand seam, permeability that falls with the
void ratio, isotache creep, buoyant fill and ground, staged filling, and drains on 6 in 10, which
may stop short of the base. Readings are uneven and scattered, and so are the surveys of the fill.
They come from Softground's own solver, so they test the fit and not the soil mechanics.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.forecast import settlement_curve
from softground_consolidation.settlement.model import SERVICE_LIFE_DAY

LEAST_TO_COME_M = 0.05
"""A plate with less to come is drawn again: its error would be that of levelling."""
GIVEN = ("fill", "ground", "readings")
"""What goes with the readings: the fill's height, a rough ground, or nothing."""


@dataclass(frozen=True)
class InventedPlate:
    requests: dict[str, dict[str, Any]]
    """By what is given. Each asks for one later day."""
    to_come_m: float
    later_m: float
    """What the plate reads on that day."""
    end_m: float
    """Its settlement fifty years after the last reading."""


def invent(seed: int, number: int) -> InventedPlate:
    """Cut short 0.3 to 3 filling times after filling, and read again at 2 to 4 times that age."""
    random = np.random.default_rng([seed, number])
    while True:
        case = _ground(random)
        filled = case["loads"][-1]["end_day"]
        cut = filled + max(filled * _between(random, 0.3, 3), 45)
        gaps = random.uniform(0.5, 1.5, 400) * max(random.uniform(5, 14), cut / 60)
        days = np.unique(np.append(0, np.cumsum(gaps).round()))
        days = days[days <= cut]
        later = round(days[-1] * random.uniform(2, 4))
        asked = [*days, later, days[-1] + SERVICE_LIFE_DAY]
        true, end = np.split(settlement_curve(SettlementCase.model_validate(case), asked), [-1])
        if true[-1] - true[-2] >= LEAST_TO_COME_M:
            break
    read = (true + random.normal(0, random.uniform(0.002, 0.008), len(true))).round(3)
    read[0] = 0
    fill = sum(
        load["fill"]["thickness_m"] * np.interp(days, [load["start_day"], load["end_day"]], [0, 1])
        for load in case["loads"]
    )
    surveyed = (fill + (fill > 0) * random.normal(0, 0.02, len(days))).round(2)
    plain = {"time_day": days.tolist(), "settlement_m": read[:-1].tolist(), "times_day": [later]}
    requests = {
        "fill": plain | {"fill_height_m": surveyed.tolist()},
        "ground": plain | {"ground": _rough(case, random)},
        "readings": plain,
    }
    return InventedPlate(requests, float(true[-1] - true[-2]), float(read[-1]), float(end[0]))


def _between(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _ground(random: np.random.Generator) -> dict[str, Any]:
    layers = [_soft_layer(random) for _ in range(random.integers(2, 6))]
    if random.random() < 0.3:
        sand = {"thickness_m": 0.5, "unit_weight_kn_per_m3": 19, "compression": {"model": "none"}}
        layers.insert(random.integers(1, len(layers)), sand)
    loads, day, stages = [], 0.0, random.integers(1, 5)
    for lift in random.dirichlet([4] * stages) * random.uniform(2, 7):
        end = day + round(random.uniform(10, 50))
        fill = {"thickness_m": float(lift), "unit_weight_kn_per_m3": random.uniform(17, 20)}
        loads.append({"start_day": day, "end_day": end, "fill": fill})
        day = end + round(random.uniform(10, 60))
    case = {
        "layers": layers,
        "loads": loads,
        "water_table_depth_m": random.uniform(0, 1.5),
        "existing_stress_kpa": random.uniform(5, 20),
        "drainage": "both" if random.random() < 0.6 else "top",
        "creep": "isotache",
        "strain": "large",
        "ground_buoyancy": True,
    }
    if random.random() < 0.6:
        case["drains"] = {
            "pattern": "square",
            "spacing_m": random.uniform(1, 2.2),
            "diameter_m": 0.05,
            "smear_diameter_ratio": 3,
            "smear_permeability_ratio": random.uniform(1.5, 4),
            "depth_m": sum(layer["thickness_m"] for layer in layers)
            * min(random.uniform(0.6, 1.4), 1),
        }
    return case


def _soft_layer(random: np.random.Generator) -> dict[str, Any]:
    is_peat = random.random() < 0.15
    voids = random.uniform(4, 8) if is_peat else random.uniform(1.2, 3)
    index = (1 + voids) * (random.uniform(0.3, 0.42) if is_peat else random.uniform(0.15, 0.33))
    # The k that gives this cv at 60 kPa.
    k = _between(random, 1.5, 20) / 3.156e7 * 9.81 * index / (1 + voids) / (2.3 * 60)
    return {
        "thickness_m": random.uniform(1, 3) if is_peat else random.uniform(1.5, 5),
        "unit_weight_kn_per_m3": 11.5 if is_peat else 9.81 * (2.65 + voids) / (1 + voids),
        "compression": {
            "model": "cc",
            "void_ratio": voids,
            "compression_index": index,
            "swelling_index": index * random.uniform(0.08, 0.2),
            "ocr": random.uniform(1.2, 2.2),
        },
        "permeability": {"law": "log", "k_m_per_s": 1.5 * k, "void_ratio": voids, "ck": voids / 2},
        "horizontal_permeability_ratio": random.uniform(1, 3),
        "secondary_compression_index": index * random.uniform(0.02, 0.06 + 0.02 * is_peat),
    }


def _rough(case: dict[str, Any], random: np.random.Generator) -> dict[str, Any]:
    """As a designer might have it: one clay, wrong in every value, with no creep and no smear."""
    soft = [layer for layer in case["layers"] if "permeability" in layer]
    cv = _between(random, 2, 15)
    clay = {
        "thickness_m": sum(layer["thickness_m"] for layer in soft),
        "unit_weight_kn_per_m3": 15,
        "compression": {
            "model": "cc",
            "void_ratio": 2,
            "compression_index": _between(random, 0.5, 1.1),
            "ocr": random.uniform(1, 1.8),
        },
        "cv_m2_per_year": cv,
    }
    kept = ("loads", "water_table_depth_m", "existing_stress_kpa", "drainage")
    rough = {"layers": [clay]} | {name: case[name] for name in kept}
    if drains := case.get("drains"):
        rough["drains"] = {name: value for name, value in drains.items() if "smear" not in name}
    return rough
