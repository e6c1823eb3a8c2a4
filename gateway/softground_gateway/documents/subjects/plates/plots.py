"""A settlement plate's readings, the forecasts from them, and how each was found."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, RED, Plot, value_label

_METHODS = {"asaoka": BLUE, "hyperbolic": RED, "model_fit": GREEN}


def draw_forecast(axes: Axes, calculation: Calculation, forecast: Json) -> None:
    """The forecast to act on and its band, from the last reading on."""
    rows = zip(
        *(forecast[name] for name in ("time_day", "settlement_m", "low_m", "high_m")), strict=True
    )
    start = (forecast["last_reading_day"], *[forecast["last_reading_m"]] * 3)
    day, median, low, high = zip(start, *(row for row in rows if row[0] > start[0]), strict=True)
    name = calculation.say(
        "Forecast  (Sf = {final:.3f} m with creep)", final=forecast["final_settlement_m"]
    )
    axes.plot(day, median, color="black", lw=2, label=name)
    name = calculation.say("90 % band of the forecast")
    axes.fill_between(day, low, high, color=GREY, alpha=0.25, lw=0, label=name)


def settlement(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for method, colour in _METHODS.items():
            if fit := answer[method]:
                name = calculation.words(method)
                if fit["final_settlement_m"] is not None:
                    name += f"  (Sf = {fit['final_settlement_m']:.3f} m)"
                axes.plot(fit["time_day"], fit["settlement_m"], color=colour, lw=1, label=name)
        if answer.get("forecast"):
            draw_forecast(axes, calculation, answer["forecast"])
        name = calculation.say("Readings", context="field")
        canvas.readings(axes, answer["time_day"], answer["settlement_m"], ls="", ms=3.5, label=name)
        canvas.day(axes, answer["from_day"], calculation.say("Fitted from"))
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, "time_day", "settlement_m")
        canvas.legend(axes, loc="upper right")

    yield Plot(calculation.say("Settlement against time"), draw)


def asaoka(calculation: Calculation) -> Iterator[Plot]:
    fit = calculation.answer["asaoka"]

    def draw(figure: Figure) -> None:
        axes, final = figure.subplots(), fit["final_settlement_m"]
        # The final settlement starts from the last reading, so it may lie just off this point.
        meeting = fit["beta0_m"] / (1 - fit["beta1"])
        before, after = fit["previous_settlement_m"], fit["next_settlement_m"]
        low, high = min(*before, meeting), max(*after, meeting)
        ends = [low - 0.08 * (high - low), high + 0.08 * (high - low)]
        axes.plot(ends, ends, color=GREY, lw=0.9, label="S(i) = S(i−1)")
        line = [fit["beta0_m"] + fit["beta1"] * end for end in ends]
        axes.plot(ends, line, color=BLUE, lw=1.1, label="S(i) = β0 + β1 S(i−1)")
        canvas.readings(axes, before, after, ls="")
        canvas.mark(axes, meeting, meeting, "Sf", xytext=(6, -10))
        axes.set(xlim=ends, ylim=ends, xlabel="S(i−1) (m)", ylabel="S(i) (m)", aspect="equal")
        values = [
            value_label("Δt", fit["interval_day"], calculation.say("days")),
            value_label("β0", fit["beta0_m"], "m"),
            value_label("β1", fit["beta1"]),
            value_label("Sf", final, "m"),
        ]
        canvas.legend(axes, values, "lower right")

    if fit:
        yield Plot(calculation.words("asaoka"), draw, (5.4, 5.2))


def hyperbolic(calculation: Calculation) -> Iterator[Plot]:
    fit = calculation.answer["hyperbolic"]

    def draw(figure: Figure) -> None:
        axes, days = figure.subplots(), calculation.unit("day")
        ends = [0, 1.05 * max(fit["elapsed_day"])]
        line = [fit["alpha_day_per_m"] + fit["beta_per_m"] * end for end in ends]
        axes.plot(ends, line, color=RED, lw=1.1, label="α + β (t − t0)")
        canvas.readings(axes, fit["elapsed_day"], fit["elapsed_over_settlement_day_per_m"], ls="")
        axes.set(xlim=ends, ylim=(0, None), xlabel=f"t − t0 ({days})")
        axes.set_ylabel(f"(t − t0) / (S − S0) ({days}/m)")
        values = [
            value_label("α", fit["alpha_day_per_m"], f"{days}/m"),
            value_label("β", fit["beta_per_m"], "1/m"),
            value_label("Sf", fit["final_settlement_m"], "m"),
        ]
        canvas.legend(axes, values, "lower right")

    if fit:
        yield Plot(calculation.words("hyperbolic"), draw, (6.0, 4.6))
