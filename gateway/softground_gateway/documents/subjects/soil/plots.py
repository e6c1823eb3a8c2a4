"""Plots of index tests: the plasticity chart, grading and flow curves, and mixtures."""

import math
from collections.abc import Iterator
from itertools import pairwise

from matplotlib import ticker
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import (
    BLUE,
    GREY,
    GUIDE,
    INK,
    RED,
    Plot,
    value_label,
)
from softground_gateway.language.translation import translatable

Points = list[tuple[float, float]]

_FRACTION_BOUNDS_MM = (0.0005, 0.005, 0.075, 0.25, 0.85, 2, 4.75, 19, 75)
_FRACTIONS = (
    translatable("Clay"),
    translatable("Silt"),
    translatable("Fine\nsand"),
    translatable("Medium\nsand"),
    translatable("Coarse\nsand"),
    translatable("Fine\ngravel"),
    translatable("Medium\ngravel"),
    translatable("Coarse\ngravel"),
)
_LIQUID_LIMIT_AT_MM = {"jgs-0142": 11.5, "iso-17892-12-80g": 20, "iso-17892-12-60g": 10}
_LIQUID_LIMIT_AT_BLOWS = 25
_MOST_VECTOR_POINTS = 3000


def chart_of_sample(calculation: Calculation) -> Iterator[Plot]:
    return _chart_of_soils(calculation, sample=calculation.answer["plasticity"])


def chart_of_table(calculation: Calculation) -> Iterator[Plot]:
    given = calculation.request.get("columns") or {}
    columns = {k: cells for k, cells in given.items() if cells} | calculation.answer["columns"]
    pairs = zip(columns.get("liquid_limit_pct", []), columns["plasticity_index"], strict=False)
    points = [(wl, ip) for wl, ip in pairs if wl is not None and ip is not None]
    return chart_of(calculation, {calculation.words("samples"): points})


def chart_of_mixture(calculation: Calculation) -> Iterator[Plot]:
    request, answer = calculation.request, calculation.answer
    reference = request.get("reference", request)
    return _chart_of_soils(
        calculation, pure_fines=answer["fines"], reference=reference, mixture=answer
    )


def chart_of_dredged_fines(calculation: Calculation) -> Iterator[Plot]:
    request, answer = calculation.request, calculation.answer
    return _chart_of_soils(
        calculation, given=request, sand_free=answer["sand_free"], fill=answer["fill"]
    )


def _chart_of_soils(calculation: Calculation, **soils: Json) -> Iterator[Plot]:
    groups = {calculation.words(name): points_of([soil]) for name, soil in soils.items()}
    return chart_of(calculation, groups)


def points_of(soils: list[Json]) -> Points:
    """Liquid limit and plasticity index of the soils that have both."""
    points = []
    for soil in filter(None, soils):
        liquid, index = soil.get("liquid_limit_pct"), soil.get("plasticity_index")
        if index is None and None not in (liquid, soil.get("plastic_limit_pct")):
            index = liquid - soil["plastic_limit_pct"]
        if liquid is not None and index is not None and liquid > 0 and index >= 0:
            points.append((liquid, index))
    return points


def chart_of(calculation: Calculation, groups: dict[str, Points]) -> Iterator[Plot]:
    """Casagrande's chart with a marker for each named group of points."""
    groups = {name: points for name, points in groups.items() if points}
    everything = [point for points in groups.values() for point in points]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        right = max(100, 20 * math.ceil(max(wl for wl, _ in everything) / 19))
        top = max(0.62 * right, 1.08 * max(ip for _, ip in everything))
        axes.plot([20, right], [0, 0.73 * (right - 20)], color=INK, lw=1.1)
        axes.lines[-1].set_label(calculation.say("A line") + "  Ip = 0.73 (wL − 20)")
        axes.plot([8, right], [0, 0.9 * (right - 8)], color=GREY, lw=0.9, ls="--")
        axes.lines[-1].set_label(calculation.say("U line") + "  Ip = 0.9 (wL − 8)")
        b_line = calculation.say("B line") + "  wL = 50"
        axes.axvline(50, color=INK, lw=0.9, ls="-.", label=b_line)
        high = 0.72 * right
        zones = {"CL": (41, 22), "ML": (42, 5), "CH": (high, 0.82 * (high - 14))}
        for zone, (x, y) in (zones | {"MH": (high, 0.3 * (high - 20))}).items():
            if right <= 400 or zone[1] == "H":
                axes.text(x, y, zone, color=GREY, fontsize=11, ha="center", va="center", zorder=4)
        many = len(everything) > 30
        for number, (name, points) in enumerate(groups.items()):
            axes.plot(
                *zip(*points, strict=True),
                "os^Dv"[number % 5],
                ms=3 if many else 6,
                alpha=0.55 if many else 1,
                label=canvas.user_label(name),
                rasterized=len(everything) > _MOST_VECTOR_POINTS,
            )
        axes.set(xlim=(0, right), ylim=(0, top))
        canvas.name_axes(axes, calculation, "liquid_limit_pct", "plasticity_index")
        canvas.legend(axes, loc="upper left")

    if everything:
        yield Plot(calculation.say("Plasticity chart"), draw)


def grading_curve(calculation: Calculation) -> Iterator[Plot]:
    grading = calculation.answer.get("grading", calculation.answer)

    def draw(figure: Figure) -> None:
        axes, bar = figure.subplots(2, sharex=True, height_ratios=(11, 1))
        sizes = grading["size_mm"]
        canvas.readings(axes, sizes, grading["passing_pct"], color=BLUE, lw=1.4, clip_on=False)
        left, right = min(0.001, sizes[0] / 1.3), max(100, sizes[-1] * 1.3)
        for passing in (10, 30, 50, 60):
            if size := grading[f"d{passing}_mm"]:
                axes.plot([left, size, size], [passing, passing, 0], **GUIDE)
                canvas.mark(axes, size, passing, f"D{passing}", xytext=(6, -9))
        canvas.logarithmic(axes, "x")
        axes.set(xlim=(left, right), ylim=(0, 100), yticks=range(0, 101, 10))
        axes.tick_params(labelbottom=True)
        canvas.name_axes(axes, calculation, "size_mm", "passing_pct")
        values = [value_label(f"D{n}", grading[f"d{n}_mm"], "mm") for n in (10, 30, 50, 60)]
        values += [
            value_label("Uc", grading["uniformity"]),
            value_label("Uc′", grading["curvature"]),
        ]
        is_coarse = (grading["d50_mm"] or 0) > 0.3
        canvas.legend(axes, values, "upper left" if is_coarse else "lower right")
        bar.axis("off")
        for (low, high), name in zip(pairwise(_FRACTION_BOUNDS_MM), _FRACTIONS, strict=True):
            low = max(low, left)
            bar.axvspan(low, high, fc="#F3F5F7", ec=INK, lw=0.6, clip_on=False)
            text = calculation.say(name)
            bar.text(math.sqrt(low * high), 0.5, text, ha="center", va="center", fontsize=7.5)

    if grading:
        yield Plot(calculation.say("Grading curve"), draw, (7.0, 4.9))


def flow_curve(calculation: Calculation) -> Iterator[Plot]:
    request, answer = calculation.request, calculation.answer

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        if cup := request.get("casagrande"):
            test, field, at = cup, "blows", float(_LIQUID_LIMIT_AT_BLOWS)
            canvas.logarithmic(axes, "x")
            axes.xaxis.set_minor_locator(ticker.LogLocator(subs=(1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)))
            axes.xaxis.set_minor_formatter(ticker.FormatStrFormatter("%g"))
        else:
            test, field = request["fall_cone"], "penetration_mm"
            at = _LIQUID_LIMIT_AT_MM[test["standard"]]
        line = list(zip(test[field], answer["flow_curve"]["fitted_water_content_pct"], strict=True))
        limit = answer["liquid_limit_pct"]
        if limit is not None:
            line.append((at, limit))
            axes.axvline(at, **GUIDE)
            axes.axhline(limit, **GUIDE)
            canvas.mark(axes, at, limit, f"wL = {limit:.1f} %", xytext=(8, 6 if cup else -12))
        axes.plot(*zip(*sorted(line), strict=True), color=BLUE)
        canvas.readings(axes, test[field], test["water_content_pct"], ls="", ms=5)
        axes.margins(0.12)
        canvas.name_axes(axes, calculation, field, "water_content_pct")

    if answer["flow_curve"]:
        yield Plot(calculation.say("Flow curve"), draw, (6.0, 4.4))


def mixture_curves(calculation: Calculation) -> Iterator[Plot]:
    answer, reference = calculation.answer, calculation.request["reference"]

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, 2, sharex=True)
        fields = ("liquid_limit_pct", "plasticity_index")
        measured = points_of([reference])[0]
        for axes, field, value in zip(panels, fields, measured, strict=True):
            for curve in answer["curves"]:
                points = zip(answer["fines_content_pct"], curve[field], strict=True)
                known = sorted(point for point in points if point[1] is not None)
                axes.plot(*zip(*known, strict=True), ".-", ms=3, label=curve["method"])
            name = calculation.words("reference")
            axes.plot(reference["fines_content_pct"], value, "o", color=INK, label=name)
            axes.axvspan(0, 20, color="#EDF0F3", zorder=0)
            axes.text(0.1, 0.95, "NP", transform=axes.transAxes, ha="center", color=RED)
            axes.set(xlim=(0, 100), ylim=(0, None))
            canvas.name_axes(axes, calculation, "fines_content_pct", field)
        canvas.legend_below(figure, panels[0])

    title = calculation.say("Limits against fines content")
    yield Plot(title, draw)
