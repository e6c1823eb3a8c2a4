"""What every document is written from: a request, its answer and the methods behind it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from softground_gateway.documents.negotiation import Wanted, not_among
from softground_gateway.documents.offers import Offer, offered
from softground_gateway.language.translation import translate_document

Json = dict[str, Any]


@dataclass(frozen=True)
class Calculation:
    wanted: Wanted
    request: Json
    answer: Json
    methods: list[Json]

    @classmethod
    def of(cls, wanted: Wanted, request: Json, answer: Json, catalogue: list[Json]) -> Self:
        """Narrowed to the boreholes that were picked and the methods that were used."""
        for document in (request, answer, catalogue):
            translate_document(document, wanted.lang, keep_templates=False)
        if wanted.borehole is not None:
            answer = answer | {"boreholes": _picked(answer["boreholes"], wanted.borehole)}
        entries = {method["id"]: method for method in catalogue}
        used = [entries.get(name, {"id": name}) for name in answer.get("methods", [])]
        return cls(wanted, request, answer, used)

    @property
    def offer(self) -> Offer:
        return offered(self.wanted.path)

    @property
    def title(self) -> str:
        return self.say(self.offer.title, self.offer.title_ja)

    @property
    def file_name(self) -> str:
        part = self.wanted.plot or self.wanted.table
        return self.wanted.path.rpartition("/")[2] + (f"-{part}" if part else "")

    @cached_property
    def warnings(self) -> list[Json]:
        """The answer's warnings, and those of its named parts, each with its `subject`."""
        return list(_notices(self.answer, "warnings"))

    @cached_property
    def assumptions(self) -> list[Json]:
        return list(_notices(self.answer, "assumptions"))

    @property
    def cautions(self) -> list[str]:
        """What a reader must not miss, even one who is handed only a plot or a drawing."""
        cautions = []
        summary = self.answer.get("summary") or {}
        if summary.get("screening") or any(item["code"] == "screening" for item in self.warnings):
            english = "Screening from index tests only: not for design."
            cautions.append(
                self.say(english, "物理試験のみによる概略検討であり、設計には使えない。")
            )
        if False in (summary.get("feasible"), *map(self.answer.get, ("feasible", "fits"))):
            cautions.append(self.say("The requirements are not met.", "設計条件を満たしていない。"))
        return cautions

    def say(self, english: str, japanese: str) -> str:
        return japanese if self.wanted.lang == "ja" else english


def _picked(boreholes: list[Json], pick: str) -> list[Json]:
    known = [borehole["name"] for borehole in boreholes]
    names = [pick] if pick in known else [name.strip() for name in pick.split(",")]
    for name in names:
        if name not in known:
            raise not_among("borehole", name, known)
    return [hole for name in dict.fromkeys(names) for hole in boreholes if hole["name"] == name]


def _notices(part: Json, kind: str, subject: str | None = None) -> Iterator[Json]:
    for notice in part.get(kind) or []:
        if isinstance(notice, dict):
            yield {"subject": subject, **notice}
    for key, value in part.items():
        if key in (kind, "request"):
            continue
        if isinstance(value, dict):
            yield from _notices(value, kind, f"{subject} / {key}" if subject else key)
        elif isinstance(value, list) and value and isinstance(value[0], dict) and kind in value[0]:
            for number, item in enumerate(value, start=1):
                name = str(item.get("name") or f"{key} {number}")
                yield from _notices(item, kind, f"{subject} / {name}" if subject else name)
