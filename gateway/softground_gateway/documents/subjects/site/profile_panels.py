"""The panels that stand beside a borehole's log, each against depth."""

import numpy as np
from matplotlib.axes import Axes

from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, INK, PURPLE, RED
from softground_gateway.documents.subjects.site.boreholes import Borehole

_MOST_BLOWS = 50
# A stiff stratum's yield stress must not squeeze the stresses that matter against the axis.
_WIDEST_OVER_FINAL_STRESS = 3


def blows(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    tests = sorted(hole.spt, key=lambda test: test["depth_m"])
    counts = [min(test["blows"], _MOST_BLOWS) for test in tests]
    canvas.readings(axes, counts, [test["depth_m"] for test in tests], ms=3)
    axes.set_xlim(0, 1.06 * _MOST_BLOWS)


def water(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    name = "wP – wL"
    for sample in hole.samples:
        limits = [sample.get(f"{kind}_limit_pct") or 0 for kind in ("plastic", "liquid")]
        if all(limits):
            axes.plot(limits, [sample["depth_m"]] * 2, "|-", color=GREY, lw=1, label=name)
            name = "_once"
    wet = [sample for sample in hole.samples if sample.get("water_content_pct")]
    points = [s["water_content_pct"] for s in wet], [s["depth_m"] for s in wet]
    axes.plot(*points, "o", color=BLUE, ms=4, label="wn")


def stresses(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    """The yield stress as the forecast took it, among its tests and beside the overburden."""
    layers = [layer for layer in hole.layers if layer["final_effective_stress_kpa"] is not None]
    before: list[tuple[float, float]] = []
    yielding: list[tuple[float, float]] = []
    for layer in layers:
        depths = np.linspace(layer["top_m"], layer["bottom_m"], 9)
        overburden = _overburden_kpa(layer, depths, hole.water_depth_m or 0)
        before += zip(overburden, depths, strict=True)
        yielding += [*zip(_yield_kpa(layer, overburden), depths, strict=True), (np.nan, np.nan)]
    name = calculation.words("effective_overburden_kpa")
    axes.plot(*zip(*before, strict=True), color=INK, lw=1, label=name)
    after = [layer["final_effective_stress_kpa"] for layer in layers]
    name = calculation.words("final_effective_stress_kpa")
    axes.plot(after, [_middle_m(layer) for layer in layers], ".-", color=RED, lw=1, label=name)
    name = calculation.words("yield_stress_kpa")
    axes.plot(*zip(*yielding, strict=True), color=GREEN, lw=1.8, label=name)
    _tests(calculation, hole, axes, "yield_stress_kpa")
    widest = _WIDEST_OVER_FINAL_STRESS * max(*after, *(stress for stress, _ in before), 1)
    axes.set_xlim(0, min(1.08 * axes.dataLim.x1, widest))


def strength(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    points = []
    for layer in hole.layers:
        if su_kpa := _value(layer, "su_kpa"):
            gradient = _value(layer, "su_gradient_kpa_per_m") or 0
            ends = layer["top_m"], layer["bottom_m"]
            points += [(su_kpa + gradient * (end - _middle_m(layer)), end) for end in ends]
            points.append((np.nan, np.nan))
    axes.plot(*zip(*points, strict=True), color=PURPLE, lw=1.8, label=calculation.words("su_kpa"))
    _tests(calculation, hole, axes, "su_kpa")


def has_strength(hole: Borehole) -> bool:
    return any(_value(layer, "su_kpa") for layer in hole.layers)


def settlements(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    sunk, points = 0.0, []
    for layer in reversed(hole.layers):
        points.append((sunk, layer["bottom_m"]))
        sunk += layer["final_settlement_m"] or 0
        points.append((sunk, layer["top_m"]))
    axes.plot(*zip(*points, strict=True), color=BLUE)


def _value(layer: Json, name: str) -> float | None:
    return (layer.get("parameters", {}).get(name) or {}).get("value")


def _middle_m(layer: Json) -> float:
    return (layer["top_m"] + layer["bottom_m"]) / 2


def _overburden_kpa(layer: Json, depths: np.ndarray, water_m: float) -> np.ndarray:
    """The answer has it at the layer's middle only."""
    middle, weight = _middle_m(layer), _value(layer, "unit_weight_kn_per_m3") or 0
    under_water = np.maximum(depths, water_m) - max(middle, water_m)
    rise = weight * (depths - middle) - WATER_UNIT_WEIGHT_KN_PER_M3 * under_water
    return (layer["initial_effective_stress_kpa"] + rise).clip(0)


def _yield_kpa(layer: Json, overburden: np.ndarray) -> np.ndarray:
    if (ocr := _value(layer, "ocr")) is not None:
        stress = ocr * overburden
    elif (excess := _value(layer, "pre_overburden_pressure_kpa")) is not None:
        stress = overburden + excess
    else:
        stress = np.maximum(overburden, _value(layer, "yield_stress_kpa") or np.nan)
    return np.maximum(stress, _value(layer, "least_yield_stress_kpa") or 0)


def _tests(calculation: Calculation, hole: Borehole, axes: Axes, field: str) -> None:
    """The tests of the strata that this borehole meets, each at its depth in its own borehole."""
    met = dict.fromkeys(layer.get("stratum", "") for layer in hole.layers)
    tests = [test for name in met if name in hole.strata for test in hole.strata[name]["tests"]]
    kinds = (
        (False, GREY, "white", calculation.say("Tests in the same strata elsewhere")),
        (True, INK, INK, calculation.say("Tests in this borehole")),
    )
    for is_own, edge, face, name in kinds:
        own = [t for t in tests if t[field] and (t["borehole"] == hole.answer["name"]) == is_own]
        if points := [(test[field], test["depth_m"]) for test in own]:
            axes.plot(*zip(*points, strict=True), "D", ms=3, color=edge, mfc=face, label=name)
