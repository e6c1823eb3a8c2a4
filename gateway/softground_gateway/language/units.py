"""The one table of units. A field's name ends in its unit, as the API's convention has it."""

UNITS = {
    "_kn_per_m3": "kN/m³",
    "_kn_per_m2": "kN/m²",
    "_kn_per_m": "kN/m",
    "_knm_per_m": "kN·m/m",
    "_kj_per_m3": "kJ/m³",
    "_kpa_per_m": "kPa/m",
    "_g_per_cm3": "g/cm³",
    "_m2_per_year": "m²/year",
    "_m3_per_year": "m³/year",
    "_cm2_per_day": "cm²/day",
    "_m3_per_day": "m³/day",
    "_m3_per_m": "m³/m",
    "_m_per_day": "m/day",
    "_cm_per_day": "cm/day",
    "_cm_per_min": "cm/min",
    "_m2_per_kn": "m²/kN",
    "_m2_per_g": "m²/g",
    "_day_per_m": "day/m",
    "_m_per_s": "m/s",
    "_kn": "kN",
    "_kpa": "kPa",
    "_pct": "%",
    "_deg": "°",
    "_days": "day",
    "_day": "day",
    "_min": "min",
    "_mm": "mm",
    "_cm": "cm",
    "_m2": "m²",
    "_m3": "m³",
    "_m": "m",
}
"""A bare reciprocal, such as `beta_per_m`, is not here: its glossary declares it. Otherwise a
ratio that this table lacks, such as `mass_kg_per_m`, would pass for 1/m."""


def split_unit(name: str) -> tuple[str, str | None]:
    """A field's name without its unit, and that unit; None where the table does not have it."""
    for suffix, unit in UNITS.items():
        stem = name.removesuffix(suffix)
        # The end of a ratio is not its unit: `_day` also ends `_cm2_per_day`.
        if stem != name and not stem.endswith("_per"):
            return stem, unit
    return name, None
