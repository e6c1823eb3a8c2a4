"""The Japanese Geotechnical Society's classification of soils, JGS 0051."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground.tables import Floats
from softground_consistency.plasticity import HIGH_LIQUID_LIMIT_PCT, at_least, exceeds, is_clay
from softground_consistency.samples import Classes, Samples, name_classes

_ORIGINS = ("", "inorganic", "organic", "volcanic", "organic-volcanic", "peat", "muck")
_TRACE, _SOME, _MUCH = range(3)
_AMOUNTS = (Message("under 5 %"), Message("from 5 to under 15 %"), Message("15 % or more"))
_OBSERVED = {
    "inorganic": Message("inorganic"),
    "organic": Message("organic"),
    "volcanic": Message("volcanic"),
    "organic-volcanic": Message("organic-volcanic"),
    "peat": Message("peat"),
    "muck": Message("muck"),
}


@dataclass(frozen=True)
class Group:
    symbol: str
    name_ja: str
    name_en: str
    major_symbol: str
    middle_symbol: str | None
    minor_symbol: str | None
    reasons: tuple[Message, ...]


@dataclass(frozen=True)
class _Part:
    """A lesser fraction, in the words for some of it (まじり, "with") and for much (質)."""

    symbol: str
    some_ja: str
    much_ja: str
    noun: str
    adjective: str


_GRAVEL = _Part("G", "礫", "礫質", "gravel", "gravelly")
_SAND = _Part("S", "砂", "砂質", "sand", "sandy")
_FINES = _Part("F", "細粒分", "細粒分質", "fines", "fines-rich")
_ORGANIC_FINES = _Part("O", "有機質土", "有機質", "organic soil", "organic")
_OBSERVED_FINES = {
    "inorganic": _Part("Cs", "粘性土", "粘性土質", "cohesive soil", "cohesive"),
    "organic": _ORGANIC_FINES,
    "organic-volcanic": _ORGANIC_FINES,
    "volcanic": _Part("V", "火山灰質土", "火山灰質", "volcanic soil", "volcanic"),
}

_LOW, _HIGH = ("低液性限界", "low liquid limit"), ("高液性限界", "high liquid limit")
_PLAIN = ("", "")
# Symbol: major class, middle class, Japanese and English noun, and what follows in brackets.
_FINE_SOILS = {
    "F": ("Fm", None, "細粒土", "fine soil", _PLAIN),
    "Cs": ("Cs", None, "粘性土", "cohesive soil", _PLAIN),
    "M": ("Cs", "M", "シルト", "silt", _PLAIN),
    "ML": ("Cs", "M", "シルト", "silt", _LOW),
    "MH": ("Cs", "M", "シルト", "silt", _HIGH),
    "CL": ("Cs", "C", "粘土", "clay", _LOW),
    "CH": ("Cs", "C", "粘土", "clay", _HIGH),
    "O": ("O", "O", "有機質土", "organic soil", _PLAIN),
    "OL": ("O", "O", "有機質粘土", "organic clay", _LOW),
    "OH": ("O", "O", "有機質粘土", "organic clay", _HIGH),
    "OV": ("O", "O", "有機質火山灰土", "organic volcanic ash soil", _PLAIN),
    "V": ("V", "V", "火山灰質粘性土", "volcanic cohesive soil", _PLAIN),
    "VL": ("V", "V", "火山灰質粘性土", "volcanic cohesive soil", _LOW),
    "VH1": ("V", "V", "火山灰質粘性土", "volcanic cohesive soil", ("I型", "type I")),
    "VH2": ("V", "V", "火山灰質粘性土", "volcanic cohesive soil", ("II型", "type II")),
}
_UNRESOLVED = ("F", "Cs", "M", "O", "V")
_HIGHLY_ORGANIC = {"peat": ("Pt", "泥炭", "Peat"), "muck": ("Mk", "黒泥", "Muck")}


def classify(samples: Samples) -> Classes[Group]:
    """Each sample's class; none where the fractions are unknown, unless it is peat or muck."""
    liquid = samples.liquid_limit_pct
    return name_classes(
        _name,
        origin=np.select([samples.origin == name for name in _ORIGINS], range(len(_ORIGINS))),
        graded=~np.isnan(samples.fines_pct),
        fine=at_least(samples.fines_pct, 50),
        gravelly=exceeds(samples.gravel_pct, samples.sand_pct),
        gravel=_steps(samples.gravel_pct, 5, 15),
        sand=_steps(samples.sand_pct, 5, 15),
        fines=_steps(samples.fines_pct, 5, 15),
        spread=_steps(samples.uniformity, 0, 10),
        liquid=_steps(liquid, 0, HIGH_LIQUID_LIMIT_PCT, 80),
        plastic=~np.isnan(samples.plasticity_index),
        clay=is_clay(liquid, samples.plasticity_index),
        non_plastic=samples.non_plastic,
    )


def _steps(values: Floats, *bounds: float) -> np.ndarray:
    """How many of the bounds each value reaches; 0 for NaN."""
    return np.sum([at_least(values, bound) for bound in bounds], axis=0)


def _name(
    origin: int,
    graded: bool,
    fine: bool,
    gravelly: bool,
    gravel: int,
    sand: int,
    fines: int,
    spread: int,
    liquid: int,
    plastic: bool,
    clay: bool,
    non_plastic: bool,
) -> Group | None:
    observed = _ORIGINS[origin]
    if observed in _HIGHLY_ORGANIC:
        symbol, name_ja, name_en = _HIGHLY_ORGANIC[observed]
        reason = Message(
            "Observed to be {origin}: highly organic soil.", origin=_OBSERVED[observed]
        )
        return Group(symbol, name_ja, name_en, "Pt", "Pt", symbol, (reason,))
    if not graded:
        return None
    if fine:
        symbol, reason = _fine_symbol(observed, liquid, plastic, clay, non_plastic)
        return _fine_soil(symbol, reason, sand, gravel)
    return _coarse_soil(observed, gravelly, sand if gravelly else gravel, fines, spread)


def _fine_symbol(
    observed: str, liquid: int, plastic: bool, clay: bool, non_plastic: bool
) -> tuple[str, Message]:
    level = ("", "L", "H", "H")[liquid]
    limit = (Message("unknown"), Message("under 50 %"), Message("50 % or more"))[min(liquid, 2)]
    if observed == "organic-volcanic":
        return "OV", Message("Observed to be organic volcanic ash.")
    if observed == "organic":
        return "O" + level, Message(
            "Observed to be organic; the liquid limit is {limit}.", limit=limit
        )
    if observed == "volcanic":
        limit = {2: Message("from 50 to under 80 %"), 3: Message("80 % or more")}.get(liquid, limit)
        symbol = ("V", "VL", "VH1", "VH2")[liquid]
        return symbol, Message("Observed to be volcanic; the liquid limit is {limit}.", limit=limit)
    if non_plastic:
        return "M" + level, Message(
            "Non-plastic, so silt; the liquid limit is {limit}.", limit=limit
        )
    if not plastic:
        return "Cs" if observed else "F", Message(
            "Without both limits, silt cannot be told from clay."
        )
    if clay:
        return "C" + level, Message(
            "On or above the A line, so clay; the liquid limit is {limit}.", limit=limit
        )
    return "M" + level, Message(
        "Below the A line, so silt; the liquid limit is {limit}.", limit=limit
    )


def _fine_soil(base: str, reason: Message, sand: int, gravel: int) -> Group:
    major, middle, noun_ja, noun_en, (note_ja, note_en) = _FINE_SOILS[base]
    suffix, prefix_ja, name_en = _qualify(noun_en, [(_SAND, sand), (_GRAVEL, gravel)])
    name_ja, name_en = prefix_ja.replace("砂質礫質", "砂礫質") + noun_ja, name_en.capitalize()
    if note_ja:
        name_ja, name_en = f"{name_ja}（{note_ja}）", f"{name_en} ({note_en})"
    reasons = (
        Message("Fines are 50 % or more: fine soil."),
        reason,
        Message(
            "Sand is {sand} and gravel {gravel}.", sand=_AMOUNTS[sand], gravel=_AMOUNTS[gravel]
        ),
    )
    minor = None if base in _UNRESOLVED else base
    return Group(base + suffix, name_ja, name_en, major, middle, minor, reasons)


def _coarse_soil(observed: str, gravelly: bool, lesser: int, fines: int, spread: int) -> Group:
    main, other = (_GRAVEL, _SAND) if gravelly else (_SAND, _GRAVEL)
    reasons = [
        Message("Fines are under 50 %: coarse soil."),
        Message("Gravel exceeds sand.") if gravelly else Message("Gravel does not exceed sand."),
        Message("Fines are {fines} and sand {sand}.", fines=_AMOUNTS[fines], sand=_AMOUNTS[lesser])
        if gravelly
        else Message(
            "Fines are {fines} and gravel {gravel}.", fines=_AMOUNTS[fines], gravel=_AMOUNTS[lesser]
        ),
    ]
    minor = main.symbol + _qualify(main.noun, [(_FINES, fines), (other, lesser)])[0]
    middle = main.symbol + ("F" if fines == _MUCH else other.symbol if lesser == _MUCH else "")
    kind = _OBSERVED_FINES.get(observed, _FINES)
    suffix, prefix_ja, name_en = _qualify(main.noun, [(kind, fines), (other, lesser)])
    if fines != _TRACE and observed:
        reasons.append(
            Message("The fines were observed to be {origin}.", origin=_OBSERVED[observed])
        )
    if fines == _TRACE and spread:
        letter, grading_ja, grading_en, reason = (
            ("W", "粒径幅の広い", "well-graded", Message("Uniformity is 10 or more: well-graded."))
            if spread == 2
            else (
                "P",
                "分級された",
                "poorly graded",
                Message("Uniformity is under 10: poorly graded."),
            )
        )
        suffix, prefix_ja = letter + suffix, grading_ja + prefix_ja
        name_en = f"{grading_en} {name_en}"
        reasons.append(reason)
    symbol, name_ja = main.symbol + suffix, prefix_ja + main.some_ja
    return Group(symbol, name_ja, name_en.capitalize(), main.symbol, middle, minor, tuple(reasons))


def _qualify(noun: str, parts: list[tuple[_Part, int]]) -> tuple[str, str, str]:
    """The symbol's suffix, the Japanese prefix and the English name that lesser fractions give."""
    much = [part for part, amount in parts if amount == _MUCH]
    some = [part for part, amount in parts if amount == _SOME]
    suffix = "".join(part.symbol for part in much)
    prefix_ja = "".join(part.much_ja for part in much)
    name_en = " ".join([*(part.adjective for part in much), noun])
    if some:
        suffix += "-" + "".join(part.symbol for part in some)
        prefix_ja = "".join(part.some_ja for part in some) + "まじり" + prefix_ja
        name_en += " with " + " and ".join(part.noun for part in some)
    return suffix, prefix_ja, name_en
