"""Field names as words and units, and the API's own words, in the reader's language.

`glossary.toml` here holds what subjects share. One in a subject's folder adds to it, and overrules
it where a name means something else in that subject.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from softground_gateway.language.text import one_line, rounded
from softground_gateway.language.translation import in_context, say, translatable
from softground_gateway.language.units import UNITS, split_unit

COMMON = "language"
"""The glossary that every subject has. Each is named after its folder."""
UNIT_CONTEXT = "unit"
# A column about another column, as `qu_kpa_low` is.
_ABOUT = re.compile(r"(.+)_(source|method|basis|low|high)")
_NESTED = translatable("{outer}: {inner}")


@dataclass(frozen=True)
class GlossaryFile:
    """One `glossary.toml`, in English."""

    name: str
    labels: dict[str, str] = field(default_factory=dict)
    """Words for a field, named with or without its unit. `outer.name` holds only inside `outer`."""
    symbols: dict[str, str] = field(default_factory=dict)
    """Labels that are the same in every language."""
    terms: dict[str, list[str]] = field(default_factory=dict)
    """The API's own words that a field may hold."""
    units: dict[str, str] = field(default_factory=dict)
    """Units that the table of units cannot tell from a field's name."""
    dimensionless: list[str] = field(default_factory=list)
    inherited: list[str] = field(default_factory=list)
    """Fields that have the unit of the object that holds them: `level_m.p10`."""
    varying: list[str] = field(default_factory=list)
    """Fields whose unit is that of the quantity that their row names."""

    @classmethod
    def read(cls, file: Path) -> "GlossaryFile":
        return cls(file.parent.name, **tomllib.loads(file.read_text(encoding="utf-8")))

    def context(self, key: str) -> str:
        """The gettext context of a label. That of a term is its field's, with `=` after it."""
        return key if self.name == COMMON else f"{self.name}/{key}"

    def texts(self) -> Iterator[tuple[str, str]]:
        """What needs a translation, each with its context."""
        yield from ((words, self.context(key)) for key, words in self.labels.items())
        for name, words in self.terms.items():
            yield from ((word, self.context(f"{name}=")) for word in words)
        units = [*(UNITS.values() if self.name == COMMON else ()), *self.units.values()]
        yield from ((unit, UNIT_CONTEXT) for unit in units)


@cache
def glossary_files() -> dict[str, GlossaryFile]:
    files = sorted(Path(__file__).parents[1].rglob("glossary.toml"))
    return {file.parent.name: GlossaryFile.read(file) for file in files}


@cache
def glossary_of(lang: str, subject: str = COMMON) -> "Glossary":
    """The common glossary, with a subject's own laid over it."""
    files = glossary_files()
    return Glossary(lang, [files[name] for name in (COMMON, subject) if name in files])


class Glossary:
    def __init__(self, lang: str, files: list[GlossaryFile]) -> None:
        self.lang = lang
        self.labels: dict[str, str] = {}
        self.terms: dict[str, dict[str, str]] = {}
        self.units: dict[str, str] = {}
        self._inherited = {name for file in files for name in file.inherited}
        for file in files:
            self.labels |= file.symbols
            for key, words in file.labels.items():
                self.labels[key] = in_context(file.context(key), words, lang)
            for name, terms in file.terms.items():
                own = {word: in_context(file.context(f"{name}="), word, lang) for word in terms}
                self.terms[name] = self.terms.get(name, {}) | own
            self.units |= dict.fromkeys([*file.dimensionless, *file.varying], "") | file.units

    def words(self, path: str, table: str = "") -> str:
        """A field, or a dotted path to one, in `table`. One with no label is spelt out."""
        names = self._names(path)
        if exact := self.labels.get(f"{table}.{path}"):
            return exact
        outers = [table.removesuffix(".curve").rpartition(".")[2], *names]
        outer, *inners = dict.fromkeys(map(self._words, outers, names))
        for inner in inners:
            outer = say(self.lang, _NESTED, outer=outer, inner=inner)
        return one_line(outer)

    def unit(self, path: str) -> str | None:
        """In English. It is empty for a pure number, and None where nothing declares it."""
        *outers, name = self._names(path)
        if name in self._inherited and outers and (unit := self.unit(outers[-1])) is not None:
            return unit
        return self.units.get(name, split_unit(name)[1])

    def label(self, path: str, table: str = "") -> tuple[str, str]:
        """The words and the unit, both in the glossary's language."""
        return self.words(path, table), self.unit_name(self.unit(path) or "")

    def heading(self, path: str, table: str = "") -> str:
        """`root_time.t90_min` as "Root-time method: t90 (min)"."""
        words, unit = self.label(path, table)
        return f"{words} ({unit})" if unit else words

    def unit_name(self, unit: str) -> str:
        """A unit as this language writes it: Japanese reports write kPa as kN/m²."""
        return unit and in_context(UNIT_CONTEXT, unit, self.lang)

    def term(self, path: str, word: str) -> str:
        """One of the API's own words in the field at `path`. Other text comes back as it is."""
        return self.terms.get(self._names(path)[-1], {}).get(word, word)

    def terms_for(self, path: str, cells: Sequence[Any]) -> Sequence[Any]:
        """A column, with the API's own words in the glossary's language."""
        terms = self.terms.get(self._names(path)[-1])
        return [terms.get(cell, cell) for cell in cells] if terms else cells

    def shown(self, value: object, digits: int = 4) -> str:
        """Any JSON value for a reader; a dash is a value that could not be determined."""
        match value:
            case None:
                return "–"
            case bool():
                return say(self.lang, "yes") if value else say(self.lang, "no")
            case int() | float():
                return rounded(value, digits)
            case list():
                return ", ".join(self.shown(item, digits) for item in value)
            case dict():
                pairs = (f"{key}: {self.shown(item, digits)}" for key, item in value.items())
                return "{" + ", ".join(pairs) + "}"
        return one_line(str(value))

    def _names(self, path: str) -> list[str]:
        names: list[str] = []
        for name in path.split("."):
            about = name not in self.labels and _ABOUT.fullmatch(name)
            names += about.groups() if about and self._listed(about[1]) else [name]
        return names

    def _listed(self, name: str) -> str | None:
        return self.labels.get(name) or self.labels.get(split_unit(name)[0])

    def _words(self, outer: str, name: str) -> str:
        # A name can mean something else inside another: d50 is a dial reading or a grain size.
        plain = (name if name in self.units else split_unit(name)[0]).replace("_", " ")
        listed = self._listed(f"{outer}.{name}") or self._listed(name)
        return listed or plain[:1].upper() + plain[1:]
