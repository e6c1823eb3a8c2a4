"""A plan's steps: each is one stored question to a service, and its stored answer."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from softground.errors import ProblemError
from softground.jobs.kinds import JobContext
from softground.notes import Notes
from softground.pointers import Origins, into_request, relocated
from softground.schema import Assumption, FileNotice
from softground_gateway.ground.boreholes import Located
from softground_gateway.workflows.assessment.schemas import SiteAssessmentRequest
from softground_gateway.workflows.assessment.workflow import site_ground
from softground_gateway.workflows.ground import in_thread
from softground_gateway.workflows.plan.methods import RECLAMATION_PLAN
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.services import Services, Tick

# The share of a plan's progress that each step covers; those before these take no time.
_SPANS = {
    "calibration": (0.05, 0.3),
    "filling": (0.3, 0.5),
    "planned-cap": (0.5, 0.55),
    "improvement": (0.55, 0.75),
    "ready-day": (0.75, 0.8),
    "land-spread": (0.8, 0.98),
}


class Steps:
    def __init__(self, plan: ReclamationPlanRequest, job: JobContext, services: Services) -> None:
        self.latest: str | None = None
        self._plan = plan.model_dump()
        self._job = job
        self._services = services
        self._notes = Notes(RECLAMATION_PLAN)
        self._warnings = [FileNotice(**remark.model_dump()) for remark in plan.upload_warnings]
        self._assumptions: dict[str, Assumption] = {}
        self._origins: Origins = {}

    def ask(self, name: str, path: str, body: Any, origins: Origins) -> Any:
        def post(tick: Tick) -> Any:
            return self._services.post(path, body, tick)

        return self._answer(name, path, body, origins, post)

    def ask_each(self, name: str, path: str, bodies: Sequence[Any]) -> list[Any]:
        """Each body's answer or, where it was refused, `{"refused": why}`."""

        def post(body: Any, tick: Tick) -> Any:
            try:
                return self._services.post(path, body, tick)
            except ProblemError as problem:
                if problem.status != 422:
                    raise
                return {"refused": problem.detail}

        request = [{"path": path, "body": body} for body in bodies]
        answers = self._step(name, request, {}, lambda tick: [post(one, tick) for one in bodies])
        self._notes.use(*(method for answer in answers for method in answer.get("methods", ())))
        return list(answers)

    def run_job(self, name: str, path: str, body: Any, origins: Origins) -> Any:
        def run(tick: Tick) -> Any:
            return self._services.run_job(path, body, f"{self._job.id}-{name}", tick)

        return self._answer(name, path, body, origins, run)

    def ground(self, name: str, body: Any, origins: Origins) -> Any:
        """The ground model of a site assessment."""
        services, request = self._services, SiteAssessmentRequest.model_validate(body)

        def build(tick: Tick) -> Any:
            return services.patiently(
                lambda: in_thread(partial(site_ground, request), services.upstreams), tick
            )

        return self._answer(name, "/v1/site-assessments", body, origins, build)

    def adopt(self, answer: Mapping[str, Any], but: Collection[str] = ()) -> None:
        """Make the latest step's warnings and assumptions the plan's, `but` for these codes.

        Where an earlier step warned of the same thing, the later knows more and replaces it.
        """
        said = [
            FileNotice(**warning | {"pointer": self._placed(warning["pointer"] or "") or None})
            for warning in answer["warnings"]
            if warning["code"] not in but
        ]
        topics = {(warning.code, warning.pointer) for warning in said}
        self._warnings = [w for w in self._warnings if (w.code, w.pointer) not in topics] + said
        for made in answer["assumptions"]:
            named = made["field"].replace(".", "/")
            field, reason = self._placed(f"/{named}"), made["reason"]
            if not field.endswith(name := named.rpartition("/")[2]):
                reason = f"{name}: {reason}"  # The plan has no such field, only what holds it.
            self.assume(field, made["value"], reason)

    def warn(
        self, code: str, message: str, pointer: str | None, where: Located | None = None
    ) -> None:
        place = where.model_dump(include={"file", "row"}) if where else {}
        self._warnings.append(FileNotice(code=code, message=message, pointer=pointer, **place))

    def assume(self, field: str, value: Any, reason: str) -> None:
        self._assumptions[field + reason] = Assumption(field=field, value=value, reason=reason)

    def fields(self) -> dict[str, Any]:
        """The answer's methods, warnings and assumptions."""
        assumptions = list(self._assumptions.values())
        return self._notes.fields() | {"warnings": self._warnings, "assumptions": assumptions}

    def _placed(self, pointer: str) -> str:
        return into_request(pointer, self._origins, self._plan)

    def _answer(
        self, name: str, path: str, body: Any, origins: Origins, call: Callable[[Tick], Any]
    ) -> Any:
        answer = self._step(name, {"path": path, "body": body}, origins, call)
        self._notes.use(*answer["methods"])
        return answer

    def _step(self, name: str, request: Any, origins: Origins, call: Callable[[Tick], Any]) -> Any:
        self.latest, self._origins = name, origins
        start, end = _SPANS.get(name, (0, 0))

        def attempt() -> Any:
            try:
                return call(lambda done: self._job.progress(start + (end - start) * done))
            except ProblemError as problem:
                first = request[0] if isinstance(request, list) else request
                if (service := first["path"].split("/")[2]) in self._services.upstreams.services:
                    problem.members.setdefault("service", service)
                raise relocated(problem, origins, self._plan) from None

        output = self._job.step(name, attempt, request=request)
        self._job.progress(end)
        return output
