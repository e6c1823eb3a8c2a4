"""Grading curves."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from softground.checks import same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example

_Size = Annotated[float, Field(ge=1e-6, le=10_000)]
# Rounded fractions can add up to a little over 100 %.
_Passing = Annotated[float, Field(ge=0, le=100.5)]


class GradingCurve(Input):
    """Sieve and hydrometer readings, in any order."""

    model_config = example(
        {
            "size_mm": [9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.106, 0.075, 0.02, 0.005, 0.0014],
            "passing_pct": [100, 98, 93, 84, 70, 55, 34, 28, 17, 11, 7],
        }
    )

    size_mm: Annotated[list[_Size], Field(min_length=2, max_length=1000)]
    passing_pct: Annotated[list[_Passing], Field(min_length=2, max_length=1000)]

    @model_validator(mode="after")
    def _rises_with_size(self) -> Self:
        same_length(self, "size_mm", "passing_pct")
        size, passing = self.size_mm, self.passing_pct
        for finer, coarser in pairwise(sorted(range(len(size)), key=size.__getitem__)):
            if size[finer] == size[coarser]:
                raise InputError(
                    f"/size_mm/{coarser}",
                    Message("{finer_mm:g} mm is given twice.", finer_mm=size[finer]),
                )
            if min(passing[finer], 100) > passing[coarser]:
                raise InputError(
                    f"/passing_pct/{finer}",
                    Message(
                        "{finer_pct:g} % passes {finer_mm:g} mm, but only {coarser_pct:g} % "
                        "passes {coarser_mm:g} mm.",
                        finer_pct=passing[finer],
                        finer_mm=size[finer],
                        coarser_pct=passing[coarser],
                        coarser_mm=size[coarser],
                    ),
                )
        return self


class GradingSummary(Output):
    """Of the soil under 75 mm. Whatever lies beyond the ends of the curve is null."""

    size_mm: list[float]
    """The curve that was read, finest first."""
    passing_pct: list[float]
    stone_pct: float | None
    """Over 75 mm, of the whole sample."""
    gravel_pct: float | None
    """2 to 75 mm."""
    sand_pct: float | None
    """0.075 to 2 mm."""
    fines_pct: float | None
    silt_pct: float | None
    """0.005 to 0.075 mm."""
    clay_pct: float | None
    """Under 0.005 mm."""
    passing_4_75mm_pct: float | None
    passing_0_425mm_pct: float | None
    passing_0_002mm_pct: float | None
    coarse_silt_ratio: float | None
    """0.02 to 0.075 mm over everything finer, as `dredged-fines` takes it."""
    d10_mm: float | None
    d20_mm: float | None
    d30_mm: float | None
    d50_mm: float | None
    d60_mm: float | None
    uniformity: float | None
    """D60 / D10."""
    curvature: float | None
    """D30² / (D10 D60)."""


class GradingAnswer(GradingSummary, Answer):
    pass
