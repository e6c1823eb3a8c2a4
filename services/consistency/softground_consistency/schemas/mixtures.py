"""Sand-clay mixtures."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, Percentage, example
from softground.tables import Columns, NumberColumn, TableAnswer
from softground_consistency.schemas.common import ConsistencyLimits, Limit, PlasticSoil

MixtureMethod = Literal["kumamoto-2014", "yano-1985", "dilution"]
_PlasticFinesContent = Annotated[float, Field(gt=20, le=100)]

_CLAY_C2 = {"fines_content_pct": 93, "liquid_limit_pct": 113.4, "plastic_limit_pct": 43.1}


def more_clay_than_fines(clay: float, fines: float) -> Message:
    return Message(
        "Clay is part of the fines, so at most {fines:g} %; got {clay:g}.", fines=fines, clay=clay
    )


class MixtureReference(PlasticSoil):
    """The soil whose limits were measured."""

    fines_content_pct: _PlasticFinesContent
    """Under 75 µm, of the material the limits were measured on. Plastic only above 20 %."""
    clay_content_pct: Percentage | None = None
    """Under 5 µm, of the same material. Used only to warn of silty fines."""

    @model_validator(mode="after")
    def _clay_is_fines(self) -> Self:
        clay, fines = self.clay_content_pct, self.fines_content_pct
        if clay is not None and clay > fines:
            raise InputError("/clay_content_pct", more_clay_than_fines(clay, fines))
        return self


class MixtureRequest(Input):
    model_config = example({"reference": _CLAY_C2, "fines_content_pct": 56})

    reference: MixtureReference
    fines_content_pct: Percentage
    """Of the mixture whose limits are wanted."""
    method: MixtureMethod = "kumamoto-2014"


class MixtureAnswer(Answer):
    fines_content_pct: float
    non_plastic: bool
    """True at 20 % fines or less, where the limits are null."""
    liquid_limit_pct: float | None
    plastic_limit_pct: float | None
    plasticity_index: float | None
    compression_index: float | None
    """0.0133 Ip, of remoulded soil."""
    fines: ConsistencyLimits | None
    """The limits of the pure fines."""
    error_amplification: float | None
    """Points by which a limit of the mixture moves per point of error in the reference's."""


class MixtureRow(Input):
    """The bounds of one row of `MixtureColumns`."""

    reference_fines_content_pct: _PlasticFinesContent
    reference_liquid_limit_pct: Limit
    reference_plastic_limit_pct: Limit
    reference_clay_content_pct: Percentage | None = None
    fines_content_pct: Percentage


class MixtureColumns(Columns):
    reference_fines_content_pct: NumberColumn
    reference_liquid_limit_pct: NumberColumn
    reference_plastic_limit_pct: NumberColumn
    reference_clay_content_pct: NumberColumn | None = None
    fines_content_pct: NumberColumn


class MixtureTableRequest(Input):
    model_config = example(
        {
            "columns": {
                "reference_fines_content_pct": [93, 95],
                "reference_liquid_limit_pct": [113.4, 182.0],
                "reference_plastic_limit_pct": [43.1, 44.4],
                "fines_content_pct": [56, 38],
            }
        }
    )

    columns: MixtureColumns
    method: MixtureMethod = "kumamoto-2014"


class MixtureResultColumns(Output):
    non_plastic: list[bool | None]
    liquid_limit_pct: list[float | None]
    plastic_limit_pct: list[float | None]
    plasticity_index: list[float | None]
    compression_index: list[float | None]
    fines_liquid_limit_pct: list[float | None]
    fines_plastic_limit_pct: list[float | None]
    fines_plasticity_index: list[float | None]
    error_amplification: list[float | None]


class MixtureTableAnswer(TableAnswer):
    columns: MixtureResultColumns


class MixtureComparisonRequest(Input):
    model_config = example({"reference": _CLAY_C2, "fines_content_pct": [74, 56, 37, 19]})

    reference: MixtureReference
    fines_content_pct: Annotated[list[Percentage], Field(min_length=1, max_length=1000)] | None = (
        None
    )
    """By default 20 to 100 % in steps of 5."""


class MixtureCurve(Output):
    """One method's limits, parallel to `fines_content_pct`."""

    method: MixtureMethod
    fines: ConsistencyLimits | None
    """Null, like the curves, where this method cannot explain the reference."""
    liquid_limit_pct: list[float | None]
    plastic_limit_pct: list[float | None]
    plasticity_index: list[float | None]
    compression_index: list[float | None]


class MixtureComparisonAnswer(Answer):
    fines_content_pct: list[float]
    non_plastic: list[bool]
    curves: list[MixtureCurve]


class WholeSoilRequest(PlasticSoil):
    """Limits as the standard test gives them, on the part of the soil under 425 µm."""

    model_config = example(
        {
            "liquid_limit_pct": 62,
            "plastic_limit_pct": 27,
            "fines_content_pct": 48,
            "passing_0_425mm_pct": 75,
        }
    )

    fines_content_pct: Percentage
    """Under 75 µm, of the whole soil."""
    passing_0_425mm_pct: Annotated[float, Field(ge=0.01, le=100)]
    """Of the whole soil."""
    clay_content_pct: Percentage | None = None
    """Under 5 µm, of the whole soil. Used only to warn of silty fines."""
    method: MixtureMethod = "kumamoto-2014"

    @model_validator(mode="after")
    def _nested_fractions(self) -> Self:
        clay, fines = self.clay_content_pct, self.fines_content_pct
        if self.passing_0_425mm_pct < fines:
            detail = Message(
                "Must be at least the fines, {fines:g} %; got {passing_0_425mm_pct:g}.",
                fines=fines,
                passing_0_425mm_pct=self.passing_0_425mm_pct,
            )
            raise InputError("/passing_0_425mm_pct", detail)
        if clay is not None and clay > fines:
            raise InputError("/clay_content_pct", more_clay_than_fines(clay, fines))
        return self


class WholeSoilAnswer(MixtureAnswer):
    tested_fines_content_pct: float
    """Fines in the part under 425 µm."""


class SandAdditionRequest(Input):
    model_config = example({"reference": _CLAY_C2, "target_plasticity_index": 30})

    reference: MixtureReference
    target_plasticity_index: Annotated[float, Field(gt=0, le=5000)] | None = None
    target_compression_index: Annotated[float, Field(gt=0, le=100)] | None = None
    method: MixtureMethod = "kumamoto-2014"

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        exactly_one(self, "target_plasticity_index", "target_compression_index")
        return self


class SandAdditionAnswer(MixtureAnswer):
    """The mixture that meets the target, or the one that turns non-plastic before it does."""

    sand_to_soil_ratio: float
    """Dry mass of clean sand to add per dry mass of the reference soil."""
    added_sand_pct: float
    """The added sand's share of the mixture's dry mass."""
