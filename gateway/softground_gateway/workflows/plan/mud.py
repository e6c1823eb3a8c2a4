"""The fill's laws: as given, fitted to settling columns, or estimated from index tests."""

from dataclasses import dataclass, field
from typing import Any, Literal

from softground.errors import InputError
from softground.pointers import Origins
from softground_gateway.workflows.plan.blend import SEAWATER_SPECIFIC_GRAVITY, Blend
from softground_gateway.workflows.plan.schemas.answer import PlanSoilState
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.steps import Steps
from softground_gateway.workflows.plan.uncertainty import lognormal

CALIBRATION_ORIGINS = {
    "": "/mud",
    "/specific_gravity": "/soil/samples",
    "/fluid_specific_gravity": "/soil/fluid_specific_gravity",
}
_BESIDE_THE_LAWS = {"swelling_index", "horizontal_permeability_ratio"}
_OF_UNUSED_ESTIMATES = {"no_band", "undetermined", "rough_estimate", "field_permeability"}
_ESTIMATED_AT = {
    "yield_stress_kpa": "/material/compressibility/stress_kpa",
    "compression_index": "/material/compressibility/compression_index",
    "cv_m2_per_year": "/material/permeability/cv_m2_per_year",
}


@dataclass(frozen=True)
class Laws:
    source: Literal["given", "columns", "index-tests"]
    material: dict[str, Any]
    covariance: dict[str, Any] | None = None
    scatter: list[dict[str, Any]] = field(default_factory=list)
    """Uncertain inputs from the bands of what was estimated."""

    @property
    def screening(self) -> bool:
        return bool(self.material["compressibility"]["law"] == "screening")


def material_origins(plan: ReclamationPlanRequest) -> Origins:
    mud = plan.mud
    source = "/mud/material" if mud.material else "/mud/columns" if mud.columns else "/mud"
    origins = {"/material": source}
    homes = dict.fromkeys(_BESIDE_THE_LAWS, "/mud") | {"fluid_specific_gravity": "/soil"}
    for name, home in homes.items():
        if getattr(mud.material, name, None) is None:
            origins[f"/material/{name}"] = f"{home}/{name}"
    return origins


def calibration_request(plan: ReclamationPlanRequest, specific_gravity: float) -> dict[str, Any]:
    tests = {"columns", "compression_points", "permeability_points"}
    return (
        {"specific_gravity": specific_gravity}
        | plan.soil.model_dump(include={"fluid_specific_gravity"}, exclude_none=True)
        | plan.mud.model_dump(include=tests, exclude_none=True)
    )


def find_laws(
    plan: ReclamationPlanRequest, blend: Blend, fill: PlanSoilState, steps: Steps
) -> Laws:
    own = plan.mud.model_dump(include=_BESIDE_THE_LAWS, exclude_none=True)
    own |= plan.soil.model_dump(include={"fluid_specific_gravity"}, exclude_none=True)
    if plan.mud.material:
        return Laws("given", plan.mud.material.model_dump(exclude_none=True) | own)
    if not plan.mud.columns:
        return _from_index_tests(plan, blend, fill, own, steps)
    body = calibration_request(plan, blend.specific_gravity)
    answer = steps.run_job("calibration", "/v1/settling/calibrations", body, CALIBRATION_ORIGINS)
    steps.adopt(answer)
    fitted = {name: value for name, value in answer["material"].items() if value is not None}
    return Laws("columns", fitted | own, answer["covariance"])


def _from_index_tests(
    plan: ReclamationPlanRequest,
    blend: Blend,
    fill: PlanSoilState,
    own: dict[str, Any],
    steps: Steps,
) -> Laws:
    """The virgin line passes through the fill's state in the seabed, at its yield stress."""
    if blend.fines_void_ratio is None:
        detail = "No sample is cohesive, so index tests say nothing of the mud: give its laws."
        raise InputError("/mud", detail)
    void_ratio = blend.fines_void_ratio * fill.fines_pct / 100
    fluid = plan.soil.fluid_specific_gravity or SEAWATER_SPECIFIC_GRAVITY
    body = (
        {
            "soil_type": "cohesive",
            "water_content_pct": 100 * void_ratio * fluid / blend.specific_gravity,
        }
        | fill.model_dump(include={"liquid_limit_pct", "plastic_limit_pct"}, exclude_none=True)
        | plan.model_dump(include={"correlations"}, exclude_none=True)
    )
    origins = {"": "/soil/samples", "/correlations": "/correlations"}
    answer = steps.ask("screening-laws", "/v1/estimation/parameters", body, origins)
    steps.adopt(answer | {"assumptions": []}, but=_OF_UNUSED_ESTIMATES)
    found = answer["parameters"]
    if lacking := [name for name in _ESTIMATED_AT if not found[name]]:
        detail = f"Index tests give no {lacking[0]} for this soil: give columns or material."
        raise InputError("/mud", detail)
    material = {
        "specific_gravity": blend.specific_gravity,
        "compressibility": {
            "law": "screening",
            "void_ratio": void_ratio,
            "stress_kpa": found["yield_stress_kpa"]["value"],
            "compression_index": found["compression_index"]["value"],
        },
        "permeability": {"law": "constant-cv", "cv_m2_per_year": found["cv_m2_per_year"]["value"]},
    }
    if found["swelling_index"]:
        material["swelling_index"] = found["swelling_index"]["value"]
    scatter = [lognormal(pointer, found[name]) for name, pointer in _ESTIMATED_AT.items()]
    return Laws("index-tests", material | own, scatter=[one for one in scatter if one])
