"""Dredged mud: its finite-strain laws and Yano's constants."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one, falling, rising, same_length
from softground.schema import Input
from softground_settling.schemas.quantities import (
    Conductivity,
    FluidGravity,
    SpecificGravity,
    Stress,
    VoidRatio,
)

CompressionIndex = Annotated[float, Field(ge=0.01, le=30)]
HeightExponent = Annotated[float, Field(ge=0.3, le=0.999)]
UnitHeight = Annotated[float, Field(ge=1.1, le=200)]
SettlingCoefficient = Annotated[float, Field(ge=0.005, le=1)]
CreepIndex = Annotated[float, Field(ge=1e-5, le=5)]
CvPerYear = Annotated[float, Field(ge=1e-3, le=1e5)]
CvPerDay = Annotated[float, Field(ge=0.03, le=3e6)]


class MudPowerCompressibility(Input):
    """e = a σ'^b, with σ' in kPa."""

    law: Literal["power"]
    a: float = Field(ge=0.2, le=100)
    b: float = Field(ge=-1, le=-0.01)


class MudLogCompressibility(Input):
    """e = void_ratio − compression_index · log10(σ' / stress_kpa)."""

    law: Literal["log"]
    void_ratio: VoidRatio
    stress_kpa: Stress
    compression_index: CompressionIndex


class MudScreeningCompressibility(Input):
    """For index tests only: the log law, and Yano's mv = 0.15 / σ' at low stress.

    The two meet at `stress_kpa` or at 29.4 kPa (0.3 kgf/cm²), whichever is lower.
    """

    law: Literal["screening"]
    void_ratio: VoidRatio
    """One point on the virgin line, such as the natural void ratio at the yield stress."""
    stress_kpa: Stress
    compression_index: CompressionIndex


class MudYanoCompressibility(Input):
    """Yano's eq. 10, from the material's `ck` and `h2_cm`."""

    law: Literal["yano"]


class MudTableCompressibility(Input):
    """Straight between points in e against log σ', and continued beyond the ends."""

    law: Literal["table"]
    stress_kpa: list[Stress] = Field(min_length=2, max_length=100)
    void_ratio: list[VoidRatio] = Field(min_length=2, max_length=100)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "stress_kpa", "void_ratio")
        rising("stress_kpa", self.stress_kpa)
        falling("void_ratio", self.void_ratio)
        return self


class MudPowerPermeability(Input):
    """k = c e^d."""

    law: Literal["power"]
    c_m_per_s: float = Field(ge=1e-20, le=1e-3)
    d: float = Field(ge=0, le=15)


class MudLogPermeability(Input):
    """log10(k / k_m_per_s) = (e − void_ratio) / permeability_index."""

    law: Literal["log"]
    k_m_per_s: Conductivity
    void_ratio: VoidRatio
    permeability_index: float = Field(ge=0.05, le=100)


class MudTablePermeability(Input):
    """Straight between points in log k against e, and continued beyond the ends."""

    law: Literal["table"]
    void_ratio: list[VoidRatio] = Field(min_length=2, max_length=100)
    k_m_per_s: list[Conductivity] = Field(min_length=2, max_length=100)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "void_ratio", "k_m_per_s")
        rising("void_ratio", self.void_ratio)
        rising("k_m_per_s", self.k_m_per_s)
        return self


class MudCv(Input):
    cv_m2_per_year: CvPerYear | None = None
    cv_cm2_per_day: CvPerDay | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "cv_m2_per_year", "cv_cm2_per_day")
        return self


class MudConstantCv(MudCv):
    """k = cv mv γ along the virgin line: for when only cv is known."""

    law: Literal["constant-cv"]


class MudFallingCv(MudCv):
    """As `constant-cv`, but below 29.4 kPa cv falls as σ'^exponent (the trend of Yano's §5)."""

    law: Literal["falling-cv"]
    exponent: float = Field(ge=0, le=1)
    """0 is a constant cv. With Yano's mv = 0.15 / σ', 1 is a constant k."""


MudCompressibility = Annotated[
    MudPowerCompressibility
    | MudLogCompressibility
    | MudScreeningCompressibility
    | MudYanoCompressibility
    | MudTableCompressibility,
    Field(discriminator="law"),
]
MudPermeability = Annotated[
    MudPowerPermeability | MudLogPermeability | MudTablePermeability | MudConstantCv | MudFallingCv,
    Field(discriminator="law"),
]


class Mud(Input):
    """A dredged soil. `finite-strain` needs the two laws; `yano-1985` needs `ck` and `h2_cm`."""

    specific_gravity: SpecificGravity
    fluid_specific_gravity: FluidGravity | None = None
    """Of the pore water; 1.025 (sea water) unless given."""
    compressibility: MudCompressibility | None = None
    permeability: MudPermeability | None = None
    swelling_index: float | None = Field(None, ge=1e-4, le=5)
    """Cs, per log10 cycle of unloading. Without it the mud does not swell."""
    secondary_compression_index: CreepIndex | None = None
    """Cαe. Without it the mud does not creep."""
    horizontal_permeability_ratio: float | None = Field(None, ge=0.1, le=100)
    """kh / kv, for drains; 1 unless given."""
    greatest_stress_shift_kpa: float | None = Field(None, ge=0, le=1e4)
    """The law is read at σ' + Z, where Z is the stress at which it gives the placed void ratio, up
    to this; 0.1 unless given. 0 keeps the law exact; a large value is Gibson's usual surface."""
    ck: HeightExponent | None = None
    """Slope of log H against log Hs at the end of consolidation (Yano's eq. 9)."""
    h2_cm: UnitHeight | None = None
    """Final height of 1 cm of solids (eq. 9)."""
    cs: SettlingCoefficient | None = None
    """Slope of log H against log t (eq. 7)."""
    h1_ratio: float | None = Field(None, ge=1, le=1e6)
    """h1 / Hs, with h1 the height of eq. 7 at one minute. Sets the time scale from columns."""
    start_h2_cm: UnitHeight | None = None
    """Height of 1 cm of solids at the virtual start (eq. 15); the placed slurry's unless given."""
    settling_rate_cm_per_min: float | None = Field(None, ge=1e-6, le=1000)
    """vt, the constant rate at which the interface first falls."""
    tested_solids_height_cm: float | None = Field(None, ge=0.01, le=1e4)
    """Hs of the tallest column, to show how far a forecast extrapolates."""
    tested_stress_kpa: Stress | None = None
    """The greatest stress that the laws were fitted to, for the same purpose."""
