"""Relations that hold by definition, or given saturation. Densities in g/cm³, with ρw = 1."""

import numpy as np

from softground.messages import Message
from softground.tables import Floats
from softground.units import DAYS_PER_YEAR, SECONDS_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_estimation.fields import (
    CC,
    CV,
    IP,
    MV,
    RHO_D,
    RHO_S,
    RHO_T,
    STRESS,
    WL,
    WP,
    E,
    K,
    W,
)
from softground_estimation.relation import Relation
from softground_estimation.schemas.samples import COHESIVE_SOILS

_K_PER_CV_MV = WATER_UNIT_WEIGHT_KN_PER_M3 / (DAYS_PER_YEAR * SECONDS_PER_DAY)


def permeability_m_per_s(cv_m2_per_year: Floats, mv_m2_per_kn: Floats) -> Floats:
    """k = cv mv γw."""
    return cv_m2_per_year * mv_m2_per_kn * _K_PER_CV_MV


def saturation_pct(
    water_content_pct: Floats, particle_density: Floats, void_ratio: Floats
) -> Floats:
    """Sr = w ρs / e."""
    return water_content_pct * particle_density / void_ratio


def wet_density(void_ratio: Floats, water_content_pct: Floats, particle_density: Floats) -> Floats:
    """ρt = ρs (1 + w) / (1 + e)."""
    return particle_density * (1 + water_content_pct / 100) / (1 + void_ratio)


def saturated_water_content_pct(wet_density: Floats, particle_density: Floats) -> Floats:
    """w = (ρs − ρt) / (ρs (ρt − 1)), for 1 < ρt < ρs."""
    return 100 * (particle_density - wet_density) / (particle_density * (wet_density - 1))


# fmt: off
_PHASES = (
    ("ρd = ρt / (1 + w)", RHO_D, (RHO_T, W), lambda t, w: t / (1 + w / 100)),
    ("ρd = ρs / (1 + e)", RHO_D, (E, RHO_S), lambda e, s: s / (1 + e)),
    ("ρt = ρd (1 + w)", RHO_T, (RHO_D, W), lambda d, w: d * (1 + w / 100)),
    ("ρt = ρs (1 + w) / (1 + e)", RHO_T, (E, W, RHO_S), wet_density),
    ("w = ρt / ρd − 1", W, (RHO_T, RHO_D), lambda t, d: 100 * (t / d - 1)),
    ("e = ρs / ρd − 1", E, (RHO_D, RHO_S), lambda d, s: s / d - 1),
)
_LIMITS = (
    ("Ip = wL − wP", IP, (WL, WP), np.subtract, (WP,)),
    ("wP = wL − Ip", WP, (WL, IP), np.subtract, ()),
    ("wL = wP + Ip", WL, (WP, IP), np.add, (WP, IP)),
)
_FLOW = (
    ("k = cv mv γw", K, (CV, MV), permeability_m_per_s),
    ("cv = k / (mv γw)", CV, (K, MV), lambda k, mv: k / (mv * _K_PER_CV_MV)),
    ("mv = k / (cv γw)", MV, (K, CV), lambda k, cv: k / (cv * _K_PER_CV_MV)),
)
_SATURATED = (
    ("void-ratio-from-water-content", "e = w ρs", E, W, lambda w, s: w * s / 100),
    ("void-ratio-from-wet-density", "e = (ρs − ρt) / (ρt − 1)", E, RHO_T,
     lambda t, s: (s - t) / (t - 1)),
    ("wet-density-from-water-content", "ρt = ρs (1 + w) / (1 + w ρs)", RHO_T, W,
     lambda w, s: wet_density(w * s / 100, w, s)),
    ("wet-density-from-void-ratio", "ρt = (ρs + e) / (1 + e)", RHO_T, E,
     lambda e, s: (s + e) / (1 + e)),
    ("wet-density-from-dry-density", "ρt = 1 + ρd (1 − 1 / ρs)", RHO_T, RHO_D,
     lambda d, s: 1 + d * (1 - 1 / s)),
    ("dry-density-from-water-content", "ρd = ρs / (1 + w ρs)", RHO_D, W,
     lambda w, s: s / (1 + w * s / 100)),
    ("water-content-from-void-ratio", "w = e / ρs", W, E, lambda e, s: 100 * e / s),
    ("water-content-from-wet-density", "w = (ρs − ρt) / (ρs (ρt − 1))", W, RHO_T,
     saturated_water_content_pct),
)

DEFINITIONS = (
    *(Relation("phases", "definitions/phases", text, target, inputs, function, exact=True,
               measured=() if inputs == (E, RHO_S) else tuple(x for x in inputs if x != RHO_S))
      for text, target, inputs, function in _PHASES),
    *(Relation("limits", "definitions/limits", text, target, inputs, function, exact=True,
               measured=measured)
      for text, target, inputs, function, measured in _LIMITS),
    *(Relation("flow", "definitions/flow", text, target, inputs, function, exact=True,
               measured=inputs)
      for text, target, inputs, function in _FLOW),
    Relation("mv-from-cc-and-stress", "definitions/mv", "mv = Cc / (ln 10 (1 + e) p)", MV,
             (CC, E, STRESS), lambda cc, e, p: cc / (np.log(10) * (1 + e) * p),
             soils=COHESIVE_SOILS, remark=Message("Above the yield stress.")),
)

SATURATED = tuple(
    Relation(name, "kawamura-2017/saturated", text, target, (given, RHO_S), function,
             measured=() if given == E else (given,),
             remark=Message("Saturated soil (§2.1); with ρs = 2.66, e = 0.0266 w."))
    for name, text, target, given, function in _SATURATED
)
# fmt: on
