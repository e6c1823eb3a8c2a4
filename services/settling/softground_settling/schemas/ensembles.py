"""Uncertain inputs, and the spread of forecasts that follows from them."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from softground.checks import same_length
from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import WHOLE, Answer, Input, Output, Worded, example
from softground_settling.schemas.predictions import MARINE_CLAY, PondCase
from softground_settling.schemas.works import PondHandover

MOST_UNCERTAIN_INPUTS = 100

_Pointer = Annotated[str, Field(max_length=100, pattern=r"^(/[a-z0-9_]+)+$")]
_Number = Annotated[float, Field(ge=-1e12, le=1e12)]
_PARAMETERS = {
    "normal": {"standard_deviation"},
    "lognormal": {"log_standard_deviation"},
    "uniform": {"low", "high"},
    "triangular": {"low", "high"},
}


class UncertainInput(Input):
    """A distribution for one number of the request, which is its mean, median or mode."""

    pointer: _Pointer
    """Such as `/material/permeability/c_m_per_s`."""
    distribution: Literal["normal", "lognormal", "uniform", "triangular"]
    standard_deviation: float | None = Field(None, gt=0, le=1e12)
    """For `normal`."""
    log_standard_deviation: float | None = Field(None, gt=0, le=5)
    """For `lognormal`: of the natural logarithm. A 90 % band gives ln(high / low) / 3.29."""
    low: _Number | None = None
    """For `uniform` and `triangular`."""
    high: _Number | None = None
    at_least: _Number | None = None
    """A lower draw is raised to this, as an OCR is to 1."""
    group: str | None = Field(None, max_length=100)
    """Inputs of one group rise and fall together, as the layers of one stratum do."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("standard_deviation", "log_standard_deviation", "low", "high"):
            needed = name in _PARAMETERS[self.distribution]
            if needed != (getattr(self, name) is not None):
                detail = (
                    Message(
                        "Required by a {distribution} distribution.", distribution=self.distribution
                    )
                    if needed
                    else Message(
                        "Not used by a {distribution} distribution.", distribution=self.distribution
                    )
                )
                raise InputError(f"/{name}", detail)
        if self.low is not None and self.high is not None and self.high <= self.low:
            raise InputError(
                "/high",
                Message("Must exceed low {low:g}; got {high:g}.", low=self.low, high=self.high),
            )
        return self


class InputCovariance(Input):
    """Jointly normal inputs, centred on the request's values; as a calibration answers it."""

    pointers: list[_Pointer] = Field(min_length=1, max_length=20)
    logarithmic: list[bool] = Field(max_length=20)
    """Whether each row is of the natural logarithm of its input."""
    matrix: list[Annotated[list[_Number], Field(max_length=20)]] = Field(max_length=20)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "pointers", "logarithmic", "matrix")
        for index, row in enumerate(self.matrix):
            if len(row) != len(self.pointers) or row[index] < 1e-100:
                raise InputError(
                    f"/matrix/{index}",
                    Message(
                        "Needs {count} values, with a positive one on the diagonal.",
                        count=len(self.pointers),
                    ),
                )
        spread = np.sqrt(np.diag(self.matrix))
        correlation = np.array(self.matrix) / np.outer(spread, spread)
        symmetric = np.allclose(correlation, correlation.T, atol=1e-6)
        if not symmetric or np.linalg.eigvalsh(correlation)[0] < -1e-6:
            raise InputError("/matrix", Message("Must be symmetric and positive semi-definite."))
        return self


class PondUncertainty(Input):
    inputs: list[UncertainInput] = Field([], max_length=MOST_UNCERTAIN_INPUTS)
    """Independent of each other, unless they share a `group`."""
    covariance: InputCovariance | None = None
    members: Annotated[int, Field(ge=10, le=100_000), WHOLE] = 200
    seed: Annotated[int, Field(ge=0, le=2**32 - 1), WHOLE] = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.inputs and not self.covariance:
            raise InputError("/inputs", Message("Give inputs, a covariance, or both."))
        return self


class EnsembleRequest(PondCase):
    model_config = example(
        {
            "model": "finite-strain",
            "material": MARINE_CLAY,
            "placements": [
                {"start_day": 0, "end_day": 180, "slurry_height_m": 12, "void_ratio": 9}
            ],
            "pond": {"area_m2": 50_000, "crest_level_m": 12, "freeboard_m": 0.6},
            "uncertainty": {
                "members": 50,
                "inputs": [
                    {
                        "pointer": "/material/permeability/c_m_per_s",
                        "distribution": "lognormal",
                        "log_standard_deviation": 0.5,
                    }
                ],
            },
        }
    )

    model: Literal["yano-1985", "finite-strain"]
    uncertainty: PondUncertainty
    use: PondHandover | None = None
    """Asks for the bands of residual settlement and ready day."""

    @model_validator(mode="after")
    def _check_use(self) -> Self:
        if not self.use:
            return self
        if self.model != "finite-strain":
            raise InputError("/use", Message("Only the finite-strain model uses it."))
        day, works = self.use.handover_day, [self.placements[-1].end_day]
        works += [self.cap.end_day] if self.cap else []
        works += [self.drains.installation_day] if self.drains else []
        for load in self.loads:
            if load.start_day != day or load.end_day != day:
                works.append(load.end_day)
            if load.removal_day and load.removal_day != day:
                works.append(load.removal_day)
        self.use.check_follows(max(works))
        return self


class PercentileBand(Output):
    """P10 is the value that 10 % of members fall below."""

    p10: float
    p50: float
    p90: float


class DayBand(Output):
    """By P90, 90 % of members are ready. Null where waiting never makes that many ready."""

    p10: float | None
    p50: float | None
    p90: float | None


class HandoverSpread(Output):
    residual_settlement_m: PercentileBand
    """With creep."""
    ready_day: DayBand
    probability_within_limit: float
    """Share of solved members that meet the limit on the hand-over day."""


class PercentileCurves(Output):
    p10: list[float]
    p50: list[float]
    p90: list[float]


class InputInfluence(Output):
    """Spearman's rank correlation of one input with two results; null if the result is constant."""

    pointer: str
    peak_level_correlation: float | None
    final_level_correlation: float | None


class MemberFailure(Worded):
    code: Literal["impossible_input", "not_converged"]
    count: int
    first_member: int
    detail: Message
    """Of the first such member."""
    detail_template: MessageTemplate | None = None


class EnsembleSpread(Output):
    members: int
    failed_members: int
    failures: list[MemberFailure]
    seed: int
    time_day: list[float]
    height_m: PercentileCurves
    level_m: PercentileCurves
    peak_level_m: PercentileBand
    final_height_m: PercentileBand
    final_level_m: PercentileBand
    overtopping_probability: float | None
    """Share of solved members whose mud rises above crest less freeboard; null with no crest."""
    overtopping_probability_low: float | None
    """90 % Wilson bound, counting every failed member as safe."""
    overtopping_probability_high: float | None
    """90 % Wilson bound, counting every failed member as overtopping."""
    influences: list[InputInfluence]
    """Strongest first: on the peak level where there is a crest, else on the final level."""
    most_influential: str | None
    at_handover: HandoverSpread | None = None
    """Where the request has `use`."""


class Ensemble(EnsembleSpread, Answer):
    pass
