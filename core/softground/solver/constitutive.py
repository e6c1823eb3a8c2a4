"""The laws, evaluated for one cell. Compiled."""

import math

from softground.solver.column import Floats
from softground.solver.compile import leaf, loop
from softground.solver.records import (
    CV,
    EXPONENTIAL,
    LINEAR,
    LOG,
    LOG_K,
    POWER,
    POWER_K,
    TABLE,
    VOLUME_POWER_K,
    Record,
)
from softground.units import SECONDS_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3

# A log law passes e = 0 in a film at a surface of no initial stress; flow sees no less than this.
_LEAST_VOID_RATIO = 0.01
# A log law extended to slurry can give any k; flow sees k / (1 + e) of 0.1 m/s at most.
_LEAST_LOG_RESISTANCE = math.log(WATER_UNIT_WEIGHT_KN_PER_M3 / (0.1 * SECONDS_PER_DAY))


@loop
def _segment(tables: Floats, first: int, last: int, x: float) -> int:
    while last - first > 1:
        middle = (first + last) // 2
        if x >= tables[middle, 0]:
            first = middle
        else:
            last = middle
    return first


@leaf
def virgin(cell: Record, soil: Record, tables: Floats, stress: float) -> tuple[float, float]:
    """e and −de/dσ' on the virgin curve."""
    if soil.law == LOG:
        e, storage = soil.a - soil.b * math.log(stress), soil.b / stress
    elif soil.law == POWER:
        power = soil.a * math.exp(soil.b * math.log(stress))
        e, storage = power + soil.c, -soil.b * power / stress
    elif soil.law == EXPONENTIAL:
        volume = soil.a * math.exp(soil.b * (soil.c + cell.reference - stress))
        e, storage = volume - 1, soil.b * volume
    elif soil.law == TABLE:
        row = _segment(tables, soil.first, soil.last, stress)
        start, slope = tables[row, 0], tables[row, 2]
        if start == 0:
            e, storage = tables[row, 1] + slope * stress, -slope
        else:
            e, storage = tables[row, 1] + slope * math.log(stress / start), -slope / stress
    else:
        e, storage = soil.a - soil.b * stress, soil.b
    if cell.excess > 0:
        # Slurry looser than the law allows settles onto it at a stress too small to matter.
        loose = cell.excess * (cell.floor / stress) ** 2
        e, storage = e + loose, storage + 2 * loose / stress
    return e + cell.shift, storage


@leaf
def _swelling(soil: Record, stress: float, peak: float, peak_e: float) -> tuple[float, float]:
    if soil.swelling == 0:
        return peak_e, 0.0
    if soil.law == LINEAR:
        return peak_e + soil.swelling * (peak - stress), soil.swelling
    if soil.law == EXPONENTIAL:
        volume = (1 + peak_e) * math.exp(soil.swelling * (peak - stress))
        return volume - 1, soil.swelling * volume
    return peak_e + soil.swelling * math.log(peak / stress), soil.swelling / stress


@leaf
def _skeleton(cell: Record, soil: Record, tables: Floats, stress: float) -> tuple[float, float]:
    if stress >= cell.peak:
        return virgin(cell, soil, tables, stress)
    if soil.creep > 0:
        e, storage = _swelling(soil, max(stress, cell.floor), cell.initial, cell.e0)
    else:
        if cell.stale:
            cell.peak_e, cell.stale = virgin(cell, soil, tables, cell.peak)[0], 0
        e, storage = _swelling(soil, max(stress, cell.floor), cell.peak, cell.peak_e)
    if stress >= cell.floor:
        return e, storage
    # Soil takes no tension: water that cannot get away gathers as a lens.
    return (e, 0.0) if stress >= cell.zero else (e + cell.lens * (cell.zero - stress), cell.lens)


@leaf
def void_ratio(cell: Record, soil: Record, tables: Floats, stress: float) -> tuple[float, float]:
    """e and −de/dσ', given the cell's history, without creep."""
    e, storage = _skeleton(cell, soil, tables, stress)
    return e - cell.give * (stress - cell.initial), storage + cell.give


@leaf
def first_loading(cell: Record, soil: Record, tables: Floats, stress: float) -> tuple[float, float]:
    """Minus e, up to a constant, and its slope, on the curve from which cv gives k."""
    if soil.law == LINEAR:
        return soil.b * stress, soil.b
    least = max(stress, cell.floor)
    if soil.k_b > 0:
        least = max(least, cell.first_yield, soil.k_b)
        e, slope = virgin(cell, soil, tables, least)
        strain = -e
    elif soil.law == LOG and cell.first_yield > 0:
        index = soil.b if least >= cell.first_yield or soil.swelling == 0 else soil.swelling
        strain, slope = index * math.log(least / cell.first_yield), index / least
    elif least >= cell.first_yield or soil.swelling == 0:
        e, slope = virgin(cell, soil, tables, least)
        strain = -e
    else:
        yield_e = virgin(cell, soil, tables, cell.first_yield)[0]
        e, slope = _swelling(soil, least, cell.first_yield, yield_e)
        strain = -e
    return strain + slope * (stress - least), slope


@leaf
def _log_permeability(cell: Record, soil: Record, tables: Floats, e: float) -> tuple[float, float]:
    """ln(k / γw) and its slope against e."""
    if soil.k_law == LOG_K:
        return soil.k_a + soil.k_b * e, soil.k_b
    if soil.k_law == POWER_K:
        return soil.k_a + soil.k_b * math.log(e), soil.k_b / e
    if soil.k_law == VOLUME_POWER_K:
        return soil.k_a + soil.k_b * math.log((1 + e) / (1 + cell.e0)), soil.k_b / (1 + e)
    row = _segment(tables, soil.k_first, soil.k_last, e)
    return tables[row, 1] + tables[row, 2] * (e - tables[row, 0]), tables[row, 2]


@loop
def _creep(cell: Record, soil: Record, state: Record) -> None:
    """One implicit step of dx/dt = (μ / τ) (σ' / σ'p)^β exp(−x / μ), x being creep in e.

    With y = Δx / μ the step is y + ln y = z, whose root is Wright's omega function.
    """
    before = cell.creep1 + state.memory * (cell.creep1 - cell.creep2)
    stress, plastic = max(cell.stress, cell.floor), soil.b - soil.swelling
    overstress = plastic * math.log(stress / max(cell.first_yield, cell.initial)) - before
    z = math.log(state.span / state.creep_reference) + overstress / soil.creep
    y = z - math.log(z) if z > 1 else math.exp(z) / (1 + math.exp(z))
    if z > -20:
        for _ in range(3):
            y *= (1 + z - math.log(y)) / (1 + y)
    cell.creep = before + soil.creep * y
    cell.creep_slope = plastic * y / (1 + y) / stress if cell.stress >= cell.floor else 0.0


@leaf
def evaluate(cell: Record, soil: Record, tables: Floats, state: Record) -> None:
    """Set the cell's void ratio, expelled water and resistance to flow from its stress."""
    e, storage = void_ratio(cell, soil, tables, cell.stress)
    if soil.creep > 0:
        _creep(cell, soil, state)
        e, storage = e - cell.creep, storage + cell.creep_slope
    cell.e, cell.storage = e, storage
    cell.expelled = cell.solids * (cell.e0 - e)
    if cell.stress < cell.zero and cell.curved:
        e, storage = e - cell.lens * (cell.zero - cell.stress), 0.0
    if e < _LEAST_VOID_RATIO:
        e, storage = _LEAST_VOID_RATIO, 0.0
    cell.volume = 1 + (e if state.large_strain else cell.e0)
    shrinkage = storage / cell.volume if state.large_strain else 0.0
    if soil.k_law == CV:
        cell.resistance, cell.resistance_slope = cell.volume**2 / soil.k_a, -2 * shrinkage
        cell.strain, cell.strain_slope = first_loading(cell, soil, tables, cell.stress)
    else:
        log_k, slope = _log_permeability(cell, soil, tables, e)
        cell.log_resistance = math.log(cell.volume) - log_k
        cell.trend = cell.resistance_slope = slope * storage - shrinkage
        if cell.log_resistance < _LEAST_LOG_RESISTANCE:
            cell.log_resistance, cell.resistance_slope = _LEAST_LOG_RESISTANCE, 0.0
