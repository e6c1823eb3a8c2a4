"""Turns placements into solids, and a pond of any shape into one column.

The column has the pond's full depth at the end of filling, and the plan area that then holds the
mud's volume. Solids are therefore conserved, and later settlement is that of the deep part.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_settling.phases import Array, fluid_gravity, void_ratio_at
from softground_settling.pond.basin import Basin
from softground_settling.pond.search import rising_root
from softground_settling.schemas.history import Placement, PondHistory
from softground_settling.schemas.materials import Mud
from softground_settling.schemas.site import Pond

_TALLEST_SLURRY_M = 2000.0
_THINNEST_SLURRY_M = 1e-4


@dataclass(frozen=True)
class Lift:
    """One placement. Without a pond, volumes are per square metre."""

    start_day: float
    end_day: float
    mud: Mud
    pointer: str
    """Of its material."""
    void_ratio: float
    solids_m3: float
    sand_solids_m3: float
    sand_m3: float
    in_situ_m3: float

    def share(self, time_day: Array) -> Array:
        """How much of it has been placed, from 0 to 1."""
        if self.end_day == self.start_day:
            return np.where(time_day >= self.start_day, 1.0, 0.0)
        elapsed = np.clip(time_day, self.start_day, self.end_day) - self.start_day
        return elapsed / (self.end_day - self.start_day)

    def scaled(self, factor: float) -> "Lift":
        amounts = ("solids_m3", "sand_solids_m3", "sand_m3", "in_situ_m3")
        return replace(self, **{name: factor * getattr(self, name) for name in amounts})


@dataclass(frozen=True)
class Filling:
    lifts: tuple[Lift, ...]
    fluid_gravity: float
    floor_m: float
    area_m2: float
    """Of the column."""
    basin: Basin | None
    """None where the column is the pond: vertical walls and no sand."""

    @property
    def start_day(self) -> float:
        return self.lifts[0].start_day

    @property
    def end_day(self) -> float:
        return self.lifts[-1].end_day

    @property
    def solids_m(self) -> float:
        return math.fsum(lift.solids_m3 for lift in self.lifts) / self.area_m2

    @property
    def slurry_m(self) -> float:
        return sum(lift.solids_m3 * (1 + lift.void_ratio) for lift in self.lifts) / self.area_m2

    @property
    def sand_m3(self) -> float:
        return sum(lift.sand_m3 for lift in self.lifts)

    def scaled(self, factor: float) -> "Filling":
        """The same schedule with `factor` times the soil."""
        return replace(self, lifts=tuple(lift.scaled(factor) for lift in self.lifts))

    def levels_m(self, time_day: Array, height_m: Array, end_height_m: float) -> Array:
        """Mud levels over a rigid floor: it spreads while filling, and then only sinks."""
        if self.basin is None:
            return self.floor_m + height_m
        spreading = np.where(time_day < self.end_day, height_m, end_height_m)
        sand = sum(lift.sand_m3 * lift.share(time_day) for lift in self.lifts)
        depth = self.basin.filled_depth_m(spreading * self.area_m2 + sand)
        # As a strain, since a roughly fitted column is not quite as tall as the pond is deep.
        return self.floor_m + depth * np.where(time_day < self.end_day, 1, height_m / end_height_m)

    def fitted(
        self, end_height_m: Callable[["Filling"], float], roughly: bool = False
    ) -> "Filling":
        """With the column's area at which its height is the pond's depth when filling ends.

        The search starts from the present area. The mud's volume hardly depends on the area, so
        the last step, which spreads that volume over the pond, needs no solve.
        """
        basin = self.basin
        if basin is None:
            return self

        @cache
        def mud_m3(log_share: float) -> float:
            area = self.area_m2 * math.exp(log_share)
            return area * end_height_m(replace(self, area_m2=area))

        def spread_m2(log_share: float) -> float:
            volume = mud_m3(log_share)
            return volume / float(basin.filled_depth_m(np.array([volume + self.sand_m3]))[0])

        def excess(log_share: float) -> float:
            return log_share - math.log(spread_m2(log_share) / self.area_m2)

        log_share = rising_root(excess, 0.08 if roughly else 5e-4, 7)
        if log_share is None:
            raise InputError(
                "/pond", Message("The mud would cover less than 0.1 % of the pond's area.")
            )
        return replace(self, area_m2=spread_m2(log_share))


def read_filling(history: PondHistory, notes: Notes) -> Filling:
    """The placements as solids, in a column as wide as the pond's top."""
    field = "material.fluid_specific_gravity"
    gf = fluid_gravity(history.material.fluid_specific_gravity, field, notes)
    pond = history.pond or Pond(area_m2=1.0)
    area = pond.areas.area_m2[-1] if pond.areas else pond.area_m2 or 1.0
    lifts = tuple(
        _lift(placement, f"/placements/{index}", history.material, gf, area)
        for index, placement in enumerate(history.placements)
    )
    basin = None
    if pond.areas:
        basin = Basin(np.array(pond.areas.level_m) - pond.floor_m, np.array(pond.areas.area_m2))
    elif any(lift.sand_m3 for lift in lifts):
        basin = Basin(np.zeros(1), np.array([area]))
    if basin:
        notes.use("settling/equivalent-column")
    filling = Filling(lifts, gf, pond.floor_m, area, basin)
    if filling.slurry_m > _TALLEST_SLURRY_M:
        raise InputError(
            "/placements",
            Message(
                "The slurry would stand {slurry_m:.3g} m high; at most {tallest_slurry_m:g} m is "
                "allowed. Check the volumes and the pond's area.",
                slurry_m=filling.slurry_m,
                tallest_slurry_m=_TALLEST_SLURRY_M,
            ),
        )
    return filling


def _lift(placement: Placement, pointer: str, default: Mud, gf: float, area_m2: float) -> Lift:
    mud = placement.material or default

    def voids(ratio: float | None, water_pct: float | None) -> float:
        return ratio or void_ratio_at(water_pct or 0, mud.specific_gravity, gf)

    placed = voids(placement.void_ratio, placement.water_content_pct)
    in_situ = voids(placement.in_situ_void_ratio, placement.in_situ_water_content_pct)
    if placement.in_situ_volume_m3:
        solids = placement.in_situ_volume_m3 / (1 + in_situ)
    else:
        slurry = placement.slurry_volume_m3 or (placement.slurry_height_m or 0) * area_m2
        solids = slurry / (1 + placed)
    sand = solids * (placement.sand_pct or 0) / 100
    # The sand drops out and leaves its share of the water to the fines.
    void_ratio = placed
    if sand and placement.sand_void_ratio:
        void_ratio = (solids * placed - sand * placement.sand_void_ratio) / (solids - sand)
        if not 0.1 <= void_ratio <= 200:
            raise InputError(
                f"{pointer}/sand_pct",
                Message(
                    "Leaves the fines at a void ratio of {void_ratio:.3g}; 0.1 to 200 is allowed.",
                    void_ratio=void_ratio,
                ),
            )
    height = (solids - sand) * (1 + void_ratio) / area_m2
    if height < _THINNEST_SLURRY_M:
        raise InputError(
            pointer,
            Message(
                "Spreads to {height:.3g} m; at least {thinnest_slurry_m:g} m is needed.",
                height=height,
                thinnest_slurry_m=_THINNEST_SLURRY_M,
            ),
        )
    return Lift(
        start_day=placement.start_day,
        end_day=placement.end_day,
        mud=mud,
        pointer=f"{pointer}/material" if placement.material else "/material",
        void_ratio=void_ratio,
        solids_m3=solids - sand,
        sand_solids_m3=sand,
        sand_m3=sand * (1 + (placement.sand_void_ratio or 0)),
        in_situ_m3=solids * (1 + in_situ),
    )
