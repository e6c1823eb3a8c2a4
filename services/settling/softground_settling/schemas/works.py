"""What is done to a filled pond: cap, loads and drains."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import given
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input
from softground_settling.schemas.quantities import Day, Load

UnitWeight = Annotated[float, Field(ge=5, le=30)]
DrainSpacing = Annotated[float, Field(ge=0.3, le=20)]


class PondPeriod(Input):
    start_day: Day
    end_day: Day
    """Equal to `start_day` for all at once; otherwise the rate is steady."""

    @model_validator(mode="after")
    def _check_period(self) -> Self:
        if self.end_day < self.start_day:
            raise InputError(
                "/end_day",
                Message(
                    "Must not precede start_day {start_day:g}; got {end_day:g}.",
                    start_day=self.start_day,
                    end_day=self.end_day,
                ),
            )
        least = max(1e-6, 1e-9 * self.start_day)  # Any less would be lost in rounding.
        if 0 < self.end_day - self.start_day < least:
            raise InputError(
                "/end_day",
                Message(
                    "Must equal start_day, or follow it by {least:g} days or more.", least=least
                ),
            )
        return self


class PondCap(PondPeriod):
    """Free-draining, incompressible fill on the mud; buoyant below the pond's water level."""

    thickness_m: float = Field(ge=0, le=50)
    unit_weight_kn_per_m3: UnitWeight
    saturated_unit_weight_kn_per_m3: float | None = Field(None, ge=13, le=30)
    """Below water; `unit_weight_kn_per_m3` unless given."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        moist, saturated = self.unit_weight_kn_per_m3, self.saturated_unit_weight_kn_per_m3
        if saturated is not None and not moist <= saturated <= moist + 9:
            raise InputError(
                "/saturated_unit_weight_kn_per_m3",
                Message(
                    "Must be from the unit weight, {moist:g}, to 9 above it; got {saturated:g}.",
                    moist=moist,
                    saturated=saturated,
                ),
            )
        if saturated is None and moist < 13:
            raise InputError(
                "/saturated_unit_weight_kn_per_m3", Message("Required for so light a fill.")
            )
        return self


class PondLoad(PondPeriod):
    """A wide load on the surface, permanent unless it has a `removal_day`."""

    stress_kpa: Load
    removal_day: Day | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.removal_day is not None and self.removal_day <= self.end_day:
            raise InputError(
                "/removal_day",
                Message(
                    "Must follow end_day {end_day:g}; got {removal_day:g}.",
                    end_day=self.end_day,
                    removal_day=self.removal_day,
                ),
            )
        return self


class PondDrainType(Input):
    """Vertical drains through the whole fill, apart from their spacing."""

    installation_day: Day
    pattern: Literal["square", "triangular"]
    diameter_m: float = Field(ge=0.01, le=2)
    """Equivalent diameter."""
    smear_diameter_ratio: float | None = Field(None, ge=1, le=10)
    """Smeared zone over drain; no smear unless given."""
    smear_permeability_ratio: float | None = Field(None, ge=1, le=50)
    """Undisturbed kh over smeared kh."""
    seabed_depth_m: float | None = Field(None, ge=0, le=1000)
    """How far they reach into the seabed as it was before filling; through it unless given."""

    def check_spacing(self, pointer: str, spacing_m: float) -> None:
        least = 1.5 * self.diameter_m * (self.smear_diameter_ratio or 1)
        if spacing_m < least:
            raise InputError(
                pointer,
                Message(
                    "Must be at least {least:g}, 1.5 times the diameter of a drain with its "
                    "smear; got {spacing_m:g}.",
                    least=least,
                    spacing_m=spacing_m,
                ),
            )

    @model_validator(mode="after")
    def _check_smear(self) -> Self:
        names = {"smear_diameter_ratio", "smear_permeability_ratio"}
        if len(found := given(self, *names)) == 1:
            raise InputError(
                f"/{(names - set(found)).pop()}", Message("Required with {given}.", given=found[0])
            )
        return self


class PondDrains(PondDrainType):
    spacing_m: DrainSpacing

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_spacing("/spacing_m", self.spacing_m)
        return self


class PondHandover(Input):
    """When the land is handed over, and how much it may settle afterwards."""

    handover_day: Day
    """Loads that go on or come off on this day belong to the hand-over, and move with it."""
    residual_settlement_limit_m: float = Field(ge=1e-3, le=100)
    """Of fill and seabed after hand-over, with creep where a creep index is given."""
    service_life_day: float | None = Field(None, ge=1, le=1e6)
    """How long after hand-over creep is counted. Default: 50 years."""

    def check_follows(self, last_day: float) -> None:
        """Refuse a hand-over that is not after the last work."""
        if self.handover_day <= last_day:
            raise InputError(
                "/use/handover_day",
                Message(
                    "Must follow the last work, on day {last:g}; got {handover_day:g}.",
                    last=last_day,
                    handover_day=self.handover_day,
                ),
            )
