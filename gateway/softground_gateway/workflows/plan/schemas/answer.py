"""A plan's answer."""

from typing import Literal

from softground.messages import Message, MessageTemplate
from softground.schema import Answer, FileNotice, Output, Worded
from softground_settling.schemas.ensembles import DayBand, EnsembleSpread, PercentileBand
from softground_settling.schemas.improvements import ImprovementOption
from softground_settling.schemas.materials import Mud
from softground_settling.schemas.predictions import MudLineForecast, MudProfile

NarrowingTestName = Literal["settling-columns", "seepage-consolidation", "seabed-oedometer"]


class PlanSummary(Output):
    """The headline figures. Those of the land are of `land`'s design."""

    screening: bool
    """The mud's laws come from index tests alone: fit for choosing a site, not for design."""
    next_test: NarrowingTestName | None
    """The test that would narrow a screening answer most."""
    feasible: bool
    """The mud fits, the limit is met at hand-over, and the land ends at the design level."""
    sand_pct: float
    fill_liquid_limit_pct: float | None
    fill_plasticity_index: float | None
    mud_solids_m3: float
    bulking_factor: float
    fits: bool
    peak_level_m: float
    allowed_level_m: float
    overtopping_probability: float | None
    capping_water_content_pct: float
    """Of the whole fill, when capping starts."""
    meets_limit: bool
    untreated_residual_settlement_m: float
    drain_spacing_m: float | None
    surcharge_kpa: float
    settlement_m: float
    """Of fill and seabed, from the start of capping to the end of primary consolidation."""
    residual_settlement_m: float
    residual_band_m: PercentileBand | None = None
    probability_within_limit: float | None = None
    ready_day: float | None
    ready_band_day: DayBand | None = None
    cap_thickness_m: float
    extra_fill_m: float | None
    extra_fill_m3: float | None


class PlanSoilState(Output):
    """Grading by mass, and limits. What the tests do not determine is null."""

    gravel_pct: float
    sand_pct: float
    fines_pct: float
    silt_pct: float | None
    clay_pct: float | None
    """Under 0.005 mm."""
    coarse_silt_ratio: float | None
    """0.02 to 0.075 mm over everything finer."""
    liquid_limit_pct: float | None
    plastic_limit_pct: float | None
    plasticity_index: float | None


class PlanSeparation(Output):
    """What separates out as sand, and what is left as fine fill."""

    samples: int
    """How many were blended."""
    specific_gravity: float
    in_situ_void_ratio: float
    dredged: PlanSoilState
    fill: PlanSoilState
    limits_source: Literal["measured", "estimated"] | None
    """Of the dredged soil's limits."""
    fill_jgs_symbol: str | None
    fill_uscs_symbol: str | None
    sand_pct: float
    """Share of the solids that drops out at the discharge, gravel included."""
    sand_void_ratio: float | None
    sand_volume_m3: float = 0
    """Of the heap, voids included."""


class PlanMudLaws(Output):
    source: Literal["given", "columns", "index-tests"]
    material: Mud


class PlanPondShape(Output):
    floor_level_m: float
    crest_level_m: float
    allowed_level_m: float
    """Crest less freeboard."""
    water_level_m: float
    level_m: list[float]
    """From the floor to at least the crest."""
    area_m2: list[float]


class PlanSeabedStratum(Output):
    """One layer before filling, and its compression under the mud, cap and service load."""

    name: str | None
    top_level_m: float
    bottom_level_m: float
    thickness_m: float
    compressible: bool
    void_ratio: float | None
    compression_index: float | None
    cv_m2_per_year: float | None
    cv_cm2_per_day: float | None
    initial_effective_stress_kpa: float
    """At its middle."""
    final_effective_stress_kpa: float
    final_settlement_m: float
    """From the start of filling to the end of primary consolidation, without a surcharge."""


class PlanFilling(Output):
    """The pond under the mud's own weight, as if it were never capped."""

    in_situ_volume_m3: float
    solids_m3: float
    mud_solids_m3: float
    sand_solids_m3: float
    bulking_factor: float
    """Volume of mud and sand at the end of filling over the in-situ volume."""
    final_bulking_factor: float
    fits: bool
    peak_level_m: float
    peak_day: float
    overflow_day: float | None
    largest_in_situ_volume_m3: float | None
    """That would fit on the same days."""
    lowest_crest_level_m: float
    forecast: MudLineForecast
    ensemble: EnsembleSpread | None


class PlanCapping(Output):
    """The fill when capping starts."""

    day: float
    level_m: float
    water_content_pct: float
    """Of the whole fill."""
    unfinished_settlement_m: float
    """What fill and seabed would still settle under the mud's weight alone."""
    profile: MudProfile


class PlanSettlement(Output):
    """Fill and seabed under cap and service load."""

    creep_m: float | None
    """After hand-over, under `land`'s design; null where no creep index is given."""
    primary_limit_m: float
    """The limit less `creep_m`: what is left for that design's primary consolidation."""
    untreated: ImprovementOption
    """No drains and no surcharge."""
    options: list[ImprovementOption]
    """One for each surcharge, the lightest first, with drains only where it needs them."""
    recommended: ImprovementOption | None
    """The lightest surcharge that meets the limit; null if none does."""
    untreated_forecast: MudLineForecast
    treated_forecast: MudLineForecast | None
    """Of `land`'s design; null where that is untreated."""


class PlanLand(Output):
    """The recommended design or, where none meets the limit, the one that comes closest."""

    meets_limit: bool
    handover_day: float
    ready_day: float | None
    """The earliest hand-over that meets the limit; null if waiting never does."""
    residual_settlement_m: float
    """After `handover_day`, creep included."""
    drain_spacing_m: float | None
    drain_pattern: Literal["square", "triangular"] | None
    drain_tip_level_m: float | None
    """Before the seabed settles."""
    surcharge_kpa: float
    area_m2: float
    """Of the pond at the design level."""
    design_level_m: float
    cap_thickness_m: float
    extra_fill_m: float | None
    """Beyond the planned cap; negative for less. Null if no cap ends at the design level."""
    extra_fill_m3: float | None
    handover_level_m: float
    final_surface_level_m: float
    """With the next two, the levels at the end of primary consolidation."""
    final_mud_level_m: float
    final_floor_level_m: float
    fill_thickness_m: float
    """Between those last two, the sand included."""
    final_surface_band_m: PercentileBand | None
    """Of `final_surface_level_m` under this design, where there is uncertainty."""
    residual_band_m: PercentileBand | None = None
    ready_band_day: DayBand | None = None
    probability_within_limit: float | None = None
    """Share of the members that meet the limit on `handover_day`."""
    design_probability: float | None = None
    """As asked. `meets_limit` and `ready_day` are then for that share of the members."""


class NarrowingTest(Worded):
    """How much of each P10 to P90 band a test would remove if it fixed its inputs exactly."""

    test: NarrowingTestName
    description: Message
    inputs: list[str]
    """Pointers into the request of the `filling` step."""
    peak_level_narrowing_m: float
    final_level_narrowing_m: float
    description_template: MessageTemplate | None = None


class ReclamationPlan(Answer):
    warnings: list[FileNotice]  # type: ignore[assignment]
    name: str | None
    notes: str | None
    summary: PlanSummary
    separation: PlanSeparation
    mud: PlanMudLaws
    pond: PlanPondShape
    seabed: list[PlanSeabedStratum]
    filling: PlanFilling
    capping: PlanCapping
    settlement: PlanSettlement
    land: PlanLand
    narrowing_tests: list[NarrowingTest]
    """For a screening answer, the most useful first; otherwise empty."""
