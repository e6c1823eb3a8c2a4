"""The engineer's own choices about the ground."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, exactly_one
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input
from softground_consolidation.schemas.ground import ArtesianHead
from softground_consolidation.schemas.settlement import MOST_LAYERS
from softground_estimation.schemas.correlations import Correlations, Region
from softground_gateway.ground.boreholes import Text

DEEPEST_M = 1000
STRESS_HISTORY = ("yield_stress_kpa", "ocr", "pre_overburden_pressure_kpa")
OF_RIGID_SOIL = ("unit_weight_kn_per_m3", "friction_angle_deg")

_Depth = Annotated[float, Field(ge=0, le=DEEPEST_M)]
_Index = Annotated[float, Field(ge=1e-4, le=20)]
_Cv = Annotated[float, Field(ge=0.003, le=1e6)]
_Name = Annotated[str, Field(min_length=1, max_length=60)]
Drainage = Literal["top", "bottom", "both"]


class ClayValues(Input):
    cv_m2_per_year: _Cv | None = None
    """Past the yield stress."""
    cv_cm2_per_day: _Cv | None = None
    horizontal_permeability_ratio: Annotated[float, Field(ge=0.01, le=1000)] | None = None
    """ch over cv, for flow to drains. Default: 1."""
    ocr: Annotated[float, Field(ge=1, le=1000)] | None = None
    """Replaces the yield stress; 1 is normal consolidation."""
    pre_overburden_pressure_kpa: Annotated[float, Field(ge=0, le=50_000)] | None = None
    """Replaces the yield stress by the effective overburden plus this."""
    secondary_compression_index: Annotated[float, Field(ge=1e-5, le=5)] | None = None
    """Cαe. Without it there is no creep."""

    def values(self) -> dict[str, float]:
        """The soil values that were given."""
        numbers = ((name, getattr(self, name, None)) for name in _VALUES)
        return {name: value for name, value in numbers if value is not None}

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        at_most_one(self, "cv_m2_per_year", "cv_cm2_per_day")
        at_most_one(self, "ocr", "pre_overburden_pressure_kpa")
        return self


class SoilValues(ClayValues):
    """The engineer's values. They beat measurements and estimates, and carry no scatter."""

    compressible: bool | None = None
    """False makes the soil rigid."""
    drains: bool | None = None
    """Whether rigid soil between clays drains them."""
    unit_weight_kn_per_m3: Annotated[float, Field(ge=1, le=50)] | None = None
    void_ratio: Annotated[float, Field(ge=0.05, le=50)] | None = None
    compression_index: _Index | None = None
    swelling_index: _Index | None = None
    """The slope below the yield stress."""
    yield_stress_kpa: Annotated[float, Field(ge=0.1, le=50_000)] | None = None
    """The same at every depth."""
    mv_m2_per_kn: Annotated[float, Field(ge=1e-7, le=1)] | None = None
    """In place of the compression index."""
    su_kpa: Annotated[float, Field(ge=0, le=25_000)] | None = None
    """Undrained strength at the top of the stratum or range."""
    su_gradient_kpa_per_m: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Beside `su_kpa`. Default: 0."""
    friction_angle_deg: Annotated[float, Field(ge=0, le=60)] | None = None
    """Of rigid soil."""

    @property
    def wants_compressible(self) -> bool | None:
        """As stated, or as a compressibility implies."""
        if self.compressible is None and (self.compression_index or self.mv_m2_per_kn):
            return True
        return self.compressible

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        at_most_one(self, *STRESS_HISTORY)
        for name in ("compression_index", "swelling_index", *STRESS_HISTORY):
            at_most_one(self, name, "mv_m2_per_kn")
        if self.su_gradient_kpa_per_m is not None and self.su_kpa is None:
            raise InputError("/su_gradient_kpa_per_m", Message("Give su_kpa with it."))
        unused = [name for name in self.values() if name not in OF_RIGID_SOIL]
        if self.compressible is False and unused:
            detail = Message("A layer that is not compressible has no such value.")
            raise InputError(f"/{unused[0]}", detail)
        return self


_VALUES = tuple(name for name in SoilValues.model_fields if name not in ("compressible", "drains"))


class LayerOverride(SoilValues):
    """The engineer's values for a range of depth. They beat measurements and estimates."""

    top_m: _Depth
    bottom_m: _Depth
    """Below the deepest layer, this extends the profile."""
    stratum: _Name | None = None
    """Moves the range to this stratum. A new name makes a new stratum."""

    @model_validator(mode="after")
    def _has_thickness(self) -> Self:
        if self.bottom_m < self.top_m + 0.01:
            detail = Message(
                "{bottom:g} must be at least 0.01 below top_m, {top:g}.",
                bottom=self.bottom_m,
                top=self.top_m,
            )
            raise InputError("/bottom_m", detail)
        return self


class StratumSplit(Input):
    """What lies below a depth or a level becomes a stratum of its own."""

    name: _Name
    """Of the lower part."""
    depth_m: _Depth | None = None
    level_m: Annotated[float, Field(ge=-12_000, le=9000)] | None = None

    @model_validator(mode="after")
    def _one_bound(self) -> Self:
        exactly_one(self, "depth_m", "level_m")
        return self


class StratumDesign(SoilValues):
    """Changes to one stratum at every borehole: merged, then split, then renamed."""

    name: _Name
    """As the answer's `strata` have it, or as an earlier entry left it."""
    merge: list[_Name] = Field(default_factory=list, max_length=200)
    """Strata that become part of this one."""
    split: StratumSplit | None = None
    new_name: _Name | None = None


class GroundChoices(Input):
    water_table_depth_m: Annotated[float, Field(ge=-1000, le=DEEPEST_M)] | None = None
    """Negative under standing water. Default: the log's, or else the ground surface."""
    artesian_head_m: ArtesianHead | None = None
    """How far water from under the lowest clay would rise above the water table."""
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
            detail = Message("Must be 0, the surface; got {depth:g}.", depth=bounds[0])
            raise InputError("/layer_bounds_m/0", detail)
        for at, (above, depth) in enumerate(pairwise(bounds), start=1):
            if depth < above + 0.01:
                detail = Message(
                    "Must rise by at least 0.01; got {depth:g} after {above:g}.",
                    depth=depth,
                    above=above,
                )
                raise InputError(f"/layer_bounds_m/{at}", detail)
        return self


class BoreholeGround(GroundChoices):
    """What differs at one borehole."""

    name: Text


class GroundDesign(GroundChoices, ClayValues):
    """What holds for every borehole."""

    strata: list[StratumDesign] = Field(default_factory=list, max_length=200)
    """Applied in order. Their values beat the site's, and those of `layers` beat them."""
    group_by: Literal["site", "borehole"] | None = None
    """`site` makes all boreholes share their strata, and `borehole` none. Default: those within
    500 m of one another do, and so do up to 30 with no position."""
    region: Region | None = None
    """Outside Japan, estimates have wider bands. Default: from the positions or the files."""
    correlations: Correlations | None = None
    """As in `/v1/estimation/parameters`."""
