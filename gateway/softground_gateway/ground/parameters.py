"""A layer's parameters: its stratum's design values at its own depth, under any overrides."""

from collections.abc import Mapping
from itertools import combinations

from softground.messages import Message
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_gateway.ground.design import LayerOverride, SoilValues
from softground_gateway.ground.layers import Layer
from softground_gateway.ground.overrides import (
    CV,
    MV,
    SU_GRADIENT,
    WEIGHT,
    Values,
    disagreements,
    merged,
    scaled,
    with_given,
)
from softground_gateway.ground.profile import DesignValue, LayerParameters

_YIELD, _SU = "yield_stress_kpa", "su_kpa"
# The lowest of the 214 yield stresses measured in Fukui. From next to no stress, a straight
# e–log p line would compress topsoil or peat by more than its voids.
_CRUST_YIELD_KPA = 14.7
_HIGHEST_OCR = 100
_MEASURED_AS = {
    WEIGHT: ("wet_density_g_per_cm3", "dry_density_g_per_cm3", "void_ratio"),
    "void_ratio": ("wet_density_g_per_cm3", "dry_density_g_per_cm3", "void_ratio"),
    "cv_cm2_per_day": (CV,),
    _SU: ("qu_kpa", _SU),
}


def given_values(layer: Layer) -> list[SoilValues]:
    """The engineer's entries that hold for a layer; the last wins."""
    return [*layer.stratum.designs, *layer.overrides]


def layer_values(layer: Layer, found: Values, site_values: Mapping[str, float]) -> Values:
    """`found` is what its stratum's tests gave."""
    given = [entry.values() for entry in given_values(layer)]
    values = with_given(
        found, [site_values if layer.compressible else {}, *given], layer.compressible
    )
    if given:
        _warn_of_overrides(layer, given, values)
    return values


def layer_parameters(layer: Layer, values: Values) -> LayerParameters:
    """Trends are read at the layer's own overburden, and tests made elsewhere are `borrowed`."""
    values = {name: _own_or_borrowed(layer, name, value) for name, value in values.items()}
    if _YIELD in values and values[_YIELD].slope is not None:
        values |= _stress_history(layer, values[_YIELD])
    if _SU in values:
        values |= _strength(layer, values)
    values.pop("water_content_pct", None)
    return LayerParameters(**values)


def _own_or_borrowed(layer: Layer, name: str, value: DesignValue) -> DesignValue:
    if value.source != "measured":
        return value
    if layer.sample and any(map(layer.sample.has, _MEASURED_AS.get(name, (name,)))):
        return value
    return value.model_copy(update={"source": "borrowed"})


def _on_trend(trend: DesignValue, overburden_kpa: float) -> float:
    return trend.value + (trend.slope or 0) * (
        overburden_kpa - (trend.effective_overburden_kpa or 0)
    )


def _stress_history(layer: Layer, trend: DesignValue) -> Values:
    """Within a layer, the trend is followed by whichever of a constant yield stress, a constant
    pre-overburden pressure and a constant OCR has the nearest slope. It never falls under the
    overburden, nor on land under that of the weakest crust."""
    overburden = max(layer.overburden_kpa, 1e-3)
    yield_kpa = max(_on_trend(trend, overburden), overburden)
    middle = scaled(trend, yield_kpa / trend.value)
    values, slope, ratio = {_YIELD: middle}, trend.slope or 0, yield_kpa / overburden
    plain = middle.model_copy(update={"low": None, "high": None})
    if (abs(slope - ratio) < abs(slope - 1) and ratio < _HIGHEST_OCR) or ratio < 1.0001:
        values["ocr"] = plain.model_copy(update={"value": ratio})
    elif slope > 0.5:
        excess = {"value": yield_kpa - overburden}
        values["pre_overburden_pressure_kpa"] = plain.model_copy(update=excess)
    else:
        slope = 0
    at_top = yield_kpa - slope * (overburden - layer.top_overburden_kpa)
    if at_top < _CRUST_YIELD_KPA and not layer.column.submerged:
        origin = Message("the lowest measured in Fukui")
        crust = DesignValue(value=_CRUST_YIELD_KPA, source="assumed", origin=origin)
        values["least_yield_stress_kpa"] = crust
    return values


def _strength(layer: Layer, values: Values) -> Values:
    strength = values[_SU]
    if strength.source == "design":
        gradient = values.get(SU_GRADIENT) or strength.model_copy(update={"value": 0.0})
        entry = next(x for x in reversed(given_values(layer)) if x.su_kpa is not None)
        tops = (x.top_m for x in layer.column.layers if x.stratum is layer.stratum)
        top_m = entry.top_m if isinstance(entry, LayerOverride) else next(tops)
        middle = strength.value + gradient.value * (layer.depth_m - top_m)
        return {_SU: strength.model_copy(update={"value": middle}), SU_GRADIENT: gradient}
    buoyant = layer.depth_m > layer.column.water_table_m
    rise = (strength.slope or 0) * (layer.unit_weight - WATER_UNIT_WEIGHT_KN_PER_M3 * buoyant)
    su_kpa = max(_on_trend(strength, layer.overburden_kpa), 1e-3)
    # The strength must not fall under zero at the layer's top.
    rise = min(max(rise, 0), 2 * su_kpa / layer.thickness_m)
    return {
        _SU: scaled(strength, su_kpa / strength.value),
        SU_GRADIENT: strength.model_copy(update={"value": rise, "low": None, "high": None}),
    }


def _warn_of_overrides(layer: Layer, given: list[dict[str, float]], values: Values) -> None:
    notes = layer.column.notes
    pairs = combinations(given[-20:], 2)
    if contested := dict.fromkeys(name for pair in pairs for name in disagreements(*pair)):
        message = Message(
            "Two entries of the design overlap from {span} and disagree on {names}. A range beats"
            " a stratum, and a later range an earlier one.",
            span=layer.span,
            names=list(contested),
        )
        notes.warn("overrides_disagree", message)
    if not (idle := [name for name in merged(given) if name not in values]):
        return
    if not layer.compressible:
        message = Message(
            "The design's {names} was not used from {span}: it is rigid. Set `compressible` if it"
            " is not.",
            names=idle,
            span=layer.span,
        )
    elif MV in values:
        message = Message(
            "The design's {names} was not used from {span}: it does not follow Cc. Give"
            " compression_index to make it.",
            names=idle,
            span=layer.span,
        )
    else:
        message = Message(
            "The design's {names} was not used from {span}: it is clay.",
            names=idle,
            span=layer.span,
        )
    notes.warn("design_value_not_used", message)
