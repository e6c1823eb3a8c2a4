"""What it takes to hand a filled pond over as land."""

from typing import Self

from pydantic import Field, model_validator

from softground.checks import rising
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Output, example
from softground_settling.schemas.ensembles import HandoverSpread, PondUncertainty
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.predictions import MARINE_CLAY, MudLineForecast
from softground_settling.schemas.quantities import Day, Level, Load
from softground_settling.schemas.strength import FillStrengthRule
from softground_settling.schemas.works import (
    DrainSpacing,
    PondCap,
    PondDrainType,
    PondHandover,
    PondPeriod,
)


class LandUse(PondHandover):
    handover_day: Day
    """Any surcharge comes off, and the service load goes on, on this day."""
    service_load_kpa: Load
    final_level_m: Level | None = None
    """Design level of the cap's top when primary consolidation is over; sets its thickness."""
    design_probability: float | None = Field(None, ge=0.5, le=0.99)
    """The share of the ensemble that must meet the limit. Without it the best estimate must."""


class PondDrainChoice(PondDrainType):
    """Drains whose spacing is to be found, to the centimetre."""

    closest_spacing_m: DrainSpacing
    widest_spacing_m: DrainSpacing

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_spacing("/closest_spacing_m", self.closest_spacing_m)
        if self.widest_spacing_m < self.closest_spacing_m:
            raise InputError(
                "/widest_spacing_m",
                Message(
                    "Must be at least {closest_spacing_m:g}; got {widest_spacing_m:g}.",
                    closest_spacing_m=self.closest_spacing_m,
                    widest_spacing_m=self.widest_spacing_m,
                ),
            )
        return self


class PondSurchargeChoice(PondPeriod):
    """Temporary loads to try; none is always tried too."""

    stress_kpa: list[Load] = Field(min_length=1, max_length=8)
    """Rising."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        rising("stress_kpa", self.stress_kpa)
        return self


class ImprovementRequest(PondHistory):
    """Solved by the finite-strain model, from the first placement on."""

    model_config = example(
        {
            "material": MARINE_CLAY,
            "pond": {"area_m2": 90_000, "floor_level_m": -6, "water_level_m": 1},
            "placements": [{"start_day": 0, "end_day": 300, "slurry_height_m": 8, "void_ratio": 9}],
            "cap": {
                "start_day": 600,
                "end_day": 690,
                "thickness_m": 3,
                "unit_weight_kn_per_m3": 18,
            },
            "use": {
                "handover_day": 1400,
                "service_load_kpa": 10,
                "residual_settlement_limit_m": 0.2,
            },
            "drains": {
                "installation_day": 690,
                "pattern": "square",
                "diameter_m": 0.05,
                "closest_spacing_m": 0.8,
                "widest_spacing_m": 3,
            },
            "surcharge": {"start_day": 700, "end_day": 730, "stress_kpa": [30]},
        }
    )

    cap: PondCap
    """With `use.final_level_m`, its thickness is the planned one, to which extra fill is added."""
    use: LandUse
    drains: PondDrainChoice | None = None
    surcharge: PondSurchargeChoice | None = None
    profile_days: list[Day] | None = Field(None, max_length=50)
    strength: FillStrengthRule | None = None
    uncertainty: PondUncertainty | None = None
    """Gives each option the bands of its residual settlement and ready day."""

    @property
    def built_day(self) -> float:
        """When the cap and every other load of the history have stopped changing."""
        return max([self.cap.end_day, *(load.removal_day or load.end_day for load in self.loads)])

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_laws()
        rising("profile_days", self.profile_days or [])
        last = self.built_day
        if self.drains:
            self.check_after_filling("/drains/installation_day", self.drains.installation_day)
            last = max(last, self.drains.installation_day)
        if self.surcharge:
            self.check_after_filling("/surcharge/start_day", self.surcharge.start_day)
            last = max(last, self.surcharge.end_day)
        self.use.check_follows(last)
        if self.use.design_probability and not self.uncertainty:
            detail = Message("Required with {name}.", name="use.design_probability")
            raise InputError("/uncertainty", detail)
        return self


class ImprovementOption(Output):
    drain_spacing_m: float | None
    """Null for no drains; else the widest that meets the limit, or the closest if none does."""
    surcharge_kpa: float
    meets_limit: bool
    """With creep, and with `use.design_probability` where that is given. So is `ready_day`."""
    residual_settlement_m: float
    """The most the surface sinks below its level at hand-over, by primary consolidation."""
    creep_m: float | None = None
    """In the service life, under this option; null where no creep index is given."""
    total_residual_m: float | None = None
    """Those two together, which is what the limit applies to."""
    ready_day: float | None
    """The earliest hand-over that meets the limit; null if waiting never does."""
    cap_thickness_m: float
    extra_fill_m: float | None
    """Beyond the planned cap, to end at the design level; negative for less. Null without one."""
    handover_level_m: float
    """Top of the cap, without the surcharge."""
    final_surface_level_m: float
    fill_settlement_m: float
    """From the start of capping to the end."""
    seabed_settlement_m: float
    at_handover: HandoverSpread | None = None
    """Where the request has `uncertainty`."""


class Improvement(Answer):
    untreated: ImprovementOption
    """No drains and no surcharge."""
    options: list[ImprovementOption]
    """One for each surcharge, the lightest first, with drains only where it needs them."""
    recommended: ImprovementOption | None
    """The lightest surcharge that meets the limit; null if none does."""
    closest: ImprovementOption | None = None
    """Where none meets the limit, the option that comes closest."""
    untreated_forecast: MudLineForecast
    treated_forecast: MudLineForecast | None
    """Of `recommended`, or else of `closest`; null if that is untreated."""
