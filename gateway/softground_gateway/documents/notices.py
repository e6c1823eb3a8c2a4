"""Notices as people read them: grouped by kind, the gravest first, with the places they concern."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from softground_gateway.language.translation import say

Json = dict[str, Any]

SEVERITIES = ("critical", "caution", "note")
_MOST_PLACES = 8
_FEW_MESSAGES = 3


@dataclass(frozen=True)
class NoticeGroup:
    """The notices that share a code and a severity."""

    code: str
    severity: str
    notices: list[Json]

    @property
    def rank(self) -> int:
        """0 for the gravest."""
        return SEVERITIES.index(self.severity)

    @cached_property
    def messages(self) -> dict[str, list[Json]]:
        """Each different sentence once, with the notices that say it."""
        found: dict[str, list[Json]] = {}
        for notice in self.notices:
            found.setdefault(notice["message"], []).append(notice)
        return found

    def excerpt(self, most: int | None = None) -> tuple[dict[str, list[Json]], list[Json]]:
        """The first of `messages`, and the notices that those leave out.

        Unless `most` is given, a few are shown whole and one stands for many. Of critical
        warnings a few are always shown.
        """
        if most is None:
            is_whole = self.severity == "critical" or len(self.messages) <= _FEW_MESSAGES
            most = _FEW_MESSAGES if is_whole else 1
        shown = dict(islice(self.messages.items(), most))
        return shown, [notice for notice in self.notices if notice["message"] not in shown]


def notices_in(part: Json, kind: str, subject: str | None = None) -> Iterator[Json]:
    """The `warnings` or `assumptions` of an answer and of its parts, each with its `subject`."""
    for notice in part.get(kind) or []:
        if isinstance(notice, dict):
            yield {"subject": subject, **notice}
    for key, value in part.items():
        if key in (kind, "request"):
            continue
        if isinstance(value, dict):
            yield from notices_in(value, kind, f"{subject} / {key}" if subject else key)
        elif isinstance(value, list) and value and isinstance(value[0], dict) and kind in value[0]:
            for number, item in enumerate(value, start=1):
                name = str(item.get("name") or f"{key} {number}")
                yield from notices_in(item, kind, f"{subject} / {name}" if subject else name)


def grouped(warnings: Iterable[Json]) -> list[NoticeGroup]:
    """The gravest first, and otherwise as they came. Without a severity it is a caution."""
    kinds: dict[tuple[str, str], list[Json]] = {}
    for warning in warnings:
        kinds.setdefault((warning["code"], warning.get("severity", "caution")), []).append(warning)
    groups = [NoticeGroup(code, severity, own) for (code, severity), own in kinds.items()]
    return sorted(groups, key=lambda group: group.rank)


def places(notices: Iterable[Json], lang: str, most: int | None = _MOST_PLACES) -> str:
    """The boreholes, files with their rows, or else request fields, that notices are about."""
    rows_by_place: dict[str, dict[int, None]] = {}
    for notice in notices:
        file = notice.get("file") and notice["file"].rpartition("/")[2]
        if place := notice.get("subject") or file or notice.get("pointer"):
            rows = rows_by_place.setdefault(place, {})
            if place == file and notice.get("row"):
                rows[notice["row"]] = None
    named = [_with_rows(place, sorted(rows), lang, most) for place, rows in rows_by_place.items()]
    return _some(named, lang, most)


def _with_rows(file: str, rows: list[int], lang: str, most: int | None) -> str:
    if not rows:
        return file
    if len(rows) == 1:
        return say(lang, "{file} (row {row})", file=file, row=rows[0])
    return say(lang, "{file} (rows {rows})", file=file, rows=_some(rows, lang, most))


def _some(items: list[Any], lang: str, most: int | None) -> str:
    if most is None or len(items) <= most:
        return say(lang, "{items}", items=items)
    return say(lang, "{items} and {count} more", items=items[:most], count=len(items) - most)
