"""The site assessment's entry in the method catalogue."""

from softground.messages import Message
from softground.methods import Method
from softground_gateway.ground.methods import METHODS as GROUND_METHODS

SITE_ASSESSMENT = "site-assessment"

METHODS = (
    *GROUND_METHODS,
    Method.of(
        SITE_ASSESSMENT,
        Message("Settlement at each borehole, with its band"),
        Message("Softground's own rules"),
        Message(
            "The Cc method follows two straight lines in e–log p, the Δe method a stratum's mean"
            " curve, and the mv method that curve's slope at the mean stress. In the band, each"
            " stratum has one error in each of Cc, recompression, yield stress and cv."
        ),
        "m, kPa, kN/m³, m²/year",
        Message("One-dimensional consolidation of clay, silt and peat; coarse soil is rigid."),
    ),
)
