"""The records that the compiled kernel works on."""

from typing import Any

import numpy as np

# Numba's view of a structured array, or of one of its rows, has no static type.
Records = Any
Record = Any

RIGID, LINEAR, EXPONENTIAL, LOG, POWER, TABLE = range(6)
CV, LOG_K, POWER_K, VOLUME_POWER_K, TABLE_K = range(5)
SOLVED, WEIGHTLESS, STALLED, TOO_LONG = range(4)
SNAPSHOT_FIELDS = SOLIDS, EXPELLED, STRESS, TARGET, PEAK = range(5)


def _record(integers: list[str], floats: list[str]) -> np.dtype:
    return np.dtype([(name, "i8") for name in integers] + [(name, "f8") for name in floats])


SOIL = _record(
    ["law", "first", "last", "k_law", "k_first", "k_last"],  # first, last: rows of the tables
    ["a", "b", "c", "swelling", "k_a", "k_b", "horizontal_ratio", "creep"],
)

PART = _record(
    ["soil", "first", "stop", "placed"],  # first, stop: its range of cells
    [
        "void_ratio",  # NaN: from the law
        "unit_weight",  # NaN: from that of the solids
        "solids_unit_weight",
        "yield_stress",
        "ocr",
        "pre_overburden",
        "most_shift",
        "start",
        "end",
    ],
)

CELL = _record(
    [
        "soil",
        "part",
        "placed",
        "free",  # rigid and freely draining
        "sealed",  # free, and joined to the top face, so it shares the vacuum
        "curved",  # its law is steep near zero stress
        "stale",  # peak_e is behind peak
    ],
    [
        # What it is
        "size",  # thickness of a layer's cell, solids of a placed one
        "depth",
        "full",  # solids height when complete
        "start",
        "end",
        "weight",  # buoyant, per height of solids
        "initial",  # effective stress
        "artesian",  # pore pressure above hydrostatic on day 0, from which excess is counted
        "e0",
        "shift",  # of the law
        "reference",  # shift in stress of an exponential law, which scales it instead
        "excess",  # void ratio above the law's range
        "zero",  # what `stress` reads at no effective stress: the shift Z of a placed soil
        "floor",  # stress below which it swells no more
        "lens",  # storage below `zero`
        "give",  # a trace of storage in soil that has no swelling line
        "first_yield",
        "drain",  # De² μ / 8 over the share that is pierced; 0 without drains
        "well",
        "suction",  # the share of the vacuum that reaches it along the drain
        "relief",  # how far the drain's pressure lies below the artesian one
        # What acts on it
        "solids",
        "carried",  # initial stress and the weight of placements
        "load",
        "target",  # the effective stress at no excess pore pressure
        "target_slope",  # against sinking of the surface
        # Its state, now and at the last three steps
        "stress",
        "stress1",
        "stress2",
        "stress3",
        "expelled",  # water, as a height
        "expelled1",
        "expelled2",
        "expelled3",
        "creep",
        "creep1",
        "creep2",
        "peak",  # greatest stress borne
        "peak_e",
        # The linearisation
        "e",
        "storage",  # −de/dσ'
        "creep_slope",
        "volume",  # 1 + e, as the flow sees it
        "log_resistance",  # per height of solids
        "resistance_slope",  # of that logarithm, against stress
        "trend",  # that slope without the cap on k
        "steepness",  # the trend when last on the virgin curve
        "resistance",  # where cv is given
        "strain",  # on the first-loading curve, where cv is given
        "strain_slope",
        "log_resistance0",  # as placed
        "log_resistance1",
        "antidiffusion",  # what restores second order to an upwinded lower face
        "share",  # its weight in the mean resistance of its lower face
        "lower",
        "diagonal",
        "upper",
        "change",  # minus the residual, then Newton's correction
        "coupling",  # the residual's slope against sinking
        "leak",  # flow out of the column
        "leak_slope",
        "leak_coupling",
    ],
)

LOAD = _record(
    ["rests_on"],
    [
        "start",
        "end",
        "removed",
        "stress",
        "fill",
        "buoyancy",
        "vacuum",
        "water_drop",
        "applied",
        "flooded",  # depth of water over its top
    ],
)

STATE = _record(
    [
        "top_drained",
        "bottom_drained",
        "large_strain",
        "to_end",
        "buoyant",  # fill or ground loses weight as it sinks
        "ground_buoyant",
        "top",
        "work",
    ],
    [
        "water",  # unit weight
        "water_depth",
        "existing_stress",
        "base_artesian",
        "creep_reference",
        "drain_day",
        "drain_depth",
        "drain_factor",
        "well_factor",
        "refinement",
        "most_work",
        "time",
        "since",  # the start of the step: instant events up to it have happened
        "span",  # the step's coefficient on the rates
        "memory",  # its coefficient on the last change
        "vacuum",
        "relief",  # the greatest of any cell, either way
        "placed",  # thickness as placed
        "stress_scale",
        "final_scale",
        "outflow",
        "outflow1",
        "outflow2",
        "imbalance",
        "lens_share",
    ],
)
