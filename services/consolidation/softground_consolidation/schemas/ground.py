"""The layers of a settlement request."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one, exactly_one, falling, rising, same_length
from softground.errors import InputError
from softground.messages import Message
from softground.schema import Input
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY

_VoidRatio = Annotated[float, Field(ge=0.01, le=100)]
_Stress = Annotated[float, Field(ge=0.001, le=100_000)]
_Mv = Annotated[float, Field(ge=1e-9, le=1)]
_Index = Annotated[float, Field(ge=1e-5, le=50)]
_Ratio = Annotated[float, Field(ge=1e-6, le=1)]
_Cv = Annotated[float, Field(ge=1e-4, le=1e8)]
_K = Annotated[float, Field(ge=1e-15, le=1)]
ArtesianHead = Annotated[float, Field(ge=-500, le=500)]


class RigidCompression(Input):
    """Rigid, such as sand or gravel."""

    model: Literal["none"]
    drains: bool = True
    """False for a lens with no outlet: water passes through it, but does not leave by it."""
    artesian_head_m: ArtesianHead | None = None
    """Of a draining layer between clays: how far its water would rise above the water table."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.artesian_head_m and not self.drains:
            detail = Message("A lens with no outlet has no head of its own: omit this.")
            raise InputError("/artesian_head_m", detail)
        return self


class MvCompression(Input):
    """Strain in proportion to effective stress (natural strain where `strain` is `large`)."""

    model: Literal["mv"]
    mv_m2_per_kn: _Mv
    swelling_mv_m2_per_kn: _Mv | None = None
    """On unloading and reloading. Default: the same as on loading."""
    void_ratio: _VoidRatio | None = None
    """In situ. Needed only by what is written in terms of void ratio."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.swelling_mv_m2_per_kn or 0) > self.mv_m2_per_kn:
            detail = Message(
                "{swelling_mv_m2_per_kn:g} exceeds mv_m2_per_kn, {mv_m2_per_kn:g}.",
                swelling_mv_m2_per_kn=self.swelling_mv_m2_per_kn,
                mv_m2_per_kn=self.mv_m2_per_kn,
            )
            raise InputError("/swelling_mv_m2_per_kn", detail)
        return self


class StressHistory(Input):
    """The yield stress of soil that follows two straight lines against log p."""

    yield_stress_kpa: _Stress | None = None
    ocr: Annotated[float, Field(ge=1, le=1000)] | None = None
    pre_overburden_pressure_kpa: Annotated[float, Field(ge=0, le=100_000)] | None = None
    """Yield stress minus in-situ effective stress."""
    least_yield_stress_kpa: _Stress | None = None
    """A crust: the yield stress is nowhere below this."""

    @model_validator(mode="after")
    def _check_history(self) -> Self:
        at_most_one(self, "yield_stress_kpa", "ocr", "pre_overburden_pressure_kpa")
        return self


class CcCompression(StressHistory):
    """Two straight lines in e–log p. Normally consolidated unless a stress history is given."""

    model: Literal["cc"]
    void_ratio: _VoidRatio
    """In situ, and the same through the layer, unless `reference_stress_kpa` is given."""
    compression_index: _Index
    swelling_index: _Index | None = None
    """Default: a tenth of the compression index."""
    reference_stress_kpa: _Stress | None = None
    """Makes `void_ratio` the virgin line's at this stress; in situ it then varies with depth."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.swelling_index or 0) > self.compression_index:
            detail = Message(
                "{swelling_index:g} exceeds compression_index, {compression_index:g}.",
                swelling_index=self.swelling_index,
                compression_index=self.compression_index,
            )
            raise InputError("/swelling_index", detail)
        return self


class CrCompression(StressHistory):
    """The model cc in terms of strain, for soil whose void ratio is not known."""

    model: Literal["cr"]
    compression_ratio: _Ratio
    """CR = Cc / (1 + e0): strain per tenfold stress, as a fraction of the original thickness."""
    recompression_ratio: _Ratio | None = None
    """RR = Cs / (1 + e0). Default: a tenth of the compression ratio."""

    @property
    def void_ratio(self) -> None:
        """Not known, so nothing that is written in terms of it can be used."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.recompression_ratio or 0) > self.compression_ratio:
            detail = Message(
                "{recompression_ratio:g} exceeds compression_ratio, {compression_ratio:g}.",
                recompression_ratio=self.recompression_ratio,
                compression_ratio=self.compression_ratio,
            )
            raise InputError("/recompression_ratio", detail)
        return self


class CurveCompression(Input):
    """A measured e–log p loading curve, straight between its points and beyond its ends."""

    model: Literal["curve"]
    stress_kpa: Annotated[list[_Stress], Field(min_length=2, max_length=200)]
    """Rising."""
    void_ratio: Annotated[list[_VoidRatio], Field(min_length=2, max_length=200)]
    """Falling."""
    swelling_index: _Index | None = None
    """On unloading and reloading. Default: the curve's flattest slope."""
    in_situ_void_ratio: _VoidRatio | None = None
    """Shifts the curve to pass through it. Default: the curve's, at the in-situ stress."""
    yield_stress_kpa: _Stress | None = None
    """Used only by `cv_range: virgin`. Default: where it first has half its steepest slope."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "stress_kpa", "void_ratio")
        rising("stress_kpa", self.stress_kpa)
        falling("void_ratio", self.void_ratio)
        return self


class ConstantLayerPermeability(Input):
    law: Literal["constant"]
    k_m_per_s: _K


class LogLayerPermeability(Input):
    """k = k_m_per_s × 10^((e − void_ratio) / ck)."""

    law: Literal["log"]
    k_m_per_s: _K
    void_ratio: _VoidRatio
    ck: Annotated[float, Field(ge=0.01, le=100)]


class PowerLayerPermeability(Input):
    """k = c e^d."""

    law: Literal["power"]
    c_m_per_s: Annotated[float, Field(ge=1e-25, le=1)]
    d: Annotated[float, Field(ge=0, le=20)]


class TableLayerPermeability(Input):
    """Measured points, straight in e–log k between them and beyond their ends."""

    law: Literal["table"]
    void_ratio: Annotated[list[_VoidRatio], Field(min_length=2, max_length=200)]
    """Rising."""
    k_m_per_s: Annotated[list[_K], Field(min_length=2, max_length=200)]
    """Rising."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "void_ratio", "k_m_per_s")
        rising("void_ratio", self.void_ratio)
        rising("k_m_per_s", self.k_m_per_s)
        return self


LayerCompression = Annotated[
    RigidCompression | MvCompression | CcCompression | CrCompression | CurveCompression,
    Field(discriminator="model"),
]
LayerPermeability = Annotated[
    ConstantLayerPermeability
    | LogLayerPermeability
    | PowerLayerPermeability
    | TableLayerPermeability,
    Field(discriminator="law"),
]
_VERTICAL = ("cv_m2_per_year", "cv_cm2_per_day", "permeability")
_HORIZONTAL = ("ch_m2_per_year", "ch_cm2_per_day", "horizontal_permeability_ratio")
_CREEP = ("secondary_compression_index", "secondary_strain_per_log_cycle")


class SettlementLayer(Input):
    """One layer. A compressible one needs cv or `permeability`."""

    name: Annotated[str, Field(max_length=200)] | None = None
    thickness_m: Annotated[float, Field(ge=0.001, le=1000)]
    unit_weight_kn_per_m3: Annotated[float, Field(ge=1, le=50)] | None = None
    """Total, above and below the water table."""
    specific_gravity: Annotated[float, Field(ge=1, le=6)] | None = None
    """In place of the unit weight, which then follows the void ratio of saturated soil."""
    compression: LayerCompression
    cv_m2_per_year: _Cv | None = None
    cv_cm2_per_day: _Cv | None = None
    cv_range: Literal["all", "virgin"] = "all"
    """Where cv holds. With `virgin`, k = cv mv γw on the virgin line, and below the yield stress k
    keeps its value at yield. That suits a cv measured past the yield stress."""
    permeability: LayerPermeability | None = None
    """Vertical, in place of cv."""
    ch_m2_per_year: _Cv | None = None
    """For flow to drains. Default: cv."""
    ch_cm2_per_day: _Cv | None = None
    horizontal_permeability_ratio: Annotated[float, Field(ge=0.01, le=1000)] | None = None
    """kh / kv, in place of ch."""
    secondary_compression_index: Annotated[float, Field(ge=1e-5, le=5)] | None = None
    """Cαe: fall in void ratio per tenfold time."""
    secondary_strain_per_log_cycle: Annotated[float, Field(ge=1e-6, le=0.2)] | None = None
    """Cα = Cαe / (1 + e0), as a fraction."""
    strength_ratio: Annotated[float, Field(gt=0, le=2)] | None = None
    """su / p of the normally consolidated soil; asks for the strength gain."""

    @property
    def cv(self) -> float | None:
        """cv in m²/year, however it was given."""
        return self.cv_m2_per_year or _per_year(self.cv_cm2_per_day)

    @property
    def ch(self) -> float | None:
        """ch in m²/year, however it was given."""
        return self.ch_m2_per_year or _per_year(self.ch_cm2_per_day)

    @property
    def drains_freely(self) -> bool:
        return isinstance(self.compression, RigidCompression) and self.compression.drains

    @property
    def has_yield_stress(self) -> bool:
        """Whether its model is cc or cr."""
        return isinstance(self.compression, StressHistory)

    @property
    def creeps(self) -> bool:
        return any(getattr(self, name) for name in _CREEP)

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "unit_weight_kn_per_m3", "specific_gravity")
        if self.compression.model == "none":
            unused = (*_VERTICAL, *_HORIZONTAL, *_CREEP, "specific_gravity", "strength_ratio")
            self._refuse(
                unused, Message("A layer of model none is rigid and drains freely: omit this.")
            )
            return self
        exactly_one(self, *_VERTICAL)
        at_most_one(self, *_HORIZONTAL)
        at_most_one(self, *_CREEP)
        if self.permeability:
            self._refuse(
                _HORIZONTAL[:2], Message("With permeability, give horizontal_permeability_ratio.")
            )
        if self.compression.void_ratio is None:
            needs = ["specific_gravity", "secondary_compression_index"]
            if self.permeability and self.permeability.law != "constant":
                needs.append("permeability")
            detail = Message("This needs compression.void_ratio.")
            if self.compression.model == "cr":
                detail = Message("This needs a void ratio, which the model cr does not have.")
            self._refuse(needs, detail)
        return self

    def _refuse(self, names: tuple[str, ...] | list[str], detail: Message) -> None:
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"/{name}", detail)


def _per_year(cm2_per_day: float | None) -> float | None:
    return None if cm2_per_day is None else cm2_per_day * M2_PER_YEAR_PER_CM2_PER_DAY
