"""The parts of a plan's answer, from the answers of its steps."""

from collections.abc import Sequence

import numpy as np

from softground_gateway.workflows.plan.blend import SEAWATER_SPECIFIC_GRAVITY
from softground_gateway.workflows.plan.history import History
from softground_gateway.workflows.plan.schemas.answer import (
    NarrowingTest,
    PlanCapping,
    PlanFilling,
    PlanLand,
    PlanPondShape,
    PlanSeparation,
    PlanSettlement,
    PlanSummary,
)
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_settling.schemas.capacity import PondCapacity
from softground_settling.schemas.ensembles import EnsembleSpread, PercentileBand
from softground_settling.schemas.improvements import ImprovementOption


def pond(plan: ReclamationPlanRequest) -> PlanPondShape:
    """The pond's area against level, from the floor to at least the crest."""
    given = plan.pond
    crest = given.crest_level_m
    assert crest is not None
    levels, areas = [given.floor_m], [given.area_m2 or 0]
    if given.areas:
        levels, areas = given.areas.level_m, given.areas.area_m2
    if levels[-1] < crest:
        levels, areas = [*levels, crest], [*areas, areas[-1]]
    return PlanPondShape(
        floor_level_m=given.floor_m,
        crest_level_m=crest,
        allowed_level_m=given.allowed_level_m,
        water_level_m=given.water_level_m,
        level_m=levels,
        area_m2=areas,
    )


def filling(capacity: PondCapacity) -> PlanFilling:
    """The capacity check, with the solids that it placed."""
    mud = capacity.forecast.solids_volume_m3 or 0
    sand = capacity.forecast.sand_solids_volume_m3 or 0
    solids = {"solids_m3": mud + sand, "mud_solids_m3": mud, "sand_solids_m3": sand}
    return PlanFilling.model_validate(dict(capacity) | solids)


def capping(history: History, filled: PlanFilling, found: PlanSettlement) -> PlanCapping:
    """The fill on the day that capping starts."""
    forecast, material = found.untreated_forecast, history.material
    profile = forecast.profiles[0]
    level_m = profile.level_m[0] + profile.depth_m[0]
    fluid = material.get("fluid_specific_gravity", SEAWATER_SPECIFIC_GRAVITY)
    void_ratio = profile.height_m / forecast.solids_height_m - 1
    return PlanCapping(
        day=history.plan.cap.start_day,
        level_m=level_m,
        water_content_pct=100 * void_ratio * fluid / material["specific_gravity"],
        unfinished_settlement_m=max(level_m - filled.forecast.final_level_m, 0),
        profile=profile,
    )


def land(
    history: History,
    found: PlanSettlement,
    design: ImprovementOption,
    spread: EnsembleSpread | None,
) -> PlanLand:
    """The chosen design. Extra fill is counted over the pond's area at the design level."""
    plan = history.plan
    forecast, shape = found.treated_forecast or found.untreated_forecast, pond(plan)
    area_m2 = float(np.interp(plan.use.final_level_m, shape.level_m, shape.area_m2))
    floor_m = shape.floor_level_m - forecast.final_seabed_settlement_m
    drains, tip_m = plan.drains if design.drain_spacing_m else None, None
    if drains:
        reach_m = sum(layer.thickness_m for layer in history.seabed.layers)
        if drains.seabed_depth_m is not None:
            reach_m = min(reach_m, drains.seabed_depth_m)
        tip_m = shape.floor_level_m - reach_m
    band, late = None, spread.at_handover if spread else None
    if spread:
        top = {name: mud + design.cap_thickness_m for name, mud in spread.final_level_m}
        band = PercentileBand(**top)
    return PlanLand(
        **design.model_dump(exclude={"residual_settlement_m"}),
        handover_day=plan.use.handover_day,
        residual_settlement_m=design.residual_settlement_m + (design.creep_m or 0),
        drain_pattern=drains.pattern if drains else None,
        drain_tip_level_m=tip_m,
        area_m2=area_m2,
        design_level_m=plan.use.final_level_m,
        extra_fill_m3=None if design.extra_fill_m is None else design.extra_fill_m * area_m2,
        final_mud_level_m=forecast.final_level_m,
        final_floor_level_m=floor_m,
        fill_thickness_m=forecast.final_level_m - floor_m,
        final_surface_band_m=band,
        design_probability=plan.use.design_probability,
        probability_within_limit=late.probability_within_limit if late else None,
        residual_band_m=late.residual_settlement_m if late else None,
        ready_band_day=late.ready_day if late else None,
    )


def summary(
    screening: bool,
    allowed_level_m: float,
    design: ImprovementOption,
    separation: PlanSeparation,
    filling: PlanFilling,
    capping: PlanCapping,
    settlement: PlanSettlement,
    land: PlanLand,
    narrowing_tests: Sequence[NarrowingTest],
) -> PlanSummary:
    """A plan is feasible if the mud fits, the limit is met and a cap ends at the design level."""
    untreated, ensemble = settlement.untreated, filling.ensemble
    untreated_m = untreated.residual_settlement_m + (untreated.creep_m or 0)
    return PlanSummary(
        screening=screening,
        next_test=narrowing_tests[0].test if narrowing_tests else None,
        feasible=filling.fits and land.meets_limit and land.extra_fill_m is not None,
        sand_pct=separation.sand_pct,
        fill_liquid_limit_pct=separation.fill.liquid_limit_pct,
        fill_plasticity_index=separation.fill.plasticity_index,
        allowed_level_m=allowed_level_m,
        overtopping_probability=ensemble.overtopping_probability if ensemble else None,
        capping_water_content_pct=capping.water_content_pct,
        untreated_residual_settlement_m=untreated_m,
        settlement_m=design.fill_settlement_m + design.seabed_settlement_m,
        **filling.model_dump(include=set(PlanSummary.model_fields)),
        **land.model_dump(include=set(PlanSummary.model_fields)),
    )
