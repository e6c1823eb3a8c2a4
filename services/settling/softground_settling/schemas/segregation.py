"""Where coarse grains end and the fine fill begins in a settled column."""

from typing import Literal, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, Percentage, example
from softground_settling.schemas.quantities import FluidGravity, SpecificGravity, WaterContent


class SedimentGrading(Input):
    """Yano's five fractions by mass; they add up to 100."""

    colloid_pct: Percentage
    """Under 0.001 mm."""
    clay_pct: Percentage
    """0.001 to 0.005 mm."""
    fine_silt_pct: Percentage
    """0.005 to 0.02 mm."""
    coarse_silt_pct: Percentage
    """0.02 to 0.074 mm."""
    sand_pct: Percentage

    @model_validator(mode="after")
    def _check(self) -> Self:
        total = sum(self.model_dump().values())
        if abs(total - 100) > 2:
            raise InputError(
                "", Message("The fractions must add up to 100 ± 2; got {total:g}.", total=total)
            )
        return self


class SedimentSlice(Input):
    thickness_cm: float = Field(ge=0.01, le=1000)
    water_content_pct: WaterContent
    grading: SedimentGrading | None = None


class SegregationRequest(Input):
    model_config = example(
        {
            "specific_gravity": 2.581,
            "slices": [
                {"thickness_cm": 5, "water_content_pct": water}
                for water in (420, 390, 370, 355, 345, 335, 110, 60)
            ],
        }
    )

    specific_gravity: SpecificGravity
    fluid_specific_gravity: FluidGravity | None = None
    slices: list[SedimentSlice] = Field(min_length=4, max_length=500)
    """The whole sediment, from the top down. Give a grading for all of them or for none."""
    method: Literal["curvature", "grading"] | None = None
    """By grading where there is one, unless given."""
    boundary_depth_cm: float | None = Field(None, ge=0.01, le=5e5)
    """Overrides the pick."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        graded = [part.grading is not None for part in self.slices]
        if not all(graded) and (any(graded) or self.method == "grading"):
            raise InputError(
                f"/slices/{graded.index(False)}/grading", Message("Every slice needs one.")
            )
        height = sum(part.thickness_cm for part in self.slices)
        if self.boundary_depth_cm and self.method:
            raise InputError("/method", Message("Give method or boundary_depth_cm, not both."))
        if self.boundary_depth_cm and self.boundary_depth_cm > height:
            raise InputError(
                "/boundary_depth_cm",
                Message(
                    "Must be within the sediment's {height:g}; got {boundary_depth_cm:g}.",
                    height=height,
                    boundary_depth_cm=self.boundary_depth_cm,
                ),
            )
        return self


class SedimentCurve(Output):
    """At the bottom of each slice."""

    depth_cm: list[float]
    depth_ratio: list[float]
    solids_ratio: list[float]
    """Hsz / Hs."""
    mean_coarse_pct: list[float] | None
    """Over 0.02 mm, in everything above."""


class Segregation(Answer):
    method: Literal["curvature", "grading", "given"]
    boundary_depth_cm: float | None
    """Null where the sediment shows no segregation."""
    curvature_depth_cm: float | None
    grading_depth_cm: float | None
    solids_height_cm: float
    fines_solids_pct: float
    """Share of the solids above the boundary; the rest is a placement's `sand_pct`."""
    coarse_void_ratio: float | None
    """Below the boundary."""
    fines_grading: SedimentGrading | None
    whole_grading: SedimentGrading | None
    curve: SedimentCurve
