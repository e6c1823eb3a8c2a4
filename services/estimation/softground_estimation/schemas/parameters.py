"""Soil parameters from whatever was measured, for one sample or a table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import Answer, Input, Output, Worded, example
from softground.tables import TableAnswer
from softground_estimation.schemas.correlations import Correlations, Region
from softground_estimation.schemas.samples import SampleColumns, SampleMeasurements, SoilType

ParameterName = Literal[
    "water_content_pct",
    "particle_density_g_per_cm3",
    "wet_density_g_per_cm3",
    "dry_density_g_per_cm3",
    "void_ratio",
    "d20_mm",
    "d50_mm",
    "liquid_limit_pct",
    "plastic_limit_pct",
    "plasticity_index",
    "qu_kpa",
    "e50_kpa",
    "yield_stress_kpa",
    "compression_index",
    "swelling_index",
    "cv_m2_per_year",
    "cv_cm2_per_day",
    "mv_m2_per_kn",
    "k_m_per_s",
]
ParameterDetail = Literal["source", "method", "basis", "low", "high"]


class ParametersRequest(SampleMeasurements):
    model_config = example({"soil_type": "clay", "water_content_pct": 60, "qu_kpa": 55})

    correlations: Correlations | None = None
    """`kawamura-2017` (the default), `fukui`, or the `correlations` of a calibration's answer."""
    region: Region = "japan"
    """`unknown` widens the bands to the scatter found outside Japan."""

    @model_validator(mode="after")
    def _has_a_measurement(self) -> Self:
        if not any(isinstance(value, float) for _, value in self):
            raise InputError(
                "", Message("Give at least one measurement, such as water_content_pct.")
            )
        return self


class ParameterEstimate(Output):
    value: float
    method: str | None
    """The last step; null for a value that was given."""
    chain: list[str]
    """Every step, from the measurements on."""
    basis: list[str]
    """The measured fields it rests on."""
    low: float | None
    """With `high`, a 90 % prediction band; null where no data supports one."""
    high: float | None
    safe_value: bool = False
    """It rests on the lower bound that a paper recommends for design, and is no best estimate."""


class SoilParameter(ParameterEstimate):
    source: Literal["measured", "estimated"]
    """What follows from measurements by definition, as Ip does from the limits, is measured."""
    alternatives: list[ParameterEstimate]
    """What the other correlations give."""


class SoilParameters(Output):
    """Null where the measurements do not determine it."""

    water_content_pct: SoilParameter | None
    particle_density_g_per_cm3: SoilParameter | None
    wet_density_g_per_cm3: SoilParameter | None
    dry_density_g_per_cm3: SoilParameter | None
    void_ratio: SoilParameter | None
    d20_mm: SoilParameter | None
    d50_mm: SoilParameter | None
    liquid_limit_pct: SoilParameter | None
    plastic_limit_pct: SoilParameter | None
    plasticity_index: SoilParameter | None
    qu_kpa: SoilParameter | None
    e50_kpa: SoilParameter | None
    yield_stress_kpa: SoilParameter | None
    compression_index: SoilParameter | None
    swelling_index: SoilParameter | None
    cv_m2_per_year: SoilParameter | None
    cv_cm2_per_day: SoilParameter | None
    mv_m2_per_kn: SoilParameter | None
    k_m_per_s: SoilParameter | None


class SoilIndication(Worded):
    """What Kawamura's data suggests about the soil's type or state."""

    code: str
    message: Message
    message_template: MessageTemplate | None = None
    value: float
    """The quantity that the message speaks of."""
    method: str


class ParametersAnswer(Answer):
    soil_type: SoilType | None
    soil_type_basis: str | None
    """What the type was read from: `soil_type`, `jgs_symbol`, `grading`, `d50_mm`, `tests` (those
    done only on cohesive soil) or `water_content_pct`."""
    parameters: SoilParameters
    indications: list[SoilIndication]


class ParametersTableRequest(Input):
    model_config = example(
        {
            "columns": {
                "soil_type": ["clay", "peat", "sand"],
                "water_content_pct": [60, 350, 24],
                "compression_index": [0.7, None, None],
            },
            "parameters": ["void_ratio", "compression_index", "cv_m2_per_year"],
        }
    )

    columns: SampleColumns
    correlations: Correlations | None = None
    """`kawamura-2017` (the default), `fukui`, or the `correlations` of a calibration's answer."""
    region: Region = "japan"
    """`unknown` widens the bands to the scatter found outside Japan."""
    parameters: Annotated[list[ParameterName], Field(min_length=1, max_length=100)] | None = None
    """The parameters wanted; all when omitted."""
    details: Annotated[list[ParameterDetail], Field(max_length=100)] | None = None
    """The columns wanted beside each value; all when omitted."""
    bad_values: Literal["refuse", "ignore"] = "refuse"
    """`refuse` fails a row that holds an impossible value. `ignore` lists impossible and
    implausible values in `ignored_values` and estimates the row without them."""


class IgnoredValue(Worded):
    row: int
    """Counted from 0."""
    column: str
    pointer: str
    detail: Message
    detail_template: MessageTemplate | None = None


class ParametersTableAnswer(TableAnswer):
    columns: dict[str, list[float | str | None]]
    """`soil_type`, `soil_type_basis`, and for each parameter P the columns `P`, `P_source`,
    `P_method`, `P_basis` (fields joined by `+`), `P_low` and `P_high`. Estimates are rounded to
    six significant figures."""
    ignored_values: list[IgnoredValue]
