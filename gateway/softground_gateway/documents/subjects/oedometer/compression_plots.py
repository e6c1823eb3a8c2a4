"""The e–log p curve, with each construction of the yield stress."""

import math
from collections.abc import Callable, Iterator

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    RED,
    Plot,
    value_label,
)
from softground_gateway.language.translation import translatable

_LINES = {
    "tangent": (GREEN, translatable("Tangent")),
    "half_slope_line": (RED, translatable("Half its slope")),
    "horizontal": (GREY, translatable("Horizontal")),
    "bisector": (RED, translatable("Bisector")),
    "path": (RED, translatable("Construction")),
    "pre_yield_line": (GREEN, translatable("Before yield")),
    "post_yield_line": (BLUE, translatable("After yield")),
}


def e_log_p(calculation: Calculation) -> Iterator[Plot]:
    """With the adopted construction, where that is drawn on these axes."""
    if curve := _curve(calculation):
        yield _plot(calculation, curve, curve["adopted_yield_method"], _on_e_log_p)


def casagrande(calculation: Calculation) -> Iterator[Plot]:
    return _if_drawn(calculation, "casagrande", _on_e_log_p)


def pacheco_silva(calculation: Calculation) -> Iterator[Plot]:
    return _if_drawn(calculation, "pacheco_silva", _on_e_log_p)


def butterfield(calculation: Calculation) -> Iterator[Plot]:
    return _if_drawn(calculation, "butterfield", _on_log_volume)


def becker(calculation: Calculation) -> Iterator[Plot]:
    return _if_drawn(calculation, "becker", _on_work)


DrawOnAxes = Callable[[Calculation, Json, str, Axes], None]


def _curve(calculation: Calculation) -> Json | None:
    return calculation.answer.get("compression_curve", calculation.answer)


def _if_drawn(calculation: Calculation, method: str, draw_on: DrawOnAxes) -> Iterator[Plot]:
    curve = _curve(calculation)
    if curve and curve["constructions"][method]:
        yield _plot(calculation, curve, method, draw_on)


def _plot(calculation: Calculation, curve: Json, method: str | None, draw_on: DrawOnAxes) -> Plot:
    method = (method or "").replace("-", "_")
    title = calculation.say("Compression curve")
    if method:
        title = calculation.say("{outer}: {inner}", outer=title, inner=calculation.words(method))

    def draw(figure: Figure) -> None:
        axes, stress = figure.subplots(), curve["yield_stress_kpa"].get(method)
        draw_on(calculation, curve, method, axes)
        if stress:
            canvas.day(axes, stress, "", RED)
        values = [
            value_label("pc", stress, calculation.unit("kPa")),
            value_label("Cc", curve["compression_index"]),
            value_label("Cs", curve["swelling_index"]),
        ]
        axes.set_xlabel(calculation.say("Consolidation pressure p (kPa)"))
        canvas.legend(axes, values, "upper left" if draw_on is _on_work else "best")

    return Plot(title, draw, (6.4, 5.0))


def _on_e_log_p(calculation: Calculation, curve: Json, method: str, axes: Axes) -> None:
    canvas.logarithmic(axes, "x")
    smooth = curve["smooth_curve"]
    axes.plot(smooth["stress_kpa"], smooth["void_ratio"], color=INK, lw=1)
    points = canvas.positive(curve["stress_kpa"], curve["void_ratio"])
    # The smooth curve joins first loading; only unloading and reloading need chords.
    turn = next((n for n in range(1, len(points[0])) if points[0][n] < points[0][n - 1]), None)
    if turn or not smooth["stress_kpa"]:
        axes.plot(*(values[(turn or 1) - 1 :] for values in points), color=INK, lw=0.7)
    canvas.readings(axes, *points, ls="", zorder=4, label=calculation.say("Readings"))
    axes.margins(y=0.1)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    if virgin := curve["virgin_line"]:
        name = calculation.say("Virgin line")
        axes.plot(virgin["stress_kpa"], virgin["void_ratio"], color=BLUE, lw=1, label=name)
    construction = curve["constructions"].get(method)
    if construction and "pre_yield_line" not in construction:
        _lines(calculation, construction, axes, lambda line: line["void_ratio"])
        if point := construction.get("point"):
            canvas.mark(axes, point["stress_kpa"][0], point["void_ratio"][0], colour=GREEN)
        last = next(
            construction[k] for k in ("half_slope_line", "bisector", "path") if k in construction
        )
        stress = curve["yield_stress_kpa"][method]
        canvas.mark(axes, stress, _void_ratio_at(last, stress), "pc")
    canvas.name_axes(axes, calculation, None, "void_ratio")


def _on_log_volume(calculation: Calculation, curve: Json, method: str, axes: Axes) -> None:
    def volumes(line: Json) -> list[float]:
        return [math.log1p(void_ratio) for void_ratio in line["void_ratio"]]

    canvas.logarithmic(axes, "x")
    points = canvas.positive(curve["stress_kpa"], volumes(curve))
    canvas.readings(axes, *points, label=calculation.say("Readings"))
    _lines(calculation, curve["constructions"][method], axes, volumes)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(8))
    axes.set_ylabel("ln (1 + e)")


def _on_work(calculation: Calculation, curve: Json, method: str, axes: Axes) -> None:
    construction = curve["constructions"][method]
    stress, work = construction["curve"]["stress_kpa"], construction["curve"]["work_kj_per_m3"]
    canvas.readings(axes, stress, work, label=calculation.say("Readings"))
    _lines(calculation, construction, axes, lambda line: line["work_kj_per_m3"])
    # On linear axes the last loads would leave the yield point in a corner.
    beyond = 4 * curve["yield_stress_kpa"][method]
    last = next((n for n, value in enumerate(stress) if value >= beyond), len(stress) - 1)
    axes.set(xlim=(0, 1.04 * stress[last]), ylim=(0, 1.06 * work[last] or None))
    canvas.name_axes(axes, calculation, None, "work_kj_per_m3")


def _lines(
    calculation: Calculation, lines: Json, axes: Axes, heights: Callable[[Json], list[float]]
) -> None:
    for key, (colour, text) in _LINES.items():
        if line := lines.get(key):
            name = calculation.say(text)
            axes.plot(line["stress_kpa"], heights(line), color=colour, lw=1, label=name)


def _void_ratio_at(line: Json, stress: float) -> float:
    """On the last segment of a construction line, which is straight in log p."""
    (p1, p2), (e1, e2) = line["stress_kpa"][-2:], line["void_ratio"][-2:]
    return e2 if p1 == p2 else e1 + (e2 - e1) * math.log(stress / p1) / math.log(p2 / p1)
