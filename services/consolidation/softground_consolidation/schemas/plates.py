"""A site's settlement plates, judged against the limit at hand-over."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import exactly_one, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_consolidation.schemas.back_analysis import (
    EXAMPLE,
    MOST_PLATE_READINGS,
    ChosenForecast,
    PlateDate,
    PlateDay,
    PlateMetres,
    PlateReadings,
    ServiceLife,
    calendar_date,
)

MOST_PLATES = 200
MOST_SITE_READINGS = 200_000

_Limit = Annotated[float, Field(ge=0.001, le=100)]
_Ratio = Annotated[float, Field(ge=0, le=100)]
_Height = Annotated[float, Field(ge=0, le=100)]


class SitePlate(PlateReadings):
    """One of a site's plates. Its days, and its ground's, are on the site's clock."""

    name: Annotated[str, Field(max_length=200)] | None = None
    date: list[PlateDate] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """As YYYY-MM-DD. Day 0 is the site's `start_date`."""
    toe_movement_m: list[PlateMetres | None] | None = Field(None, max_length=MOST_PLATE_READINGS)
    """Horizontal, of the toe beside this plate, positive outwards. Null where it was not read."""
    surcharge_height_m: _Height | None = None
    """In place of the site's."""
    residual_limit_m: _Limit | None = None
    """In place of the site's."""

    @model_validator(mode="after")
    def _toe_is_parallel(self) -> Self:
        same_length(self, "settlement_m", "toe_movement_m")
        return self


class ControlLimits(Input):
    """When the toe's movement calls for filling to stop. The defaults are of no standard."""

    ratio: _Ratio | None = None
    """Of toe movement over settlement, in increments. Default: 0.7."""
    ratio_rise: _Ratio | None = None
    """Of that ratio above its early value. Default: 0.5."""
    toe_rate_m_per_day: Annotated[float, Field(ge=1e-4, le=10)] | None = None
    """Default: 0.02."""
    least_increment_m: Annotated[float, Field(ge=0.001, le=1)] = 0.02
    """An increment ends once the plate or the toe has moved this far, so scatter cannot set it."""


class PlatesRequest(Input):
    """A site's plates. Give the hand-over by its day or its date."""

    model_config = example(
        {
            "plates": [
                {"name": "P-1", **EXAMPLE},
                {
                    "name": "P-2",
                    "time_day": EXAMPLE["time_day"],
                    "settlement_m": [0, 0.11, 0.33, 0.48, 0.6, 0.73, 0.81, 0.87, 0.91, 0.94, 0.96],
                    "fill_height_m": [0, 2, 4, 4, 4, 4, 4, 4, 4, 4, 4],
                    "toe_movement_m": [
                        0,
                        0.02,
                        0.08,
                        0.11,
                        0.12,
                        0.13,
                        0.13,
                        0.13,
                        0.13,
                        0.14,
                        0.14,
                    ],
                },
            ],
            "handover_day": 540,
            "residual_limit_m": 0.1,
            "surcharge_height_m": 1,
        }
    )

    plates: Annotated[list[SitePlate], Field(min_length=1, max_length=MOST_PLATES)]
    start_date: PlateDate | None = None
    """Day 0. Default: the earliest date of any plate."""
    handover_day: PlateDay | None = None
    handover_date: PlateDate | None = None
    residual_limit_m: _Limit
    """On the settlement after hand-over."""
    service_life_day: ServiceLife | None = None
    """How long after hand-over creep is counted. Default: 50 years."""
    required_probability: Annotated[float, Field(ge=0.5, le=0.999)] | None = None
    """Of meeting the limit. Default: 0.95, at which the top of the 90 % band just meets it."""
    surcharge_height_m: _Height | None = None
    """The top of the fill that is still to come off. A plate whose `ground` has loads that are
    still to be removed takes those as its surcharge instead."""
    removal_day: PlateDay | None = None
    """When that height is planned to come off. Default: at hand-over."""
    control_limits: ControlLimits = ControlLimits()

    def day_zero(self) -> datetime.date | None:
        """The date of day 0, where there is one."""
        if self.start_date:
            return calendar_date(self.start_date, "/start_date")
        dates = [plate.date[0] for plate in self.plates if plate.date]
        return datetime.date.fromisoformat(min(dates)) if dates else None

    def handover(self) -> float:
        """The day of hand-over, from whichever field was given."""
        if self.handover_date is None:
            return self.handover_day or 0.0
        date, zero = calendar_date(self.handover_date, "/handover_date"), self.day_zero()
        if zero is None or date < zero:
            detail = Message("This needs a start_date, or plates with dates, that is not after it.")
            raise InputError("/handover_date", detail)
        return float((date - zero).days)

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "handover_day", "handover_date")
        if sum(len(plate.settlement_m) for plate in self.plates) > MOST_SITE_READINGS:
            detail = Message("A site has at most {most} readings.", most=MOST_SITE_READINGS)
            raise InputError("/plates", detail)
        zero = self.day_zero()
        for at, plate in enumerate(self.plates):
            if plate.date and plate.days(zero)[0] < 0:
                raise InputError(f"/plates/{at}/date/0", Message("This is before start_date."))
            if zero and not plate.date and not self.start_date:
                detail = Message("Other plates have dates: give start_date, the date of day 0.")
                raise InputError(f"/plates/{at}/time_day", detail)
        handover = self.handover()
        if self.removal_day is not None and self.removal_day > handover:
            detail = Message("This is after hand-over, day {day:g}.", day=handover)
            raise InputError("/removal_day", detail)
        return self


class PlateHandover(Output):
    """The settlement after hand-over, with any surcharge coming off as planned."""

    residual_settlement_m: float
    """From the surface's highest level after hand-over, so that rebound hides none of it."""
    residual_low_m: float
    residual_high_m: float
    residual_limit_m: float
    probability: float
    """That the residual is within the limit."""
    meets_limit: bool
    """Whether that is at least the required probability."""


class SurchargeRemoval(Output):
    """The first day on which the surcharge may come off."""

    earliest_day: float | None
    """The last reading's, if it may come off now. Null if no day within ten years serves."""
    earliest_date: str | None
    delays_handover: bool
    """Whether hand-over would have to wait for that day."""


class ToeControl(Output):
    """The toe's movement against the limits."""

    status: Literal["within-limits", "exceeded-earlier", "exceeded"]
    """`exceeded` is of the latest increment or rate."""
    first_exceeded_day: float | None
    early_ratio: float | None
    """Over the first three increments."""
    ratio_limit: float
    """The lesser of the limit, and the early ratio with its allowed rise."""
    toe_rate_limit_m_per_day: float
    increment_end_day: list[float]
    movement_ratio: list[float]
    """Toe movement over settlement, in each increment."""
    rate_end_day: list[float]
    toe_rate_m_per_day: list[float]


class PlateOutcome(Output):
    name: str
    time_day: list[float]
    settlement_m: list[float]
    """The readings."""
    forecast: ChosenForecast | None
    """Under the loads of `ground`, or else with all the fill left on."""
    handover: PlateHandover | None
    surcharge: SurchargeRemoval | None
    """Null without a surcharge, or without a model to take it off."""
    control: ToeControl | None


class PlateVerdict(Output):
    """One row for a plate."""

    name: str
    verdict: Literal["meets", "does-not-meet", "undetermined"]
    last_reading_day: float
    last_reading_m: float
    residual_settlement_m: float | None
    residual_high_m: float | None
    residual_limit_m: float
    probability: float | None
    earliest_removal_day: float | None
    toe_status: Literal["within-limits", "exceeded-earlier", "exceeded"] | None


class PlatesAnswer(Answer):
    start_date: str | None
    handover_day: float
    required_probability: float
    meets_limit: bool
    """Whether every plate is shown to."""
    earliest_removal_day: float | None
    """The latest of the plates' days. Null if a plate with a surcharge has none."""
    summary: list[PlateVerdict]
    plates: list[PlateOutcome]
