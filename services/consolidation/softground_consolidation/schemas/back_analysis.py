"""Forecasts from a settlement plate."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_consolidation.schemas.settlement import SettlementCase

MOST_PLATE_READINGS = 100_000
_LEAST_GAP_DAY = 1e-6

_Day = Annotated[float, Field(ge=0, le=1e6)]
_Metres = Annotated[float, Field(ge=-1000, le=1000)]
_Date = Annotated[str, Field(pattern="^[0-9]{4}-[0-9]{2}-[0-9]{2}$")]


class BackAnalysisRequest(Input):
    """Readings of one plate. Dates may be uneven and the filling staged."""

    model_config = example(
        {
            "time_day": [0, 15, 30, 45, 62, 90, 118, 150, 185, 240, 300],
            "settlement_m": [0, 0.05, 0.15, 0.24, 0.31, 0.4, 0.47, 0.54, 0.6, 0.68, 0.75],
            "fill_height_m": [0, 1.5, 3, 3, 3, 3, 3, 3, 3, 3, 3],
        }
    )

    time_day: list[_Day] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """Of each reading, increasing; or give `date`."""
    date: list[_Date] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """As YYYY-MM-DD. The first is day 0."""
    settlement_m: list[_Metres] = Field(min_length=4, max_length=MOST_PLATE_READINGS)
    """Positive downwards, from the start of filling."""
    fill_height_m: list[_Metres] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """Thickness of fill at each reading: shows the stages, and when filling ended."""
    from_day: _Day | None = None
    """Asaoka's and the hyperbolic method start here; otherwise where filling ended."""
    asaoka_interval_day: float | None = Field(None, ge=0.01, le=1e5)
    times_day: list[_Day] | None = Field(None, min_length=1, max_length=2000)
    """When to forecast, increasing. Default: to twice the length of the record."""
    ground: SettlementCase | None = None
    """The model to fit, on the readings' clock. Default: one layer under `fill_height_m`."""

    def days(self) -> list[float]:
        """Each reading's day, from whichever field was given."""
        if self.date is None:
            return self.time_day or []
        ordinals = []
        for index, text in enumerate(self.date):
            try:
                ordinals.append(datetime.date.fromisoformat(text).toordinal())
            except ValueError:
                raise InputError(
                    f"/date/{index}", Message("{text} is not a calendar date.", text=text)
                ) from None
        return [float(ordinal - ordinals[0]) for ordinal in ordinals]

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        if (self.time_day is None) == (self.date is None):
            raise InputError("/time_day", Message("Give exactly one of time_day and date."))
        clock = "time_day" if self.date is None else "date"
        same_length(self, "settlement_m", clock, "fill_height_m")
        for name, days in ((clock, self.days()), ("times_day", self.times_day or [])):
            given = getattr(self, name)
            for index in range(1, len(days)):
                if days[index] < days[index - 1] + _LEAST_GAP_DAY:
                    detail = Message(
                        "Must increase; got {after} after {before}.",
                        after=given[index],
                        before=given[index - 1],
                    )
                    raise InputError(f"/{name}/{index}", detail)
        return self


class PlateForecast(Output):
    """What each method gives. Bands are 90 %, if the method's curve is the true shape."""

    final_settlement_m: float | None
    """Null for a model fit that cannot yet tell more compression from faster drainage."""
    final_low_m: float
    final_high_m: float | None
    """Null where the readings set no upper bound."""
    residual_settlement_m: float | None
    """Still to come after the last reading."""
    degree_of_consolidation: float | None
    """The fitted settlement at the last reading over the final one."""
    rms_error_m: float
    """Against the readings that were fitted."""
    time_day: list[float]
    settlement_m: list[float]
    low_m: list[float]
    high_m: list[float]


class AsaokaForecast(PlateForecast):
    """s(t + Δt) = β0 + β1 s(t)."""

    from_day: float
    """The first reading fitted."""
    interval_day: float
    beta0_m: float
    beta1: float
    rate_per_day: float
    """−ln β1 / Δt, which is π² cv / 4H² without drains."""
    previous_settlement_m: list[float]
    next_settlement_m: list[float]
    """The points of Asaoka's plot."""


class HyperbolicForecast(PlateForecast):
    """(t − t0) / (s − s0) = α + β (t − t0)."""

    origin_day: float
    origin_settlement_m: float
    alpha_day_per_m: float
    beta_per_m: float
    elapsed_day: list[float]
    elapsed_over_settlement_day_per_m: list[float]
    """The points of the hyperbolic plot."""


class FittedFactor(Output):
    value: float
    low: float | None
    high: float | None
    """Null where the readings set no bound."""


class ModelFitForecast(PlateForecast):
    """The settlement model, scaled to fit. Its curve includes creep; its final value does not."""

    ground_source: Literal["caller", "equivalent-layer"]
    compressibility_factor: FittedFactor | None
    """On every layer's compressibility; null for the equivalent layer."""
    rate_factor: FittedFactor | None
    """On every layer's cv and ch."""


class BackAnalysisAnswer(Answer):
    time_day: list[float]
    settlement_m: list[float]
    """The readings."""
    from_day: float
    asaoka: AsaokaForecast | None
    hyperbolic: HyperbolicForecast | None
    model_fit: ModelFitForecast | None
