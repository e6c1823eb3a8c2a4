"""Commands about work that runs as a job."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from softground.jobs.schemas import UNFINISHED
from softground.messages import Message
from softground_cli import options, tables
from softground_cli.failure import CommandError, Exit
from softground_cli.files import Documents, form, read_json
from softground_cli.options import Language
from softground_cli.tables import show

if TYPE_CHECKING:
    from softground_cli.client import Client

app = typer.Typer()
jobs = typer.Typer(invoke_without_command=True)
app.add_typer(jobs, name="jobs", rich_help_panel="Calculate")

_PLANS = "/v1/reclamation-plans"
_POLL_S = 0.3
_Id = Annotated[str, typer.Argument(metavar="ID", help="As `softground jobs` lists it.")]


@app.command(rich_help_panel="Calculate")
def plan(
    file: Annotated[Path, typer.Argument(help="The plan's request, as JSON.")],
    soil: Annotated[
        list[Path] | None, typer.Option(help="A file of the soil to be dredged. Can be repeated.")
    ] = None,
    output: options.Outputs = None,
    as_json: options.AsJson = False,
    lang: options.Lang = Language.en,
    pick: options.Picks = None,
    url: options.Url = None,
    api_key: options.ApiKey = None,
    data_dir: options.DataDir = None,
) -> None:
    """Plan a reclamation, from seabed to usable land."""
    documents, request = Documents(output, pick), read_json(file)
    content = form(soil, plan=request) if soil else {"json": request}

    async def run(client: "Client") -> None:
        accepted = await client.send("POST", _PLANS, **content)
        await _follow(client, accepted.headers["location"], documents, as_json)

    _with_client(run, url, api_key, data_dir, run_jobs=True)


@jobs.callback()
def list_jobs(
    context: typer.Context,
    status: Annotated[str | None, typer.Option(help="List only jobs in this state.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=100, help="The newest so many.")] = 50,
    as_json: options.AsJson = False,
    lang: options.Lang = Language.en,
    url: options.Url = None,
    api_key: options.ApiKey = None,
    data_dir: options.DataDir = None,
) -> None:
    """List jobs, or show, cancel or delete one."""
    if context.invoked_subcommand:
        # Options may stand before the subcommand as well as after it.
        shared = {"as_json": as_json, "url": url, "api_key": api_key, "data_dir": data_dir}
        context.default_map = {context.invoked_subcommand: shared}
        return

    async def run(client: "Client") -> None:
        query = {"limit": limit} | ({"status": status} if status else {})
        pages = [await client.get(path, **query) for path in await _job_paths(client)]
        found = [job for page in pages for job in page["jobs"]]
        found.sort(key=lambda job: job["created_at"], reverse=True)
        show({"jobs": found[:limit]}, as_json, lambda page: tables.show_jobs(page["jobs"]))

    _with_client(run, url, api_key, data_dir)


@jobs.command(name="show")
def show_job(
    job_id: _Id,
    wait: Annotated[bool, typer.Option("--wait", help="Follow it to its end.")] = False,
    output: options.Outputs = None,
    as_json: options.AsJson = False,
    lang: options.Lang = Language.en,
    pick: options.Picks = None,
    url: options.Url = None,
    api_key: options.ApiKey = None,
    data_dir: options.DataDir = None,
) -> None:
    """Show a job and export its result."""
    documents = Documents(output, pick)

    async def run(client: "Client") -> None:
        await _follow(client, await _locate(client, job_id), documents, as_json, wait)

    _with_client(run, url, api_key, data_dir, run_jobs=wait)


@jobs.command()
def cancel(
    job_id: _Id,
    lang: options.Lang = Language.en,
    url: options.Url = None,
    api_key: options.ApiKey = None,
    data_dir: options.DataDir = None,
) -> None:
    """Stop a job, and keep its request."""

    async def run(client: "Client") -> None:
        response = await client.send("POST", await _locate(client, job_id) + "/cancel")
        tables.show_jobs([response.json()])

    _with_client(run, url, api_key, data_dir)


@jobs.command()
def delete(
    job_id: _Id,
    lang: options.Lang = Language.en,
    url: options.Url = None,
    api_key: options.ApiKey = None,
    data_dir: options.DataDir = None,
) -> None:
    """Remove a job and its result for good."""

    async def run(client: "Client") -> None:
        await client.send("DELETE", await _locate(client, job_id))

    _with_client(run, url, api_key, data_dir)


def _with_client(
    work: Callable[["Client"], Awaitable[None]],
    url: str | None,
    api_key: str | None,
    data_dir: Path | None,
    run_jobs: bool = False,
) -> None:
    from softground_cli.client import Target, connect

    async def run() -> None:
        async with connect(Target(url, api_key, data_dir), run_jobs) as client:
            await work(client)

    asyncio.run(run())


async def _job_paths(client: "Client") -> list[str]:
    """Asked of the server, which may be a later release with more kinds of job."""
    paths = (await client.get("/openapi.json"))["paths"]
    return [path.rsplit("/", 2)[0] for path in paths if path.endswith("}/cancel")]


async def _locate(client: "Client", job_id: str) -> str:
    if job_id.replace("-", "").isalnum():
        for path in await _job_paths(client):
            try:
                await client.get(f"{path}/{job_id}")
            except CommandError as error:
                if error.code is not Exit.REFUSED:
                    raise
            else:
                return f"{path}/{job_id}"
    raise CommandError(Message("there is no job {id}", id=job_id), Exit.REFUSED)


async def _follow(
    client: "Client", location: str, documents: Documents, as_json: bool, wait: bool = True
) -> None:
    job = await (_finished(client, location) if wait else client.get(location))
    show(job, as_json, lambda job: tables.show_job(job, location.rpartition("/")[0]))
    if error := job["error"]:
        values = {"id": job["id"], "detail": error["detail"]}
        if step := error.get("step"):
            raise CommandError(
                Message("job {id} failed at step {step}: {detail}", **values, step=step)
            )
        raise CommandError(Message("job {id} failed: {detail}", **values))
    if job["status"] == "cancelled" or (documents.paths and job["status"] in UNFINISHED):
        status = tables.status_name(job["status"])
        raise CommandError(
            Message("job {id} is {status}, so it has no result", id=job["id"], status=status)
        )
    await documents.write(job, lambda query: client.send("GET", location, params=query))


async def _finished(client: "Client", location: str) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(tables.status_name("queued"), total=1)
        while (job := await client.get(location, wait_s=_POLL_S))["status"] in UNFINISHED:
            step = job["steps"][-1]["name"] if job["steps"] else tables.status_name(job["status"])
            bar.update(task, completed=job["progress"], description=step)
    return job
