"""Request and answer of `settlement` and `settlement-batch`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, WrapValidator, model_validator

from softground.checks import rising
from softground.errors import InputError
from softground.messages import Message
from softground.rounding import rounded_apart
from softground.schema import Answer, FieldError, Input, Output, example
from softground_consolidation.schemas.ground import ArtesianHead, SettlementLayer
from softground_consolidation.schemas.uncertainty import SettlementBand, SettlementUncertainty
from softground_consolidation.schemas.works import (
    Day,
    OutputDay,
    PlanPoint,
    SettlementDrains,
    SettlementLoad,
)

MOST_LAYERS = 200
MOST_LOADS = 200
MOST_TIMES = 2000
MOST_CASES = 2000

EXAMPLE: dict[str, Any] = {
    "layers": [
        {"thickness_m": 2, "unit_weight_kn_per_m3": 18, "compression": {"model": "none"}},
        {
            "thickness_m": 8,
            "unit_weight_kn_per_m3": 15,
            "compression": {
                "model": "cc",
                "void_ratio": 2.0,
                "compression_index": 0.8,
                "swelling_index": 0.08,
                "ocr": 1.3,
            },
            "cv_m2_per_year": 3,
        },
    ],
    "water_table_depth_m": 1,
    "drainage": "both",
    "loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 60}],
}


class SettlementCase(Input):
    """The ground and what is done to it."""

    layers: Annotated[list[SettlementLayer], Field(min_length=1, max_length=MOST_LAYERS)]
    """From the ground surface down."""
    water_table_depth_m: Annotated[float, Field(ge=-1000, le=10_000)] | None = None
    """Negative under standing water. Default: at the ground surface."""
    water_unit_weight_kn_per_m3: Annotated[float, Field(ge=9, le=13)] = 9.81
    artesian_head_m: ArtesianHead | None = None
    """How far water from under the lowest clay would rise above the water table. It is negative
    where that aquifer is pumped. The ground is at rest under it on day 0."""
    ground_buoyancy: bool = False
    """Whether natural ground that sinks below the water table loses weight, as fill does."""
    existing_stress_kpa: Annotated[float, Field(ge=0, le=100_000)] = 0
    """Effective stress on the surface, under which the ground has already consolidated."""
    drainage: Literal["top", "bottom", "both"] | None = None
    """The faces of the whole profile that drain. Default: both."""
    strain: Literal["small", "large"] = "small"
    loads: Annotated[list[SettlementLoad], Field(min_length=1, max_length=MOST_LOADS)]
    point: PlanPoint | None = None
    """Where in plan the settlement is wanted, under shaped loads. Default: the origin."""
    drains: SettlementDrains | None = None
    creep: Literal["none", "after-primary", "isotache"] | None = None
    """Default: after-primary where a layer has a secondary coefficient."""
    end_of_primary_degree: Annotated[float, Field(ge=0.5, le=0.999)] | None = None
    """The degree at which after-primary creep starts. Default: 0.95."""
    isotache_reference_day: Annotated[float, Field(ge=1e-4, le=1e5)] | None = None
    """The load duration at which the yield stress was measured. Default: 1."""
    refinement: Annotated[float, Field(ge=0.5, le=8)] = 1
    """Multiplies the numbers of cells and steps, to check that an answer has converged."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.refinement * len(self.layers) > 2 * MOST_LAYERS:
            most = 2 * MOST_LAYERS / len(self.layers)
            detail = Message(
                "With {count} layers it is at most {most:g}; got {refinement:g}.",
                count=len(self.layers),
                most=rounded_apart(most, self.refinement),
                refinement=self.refinement,
            )
            raise InputError("/refinement", detail)
        return self


class SettlementRequest(SettlementCase):
    model_config = example(EXAMPLE)

    times_day: Annotated[list[OutputDay], Field(min_length=1, max_length=MOST_TIMES)] | None = None
    """Rising. Default: chosen to show the whole curve."""
    profiles: bool = True
    """Whether to answer profiles against depth, and each layer's curves against time."""
    depths_m: (
        Annotated[
            list[Annotated[float, Field(ge=0, le=200_000)]], Field(min_length=1, max_length=500)
        ]
        | None
    ) = None
    """Original depths at which profiles are wanted. Default: through every layer."""
    target_degrees: Annotated[
        list[Annotated[float, Field(ge=0.01, le=0.999)]], Field(max_length=20)
    ] = [0.5, 0.9]  # noqa: RUF012
    """Degrees, as fractions, whose days are wanted."""
    handover_day: Day | None = None
    """Asks for the residual settlement after this day."""
    service_life_day: Annotated[float, Field(ge=1, le=1e6)] | None = None
    """How long after hand-over creep is counted. Default: 50 years."""
    uncertainty: SettlementUncertainty | None = None
    """Asks for P10 to P90."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        rising("times_day", self.times_day or [], tolerance=0)
        if self.depths_m and not self.profiles:
            raise InputError("/depths_m", Message("Depths are of no use where profiles is false."))
        for at, factor in enumerate(self.uncertainty.factors if self.uncertainty else ()):
            if max(factor.layers) >= len(self.layers):
                detail = Message("The last layer is number {last}.", last=len(self.layers) - 1)
                raise InputError(f"/uncertainty/factors/{at}/layers", detail)
        bottom = sum(layer.thickness_m for layer in self.layers)
        for at, depth in enumerate(self.depths_m or ()):
            if depth > bottom * (1 + 1e-9):
                raise InputError(
                    f"/depths_m/{at}",
                    Message(
                        "{depth:g} m is below the base, {bottom:g} m.", depth=depth, bottom=bottom
                    ),
                )
        return self


class LayerSettlement(Output):
    """One layer's share. Stresses are at its middle."""

    name: str | None
    top_m: float
    bottom_m: float
    initial_effective_stress_kpa: float
    final_effective_stress_kpa: float
    yield_stress_kpa: float | None
    """Before loading, for a layer of model cc or cr."""
    final_settlement_m: float
    """Its own compression at the end of primary consolidation."""
    cv_m2_per_year: float | None
    cv_cm2_per_day: float | None
    ch_m2_per_year: float | None
    ch_cm2_per_day: float | None
    settlement_m: list[float] | None
    """Its own compression at each time, creep included; null where `profiles` is false."""
    strength_gain_kpa: list[float] | None
    """Mean rise in undrained strength at each time, where it has a `strength_ratio`."""
    final_strength_gain_kpa: float | None


class SettlementProfile(Output):
    """The ground on one day. A load placed at once on that day is already on."""

    time_day: float
    depth_m: list[float]
    """Original depths: each stays with its piece of soil."""
    excess_pore_pressure_kpa: list[float]
    """Above hydrostatic for that day's water table, and above any artesian pressure."""
    effective_stress_kpa: list[float]
    added_stress_kpa: list[float]
    """From the loads of that day, after buoyancy."""
    settlement_m: list[float]


class TimeToDegree(Output):
    degree: float
    time_day: float | None
    """When it is first reached."""


class ResidualSettlement(Output):
    """What is still to come at hand-over."""

    handover_day: float
    settlement_at_handover_m: float
    residual_settlement_m: float
    """All the primary consolidation that is left, and creep to the end of the service life."""
    primary_m: float
    creep_m: float


class DrainCell(Output):
    """The cylinder of soil that one drain serves."""

    influence_diameter_m: float
    drain_diameter_m: float
    spacing_ratio: float
    """n, the first over the second."""
    resistance_factor: float
    """Hansbo's μ with smear, before well resistance."""


class SettlementAnswer(Answer):
    final_settlement_m: float
    """At the end of primary consolidation, without creep."""
    time_day: list[float]
    settlement_m: list[float]
    """Of the original ground surface, creep included."""
    degree: list[float] | None
    """Settlement without creep over the final one, as a fraction; null where that is nil."""
    creep_settlement_m: list[float] | None
    """The part of `settlement_m` that is owed to creep."""
    load_kpa: list[float]
    """Stresses and fills on the surface at the chosen point, after buoyancy."""
    layers: list[LayerSettlement]
    profiles: list[SettlementProfile] | None
    """One for each time."""
    time_to_degree: list[TimeToDegree]
    residual: ResidualSettlement | None
    drains: DrainCell | None
    band: SettlementBand | None = None
    """Where `uncertainty` was given."""


# Documented as a request, but checked later and alone, so that one bad case spares the rest.
_Unchecked = Annotated[SettlementRequest, WrapValidator(lambda case, _: case)]


class SettlementBatchRequest(Input):
    model_config = example({"cases": [EXAMPLE | {"profiles": False}]})

    cases: Annotated[list[_Unchecked], Field(min_length=1, max_length=MOST_CASES)]
    """Each is checked and solved alone. Here `profiles` is false unless a case asks for them."""


class SettlementOutcome(Output):
    """A case's answer, or why it has none."""

    result: SettlementAnswer | None
    errors: list[FieldError] | None
    """Pointers start at the case."""
    code: str | None
    """Beside errors: invalid_input, not_converged, or batch_too_large (send it again)."""


class SettlementBatchAnswer(Answer):
    results: list[SettlementOutcome]
    """In the order of the cases."""
