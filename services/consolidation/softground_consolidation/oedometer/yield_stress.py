"""Five constructions of the yield (preconsolidation) stress. x is log10 of stress in kPa."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground_consolidation.oedometer.compression import FirstLoading, VirginLine
from softground_consolidation.oedometer.lines import (
    Array,
    ConstructionError,
    Line,
    fit_line,
    within,
)

_LEAST_STEEPENING = 1.25


@dataclass(frozen=True)
class FromTangent:
    """A line drawn from a point of the curve to the virgin line."""

    x_yield: float
    x_point: float
    tangent: Line
    ray: Line


@dataclass(frozen=True)
class Bilinear:
    """Two lines that cross at the yield stress, on the method's own axes."""

    stress_kpa: float
    before: Line
    after: Line


def check_knee(curve: FirstLoading, virgin: VirginLine) -> None:
    """There is a yield point only where a flatter part comes before the virgin line."""
    earlier = curve.chord_slopes[: virgin.first]
    if not len(earlier) or -virgin.line.slope < _LEAST_STEEPENING * earlier.min():
        raise ConstructionError(
            Message("the curve has no knee; the soil may yield below the first load")
        )


def mikasa(curve: FirstLoading, virgin: VirginLine) -> FromTangent:
    """From where the slope Cc' = 0.1 + 0.25 Cc touches the curve, a line of slope Cc' / 2."""
    slope = 0.1 + 0.25 * virgin.compression_index
    if slope >= -virgin.line.slope:
        raise ConstructionError(
            Message("Cc is below 0.133, so the curve is nowhere as steep as Cc'")
        )
    before_end = curve.grid_x <= curve.x[virgin.last]
    touch = int(np.argmax((curve.grid_void_ratio + slope * curve.grid_x)[before_end]))
    if touch == 0:
        raise ConstructionError(
            Message("the curve is steeper than Cc' = {slope:.3g} from the first load", slope=slope)
        )
    return _from_tangent(curve, virgin, float(curve.grid_x[touch]), -slope, -slope / 2)


def casagrande(curve: FirstLoading, virgin: VirginLine, point_kpa: float | None) -> FromTangent:
    """From the point of greatest curvature, the bisector of the tangent and the horizontal.

    Angles depend on the drawing's scale: here a unit of void ratio is as long as a log cycle.
    """
    x = _greatest_curvature(curve, virgin) if point_kpa is None else float(np.log10(point_kpa))
    if not curve.x[0] - 1e-9 <= x <= curve.x[-1] + 1e-9:
        raise ConstructionError(Message("the point lies outside the loading curve"))
    slope = float(np.interp(x, curve.grid_x, np.gradient(curve.grid_void_ratio, curve.grid_x)))
    return _from_tangent(curve, virgin, x, slope, float(np.tan(np.arctan(slope) / 2)))


def pacheco_silva(
    curve: FirstLoading, virgin: VirginLine, initial_void_ratio: float
) -> tuple[float, float]:
    """Along e0 to the virgin line, down to the curve, across to the line: x of both turns."""
    x_down = _tested(curve, virgin.line.reaches(initial_void_ratio))
    return x_down, _tested(curve, virgin.line.reaches(curve.at(x_down)))


def work_kj_per_m3(curve: FirstLoading) -> Array:
    """W = Σ mean stress × Δε from the first load, strain being on the height there."""
    stress, e = 10**curve.x, curve.void_ratio
    return np.append(0, np.cumsum((stress[1:] + stress[:-1]) / 2 * -np.diff(e) / (1 + e[0])))


def becker(curve: FirstLoading, virgin: VirginLine, before: slice) -> Bilinear:
    """Where the two straight parts of work against stress cross, on linear axes."""
    stress, work = 10**curve.x, work_kj_per_m3(curve)
    after = slice(virgin.first, virgin.last + 1)
    lines = fit_line(stress[before], work[before]), fit_line(stress[after], work[after])
    if lines[1].slope <= lines[0].slope:
        raise ConstructionError(Message("work rises no faster after the knee than before it"))
    crossing = lines[0].meets(lines[1])
    _tested(curve, float(np.log10(max(crossing, 1e-9))))
    return Bilinear(crossing, *lines)


def butterfield(curve: FirstLoading, virgin: VirginLine, before: slice) -> Bilinear:
    """Where the two straight parts of ln(1 + e) against log p cross."""
    volume, after = np.log1p(curve.void_ratio), slice(virgin.first, virgin.last + 1)
    lines = fit_line(curve.x[before], volume[before]), fit_line(curve.x[after], volume[after])
    if lines[1].slope >= lines[0].slope:
        raise ConstructionError(Message("the curve is no steeper after the knee than before it"))
    return Bilinear(10 ** _tested(curve, lines[0].meets(lines[1])), *lines)


def pre_yield_points(
    curve: FirstLoading, virgin: VirginLine, range_kpa: tuple[float, float] | None
) -> slice:
    """The points picked; or those up to half the stress of the sharpest bend, and at least two."""
    if range_kpa is None:
        bend = _greatest_curvature(curve, virgin) - np.log10(2)
        return slice(0, max(int(np.searchsorted(curve.x, bend + 1e-9)), 2))
    chosen = np.flatnonzero(within(10**curve.x, range_kpa))
    return slice(chosen[0], chosen[-1] + 1) if len(chosen) else slice(0)


def _greatest_curvature(curve: FirstLoading, virgin: VirginLine) -> float:
    """The turn of direction per length at each point, its peak refined by a parabola."""
    angle = np.arctan(curve.chord_slopes)
    length = np.hypot(np.diff(curve.x), np.diff(curve.void_ratio))
    curvature = np.diff(angle) / ((length[1:] + length[:-1]) / 2)
    peak, x = int(np.argmax(curvature[: virgin.first])), curve.x[1:-1]
    if 0 < peak < len(curvature) - 1:
        near = slice(peak - 1, peak + 2)
        rise = np.diff(curvature[near]) / np.diff(x[near])
        if rise[0] > 0 > rise[1]:
            middles = (x[near][1:] + x[near][:-1]) / 2
            return float(np.interp(0, -rise, middles))
    return float(x[peak])


def _from_tangent(
    curve: FirstLoading, virgin: VirginLine, x: float, tangent_slope: float, ray_slope: float
) -> FromTangent:
    e = curve.at(x)
    ray = Line.through(x, e, ray_slope)
    x_yield = _tested(curve, ray.meets(virgin.line))
    return FromTangent(x_yield, x, Line.through(x, e, tangent_slope), ray)


def _tested(curve: FirstLoading, x: float) -> float:
    if not curve.x[0] - 1e-9 <= x <= curve.x[-1] + 1e-9:
        raise ConstructionError(Message("its lines meet outside the stresses of the test"))
    return x
