"""One load increment of an oedometer test: the request."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from softground.checks import same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input, example

MOST_READINGS = 200_000

SpecimenDrainage = Literal["top", "bottom", "both"]
SpecimenHeight = Annotated[float, Field(ge=0.1, le=10_000)]
# Rounded to a millipascal, so that no stress or step of stress is too small to divide by.
SpecimenStress = Annotated[float, Field(ge=0, le=1e6), AfterValidator(lambda kpa: round(kpa, 6))]
SpecimenVoidRatio = Annotated[float, Field(ge=0.001, le=100)]
Minutes = Annotated[float, Field(ge=0, le=1e8)]
PickedMinutes = Annotated[float, Field(ge=1e-6, le=1e8)]
DialReading = Annotated[float, Field(ge=-1e5, le=1e5)]
GaugeReading = Annotated[float, Field(ge=-1e6, le=1e6)]


def check_range(model: Input, first: str, last: str) -> None:
    """Two fields that bound a range come together, and in order."""
    low, high = getattr(model, first), getattr(model, last)
    if (low is None) != (high is None):
        missing, given = (first, last) if low is None else (last, first)
        raise InputError(
            f"/{missing}", Message("This field is required with {given}.", given=given)
        )
    if low is not None and high <= low:
        raise InputError(
            f"/{last}",
            Message(
                "Must be above {first}, {low:g}; got {high:g}.", first=first, low=low, high=high
            ),
        )


class IncrementPicks(Input):
    """The engineer's own picks. Each replaces an automatic one; the rest stay automatic."""

    root_time_from_min: Minutes | None = None
    """With `root_time_to_min`: the readings that the straight part is drawn through."""
    root_time_to_min: PickedMinutes | None = None
    t90_min: PickedMinutes | None = None
    """t90 itself: the root-time lines are then drawn from d0 to the curve at this time."""
    log_time_t1_min: PickedMinutes | None = None
    """t1 of the log-time zero correction, d0 = 2 d(t1) − d(4 t1)."""
    log_time_from_min: PickedMinutes | None = None
    """With `log_time_to_min`: the readings that the steep tangent is drawn through."""
    log_time_to_min: PickedMinutes | None = None
    secondary_from_min: PickedMinutes | None = None
    """With `secondary_to_min`: the readings that the secondary line is drawn through."""
    secondary_to_min: PickedMinutes | None = None
    end_of_primary_min: PickedMinutes | None = None
    """The end of primary consolidation; otherwise from pore pressure, or else the log-time t100."""
    creep_start_min: PickedMinutes | None = None
    """t0 of Shimizu and Tanigawa's hypothesis 2; otherwise fitted."""

    @model_validator(mode="after")
    def _ranges(self) -> Self:
        for name in ("root_time", "log_time", "secondary"):
            check_range(self, f"{name}_from_min", f"{name}_to_min")
        return self


class DialRecord(Input):
    """What was read during one increment."""

    time_min: list[Minutes] = Field(default=[], max_length=MOST_READINGS)
    """Since loading. The reading at 0 is the one just before it."""
    settlement_mm: list[DialReading] = Field(default=[], max_length=MOST_READINGS)
    """Dial readings, which may start anywhere and run either way."""
    base_pore_pressure_kpa: list[GaugeReading] | None = Field(None, max_length=MOST_READINGS)
    """At each of `time_min`. The base is then undrained, so `drainage` is `top`."""
    back_pressure_kpa: GaugeReading | None = None
    """What the pore pressure decays to; otherwise its reading at time 0, or 0."""
    base_stress_kpa: list[GaugeReading] | None = Field(None, max_length=MOST_READINGS)
    """Load on the base over its area, less any cell pressure, at each of `time_min`."""
    picks: IncrementPicks = IncrementPicks()

    @model_validator(mode="after")
    def _parallel(self) -> Self:
        same_length(self, "time_min", "settlement_mm", "base_pore_pressure_kpa", "base_stress_kpa")
        return self


EXAMPLE_TIMES_MIN = [0, 0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 60, 120, 360, 720, 1440]
_EXAMPLE_DIAL_MM = [
    *(2.0, 2.107, 2.131, 2.177, 2.23, 2.305, 2.362, 2.446, 2.506),
    *(2.565, 2.615, 2.635, 2.653, 2.668, 2.68, 2.7, 2.71, 2.722),
]


class IncrementRequest(DialRecord):
    """Dial readings under one load."""

    model_config = example(
        {
            "specimen_height_mm": 20,
            "drainage": "both",
            "previous_stress_kpa": 80,
            "stress_kpa": 160,
            "void_ratio": 1.6,
            "time_min": [*EXAMPLE_TIMES_MIN],
            "settlement_mm": [*_EXAMPLE_DIAL_MM],
        }
    )

    time_min: list[Minutes] = Field(min_length=3, max_length=MOST_READINGS)
    """Since loading, increasing. The reading at 0 is the one just before it."""
    settlement_mm: list[DialReading] = Field(min_length=3, max_length=MOST_READINGS)
    """Dial readings, which may start anywhere and run either way."""
    specimen_height_mm: SpecimenHeight
    """At the start of the increment; the base of strain."""
    drainage: SpecimenDrainage | None = None
    """The drained faces; `both` unless given, or `top` with base pore pressure."""
    previous_stress_kpa: SpecimenStress | None = None
    """Before the increment. With `stress_kpa` it gives mv, k and B."""
    stress_kpa: SpecimenStress | None = None
    """During the increment. Below `previous_stress_kpa` the readings are swelling."""
    void_ratio: SpecimenVoidRatio | None = None
    """At the start of the increment; gives Cαe."""
    specimen_diameter_mm: SpecimenHeight | None = None
    """Turns side friction into a shear stress on the ring."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for index in range(1, len(self.time_min)):
            before, time = self.time_min[index - 1], self.time_min[index]
            if time <= before:
                detail = Message(
                    "Times must increase; got {time:g} after {before:g}.", time=time, before=before
                )
                raise InputError(f"/time_min/{index}", detail)
        if self.stress_kpa is None and self.previous_stress_kpa is not None:
            raise InputError(
                "/stress_kpa", Message("This field is required with previous_stress_kpa.")
            )
        if self.stress_kpa is not None and self.stress_kpa == self.previous_stress_kpa:
            detail = Message(
                "Must differ from previous_stress_kpa; both are {stress_kpa:g}.",
                stress_kpa=self.stress_kpa,
            )
            raise InputError("/stress_kpa", detail)
        return self
