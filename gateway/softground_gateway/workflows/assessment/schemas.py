"""Request and answer of `/v1/site-assessments`."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, rising
from softground.errors import InputError
from softground.schema import Answer, Assumption, FileNotice, Input, Output, example
from softground_consolidation.schemas.settlement import (
    MOST_LAYERS,
    MOST_LOADS,
    ResidualSettlement,
    TimeToDegree,
)
from softground_consolidation.schemas.works import Day, PlanPoint, SettlementDrains, SettlementLoad
from softground_estimation.schemas.correlations import Correlations
from softground_estimation.schemas.samples import SoilType
from softground_gateway.ground.boreholes import Borehole, BoreholePosition, Text
from softground_gateway.readers.report import FileReading

MOST_BOREHOLES = 5000
MOST_SAMPLES = 50_000
DEEPEST_M = 1000

_Depth = Annotated[float, Field(ge=0, le=DEEPEST_M)]
_Index = Annotated[float, Field(ge=1e-4, le=20)]
_Cv = Annotated[float, Field(ge=0.003, le=1e6)]
Drainage = Literal["top", "bottom", "both"]


class _ClayValues(Input):
    cv_m2_per_year: _Cv | None = None
    cv_cm2_per_day: _Cv | None = None
    horizontal_permeability_ratio: Annotated[float, Field(ge=0.01, le=1000)] | None = None
    """ch over cv, for flow to drains. Default: 1."""
    ocr: Annotated[float, Field(ge=1, le=1000)] | None = None
    """Replaces the yield stress; 1 is normal consolidation."""
    secondary_compression_index: Annotated[float, Field(ge=1e-5, le=5)] | None = None
    """Cαe. Without it there is no creep."""

    @model_validator(mode="after")
    def _one_cv(self) -> Self:
        at_most_one(self, "cv_m2_per_year", "cv_cm2_per_day")
        return self


class LayerOverride(_ClayValues):
    """The engineer's values for a range of depth. They beat measurements and estimates."""

    top_m: _Depth
    bottom_m: _Depth
    """Below the deepest layer, this extends the profile."""
    compressible: bool | None = None
    """False makes the range rigid and freely draining."""
    unit_weight_kn_per_m3: Annotated[float, Field(ge=1, le=50)] | None = None
    void_ratio: Annotated[float, Field(ge=0.05, le=50)] | None = None
    compression_index: _Index | None = None
    swelling_index: _Index | None = None
    yield_stress_kpa: Annotated[float, Field(ge=0.1, le=50_000)] | None = None
    mv_m2_per_kn: Annotated[float, Field(ge=1e-7, le=1)] | None = None
    """In place of the compression index."""

    def values(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True, exclude={"top_m", "bottom_m", "compressible"})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.bottom_m < self.top_m + 0.01:
            detail = f"{self.bottom_m:g} must be at least 0.01 below top_m, {self.top_m:g}."
            raise InputError("/bottom_m", detail)
        at_most_one(self, "yield_stress_kpa", "ocr")
        for name in ("compression_index", "swelling_index", "yield_stress_kpa", "ocr"):
            at_most_one(self, name, "mv_m2_per_kn")
        unused = [name for name in self.values() if name != "unit_weight_kn_per_m3"]
        if self.compressible is False and unused:
            raise InputError(f"/{unused[0]}", "A layer that is not compressible has no such value.")
        return self


class _Ground(Input):
    water_table_depth_m: Annotated[float, Field(ge=-1000, le=DEEPEST_M)] | None = None
    """Negative under standing water. Default: the log's, or else the ground surface."""
    drainage: Drainage | None = None
    """At the surface and under the lowest compressible layer. Default: both on coarse soil."""
    layer_bounds_m: Annotated[list[_Depth], Field(min_length=2, max_length=MOST_LAYERS)] | None = (
        None
    )
    """From 0 down to the base, in place of the log's bounds or those halfway between samples."""
    layers: list[LayerOverride] = Field(default_factory=list, max_length=MOST_LAYERS)
    """Where two overlap, the later wins."""

    @model_validator(mode="after")
    def _bounds_rise(self) -> Self:
        bounds = self.layer_bounds_m or [0]
        if bounds[0]:
            raise InputError("/layer_bounds_m/0", f"Must be 0, the surface; got {bounds[0]:g}.")
        for at, (above, depth) in enumerate(pairwise(bounds), start=1):
            if depth < above + 0.01:
                detail = f"Must rise by at least 0.01; got {depth:g} after {above:g}."
                raise InputError(f"/layer_bounds_m/{at}", detail)
        return self


class BoreholeDesign(_Ground):
    """What differs at one borehole."""

    name: Text


class SiteDesign(_Ground, _ClayValues):
    """The works, and the engineer's values for every borehole."""

    loads: Annotated[list[SettlementLoad], Field(min_length=1, max_length=MOST_LOADS)]
    point: PlanPoint | None = None
    """Where each borehole is taken to stand under shaped loads. Default: the origin."""
    drains: SettlementDrains | None = None
    strain: Literal["small", "large"] = "small"
    times_day: Annotated[list[Day], Field(min_length=1, max_length=500)] | None = None
    """Rising. Default: chosen for each borehole."""
    handover_day: Day | None = None
    """Asks for the residual settlement after this day."""
    service_life_day: Annotated[float, Field(ge=1, le=1e6)] | None = None
    """How long after hand-over creep is counted. Default: 50 years."""
    correlations: Correlations | None = None
    """As in `/v1/estimation/parameters`."""
    boreholes: list[BoreholeDesign] = Field(default_factory=list, max_length=MOST_BOREHOLES)

    def values(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True, include=set(_ClayValues.model_fields))

    @model_validator(mode="after")
    def _times_rise(self) -> Self:
        rising("times_day", self.times_day or [], tolerance=0)
        return self


_EXAMPLE: dict[str, Any] = {
    "boreholes": [
        {
            "name": "Invented B-1",
            "water_depth_m": 1.0,
            "samples": [
                {"top_m": 1.0, "bottom_m": 1.5, "jgs_symbol": "S-F", "water_content_pct": 24},
                {"top_m": 4.0, "bottom_m": 4.8, "jgs_symbol": "CH", "water_content_pct": 72},
                {"top_m": 8.0, "bottom_m": 8.8, "water_content_pct": 61, "compression_index": 0.7},
                {"top_m": 12.0, "bottom_m": 12.5, "jgs_symbol": "SG", "water_content_pct": 20},
            ],
        }
    ],
    "design": {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]},
}


class SiteAssessmentRequest(Input):
    model_config = example(_EXAMPLE)

    boreholes: Annotated[list[Borehole], Field(min_length=1, max_length=MOST_BOREHOLES)]
    """As `/v1/imports` answers them, corrected or not."""
    design: SiteDesign

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        rows = sum(len(b.samples) + len(b.layers) + len(b.oedometer_sheets) for b in self.boreholes)
        if rows > MOST_SAMPLES:
            detail = f"At most {MOST_SAMPLES:,} samples and layers in all; got {rows:,}."
            raise InputError("/boreholes", detail)
        cuts = len(self.boreholes) * (
            len(self.design.layers) + len(self.design.layer_bounds_m or ())
        )
        cuts += sum(
            len(own.layers) + len(own.layer_bounds_m or ()) for own in self.design.boreholes
        )
        if cuts > MOST_SAMPLES:
            detail = f"At most {MOST_SAMPLES:,} ranges and bounds over all boreholes; got {cuts:,}."
            raise InputError("/design", detail)
        unclaimed = {borehole.name for borehole in self.boreholes}
        for at, own in enumerate(self.design.boreholes):
            if own.name not in unclaimed:
                detail = f"{own.name[:60]!r} is no borehole's name, or is listed twice."
                raise InputError(f"/design/boreholes/{at}/name", detail)
            unclaimed.remove(own.name)
        return self


class LayerParameter(Output):
    value: float
    source: Literal["measured", "estimated", "borrowed", "assumed", "design"]
    """`borrowed` is from a sample of another layer; `design` is the caller's."""
    origin: str
    """The sample, the measurements behind an estimate, or the reason for an assumption."""
    method: str | None = None
    low: float | None = None
    """With `high`, an estimate's 90 % band."""
    high: float | None = None


class LayerParameters(Output):
    """What the forecast used; null where the layer's model has no use for it."""

    unit_weight_kn_per_m3: LayerParameter | None = None
    void_ratio: LayerParameter | None = None
    compression_index: LayerParameter | None = None
    swelling_index: LayerParameter | None = None
    yield_stress_kpa: LayerParameter | None = None
    ocr: LayerParameter | None = None
    mv_m2_per_kn: LayerParameter | None = None
    cv_m2_per_year: LayerParameter | None = None
    cv_cm2_per_day: LayerParameter | None = None
    horizontal_permeability_ratio: LayerParameter | None = None
    secondary_compression_index: LayerParameter | None = None


class AssessedLayer(Output):
    top_m: float
    bottom_m: float
    description: str | None
    soil_type: SoilType | None
    compressible: bool
    """Otherwise rigid and freely draining."""
    sample: str | None
    """The sample that stands for it."""
    spt_n: float | None
    """The mean N within it."""
    parameters: LayerParameters
    initial_effective_stress_kpa: float | None = None
    """At its middle; null below the lowest compressible layer."""
    final_effective_stress_kpa: float | None = None
    final_settlement_m: float | None = None
    """Its own compression."""


class AssessedBorehole(Output):
    """The forecast's fields are null where a warning says why there is none."""

    name: str
    position: BoreholePosition | None
    ground_level_m: float | None
    water_table_depth_m: float
    drainage: Drainage
    layers: list[AssessedLayer]
    final_settlement_m: float | None = None
    """At the end of primary consolidation."""
    time_day: list[float] | None = None
    settlement_m: list[float] | None = None
    degree: list[float] | None = None
    load_kpa: list[float] | None = None
    time_to_degree: list[TimeToDegree] | None = None
    residual: ResidualSettlement | None = None
    settlement_request: dict[str, Any] | None = None
    """What `/v1/consolidation/settlement` was asked: a start for profiles and design answers."""
    warnings: list[FileNotice]
    assumptions: list[Assumption]
    """Each `field` is one of `design`, or if it starts with a slash, of `settlement_request`."""


class SiteAssessment(Answer):
    boreholes: list[AssessedBorehole]
    warnings: list[FileNotice]  # type: ignore[assignment]
    reading: list[FileReading]
    """How each uploaded file was understood."""
