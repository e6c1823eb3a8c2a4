"""Undrained strength of the fill from τ/p."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one, rising, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_settling.schemas.quantities import (
    FluidGravity,
    LaterDay,
    SpecificGravity,
    Thickness,
    WaterContent,
)

StrengthRatio = Annotated[float, Field(ge=0, le=10)]


class StrengthRatioCurve(Input):
    """τ/p against Yano's time factor Tu, from the caller's vane tests. Straight in log Tu."""

    time_factor: list[Annotated[float, Field(ge=1e-6, le=1e6)]] = Field(
        min_length=2, max_length=100
    )
    strength_ratio: list[StrengthRatio] = Field(min_length=2, max_length=100)
    """Strength over the buoyant weight of the solids above."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "time_factor", "strength_ratio")
        rising("time_factor", self.time_factor)
        return self


class FillStrengthRule(Input):
    """How a prediction's profiles get their strength. Give one of the two."""

    curve: StrengthRatioCurve | None = None
    """Yano's §6; holds under self-weight only."""
    effective_stress_ratio: StrengthRatio | None = None
    """su / σ'v, applied to the finite-strain model's effective stress."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "curve", "effective_stress_ratio")
        return self


class FillState(Input):
    """The fill on one day, measured or predicted. Give overburden or water content by depth."""

    time_day: LaterDay
    """From the start of filling."""
    height_m: Thickness
    depth_m: list[Annotated[float, Field(ge=0, le=1000)]] = Field(min_length=1, max_length=2000)
    overburden_kpa: list[Annotated[float, Field(ge=0, le=1e5)]] | None = Field(
        None, max_length=2000
    )
    water_content_pct: list[WaterContent] | None = Field(None, max_length=2000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "depth_m", "overburden_kpa", "water_content_pct")
        exactly_one(self, "overburden_kpa", "water_content_pct")
        rising("depth_m", self.depth_m)
        if self.depth_m[-1] > self.height_m * (1 + 1e-9):
            raise InputError(
                f"/depth_m/{len(self.depth_m) - 1}",
                Message(
                    "Must be within height_m {height_m:g}; got {depth_m:g}.",
                    height_m=self.height_m,
                    depth_m=self.depth_m[-1],
                ),
            )
        return self


class FillStrengthRequest(Input):
    model_config = example(
        {
            "specific_gravity": 2.581,
            "final_height_m": 5.9,
            "end_of_consolidation_day": 1055,
            "curve": {"time_factor": [0.1, 1, 6], "strength_ratio": [0.1, 0.6, 1.15]},
            "states": [
                {
                    "time_day": 448,
                    "height_m": 6.6,
                    "depth_m": [0.5, 2, 4, 6],
                    "water_content_pct": [160, 115, 95, 85],
                }
            ],
        }
    )

    specific_gravity: SpecificGravity | None = None
    """Required where a state gives water contents."""
    fluid_specific_gravity: FluidGravity | None = None
    final_height_m: Thickness
    """At the end of self-weight consolidation."""
    end_of_consolidation_day: LaterDay
    curve: StrengthRatioCurve
    states: list[FillState] = Field(min_length=1, max_length=100)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.specific_gravity is None and any(s.water_content_pct for s in self.states):
            raise InputError(
                "/specific_gravity", Message("Required where a state gives water contents.")
            )
        return self


class FillStrengthProfile(Output):
    time_day: float
    time_factor: float
    """Tu = (H100 / H)(t / t100)."""
    strength_ratio: float | None
    """Null where Tu is outside the curve."""
    depth_m: list[float]
    overburden_kpa: list[float]
    strength_kpa: list[float] | None


class FillStrength(Answer):
    profiles: list[FillStrengthProfile]
