"""Settlement plates."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.documents.subjects.settlement import CASE
from softground_gateway.language.translation import translatable

_FORECAST = curves(Curve("time_day", "settlement_m low_m high_m"))


def _readings(values: str) -> Layout:
    # A plate has one of the two axes.
    return CASE.under("ground") | curves(Curve("time_day", values), Curve("date", values))


ROUTES = {
    "/v1/consolidation/back-analysis": DocumentSpec(
        translatable("Back-analysis of a settlement plate"),
        plots_in(f"{__name__}.plots", "settlement", "asaoka", "hyperbolic"),
        answer=_FORECAST.under("forecast", "asaoka", "hyperbolic", "model_fit")
        | curves(
            Curve("time_day", "settlement_m"),
            Curve("previous_settlement_m", "next_settlement_m", at="asaoka", name="points"),
            Curve(
                "elapsed_day", "elapsed_over_settlement_day_per_m", at="hyperbolic", name="points"
            ),
        ),
        request=_readings("settlement_m fill_height_m") | Layout(listed=("times_day",)),
    ),
    "/v1/consolidation/plates": DocumentSpec(
        translatable("Settlement plates of a site"),
        plots_in(f"{__name__}.site_plots", "residuals", "plate", "toe"),
        tables=("summary",),
        answer=(
            _FORECAST.under("forecast")
            | curves(
                Curve("time_day", "settlement_m"),
                Curve("increment_end_day", "movement_ratio", at="control", name="increments"),
                Curve("rate_end_day", "toe_rate_m_per_day", at="control", name="rates"),
            )
        ).under("plates"),
        request=_readings("settlement_m fill_height_m toe_movement_m").under("plates"),
        picks=("plate",),
        meets_requirements=lambda answer: answer["meets_limit"],
    ),
}
