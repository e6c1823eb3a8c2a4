"""What drops out at the discharge, and the grading and limits of the fill that is left."""

from dataclasses import dataclass
from typing import Any

from softground.errors import InputError
from softground.messages import Message
from softground_consistency.schemas.classification import ClassificationAnswer
from softground_consistency.schemas.dredged import DredgedFinesAnswer, FillGrading
from softground_gateway.workflows.plan.blend import Blend, Grading
from softground_gateway.workflows.plan.schemas.answer import PlanSeparation, PlanSoilState
from softground_gateway.workflows.plan.schemas.inputs import DredgedSoil
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.segregation import Segregation

_MOST_SAND_PCT = 95
_SOIL = {"": "/soil/samples"} | {
    f"/{name}": f"/soil/{name}"
    for name in ("fill", "reslurried", "pore_water", "fluid_specific_gravity")
}
SEDIMENT_ORIGINS = _SOIL | {"/slices": "/soil/sediment"}


@dataclass(frozen=True)
class _Split:
    mud_pct: float
    """Of the dredged solids."""
    fill: Grading
    sand_void_ratio: float | None


def separate(soil: DredgedSoil, blend: Blend, steps: Steps) -> PlanSeparation:
    """A settled column shows what drops out. Without one, `soil.fill` says what stays in the mud.

    With neither, all sand and gravel drop out and all fines stay.
    """
    if soil.sediment:
        split = _by_sediment(soil, blend, steps)
    else:
        if soil.fill is None and blend.grading.fines_pct < 100:
            reason = Message(
                "All sand drops out and all silt stays. Yano found that coarse silt drops too."
            )
            steps.notes.assume("soil.fill", {"sand_content_pct": 0}, reason)
        split = _by_grading(blend.grading, soil.fill or FillGrading(), soil.sand_void_ratio)
    sand_pct = max(round(100 - split.mud_pct, 9), 0)
    if sand_pct > _MOST_SAND_PCT:
        detail = Message(
            "{sand:.1f} % of this soil is sand; a plan needs at least 5 % of mud.", sand=sand_pct
        )
        raise InputError("/soil/samples", detail)
    if sand_pct and split.sand_void_ratio is None:
        detail = Message("Required, as {sand:.3g} % drops out.", sand=sand_pct)
        raise InputError("/soil/sand_void_ratio", detail)
    limits = blend.limits
    dredged = _state(blend.grading, *((limits.liquid_pct, limits.plastic_pct) if limits else ()))
    fill = _state(split.fill, *_fill_limits(soil, blend, split.fill, steps))
    symbols = _classify(fill, steps)
    return PlanSeparation(
        samples=blend.samples,
        specific_gravity=blend.specific_gravity,
        in_situ_void_ratio=blend.void_ratio,
        dredged=dredged,
        fill=fill,
        limits_source=None if not limits else "measured" if limits.measured else "estimated",
        fill_jgs_symbol=symbols[0],
        fill_uscs_symbol=symbols[1],
        sand_pct=sand_pct,
        sand_void_ratio=split.sand_void_ratio if sand_pct else None,
    )


def _by_grading(whole: Grading, fill: FillGrading, sand_void_ratio: float | None) -> _Split:
    """Everything under 0.02 mm stays; `fill` says how much coarse silt and sand stay with it."""
    fines = whole.fines_pct
    if fill.coarse_silt_ratio is not None:
        at, ratio = "/soil/fill/coarse_silt_ratio", _coarse_silt_ratio(whole)
        if ratio is None:
            raise InputError(at, Message("It needs a sample whose grading curve reaches 0.02 mm."))
        if fill.coarse_silt_ratio > ratio + 0.005:
            detail = Message(
                "The dredged soil has only {most:.3g}; got {ratio:g}.",
                most=ratio,
                ratio=fill.coarse_silt_ratio,
            )
            raise InputError(at, detail)
        fines *= min((1 + fill.coarse_silt_ratio) / (1 + ratio), 1)
    mud = fines / (1 - fill.sand_content_pct / 100)
    sand = 100 - whole.gravel_pct - whole.fines_pct
    if mud - fines > sand + 0.05:
        detail = Message(
            "It is more sand than the dredged soil's {sand:.3g} % can supply.", sand=sand
        )
        raise InputError("/soil/fill/sand_content_pct", detail)
    return _Split(mud, _kept(whole, fines, mud), sand_void_ratio)


def _kept(whole: Grading, fines_pct: float, mud_pct: float) -> Grading:
    """The grading of `mud_pct` of the soil, which holds the finest `fines_pct` of it."""

    def share(passing: float | None) -> float | None:
        return None if passing is None or not mud_pct else 100 * min(passing, fines_pct) / mud_pct

    return Grading(
        0, share(fines_pct) or 0, share(whole.clay_pct), None, share(whole.passing_20um_pct)
    )


def _by_sediment(soil: DredgedSoil, blend: Blend, steps: Steps) -> _Split:
    body = segregation_request(soil, blend.specific_gravity)
    answer = steps.ask(
        "segregation", "/v1/settling/segregation", body, Segregation, SEDIMENT_ORIGINS
    )
    steps.adopt(answer.warnings, answer.assumptions)
    mud = answer.fines_solids_pct
    fill = _kept(blend.grading, min(blend.grading.fines_pct, mud), mud)
    if found := answer.fines_grading:
        scale = 100 / sum(share for _, share in found)
        clay = scale * (found.colloid_pct + found.clay_pct)
        under_20um = clay + scale * found.fine_silt_pct
        fill = Grading(0, 100 - scale * found.sand_pct, clay, None, under_20um)
    return _Split(mud, fill, soil.sand_void_ratio or answer.coarse_void_ratio)


def segregation_request(soil: DredgedSoil, specific_gravity: float) -> dict[str, Any]:
    """The body that reads the plan's settled column."""
    given = soil.model_dump(include={"sediment", "fluid_specific_gravity"}, exclude_none=True)
    return {"specific_gravity": specific_gravity, "slices": given.pop("sediment"), **given}


def _fill_limits(soil: DredgedSoil, blend: Blend, fill: Grading, steps: Steps) -> tuple[float, ...]:
    """The blend's limits, or else the reslurried ones, moved to the fill's grading."""
    ratio = _coarse_silt_ratio(blend.grading)
    if limits := blend.limits:
        tested = {
            "liquid_limit_pct": limits.liquid_pct,
            "plastic_limit_pct": limits.plastic_pct,
            "sand_content_pct": limits.sand_pct,
        } | ({} if ratio is None else {"coarse_silt_ratio": ratio})
    elif soil.reslurried:
        tested = soil.reslurried.model_dump(exclude_none=True)
    else:
        message = Message("No sample is plastic, so the fill has no limits.")
        steps.notes.warn("no_limits", message, "/soil/samples", severity="note")
        return ()
    if limits and not limits.measured and not soil.reslurried:
        message = Message(
            "No sample has both limits; they are estimated from its other index tests."
        )
        steps.notes.warn("estimated_limits", message, "/soil/samples")
    body: dict[str, Any] = tested | {"fill": {"sand_content_pct": max(100 - fill.fines_pct, 0)}}
    body |= soil.model_dump(include={"pore_water", "reslurried"}, exclude_none=True)
    start = body.get("reslurried", tested)
    if "coarse_silt_ratio" in start and (in_fill := _coarse_silt_ratio(fill)) is not None:
        body["fill"]["coarse_silt_ratio"] = in_fill
    answer = steps.ask(
        "fill-limits", "/v1/consistency/dredged-fines", body, DredgedFinesAnswer, _SOIL
    )
    steps.adopt(answer.warnings, answer.assumptions)
    found = answer.fill
    return (found.liquid_limit_pct, found.plastic_limit_pct) if found else ()


def _classify(fill: PlanSoilState, steps: Steps) -> tuple[str | None, str | None]:
    if fill.liquid_limit_pct is None:
        return None, None
    names = {"gravel_pct", "sand_pct", "liquid_limit_pct", "plastic_limit_pct"}
    body = fill.model_dump(include=names)
    answer = steps.ask(
        "fill-class", "/v1/consistency/classification", body, ClassificationAnswer, _SOIL
    )
    return answer.jgs.symbol if answer.jgs else None, answer.uscs.symbol if answer.uscs else None


def _coarse_silt_ratio(grading: Grading) -> float | None:
    under = grading.passing_20um_pct
    return max(grading.fines_pct / under - 1, 0) if under else None


def _state(
    grading: Grading, liquid_pct: float | None = None, plastic_pct: float | None = None
) -> PlanSoilState:
    clay = grading.clay_pct
    return PlanSoilState(
        gravel_pct=grading.gravel_pct,
        sand_pct=max(100 - grading.gravel_pct - grading.fines_pct, 0),
        fines_pct=grading.fines_pct,
        silt_pct=None if clay is None else grading.fines_pct - clay,
        clay_pct=clay,
        coarse_silt_ratio=_coarse_silt_ratio(grading),
        liquid_limit_pct=liquid_pct,
        plastic_limit_pct=plastic_pct,
        plasticity_index=liquid_pct - plastic_pct if liquid_pct and plastic_pct else None,
    )
