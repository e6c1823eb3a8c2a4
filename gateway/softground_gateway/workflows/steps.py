"""A workflow's durable steps: each is one stored request to a service, and its stored answer.

After a restart the workflow runs again from the top, and a step that ended gives its stored
answer. So a step's name never changes, and its answer's model must parse what past releases stored.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from softground.errors import ProblemError
from softground.jobs.kinds import JobContext
from softground.messages import Message, message_in, with_templates
from softground.notes import Notes
from softground.pointers import Origins, into_request, relocated
from softground.schema import Assumption, Notice
from softground_gateway.workflows.client import AnswerT
from softground_gateway.workflows.ground import BlockingServices, in_thread
from softground_gateway.workflows.services import Services, Tick

ProgressSpans = Mapping[str, tuple[float, float]]
"""The part of the job's progress that each slow step covers, by its name."""


@dataclass(frozen=True)
class Refusal:
    """Why a service refused one of several bodies."""

    detail: Message


class Steps:
    """Each step's `origins` say which part of the workflow's request its body was made from."""

    def __init__(
        self, request: BaseModel, job: JobContext, services: Services, spans: ProgressSpans
    ) -> None:
        self.notes = Notes()
        """The answer's. Each step adds its methods; `adopt` adds the rest."""
        self.latest: str | None = None
        self._request = request.model_dump()
        self._job = job
        self._services = services
        self._spans = spans
        self._origins: Origins = {}

    def ask(
        self, name: str, path: str, body: Any, answer: type[AnswerT], origins: Origins
    ) -> AnswerT:
        """Post `body` to a service that answers at once."""

        def post(tick: Tick) -> Any:
            return self._services.post(path, body, tick)

        return self._answer(name, path, body, answer, origins, post)

    def ask_each(
        self, name: str, path: str, bodies: Sequence[Any], answer: type[AnswerT]
    ) -> list[AnswerT | Refusal]:
        """Post several bodies in one step. One that is refused does not fail the others."""

        def post(body: Any, tick: Tick) -> Any:
            try:
                return self._services.post(path, body, tick)
            except ProblemError as problem:
                if problem.status != 422:
                    raise
                return with_templates({"refused": problem.detail})

        request = [{"path": path, "body": body} for body in bodies]
        stored = self._step(name, path, request, {}, lambda tick: [post(x, tick) for x in bodies])
        self.notes.use(*(method for one in stored for method in one.get("methods", ())))
        return [
            Refusal(message_in(one, "refused")) if "refused" in one else answer.model_validate(one)
            for one in stored
        ]

    def run_job(
        self, name: str, path: str, body: Any, answer: type[AnswerT], origins: Origins
    ) -> AnswerT:
        """Submit `body` as a service's job and wait. It is cancelled with the workflow."""

        def run(tick: Tick) -> Any:
            return self._services.run_job(path, body, f"{self._job.id}-{name}", tick)

        return self._answer(name, path, body, answer, origins, run)

    def compute(
        self,
        name: str,
        path: str,
        body: Any,
        answer: type[AnswerT],
        origins: Origins,
        work: Callable[[BlockingServices], AnswerT],
    ) -> AnswerT:
        """Run the gateway's own `work`, such as a ground model. `path` and `body` describe it."""
        services = self._services

        def run(tick: Tick) -> Any:
            return services.with_retries(lambda: in_thread(work, services.upstreams), tick)

        return self._answer(name, path, body, answer, origins, run)

    def adopt(
        self,
        warnings: Iterable[Notice],
        assumptions: Iterable[Assumption] = (),
        but: Collection[str] = (),
    ) -> None:
        """Take over what the latest step said, `but` for these codes, pointing into the request.

        Where an earlier step warned of the same thing, the later knows more and replaces it.
        """
        placed = [
            notice.model_copy(update={"pointer": self._placed(notice.pointer or "") or None})
            for notice in warnings
            if notice.code not in but
        ]
        for notice in placed:
            self.notes.withdraw(notice.code, notice.pointer)
        self.notes.adopt(placed)
        for made in assumptions:
            field, reason = self._placed("/" + made.field.replace(".", "/")), made.reason
            if not field.endswith(name := made.field.rpartition(".")[2]):
                # The request has no such field, only the part that it was worked out from.
                reason = Message("{name}: {reason}", name=name, reason=reason)
            self.notes.assume(field, made.value, reason)

    def _placed(self, pointer: str) -> str:
        return into_request(pointer, self._origins, self._request)

    def _answer(
        self,
        name: str,
        path: str,
        body: Any,
        answer: type[AnswerT],
        origins: Origins,
        call: Callable[[Tick], Any],
    ) -> AnswerT:
        stored = self._step(name, path, {"path": path, "body": body}, origins, call)
        self.notes.use(*stored.get("methods", ()))
        return answer.model_validate(stored)

    def _step(
        self, name: str, path: str, request: Any, origins: Origins, call: Callable[[Tick], Any]
    ) -> Any:
        self.latest = name
        self._origins = origins
        start, end = self._spans.get(name, (0, 0))

        def attempt() -> Any:
            try:
                return call(lambda done: self._job.progress(start + (end - start) * done))
            except ProblemError as problem:
                if (service := path.split("/")[2]) in self._services.upstreams.services:
                    problem.members.setdefault("service", service)
                raise relocated(problem, origins, self._request) from None

        output = self._job.step(name, attempt, request=request)
        self._job.progress(end)
        return output
