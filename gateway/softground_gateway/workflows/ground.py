"""Builds the ground model with the services behind it."""

from collections.abc import Callable
from typing import TypeVar

import anyio
from pydantic import BaseModel

from softground.errors import ProblemError
from softground_consistency.schemas.strength_table import (
    StrengthCorrectionTableAnswer,
    StrengthCorrectionTableRequest,
)
from softground_estimation.schemas.parameters import ParametersTableAnswer, ParametersTableRequest
from softground_estimation.schemas.strata import StrataAnswer, StrataRequest
from softground_gateway.workflows.client import AnswerT, Upstreams

_Result = TypeVar("_Result")


class BlockingServices:
    """The services, for code that runs under `in_thread`."""

    def __init__(self, upstreams: Upstreams) -> None:
        self._upstreams = upstreams

    def ask(
        self, path: str, request: BaseModel | dict[str, object], answer: type[AnswerT]
    ) -> AnswerT:
        body = request.model_dump(exclude_none=True) if isinstance(request, BaseModel) else request
        return answer.model_validate(
            anyio.from_thread.run(self._upstreams.call, "POST", path, body)
        )

    def parameters(self, request: ParametersTableRequest) -> ParametersTableAnswer:
        return self.ask("/v1/estimation/parameters-table", request, ParametersTableAnswer)

    def strata(self, request: StrataRequest) -> StrataAnswer:
        try:
            return self.ask("/v1/estimation/strata", request, StrataAnswer)
        except ProblemError as problem:
            # The samples have been screened, so only the design's correlations can be refused.
            for error in problem.members.get("errors", ()):
                error["pointer"] = "/design" + error["pointer"]
            raise

    def strengths(self, request: StrengthCorrectionTableRequest) -> StrengthCorrectionTableAnswer:
        path = "/v1/consistency/strength-correction-table"
        return self.ask(path, request, StrengthCorrectionTableAnswer)


async def in_thread(work: Callable[[BlockingServices], _Result], upstreams: Upstreams) -> _Result:
    """Run `work` off the event loop.

    Its thread is outside the shared pool, which services in this process need to answer it.
    """
    services = BlockingServices(upstreams)
    return await anyio.to_thread.run_sync(work, services, limiter=anyio.CapacityLimiter(1))
