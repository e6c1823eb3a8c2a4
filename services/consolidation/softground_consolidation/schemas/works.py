"""What is done to the ground in a settlement request: loads and vertical drains."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one
from softground.errors import InputError
from softground.messages import Message
from softground.rounding import rounded_apart
from softground.schema import Input

Day = Annotated[float, Field(ge=0, le=1e7)]
OutputDay = Annotated[float, Field(ge=0, le=1e12)]
Coordinate = Annotated[float, Field(ge=-100_000, le=100_000)]
UnitWeight = Annotated[float, Field(ge=0.1, le=50)]
_Width = Annotated[float, Field(ge=0.01, le=100_000)]


class StripShape(Input):
    """Endless along y."""

    type: Literal["strip"]
    width_m: _Width
    centre_x_m: Coordinate = 0


class EmbankmentShape(Input):
    """A symmetric trapezoid, endless along y. The load is that under the crest."""

    type: Literal["embankment"]
    crest_width_m: Annotated[float, Field(ge=0, le=100_000)]
    slope_width_m: _Width
    """From the crest's edge to the toe, on each side."""
    centre_x_m: Coordinate = 0


class RectangleShape(Input):
    type: Literal["rectangle"]
    width_m: _Width
    """Along x."""
    length_m: _Width
    """Along y."""
    centre_x_m: Coordinate = 0
    centre_y_m: Coordinate = 0


LoadShape = Annotated[StripShape | EmbankmentShape | RectangleShape, Field(discriminator="type")]


class LoadFill(Input):
    """Fill, which loses weight where it lies or sinks below the water table."""

    thickness_m: Annotated[float, Field(ge=0.001, le=200)]
    unit_weight_kn_per_m3: UnitWeight
    saturated_unit_weight_kn_per_m3: UnitWeight | None = None
    """Default: the unit weight."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        moist, saturated = self.unit_weight_kn_per_m3, self.saturated_unit_weight_kn_per_m3
        if saturated is not None and not moist <= saturated <= moist + 9.8:
            detail = Message(
                "Must be from the unit weight, {moist:g}, to 9.8 above it; got {saturated:g}.",
                moist=moist,
                saturated=saturated,
            )
            raise InputError("/saturated_unit_weight_kn_per_m3", detail)
        return self


class SettlementLoad(Input):
    """One stage, added to the others, growing steadily from `start_day` to `end_day`.

    Give one of `stress_kpa`, `fill`, `water_table_drop_m` and `vacuum_kpa`.
    """

    start_day: Day
    end_day: Day
    stress_kpa: Annotated[float, Field(ge=-100_000, le=100_000)] | None = None
    """Negative to unload."""
    fill: LoadFill | None = None
    water_table_drop_m: Annotated[float, Field(gt=0, le=500)] | None = None
    vacuum_kpa: Annotated[float, Field(gt=0, le=100)] | None = None
    """Suction at the ground surface and in the drains."""
    shape: LoadShape | None = None
    """The plan of a stress or a fill. Default: wide, so the same at every depth."""
    removed_day: Day | None = None
    """When a temporary load is taken off, at once."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "stress_kpa", "fill", "water_table_drop_m", "vacuum_kpa")
        if self.end_day < self.start_day:
            detail = Message(
                "{end_day:g} is before start_day, {start_day:g}.",
                end_day=self.end_day,
                start_day=self.start_day,
            )
            raise InputError("/end_day", detail)
        if self.removed_day is not None and self.removed_day <= self.end_day:
            detail = Message(
                "{removed_day:g} must be after end_day, {end_day:g}.",
                removed_day=self.removed_day,
                end_day=self.end_day,
            )
            raise InputError("/removed_day", detail)
        if self.shape and (self.water_table_drop_m or self.vacuum_kpa):
            raise InputError("/shape", Message("Only a stress or a fill has a shape."))
        return self


class PlanPoint(Input):
    x_m: Coordinate = 0
    y_m: Coordinate = 0


class DrainType(Input):
    """Vertical drains, apart from their spacing. Give `diameter_m`, or a band's two sizes."""

    pattern: Literal["square", "triangular"]
    diameter_m: Annotated[float, Field(ge=0.005, le=3)] | None = None
    band_width_m: Annotated[float, Field(ge=0.01, le=1)] | None = None
    band_thickness_m: Annotated[float, Field(ge=0.0005, le=0.1)] | None = None
    smear_diameter_ratio: Annotated[float, Field(ge=1, le=50)] | None = None
    """Smeared zone over drain. Default: no smear."""
    smear_permeability_ratio: Annotated[float, Field(ge=1, le=100)] | None = None
    """Undisturbed kh over smeared."""
    discharge_capacity_m3_per_year: Annotated[float, Field(ge=0.01, le=1e7)] | None = None
    """qw of one drain. Default: no well resistance."""
    depth_m: Annotated[float, Field(ge=0.01, le=10_000)] | None = None
    """Of the tips, below the original ground. Default: through every layer."""
    installation_day: Day = 0

    @property
    def equivalent_diameter_m(self) -> float:
        """A band counts as the circle of equal perimeter."""
        band = (self.band_width_m or 0) + (self.band_thickness_m or 0)
        return self.diameter_m or 2 * band / math.pi

    @property
    def smear_diameter_m(self) -> float:
        return self.equivalent_diameter_m * (self.smear_diameter_ratio or 1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "diameter_m", "band_width_m")
        for pair in (
            ("band_width_m", "band_thickness_m"),
            ("smear_diameter_ratio", "smear_permeability_ratio"),
        ):
            missing = [name for name in pair if getattr(self, name) is None]
            if len(missing) == 1:
                raise InputError(
                    f"/{missing[0]}",
                    Message("Give {first} and {second} together.", first=pair[0], second=pair[1]),
                )
        return self


class SettlementDrains(DrainType):
    """Vertical drains."""

    spacing_m: Annotated[float, Field(ge=0.1, le=50)]

    @model_validator(mode="after")
    def _check_spacing(self) -> Self:
        if self.spacing_m <= self.smear_diameter_m:
            detail = Message(
                "{spacing_m:g} m must exceed the diameter of the drain and its smeared zone, "
                "{smear_diameter_m:g} m.",
                spacing_m=self.spacing_m,
                smear_diameter_m=rounded_apart(self.smear_diameter_m, self.spacing_m),
            )
            raise InputError("/spacing_m", detail)
        return self
