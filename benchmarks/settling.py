"""A phosphatic-clay pond to 0.1 %, against SciPy's BDF at the same accuracy.

Run: python benchmarks/settling.py
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from softground.notes import Notes
from softground_settling.phases import Array
from softground_settling.pond.finite_strain import finite_strain_pond
from softground_settling.schemas.predictions import PredictionRequest

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.settling.gibson import heights
from tests.settling.support import PHOSPHATIC, lift

DAYS = np.array([100.0, 365, 1000, 3650])
ALLOWED = 1e-3
BODY = {
    "model": "finite-strain",
    "material": PHOSPHATIC,
    "placements": [lift(9.6, void_ratio=14.8)],
}


def softground() -> Array:
    """From the request, at the mesh and steps that predictions use."""
    pond = finite_strain_pond(PredictionRequest.model_validate(BODY), None, Notes())
    track = pond.solve(DAYS, to_end=False).track
    return track.height_m[track.rows(DAYS)]


def best_s(work: Callable[[], Array], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    bdf = partial(heights, PHOSPHATIC, 9.6, 14.8, DAYS)
    exact = bdf(800, 1e-7)

    def error(work: Callable[[], Array]) -> float:
        return float(np.abs(work() / exact - 1).max())

    settings = product((20, 25, 30, 40, 60), (1e-2, 3e-3, 1e-3, 1e-4))
    accurate = [one for one in settings if error(partial(bdf, *one)) <= ALLOWED]
    peer_s, (cells, tolerance) = min((best_s(partial(bdf, *one), 10), one) for one in accurate)
    own_error, own_s = error(softground), best_s(softground, 200)
    peer_error = error(partial(bdf, cells, tolerance))
    print(f"Softground: {own_s * 1e3:.2f} ms, error {own_error:.3%} (target 0.1 %)")
    print(f"BDF, {cells} cells, rtol {tolerance:g}: {peer_s * 1e3:.1f} ms, error {peer_error:.3%}")
    print(f"Ratio: {peer_s / own_s:.1f} times faster (target at least 10)")


if __name__ == "__main__":
    main()
