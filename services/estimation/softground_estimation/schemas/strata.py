"""Design values of cohesive strata, from the tests and logs of their layers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_estimation.schemas.correlations import Correlations, Region
from softground_estimation.schemas.samples import COHESIVE_SOILS, SampleMeasurements

MOST_STRATA, MOST_STRATUM_LAYERS = 15_000, 90_000

_Stress = Annotated[float, Field(ge=0, le=100_000)]


class StratumLayer(SampleMeasurements):
    """A stratum where one borehole meets it, with the tests of at most one sample."""

    thickness_m: Annotated[float, Field(gt=0, le=1000)] = 1
    """Its weight in a stratum that is known only from logs."""
    sandy: bool = False
    """Logged as a sandy silt or clay."""
    humic: bool = False
    """Logged as a silt or clay with organic matter, as against a peat."""
    submerged: bool = False
    """Under standing water, where no crust forms."""
    su_kpa: Annotated[float, Field(ge=0.05, le=25_000)] | None = None
    """Undrained strength. Default: half of qu."""
    effective_overburden_kpa: _Stress | None = None
    """At the sample. Unless every layer has it, only index values are answered."""
    added_stress_kpa: _Stress = 0
    """From the design load."""

    @model_validator(mode="after")
    def _is_cohesive(self) -> Self:
        if self.soil_type not in COHESIVE_SOILS:
            detail = Message("Give one of {soils}.", soils=COHESIVE_SOILS)
            raise InputError("/soil_type", detail)
        return self


class StratumTests(Input):
    site: Annotated[int, Field(ge=0, le=10**6)] = 0
    """Tests update the correlations for the strata that have the same number."""
    made_ground: bool = False
    """Fill or topsoil, whose tests say nothing of natural soil, nor the other way round."""
    layers: Annotated[list[StratumLayer], Field(min_length=1, max_length=MOST_STRATUM_LAYERS)]


class StrataRequest(Input):
    model_config = example(
        {
            "strata": [
                {
                    "layers": [
                        {
                            "soil_type": "clay",
                            "water_content_pct": 70,
                            "qu_kpa": 40,
                            "effective_overburden_kpa": 35,
                        },
                        {"soil_type": "clay", "spt_n": 1, "effective_overburden_kpa": 55},
                    ]
                }
            ]
        }
    )

    strata: Annotated[list[StratumTests], Field(min_length=1, max_length=MOST_STRATA)]
    correlations: Correlations | None = None
    """For Cc, cv and densities, as in `parameters`."""
    region: Region = "japan"
    """`unknown` widens the bands of what is estimated."""

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        if (count := sum(len(stratum.layers) for stratum in self.strata)) > MOST_STRATUM_LAYERS:
            detail = Message(
                "At most {most:,} layers in all; got {count:,}.",
                most=MOST_STRATUM_LAYERS,
                count=count,
            )
            raise InputError("/strata", detail)
        return self


class StratumEstimate(Output):
    value: float
    """The best estimate: as likely too high as too low."""
    basis: Literal["measured", "other-tests", "log", "assumed"]
    """The best evidence behind it. `log` is the soil's name, N and depth."""
    inputs: list[str]
    """The fields that it was estimated from."""
    method: str | None
    tests: int
    """How often it was measured in the stratum."""
    site_tests: int
    """Measurements on like soil of the site that updated its correlation."""
    site_factor: float
    """By which they changed it."""
    log_standard_deviation: float
    """Of the stratum's mean at one borehole."""
    shared_variance_fraction: float
    """The part of that variance which the site's strata have in common."""
    safe_value: float | None = None
    """By Kawamura's recommended qu = 14 N, where the estimate rests on N."""


class StratumTrend(StratumEstimate):
    """A straight line against effective overburden, which passes through `value`."""

    effective_overburden_kpa: float
    """Where `value` holds."""
    slope: float
    """In kPa for each kPa of effective overburden."""


class StratumEstimates(Output):
    water_content_pct: StratumEstimate
    wet_density_g_per_cm3: StratumEstimate
    void_ratio: StratumEstimate | None = None
    compression_index: StratumEstimate | None = None
    """Its scatter is that at the answered void ratio."""
    swelling_index: StratumEstimate | None = None
    """Where it is estimated, the slope on first loading below the yield stress."""
    cv_m2_per_year: StratumEstimate | None = None
    """Past the yield stress."""
    yield_stress_kpa: StratumTrend | None = None
    su_kpa: StratumTrend | None = None
    extrapolated: bool = False
    """A water content lies outside those that the correlations were checked on."""


class StrataAnswer(Answer):
    strata: list[StratumEstimates]
    """In the order of the request."""
