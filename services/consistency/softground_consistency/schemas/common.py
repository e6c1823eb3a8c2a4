"""Quantities and checks that several requests share."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input, Output

Limit = Annotated[float, Field(ge=0.01, le=5000)]
WaterContent = Annotated[float, Field(ge=0, le=10_000)]


def limits_out_of_order(liquid: float, plastic: float) -> Message:
    return Message(
        "The plastic limit must be below the liquid limit of {liquid:g} %; got {plastic:g}.",
        liquid=liquid,
        plastic=plastic,
    )


def require_plastic(liquid: float, plastic: float | None) -> None:
    if plastic is not None and plastic >= liquid:
        raise InputError("/plastic_limit_pct", limits_out_of_order(liquid, plastic))


class PlasticSoil(Input):
    """A soil with both consistency limits."""

    liquid_limit_pct: Limit
    plastic_limit_pct: Limit

    @model_validator(mode="after")
    def _plastic(self) -> Self:
        require_plastic(self.liquid_limit_pct, self.plastic_limit_pct)
        return self


class ConsistencyLimits(Output):
    liquid_limit_pct: float
    plastic_limit_pct: float
    plasticity_index: float
