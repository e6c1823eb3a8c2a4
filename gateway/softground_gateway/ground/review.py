"""What the signing engineer should be told about the ground at a borehole."""

from collections.abc import Mapping, Sequence

from softground.messages import Message
from softground.notes import Notes
from softground_gateway.ground.grouping import stiffness_n
from softground_gateway.ground.layers import Column, Group, Layer, span
from softground_gateway.ground.overrides import CV, WEIGHT
from softground_gateway.ground.profile import AssessedLayer, Evidence, Seam, Stratum

_FAR_ABOVE_SAMPLE_M = 3.0
_STIFF_N = 8
_MOST = 0.5


def review_profile(
    column: Column,
    layers: Sequence[AssessedLayer],
    seams: Sequence[Seam],
    strata: Mapping[Group, Stratum],
    extrapolated: set[Group],
) -> None:
    notes = column.notes
    if not layers:
        return
    clays = [(x, y) for x, y in zip(column.layers, layers, strict=True) if x.compressible]
    base_m = clays[-1][0].bottom_m if clays else column.layers[-1].bottom_m
    unnamed = [x for x in column.layers if not (x.soil_type or x.overrides or x.stratum.designs)]
    if unnamed := [layer for layer in unnamed if layer.top_m <= base_m]:
        # Topsoil and fill that the log names no soil for are usual, and thin ones matter little.
        thick = sum(layer.thickness_m for layer in unnamed) > 2
        message = Message(
            "Soil of no known kind was taken as rigid: {spans}.", spans=[x.span for x in unnamed]
        )
        notes.warn("unknown_soil", message, severity="caution" if thick else "note")
    if outside := dict.fromkeys(x.stratum.name for x, _ in clays if x.stratum in extrapolated):
        message = Message(
            "The water content of {strata} is outside the range that the correlations were checked"
            " on.",
            strata=list(outside),
        )
        notes.warn("outside_checked_range", message, severity="note")
    _warn_of_deep_tests(column, [x for x, y in clays if y.parameters.yield_stress_kpa], strata)
    for seam in seams:
        reason = Message(
            "{span}: {remark}", span=span(seam.top_m, seam.bottom_m), remark=seam.reason
        )
        notes.assume("layers.drains", seam.drains, reason)
    _list_assumptions([layer for layer in layers if layer.top_m < base_m], notes)


def warn_of_evidence(
    layers: Sequence[AssessedLayer], weights: Sequence[float], notes: Notes
) -> Evidence | None:
    """Say what most of the settlement rests on. `weights` is each layer's part in it."""
    if not (total := sum(weights)):
        return None

    def resting_on(*grades: Evidence) -> tuple[float, list[str]]:
        parts = [(w, x) for x, w in zip(layers, weights, strict=True) if x.evidence in grades]
        ranked = sorted(parts, key=lambda part: -part[0])
        names = dict.fromkeys(
            layer.stratum or "" for weight, layer in ranked if weight > 0.05 * total
        )
        return sum(weight for weight, _ in parts) / total, list(names) or [
            x.stratum or "" for _, x in ranked[:1]
        ]

    share, names = resting_on("log")
    if share > _MOST:
        message = Message(
            "This is a screening forecast, not one for design: {share:.0%} of it rests on the soil"
            " names, N and depths of {strata}, which have no laboratory test.",
            share=share,
            strata=names,
        )
        notes.warn("screening", message, severity="critical")
        return "log"
    share, names = resting_on("log", "index-tests")
    if share > _MOST:
        message = Message(
            "{share:.0%} of this forecast rests on correlations, as {strata} had no oedometer"
            " test.",
            share=share,
            strata=names,
        )
        notes.warn("no_oedometer_test", message)
        return "index-tests"
    tested = (x.parameters.compression_index or x.parameters.mv_m2_per_kn for x in layers)
    sources = {parameter.source for parameter in tested if parameter}
    if "borrowed" in sources and "measured" not in sources:
        message = Message(
            "This borehole has no oedometer test of its own. It takes the values of {strata} from"
            " other boreholes.",
            strata=resting_on("oedometer")[1],
        )
        notes.warn("borrowed_values", message)
    return "design" if resting_on("design")[0] > _MOST else "oedometer"


def _warn_of_deep_tests(
    column: Column, clays: Sequence[Layer], strata: Mapping[Group, Stratum]
) -> None:
    tops = {
        layer.stratum: layer.top_m
        for layer in reversed(clays)
        if not layer.overrides and (stiffness_n(layer) or 0) < _STIFF_N
    }
    for group, top_m in tops.items():
        history = strata[group].values.yield_stress_kpa
        if not history or history.source != "measured":
            continue
        tests = (x for x in strata[group].tests if x.yield_stress_kpa or x.su_kpa)
        shallowest_m = min(test.depth_m for test in tests)
        if shallowest_m - top_m > _FAR_ABOVE_SAMPLE_M:
            message = Message(
                "{stratum} starts at {top:.1f} m, but its shallowest test of yield stress or"
                " strength is at {depth:.1f} m. Shallower clay may yield sooner than the trend"
                " says: give an ocr for it to compare.",
                stratum=group.name,
                top=top_m,
                depth=shallowest_m,
            )
            column.notes.warn("yield_stress_from_deep_sample", message)


def _list_assumptions(layers: Sequence[AssessedLayer], notes: Notes) -> None:
    def chosen(name: str, *sources: str) -> tuple[list[float], list[str]]:
        found = ((x.stratum or "", getattr(x.parameters, name)) for x in layers)
        values = {stratum: one.value for stratum, one in found if one and one.source in sources}
        return list(values.values()), list(values)

    values, names = chosen("yield_stress_kpa", "estimated")
    if names:
        reason = Message("Not measured, so estimated at its most likely: {strata}.", strata=names)
        notes.assume("layers.yield_stress_kpa", values, reason)
    values, names = chosen("ocr", "assumed")
    if names:
        reason = Message(
            "Normally consolidated, as it is under water and no yield stress, qu or N says"
            " otherwise: {strata}.",
            strata=names,
        )
        notes.assume("ocr", values, reason)
    values, names = chosen(CV, "estimated")
    if names:
        reason = Message("Not measured, so estimated at its most likely: {strata}.", strata=names)
        notes.assume(CV, values, reason)
    values, names = chosen(WEIGHT, "assumed")
    if names:
        reason = Message("No density is known: {strata}.", strata=names)
        notes.assume(f"layers.{WEIGHT}", values, reason)
