"""Settlement against time, and what happens with depth."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GOLD, GREY, RED, Plot, value_label
from softground_gateway.language.text import evenly_picked, rounded

_MOST_ISOCHRONES = 7
# With times this far apart, a linear axis would hide the construction period.
_LOG_TIME_FROM_RATIO = 20


def settlement(calculation: Calculation) -> Iterator[Plot]:
    forecast = calculation.answer.get("forecast", calculation.answer)
    title = calculation.say("Settlement against time")
    asked = calculation.request.get("uncertainty") or calculation.request
    limit_m = asked.get("residual_limit_m")
    draw = partial(draw_forecast, calculation=calculation, forecast=forecast, limit_m=limit_m)
    yield Plot(title, draw, (7.0, 5.4))


def draw_forecast(
    figure: Figure, calculation: Calculation, forecast: Json, limit_m: float | None = None
) -> None:
    """The load above and the settlement below, as an embankment's record is drawn."""
    times = forecast["time_day"]
    axes = under_load(figure, calculation, times, forecast.get("load_kpa"))
    total = forecast["settlement_m"]
    axes.plot(times, total, line_style(times), color=BLUE, label=calculation.words("settlement"))
    if band := forecast.get("band") or {}:
        draw_band(axes, times, band["settlement_m"], BLUE).set_label("P10 – P90")
    if creep := forecast.get("creep_settlement_m"):
        primary = [whole - part for whole, part in zip(total, creep, strict=True)]
        axes.plot(times, primary, "--", color=BLUE, lw=1, label=calculation.words("without_creep"))
    final = forecast["final_settlement_m"]
    name = calculation.say("End of primary consolidation")
    name += f": {final:.3f} m{_spread(band.get('final_settlement_m'))}"
    axes.axhline(final, color=GREY, lw=0.8, ls="--", label=name)
    values: list[str | None] = []
    if residual := forecast.get("residual"):
        canvas.day(axes, residual["handover_day"], calculation.words("handover"), RED)
        name = calculation.words("residual_settlement")
        spread = _spread(band.get("residual_settlement_m"))
        values.append(f"{name} = {residual['residual_settlement_m']:z.3f} m{spread}")
        if limit_m:
            # The best estimate is within the limit if its curve ends above this line.
            days = [residual["handover_day"], max(*times, 1.1 * residual["handover_day"])]
            lowest = [residual["settlement_at_handover_m"] + limit_m] * 2
            name = calculation.say("Hand-over plus the limit of {limit} m", limit=f"{limit_m:g}")
            axes.plot(days, lowest, color=RED, lw=1.2, marker="|", label=name)
    for reached in (forecast.get("time_to_degree") or [])[:4]:
        name = f"t{rounded(100 * reached['degree'])}"
        values.append(value_label(name, reached["time_day"], calculation.say("days")))
    time_axis(axes, calculation, times)
    canvas.downwards(axes)
    canvas.name_axes(axes, calculation, None, "settlement_m")
    # The band leaves no corner free for the key.
    canvas.legend_below(figure, axes, 2, values)


def draw_band(axes: Axes, times: list[float], band: Json, colour: Any) -> Artist:
    """Shades P10 to P90."""
    first = sum(time <= 0 for time in times) if is_log_time(times) else 0
    edges = band["p10"][first:], band["p90"][first:]
    return axes.fill_between(times[first:], *edges, color=colour, alpha=0.14, lw=0)


def _spread(band: Json | None) -> str:
    return f" ({band['p10']:z.2f}–{band['p90']:z.2f})" if band else ""


def under_load(
    figure: Figure, calculation: Calculation, times: list[float], load_kpa: list[float] | None
) -> Axes:
    """Axes for settlement, beneath a strip that shows the load if there is one."""
    if not load_kpa or not any(load_kpa):
        return figure.subplots()
    strip, axes = figure.subplots(2, sharex=True, height_ratios=(1, 4))
    strip.fill_between(times, load_kpa, color=GOLD, alpha=0.25, lw=0)
    strip.plot(times, load_kpa, line_style(times), color=GOLD)
    strip.set_ylim(min(0, *load_kpa), 1.2 * max(*load_kpa, 1e-6))
    canvas.name_axes(strip, calculation, None, "load_kpa")
    return axes


def line_style(times: Sequence[float]) -> str:
    """A few computed times are points, with no claim about the curve between them."""
    return "-" if len(times) >= 12 else "o:"


def is_log_time(times: Sequence[float]) -> bool:
    later = sorted(time for time in times if time > 0)
    return bool(later) and later[-1] > _LOG_TIME_FROM_RATIO * later[len(later) // 3]


def time_axis(axes: Axes, calculation: Calculation, times: Sequence[float]) -> None:
    if is_log_time(times):
        # Day 0 lies infinitely far to the left, so a line from it would come in level.
        for line in axes.lines:
            if line.get_transform() == axes.transData:
                line.set_data(*canvas.positive(*line.get_data()))  # type: ignore[arg-type]
        canvas.logarithmic(axes, "x")
        first = min(time for time in times if time > 0)
        axes.set_xlim(max(first, min(1, max(times) / 1e3)), None)
    else:
        axes.set_xlim(min(0, *times), None)
    canvas.name_axes(axes, calculation, "time_day", None)


def profiles(calculation: Calculation) -> Iterator[Plot]:
    forecast = calculation.answer
    fields = ("excess_pore_pressure_kpa", "effective_stress_kpa", "settlement_m")

    def draw(figure: Figure) -> None:
        picked = evenly_picked(forecast["profiles"], _MOST_ISOCHRONES)
        panels = isochrones(figure, calculation, picked, fields)
        for axes in panels:
            for layer in forecast["layers"][:-1]:
                axes.axhline(layer["bottom_m"], color=GREY, lw=0.7)

    if forecast["profiles"]:
        yield Plot(calculation.say("Profiles with depth"), draw, (7.4, 5.2))


def isochrones(
    figure: Figure, calculation: Calculation, states: list[Json], fields: Sequence[str]
) -> list[Axes]:
    """A panel for each field against depth, with a line for each day."""
    fields = [field for field in fields if any(state.get(field) for state in states)]
    panels = list(figure.subplots(1, len(fields), sharey=True, squeeze=False)[0])
    for axes, field in zip(panels, fields, strict=True):
        for state, colour in zip(states, canvas.shades(len(states)), strict=True):
            if state["time_day"] is None:
                name = calculation.say("Final")
            else:
                days = rounded(state["time_day"], 3)
                name = calculation.say("Day {day}", day=days)
            if state.get(field):
                style = "-" if len(state["depth_m"]) > 5 else "o-"
                axes.plot(state[field], state["depth_m"], style, ms=3, color=colour, label=name)
        depth_panel(axes, calculation, field)
    canvas.downwards(panels[0])
    panels[0].set_ylim(max(max(state["depth_m"]) for state in states) or 1, 0)
    canvas.name_axes(panels[0], calculation, None, "depth_m")
    canvas.legend_below(figure, panels[0])
    return panels


def depth_panel(axes: Axes, calculation: Calculation, field: str) -> None:
    """The scale stands at the top, as on a boring log."""
    words, unit = calculation.glossary.label(field)
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.set_xlabel(f"{words}\n({unit})" if unit else words, fontsize=8.5)
    axes.tick_params(labelsize=8)
    axes.locator_params(axis="x", nbins=4)


def creep(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer

    def draw(figure: Figure) -> None:
        axes, times = figure.subplots(), answer["time_day"]
        styles = {"without_creep": "--", "after_primary": "-", "isotache": "-"}
        for key, style in (styles | {"isotache_without_load": ":"}).items():
            name = calculation.words(key)
            axes.plot(times, answer[f"{key}_m"], style, marker="." * (len(times) < 12), label=name)
        time_axis(axes, calculation, times)
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, None, "settlement_m")
        canvas.legend(axes)

    yield Plot(calculation.title, draw)
