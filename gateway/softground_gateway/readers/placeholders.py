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

SHARES = (
    "gravel_pct",
    "sand_pct",
    "silt_pct",
    "clay_pct",
    "fines_pct",
    "passing_pct",
    "passing_4_75mm_pct",
)
"""The fields that are a percentage of the whole sample."""
# Twenty sieves, each rounded to a tenth, seldom add up to more than this.
_ROUNDING_PCT = 0.5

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
    **dict.fromkeys(("plasticity_index", "spt_n", *SHARES), _INDEX),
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


def measured_index(
    index: float | None, liquid: float | None, plastic: float | None
) -> float | None:
    """Without a plastic limit, a PI of 0 is a blank too, and one equal to LL came from it."""
    return None if plastic is None and index in (0, liquid) else index


def within_whole(share_pct: float) -> float:
    """0 or 100 for a share that rounding has taken just beyond them; any other as it is."""
    bounded = min(max(share_pct, 0.0), 100.0)
    return bounded if abs(share_pct - bounded) <= _ROUNDING_PCT else share_pct
