"""Commands that turn files into answers."""

import asyncio
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from softground.messages import Message
from softground_cli import options, tables
from softground_cli.assessment_tables import show_assessment
from softground_cli.failure import CommandError, Exit
from softground_cli.files import Documents, form, is_json, read_json
from softground_cli.language import say
from softground_cli.options import Language

app = typer.Typer()
_PANEL = "Calculate"


class Method(StrEnum):
    cc = "cc"
    delta_e = "delta-e"
    mv = "mv"


class Region(StrEnum):
    japan = "japan"
    unknown = "unknown"


@app.command(rich_help_panel=_PANEL)
def assess(
    files: Annotated[
        list[Path],
        typer.Argument(help="CSV, Excel, AGS, delivery XML, a zip or folder, or an import's JSON."),
    ],
    load_kpa: Annotated[float | None, typer.Option(help="A wide load on the ground.")] = None,
    loading_days: Annotated[float, typer.Option(help="How long it takes to place.")] = 0,
    handover_day: Annotated[
        float | None, typer.Option(help="Asks for the residual settlement after this day.")
    ] = None,
    residual_limit_m: Annotated[
        float | None, typer.Option(help="With a hand-over day, asks for a verdict.")
    ] = None,
    method: Annotated[
        Method | None,
        typer.Option(
            help="Of strata with measured curves.", show_default="cc, or mv if only that is known"
        ),
    ] = None,
    region: Annotated[
        Region | None,
        typer.Option(help="Outside Japan the bands are wider.", show_default="from the files"),
    ] = None,
    design: Annotated[
        Path | None, typer.Option(help="JSON with the loads, drains and strata. Flags win.")
    ] = None,
    output: options.Outputs = None,
    as_json: options.AsJson = False,
    lang: options.Lang = Language.en,
    pick: options.Picks = None,
    url: options.Url = None,
    api_key: options.ApiKey = None,
) -> None:
    """Forecast the settlement at each borehole."""
    documents = Documents(output, pick)
    body = read_json(files[0]) if len(files) == 1 and is_json(files[0]) else None
    works = read_json(design) if design else (body or {}).get("design", {})
    if load_kpa is not None:
        if works.get("loads"):
            raise CommandError(
                Message("the design has loads already; leave out --load-kpa"), Exit.USAGE
            )
        works["loads"] = [{"start_day": 0, "end_day": loading_days, "stress_kpa": load_kpa}]
    elif loading_days or not works:
        raise CommandError(Message("give the load with --load-kpa, or a --design file"), Exit.USAGE)
    flags = {
        "handover_day": handover_day,
        "residual_limit_m": residual_limit_m,
        "method": method and method.value,
        "region": region and region.value,
    }
    works |= {name: value for name, value in flags.items() if value is not None}
    if residual_limit_m is not None and works.get("handover_day") is None:
        raise CommandError(Message("give --handover-day with --residual-limit-m"), Exit.USAGE)
    if body is None:
        content = form(files, design=works)
    else:
        content = {"json": {"boreholes": body.get("boreholes"), "design": works}}
    answer = _calculate("/v1/site-assessments", content, documents, url, api_key)
    tables.show(answer, as_json, show_assessment)
    if all(borehole["final_settlement_m"] is None for borehole in answer["boreholes"]):
        raise CommandError(Message("no borehole could be assessed; the warnings say why"))


@app.command(rich_help_panel=_PANEL)
def oedometer(
    file: Annotated[
        Path, typer.Argument(help="Dial readings in a table, a JIS A 1217 sheet, or JSON.")
    ],
    specimen_height_mm: Annotated[float | None, typer.Option(help="Before the first load.")] = None,
    void_ratio: Annotated[float | None, typer.Option(help="Before the first load.")] = None,
    parameters: Annotated[
        Path | None, typer.Option(help="JSON with other fields of the request.")
    ] = None,
    output: options.Outputs = None,
    as_json: options.AsJson = False,
    lang: options.Lang = Language.en,
    pick: options.Picks = None,
    url: options.Url = None,
    api_key: options.ApiKey = None,
) -> None:
    """Reduce a whole oedometer test."""
    documents = Documents(output, pick)
    flags = {"specimen_height_mm": specimen_height_mm, "void_ratio": void_ratio}
    given = read_json(parameters) if parameters else {}
    given |= {name: value for name, value in flags.items() if value is not None}
    content = {"json": read_json(file) | given} if is_json(file) else form([file], parameters=given)
    answer = _calculate("/v1/consolidation/oedometer-test", content, documents, url, api_key)
    tables.show(answer, as_json, tables.show_oedometer)


def _calculate(
    path: str, content: dict[str, Any], documents: Documents, url: str | None, api_key: str | None
) -> Any:
    from rich.console import Console

    from softground_cli.client import Target, connect

    async def call() -> Any:
        async with connect(Target(url, api_key)) as client:
            answer = (await client.send("POST", path, **content)).json()
            await documents.write(
                answer, lambda query: client.send("POST", path, params=query, **content)
            )
            return answer

    with Console(stderr=True).status(say("Calculating")):
        return asyncio.run(call())
