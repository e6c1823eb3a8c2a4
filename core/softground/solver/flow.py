"""Each cell's water balance over a step, and its tridiagonal Jacobian. Compiled."""

import math

from softground.solver.column import Floats
from softground.solver.compile import leaf, loop
from softground.solver.constitutive import first_loading
from softground.solver.records import CV, Record, Records

# Slurry loosens ever faster towards its surface, so a straight extrapolation falls short by about
# this factor (found against refined meshes). Its effect vanishes with the top cell's size.
_SURFACE_STEEPENING = 4.0
_STILL_MONOTONE = 2.0  # how far an iterate may outrun the step's upwinding before it is renewed


@leaf
def _resistivity(
    cell: Record, soil: Record, tables: Floats, drop: float
) -> tuple[float, float, float]:
    """Resistance per height of solids to a flow that `drop` in pore pressure drives outwards.

    Also `drop` times the slopes of the conductance's logarithm against stress and against `drop`.
    Given cv, mv is the secant over the drop: the flow is then continuous across the yield stress.
    """
    by_stress = -drop * cell.resistance_slope
    if soil.k_law != CV:
        # Where shrinking helps flow more than k hinders it, the whole slope misleads Newton.
        return math.exp(cell.log_resistance), min(by_stress, 0.5), 0.0
    if abs(drop) <= 1e-9 * (abs(cell.stress) + 1e-3):
        return cell.resistance / cell.strain_slope, by_stress, 0.0
    strain, slope = first_loading(cell, soil, tables, cell.stress + drop)
    secant = (strain - cell.strain) / drop
    if not secant > 0:
        return cell.resistance / cell.strain_slope, by_stress, 0.0
    inverse = 1 / secant
    by_stress += (slope - cell.strain_slope) * inverse
    return cell.resistance * inverse, by_stress, slope * inverse - 1


@leaf
def _leak(cell: Record, conductance: float, drop: float, by_stress: float, by_drop: float) -> None:
    cell.leak += conductance * drop
    cell.leak_slope += conductance * (by_stress - 1 - by_drop)
    cell.leak_coupling += conductance * (1 + by_drop) * cell.target_slope


@loop
def _drain_face(cell: Record, soil: Record, tables: Floats, pressure: float, ease: float) -> None:
    drop = cell.target - cell.stress - pressure
    resistivity, by_stress, by_drop = _resistivity(cell, soil, tables, drop)
    _leak(cell, 2 * ease / (cell.solids * resistivity), drop, by_stress, by_drop)


@leaf
def _drain_sideways(cell: Record, soil: Record, tables: Floats, state: Record) -> None:
    drop = cell.target - cell.stress + state.vacuum * cell.suction + cell.relief
    resistivity, by_stress, by_drop = _resistivity(cell, soil, tables, drop)
    radial = cell.drain * resistivity / (cell.volume * soil.horizontal_ratio)
    share = radial / (radial + cell.well)
    conductance = cell.solids * cell.volume / (radial + cell.well)
    by_stress *= share
    if state.large_strain:
        by_stress -= (1 + share) * drop * cell.storage / cell.volume * (cell.stress >= cell.zero)
    _leak(cell, conductance, drop, by_stress, share * by_drop)


@leaf
def _upwind_share(upper: Record, lower: Record, drop: float) -> float:
    """The upper cell's weight in a face's mean resistance.

    It is central until the cell Péclet number passes 2, as it does in settling slurry, and then
    leans just enough to keep the scheme monotone.
    """
    share = upper.solids / (upper.solids + lower.solids)
    if -drop * upper.steepness * share > 1:
        return -1 / (drop * upper.steepness)
    if drop * lower.steepness * (1 - share) > 1:
        return 1 - 1 / (drop * lower.steepness)
    return share


@leaf
def _gradient(upper: Record, lower: Record) -> float:
    return (upper.log_resistance1 - lower.log_resistance1) / (upper.solids + lower.solids)


@leaf
def _antidiffusion(cells: Records, i: int, top: int) -> float:
    """What upwinding took from the face below cell i, given back as far as van Leer's limiter
    allows. It is read from the last step, which keeps the Jacobian tridiagonal.
    """
    upper, lower = cells[i], cells[i + 1]
    lean = upper.solids - upper.share * (upper.solids + lower.solids)
    beyond = i + 1 if lean > 0 else i - 1
    if abs(lean) < 1e-9 * upper.solids or not top <= beyond < len(cells) - 1:
        return 0.0
    if cells[beyond].soil != cells[beyond + 1].soil:
        return 0.0
    here, upwind = _gradient(upper, lower), _gradient(cells[beyond], cells[beyond + 1])
    return lean * 2 * here * upwind / (here + upwind) if here * upwind > 0 else 0.0


@leaf
def _surface_ease(cells: Records, soil: Record, state: Record) -> float:
    """How much freer flow is at the surface of settling slurry than at its top cell's centre."""
    top = state.top
    if soil.k_law == CV or not cells[top].placed or top + 1 == len(cells):
        return 1.0
    cell, below = cells[top], cells[top + 1]
    if cell.soil != below.soil:
        return 1.0
    fall = -_SURFACE_STEEPENING * _gradient(cell, below) * cell.solids
    return math.exp(max(min(fall, cell.log_resistance1 - cell.log_resistance0), 0.0))


@loop
def assemble(cells: Records, soils: Records, tables: Floats, state: Record, fresh: bool) -> None:
    """Set `change` to minus each residual, with its slopes. `fresh` renews the upwinding."""
    top, bottom, span = state.top, len(cells) - 1, state.span
    for i in range(top, bottom + 1):
        cell = cells[i]
        cell.lower = cell.upper = cell.leak = cell.leak_slope = cell.leak_coupling = 0.0
        if cell.free:
            cell.diagonal, cell.change, cell.coupling = 1.0, 0.0, 0.0
            continue
        soil = soils[cell.soil]
        if i == top:
            if state.top_drained:
                _drain_face(cell, soil, tables, -state.vacuum, _surface_ease(cells, soil, state))
        elif cells[i - 1].free:
            _drain_face(cell, soil, tables, -state.vacuum * cells[i - 1].sealed, 1.0)
        if state.bottom_drained == 1 if i == bottom else cells[i + 1].free == 1:
            _drain_face(cell, soil, tables, 0.0, 1.0)
        if cell.drain > 0:
            _drain_sideways(cell, soil, tables, state)
        before = cell.expelled1 + state.memory * (cell.expelled1 - cell.expelled2)
        cell.change = before + span * cell.leak - cell.expelled
        cell.diagonal = cell.solids * cell.storage - span * cell.leak_slope
        cell.coupling = -span * cell.leak_coupling

    for i in range(top, bottom):
        upper, lower = cells[i], cells[i + 1]
        if upper.free or lower.free:
            continue
        soil = soils[upper.soil]
        drop = (upper.target - lower.target) - (upper.stress - lower.stress)
        if upper.soil == lower.soil and soil.k_law != CV:
            if fresh:
                upper.share = _upwind_share(upper, lower, drop)
                upper.antidiffusion = _antidiffusion(cells, i, top)
            elif drop * lower.resistance_slope * (1 - upper.share) > _STILL_MONOTONE:
                upper.share = 1 - 1 / (drop * lower.resistance_slope)
            elif -drop * upper.resistance_slope * upper.share > _STILL_MONOTONE:
                upper.share = -1 / (drop * upper.resistance_slope)
            share = upper.share
            mean = share * upper.log_resistance + (1 - share) * lower.log_resistance
            conductance = (
                2 * span * math.exp(-mean - upper.antidiffusion) / (upper.solids + lower.solids)
            )
            by_upper = -share * drop * upper.resistance_slope
            by_lower, by_drop = -(1 - share) * drop * lower.resistance_slope, 1.0
        else:
            above, by_upper, upper_drop = _resistivity(upper, soil, tables, drop)
            below, by_lower, lower_drop = _resistivity(lower, soils[lower.soil], tables, -drop)
            inverse = 1 / (above * upper.solids + below * lower.solids)
            conductance, share = 2 * span * inverse, above * upper.solids * inverse
            by_upper, by_lower = share * by_upper, -(1 - share) * by_lower
            by_drop = 1 + share * upper_drop + (1 - share) * lower_drop
        upper.change += conductance * drop
        lower.change -= conductance * drop
        lower.lower = conductance * (by_upper - by_drop)
        upper.upper = -conductance * (by_lower + by_drop)
        upper.diagonal -= lower.lower
        lower.diagonal -= upper.upper
        coupling = conductance * by_drop * (upper.target_slope - lower.target_slope)
        upper.coupling -= coupling
        lower.coupling += coupling
