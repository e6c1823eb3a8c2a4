"""Values against depth, from those at the centres of the solver's cells."""

from itertools import pairwise

import numpy as np

from softground import solver
from softground.solver.column import Floats
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consolidation.schemas.settlement import SettlementProfile
from softground_consolidation.settlement.column import influences
from softground_consolidation.settlement.sinking import lost_weight_kpa, water_level_m

_DEFAULT_POINTS = 40


def default_depths(bounds: Floats) -> Floats:
    """The layers' bounds, and even steps through each."""
    spans = [
        np.linspace(top, base, 1 + max(2, round(_DEFAULT_POINTS * (base - top) / bounds[-1])))
        for top, base in pairwise(bounds)
    ]
    return np.unique(np.concatenate(spans).round(9))


def initial_stress(column: solver.Column, initial: solver.Profile, depth: Floats) -> Floats:
    """Effective stress on day 0, in kPa."""
    water = column.water_unit_weight
    given = np.array([layer.unit_weight or 0 for layer in column.layers])[initial.part]
    gravity = np.array([layer.soil.specific_gravity or 0 for layer in column.layers])[initial.part]
    saturated = water + (gravity * WATER_UNIT_WEIGHT_KN_PER_M3 - water) / (1 + initial.void_ratio)
    weight = _running(np.where(given > 0, given, saturated) * initial.thickness_m)
    total = column.existing_stress_kpa + np.interp(depth, _running(initial.thickness_m), weight)
    hydrostatic = water * np.maximum(depth - max(column.water_depth_m, 0), 0)
    return total - hydrostatic - column.artesian_kpa(depth)


def profiles_at(
    column: solver.Column, solution: solver.Solution, layer_m: Floats, depth: Floats
) -> list[SettlementProfile]:
    """One for each of the solution's times. `layer_m` is [time, layer], with any later creep."""
    initial = solution.initial_profile
    faces = _running(initial.thickness_m)
    bounds = _running(np.array([layer.thickness_m for layer in column.layers]))
    before, added = (
        initial_stress(column, initial, depth),
        solution.load_kpa @ influences(column, depth),
    )
    pressure = _Pressure(column, initial, faces)
    answers = []
    for at, (day, profile) in enumerate(zip(solution.time_day, solution.profiles, strict=True)):
        excess = pressure.at(depth, profile.excess_pore_pressure_kpa, _vacuum(column, day))
        if column.ground_buoyancy:
            level, compression = water_level_m(column, day), profile.compression_m[None]
            added[at] -= lost_weight_kpa(column, level, faces, compression, depth)[0]
        above = np.interp(depth, faces, _running(profile.compression_m))
        above += np.interp(depth, bounds, _running(layer_m[at] - solution.compression_m[at]))
        answers.append(
            SettlementProfile(
                time_day=day,
                depth_m=depth.tolist(),
                excess_pore_pressure_kpa=excess.tolist(),
                effective_stress_kpa=(before + added[at] - excess).tolist(),
                added_stress_kpa=added[at].tolist(),
                settlement_m=(layer_m[at].sum() - above).round(12).tolist(),
            )
        )
    return answers


def _running(values: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(values)])


def _vacuum(column: solver.Column, day: float) -> float:
    return sum(load.vacuum_kpa * load.share(day) for load in column.loads if load.vacuum_kpa)


class _Pressure:
    """Excess pore pressure at any depth, with its kinks at the layers' bounds.

    Each cell's faces are read from a parabola through three centres of its own layer.
    """

    def __init__(self, column: solver.Column, initial: solver.Profile, faces: Floats) -> None:
        rigid = [isinstance(layer.soil.compressibility, solver.Rigid) for layer in column.layers]
        part, centres = initial.part, (faces[1:] + faces[:-1]) / 2
        self._column, self._free = column, np.array(rigid)[part]
        self._nodes = np.insert(faces, np.arange(1, len(faces)), centres)
        own = np.arange(len(part))
        first, last = np.searchsorted(part, part), np.searchsorted(part, part, side="right") - 1
        few = (last - first < 2)[:, None]
        stencil = np.minimum(np.maximum(own, first + 1), last - 1)[:, None] + np.arange(-1, 2)
        self._stencil = np.where(few, own[:, None], stencil)
        x = np.where(few, np.arange(3), centres[self._stencil])
        left, right = np.roll(x, 1, axis=1), np.roll(x, -1, axis=1)
        self._weights = [
            np.where(few, 1 / 3, (z - left) * (z - right) / ((x - left) * (x - right)))
            for z in (faces[:-1, None], faces[1:, None])
        ]

    def at(self, depth: Floats, excess: Floats, vacuum: float) -> Floats:
        tops, bases = ((weights * excess[self._stencil]).sum(axis=1) for weights in self._weights)
        inner = np.where(self._free[1:], excess[1:], (bases[:-1] + tops[1:]) / 2)
        values = np.empty_like(self._nodes)
        values[1::2], values[2:-1:2] = excess, np.where(self._free[:-1], excess[:-1], inner)
        values[0] = 0 - vacuum if self._column.top_drained else tops[0]
        values[-1] = 0.0 if self._column.bottom_drained else bases[-1]
        return np.interp(depth, self._nodes, values)
