"""Plots of dial readings against time, with the constructions that give cv."""

import math
from collections.abc import Callable, Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, RED, Plot, value_label
from softground_gateway.language.text import rounded

# The root-time plot ends at this many times t90; a day's readings would crush the construction.
_ROOT_TIME_SPAN = 6


def root_time(calculation: Calculation) -> Iterator[Plot]:
    return _each(calculation, "root_time", _root_time, lambda increment: True)


def log_time(calculation: Calculation) -> Iterator[Plot]:
    return _each(calculation, "log_time", _log_time, lambda increment: True)


def strain_separation(calculation: Calculation) -> Iterator[Plot]:
    return _each(
        calculation, "strain_separation", _separation, lambda increment: increment["separation"]
    )


def _each(
    calculation: Calculation,
    name: str,
    draw_on: Callable[[Calculation, Json, Axes], None],
    can_draw: Callable[[Json], object],
) -> Iterator[Plot]:
    answer, title = calculation.answer, calculation.words(name)

    def plot(increment: Json, title: str, stage: int | None = None) -> Plot:
        return Plot(title, lambda on: draw_on(calculation, increment, on.subplots()), stage=stage)

    if "stages" not in answer and can_draw(answer):
        yield plot(answer, title)
    for row in answer.get("stages", []):
        if row["increment"] and can_draw(row["increment"]):
            stage, stress = row["stage"], rounded(row["stress_kpa"])
            named = calculation.say(
                "{title}, stage {stage}: {stress} kPa", title=title, stage=stage, stress=stress
            )
            yield plot(row["increment"], named, stage)


def _root_time(calculation: Calculation, increment: Json, axes: Axes) -> None:
    result, times, dial = increment["root_time"], increment["time_min"], increment["settlement_mm"]
    end = min(times[-1], _ROOT_TIME_SPAN * result["t90_min"]) if result else times[-1]
    roots = [math.sqrt(time) for time in times]
    visible = [at for time, at in zip(times, dial, strict=True) if time <= end]
    canvas.readings(axes, roots, dial, label=calculation.say("Readings"))
    if result:
        straight = [n for n, t in enumerate(times) if result["from_min"] <= t <= result["to_min"]]
        picked = calculation.say("Straight part")
        x, y = [roots[n] for n in straight], [dial[n] for n in straight]
        canvas.readings(axes, x, y, ls="", color=BLUE, mfc=BLUE, label=picked)
        lines = (
            ("initial_line", BLUE, calculation.say("Initial line")),
            ("line_115", RED, calculation.say("1.15 times its abscissae")),
        )
        for key, colour, name in lines:
            x = [math.sqrt(time) for time in result[key]["time_min"]]
            axes.plot(x, result[key]["settlement_mm"], color=colour, lw=1, label=name)
        for key in ("d0", "d90", "d100"):
            canvas.level(axes, result[f"{key}_mm"], key, across=0.55 if key == "d0" else 0.99)
            visible.append(result[f"{key}_mm"])
        canvas.mark(axes, math.sqrt(result["t90_min"]), result["d90_mm"], "t90")
    axes.set_xlim(0, math.sqrt(end) * 1.02)
    axes.set_xlabel(calculation.say("√t  (t in min)"))
    _dial_axis(calculation, axes, dial, visible)
    canvas.legend(axes, _rate(calculation, result, "t90"), "upper right")


def _log_time(calculation: Calculation, increment: Json, axes: Axes) -> None:
    result, dial = increment["log_time"], increment["settlement_mm"]
    times, visible = canvas.positive(increment["time_min"], dial)
    canvas.logarithmic(axes, "x")
    canvas.readings(axes, times, visible, label=calculation.say("Readings"))
    axes.set_xlim(axes.get_xlim())
    visible = list(dial)

    def line(points: Json, colour: str, name: str, style: str = "-") -> None:
        x, y = canvas.positive(points["time_min"], points["settlement_mm"])
        axes.plot(x, y, style, color=colour, lw=1, label=name)

    if fit := increment["terzaghi_fit"]:
        line(fit["curve"], GREY, calculation.say("Terzaghi's curve, fitted"), "--")
    if result:
        line(result["primary_line"], BLUE, calculation.say("Steepest tangent"))
        line(result["secondary_line"], RED, calculation.say("Secondary line"))
        line(result["zero_correction"], GREEN, "t1, 4 t1", "s")
        for key in ("d0", "d50", "d100"):
            canvas.level(axes, result[f"{key}_mm"], key, across=0.55 if key == "d0" else 0.07)
            visible.append(result[f"{key}_mm"])
        canvas.mark(axes, result["t50_min"], result["d50_mm"], "t50")
        canvas.mark(axes, result["t100_min"], result["d100_mm"], "t100", xytext=(-26, -11))
    elif secondary := increment["secondary"]:
        line(secondary["line"], RED, calculation.say("Secondary line"))
    canvas.name_axes(axes, calculation, "time_min", None)
    _dial_axis(calculation, axes, dial, visible)
    creep = value_label("Cα", (increment["secondary"] or {}).get("c_alpha_strain"))
    creep = creep and calculation.say("{value} (strain)", value=creep)
    canvas.legend(axes, [*_rate(calculation, result, "t50"), creep], "upper right")


def _separation(calculation: Calculation, increment: Json, axes: Axes) -> None:
    separation, times = increment["separation"], increment["time_min"]

    def percent(strain: list[float]) -> tuple[list[float], list[float]]:
        return canvas.positive(times, [100 * value for value in strain])

    canvas.logarithmic(axes, "x")
    measured = calculation.say("Readings")
    canvas.readings(axes, *percent(separation["strain"]), label=measured)
    for number, colour in ((1, BLUE), (2, RED)):
        if hypothesis := separation[f"hypothesis_{number}"]:
            for part, style in (("primary", "-"), ("secondary", "-."), ("terzaghi", ":")):
                name = calculation.words(f"hypothesis_{number}.{part}_strain")
                axes.plot(*percent(hypothesis[f"{part}_strain"]), style, color=colour, label=name)
    end = calculation.words("end_of_primary")
    canvas.day(axes, separation["end_of_primary_min"], end)
    canvas.downwards(axes)
    canvas.name_axes(axes, calculation, "time_min", "strain_pct")
    canvas.legend(axes, loc="lower left")


def height_scaling(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer
    fits = {key: answer[key] for key in ("t90", "end_of_primary") if answer[key]}

    def draw(figure: Figure) -> None:
        axes, paths = figure.subplots(), answer["drainage_path_mm"]
        theory = sorted(zip(paths, answer["h_squared_ratio"], strict=True))
        name = calculation.say("H² rule")
        axes.plot(*zip(*theory, strict=True), "--", color=GREY, label=name)
        for marker, (key, fit) in zip("os", fits.items(), strict=False):
            name = f"{calculation.words(key)}  ({value_label('n', fit['exponent'])})"
            axes.plot(*canvas.positive(paths, fit["time_ratio"]), marker, label=name)
        canvas.logarithmic(axes, "x")
        canvas.logarithmic(axes, "y")
        canvas.name_axes(axes, calculation, "drainage_path_mm", "time_ratio")
        canvas.legend(axes, loc="upper left")

    if fits:
        yield Plot(calculation.title, draw, (6.0, 4.6))


def _dial_axis(
    calculation: Calculation, axes: Axes, dial: list[float], visible: list[float]
) -> None:
    """Compression runs down the page whichever way the dial turns."""
    low, high = min(visible), max(visible)
    margin = 0.07 * (high - low) or 0.01
    ends = (high + margin, low - margin)
    axes.set_ylim(ends if dial[-1] >= dial[0] else ends[::-1])
    canvas.name_axes(axes, calculation, None, "dial_mm")


def _rate(calculation: Calculation, result: Json | None, time: str) -> list[str | None]:
    if not result:
        return [calculation.say("The construction could not be drawn")]
    return [
        value_label(time, result[f"{time}_min"], "min"),
        value_label("cv", result["cv_cm2_per_day"], calculation.unit("cm²/day")),
    ]
