"""Constitutive laws, as data. σ' is effective stress in kPa, e void ratio, and k is in m/s.

A compressibility law is the virgin curve. Below the greatest stress it has borne, soil follows
a swelling line: straight in e–log σ' with slope `swelling_index`, or by `swelling_mv`.
"""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Rigid:
    """Incompressible and freely draining."""


@dataclass(frozen=True)
class LinearLaw:
    """e = void_ratio − (1 + void_ratio) mv σ', with mv in m²/kN."""

    void_ratio: float
    mv: float
    swelling_mv: float | None = None


@dataclass(frozen=True)
class ExponentialLaw:
    """1 + e = (1 + void_ratio) exp(−mv (σ' − stress_kpa)), after Xie and Leo (2004)."""

    void_ratio: float
    stress_kpa: float
    mv: float
    swelling_mv: float | None = None


@dataclass(frozen=True)
class LogLaw:
    """e = void_ratio − compression_index log10(σ' / stress_kpa)."""

    void_ratio: float
    stress_kpa: float
    compression_index: float
    swelling_index: float = 0.0


@dataclass(frozen=True)
class PowerLaw:
    """e = a σ'^b + shift, with b < 0."""

    a: float
    b: float
    swelling_index: float = 0.0
    shift: float = 0.0


@dataclass(frozen=True)
class TableLaw:
    """Rising stresses and falling void ratios, straight in e–log σ' between and beyond them.

    Where the first stress is zero, the first segment is straight in e–σ'.
    """

    stress_kpa: Sequence[float]
    void_ratio: Sequence[float]
    swelling_index: float = 0.0


@dataclass(frozen=True)
class ConstantCv:
    """k = cv mv γw, with mv read from the soil's first-loading curve at the current stress.

    With `virgin`, mv is the virgin curve's, and below the yield stress k keeps its value at yield.
    """

    m2_per_year: float
    virgin: bool = False
    yield_stress_kpa: float = 0.0
    """For a table, which has no yield stress of its own."""


@dataclass(frozen=True)
class ConstantK:
    m_per_s: float


@dataclass(frozen=True)
class LogK:
    """k = m_per_s × 10^((e − void_ratio) / ck)."""

    m_per_s: float
    void_ratio: float
    ck: float


@dataclass(frozen=True)
class PowerK:
    """k = c_m_per_s e^d."""

    c_m_per_s: float
    d: float


@dataclass(frozen=True)
class VolumePowerK:
    """k = m_per_s ((1 + e) / (1 + e0))^exponent, e0 being the initial void ratio at each depth.

    Xie and Leo's exponent is 2.
    """

    m_per_s: float
    exponent: float


@dataclass(frozen=True)
class TableK:
    """Rising void ratios, straight in e–log k between and beyond them."""

    void_ratio: Sequence[float]
    m_per_s: Sequence[float]


Compressibility = Rigid | LinearLaw | ExponentialLaw | LogLaw | PowerLaw | TableLaw
Permeability = ConstantCv | ConstantK | LogK | PowerK | VolumePowerK | TableK
