"""The state of the column on day 0. Compiled."""

import math

from softground.solver.column import Floats
from softground.solver.compile import loop
from softground.solver.constitutive import evaluate, virgin, void_ratio
from softground.solver.records import EXPONENTIAL, LOG, RIGID, Record, Records

_LEAST_PLACED_STRESS = 1e-6  # of the weight of all placements
_LENS_STRESS = 1e-3  # the tension, as a share of the column's weight, that doubles a cell
# Under the column's weight. With some storage in every cell, a short enough step always converges.
_TRACE_STRAIN = 1e-7


@loop
def _rest(cell: Record, part: Record, soil: Record, tables: Floats, stress: float) -> None:
    """Put a layer's cell at rest under this stress."""
    cell.initial = stress
    cell.peak = max(part.yield_stress, part.ocr * stress, stress + part.pre_overburden)
    cell.first_yield, cell.shift = cell.peak, 0.0
    if soil.law == EXPONENTIAL and not math.isnan(part.void_ratio):
        cell.reference = stress - soil.c + math.log((1 + part.void_ratio) / soil.a) / soil.b
    cell.floor = 1e-3 * stress if cell.curved else -math.inf
    cell.peak_e = virgin(cell, soil, tables, cell.peak)[0]
    cell.e0 = virgin(cell, soil, tables, stress)[0]
    if soil.creep > 0:
        cell.e0 = cell.peak_e + soil.swelling * math.log(cell.peak / stress)
    elif stress < cell.peak:
        cell.e0 = void_ratio(cell, soil, tables, stress)[0]
    if not math.isnan(part.void_ratio):
        cell.shift = part.void_ratio - cell.e0
        cell.e0, cell.peak_e = part.void_ratio, cell.peak_e + cell.shift


@loop
def _layer(
    cells: Records, part: Record, soil: Record, tables: Floats, state: Record, above: float
) -> float:
    """Set up a layer below the buoyant weight `above`; gives that at its base, or NaN."""
    for i in range(part.first, part.stop):
        cell = cells[i]
        half = cell.size / 2
        upper = state.water * min(max(cell.depth - state.water_depth, 0.0), half)
        lower = state.water * min(max(cell.depth + half - state.water_depth, 0.0), half)
        by_solids = math.isnan(part.unit_weight)
        weight = state.water + 1 if by_solids else part.unit_weight
        for _ in range(30):
            stress = above + weight * half - upper - cell.artesian
            if (cell.curved or cell.artesian > 0) and stress <= 0:
                return math.nan
            _rest(cell, part, soil, tables, stress)
            if not by_solids:
                break
            before = weight
            weight = state.water + (part.solids_unit_weight - state.water) / (1 + cell.e0)
            if abs(weight - before) < 1e-10:
                break
        if not cell.e0 > 0:
            return math.nan
        above = cell.initial + cell.artesian + weight * half - lower
        cell.full, cell.start, cell.end = cell.size / (1 + cell.e0), -1.0, -1.0
        cell.stress = cell.stress1 = cell.stress2 = cell.stress3 = cell.initial
    return above


@loop
def _placement(
    cells: Records, part: Record, soil: Record, tables: Floats, state: Record, weight: float
) -> None:
    """Set up slurry that keeps its placed void ratio until the law gives a lower one."""
    probe = cells[part.first]
    low, high = _LEAST_PLACED_STRESS * weight, 1e9
    if soil.law != RIGID and virgin(probe, soil, tables, low)[0] > part.void_ratio:
        for _ in range(56):
            middle = math.sqrt(low * high)
            if virgin(probe, soil, tables, middle)[0] > part.void_ratio:
                low = middle
            else:
                high = middle
    gap = part.void_ratio - virgin(probe, soil, tables, low)[0]
    total = 0.0
    for i in range(part.first, part.stop):
        total += cells[i].size
    day, below = part.start, 0.0
    for i in range(part.stop - 1, part.first - 1, -1):
        cell = cells[i]
        below += cell.size
        cell.start = day
        day = part.end if i == part.first else part.start + (part.end - part.start) * below / total
        cell.end, cell.full, cell.e0, cell.peak_e = day, cell.size, part.void_ratio, part.void_ratio
        cell.weight = part.solids_unit_weight - state.water
        cell.floor = cell.peak = low
        cell.zero = cell.initial = 0.0 if soil.law == RIGID else min(low, part.most_shift)
        cell.stress1 = cell.stress2 = cell.stress3 = cell.zero
        cell.excess = gap if gap > 1e-9 else 0.0
        cell.shift = gap - cell.excess


@loop
def prepare(cells: Records, parts: Records, soils: Records, tables: Floats, state: Record) -> int:
    """Fill in the cells. Gives the index of a part that has no stress to stand on, or −1."""
    weight, sealed = 0.0, state.top_drained
    for p in range(len(parts)):
        part = parts[p]
        law = soils[part.soil].law
        sealed = sealed if law == RIGID else 0
        for i in range(part.first, part.stop):
            cell = cells[i]
            cell.soil, cell.part, cell.placed = part.soil, p, part.placed
            cell.free, cell.sealed = law == RIGID, sealed
            cell.curved = part.placed or law >= LOG
            if part.placed:
                weight += cell.size * (part.solids_unit_weight - state.water)
    above = state.existing_stress
    for p in range(len(parts)):
        part = parts[p]
        if part.placed:
            _placement(cells, part, soils[part.soil], tables, state, max(weight, 1e-9))
        else:
            above = _layer(cells, part, soils[part.soil], tables, state, above)
            if not above > -1e-6:
                return p
    state.span = 1.0
    for i in range(len(cells)):
        cell = cells[i]
        soil = soils[cell.soil]
        cell.lens = (1 + cell.e0) / (_LENS_STRESS * max(weight + above, 1e-9))
        if soil.swelling == 0:
            cell.give = _TRACE_STRAIN * _LENS_STRESS * cell.lens
        if cell.placed and not cell.free:
            cell.stress = cell.peak
            evaluate(cell, soil, tables, state)
            cell.steepness, cell.stress = cell.trend, cell.zero
            cell.log_resistance0 = cell.log_resistance1 = cell.log_resistance
        if soil.creep > 0:
            # Creep lowers the stress of soil that is still on its virgin line, so k stays virgin.
            cell.first_yield = cell.peak if cell.peak > 1.001 * cell.initial else 0.0
            cell.peak = math.inf
    return -1
