"""Invented plates, whose settlement comes from closed forms and not from the solver."""

import numpy as np
from fastapi.testclient import TestClient

from softground.settings import Settings
from softground_consolidation.app import create_app

CLIENT = TestClient(create_app(Settings()))
DAYS = np.array([0, 6, 19, 30, 41, 66, 80, 100, 115, 130, 141, 170, 184, 220, 251, 300, 333, 400.0])
STAGES = [(0, 30, 40), (100, 130, 30)]
FILL = sum(load / 20 * np.clip((DAYS - a) / (b - a), 0, 1) for a, b, load in STAGES)
_M2 = ((np.arange(200) + 0.5) * np.pi) ** 2


def post(days, settlement, **fields):
    body = {"time_day": list(map(float, days)), "settlement_m": list(settlement), **fields}
    return CLIENT.post("/v1/consolidation/back-analysis", json=body)


def staged(days, mv=0.002, cv=15, stages=STAGES):
    """Olson's ramps on 10 m drained at both faces, superposed."""
    rate, total = cv / 365.25 / 25, 0

    def integral(since):
        t = np.maximum(np.asarray(since, dtype=float), 0)
        return t - (2 / _M2**2 / rate * (1 - np.exp(-np.outer(t, _M2) * rate))).sum(axis=1)

    for start, end, load in stages:
        total += mv * 10 * load * (integral(days - start) - integral(days - end)) / (end - start)
    return total


def ground(stages=STAGES, **layer):
    compression = {"model": "mv", "mv_m2_per_kn": 0.001}
    clay = {"thickness_m": 10, "unit_weight_kn_per_m3": 16, "compression": compression}
    loads = [{"start_day": a, "end_day": b, "stress_kpa": load} for a, b, load in stages]
    return {"layers": [clay | (layer or {"cv_m2_per_year": 30})], "loads": loads}
