"""Composes the assessment: the ground model, then batches of settlement cases."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TypeVar

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.schemas.settlement import SettlementBatchAnswer, SettlementOutcome
from softground_gateway.ground.model import build_ground
from softground_gateway.ground.profile import GroundModel, GroundProfile, Stratum
from softground_gateway.workflows.assessment import cases
from softground_gateway.workflows.assessment.cases import Case
from softground_gateway.workflows.assessment.forecast import Forecast
from softground_gateway.workflows.assessment.methods import SITE_ASSESSMENT
from softground_gateway.workflows.assessment.schemas import (
    AssessedBorehole,
    SettlementByMethod,
    SiteAssessment,
    SiteAssessmentRequest,
    SiteDesign,
)
from softground_gateway.workflows.client import Upstreams
from softground_gateway.workflows.ground import BlockingServices, in_thread

_Key = TypeVar("_Key")

_BOREHOLES_AT_ONCE = 250
_CASES_PER_CALL = 500
# Each seam costs a solve, so only a borehole's thickest are tried the other way.
_MOST_SEAMS_REVERSED = 6


async def assess_site(request: SiteAssessmentRequest, upstreams: Upstreams) -> SiteAssessment:
    return await in_thread(partial(assess, request), upstreams)


def site_ground(request: SiteAssessmentRequest, services: BlockingServices) -> GroundModel:
    """The ground model that the request's forecasts start from."""
    design, own = request.design, request.own_designs()
    loads_kpa = [cases.surface_load_kpa(one.loads or design.loads) for one in own]
    by_mv = design.method != "cc"
    return build_ground(request.boreholes, design, own, loads_kpa, services, by_mv)


def assess(request: SiteAssessmentRequest, services: BlockingServices) -> SiteAssessment:
    ground, design = site_ground(request, services), request.design
    notes = Notes(SITE_ASSESSMENT, *ground.methods)
    notes.adopt(ground.warnings, ground.assumptions)
    strata: dict[str | None, Stratum] = {stratum.name: stratum for stratum in ground.strata}
    works = [cases.works(design, own) for own in request.own_designs()]
    boreholes: list[AssessedBorehole] = []
    for first in range(0, len(works), _BOREHOLES_AT_ONCE):
        part = slice(first, first + _BOREHOLES_AT_ONCE)
        for forecast in _forecasts(ground.boreholes[part], works[part], strata, design, services):
            notes.use(*forecast.notes.methods)
            boreholes.append(forecast.answer())
    if screened := sum(borehole.evidence == "log" for borehole in boreholes):
        message = Message(
            "Screening only, not for design: at {count:,} of {total:,} boreholes the forecast rests"
            " mostly on the log, with no laboratory test.",
            count=screened,
            total=len(boreholes),
        )
        notes.warn("screening", message, severity="critical")
    return SiteAssessment(
        region=ground.region,
        strata=ground.strata,
        boreholes=boreholes,
        reading=[],
        **notes.fields(),
    )


def _forecasts(
    profiles: Sequence[GroundProfile],
    works: Sequence[Case],
    strata: Mapping[str | None, Stratum],
    design: SiteDesign,
    services: BlockingServices,
) -> list[Forecast]:
    forecasts = [Forecast(profile) for profile in profiles]
    posed = {
        at: works[at] | cases.ground_case(profile)
        for at, profile in enumerate(profiles)
        if profile.settling_layers
    }
    factors = {at: cases.scatter(profiles[at], strata) for at in posed}

    def with_band(at: int, case: Case) -> Case:
        scatter = [factor.model_dump() for factor in factors[at]]
        return case | {
            "uncertainty": {"factors": scatter, "residual_limit_m": design.residual_limit_m}
        }

    # The other methods read their curves at the stresses that this first answer gives.
    by_cc = _settle({at: with_band(at, case) for at, case in posed.items()}, services)
    others: dict[tuple[int, str], Case] = {}
    for at, outcome in by_cc.items():
        for method in ("delta-e", "mv") if outcome.result else ():
            assert outcome.result
            solved = outcome.result.layers
            if case := cases.by_curves(posed[at], profiles[at], strata, solved, method == "mv"):
                others[at, method] = case
    by_others = _settle(
        {
            (at, method): with_band(at, case)
            if method == design.method
            else cases.without_curve(case)
            for (at, method), case in others.items()
        },
        services,
    )
    adopted = {at: others.get((at, design.method or "cc"), case) for at, case in posed.items()}
    for at, case in adopted.items():
        outcome = by_others.get((at, design.method or "cc"), by_cc[at])
        forecasts[at].take(case, outcome, factors[at], design.residual_limit_m)
        if first := by_cc[at].result:
            curve, mv = (by_others.get((at, method)) for method in ("delta-e", "mv"))
            forecasts[at].compare_methods(
                SettlementByMethod(
                    cc_m=first.final_settlement_m, delta_e_m=_final_m(curve), mv_m=_final_m(mv)
                )
            )

    reversed_seams = {
        (at, number): cases.with_seam_reversed(case, profiles[at], seam)
        for at, case in adopted.items()
        if by_cc[at].result
        for number, seam in sorted(
            enumerate(profiles[at].seams), key=lambda one: one[1].top_m - one[1].bottom_m
        )[:_MOST_SEAMS_REVERSED]
    }
    for (at, number), outcome in _settle(reversed_seams, services).items():
        if outcome.result:
            forecasts[at].compare_seam(profiles[at].seams[number], outcome.result)
    return forecasts


def _final_m(outcome: SettlementOutcome | None) -> float | None:
    return outcome.result.final_settlement_m if outcome and outcome.result else None


def _settle(
    posed: Mapping[_Key, Case], services: BlockingServices
) -> dict[_Key, SettlementOutcome]:
    outcomes: dict[_Key, SettlementOutcome] = {}
    waiting = list(posed)
    while waiting:
        sent, waiting = waiting[:_CASES_PER_CALL], waiting[_CASES_PER_CALL:]
        body: dict[str, object] = {"cases": [posed[key] for key in sent]}
        answer = services.ask("/v1/consolidation/settlement-batch", body, SettlementBatchAnswer)
        outcomes |= zip(sent, answer.results, strict=True)
        # A batch has a budget of work. Its first case is never put off, so this ends.
        waiting += [key for key in sent[1:] if outcomes[key].code == "batch_too_large"]
    return outcomes
