"""Divides a borehole into layers, each of which one sample, or its log alone, stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from statistics import mean

from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType
from softground_gateway.ground.boreholes import Borehole, LoggedLayer, SptRecord
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.workflows.assessment.evidence import Evidence, Remarks
from softground_gateway.workflows.assessment.schemas import DEEPEST_M, LayerOverride, LayerParameter

_THINNEST_M = 0.005
_FAR_FROM_SAMPLE_M = 3.0
_SPT_DRIVE_MM = 300
_HIGHEST_N = 300


@dataclass(eq=False)
class Layer:
    top_m: float
    bottom_m: float
    description: str | None = None
    evidence: Evidence | None = None
    soil_type: SoilType | None = None
    spt_n: float | None = None
    overrides: list[LayerOverride] = field(default_factory=list)
    found: dict[str, LayerParameter] = field(default_factory=dict)
    """What its own sample and N give, measured or estimated."""

    @property
    def depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def compressible(self) -> bool:
        return self.soil_type in COHESIVE_SOILS

    @property
    def span(self) -> str:
        return f"{self.top_m:.2f} to {self.bottom_m:.2f} m"


def build_layers(
    borehole: Borehole,
    evidence: Sequence[Evidence],
    bounds_m: Sequence[float] | None,
    overrides: Sequence[LayerOverride],
    remarks: Remarks,
) -> list[Layer]:
    log = _usable_log(borehole.layers, remarks)
    typed = [e for e in evidence if e.soil_type]
    if bounds_m:
        strata = [Layer(top, bottom) for top, bottom in pairwise(bounds_m)]
        for stratum in strata:
            logged = (s.description for s in log if s.top_m <= stratum.depth_m < s.bottom_m)
            stratum.description = next(logged, None)
    else:
        # A log goes on below its last layer only for a sample that lies wholly deeper.
        logged_m = log[-1].bottom_m if log else 0.0
        base_m = max((e.bottom_m for e in typed if e.depth_m >= logged_m), default=0.0)
        strata = [*log, Layer(logged_m, base_m)]
    layers = [part for s in strata for part in _divided(s, evidence, typed, s is strata[-1])]
    for layer in layers:
        layer.soil_type = _soil_type(layer, remarks)
    layers = [layer for layer in layers if layer.bottom_m - layer.top_m >= _THINNEST_M]
    layers = _overridden(layers, overrides, remarks)
    for layer in layers:
        layer.spt_n = _mean_n(borehole.spt, layer)
    if layers and not bounds_m:
        reason = "Halfway between samples, from the surface to the bottom of the deepest sample."
        if log:
            reason = "The log's, and halfway between the samples within a logged layer."
        remarks.assume("layer_bounds_m", [0.0, *(layer.bottom_m for layer in layers)], reason)
    _warn_of_samples(evidence, layers, remarks)
    return layers


def _usable_log(logged: Sequence[LoggedLayer], remarks: Remarks) -> list[Layer]:
    strata: list[Layer] = []
    reached_m = 0.0
    for entry in sorted(logged, key=lambda entry: (entry.top_m, entry.bottom_m)):
        span = f"The logged layer from {entry.top_m:g} to {entry.bottom_m:g} m"
        if not max(entry.top_m, reached_m) < entry.bottom_m <= DEEPEST_M:
            message = f"{span} has no thickness of its own or is too deep, and was not used."
            remarks.warn("unusable_depth", message, entry)
            continue
        if entry.top_m > reached_m + _THINNEST_M:
            strata.append(Layer(reached_m, entry.top_m))
            reached_m = entry.top_m
        elif entry.top_m < reached_m - _THINNEST_M:
            message = f"{span} overlaps what is above it, and was started at {reached_m:g} m."
            remarks.warn("overlapping_layers", message, entry)
        strata.append(Layer(reached_m, entry.bottom_m, entry.description or None))
        reached_m = entry.bottom_m
    return strata


def _divided(
    stratum: Layer, evidence: Sequence[Evidence], typed: Sequence[Evidence], is_last: bool
) -> Iterator[Layer]:
    """Cut halfway between the samples inside; samples at one depth share their part equally."""
    usable = [e for e in evidence if e.values] if stratum.description else typed
    inside = [
        e
        for e in usable
        if stratum.top_m <= e.depth_m < stratum.bottom_m + (_THINNEST_M if is_last else 0)
    ]
    if not inside:
        nearest = min(typed, key=lambda e: abs(e.depth_m - stratum.depth_m), default=None)
        yield replace(stratum, evidence=None if stratum.description else nearest)
        return
    groups = [list(group) for _, group in groupby(inside, key=lambda e: round(e.depth_m, 1))]
    cuts = [(upper[-1].depth_m + lower[0].depth_m) / 2 for upper, lower in pairwise(groups)]
    for group, (top, bottom) in zip(
        groups, pairwise([stratum.top_m, *cuts, stratum.bottom_m]), strict=True
    ):
        edges = [round(top + (bottom - top) * i / len(group), 4) for i in range(len(group) + 1)]
        for sample, (upper_m, lower_m) in zip(group, pairwise(edges), strict=True):
            yield Layer(upper_m, lower_m, stratum.description, sample)


def _soil_type(layer: Layer, remarks: Remarks) -> SoilType | None:
    """The laboratory's tests beat the log, and the log beats a guess from water content."""
    logged, sample = described_soil(layer.description or ""), layer.evidence
    if not sample or not sample.soil_type or (logged and not sample.type_is_tested):
        return logged
    if not sample.type_is_tested:
        message = (
            f"Nothing but water content tells the soil of {sample.label}: it was taken as"
            f" {sample.soil_type}. Set `compressible` for {layer.span} if that is wrong."
        )
        remarks.warn("soil_type_from_water_content", message, sample.source)
    elif logged and (logged in COHESIVE_SOILS) != (sample.soil_type in COHESIVE_SOILS):
        message = (
            f"The log has {logged} from {layer.span}, but {sample.label} tests as"
            f" {sample.soil_type}. The sample was followed."
        )
        remarks.warn("log_and_sample_disagree", message, sample.source)
    return sample.soil_type


def _overridden(
    layers: list[Layer], overrides: Sequence[LayerOverride], remarks: Remarks
) -> list[Layer]:
    if not overrides:
        return layers
    layers = layers or [Layer(0.0, 0.0)]
    base_m = max(given.bottom_m for given in overrides)
    if base_m >= layers[-1].bottom_m + _THINNEST_M:
        message = (
            f"The borehole ends at {layers[-1].bottom_m:g} m, but the design's layers reach"
            f" {base_m:g} m. Its lowest soil was continued to there, except as they say otherwise."
        )
        remarks.warn("profile_extended", message)
        layers[-1].bottom_m = base_m
    cuts = sorted({depth for given in overrides for depth in (given.top_m, given.bottom_m)})
    parts = []
    for layer in layers:
        edges = [layer.top_m]
        for depth in cuts:
            if edges[-1] + _THINNEST_M <= depth <= layer.bottom_m - _THINNEST_M:
                edges.append(depth)
        for top, bottom in pairwise([*edges, layer.bottom_m]):
            part = replace(layer, top_m=top, bottom_m=bottom)
            part.overrides = [o for o in overrides if o.top_m <= part.depth_m < o.bottom_m]
            for given in part.overrides:
                _set_compressible(part, given)
            parts.append(part)
    return parts


def _set_compressible(layer: Layer, given: LayerOverride) -> None:
    wanted = given.compressible
    if wanted is None and (given.compression_index or given.mv_m2_per_kn):
        wanted = True
    if wanted is not None and wanted != layer.compressible:
        # The sample is of the other kind of soil, so it no longer stands for this depth.
        layer.soil_type, layer.evidence = "cohesive" if wanted else None, None


def _mean_n(records: Sequence[SptRecord], layer: Layer) -> float | None:
    values = []
    for record in records:
        if record.depth_m is None or record.blows is None:
            continue
        if layer.top_m <= record.depth_m + _SPT_DRIVE_MM / 2000 < layer.bottom_m:
            driven_mm = _SPT_DRIVE_MM if record.penetration_mm is None else record.penetration_mm
            values.append(min(_HIGHEST_N, record.blows * _SPT_DRIVE_MM / max(driven_mm, 1)))
    return mean(values) if values else None


def _warn_of_samples(evidence: Sequence[Evidence], layers: list[Layer], remarks: Remarks) -> None:
    used = {layer.evidence for layer in layers}
    if idle := [sample.label for sample in evidence if sample not in used]:
        message = (
            "These stand for no layer, as they have no test that tells their soil or the design"
            f" replaces them: {'; '.join(idle)}."
        )
        remarks.warn("samples_not_used", message)
    for layer in layers:
        sample = layer.evidence
        if not sample:
            continue
        if not layer.compressible and "liquid_limit_pct" in sample.values:
            message = (
                f"{layer.span} is coarse soil with plastic fines, taken as rigid and freely"
                " draining. Set `compressible` for it if it is soft."
            )
            remarks.warn("plastic_coarse_soil", message, sample.source)
        reach_m = max(sample.top_m - layer.top_m, layer.bottom_m - sample.bottom_m)
        if reach_m > _FAR_FROM_SAMPLE_M and not layer.description:
            message = (
                f"With no log, {sample.label} stands for all of {layer.span}, up to"
                f" {reach_m:.1f} m away. Other soil may lie there."
            )
            remarks.warn("sparse_samples", message, sample.source)
