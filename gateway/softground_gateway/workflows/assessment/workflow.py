"""Composes the assessment: the ground model, then batches of settlement cases."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from pydantic_core import to_json

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.schemas.settlement import SettlementBatchAnswer, SettlementOutcome
from softground_gateway.ground.model import Ground
from softground_gateway.ground.profile import GroundModel, GroundProfile, Stratum
from softground_gateway.readers.boreholes.imports import Import
from softground_gateway.workflows.assessment import cases
from softground_gateway.workflows.assessment.cases import Case
from softground_gateway.workflows.assessment.forecast import Forecast
from softground_gateway.workflows.assessment.methods import SITE_ASSESSMENT
from softground_gateway.workflows.assessment.schemas import (
    SettlementByMethod,
    SiteAssessment,
    SiteAssessmentRequest,
    SiteDesign,
)
from softground_gateway.workflows.ground import BlockingServices

_Key = TypeVar("_Key")

_CASES_PER_CALL = 500
# Each seam costs a solve, so only a borehole's thickest are tried the other way.
_MOST_SEAMS_REVERSED = 6


def site_ground(request: SiteAssessmentRequest, services: BlockingServices) -> GroundModel:
    """The ground model that the request's forecasts start from."""
    return _ground(request, services).model()


def assess(
    request: SiteAssessmentRequest, imported: Import | None, services: BlockingServices
) -> list[bytes]:
    """A `SiteAssessment` as pieces of JSON.

    Boreholes and strata are written as they are finished, since they take many times more memory
    as objects.
    """
    ground, design = _ground(request, services), request.design
    notes = Notes(SITE_ASSESSMENT)
    works = [cases.works(design, own) for own in request.own_designs()]
    boreholes: dict[int, bytes] = {}
    strata: dict[str | None, bytes] = {}
    screened = 0
    for part in ground.parts():
        strata |= {name: to_json(one) for name, one in part.strata.items() if name not in strata}
        profiles, own = list(part.profiles.values()), [works[at] for at in part.profiles]
        forecasts = _forecasts(profiles, own, part.strata, design, services)
        for at, forecast in zip(part.profiles, forecasts, strict=True):
            notes.use(*forecast.notes.methods)
            boreholes[at] = to_json(answer := forecast.answer())
            screened += answer.evidence == "log"
    if imported:
        notes.use(*imported.methods)
        notes.adopt(imported.warnings, imported.assumptions)
    notes.merge(ground.notes)
    if screened:
        message = Message(
            "Screening only, not for design: at {count:,} of {total:,} boreholes the forecast rests"
            " mostly on the log, with no laboratory test.",
            count=screened,
            total=len(boreholes),
        )
        notes.warn("screening", message, severity="critical")
    reading = imported.reading if imported else []
    rest = SiteAssessment(region=ground.region, boreholes=[], reading=reading, **notes.fields())
    return [
        to_json(rest, exclude={"boreholes", "strata"}).removesuffix(b"}"),
        *_array(b"boreholes", [boreholes[at] for at in sorted(boreholes)]),
        *_array(b"strata", list(strata.values())),
        b"}",
    ]


def _ground(request: SiteAssessmentRequest, services: BlockingServices) -> Ground:
    design, own = request.design, request.own_designs()
    loads_kpa = [cases.surface_load_kpa(one.loads or design.loads) for one in own]
    return Ground(request.boreholes, design, own, loads_kpa, services, by_mv=design.method != "cc")


def _array(name: bytes, items: Sequence[bytes]) -> list[bytes]:
    """A further member of a JSON object."""
    separated = [piece for item in items for piece in (b",", item)]
    return [b',"%s":[' % name, *separated[1:], b"]"]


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
