"""The ground model: strata across the site, and a design profile at each borehole."""

from typing import Literal

from pydantic import Field

from softground.messages import Message, MessageTemplate
from softground.schema import Answer, Assumption, FileNotice, Output, Worded
from softground_estimation.schemas.correlations import Region
from softground_estimation.schemas.samples import SoilType
from softground_gateway.ground.boreholes import BoreholePosition
from softground_gateway.ground.design import Drainage

Source = Literal["measured", "estimated", "borrowed", "assumed", "design"]
Evidence = Literal["design", "oedometer", "index-tests", "log"]


class LayerParameter(Worded):
    value: float
    source: Source
    """`borrowed` was measured elsewhere in the stratum; `design` is the caller's."""
    origin: Message
    """The tests, the measurements behind an estimate, or the reason for an assumption."""
    method: str | None = None
    low: float | None = None
    """With `high`, the 90 % band of the stratum's mean at one borehole."""
    high: float | None = None
    origin_template: MessageTemplate | None = None


class LayerParameters(Output):
    """Design values; null where the layer's model has no use for one."""

    unit_weight_kn_per_m3: LayerParameter | None = None
    void_ratio: LayerParameter | None = None
    compression_index: LayerParameter | None = None
    swelling_index: LayerParameter | None = None
    """The slope below the yield stress."""
    yield_stress_kpa: LayerParameter | None = None
    """At the layer's middle. It varies with depth where one of the next two is given."""
    ocr: LayerParameter | None = None
    pre_overburden_pressure_kpa: LayerParameter | None = None
    least_yield_stress_kpa: LayerParameter | None = None
    """Of the crust near the surface."""
    mv_m2_per_kn: LayerParameter | None = None
    cv_m2_per_year: LayerParameter | None = None
    cv_cm2_per_day: LayerParameter | None = None
    horizontal_permeability_ratio: LayerParameter | None = None
    secondary_compression_index: LayerParameter | None = None
    su_kpa: LayerParameter | None = None
    """Undrained strength at the layer's middle."""
    su_gradient_kpa_per_m: LayerParameter | None = None
    friction_angle_deg: LayerParameter | None = None
    """Of rigid soil, where it was measured or given."""


class DesignValue(LayerParameter):
    """One value for the whole stratum."""

    tests: int = 0
    test_low: float | None = None
    """With `test_high`, the range of the stratum's tests."""
    test_high: float | None = None
    shared_variance_fraction: float = 0
    """The part of its uncertainty that the site's strata have in common."""
    safe_value: float | None = None
    """By Kawamura's recommended qu = 14 N, beside a best estimate from N."""
    effective_overburden_kpa: float | None = None
    """Of a trend with depth: where `value` holds."""
    slope: float | None = None
    """Of a trend: its rise in kPa for each kPa of effective overburden."""


class StratumValues(Output):
    unit_weight_kn_per_m3: DesignValue
    water_content_pct: DesignValue | None = None
    void_ratio: DesignValue | None = None
    compression_index: DesignValue | None = None
    swelling_index: DesignValue | None = None
    yield_stress_kpa: DesignValue | None = None
    ocr: DesignValue | None = None
    pre_overburden_pressure_kpa: DesignValue | None = None
    mv_m2_per_kn: DesignValue | None = None
    cv_m2_per_year: DesignValue | None = None
    cv_cm2_per_day: DesignValue | None = None
    horizontal_permeability_ratio: DesignValue | None = None
    secondary_compression_index: DesignValue | None = None
    su_kpa: DesignValue | None = None
    su_gradient_kpa_per_m: DesignValue | None = None
    friction_angle_deg: DesignValue | None = None


class StratumTest(Output):
    """What one sample contributed."""

    borehole: str
    sample: str | None
    depth_m: float
    level_m: float | None
    effective_overburden_kpa: float
    water_content_pct: float | None = None
    wet_density_g_per_cm3: float | None = None
    void_ratio: float | None = None
    liquid_limit_pct: float | None = None
    compression_index: float | None = None
    swelling_index: float | None = None
    yield_stress_kpa: float | None = None
    mv_m2_per_kn: float | None = None
    cv_m2_per_year: float | None = None
    qu_kpa: float | None = None
    su_kpa: float | None = None
    """Measured, or from qu with Kumamoto's correction for sandy clay."""
    friction_angle_deg: float | None = None


class DesignCurve(Output):
    """The mean of a stratum's measured e–log p curves."""

    stress_kpa: list[float]
    void_ratio: list[float]
    tests: int


class Stratum(Output):
    name: str
    """B is made ground, A soft or loose soil and D stiff or dense soil, followed by p for organic
    soil, c for clay and silt, s for sand and g for gravel. R is rock, and X is unnamed soil."""
    site: int
    """Counted from 1. Boreholes far apart form several sites, which share nothing."""
    soil_type: SoilType | None
    description: str | None
    """The log's, where the stratum is thickest."""
    compressible: bool
    boreholes: list[str]
    top_m: float
    """The least depth at which it is met."""
    bottom_m: float
    mean_thickness_m: float
    spt_n: float | None
    evidence: Evidence | None
    """What its compressibility rests on."""
    values: StratumValues
    curve: DesignCurve | None
    tests: list[StratumTest]


class AssessedLayer(Output):
    top_m: float
    bottom_m: float
    stratum: str | None = None
    description: str | None
    soil_type: SoilType | None
    compressible: bool
    """Otherwise rigid."""
    drains: bool = True
    """False in clay, and in a seam that is taken to have no outlet."""
    evidence: Evidence | None = None
    """What its compressibility rests on."""
    sample: str | None
    """The sample that was taken in it."""
    spt_n: float | None
    """The mean N within it."""
    parameters: LayerParameters
    initial_effective_stress_kpa: float | None = None
    """At its middle."""
    final_effective_stress_kpa: float | None = None
    """Null below the lowest compressible layer."""
    final_settlement_m: float | None = None
    """Its own compression."""

    @property
    def thickness_m(self) -> float:
        return round(self.bottom_m - self.top_m, 6)


class Seam(Worded):
    """Thin, silty or unnamed rigid soil between clays, which may or may not drain them."""

    top_m: float
    bottom_m: float
    drains: bool
    reason: Message
    t90_other_way_day: float | None = None
    """The time to 90 % with the opposite choice."""
    reason_template: MessageTemplate | None = None


class GroundProfile(Output):
    """The ground at one borehole, from the surface down."""

    name: str
    position: BoreholePosition | None
    ground_level_m: float | None
    water_table_depth_m: float
    artesian_head_m: float | None = None
    drainage: Drainage
    layers: list[AssessedLayer]
    seams: list[Seam] = Field(default_factory=list)
    warnings: list[FileNotice]
    assumptions: list[Assumption]
    """Each `field` is one of `design`, or else of `settlement_request`."""

    @property
    def settling_layers(self) -> list[AssessedLayer]:
        """Down to the lowest compressible one. What lies below only drains it."""
        clays = [at for at, layer in enumerate(self.layers) if layer.compressible]
        return self.layers[: clays[-1] + 1] if clays else []


class GroundModel(Answer):
    region: Region = "japan"
    strata: list[Stratum] = Field(default_factory=list)
    boreholes: list[GroundProfile]
    warnings: list[FileNotice]  # type: ignore[assignment]
