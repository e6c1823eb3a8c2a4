"""Boreholes as an import answers them and a site assessment takes them back.

Values stand as delivered, slips included, so the bounds here only keep arithmetic finite.
Whoever uses a value judges whether it is plausible. Depths are vertical.
"""

from typing import Annotated, Literal

from pydantic import Field

from softground.schema import WHOLE, Input

LARGEST_VALUE = 1e12
LONGEST_TEXT = 10_000
MOST_ROWS = 200_000

Delivered = Annotated[float, Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)]
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]


class Located(Input):
    """Something read from a file."""

    file: Text | None = None
    """The upload, followed by the path inside a zip or the sheet of a workbook."""
    row: Annotated[int, Field(ge=0, le=10**9), WHOLE] | None = None
    """As a spreadsheet numbers it; in XML and AGS, the line."""


class BoreholePosition(Input):
    latitude_deg: Delivered | None = None
    longitude_deg: Delivered | None = None
    datum: Text | None = None
    """Of latitude and longitude: `Tokyo`, `JGD2000`, `JGD2011`, `JGD2024`, or the file's own."""
    easting_m: Delivered | None = None
    northing_m: Delivered | None = None
    """In Japan's plane rectangular systems this is X, and the easting is Y."""
    crs: Text | None = None
    """Of easting and northing: `EPSG:27700`, or as the file has it."""


class LoggedLayer(Located):
    top_m: Delivered
    bottom_m: Delivered
    description: Text = ""
    symbol: Text | None = None
    """The log's soil symbol or legend code."""


class SptRecord(Located):
    depth_m: Delivered | None = None
    """Where the test starts: in Japanese logs the main drive, in AGS the seating drive."""
    blows: Annotated[int, Field(ge=0, le=10**6), WHOLE] | None = None
    """Of the main drive. They are the N value only at a penetration of 300 mm."""
    penetration_mm: Delivered | None = None
    """Of the main drive."""


class Sample(Located):
    sample: Text | None = None
    """Its name."""
    top_m: Delivered | None = None
    bottom_m: Delivered | None = None
    wet_density_g_per_cm3: Delivered | None = None
    dry_density_g_per_cm3: Delivered | None = None
    particle_density_g_per_cm3: Delivered | None = None
    water_content_pct: Delivered | None = None
    void_ratio: Delivered | None = None
    saturation_pct: Delivered | None = None
    gravel_pct: Delivered | None = None
    """Over 2 mm, cobbles included."""
    sand_pct: Delivered | None = None
    silt_pct: Delivered | None = None
    clay_pct: Delivered | None = None
    fines_pct: Delivered | None = None
    """Where the file gives it apart from silt and clay."""
    fines_size_mm: Delivered | None = None
    """The bound between sand and silt, where it is not 0.075 mm."""
    clay_size_mm: Delivered | None = None
    """The bound between silt and clay, where it is not 0.005 mm."""
    grading_size_mm: list[Delivered] | None = Field(None, max_length=MOST_ROWS)
    """The grading curve, from fine to coarse."""
    grading_passing_pct: list[Delivered] | None = Field(None, max_length=MOST_ROWS)
    uniformity: Delivered | None = None
    d10_mm: Delivered | None = None
    d20_mm: Delivered | None = None
    d50_mm: Delivered | None = None
    liquid_limit_pct: Delivered | None = None
    plastic_limit_pct: Delivered | None = None
    plasticity_index: Delivered | None = None
    non_plastic: bool = False
    """A limit was reported as NP, or as -1; that limit is then null."""
    jgs_symbol: Text | None = None
    jgs_name: Text | None = None
    description: Text | None = None
    compression_index: Delivered | None = None
    swelling_index: Delivered | None = None
    yield_stress_kpa: Delivered | None = None
    cv_cm2_per_day: Delivered | None = None
    mv_m2_per_kn: Delivered | None = None
    qu_kpa: Delivered | None = None
    """Unconfined compressive strength."""
    su_kpa: Delivered | None = None
    """Undrained shear strength from a triaxial or vane test."""
    cohesion_kpa: Delivered | None = None
    friction_angle_deg: Delivered | None = None
    effective_cohesion_kpa: Delivered | None = None
    effective_friction_angle_deg: Delivered | None = None
    spt_n: Delivered | None = None
    repeats: dict[Text, Annotated[list[Delivered], Field(max_length=1000)]] = Field(
        default_factory=dict, max_length=100
    )
    """Every value of a field that was measured more than once; for information only."""


class SheetStage(Input):
    """One load increment, with the laboratory's own reduction of it."""

    stress_kpa: Delivered | None = None
    """At its end."""
    void_ratio: Delivered | None = None
    """At its end."""
    compression_mm: Delivered | None = None
    mv_m2_per_kn: Delivered | None = None
    cv_cm2_per_day: Delivered | None = None
    """Not multiplied by the primary compression ratio."""
    t90_min: Delivered | None = None
    dial_before_mm: Delivered | None = None
    """The reading just before loading."""
    time_min: list[Delivered] = Field(default_factory=list, max_length=MOST_ROWS)
    dial_mm: list[Delivered] = Field(default_factory=list, max_length=MOST_ROWS)


class OedometerSheet(Located):
    """A step-loading oedometer test: a JIS A 1217 sheet, or AGS's CONG and CONS."""

    sample: Text | None = None
    top_m: Delivered | None = None
    bottom_m: Delivered | None = None
    specimen_height_mm: Delivered | None = None
    particle_density_g_per_cm3: Delivered | None = None
    wet_density_g_per_cm3: Delivered | None = None
    water_content_pct: Delivered | None = None
    void_ratio: Delivered | None = None
    """Before the first load."""
    compression_index: Delivered | None = None
    yield_stress_kpa: Delivered | None = None
    remoulded: bool = False
    """The specimen was remoulded or compacted, so it does not show the ground's own state."""
    stages: list[SheetStage] = Field(default_factory=list, max_length=1000)
    """In test order, unloading included."""


class Borehole(Input):
    name: Text
    file_format: Literal["japanese-delivery", "ags", "table"] | None = None
    """What it was read from; of several files, its log. It hints at where the site is."""
    position: BoreholePosition | None = None
    ground_level_m: Delivered | None = None
    """Elevation of the borehole's mouth."""
    water_depth_m: Delivered | None = None
    """Of the water table below ground; negative where water stands above it."""
    water_readings_m: list[Delivered] = Field(default_factory=list, max_length=MOST_ROWS)
    """Every water depth that was logged, earliest first; for information only."""
    layers: list[LoggedLayer] = Field(default_factory=list, max_length=MOST_ROWS)
    spt: list[SptRecord] = Field(default_factory=list, max_length=MOST_ROWS)
    samples: list[Sample] = Field(default_factory=list, max_length=MOST_ROWS)
    oedometer_sheets: list[OedometerSheet] = Field(default_factory=list, max_length=MOST_ROWS)
