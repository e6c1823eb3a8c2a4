"""The services as workflows reach them, with typed answers."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

AnswerT = TypeVar("AnswerT", bound=BaseModel)


class Upstreams(Protocol):
    @property
    def services(self) -> Mapping[str, object]: ...

    async def call(
        self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None
    ) -> Any:
        """The JSON answer of `/v1/<service>/...`; the service's refusal is raised as it came."""


async def ask(upstreams: Upstreams, path: str, body: Any, answer: type[AnswerT]) -> AnswerT:
    """Post `body` to a service."""
    return await run_in_threadpool(answer.model_validate, await upstreams.call("POST", path, body))
