"""The weight that natural ground loses as it sinks below the water table."""

import numpy as np

from softground import solver
from softground.solver.column import Floats


def water_level_m(column: solver.Column, day: float) -> float:
    """The water table's depth below the original surface."""
    return column.water_depth_m + sum(load.water_drop_m * load.share(day) for load in column.loads)


def lost_weight_kpa(
    column: solver.Column, level_m: float, faces_m: Floats, compression_m: Floats, depth_m: Floats
) -> Floats:
    """[state, depth]: γw times the original thickness above each depth that has gone under water.

    `compression_m` is [state, slice], of the slices between the original depths `faces_m`.
    """
    if not column.ground_buoyancy or level_m <= 0:
        return np.zeros((len(compression_m), len(depth_m)))
    thickness = np.diff(faces_m)
    tops = faces_m[:-1] + np.cumsum(compression_m[:, ::-1], axis=1)[:, ::-1]
    dry_share = ((level_m - tops) / (thickness - compression_m).clip(1e-12)).clip(0, 1)
    dry_m, was_dry_m = (dry_share @ thickness)[:, None], np.minimum(depth_m, level_m)
    return column.water_unit_weight * (was_dry_m - np.minimum(depth_m, dry_m))
