"""Options that several commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

_SERVER = "Where it runs"
_OUTPUT = "Output"


class Language(StrEnum):
    en = "en"
    ja = "ja"


DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Where jobs are stored.", show_default="softground-data", rich_help_panel=_SERVER
    ),
]
Url = Annotated[
    str | None,
    typer.Option(
        envvar="SOFTGROUND_URL",
        help="A running gateway.",
        show_default="this command does the work",
        rich_help_panel=_SERVER,
    ),
]
ApiKey = Annotated[
    str | None,
    typer.Option(envvar="SOFTGROUND_API_KEY", help="The key for --url.", rich_help_panel=_SERVER),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        help="Write a .json, .csv, .xlsx, .svg, .png, .html, .dxf or .ifc file. Can be repeated.",
        rich_help_panel=_OUTPUT,
    ),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print JSON, not a table.", rich_help_panel=_OUTPUT)
]
# `language.choose_from` reads its value; commands declare it for their help and to check it.
Lang = Annotated[
    Language, typer.Option(help="Of results, messages and documents.", rich_help_panel=_OUTPUT)
]
Picks = Annotated[
    list[str] | None,
    typer.Option(
        "--pick",
        metavar="NAME=VALUE",
        help="What a document shows, such as plot=root-time, stage=4 or borehole=B-1.",
        rich_help_panel=_OUTPUT,
    ),
]
