"""The fill's laws: as given, fitted to settling columns, or estimated from index tests."""

from dataclasses import dataclass, field
from typing import Any, Literal

from softground.errors import InputError
from softground.messages import Message
from softground.pointers import Origins
from softground_estimation.schemas.parameters import ParametersAnswer
from softground_gateway.workflows.plan.blend import SEAWATER_SPECIFIC_GRAVITY, Blend
from softground_gateway.workflows.plan.schemas.answer import PlanSoilState
from softground_gateway.workflows.plan.schemas.inputs import MUD_PROPERTIES
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.uncertainty import lognormal
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.calibrations import MudCalibration

CALIBRATION_ORIGINS = {
    "": "/mud",
    "/specific_gravity": "/soil/samples",
    "/fluid_specific_gravity": "/soil/fluid_specific_gravity",
}
_OF_UNUSED_ESTIMATES = {"no_band", "undetermined", "rough_estimate", "field_permeability"}
_ESTIMATED_AT = {
    "yield_stress_kpa": "/material/compressibility/stress_kpa",
    "compression_index": "/material/compressibility/compression_index",
    "cv_m2_per_year": "/material/permeability/cv_m2_per_year",
}
# Yano (§5) found that cv falls with stress in slurry, but gives no law. For cv ∝ σ'^n, his finding
# rules out n below 0. With his mv = 0.15 / σ', n = 0.7 lets k grow only as e³ / (1 + e), the
# Kozeny–Carman law of a sand, and is taken as the other end. Nothing favours a value between.
_GREATEST_CV_EXPONENT = 0.7
_CV_EXPONENT = {
    "pointer": "/material/permeability/exponent",
    "distribution": "uniform",
    "low": 0.0,
    "high": _GREATEST_CV_EXPONENT,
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
    """Where in the plan each part of the settling service's `material` comes from."""
    mud = plan.mud
    source = "/mud/material" if mud.material else "/mud/columns" if mud.columns else "/mud"
    origins = {"/material": source}
    homes = dict.fromkeys(MUD_PROPERTIES, "/mud") | {"fluid_specific_gravity": "/soil"}
    for name, home in homes.items():
        if getattr(mud.material, name, None) is None:
            origins[f"/material/{name}"] = f"{home}/{name}"
    return origins


def calibration_request(plan: ReclamationPlanRequest, specific_gravity: float) -> dict[str, Any]:
    """The body that fits the laws to the plan's columns and points."""
    tests = {"columns", "compression_points", "permeability_points"}
    return (
        {"specific_gravity": specific_gravity}
        | plan.soil.model_dump(include={"fluid_specific_gravity"}, exclude_none=True)
        | plan.mud.model_dump(include=tests, exclude_none=True)
    )


def find_laws(
    plan: ReclamationPlanRequest, blend: Blend, fill: PlanSoilState, steps: Steps
) -> Laws:
    """Given laws come first, then a fit to the columns, and screening only without either."""
    own = plan.mud.model_dump(include=set(MUD_PROPERTIES), exclude_none=True)
    own |= plan.soil.model_dump(include={"fluid_specific_gravity"}, exclude_none=True)
    if plan.mud.material:
        return Laws("given", plan.mud.material.model_dump(exclude_none=True) | own)
    if not plan.mud.columns:
        return _from_index_tests(plan, blend, fill, own, steps)
    body = calibration_request(plan, blend.specific_gravity)
    path = "/v1/settling/calibrations"
    answer = steps.run_job("calibration", path, body, MudCalibration, CALIBRATION_ORIGINS)
    steps.adopt(answer.warnings, answer.assumptions)
    covariance = answer.covariance.model_dump() if answer.covariance else None
    return Laws("columns", answer.material.model_dump(exclude_none=True) | own, covariance)


def _from_index_tests(
    plan: ReclamationPlanRequest,
    blend: Blend,
    fill: PlanSoilState,
    own: dict[str, Any],
    steps: Steps,
) -> Laws:
    """The virgin line passes through the fill's state in the seabed, at its yield stress."""
    if blend.fines_void_ratio is None:
        detail = Message(
            "No sample is cohesive, so index tests say nothing of the mud: give its laws."
        )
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
    path = "/v1/estimation/parameters"
    answer = steps.ask("screening-laws", path, body, ParametersAnswer, origins)
    steps.adopt(answer.warnings, but=_OF_UNUSED_ESTIMATES)
    found = {name: one for name, one in answer.parameters if one}
    if lacking := [name for name in _ESTIMATED_AT if name not in found]:
        detail = Message(
            "Index tests give no {name} for this soil: give columns or material.", name=lacking[0]
        )
        raise InputError("/mud", detail)
    material = {
        "specific_gravity": blend.specific_gravity,
        "compressibility": {
            "law": "screening",
            "void_ratio": void_ratio,
            "stress_kpa": found["yield_stress_kpa"].value,
            "compression_index": found["compression_index"].value,
        },
        "permeability": {
            "law": "falling-cv",
            "cv_m2_per_year": found["cv_m2_per_year"].value,
            "exponent": _GREATEST_CV_EXPONENT / 2,
        },
    }
    reason = Message(
        "Below 29 kPa, cv falls as the stress to this power. Yano gives only the trend, so this is"
        " the middle of 0 to {most:g}, all of which is in the bands.",
        most=_GREATEST_CV_EXPONENT,
    )
    steps.notes.assume("mud.material.permeability.exponent", _GREATEST_CV_EXPONENT / 2, reason)
    if "swelling_index" in found:
        material["swelling_index"] = found["swelling_index"].value
    scatter = [
        lognormal(pointer, found[name].low, found[name].high)
        for name, pointer in _ESTIMATED_AT.items()
    ]
    return Laws("index-tests", material | own, scatter=[*filter(None, scatter), _CV_EXPONENT])
