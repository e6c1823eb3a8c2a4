"""Whether a column headed by a bare symbol holds the field that the symbol usually stands for.

`n` is porosity as well as SPT N, `Cc` the coefficient of curvature, `E` a modulus or an easting,
and `CR` the compression ratio. The other columns, the letter case and the values decide.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from softground.messages import Message
from softground_gateway.readers.blow_counts import written_drive
from softground_gateway.readers.placeholders import PLACEHOLDERS
from softground_gateway.readers.spreadsheets.headers import header_key
from softground_gateway.readers.spreadsheets.layout import Heading

# Most values of a column lie in this range, if it is the field at all.
_USUAL = {
    "top_m": (0, 1000),
    "void_ratio": (0.05, 40),
    "particle_density_g_per_cm3": (1, 5.5),
    "saturation_pct": (0, 115),
    "fines_pct": (0, 101),
    "water_content_pct": (0, 5000),
    "plastic_limit_pct": (0, 1000),
    "swelling_index": (0, 3),
    "friction_angle_deg": (0, 60),
    "uniformity": (1, 1e5),
    "spt_n": (0, 1500),
}
# The same for a symbol whose field has others that leave no doubt: WL is also a water level.
_USUAL_OF_SYMBOL = {"wl": (10, 5000), "ρ": (0.8, 3.5), "γ": (8, 35)}
_NUMBER = re.compile(r"(-?\d{1,12})(?:[.,](\d*))? ?%?")
_MOST_NAMESAKES = 10
_GRADING = r"(d10|d30|d60)(mm)?|cu|uc|.*(uniformity|均等係数|[136]0%粒径).*"
_OEDOMETER = {"yield_stress_kpa", "swelling_index", "cv_cm2_per_day", "mv_m2_per_kn"}
_SPT_ONLY = {"borehole", "sample", "top_m", "bottom_m", "spt_n", "blows", "penetration_mm"}
_PARTICLE_DENSITY = 2.7
_POROSITY_PCT = (15, 97)
_CLEAN_COARSE_FINES_PCT = 15
_FINE_SOIL_PCT = 50
# Soil this wet gives no N that could pass for its porosity.
_SOFT_WATER_CONTENT_PCT = 50
_DENSE_N = 40
_ROW_NUMBERS = 5
# Cs is a tenth to a fifth of Cc; a compression ratio is a third to two thirds of it.
_MOST_CS_OF_CC = 0.25

# Sizes are given to two figures, so their ratios agree only to within this share.
_ROUNDED_SIZES = 0.25

Numbers = list[float | None]


class Verdict(NamedTuple):
    """That a column does not, or may not, hold the field that its symbol was taken for."""

    doubt: Message
    certain: bool = False
    field: str | None = None
    """What it holds instead, where a table may have that field."""


class Neighbours:
    """The columns of a table, as evidence about one of them."""

    def __init__(self, headings: list[Heading], texts: Callable[[Heading], list[str]]) -> None:
        self.headings = headings
        self.texts = texts
        """The first cells under a heading, tidied."""
        self.of = cache(self._of)
        self.named = cache(self._named)
        self._numbers: dict[int, Numbers] = {}

    def numbers(self, heading: Heading | None) -> Numbers:
        """Roughly read, with None for whatever is not a measurement."""
        if heading is None:
            return []
        if heading.at not in self._numbers:
            blanks = {-1, *PLACEHOLDERS.get(_field(heading) or "", ())}
            plain = map(_NUMBER.fullmatch, self.texts(heading))
            values = (float(f"{match[1]}.{match[2] or 0}") if match else None for match in plain)
            self._numbers[heading.at] = [None if value in blanks else value for value in values]
        return self._numbers[heading.at]

    def _of(self, field: str) -> Heading | None:
        return next((h for h in self.headings if _field(h) == field), None)

    def _named(self, pattern: str) -> tuple[Heading, ...]:
        return tuple(h for h in self.headings if re.fullmatch(pattern, _bare(h)))[:_MOST_NAMESAKES]

    def rows(self, *headings: Heading | None) -> list[tuple[float, ...]]:
        """The rows that have a number in each of these columns."""
        rows = zip(*map(self.numbers, headings), strict=False)
        return [tuple(v for v in row if v is not None) for row in rows if None not in row]

    def case_tells(self, heading: Heading) -> bool:
        """Whether another header has letters of the other case, so that this one's is meant."""
        others = (re.sub(r"[(\[].*", "", h.text) for h in self.headings if h is not heading)
        other_case = "[A-Z]" if _written(heading).islower() else "[a-z]"
        return any(re.search(other_case, text) for text in others)


def judge(heading: Heading, table: Neighbours) -> Verdict | None:
    """None if the heading is no bare symbol, or holds what it seems to."""
    meaning = heading.meaning
    if not meaning or not meaning.symbol or meaning.doubt:
        return None
    field = meaning.column.field
    rule = _RULES.get((meaning.symbol, field))
    if rule and (verdict := rule(heading, table)):
        return verdict
    usual = _USUAL_OF_SYMBOL.get(meaning.symbol) or _USUAL.get(field)
    values = [value for (value,) in table.rows(heading)]
    if usual and len(values) > 1 and not _most(usual[0] <= v <= usual[1] for v in values):
        low, high = usual
        return Verdict(
            Message("its values are not between {low:g} and {high:g}", low=low, high=high)
        )
    return None


def is_uniformity(heading: Heading, table: Neighbours) -> bool:
    """Whether a bare `Cu` is the coefficient of uniformity rather than an undrained strength."""
    if not heading.meaning or heading.meaning.symbol != "cu":
        return False
    sizes = table.rows(heading, *(_size(table, part) for part in (10, 60)))
    if sizes:
        return _most(_near(cu * d10, d60, _ROUNDED_SIZES) for cu, d10, d60 in sizes)
    beside = table.named(r"d[136]0(mm)?|.*(curvature|曲率係数).*")
    if not any(map(table.of, _OEDOMETER)) and table.of("fines_pct"):
        coarse = table.rows(heading, table.of("fines_pct"))
        beside += (
            table.named("cc")
            if coarse and all(fines < _FINE_SOIL_PCT for _, fines in coarse)
            else ()
        )
    return any(abs(other.at - heading.at) == 1 for other in beside)


def _blow_count(heading: Heading, table: Neighbours) -> Verdict | None:
    porosity = Verdict(Message("it holds porosity"), certain=True)
    if re.search("porosity|間隙率|間げき率", heading.text, re.I):
        return porosity
    values = [value for (value,) in table.rows(heading)]
    if not values or any(map(written_drive, table.texts(heading))):
        return None
    scale = 100 if all(0 < value < 1 for value in values) else 1
    voids = table.rows(heading, table.of("void_ratio"))
    if voids and _most(abs(scale * n - 100 * e / (1 + abs(e))) <= 1.5 for n, e in voids):
        return porosity
    if len(values) >= _ROW_NUMBERS and values == list(range(1, len(values) + 1)):
        return Verdict(Message("it may only number the rows"))
    if not all(_POROSITY_PCT[0] <= scale * value <= _POROSITY_PCT[1] for value in values):
        return None
    wet = table.rows(heading, table.of("water_content_pct"))
    too_soft = wet and all(w >= _SOFT_WATER_CONTENT_PCT and n >= _DENSE_N for n, w in wet)
    tested = any(_field(h) not in _SPT_ONLY and _is_measured(h) for h in table.headings)
    converted = not all(value.is_integer() for value in values)
    if scale == 100 or too_soft or (tested and (_written(heading) == "n" or converted)):
        return Verdict(Message("it could be porosity"))
    return None


def _compression_index(heading: Heading, table: Neighbours) -> Verdict | None:
    curvature = Verdict(Message("it holds the coefficient of curvature"), True, "curvature")
    if re.search("curvature|曲率", heading.text, re.I):
        return curvature
    if sizes := table.rows(heading, *(_size(table, part) for part in (10, 30, 60))):
        if _most(_near(cc * d10 * d60, d30**2, _ROUNDED_SIZES) for cc, d10, d30, d60 in sizes):
            return curvature
        return None
    # An undrained strength is Cu too.
    grading = [h for h in table.named(_GRADING) if _bare(h) != "cu" or is_uniformity(h, table)]
    oedometer = [h for h in table.headings if _field(h) in _OEDOMETER]
    to_grading, to_oedometer = (
        min((abs(h.at - heading.at) for h in group), default=len(table.headings) + 1)
        for group in (grading, oedometer)
    )
    fines = [fines for _, fines in table.rows(heading, table.of("fines_pct"))]
    clean = bool(fines) and max(fines) < _CLEAN_COARSE_FINES_PCT
    graded = any(table.rows(heading, other) for other in grading)
    if to_oedometer < to_grading or not (graded or clean):
        return None
    if to_grading == 1 < to_oedometer and (clean or not fines or max(fines) < _FINE_SOIL_PCT):
        return curvature
    # Away from the grading columns, the Cc of samples that have limits is an oedometer's.
    plastic = len(table.rows(heading, table.of("liquid_limit_pct"))) == len(table.rows(heading))
    if to_grading > 1 and not clean and (plastic or (fines and min(fines) >= _FINE_SOIL_PCT)):
        return None
    return Verdict(Message("it could be the coefficient of curvature"))


def _void_ratio(heading: Heading, table: Neighbours) -> Verdict | None:
    if not _written(heading).startswith("E") or not (values := table.rows(heading)):
        return None
    if wet := table.rows(heading, table.of("water_content_pct")):
        # Ground is seldom under half saturated, and never more than full.
        fits = _most(0.5 <= _PARTICLE_DENSITY * w / 100 / e <= 1.6 for e, w in wet if e)
    else:
        low, high = _USUAL["void_ratio"]
        sampled = table.of("top_m") or table.of("liquid_limit_pct")
        fits = not (sampled and table.case_tells(heading)) and low <= values[0][0] <= high
    return None if fits else Verdict(Message("it could be a modulus or an easting"))


def _swelling_index(heading: Heading, table: Neighbours) -> Verdict | None:
    compression = table.of("compression_index")
    pairs = table.rows(heading, compression)
    doubt = Verdict(Message("it could be the compression ratio or core recovery"))
    if _written(heading) != "CR":
        return doubt if pairs and not _most(cr < cc for cr, cc in pairs) else None
    voids = table.rows(heading, compression, table.of("void_ratio"))
    if voids and all(_near(cr * (1 + e), cc, 0.05) for cr, cc, e in voids):
        return Verdict(Message("it holds the compression ratio"), certain=True)
    small = pairs and all(cr <= _MOST_CS_OF_CC * cc for cr, cc in pairs)
    in_capitals = compression and _written(compression) == "CC"
    return None if small and in_capitals and not table.named("rr") else doubt


_RULES: dict[tuple[str, str], Callable[[Heading, Neighbours], Verdict | None]] = {
    ("n", "spt_n"): _blow_count,
    ("cc", "compression_index"): _compression_index,
    ("e", "void_ratio"): _void_ratio,
    ("e0", "void_ratio"): _void_ratio,
    ("cr", "swelling_index"): _swelling_index,
}


def _field(heading: Heading) -> str | None:
    return heading.meaning.column.field if heading.meaning else None


def _is_measured(heading: Heading) -> bool:
    return bool(
        heading.meaning and heading.meaning.column.unit and not heading.meaning.column.signed
    )


def _unbracketed(heading: Heading) -> str:
    return re.sub(r"[(\[].*?[)\]]", "", unicodedata.normalize("NFKC", heading.text))


def _written(heading: Heading) -> str:
    """The symbol in the file's own letter case."""
    return re.sub(r"[\W_]", "", ["", *_unbracketed(heading).split()][-1])


def _bare(heading: Heading) -> str:
    return header_key(_unbracketed(heading))


def _size(table: Neighbours, passing_pct: int) -> Heading | None:
    return next(iter(table.named(rf".*(d{passing_pct}|{passing_pct}%粒径)(mm)?")), None)


def _most(checks: Iterable[bool]) -> bool:
    passed = list(checks)
    return 2 * sum(passed) >= len(passed)


def _near(value: float, other: float, share: float) -> bool:
    return abs(value - other) <= share * abs(other)
