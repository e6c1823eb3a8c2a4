"""The parts of a plan's request: soil, schedule, mud, seabed, use and uncertainty."""

from typing import Annotated, Literal, Self

import orjson
from pydantic import Field, model_validator

from softground.checks import at_most_one, exactly_one, given
from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import WHOLE, Input, Severity
from softground_consistency.schemas.dredged import DredgedSample, FillGrading, PoreWater
from softground_gateway.ground.boreholes import LONGEST_TEXT, Borehole, Located, Sample, Text
from softground_gateway.ground.design import LayerOverride
from softground_settling.schemas.calibrations import MudCompressionPoint, MudPermeabilityPoint
from softground_settling.schemas.columns import SettlingColumn
from softground_settling.schemas.ensembles import InputCovariance, UncertainInput
from softground_settling.schemas.improvements import LandUse
from softground_settling.schemas.materials import CreepIndex, CvPerDay, CvPerYear, Mud
from softground_settling.schemas.quantities import Day, FluidGravity, Level, Volume, WaterContent
from softground_settling.schemas.segregation import SedimentSlice
from softground_settling.schemas.site import SeabedLayer
from softground_settling.schemas.strength import FillStrengthRule

MOST_REMARKS = 1000
MOST_SAMPLES = 5000
MOST_SEABED_LAYERS = 100
MUD_PROPERTIES = ("swelling_index", "horizontal_permeability_ratio", "secondary_compression_index")
"""What `mud` may give beside the laws, wherever those come from."""
_DEEPEST_TEMPLATE = 16

_Anisotropy = Annotated[float, Field(ge=0.1, le=100)]


def is_small_template(template: MessageTemplate | None) -> bool:
    """Whether a request may carry it: as JSON it is no longer than a text, and not deep."""
    try:
        encoded = orjson.dumps(template)
    except TypeError:
        return False
    return len(encoded) <= LONGEST_TEXT and _depth(template) <= _DEEPEST_TEMPLATE


def _depth(value: object) -> int:
    items = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, items), default=0) if isinstance(items, list) else 0


class UploadRemark(Located):
    """A warning from reading an uploaded file."""

    code: Text
    message: Text
    column: Text | None = None
    severity: Severity = "caution"
    message_template: MessageTemplate | None = None
    """As `/v1/imports` answers it, so that the message can be translated."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not is_small_template(self.message_template):
            detail = Message("It is too long or too deeply nested; leave it out.")
            raise InputError("/message_template", detail)
        return self


class DredgedSoil(Input):
    """The soil to be dredged. Each sample stands for an equal volume of it."""

    samples: list[Sample] = Field(min_length=1, max_length=MOST_SAMPLES)
    """As `/v1/imports` answers them. A form's files supply them."""
    dredged_depth_m: float | None = Field(None, gt=0, le=1000)
    """Samples that start at or below this depth are left out."""
    sand_void_ratio: float | None = Field(None, ge=0.1, le=5)
    """Of the sand heap at the discharge. Required where a sample holds sand, without `sediment`."""
    fill: FillGrading | None = None
    """What stays in the mud. Default: no sand, and all the coarse silt."""
    sediment: list[SedimentSlice] | None = Field(None, min_length=4, max_length=500)
    """Slices of a settled column of the whole soil, which show what separates."""
    reslurried: DredgedSample | None = None
    """Limits measured after slurrying in seawater; the fill's are then predicted from these."""
    pore_water: PoreWater = "seawater"
    fluid_specific_gravity: FluidGravity | None = None
    """Of the pond's water; 1.025 unless given."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        at_most_one(self, "sediment", "fill")
        return self


class DredgingStage(Input):
    """Soil dredged and pumped at a steady rate."""

    start_day: Day
    end_day: Day
    in_situ_volume_m3: Volume
    slurry_water_content_pct: WaterContent
    """In the pipeline, sand included. Yano reports about 1,000 % for a pump dredger in clay."""
    in_situ_water_content_pct: WaterContent | None = None
    """Where this stage's soil differs from the samples' mean."""


class PlanMudTests(Input):
    """What is known of the fine fill. With neither `material` nor `columns`, the plan screens."""

    material: Mud | None = None
    """Its finite-strain laws."""
    columns: list[SettlingColumn] | None = Field(None, min_length=1, max_length=40)
    """Settling columns of the fine fill, to which the laws are fitted."""
    compression_points: list[MudCompressionPoint] = Field([], max_length=200)
    """From seepage-consolidation or oedometer tests, fitted with the columns."""
    permeability_points: list[MudPermeabilityPoint] = Field([], max_length=200)
    swelling_index: float | None = Field(None, ge=1e-4, le=5)
    """Cs. Without it the mud does not swell when a surcharge comes off."""
    horizontal_permeability_ratio: _Anisotropy | None = None
    """kh / kv, for drains; 1 unless given."""
    secondary_compression_index: CreepIndex | None = None
    """Cαe. Without it the fill does not creep."""
    strength: FillStrengthRule | None = None
    """Default: 0.2 of the effective stress, the low end of the usual range that Yano quotes."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        at_most_one(self, "material", "columns")
        points = given(self, "compression_points", "permeability_points")
        if points and not self.columns:
            raise InputError(
                f"/{points[0]}", Message("These are fitted with columns; give those too.")
            )
        for name in given(self, *MUD_PROPERTIES):
            if self.material and getattr(self.material, name) is not None:
                raise InputError(f"/{name}", Message("The material already gives it."))
        return self


class PlanSeabedLayer(SeabedLayer):
    cv_range: Literal["all", "virgin"] = "virgin"
    """With `virgin`, cv is that past the yield stress, and k below yield is that at yield."""


class PlanSeabed(Input):
    """The ground under the pond's floor: `layers`, or a `borehole` drilled from the floor."""

    layers: list[PlanSeabedLayer] | None = Field(None, max_length=MOST_SEABED_LAYERS)
    """From the top down; empty for a rigid floor."""
    borehole: Borehole | None = None
    """Read as a site assessment reads it. In a form, a name alone picks one from the files."""
    overrides: list[LayerOverride] = Field([], max_length=200)
    """The engineer's values for ranges of the borehole's depth."""
    cv_m2_per_year: CvPerYear | None = None
    """For all of the borehole's clay."""
    cv_cm2_per_day: CvPerDay | None = None
    base: Literal["impervious", "drained"] | None = None
    """Under the lowest clay. Default: as the borehole shows, or else impervious."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.layers is None:
            exactly_one(self, "layers", "borehole")
        at_most_one(self, "layers", "borehole")
        at_most_one(self, "cv_m2_per_year", "cv_cm2_per_day")
        unused = given(self, "overrides", "cv_m2_per_year", "cv_cm2_per_day")
        if unused and not self.borehole:
            raise InputError(f"/{unused[0]}", Message("Only a borehole uses it."))
        for at, override in enumerate(self.overrides):
            if override.mv_m2_per_kn:
                detail = Message(
                    "Under a pond the seabed's strain is large: give compression_index."
                )
                raise InputError(f"/overrides/{at}/mv_m2_per_kn", detail)
        return self


class PlanLandUse(LandUse):
    final_level_m: Level
    """Design level of the cap's top when primary consolidation is over."""


class PlanUncertainty(Input):
    """Asks for P10 to P90. The scatter of fitted or estimated laws is added to what is given."""

    inputs: list[UncertainInput] = Field([], max_length=15)
    """Each points at a number under `/dredging`, `/mud/material` or `/seabed/layers`."""
    covariance: InputCovariance | None = None
    """Of `mud.material`, as a calibration answers it."""
    members: Annotated[int, Field(ge=10, le=20_000), WHOLE] = 200
    seed: Annotated[int, Field(ge=0, le=2**32 - 1), WHOLE] = 0
