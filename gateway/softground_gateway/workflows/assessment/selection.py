"""Chooses each layer's parameters: the design's, measured, estimated, borrowed, then assumed."""

from collections.abc import Callable, Mapping, Sequence

from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_gateway.workflows.assessment.estimates import scaled
from softground_gateway.workflows.assessment.evidence import Remarks
from softground_gateway.workflows.assessment.layering import Layer
from softground_gateway.workflows.assessment.lending import alike, nearest
from softground_gateway.workflows.assessment.schemas import LayerParameter

Chosen = dict[str, LayerParameter]
FindLender = Callable[[Layer], tuple[Layer, str | None] | None]

WEIGHT, CV, MV = "unit_weight_kn_per_m3", "cv_m2_per_year", "mv_m2_per_kn"
_CC_MODEL = ("void_ratio", "compression_index", "swelling_index", "yield_stress_kpa", "ocr")
# Round figures for soil with no density test. Each use is listed as an assumption.
_COARSE_KN_PER_M3, _COHESIVE_KN_PER_M3 = 18.0, 16.0
# Density from water content assumes saturation; Kawamura's sands start at 20 %.
_DRIEST_SATURATED_SAND_PCT = 20
_CS_OVER_CC = 0.1
_FAR_ABOVE_SAMPLE_M = 3.0
# The lowest of the 214 yield stresses measured in Fukui, and the weight under which it is used.
_LOWEST_YIELD_KPA, _NEARLY_WEIGHTLESS_KN_PER_M3 = 14.7, 12.5
_EXCLUDES = {
    "ocr": ("yield_stress_kpa",),
    "yield_stress_kpa": ("ocr",),
    "compression_index": (MV,),
    MV: ("compression_index",),
}


def choose_parameters(
    layers: Sequence[Layer],
    site_values: Mapping[str, float],
    water_m: float,
    find_lender: FindLender,
    remarks: Remarks,
) -> list[Chosen]:
    chosen, total_kpa = [], 0.0
    for layer in layers:
        given = _given(layer, site_values)
        if layer.compressible:
            chosen.append(_for_clay(layer, layers, given, find_lender, remarks))
        else:
            chosen.append({WEIGHT: given.get(WEIGHT) or _coarse_weight(layer)})
        pore_kpa = WATER_UNIT_WEIGHT_KN_PER_M3 * max(layer.top_m - max(water_m, 0), 0)
        if total_kpa - pore_kpa < _LOWEST_YIELD_KPA:
            _give_shallow_peat_a_yield_stress(chosen[-1])
        _warn_of_choices(layer, chosen[-1], remarks)
        total_kpa += chosen[-1][WEIGHT].value * (layer.bottom_m - layer.top_m)
    _list_assumptions(layers, chosen, remarks)
    return chosen


def _give_shallow_peat_a_yield_stress(chosen: Chosen) -> None:
    """From next to no stress, a straight e–log p line would compress it by more than its voids."""
    unknown_history = "ocr" in chosen and chosen["ocr"].source == "assumed"
    if unknown_history and chosen[WEIGHT].value < _NEARLY_WEIGHTLESS_KN_PER_M3:
        del chosen["ocr"]
        chosen["yield_stress_kpa"] = _assumed(_LOWEST_YIELD_KPA, "the lowest measured in Fukui")


def _warn_of_choices(layer: Layer, chosen: Chosen, remarks: Remarks) -> None:
    if idle := [name for name in _given(layer, {}) if name not in chosen]:
        why = "it is rigid. Set `compressible` if it is not"
        if layer.compressible:
            why = "it does not follow Cc. Give compression_index and void_ratio to make it"
        message = f"The design's {', '.join(idle)} was not used from {layer.span}: {why}."
        remarks.warn("design_value_not_used", message)
    history, sample = chosen.get("yield_stress_kpa"), layer.evidence
    tested = history and history.source in ("measured", "estimated")
    if tested and sample and sample.top_m - layer.top_m > _FAR_ABOVE_SAMPLE_M:
        message = (
            f"The yield stress of {sample.label} is used for all of {layer.span}. Shallower clay"
            " usually yields sooner and settles more: give an ocr for this range to compare."
        )
        remarks.warn("yield_stress_from_deep_sample", message, sample.source)


def _list_assumptions(layers: Sequence[Layer], chosen: Sequence[Chosen], remarks: Remarks) -> None:
    for name, reason in (
        ("yield_stress_kpa", "Shallow, nearly weightless soil takes the lowest measured in Fukui"),
        ("void_ratio", "No water content is known, so the liquid limit stands for it"),
        ("ocr", "Normally consolidated, as no yield stress, qu or N says otherwise"),
        (CV, "Not measured in the layer, so estimated or borrowed"),
        (WEIGHT, "No density is known"),
    ):
        open_ = [
            (layer, values[name])
            for layer, values in zip(layers, chosen, strict=True)
            if name in values
            and values[name].source in (("estimated", "borrowed") if name == CV else ("assumed",))
        ]
        if open_:
            spans = ", ".join(layer.span for layer, _ in open_)
            path = name if name in ("ocr", CV) else f"layers.{name}"
            remarks.assume(path, [value.value for _, value in open_], f"{reason}: {spans}.")


def missing(chosen: Chosen) -> str | None:
    """What a compressible layer lacks for a forecast."""
    if MV not in chosen and not {"void_ratio", "compression_index"} <= chosen.keys():
        return "a water content, or a void ratio and compression index, or mv"
    return None if CV in chosen else "cv"


def _given(layer: Layer, site_values: Mapping[str, float]) -> Chosen:
    given: Chosen = {}
    for values in (site_values, *(override.values() for override in layer.overrides)):
        for name, value in values.items():
            if name == "cv_cm2_per_day":
                name, value = CV, value * M2_PER_YEAR_PER_CM2_PER_DAY
            given = {k: v for k, v in given.items() if k not in _EXCLUDES.get(name, ())}
            given[name] = LayerParameter(value=value, source="design", origin="the design")
    return given


def _assumed(value: float, reason: str) -> LayerParameter:
    return LayerParameter(value=value, source="assumed", origin=reason)


def _coarse_weight(layer: Layer) -> LayerParameter:
    water_content = layer.evidence.values.get("water_content_pct", 0) if layer.evidence else 0
    weight = layer.found.get(WEIGHT)
    if weight and (weight.source == "measured" or water_content >= _DRIEST_SATURATED_SAND_PCT):
        return weight
    return _assumed(_COARSE_KN_PER_M3, "a round figure for coarse soil with no density test")


def _for_clay(
    layer: Layer, layers: Sequence[Layer], given: Chosen, find_lender: FindLender, remarks: Remarks
) -> Chosen:
    own = dict(layer.found)
    if "ocr" in given:
        own.pop("yield_stress_kpa", None)
    if not _is_measured(own, CV) and (tested := nearest(layer, _measured_cv_nearby(layer, layers))):
        own[CV] = _borrowed(tested.found[CV])
    chosen = own | given
    by_mv = "compression_index" not in given and (
        MV in given or (_is_measured(own, MV) and not _is_measured(own, "compression_index"))
    )
    if not by_mv and not {"void_ratio", "compression_index"} <= chosen.keys():
        chosen = _lent(layer, find_lender, remarks) | chosen
    if by_mv or not {"void_ratio", "compression_index"} <= chosen.keys():
        kept = ("void_ratio",) if "secondary_compression_index" in chosen else ()
        chosen = {k: v for k, v in chosen.items() if k not in _CC_MODEL or k in kept}
    else:
        chosen.pop(MV, None)
        _complete_cc_model(chosen)
    chosen.setdefault(WEIGHT, _assumed(_COHESIVE_KN_PER_M3, "a round figure for untested clay"))
    if CV in chosen:
        chosen["cv_cm2_per_day"] = scaled(chosen[CV], 1 / M2_PER_YEAR_PER_CM2_PER_DAY)
    return chosen


def _complete_cc_model(chosen: Chosen) -> None:
    cc, cs = chosen["compression_index"], chosen.get("swelling_index")
    # An estimated Cs belongs to the sample's own Cc, not to one that replaced it.
    replaced = cc.source == "design" and cs and cs.source not in ("measured", "design")
    if not cs or replaced or (cs.value > cc.value and cs.source != "design"):
        chosen["swelling_index"] = _assumed(cc.value * _CS_OVER_CC, "a tenth of Cc")
    if not chosen.keys() & {"yield_stress_kpa", "ocr"}:
        chosen["ocr"] = _assumed(1.0, "normal consolidation, as nothing says otherwise")


def _is_measured(parameters: Chosen, name: str) -> bool:
    return name in parameters and parameters[name].source == "measured"


def _measured_cv_nearby(layer: Layer, layers: Sequence[Layer]) -> list[Layer]:
    """Tested layers of the same deposit: a cv measured there beats a correlation."""
    at, tested = layers.index(layer), []
    for side in (reversed(layers[:at]), layers[at + 1 :]):
        for other in side:
            if not other.compressible:
                break
            if _is_measured(other.found, CV) and alike(layer, other):
                tested.append(other)
    return tested


def _borrowed(parameter: LayerParameter, elsewhere: str = "") -> LayerParameter:
    source = "assumed" if parameter.source == "assumed" else "borrowed"
    return parameter.model_copy(update={"source": source, "origin": parameter.origin + elsewhere})


def _lent(layer: Layer, find_lender: FindLender, remarks: Remarks) -> Chosen:
    """The nearest tested clay's values. Its stress history is its own, and stays there."""
    if not (found := find_lender(layer)):
        return {}
    lender, borehole = found
    elsewhere = f" of borehole {borehole}" if borehole else ""
    message = f"{layer.span} has too few tests, and borrows values from {lender.span}{elsewhere}."
    if alike(layer, lender):
        remarks.warn("borrowed_values", message)
    else:
        message += " Only one of the two is organic, so its settlement may be far out."
        remarks.warn("borrowed_from_unlike_soil", message)
    lent = (WEIGHT, CV, "void_ratio", "compression_index", "swelling_index")
    return {name: _borrowed(lender.found[name], elsewhere) for name in lent if name in lender.found}
