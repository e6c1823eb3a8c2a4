"""What only a whole oedometer test can show: cv and mv against stress."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, RED, Plot


def cv_mv(calculation: Calculation) -> Iterator[Plot]:
    answer = calculation.answer
    stages = [row for row in answer["stages"] if row["branch"] == "loading"]
    fields = [
        field
        for field in ("cv_cm2_per_day", "mv_m2_per_kn")
        if any((row[field] or 0) > 0 and row["mean_stress_kpa"] > 0 for row in stages)
    ]

    def draw(figure: Figure) -> None:
        panels = figure.subplots(len(fields), sharex=True, squeeze=False)[:, 0]
        yield_stress = (answer["compression_curve"] or {}).get("adopted_yield_stress_kpa")
        for axes, field in zip(panels, fields, strict=True):
            known = [row for row in stages if (row[field] or 0) > 0]
            x, y = [row["mean_stress_kpa"] for row in known], [row[field] for row in known]
            canvas.readings(axes, *canvas.positive(x, y), color=BLUE, lw=1.2)
            canvas.logarithmic(axes, "x")
            canvas.logarithmic(axes, "y")
            axes.set_ylim(min(y) / 2, max(y) * 2)
            if yield_stress:
                canvas.day(axes, yield_stress, "pc", RED)
            canvas.name_axes(axes, calculation, None, field)
        canvas.name_axes(panels[-1], calculation, "mean_stress_kpa", None)

    if fields:
        title = calculation.say("cv and mv on first loading")
        yield Plot(title, draw, (6.4, 5.4))
