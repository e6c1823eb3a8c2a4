"""Where the mud goes: the pond's shape and levels, and the seabed under it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, exactly_one, given, rising, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input
from softground_settling.schemas.materials import CompressionIndex, CreepIndex, CvPerDay, CvPerYear
from softground_settling.schemas.quantities import Area, Level, SpecificGravity, Stress


class PondAreas(Input):
    """Plan area against level, from the floor up; straight between rows, constant above."""

    level_m: list[Level] = Field(min_length=2, max_length=200)
    area_m2: list[Annotated[float, Field(ge=0, le=1e10)]] = Field(min_length=2, max_length=200)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "level_m", "area_m2")
        rising("level_m", self.level_m)
        for row in range(1, len(self.area_m2)):
            least, area = max(self.area_m2[row - 1], 1e-4), self.area_m2[row]
            if area < least:
                raise InputError(
                    f"/area_m2/{row}",
                    Message("Must be at least {least:g}; got {area:g}.", least=least, area=area),
                )
        return self


class Pond(Input):
    """Levels are upwards from any one datum. Give `area_m2` or `areas`."""

    area_m2: Area | None = None
    areas: PondAreas | None = None
    floor_level_m: Level | None = None
    """Before filling; the first row of `areas`, or 0, unless given."""
    crest_level_m: Level | None = None
    freeboard_m: float | None = Field(None, ge=0, le=100)
    """Kept between mud and crest, ponded water included; 0 unless given."""
    water_level_m: Level | None = None
    """Long-term water level, below which a cap is buoyant. Without it the cap stays dry."""

    @property
    def floor_m(self) -> float:
        return self.areas.level_m[0] if self.areas else self.floor_level_m or 0.0

    @property
    def allowed_level_m(self) -> float | None:
        return None if self.crest_level_m is None else self.crest_level_m - (self.freeboard_m or 0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "area_m2", "areas")
        if self.floor_level_m not in (None, self.floor_m):
            raise InputError(
                "/floor_level_m",
                Message(
                    "Must be the first level of areas, {floor_m:g}; got {floor_level_m:g}.",
                    floor_m=self.floor_m,
                    floor_level_m=self.floor_level_m,
                ),
            )
        if self.allowed_level_m is not None and self.allowed_level_m < self.floor_m + 1e-3:
            raise InputError(
                "/crest_level_m",
                Message(
                    "Less the freeboard it must be above the floor at {floor_m:g}; got "
                    "{allowed_level_m:g}.",
                    floor_m=self.floor_m,
                    allowed_level_m=self.allowed_level_m,
                ),
            )
        return self


class SeabedLayer(Input):
    """Ground under the pond, at rest before filling. Layers run from the top down."""

    name: str | None = Field(None, max_length=200)
    thickness_m: float = Field(ge=0.01, le=200)
    specific_gravity: SpecificGravity
    void_ratio: float = Field(ge=0.2, le=20)
    """In situ, at mid-depth."""
    rigid: bool = False
    """A sand bed: it has weight, does not compress, and drains freely to the sea."""
    drains: bool = True
    """False for a rigid layer with no outlet."""
    compression_index: CompressionIndex | None = None
    """Required, as is cv, unless the layer is rigid."""
    swelling_index: float | None = Field(None, ge=1e-4, le=5)
    """Required when overconsolidated. Without it the layer does not swell."""
    yield_stress_kpa: Stress | None = None
    """Of the whole layer; normally consolidated unless this or one of the next two is given."""
    ocr: float | None = Field(None, ge=1, le=1000)
    """Yield stress over the effective stress, at every depth of the layer."""
    pre_overburden_pressure_kpa: float | None = Field(None, ge=0, le=100_000)
    """Yield stress less the effective stress, at every depth of the layer."""
    cv_range: Literal["all", "virgin"] = "all"
    """As in a settlement layer: with `virgin`, k below the yield stress is that at yield."""
    cv_m2_per_year: CvPerYear | None = None
    cv_cm2_per_day: CvPerDay | None = None
    horizontal_permeability_ratio: float | None = Field(None, ge=0.1, le=100)
    """ch / cv, for drains; 1 unless given."""
    secondary_compression_index: CreepIndex | None = None
    """Cαe. Without it the layer does not creep."""

    def yield_kpa(self, stress_kpa: float) -> float:
        """Where the effective stress in situ is this."""
        by_trend = max(
            stress_kpa * (self.ocr or 1), stress_kpa + (self.pre_overburden_pressure_kpa or 0)
        )
        return max(self.yield_stress_kpa or 0, by_trend)

    @model_validator(mode="after")
    def _check(self) -> Self:
        history = ("yield_stress_kpa", "ocr", "pre_overburden_pressure_kpa")
        cv = ("cv_m2_per_year", "cv_cm2_per_day")
        if self.rigid:
            clay = ("compression_index", "swelling_index", *history, *cv)
            rates = ("horizontal_permeability_ratio", "secondary_compression_index")
            if found := given(self, *clay, *rates):
                raise InputError(f"/{found[0]}", Message("A rigid layer does not use it."))
            return self
        if self.compression_index is None:
            raise InputError("/compression_index", Message("Required unless the layer is rigid."))
        exactly_one(self, *cv)
        at_most_one(self, *history)
        if (stated := given(self, *history)) and self.swelling_index is None:
            raise InputError("/swelling_index", Message("Required with {name}.", name=stated[0]))
        if self.swelling_index and self.swelling_index > self.compression_index:
            raise InputError(
                "/swelling_index",
                Message(
                    "Must not exceed compression_index {compression_index:g}; got "
                    "{swelling_index:g}.",
                    compression_index=self.compression_index,
                    swelling_index=self.swelling_index,
                ),
            )
        return self
