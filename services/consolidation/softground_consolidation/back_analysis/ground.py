"""The ground that a model fit adjusts, and the factors by which it does."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from softground.messages import Message
from softground.schema import Input
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.ground import (
    CcCompression,
    CrCompression,
    CurveCompression,
    SettlementLayer,
    StressHistory,
)
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.model import Model

Factor = Literal[
    "compressibility", "rate", "yield", "creep", "swelling", "radial", "deep", "overburden"
]
"""The last three are the equivalent layer's: on ch alone, on the compressibility below the
drains, and on the stress before filling."""
Source = Literal["caller", "equivalent-layer"]

CREEP_RATIO = 0.04
"""Cα / CR before the readings are seen, where the caller gives no creep."""
_Part = TypeVar("_Part", bound=Input)
_SLOPES = {
    "mv_m2_per_kn": "swelling_mv_m2_per_kn",
    "compression_index": "swelling_index",
    "compression_ratio": "recompression_ratio",
}
_INDICES = (*_SLOPES, *_SLOPES.values())
_CREEP = ("secondary_compression_index", "secondary_strain_per_log_cycle")
_HORIZONTAL = ("ch_m2_per_year", "ch_cm2_per_day")
_RATES = ("cv_m2_per_year", "cv_cm2_per_day", *_HORIZONTAL)
_YIELDS = ("yield_stress_kpa", "least_yield_stress_kpa")
_SPREADS: dict[Factor, float] = {
    "compressibility": 0.6,
    "rate": 1.1,
    "yield": 0.2,
    "creep": 0.5,
    "swelling": 0.6,
}
_LEAST_ISOTACHE_OCR = 1.2
"""Isotaches make ground that is nearer its yield stress creep fast with no load at all."""


@dataclass(frozen=True)
class Ground:
    """One account of the ground under a plate."""

    case: SettlementCase
    source: Source
    spreads: Mapping[Factor, float]
    """The standard deviation of each factor's logarithm, before the readings are seen."""
    middle_stress_kpa: tuple[float, ...] = ()
    """Each layer's, in situ. Needed where a yield stress is given as a margin above it."""

    def adjusted(self, logs: Array) -> SettlementCase:
        """The case with each factor applied, from their logarithms."""
        factors = dict(zip(self.spreads, np.exp(logs).tolist(), strict=True))
        stresses = self.middle_stress_kpa or [0.0] * len(self.case.layers)
        layers = [
            _adjusted_layer(layer, factors, stress, layer is self.case.layers[-1])
            for layer, stress in zip(self.case.layers, stresses, strict=True)
        ]
        existing = self.case.existing_stress_kpa * factors.get("overburden", 1)
        return self.case.model_copy(update={"layers": layers, "existing_stress_kpa": existing})


def callers_grounds(model: Model) -> list[Ground]:
    """The ground as given; then with isotaches, where it has none and its layers allow them."""
    case, initial = model.case, model.primary.initial_profile
    stresses = tuple(
        float(np.average(initial.effective_stress_kpa[own], weights=initial.thickness_m[own]))
        for own in (initial.part == at for at in range(len(case.layers)))
    )
    yields = any(layer.has_yield_stress for layer in case.layers)

    unloads = any(load.removed_day or (load.stress_kpa or 0) < 0 for load in case.loads)

    def ground(case: SettlementCase, creeps: bool) -> Ground:
        unused = {"yield": not yields, "creep": not creeps, "swelling": not unloads}
        spreads = {name: spread for name, spread in _SPREADS.items() if not unused.get(name)}
        return Ground(case, "caller", spreads, stresses)

    grounds = [ground(case.model_copy(update={"creep": model.creep}), model.creep != "none")]
    if yields and model.creep != "isotache" and case.creep != "none":
        layers = [_with_creep(layer) if model.creep == "none" else layer for layer in case.layers]
        grounds.append(
            ground(case.model_copy(update={"layers": layers, "creep": "isotache"}), True)
        )
    return grounds


def changes(case: SettlementCase) -> list[float]:
    """The days on which loading or drainage stops changing."""
    days = [day for load in case.loads for day in (load.end_day, load.removed_day)]
    days.append(case.drains.installation_day if case.drains else None)
    return [day for day in days if day is not None]


def _with_creep(layer: SettlementLayer) -> SettlementLayer:
    law = layer.compression
    if not isinstance(law, CcCompression | CrCompression):
        return layer
    if isinstance(law, CcCompression):
        ratio = law.compression_index / (1 + law.void_ratio)
    else:
        ratio = law.compression_ratio
    if law.yield_stress_kpa is None and law.pre_overburden_pressure_kpa is None:
        law = law.model_copy(update={"ocr": max(law.ocr or 1, _LEAST_ISOTACHE_OCR)})
    update = {"compression": law, "secondary_strain_per_log_cycle": CREEP_RATIO * ratio}
    return layer.model_copy(update=update)


def _adjusted_layer(
    layer: SettlementLayer, factors: Mapping[Factor, float], stress_kpa: float, is_last: bool
) -> SettlementLayer:
    compressibility = factors["compressibility"] * (factors.get("deep", 1) if is_last else 1)
    compression = _times(layer.compression, _INDICES, compressibility)
    for loading, unloading in _SLOPES.items():
        if (slope := getattr(compression, loading, None)) and getattr(compression, unloading):
            swelling = getattr(compression, unloading) * factors.get("swelling", 1)
            compression = compression.model_copy(update={unloading: min(swelling, slope)})
    if isinstance(compression, CurveCompression):
        first = compression.void_ratio[0]
        voids = [first - compressibility * (first - e) for e in compression.void_ratio]
        if voids[-1] <= 0:
            raise ConstructionError(Message("a measured curve, so scaled, would run out of voids"))
        compression = compression.model_copy(update={"void_ratio": voids})
    elif isinstance(compression, StressHistory):
        factor, margin = factors.get("yield", 1), compression.pre_overburden_pressure_kpa
        history = {}
        if margin is not None:
            margin = factor * (stress_kpa + margin) - stress_kpa
            history["pre_overburden_pressure_kpa"] = max(margin, 0)
        elif compression.yield_stress_kpa is None:
            history["ocr"] = max(factor * (compression.ocr or 1), 1)
        compression = _times(compression, _YIELDS, factor).model_copy(update=history)
    # cv = k / (mv γw), so k carries both factors.
    permeability = layer.permeability and _times(
        layer.permeability, ("k_m_per_s", "c_m_per_s"), compressibility * factors["rate"]
    )
    layer = _times(layer, _CREEP, compressibility * factors.get("creep", 1))
    layer = _times(_times(layer, _RATES, factors["rate"]), _HORIZONTAL, factors.get("radial", 1))
    return layer.model_copy(update={"compression": compression, "permeability": permeability})


def _times(part: _Part, names: tuple[str, ...], factor: float) -> _Part:
    given = {name: value for name in names if (value := getattr(part, name, None)) is not None}
    return part.model_copy(
        update={
            name: [v * factor for v in value] if isinstance(value, list) else value * factor
            for name, value in given.items()
        }
    )
