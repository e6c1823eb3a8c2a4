"""Soils, packed into the kernel's records."""

import math
from collections.abc import Sequence

import numpy as np

from softground.solver import laws, records
from softground.solver.column import Floats, Soil
from softground.units import DAYS_PER_YEAR, SECONDS_PER_DAY

_LN10 = math.log(10)
_Row = tuple[float, float, float]  # x, y, and the slope to the next row
_Packed = tuple[tuple[int, int, int], tuple[float, ...]]


def pack_soils(soils: Sequence[Soil], water: float) -> tuple[records.Records, Floats]:
    """The soil records, and the rows of every table that they point into."""
    rows: list[_Row] = [(0.0, 0.0, 0.0)]
    packed = []
    for soil in soils:
        law, constants = _compressibility(soil.compressibility, rows)
        if soil.permeability is None and law[0] != records.RIGID:
            raise ValueError("A compressible soil needs a permeability.")
        if soil.creep_index and law[0] != records.LOG:
            raise ValueError("Isotache creep needs a LogLaw.")
        k_law, k_constants = _permeability(soil.permeability, water, rows)
        creep = soil.creep_index / _LN10
        packed.append((*law, *k_law, *constants, *k_constants, soil.horizontal_ratio, creep))
    return np.array(packed, records.SOIL), np.array(rows)


def _compressibility(law: laws.Compressibility, rows: list[_Row]) -> _Packed:
    match law:
        case laws.LinearLaw(e, mv, swelling):
            swelling = mv if swelling is None else swelling
            return (records.LINEAR, 0, 0), (e, (1 + e) * mv, 0, (1 + e) * swelling)
        case laws.ExponentialLaw(e, stress, mv, swelling):
            swelling = mv if swelling is None else swelling
            return (records.EXPONENTIAL, 0, 0), (1 + e, mv, stress, swelling)
        case laws.LogLaw(e, stress, cc, cs):
            return (records.LOG, 0, 0), (e + cc * math.log10(stress), cc / _LN10, 0, cs / _LN10)
        case laws.PowerLaw(a, b, cs, shift):
            return (records.POWER, 0, 0), (a, b, shift, cs / _LN10)
        case laws.TableLaw(stresses, ratios, cs):
            first = len(rows)
            for low, high, e, next_e in zip(
                stresses, stresses[1:], ratios, ratios[1:], strict=False
            ):
                rows.append((low, e, (next_e - e) / (math.log(high / low) if low else high)))
            return (records.TABLE, first, len(rows)), (0, 0, 0, cs / _LN10)
    return (records.RIGID, 0, 0), (1, 0, 0, 0)


def _permeability(law: laws.Permeability | None, water: float, rows: list[_Row]) -> _Packed:
    def log(k: float) -> float:
        return math.log(k * SECONDS_PER_DAY / water)

    match law:
        case laws.ConstantCv(cv, virgin, yield_kpa):
            # The second constant is the least stress at which mv is read; 0 means any.
            return (records.CV, 0, 0), (cv / DAYS_PER_YEAR, max(yield_kpa, 1e-12) * virgin)
        case laws.ConstantK(k):
            return (records.LOG_K, 0, 0), (log(k), 0)
        case laws.LogK(k, e, ck):
            return (records.LOG_K, 0, 0), (log(k) - e * _LN10 / ck, _LN10 / ck)
        case laws.PowerK(c, d):
            return (records.POWER_K, 0, 0), (log(c), d)
        case laws.VolumePowerK(k, exponent):
            return (records.VOLUME_POWER_K, 0, 0), (log(k), exponent)
        case laws.TableK(ratios, ks):
            first = len(rows)
            for e, next_e, k, next_k in zip(ratios, ratios[1:], ks, ks[1:], strict=False):
                rows.append((e, log(k), math.log(next_k / k) / (next_e - e)))
            return (records.TABLE_K, first, len(rows)), (0, 0)
    return (records.LOG_K, 0, 0), (0, 0)
