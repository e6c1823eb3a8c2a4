"""A ground profile under its works, as cases for the consolidation service."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consolidation.schemas.settlement import LayerSettlement
from softground_consolidation.schemas.uncertainty import LayerScatter, UncertainParameter
from softground_consolidation.schemas.works import SettlementLoad
from softground_gateway.ground.profile import (
    AssessedLayer,
    DesignCurve,
    GroundProfile,
    LayerParameter,
    Seam,
    Stratum,
)
from softground_gateway.ground.strata import Z_90
from softground_gateway.workflows.assessment.schemas import BoreholeDesign, SiteDesign

Case = dict[str, Any]
"""The body of a settlement request. The service checks it, so that a fault spoils only its case."""

_WORKS = {"loads", "point", "drains", "strain", "times_day", "handover_day", "service_life_day"}
_OF_A_CLAY = ("cv_m2_per_year", "horizontal_permeability_ratio", "secondary_compression_index")
_OF_THE_CC_MODEL = ("void_ratio", "compression_index", "swelling_index", "least_yield_stress_kpa")
_SCATTERED: dict[UncertainParameter, tuple[str, ...]] = {
    "compressibility": ("mv_m2_per_kn", "compression_index"),
    "recompression": ("swelling_index",),
    "yield_stress": ("yield_stress_kpa",),
    "cv": ("cv_m2_per_year",),
}


def surface_load_kpa(loads: Sequence[SettlementLoad]) -> float:
    """All the loads together, before buoyancy and spreading."""
    return sum(
        max(load.stress_kpa or 0, 0)
        + (load.vacuum_kpa or 0)
        + (load.water_table_drop_m or 0) * WATER_UNIT_WEIGHT_KN_PER_M3
        + (load.fill.thickness_m * load.fill.unit_weight_kn_per_m3 if load.fill else 0)
        for load in loads
    )


def works(design: SiteDesign, own: BoreholeDesign) -> Case:
    return design.model_dump(include=_WORKS, exclude_none=True) | own.model_dump(
        include=_WORKS, exclude_none=True
    )


def ground_case(profile: GroundProfile) -> Case:
    """The ground's part of a settlement request."""
    return {
        "layers": [_layer(layer) for layer in profile.settling_layers],
        "water_table_depth_m": profile.water_table_depth_m,
        "drainage": profile.drainage,
        "ground_buoyancy": True,
    } | profile.model_dump(include={"artesian_head_m"}, exclude_none=True)


def with_seam_reversed(case: Case, profile: GroundProfile, seam: Seam) -> Case:
    reversed_seam = {"compression": {"model": "none", "drains": not seam.drains}}
    layers = [
        posed | reversed_seam if seam.top_m <= layer.top_m < seam.bottom_m else posed
        for posed, layer in zip(case["layers"], profile.layers, strict=False)
    ]
    return _bare(case) | {"layers": layers}


def by_curves(
    case: Case,
    profile: GroundProfile,
    strata: Mapping[str | None, Stratum],
    solved: Sequence[LayerSettlement],
    as_mv: bool,
) -> Case | None:
    """The Δe method follows each stratum's mean curve, and the mv method its slope at the layer's
    mean stress. Values that the engineer gave stay. None where no layer would change."""
    layers = []
    for posed, layer, stresses in zip(case["layers"], profile.layers, solved, strict=False):
        stratum, compression = strata[layer.stratum], posed["compression"]
        values = layer.parameters
        chosen = (
            values.compression_index,
            values.yield_stress_kpa or values.ocr,
            values.mv_m2_per_kn,
            values.pre_overburden_pressure_kpa,
        )
        if layer.compressible and not any(one and one.source == "design" for one in chosen):
            moduli = [test.mv_m2_per_kn for test in stratum.tests if test.mv_m2_per_kn]
            if as_mv and (stratum.curve or moduli):
                mv = (
                    _mv(stratum.curve, stresses)
                    if stratum.curve
                    else math.exp(np.log(moduli).mean())
                )
                compression = {
                    "model": "mv",
                    "mv_m2_per_kn": mv,
                    "void_ratio": _value(values.void_ratio),
                }
            elif stratum.curve:
                compression = stratum.curve.model_dump(exclude={"tests"}) | {
                    "model": "curve",
                    "swelling_index": _value(values.swelling_index),
                    "yield_stress_kpa": _value(values.yield_stress_kpa),
                }
        layers.append(posed | {"compression": compression})
    return None if layers == case["layers"] else case | {"layers": layers}


def without_curve(case: Case) -> Case:
    """For its final settlement alone."""
    return _bare(case) | {"times_day": [0], "target_degrees": []}


def scatter(profile: GroundProfile, strata: Mapping[str | None, Stratum]) -> list[LayerScatter]:
    """One factor for each stratum and parameter, so that errors go together within a stratum."""
    members = defaultdict(list)
    for at, layer in enumerate(profile.settling_layers):
        for parameter, names in _SCATTERED.items():
            for name in names:
                value = getattr(layer.parameters, name)
                if value and value.high:
                    spread = round(math.log(value.high / value.value) / Z_90, 4)
                    of_stratum = getattr(strata[layer.stratum].values, name)
                    shared = of_stratum.shared_variance_fraction if of_stratum else 0
                    members[layer.stratum, parameter, min(spread, 3), shared].append(at)
    return [
        LayerScatter(
            layers=layers,
            parameter=parameter,
            log_standard_deviation=spread,
            shared_variance_fraction=shared,
        )
        for (_, parameter, spread, shared), layers in members.items()
    ]


def _bare(case: Case) -> Case:
    return {name: value for name, value in case.items() if name != "handover_day"}


def _value(parameter: LayerParameter | None) -> float | None:
    return parameter.value if parameter else None


def _values(layer: AssessedLayer, *names: str) -> dict[str, float]:
    found = ((name, getattr(layer.parameters, name)) for name in names)
    return {name: parameter.value for name, parameter in found if parameter}


def _layer(layer: AssessedLayer) -> Case:
    posed: Case = {"name": layer.stratum, "thickness_m": layer.thickness_m}
    posed |= _values(layer, "unit_weight_kn_per_m3")
    if not layer.compressible:
        return posed | {"compression": {"model": "none", "drains": layer.drains}}
    if layer.parameters.mv_m2_per_kn:
        compression = {"model": "mv", **_values(layer, "mv_m2_per_kn", "void_ratio")}
    else:
        history = _values(layer, "ocr", "pre_overburden_pressure_kpa")
        compression = {"model": "cc", **_values(layer, *_OF_THE_CC_MODEL)}
        compression |= history or _values(layer, "yield_stress_kpa")
    return posed | _values(layer, *_OF_A_CLAY) | {"cv_range": "virgin", "compression": compression}


def _mv(curve: DesignCurve, stresses: LayerSettlement) -> float:
    """Over a doubling of stress about the geometric mean of the layer's first and last stress."""
    mean_kpa = math.sqrt(
        max(stresses.initial_effective_stress_kpa * stresses.final_effective_stress_kpa, 1)
    )
    knots, voids = np.array(curve.stress_kpa), np.array(curve.void_ratio)
    moduli = -np.diff(voids) / np.diff(knots) / (1 + (voids[1:] + voids[:-1]) / 2)
    middles = np.log(knots[1:] * knots[:-1]) / 2
    return min(math.exp(np.interp(math.log(mean_kpa), middles, np.log(moduli))), 1)
