"""Each seabed layer's final settlement, from the consolidation service."""

import math
from typing import Any

from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consolidation.schemas.settlement import SettlementAnswer
from softground_gateway.ground.design import STRESS_HISTORY
from softground_gateway.workflows.plan.blend import SEAWATER_SPECIFIC_GRAVITY
from softground_gateway.workflows.plan.history import History
from softground_gateway.workflows.plan.schemas.answer import PlanSeabedStratum
from softground_gateway.workflows.plan.schemas.inputs import PlanSeabedLayer
from softground_gateway.workflows.plan.seabed import buoyant_weight_kpa
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.predictions import MudLineForecast

_PATH = "/v1/consolidation/settlement"
_OF_A_LAYER = {
    "thickness_m",
    "cv_range",
    "cv_m2_per_year",
    "cv_cm2_per_day",
    "horizontal_permeability_ratio",
}
_OF_ITS_COMPRESSION = {"void_ratio", "compression_index", "swelling_index", *STRESS_HISTORY}


def seabed_strata(
    history: History, forecast: MudLineForecast, steps: Steps
) -> list[PlanSeabedStratum]:
    """Each layer under the mud's weight and the permanent loads of `forecast`."""
    if not (layers := history.seabed.layers):
        return []
    fluid, above_kpa, posed, stresses = _fluid_gravity(history), 0.0, [], []
    for layer in layers:
        weight_kpa = buoyant_weight_kpa(layer, fluid)
        stresses.append(above_kpa + weight_kpa / 2)
        posed.append(_before_filling(layer, fluid, stresses[-1]))
        above_kpa += weight_kpa
    mud_kpa = (history.material["specific_gravity"] - fluid) * forecast.solids_height_m
    load_kpa = mud_kpa * WATER_UNIT_WEIGHT_KN_PER_M3 + forecast.load_kpa[-1]
    solved: list[Any] = [None] * len(layers)
    if not all(layer.rigid for layer in layers):
        body = _case(history, posed, {"start_day": 0, "end_day": 0, "stress_kpa": load_kpa})
        origins = {"": "/seabed", "/layers": history.origins["/seabed"]}
        solved = steps.ask("seabed-layers", _PATH, body, SettlementAnswer, origins).layers
    strata, top_m = [], history.plan.pond.floor_m
    for layer, stress_kpa, found in zip(layers, stresses, solved, strict=True):
        strata.append(
            PlanSeabedStratum(
                **layer.model_dump(include={"name", "thickness_m", "compression_index"}),
                top_level_m=top_m,
                bottom_level_m=(top_m := top_m - layer.thickness_m),
                compressible=not layer.rigid,
                void_ratio=None if layer.rigid else layer.void_ratio,
                cv_m2_per_year=found and found.cv_m2_per_year,
                cv_cm2_per_day=found and found.cv_cm2_per_day,
                initial_effective_stress_kpa=stress_kpa,
                final_effective_stress_kpa=stress_kpa + load_kpa,
                final_settlement_m=found.final_settlement_m if found else 0,
            )
        )
    return strata


def _case(history: History, layers: list[dict[str, Any]], load: dict[str, Any]) -> dict[str, Any]:
    return {
        "layers": layers,
        "water_table_depth_m": 0,
        "water_unit_weight_kn_per_m3": _fluid_gravity(history) * WATER_UNIT_WEIGHT_KN_PER_M3,
        "drainage": "both" if history.seabed.base == "drained" else "top",
        "strain": "large",
        "loads": [load],
        "profiles": False,
    }


def _layer(layer: PlanSeabedLayer, fluid_gravity: float) -> dict[str, Any]:
    compression: dict[str, Any] = {"model": "none", "drains": layer.drains}
    if not layer.rigid:
        compression = layer.model_dump(include=_OF_ITS_COMPRESSION, exclude_none=True)
        compression["model"] = "cc"
    weight = _unit_weight(layer.specific_gravity, layer.void_ratio, fluid_gravity)
    posed = layer.model_dump(include=_OF_A_LAYER, exclude_none=True)
    return posed | {"unit_weight_kn_per_m3": weight, "compression": compression}


def _before_filling(
    layer: PlanSeabedLayer, fluid_gravity: float, middle_kpa: float
) -> dict[str, Any]:
    """As the settling service has it: the stated void ratio holds at mid-depth."""
    posed = _layer(layer, fluid_gravity)
    if not layer.rigid:
        yield_kpa = layer.yield_kpa(middle_kpa)
        swelling = (layer.swelling_index or 0) * math.log10(yield_kpa / middle_kpa)
        posed["compression"] |= {
            "void_ratio": layer.void_ratio - swelling,
            "reference_stress_kpa": yield_kpa,
        }
        if yield_kpa == middle_kpa:
            posed["compression"].pop("yield_stress_kpa", None)
    return posed


def _fluid_gravity(history: History) -> float:
    return float(history.material.get("fluid_specific_gravity", SEAWATER_SPECIFIC_GRAVITY))


def _unit_weight(specific_gravity: float, void_ratio: float, fluid_gravity: float) -> float:
    density = (specific_gravity + void_ratio * fluid_gravity) / (1 + void_ratio)
    return density * WATER_UNIT_WEIGHT_KN_PER_M3
