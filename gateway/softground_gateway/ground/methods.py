"""The ground model's entry in the method catalogue."""

from softground.messages import Message
from softground.methods import Method

GROUND_MODEL = "ground-model"

METHODS = (
    Method.of(
        GROUND_MODEL,
        Message("Strata and design profiles from boreholes"),
        Message("Softground's own rules"),
        Message(
            "Layers follow the log and are cut halfway between samples. Neighbouring layers of"
            " like soil, level, N and index values form a stratum, which has one set of design"
            " values. A measured curve gives Cc, the slope below yield, and cv past the yield"
            " stress. Thin or silty seams drain only where the site shows them continuous."
        ),
        "m, kPa, kN/m³, m²/year",
        Message("Clay, silt and peat are compressible; coarse soil and rock are rigid."),
    ),
)
