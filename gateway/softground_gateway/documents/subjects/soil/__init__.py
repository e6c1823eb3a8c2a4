"""Index tests, and mixtures of sand and clay."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, PlotFunction, deferred, plots_in
from softground_gateway.language.translation import translatable

_PLOTS = f"{__name__}.plots"
_GRADING = curves(Curve("size_mm", "passing_pct"))
_COLUMNS = Layout(sample_columns=("columns",))


def _chart(function: str) -> dict[str, PlotFunction]:
    """The plasticity chart, of the soils that `function` finds in the answer."""
    return {"plasticity-chart": deferred(_PLOTS, function)}


def _table(title: str) -> DocumentSpec:
    return DocumentSpec(title, _chart("chart_of_table"), ("samples",), _COLUMNS, _COLUMNS)


ROUTES = {
    "/v1/consistency/limits": DocumentSpec(
        translatable("Liquid and plastic limits"),
        plots_in(_PLOTS, "flow-curve") | _chart("chart_of_sample"),
        answer=curves(Curve("fitted_water_content_pct", at="flow_curve")),
        request=Layout(
            curves=(
                Curve("blows", "water_content_pct", at="casagrande"),
                Curve("penetration_mm", "water_content_pct", at="fall_cone"),
            ),
            listed=("thread_water_content_pct",),
        ),
    ),
    "/v1/consistency/indices": DocumentSpec(
        translatable("Consistency indices"), _chart("chart_of_sample")
    ),
    "/v1/consistency/grading": DocumentSpec(
        translatable("Grading"),
        plots_in(_PLOTS, "grading-curve"),
        answer=_GRADING,
        request=_GRADING,
    ),
    "/v1/consistency/classification": DocumentSpec(
        translatable("Soil classification"),
        _chart("chart_of_sample") | plots_in(_PLOTS, "grading-curve"),
        answer=_GRADING.under("grading"),
        request=_GRADING.under("grading"),
    ),
    "/v1/consistency/classification-table": _table(translatable("Soil classification")),
    "/v1/consistency/mixture": DocumentSpec(
        translatable("Sand-clay mixture"), _chart("chart_of_mixture")
    ),
    "/v1/consistency/mixture-table": _table(translatable("Sand-clay mixtures")),
    "/v1/consistency/mixture-comparison": DocumentSpec(
        translatable("Mixture methods compared"),
        plots_in(_PLOTS, "mixture-curves"),
        tables=("curves.curve",),
        answer=curves(
            Curve(
                "fines_content_pct",
                "curves.liquid_limit_pct curves.plastic_limit_pct curves.plasticity_index"
                " curves.compression_index non_plastic",
            )
        ),
        request=curves(Curve("fines_content_pct")),
    ),
    "/v1/consistency/whole-soil-limits": DocumentSpec(
        translatable("Limits of the whole soil"), _chart("chart_of_mixture")
    ),
    "/v1/consistency/sand-addition": DocumentSpec(
        translatable("Sand to add"), _chart("chart_of_mixture")
    ),
    "/v1/consistency/dredged-fines": DocumentSpec(
        translatable("Limits of dredged fines"), _chart("chart_of_dredged_fines")
    ),
    "/v1/consistency/salt-correction": DocumentSpec(translatable("Salt correction")),
    "/v1/consistency/specific-surface": DocumentSpec(translatable("Specific surface")),
    "/v1/consistency/compression-index": DocumentSpec(translatable("Compression index")),
    "/v1/consistency/strength-correction": DocumentSpec(translatable("Strength correction")),
    "/v1/consistency/strength-correction-table": DocumentSpec(
        translatable("Strength correction"), tables=("samples",), answer=_COLUMNS, request=_COLUMNS
    ),
}
