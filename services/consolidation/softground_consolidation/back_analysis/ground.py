"""The ground that a model fit adjusts."""

from itertools import pairwise
from typing import TypeVar

from softground.messages import Message
from softground.schema import Input
from softground.units import DAYS_PER_YEAR
from softground_consolidation.back_analysis.filling import fill_knots
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.ground import CurveCompression, SettlementLayer
from softground_consolidation.schemas.settlement import SettlementCase

_Part = TypeVar("_Part", bound=Input)
_INDICES = (
    "mv_m2_per_kn",
    "swelling_mv_m2_per_kn",
    "compression_index",
    "swelling_index",
    "compression_ratio",
    "recompression_ratio",
)
_CREEP = ("secondary_compression_index", "secondary_strain_per_log_cycle")
_RATES = ("cv_m2_per_year", "cv_cm2_per_day", "ch_m2_per_year", "ch_cm2_per_day")
# The equivalent layer is linear, so its sizes cancel; these keep its strain small.
_THICKNESS_M = 1000.0
_PEAK_STRESS_KPA = 100.0


def scaled(case: SettlementCase, compressibility: float, rate: float) -> SettlementCase:
    """The case with every layer's compressibility, and its cv and ch, multiplied."""
    layers = [_scaled_layer(layer, compressibility, rate) for layer in case.layers]
    return case.model_copy(update={"layers": layers})


def equivalent_layer(day: Array, fill_m: Array, settlement_m: Array) -> SettlementCase:
    """One linear layer under this fill, with first guesses of its compressibility and rate."""
    peak, span = float(fill_m.max()), float(day[-1] - day[0])
    if peak < 0.01 or span < 1 or settlement_m.max() < 0.001 or fill_m.min() < -0.1 * peak:
        raise ConstructionError(Message("it needs some fill, some settlement and at least a day"))
    stress, knots = fill_m * _PEAK_STRESS_KPA / peak, fill_knots(day, fill_m)
    ramps = [(day[0], day[0], stress[0])]
    ramps += [(day[a], day[b], stress[b] - stress[a]) for a, b in pairwise(knots)]
    thickness = min(20 * float(settlement_m.max()) + 1, _THICKNESS_M)
    layer = {
        "thickness_m": thickness,
        "unit_weight_kn_per_m3": 20,
        "compression": {
            "model": "mv",
            "mv_m2_per_kn": float(settlement_m.max()) / thickness / _PEAK_STRESS_KPA,
        },
        "cv_m2_per_year": min(max(thickness**2 / (span / DAYS_PER_YEAR), 1e-4), 1e8),
    }
    return SettlementCase.model_validate(
        {
            "layers": [layer],
            "drainage": "top",
            "existing_stress_kpa": _PEAK_STRESS_KPA,
            "loads": [
                {"start_day": float(start), "end_day": float(end), "stress_kpa": float(step)}
                for start, end, step in ramps
                if step
            ],
        }
    )


def changes(case: SettlementCase) -> list[float]:
    """The days on which loading or drainage stops changing."""
    days = [day for load in case.loads for day in (load.end_day, load.removed_day)]
    days.append(case.drains.installation_day if case.drains else None)
    return [day for day in days if day is not None]


def _scaled_layer(layer: SettlementLayer, compressibility: float, rate: float) -> SettlementLayer:
    compression = _times(layer.compression, _INDICES, compressibility)
    if isinstance(compression, CurveCompression):
        first = compression.void_ratio[0]
        voids = [first - compressibility * (first - e) for e in compression.void_ratio]
        if voids[-1] <= 0:
            raise ConstructionError(Message("a measured curve, so scaled, would run out of voids"))
        compression = compression.model_copy(update={"void_ratio": voids})
    # cv = k / (mv γw), so k carries both factors.
    permeability = layer.permeability and _times(
        layer.permeability, ("k_m_per_s", "c_m_per_s"), compressibility * rate
    )
    layer = _times(_times(layer, _CREEP, compressibility), _RATES, rate)
    return layer.model_copy(update={"compression": compression, "permeability": permeability})


def _times(part: _Part, names: tuple[str, ...], factor: float) -> _Part:
    given = {name: value for name, value in part if name in names and value is not None}
    return part.model_copy(
        update={
            name: [v * factor for v in value] if isinstance(value, list) else value * factor
            for name, value in given.items()
        }
    )
