"""A pond's whole history, posed to the shared solver as one column (Gibson's finite strain)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from softground import solver
from softground.errors import InputError, NotConvergedError
from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_settling.phases import Array
from softground_settling.pond.filling import Filling, read_filling
from softground_settling.pond.soils import greatest_shift_kpa, mud_soil, seabed_layers
from softground_settling.pond.track import Track
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.works import PondDrains

LEAST_VOID_RATIO = 0.05
_REMAINING_AT_END = 0.01
ROUGH = (0.3, 0.5)
"""Refinements of mesh and steps at a tenth of the work, with levels some centimetres off."""


@dataclass(frozen=True)
class SolvedPond:
    track: Track
    solution: solver.Solution

    @property
    def _step_surface_m(self) -> Array:
        return self.solution.step_placed_m - self.solution.step_compression_m.sum(axis=1)

    @property
    def end_day(self) -> float:
        """From when the mud line stays within 1 % of its fall after filling of its last level."""
        filled, days = self.track.filling.end_day, self.solution.step_day
        gap = np.abs(self._step_surface_m - self._step_surface_m[-1])
        track = self.track
        surface = track.height_m - track.seabed_settlement_m
        fall = surface[track.rows(np.array(filled))] - surface[-1]
        near = max(_REMAINING_AT_END * fall, 1e-6 * track.end_height_m)
        far = np.flatnonzero((gap > near) & (days > filled))
        if not len(far):
            return filled
        at = far[-1]
        # The gap closes exponentially.
        share = math.log(gap[at] / near) / math.log(gap[at] / max(gap[at + 1], 1e-3 * near))
        return float(days[at] + share * (days[at + 1] - days[at]))

    def greatest_settlement_after(self, day: float) -> float:
        """The most the mud line sinks below where it is on `day`, which follows the filling."""
        track, later = self.track, self._step_surface_m[self.solution.step_day > day]
        surface = track.height_m - track.seabed_settlement_m
        return max(float(surface[track.rows(np.array(day))] - later.min(initial=surface[-1])), 0.0)


@dataclass(frozen=True)
class FiniteStrainPond:
    history: PondHistory
    drains: PondDrains | None
    filling: Filling
    seabed: tuple[solver.Layer, ...]
    refinement: float = 1.2
    """Of the solver's mesh and steps. The error falls, and the time grows, with its square."""
    step_refinement: float | None = None

    @property
    def events(self) -> list[float]:
        """Days on which a load starts or stops changing, or the drains go in."""
        cap, loads = self.history.cap, self.history.loads
        days = [cap.start_day, cap.end_day] if cap else []
        days += [self.drains.installation_day] if self.drains else []
        for load in loads:
            days += [load.start_day, load.end_day, load.removal_day or load.end_day]
        return days

    def self_weight_only(self) -> "FiniteStrainPond":
        history = self.history.model_copy(update={"cap": None, "loads": []})
        return replace(self, history=history, drains=None)

    def rough(self, refinements: Sequence[float] = ROUGH) -> "FiniteStrainPond":
        """For guesses, and for differences between like ponds."""
        return replace(self, refinement=refinements[0], step_refinement=refinements[1])

    def fitted(self, roughly: bool = False) -> "FiniteStrainPond":
        alone = (self.rough() if roughly else self).self_weight_only()

        def end_height_m(filling: Filling) -> float:
            trial = replace(alone, filling=filling)
            return trial.solve(np.empty(0), to_end=False).track.end_height_m

        return replace(self, filling=self.filling.fitted(end_height_m, roughly))

    def solve(self, time_day: Array, *, profiles: bool = False, to_end: bool = True) -> SolvedPond:
        """Without `to_end`, the track's final state is that of the last day."""
        time, count = np.union1d(time_day, [self.filling.end_day]), len(self.filling.lifts)
        try:
            solution = solver.solve(
                self._column(),
                time,
                profiles=profiles,
                to_end=to_end,
                refinement=self.refinement,
                step_refinement=self.step_refinement,
            )
        except NotConvergedError:
            if self.step_refinement is None:
                raise
            # A rough solve can stall where a full one does not.
            full = FiniteStrainPond(self.history, self.drains, self.filling, self.seabed)
            return full.solve(time_day, profiles=profiles, to_end=to_end)
        except solver.WeightlessError as error:
            raise InputError(
                f"/seabed/{error.layer}",
                Message("Its compression index leaves it no voids at its base."),
            ) from None
        self._check_voids(solution.final_profile)
        height = np.vstack([solution.thickness_m, solution.final_thickness_m])[:, :count]
        seabed = np.vstack([solution.compression_m, solution.final_compression_m])[:, count:]
        track = Track(self.filling, np.append(time, math.inf), height.sum(1), seabed.sum(1))
        return SolvedPond(track, solution)

    def _check_voids(self, final: solver.Profile) -> None:
        densest, lifts = final.void_ratio.argmin(), self.filling.lifts
        if final.void_ratio[densest] < LEAST_VOID_RATIO:
            part = int(final.part[densest])
            raise InputError(
                f"{lifts[part].pointer}/compressibility"
                if part < len(lifts)
                else f"/seabed/{part - len(lifts)}/compression_index",
                Message(
                    "It gives a void ratio of {void_ratio:.2g} at {max_stress_kpa:.3g} kPa, which "
                    "this pond reaches.",
                    void_ratio=final.void_ratio[densest],
                    max_stress_kpa=final.max_stress_kpa[densest],
                ),
            )

    def _column(self) -> solver.Column:
        filling, history = self.filling, self.history
        muds = {lift.pointer: lift.mud for lift in filling.lifts}
        soils = {pointer: mud_soil(mud, filling.fluid_gravity) for pointer, mud in muds.items()}
        water = filling.fluid_gravity * WATER_UNIT_WEIGHT_KN_PER_M3
        level = history.pond.water_level_m if history.pond else None
        loads = [
            solver.Load(load.start_day, load.end_day, load.stress_kpa, load.removal_day or math.inf)
            for load in history.loads
        ]
        if cap := history.cap:
            moist = cap.unit_weight_kn_per_m3
            lost = moist - (cap.saturated_unit_weight_kn_per_m3 or moist) + water
            fill = solver.Load(
                cap.start_day,
                cap.end_day,
                moist * cap.thickness_m,
                fill_m=cap.thickness_m,
                buoyancy_kn_per_m3=0 if level is None else lost,
            )
            loads.insert(0, fill)
        return solver.Column(
            layers=self.seabed,
            placements=[
                solver.Placement(
                    soils[lift.pointer],
                    lift.solids_m3 / filling.area_m2,
                    lift.void_ratio,
                    lift.start_day,
                    lift.end_day,
                    greatest_shift_kpa(lift.mud),
                )
                for lift in filling.lifts
            ],
            loads=loads,
            drains=_drains(self.drains) if self.drains else None,
            bottom_drained=history.base == "drained",
            water_depth_m=0 if level is None else min(filling.floor_m - level, 0),
            water_unit_weight=water,
        )


def _drains(drains: PondDrains) -> solver.Drains:
    diameter = solver.influence_diameter(drains.spacing_m, drains.pattern)
    smear = (drains.smear_diameter_ratio or 1, drains.smear_permeability_ratio or 1)
    return solver.Drains(
        diameter,
        solver.hansbo_factor(diameter / drains.diameter_m, *smear),
        drains.installation_day,
        math.inf if drains.seabed_depth_m is None else drains.seabed_depth_m,
    )


def finite_strain_pond(
    history: PondHistory, drains: PondDrains | None, notes: Notes, area_m2: float | None = None
) -> FiniteStrainPond:
    """`area_m2` is the column's in a like case; this one is then fitted roughly, from there."""
    notes.use("gibson-1967")
    filling = read_filling(history, notes)
    seabed = seabed_layers(history.seabed, filling.fluid_gravity, notes)
    if area_m2 and filling.basin:
        filling = replace(filling, area_m2=area_m2)
    return FiniteStrainPond(history, drains, filling, seabed).fitted(roughly=bool(area_m2))
