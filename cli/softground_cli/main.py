"""The command's entry point. Subcommands import what they need, as each image holds only that."""

import os
import sys
from typing import Annotated

import typer
from pydantic import ValidationError

from softground import __version__
from softground.errors import ProblemError
from softground.messages import Message
from softground_cli import (
    admin_commands,
    job_commands,
    language,
    options,
    server_commands,
    work_commands,
)
from softground_cli.failure import CommandError, Exit
from softground_cli.options import Language

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.add_typer(work_commands.app)
app.add_typer(job_commands.app)
app.add_typer(server_commands.app)
app.add_typer(admin_commands.app, name="admin", rich_help_panel="Run a server")


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _softground(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
    lang: options.Lang = Language.en,
) -> None:
    """From soil-test data to settlement and reclamation forecasts."""


def main() -> None:
    # Every matrix here is small, so a BLAS thread pool would only spin and take memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    language.choose_from(sys.argv[1:])
    try:
        sys.exit(app(sys.argv[1:] or ["--help"], "softground", standalone_mode=False) or 0)
    except typer.TyperException as error:
        _fail(_usage_fault(error), Exit.USAGE)
    except CommandError as error:
        _fail(error.message, error.code)
    except ProblemError as error:
        _fail(error.detail, Exit.FAILED)
    except ValidationError as error:
        if not error.title.endswith("Settings"):
            raise
        first = error.errors()[0]
        name = f"SOFTGROUND_{str(first['loc'][0]).upper()}"
        _fail(Message("{setting}: {reason}", setting=name, reason=first["msg"]), Exit.USAGE)


def _usage_fault(error: typer.TyperException) -> str:
    """The parser's own sentence is the most exact, but it has only English."""
    if language.chosen() == "en":
        return error.format_message()
    if isinstance(error, typer.BadParameter) and error.param:
        return Message(
            "{name} is missing or has a wrong value; see --help", name=error.param.opts[0]
        )
    if name := getattr(error, "option_name", None):
        return Message("{name} is unknown or lacks its value; see --help", name=name)
    return Message("the command line is wrong; see --help")


def _fail(message: str, code: Exit) -> None:
    print("softground:", " ".join(language.translated(message).split()), file=sys.stderr)
    sys.exit(code)
