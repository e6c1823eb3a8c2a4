"""Divides a borehole into layers, and tells the soil of each."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import fmean

from softground.messages import Message
from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType
from softground_gateway.ground.boreholes import SptRecord
from softground_gateway.ground.descriptions import ROCK, described_soil
from softground_gateway.ground.design import DEEPEST_M
from softground_gateway.ground.layers import ORGANIC_SOILS, THINNEST_M, Column, Layer, span
from softground_gateway.ground.samples import TestedSample, warn_at
from softground_gateway.ground.soil_names import soil_name

_FAR_FROM_SAMPLE_M = 3.0
_SPT_DRIVE_MM = 300
_HIGHEST_N = 300
# A disturbed sample of peat drains on its way to the laboratory, or comes from the soil beside it.
_DRIEST_PEAT_PCT = 100
# The driest organic soil tested in Fukui held 55 % of water.
_DRIEST_ORGANIC_PCT = 50
# Soil with this much of fines behaves as a clay, and British logs call it one.
_COHESIVE_FINES_PCT = 35


def divide(column: Column, bounds_m: Sequence[float] | None) -> None:
    """The log's layers, or those between `bounds_m`, cut halfway between the samples in each."""
    log = _usable_log(column)
    typed = [sample for sample in column.samples if sample.soil_type]
    if bounds_m:
        logged = [Layer(column, top, bottom) for top, bottom in pairwise(bounds_m)]
        for layer in logged:
            named = (x.description for x in log if x.top_m <= layer.depth_m < x.bottom_m)
            layer.description = next(named, None)
    else:
        # A log goes on below its last layer only for a sample that lies wholly deeper.
        logged_m = log[-1].bottom_m if log else 0.0
        base_m = max((x.bottom_m for x in typed if x.depth_m >= logged_m), default=0.0)
        logged = [*log, Layer(column, logged_m, base_m)]
    blows = _blow_counts(column.borehole.spt)
    for whole in logged:
        around = _mean_n(blows, whole) if whole.description else None
        for layer in _parts(whole, typed, whole is logged[-1]):
            if layer.thickness_m >= THINNEST_M:
                layer.soil_type = _soil_type(layer)
                sampled = layer.sample.values.spt_n if layer.sample else None
                known = (_mean_n(blows, layer), sampled, around)
                layer.nearby_n = next((n for n in known if n is not None), None)
                column.layers.append(layer)
    if column.layers and not bounds_m:
        reason = (
            Message("The log's, and halfway between the samples within a logged layer.")
            if log
            else Message(
                "Halfway between samples, from the surface to the bottom of the deepest sample."
            )
        )
        bounds = [0.0, *(layer.bottom_m for layer in column.layers)]
        column.notes.assume("layer_bounds_m", bounds, reason)


def count_blows(column: Column) -> None:
    """Give each layer the mean of the N values within it, once the layers are final."""
    blows = _blow_counts(column.borehole.spt)
    for layer in column.layers:
        layer.spt_n = _mean_n(blows, layer)


def _usable_log(column: Column) -> list[Layer]:
    layers: list[Layer] = []
    reached_m = 0.0
    for entry in sorted(column.borehole.layers, key=lambda entry: (entry.top_m, entry.bottom_m)):
        if not max(entry.top_m, reached_m) < entry.bottom_m <= DEEPEST_M:
            message = Message(
                "The logged layer from {span} has no thickness of its own or is too deep, and was"
                " not used.",
                span=span(entry.top_m, entry.bottom_m),
            )
            warn_at(column.notes, entry, "unusable_depth", message)
            continue
        if entry.top_m > reached_m + THINNEST_M:
            layers.append(Layer(column, reached_m, entry.top_m))
            reached_m = entry.top_m
        elif entry.top_m < reached_m - THINNEST_M:
            message = Message(
                "The logged layer from {span} overlaps what is above it, and was started at"
                " {depth:g} m.",
                span=span(entry.top_m, entry.bottom_m),
                depth=reached_m,
            )
            warn_at(column.notes, entry, "overlapping_layers", message)
        layers.append(Layer(column, reached_m, entry.bottom_m, entry.description or None))
        reached_m = entry.bottom_m
    return layers


def _parts(whole: Layer, typed: Sequence[TestedSample], is_last: bool) -> Iterator[Layer]:
    """Cut halfway between the samples inside; samples at one depth share their part equally."""
    bottom_m = whole.bottom_m + (THINNEST_M if is_last else 0)
    inside = [
        sample
        for sample in (whole.column.samples if whole.description else typed)
        if whole.top_m <= sample.depth_m < bottom_m and sample.has_tests and _fits(sample, whole)
    ]
    if not inside:
        if not whole.description:
            whole.sample = min(typed, key=lambda x: abs(x.depth_m - whole.depth_m), default=None)
        yield whole
        return
    groups = [list(group) for _, group in groupby(inside, key=lambda x: round(x.depth_m, 1))]
    cuts = [(upper[-1].depth_m + lower[0].depth_m) / 2 for upper, lower in pairwise(groups)]
    for group, (top, bottom) in zip(
        groups, pairwise([whole.top_m, *cuts, whole.bottom_m]), strict=True
    ):
        edges = [round(top + (bottom - top) * i / len(group), 4) for i in range(len(group) + 1)]
        for sample, (upper_m, lower_m) in zip(group, pairwise(edges), strict=True):
            yield Layer(whole.column, upper_m, lower_m, whole.description, sample)


def _fits(sample: TestedSample, logged: Layer) -> bool:
    """A sample too dry to be the peat that was logged does not stand for that peat."""
    water_pct = sample.values.water_content_pct
    if sample.has_oedometer_test or sample.values.jgs_symbol or not water_pct:
        return True
    if water_pct >= _DRIEST_PEAT_PCT or described_soil(logged.description or "") != "peat":
        return True
    message = Message(
        "The log has peat from {span}, but {sample} holds only {water:g} % of water. It was not"
        " used.",
        span=logged.span,
        sample=sample.label,
        water=water_pct,
    )
    warn_at(logged.column.notes, sample.source, "log_and_sample_disagree", message, "note")
    sample.reported = True
    return False


def _soil_type(layer: Layer) -> SoilType | None:
    """The laboratory's tests beat the log, and the log beats a guess from water content.

    But logged peat stays organic and logged rock stays rock, whatever their limits or strength,
    and logged clay with 35 % of fines stays clay unless the laboratory named it otherwise.
    """
    logged, sample = described_soil(layer.description or ""), layer.sample
    if not sample or not (tested := sample.soil_type):
        return logged
    if logged == "peat":
        return tested if tested in ORGANIC_SOILS else "organic" if sample.type_is_tested else logged
    if logged == ROCK and not sample.has_oedometer_test:
        return logged
    if logged == "organic" and not sample.values.jgs_symbol and _is_too_dry_to_be_organic(sample):
        return "cohesive"
    if logged and not sample.type_is_tested:
        return tested if tested == "peat" and logged in COHESIVE_SOILS else logged
    if logged in COHESIVE_SOILS:
        clayey = (sample.fines_pct or 0) >= _COHESIVE_FINES_PCT or sample.values.liquid_limit_pct
        if tested == "cohesive" or (
            tested not in COHESIVE_SOILS and clayey and not sample.values.jgs_symbol
        ):
            return logged
    notes = layer.column.notes
    if not sample.type_is_tested:
        message = Message(
            "Nothing but water content tells the soil of {sample}: it was taken as {soil}. Set"
            " `compressible` for {span} if that is wrong.",
            sample=sample.label,
            soil=soil_name(tested),
            span=layer.span,
        )
        warn_at(notes, sample.source, "soil_type_from_water_content", message)
    elif logged and (logged in COHESIVE_SOILS) != (tested in COHESIVE_SOILS):
        message = Message(
            "The log has {logged} from {span}, but {sample} tests as {tested}. The sample was"
            " followed.",
            logged=soil_name(logged),
            span=layer.span,
            sample=sample.label,
            tested=soil_name(tested),
        )
        warn_at(notes, sample.source, "log_and_sample_disagree", message)
    return tested


def _is_too_dry_to_be_organic(sample: TestedSample) -> bool:
    return (sample.values.water_content_pct or _DRIEST_ORGANIC_PCT) < _DRIEST_ORGANIC_PCT


def _blow_counts(records: Sequence[SptRecord]) -> list[tuple[float, float]]:
    """The depth of each drive's middle, and its blows scaled to 300 mm."""
    counts = []
    for record in records:
        if record.depth_m is not None and record.blows is not None:
            driven_mm = _SPT_DRIVE_MM if record.penetration_mm is None else record.penetration_mm
            n = min(_HIGHEST_N, record.blows * _SPT_DRIVE_MM / max(driven_mm, 1))
            counts.append((record.depth_m + _SPT_DRIVE_MM / 2000, n))
    return counts


def _mean_n(blows: Sequence[tuple[float, float]], layer: Layer) -> float | None:
    values = [n for depth_m, n in blows if layer.top_m <= depth_m < layer.bottom_m]
    return fmean(values) if values else None


def warn_of_samples(column: Column) -> None:
    """Say which samples stand for nothing, or for more than they can."""
    notes, used = column.notes, {layer.sample for layer in column.layers}
    idle = [x.label for x in column.samples if x.has_tests and x not in used and not x.reported]
    if idle:
        message = Message(
            "These stand for no layer, as they have no test that tells their soil or the design"
            " replaces them: {samples:; }.",
            samples=idle,
        )
        notes.warn("samples_not_used", message, severity="note")
    for layer in column.layers:
        if not (sample := layer.sample):
            continue
        if layer.compressible and sample.contradiction:
            message = Message("{span}: {remark}", span=layer.span, remark=sample.contradiction)
            warn_at(notes, sample.source, "contradictory_measurements", message)
        if layer.soil_type in ("sand", "gravel") and sample.values.liquid_limit_pct:
            message = Message(
                "{span} is coarse soil with plastic fines, taken as rigid. Set `compressible` for"
                " it if it is soft.",
                span=layer.span,
            )
            warn_at(notes, sample.source, "plastic_coarse_soil", message)
        reach_m = max(sample.top_m - layer.top_m, layer.bottom_m - sample.bottom_m)
        if reach_m > _FAR_FROM_SAMPLE_M and not layer.description:
            message = Message(
                "With no log, {sample} stands for all of {span}, up to {reach:.1f} m away. Other"
                " soil may lie there.",
                sample=sample.label,
                span=layer.span,
                reach=reach_m,
            )
            warn_at(notes, sample.source, "sparse_samples", message)
