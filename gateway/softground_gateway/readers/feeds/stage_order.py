"""Load stages in the order of their numbers, which a sorted sheet or a zip may not keep."""

import re
from collections.abc import Sequence

from softground.messages import Message
from softground_gateway.readers.cells import tidy
from softground_gateway.readers.feeds.runs import Run
from softground_gateway.readers.report import Journal

_NUMBERED = re.compile(r"(.*?)(\d{1,6})(\D*)")


def in_numbered_order(stages: list[Run], journal: Journal) -> list[Run]:
    """The stages by their `stage` column, or else by the numbers in their files' names.

    The rows' own order stands where the numbers do not form one series: `L1, L2, U1`, or a
    count that starts again for unloading.
    """
    numbers = _series([run.first("stage") for run in stages]) or _file_numbers(stages)
    if not numbers or numbers == sorted(numbers):
        return stages
    by_number: dict[int, Run] = {}
    for number, run in zip(numbers, stages, strict=True):
        same = by_number.setdefault(number, Run(run.table, []))
        if same.records and not _continues(same, run):
            return stages
        same.records = [*same.records, *run.records]
    cause = Message("The load stages are not in the order of their numbers, and were put in it.")
    journal.warn("stages_reordered", stages[0].place(None, "stage"), cause, "note")
    return [by_number[number] for number in sorted(by_number)]


def _continues(stage: Run, more: Run) -> bool:
    """Whether rows further down are more readings of a stage, as in a sheet sorted by time."""
    last, later = stage.records[-1], more.records[0]
    times, loads = (stage.table.values.get(name) for name in ("time_min", "stress_kpa"))
    if stage.table is not more.table or not times or (loads and loads[last] != loads[later]):
        return False
    return (times[later] or 0) > (times[last] or 0)


def _series(labels: Sequence[str | None]) -> list[int]:
    """The numbers of labels that differ in nothing else; otherwise none."""
    matches = [
        _NUMBERED.fullmatch(tidy(label or "")[:200].casefold().removesuffix(".0"))
        for label in labels
    ]
    if len({match and (match[1], match[3]) for match in matches}) > 1:
        return []
    return [int(match[2]) for match in matches if match]


def _file_numbers(stages: Sequence[Run]) -> list[int]:
    """Only for names sorted as text, as a zip or a file dialog gives them: 1, 10, 2."""
    labels = [run.label for run in stages]
    if len(set(labels)) < len(labels) or labels != sorted(labels):
        return []
    return _series(labels)
