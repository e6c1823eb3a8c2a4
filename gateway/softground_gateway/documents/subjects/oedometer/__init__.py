"""Oedometer tests."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.language.translation import translatable

_STAGE_PLOTS = f"{__name__}.stage_plots"
_TIME_PLOTS = plots_in(_STAGE_PLOTS, "root-time", "log-time", "strain-separation")
_YIELD_PLOTS = plots_in(
    f"{__name__}.compression_plots",
    "e-log-p",
    "casagrande",
    "pacheco-silva",
    "becker",
    "butterfield",
)
_READINGS = curves(Curve("time_min", "settlement_mm base_pore_pressure_kpa base_stress_kpa"))
_STRAINS = " ".join(
    f"separation.hypothesis_{number}.{part}_strain"
    for number in (1, 2)
    for part in ("primary", "secondary", "terzaghi")
)
_INCREMENT = Layout(
    curves=(
        Curve(
            "time_min",
            "settlement_mm pore_pressure.excess_kpa side_friction.friction_kpa separation.strain "
            + _STRAINS,
        ),
    ),
    left_out=(
        "root_time.initial_line",
        "root_time.line_115",
        "log_time.zero_correction",
        "log_time.primary_line",
        "log_time.secondary_line",
        "terzaghi_fit.curve",
        "secondary.line",
    ),
)
_POINTS = curves(Curve("stress_kpa", "void_ratio"))
_COMPRESSION = _POINTS | Layout(left_out=("virgin_line", "smooth_curve", "constructions"))

ROUTES = {
    "/v1/consolidation/increment": DocumentSpec(
        translatable("Oedometer increment"), _TIME_PLOTS, answer=_INCREMENT, request=_READINGS
    ),
    "/v1/consolidation/compression-curve": DocumentSpec(
        translatable("Compression curve"), _YIELD_PLOTS, answer=_COMPRESSION, request=_POINTS
    ),
    "/v1/consolidation/oedometer-test": DocumentSpec(
        translatable("Oedometer test"),
        _YIELD_PLOTS | plots_in(f"{__name__}.whole_test_plots", "cv-mv") | _TIME_PLOTS,
        tables=("stages",),
        answer=_INCREMENT.under("stages.increment")
        | _COMPRESSION.under("compression_curve")
        | Layout(listed=("design.stages",)),
        request=_READINGS.under("stages"),
        picks=("stage",),
    ),
    "/v1/consolidation/height-scaling": DocumentSpec(
        translatable("Consolidation time against specimen height"),
        plots_in(_STAGE_PLOTS, "height-scaling"),
        answer=curves(
            Curve("drainage_path_mm", "h_squared_ratio"),
            Curve("time_min", "time_ratio", at="t90"),
            Curve("time_min", "time_ratio", at="end_of_primary"),
        ),
        request=_READINGS.under("specimens"),
    ),
}
