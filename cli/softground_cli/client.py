"""Calls to a gateway: one at a URL, or the whole stack started inside this command."""

import logging
import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx

from softground.logs import SLOW_START_LOG, configure_logging
from softground.messages import Message
from softground_cli import language
from softground_cli.failure import CommandError, Exit

_TIMEOUT = httpx.Timeout(300, connect=5)
_ABOUT_THE_CALLER = (401, 403, 429)


@dataclass(frozen=True)
class Target:
    url: str | None = None
    api_key: str | None = None
    data_dir: Path | None = None


class Client:
    def __init__(self, http: httpx.AsyncClient) -> None:
        self._http = http

    async def send(self, method: str, path: str, **options: Any) -> httpx.Response:
        """A successful response; anything else ends the command with one line."""
        if language.chosen() != "en":
            options["params"] = {"lang": language.chosen()} | options.get("params", {})
        try:
            response = await self._http.request(method, path, **options)
        except httpx.HTTPError as error:
            reason = str(error) or type(error).__name__
            message = Message(
                "cannot reach {url}: {reason}", url=self._http.base_url, reason=reason
            )
            raise CommandError(message, Exit.UNAVAILABLE) from error
        if "problem+json" in response.headers.get("content-type", ""):
            raise _refusal(response.json())
        if not response.is_success or "x-request-id" not in response.headers:
            message = Message(
                "{url} answered {status}, and not as Softground does",
                url=response.url,
                status=response.status_code,
            )
            raise CommandError(message, Exit.UNAVAILABLE)
        return response

    async def get(self, path: str, **query: Any) -> Any:
        return (await self.send("GET", path, params=query)).json()


@asynccontextmanager
async def connect(target: Target, run_jobs: bool = False) -> AsyncIterator[Client]:
    """Without a URL, jobs advance only while a command with `run_jobs` (or `serve`) is running."""
    async with AsyncExitStack() as stack:
        if target.url:
            http = _remote(target.url, target.api_key)
        else:
            http = await _local(target.data_dir, run_jobs, stack)
        yield Client(await stack.enter_async_context(http))


def _remote(url: str, api_key: str | None) -> httpx.AsyncClient:
    try:
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        return httpx.AsyncClient(base_url=url, headers=headers, timeout=_TIMEOUT)
    except (httpx.InvalidURL, UnicodeError) as error:
        raise CommandError(Message("--url or --api-key is malformed"), Exit.USAGE) from error


async def _local(data_dir: Path | None, run_jobs: bool, stack: AsyncExitStack) -> httpx.AsyncClient:
    from softground_cli.stack import WorkerPool, embedded_gateway, prepare_storage
    from softground_gateway import documents
    from softground_gateway.settings import GatewaySettings

    given: dict[str, Any] = {"data_dir": data_dir} if data_dir else {}
    settings = GatewaySettings(api_keys=[], log_level="error", **given)
    configure_logging(settings.log_level)
    stack.enter_context(_saying_what_takes_long())
    if run_jobs:
        prepare_storage(settings)
        stack.enter_context(closing(WorkerPool(settings))).start()
    app = embedded_gateway(settings)
    stack.callback(documents.close)
    if run_jobs:
        await stack.enter_async_context(app.router.lifespan_context(app))
    return httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1")


class _PlainLine(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print("softground:", language.translated(record.msg), file=sys.stderr, flush=True)


@contextmanager
def _saying_what_takes_long() -> Iterator[None]:
    """A command's log is silent, but a person who waits should be told what for."""
    log, handler = logging.getLogger(SLOW_START_LOG), _PlainLine()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    log.propagate = False
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.propagate = True


def _refusal(problem: dict[str, Any]) -> CommandError:
    status, detail = problem["status"], problem["detail"]
    first = (problem.get("errors") or [{}])[0]
    if (place := _place(first)) and str(first.get("file")) not in detail:
        detail = language.say("{outer}: {inner}", outer=place, inner=detail)
    if status in _ABOUT_THE_CALLER or status > httpx.codes.INTERNAL_SERVER_ERROR:
        return CommandError(detail, Exit.UNAVAILABLE)
    failed = status == httpx.codes.INTERNAL_SERVER_ERROR or problem.get("code") == "not_converged"
    return CommandError(detail, Exit.FAILED if failed else Exit.REFUSED)


def _place(error: dict[str, Any]) -> str:
    named = {
        "file": language.say("file {name}", name=error.get("file")),
        "row": language.say("row {number}", number=error.get("row")),
        "column": language.say("column {name}", name=error.get("column")),
    }
    return ", ".join(text for key, text in named.items() if error.get(key))
