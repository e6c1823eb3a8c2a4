"""Shear tests."""

from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.spec import DocumentSpec, plots_in
from softground_gateway.language.translation import translatable

_PLOTS = f"{__name__}.plots"
_RESULTS = Layout(listed=("envelopes.specimens", "critical_void_ratios.specimens"))

ROUTES = {
    "/v1/estimation/triaxial-tests": DocumentSpec(
        translatable("Drained triaxial tests"),
        plots_in(_PLOTS, "mohr-envelope", "stress-strain", "critical-void-ratio"),
        tables=("specimens",),
        answer=_RESULTS,
        request=curves(
            Curve("axial_strain_pct", "deviator_stress_kpa volumetric_strain_pct", at="specimens")
        ),
    ),
    "/v1/estimation/direct-shear-tests": DocumentSpec(
        translatable("Direct shear tests"),
        plots_in(_PLOTS, "mohr-envelope", "stress-strain"),
        tables=("specimens",),
        answer=_RESULTS,
        request=curves(
            Curve(
                "shear_displacement_mm", "shear_stress_kpa vertical_displacement_mm", at="specimens"
            )
        ),
    ),
}
