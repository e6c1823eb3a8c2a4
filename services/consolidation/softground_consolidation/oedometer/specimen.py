"""A specimen under one load, and its readings made ready."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.units import (
    M2_PER_YEAR_PER_CM2_PER_DAY,
    SECONDS_PER_DAY,
    WATER_UNIT_WEIGHT_KN_PER_M3,
)
from softground_consolidation.oedometer.dial import AT_LOADING_MIN, slips
from softground_consolidation.oedometer.lines import Array
from softground_consolidation.oedometer.terzaghi import cv_cm2_per_day
from softground_consolidation.schemas.oedometer_increment import DialRecord, SpecimenDrainage

_USUAL_HEIGHT_MM = (5, 250)


@dataclass(frozen=True)
class Specimen:
    """The specimen at the start of an increment, and what is done to it."""

    height_mm: float
    drainage: SpecimenDrainage
    void_ratio: float | None = None
    stress_kpa: float | None = None
    stress_step_kpa: float | None = None
    diameter_mm: float | None = None

    def drainage_path_mm(self, height_mm: float) -> float:
        return height_mm / 2 if self.drainage == "both" else height_mm


@dataclass(frozen=True)
class Compression:
    """What follows from a stage's compression. As in JIS A 1217, all rest on the mean height."""

    specimen: Specimen
    mm: float

    def __post_init__(self) -> None:
        height, e = self.specimen.height_mm, self.specimen.void_ratio
        room = height if e is None else height * e / (1 + e)
        if not -height < self.mm < 0.999 * room:
            if e is None:
                detail = Message(
                    "A movement of {mm:.4g} mm is impossible in a specimen {height:.4g} mm high. "
                    "Are both in mm?",
                    mm=self.mm,
                    height=height,
                )
            else:
                detail = Message(
                    "A movement of {mm:.4g} mm is impossible in a specimen {height:.4g} mm high, "
                    "{room:.4g} mm of it voids. Are both in mm?",
                    mm=self.mm,
                    height=height,
                    room=room,
                )
            raise InputError("/settlement_mm", detail)

    @property
    def mean_height_mm(self) -> float:
        return self.specimen.height_mm - self.mm / 2

    @property
    def drainage_path_mm(self) -> float:
        return self.specimen.drainage_path_mm(self.mean_height_mm)

    @property
    def mv_m2_per_kn(self) -> float | None:
        """mv = (ΔH / mean H) / Δp; none where the specimen moved against the load."""
        step = self.specimen.stress_step_kpa
        if not step or self.mm * step < 0:
            return None
        return self.mm / self.mean_height_mm / step

    def cv(self, time_factor_per_min: float) -> dict[str, float]:
        """cv in both of its units, as answer fields."""
        cv = cv_cm2_per_day(time_factor_per_min, self.drainage_path_mm)
        return {"cv_cm2_per_day": cv, "cv_m2_per_year": cv * M2_PER_YEAR_PER_CM2_PER_DAY}

    def k_m_per_s(self, time_factor_per_min: float) -> float | None:
        """k = cv mv γw."""
        if self.mv_m2_per_kn is None:
            return None
        cv = cv_cm2_per_day(time_factor_per_min, self.drainage_path_mm) * 1e-4 / SECONDS_PER_DAY
        return cv * self.mv_m2_per_kn * WATER_UNIT_WEIGHT_KN_PER_M3


@dataclass(frozen=True)
class Readings:
    """An increment's readings in time order."""

    record: DialRecord
    order: NDArray[np.intp]
    """Where each stands in the record."""
    time_min: Array
    dial_mm: Array
    sound: NDArray[np.bool_]
    """False for a slip."""

    @property
    def has_zero(self) -> bool:
        return bool(self.time_min[0] < AT_LOADING_MIN)

    @property
    def travel_mm(self) -> float:
        return float(self.dial_mm[-1] - self.dial_mm[0])

    def column(self, values: list[float]) -> Array:
        return np.array(values)[self.order]


def readings_of(record: DialRecord, notes: Notes) -> Readings | None:
    """Sort the readings and mark slips, saying so. None where there are not two."""
    sent = np.array(record.time_min)
    time, order = np.unique(sent, return_index=True)
    if len(time) < 2:
        return None
    if len(time) < len(sent):
        message = Message(
            "{count} readings repeat a time; the first of each is used.",
            count=len(sent) - len(time),
        )
        notes.warn("repeated_times", message, "/time_min", severity="note")
    if np.any(np.diff(order) < 0):
        notes.warn(
            "times_sorted",
            Message("The readings were put in order of time."),
            "/time_min",
            severity="note",
        )
    dial = np.array(record.settlement_mm)[order]
    wrong = slips(dial)
    if wrong.any():
        times = ", ".join(f"{t:g}" for t in time[wrong][:5]) + (" …" if wrong.sum() > 5 else "")
        message = Message(
            "Left out as far off the curve: {count} of the readings ({times} min).",
            count=wrong.sum(),
            times=times,
        )
        notes.warn("reading_left_out", message, f"/settlement_mm/{order[wrong][0]}")
    return Readings(record, order, time, dial, ~wrong)


def drainage_of(given: SpecimenDrainage | None, gauged: bool, notes: Notes) -> SpecimenDrainage:
    """The drained faces. A base whose pore pressure is `gauged` cannot be one."""
    if given is None:
        reason = (
            Message("Pore pressure is read at the base.")
            if gauged
            else Message("As in a standard oedometer.")
        )
        given = "top" if gauged else "both"
        notes.assume("drainage", given, reason)
    elif gauged and given != "top":
        raise InputError(
            "/drainage", Message("Base pore pressure needs drainage top; got {given}.", given=given)
        )
    return given


def check_height(height_mm: float, notes: Notes) -> None:
    if not _USUAL_HEIGHT_MM[0] <= height_mm <= _USUAL_HEIGHT_MM[1]:
        message = Message(
            "A specimen {height_mm:g} mm high is unusual. Sheets often give it in cm.",
            height_mm=height_mm,
        )
        notes.warn("unusual_specimen_height", message, "/specimen_height_mm")
