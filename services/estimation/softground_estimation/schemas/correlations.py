"""A set of correlations: what a calibration returns and `parameters` accepts."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import WHOLE, Input

SetName = Literal["kawamura-2017", "fukui"]
Region = Literal["japan", "unknown"]
SoilGroup = Literal["coarse", "mineral", "organic"]


class PredictionBand(Input):
    """The 5 % and 95 % points of measured over estimated, and where they hold."""

    soils: SoilGroup
    """`mineral` is silt and clay; `organic` takes in peat."""
    low_ratio: Annotated[float, Field(ge=1e-12, le=1e12)]
    high_ratio: Annotated[float, Field(ge=1e-12, le=1e12)]
    predictor_min: Annotated[list[float], Field(max_length=3)]
    """The least value in the data of each of the correlation's inputs."""
    predictor_max: Annotated[list[float], Field(max_length=3)]
    samples: Annotated[int, Field(ge=1, le=10**9), WHOLE]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low_ratio > self.high_ratio:
            raise InputError(
                "/low_ratio",
                Message("{low_ratio:g} is above high_ratio.", low_ratio=self.low_ratio),
            )
        return self


class CalibratedCorrelation(Input):
    name: Annotated[str, Field(max_length=100)]
    """Such as `cc-from-water-content`."""
    coefficients: (
        Annotated[list[Annotated[float, Field(ge=-1e30, le=1e30)]], Field(max_length=3)] | None
    ) = None
    """Null keeps those of the base set."""
    bands: list[PredictionBand] = Field(default_factory=list, max_length=3)


class CorrelationSet(Input):
    """Changes to a named set."""

    base: SetName = "kawamura-2017"
    correlations: Annotated[list[CalibratedCorrelation], Field(max_length=100)]


def _kind(value: object) -> str:
    return "named" if isinstance(value, str) else "calibrated"


# Tagged, so that a fault inside a set is not reported as a wrong name.
Correlations = Annotated[
    Annotated[SetName, Tag("named")] | Annotated[CorrelationSet, Tag("calibrated")],
    Discriminator(_kind),
]
