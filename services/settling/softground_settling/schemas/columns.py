"""Settling-column tests."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from softground.checks import rising, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_settling.schemas.ensembles import InputCovariance
from softground_settling.schemas.materials import Mud
from softground_settling.schemas.quantities import FluidGravity, SpecificGravity, WaterContent

_Minutes = Annotated[float, Field(ge=0, le=1e8)]
_Pick = Annotated[float, Field(ge=1e-3, le=1e8)]
_Height = Annotated[float, Field(ge=0.1, le=5000)]

_TIMES = [10, 30, 100, 200, 400, 800, 1500, 3000, 6000, 12000, 24000, 48000, 96000, 192000]
INVENTED_COLUMNS: list[dict[str, Any]] = [
    {
        "initial_height_cm": tall[0],
        "water_content_pct": 1000,
        "time_min": _TIMES,
        "height_cm": tall[1:],
    }
    for tall in (
        [50, 49.4, 48.2, 44, 38, 29.8, 27.1, 24.9, 22.7, 20.6, 20.1, 20, 20, 19.9, 19.9],
        [100, 99.4, 98.2, 94, 88, 76, 54.2, 49.8, 45.3, 41.3, 37.6, 36.9, 36.9, 36.8, 36.7],
    )
]


class SettlingColumn(Input):
    """Height of the interface against time in one cylinder."""

    name: str | None = Field(None, max_length=200)
    initial_height_cm: _Height
    water_content_pct: WaterContent
    """Initial, salt-corrected."""
    time_min: list[_Minutes] = Field(min_length=3, max_length=5000)
    height_cm: list[_Height] = Field(min_length=3, max_length=5000)
    t0_min: _Pick | None = None
    """Overrides the pick of the start of consolidation."""
    t100_min: _Pick | None = None
    """Overrides the pick of its end."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "time_min", "height_cm")
        rising("time_min", self.time_min)
        for index, (time, height) in enumerate(zip(self.time_min, self.height_cm, strict=True)):
            if 0 < time < 1e-3:
                raise InputError(
                    f"/time_min/{index}",
                    Message("Must be 0 or at least 0.001; got {time:g}.", time=time),
                )
            if height > 1.02 * self.initial_height_cm:
                raise InputError(
                    f"/height_cm/{index}",
                    Message(
                        "Cannot exceed the initial {initial_height_cm:g} cm; got {height:g}.",
                        initial_height_cm=self.initial_height_cm,
                        height=height,
                    ),
                )
        if self.t0_min and self.t100_min and self.t100_min <= self.t0_min:
            raise InputError(
                "/t100_min",
                Message(
                    "Must follow t0_min {t0_min:g}; got {t100_min:g}.",
                    t0_min=self.t0_min,
                    t100_min=self.t100_min,
                ),
            )
        return self


class ColumnSet(Input):
    specific_gravity: SpecificGravity
    fluid_specific_gravity: FluidGravity | None = None
    """1.025 (sea water) unless given."""
    columns: list[SettlingColumn] = Field(min_length=1, max_length=40)


class ColumnTestRequest(ColumnSet):
    model_config = example({"specific_gravity": 2.566, "columns": INVENTED_COLUMNS})

    design_water_content_pct: WaterContent | None = None
    """Picks the nearest series for the top-level constants; else the one with most columns."""


class ColumnStages(Output):
    """One column. A stage that the readings do not show is null."""

    name: str | None
    water_content_pct: float
    solids_height_cm: float
    vt_cm_per_min: float | None
    t0_min: float | None
    t0_height_cm: float | None
    t100_min: float | None
    t100_height_cm: float | None
    cs: float | None
    cs_standard_error: float | None
    h1_cm: float | None
    creep_slope: float | None
    """Of log H against log t after t100, positive downwards."""
    virtual_start_min: float | None
    virtual_start_height_cm: float | None
    time_min: list[float]
    height_cm: list[float]
    fitted_height_cm: list[float]
    rms_residual_cm: float


class SlurryCompressionCurve(Output):
    """log f = log f1 − c'c log p (Yano's eqs. 10 to 14), over the stresses the columns reached."""

    log_compression_index: float
    """c'c = 1 − C_K."""
    volume_ratio_at_1_gf_per_cm2: float
    stress_kpa: list[float]
    void_ratio: list[float]


class ColumnConstants(Output):
    """From columns of one initial water content. `low` and `high` bound a 90 % interval."""

    water_content_pct: float
    column_indices: list[int]
    vt_cm_per_min: float | None
    cs: float | None
    h1_ratio: float | None
    """h1 / Hs."""
    ck: float | None
    ck_standard_error: float | None
    ck_low: float | None
    ck_high: float | None
    h2_cm: float | None
    h2_standard_error_cm: float | None
    h2_low_cm: float | None
    h2_high_cm: float | None
    start_ck: float | None
    """Of the line at t0."""
    start_h2_cm: float | None
    compression_curve: SlurryCompressionCurve | None
    material: Mud | None
    """Ready for a `yano-1985` prediction."""
    covariance: InputCovariance | None
    """Of C_K and h2, ready for an ensemble."""


class WaterContentTrend(Output):
    """quantity = intercept + slope · w0 (%), through the series."""

    quantity: str
    slope_per_pct: float
    intercept: float
    water_content_pct: list[float]
    values: list[float]


class ColumnTest(ColumnConstants, Answer):
    columns: list[ColumnStages]
    series: list[ColumnConstants]
    trends: list[WaterContentTrend]
