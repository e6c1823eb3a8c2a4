"""Commands that run Softground: everything at once, or one process of a deployment."""

import gc
from contextlib import closing
from enum import StrEnum
from importlib import import_module
from typing import Annotated, Any

import typer

from softground.logs import configure_logging
from softground.settings import Settings
from softground_cli.options import DataDir, Lang, Language

app = typer.Typer()
_PANEL = "Run a server"

_Host = Annotated[str, typer.Option(help="Address to listen on.")]
_AllowKeyless = Annotated[
    bool, typer.Option("--allow-keyless", help="Listen beyond loopback without API keys.")
]


class _Service(StrEnum):
    gateway = "gateway"
    consistency = "consistency"
    estimation = "estimation"
    consolidation = "consolidation"
    settling = "settling"


@app.command(rich_help_panel=_PANEL)
def serve(
    host: _Host = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    data_dir: DataDir = None,
    workers: Annotated[
        int | None, typer.Option(min=0, help="Job workers.", show_default="one per core, up to 4")
    ] = None,
    allow_keyless: _AllowKeyless = False,
    lang: Lang = Language.en,
) -> None:
    """Run the gateway, the four services and the job workers."""
    gc.disable()  # Until the server is up.
    from softground_cli.listening import listen, run_server
    from softground_cli.stack import WorkerPool, embedded_gateway, prepare_storage
    from softground_gateway.settings import GatewaySettings

    settings = GatewaySettings(**_given(data_dir=data_dir, allow_keyless=allow_keyless))
    configure_logging(settings.log_level)
    with listen(host, port, bool(settings.api_keys) or settings.allow_keyless) as listener:
        prepare_storage(settings)
        # Workers start last, so that they do not take the cores from the apps' own start-up.
        with closing(WorkerPool(settings, workers)) as pool:
            run_server(embedded_gateway(settings), listener, "Softground", pool.start)


@app.command(rich_help_panel=_PANEL)
def service(
    name: Annotated[_Service, typer.Argument(help="The app to run.")],
    host: _Host = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, show_default="8000 to 8004, in the order above")
    ] = None,
    data_dir: DataDir = None,
    allow_keyless: _AllowKeyless = False,
    lang: Lang = Language.en,
) -> None:
    """Run one app alone. The gateway finds the others by SOFTGROUND_<SERVICE>_URL."""
    from softground.origins import OriginGuard
    from softground_cli.listening import listen, run_server

    given = _given(data_dir=data_dir, allow_keyless=allow_keyless)
    settings, keyed = Settings(**given), False
    if name is _Service.gateway:
        from softground_gateway.settings import GatewaySettings

        settings = GatewaySettings(**given)
        keyed = bool(settings.api_keys)
    configure_logging(settings.log_level)
    port = 8000 + list(_Service).index(name) if port is None else port
    with listen(host, port, keyed or settings.allow_keyless) as listener:
        served = import_module(f"softground_{name}.app").create_app(settings)
        if name is not _Service.gateway:
            served = OriginGuard(served, any_host=settings.allow_keyless)
        run_server(served, listener, f"Softground {name}")


@app.command(rich_help_panel=_PANEL)
def worker(
    data_dir: DataDir = None,
    host: _Host = "127.0.0.1",
    metrics_port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Serve /health, /ready and /metrics.")
    ] = None,
    parent_pid: Annotated[int | None, typer.Option(hidden=True)] = None,
    lang: Lang = Language.en,
) -> None:
    """Run one job worker. Start one per core."""
    from softground.jobs.worker import run_worker
    from softground_settling.jobs import KINDS

    settings = Settings(**_given(data_dir=data_dir))
    configure_logging(settings.log_level)
    run_worker(
        KINDS,
        settings,
        metrics_port=metrics_port,
        metrics_host=host,
        # Under `serve` the parent compiles the solver, and a worker loads it for its first job.
        warm_up=None if parent_pid else _load_solver,
        parent_pid=parent_pid,
    )


@app.command(rich_help_panel=_PANEL)
def migrate(data_dir: DataDir = None, lang: Lang = Language.en) -> None:
    """Create or upgrade the job database."""
    from softground_cli.stack import prepare_storage

    settings = Settings(**_given(data_dir=data_dir))
    configure_logging(settings.log_level)
    prepare_storage(settings)


def _load_solver() -> None:
    from softground.solver import warm_up

    warm_up()


def _given(**options: Any) -> dict[str, Any]:
    """Options that were left out must not hide the environment's values."""
    return {name: value for name, value in options.items() if value}
