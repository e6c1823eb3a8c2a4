"""What acts on the column at a time: placements, loads, vacuum and drains. Compiled."""

import math

from softground.solver.column import Floats
from softground.solver.compile import leaf, loop
from softground.solver.records import Record, Records


@leaf
def _grown(start: float, end: float, state: Record) -> float:
    if end > start:
        return min(max((state.time - start) / (end - start), 0.0), 1.0)
    return 1.0 if state.since >= start else 0.0


@leaf
def _share(load: Record, state: Record) -> float:
    return 0.0 if state.since >= load.removed else _grown(load.start, load.end, state)


@loop
def place(cells: Records, state: Record) -> None:
    """Set the solids present at `state.time`, and the weight that each cell carries."""
    above, state.placed, state.top = 0.0, 0.0, len(cells)
    for i in range(len(cells)):
        cell = cells[i]
        grown = _grown(cell.start, cell.end, state)
        cell.solids = cell.full * grown if grown > 1e-9 else 0.0
        if cell.solids > 0:
            state.top = min(state.top, i)
        weight = cell.weight * cell.solids
        cell.carried = cell.initial + above + weight / 2
        above += weight
        if cell.placed:
            state.placed += cell.solids * (1 + cell.e0)


@loop
def _buoy_ground(cells: Records, state: Record, level: float, sunk: float) -> None:
    """Take γw off the targets for each original metre of ground that has sunk below the water.

    `level` is the water's depth below the original surface, and `sunk` the surface's.
    """
    wet, stretch = level, 0.0  # the original depth now at the water, and its slope against sinking
    for i in range(state.top, len(cells)):
        cell = cells[i]
        top = cell.depth - cell.size / 2
        if cell.placed:
            sunk -= cell.expelled
        elif level <= top + sunk:
            wet = top
            break
        elif level < top + sunk + cell.size - cell.expelled:
            stretch = cell.size / (cell.size - cell.expelled)
            wet = top + (level - top - sunk) * stretch
            break
        else:
            sunk -= cell.expelled
    level = max(level, 0.0)
    for i in range(state.top, len(cells)):
        cell = cells[i]
        lost = state.water * (max(cell.depth - wet, 0.0) - max(cell.depth - level, 0.0))
        cell.target -= lost
        if cell.free:
            cell.stress -= lost
        elif cell.depth > wet:
            cell.target_slope -= state.water * stretch


@loop
def press(cells: Records, loads: Records, influence: Floats, state: Record) -> None:
    """Set each cell's target stress from the loads, buoyed by how far the surface has sunk."""
    level, sunk, state.vacuum = state.water_depth, 0.0, 0.0
    if state.buoyant:
        for i in range(state.top, len(cells)):
            sunk += cells[i].expelled
            cells[i].target_slope = 0.0
        for j in range(len(loads)):
            level += loads[j].water_drop * _share(loads[j], state)
    under_water = sunk - state.placed - level
    for j in range(len(loads)):
        load = loads[j]
        share = _share(load, state)
        thickness = load.fill * share
        depth = under_water if load.rests_on < 0 else loads[load.rests_on].flooded
        stress = load.stress * share - load.buoyancy * min(max(depth, 0.0), thickness)
        state.vacuum += load.vacuum * share
        if 0 <= depth < thickness:
            for i in range(len(cells)):
                cells[i].target_slope -= load.buoyancy * influence[j, i]
        load.flooded = depth - thickness
        if stress != load.applied:
            for i in range(len(cells)):
                cells[i].load += (stress - load.applied) * influence[j, i]
            load.applied = stress
    for i in range(state.top, len(cells)):
        cell = cells[i]
        cell.target = cell.carried + cell.load
        if cell.free:
            cell.stress = cell.target + state.vacuum * cell.sealed
    if state.ground_buoyant:
        _buoy_ground(cells, state, level, sunk)


@leaf
def _pierced(cell: Record, state: Record) -> float:
    if cell.placed:
        return 1.0
    return min(max((state.drain_depth - cell.depth) / cell.size + 0.5, 0.0), 1.0)


@leaf
def _thickness(cell: Record, state: Record) -> float:
    return cell.solids * (1 + cell.e0) - cell.expelled * state.large_strain


@loop
def install_drains(cells: Records, state: Record) -> None:
    """Give each pierced cell its radial resistance, and Hansbo's well resistance z (2l − z).

    A drain discharges at its top, into every free layer that it crosses or touches, and
    through a drained base that it reaches. Between two outlets its own pressure runs straight
    from one's to the other's, whatever its capacity; below the last, it is that outlet's.
    """
    first = state.top
    while first < len(cells):
        stop, length, reach = first, 0.0, 1.0
        while stop < len(cells) and not cells[stop].free:
            reach = _pierced(cells[stop], state)
            length += reach * _thickness(cells[stop], state)
            stop += 1
        open_end = reach > 0.999 and (stop < len(cells) or state.bottom_drained == 1)
        path, z = length / 2 if open_end else length, 0.0
        suction, upper = 1.0, 0.0
        if first > state.top:
            suction, upper = float(cells[first - 1].sealed), cells[first - 1].artesian
        lower = cells[stop].artesian if stop < len(cells) else state.base_artesian
        for i in range(first, stop):
            cell = cells[i]
            share = _pierced(cell, state)
            if share > 1e-6:
                middle = z + share * _thickness(cell, state) / 2
                z = 2 * middle - z
                cell.drain = state.drain_factor / share
                cell.well = math.pi * middle * (2 * path - middle) * state.well_factor / share
                along = middle / length if open_end else 0.0
                cell.suction = suction * (1 - along)
                cell.relief = cell.artesian - upper - (lower - upper) * along
                state.relief = max(state.relief, abs(cell.relief))
        first = stop + 1
