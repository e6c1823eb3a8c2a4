"""Forecasts of the mud line, by Yano's method, by finite strain, or by both."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, given, rising, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Answer, Input, Output, example
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.materials import SettlingCoefficient
from softground_settling.schemas.quantities import Day, LaterDay, Thickness
from softground_settling.schemas.strength import FillStrengthRule
from softground_settling.schemas.works import PondDrains

MARINE_CLAY: dict[str, Any] = {
    "specific_gravity": 2.65,
    "fluid_specific_gravity": 1.025,
    "compressibility": {"law": "power", "a": 4.5, "b": -0.17},
    "permeability": {"law": "power", "c_m_per_s": 4e-11, "d": 4.0},
}
"""An invented soil for the examples."""

_Rate = Annotated[float, Field(ge=1e-3, le=1e5)]


class MudLineObservation(Input):
    """The fill's thickness on one day after filling ended."""

    time_day: LaterDay
    height_m: Thickness


class MudLineLevels(Input):
    """The fill's thickness on several days after filling ended; eq. 7 is fitted to them."""

    time_day: list[LaterDay] = Field(min_length=2, max_length=2000)
    height_m: list[Thickness] = Field(min_length=2, max_length=2000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "time_day", "height_m")
        rising("time_day", self.time_day)
        return self


class FillingRelation(Input):
    """Mud-line rise against filling rate, from columns filled in steps (Yano's §4.4)."""

    filling_rate_cm_per_day: list[_Rate] = Field(min_length=2, max_length=100)
    rise_rate_cm_per_day: list[_Rate] = Field(min_length=2, max_length=100)
    cs: list[SettlingCoefficient] | None = Field(None, max_length=100)
    """After filling at each rate; the material's unless given."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "filling_rate_cm_per_day", "rise_rate_cm_per_day", "cs")
        rising("filling_rate_cm_per_day", self.filling_rate_cm_per_day)
        rates = zip(self.filling_rate_cm_per_day, self.rise_rate_cm_per_day, strict=True)
        for index, (filling, rise) in enumerate(rates):
            if rise > filling:
                raise InputError(
                    f"/rise_rate_cm_per_day/{index}",
                    Message(
                        "Cannot exceed the filling rate {filling:g}; got {rise:g}.",
                        filling=filling,
                        rise=rise,
                    ),
                )
        return self


class PondCase(PondHistory):
    """A history, the model to forecast it by, and what Yano's model is anchored on."""

    model: Literal["yano-1985", "finite-strain", "both"]
    drains: PondDrains | None = None
    observed: MudLineObservation | None = None
    field_levels: MudLineLevels | None = None
    filling: FillingRelation | None = None

    @model_validator(mode="after")
    def _check_case(self) -> Self:
        if self.drains:
            self.check_after_filling("/drains/installation_day", self.drains.installation_day)
        if self.model != "yano-1985":
            self.check_laws()
        if self.model != "finite-strain":
            self._check_yano()
        elif found := given(self, "observed", "field_levels", "filling"):
            raise InputError(f"/{found[0]}", Message("Only the yano-1985 model uses it."))
        return self

    def _check_yano(self) -> None:
        unused = [f"/{name}" for name in given(self, "seabed", "cap", "loads", "drains")]
        unused += [pointer for pointer in self.materials() if pointer != "/material"]
        if self.material.secondary_compression_index:
            unused.append("/material/secondary_compression_index")
        unused += ["/base"] * (self.base == "drained")
        if unused:
            raise InputError(
                unused[0],
                Message(
                    "Yano's method covers one material under its own weight on an impervious, "
                    "rigid floor; use the finite-strain model."
                ),
            )
        needed = ["ck", "h2_cm"]
        if not self.field_levels and not (self.filling and self.filling.cs):
            needed.append("cs")
        for name in needed:
            if getattr(self.material, name) is None:
                raise InputError(f"/material/{name}", Message("The yano-1985 model requires it."))
        at_most_one(self, "observed", "field_levels")
        if self.observed:
            self.check_after_filling("/observed/time_day", self.observed.time_day)
        if self.field_levels:
            self.check_after_filling("/field_levels/time_day/0", self.field_levels.time_day[0])


class PredictionRequest(PondCase):
    model_config = example(
        {
            "model": "finite-strain",
            "material": MARINE_CLAY,
            "placements": [
                {"start_day": 0, "end_day": 180, "slurry_height_m": 12, "void_ratio": 9}
            ],
            "base": "drained",
            "profile_days": [365],
        },
        {
            "model": "yano-1985",
            "material": {"specific_gravity": 2.566, "ck": 0.881, "h2_cm": 11.3, "cs": 0.135},
            "placements": [
                {"start_day": 0, "end_day": 0, "slurry_height_m": 20, "water_content_pct": 1000}
            ],
            "observed": {"time_day": 100, "height_m": 7.0},
        },
    )

    profile_days: list[Day] | None = Field(None, max_length=50)
    """Rising. Unless given: the end of filling, and the start of capping."""
    strength: FillStrengthRule | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        rising("profile_days", self.profile_days or [])
        if self.model == "yano-1985" and self.strength and not self.strength.curve:
            raise InputError(
                "/strength/effective_stress_ratio",
                Message("Yano's method gives no effective stress; give a curve."),
            )
        return self


class MudProfile(Output):
    """The fill from its surface down, as parallel arrays."""

    time_day: float | None
    """Null for the final state."""
    height_m: float
    depth_m: list[float]
    """Below the mud line."""
    level_m: list[float]
    void_ratio: list[float]
    water_content_pct: list[float]
    density_g_per_cm3: list[float]
    overburden_kpa: list[float]
    """Buoyant weight of the fill's solids above."""
    effective_stress_kpa: list[float] | None
    """Null from Yano's method."""
    excess_pore_pressure_kpa: list[float] | None
    strength_kpa: list[float] | None = None
    time_factor: float | None = None
    """Yano's Tu, where strength comes from a curve."""


class MassBalance(Output):
    placed_solids_m: float
    held_solids_m: float
    """Summed over the final mesh."""
    solids_error: float
    """Relative."""
    water_error: float
    """Water that left through boundaries and drains against the loss of volume, relative."""


class YanoCurve(Output):
    """H = h1 t^−cs, in m and days from the start of filling."""

    anchor: Literal["observation", "field-levels", "filling", "columns"]
    h1_m: float
    cs: float
    cs_standard_error: float | None
    rms_residual_m: float | None
    """Of a fit to field levels."""
    virtual_start_day: float | None
    virtual_start_height_m: float
    extrapolation_ratio: float | None
    """The pond's solids height over the tallest column's."""


class MudLineForecast(Output):
    model: Literal["yano-1985", "finite-strain"]
    solids_height_m: float
    final_height_m: float
    """Thickness of the fill at the end of primary consolidation, under all permanent loads."""
    final_level_m: float
    final_surface_level_m: float
    final_fill_settlement_m: float
    final_seabed_settlement_m: float
    end_of_consolidation_day: float | None
    """Yano's t100; for finite strain, when 1 % of the settlement after filling remains."""
    peak_level_m: float
    peak_day: float
    time_day: list[float]
    height_m: list[float]
    """Thickness of the fill."""
    level_m: list[float]
    """Of the mud line."""
    surface_level_m: list[float]
    """Top of the cap; the mud line where there is none."""
    fill_settlement_m: list[float]
    """Since the end of filling; 0 before."""
    seabed_settlement_m: list[float]
    """Since the start of filling."""
    load_kpa: list[float]
    """Cap, less buoyancy, and loads."""
    degree_of_consolidation_pct: list[float | None]
    """Of the fill: Yano's eq. 16, or settlement from the placed slurry's height over its final
    value. Null while filling."""
    profiles: list[MudProfile]
    final_profile: MudProfile
    area_m2: float | None
    """Plan area of the column that stands for the pond."""
    solids_volume_m3: float | None
    """In the mud, without the sand."""
    sand_solids_volume_m3: float | None
    creep_m: list[float] | None = None
    """Of fill and seabed, where a creep index is given. The heights and levels do not hold it."""
    mass_balance: MassBalance | None = None
    curve: YanoCurve | None = None


class ModelComparison(Output):
    """Yano's forecast at the same times; differences are Yano's less finite strain's."""

    yano: MudLineForecast
    height_difference_m: list[float]
    final_height_difference_m: float
    largest_difference_pct: float
    """Of the finite-strain height, with its sign."""


class Prediction(MudLineForecast, Answer):
    """With `both`, the top level is the finite-strain forecast."""

    comparison: ModelComparison | None = None
