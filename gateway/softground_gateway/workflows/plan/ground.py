"""The questions for the consolidation service: creep after hand-over, and each seabed layer."""

import math
from typing import Any

from softground.messages import Message
from softground.units import DAYS_PER_YEAR, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consolidation.schemas.settlement import SettlementAnswer
from softground_gateway.workflows.plan.blend import SEAWATER_SPECIFIC_GRAVITY
from softground_gateway.workflows.plan.history import History
from softground_gateway.workflows.plan.schemas.answer import PlanSeabedStratum
from softground_gateway.workflows.plan.schemas.inputs import PlanSeabedLayer
from softground_gateway.workflows.plan.seabed import buoyant_weight_kpa
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.predictions import MudLineForecast, Prediction
from softground_settling.schemas.quantities import LAST_DAY

_PATH = "/v1/consolidation/settlement"
_SERVICE_LIFE_DAY = 50 * DAYS_PER_YEAR
_LEAST_LOAD_KPA = 1.0
_LEAST_STRAIN = 1e-4
_OF_A_LAYER = {
    "thickness_m",
    "cv_range",
    "cv_m2_per_year",
    "cv_cm2_per_day",
    "horizontal_permeability_ratio",
}
_STRESS_HISTORY = {"yield_stress_kpa", "ocr", "pre_overburden_pressure_kpa"}
_OF_ITS_COMPRESSION = {"void_ratio", "compression_index", "swelling_index", *_STRESS_HISTORY}
_PERMEABILITY_NAMES = {"permeability_index": "ck"}


def creep_case(history: History, steps: Steps) -> dict[str, Any] | None:
    """The settlement case of fill and seabed, if either creeps.

    It has the closest drains, which end primary consolidation soonest and so creep the most. The
    fill is one layer with the solids and height it has when capping starts, and the mv that takes
    it to its final height.
    """
    plan = history.plan
    creeping = [layer.secondary_compression_index for layer in history.seabed.layers]
    if not (plan.mud.secondary_compression_index or any(creeping)):
        return None
    days = {"profile_days": [plan.cap.start_day], "times_day": [LAST_DAY]}
    body = history.built(plan.cap.thickness_m) | days
    capped = steps.run_job(
        "planned-cap", "/v1/settling/predictions", body, Prediction, history.origins
    )
    load_kpa = max(capped.load_kpa[-1], _LEAST_LOAD_KPA)
    fill = _fill_layer(history, capped, load_kpa)
    layers = [fill, *(_creeping(layer, _fluid_gravity(history)) for layer in history.seabed.layers)]
    period = plan.cap.model_dump(include={"start_day", "end_day"})
    body = _case(history, layers, period | {"stress_kpa": load_kpa})
    body["service_life_day"] = plan.use.service_life_day or _SERVICE_LIFE_DAY
    if not plan.use.service_life_day:
        steps.notes.assume(
            "use.service_life_day", _SERVICE_LIFE_DAY, Message("Creep is counted for 50 years.")
        )
    if plan.drains:
        drains = history.built(0, plan.drains.closest_spacing_m)["drains"]
        if (depth_m := drains.pop("seabed_depth_m", None)) is not None:
            drains["depth_m"] = fill["thickness_m"] + depth_m
        body["drains"] = drains
    return body


def creep_after(day: float, case: dict[str, Any], name: str, steps: Steps) -> float:
    origins = {"": "/seabed", "/layers/0": "/mud", "/drains": "/drains"}
    answer = steps.ask(name, _PATH, case | {"handover_day": day}, SettlementAnswer, origins)
    assert answer.residual
    return max(answer.residual.creep_m, 0)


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


def _fill_layer(history: History, capped: Prediction, load_kpa: float) -> dict[str, Any]:
    material, height_m = history.material, capped.profiles[0].height_m
    void_ratio = height_m / capped.solids_height_m - 1
    strain = max(math.log(height_m / capped.final_height_m), _LEAST_STRAIN)
    weight = _unit_weight(material["specific_gravity"], void_ratio, _fluid_gravity(history))
    law = {_PERMEABILITY_NAMES.get(k, k): v for k, v in material["permeability"].items()}
    rate = {"permeability": law}
    if law["law"] == "constant-cv":
        rate = {name: value for name, value in law.items() if name != "law"}
    mv = min(strain / load_kpa, 1)
    layer = {
        "thickness_m": height_m,
        "unit_weight_kn_per_m3": weight,
        "compression": {"model": "mv", "mv_m2_per_kn": mv, "void_ratio": void_ratio},
        "horizontal_permeability_ratio": material.get("horizontal_permeability_ratio"),
        "secondary_compression_index": history.plan.mud.secondary_compression_index,
    }
    return {name: value for name, value in (layer | rate).items() if value is not None}


def _layer(layer: PlanSeabedLayer, fluid_gravity: float) -> dict[str, Any]:
    compression: dict[str, Any] = {"model": "none", "drains": layer.drains}
    if not layer.rigid:
        compression = layer.model_dump(include=_OF_ITS_COMPRESSION, exclude_none=True)
        compression["model"] = "cc"
    weight = _unit_weight(layer.specific_gravity, layer.void_ratio, fluid_gravity)
    posed = layer.model_dump(include=_OF_A_LAYER, exclude_none=True)
    return posed | {"unit_weight_kn_per_m3": weight, "compression": compression}


def _creeping(layer: PlanSeabedLayer, fluid_gravity: float) -> dict[str, Any]:
    creep = layer.model_dump(include={"secondary_compression_index"}, exclude_none=True)
    return _layer(layer, fluid_gravity) | creep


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
