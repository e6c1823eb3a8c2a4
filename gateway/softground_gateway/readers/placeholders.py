"""Numbers that stand for "not measured": rows of nines, and 0 where nothing can be 0."""

from softground.messages import Message
from softground_gateway.readers.report import Journal, Place


def _nines(*digits: int) -> frozenset[float]:
    """For 3: 999, 999.9, 999.99 and 999.999."""
    return frozenset(float("9" * n + "." + "9" * decimals) for n in digits for decimals in range(4))


_LONG_NINES = _nines(4, 5, 6, 7)
_NINES = _nines(3) | _LONG_NINES
_NEGATIVE = frozenset(-value for value in _nines(2) | _NINES)
_INDEX = _NINES | _NEGATIVE
_STRESS = _LONG_NINES | _NEGATIVE | {0}

PLACEHOLDERS: dict[str, frozenset[float]] = {
    **dict.fromkeys(
        (
            "liquid_limit_pct",
            "plastic_limit_pct",
            "water_content_pct",
            "void_ratio",
            "wet_density_g_per_cm3",
            "dry_density_g_per_cm3",
            "particle_density_g_per_cm3",
            "saturation_pct",
            "compression_index",
            "swelling_index",
            "mv_m2_per_kn",
        ),
        _INDEX | {0},
    ),
    **dict.fromkeys(
        (
            "plasticity_index",
            "spt_n",
            "gravel_pct",
            "sand_pct",
            "silt_pct",
            "clay_pct",
            "fines_pct",
        ),
        _INDEX,
    ),
    **dict.fromkeys(("yield_stress_kpa", "qu_kpa", "su_kpa", "cv_cm2_per_day"), _STRESS),
    "water_depth_m": _INDEX | {99.9, 99.99},
    # Ground can stand at 99.99 or 999 m.
    "ground_level_m": _LONG_NINES | _NEGATIVE | {999.99},
    # What data loggers write for a lost reading.
    "settlement_mm": frozenset(-value for value in _NINES) | _LONG_NINES,
    "settlement_m": _INDEX,
}
"""By field, the values that no measurement of it gives."""


def is_measured(name: str, value: float, place: Place, journal: Journal) -> bool:
    """False, with a warning, if `value` is a placeholder in the field `name`."""
    if value not in PLACEHOLDERS.get(name, ()):
        return True
    cause = Message(
        "{value:g} is a placeholder, not a measured {field}; taken as blank.",
        value=value,
        field=name,
    )
    # Without its water level, a borehole's stresses rest on an assumed one.
    journal.warn(
        "placeholder_value", place, cause, "caution" if name == "water_depth_m" else "note"
    )
    return False
