"""The toe's movement against the plate's settlement: the checks that watch a fill's stability."""

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis.plate import LEVELLING_M, Plate
from softground_consolidation.oedometer.lines import Array
from softground_consolidation.schemas.plates import ControlLimits, ToeControl

_USUAL_LIMITS = {"ratio": 0.7, "ratio_rise": 0.5, "toe_rate_m_per_day": 0.02}
_EARLY_INCREMENTS = 3
_LEAST_RATE_DAYS = 0.9
"""Rates are over about a day or more, so that a logger's scatter is no rate."""


def control_limits(given: ControlLimits, notes: Notes) -> dict[str, float]:
    """The caller's limits, with the customary ones in place of any left out."""
    limits = {}
    for name, usual in _USUAL_LIMITS.items():
        limits[name] = usual if getattr(given, name) is None else getattr(given, name)
        if getattr(given, name) is None:
            reason = Message("A customary limit, not checked against any standard.")
            notes.assume(f"/control_limits/{name}", usual, reason)
    return limits | {"least_increment_m": given.least_increment_m}


def check_toe(
    days: list[float],
    settlement_m: list[float],
    toe_m: list[float | None],
    limits: dict[str, float],
    notes: Notes,
) -> ToeControl | None:
    """A limit is exceeded once the ratio reaches it, or the rate passes it."""
    read = [row for row in zip(days, settlement_m, toe_m, strict=True) if row[2] is not None]
    if len({row[0] for row in read}) < 2:
        message = Message("The toe was read on fewer than two days, so it is not checked.")
        notes.warn("toe_not_checked", message, "/toe_movement_m")
        return None
    on, *columns = np.array(read, dtype=float).T.tolist()
    plate, toe = (Plate.read(on, column, None) for column in columns)
    day, settled, moved = plate.day, plate.settlement_m, toe.settlement_m
    notes.use("back-analysis/toe-control")
    if moved[0] - moved[-1] > limits["least_increment_m"]:
        message = Message(
            "The toe ends {inwards:.3g} m inwards of where it began, which passes every check. "
            "Outward movement must be positive.",
            inwards=moved[0] - moved[-1],
        )
        notes.warn("toe_moves_inwards", message, "/toe_movement_m")

    ends = _ends(limits["least_increment_m"], settled, moved)
    ratio = np.diff(moved[ends]) / np.maximum(np.diff(settled[ends]), LEVELLING_M)
    early, limit = None, limits["ratio"]
    if len(ratio) > _EARLY_INCREMENTS:
        first = ends[_EARLY_INCREMENTS]
        early = float((moved[first] - moved[0]) / max(settled[first] - settled[0], LEVELLING_M))
        limit = min(limit, max(early, 0) + limits["ratio_rise"])
    steps = _ends(_LEAST_RATE_DAYS, day)
    if len(steps) > 1 and steps[-1] < len(day) - 1:
        # The latest reading matters most, so the last step runs on to it.
        steps[-1] = len(day) - 1
    rate = np.diff(moved[steps]) / np.diff(day[steps])
    # Rounded, as readings in millimetres can land exactly on a limit.
    steep = ratio.round(9) >= round(limit, 9)
    fast = rate.round(9) > limits["toe_rate_m_per_day"]
    exceeded = np.concatenate([day[ends[1:]][steep], day[steps[1:]][fast]])
    is_current = bool(steep[-1:].any() or fast[-1:].any())
    if len(exceeded):
        message = Message(
            "The toe's movement exceeded a limit from day {first:g}, and last on day {last:g}: its "
            "ratio to the settlement reached {ratio:.2f} (limit {limit:.2f}), and its rate "
            "{rate:.3f} m/day (limit {rate_limit:g}). Check the fill's stability before adding "
            "to it.",
            first=exceeded.min(),
            last=exceeded.max(),
            ratio=ratio.max(initial=0),
            limit=limit,
            rate=rate.max(initial=0),
            rate_limit=limits["toe_rate_m_per_day"],
        )
        notes.warn(
            "toe_limit_exceeded",
            message,
            "/toe_movement_m",
            severity="critical" if is_current else "caution",
        )
    return ToeControl(
        status="exceeded"
        if is_current
        else "exceeded-earlier"
        if len(exceeded)
        else "within-limits",
        first_exceeded_day=exceeded.min() if len(exceeded) else None,
        early_ratio=early,
        ratio_limit=limit,
        toe_rate_limit_m_per_day=limits["toe_rate_m_per_day"],
        increment_end_day=day[ends[1:]].tolist(),
        movement_ratio=ratio.tolist(),
        rate_end_day=day[steps[1:]].tolist(),
        toe_rate_m_per_day=rate.tolist(),
    )


def _ends(least: float, *series: Array) -> list[int]:
    """The first reading, and each by which one of the series has risen `least` since the last."""
    rows, ends = np.transpose(series).tolist(), [0]
    for index, row in enumerate(rows):
        if any(now - then >= least - 1e-9 for now, then in zip(row, rows[ends[-1]], strict=True)):
            ends.append(index)
    return ends
