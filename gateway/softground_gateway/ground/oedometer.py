"""Design values from the stages of an oedometer sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from numpy.typing import NDArray

from softground_gateway.ground.boreholes import OedometerSheet, SheetStage
from softground_gateway.ground.profile import DesignCurve

Floats = NDArray[np.float64]

_STRESS_RANGE_KPA = (0.1, 50_000)
_VOID_RATIO_RANGE = (0.05, 50)
_CV_RANGE_CM2_PER_DAY = (0.003, 2e7)
_LEAST_SLOPE = 0.001
_LEAST_STEP = 1.05
# The knee starts to bend the curve well before the yield stress.
_BELOW_THE_KNEE = 4
_PAST_YIELD = 4
_ROUNDEST_KNEE = 0.6
# Of Cc: nine in ten of Fukui's curves are flatter below yield. A steeper part is already yielding.
_STEEPEST_RECOMPRESSION = 0.42


@dataclass(frozen=True)
class TwoLines:
    """A curve as the Cc method sees it."""

    compression_index: float
    yield_stress_kpa: float
    recompression_index: float | None


@dataclass(frozen=True)
class LoadingCurve:
    """The stages at which the stress is the highest so far."""

    stress_kpa: Floats
    void_ratio: Floats
    """Empty where the sheet has no void ratios."""
    cv_cm2_per_day: Floats
    """NaN where a stage has none."""
    initial_void_ratio: float | None

    def at(self, stress_kpa: Floats) -> Floats:
        """Straight in log p between stages and past the last; straight in p up to the first."""
        x, knots, voids = np.log(stress_kpa), np.log(self.stress_kpa), self.void_ratio
        row = (np.searchsorted(knots, x) - 1).clip(0, len(knots) - 2)
        found = voids[row] + (np.diff(voids) / np.diff(knots))[row] * (x - knots[row])
        if self.initial_void_ratio is None or self.initial_void_ratio < voids[0]:
            return found
        first = np.interp(stress_kpa, [0, self.stress_kpa[0]], [self.initial_void_ratio, voids[0]])
        return np.where(stress_kpa < self.stress_kpa[0], first, found)

    def slope(self, from_kpa: float) -> float:
        """−Δe / Δlog10 p over a doubling of the stress."""
        before, after = self.at(np.array([from_kpa, 2 * from_kpa]))
        return max(float(before - after) / math.log10(2), _LEAST_SLOPE)

    def two_lines(self, overburden_kpa: float, reported_yield_kpa: float | None) -> TwoLines | None:
        """Cc is the steepest chord, and the recompression index the slope at the overburden.

        A yield stress that the laboratory did not report is where those two lines meet, so that
        they follow the measured curve over the range that the load will cover.
        """
        if len(self.void_ratio) < 2:
            return None
        overburden_kpa = max(overburden_kpa, 1)
        stresses = np.append(
            overburden_kpa, self.stress_kpa[self.stress_kpa > 1.2 * overburden_kpa]
        )
        if len(stresses) < 2:  # The test ended below the overburden.
            stresses = np.array([overburden_kpa, 2 * overburden_kpa])
        voids, cycles = self.at(stresses), np.log10(stresses)
        slopes = (-np.diff(voids) / np.diff(cycles)).clip(_LEAST_SLOPE)
        steepest = int(slopes.argmax())
        virgin = float(slopes[steepest])
        if reported_yield_kpa:
            start = min(overburden_kpa, reported_yield_kpa / _BELOW_THE_KNEE)
            return TwoLines(virgin, reported_yield_kpa, min(self.slope(start), virgin))
        recompression = min(self.slope(overburden_kpa), _STEEPEST_RECOMPRESSION * virgin)
        if steepest == 0:
            return TwoLines(virgin, overburden_kpa, None)
        gap = voids[steepest] + virgin * (cycles[steepest] - cycles[0]) - voids[0]
        knee = min(max(gap / (virgin - recompression), 0), cycles[steepest] - cycles[0])
        return TwoLines(virgin, overburden_kpa * 10**knee, recompression)

    def slope_below_yield(
        self, lines: TwoLines, overburden_kpa: float, load_kpa: float
    ) -> float | None:
        """The slope with which the two lines compress as much as the curve under the design load.

        A real knee is round, so the curve compresses more than its flat start shows.
        """
        before = max(overburden_kpa, 1)
        after = before + load_kpa
        knee = min(max(lines.yield_stress_kpa, before), after)
        if lines.recompression_index is None or knee < _LEAST_STEP * before:
            return lines.recompression_index
        start, end = self.at(np.array([before, after]))
        below = float(start - end) - lines.compression_index * math.log10(after / knee)
        matching = min(below / math.log10(knee / before), _ROUNDEST_KNEE * lines.compression_index)
        return max(matching, lines.recompression_index)

    def design_cv_cm2_per_day(
        self, overburden_kpa: float, yield_kpa: float | None, load_kpa: float
    ) -> float | None:
        """The geometric mean over the stages past yield, up to four times the yield stress or to
        the design stress. Where the test does not pass yield, its last stage stands in."""
        timed = np.isfinite(self.cv_cm2_per_day)
        if not timed.any():
            return None
        starts = np.append(0, self.stress_kpa[:-1])[timed]
        rates, means = self.cv_cm2_per_day[timed], np.sqrt(starts * self.stress_kpa[timed])
        lowest = max(yield_kpa or 0, overburden_kpa)
        past = starts >= lowest
        near = past & (means <= max(_PAST_YIELD * lowest, overburden_kpa + load_kpa))
        chosen = rates[near] if near.any() else rates[past][:1] if past.any() else rates[-1:]
        return geometric_mean(chosen.tolist())


def loading_curve(sheet: OedometerSheet) -> LoadingCurve | None:
    """None for a sheet with no stage that has a stress."""
    initial = _inside(sheet.void_ratio, _VOID_RATIO_RANGE)
    rows: list[tuple[float, float | None, float | None]] = []
    stress, voids = 0.0, initial
    for stage in sheet.stages:
        if not (applied := _inside(stage.stress_kpa, _STRESS_RANGE_KPA)):
            continue
        voids = _void_ratio(stage, voids, applied - stress)
        if not rows or applied > _LEAST_STEP * rows[-1][0]:
            rows.append((applied, voids, _inside(stage.cv_cm2_per_day, _CV_RANGE_CM2_PER_DAY)))
        stress = applied
    if len(known := [row for row in rows if row[1]]) >= 2 and known[-1][1] < known[0][1]:  # type: ignore[operator]
        stresses, ratios, rates = np.array(known, dtype=float).T
        # Stiff clay may swell under the first loads, which is no compression.
        return LoadingCurve(stresses, np.minimum.accumulate(ratios), rates, initial)
    if not rows:
        return None
    stresses, _, rates = np.array(rows, dtype=float).T
    return LoadingCurve(stresses, np.empty(0), rates, initial)


def mean_curve(curves: Sequence[LoadingCurve]) -> DesignCurve | None:
    """The mean void ratio at each doubling of the stress, as far as half of the tests reach."""
    if not (curves := [curve for curve in curves if len(curve.void_ratio)]):
        return None
    last = np.median([curve.stress_kpa[-1] for curve in curves])
    grid = 2.5 * 2.0 ** np.arange(max(math.ceil(math.log2(last / 2.5) - 0.1), 1) + 1)
    stresses = np.union1d(curves[0].stress_kpa, grid[grid < curves[0].stress_kpa[0] / 1.5])
    stresses = stresses[-100:] if len(curves) == 1 else grid
    voids = np.mean([curve.at(stresses) for curve in curves], axis=0)
    # The solver needs every segment to fall.
    falls = (-np.diff(voids)).clip(1e-4)
    voids = voids[0] - np.append(0, np.cumsum(falls))
    if (kept := voids > _VOID_RATIO_RANGE[0]).sum() < 2:
        return None
    return DesignCurve(
        stress_kpa=stresses[kept].tolist(),
        void_ratio=voids[kept].round(5).tolist(),
        tests=len(curves),
    )


def _void_ratio(stage: SheetStage, before: float | None, step_kpa: float) -> float | None:
    """As reported, or else from the stage's mv."""
    voids = stage.void_ratio
    if voids is None and before and stage.mv_m2_per_kn:
        voids = before - abs(stage.mv_m2_per_kn) * step_kpa * (1 + before)
    return _inside(voids, _VOID_RATIO_RANGE)


def _inside(value: float | None, bounds: tuple[float, float]) -> float | None:
    return value if value is not None and bounds[0] <= value <= bounds[1] else None
