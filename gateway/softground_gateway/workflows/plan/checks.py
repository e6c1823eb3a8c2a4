"""Refusals made before a plan is queued, with the services' own schemas where they can be."""

from statistics import median
from typing import Any

from pydantic import BaseModel, ValidationError

from softground.errors import InputError, invalid_input
from softground.messages import Message
from softground.pointers import Origins, follow, moved, relocated
from softground_gateway.workflows.plan.blend import STATE_FIELDS, dredged_samples, stated_grading
from softground_gateway.workflows.plan.history import History
from softground_gateway.workflows.plan.mud import CALIBRATION_ORIGINS, calibration_request
from softground_gateway.workflows.plan.schemas.inputs import PlanUncertainty
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.seabed import Seabed
from softground_gateway.workflows.plan.separation import SEDIMENT_ORIGINS, segregation_request
from softground_gateway.workflows.plan.uncertainty import UNCERTAIN_PARTS
from softground_settling.schemas.calibrations import MudCalibrationRequest
from softground_settling.schemas.improvements import ImprovementRequest
from softground_settling.schemas.predictions import MARINE_CLAY
from softground_settling.schemas.segregation import SegregationRequest

_PLACEHOLDER_GRAVITY = MARINE_CLAY["specific_gravity"]


def check_plan(plan: ReclamationPlanRequest) -> None:
    """Validate the request early, with placeholders for values that later steps compute."""
    _check_soil(plan)
    _check_levels(plan)
    given = plan.mud.material
    material = given.model_dump(exclude_none=True) if given else MARINE_CLAY
    history = History(plan, material, Seabed(plan.seabed.layers or [], None), 1.0, 0, None)
    body = history.improvement()
    _check_as(ImprovementRequest, body, history.origins, plan)
    if plan.mud.columns:
        body = calibration_request(plan, _PLACEHOLDER_GRAVITY)
        _check_as(MudCalibrationRequest, body, CALIBRATION_ORIGINS, plan)
    if plan.soil.sediment:
        body = segregation_request(plan.soil, _PLACEHOLDER_GRAVITY)
        _check_as(SegregationRequest, body, SEDIMENT_ORIGINS, plan)
    _check_uncertainty(plan)


def _check_as(
    model: type[BaseModel], body: Any, origins: Origins, plan: ReclamationPlanRequest
) -> None:
    try:
        model.model_validate(body)
    except ValidationError as error:
        raise relocated(invalid_input(error.errors(), body), origins, plan.model_dump()) from None


def _check_soil(plan: ReclamationPlanRequest) -> None:
    soil = plan.soil
    samples = dredged_samples(soil).values()
    if not samples:
        detail = Message("No sample starts above {depth:g} m.", depth=soil.dredged_depth_m)
        raise InputError("/soil/dredged_depth_m", detail)
    if not any((getattr(one, name) or 0) > 0 for one in samples for name in STATE_FIELDS):
        detail = Message(
            "The solids cannot be counted: no sample has a water content or void ratio."
        )
        raise InputError("/soil/samples", detail)
    sandy = any(found.fines_pct < 100 for found in map(stated_grading, samples) if found)
    if sandy and not (soil.sand_void_ratio or soil.sediment or soil.fill):
        raise InputError("/soil/sand_void_ratio", Message("Required, as the samples hold sand."))
    fluids = {
        soil.fluid_specific_gravity,
        getattr(plan.mud.material, "fluid_specific_gravity", None),
    }
    if len(fluids - {None}) > 1:
        raise InputError(
            "/soil/fluid_specific_gravity", Message("It contradicts that of mud.material.")
        )
    usual = median([one.water_content_pct for one in samples if one.water_content_pct] or [0])
    for at, stage in enumerate(plan.dredging):
        if stage.slurry_water_content_pct < (natural := stage.in_situ_water_content_pct or usual):
            raise InputError(
                f"/dredging/{at}/slurry_water_content_pct",
                Message(
                    "Dredging adds water, so it must be at least the {natural:g} % in situ; "
                    "got {slurry:g}.",
                    natural=natural,
                    slurry=stage.slurry_water_content_pct,
                ),
            )


def _check_levels(plan: ReclamationPlanRequest) -> None:
    for name in ("crest_level_m", "water_level_m"):
        if getattr(plan.pond, name) is None:
            raise InputError(f"/pond/{name}", Message("This field is required."))
    if (level := plan.use.final_level_m) <= (floor := plan.pond.floor_m):
        detail = Message(
            "Must be above the pond's floor at {floor:g}; got {level:g}.", floor=floor, level=level
        )
        raise InputError("/use/final_level_m", detail)


def _check_uncertainty(plan: ReclamationPlanRequest) -> None:
    wanted = PlanUncertainty() if plan.use.design_probability else None
    if not (asked := plan.uncertainty or wanted):
        return
    if asked.covariance and not plan.mud.material:
        raise InputError(
            "/uncertainty/covariance", Message("It belongs with mud.material; give that too.")
        )
    if plan.mud.material and not (asked.inputs or asked.covariance or plan.seabed.borehole):
        detail = Message("Nothing here is fitted or estimated, so say what is uncertain.")
        raise InputError("/uncertainty/inputs", detail)
    named = [
        (moved(pointer, {"/material": "/mud/material"}), f"/uncertainty/covariance/pointers/{at}")
        for at, pointer in enumerate(asked.covariance.pointers if asked.covariance else [])
    ]
    if stray := next((at for one, at in named if not one.startswith("/mud/material/")), None):
        raise InputError(stray, Message("Must start with /material/, as a calibration answers it."))
    named += [
        (one.pointer, f"/uncertainty/inputs/{at}/pointer") for at, one in enumerate(asked.inputs)
    ]
    document, values = plan.model_dump(), {}
    for pointer, at in named:
        found, value = follow(document, pointer)
        may_vary = pointer.startswith(tuple(UNCERTAIN_PARTS))
        if found != pointer or not may_vary or not isinstance(value, float):
            detail = Message(
                "Must point at a number given under {parts}; got {pointer}.",
                parts=list(UNCERTAIN_PARTS),
                pointer=pointer,
            )
            raise InputError(at, detail)
        if pointer in values:
            raise InputError(at, Message("{pointer} is already uncertain.", pointer=pointer))
        values[pointer] = value
    for row, one in enumerate(asked.inputs):
        value = values[one.pointer]
        if one.low is not None and one.high is not None and not one.low <= value <= one.high:
            detail = Message(
                "Its value must lie from {low:g} to {high:g}; got {centre:g}.",
                low=one.low,
                high=one.high,
                centre=value,
            )
            raise InputError(f"/uncertainty/inputs/{row}/pointer", detail)
