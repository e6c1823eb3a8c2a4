"""Plots of boreholes: logs beside their test results, a section, and the forecasts."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, INK, RED, Plot
from softground_gateway.documents.subjects.settlement.plots import (
    depth_panel,
    draw_forecast,
    line_style,
    time_axis,
)
from softground_gateway.documents.subjects.site.boreholes import (
    SOIL_COLOURS,
    Borehole,
    holes_of,
    name_of,
    placed_holes,
    section_through,
    soil_of,
)
from softground_gateway.documents.subjects.soil import plots as soil
from softground_gateway.language.text import cut_to_width, wrapped

_MOST_NAMED = 8
_MOST_NAMED_IN_SECTION = 30
_MOST_BLOWS = 50


def settlement(calculation: Calculation) -> Iterator[Plot]:
    """Every borehole's curve on one plot; one borehole's with its load and figures."""
    holes = [hole for hole in holes_of(calculation) if hole.answer["time_day"]]
    title = calculation.say("Settlement against time")

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        ranked = sorted(holes, key=lambda hole: -(hole.settlement_m or 0))
        for rank, hole in enumerate(ranked):
            curve = (
                hole.answer["time_day"],
                hole.answer["settlement_m"],
                line_style(hole.answer["time_day"]),
            )
            if rank < _MOST_NAMED:
                name = f"{canvas.user_label(hole.name)}  ({hole.settlement_m:.3f} m)"
                axes.plot(*curve, label=name, zorder=3)
            else:
                others = len(holes) - _MOST_NAMED
                name = calculation.say("Others ({count})", count=others)
                axes.plot(*curve, color=GREY, lw=0.5, label=name * (rank == _MOST_NAMED))
        time_axis(axes, calculation, [time for hole in holes for time in hole.answer["time_day"]])
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, None, "settlement_m")
        canvas.legend_below(figure, axes, 2)

    if len(holes) == 1:
        draw_one = partial(draw_forecast, calculation=calculation, forecast=holes[0].answer)
        yield Plot(
            f"{holes[0].name}  {title}", draw_one, (7.0, 5.0), subject=holes[0].answer["name"]
        )
    elif holes:
        yield Plot(title, draw, (7.0, 5.2))


def plasticity_chart(calculation: Calculation) -> Iterator[Plot]:
    groups = {h.name: soil.points_of(h.log.get("samples", [])) for h in holes_of(calculation)}
    if sum(map(bool, groups.values())) > _MOST_NAMED:
        everything = [point for points in groups.values() for point in points]
        groups = {calculation.words("samples"): everything}
    return soil.chart_of(calculation, groups)


def profiles(calculation: Calculation) -> Iterator[Plot]:
    for hole in holes_of(calculation):
        if hole.layers or hole.spt or hole.samples:
            title = f"{hole.name}  " + calculation.say("Profiles with depth")
            yield Plot(
                title,
                partial(_profiles, calculation, hole),
                (7.6, 6.0),
                subject=hole.answer["name"],
            )


def _profiles(calculation: Calculation, hole: Borehole, figure: Figure) -> None:
    panels_by_field = {
        "spt_n": (_blows, hole.spt),
        "water_content_pct": (_water, any(s.get("water_content_pct") for s in hole.samples)),
        "stress_kpa": (_stresses, hole.settlement_m),
        "settlement_m": (_settlements, hole.settlement_m),
    }
    drawn = {field: draw_on for field, (draw_on, has_data) in panels_by_field.items() if has_data}
    ratios = [1.35, *[1] * len(drawn)]
    log, *panels = figure.subplots(1, len(ratios), sharey=True, width_ratios=ratios, squeeze=False)[
        0
    ]
    top, bottom, free = min(0, hole.water_depth_m or 0), 1.01 * hole.depth_m, 0.0
    line = 0.025 * (bottom - top)  # The depth that a line of text takes.
    for layer in hole.layers:
        colour = SOIL_COLOURS[soil_of(layer)]
        log.axhspan(layer["top_m"], layer["bottom_m"], fc=colour, ec=INK, lw=0.4)
        middle = (layer["top_m"] + layer["bottom_m"]) / 2
        if middle >= free:  # A thin layer goes unnamed rather than overprint its neighbour.
            room = max(1, int((layer["bottom_m"] - layer["top_m"]) / line))
            letters = int(112 * ratios[0] / sum(ratios)) - 4
            text = "\n".join(wrapped(name_of(layer, calculation.glossary), letters, room))
            log.text(0.03, middle, text, va="center", fontsize=7, clip_on=True)
            free = middle + line
    if hole.water_depth_m is not None:
        name = calculation.words("water_level")
        log.plot(
            0.93, hole.water_depth_m, marker=7, color=BLUE, ls="", ms=7, label=name, clip_on=False
        )
    log.set(xlim=(0, 1), xticks=[], ylim=(bottom, top))
    log.grid(False)
    canvas.name_axes(log, calculation, None, "depth_m")
    for axes, (field, draw_on) in zip(panels, drawn.items(), strict=True):
        draw_on(calculation, hole, axes)
        axes.set_xlim(min(0, axes.dataLim.x0), max(axes.get_xlim()[1], 1.08 * axes.dataLim.x1))
        depth_panel(axes, calculation, field)
    if any(axes.get_legend_handles_labels()[0] for axes in figure.axes):
        figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _blows(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    tests = sorted(hole.spt, key=lambda test: test["depth_m"])
    blows = [min(test["blows"], _MOST_BLOWS) for test in tests]
    canvas.readings(axes, blows, [test["depth_m"] for test in tests], ms=3)
    axes.set_xlim(0, 1.06 * _MOST_BLOWS)


def _water(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    name = "wP – wL"
    for sample in hole.samples:
        limits = [sample.get(f"{kind}_limit_pct") or 0 for kind in ("plastic", "liquid")]
        if all(limits):
            axes.plot(limits, [sample["depth_m"]] * 2, "|-", color=GREY, lw=1, label=name)
            name = "_once"
    wet = [sample for sample in hole.samples if sample.get("water_content_pct")]
    points = [s["water_content_pct"] for s in wet], [s["depth_m"] for s in wet]
    axes.plot(*points, "o", color=BLUE, ms=4, label="wn")


def _stresses(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    layers = [layer for layer in hole.layers if layer["initial_effective_stress_kpa"] is not None]
    middles = [(layer["top_m"] + layer["bottom_m"]) / 2 for layer in layers]
    for field, colour in (
        ("initial_effective_stress_kpa", INK),
        ("final_effective_stress_kpa", RED),
    ):
        name = calculation.words(field)
        axes.plot([layer[field] for layer in layers], middles, ".-", color=colour, lw=1, label=name)
    name = calculation.words("yield_stress_kpa")
    for layer in layers:
        if stress := layer["parameters"]["yield_stress_kpa"]:
            depths = [layer["top_m"], layer["bottom_m"]]
            axes.plot([stress["value"]] * 2, depths, color=GREEN, lw=2, label=name)
            name = "_once"


def _settlements(calculation: Calculation, hole: Borehole, axes: Axes) -> None:
    sunk, points = 0.0, []
    for layer in reversed(hole.layers):
        points.append((sunk, layer["bottom_m"]))
        sunk += layer["final_settlement_m"] or 0
        points.append((sunk, layer["top_m"]))
    axes.plot(*zip(*points, strict=True), color=BLUE)


def section(calculation: Calculation) -> Iterator[Plot]:
    if any(hole.layers for hole in holes_of(calculation)):
        yield Plot(calculation.say("Section"), partial(_section, calculation), (7.6, 5.4))


def _section(calculation: Calculation, figure: Figure) -> None:
    say, axes = calculation.say, figure.subplots()
    cut = section_through(calculation, placed_holes(calculation)[0])
    holes, xs = cut.holes, cut.chainages_m
    length = max(xs[-1], 10)
    width, margin = length * min(0.03, 0.5 / len(holes)), 0.08 * length if xs[-1] else 4
    layers = [(x, hole, layer) for x, hole in zip(xs, holes, strict=True) for layer in hole.layers]
    soils = [soil_of(layer) for _, _, layer in layers]
    axes.bar(
        [x for x, _, _ in layers],
        [layer["bottom_m"] - layer["top_m"] for _, _, layer in layers],
        width,
        [hole.level_m - layer["bottom_m"] for _, hole, layer in layers],
        color=[SOIL_COLOURS[kind] for kind in soils],
        ec=INK,
        lw=0.4 if len(holes) <= _MOST_NAMED_IN_SECTION else 0,
    )
    lines = (
        ([0.0] * len(holes), INK, "-", say("Ground")),
        (
            [hole.settlement_m for hole in holes],
            RED,
            "--",
            say("After settlement"),
        ),
        ([hole.water_depth_m for hole in holes], BLUE, ":", say("Water table")),
    )
    for depths, colour, style, name in lines:
        if any(depth is not None for depth in depths):
            pairs = zip(holes, depths, strict=True)
            ys = [float("nan") if depth is None else hole.level_m - depth for hole, depth in pairs]
            ends = [-margin, *xs, xs[-1] + margin], [ys[0], *ys, ys[-1]]
            axes.plot(*ends, style, color=colour, lw=1.1, marker="_", label=name)
    if len(holes) <= _MOST_NAMED_IN_SECTION:
        names = [
            cut_to_width(hole.name, 20)
            + ("" if hole.settlement_m is None else f"\nS = {hole.settlement_m:.2f} m")
            for hole in holes
        ]
        axes.secondary_xaxis("top").set_xticks(
            xs, names, fontsize=7, rotation=90 * (len(holes) > 4)
        )
    axes.use_sticky_edges = False
    axes.set_xlim(-margin, xs[-1] + margin)
    canvas.name_axes(axes, calculation, None, "level_m")
    axes.set_xlabel("\n".join([say("Distance (m)"), *(cut_to_width(n, 110) for n in cut.notes)]))
    keys = [
        Patch(
            fc=SOIL_COLOURS[kind],
            ec=INK,
            lw=0.4,
            label=calculation.glossary.term("soil_type", kind),
        )
        for kind in SOIL_COLOURS
        if kind in soils
    ]
    handles = [*axes.get_legend_handles_labels()[0], *keys]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False)
