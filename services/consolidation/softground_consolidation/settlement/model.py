"""A solved case: primary consolidation to its end, and creep beside it."""

import copy
import math
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from softground import solver
from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.rounding import rounded_apart
from softground.solver.column import Floats
from softground.units import DAYS_PER_YEAR
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.artesian import given_heads
from softground_consolidation.settlement.column import influences, pose, with_isotaches
from softground_consolidation.settlement.creep import after_primary_creep, first_reached

SERVICE_LIFE_DAY = 50 * DAYS_PER_YEAR
_END_OF_PRIMARY = 0.95
_NO_TIMES = np.empty(0)
# Where the curve is shown, as shares of the whole path that the surface travels.
_SHOWN = np.concatenate([[0.01], np.linspace(0.025, 0.975, 31), [0.99, 0.995]])


class Model:
    """Solves on creation, with steps that land on `times`; other days are interpolated."""

    def __init__(
        self, case: SettlementCase, notes: Notes, times: Floats = _NO_TIMES, profiles: bool = False
    ) -> None:
        self.case, self._profiles = case, profiles
        self.column = pose(case, notes)
        self.creep = _creep_mode(case, notes)
        if any((load.stress_kpa or 0) < 0 for load in case.loads):
            self._check_unloading()
        self.primary = self._solve(self.column, times, profiles, to_end=True)
        self._check_outcome()
        self.final_m = float(self.primary.final_compression_m.sum())

    def with_other_creep(self) -> "Model | None":
        """By the other creep model. None without creep, or where the layers allow no isotaches."""
        if self.creep == "none":
            return None
        try:
            with_isotaches(self.case, self.column)
        except InputError:
            return None
        other = copy.copy(self)
        other.creep = "isotache" if self.creep == "after-primary" else "after-primary"
        other._profiles = False
        return other

    def primary_m(self, times: Floats) -> Floats:
        """[time, layer], without creep."""
        return interpolate_steps(times, self.primary.step_day, self.primary.step_compression_m)

    def total(self, times: Floats) -> tuple[Floats, solver.Solution]:
        """[time, layer] with creep, and the solution that holds the pore pressures."""
        if self.creep == "isotache":
            column = with_isotaches(self.case, self.column)
            solution = self._solve(column, times, self._profiles, to_end=False)
            return solution.compression_m, solution
        compression = self.primary_m(times)
        if self.creep == "after-primary":
            ages = times - self._start_day
            compression += after_primary_creep(self._per_cycle_m, ages, self._primary_day)
        return compression, self.primary

    def good_times(self) -> Floats:
        """Day 0, every event, even steps in settlement, and with creep at least fifty years."""
        day, settlement = self.primary.step_day, self.primary.step_compression_m.sum(axis=1)
        path = np.concatenate([[0], np.cumsum(np.abs(np.diff(settlement)))])
        picked = np.interp(_SHOWN * path[-1], path, day) if path[-1] > 0 else np.ones(1)
        if self.creep != "none":
            last = max(picked[-1], 1e-3)
            picked = np.append(picked, np.geomspace(last, max(10 * last, SERVICE_LIFE_DAY), 9))
        events = [0.0, self.case.drains.installation_day if self.case.drains else 0.0]
        for load in self.case.loads:
            events += [load.start_day, load.end_day, load.removed_day or 0.0]
        return np.unique([*(float(f"{day:.3g}") for day in picked), *events])

    def creep_on_their_own_m(self, day: float) -> Floats:
        """[layer]: after-primary creep by this day, if each layer started at its own t_EOP."""
        own = np.array([self._end_of_primary(at, 1) for at in range(len(self.case.layers))])
        return after_primary_creep(self._per_cycle_m, np.array([day - self._start_day]), own)[0]

    @cached_property
    def _start_day(self) -> float:
        return min((load.start_day for load in self.case.loads), default=0.0)

    @cached_property
    def _per_cycle_m(self) -> Floats:
        initial = self.primary.initial_profile
        solids = np.bincount(initial.part, initial.solids_m)
        return np.array(
            [
                (layer.secondary_compression_index or 0) * height
                + (layer.secondary_strain_per_log_cycle or 0) * layer.thickness_m
                for layer, height in zip(self.case.layers, solids, strict=True)
            ]
        )

    @cached_property
    def _primary_day(self) -> Floats:
        """Each layer's t_EOP. Layers between the same two draining faces share one."""
        days: list[float] = []
        for _, group in groupby(layer.drains_freely for layer in self.case.layers):
            count = len(list(group))
            days += [self._end_of_primary(len(days), count)] * count
        return np.array(days)

    def _end_of_primary(self, first: int, count: int) -> float:
        degree = self.case.end_of_primary_degree or _END_OF_PRIMARY
        curve = self.primary.step_compression_m[:, first : first + count].sum(axis=1)
        day = first_reached(self.primary.step_day, curve, degree * curve[-1])
        # Ground that the loads do not compress starts no secondary compression.
        return math.inf if curve[-1] < 1e-9 or day is None else max(day - self._start_day, 1e-6)

    def _solve(
        self, column: solver.Column, times: Floats, profiles: bool, to_end: bool
    ) -> solver.Solution:
        try:
            finer = self.case.refinement
            return solver.solve(column, times, profiles=profiles, to_end=to_end, refinement=finer)
        except solver.WeightlessError as error:
            if column.artesian:
                # Ground that is weightless without the head too is refused for that.
                self._solve(replace(column, artesian=()), _NO_TIMES, False, to_end=False)
                heads = given_heads(self.case)
                detail = Message(
                    "This head would lift layer {layer}: its pressure exceeds the weight of the "
                    "ground above.",
                    layer=error.layer,
                )
                raise InputError(max(heads, key=heads.__getitem__), detail) from None
            raise InputError(
                f"/layers/{error.layer}",
                Message(
                    "This layer starts with no effective stress, or with no voids. Below the "
                    "water table a unit weight must exceed water's, {water_unit_weight:g} kN/m³, "
                    "unless existing_stress_kpa or the ground above holds it down.",
                    water_unit_weight=column.water_unit_weight,
                ),
            ) from None

    def _check_unloading(self) -> None:
        initial = self._solve(self.column, _NO_TIMES, False, to_end=False).initial_profile
        # Each layer's top cell, and enough of the others to follow a shaped load.
        tops = np.flatnonzero(np.diff(initial.part, prepend=-1))
        cells = np.union1d(tops, np.arange(0, len(initial.part), 1 + len(initial.part) // 1000))
        depth = (np.cumsum(initial.thickness_m) - initial.thickness_m / 2)[cells]
        soft = np.array([layer.compression.model != "none" for layer in self.case.layers])
        loads = self.column.loads
        start, end, removed, stress = np.array(
            [(load.start_day, load.end_day, load.removed_day, load.stress_kpa) for load in loads]
        ).T
        events = np.unique([start, end, np.where(np.isfinite(removed), removed, end)])
        days = np.concatenate([events, np.nextafter(events, -1)])[:, None]
        steady = np.clip((days - start) / np.where(end > start, end - start, 1), 0, 1)
        share = np.where(end > start, steady, days >= start) * (days < removed)
        added = (share * stress) @ influences(self.column, depth)
        left = (initial.effective_stress_kpa[cells] + added) * soft[initial.part[cells]]
        when, where = np.unravel_index(left.argmin(), left.shape)
        if left[when, where] < -1e-9:
            negative = [at for at, load in enumerate(self.case.loads) if (load.stress_kpa or 0) < 0]
            started = [at for at in negative if self.case.loads[at].start_day <= days[when, 0]]
            raise InputError(
                f"/loads/{started[-1]}/stress_kpa",
                Message(
                    "Unloading leaves an effective stress of {stress:.3g} kPa at {depth:.3g} m by "
                    "day {day:.6g}; it cannot fall below zero.",
                    stress=left[when, where],
                    depth=depth[where],
                    day=days[when, 0],
                ),
            )

    def _check_outcome(self) -> None:
        greatest = self.primary.step_compression_m.max(axis=0)
        for at, (layer, compression) in enumerate(zip(self.case.layers, greatest, strict=True)):
            if compression >= layer.thickness_m:
                raise InputError(
                    f"/layers/{at}/compression",
                    Message(
                        "The layer would compress by {compression:g} m, and is only "
                        "{thickness_m:g} m thick. Check the units of its compressibility.",
                        compression=rounded_apart(compression, layer.thickness_m),
                        thickness_m=layer.thickness_m,
                    ),
                )
        filled = any(load.fill_m for load in self.column.loads)
        if filled or self.column.ground_buoyancy:
            final = self.primary.final_profile
            if (final.effective_stress_kpa[final.compression_m != 0] < -1e-3).any():
                if filled:
                    detail = Message("The fill is lighter than water, and would float.")
                    raise InputError("/loads", detail)
                detail = Message("Ground that is lighter than water sinks below it, and floats.")
                raise InputError("/ground_buoyancy", detail)


def _creep_mode(case: SettlementCase, notes: Notes) -> str:
    creeps = any(layer.creeps for layer in case.layers)
    mode = case.creep or ("after-primary" if creeps else "none")
    if mode != "none" and not creeps:
        raise InputError(
            "/creep",
            Message("{mode} needs a layer with a secondary compression coefficient.", mode=mode),
        )
    if creeps and case.creep is None:
        notes.assume("/creep", mode, Message("A layer has a secondary compression coefficient."))
    if mode == "after-primary":
        notes.use("settlement/after-primary-creep")
        if case.end_of_primary_degree is None:
            notes.assume(
                "/end_of_primary_degree", _END_OF_PRIMARY, Message("Creep starts at this degree.")
            )
    if mode == "isotache":
        notes.use("settlement/isotache-creep")
        if case.isotache_reference_day is None:
            notes.assume(
                "/isotache_reference_day", 1, Message("Yield stresses are from 24-hour stages.")
            )
    return mode


def interpolate_steps(times: Floats, day: Floats, rows: Floats) -> Floats:
    """[time, layer] from the rows of the solver's steps."""
    before = np.clip(np.searchsorted(day, times, side="right") - 1, 0, len(day) - 2)
    span = day[before + 1] - day[before]
    share = np.clip((times - day[before]) / np.where(span > 0, span, 1), 0, 1)[:, None]
    return rows[before] * (1 - share) + rows[before + 1] * share
