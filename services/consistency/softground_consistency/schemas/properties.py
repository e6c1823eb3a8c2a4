"""Surface, compressibility and strength of sandy clay."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, exactly_one
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Percentage, example
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consistency.schemas.common import Limit, require_plastic

_Stress = Annotated[float, Field(ge=0, le=1e6)]
_Depth = Annotated[float, Field(ge=0, le=12_000)]


class SpecificSurfaceRequest(Input):
    model_config = example({"fines_liquid_limit_pct": 122, "fines_content_pct": 56})

    fines_liquid_limit_pct: Annotated[float, Field(gt=19, le=5000)] | None = None
    fines_specific_surface_m2_per_g: Annotated[float, Field(gt=0, le=10_000)] | None = None
    fines_content_pct: Percentage = 100
    coarse_specific_surface_m2_per_g: Annotated[float, Field(ge=0, le=10_000)] = 0

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        exactly_one(self, "fines_liquid_limit_pct", "fines_specific_surface_m2_per_g")
        return self


class SpecificSurfaceAnswer(Answer):
    fines_specific_surface_m2_per_g: float
    fines_liquid_limit_pct: float
    specific_surface_m2_per_g: float
    """Of the mixture."""
    liquid_limit_pct: float | None
    """Of the mixture, from its surface alone (eq. 7). The `mixture` route fits tests better."""


class CompressionCoefficients(Input):
    a: Annotated[float, Field(gt=0, le=10)]
    b: Annotated[float, Field(ge=-1000, le=1000)]


class CompressionIndexRequest(Input):
    model_config = example({"liquid_limit_pct": 66, "plastic_limit_pct": 30})

    liquid_limit_pct: Limit
    plastic_limit_pct: Limit | None = None
    liquid_limit_coefficients: CompressionCoefficients | None = None
    """Your own, for Cc = a (wL − b)."""
    both_limits_coefficients: CompressionCoefficients | None = None
    """Your own, for Cc = a Ip wL / wP + b. The paper gives none."""

    @model_validator(mode="after")
    def _limits(self) -> Self:
        require_plastic(self.liquid_limit_pct, self.plastic_limit_pct)
        if self.both_limits_coefficients and self.plastic_limit_pct is None:
            raise InputError(
                "/plastic_limit_pct", Message("both_limits_coefficients needs this field.")
            )
        return self


class CompressionIndexAnswer(Answer):
    """Cc by each relation; null where its input is missing or it is not positive."""

    from_plasticity_index: float | None
    """0.0133 Ip, the relation Kumamoto recommends."""
    from_liquid_limit_europe: float | None
    """0.009 (wL − 10)."""
    from_liquid_limit_japan: float | None
    """0.0125 (wL − 20), the mean of Japanese regressions."""
    from_liquid_limit_local: float | None
    from_both_limits: float | None


class StrengthCorrectionRequest(Input):
    model_config = example(
        {
            "qu_kpa": 30,
            "clay_content_pct": 15,
            "vertical_effective_stress_kpa": 50,
            "water_depth_m": 8,
            "depth_m": 10,
            "water_unit_weight_kn_per_m3": 10.1,
        }
    )

    qu_kpa: Annotated[float, Field(gt=0, le=1e6)]
    clay_content_pct: Annotated[float, Field(ge=1, le=100)]
    """Under 5 µm. The correction grows without bound towards 0, so under 1 % is refused."""
    vertical_effective_stress_kpa: _Stress
    depth_m: _Depth | None = None
    """Below the seabed."""
    water_depth_m: _Depth | None = None
    """Above the seabed; by default 0."""
    water_unit_weight_kn_per_m3: Annotated[float, Field(ge=9, le=13)] = WATER_UNIT_WEIGHT_KN_PER_M3
    pore_pressure_kpa: _Stress | None = None
    """In place of the depths, as on land."""
    friction_angle_deg: Annotated[float, Field(gt=0, le=60)] | None = None
    """φ', for K0. With neither, the mean effective stress is 0.7 of the vertical."""
    k0: Annotated[float, Field(gt=0, le=10)] | None = None

    @model_validator(mode="after")
    def _alternatives(self) -> Self:
        exactly_one(self, "depth_m", "pore_pressure_kpa")
        at_most_one(self, "water_depth_m", "pore_pressure_kpa")
        at_most_one(self, "friction_angle_deg", "k0")
        return self


class StrengthCorrectionAnswer(Answer):
    shear_strength_kpa: float
    uncorrected_shear_strength_kpa: float
    """qu / 2."""
    alpha: float
    beta: float
    k0: float | None
    """Null where the paper's 0.7 was used."""
    mean_stress_ratio: float
    """Mean over vertical effective stress."""
    pore_pressure_kpa: float
    mean_total_stress_kpa: float
