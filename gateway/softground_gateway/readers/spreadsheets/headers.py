"""What a header means: a field, and the unit that its values are in."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from softground.messages import Message
from softground_gateway.readers import units

_BRACKETS = re.compile(r"(?:[(\[【〔]|(?<![_^])\{)([^()\[\]{}【】〔〕]*)[)\]}】〕]")
_UNIT_START = re.compile(r"(?<=[\s_,/:])(?=\S)|(?=[%°])|(?<=[^\0-\x7f])(?=[a-z])")
_SIZE_RANGE = re.compile(r"[<>≤≦\d.\s~〜μm-]*\d[\d.\s~〜μm-]*m(未満|以下|以上)?")
_LONGEST = 120
_SYMBOL = re.compile("[a-zα-ω][a-zα-ω0-9']{0,2}")
_GREEK = {
    "sigma": "σ",
    "epsilon": "ε",
    "gamma": "γ",
    "delta": "δ",
    "prime": "'",
    "’": "'",
    "′": "'",
}
_SPELT_GREEK = re.compile("|".join(_GREEK))
# A likeness is up to 1 for the name, and this much more for a unit of the right kind.
_UNIT_LIKENESS = 0.5
_LEAST_LIKENESS = 0.6


@dataclass(frozen=True, eq=False)
class Column:
    """A field that a table may hold."""

    field: str
    unit: str | None
    """The field's own unit, `-` for a pure number, or None for a column that is not a number."""
    names: str
    """Other headers for it, between bars. A leading `?` marks one that yields to any other."""
    kind: Literal["number", "limit", "blows", "text", "flag", "date"] = "number"
    """A limit may be NP, and blows may be written as 50/10."""
    unstated: Literal["assume", "warn", "refuse"] = "assume"
    """What to do when the file names no unit."""
    usual_unit: str | None = None
    """The unit to assume, where it is not the field's own."""
    signed: bool = False
    """Whether -1 is a value. Otherwise it means missing, as in deliveries."""
    range_end: str | None = None
    """The field that takes the second half of `5.70~6.50`."""
    repeatable: bool = False
    """Whether several columns may hold repeated measurements of it."""
    shared: bool = False
    """Whether rows share it: a blank continues the value above, and a title row may give it."""

    @cached_property
    def aliases(self) -> dict[str, bool]:
        """Each name's key, and whether the name is weak."""
        names = reversed(self.names.split("|"))
        return {header_key(name): name.startswith("?") for name in names if name}


class Meaning(NamedTuple):
    column: Column
    unit: str | None = None
    """As the header states it."""
    rank: int = 1
    """Which of two columns for one field wins: 2 is the field's own name, 0 a weak alias, and -1
    an alias with qualifiers."""
    doubt: Message | None = None
    """The part of the header that was not understood, which makes the column unusable."""
    symbol: str | None = None
    """The header's key, if it is a bare symbol with no unit or word to confirm it."""


class Vocabulary:
    """The columns of one kind of table.

    `qualifiers` matches the words that loggers add to a header without changing what it holds.
    """

    def __init__(self, subject: Message, columns: Iterable[Column], qualifiers: str = "") -> None:
        self.subject = subject
        self._qualifiers = qualifiers and re.compile(rf"(?<![a-z])(?:{qualifiers})(?![a-z])")
        self.columns = list(columns)
        self._by_field = {header_key(column.field): column for column in reversed(self.columns)}
        self._by_alias: dict[str, list[Column]] = {}
        for column in self.columns:
            for alias in column.aliases:
                self._by_alias.setdefault(alias, []).append(column)
        self._cached = lru_cache(maxsize=4096)(self._meaning)

    def meaning(self, header: str) -> Meaning | None:
        """None for a header that names no field."""
        return self._cached(header) if 0 < len(header) <= _LONGEST else None

    def suggestion(self, headers: Iterable[str], fields: Collection[str]) -> Message | None:
        """Which unread header is the likeliest to hold one of `fields`, by name and unit."""
        wanted = [column for column in self.columns if column.field in fields and column.names]
        pairs = [(header[:_LONGEST], column) for header in headers for column in wanted]
        best = max(pairs, key=lambda pair: _likeness(*pair), default=None)
        if best is None or _likeness(*best) < _LEAST_LIKENESS:
            return None
        return Message(
            'The likeliest for {field} is "{header}". If so, set options.columns to '
            '{{"{header}": "{name}"}}.',
            field=best[1].field,
            header=best[0],
            name=best[1].names.split("|")[0],
        )

    def _meaning(self, header: str) -> Meaning | None:
        text = unicodedata.normalize("NFKC", header).casefold().strip(" *#")
        remarks = [remark.strip() for remark in _BRACKETS.findall(text) if remark.strip()]
        body = _BRACKETS.sub(" ", text).strip()
        found = [
            _with_remarks(column, rank, [*suffix, *remarks], stated)
            for column, rank, suffix, stated in self._readings(body)
        ]
        if _SYMBOL.fullmatch(symbol := header_key(body)):
            found = [
                meaning if _is_confirmed(meaning, remarks) else meaning._replace(symbol=symbol)
                for meaning in found
            ]
        clear = [meaning for meaning in found if not meaning.doubt]
        if len({meaning.column.field for meaning in clear if meaning.rank == clear[0].rank}) > 1:
            fields = list(dict.fromkeys(meaning.column.field for meaning in clear))
            return clear[0]._replace(doubt=Message("it could be {fields: or }", fields=fields))
        return next(iter(clear or found), None)

    def _readings(self, body: str) -> Iterator[tuple[Column, int, list[str], str | None]]:
        own = self._by_field.get(header_key(body))
        if own and header_key(body) not in own.aliases:
            yield own, 2, [], own.unit
            return
        cuts = (len(body), *(match.start() for match in _UNIT_START.finditer(body)))
        splits = [(body[:cut], body[cut:].strip()) for cut in cuts]
        known = [(name, unit) for name, unit in splits if not unit or units.is_unit(unit)]
        tried = [(name, unit, False) for name, unit in known]
        if self._qualifiers:
            tried += [(self._qualifiers.sub(" ", name), unit, True) for name, unit in known]
        # What has a slash is a unit, though not one that is known.
        tried += [(name, unit, False) for name, unit in splits if "/" in unit]
        for name, unit, qualified in tried:
            if columns := self._named(header_key(name)):
                for column, rank in columns:
                    rank = -1 if qualified else 2 if column is own else rank
                    yield column, rank, [unit] if unit else [], None
                return

    def _named(self, name: str) -> list[tuple[Column, int]]:
        if name in self._by_alias:
            return [(column, int(not column.aliases[name])) for column in self._by_alias[name]]
        # A name and its symbol, as in 自然含水比 wn, or a numbered repeat, as in qu 2.
        return [
            (column, 1)
            for cut in range(1, len(name))
            for column in self._by_alias.get(name[:cut], ())
            if (name[cut:] in column.aliases and len(name) > 3)
            or (column.repeatable and len(name) - cut == 1 and name[cut].isdigit())
        ]


def _is_confirmed(meaning: Meaning, remarks: list[str]) -> bool:
    spelt_out = any(header_key(remark) in meaning.column.aliases for remark in remarks)
    return bool(meaning.unit or meaning.doubt or spelt_out)


def _likeness(header: str, column: Column) -> float:
    stated = [unit for unit in stated_units(header) if unit != "-"]
    fits = column.unit and any(units.factor(unit, column.unit) for unit in stated)
    if stated and not fits:
        return 0
    key = header_key(_BRACKETS.sub("", unicodedata.normalize("NFKC", header)))
    words = [alias for alias in column.aliases if not _SYMBOL.fullmatch(alias)]
    ratios = (0.9 if word in key else SequenceMatcher(None, key, word).ratio() for word in words)
    return max(ratios, default=0) + _UNIT_LIKENESS * bool(fits)


def stated_units(header: str) -> list[str]:
    """The units in a header's brackets, whatever it names."""
    remarks = _BRACKETS.findall(unicodedata.normalize("NFKC", header[:_LONGEST]))
    return [remark for remark in remarks if units.is_unit(remark)]


def unknown_unit(text: str) -> Message:
    """The doubt about a header that ends in something other than a unit."""
    return Message("{text} is not a known unit of it", text=repr(text[:60]))


def _with_remarks(column: Column, rank: int, remarks: list[str], unit: str | None) -> Meaning:
    if column.unit is None:
        measured = next(
            (r for r in remarks if units.is_unit(r) and units.factor(r, "-") != 1), None
        )
        if measured and column.kind != "date":
            return Meaning(
                column, None, rank, Message("it is not measured in {unit}", unit=measured)
            )
        return Meaning(column, None, rank)
    for remark in remarks:
        if header_key(remark) in column.aliases and not units.factor(remark, column.unit):
            continue
        if remark in ("-", "−", "―") and column.unit != "%":
            continue
        # Laboratories label a void ratio [%], and a plasticity index either way.
        if column.unit == "-" and units.factor(remark, "-"):
            continue
        if column.unit == "%" and _SIZE_RANGE.fullmatch(remark):
            bounds = {"75", "5"} if "μ" in remark else {"75", "2", "0.075", "0.005"}
            if set(re.findall(r"[\d.]+", remark)) <= bounds:
                continue
            return Meaning(
                column, None, rank, Message("{text} is not a JGS bound", text=repr(remark))
            )
        if not units.factor(remark, column.unit):
            return Meaning(column, None, rank, unknown_unit(remark))
        if unit and units.factor(remark, unit) != 1:
            doubt = Message("it names two units, {one} and {other}", one=unit, other=remark)
            return Meaning(column, None, rank, doubt)
        unit = remark
    return Meaning(column, unit, rank)


def header_key(name: str) -> str:
    """Alike for `σ'v`, `Sigma'_V` and `$\\sigma'_{v}$`."""
    name = unicodedata.normalize("NFKC", name).casefold()
    name = _SPELT_GREEK.sub(lambda spelt: _GREEK[spelt[0]], name)
    return re.sub(r"[\s_.,:;*#?・/$\\{}-]", "", name)
