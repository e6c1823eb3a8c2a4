"""Composes the assessment from batched calls to the estimation and consolidation services."""

from collections.abc import Callable, Sequence
from typing import Any

from starlette.concurrency import run_in_threadpool

from softground.errors import ProblemError
from softground.notes import Notes
from softground.schema import Assumption
from softground_gateway.workflows.assessment import estimates
from softground_gateway.workflows.assessment.borehole import BoreholeAssessment
from softground_gateway.workflows.assessment.lending import Lenders
from softground_gateway.workflows.assessment.methods import SITE_ASSESSMENT
from softground_gateway.workflows.assessment.schemas import (
    AssessedBorehole,
    BoreholeDesign,
    SiteAssessment,
    SiteAssessmentRequest,
)
from softground_gateway.workflows.client import Upstreams

_CASES_PER_CALL = 500


async def assess_site(request: SiteAssessmentRequest, upstreams: Upstreams) -> SiteAssessment:
    notes, design = Notes(SITE_ASSESSMENT), request.design
    own = {entry.name: entry for entry in design.boreholes}
    boreholes: list[BoreholeAssessment] = await run_in_threadpool(
        lambda: [
            BoreholeAssessment(b, at, design, own.get(b.name) or BoreholeDesign(name=b.name))
            for at, b in enumerate(request.boreholes)
        ]
    )

    async def each(step: Callable[[BoreholeAssessment], object]) -> None:
        await run_in_threadpool(lambda: [step(borehole) for borehole in boreholes])

    if samples := [(sample, b.remarks) for b in boreholes for sample in b.evidence]:
        screening = await upstreams.call(
            "POST", estimates.PATH, estimates.screening_request(samples)
        )
        await run_in_threadpool(estimates.apply_screening, samples, screening)
    await each(BoreholeAssessment.divide)

    if layers := [(layer, b.remarks) for b in boreholes for layer in b.layers]:
        correlations = design.model_dump(include={"correlations"})["correlations"]
        body = estimates.estimation_request(layers, correlations)
        estimated = await _estimate(upstreams, body)
        await run_in_threadpool(estimates.apply_estimates, layers, estimated)
        notes.adopt([], [Assumption(**made) for made in estimated["assumptions"]])
    lenders = Lenders(
        [(given, b.layers) for given, b in zip(request.boreholes, boreholes, strict=True)]
    )
    await each(lambda borehole: borehole.pose(lenders))

    outcomes = await _settle([borehole.case for borehole in boreholes], upstreams)
    assessed = await run_in_threadpool(
        lambda: [b.answer(outcome) for b, outcome in zip(boreholes, outcomes, strict=True)]
    )
    solved = (outcome["result"] for outcome in outcomes if outcome and outcome["result"])
    notes.use(*_parameter_methods(assessed), *(m for result in solved for m in result["methods"]))
    return SiteAssessment(boreholes=assessed, reading=[], **notes.fields())


async def _estimate(upstreams: Upstreams, body: dict[str, Any]) -> Any:
    try:
        return await upstreams.call("POST", estimates.PATH, body)
    except ProblemError as problem:
        # Bad values are ignored row by row, so only the design's correlations can be refused.
        for error in problem.members.get("errors", ()):
            error["pointer"] = "/design" + error["pointer"]
        raise


async def _settle(cases: Sequence[dict[str, Any] | None], upstreams: Upstreams) -> list[Any]:
    outcomes: list[Any] = [None] * len(cases)
    waiting = [at for at, case in enumerate(cases) if case]
    while waiting:
        sent, waiting = waiting[:_CASES_PER_CALL], waiting[_CASES_PER_CALL:]
        body = {"cases": [cases[at] for at in sent]}
        answer = await upstreams.call("POST", "/v1/consolidation/settlement-batch", body)
        for at, outcome in zip(sent, answer["results"], strict=True):
            outcomes[at] = outcome
        # A batch has a budget of work. Its first case is never put off, so this ends.
        waiting += [at for at in sent[1:] if outcomes[at]["code"] == "batch_too_large"]
    return outcomes


def _parameter_methods(boreholes: Sequence[AssessedBorehole]) -> list[str]:
    used = (p for b in boreholes for layer in b.layers for _, p in layer.parameters if p)
    return sorted({parameter.method for parameter in used if parameter.method})
