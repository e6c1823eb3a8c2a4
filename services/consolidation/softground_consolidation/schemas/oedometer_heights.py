"""The H² rule, checked across specimens of different heights under the same load."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import WHOLE, Answer, Input, Output, example
from softground_consolidation.schemas.oedometer_increment import (
    MOST_READINGS,
    DialRecord,
    PickedMinutes,
    SpecimenDrainage,
    SpecimenHeight,
)


class ScaledSpecimen(DialRecord):
    """One specimen: its readings, or the times already read from them."""

    specimen_height_mm: SpecimenHeight
    drainage: SpecimenDrainage | None = None
    t90_min: PickedMinutes | None = None
    end_of_primary_min: PickedMinutes | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        times = self.t90_min is not None or self.end_of_primary_min is not None
        if times == bool(self.time_min):
            detail = Message("Give either readings, or t90_min and/or end_of_primary_min.")
            raise InputError("/time_min", detail)
        return self


class HeightScalingRequest(Input):
    model_config = example(
        {
            "specimens": [
                {"specimen_height_mm": 10, "t90_min": 3.1, "end_of_primary_min": 40},
                {"specimen_height_mm": 20, "t90_min": 12, "end_of_primary_min": 90},
                {"specimen_height_mm": 40, "t90_min": 47, "end_of_primary_min": 230},
            ]
        }
    )

    specimens: list[ScaledSpecimen] = Field(min_length=2, max_length=100)
    reference: Annotated[int, Field(ge=0, le=99), WHOLE] | None = None
    """Index of the specimen that ratios refer to; otherwise the one nearest 20 mm."""

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.reference is not None and self.reference >= len(self.specimens):
            detail = Message(
                "Must be below {count}; got {reference}.",
                count=len(self.specimens),
                reference=self.reference,
            )
            raise InputError("/reference", detail)
        if sum(len(specimen.time_min) for specimen in self.specimens) > 5 * MOST_READINGS:
            raise InputError(
                "/specimens", Message("At most {most:,} readings in all.", most=5 * MOST_READINGS)
            )
        return self


class HeightExponent(Output):
    """t ∝ H^exponent, by least squares on logarithms."""

    time_min: list[float | None]
    """Of each specimen."""
    time_ratio: list[float | None]
    """Over the reference specimen's."""
    exponent: float
    exponent_low: float | None
    """A 90 % interval, from three specimens up."""
    exponent_high: float | None
    largest_departure_pct: float
    """Of any specimen's time from the best line of exponent 2."""


class HeightScalingAnswer(Answer):
    reference: int
    drainage_path_mm: list[float]
    """From the initial heights."""
    h_squared_ratio: list[float]
    """The time ratios that Terzaghi's theory expects."""
    t90: HeightExponent | None
    """From the root-time t90."""
    end_of_primary: HeightExponent | None
