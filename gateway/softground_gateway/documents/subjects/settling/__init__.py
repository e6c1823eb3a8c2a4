"""Settling columns and ponds."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.language.translation import translatable

_COLUMN_PLOTS = f"{__name__}.column_plots"
_POND_PLOTS = f"{__name__}.pond_plots"
MATERIAL = curves(
    Curve("stress_kpa", "void_ratio", at="compressibility"),
    Curve("void_ratio", "k_m_per_s", at="permeability"),
).under("material")
COLUMNS = Layout(
    curves=(Curve("time_min", "height_cm fitted_height_cm residual_cm", at="columns"),),
    listings=("columns",),
)
AREAS = curves(Curve("level_m", "area_m2"))
STRENGTH = curves(Curve("time_factor", "strength_ratio", at="curve"))
SURCHARGES = curves(Curve("stress_kpa", at="surcharge"))
COVARIANCE = Layout(listed=("covariance.logarithmic",))
PROFILE = curves(
    Curve(
        "depth_m",
        "level_m void_ratio water_content_pct density_g_per_cm3 overburden_kpa"
        " effective_stress_kpa excess_pore_pressure_kpa strength_kpa",
    )
)
_FORECAST = PROFILE.under("profiles", "final_profile") | curves(
    Curve(
        "time_day",
        "height_m level_m surface_level_m fill_settlement_m seabed_settlement_m load_kpa"
        " degree_of_consolidation_pct creep_m comparison.height_difference_m",
    )
)
INNER_FORECAST = _FORECAST | Layout(unprinted=("profiles.curve", "final_profile.curve"))
"""A forecast that lies behind a design answer."""
ENSEMBLE = curves(
    Curve("time_day", "height_m.p10 height_m.p50 height_m.p90 level_m.p10 level_m.p50 level_m.p90")
)
_HISTORY = (
    MATERIAL.under("", "placements")
    | AREAS.under("pond.areas")
    | STRENGTH.under("strength")
    | COVARIANCE.under("uncertainty")
    | SURCHARGES
    | Layout(
        curves=(
            Curve("time_day", "height_m", at="field_levels"),
            Curve("filling_rate_cm_per_day", "rise_rate_cm_per_day cs", at="filling"),
        ),
        listed=("times_day", "profile_days"),
    )
)
_LAWS = MATERIAL | COVARIANCE
_SERIES = _LAWS | Layout(
    curves=(Curve("stress_kpa", "void_ratio", at="compression_curve"),), listed=("column_indices",)
)

ROUTES = {
    "/v1/settling/column-tests": DocumentSpec(
        translatable("Settling-column tests"),
        plots_in(_COLUMN_PLOTS, "settling-curves", "solids-height", "e-log-p"),
        tables=("columns",),
        answer=COLUMNS
        | _SERIES.under("", "series")
        | curves(Curve("water_content_pct", "values", at="trends")),
        request=COLUMNS,
    ),
    "/v1/settling/calibrations": DocumentSpec(
        translatable("Calibration of material laws"),
        plots_in(_COLUMN_PLOTS, "settling-curves"),
        tables=("parameters",),
        answer=COLUMNS
        | _LAWS
        | curves(Curve("log10_permeability_residuals", name="permeability_residuals")),
        request=COLUMNS,
        is_job=True,
    ),
    "/v1/settling/segregation": DocumentSpec(
        translatable("Segregation"),
        plots_in(_COLUMN_PLOTS, "segregation"),
        answer=curves(Curve("depth_cm", "depth_ratio solids_ratio mean_coarse_pct", at="curve")),
    ),
    "/v1/settling/strength": DocumentSpec(
        translatable("Strength of the fill"),
        plots_in(_POND_PLOTS, "profiles"),
        tables=("profiles.curve",),
        answer=PROFILE.under("profiles"),
        request=STRENGTH | PROFILE.under("states"),
    ),
    "/v1/settling/predictions": DocumentSpec(
        translatable("Settling forecast"),
        plots_in(_POND_PLOTS, "mud-level", "profiles", "settlement"),
        tables=("curve",),
        answer=_FORECAST.under("", "comparison.yano"),
        request=_HISTORY,
        is_job=True,
    ),
    "/v1/settling/capacity": DocumentSpec(
        translatable("Pond capacity"),
        plots_in(_POND_PLOTS, "mud-level", "profiles"),
        answer=INNER_FORECAST.under("forecast") | ENSEMBLE.under("ensemble"),
        request=_HISTORY,
        meets_requirements=lambda answer: answer["fits"] is not False,
        is_job=True,
    ),
    "/v1/settling/ensembles": DocumentSpec(
        translatable("Settling forecast with uncertainty"),
        plots_in(_POND_PLOTS, "mud-level"),
        tables=("curve",),
        answer=ENSEMBLE,
        request=_HISTORY,
        is_job=True,
    ),
    "/v1/settling/improvements": DocumentSpec(
        translatable("Ground improvement of a fill"),
        plots_in(_POND_PLOTS, "settlement", "mud-level", "profiles"),
        tables=("options",),
        answer=INNER_FORECAST.under("untreated_forecast", "treated_forecast"),
        request=_HISTORY,
        is_job=True,
    ),
}
