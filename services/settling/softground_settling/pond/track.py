"""What either model says of a pond through time, and the answer that is made of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_settling.phases import Array
from softground_settling.pond.filling import Filling
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.quantities import LAST_DAY


@dataclass(frozen=True)
class Track:
    """Every array has one value for each time, and then one for the final state."""

    filling: Filling
    time_day: Array
    """Holds the end of filling; the last is infinite."""
    height_m: Array
    seabed_settlement_m: Array

    def rows(self, time_day: Array) -> Any:
        return np.searchsorted(self.time_day, time_day)

    @property
    def end_height_m(self) -> float:
        return float(self.height_m[np.searchsorted(self.time_day, self.filling.end_day)])

    @property
    def level_m(self) -> Array:
        rigid = self.filling.levels_m(self.time_day, self.height_m, self.end_height_m)
        return rigid - self.seabed_settlement_m

    @property
    def peak(self) -> tuple[float, float]:
        """Day and level of the highest mud line, which falls once filling has ended."""
        level = self.level_m[self.time_day <= self.filling.end_day]
        row = int(level.argmax())
        return float(self.time_day[row]), float(level[row])


def filling_days(filling: Filling, each: int) -> Array:
    """`each` days through every placement, its end among them."""
    periods = [np.linspace(lift.end_day, lift.start_day, each, False) for lift in filling.lifts]
    return np.unique(np.concatenate(periods))


def chosen_times(filling: Filling, events: list[float], end_day: float | None, count: int) -> Array:
    """About `count` days that draw a good curve to the end of consolidation.

    They crowd after the end of filling and after each later event, where the curve is steepest.
    """
    start = filling.start_day
    origins = sorted({filling.end_day, *events})
    last = max(start + 1.5 * ((end_day or LAST_DAY) - start), 1.1 * origins[-1], start + 1e-3)
    days = [np.array([start]), np.array(origins)]
    if filling.end_day > start:
        days.append(np.linspace(start, filling.end_day, count // 4))
        days.append(np.array([[lift.start_day, lift.end_day] for lift in filling.lifts]).ravel())
        # The day before a sudden placement, or the curve would climb towards it.
        sudden = np.array(
            [lift.end_day for lift in filling.lifts if lift.end_day == lift.start_day]
        )
        days.append(np.maximum(sudden - 1e-3 * (filling.end_day - start), start))
    for origin, until in zip(origins, [*origins[1:], last], strict=True):
        share, first = (count // 2, 1e-3) if until == last else (count // (len(origins) + 2), 0.02)
        later = origin + (until - origin) * np.geomspace(first, 1, max(share, 3))
        days.append(np.array([float(f"{day:.4g}") for day in later]))
    return np.unique(np.minimum(np.concatenate(days), LAST_DAY))


def forecast_fields(
    track: Track, history: PondHistory, time_day: Array, start_height_m: float, notes: Notes
) -> dict[str, Any]:
    """The fields of a `MudLineForecast` that do not depend on the model."""
    filling, rows, level = track.filling, track.rows(time_day), track.level_m
    height, final = track.height_m[rows], float(track.height_m[-1])
    filled = time_day >= filling.end_day
    peak_day, peak_level = track.peak
    allowed = history.pond.allowed_level_m if history.pond else None
    if allowed is not None and peak_level > allowed:
        # Rounding must not bring the level down to the one allowed.
        shown = peak_level if round(peak_level, 2) > allowed else np.ceil(100 * peak_level) / 100
        notes.warn(
            "overtopping",
            Message(
                "The mud reaches {level:.2f} m on day {peak_day:g}, above the allowed {allowed:g} "
                "m. The forecast keeps all of it in the pond.",
                level=shown,
                peak_day=peak_day,
                allowed=allowed,
            ),
            "/pond/crest_level_m",
            severity="critical",
        )
    degree: list[float | None] = [None] * len(time_day)
    if start_height_m - final > 1e-9 * final:
        share = np.maximum(100 * (start_height_m - height) / (start_height_m - final), 0)
        degree = [value if done else None for value, done in zip(share, filled, strict=True)]
    else:
        notes.warn(
            "no_consolidation",
            Message(
                "The mud starts no looser than it would end, so it has no degree of consolidation."
            ),
            severity="note",
        )
    sized = history.pond is not None
    return {
        "solids_height_m": filling.solids_m,
        "final_height_m": final,
        "final_level_m": level[-1],
        "final_fill_settlement_m": track.end_height_m - final,
        "final_seabed_settlement_m": track.seabed_settlement_m[-1],
        "peak_level_m": peak_level,
        "peak_day": peak_day,
        "time_day": time_day.tolist(),
        "height_m": height.tolist(),
        "level_m": level[rows].tolist(),
        "fill_settlement_m": np.where(filled, track.end_height_m - height, 0).tolist(),
        "seabed_settlement_m": track.seabed_settlement_m[rows].tolist(),
        "degree_of_consolidation_pct": degree,
        "area_m2": filling.area_m2 if sized else None,
        "solids_volume_m3": filling.solids_m * filling.area_m2 if sized else None,
        "sand_solids_volume_m3": sum(x.sand_solids_m3 for x in filling.lifts) if sized else None,
    }
