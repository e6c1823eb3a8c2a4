"""Boreholes and site assessments."""

from dataclasses import replace

from softground_gateway.documents.layout import Curve, Layout
from softground_gateway.documents.spec import DocumentSpec, deferred, plots_in
from softground_gateway.documents.subjects.estimation import CORRELATIONS
from softground_gateway.language.translation import translatable

SAMPLE = Layout(
    curves=(Curve("grading_size_mm", "grading_passing_pct", name="grading"),), listed=("repeats",)
)
BOREHOLE = SAMPLE.under("samples") | Layout(
    curves=(Curve("time_min", "dial_mm", at="oedometer_sheets.stages", is_bulky=True),),
    listed=("water_readings_m",),
    listings=("spt",),
)
_DESIGN = CORRELATIONS | Layout(listed=("layer_bounds_m", "times_day", "boreholes.layer_bounds_m"))
_FORECAST = Layout(
    curves=(
        Curve(
            "time_day",
            "settlement_m settlement_band_m.p10 settlement_band_m.p50 settlement_band_m.p90"
            " degree load_kpa",
        ),
    ),
    left_out=("settlement_request",),
    sourced=("layers.parameters",),
)
_STRATA = Layout(curves=(Curve("stress_kpa", "void_ratio", at="curve"),), sourced=("values",))
_PLOTS = f"{__name__}.plots"
_LOG_PLOTS = plots_in(_PLOTS, "profiles", "section", "plasticity-chart")
_IMPORT = DocumentSpec(
    translatable("Imported boreholes"),
    _LOG_PLOTS,
    tables=("boreholes.samples", "boreholes.layers"),
    answer=BOREHOLE.under("boreholes"),
    chapters=deferred(f"{__name__}.chapters", "chapters"),
    drawing=deferred(f"{__name__}.drawing", "write"),
    model=deferred(f"{__name__}.model", "write"),
    picks=("borehole", "epsg", "exaggeration"),
)

ROUTES = {
    "/v1/imports": _IMPORT,
    "/v1/site-assessments": replace(
        _IMPORT,
        title=translatable("Site assessment"),
        plots=plots_in(_PLOTS, "settlement")
        | _LOG_PLOTS
        | plots_in(f"{__name__}.stratum_plots", "strata"),
        tables=("boreholes", "strata"),
        picks=(*_IMPORT.picks, "stratum"),
        amend_sheets=deferred(f"{__name__}.forecasts", "add_cautions"),
        screening_caution=deferred(f"{__name__}.forecasts", "screening_caution"),
        answer=_FORECAST.under("boreholes") | _STRATA.under("strata"),
        request=BOREHOLE.under("boreholes") | _DESIGN.under("design"),
    ),
}
