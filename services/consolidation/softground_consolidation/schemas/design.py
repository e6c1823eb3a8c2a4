"""Requests and answers of the design questions put to a settlement case."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from softground.checks import rising
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_consolidation.schemas.settlement import (
    EXAMPLE,
    MOST_LOADS,
    MOST_TIMES,
    SettlementAnswer,
    SettlementCase,
)
from softground_consolidation.schemas.works import (
    Day,
    DrainType,
    LoadFill,
    LoadShape,
    OutputDay,
    SettlementLoad,
    UnitWeight,
)

_Spacing = Annotated[float, Field(ge=0.1, le=50)]
_LIMIT: dict[str, Any] = {"case": EXAMPLE, "handover_day": 365, "residual_limit_m": 0.1}
_BAND: dict[str, Any] = {"pattern": "square", "band_width_m": 0.1, "band_thickness_m": 0.004}
_CREEPING = EXAMPLE | {
    "layers": [EXAMPLE["layers"][0], EXAMPLE["layers"][1] | {"secondary_compression_index": 0.03}]
}


class ResidualLimit(Input):
    """A case, and the settlement allowed after hand-over."""

    case: SettlementCase
    handover_day: Day
    residual_limit_m: Annotated[float, Field(ge=0.001, le=100)]
    service_life_day: Annotated[float, Field(ge=1, le=1e6)] | None = None
    """How long after hand-over creep is counted. Default: 50 years."""


class DrainSpacingRequest(ResidualLimit):
    model_config = example(_LIMIT | {"drains": _BAND})

    drains: DrainType
    min_spacing_m: _Spacing | None = None
    """Default: 0.8 m, or 1.5 diameters of the smeared zone where that is more."""
    max_spacing_m: _Spacing = 6

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.case.drains:
            raise InputError(
                "/case/drains", Message("Describe the drains in `drains`, without a spacing.")
            )
        return self


class DrainSpacingAnswer(Answer):
    feasible: bool
    drains_needed: bool
    spacing_m: float | None
    """The widest that meets the limit, in whole centimetres; null if none is needed or serves."""
    residual_settlement_m: float
    """Of `forecast`."""
    residual_without_drains_m: float
    forecast: SettlementAnswer
    """At that spacing; without drains if none are needed; at the best tried if none serves."""


class SurchargeRequest(ResidualLimit):
    model_config = example(_LIMIT | {"start_day": 60, "end_day": 90})

    start_day: Day
    end_day: Day
    removed_day: Day | None = None
    """Default: the hand-over day."""
    shape: LoadShape | None = None
    """Default: that of the case's last stress or fill."""
    max_surcharge_kpa: Annotated[float, Field(ge=1, le=2000)] = 200

    @model_validator(mode="after")
    def _check(self) -> Self:
        name = "handover_day" if self.removed_day is None else "removed_day"
        if self.end_day < self.start_day:
            detail = Message(
                "{end_day:g} is before start_day, {start_day:g}.",
                end_day=self.end_day,
                start_day=self.start_day,
            )
            raise InputError("/end_day", detail)
        if not self.end_day < getattr(self, name) <= self.handover_day:
            detail = Message(
                "The surcharge must come off after day {end_day:g}, and by hand-over.",
                end_day=self.end_day,
            )
            raise InputError(f"/{name}", detail)
        return self


class IsotacheSurcharge(Output):
    """The same search with `creep` set to isotache, which takes credit for a surcharge."""

    feasible: bool
    surcharge_kpa: float | None
    residual_settlement_m: float
    """With that surcharge, or with the best tried if none serves."""
    residual_without_surcharge_m: float


class SurchargeAnswer(Answer):
    feasible: bool
    surcharge_kpa: float | None
    """The least that meets the limit, to 0.1 kPa: 0 if none is needed, null if none serves."""
    residual_settlement_m: float
    """Of `forecast`."""
    residual_without_surcharge_m: float
    forecast: SettlementAnswer
    """With that surcharge, or with the best tried if none serves."""
    by_isotaches: IsotacheSurcharge | None = None
    """Where the case creeps after primary, and its layers allow isotaches."""


class FillCase(SettlementCase):
    """A case to which a fill is added, so it may have no load of its own."""

    loads: Annotated[list[SettlementLoad], Field(max_length=MOST_LOADS - 1)] = []  # noqa: RUF012


class FillThicknessRequest(Input):
    model_config = example(
        {
            "case": EXAMPLE | {"loads": []},
            "target_height_m": 3,
            "unit_weight_kn_per_m3": 19,
            "start_day": 0,
            "end_day": 90,
        }
    )

    case: FillCase
    target_height_m: Annotated[float, Field(ge=0, le=100)]
    """Above the original ground, at the case's point. Fills that stand there count to it."""
    target_day: Day | None = None
    """When the surface is to be there, creep included. Default: the end of primary."""
    start_day: Day
    end_day: Day
    unit_weight_kn_per_m3: UnitWeight
    saturated_unit_weight_kn_per_m3: UnitWeight | None = None
    shape: LoadShape | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, earlier in (("end_day", "start_day"), ("target_day", "end_day")):
            day, before = getattr(self, name), getattr(self, earlier)
            if day is not None and day < before:
                raise InputError(
                    f"/{name}",
                    Message(
                        "{day:g} is before {earlier}, {before:g}.",
                        day=day,
                        earlier=earlier,
                        before=before,
                    ),
                )
        self.fill(1)
        return self

    def fill(self, thickness_m: float) -> LoadFill:
        return LoadFill(
            thickness_m=thickness_m,
            unit_weight_kn_per_m3=self.unit_weight_kn_per_m3,
            saturated_unit_weight_kn_per_m3=self.saturated_unit_weight_kn_per_m3,
        )


class FillThicknessAnswer(Answer):
    fill_thickness_m: float
    """To be placed."""
    settlement_m: float
    """By the target day: the part of the fill that makes up for settlement."""
    forecast: SettlementAnswer


class CreepComparisonRequest(Input):
    model_config = example({"case": _CREEPING})

    case: SettlementCase
    times_day: Annotated[list[OutputDay], Field(min_length=1, max_length=MOST_TIMES)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        rising("times_day", self.times_day or [], tolerance=0)
        if self.case.creep:
            raise InputError("/case/creep", Message("Omit this: every hypothesis is run."))
        if not any(layer.creeps for layer in self.case.layers):
            raise InputError(
                "/case/layers", Message("No layer has a secondary compression coefficient.")
            )
        return self


class CreepComparisonAnswer(Answer):
    time_day: list[float]
    without_creep_m: list[float]
    after_primary_m: list[float]
    isotache_m: list[float]
    difference_m: list[float]
    """Isotache minus after-primary."""
    isotache_without_load_m: list[float]
    """What the isotache model settles with no load at all; it is part of `isotache_m`."""
