"""How much a pond holds."""

from typing import Self

from pydantic import model_validator

from softground.checks import given
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, example
from softground_settling.schemas.ensembles import EnsembleSpread, PondUncertainty
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.predictions import MARINE_CLAY, MudLineForecast
from softground_settling.schemas.site import Pond


class CapacityRequest(PondHistory):
    """Solved by the finite-strain model."""

    model_config = example(
        {
            "material": MARINE_CLAY,
            "pond": {
                "areas": {"level_m": [-6, 4], "area_m2": [80_000, 100_000]},
                "crest_level_m": 4,
                "freeboard_m": 1,
            },
            "placements": [
                {
                    "start_day": 0,
                    "end_day": 300,
                    "in_situ_volume_m3": 300_000,
                    "in_situ_water_content_pct": 95,
                    "void_ratio": 9,
                }
            ],
        }
    )

    pond: Pond
    uncertainty: PondUncertainty | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_laws()
        if self.pond.crest_level_m is None:
            raise InputError("/pond/crest_level_m", Message("This field is required."))
        for index, placement in enumerate(self.placements):
            if not given(placement, "in_situ_void_ratio", "in_situ_water_content_pct"):
                raise InputError(
                    f"/placements/{index}/in_situ_water_content_pct",
                    Message("Capacity needs it, or in_situ_void_ratio."),
                )
        return self


class PondCapacity(Answer):
    fits: bool
    allowed_level_m: float
    """Crest less freeboard."""
    peak_level_m: float
    peak_day: float
    overflow_day: float | None
    """When the mud first passes the allowed level; null if it never does."""
    in_situ_volume_m3: float
    bulking_factor: float
    """Volume of mud and sand at the end of filling over the in-situ volume."""
    final_bulking_factor: float
    largest_in_situ_volume_m3: float | None
    """With every placement scaled alike and its days kept."""
    lowest_crest_level_m: float
    """Peak level plus freeboard."""
    forecast: MudLineForecast
    ensemble: EnsembleSpread | None = None
