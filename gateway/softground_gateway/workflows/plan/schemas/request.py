"""A plan's request."""

from typing import Any

from pydantic import Field

from softground.schema import Input, example
from softground_estimation.schemas.correlations import Correlations
from softground_gateway.workflows.plan.schemas.inputs import (
    MOST_REMARKS,
    DredgedSoil,
    DredgingStage,
    PlanLandUse,
    PlanMudTests,
    PlanSeabed,
    PlanUncertainty,
    UploadRemark,
)
from softground_settling.schemas.improvements import PondDrainChoice, PondSurchargeChoice
from softground_settling.schemas.predictions import MARINE_CLAY
from softground_settling.schemas.site import Pond
from softground_settling.schemas.works import PondCap

EXAMPLE: dict[str, Any] = {
    "name": "An invented pond",
    "soil": {
        "samples": [
            {
                "water_content_pct": 100,
                "particle_density_g_per_cm3": 2.65,
                "sand_pct": 10,
                "silt_pct": 40,
                "clay_pct": 50,
                "liquid_limit_pct": 90,
                "plastic_limit_pct": 36,
            }
        ],
        "sand_void_ratio": 0.9,
    },
    "dredging": [
        {
            "start_day": 0,
            "end_day": 360,
            "in_situ_volume_m3": 300_000,
            "slurry_water_content_pct": 500,
        }
    ],
    "mud": {"material": MARINE_CLAY},
    "pond": {
        "area_m2": 100_000,
        "floor_level_m": -6,
        "crest_level_m": 5,
        "freeboard_m": 1,
        "water_level_m": 1,
    },
    "seabed": {
        "layers": [
            {
                "thickness_m": 6,
                "specific_gravity": 2.65,
                "void_ratio": 2.2,
                "compression_index": 0.8,
                "cv_cm2_per_day": 80,
            }
        ],
        "base": "drained",
    },
    "cap": {"start_day": 720, "end_day": 900, "thickness_m": 3, "unit_weight_kn_per_m3": 18},
    "use": {
        "final_level_m": 3,
        "service_load_kpa": 10,
        "residual_settlement_limit_m": 0.3,
        "handover_day": 1500,
    },
    "drains": {
        "installation_day": 780,
        "pattern": "square",
        "diameter_m": 0.05,
        "closest_spacing_m": 0.8,
        "widest_spacing_m": 3,
    },
}


class ReclamationPlanRequest(Input):
    """Days count from any one day, and levels upwards from any one datum."""

    model_config = example(EXAMPLE)

    name: str | None = Field(None, max_length=200)
    notes: str | None = Field(None, max_length=10_000)
    """Free text, such as where the figures come from. The answer repeats it."""
    soil: DredgedSoil
    dredging: list[DredgingStage] = Field(min_length=1, max_length=100)
    """In order of time, not overlapping."""
    mud: PlanMudTests = PlanMudTests()
    pond: Pond
    """Needs its crest and its long-term water level."""
    seabed: PlanSeabed
    cap: PondCap
    """Its thickness is the planned one, to which the extra fill is added."""
    use: PlanLandUse
    drains: PondDrainChoice | None = None
    surcharge: PondSurchargeChoice | None = None
    uncertainty: PlanUncertainty | None = None
    correlations: Correlations | None = None
    """As in `/v1/estimation/parameters`."""
    upload_warnings: list[UploadRemark] = Field([], max_length=MOST_REMARKS)
    """What reading a form's files warned of. The answer repeats them."""
