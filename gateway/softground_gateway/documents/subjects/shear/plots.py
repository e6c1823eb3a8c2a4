"""Plots of shear tests: Mohr circles and envelopes, and the records they come from."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import COLOURS, INK, Plot
from softground_gateway.language.text import rounded

_STRENGTHS = {
    "peak": "-",
    "steady": "--",
    "dilatancy_corrected": "-.",
    "side_friction_corrected": ":",
}
_MOST_IN_KEY = 12


def mohr_envelope(calculation: Calculation) -> Iterator[Plot]:
    """Peak strengths with their envelope; of a single series, its other envelopes too."""
    answer = calculation.answer
    alone = len(answer["envelopes"]) == 1

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        reach = [_failure(specimen) for specimen in answer["specimens"]]
        right = 1.08 * max(centre + radius * is_circle for centre, radius, is_circle in reach)
        for number, series in enumerate(answer["envelopes"]):
            colour = COLOURS[number % len(COLOURS)]
            for centre, radius, is_circle in (reach[index] for index in series["specimens"]):
                if is_circle:
                    size = 2 * radius
                    axes.add_patch(Arc((centre, 0), size, size, theta2=180, color=colour, lw=0.8))
                else:
                    axes.plot(centre, radius, "o", color=colour, ms=5)
            for offset, (kind, style) in enumerate(_STRENGTHS.items()):
                if series.get(kind) and (alone or kind == "peak"):
                    name = calculation.words(kind) if alone else canvas.user_label(series["series"])
                    shade = COLOURS[offset] if alone else colour
                    _envelope(axes, series[kind], right, name, ls=style, color=shade)
        top = max(1.25 * max(radius for _, radius, _ in reach), 0.45 * right)
        axes.set(xlim=(0, right), ylim=(0, top), aspect="equal")
        canvas.name_axes(axes, calculation, "normal_stress_kpa", "shear_stress_kpa")
        if len(answer["envelopes"]) <= _MOST_IN_KEY:
            canvas.legend_below(figure, axes, 2)

    if "critical_void_ratios" in answer:
        yield Plot(calculation.say("Mohr circles and envelope"), draw)
    else:
        yield Plot(calculation.say("Failure envelope"), draw)


def _failure(specimen: Json) -> tuple[float, float, bool]:
    """A circle's centre and radius, or a shear box's normal and shear stress."""
    if "cell_pressure_kpa" in specimen:
        radius = specimen["peak"]["deviator_stress_kpa"] / 2
        return specimen["cell_pressure_kpa"] + radius, radius, True
    return specimen["normal_stress_kpa"], specimen["peak"]["shear_stress_kpa"], False


def _envelope(axes: Axes, envelope: Json, right: float, name: str, ls: str, color: str) -> None:
    cohesion, angle = envelope["cohesion_kpa"], envelope["friction_angle_deg"]
    if angle is None:
        cohesion, angle = 0, envelope["cohesionless_friction_angle_deg"]
    line = [cohesion, cohesion + right * math.tan(math.radians(angle))]
    name += f":  c = {cohesion:z.1f} kPa, φ = {angle:.1f}°"
    axes.plot([0, right], line, ls=ls, color=color, lw=1.2, label=name)


def stress_strain(calculation: Calculation) -> Iterator[Plot]:
    request = calculation.request
    specimens = request["specimens"]
    if "cell_pressure_kpa" in specimens[0]:
        fields = ("axial_strain_pct", "deviator_stress_kpa", "volumetric_strain_pct")
    else:
        fields = ("shear_displacement_mm", "shear_stress_kpa", "vertical_displacement_mm")

    def draw(figure: Figure) -> None:
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        for number, specimen in enumerate(specimens):
            x, stress, change = (specimen[field] for field in fields)
            applied = specimen.get("cell_pressure_kpa") or specimen["normal_stress_kpa"]
            name = canvas.user_label(specimen.get("name") or f"No. {number + 1}")
            upper.plot(x, stress, lw=1.1, label=f"{name} ({rounded(applied)} kPa)")
            lower.plot(x, change, lw=1.1)
        lower.axhline(0, color=INK, lw=0.7)
        if request.get("positive_volume_change") != "dilation":
            lower.invert_yaxis()  # Dilation is drawn upwards.
        upper.set(xlim=(0, None), ylim=(0, None))
        canvas.name_axes(upper, calculation, None, fields[1])
        canvas.name_axes(lower, calculation, fields[0], fields[2])
        if len(specimens) <= _MOST_IN_KEY:
            canvas.legend_below(figure, upper, 3)

    yield Plot(calculation.say("Stress and volume change"), draw, (7.0, 5.8))


def critical_void_ratio(calculation: Calculation) -> Iterator[Plot]:
    found = [row for row in calculation.answer["critical_void_ratios"] if row["void_ratio"]]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for method, basis in dict.fromkeys((row["method"], row["basis"]) for row in found):
            rows = [row for row in found if (row["method"], row["basis"]) == (method, basis)]
            rows.sort(key=lambda row: row["cell_pressure_kpa"])
            colour = COLOURS[("initial", "consolidated", "at-peak").index(basis)]
            style = "s--" if method == "casagrande" else "o-"
            points = [(row["cell_pressure_kpa"], row["void_ratio"]) for row in rows]
            name = calculation.words(f"{method}.{basis}".replace("-", "_"))
            axes.plot(*zip(*points, strict=True), style, color=colour, ms=5, lw=1, label=name)
            for row, point in zip(rows, points, strict=True):
                if row["extrapolated"]:
                    axes.plot(*point, style[0], color=colour, mfc="white", ms=5)
        axes.set_xlim(0, None)
        canvas.name_axes(axes, calculation, "cell_pressure_kpa", "void_ratio")
        canvas.legend(axes, [calculation.say("Open: extrapolated")])

    if found:
        yield Plot(calculation.say("Critical void ratio"), draw)
