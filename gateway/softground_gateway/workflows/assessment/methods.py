"""The site assessment's entry in the method catalogue."""

from softground.methods import Method

SITE_ASSESSMENT = "site-assessment"

METHODS = (
    Method(
        id=SITE_ASSESSMENT,
        title="Layers and parameters from boreholes",
        source="Softground's own rules, set out in docs/site-assessment.md",
        equation=(
            "Layers follow the log and are cut halfway between samples. A parameter is the"
            " design's, else measured, estimated, borrowed from the nearest tested clay or assumed."
            " cv of an oedometer sheet is the geometric mean over the stages past the yield stress."
        ),
        units="m, kPa, kN/m³, m²/year",
        validity="One-dimensional consolidation of clay, silt and peat; coarse soil is rigid.",
    ),
)
