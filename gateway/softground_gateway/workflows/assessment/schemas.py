"""Request and answer of `/v1/site-assessments`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.checks import rising
from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import Input, Output, Worded, example
from softground_consolidation.schemas.settlement import MOST_LOADS, ResidualSettlement, TimeToDegree
from softground_consolidation.schemas.uncertainty import (
    CurvePercentiles,
    SettlementPercentiles,
    UncertainParameter,
)
from softground_consolidation.schemas.works import Day, PlanPoint, SettlementDrains, SettlementLoad
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.ground.design import BoreholeGround, GroundDesign
from softground_gateway.ground.profile import Evidence, GroundModel, GroundProfile
from softground_gateway.readers.report import FileReading

MOST_BOREHOLES = 5000
MOST_SAMPLES = 50_000

_Loads = Annotated[list[SettlementLoad], Field(min_length=1, max_length=MOST_LOADS)]
SettlementMethod = Literal["cc", "delta-e", "mv"]


class BoreholeDesign(BoreholeGround):
    """What differs at one borehole."""

    loads: _Loads | None = None
    """In place of the site's."""
    point: PlanPoint | None = None
    drains: SettlementDrains | None = None


class SiteDesign(GroundDesign):
    """The works, and the engineer's values for every borehole."""

    loads: _Loads
    point: PlanPoint | None = None
    """Where each borehole is taken to stand under shaped loads. Default: the origin."""
    drains: SettlementDrains | None = None
    strain: Literal["small", "large"] = "small"
    method: SettlementMethod | None = None
    """Which method the forecast follows. `delta-e` and `mv` apply to strata with measured curves.
    Default: `cc`, but mv where only that was measured."""
    times_day: Annotated[list[Day], Field(min_length=1, max_length=500)] | None = None
    """Rising. Default: chosen for each borehole."""
    handover_day: Day | None = None
    """Asks for the residual settlement after this day."""
    residual_limit_m: Annotated[float, Field(ge=0.001, le=100)] | None = None
    """With `handover_day`, asks for a verdict at each borehole."""
    service_life_day: Annotated[float, Field(ge=1, le=1e6)] | None = None
    """How long after hand-over creep is counted. Default: 50 years."""
    boreholes: list[BoreholeDesign] = Field(default_factory=list, max_length=MOST_BOREHOLES)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        rising("times_day", self.times_day or [], tolerance=0)
        if self.residual_limit_m and self.handover_day is None:
            raise InputError("/residual_limit_m", Message("Give handover_day with it."))
        return self


_EXAMPLE: dict[str, Any] = {
    "boreholes": [
        {
            "name": "Invented B-1",
            "water_depth_m": 1.0,
            "samples": [
                {"top_m": 1.0, "bottom_m": 1.5, "jgs_symbol": "S-F", "water_content_pct": 24},
                {"top_m": 4.0, "bottom_m": 4.8, "jgs_symbol": "CH", "water_content_pct": 72},
                {"top_m": 8.0, "bottom_m": 8.8, "water_content_pct": 61, "compression_index": 0.7},
                {"top_m": 12.0, "bottom_m": 12.5, "jgs_symbol": "SG", "water_content_pct": 20},
            ],
        }
    ],
    "design": {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]},
}


class SiteAssessmentRequest(Input):
    model_config = example(_EXAMPLE)

    boreholes: Annotated[list[Borehole], Field(min_length=1, max_length=MOST_BOREHOLES)]
    """As `/v1/imports` answers them, corrected or not."""
    design: SiteDesign

    def own_designs(self) -> list[BoreholeDesign]:
        """One for each borehole."""
        own = {entry.name: entry for entry in self.design.boreholes}
        return [own.get(one.name) or BoreholeDesign(name=one.name) for one in self.boreholes]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        rows = sum(len(b.samples) + len(b.layers) + len(b.oedometer_sheets) for b in self.boreholes)
        if rows > MOST_SAMPLES:
            detail = Message(
                "At most {most:,} samples and layers in all; got {count:,}.",
                most=MOST_SAMPLES,
                count=rows,
            )
            raise InputError("/boreholes", detail)
        design = self.design
        splits = sum(bool(stratum.split) for stratum in design.strata)
        cuts = len(self.boreholes) * (
            len(design.layers) + len(design.layer_bounds_m or ()) + splits
        )
        cuts += sum(len(own.layers) + len(own.layer_bounds_m or ()) for own in design.boreholes)
        if cuts > MOST_SAMPLES:
            detail = Message(
                "At most {most:,} ranges and bounds over all boreholes; got {count:,}.",
                most=MOST_SAMPLES,
                count=cuts,
            )
            raise InputError("/design", detail)
        unclaimed = {borehole.name for borehole in self.boreholes}
        for at, own in enumerate(design.boreholes):
            if own.name not in unclaimed:
                detail = Message(
                    "{name!r} is no borehole's name, or is listed twice.", name=own.name[:60]
                )
                raise InputError(f"/design/boreholes/{at}/name", detail)
            unclaimed.remove(own.name)
        return self


class SettlementByMethod(Output):
    """Final settlement. Strata with no measured curve follow Cc in all three."""

    cc_m: float
    delta_e_m: float | None
    """Null where no stratum has a measured curve."""
    mv_m: float | None
    """Null where no stratum has a measured curve or mv."""


class SpreadSource(Output):
    """One cause of the band's width."""

    stratum: str
    parameter: UncertainParameter
    final_variance_fraction: float
    residual_variance_fraction: float | None


class NextTest(Worded):
    """The test that would narrow the band most."""

    test: Literal["oedometer"]
    stratum: str
    depth_m: float
    variance_fraction: float
    """Of the residual where one was asked for, and else of the final settlement: the part that
    comes from this stratum."""
    description: Message
    description_template: MessageTemplate | None = None


class Verdict(Output):
    """The residual settlement against its limit."""

    result: Literal["ok", "marginal", "ng"]
    """`ok`: P90 is within the limit. `marginal`: only the best estimate is. `ng`: it is not."""
    limit_m: float
    probability_within_limit: float


class AssessedBorehole(GroundProfile):
    """The forecast's fields are null where a warning says why there is none."""

    evidence: Evidence | None = None
    """What most of the settlement rests on. `log` is a screening forecast."""
    final_settlement_m: float | None = None
    """At the end of primary consolidation, with every design value at its best estimate."""
    final_settlement_band_m: SettlementPercentiles | None = None
    """From the scatter of the design values. Layering, drainage and loads are taken as known."""
    final_settlement_by_method: SettlementByMethod | None = None
    time_day: list[float] | None = None
    settlement_m: list[float] | None = None
    settlement_band_m: CurvePercentiles | None = None
    degree: list[float] | None = None
    load_kpa: list[float] | None = None
    time_to_degree: list[TimeToDegree] | None = None
    residual: ResidualSettlement | None = None
    residual_band_m: SettlementPercentiles | None = None
    verdict: Verdict | None = None
    spread: list[SpreadSource] = Field(default_factory=list)
    """The greatest first."""
    next_test: NextTest | None = None
    settlement_request: dict[str, Any] | None = None
    """The case for `/v1/consolidation/settlement`: a start for profiles and design answers."""


class SiteAssessment(GroundModel):
    boreholes: list[AssessedBorehole]  # type: ignore[assignment]
    reading: list[FileReading]
    """How each uploaded file was understood."""
