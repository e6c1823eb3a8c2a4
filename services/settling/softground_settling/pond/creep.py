"""Secondary compression of fill and seabed, added to a solved pond's primary consolidation."""

import numpy as np

from softground_settling.phases import Array
from softground_settling.pond.finite_strain import FiniteStrainPond, SolvedPond

END_OF_PRIMARY = 0.95
"""The degree of consolidation at which creep starts, as in a settlement forecast."""
_LEAST_AGE_DAY = 1.0


def creep_m(pond: FiniteStrainPond, solved: SolvedPond, time_day: Array) -> Array | None:
    """Creep by each day, or None where no soil has a creep index.

    The fill and each seabed layer add Cαe × its height of solids for each tenfold of age, from the
    day on which it has made 95 % of its own primary compression in this history. Age and
    compression count from the first cap or load. Without one, age counts from the start of
    filling, and compression from its end. A surcharge is not credited with slowing creep.
    """
    history, filling, solution = pond.history, pond.filling, solved.solution
    fill = sum((x.mud.secondary_compression_index or 0) * x.solids_m3 for x in filling.lifts)
    per_cycle_m = [fill / filling.area_m2] + [
        (layer.secondary_compression_index or 0) * layer.thickness_m / (1 + layer.void_ratio)
        for layer in history.seabed
    ]
    if not any(per_cycle_m):
        return None
    starts = [work.start_day for work in (history.cap, *history.loads) if work]
    origin = min(starts, default=filling.start_day)
    later = solution.step_day >= max(origin, filling.end_day)
    days = solution.step_day[later]
    sinking = np.column_stack([-solution.step_placed_m, solution.step_compression_m])[later]
    ends = np.array([_end_of_primary(days, part - part[0]) for part in sinking.T])
    ratio = (time_day[:, None] - origin) / np.maximum(ends - origin, _LEAST_AGE_DAY)
    return np.log10(np.maximum(ratio, 1)) @ np.array(per_cycle_m)


def _end_of_primary(days: Array, compression_m: Array) -> float:
    target = END_OF_PRIMARY * compression_m[-1]
    if target <= 0:
        return float(days[0])
    after = int(np.argmax(compression_m >= target))
    step = slice(after - 1, after + 1)
    return float(np.interp(target, compression_m[step], days[step]))
