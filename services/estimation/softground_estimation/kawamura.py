"""Kawamura, Ekisaka and Aso (2017), eqs. 1 to 22. Of two for one target, the first is preferred.

The paper's k is in cm/s and its D in mm. Here k is in m/s.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from softground.messages import Message, sentences
from softground.tables import Floats
from softground_estimation.fields import (
    CC,
    CS,
    D20,
    D50,
    E50,
    IP,
    PC,
    QU,
    RHO_S,
    WL,
    E,
    K,
    N,
    W,
)
from softground_estimation.relation import Relation, evaluate_form
from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType

MEAN_PARTICLE_DENSITY = 2.66
SAFE_QU_PER_BLOW_KPA = 14
E50_PER_QU = 40.83
_YIELD_FROM_QU = (3.7, 0.85)
_CC_FROM_WATER = (0.013, -0.013 * 11)
# Past this the Fukui samples are all peat or organic clay, and eq. 11 gives them under 2 kPa
# where 19 to 153 kPa was measured.
PEAT_WATER_CONTENT_PCT = 200.0

_M_PER_CM = 0.01
_COMPRESSIBLE: tuple[SoilType, ...] = ("sand", *COHESIVE_SOILS)
_MINERAL: tuple[SoilType, ...] = ("gravel", "sand", "weathered-rock", "silt", "clay", "cohesive")


def taylor_m_per_s(d20_mm: Floats, void_ratio: Floats) -> Floats:
    """Eq. 12 with its shape, weight and viscosity factors as 1: k = e³ / (1 + e) D20², in cm/s."""
    return void_ratio**3 / (1 + void_ratio) * d20_mm**2 * _M_PER_CM


def taylor_from_d50_m_per_s(d50_mm: Floats, void_ratio: Floats) -> Floats:
    """Eq. 3 put into eq. 12 (§4.2): k = e³ / (1 + e) 0.0092 D50^1.74, in cm/s."""
    return void_ratio**3 / (1 + void_ratio) * 0.0092 * d50_mm**1.74 * _M_PER_CM


def yield_stress_from_qu(qu_kpa: Floats) -> Floats:
    """Eq. 7."""
    return evaluate_form("power", _YIELD_FROM_QU, [qu_kpa])


def water_content_from_cc(compression_index: Floats) -> Floats:
    """Eq. 20, inverted."""
    slope, intercept = _CC_FROM_WATER
    return (compression_index - intercept) / slope


def _equation(
    part: str, name: str, *definition: Any, r: float | None = None, **options: Any
) -> Relation:
    relation = Relation(name, f"kawamura-2017/{part}", *definition, **options)
    if r is None:
        return relation
    return replace(relation, remark=sentences(Message("|r| = {r}.", r=r), relation.remark))


_CLAY: dict[str, Any] = {"soils": COHESIVE_SOILS}
_NOT_PEAT: dict[str, Any] = {"max_water_content_pct": PEAT_WATER_CONTENT_PCT}
_ROUGH: dict[str, Any] = {
    "remark": Message("The paper calls it only a rough guide."),
    **_CLAY,
    **_NOT_PEAT,
}
_RECOMMENDED = Message("The paper's recommendation.")

PARTICLE_DENSITY = _equation(
    "particle-density", "particle-density", "ρs = 2.66 g/cm³", RHO_S, (),
    lambda: np.array([MEAN_PARTICLE_DENSITY]), soils=(None, *_MINERAL),
    remark=Message("The mean of the paper's samples (§2.1)."),
)  # fmt: skip

# fmt: off
KAWAMURA = (
    _equation("eq-2", "liquid-limit-from-water-content", "wL = 0.89 w + 18.9",
              WL, (W,), "linear", (0.89, 18.9), r=0.83, **_CLAY),
    _equation("eq-1", "plasticity-index-from-liquid-limit", "Ip = 0.77 wL − 15.2",
              IP, (WL,), "linear", (0.77, -15.2), r=0.96, **_CLAY),
    _equation("eq-5", "d50-from-water-content", "D50 = 1982.2 w^−2.84",
              D50, (W,), "power", (1982.2, -2.84), r=0.86, **_NOT_PEAT),
    _equation("eq-3", "d20-from-d50", "D20 = 0.096 D50^0.87",
              D20, (D50,), "power", (0.096, 0.87), r=0.84),
    _equation("eq-4", "d20-from-water-content", "D20 = 80.26 w^−2.46",
              D20, (W,), "power", (80.26, -2.46), r=0.71, **_NOT_PEAT),

    _equation("eq-8", "qu-from-spt", "qu = 14 N",
              QU, (N,), "proportional", (SAFE_QU_PER_BLOW_KPA,), safe=True, remark=_RECOMMENDED,
              **_CLAY),
    _equation("eq-8-upper", "upper-qu-from-spt", "qu = 28 N",
              QU, (N,), "proportional", (28,), alternative=True, **_CLAY),
    _equation("eq-11", "qu-from-water-content", "qu = 255.5 exp(−0.024 w)",
              QU, (W,), "exponential", (255.5, -0.024), **_ROUGH),
    _equation("eq-6", "e50-from-qu", "E50 = 40.83 qu",
              E50, (QU,), "proportional", (E50_PER_QU,), r=0.89, **_CLAY),
    _equation("eq-9", "e50-from-spt", "E50 = 700 N",
              E50, (N,), "proportional", (700,), safe=True, remark=_RECOMMENDED, **_CLAY),
    _equation("eq-9-upper", "upper-e50-from-spt", "E50 = 1400 N",
              E50, (N,), "proportional", (1400,), alternative=True, **_CLAY),
    _equation("eq-10", "e50-from-water-content", "E50 = 10432 exp(−0.024 w)",
              E50, (W,), "exponential", (10432, -0.024), r=0.59, **_ROUGH),
    _equation("eq-7", "yield-stress-from-qu", "pc = 3.7 qu^0.85",
              PC, (QU,), "power", _YIELD_FROM_QU, r=0.86, **_CLAY),

    _equation("eq-17", "k-from-d50", "k = 0.0016 D50² cm/s",
              K, (D50,), "power", (0.0016 * _M_PER_CM, 2.0), remark=_RECOMMENDED),
    _equation("taylor-d50", "k-from-d50-and-void-ratio", "k = e³ / (1 + e) 0.0092 D50^1.74 cm/s",
              K, (D50, E), taylor_from_d50_m_per_s,
              remark=Message("72.0 % of the paper's field tests were within a factor of ten.")),
    _equation("eq-12", "k-from-d20-and-void-ratio", "k = e³ / (1 + e) D20² cm/s",
              K, (D20, E), taylor_m_per_s,
              remark=Message("Taylor. 66.7 % of the paper's field tests were within a factor of "
                             "ten.")),
    _equation("creager-d20", "k-from-d20", "k = 0.35 D20^2.3 cm/s",
              K, (D20,), "power", (0.35 * _M_PER_CM, 2.3),
              remark=Message("45.3 % of the paper's field tests were within a factor of ten.")),
    _equation("eq-14", "k-from-water-content", "k = 6322.7 w^−5.68 cm/s",
              K, (W,), "power", (6322.7 * _M_PER_CM, -5.68), r=0.86,
              remark=Message("Fitted to Creager's k from D50."), **_NOT_PEAT),
    _equation("eq-13", "creager-d20-k-from-water-content", "k = 7772.6 w^−5.66 cm/s",
              K, (W,), "power", (7772.6 * _M_PER_CM, -5.66), r=0.72, alternative=True, **_NOT_PEAT),
    _equation("eq-15", "taylor-d20-k-from-water-content", "k = 0.22 w^−2.31 cm/s",
              K, (W,), "power", (0.22 * _M_PER_CM, -2.31), r=0.44, alternative=True, **_NOT_PEAT),
    _equation("eq-16", "taylor-d50-k-from-water-content", "k = 0.22 w^−2.41 cm/s",
              K, (W,), "power", (0.22 * _M_PER_CM, -2.41), r=0.63, alternative=True, **_NOT_PEAT),

    _equation("eq-20", "cc-from-water-content", "Cc = 0.013 (w − 11)",
              CC, (W,), "linear", _CC_FROM_WATER, r=0.87, soils=_COMPRESSIBLE),
    _equation("eq-19", "cc-from-void-ratio", "Cc = 0.478 (e − 0.3)",
              CC, (E,), "linear", (0.478, -0.478 * 0.3), r=0.87, soils=_COMPRESSIBLE),
    _equation("eq-18", "cc-from-liquid-limit", "Cc = 0.009 (wL − 4)",
              CC, (WL,), "linear", (0.009, -0.009 * 4), r=0.78, soils=_COMPRESSIBLE),
    _equation("eq-21", "cs-from-cc", "Cs = 0.09 (Cc + 0.15)",
              CS, (CC,), "linear", (0.09, 0.09 * 0.15), r=0.82, soils=_COMPRESSIBLE),
    _equation("eq-22", "cs-from-water-content", "Cs = 0.0013 (w − 8.8)",
              CS, (W,), "linear", (0.0013, -0.0013 * 8.8), r=0.83, soils=_COMPRESSIBLE),
)
# fmt: on
