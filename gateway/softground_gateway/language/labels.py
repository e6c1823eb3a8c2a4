"""Field names as words and units, in English and Japanese."""

import re
from functools import cache, lru_cache
from importlib.resources import files

from softground_gateway.language.text import one_line

# Longest first, since `_day` also ends `_cm2_per_day`.
_UNITS = {
    "_kn_per_m3": "kN/m³",
    "_kj_per_m3": "kJ/m³",
    "_g_per_cm3": "g/cm³",
    "_m2_per_year": "m²/year",
    "_m3_per_year": "m³/year",
    "_cm2_per_day": "cm²/day",
    "_m3_per_day": "m³/day",
    "_cm_per_day": "cm/day",
    "_cm_per_min": "cm/min",
    "_m2_per_kn": "m²/kN",
    "_m2_per_g": "m²/g",
    "_day_per_m": "day/m",
    "_m_per_s": "m/s",
    "_per_kpa": "1/kPa",
    "_per_day": "1/day",
    "_per_pct": "1/%",
    "_per_m": "1/m",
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
_UNITLESS = ("predictor_min", "void_ratio_min")
_JAPANESE_UNITS = {"year": "年", "day": "日", "kPa": "kN/m²"}
# A column about another column, as `qu_kpa_low` is; only a bound shares that column's unit.
_ABOUT = re.compile(r"(.+)_(source|method|basis|low|high)")
_BOUNDS = ("low", "high", "p10", "p50", "p90", "value")


def heading(path: str, lang: str, table: str = "") -> str:
    """`root_time.t90_min` as "Root-time method: t90 (min)"."""
    words, unit = label(path, lang, table)
    return f"{words} ({unit})" if unit else words


@lru_cache(4096)
def label(path: str, lang: str, table: str = "") -> tuple[str, str]:
    """The words and the unit of a field, or of a dotted path to one, in `table`."""
    names = [part for name in path.split(".") for part in _parts(name)]
    # A name can mean something else inside another: d50 is a dial reading or a grain size.
    pairs = zip([table.removesuffix(".curve").rpartition(".")[2], *names], names, strict=False)
    keys = [
        f"{outer}.{name}" if f"{outer}.{name}" in _glossary() else name for outer, name in pairs
    ]
    words = dict.fromkeys(_words(key, lang) for key in keys)
    own = _split(names[-1])[1]
    inherits = len(names) > 1 and (names[-1] in _BOUNDS or names[-2] == "yield_stress_kpa")
    inherits = inherits and names[-1] not in ("source", "method", "basis")
    unit = own or (_split(names[-2])[1] if inherits else "")
    if lang == "ja":
        for english, japanese in _JAPANESE_UNITS.items():
            unit = unit.replace("1/kPa", "m²/kN").replace(english, japanese)
    return one_line(("：" if lang == "ja" else ": ").join(words)), unit


def term(name: str, lang: str) -> str:
    """One of the API's own words, such as `measured`; any other text comes back as it is."""
    entry = _glossary().get(name)
    return entry[1] if entry and lang == "ja" else name


def _parts(name: str) -> tuple[str, ...]:
    about = _ABOUT.fullmatch(name)
    known = _glossary()
    if about and name not in known and (about[1] in known or _split(about[1])[0] in known):
        return about.groups()
    return (name,)


def _words(name: str, lang: str) -> str:
    stem = _split(name)[0]
    english, japanese = _glossary().get(name) or _glossary().get(stem) or ("", "")
    plain = stem.rpartition(".")[2].replace("_", " ")
    return (japanese if lang == "ja" else "") or english or plain[:1].upper() + plain[1:]


def _split(name: str) -> tuple[str, str]:
    if name not in _UNITLESS:
        for suffix, unit in _UNITS.items():
            if name.endswith(suffix):
                return name.removesuffix(suffix), unit
    return name, ""


@cache
def _glossary() -> dict[str, tuple[str, str]]:
    text = files(__package__).joinpath("glossary.txt").read_text(encoding="utf-8")
    rows = (line.split("|") for line in text.splitlines() if line and not line.startswith("#"))
    return {name: (english, japanese) for name, english, japanese in rows}
