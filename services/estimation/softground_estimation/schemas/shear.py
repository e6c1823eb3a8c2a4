"""Drained triaxial and direct shear tests."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example

_Name = Annotated[str, Field(max_length=200)]
_VoidRatio = Annotated[float, Field(ge=0.05, le=50)]
_AppliedStress = Annotated[float, Field(ge=0.1, le=1e5)]
_RECORD = Field(min_length=5, max_length=100_000)
_Stresses = Annotated[list[Annotated[float, Field(ge=-1e6, le=1e6)]], _RECORD]
_Progress = Annotated[list[Annotated[float, Field(ge=-1, le=100)]], _RECORD]
_Changes = Annotated[list[Annotated[float, Field(ge=-50, le=50)]], _RECORD]
_SPECIMENS = Field(min_length=1, max_length=200)


class _Specimen(Input):
    name: _Name | None = None
    series: _Name | None = None
    """Specimens of one series share an envelope. Omitted, they are grouped by void ratio."""
    initial_void_ratio: _VoidRatio | None = None
    """As placed, before consolidation."""

    def _check_parallel(self, first: str, *others: str) -> None:
        count = len(getattr(self, first))
        for name in others:
            if (length := len(getattr(self, name))) != count:
                raise InputError(
                    f"/{name}",
                    Message(
                        "This has {length} readings; {first} has {count}.",
                        length=length,
                        first=first,
                        count=count,
                    ),
                )


class TriaxialSpecimen(_Specimen):
    cell_pressure_kpa: _AppliedStress
    """Effective, and constant during shear."""
    consolidated_void_ratio: _VoidRatio | None = None
    """At the start of shear."""
    compression_coefficient_per_kpa: Annotated[float, Field(ge=0, le=1)] | None = None
    """C of eq. 1, from an isotropic test. Omitted, it comes from the two void ratios."""
    axial_strain_pct: _Progress
    deviator_stress_kpa: _Stresses
    volumetric_strain_pct: _Changes
    """From the start of shear."""

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        self._check_parallel("axial_strain_pct", "deviator_stress_kpa", "volumetric_strain_pct")
        return self


class DirectShearSpecimen(_Specimen):
    normal_stress_kpa: _AppliedStress
    shear_displacement_mm: _Progress
    shear_stress_kpa: _Stresses
    vertical_displacement_mm: _Changes

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        self._check_parallel(
            "shear_displacement_mm", "shear_stress_kpa", "vertical_displacement_mm"
        )
        return self


class _Tests(Input):
    positive_volume_change: Literal["compression", "dilation"] | None = None
    """The sign of the readings; `compression` when omitted."""
    min_void_ratio: _VoidRatio | None = None
    max_void_ratio: _VoidRatio | None = None
    """With `min_void_ratio`, gives relative densities."""
    slope_window_ratio: Annotated[float, Field(ge=0.01, le=1)] | None = None
    """The dilation rate is fitted over the strain at peak ± this share of it; 0.2 when omitted."""

    @model_validator(mode="after")
    def _density_limits(self) -> Self:
        least, most = self.min_void_ratio, self.max_void_ratio
        if (least is None) != (most is None):
            missing = "/min_void_ratio" if least is None else "/max_void_ratio"
            raise InputError(
                missing, Message("Give both min_void_ratio and max_void_ratio, or neither.")
            )
        if least and most and most - least < 0.01:
            raise InputError(
                "/max_void_ratio",
                Message(
                    "Must be above min_void_ratio ({least:g}); got {most:g}.",
                    least=least,
                    most=most,
                ),
            )
        return self


def _invented_triaxial(cell: int, dense: bool) -> dict[str, Any]:
    ratios = [0, 2.6, 3.5, 3.8, 3.7, 3.4, 3.1, 2.9, 2.8, 2.8]
    volumes = [0, 0.4, 0, -0.9, -1.8, -2.5, -3, -3.2, -3.3, -3.3]
    if not dense:
        ratios = [0, 1.5, 2.2, 2.6, 2.8, 2.9, 2.85, 2.8, 2.8, 2.8]
        volumes = [0, 0.9, 1.5, 1.9, 2.2, 2.4, 2.5, 2.6, 2.6, 2.6]
    placed = 0.95 if dense else 1.3
    return {
        "cell_pressure_kpa": cell,
        "initial_void_ratio": placed,
        "consolidated_void_ratio": round(placed - cell / 5000, 3),
        "axial_strain_pct": list(range(0, 20, 2)),
        "deviator_stress_kpa": [round(cell * ratio) for ratio in ratios],
        "volumetric_strain_pct": volumes,
    }


def _invented_direct_shear(normal: int) -> dict[str, Any]:
    ratios = [0, 0.55, 0.82, 0.93, 0.9, 0.82, 0.75, 0.72, 0.71, 0.71]
    return {
        "normal_stress_kpa": normal,
        "shear_displacement_mm": [0, 0.7, 1.4, 2.1, 2.8, 3.5, 4.2, 4.9, 5.6, 6.3],
        "shear_stress_kpa": [round(5 + normal * ratio) if ratio else 0 for ratio in ratios],
        "vertical_displacement_mm": [0, 0.04, 0, -0.13, -0.26, -0.35, -0.4, -0.42, -0.43, -0.43],
    }


_TRIAXIAL_EXAMPLE: dict[str, Any] = {
    "specimens": [_invented_triaxial(cell, dense) for dense in (True, False) for cell in (50, 200)],
    "min_void_ratio": 0.8,
    "max_void_ratio": 1.525,
}
_DIRECT_SHEAR_EXAMPLE: dict[str, Any] = {
    "specimens": [_invented_direct_shear(normal) for normal in (50, 100, 200)]
}


class TriaxialTestsRequest(_Tests):
    model_config = example(_TRIAXIAL_EXAMPLE)

    specimens: Annotated[list[TriaxialSpecimen], _SPECIMENS]


class DirectShearTestsRequest(_Tests):
    model_config = example(_DIRECT_SHEAR_EXAMPLE)

    specimens: Annotated[list[DirectShearSpecimen], _SPECIMENS]


class TriaxialStrength(Output):
    deviator_stress_kpa: float
    friction_angle_deg: float
    """Of this one circle, with no cohesion."""


class DirectShearStrength(Output):
    shear_stress_kpa: float
    friction_angle_deg: float
    """Of this one point, with no cohesion."""


class _SpecimenResult(Output):
    name: str | None
    series: str
    relative_density_pct: float | None
    """Of the initial void ratio, or else the consolidated one."""
    dilation_rate: float
    """The slope of the volume or height curve at peak stress, positive in dilation."""
    dilation_rate_standard_error: float
    reached_peak: bool
    reached_steady_state: bool


class TriaxialResult(_SpecimenResult):
    cell_pressure_kpa: float
    axial_strain_at_peak_pct: float
    volumetric_strain_at_peak_pct: float
    """Compression positive."""
    void_ratio_at_peak: float | None
    peak: TriaxialStrength
    steady: TriaxialStrength | None
    """The mean over the last tenth of the test."""
    dilatancy_corrected: TriaxialStrength | None
    """Eq. 4."""
    compression_coefficient_per_kpa: float | None
    """C of eq. 1."""
    dilatancy_coefficient_per_kpa: float | None
    """D of eq. 1 up to the peak, with its factor √2 as printed; negative in dilation."""


class DirectShearResult(_SpecimenResult):
    normal_stress_kpa: float
    shear_displacement_at_peak_mm: float
    peak: DirectShearStrength
    steady: DirectShearStrength | None
    """The mean over the last tenth of the test."""
    dilatancy_corrected: DirectShearStrength | None
    """Eq. 3."""
    side_friction_corrected: DirectShearStrength | None
    """Eq. 5: the steady strength plus the work of dilation."""


class CoulombEnvelope(Output):
    cohesion_kpa: float | None
    friction_angle_deg: float | None
    """Null, with the cohesion, unless there are two stress levels and strength rises with them."""
    cohesionless_friction_angle_deg: float
    """Of the best line through the origin."""


class TriaxialSeries(Output):
    series: str
    specimens: list[int]
    """Places in the request, from 0."""
    peak: CoulombEnvelope
    steady: CoulombEnvelope | None
    dilatancy_corrected: CoulombEnvelope | None


class DirectShearSeries(TriaxialSeries):
    side_friction_corrected: CoulombEnvelope | None


class CriticalVoidRatio(Output):
    cell_pressure_kpa: float
    method: Literal["dilation-rate", "casagrande"]
    basis: Literal["initial", "consolidated", "at-peak"]
    """The void ratio plotted: the paper's curves A, B and C, and a, b and c for Casagrande."""
    void_ratio: float | None
    extrapolated: bool
    """No two specimens lie on either side of zero."""
    tested_min_void_ratio: float
    tested_max_void_ratio: float
    specimens: list[int]


class TriaxialTestsAnswer(Answer):
    specimens: list[TriaxialResult]
    envelopes: list[TriaxialSeries]
    critical_void_ratios: list[CriticalVoidRatio]


class DirectShearTestsAnswer(Answer):
    specimens: list[DirectShearResult]
    envelopes: list[DirectShearSeries]
