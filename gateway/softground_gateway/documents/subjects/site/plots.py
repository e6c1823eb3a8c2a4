"""Plots of boreholes: logs beside their test results, a section, and the forecasts."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREY, INK, RED, Plot
from softground_gateway.documents.subjects.settlement.plots import (
    depth_panel,
    draw_band,
    draw_forecast,
    line_style,
    time_axis,
)
from softground_gateway.documents.subjects.site import profile_panels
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
_MOST_BANDS = 3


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
                name = f"{canvas.user_label(hole.name)}  {_settlement_text(hole, ' ')}"
                (drawn,) = axes.plot(*curve, label=name, zorder=3)
                band = hole.answer.get("settlement_band_m")
                # Many bands would hide one another, so then only the largest forecast has its own.
                if band and (len(holes) <= _MOST_BANDS or rank == 0):
                    draw_band(axes, hole.answer["time_day"], band, drawn.get_color())
            else:
                others = len(holes) - _MOST_NAMED
                name = calculation.say("Others ({count})", count=others)
                axes.plot(*curve, color=GREY, lw=0.5, label=name * (rank == _MOST_NAMED))
        if residual := holes[0].answer.get("residual"):
            canvas.day(axes, residual["handover_day"], calculation.words("handover"), RED)
        axes.set_title(calculation.say("In brackets and shaded: P10 to P90"), fontsize=8)
        time_axis(axes, calculation, [time for hole in holes for time in hole.answer["time_day"]])
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, None, "settlement_m")
        canvas.legend_below(figure, axes, 2)

    if len(holes) == 1:
        answer = holes[0].answer
        band = {
            "settlement_m": answer.get("settlement_band_m"),
            "final_settlement_m": answer.get("final_settlement_band_m"),
            "residual_settlement_m": answer.get("residual_band_m"),
        }
        draw_one = partial(
            draw_forecast,
            calculation=calculation,
            forecast=answer | {"band": band if band["settlement_m"] else None},
            limit_m=(answer.get("verdict") or {}).get("limit_m"),
        )
        yield Plot(
            f"{holes[0].name}  {title}", draw_one, (7.0, 5.4), subject=holes[0].answer["name"]
        )
    elif holes:
        yield Plot(title, draw, (7.0, 5.2))


def _settlement_text(hole: Borehole, between: str) -> str:
    band = hole.answer.get("final_settlement_band_m")
    spread = f"{between}({band['p10']:z.2f}–{band['p90']:z.2f})" if band else ""
    return f"{hole.settlement_m:.2f} m{spread}"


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
        "spt_n": (profile_panels.blows, hole.spt),
        "water_content_pct": (
            profile_panels.water,
            any(s.get("water_content_pct") for s in hole.samples),
        ),
        "stress_kpa": (profile_panels.stresses, hole.settlement_m),
        "su_kpa": (profile_panels.strength, profile_panels.has_strength(hole)),
        "settlement_m": (profile_panels.settlements, hole.settlement_m),
    }
    drawn = {field: draw_on for field, (draw_on, has_data) in panels_by_field.items() if has_data}
    ratios = [1.6, *[1] * len(drawn)]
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
        if axes.get_autoscalex_on():
            axes.set_xlim(min(0, axes.dataLim.x0), max(axes.get_xlim()[1], 1.08 * axes.dataLim.x1))
        depth_panel(axes, calculation, field)
    canvas.legend_of_panels(figure, 3)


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
            + ("" if hole.settlement_m is None else "\nS = " + _settlement_text(hole, "\n"))
            for hole in holes
        ]
        axes.secondary_xaxis("top").set_xticks(
            xs, names, fontsize=7, rotation=90 * (len(holes) > 4)
        )
    _name_strata(axes, holes, xs, width, length)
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


def _name_strata(
    axes: Axes, holes: list[Borehole], xs: list[float], width: float, length: float
) -> None:
    """Beside each column that has room; a thin stratum goes unnamed rather than overprint."""
    levels = [level for hole in holes for level in (hole.level_m, hole.level_m - hole.depth_m)]
    line_m = 0.03 * (max(levels) - min(levels))
    for hole, x, following in zip(holes, xs, [*xs[1:], float("inf")], strict=True):
        free = 0.0
        for name, top, bottom in hole.stratum_spans if following - x > width + length / 20 else ():
            if (middle := (top + bottom) / 2) >= free:
                at = x + 0.6 * width, hole.level_m - middle
                axes.text(*at, cut_to_width(name, 8), fontsize=6.5, va="center", clip_on=True)
                free = middle + line_m
