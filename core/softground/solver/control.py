"""Prediction, error estimate and bookkeeping of a variable-step BDF2 step. Compiled."""

import math

from softground.solver.column import Floats
from softground.solver.compile import leaf, loop
from softground.solver.constitutive import virgin, void_ratio
from softground.solver.records import CV, Record, Records

_STRESS_WEIGHT = 0.3
_CREEP_STRESS = 0.05  # creep moves the stress by about this share, even with no load
_SLURRY_KPA = 2.0  # placed soil that has borne less than this has no memory of it


@loop
def set_scales(
    cells: Records, soils: Records, tables: Floats, loads: Records, influence: Floats, state: Record
) -> None:
    """Estimate how far stress and thickness will change, which errors are measured against."""
    weight = water = 0.0
    for i in range(len(cells)):
        cell = cells[i]
        soil = soils[cell.soil]
        rise, fall = weight + cell.weight * cell.full / 2, 0.0
        weight += cell.weight * cell.full
        for j in range(len(loads)):
            stress = loads[j].stress * influence[j, i] + loads[j].vacuum
            rise, fall = rise + max(stress, 0.0), fall + min(stress, 0.0)
        if state.drain_day >= 0:
            rise, fall = rise + max(cell.artesian, 0.0), fall + min(cell.artesian, 0.0)
        state.stress_scale = max(state.stress_scale, rise, -fall, 1e-6 * cell.initial, 1e-9)
        if cell.free:
            continue
        loaded = void_ratio(cell, soil, tables, cell.initial + rise)[0]
        if soil.creep > 0:
            loaded = min(loaded, virgin(cell, soil, tables, cell.initial + rise)[0]) - soil.creep
            state.stress_scale = max(state.stress_scale, _CREEP_STRESS * cell.initial)
        unloaded = void_ratio(cell, soil, tables, max(cell.initial + fall, cell.floor))[0]
        least = 1e-3 if cell.placed else 1e-9
        water += cell.full * max(cell.e0 - loaded, unloaded - cell.e0, least)
    state.final_scale = max(water, 1e-12)


@leaf
def extrapolation(step: float, last: float, before: float, known: int) -> tuple[float, float]:
    """Weights on the last two changes that extend the curve through `known` earlier steps."""
    if known == 0:
        return 0.0, 0.0
    if known == 1:
        return step / last, 0.0
    bend = step * (step + last) / (last + before)
    return (step + bend) / last, -bend / before


@loop
def predict(cells: Records, state: Record, near: float, far: float) -> None:
    """Start each cell from its extrapolated stress, on the branch of its law that it is on."""
    for i in range(state.top, len(cells)):
        cell = cells[i]
        last = cell.stress1
        stress = last + near * (last - cell.stress2) + far * (cell.stress2 - cell.stress3)
        if cell.curved:
            stress = min(max(stress, last / 2), 2 * last) if last >= cell.floor else last
            stress = max(stress, min(last, cell.floor))
        cell.stress = max(stress, cell.peak) if last >= cell.peak else min(stress, cell.peak)
    for i in range(len(cells) - 2, state.top - 1, -1):
        cell, below = cells[i], cells[i + 1]
        if cell.start >= state.since and cell.end > cell.start and cell.part == below.part:
            # A new cell of a steady fill is like the last one that was at the surface.
            cell.stress = max(cell.zero, min(below.stress, cell.carried))


@loop
def departure(cells: Records, state: Record, near: float, far: float) -> tuple[float, float]:
    """How far the step ended from its prediction: in m at the worst level, and in stress."""
    level = worst = stress = depth = 0.0
    for i in range(len(cells) - 1, state.top - 1, -1):
        cell = cells[i]
        level += cell.expelled - cell.expelled1 - near * (cell.expelled1 - cell.expelled2)
        level -= far * (cell.expelled2 - cell.expelled3)
        worst = max(worst, abs(level))
        if not (cell.placed or cell.free or cell.give > 0):
            # A stiff layer hardly moves, but its pore pressure must be right too. Soil with no
            # swelling line is left out: below its peak, its stress jumps at any length of step.
            change = near * (cell.stress1 - cell.stress2) + far * (cell.stress2 - cell.stress3)
            stress += cell.size * abs(cell.stress - cell.stress1 - change)
            depth += cell.size
    return worst, _STRESS_WEIGHT * stress / (depth * state.stress_scale + 1e-300)


@loop
def accept(cells: Records, soils: Records, state: Record) -> tuple[float, float, float, float]:
    """Make the step history. Gives water moved, thickness, and the greatest |u| and |Δσ'|."""
    moved = net = lens = thickness = pressure = change = 0.0
    for i in range(state.top, len(cells)):
        cell = cells[i]
        if cell.free:
            cell.peak = max(cell.peak, cell.stress)
            continue
        change = max(change, abs(cell.stress - cell.stress1))
        pressure = max(pressure, abs(cell.target - cell.stress))
        cell.stress3, cell.stress2, cell.stress1 = cell.stress2, cell.stress1, cell.stress
        cell.expelled3, cell.expelled2 = cell.expelled2, cell.expelled1
        cell.expelled1, cell.creep2, cell.creep1 = cell.expelled, cell.creep1, cell.creep
        if cell.stress >= cell.peak and soils[cell.soil].k_law != CV:
            cell.steepness = cell.trend
        # BDF2 can overshoot equilibrium a little, which must not be remembered as a preload.
        peak = min(cell.stress, cell.target + state.vacuum + state.relief)
        if peak > cell.peak and (peak > _SLURRY_KPA or not cell.placed):
            cell.peak, cell.stale = peak, 1
        cell.log_resistance1 = cell.log_resistance + cell.resistance_slope * cell.change
        if cell.curved and cell.stress < cell.zero:
            lens += cell.solids * cell.lens * (cell.zero - cell.stress)
        moved, net = moved + abs(cell.expelled), net + cell.expelled
        thickness += cell.solids * (1 + cell.e0) - cell.expelled
    state.lens_share = max(state.lens_share, lens / max(thickness, 1e-9))
    state.outflow2, state.outflow1 = state.outflow1, state.outflow
    state.imbalance = max(state.imbalance, abs(net - state.outflow) / state.final_scale)
    return moved, thickness if state.placed > 0 else math.inf, pressure, change


@loop
def surface_blur(cells: Records, state: Record) -> float:
    """During steady filling, the water that the two newest cells have shed; otherwise zero.

    Each new cell jolts the solution by a share of this, which no shorter step could remove.
    """
    top = state.top
    if top == len(cells) or not cells[top].start < state.time <= cells[top].end:
        return 0.0
    blur = abs(cells[top].expelled1)
    if top + 1 < len(cells) and cells[top + 1].part == cells[top].part:
        blur = max(blur, abs(cells[top + 1].expelled1))
    return blur


@loop
def restore(cells: Records, state: Record) -> None:
    """Forget a rejected step."""
    for i in range(state.top, len(cells)):
        cells[i].stress, cells[i].expelled = cells[i].stress1, cells[i].expelled1
