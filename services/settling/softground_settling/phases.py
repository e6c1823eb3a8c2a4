"""Phase relations of saturated mud whose pore fluid is not fresh water."""

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3

Array = NDArray[np.float64]

_SEA_WATER_GRAVITY = 1.025


def fluid_gravity(stated: float | None, field: str, notes: Notes) -> float:
    """The pore fluid's specific gravity; sea water's, on the record, unless stated."""
    if stated is None:
        notes.assume(field, _SEA_WATER_GRAVITY, Message("The pore fluid is taken as sea water."))
    return stated or _SEA_WATER_GRAVITY


def void_ratio_at(water_content_pct: float, gs: float, gf: float) -> float:
    """e = (Gs / Gf)(w / 100), with w the salt-corrected mass of pore fluid over solids."""
    return gs / gf * water_content_pct / 100


def water_contents_pct(void_ratio: Array, gs: float | Array, gf: float) -> Array:
    """w = 100 e Gf / Gs."""
    return 100 * void_ratio * gf / gs


def densities_g_per_cm3(void_ratio: Array, gs: float | Array, gf: float) -> Array:
    """ρ = (Gs + e Gf) / (1 + e)."""
    return (gs + void_ratio * gf) / (1 + void_ratio)


def buoyant_weight_kn_per_m3(gs: float, gf: float) -> float:
    """Submerged weight of a cubic metre of solids: (Gs − Gf) γw."""
    return (gs - gf) * WATER_UNIT_WEIGHT_KN_PER_M3
