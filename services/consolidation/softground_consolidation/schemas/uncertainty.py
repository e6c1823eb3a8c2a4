"""The scatter of a settlement case's layers, and the band that follows from it."""

from typing import Annotated, Literal

from pydantic import Field

from softground.schema import Input, Output

UncertainParameter = Literal["compressibility", "recompression", "yield_stress", "cv"]


class LayerScatter(Input):
    """One lognormal factor, with a median of 1, on a parameter of all these layers."""

    layers: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=1, max_length=200)]
    """Counted from 0."""
    parameter: UncertainParameter
    """`compressibility` is Cc with Cs, or mv, or a curve's slopes, and `recompression` is Cs alone.
    On a curve, `yield_stress` moves it along the stress axis."""
    log_standard_deviation: Annotated[float, Field(ge=0, le=3)]
    shared_variance_fraction: Annotated[float, Field(ge=0, le=1)] = 0
    """The part of its variance that it shares with the other factors on this parameter."""


class SettlementUncertainty(Input):
    factors: Annotated[list[LayerScatter], Field(max_length=800)]
    residual_limit_m: Annotated[float, Field(ge=0.001, le=100)] | None = None
    """Asks how likely the residual settlement is to stay within this."""


class SettlementPercentiles(Output):
    p10: float
    p50: float
    p90: float


class CurvePercentiles(Output):
    """One value for each of `time_day`."""

    p10: list[float]
    p50: list[float]
    p90: list[float]


class SettlementBand(Output):
    final_settlement_m: SettlementPercentiles
    settlement_m: CurvePercentiles
    residual_settlement_m: SettlementPercentiles | None
    probability_within_limit: float | None
    final_variance_shares: list[float]
    """For each factor, the part of the final settlement's variance that it causes."""
    residual_variance_shares: list[float] | None
