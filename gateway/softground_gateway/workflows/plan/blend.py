"""The samples of the soil to be dredged, blended as the dredger blends them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consistency.schemas.grading import GradingAnswer
from softground_estimation.schemas.parameters import ParametersTableAnswer
from softground_estimation.schemas.samples import COHESIVE_SOILS
from softground_gateway.ground.boreholes import Sample
from softground_gateway.workflows.plan.schemas.inputs import DredgedSoil
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.steps import Refusal, Steps

SEAWATER_SPECIFIC_GRAVITY = 1.025
STATE_FIELDS = (
    "water_content_pct",
    "void_ratio",
    "wet_density_g_per_cm3",
    "dry_density_g_per_cm3",
)
_INDEX_FIELDS = (
    *STATE_FIELDS,
    "particle_density_g_per_cm3",
    "liquid_limit_pct",
    "plastic_limit_pct",
    "plasticity_index",
    "gravel_pct",
    "sand_pct",
    "silt_pct",
    "clay_pct",
    "fines_pct",
)
_ESTIMATED = ("particle_density_g_per_cm3", "void_ratio", "liquid_limit_pct", "plastic_limit_pct")
_SAMPLE_WARNINGS = ("contradictory_measurements", "unsaturated")


@dataclass(frozen=True)
class Grading:
    """Per cent of the dry mass."""

    gravel_pct: float
    fines_pct: float
    clay_pct: float | None = None
    passing_425um_pct: float | None = None
    passing_20um_pct: float | None = None

    @property
    def tested_pct(self) -> float:
        """What limits are measured on. Without a curve, all the sand is taken to pass."""
        return self.passing_425um_pct or 100 - self.gravel_pct


@dataclass(frozen=True)
class Limits:
    liquid_pct: float
    plastic_pct: float
    sand_pct: float
    """In the material that they were measured on."""
    measured: bool


@dataclass(frozen=True)
class Blend:
    samples: int
    specific_gravity: float
    void_ratio: float
    grading: Grading
    limits: Limits | None
    fines_void_ratio: float | None
    """Voids over fines in the cohesive samples, whose sand floats in the clay."""


@dataclass(frozen=True)
class _CompletedSample:
    specific_gravity: float | None
    void_ratio: float | None
    grading: Grading | None
    limits: tuple[float, float] | None
    measured_limits: bool
    cohesive: bool


def dredged_samples(soil: DredgedSoil) -> dict[int, Sample]:
    """Those above the dredged depth, by their place in the request."""
    deepest = soil.dredged_depth_m or float("inf")
    return {at: one for at, one in enumerate(soil.samples) if (one.top_m or 0) < deepest}


def stated_grading(sample: Sample) -> Grading | None:
    """From the sample's fractions, if they give its fines."""
    gravel, fines = sample.gravel_pct or 0, sample.fines_pct
    if sample.sand_pct is not None:
        fines = 100 - gravel - sample.sand_pct
    elif fines is None and sample.silt_pct is not None and sample.clay_pct is not None:
        fines = sample.silt_pct + sample.clay_pct
    # Rounded fractions may add up to a little over 100.
    if fines is None or gravel < 0 or not -1 <= fines <= 101 - gravel:
        return None
    fines = max(min(fines, 100 - gravel), 0)
    clay = sample.clay_pct if sample.clay_size_mm is None else None
    return Grading(gravel, fines, min(clay, fines) if clay is not None and clay >= 0 else None)


def blend_samples(plan: ReclamationPlanRequest, steps: Steps) -> Blend:
    """Each sample stands for an equal volume, so grading and limits are means by dry mass.

    A sample that lacks a value is taken to be like the others. With no grading at all, the soil is
    all fines. Measured limits are used alone where there are any.
    """
    samples = dredged_samples(plan.soil)
    if not plan.soil.dredged_depth_m and any(one.top_m for one in samples.values()):
        steps.notes.assume(
            "soil.dredged_depth_m", None, Message("Every sample is dredged, however deep.")
        )
    curves = _read_curves(samples, steps)
    columns, ignored = _complete(samples, plan, steps)
    fluid = plan.soil.fluid_specific_gravity or SEAWATER_SPECIFIC_GRAVITY
    parts = []
    for row, (at, sample) in enumerate(samples.items()):
        usable = sample.model_copy(update={name: None for each, name in ignored if each == row})
        grading = curves.get(at) or stated_grading(usable)
        parts.append(_completed({k: v[row] for k, v in columns.items()}, usable, grading, fluid))
    return _blend(parts, steps.notes)


def _read_curves(samples: dict[int, Sample], steps: Steps) -> dict[int, Grading]:
    bodies = {
        at: {"size_mm": sample.grading_size_mm, "passing_pct": sample.grading_passing_pct}
        for at, sample in samples.items()
        if sample.grading_size_mm
    }
    if not bodies:
        return {}
    path = "/v1/consistency/grading"
    answers = steps.ask_each("gradings", path, list(bodies.values()), GradingAnswer)
    gradings = {}
    for at, read in zip(bodies, answers, strict=True):
        if isinstance(read, Refusal) or (fines := read.fines_pct) is None:
            too_coarse = Message("It does not reach 0.075 mm.")
            reason = read.detail if isinstance(read, Refusal) else too_coarse
            message = Message("A curve was not used. {reason}", reason=reason)
            pointer = f"/soil/samples/{at}/grading_size_mm"
            steps.notes.warn("unusable_grading", message, pointer, **_place(samples[at]))
            continue
        ratio = read.coarse_silt_ratio
        gradings[at] = Grading(
            gravel_pct=read.gravel_pct or 0,
            fines_pct=fines,
            clay_pct=read.clay_pct,
            passing_425um_pct=read.passing_0_425mm_pct,
            passing_20um_pct=None if ratio is None else fines / (1 + ratio),
        )
    return gradings


def _complete(
    samples: dict[int, Sample], plan: ReclamationPlanRequest, steps: Steps
) -> tuple[dict[str, list[Any]], set[tuple[int, str]]]:
    """The estimation service's columns, and the row and name of each value it would not use."""
    table = {
        name: column
        for name in (*_INDEX_FIELDS, "non_plastic", "jgs_symbol")
        if any(column := [getattr(sample, name) for sample in samples.values()])
    }
    if symbols := table.get("jgs_symbol"):
        table["jgs_symbol"] = [symbol and symbol[:200] for symbol in symbols]
    body = plan.model_dump(include={"correlations"}, exclude_none=True) | {
        "columns": table,
        "parameters": list(_ESTIMATED),
        "details": ["source", "basis"],
        "bad_values": "ignore",
    }
    origins = {"": "/soil/samples", "/correlations": "/correlations"}
    path = "/v1/estimation/parameters-table"
    answer = steps.ask("samples", path, body, ParametersTableAnswer, origins)
    steps.adopt([], answer.assumptions)
    places, warn = list(samples), steps.notes.warn
    for value in answer.ignored_values:
        at, name = places[value.row], value.column
        message = Message("{name} was not used. {reason}", name=name, reason=value.detail)
        warn("implausible_value", message, f"/soil/samples/{at}/{name}", **_place(samples[at]))
    for said in answer.row_warnings:
        for at in (places[row] for row in said.rows if said.code in _SAMPLE_WARNINGS):
            place = _place(samples[at])
            warn(said.code, said.message, f"/soil/samples/{at}", severity=said.severity, **place)
    return answer.columns, {(one.row, one.column) for one in answer.ignored_values}


def _place(sample: Sample) -> dict[str, Any]:
    return {"file": sample.file, "row": sample.row}


def _completed(
    found: dict[str, Any], sample: Sample, grading: Grading | None, fluid: float
) -> _CompletedSample:
    void_ratio = found["void_ratio"]
    if void_ratio and found["void_ratio_source"] == "estimated":
        basis = set((found["void_ratio_basis"] or "").split("+"))
        # Estimated as Gs w for fresh water; here the pores hold the pond's.
        void_ratio /= 1 if basis & set(STATE_FIELDS[1:]) else fluid
    liquid, plastic = found["liquid_limit_pct"], found["plastic_limit_pct"]
    has_limits = liquid and plastic and liquid > plastic and not sample.non_plastic
    sources = {found["liquid_limit_pct_source"], found["plastic_limit_pct_source"]}
    return _CompletedSample(
        specific_gravity=found["particle_density_g_per_cm3"],
        void_ratio=void_ratio,
        grading=grading,
        limits=(liquid, plastic) if has_limits else None,
        measured_limits=sources == {"measured"},
        cohesive=found["soil_type"] in COHESIVE_SOILS,
    )


def _blend(parts: Sequence[_CompletedSample], notes: Notes) -> Blend:
    weighed = [part for part in parts if part.void_ratio and part.specific_gravity]
    if not weighed:
        raise InputError(
            "/soil/samples", Message("No sample has a usable water content or void ratio.")
        )
    solids = fmean(1 / (1 + (part.void_ratio or 0)) for part in weighed)
    dry_density = fmean(_dry_density(part) for part in weighed)

    def mass(part: _CompletedSample) -> float:
        return _dry_density(part) or dry_density

    graded = [(part.grading, mass(part)) for part in parts if part.grading]
    grading = _blend_gradings(graded) if graded else Grading(0, 100)
    _warn_of_gaps(len(parts), len(weighed), len(graded), notes)
    clays = [
        (part.void_ratio or 0, (part.grading or grading).fines_pct)
        for part in weighed
        if part.cohesive
    ]
    voids = sum(e / (1 + e) for e, _ in clays)
    fines = sum(share / 100 / (1 + e) for e, share in clays)
    return Blend(
        samples=len(parts),
        specific_gravity=dry_density / solids,
        void_ratio=1 / solids - 1,
        grading=grading,
        limits=_blend_limits(parts, grading, mass),
        fines_void_ratio=voids / fines if fines else None,
    )


def _warn_of_gaps(total: int, weighed: int, graded: int, notes: Notes) -> None:
    if weighed < total:
        message = Message(
            "{count} of {total} samples have no water content, and are taken to be like the"
            " others.",
            count=total - weighed,
            total=total,
        )
        notes.warn("no_water_content", message, "/soil/samples")
    if not graded:
        message = Message(
            "{total} of {total} samples have no grading, and are taken to be all fines, which takes"
            " the most room.",
            total=total,
        )
        notes.warn("no_grading", message, "/soil/samples")
    elif graded < total:
        message = Message(
            "{count} of {total} samples have no grading, and are taken to be like the others.",
            count=total - graded,
            total=total,
        )
        notes.warn("no_grading", message, "/soil/samples")


def _dry_density(part: _CompletedSample) -> float:
    return (part.specific_gravity or 0) / (1 + part.void_ratio) if part.void_ratio else 0


def _blend_gradings(graded: Sequence[tuple[Grading, float]]) -> Grading:
    masses = [mass for _, mass in graded]
    fines = fmean([one.fines_pct for one, _ in graded], masses)

    def within_fines(name: str) -> float | None:
        # As a share of the fines, since the samples that report it are seldom the sandy ones.
        known = [(one, mass) for one, mass in graded if getattr(one, name) is not None]
        whole = sum(one.fines_pct * mass for one, mass in known)
        part = sum(getattr(one, name) * mass for one, mass in known)
        return fines * part / whole if whole else None

    return Grading(
        gravel_pct=fmean([one.gravel_pct for one, _ in graded], masses),
        fines_pct=fines,
        clay_pct=within_fines("clay_pct"),
        passing_425um_pct=fmean([one.tested_pct for one, _ in graded], masses),
        passing_20um_pct=within_fines("passing_20um_pct"),
    )


def _blend_limits(
    parts: Sequence[_CompletedSample], usual: Grading, mass: Callable[[_CompletedSample], float]
) -> Limits | None:
    """Yano's eqs. 2 and 3 are linear in the sand content, so means by mass keep to them."""
    plastic = [
        (part, part.limits, grading)
        for part in parts
        if part.limits and (grading := part.grading or usual).fines_pct > 0
    ]
    chosen = [entry for entry in plastic if entry[0].measured_limits] or plastic
    if not chosen:
        return None
    masses = [mass(part) * grading.tested_pct for part, _, grading in chosen]
    sand = [100 * max(1 - one.fines_pct / one.tested_pct, 0) for _, _, one in chosen]
    return Limits(
        liquid_pct=fmean([limits[0] for _, limits, _ in chosen], masses),
        plastic_pct=fmean([limits[1] for _, limits, _ in chosen], masses),
        sand_pct=fmean(sand, masses),
        measured=chosen[0][0].measured_limits,
    )
