"""A settlement plate's readings, the forecasts from them, and how each was found."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GREEN, GREY, RED, Plot, value_label

_METHODS = {"asaoka": BLUE, "hyperbolic": RED, "model_fit": GREEN}


def settlement(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for method, colour in _METHODS.items():
            if fit := answer[method]:
                name = calculation.words(method)
                if fit["final_settlement_m"] is not None:
                    name += f"  (Sf = {fit['final_settlement_m']:.3f} m)"
                band = (fit["time_day"], fit["low_m"], fit["high_m"])
                axes.fill_between(*band, color=colour, alpha=0.13, lw=0)
                axes.plot(fit["time_day"], fit["settlement_m"], color=colour, label=name)
        name = calculation.say("Readings", context="field")
        canvas.readings(axes, answer["time_day"], answer["settlement_m"], ls="", ms=3.5, label=name)
        canvas.day(axes, answer["from_day"], calculation.say("Fitted from"))
        canvas.downwards(axes)
        canvas.name_axes(axes, calculation, "time_day", "settlement_m")
        bands = calculation.say("Shaded: 90 % bands")
        canvas.legend(axes, [bands], "upper right")

    yield Plot(calculation.say("Settlement against time"), draw)


def asaoka(calculation: Calculation) -> Iterator[Plot]:
    fit = calculation.answer["asaoka"]

    def draw(figure: Figure) -> None:
        axes, final = figure.subplots(), fit["final_settlement_m"]
        before, after = fit["previous_settlement_m"], fit["next_settlement_m"]
        low, high = min(*before, final), max(*after, final)
        ends = [low - 0.08 * (high - low), high + 0.08 * (high - low)]
        axes.plot(ends, ends, color=GREY, lw=0.9, label="S(i) = S(i−1)")
        line = [fit["beta0_m"] + fit["beta1"] * end for end in ends]
        axes.plot(ends, line, color=BLUE, lw=1.1, label="S(i) = β0 + β1 S(i−1)")
        canvas.readings(axes, before, after, ls="")
        canvas.mark(axes, final, final, "Sf", xytext=(6, -10))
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
