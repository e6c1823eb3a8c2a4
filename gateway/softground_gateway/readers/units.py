"""Units as headers write them, and the factors between them."""

import re
import unicodedata

from softground.units import (
    DAYS_PER_YEAR,
    KPA_PER_GF_PER_CM2,
    KPA_PER_KGF_PER_CM2,
    MINUTES_PER_DAY,
    SECONDS_PER_DAY,
    WATER_UNIT_WEIGHT_KN_PER_M3,
)

_FOOT_M = 0.3048
_PSF_KPA = 0.45359237 * 9.80665 / _FOOT_M**2 / 1000


def _spelt(sizes: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in sizes.items() for name in names.split()}


_LENGTH_M = _spelt(
    {
        "m metre metres meter meters mbgl mbsf maod mod masl": 1,
        "cm": 0.01,
        "mm": 1e-3,
        "1/100mm 0.01mm 10-2mm": 1e-5,
        "μm um 1/1000mm 0.001mm 10-3mm": 1e-6,
        "ft feet": _FOOT_M,
        "in inch inches": 0.0254,
    }
)
_TIME_DAY = _spelt(
    {
        "s sec secs second seconds 秒": 1 / SECONDS_PER_DAY,
        "min mins minute minutes 分": 1 / MINUTES_PER_DAY,
        "h hr hrs hour hours 時間": 1 / 24,
        "d day days 日": 1,
        "week weeks 週": 7,
        "y yr yrs year years a 年": DAYS_PER_YEAR,
    }
)
_STRESS_KPA = _spelt(
    {
        "kpa kn/m2": 1,
        "pa n/m2": 1e-3,
        "mpa mn/m2 n/mm2": 1e3,
        "kgf/cm2 kg/cm2": KPA_PER_KGF_PER_CM2,
        "tf/m2 t/m2": KPA_PER_KGF_PER_CM2 / 10,
        "gf/cm2 g/cm2": KPA_PER_GF_PER_CM2,
        "bar": 100,
        "psf": _PSF_KPA,
        "ksf": 1000 * _PSF_KPA,
        "psi": 144 * _PSF_KPA,
    }
)
_QUANTITIES = [
    _LENGTH_M,
    _TIME_DAY,
    _STRESS_KPA,
    _spelt({"% pct percent": 0.01, "- ratio fraction decimal": 1}),
    _spelt({"deg degree degrees ° 度": 1}),
    _spelt({"blows 回 blows/300mm blows/30cm 回/30cm blows/ft": 1}),
    _spelt({"cm3 ml cc": 1, "mm3": 1e-3}),
    _spelt(
        {
            "g/cm3 mg/m3 t/m3 tf/m3 g/cc g/ml gf/cm3": 1,
            "kg/m3": 1e-3,
            "kn/m3": 1 / WATER_UNIT_WEIGHT_KN_PER_M3,
            "pcf lb/ft3": 0.45359237 / _FOOT_M**3 / 1000,
        }
    ),
    # Coefficient of consolidation, permeability, and compressibility.
    {
        f"{length}2/{time}": _LENGTH_M[length] ** 2 / days
        for length in ("m", "cm", "mm", "ft")
        for time, days in _TIME_DAY.items()
    },
    {
        f"{length}/{time}": _LENGTH_M[length] / days
        for length in ("m", "cm", "mm")
        for time, days in _TIME_DAY.items()
    },
    {
        spelling: 1 / kpa
        for stress, kpa in _STRESS_KPA.items()
        for spelling in (
            ["/".join(reversed(stress.split("/")))]
            if "/" in stress
            else [f"1/{stress}", f"/{stress}", f"{stress}-1"]
        )
    },
]
_UNITS = {
    name: (kind, size) for kind, units in enumerate(_QUANTITIES) for name, size in units.items()
}
_ELEVATION = re.compile(r"t\.?p|e\.?l|d\.?l|m ?(a?od|asl)")
_DATUM = re.compile(r"^(g\.?l\.?-|(t\.?p|e\.?l|d\.?l)\.?\+?),?(?=m$)")


def is_unit(text: str) -> bool:
    """Whether it spells a unit that can be converted."""
    return _key(text) in _UNITS


def is_elevation(unit: str) -> bool:
    """Whether a unit says that its metres are above a datum, as T.P. m and mAOD do."""
    return _ELEVATION.match(unicodedata.normalize("NFKC", unit).casefold().strip(" ([")) is not None


def factor(unit: str, target: str) -> float | None:
    """What turns a value in `unit` into one in `target`; None if it measures something else."""
    kind, size = _UNITS.get(_key(unit), (None, 0.0))
    target_kind, target_size = _UNITS[_key(target)]
    return float(f"{size / target_size:.15g}") if kind == target_kind else None


def scaled(value: float, by: float) -> float:
    """The product without binary noise, so that 0.0148 cm is 0.148 mm."""
    return value if by == 1 else float(f"{value * by:.12g}")


def _key(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"(^|[_ ])per[_ ]", "/", text)
    text = re.sub(r"[−–—―‐ー]", "-", re.sub(r"[\s_^×()\[\]]", "", text))
    return _DATUM.sub("", text).rstrip(".")
