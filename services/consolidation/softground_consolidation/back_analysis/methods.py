"""The catalogue entries of the back-analysis route."""

from softground.messages import Message
from softground.methods import Method

_OWN = Message("Softground; see docs/back-analysis.md")
_UNITS = Message("t in days, s in m")

METHODS = [
    Method(
        id="back-analysis",
        title=Message("Forecasts from a settlement plate"),
        source=_OWN,
        equation=Message("See its parts"),
        units=_UNITS,
        validity=Message("Bands show the scatter of the readings, not the error of the method"),
    ),
    Method(
        id="back-analysis/asaoka",
        title=Message("Asaoka's method"),
        source=Message(
            "Asaoka's observational method, checked against Terzaghi's solution (not against the "
            "original paper)"
        ),
        equation="s(t + Δt) = β0 + β1 s(t); s∞ = β0 / (1 − β1)",
        units=_UNITS,
        validity=Message("Constant load, beyond about 60 % consolidation; leaves out creep"),
    ),
    Method(
        id="back-analysis/hyperbolic",
        title=Message("Hyperbolic method"),
        source=Message("The customary empirical construction"),
        equation="(t − t0) / (s − s0) = α + β (t − t0); s∞ = s0 + 1 / β",
        units=_UNITS,
        validity=Message("Constant load; overstates primary settlement where there is no creep"),
    ),
    Method(
        id="back-analysis/model-fit",
        title=Message("Least-squares fit of the settlement model"),
        source=_OWN,
        equation=Message("One factor on every layer's compressibility and one on its cv and ch"),
        units=_UNITS,
        validity=Message(
            "Any history of load; readings count from before it, or from a first of 0"
        ),
    ),
]
