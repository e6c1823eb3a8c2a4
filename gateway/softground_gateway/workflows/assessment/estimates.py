"""The two calls to the estimation service, each for all boreholes at once."""

from collections.abc import Mapping, Sequence
from typing import Any

from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_estimation.schemas.samples import COHESIVE_SOILS
from softground_gateway.ground.boreholes import Sample
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.workflows.assessment.evidence import Evidence, Remarks
from softground_gateway.workflows.assessment.layering import Layer
from softground_gateway.workflows.assessment.schemas import LayerParameter

PATH = "/v1/estimation/parameters-table"
_WANTED = (
    "wet_density_g_per_cm3",
    "void_ratio",
    "compression_index",
    "swelling_index",
    "yield_stress_kpa",
    "mv_m2_per_kn",
    "cv_m2_per_year",
)
_SOLIDS = "particle_density_g_per_cm3"

Samples = Sequence[tuple[Evidence, Remarks]]
Layers = Sequence[tuple[Layer, Remarks]]


def screening_request(samples: Samples) -> dict[str, Any]:
    """Asks which soil each sample is, and which of its values are implausible."""
    rows = [sample.values for sample, _ in samples]
    return _table(rows) | {"parameters": ["void_ratio"], "details": []}


def apply_screening(samples: Samples, answer: Mapping[str, Any]) -> None:
    for ignored in answer["ignored_values"]:
        sample, remarks = samples[ignored["row"]]
        _drop(sample, ignored, remarks)
    columns = answer["columns"]
    for (sample, _), soil, basis in zip(
        samples, columns["soil_type"], columns["soil_type_basis"], strict=True
    ):
        sample.type_is_tested = basis not in (None, "water_content_pct")
        if not sample.type_is_tested and isinstance(sample.source, Sample):
            named = described_soil(sample.source.jgs_name or sample.source.description or "")
            soil, sample.type_is_tested = named or soil, named is not None
        # A soil that went into an oedometer is compressible, whatever its grading.
        if soil not in COHESIVE_SOILS and "compression_index" in sample.values:
            soil, sample.type_is_tested = "cohesive", True
        sample.soil_type = soil


def estimation_request(layers: Layers, correlations: Any) -> dict[str, Any]:
    rows = [
        {"spt_n": layer.spt_n}
        | (layer.evidence.values if layer.evidence else {})
        | {"soil_type": layer.soil_type}
        for layer, _ in layers
    ]
    return _table(rows) | {"parameters": [*_WANTED, _SOLIDS], "correlations": correlations}


def apply_estimates(layers: Layers, answer: Mapping[str, Any]) -> None:
    columns = answer["columns"]
    for ignored in answer["ignored_values"]:
        layer, remarks = layers[ignored["row"]]
        if layer.evidence and ignored["column"] in layer.evidence.values:
            _drop(layer.evidence, ignored, remarks)
    for row, (layer, _) in enumerate(layers):
        layer.found = {
            name: _parameter(name, columns, row, layer)
            for name in _WANTED
            if columns[name][row] is not None
        }
        if density := layer.found.pop("wet_density_g_per_cm3", None):
            layer.found["unit_weight_kn_per_m3"] = scaled(density, WATER_UNIT_WEIGHT_KN_PER_M3)
        limit_pct = layer.evidence and layer.evidence.values.get("liquid_limit_pct")
        if limit_pct and "void_ratio" not in layer.found and (solids := columns[_SOLIDS][row]):
            origin = "saturated at its liquid limit, as no water content is known"
            layer.found["void_ratio"] = LayerParameter(
                value=limit_pct / 100 * solids, source="assumed", origin=origin
            )
        # Water content says nothing of stress history; a strength or an N value does.
        basis = set((columns["yield_stress_kpa_basis"][row] or "").split("+"))
        if not basis & {"yield_stress_kpa", "qu_kpa", "spt_n"}:
            layer.found.pop("yield_stress_kpa", None)
    for warning in answer["row_warnings"]:
        for layer, remarks in (layers[row] for row in warning["rows"]):
            if layer.compressible and _bears_on_settlement(warning):
                where = layer.evidence.source if layer.evidence else None
                remarks.warn(warning["code"], f"{layer.span}: {warning['message']}", where)


def scaled(parameter: LayerParameter, factor: float) -> LayerParameter:
    numbers = {"value": parameter.value, "low": parameter.low, "high": parameter.high}
    return parameter.model_copy(update={k: v * factor for k, v in numbers.items() if v is not None})


def _bears_on_settlement(warning: Mapping[str, Any]) -> bool:
    """The others concern values that are not used, or repeat what a layer's sources show."""
    if warning["code"] == "outside_checked_range":
        return warning["parameter"] in ("compression_index", "cv_m2_per_year")
    return bool(warning["code"] == "contradictory_measurements")


def _table(rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    names = sorted({"soil_type"}.union(*rows))
    columns = {name: [row.get(name) for row in rows] for name in names}
    return {"columns": columns, "bad_values": "ignore"}


def _drop(sample: Evidence, ignored: Mapping[str, Any], remarks: Remarks) -> None:
    name = ignored["column"]
    sample.values.pop(name, None)
    message = f"{name} of {sample.label} was not used. {ignored['detail']}"
    remarks.warn(
        "implausible_value", message, sample.source, column=name, pointer=f"{sample.pointer}/{name}"
    )


def _parameter(
    name: str, columns: Mapping[str, list[Any]], row: int, layer: Layer
) -> LayerParameter:
    source, basis = columns[f"{name}_source"][row], columns[f"{name}_basis"][row]
    origin = layer.evidence.label if layer.evidence else layer.span
    if basis and basis != name:
        origin = f"{basis.replace('+', ', ')} of {origin}"
    return LayerParameter(
        value=columns[name][row],
        source=source,
        origin=origin,
        **{detail: columns[f"{name}_{detail}"][row] for detail in ("method", "low", "high")},
    )
