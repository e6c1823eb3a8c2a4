"""What happens to a pond, from the first placement on."""

from typing import Literal, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one, given, rising
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input
from softground_settling.schemas.materials import Mud
from softground_settling.schemas.quantities import Day, Thickness, VoidRatio, Volume, WaterContent
from softground_settling.schemas.site import Pond, SeabedLayer
from softground_settling.schemas.works import PondCap, PondLoad, PondPeriod


class Placement(PondPeriod):
    """Slurry put into the pond. Give one amount, and its void ratio or water content."""

    slurry_height_m: Thickness | None = None
    """The height the slurry would stand at if it did not settle."""
    slurry_volume_m3: Volume | None = None
    in_situ_volume_m3: Volume | None = None
    """Volume before dredging; needs the in-situ void ratio or water content."""
    void_ratio: VoidRatio | None = None
    """Of the slurry as placed, any sand included."""
    water_content_pct: WaterContent | None = None
    """Of the slurry as placed: salt-corrected pore fluid over solids."""
    in_situ_void_ratio: VoidRatio | None = None
    in_situ_water_content_pct: WaterContent | None = None
    sand_pct: float | None = Field(None, ge=0, le=95)
    """Share of the solids that drops out at the discharge. It takes up room but is not mud."""
    sand_void_ratio: float | None = Field(None, ge=0.1, le=5)
    material: Mud | None = None
    """Where it differs from the request's `material`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "slurry_height_m", "slurry_volume_m3", "in_situ_volume_m3")
        exactly_one(self, "void_ratio", "water_content_pct")
        in_situ = ("in_situ_void_ratio", "in_situ_water_content_pct")
        if self.in_situ_volume_m3 or given(self, *in_situ):
            exactly_one(self, *in_situ)
        if self.sand_pct and self.sand_void_ratio is None:
            raise InputError("/sand_void_ratio", Message("Required with sand_pct."))
        if self.sand_pct and self.slurry_height_m:
            raise InputError("/sand_pct", Message("Needs a volume, not slurry_height_m."))
        return self


class PondHistory(Input):
    """The part that predictions, capacity, ensembles and improvements have in common."""

    material: Mud
    placements: list[Placement] = Field(min_length=1, max_length=200)
    """In order of time, not overlapping."""
    pond: Pond | None = None
    """Required for volumes. Without it, levels are heights above the original floor."""
    base: Literal["impervious", "drained"] | None = None
    """Under the seabed, or under the mud if there is none; impervious unless given."""
    seabed: list[SeabedLayer] = Field([], max_length=100)
    cap: PondCap | None = None
    loads: list[PondLoad] = Field([], max_length=20)
    times_day: list[Day] | None = Field(None, min_length=1, max_length=2000)
    """Rising. On the day of a sudden placement the answer includes it."""

    @model_validator(mode="after")
    def _check_history(self) -> Self:
        rising("times_day", self.times_day or [])
        filled = 0.0
        for index, placement in enumerate(self.placements):
            if placement.start_day < filled:
                raise InputError(
                    f"/placements/{index}/start_day",
                    Message(
                        "Must not precede the end of the one before, day {filled:g}; got "
                        "{start_day:g}.",
                        filled=filled,
                        start_day=placement.start_day,
                    ),
                )
            filled = placement.end_day
            if self.pond is None and placement.slurry_height_m is None:
                raise InputError(
                    "/pond", Message("Required when a placement is given as a volume.")
                )
            if self.pond and self.pond.areas and placement.slurry_height_m:
                raise InputError(
                    f"/placements/{index}/slurry_height_m",
                    Message(
                        "A pond whose area varies needs slurry_volume_m3 or in_situ_volume_m3."
                    ),
                )
        if self.cap:
            self.check_after_filling("/cap/start_day", self.cap.start_day)
        for index, load in enumerate(self.loads):
            self.check_after_filling(f"/loads/{index}/start_day", load.start_day)
        return self

    @property
    def floor_m(self) -> float:
        """The level of the pond's floor; 0 without a pond."""
        return self.pond.floor_m if self.pond else 0.0

    def check_after_filling(self, pointer: str, day: float) -> None:
        filled = self.placements[-1].end_day
        if day < filled:
            raise InputError(
                pointer,
                Message(
                    "Must not precede the end of filling, day {filled:g}; got {day:g}.",
                    filled=filled,
                    day=day,
                ),
            )

    def materials(self) -> dict[str, Mud]:
        """Each material that is placed, by its pointer."""
        return {
            f"/placements/{index}/material" if placement.material else "/material": (
                placement.material or self.material
            )
            for index, placement in enumerate(self.placements)
        }

    def check_laws(self) -> None:
        """Refuse materials that the finite-strain model cannot use."""
        for pointer, mud in self.materials().items():
            needed = ["compressibility", "permeability"]
            if mud.compressibility and mud.compressibility.law == "yano":
                needed += ["ck", "h2_cm"]
            for name in needed:
                if getattr(mud, name) is None:
                    raise InputError(
                        f"{pointer}/{name}", Message("The finite-strain model requires it.")
                    )
            if mud.fluid_specific_gravity not in (None, self.material.fluid_specific_gravity):
                raise InputError(
                    f"{pointer}/fluid_specific_gravity",
                    Message("A pond has one pore fluid: give it in the request's material."),
                )
