"""What every document is written from: a request, its answer and the methods behind it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from softground_gateway.documents.negotiation import DocumentRequest, not_among
from softground_gateway.documents.notices import grouped, notices_in, places
from softground_gateway.documents.registry import spec_of
from softground_gateway.documents.spec import DocumentSpec
from softground_gateway.language.glossary import Glossary, glossary_of
from softground_gateway.language.translation import say, translate_document

Json = dict[str, Any]

_MOST_PLACES_OF_A_CAUTION = 4


@dataclass(frozen=True)
class Calculation:
    document: DocumentRequest
    spec: DocumentSpec
    request: Json
    answer: Json
    methods: list[Json]

    @classmethod
    def of(
        cls, document: DocumentRequest, request: Json, answer: Json, catalogue: list[Json]
    ) -> Self:
        """Translated, and narrowed to the boreholes that were picked and the methods used."""
        for part in (request, answer, catalogue):
            translate_document(part, document.lang, keep_templates=False)
        if document.borehole is not None:
            answer = answer | {"boreholes": _picked(answer["boreholes"], document.borehole)}
        entries = {method["id"]: method for method in catalogue}
        used = [entries.get(name, {"id": name}) for name in answer.get("methods", [])]
        return cls(document, spec_of(document.path), request, answer, used)

    def part(self, answer: Json, request: Json, answer_at: str, request_at: str = "") -> Self:
        """Parts of the answer and the request, from these paths, as a calculation by themselves."""
        spec = replace(
            self.spec,
            answer=self.spec.answer.inside(answer_at),
            request=self.spec.request.inside(request_at),
        )
        return replace(self, spec=spec, answer=answer, request=request)

    @property
    def lang(self) -> str:
        return self.document.lang

    @property
    def glossary(self) -> Glossary:
        return glossary_of(self.lang, self.spec.subject)

    @property
    def title(self) -> str:
        return self.say(self.spec.title)

    @property
    def file_name(self) -> str:
        part = self.document.plot or self.document.table
        return self.document.path.rpartition("/")[2] + (f"-{part}" if part else "")

    @cached_property
    def warnings(self) -> list[Json]:
        """The answer's warnings, and those of its named parts, each with its `subject`."""
        return list(notices_in(self.answer, "warnings"))

    @cached_property
    def assumptions(self) -> list[Json]:
        return list(notices_in(self.answer, "assumptions"))

    def cautions(self, subject: str | None = None) -> list[str]:
        """What a reader must not miss, even one who is handed only a plot or a drawing.

        These are a screening answer, unmet requirements, and one line for each kind of critical
        warning. With `subject`, the warnings of other boreholes are left out.
        """
        spec = self.spec
        cautions: list[str] = []
        groups = grouped(w for w in self.warnings if not subject or w["subject"] in (None, subject))
        by_code = any(group.code == "screening" for group in groups)
        if spec.screening_caution:
            cautions += filter(None, [spec.screening_caution(self, subject)])
        elif by_code or (spec.is_screening and spec.is_screening(self.answer)):
            cautions.append(self.say("Screening from index tests only: not for design."))
        if spec.meets_requirements and not spec.meets_requirements(self.answer):
            cautions.append(self.say("The requirements are not met."))
        for group in groups:
            if group.severity == "critical" and group.code != "screening":
                cautions.append(self._critical(group.notices))
        return cautions

    def _critical(self, notices: list[Json]) -> str:
        # The sentence is the first notice's, so its numbers must not seem to be the others'.
        first, *others = notices
        text = first["message"]
        if first["subject"]:
            text = self.say("{outer}: {inner}", outer=first["subject"], inner=text)
        if not others:
            return text
        named = [notice for notice in others if notice["subject"] not in (None, first["subject"])]
        if where := places(named, self.lang, _MOST_PLACES_OF_A_CAUTION):
            return self.say("{text} Likewise at {places}.", text=text, places=where)
        return self.say("{text} ({count} more of this kind)", text=text, count=len(others))

    def say(self, text: str, /, **values: Any) -> str:
        """`translation.say`, in the document's language."""
        return say(self.lang, text, **values)

    def words(self, path: str) -> str:
        """A field's name in words, without its unit."""
        return self.glossary.words(path)

    def unit(self, unit: str) -> str:
        """A unit of the table of units, as the document's language writes it."""
        return self.glossary.unit_name(unit)


def _picked(boreholes: list[Json], pick: str) -> list[Json]:
    known = [borehole["name"] for borehole in boreholes]
    names = [pick] if pick in known else [name.strip() for name in pick.split(",")]
    for name in names:
        if name not in known:
            raise not_among("borehole", name, known)
    return [hole for name in dict.fromkeys(names) for hole in boreholes if hole["name"] == name]
