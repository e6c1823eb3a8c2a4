"""Answers as tables for a person to read."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from softground_cli.files import json_bytes
from softground_cli.language import chosen, say

if TYPE_CHECKING:
    from softground_gateway.language.glossary import Glossary

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_COLOURS = {"critical": "bold red", "caution": "yellow", "note": "dim"}
_WIDTH_IN_A_PIPE = 200

Answer = Mapping[str, Any]


def show(answer: Answer, as_json: bool, as_table: Callable[[Any], None]) -> None:
    if as_json:
        # Bytes, because a Windows console's code page cannot hold every character.
        sys.stdout.buffer.write(json_bytes(answer))
    else:
        as_table(answer)


def plain(text: object) -> Text:
    """Text from a file must be neither markup nor a terminal command."""
    return Text(_CONTROLS.sub(" ", str(text)))


def number(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:z,.{decimals}f}"


def show_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1, remark: str = ""
) -> None:
    """The first `left` columns hold text, the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for at, header in enumerate(headers):
        table.add_column(header, justify="left" if at < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    console = Console()
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    console.print(table)
    if remark:
        console.print(Text(remark, "dim"))
    console.print()


def show_warnings(answer: Answer) -> None:
    """By kind, the gravest first, each with its count and the places that it concerns."""
    from softground_gateway.documents.notices import grouped, notices_in, places

    console = Console(stderr=True, soft_wrap=True)
    for group in grouped(notices_in(dict(answer), "warnings")):
        messages, rest = group.excerpt()
        lines = []
        for message, notices in messages.items():
            where = places(notices, chosen())
            lines.append(f"{message} [{where}]" if where else message)
        if rest:
            line = say("{count} more of {code}; see --json.", count=len(rest), code=group.code)
            where = places(rest, chosen())
            lines.append(f"{line} [{where}]" if where else line)
        count = f" × {len(group.notices)}" if len(group.notices) > 1 else ""
        lead = glossary_for().term("severity", group.severity) + count
        console.print(Text(f"{lead}:", _COLOURS[group.severity]), plain(lines[0]))
        for line in lines[1:]:
            console.print(" ", plain(line))


def status_name(status: str) -> str:
    return glossary_for().term("status", status)


def glossary_for(route: str = "") -> "Glossary":
    from softground_gateway.documents import spec_of
    from softground_gateway.language.glossary import glossary_of

    return glossary_of(chosen(), spec_of(route).subject)


def show_oedometer(answer: Answer) -> None:
    glossary = glossary_for("/v1/consolidation/oedometer-test")
    columns = {
        say("Stage"): ("stage", 0),
        f"p ({glossary.unit_name('kPa')})": ("stress_kpa", 1),
        "e": ("void_ratio", 3),
        "mv (m²/kN)": ("mv_m2_per_kn", 6),
        "t90 (min)": ("t90_min", 2),
        f"cv ({glossary.unit_name('cm²/day')})": ("cv_cm2_per_day", 1),
        "Cα": ("c_alpha_strain", 4),
    }
    rows = (
        [
            *(number(stage[name], places) for name, places in columns.values()),
            glossary.term("quality", stage["quality"] or "-"),
        ]
        for stage in answer["stages"]
    )
    show_table([*columns, say("Pick")], rows, left=0)
    curve, design = answer["compression_curve"] or {}, answer["design"] or {}
    results = [
        (say("Compression index"), number(curve.get("compression_index"), 3)),
        (say("Swelling index"), number(curve.get("swelling_index"), 3)),
        (say("Yield stress (kPa)"), number(curve.get("adopted_yield_stress_kpa"), 0)),
        (say("cv for design (cm²/day)"), number(design.get("cv_cm2_per_day"), 1)),
    ]
    show_table([say("Result"), say("Value")], results)
    show_warnings(answer)


def show_jobs(jobs: Sequence[Answer]) -> None:
    rows = (
        [
            job["id"],
            job["kind"],
            status_name(job["status"]),
            job["created_at"][:19],
            f"{job['progress']:.0%}",
        ]
        for job in jobs
    )
    show_table(
        [say("Job"), say("Kind"), say("Status"), say("Created (UTC)"), say("Progress")],
        rows,
        left=4,
    )


def show_job(job: Answer, route: str) -> None:
    show_jobs([job])
    if result := job["result"]:
        summary = dict(_with_bands(result["summary"])) if "summary" in result else result
        glossary = glossary_for(route)
        # English keeps the fields' names, as the headers of a CSV file do.
        figures = [
            (name if chosen() == "en" else glossary.heading(name), _figure(glossary, name, value))
            for name, value in summary.items()
            if isinstance(value, int | float | str)
        ]
        show_table([say("Result"), say("Value")], figures)
        show_warnings(result)


def _with_bands(summary: Answer) -> Iterator[tuple[str, Any]]:
    for name, value in summary.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{end}", figure) for end, figure in value.items())
        else:
            yield name, value


def _figure(glossary: "Glossary", name: str, value: float | str) -> str:
    if isinstance(value, bool):
        return glossary.shown(value)
    if isinstance(value, str):
        return glossary.term(name, value)
    return f"{value:.4g}" if abs(value) < 1000 else number(value, 0)
