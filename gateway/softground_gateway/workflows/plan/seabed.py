"""The ground under the pond as layers: the caller's, or those of an assessed borehole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from softground.errors import InputError, field_error
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_gateway.workflows.plan.schemas.inputs import MOST_SEABED_LAYERS, PlanSeabedLayer
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.steps import Steps
from softground_gateway.workflows.plan.uncertainty import lognormal

_ORIGINS = {
    "": "/seabed/borehole",
    "/boreholes/0": "/seabed/borehole",
    "/design/correlations": "/correlations",
    "/design/layers": "/seabed/overrides",
    "/layers": "/seabed/overrides",
    "/ocr": "/seabed/overrides",
    "/cv_m2_per_year": "/seabed/cv_m2_per_year",
}
# The assessment needs a load, but only its layers are used.
_NOMINAL_LOAD = {"start_day": 0, "end_day": 0, "stress_kpa": 1}
_OF_THE_NOMINAL_FORECAST = ("not_solved", "no_compressible_layer", "low_initial_stress")
_OF_LAYERS = ("layers", "ocr", "cv_m2_per_year")
_NO_PROFILE = ("no_layers", "too_few_tests")
_AS_ASSESSED = (
    "void_ratio",
    "compression_index",
    "swelling_index",
    "yield_stress_kpa",
    "cv_m2_per_year",
    "horizontal_permeability_ratio",
    "secondary_compression_index",
)
_SCATTERED = ("compression_index", "cv_m2_per_year")
_SAND_SPECIFIC_GRAVITY = 2.66
_LEVEL_TOLERANCE_M = 0.5


@dataclass(frozen=True)
class Seabed:
    layers: Sequence[PlanSeabedLayer]
    base: str | None
    scatter: list[dict[str, Any]] = field(default_factory=list)
    """Uncertain inputs from the bands of what was estimated, the thickest layer's first."""


def buoyant_weight_kpa(layer: PlanSeabedLayer, fluid_gravity: float) -> float:
    solids_m = layer.thickness_m / (1 + layer.void_ratio)
    return solids_m * (layer.specific_gravity - fluid_gravity) * WATER_UNIT_WEIGHT_KN_PER_M3


def find_seabed(plan: ReclamationPlanRequest, steps: Steps) -> Seabed:
    seabed = plan.seabed
    if not seabed.borehole:
        return Seabed(seabed.layers or [], seabed.base)
    assessed = _assess(plan, steps)
    said = {warning["code"]: warning["message"] for warning in assessed["warnings"]}
    if reason := next((said[code] for code in _NO_PROFILE if code in said), None):
        detail = reason.replace("design.layers", "seabed.overrides")
        raise InputError("/seabed/borehole", detail.replace("no forecast", "no seabed profile"))
    strata = assessed["layers"]
    clays = [at for at, stratum in enumerate(strata) if stratum["compressible"]]
    strata = strata[: max(clays, default=0) + 1]
    if len(strata) > MOST_SEABED_LAYERS:
        detail = f"It has {len(strata)} layers; at most {MOST_SEABED_LAYERS} are allowed."
        raise InputError("/seabed/borehole", detail)
    on_sand = assessed["drainage"] == "both"
    base = seabed.base or ("drained" if on_sand else "impervious")
    if not seabed.base:
        below = "Coarse soil lies" if on_sand else "No coarse soil is known to lie"
        steps.assume("seabed.base", base, f"{below} under the lowest clay.")
    mouth, floor = seabed.borehole.ground_level_m, plan.pond.floor_m
    if mouth is not None and abs(mouth - floor) > _LEVEL_TOLERANCE_M:
        message = (
            f"Its mouth is at {mouth:g} m, but it is taken to start at the floor, {floor:g} m."
        )
        steps.warn("borehole_level", message, "/seabed/borehole/ground_level_m")
    layers: list[PlanSeabedLayer] = []
    for stratum in strata:
        layers.append(_layer(stratum, layers))
    return Seabed(layers, base, _scatter(strata))


def _assess(plan: ReclamationPlanRequest, steps: Steps) -> Any:
    given = plan.seabed.model_dump(exclude_none=True, exclude={"base"})
    borehole, overrides = given.pop("borehole"), given.pop("overrides")
    design = given | {"loads": [_NOMINAL_LOAD], "water_table_depth_m": 0, "layers": overrides}
    design |= plan.model_dump(include={"correlations"}, exclude_none=True)
    answer = steps.assess("seabed", {"boreholes": [borehole], "design": design}, _ORIGINS)
    [assessed] = answer["boreholes"]
    made = [one for one in assessed["assumptions"] if one["field"].split(".")[0] in _OF_LAYERS]
    steps.adopt(assessed | {"assumptions": made}, but=_OF_THE_NOMINAL_FORECAST)
    return assessed


def _layer(stratum: Mapping[str, Any], above: Sequence[PlanSeabedLayer]) -> PlanSeabedLayer:
    """The settling service weighs by Gs and e, so these are made to give the assessed weight."""
    found = {name: one["value"] for name, one in stratum["parameters"].items() if one}
    span = f"{stratum['top_m']:g}–{stratum['bottom_m']:g} m"
    thickness_m = round(stratum["bottom_m"] - stratum["top_m"], 6)
    density = found["unit_weight_kn_per_m3"] / WATER_UNIT_WEIGHT_KN_PER_M3
    described = stratum["description"] or stratum["soil_type"] or "soil"
    fields = {"name": f"{described[:150]}, {span}", "thickness_m": thickness_m}
    if not stratum["compressible"]:
        void_ratio = min(max((_SAND_SPECIFIC_GRAVITY - density) / max(density - 1, 0.1), 0.2), 20)
        fields |= {"rigid": True, "void_ratio": void_ratio}
    elif "compression_index" in found:
        fields |= {name: found[name] for name in _AS_ASSESSED if name in found}
    else:
        detail = f"Only mv is known at {span}: give its void_ratio and compression_index."
        raise InputError("/seabed/overrides", detail)
    fields["specific_gravity"] = density * (1 + fields["void_ratio"]) - fields["void_ratio"]
    try:
        layer = PlanSeabedLayer.model_validate(fields)
    except ValidationError as error:
        fault = field_error(error.errors()[0], fields)
        detail = f"At {span}, {fault['pointer'][1:]} is unusable. {fault['detail']}"
        raise InputError("/seabed/overrides", detail) from None
    if found.get("ocr", 1) > 1:
        stress = sum(buoyant_weight_kpa(one, 1) for one in above) + buoyant_weight_kpa(layer, 1) / 2
        layer.yield_stress_kpa = found["ocr"] * stress
    return layer


def _scatter(strata: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    by_thickness = sorted(enumerate(strata), key=lambda one: one[1]["top_m"] - one[1]["bottom_m"])
    bands = (
        lognormal(f"/seabed/{at}/{name}", stratum["parameters"][name])
        for at, stratum in by_thickness
        for name in _SCATTERED
    )
    return [band for band in bands if band]
