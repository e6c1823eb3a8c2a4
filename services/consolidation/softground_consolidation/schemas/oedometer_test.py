"""A whole incremental-loading test."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_consolidation.schemas.oedometer_curve import (
    CompressionCurveResult,
    CurvePicks,
    PositiveStress,
)
from softground_consolidation.schemas.oedometer_increment import (
    MOST_READINGS,
    DialRecord,
    SpecimenDrainage,
    SpecimenHeight,
    SpecimenStress,
    SpecimenVoidRatio,
)
from softground_consolidation.schemas.oedometer_results import IncrementResult

_Density = Annotated[float, Field(ge=0.01, le=10)]
_EXAMPLE_TIMES_MIN = [0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 240, 1440]
# Invented: Terzaghi's curve with creep, as shares of each stage's compression.
_EXAMPLE_SHARES = [0, 0.12, 0.17, 0.23, 0.31, 0.43, 0.58, 0.75, 0.85, 0.89, 0.91, 0.95, 1]
_EXAMPLE_LOADS = [(20, 0.2), (40, 0.2), (80, 0.4), (160, 1.2), (320, 1.6), (640, 1.5)]
_EXAMPLE_STAGES: list[Any] = [
    *(
        {
            "stress_kpa": stress,
            "time_min": [*_EXAMPLE_TIMES_MIN],
            "settlement_mm": [round(total * s, 3) for s in _EXAMPLE_SHARES],
        }
        for stress, total in _EXAMPLE_LOADS
    ),
    {"stress_kpa": 20, "compression_mm": -0.8},
]


class OedometerStage(DialRecord):
    """One load. Without readings it needs `compression_mm` or `void_ratio`."""

    stress_kpa: SpecimenStress
    compression_mm: float | None = Field(None, ge=-1e4, le=1e4)
    """Of this stage, negative in swelling; replaces what the dial shows."""
    void_ratio: SpecimenVoidRatio | None = None
    """At the end of this stage; an alternative to `compression_mm`."""

    @model_validator(mode="after")
    def _one_height(self) -> Self:
        at_most_one(self, "compression_mm", "void_ratio")
        return self


class OedometerTestRequest(Input):
    """A specimen and its stages in test order."""

    model_config = example(
        {
            "specimen_height_mm": 20,
            "void_ratio": 2.0,
            "particle_density_g_per_cm3": 2.65,
            "in_situ_stress_kpa": 60,
            "load_kpa": 80,
            "layer_thickness_m": 8,
            "stages": _EXAMPLE_STAGES,
        }
    )

    name: str | None = Field(None, max_length=200)
    specimen_height_mm: SpecimenHeight
    """Before the first load."""
    specimen_diameter_mm: SpecimenHeight | None = None
    drainage: SpecimenDrainage | None = None
    """The drained faces; `both` unless given."""
    void_ratio: SpecimenVoidRatio | None = None
    """Before the first load; otherwise from particle density with dry density or water content."""
    particle_density_g_per_cm3: _Density | None = None
    dry_density_g_per_cm3: _Density | None = None
    water_content_pct: float | None = Field(None, ge=0.1, le=5000)
    stages: list[OedometerStage] = Field(min_length=1, max_length=200)
    first_stage_from_d0: bool = True
    """Count the first stage's compression from its corrected zero, leaving out bedding-in."""
    picks: CurvePicks = CurvePicks()
    in_situ_stress_kpa: PositiveStress | None = None
    """Effective overburden at the sample: gives the OCR."""
    load_kpa: PositiveStress | None = None
    """The design load; the layer's cv is read at the overburden plus half of it."""
    layer_thickness_m: float | None = Field(None, ge=0.01, le=1000)
    """Of the answer's `layer`; 1 m unless given."""
    constructions: bool = True
    """False leaves out each stage's `increment`, for callers that want only the table."""

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if sum(len(stage.time_min) for stage in self.stages) > 5 * MOST_READINGS:
            raise InputError(
                "/stages", Message("At most {most:,} readings in all.", most=5 * MOST_READINGS)
            )
        return self


class OedometerStageRow(Output):
    """A row of the stage table. Rates are from the root-time method."""

    stage: int
    """Counted from 1."""
    branch: Literal["loading", "unloading", "reloading", "held"]
    stress_kpa: float
    stress_step_kpa: float
    mean_stress_kpa: float
    """Geometric mean of this and the last stress (half of it from 0): where cv is plotted."""
    compression_mm: float | None
    height_mm: float | None
    """At the end of the stage."""
    mean_height_mm: float | None
    strain_pct: float | None
    """Compression over mean height."""
    void_ratio: float | None
    mv_m2_per_kn: float | None
    d0_mm: float | None
    d100_mm: float | None
    t90_min: float | None
    cv_cm2_per_day: float | None
    cv_m2_per_year: float | None
    k_m_per_s: float | None
    primary_ratio: float | None
    c_alpha_strain: float | None
    c_alpha_e: float | None
    quality: Literal["good", "fair", "poor"] | None
    increment: IncrementResult | None
    """Every method's result and construction."""


class OedometerLayerCompression(Output):
    model: Literal["cc"]
    void_ratio: float
    compression_index: float
    swelling_index: float | None
    """Null without an unloading; the forecast then states its own default."""
    yield_stress_kpa: float


class OedometerLayer(Output):
    """To be placed, as it is, in the `layers` of a settlement request."""

    thickness_m: float
    unit_weight_kn_per_m3: float
    compression: OedometerLayerCompression
    cv_m2_per_year: float


class OedometerDesignValues(Output):
    """cv at the design stress where one is given, or else beyond yield; Cα beyond yield."""

    stress_kpa: float | None
    """The mean stress that cv was read at; null for the mean over `stages`."""
    stages: list[int]
    """The stages that cv comes from."""
    cv_cm2_per_day: float
    cv_m2_per_year: float
    c_alpha_strain: float | None
    c_alpha_e: float | None


class OedometerTestAnswer(Answer):
    name: str | None
    initial_void_ratio: float | None
    stages: list[OedometerStageRow]
    compression_curve: CompressionCurveResult | None
    design: OedometerDesignValues | None
    layer: OedometerLayer | None
