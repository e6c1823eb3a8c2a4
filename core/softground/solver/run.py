"""Pose a column to the kernel."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from softground.errors import NotConvergedError
from softground.messages import Message, sentences
from softground.solver import records
from softground.solver.column import Column, Floats, Layer, Load, Soil
from softground.solver.laws import ConstantCv, LinearLaw, Rigid
from softground.solver.mesh import layer_cells, placement_cells
from softground.solver.solution import Solution
from softground.solver.tables import pack_soils
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3

_MOST_WORK = 150e6  # cells times Newton iterations: some ten seconds
_MOST_PROFILE_VALUES = 4e6
_NOTABLE_LENS = 0.005  # of the column's thickness


class WeightlessError(ValueError):
    """A layer that has no effective stress, or no voids, on day 0."""

    def __init__(self, layer: int) -> None:
        super().__init__(f"Layer {layer} starts with no effective stress, or with no voids.")
        self.layer = layer


def solve(
    column: Column,
    times_day: Sequence[float] | Floats,
    *,
    profiles: bool = False,
    to_end: bool = True,
    refinement: float = 1.0,
    step_refinement: float | None = None,
) -> Solution:
    """The column at each of the rising times, and with `to_end` at equilibrium.

    `refinement` multiplies the numbers of cells and, unless `step_refinement` does, of steps.
    Raises `NotConvergedError`.
    """
    from softground.solver.kernel import run  # numba is slow to import

    times = np.append(np.asarray(times_day, dtype=float), math.inf)
    _check(column, times, to_end)
    sizes = placement_cells(column, refinement)[::-1] + layer_cells(column, refinement)
    parts, soils = _parts(column, [len(size) for size in sizes])
    cells = np.zeros(parts["stop"][-1], records.CELL)
    cells["size"] = np.concatenate(sizes)
    placed = len(column.placements)
    influence = np.ones((len(column.loads), len(cells)))
    if column.layers:
        first = parts["first"][placed]
        thickness = cells["size"][first:]
        cells["depth"][first:] = depth = np.cumsum(thickness) - thickness / 2
        if column.artesian:
            cells["artesian"][first:] = column.artesian_kpa(depth)
        for row, load in zip(influence, column.loads, strict=True):
            if load.influence:
                row[first:] = load.influence(depth)
    if profiles and len(times) * len(cells) > _MOST_PROFILE_VALUES:
        raise NotConvergedError(
            Message(
                "{profiles} profiles of {cells} cells are too many; ask for fewer times.",
                profiles=len(times) - 1,
                cells=len(cells),
            )
        )

    loads = np.array([_load(at, load) for at, load in enumerate(column.loads)], records.LOAD)
    state = _state(column, to_end, step_refinement or refinement)
    rows = np.empty((len(times), 3 + len(parts)))
    applied = np.empty((len(times), len(loads)))
    snapshots = np.empty((len(times) if profiles else 1, len(records.SNAPSHOT_FIELDS), len(cells)))
    history = np.empty((256, 3 + len(column.layers)))
    (status, count, history), _ = run(
        (cells, parts, *pack_soils(soils, column.water_unit_weight), loads, influence),
        state,
        (_events(column), times, rows, applied, snapshots, history),
    )
    if status == records.WEIGHTLESS:
        raise WeightlessError(count - placed)
    if status != records.SOLVED:
        raise NotConvergedError(_unsolved(status, state["since"][0]))
    order = np.arange(len(parts))
    order[:placed] = order[:placed][::-1]
    imbalance, lens = state["imbalance"].item(), state["lens_share"].item() > _NOTABLE_LENS
    arrays = (rows, applied, snapshots, history[:count])
    return Solution(times[:-1], imbalance, lens, order, cells, parts, *arrays)


def warm_up() -> None:
    """Compile the kernel, or load it from the cache, so that no request has to."""
    layer = Layer(Soil(LinearLaw(1.0, 1e-3), ConstantCv(1.0)), 1.0, unit_weight=16.0)
    solve(Column([layer], loads=[Load(0.0, 0.0, 1.0)]), [1.0], to_end=False)


def _unsolved(status: int, day: float) -> Message:
    if status == records.TOO_LONG:
        cause = Message(
            "The solver ran out of its allowance of work at day {day:.6g}, so there is no answer.",
            day=day,
        )
    else:
        cause = Message("The solver stalled at day {day:.6g}, so there is no answer.", day=day)
    return sentences(cause, Message("Check the laws and loads for extreme values."))


def _check(column: Column, times: Floats, to_end: bool) -> None:
    if not column.layers and not column.placements:
        raise ValueError("The column is empty.")
    if not (times[0] >= 0 and (times[1:] >= times[:-1]).all() and np.isfinite(times[:-1]).all()):
        raise ValueError("Times must be finite, and rise from zero or more.")
    if any(late.start_day < early.end_day for early, late in pairwise(column.placements)):
        raise ValueError("Placements must be in time order, and must not overlap.")
    if any(placement.soil.creep_index for placement in column.placements):
        raise ValueError("Only layers creep.")
    if to_end and any(layer.soil.creep_index for layer in column.layers):
        raise ValueError("Creep has no end: set to_end to False.")


def _parts(column: Column, counts: list[int]) -> tuple[records.Records, list[Soil]]:
    """Records of the parts from the top down, and their soils."""
    soils: list[Soil] = []
    rows: list[tuple[float, ...]] = []

    def add(soil: Soil, placed: bool, e: float | None, weight: float | None, *rest: float) -> None:
        if weight is None and soil.specific_gravity is None:
            raise ValueError("A part needs a unit weight, or its soil a specific gravity.")
        # Lifts of one soil share a record, so that the flow between them is that within one.
        if not (placed and soils and soils[-1] == soil):
            soils.append(soil)
        first = rows[-1][2] if rows else 0
        solids = (soil.specific_gravity or 0) * WATER_UNIT_WEIGHT_KN_PER_M3
        given = (math.nan if value is None else value for value in (e, weight))
        rows.append(
            (len(soils) - 1, first, first + counts[len(rows)], placed, *given, solids, *rest)
        )

    for lift in reversed(column.placements):
        days = (lift.start_day, lift.end_day)
        add(lift.soil, True, lift.void_ratio, None, 0, 1, 0, lift.most_shift_kpa, *days)
    for layer in column.layers:
        law = layer.soil.compressibility
        e = layer.void_ratio or (1.0 if isinstance(law, Rigid) else None)
        history = (layer.yield_stress_kpa, layer.ocr, layer.pre_overburden_kpa)
        add(layer.soil, False, e, layer.unit_weight, *history, 0, -1, -1)
    return np.array(rows, records.PART), soils


def _load(at: int, load: Load) -> tuple[float, ...]:
    rests_on = at - 1 if load.rests_on is None else load.rests_on
    if rests_on >= at:
        raise ValueError("A fill rests on the ground, or on a load before it.")
    days = (load.start_day, load.end_day, load.removed_day)
    fill = (load.fill_m, load.buoyancy_kn_per_m3)
    return (rests_on, *days, load.stress_kpa, *fill, load.vacuum_kpa, load.water_drop_m, 0.0, 0.0)


def _events(column: Column) -> Floats:
    days = {0.0, math.inf, column.drains.day if column.drains else 0.0}
    for placement in column.placements:
        days.update((placement.start_day, placement.end_day))
    for load in column.loads:
        days.update((load.start_day, load.end_day, load.removed_day))
    return np.array(sorted(days), dtype=float)


def _state(column: Column, to_end: bool, refinement: float) -> records.Records:
    states = np.zeros(1, records.STATE)
    state = states[0]
    state["top_drained"], state["bottom_drained"] = column.top_drained, column.bottom_drained
    state["large_strain"], state["to_end"] = column.large_strain, to_end
    exposed = column.water_depth_m > 0 or any(load.water_drop_m for load in column.loads)
    state["ground_buoyant"] = sinks = column.ground_buoyancy and exposed and bool(column.layers)
    state["buoyant"] = sinks or any(load.buoyancy_kn_per_m3 for load in column.loads)
    state["base_artesian"] = column.artesian[-1][1] if column.artesian else 0.0
    state["water"], state["water_depth"] = column.water_unit_weight, column.water_depth_m
    state["existing_stress"] = column.existing_stress_kpa
    state["creep_reference"] = column.creep_reference_day
    state["refinement"], state["most_work"] = refinement, _MOST_WORK
    state["drain_day"] = -1
    if drains := column.drains:
        area = drains.influence_diameter_m**2 / 8
        state["drain_day"], state["drain_depth"] = drains.day, drains.depth_m
        state["drain_factor"] = area * drains.resistance_factor
        state["well_factor"] = area * column.water_unit_weight / drains.discharge_m3_per_day
    return states
