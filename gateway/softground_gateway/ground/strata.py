"""Each stratum's design values, with their origins, and the tests behind them."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, geometric_mean
from typing import Any

from softground.messages import Message
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_estimation.schemas.strata import StratumEstimate, StratumEstimates, StratumTrend
from softground_gateway.ground.layers import Group, Layer
from softground_gateway.ground.oedometer import mean_curve
from softground_gateway.ground.overrides import CC, CV, MV, WEIGHT, Values, scaled, with_given
from softground_gateway.ground.profile import (
    DesignValue,
    Evidence,
    Source,
    Stratum,
    StratumTest,
    StratumValues,
)
from softground_gateway.ground.samples import TestedSample

Z_90 = 1.645
_DENSITY = "wet_density_g_per_cm3"
_COARSE_KN_PER_M3 = 18.0
# Density from water content assumes saturation; Kawamura's sands start at 20 %.
_DRIEST_SATURATED_SAND_PCT = 20
# Gas can make peat lighter than water, which would leave it no effective stress to start from.
_LIGHTEST_KN_PER_M3 = 10.0
_SOURCES: dict[str, Source] = {"measured": "measured", "assumed": "assumed"}
_SAMPLE_VALUES = tuple(
    name for name in StratumTest.model_fields if name.endswith(("_pct", "_index", "_ratio"))
)
_FURTHER_VALUES = (_DENSITY, "yield_stress_kpa", MV, CV, "qu_kpa")


def unit_weight(stratum: Group, estimates: StratumEstimates | None) -> DesignValue:
    """Clay's follows from its water content. Coarse soil's is its tests' mean, or else 18."""
    if estimates:
        tests = [x.values.wet_density_g_per_cm3 for _, x in stratum.tested_layers if x]
        density = _design_value(estimates.wet_density_g_per_cm3, stratum, tests)
        weight = scaled(density, WATER_UNIT_WEIGHT_KN_PER_M3)
        weight.value = max(weight.value, _LIGHTEST_KN_PER_M3)
        return weight
    samples = [sample for _, sample in stratum.tested_layers if sample]
    measured = [x.values.wet_density_g_per_cm3 for x in samples if x.values.wet_density_g_per_cm3]
    saturated = [
        x.wet_density_g_per_cm3
        for x in samples
        if x.wet_density_g_per_cm3
        and (x.values.water_content_pct or 0) >= _DRIEST_SATURATED_SAND_PCT
    ]
    if measured:
        return scaled(_mean_of_tests(measured, stratum), WATER_UNIT_WEIGHT_KN_PER_M3)
    if saturated:
        origin = Message(
            "{inputs} of {stratum}", inputs=["water_content_pct"], stratum=stratum.name
        )
        value = geometric_mean(saturated) * WATER_UNIT_WEIGHT_KN_PER_M3
        return DesignValue(
            value=value, source="estimated", origin=origin, method="kawamura-2017/saturated"
        )
    origin = Message("a round figure for coarse soil with no density test")
    return DesignValue(value=_COARSE_KN_PER_M3, source="assumed", origin=origin)


def found_values(
    stratum: Group,
    tests: Sequence[StratumTest],
    estimates: StratumEstimates | None,
    weight: DesignValue,
) -> Values:
    """What the tests and logs give, before the engineer's values."""
    values = {WEIGHT: weight}
    if not estimates:
        if angles := [test.friction_angle_deg for test in tests if test.friction_angle_deg]:
            values["friction_angle_deg"] = _mean_of_tests(angles, stratum)
        return values
    for name, estimate in estimates:
        if isinstance(estimate, StratumEstimate) and name != _DENSITY:
            values[name] = _design_value(estimate, stratum, [getattr(test, name) for test in tests])
    moduli = [test.mv_m2_per_kn for test in tests if test.mv_m2_per_kn]
    if moduli and values[CC].source != "measured":
        # No scatter of mv is known, so it takes that of the Cc which it replaces.
        spread = (values[CC].high or 1) / values[CC].value
        values[MV] = mv = _mean_of_tests(moduli, stratum)
        mv.low, mv.high = mv.value / spread, mv.value * spread
    return values


def describe(
    stratum: Group, tests: list[StratumTest], found: Values, site_values: Mapping[str, float]
) -> Stratum:
    """The stratum as it is answered, with the values that the engineer gave for all of it."""
    given = [site_values if stratum.compressible else {}, *(x.values() for x in stratum.designs)]
    values = with_given(found, given, stratum.compressible)
    layers, thickest = stratum.layers, max(stratum.layers, key=lambda layer: layer.thickness_m)
    boreholes = dict.fromkeys(layer.column for layer in layers)
    blows = [layer for layer in layers if layer.spt_n is not None]
    return Stratum(
        name=stratum.name,
        site=stratum.site + 1,
        soil_type=thickest.soil_type,
        description=thickest.description,
        compressible=stratum.compressible,
        boreholes=[column.borehole.name for column in boreholes],
        top_m=min(layer.top_m for layer in layers),
        bottom_m=max(layer.bottom_m for layer in layers),
        mean_thickness_m=round(sum(layer.thickness_m for layer in layers) / len(boreholes), 4),
        spt_n=fmean([x.spt_n or 0 for x in blows], [x.thickness_m for x in blows])
        if blows
        else None,
        evidence=evidence(values) if stratum.compressible else None,
        values=StratumValues(**values),
        curve=mean_curve([x.curve for _, x in stratum.tested_layers if x and x.curve]),
        tests=tests,
    )


def evidence(values: Values) -> Evidence:
    """What a clay's compressibility rests on."""
    compressibility = values.get(MV) or values[CC]
    if compressibility.source == "design":
        return "design"
    if compressibility.tests:
        return "oedometer"
    tested = (values.get(name) for name in ("water_content_pct", "su_kpa", "yield_stress_kpa"))
    return "index-tests" if any(one and one.tests for one in tested) else "log"


def stratum_tests(stratum: Group) -> list[StratumTest]:
    return [_test(layer, sample) for layer, sample in stratum.tested_layers if sample]


def _test(layer: Layer, sample: TestedSample) -> StratumTest:
    borehole, values = layer.column.borehole, sample.values
    mouth_m, half_qu = borehole.ground_level_m, values.qu_kpa and values.qu_kpa / 2
    return StratumTest(
        borehole=borehole.name,
        sample=sample.source.sample,
        depth_m=sample.depth_m,
        level_m=None if mouth_m is None else round(mouth_m - sample.depth_m, 4),
        effective_overburden_kpa=round(layer.sample_overburden_kpa, 2),
        su_kpa=sample.su_kpa or half_qu,
        friction_angle_deg=sample.friction_angle_deg,
        **{name: getattr(values, name) for name in (*_SAMPLE_VALUES, *_FURTHER_VALUES)},
    )


def _mean_of_tests(tests: Sequence[float], stratum: Group) -> DesignValue:
    return DesignValue(
        value=geometric_mean(tests),
        source="measured",
        origin=_tests_in(len(tests), stratum),
        tests=len(tests),
        test_low=min(tests),
        test_high=max(tests),
    )


def _tests_in(count: int, stratum: Group) -> Message:
    if count == 1:
        return Message("1 test in {stratum}", stratum=stratum.name)
    return Message("{count} tests in {stratum}", count=count, stratum=stratum.name)


def _design_value(
    estimate: StratumEstimate, stratum: Group, tests: Sequence[float | None]
) -> DesignValue:
    spread = math.exp(Z_90 * estimate.log_standard_deviation)
    measured = [test for test in tests if test]
    fields: dict[str, Any] = {}
    if estimate.log_standard_deviation:
        fields |= {"low": estimate.value / spread, "high": estimate.value * spread}
    if measured:
        fields |= {"test_low": min(measured), "test_high": max(measured)}
    if isinstance(estimate, StratumTrend):
        fields |= estimate.model_dump(include={"effective_overburden_kpa", "slope"})
    return DesignValue(
        value=estimate.value,
        source=_SOURCES.get(estimate.basis, "estimated"),
        origin=_origin(estimate, stratum, measured),
        method=estimate.method,
        tests=estimate.tests,
        shared_variance_fraction=round(estimate.shared_variance_fraction, 3),
        safe_value=estimate.safe_value,
        **fields,
    )


def _origin(estimate: StratumEstimate, stratum: Group, measured: Sequence[float]) -> Message:
    if estimate.basis == "measured":
        tests = _tests_in(estimate.tests, stratum)
        if not measured or abs(estimate.value / geometric_mean(measured) - 1) < 0.01:
            return tests
        return Message("{tests}, adjusted by the stratum's other samples", tests=tests)
    if estimate.basis == "assumed":
        origin = Message("normal consolidation, as it is soft and under water")
    elif estimate.basis == "log":
        origin = Message("the log of {stratum}", stratum=stratum.name)
    else:
        origin = Message("{inputs} of {stratum}", inputs=estimate.inputs, stratum=stratum.name)
    if abs(estimate.site_factor - 1) < 0.005:
        return origin
    return Message(
        "{origin}, times {factor:.2f} by the site's tests on like soil",
        origin=origin,
        factor=estimate.site_factor,
    )
