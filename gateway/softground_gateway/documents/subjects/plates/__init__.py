"""Settlement plates."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.documents.subjects.settlement import CASE
from softground_gateway.language.translation import translatable

_FORECAST = curves(Curve("time_day", "settlement_m low_m high_m"))

ROUTES = {
    "/v1/consolidation/back-analysis": DocumentSpec(
        translatable("Back-analysis of a settlement plate"),
        plots_in(f"{__name__}.plots", "settlement", "asaoka", "hyperbolic"),
        answer=_FORECAST.under("asaoka", "hyperbolic", "model_fit")
        | curves(
            Curve("time_day", "settlement_m"),
            Curve("previous_settlement_m", "next_settlement_m", at="asaoka", name="points"),
            Curve(
                "elapsed_day", "elapsed_over_settlement_day_per_m", at="hyperbolic", name="points"
            ),
        ),
        request=CASE.under("ground")
        | Layout(
            # A request has one of the two.
            curves=tuple(
                Curve(axis, "settlement_m fill_height_m") for axis in ("time_day", "date")
            ),
            listed=("times_day",),
        ),
    )
}
