"""Fits e = a σ'^b and k = c e^d to settling columns by solving Gibson's equation for each.

The unknowns are ln e and ln k in the middle of the data, and the two exponents: a and c
themselves lie far outside a column's range, where they would move in step with b and d.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from softground import solver
from softground.errors import InputError, NotConvergedError
from softground.messages import Message
from softground.units import MINUTES_PER_DAY, SECONDS_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_settling.laboratory.stages import thin
from softground_settling.phases import Array, buoyant_weight_kn_per_m3, void_ratio_at
from softground_settling.schemas.calibrations import MudCalibrationRequest

_MOST_READINGS = 60
_LOWEST = np.array([math.log(0.2), -1.0, math.log(1e-14), 0.0])
_HIGHEST = np.array([math.log(200), -0.01, 0.0, 15.0])
# Wide enough that the solver's choice of steps does not show in a derivative.
_STEPS = np.array([0.01, 0.004, 0.03, 0.1])
_STARTS = ((-0.15, 4.0), (-0.3, 2.0), (-0.08, 7.0))  # b and d
_FAILED = 1e3


class _KnownMinimumError(Exception):
    """A start has come within one derivative's step of where an earlier one ended."""


@dataclass(frozen=True)
class Cylinder:
    solids_m: float
    void_ratio: float
    time_day: Array
    height_m: Array

    def heights_m(self, soil: solver.Soil, gf: float, time_day: Array) -> Array:
        column = solver.Column(
            placements=(solver.Placement(soil, self.solids_m, self.void_ratio, 0.0, 0.0),),
            water_unit_weight=gf * WATER_UNIT_WEIGHT_KN_PER_M3,
        )
        return solver.solve(column, time_day, to_end=False).thickness_m[:, 0]


@dataclass(frozen=True)
class LawFit:
    values: Array
    """ln a, b, ln c, d."""
    covariance: Array
    """Of those four; zero for one that is held."""
    at_bound: NDArray[np.bool_]
    freedom: int
    reduced_chi_square: float


class LawProblem:
    def __init__(self, request: MudCalibrationRequest, gf: float) -> None:
        self.request, self.gf = request, gf
        self.cylinders = [self._cylinder(index) for index in range(len(request.columns))]
        weight = buoyant_weight_kn_per_m3(request.specific_gravity, gf)
        self.base_kpa = [weight * cylinder.solids_m for cylinder in self.cylinders]
        self.stress_kpa = np.array([point.stress_kpa for point in request.compression_points])
        self.void_ratio = np.array([point.void_ratio for point in request.compression_points])
        self.k_void_ratio = np.array([point.void_ratio for point in request.permeability_points])
        self.k_m_per_s = np.array([point.k_m_per_s for point in request.permeability_points])
        self._settled = geometric_mean(c.height_m.min() / c.solids_m - 1 for c in self.cylinders)
        self._placed = geometric_mean(cylinder.void_ratio for cylinder in self.cylinders)
        self._to_laws = np.eye(4)
        self._to_laws[0, 1] = -math.log(geometric_mean(self.base_kpa) / 3)
        self._to_laws[2, 3] = -math.log(self._settled * self._placed) / 2

    def _cylinder(self, index: int) -> Cylinder:
        column = self.request.columns[index]
        voids = void_ratio_at(column.water_content_pct, self.request.specific_gravity, self.gf)
        solids_cm = column.initial_height_cm / (1 + voids)
        time, height = np.array(column.time_min), np.array(column.height_cm)
        at = f"/columns/{index}/height_cm"
        if height.min() <= 1.1 * solids_cm:
            raise InputError(
                f"{at}/{int(height.argmin())}",
                Message(
                    "Must be well above the solids' own {solids_cm:.4g} cm; got {least:g}.",
                    solids_cm=solids_cm,
                    least=height.min(),
                ),
            )
        if height.min() > 0.99 * column.initial_height_cm:
            raise InputError(
                at, Message("The interface must fall by at least 1 % to fit anything to.")
            )
        kept = thin(time, _MOST_READINGS)
        kept = kept[time[kept] > 0]
        return Cylinder(solids_cm / 100, voids, time[kept] / MINUTES_PER_DAY, height[kept] / 100)

    def soil(self, laws: Array) -> solver.Soil:
        return solver.Soil(
            solver.PowerLaw(math.exp(laws[0]), laws[1]),
            solver.PowerK(math.exp(laws[2]), laws[3]),
            specific_gravity=self.request.specific_gravity,
        )

    def _residuals(self, centred: Array) -> Array:
        """Differences of logarithms, each over its stated error."""
        laws, request = self._to_laws @ centred, self.request
        soil, parts = self.soil(laws), []
        for cylinder in self.cylinders:
            try:
                fitted = cylinder.heights_m(soil, self.gf, cylinder.time_day)
                parts.append(np.log(cylinder.height_m / fitted) / request.height_error_pct)
            except NotConvergedError:
                parts.append(np.full(len(cylinder.time_day), _FAILED))
        voids = np.log(self.void_ratio) - laws[0] - laws[1] * np.log(self.stress_kpa)
        flow = np.log(self.k_m_per_s) - laws[2] - laws[3] * np.log(self.k_void_ratio)
        parts += [voids / request.void_ratio_error_pct, flow / request.permeability_error_pct]
        return 100 * np.concatenate(parts)

    def _guess(self, b: float, d: float) -> Array:
        """The last heights suggest e, and the early fall v = k (Gs / Gf − 1) / (1 + e) gives k."""
        conductivities = []
        for cylinder in self.cylinders:
            fall = cylinder.solids_m * (1 + cylinder.void_ratio) - cylinder.height_m
            early = int(np.argmax(fall >= 0.3 * fall.max()))
            speed = max(fall[early], 1e-9) / cylinder.time_day[early] / SECONDS_PER_DAY
            buoyancy = self.request.specific_gravity / self.gf - 1
            conductivities.append(speed * (1 + cylinder.void_ratio) / buoyancy)
        log_k = math.log(geometric_mean(conductivities))
        return np.array(
            [math.log(self._settled), b, log_k + d / 2 * math.log(self._settled / self._placed), d]
        )

    def fit(self, progress: Callable[[float], None]) -> LawFit:
        """The best of three starts, since a flat valley can hold more than one minimum."""
        from scipy.optimize import least_squares

        b, d = self.request.fixed_b, self.request.fixed_d
        free = np.array([True, b is None, True, d is None])
        starts = sorted({(b or one, two if d is None else d) for one, two in _STARTS})
        base, fits = self._guess(*starts[0]), list[Any]()
        calls = done = 0

        def residuals(values: Array) -> Array:
            nonlocal calls
            calls += 1
            progress((done + calls / (calls + 40)) / len(starts))
            centred = base.copy()
            centred[free] = values
            return self._residuals(centred)

        def jacobian(values: Array) -> Array:
            if any((np.abs(values - fit.x) < _STEPS[free]).all() for fit in fits):
                raise _KnownMinimumError
            columns = [
                (residuals(values + step) - residuals(values - step)) / (2 * step.sum())
                for step in np.diag(_STEPS[free])
            ]
            return np.array(columns).T

        low, high = _LOWEST[free], _HIGHEST[free]
        for start in starts:
            calls = 0
            with suppress(_KnownMinimumError):
                found = least_squares(
                    residuals,
                    np.clip(self._guess(*start)[free], low + 1e-3, high - 1e-3),
                    jacobian,
                    bounds=(low, high),
                    x_scale=_STEPS[free],
                    ftol=1e-5,
                    xtol=1e-5,
                    max_nfev=40,
                )
                fits.append(found)
            done += 1
        best = min(fits, key=lambda fit: fit.cost)
        if np.abs(best.fun).max() >= 100 * _FAILED:
            raise NotConvergedError(
                Message("No laws were found with which every column can be solved.")
            )
        base[free] = best.x
        freedom = max(len(best.fun) - int(free.sum()), 1)
        chi_square = float(2 * best.cost / freedom)
        covariance, at_bound = np.zeros((4, 4)), np.zeros(4, dtype=bool)
        covariance[np.ix_(free, free)] = _covariance(best.jac, best.fun, chi_square, _STEPS[free])
        at_bound[free] = np.minimum(best.x - low, high - best.x) < 0.1 * _STEPS[free]
        covariance = self._to_laws @ covariance @ self._to_laws.T
        return LawFit(self._to_laws @ base, covariance, at_bound, freedom, chi_square)


def _covariance(jacobian: Array, residuals: Array, chi_square: float, scale: Array) -> Array:
    """(JᵀJ)⁻¹ at the stated errors, widened where the misfit is larger or runs in streaks.

    Neighbouring residuals with correlation r hold (1 − r) / (1 + r) of their count in evidence.
    """
    streak = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    streak = min(max(streak, 0), 0.95)
    variance = max(chi_square * (1 + streak) / (1 - streak), 1)
    scaled = jacobian * scale
    values, vectors = np.linalg.eigh(scaled.T @ scaled)
    inverse = (vectors / np.maximum(values, 1e-10)) @ vectors.T
    return variance * inverse * np.outer(scale, scale)
