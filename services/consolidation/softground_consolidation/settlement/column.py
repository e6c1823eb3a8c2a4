"""A settlement case, as the solver's column."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from softground import solver
from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.solver.column import Floats
from softground.units import DAYS_PER_YEAR
from softground_consolidation.schemas import works
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement import stress
from softground_consolidation.settlement.artesian import artesian_pressures
from softground_consolidation.settlement.drawdown import drawdown_loads
from softground_consolidation.settlement.layers import isotache_index, pose_layers

_SURFACE_M = 1e-9


def pose(case: SettlementCase, notes: Notes) -> solver.Column:
    """The column without creep."""
    notes.use("settlement/large-strain" if case.strain == "large" else "settlement/small-strain")
    if case.water_table_depth_m is None:
        notes.assume(
            "/water_table_depth_m", 0, Message("The water table is at the ground surface.")
        )
    if case.drainage is None:
        notes.assume("/drainage", "both", Message("The top and the base both drain."))
    if case.ground_buoyancy:
        notes.use("settlement/ground-buoyancy")
    return solver.Column(
        layers=pose_layers(case, notes),
        loads=_loads(case, notes),
        drains=_drains(case, notes),
        top_drained=case.drainage != "bottom",
        bottom_drained=case.drainage != "top",
        large_strain=case.strain == "large",
        existing_stress_kpa=case.existing_stress_kpa,
        water_depth_m=case.water_table_depth_m or 0.0,
        water_unit_weight=case.water_unit_weight_kn_per_m3,
        creep_reference_day=case.isotache_reference_day or 1.0,
        ground_buoyancy=case.ground_buoyancy,
        artesian=artesian_pressures(case, notes),
    )


def with_isotaches(case: SettlementCase, column: solver.Column) -> solver.Column:
    layers = []
    for at, (layer, posed) in enumerate(zip(case.layers, column.layers, strict=True)):
        index = isotache_index(layer, posed, f"/layers/{at}")
        layers.append(replace(posed, soil=replace(posed.soil, creep_index=index)))
    return replace(column, layers=layers)


def influences(column: solver.Column, depth: Floats) -> Floats:
    """[load, depth]: the share of each load's stress that is felt there."""
    depth = np.maximum(depth, _SURFACE_M)
    rows = [
        load.influence(depth) if load.influence else np.ones_like(depth) for load in column.loads
    ]
    return np.array(rows).reshape(len(rows), len(depth))


def surface_share(shape: works.LoadShape | None, point: works.PlanPoint | None) -> float:
    """The share of a load, or of a fill's thickness, that stands at this point."""
    influence = _influence(shape, point, Notes())
    return float(influence(np.array([_SURFACE_M]))[0]) if influence else 1.0


def _loads(case: SettlementCase, notes: Notes) -> list[solver.Load]:
    posed: list[solver.Load] = []
    drops: list[solver.Load] = []
    fills: dict[int, works.LoadShape | None] = {}
    water = case.water_unit_weight_kn_per_m3
    for at, given in sorted(enumerate(case.loads), key=lambda pair: pair[1].start_day):
        load = solver.Load(
            given.start_day,
            given.end_day,
            given.stress_kpa or 0.0,
            math.inf if given.removed_day is None else given.removed_day,
            influence=_influence(given.shape, case.point, notes),
        )
        if fill := given.fill:
            notes.use("settlement/buoyancy")
            weight, saturated = fill.unit_weight_kn_per_m3, fill.saturated_unit_weight_kn_per_m3
            if saturated is None:
                field = f"/loads/{at}/fill/saturated_unit_weight_kn_per_m3"
                notes.assume(field, weight, Message("The fill takes up no more water as it sinks."))
            lost = max(weight - ((saturated or weight) - water), 0)
            load = replace(load, stress_kpa=weight * fill.thickness_m, fill_m=fill.thickness_m)
            beneath = _fill_beneath(given.shape, case.point, fills)
            load = replace(load, buoyancy_kn_per_m3=lost, rests_on=beneath)
            fills[len(posed)] = given.shape
        elif drop := given.water_table_drop_m:
            notes.use("settlement/drawdown")
            drops.append(replace(load, water_drop_m=drop))
            continue
        elif given.vacuum_kpa:
            notes.use("settlement/vacuum")
            load = replace(load, vacuum_kpa=given.vacuum_kpa)
            _check_vacuum(case, [*posed, load], f"/loads/{at}/vacuum_kpa")
        posed.append(load)
    return posed + drawdown_loads(drops, case.water_table_depth_m or 0, water)


def _fill_beneath(
    shape: works.LoadShape | None,
    point: works.PlanPoint | None,
    earlier: dict[int, works.LoadShape | None],
) -> int:
    """The latest fill under this one: at the point if it stands there, or else at its centre."""
    if shape and surface_share(shape, point) < 0.75:
        y = point.y_m if point else 0
        point = works.PlanPoint(x_m=shape.centre_x_m, y_m=getattr(shape, "centre_y_m", y))
    return next((at for at in reversed(earlier) if surface_share(earlier[at], point) > 0.51), -1)


def _check_vacuum(case: SettlementCase, loads: list[solver.Load], pointer: str) -> None:
    if case.drainage == "bottom":
        raise InputError(
            pointer, Message("A vacuum acts through the top face: drainage cannot be bottom.")
        )
    total = sum(load.vacuum_kpa for load in loads if load.removed_day > loads[-1].start_day)
    if total > 100:
        raise InputError(
            pointer, Message("The vacuums add up to {total:g} kPa; 100 is the most.", total=total)
        )


def _influence(
    shape: works.LoadShape | None, point: works.PlanPoint | None, notes: Notes
) -> Callable[[Floats], Floats] | None:
    if shape is None:
        return None
    notes.use("settlement/boussinesq")
    if point is None:
        point = works.PlanPoint()
        notes.assume("/point", point.model_dump(), Message("The settlement is that at the origin."))
    x = point.x_m - shape.centre_x_m
    if isinstance(shape, works.StripShape):
        return partial(stress.strip_influence, shape.width_m, x)
    if isinstance(shape, works.EmbankmentShape):
        return partial(stress.embankment_influence, shape.crest_width_m, shape.slope_width_m, x)
    y = point.y_m - shape.centre_y_m
    return partial(stress.rectangle_influence, shape.width_m, shape.length_m, x, y)


def _drains(case: SettlementCase, notes: Notes) -> solver.Drains | None:
    given = case.drains
    if given is None:
        return None
    notes.use("settlement/drains")
    if given.smear_diameter_ratio is None:
        notes.assume(
            "/drains/smear_diameter_ratio", 1, Message("No smear, which flatters the drains.")
        )
    if given.discharge_capacity_m3_per_year is None:
        notes.assume("/drains/discharge_capacity_m3_per_year", None, Message("No well resistance."))
    if given.depth_m is None:
        bottom = sum(layer.thickness_m for layer in case.layers)
        notes.assume("/drains/depth_m", bottom, Message("The drains pass through every layer."))
    diameter = solver.influence_diameter(given.spacing_m, given.pattern)
    factor = solver.hansbo_factor(
        diameter / given.equivalent_diameter_m,
        given.smear_diameter_ratio or 1,
        given.smear_permeability_ratio or 1,
    )
    discharge = (given.discharge_capacity_m3_per_year or math.inf) / DAYS_PER_YEAR
    depth = given.depth_m or math.inf
    return solver.Drains(diameter, factor, given.installation_day, depth, discharge)
