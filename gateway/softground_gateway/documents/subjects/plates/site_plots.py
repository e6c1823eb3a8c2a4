"""A site's plates against the limit, and each plate's readings and toe."""

from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, RED, Plot
from softground_gateway.documents.negotiation import not_among
from softground_gateway.documents.subjects.plates.plots import draw_forecast
from softground_gateway.language.text import cut_to_width

_ROW_IN = 0.24


def residuals(calculation: Calculation) -> Iterator[Plot]:
    """Each plate's residual settlement with its band, beside its limit."""
    plates = _picked(calculation)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        judged = [(row, one["handover"]) for row, one in enumerate(plates) if one["handover"]]
        verdicts = (
            (True, BLUE, "o", calculation.say("Meets the limit")),
            (False, RED, "s", calculation.say("Not shown to meet it")),
        )
        for meets, colour, marker, name in verdicts:
            if own := [(row, found) for row, found in judged if found["meets_limit"] == meets]:
                rows = [row for row, _ in own]
                low, median, high = (
                    [found[f"residual_{part}_m"] for _, found in own]
                    for part in ("low", "settlement", "high")
                )
                axes.hlines(rows, low, high, color=colour, lw=1.5)
                axes.plot(median, rows, marker, color=colour, ms=5, label=name)
        limits = [found["residual_limit_m"] for _, found in judged]
        name = calculation.words("residual_limit_m")
        axes.plot(limits, [row for row, _ in judged], "|", color="black", ms=15, mew=2, label=name)
        names = [
            f"{cut_to_width(one['name'], 24)}  "
            + (f"({one['handover']['probability']:.0%})" if one["handover"] else "(–)")
            for one in plates
        ]
        axes.set_yticks(range(len(plates)), names)
        axes.set(xlim=(0, None), ylim=(len(plates) - 0.5, -0.5))
        axes.set_ylabel(calculation.say("Plate (probability)"))
        canvas.name_axes(axes, calculation, "residual_settlement_m", None)
        canvas.legend_below(figure, axes, 3)

    if any(one["handover"] for one in plates):
        title = calculation.say("Residual settlement after hand-over, with 90 % bands")
        yield Plot(title, draw, (7.0, 2.6 + _ROW_IN * len(plates)))


def plate(calculation: Calculation) -> Iterator[Plot]:
    """A plate's readings and forecast, with the days of removal and hand-over."""

    def draw(one: Json, figure: Figure) -> None:
        axes, name = figure.subplots(), calculation.say("Readings", context="field")
        canvas.readings(axes, one["time_day"], one["settlement_m"], ls="", ms=3.5, label=name)
        if one["forecast"]:
            draw_forecast(axes, calculation, one["forecast"])
        handover = calculation.answer["handover_day"]
        canvas.day(axes, handover, calculation.words("handover"))
        if one["surcharge"] and (day := one["surcharge"]["earliest_day"]) is not None:
            name = calculation.say("Earliest removal: day {day:g}", day=day)
            axes.axvline(day, color=GREEN, lw=1.2, ls=":", label=name)
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, "time_day", "settlement_m")
        canvas.legend_below(figure, axes, 2)

    for one in _picked(calculation):
        yield Plot(
            calculation.say("Settlement of plate {name}", name=one["name"]), partial(draw, one)
        )


def toe(calculation: Calculation) -> Iterator[Plot]:
    """The two control checks against their limits."""

    def draw(control: Json, figure: Figure) -> None:
        upper, lower = figure.subplots(2, sharex=True)
        for axes, day, field, limit in (
            (upper, "increment_end_day", "movement_ratio", "ratio_limit"),
            (lower, "rate_end_day", "toe_rate_m_per_day", "toe_rate_limit_m_per_day"),
        ):
            canvas.readings(axes, control[day], control[field])
            canvas.level(axes, control[limit], calculation.words(limit), RED)
            axes.margins(y=0.15)
            canvas.name_axes(axes, calculation, "time_day" if axes is lower else None, field)

    for one in _picked(calculation):
        if one["control"]:
            title = calculation.say("Toe movement beside plate {name}", name=one["name"])
            yield Plot(title, partial(draw, one["control"]), (7.0, 5.6))


def _picked(calculation: Calculation) -> list[Json]:
    plates, name = calculation.answer["plates"], calculation.document.plate
    picked = [one for one in plates if name in (None, one["name"])]
    if not picked:
        raise not_among("plate", name, [one["name"] for one in plates])
    return picked
