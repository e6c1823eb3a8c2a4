"""Settlement of layered ground."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.language.translation import translatable

_PLOTS = f"{__name__}.plots"
CASE = Layout(
    curves=(
        Curve("stress_kpa", "void_ratio", at="layers.compression"),
        Curve("void_ratio", "k_m_per_s", at="layers.permeability"),
    ),
    listed=("times_day", "depths_m", "target_degrees", "uncertainty.factors.layers"),
)
_FORECAST = curves(
    Curve(
        "time_day",
        "settlement_m degree creep_settlement_m load_kpa"
        " layers.settlement_m layers.strength_gain_kpa"
        " band.settlement_m.p10 band.settlement_m.p50 band.settlement_m.p90",
    ),
    Curve(
        "depth_m",
        "excess_pore_pressure_kpa effective_stress_kpa added_stress_kpa settlement_m",
        at="profiles",
    ),
)
_TITLE = translatable("Consolidation settlement")


def _design(title: str) -> DocumentSpec:
    """A search for what meets a requirement, with the forecast of what it found."""
    return DocumentSpec(
        title,
        plots_in(_PLOTS, "settlement"),
        answer=(_FORECAST | Layout(unprinted=("profiles.curve",))).under("forecast"),
        request=CASE.under("case"),
        meets_requirements=lambda answer: answer.get("feasible") is not False,
    )


ROUTES = {
    "/v1/consolidation/settlement": DocumentSpec(
        _TITLE, plots_in(_PLOTS, "settlement", "profiles"), ("curve", "layers"), _FORECAST, CASE
    ),
    "/v1/consolidation/settlement-batch": DocumentSpec(
        _TITLE,
        tables=("results.result",),
        answer=_FORECAST.under("results.result"),
        request=CASE.under("cases"),
    ),
    "/v1/consolidation/drain-spacing": _design(translatable("Drain spacing")),
    "/v1/consolidation/surcharge": _design(translatable("Surcharge")),
    "/v1/consolidation/fill-thickness": _design(translatable("Fill thickness")),
    "/v1/consolidation/creep-comparison": DocumentSpec(
        translatable("Creep models compared"),
        plots_in(_PLOTS, "creep"),
        tables=("curve",),
        answer=curves(
            Curve(
                "time_day",
                "without_creep_m after_primary_m isotache_m difference_m isotache_without_load_m",
            )
        ),
        request=CASE.under("case") | Layout(listed=("times_day",)),
    ),
}
