"""The end of primary consolidation, and strain split into primary and secondary.

After Shimizu and Tanigawa (2009), sections 4.1 and 4.3. Times in minutes, strains as fractions.
"""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.oedometer.lines import Array, ConstructionError, first_reach
from softground_consolidation.oedometer.terzaghi import TV90, degree_of_consolidation

DISSIPATED = 0.01
"""The share of the peak excess pore pressure that counts as none. The paper judged it by eye."""


def end_of_primary(time_min: Array, excess_kpa: Array) -> float | None:
    """When the excess, which may rise before it falls, is down to 1 % of its peak.

    Its late decay is exponential, so its logarithm is interpolated in time.
    """
    peak = int(np.argmax(excess_kpa))
    share = np.maximum(excess_kpa[peak:] / excess_kpa[peak], DISSIPATED / 10)
    return first_reach(time_min[peak:], -np.log(share), float(-np.log(DISSIPATED)))


@dataclass(frozen=True)
class Split:
    creep_start_min: float
    c_alpha: float
    end_strain: float
    """Primary strain at the end of primary."""
    time_factor_per_min: float

    def secondary(self, time_min: Array) -> Array:
        """εs = Cα log10(t / t0) from t0 on (eq. 2)."""
        return self.c_alpha * np.log10(np.maximum(time_min / self.creep_start_min, 1))

    def theory(self, time_min: Array) -> Array:
        """ε' = ε_EOP U (eqs. 7 and 10)."""
        return self.end_strain * degree_of_consolidation(self.time_factor_per_min * time_min)


@dataclass(frozen=True)
class StrainRecord:
    """Measured strain up to the end of primary: the readings, and the curve through them."""

    time_min: Array
    strain: Array
    curve_time_min: Array
    curve_strain: Array
    """Its last point is the end of primary."""

    def misfit_pct(self, split: Split) -> float:
        """RMS of εp = ε − εs (eq. 3) less Terzaghi's strain, in % of the final primary strain."""
        distance = self.strain - split.secondary(self.time_min) - split.theory(self.time_min)
        return float(100 * np.sqrt(np.mean(distance**2)) / split.end_strain)


def creep_after_primary(record: StrainRecord, c_alpha: float, root_time_t90_min: float) -> Split:
    """Hypothesis 1: t0 = t_EOP, ε100 = ε_EOP (eq. 6), and cv from the root-time method."""
    end_min, end_strain = float(record.curve_time_min[-1]), float(record.curve_strain[-1])
    if end_strain <= 1e-9:
        raise ConstructionError(Message("there is no strain at the end of primary"))
    return Split(end_min, c_alpha, end_strain, TV90 / root_time_t90_min)


def creep_during_primary(record: StrainRecord, c_alpha: float, creep_start_min: float) -> Split:
    """Hypothesis 2: t0 < t_EOP; t90 is when εp is 0.9 of its final value (eqs. 8 and 9)."""
    time = record.curve_time_min
    if creep_start_min >= time[-1]:
        raise ConstructionError(
            Message("t0 must come before the end of primary, {end:.3g} min", end=time[-1])
        )
    primary = record.curve_strain - Split(creep_start_min, c_alpha, 0, 0).secondary(time)
    t90 = first_reach(time, primary, 0.9 * primary[-1])
    if primary[-1] <= 1e-9 or t90 is None:
        raise ConstructionError(Message("creep from t0 on would exceed the whole measured strain"))
    return Split(creep_start_min, c_alpha, float(primary[-1]), TV90 / t90)


def fit_creep_start(record: StrainRecord, c_alpha: float) -> tuple[Split, bool]:
    """Hypothesis 2 with the t0 of least misfit, and whether that lies at an end of the search.

    The search runs from a tenth of the first reading's time to the end of primary.
    """
    earliest, latest = record.curve_time_min[0] / 10, record.curve_time_min[-1] * 0.999
    low, high = earliest, latest
    for _ in range(3):
        starts = np.geomspace(low, high, 13)
        best = int(np.argmin([_misfit(record, c_alpha, start) for start in starts]))
        low, high = starts[max(best - 1, 0)], starts[min(best + 1, len(starts) - 1)]
    start = float(starts[best])
    return creep_during_primary(record, c_alpha, start), start in (earliest, latest)


def _misfit(record: StrainRecord, c_alpha: float, creep_start_min: float) -> float:
    try:
        return record.misfit_pct(creep_during_primary(record, c_alpha, creep_start_min))
    except ConstructionError:
        return np.inf
