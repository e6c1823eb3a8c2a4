"""Forecasts from a settlement plate."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.checks import same_length
from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import Answer, Input, Output, Worded, example
from softground_consolidation.schemas.settlement import SettlementCase

MOST_PLATE_READINGS = 100_000
_LEAST_GAP_DAY = 1e-6

PlateDay = Annotated[float, Field(ge=0, le=1e6)]
PlateMetres = Annotated[float, Field(ge=-1000, le=1000)]
PlateDate = Annotated[str, Field(pattern="^[0-9]{4}-[0-9]{2}-[0-9]{2}$")]
ServiceLife = Annotated[float, Field(ge=1, le=1e6)]
EXAMPLE: dict[str, Any] = {
    "time_day": [0, 15, 30, 45, 62, 90, 118, 150, 185, 240, 300],
    "settlement_m": [0, 0.05, 0.15, 0.24, 0.31, 0.4, 0.47, 0.54, 0.6, 0.68, 0.75],
    "fill_height_m": [0, 1.5, 3, 3, 3, 3, 3, 3, 3, 3, 3],
}

PlateMethod = Literal["asaoka", "hyperbolic", "model_fit"]


def calendar_date(text: str, pointer: str) -> datetime.date:
    """The date, or a refusal of the field at `pointer`."""
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(pointer, Message("{text} is not a calendar date.", text=text)) from None


class PlateReadings(Input):
    """Readings of one plate. Dates may be uneven and the filling staged."""

    time_day: list[PlateDay] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """Of each reading, in order; or give `date`. Readings on one day count as their mean."""
    date: list[PlateDate] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """As YYYY-MM-DD. The first is day 0."""
    settlement_m: list[PlateMetres] = Field(min_length=1, max_length=MOST_PLATE_READINGS)
    """Positive downwards, from the start of filling."""
    fill_height_m: list[PlateMetres] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """Thickness of fill at each reading: shows the stages, and when filling ended."""
    from_day: PlateDay | None = None
    """Asaoka's and the hyperbolic method start here; otherwise where filling ended."""
    asaoka_interval_day: float | None = Field(None, ge=0.01, le=1e5)
    ground: SettlementCase | None = None
    """The model to fit, on the readings' clock. Default: clay under `fill_height_m`."""

    def days(self, start: datetime.date | None = None) -> list[float]:
        """Each reading's day. Dates count from `start`, or else from the first."""
        if self.date is None:
            return self.time_day or []
        dates = [calendar_date(text, f"/date/{index}") for index, text in enumerate(self.date)]
        return [float((date - (start or dates[0])).days) for date in dates]

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        if (self.time_day is None) == (self.date is None):
            raise InputError("/time_day", Message("Give exactly one of time_day and date."))
        clock = "time_day" if self.date is None else "date"
        same_length(self, "settlement_m", clock, "fill_height_m")
        self._check_order(clock, self.days(), 0)
        return self

    def _check_order(self, name: str, days: list[float], least_gap: float) -> None:
        given = getattr(self, name)
        for index in range(1, len(days)):
            if days[index] < days[index - 1] + least_gap:
                detail = Message(
                    "Must increase; got {after} after {before}.",
                    after=given[index],
                    before=given[index - 1],
                )
                raise InputError(f"/{name}/{index}", detail)


class BackAnalysisRequest(PlateReadings):
    """Readings of one plate. Dates may be uneven and the filling staged."""

    model_config = example(EXAMPLE)

    settlement_m: list[PlateMetres] = Field(min_length=4, max_length=MOST_PLATE_READINGS)
    """Positive downwards, from the start of filling."""
    times_day: list[PlateDay] | None = Field(None, min_length=1, max_length=2000)
    """When to forecast, increasing. Default: to twice the length of the record."""
    service_life_day: ServiceLife | None = None
    """How long `forecast` counts creep, after the last reading or load. Default: 50 years."""

    @model_validator(mode="after")
    def _times_increase(self) -> Self:
        self._check_order("times_day", self.times_day or [], _LEAST_GAP_DAY)
        return self


class PlateForecast(Output):
    """What each method gives. From the last reading on, it starts where the plate stands."""

    final_settlement_m: float | None
    """Null for a model fit that cannot yet tell more compression from faster drainage."""
    final_low_m: float
    final_high_m: float | None
    """Null where the readings set no upper bound."""
    residual_settlement_m: float | None
    """Still to come after the last reading."""
    degree_of_consolidation: float | None
    """The last reading over the final one."""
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
    """The settlement model, scaled to fit.

    Its curve includes creep. Its final value is the last reading and the primary settlement left.
    """

    ground_source: Literal["caller", "equivalent-layer"]
    compressibility_factor: FittedFactor | None
    """On every layer's compressibility; null for the equivalent layer."""
    rate_factor: FittedFactor | None
    """On every layer's cv and ch."""
    yield_stress_factor: FittedFactor | None = None
    """On every layer's yield stress; null where the record does not fix it."""
    creep_factor: FittedFactor | None = None
    """On every layer's Cα over its compressibility; null where the record does not fix it."""
    creep: Literal["none", "after-primary", "isotache"] | None = None
    """The model of creep that was fitted."""


class Hindcast(Output):
    """How a method would have forecast the last reading, from the readings up to an earlier day."""

    method: PlateMethod
    known_to_day: float
    forecast_m: float
    measured_m: float
    relative_error: float
    """The miss, over what the plate settled in between. Negative where the forecast fell short."""


class ChosenForecast(PlateForecast, Worded):
    """The forecast to act on. Its bands are 90 %, and include the error of the method.

    Its final and residual settlement include creep up to `end_day`.
    """

    method: PlateMethod
    reason: Message
    reason_template: MessageTemplate | None = None
    last_reading_day: float
    last_reading_m: float
    """Where the plate stands."""
    end_day: float
    """Of the service life."""
    residual_low_m: float
    residual_high_m: float


class BackAnalysisAnswer(Answer):
    time_day: list[float]
    settlement_m: list[float]
    """The readings."""
    from_day: float
    forecast: ChosenForecast | None = None
    """The one to act on. Null where no method applies."""
    hindcasts: list[Hindcast] = []  # noqa: RUF012
    asaoka: AsaokaForecast | None
    hyperbolic: HyperbolicForecast | None
    model_fit: ModelFitForecast | None
