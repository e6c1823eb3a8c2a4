"""Plots of a reclamation plan, one or two for each of its five answers."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, INK, Plot
from softground_gateway.documents.subjects.plan.stages import COLOURS, stages
from softground_gateway.documents.subjects.settling import pond_plots as pond
from softground_gateway.documents.subjects.soil import plots as soil
from softground_gateway.language.text import cut_to_width


def plasticity_chart(calculation: Calculation) -> Iterator[Plot]:
    separation = calculation.answer["separation"]
    groups = {
        calculation.words(key): soil.points_of([separation[key]]) for key in ("dredged", "fill")
    }
    return soil.chart_of(calculation, groups)


def mud_level(calculation: Calculation) -> Iterator[Plot]:
    basin, filling = calculation.answer["pond"], calculation.answer["filling"]
    history = {
        "pond": basin | {"freeboard_m": basin["crest_level_m"] - basin["allowed_level_m"]},
        "placements": calculation.request.get("dredging", []),
    }
    title = calculation.say("Mud level, if never capped")
    yield pond.level_plot(calculation, history, filling["forecast"], filling["ensemble"], title)


def profiles(calculation: Calculation) -> Iterator[Plot]:
    return pond.profile_plot(calculation, {"profiles": [calculation.answer["capping"]["profile"]]})


def settlement(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer
    yield pond.settlement_plot(calculation, answer["settlement"], answer["land"])


def section(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer

    def draw(figure: Figure) -> None:
        axes, states = figure.subplots(), stages(calculation)
        bodies = [(x, body) for x, stage in enumerate(states) for body in stage.bodies]
        span = max(body.top_m for _, body in bodies) - min(body.bottom_m for _, body in bodies)
        for x, body in bodies:
            thickness = body.top_m - body.bottom_m
            axes.bar(x, thickness, 0.72, body.bottom_m, color=COLOURS[body.kind], ec=INK, lw=0.5)
            if thickness > 0.035 * span:
                gap = "\n" if thickness > 0.08 * span else " "
                text = f"{cut_to_width(body.name, 18 if gap != ' ' else 12)}{gap}{thickness:.2f} m"
                axes.text(x, body.top_m - thickness / 2, text, ha="center", va="center", fontsize=7)
        for name, level, colour, style in (
            ("crest_level", answer["pond"]["crest_level_m"], INK, "-"),
            ("design_level", answer["land"]["design_level_m"], GREEN, "--"),
            ("water_level", answer["pond"]["water_level_m"], BLUE, ":"),
            ("floor_level", answer["pond"]["floor_level_m"], GREY, "-."),
        ):
            name = f"{calculation.words(name)} {level:+.2f} m"
            axes.axhline(level, color=colour, ls=style, lw=1, label=name, zorder=0.9)
        axes.use_sticky_edges = False
        axes.set_xticks(range(len(states)), [stage.name for stage in states], fontsize=8)
        axes.set_xlim(-0.5, len(states) - 0.5)
        axes.grid(False, axis="x")
        canvas.name_axes(axes, calculation, None, "level_m")
        canvas.legend_below(figure, axes)

    yield Plot(calculation.say("The ground at each stage"), draw, (7.0, 5.0))
