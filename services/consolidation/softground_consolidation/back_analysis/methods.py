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
        validity=Message(
            "One-dimensional settlement under the plate; no lateral flow of the ground"
        ),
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
        title=Message("Fit of the settlement model"),
        source=_OWN,
        equation=Message(
            "The most probable factors on compressibility, cv and ch, yield stress, creep and "
            "swelling, with a correlated misfit whose size is estimated from the readings"
        ),
        units=_UNITS,
        validity=Message(
            "Any history of load; readings count from before it, or from a first of 0"
        ),
    ),
    Method(
        id="back-analysis/forecast",
        title=Message("The forecast to act on"),
        source=_OWN,
        equation=Message(
            "The last reading, plus what the chosen method says is to come. The band adds the "
            "method's error to that of its factors"
        ),
        units=_UNITS,
        validity=Message(
            "Bands tested on invented plates and two real ones, to four times the record's length"
        ),
    ),
    Method(
        id="back-analysis/handover",
        title=Message("Residual settlement at hand-over, from a plate"),
        source=_OWN,
        equation=Message(
            "The settlement from the highest level after hand-over to the end of the service "
            "life, and any primary settlement then left"
        ),
        units=_UNITS,
        validity=Message(
            "Swelling and creep after unloading are the model's; a plate under load shows neither"
        ),
    ),
    Method(
        id="back-analysis/toe-control",
        title=Message("Control of filling by the toe's movement"),
        source=Message("Customary checks, from a secondary source; no standard was consulted"),
        equation="Δδ / Δs; Δδ / Δt",
        units=_UNITS,
        validity=Message("The limits are the caller's. It does not replace a stability analysis"),
    ),
]
