"""Soil parameters from correlations."""

from softground_gateway.documents.layout import Layout
from softground_gateway.documents.spec import DocumentSpec
from softground_gateway.language.translation import translatable

CORRELATIONS = Layout(
    listed=(
        "correlations.coefficients",
        "correlations.bands.predictor_min",
        "correlations.bands.predictor_max",
    )
).under("correlations")
_COLUMNS = Layout(sample_columns=("columns",))

ROUTES = {
    "/v1/estimation/parameters": DocumentSpec(
        translatable("Soil parameters"),
        tables=("origins",),
        answer=Layout(sourced=("parameters",)),
        request=CORRELATIONS,
    ),
    "/v1/estimation/parameters-table": DocumentSpec(
        translatable("Soil parameters"),
        tables=("samples",),
        answer=_COLUMNS,
        request=_COLUMNS | CORRELATIONS,
    ),
    "/v1/estimation/strata": DocumentSpec(
        translatable("Design values of strata"),
        tables=("strata",),
        answer=Layout(sourced=("strata",)),
        request=CORRELATIONS,
    ),
    "/v1/estimation/calibration": DocumentSpec(
        translatable("Calibration of correlations"),
        tables=("comparisons",),
        answer=CORRELATIONS,
        request=_COLUMNS,
    ),
}
