"""Each clay stratum's design values among the tests that they came from."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, Plot
from softground_gateway.documents.negotiation import not_among
from softground_gateway.documents.subjects.site.strata import (
    basis_text,
    on_trend,
    strata_of,
    trend_text,
)
from softground_gateway.language.text import one_line, rounded

_LOWEST_KPA = 5


def strata(calculation: Calculation) -> Iterator[Plot]:
    """A plot for each compressible stratum that has a test."""
    tested = [one for one in strata_of(calculation) if one["compressible"] and one["tests"]]
    names, pick = [stratum["name"] for stratum in tested], calculation.document.stratum
    if pick is not None and names and pick not in names:
        raise not_among("stratum", pick, names)
    for stratum in tested:
        if pick in (None, stratum["name"]):
            title = f"{one_line(stratum['name'])}  " + calculation.say("Design values and tests")
            yield Plot(title, partial(_draw, calculation, stratum), (7.6, 5.8))


def _draw(calculation: Calculation, stratum: Json, figure: Figure) -> None:
    (curve, yielding, strength), by_depth = figure.subplots(2, 3)
    _compression(calculation, stratum, curve)
    _against_overburden(calculation, stratum, yielding, "yield_stress_kpa")
    _against_overburden(calculation, stratum, strength, "su_kpa")
    slope = "mv_m2_per_kn" if stratum["values"]["mv_m2_per_kn"] else "compression_index"
    for axes, field in zip(by_depth, ("water_content_pct", slope, "cv_cm2_per_day"), strict=True):
        _against_depth(calculation, stratum, axes, field)
    for axes in figure.axes:
        axes.tick_params(labelsize=7.5)
        axes.xaxis.label.set_fontsize(8)
        axes.yaxis.label.set_fontsize(8)
    canvas.legend_of_panels(figure, 5)


def _compression(calculation: Calculation, stratum: Json, axes: Axes) -> None:
    """The Cc method's line, at the stratum's typical overburden, beside the measured mean."""
    values, say = stratum["values"], calculation.say
    _tests(calculation, axes, stratum, "effective_overburden_kpa", "void_ratio")
    if curve := stratum["curve"]:
        points = canvas.positive(curve["stress_kpa"], curve["void_ratio"])
        axes.plot(*points, ".-", color=GREEN, lw=1, label=say("Mean measured curve"))
        axes.set_title(say("Curves: {count}", count=curve["tests"]), fontsize=8)
    if values["compression_index"] and values["void_ratio"]:
        trend = values["yield_stress_kpa"] or {}
        tested_kpa = np.mean([test["effective_overburden_kpa"] for test in stratum["tests"]])
        start = max(trend.get("effective_overburden_kpa") or float(tested_kpa), 1)
        yielding = max(_yield_stress(values, start) or 0, start)
        stresses = np.array([min(start, _LOWEST_KPA), yielding, 8 * yielding])
        voids = values["void_ratio"]["value"]
        voids -= values["swelling_index"]["value"] * np.log10(stresses.clip(max=yielding) / start)
        voids -= values["compression_index"]["value"] * np.log10(stresses.clip(yielding) / yielding)
        axes.plot(stresses, voids, color=BLUE, label=say("Design"))
    axes.set_xscale("log")
    if axes.dataLim.x1 > 0:
        canvas.logarithmic(axes, "x")
    canvas.name_axes(axes, calculation, "effective_stress_kpa", "void_ratio")


def _yield_stress(values: Json, overburden_kpa: float) -> float | None:
    if ocr := values["ocr"]:
        return ocr["value"] * overburden_kpa
    if excess := values["pre_overburden_pressure_kpa"]:
        return excess["value"] + overburden_kpa
    if not (design := values["yield_stress_kpa"]):
        return None
    return max(on_trend(design, overburden_kpa), overburden_kpa)


def _against_overburden(calculation: Calculation, stratum: Json, axes: Axes, field: str) -> None:
    values, design = stratum["values"], stratum["values"][field]
    _tests(calculation, axes, stratum, field, "effective_overburden_kpa")
    met_kpa = [test["effective_overburden_kpa"] for test in stratum["tests"]]
    met_kpa += [
        layer["initial_effective_stress_kpa"]
        for hole in calculation.answer["boreholes"]
        for layer in hole["layers"]
        if layer["stratum"] == stratum["name"] and layer["initial_effective_stress_kpa"]
    ]
    overburden = np.linspace(0.8 * min(met_kpa), 1.1 * max(met_kpa) + 1, 40)
    line: list[float | None] = []
    if field == "yield_stress_kpa":
        axes.plot(overburden, overburden, color=GREY, lw=0.8, ls="--", label="OCR = 1")
        line = [_yield_stress(values, at) for at in overburden]
    elif design and not (values["su_gradient_kpa_per_m"] or {}).get("value"):
        # The engineer's own gradient is by depth, so it is on the borehole's profiles.
        line = [max(on_trend(design, at), 0) for at in overburden]
    if any(line):
        axes.plot(np.array(line), overburden, color=BLUE, label=calculation.say("Design"))
    _finish(calculation, axes, design, field, "effective_overburden_kpa")


def _against_depth(calculation: Calculation, stratum: Json, axes: Axes, field: str) -> None:
    design, depths = stratum["values"][field], [stratum["top_m"], stratum["bottom_m"]]
    _tests(calculation, axes, stratum, field, "depth_m")
    if design:
        axes.plot([design["value"]] * 2, depths, color=BLUE, label=calculation.say("Design"))
    if design and design["low"]:
        ends, name = (design["low"], design["high"]), calculation.say("90 % band")
        axes.fill_betweenx(depths, *ends, color=BLUE, alpha=0.12, lw=0, label=name)
    _finish(calculation, axes, design, field, "depth_m")


def _tests(calculation: Calculation, axes: Axes, stratum: Json, x: str, y: str) -> None:
    tests = [
        test | {"cv_cm2_per_day": (test["cv_m2_per_year"] or 0) / M2_PER_YEAR_PER_CM2_PER_DAY}
        for test in stratum["tests"]
    ]
    points = [(test[x], test[y]) for test in tests if test[x] and test[y] is not None]
    xs, ys = [x for x, _ in points], [y for _, y in points]
    canvas.readings(axes, xs, ys, ls="", zorder=4, label=calculation.words("tests"))


def _finish(calculation: Calculation, axes: Axes, design: Json | None, x: str, y: str) -> None:
    if design:
        value = trend_text(design) or rounded(design["value"], 3)
        axes.set_title(f"{value} ({basis_text(calculation, design)})", fontsize=8)
    axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
    axes.locator_params(axis="x", nbins=4)
    axes.invert_yaxis()
    canvas.name_axes(axes, calculation, x, y)
