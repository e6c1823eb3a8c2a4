"""The ground under the pond as layers: the caller's, or those of a borehole's ground profile."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pydantic import ValidationError

from softground.errors import InputError, field_error
from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_gateway.ground.layers import span
from softground_gateway.ground.profile import AssessedLayer, GroundModel, GroundProfile
from softground_gateway.ground.review import warn_of_evidence
from softground_gateway.workflows.assessment.schemas import SiteAssessmentRequest
from softground_gateway.workflows.assessment.workflow import site_ground
from softground_gateway.workflows.plan.schemas.inputs import MOST_SEABED_LAYERS, PlanSeabedLayer
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.uncertainty import lognormal
from softground_gateway.workflows.steps import Steps

_ORIGINS = {
    "": "/seabed/borehole",
    "/boreholes/0": "/seabed/borehole",
    "/design/correlations": "/correlations",
    "/design/layers": "/seabed/overrides",
    "/layers": "/seabed/overrides",
    "/ocr": "/seabed/overrides",
    "/cv_m2_per_year": "/seabed/cv_m2_per_year",
}
# A plan stored by 1.0.0 has a forecast under a nominal load in this step, and its warnings.
_OF_A_FORECAST = ("not_solved", "no_compressible_layer", "low_initial_stress")
_OF_LAYERS = ("layers", "ocr", "cv_m2_per_year")
_UNDER_WATER_M = -1
_OF_A_CLAY = (
    "void_ratio",
    "compression_index",
    "swelling_index",
    "cv_m2_per_year",
    "horizontal_permeability_ratio",
    "secondary_compression_index",
)
_SCATTERED = ("compression_index", "cv_m2_per_year", "yield_stress_kpa")
_SAND_SPECIFIC_GRAVITY = 2.66
_LEVEL_TOLERANCE_M = 0.5


@dataclass(frozen=True)
class Seabed:
    layers: Sequence[PlanSeabedLayer]
    base: str | None
    scatter: list[dict[str, Any]] = field(default_factory=list)
    """Uncertain inputs from the bands of the design values, the thickest layer's first."""


def buoyant_weight_kpa(layer: PlanSeabedLayer, fluid_gravity: float) -> float:
    """What the whole layer adds to the effective stress under it."""
    solids_m = layer.thickness_m / (1 + layer.void_ratio)
    return solids_m * (layer.specific_gravity - fluid_gravity) * WATER_UNIT_WEIGHT_KN_PER_M3


def find_seabed(plan: ReclamationPlanRequest, steps: Steps) -> Seabed:
    """A borehole is read as the site assessment reads one under water."""
    seabed = plan.seabed
    if not seabed.borehole:
        return Seabed(seabed.layers or [], seabed.base)
    profile = _profile(plan, steps)
    if not profile.layers:
        detail = Message(
            "There is no seabed profile: no log, and no sample with a depth and a known soil."
        )
        raise InputError("/seabed/borehole", detail)
    layers = profile.settling_layers or profile.layers[:1]
    if len(layers) > MOST_SEABED_LAYERS:
        detail = Message(
            "It has {count} layers; at most {most} are allowed.",
            count=len(layers),
            most=MOST_SEABED_LAYERS,
        )
        raise InputError("/seabed/borehole", detail)
    on_sand = profile.drainage == "both"
    base = seabed.base or ("drained" if on_sand else "impervious")
    if not seabed.base:
        reason = (
            Message("Coarse soil lies under the lowest clay.")
            if on_sand
            else Message("No coarse soil is known to lie under the lowest clay.")
        )
        steps.notes.assume("seabed.base", base, reason)
    mouth, floor = seabed.borehole.ground_level_m, plan.pond.floor_m
    if mouth is not None and abs(mouth - floor) > _LEVEL_TOLERANCE_M:
        message = Message(
            "Its mouth is at {mouth:g} m, but it is taken to start at the floor, {floor:g} m.",
            mouth=mouth,
            floor=floor,
        )
        steps.notes.warn("borehole_level", message, "/seabed/borehole/ground_level_m")
    return Seabed([_layer(layer) for layer in layers], base, _scatter(layers))


def _profile(plan: ReclamationPlanRequest, steps: Steps) -> GroundProfile:
    given = plan.seabed.model_dump(exclude_none=True, exclude={"base"})
    borehole, overrides = given.pop("borehole"), given.pop("overrides")
    # The load only picks the oedometer stages that give cv.
    cap_kpa = plan.cap.thickness_m * plan.cap.unit_weight_kn_per_m3
    loads = [{"start_day": 0, "end_day": 0, "stress_kpa": cap_kpa}]
    design = given | {"loads": loads, "water_table_depth_m": _UNDER_WATER_M, "layers": overrides}
    design |= plan.model_dump(include={"correlations"}, exclude_none=True) | {"method": "cc"}
    body = {"boreholes": [borehole], "design": design}
    build = partial(site_ground, SiteAssessmentRequest.model_validate(body))
    ground = steps.compute("seabed", "/v1/site-assessments", body, GroundModel, _ORIGINS, build)
    [profile] = ground.boreholes
    notes = Notes()
    made = [one for one in profile.assumptions if one.field.split(".")[0] in _OF_LAYERS]
    notes.adopt(profile.warnings, made)
    clay_m = [layer.thickness_m * layer.compressible for layer in profile.layers]
    warn_of_evidence(profile.layers, clay_m, notes)
    steps.adopt(notes.warnings, notes.assumptions, but=_OF_A_FORECAST)
    return profile


def _layer(layer: AssessedLayer) -> PlanSeabedLayer:
    """The settling service weighs by Gs and e, so these are made to give the profile's weight."""
    found = {name: one.value for name, one in layer.parameters if one}
    where = span(layer.top_m, layer.bottom_m)
    density = found["unit_weight_kn_per_m3"] / WATER_UNIT_WEIGHT_KN_PER_M3
    described = layer.description or layer.stratum or layer.soil_type or "soil"
    name = f"{described[:150]}, {layer.top_m:g}–{layer.bottom_m:g} m"
    fields: dict[str, Any] = {"name": name, "thickness_m": layer.thickness_m}
    if not layer.compressible:
        void_ratio = min(max((_SAND_SPECIFIC_GRAVITY - density) / max(density - 1, 0.1), 0.2), 20)
        fields |= {"rigid": True, "drains": layer.drains, "void_ratio": void_ratio}
    elif "compression_index" in found and "cv_m2_per_year" in found:
        trend: list[str] = [
            name for name in ("ocr", "pre_overburden_pressure_kpa") if name in found
        ]
        names = (*_OF_A_CLAY, *(trend or ["yield_stress_kpa"]))
        fields |= {name: found[name] for name in names if name in found}
        # A plan that 1.0.0 began ends with the ground that it began with.
        if layer.stratum is None:
            fields["cv_range"] = "all"
    else:
        detail = Message(
            "Too little is known from {span}: give its void_ratio, compression_index and cv.",
            span=where,
        )
        raise InputError("/seabed/overrides", detail)
    fields["specific_gravity"] = density * (1 + fields["void_ratio"]) - fields["void_ratio"]
    try:
        return PlanSeabedLayer.model_validate(fields)
    except ValidationError as error:
        fault = field_error(error.errors()[0], fields)
        detail = Message(
            "From {span}, {name} is unusable. {why}",
            span=where,
            name=fault["pointer"][1:],
            why=fault["detail"],
        )
        raise InputError("/seabed/overrides", detail) from None


def _scatter(layers: Sequence[AssessedLayer]) -> list[dict[str, Any]]:
    """As in a site assessment, a stratum has one error in each of Cc, cv and yield stress."""
    strata = [layer.stratum for layer in layers]
    inputs = []
    for at, layer in sorted(enumerate(layers), key=lambda one: -one[1].thickness_m):
        first = strata.index(layer.stratum) if layer.stratum else at
        for name in _SCATTERED if layer.compressible else ():
            value = getattr(layer.parameters, name)
            if value and (band := lognormal(f"/seabed/{at}/{name}", value.low, value.high)):
                if name == "yield_stress_kpa":
                    band = _on_stress_history(band, at, layer)
                inputs.append(band | {"group": f"seabed {first} {name}"})
    return inputs


def _on_stress_history(band: dict[str, Any], at: int, layer: AssessedLayer) -> dict[str, Any]:
    """The yield stress's band on the field that sets it, and never below the stress in situ."""
    found = layer.parameters
    if found.ocr:
        return band | {"pointer": f"/seabed/{at}/ocr", "at_least": 1.0}
    if found.pre_overburden_pressure_kpa and found.yield_stress_kpa:
        return {
            "pointer": f"/seabed/{at}/pre_overburden_pressure_kpa",
            "distribution": "normal",
            "standard_deviation": band["log_standard_deviation"] * found.yield_stress_kpa.value,
            "at_least": 0.0,
        }
    return band
