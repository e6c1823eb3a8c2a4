"""A pond by Yano's method: the final height from eq. 9, and the way there from eq. 7."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.units import MINUTES_PER_DAY
from softground_settling import yano
from softground_settling.phases import Array
from softground_settling.pond.filling import Filling, Lift, read_filling
from softground_settling.pond.track import Track
from softground_settling.regression import fit_line
from softground_settling.schemas.predictions import FillingRelation, MudLineLevels, PondCase


@dataclass(frozen=True)
class Anchor:
    """Eq. 7 in m and days from the start of filling, and what fixed it."""

    source: Literal["observation", "field-levels", "filling", "columns"]
    h1_m: float
    cs: float
    cs_standard_error: float | None = None
    rms_residual_m: float | None = None


@dataclass(frozen=True)
class YanoPond:
    case: PondCase
    filling: Filling
    ck: float
    h2_cm: float
    anchor: Anchor

    @property
    def final_height_m(self) -> float:
        return _final_height_m(self.filling.solids_m, self.ck, self.h2_cm)

    def day_at(self, height_m: float) -> float:
        return self.filling.start_day + yano.time_at_height(
            height_m, self.anchor.h1_m, self.anchor.cs
        )

    def track(self, time_day: Array) -> Track:
        time = np.union1d(time_day, [self.filling.end_day, math.inf])
        height = self._settling_m(np.maximum(time, self.filling.end_day))
        during = time < self.filling.end_day
        if during.any():
            height[during] = self._rising_m(time[during], height[during][0])
        return Track(self.filling, time, height, np.zeros_like(time))

    def _settling_m(self, time_day: Array) -> Array:
        """After filling: eq. 7, between the slurry's own height and the final one."""
        filling, anchor = self.filling, self.anchor
        elapsed = np.maximum(time_day - filling.start_day, 1e-30)
        height = yano.consolidation_height(elapsed, anchor.h1_m, anchor.cs)
        rate = self.case.material.settling_rate_cm_per_min
        if rate and filling.end_day == filling.start_day:
            # The interface falls at vt until it meets eq. 7 from above, if it ever does.
            rate *= MINUTES_PER_DAY / 100
            nearest = (anchor.cs * anchor.h1_m / rate) ** (1 / (1 + anchor.cs))
            straight = filling.slurry_m - rate * elapsed
            if filling.slurry_m - rate * nearest > anchor.h1_m * nearest**-anchor.cs:
                height = np.where(elapsed < nearest, straight, np.maximum(straight, height))
        return np.clip(height, self.final_height_m, filling.slurry_m)

    def _rising_m(self, time_day: Array, end_height_m: float) -> Array:
        if self.case.filling:
            return _measured_rise_m(self.case, self.filling, time_day, self.ck, self.h2_cm)
        placed = np.sum([x.solids_m3 * x.share(time_day) for x in self.filling.lifts], axis=0)
        return end_height_m * placed / (self.filling.solids_m * self.filling.area_m2)


def yano_pond(case: PondCase, notes: Notes, area_m2: float | None = None) -> YanoPond:
    """`area_m2` is the column's in a like case, from which this one's is fitted."""
    notes.use("yano-1985/eq-7", "yano-1985/eq-9", "yano-1985/eq-17")
    ck, h2_cm = case.material.ck or 0, case.material.h2_cm or 0

    def posed(filling: Filling) -> YanoPond:
        return YanoPond(case, filling, ck, h2_cm, _anchor(case, filling, ck, h2_cm))

    filling = read_filling(case, notes)
    for lift in filling.lifts if case.filling else ():
        if lift.end_day == lift.start_day:
            raise InputError(
                "/filling",
                Message(
                    "The placement on day {start_day:g} is sudden, so it has no filling rate.",
                    start_day=lift.start_day,
                ),
            )
    if area_m2 and filling.basin:
        filling = replace(filling, area_m2=area_m2)
    filling = filling.fitted(lambda trial: posed(trial).track(np.empty(0)).end_height_m)
    pond = posed(filling)
    if pond.final_height_m >= filling.slurry_m:
        raise InputError(
            "/placements",
            Message(
                "Eq. 9 gives a final height of {final_height_m:.3g} m, not below the "
                "{slurry_m:.3g} m placed: the slurry is denser than these constants describe.",
                final_height_m=pond.final_height_m,
                slurry_m=filling.slurry_m,
            ),
        )
    if ck * pond.final_height_m <= filling.solids_m:
        raise InputError(
            "/material/ck",
            Message(
                "With h2 it leaves no voids at the bottom of {solids_m:.3g} m of solids.",
                solids_m=filling.solids_m,
            ),
        )
    measured = {"/observed/height_m": case.observed.height_m} if case.observed else {}
    for index, height in enumerate(case.field_levels.height_m if case.field_levels else []):
        measured[f"/field_levels/height_m/{index}"] = height
    for pointer, height in measured.items():
        if not filling.solids_m < height <= filling.slurry_m:
            raise InputError(
                pointer,
                Message(
                    "Must lie between the solids' {solids_m:.4g} m and the slurry's "
                    "{slurry_m:.4g} m; got {height:g}.",
                    solids_m=filling.solids_m,
                    slurry_m=filling.slurry_m,
                    height=height,
                ),
            )
    if measured and min(measured.values()) < pond.final_height_m:
        notes.warn(
            "observed_below_final",
            Message(
                "The fill is already thinner than eq. 9's final {final_height_m:.3g} m, where the "
                "forecast stops. Check the solids placed, C_K and h2.",
                final_height_m=pond.final_height_m,
            ),
            min(measured, key=measured.__getitem__),
            severity="critical",
        )
    return pond


def _final_height_m(solids_m: float, ck: float, h2_cm: float) -> float:
    return yano.final_height_cm(100 * solids_m, ck, h2_cm) / 100


def _anchor(case: PondCase, filling: Filling, ck: float, h2_cm: float) -> Anchor:
    """The field before the laboratory: levels, one observation, filling tests, plain columns."""
    if case.field_levels:
        return _fitted_anchor(case.field_levels, filling.start_day)
    cs = _cs(case, filling.lifts[-1], filling.area_m2)
    if case.observed:
        elapsed = _elapsed(case.observed.time_day, filling.start_day, "/observed/time_day")
        return Anchor("observation", case.observed.height_m * elapsed**cs, cs)
    if case.filling:
        height = _measured_rise_m(case, filling, np.array([filling.end_day]), ck, h2_cm)[0]
        return Anchor("filling", height * (filling.end_day - filling.start_day) ** cs, cs)
    if case.material.h1_ratio:
        h1_m = case.material.h1_ratio * filling.solids_m * MINUTES_PER_DAY**-cs
        return Anchor("columns", h1_m, cs)
    raise InputError(
        "/observed",
        Message(
            "Yano's curve needs a time scale: give observed, field_levels, filling, or the "
            "material's h1_ratio from column tests."
        ),
    )


def _elapsed(day: float, start_day: float, pointer: str) -> float:
    if day <= start_day:
        raise InputError(
            pointer,
            Message(
                "Must follow the placement on day {start_day:g}; got {day:g}.",
                start_day=start_day,
                day=day,
            ),
        )
    return day - start_day


def _fitted_anchor(levels: MudLineLevels, start_day: float) -> Anchor:
    _elapsed(levels.time_day[0], start_day, "/field_levels/time_day/0")
    elapsed, height = np.array(levels.time_day) - start_day, np.array(levels.height_m)
    line = fit_line(np.log(elapsed), np.log(height))
    if not 0.005 <= -line.slope <= 1:
        raise InputError(
            "/field_levels/height_m",
            Message(
                "Eq. 7 fits them with cs = {slope:.3g}; 0.005 to 1 is allowed.", slope=-line.slope
            ),
        )
    h1_m = math.exp(line.intercept)
    misfit = height - yano.consolidation_height(elapsed, h1_m, -line.slope)
    rms = float(np.sqrt(np.mean(misfit**2)))
    return Anchor("field-levels", h1_m, -line.slope, line.standard_error(0), rms)


def _cs(case: PondCase, lift: Lift, area_m2: float) -> float:
    if case.filling and case.filling.cs:
        return _at_rate(case.filling, case.filling.cs, lift, area_m2)
    return case.material.cs or 0


def filling_rate_cm_per_day(lift: Lift, area_m2: float) -> float:
    return 100 * lift.solids_m3 * (1 + lift.void_ratio) / area_m2 / (lift.end_day - lift.start_day)


def _at_rate(relation: FillingRelation, values: list[float], lift: Lift, area_m2: float) -> float:
    rate = filling_rate_cm_per_day(lift, area_m2)
    return float(np.interp(rate, relation.filling_rate_cm_per_day, values))


def _measured_rise_m(
    case: PondCase, filling: Filling, time_day: Array, ck: float, h2_cm: float
) -> Array:
    """§4.4: a straight rise through each placement, and eq. 7 through each pause."""
    assert case.filling
    relation, area = case.filling, filling.area_m2
    height, reached, solids = np.zeros_like(time_day), 0.0, 0.0
    resumes = [*(lift.start_day for lift in filling.lifts[1:]), filling.end_day]
    for lift, resume in zip(filling.lifts, resumes, strict=True):
        tested = relation.filling_rate_cm_per_day
        rate = filling_rate_cm_per_day(lift, area)
        # Outside the tested rates the nearest test's ratio of rise to filling is kept.
        rise = _at_rate(relation, relation.rise_rate_cm_per_day, lift, area)
        rise *= rate / min(max(rate, tested[0]), tested[-1]) / 100
        days = np.append(time_day, resume)
        paused = np.maximum((days - filling.start_day) / (lift.end_day - filling.start_day), 1)
        risen = reached + rise * (lift.end_day - lift.start_day) * lift.share(days)
        solids += lift.solids_m3 / area
        floor = np.minimum(risen, _final_height_m(solids, ck, h2_cm))
        curve = np.maximum(risen * paused ** -_cs(case, lift, area), floor)
        height, reached = np.where(time_day >= lift.start_day, curve[:-1], height), curve[-1]
    return height
