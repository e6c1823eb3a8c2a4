"""The services as workflows reach them."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

from pydantic import BaseModel

AnswerT = TypeVar("AnswerT", bound=BaseModel)


class Upstreams(Protocol):
    @property
    def services(self) -> Mapping[str, object]: ...

    async def call(
        self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None
    ) -> Any:
        """The JSON answer of `/v1/<service>/...`; the service's refusal is raised as it came."""
