"""The plan's steps, in order."""

from typing import Any

from softground.errors import InputError
from softground.messages import Message
from softground.schema import FileNotice
from softground_gateway.workflows.plan import results
from softground_gateway.workflows.plan.blend import blend_samples
from softground_gateway.workflows.plan.ground import seabed_strata
from softground_gateway.workflows.plan.history import History
from softground_gateway.workflows.plan.methods import RECLAMATION_PLAN
from softground_gateway.workflows.plan.mud import Laws, find_laws
from softground_gateway.workflows.plan.review import review
from softground_gateway.workflows.plan.schemas.answer import PlanMudLaws, ReclamationPlan
from softground_gateway.workflows.plan.schemas.inputs import PlanUncertainty
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.seabed import Seabed, find_seabed
from softground_gateway.workflows.plan.separation import separate
from softground_gateway.workflows.plan.treatment import design_treatment
from softground_gateway.workflows.plan.uncertainty import (
    narrowing_tests,
    pond_uncertainty,
)
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.capacity import PondCapacity
from softground_settling.schemas.ensembles import MOST_UNCERTAIN_INPUTS, Ensemble

PROGRESS_SPANS = {
    "calibration": (0.05, 0.3),
    "filling": (0.3, 0.5),
    "improvement": (0.5, 0.8),
    "land-spread": (0.8, 0.98),
}


def run_plan(plan: ReclamationPlanRequest, steps: Steps) -> ReclamationPlan:
    """From the samples to the land, in one history of the pond."""
    steps.notes.use(RECLAMATION_PLAN)
    steps.notes.adopt(FileNotice(**remark.model_dump()) for remark in plan.upload_warnings)
    blend = blend_samples(plan, steps)
    separation = separate(plan.soil, blend, steps)
    seabed = find_seabed(plan, steps)
    laws = find_laws(plan, blend, separation.fill, steps)
    sand = separation.sand_pct, separation.sand_void_ratio
    history = History(plan, laws.material, seabed, blend.void_ratio, *sand)
    uncertainty = _uncertainty(plan, laws, seabed, steps)

    capacity = history.solve(steps, "filling", history.filling() | uncertainty, PondCapacity)
    # This pond is never capped, so where its mud ends says nothing of the land.
    steps.adopt(capacity.warnings, capacity.assumptions, but={"mud_above_water", "screening"})
    filling = results.filling(capacity)
    separation.sand_volume_m3 = filling.sand_solids_m3 * (1 + (separation.sand_void_ratio or 0))

    settlement, design = design_treatment(history, uncertainty, steps)
    forecast = settlement.treated_forecast or settlement.untreated_forecast
    strata = seabed_strata(history, forecast, steps)

    spread = None
    if uncertainty:
        built = history.built(design.cap_thickness_m, design.drain_spacing_m, design.surcharge_kpa)
        spread = history.solve(steps, "land-spread", built | uncertainty, Ensemble)
        steps.adopt(one for one in spread.warnings if one.code == "failed_members")

    tests = []
    if spread and laws.screening:
        tests = narrowing_tests(spread, uncertainty["uncertainty"]["inputs"])

    parts: dict[str, Any] = {
        "separation": separation,
        "filling": filling,
        "capping": results.capping(history, filling, settlement),
        "settlement": settlement,
        "land": results.land(history, settlement, design, spread),
        "narrowing_tests": tests,
    }
    summary = results.summary(laws.screening, capacity.allowed_level_m, design, **parts)
    review(plan, summary, settlement, tests, steps.notes)
    return ReclamationPlan(
        name=plan.name,
        notes=plan.notes,
        summary=summary,
        mud=PlanMudLaws.model_validate({"source": laws.source, "material": laws.material}),
        pond=results.pond(plan),
        seabed=strata,
        **parts,
        **steps.notes.fields(),
    )


def _uncertainty(
    plan: ReclamationPlanRequest, laws: Laws, seabed: Seabed, steps: Steps
) -> dict[str, Any]:
    """The field that asks the settling service for a spread, if there is to be one."""
    if not (plan.uncertainty or plan.use.design_probability or laws.source == "index-tests"):
        return {}
    asked = plan.uncertainty or PlanUncertainty()
    scatter = [*laws.scatter, *seabed.scatter]
    found = pond_uncertainty(asked, scatter, laws.covariance)
    if len(asked.inputs) + len(scatter) > MOST_UNCERTAIN_INPUTS:
        message = Message(
            "Only {most} inputs can vary, so the thinnest layers' are held.",
            most=MOST_UNCERTAIN_INPUTS,
        )
        steps.notes.warn("scatter_left_out", message, "/seabed/borehole")
    if laws.source == "columns" and not laws.covariance:
        message = Message(
            "The tests do not determine every law, so no band holds the scatter of the fit."
        )
        steps.notes.warn("laws_without_scatter", message, "/mud/columns")
    if not found and plan.use.design_probability:
        detail = Message("Nothing here is fitted or estimated, so say what is uncertain.")
        raise InputError("/uncertainty", detail)
    if not found:
        message = Message("Nothing in this plan has a known scatter, so there is no P10 or P90.")
        steps.notes.warn("nothing_uncertain", message, "/uncertainty", severity="note")
    return {"uncertainty": found} if found else {}
