"""Plots of settling-column tests, after Yano (1985)."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, COLOURS, INK, RED, Plot, value_label
from softground_gateway.language.text import rounded

_MOST_IN_KEY = 12


def settling_curves(calculation: Calculation) -> Iterator[Plot]:
    """Log H against log t, on which the consolidation stage is straight."""
    columns = calculation.answer["columns"]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for number, column in enumerate(columns):
            colour, times = COLOURS[number % len(COLOURS)], column["time_min"]
            name = canvas.user_label(column["name"] or f"No. {number + 1}")
            points = canvas.positive(times, column["height_cm"])
            keyed = name if number < _MOST_IN_KEY else None
            canvas.readings(axes, *points, ls="", ms=3.5, color=colour, label=keyed)
            axes.plot(*canvas.positive(times, column["fitted_height_cm"]), color=colour, lw=1)
        for key, marker in (("t0", "v"), ("t100", "^")):
            times = [column.get(f"{key}_min") for column in columns]
            heights = [column.get(f"{key}_height_cm") for column in columns]
            if (points := canvas.positive(times, heights))[0]:
                axes.plot(*points, marker, color=INK, ms=6, label=key)
        canvas.logarithmic(axes, "x")
        canvas.logarithmic(axes, "y")
        canvas.name_axes(axes, calculation, "time_min", "height_cm")
        canvas.legend(axes, [calculation.say("Lines: fitted")])

    if columns:
        yield Plot(calculation.say("Settling curves"), draw, (7.0, 5.0))


def solids_height(calculation: Calculation) -> Iterator[Plot]:
    """The line log H100 = log h2 + C_K log Hs."""
    answer = calculation.answer
    fitted = [series for series in answer["series"] if series["ck"] is not None]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for number, series in enumerate(fitted):
            columns = [answer["columns"][index] for index in series["column_indices"]]
            solids, heights = canvas.positive(
                [column["solids_height_cm"] for column in columns],
                [column["t100_height_cm"] for column in columns],
            )
            colour, ends = COLOURS[number % len(COLOURS)], [min(solids) / 1.4, max(solids) * 1.4]
            constants = value_label("CK", series["ck"]), value_label("h2", series["h2_cm"], "cm")
            name = f"w0 = {rounded(series['water_content_pct'])} %:  {constants[0]}, {constants[1]}"
            line = [series["h2_cm"] * end ** series["ck"] for end in ends]
            axes.plot(ends, line, color=colour, lw=1.1, label=name)
            canvas.readings(axes, solids, heights, ls="", ms=5, color=colour)
        canvas.logarithmic(axes, "x")
        canvas.logarithmic(axes, "y")
        canvas.name_axes(axes, calculation, "solids_height_cm", "t100_height_cm")
        canvas.legend(axes, loc="upper left")

    if fitted:
        title = calculation.say("Final height against solids")
        yield Plot(title, draw, (6.0, 4.6))


def e_log_p(calculation: Calculation) -> Iterator[Plot]:
    curves = [series for series in calculation.answer["series"] if series["compression_curve"]]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for series in curves:
            curve, name = series["compression_curve"], rounded(series["water_content_pct"])
            axes.plot(curve["stress_kpa"], curve["void_ratio"], label=f"w0 = {name} %")
        canvas.logarithmic(axes, "x")
        canvas.name_axes(axes, calculation, "effective_stress_kpa", "void_ratio")
        canvas.legend(axes, loc="upper right")

    if curves:
        title = calculation.say("Compression curve at low stress")
        yield Plot(title, draw, (6.0, 4.6))


def segregation(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer
    curve = answer["curve"]

    def draw(figure: Figure) -> None:
        fields = [field for field in ("solids_ratio", "mean_coarse_pct") if curve[field]]
        panels = figure.subplots(1, len(fields), sharey=True, squeeze=False)[0]
        for axes, field in zip(panels, fields, strict=True):
            canvas.readings(axes, curve[field], curve["depth_cm"], color=BLUE, lw=1.2)
            if answer["boundary_depth_cm"] is not None:
                name = calculation.words("boundary_depth")
                canvas.level(axes, answer["boundary_depth_cm"], name, RED)
            canvas.name_axes(axes, calculation, field, None)
        canvas.downwards(panels[0])
        canvas.name_axes(panels[0], calculation, None, "depth_cm")

    yield Plot(calculation.say("Segregation in the sediment"), draw)
