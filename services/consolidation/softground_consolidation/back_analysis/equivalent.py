"""Ground that stands in for a profile that the caller did not give.

Only its settlement against time means anything: thickness and compressibility are fitted as a
product, and so are drainage length and cv.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from softground.messages import Message
from softground.units import DAYS_PER_YEAR
from softground_consolidation.back_analysis.filling import end_of_filling, fill_knots
from softground_consolidation.back_analysis.ground import CREEP_RATIO, Factor, Ground
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.settlement import SettlementCase

FILL_KN_PER_M3 = 19.0
_UNKNOWN_FILL_M = 4.0
_OVERBURDEN_KPA = 30.0
_OCR = 1.5
_SWELLING_SHARE = 0.12
_WATER_TABLE_M = 0.5
_DEEP_SHARE = 0.2
_THICKNESS_PER_SETTLEMENT = 40
"""Keeps the strain small, whatever the fit does."""
_LINEAR: dict[Factor, float] = {"compressibility": 1.0, "rate": 1.3}
_LOG_LAW: dict[Factor, float] = {**_LINEAR, "yield": 0.15, "creep": 0.4, "overburden": 0.6}
_DRAINED: dict[Factor, float] = {**_LOG_LAW, "radial": 1.3, "deep": 1.0}


def equivalent_grounds(plate: Plate, constant_from_day: float) -> list[Ground]:
    """Creeping clay under buoyant fill, with drains and without; and Terzaghi's linear layer.

    With no record of the fill, it is taken to rise steadily until the load is constant.
    """
    day, fill = _fill(plate, constant_from_day)
    peak, years = float(fill.max()), float(plate.day[-1] - day[0]) / DAYS_PER_YEAR
    settled = float(plate.settlement_m.max())
    if peak < 0.01 or years * DAYS_PER_YEAR < 1 or settled < 0.001 or fill.min() < -0.1 * peak:
        raise ConstructionError(Message("it needs some fill, some settlement and at least a day"))
    if settled > 50 or peak > 100:
        raise ConstructionError(Message("no layer is equivalent to these readings"))
    thickness, stress = min(_THICKNESS_PER_SETTLEMENT * settled + 1, 1000), FILL_KN_PER_M3 * peak
    strain, cv = 1.3 * settled / thickness, 0.5 * thickness**2 / years
    ratio = min(strain / math.log10(1 + stress / _OVERBURDEN_KPA), 0.5)
    mv = max(strain / stress, 1e-8)
    linear = {"model": "mv", "mv_m2_per_kn": mv, "swelling_mv_m2_per_kn": _SWELLING_SHARE * mv}
    clay = {
        "compression": {
            "model": "cr",
            "compression_ratio": ratio,
            "recompression_ratio": _SWELLING_SHARE * ratio,
            "ocr": _OCR,
        },
        "secondary_strain_per_log_cycle": CREEP_RATIO * ratio,
        "cv_range": "virgin",
    }

    def layer(share: float, cv: float, **law: Any) -> dict[str, Any]:
        weightless = {"thickness_m": share * thickness, "unit_weight_kn_per_m3": 9.81}
        return weightless | {"cv_m2_per_year": min(max(cv, 1e-4), 1e8)} | law

    def ground(spreads: dict[Factor, float], *layers: dict[str, Any], **more: Any) -> Ground:
        creeps = "creep" in spreads
        case = {
            "layers": list(layers),
            "drainage": "both",
            "water_table_depth_m": _WATER_TABLE_M,
            "existing_stress_kpa": _OVERBURDEN_KPA,
            "loads": _loads(day, fill, is_buoyant=creeps),
            "creep": "isotache" if creeps else "none",
        }
        return Ground(SettlementCase.model_validate(case | more), "equivalent-layer", spreads)

    # At this spacing, the radial time constant in years is about 0.4 m² over ch.
    drains = {"pattern": "square", "spacing_m": 1, "diameter_m": 0.05}
    upper = layer(1 - _DEEP_SHARE, cv / 200, **clay, ch_m2_per_year=max(1.2 / years, 1e-4))
    return [
        ground(
            _DRAINED,
            upper,
            layer(_DEEP_SHARE, cv / 200, **clay),
            drains=drains | {"depth_m": upper["thickness_m"]},
        ),
        ground(_LOG_LAW, layer(1, cv / 6, **clay)),
        ground(_LINEAR, layer(1, cv / 4, compression=linear)),
    ]


def _fill(plate: Plate, constant_from_day: float) -> tuple[Array, Array]:
    """The corners of the fill's history, without the wander of its surveys."""
    if plate.fill_m is None:
        first = plate.day[0] if plate.settlement_m[0] <= 0 else 0.0
        return np.array([min(first, constant_from_day), constant_from_day]), np.array(
            [0, _UNKNOWN_FILL_M]
        )
    fill, ended = plate.fill_m.copy(), end_of_filling(plate.fill_m)
    fill[ended:] = np.median(fill[ended:])
    knots = fill_knots(plate.day, fill)
    return plate.day[knots], fill[knots]


def _loads(day: Array, fill_m: Array, is_buoyant: bool) -> list[dict[str, Any]]:
    lifts = [(day[0], day[0], fill_m[0])]
    lifts += [(day[a], day[b], fill_m[b] - fill_m[a]) for a, b in pairwise(range(len(day)))]
    loads = []
    for start, end, lift in lifts:
        load: dict[str, Any] = {"start_day": float(start), "end_day": float(end)}
        if is_buoyant and lift >= 0.001:
            fill = {"thickness_m": float(lift), "unit_weight_kn_per_m3": FILL_KN_PER_M3}
            loads.append(load | {"fill": fill})
        elif lift:
            loads.append(load | {"stress_kpa": FILL_KN_PER_M3 * float(lift)})
    return loads
