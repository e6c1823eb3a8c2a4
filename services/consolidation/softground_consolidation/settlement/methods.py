"""The catalogue entries of settlement and design."""

from softground.messages import Message
from softground.methods import Method

_OWN = Message("Softground; see docs/consolidation.md")
_UNITS = Message("Lengths in m, stresses in kPa, times in days")


def _part(
    name: str, title: Message, equation: str, validity: Message, source: Message = _OWN
) -> Method:
    fields = {"title": title, "source": source, "equation": equation, "validity": validity}
    return Method(id=f"settlement/{name}", units=_UNITS, **fields)


METHODS = [
    Method(
        id="settlement",
        title=Message("One-dimensional consolidation of layered ground"),
        source=Message("Softground; see docs/solver.md"),
        equation=Message("Conservation of pore water, by finite volumes and implicit steps"),
        units=_UNITS,
        validity=Message("Saturated soil and vertical strain; no immediate or lateral movement"),
    ),
    _part(
        "small-strain",
        Message("Small-strain consolidation"),
        Message("∂ε/∂t = −∂/∂z (k/γw ∂u/∂z), on the original geometry"),
        Message("Strains up to about 20 %"),
        Message("Terzaghi's theory, checked against Schiffman and Stein's (1970) four layers"),
    ),
    _part(
        "large-strain",
        Message("Finite-strain consolidation"),
        Message("∂e/∂t = ∂/∂ζ (k / (γw (1 + e)) ∂u/∂ζ), ζ being the height of solids"),
        Message("Any strain that leaves voids"),
        Message("Gibson's theory, checked against Fox and Pu (2015) and Xie and Leo (2004)"),
    ),
    _part(
        "mv",
        Message("Constant volume compressibility"),
        Message("ε = mv Δσ'; in large strain, ε = 1 − exp(−mv Δσ')"),
        Message("The range of stress over which mv was measured"),
    ),
    _part(
        "cc",
        Message("Compression and swelling indices"),
        Message("Δe = −Cs Δlog σ' up to the greatest past stress, and −Cc Δlog σ' beyond it"),
        Message("Overstates compression from effective stresses near zero"),
    ),
    _part(
        "cr",
        Message("Compression and recompression ratios"),
        Message("ε = RR Δlog σ' up to the greatest past stress, and CR Δlog σ' beyond it"),
        Message("Overstates compression from effective stresses near zero"),
    ),
    _part(
        "curve",
        Message("Measured e–log p curve"),
        Message("ε = (e(σ'0) − e(σ')) / (1 + e0), straight in log σ' between points"),
        Message("The tested range of stress; no correction for sample disturbance"),
    ),
    _part(
        "constant-cv",
        Message("Permeability from a constant cv"),
        Message("k = cv mv γw, with mv from the first-loading curve at the current stress"),
        Message("The same cv below and above the yield stress"),
    ),
    _part(
        "virgin-cv",
        Message("Permeability from a cv measured past the yield stress"),
        Message("k = cv mv γw on the virgin line; below the yield stress, k is that at yield"),
        Message("Real clay is more permeable still below yield, so the early rate is understated"),
    ),
    _part(
        "band",
        Message("P10 to P90 from the scatter of the layers"),
        Message(
            "400 members with lognormal factors. Each one's final compression follows from the "
            "laws, and its course in time from solves at rates a factor 3.5 apart"
        ),
        Message("It covers the parameters, not the layering, drainage, loads or creep"),
    ),
    _part(
        "permeability",
        Message("Permeability as a function of void ratio"),
        Message("Constant; k = k0 10^((e − e0) / Ck); k = c e^d; or a table, straight in e–log k"),
        Message("Darcy flow; k in m/s"),
    ),
    _part(
        "boussinesq",
        Message("Stress below strips, embankments and rectangles"),
        Message("Δσz = 3 P z³ / (2π R⁵), integrated over the load"),
        Message("A flexible load on uniform elastic ground; pore water still flows vertically"),
        Message("Boussinesq's solution, checked by numerical integration"),
    ),
    _part(
        "buoyancy",
        Message("Fill that sinks below the water table"),
        Message("q = γ H − (γ − γsat + γw) × submerged thickness"),
        Message("A water table that stays at its level; the fill itself does not compress"),
    ),
    _part(
        "ground-buoyancy",
        Message("Natural ground that sinks below the water table"),
        Message("Δσ' = −γw × the original thickness above that has gone under water"),
        Message("A water table that stays at its level; one unit weight above and below it"),
    ),
    _part(
        "artesian",
        Message("Artesian head"),
        Message("u0 = hydrostatic + γw × head, the head changing evenly through the clay"),
        Message("Aquifers that keep their heads; clays of like permeability between two of them"),
    ),
    _part(
        "drawdown",
        Message("Lowering of the water table"),
        Message("Δσ' = γw × the fall in hydrostatic head"),
        Message("Every draining face follows the water table; unit weights do not change"),
    ),
    _part(
        "vacuum",
        Message("Vacuum consolidation"),
        Message(
            "u = −p at the top face and in the drains, falling evenly to 0 where they open below"
        ),
        Message("Pumps that keep the vacuum whatever the inflow; no inward movement"),
    ),
    _part(
        "drains",
        Message("Vertical drains with smear and well resistance"),
        Message(
            "∂ε/∂t = 8 kh u / (γw De² (μ + π z (2l − z) kh / qw)), beside vertical flow; a band "
            "has dw = 2 (a + b) / π"
        ),
        Message("Equal strain; the drains carry no load"),
        Message(
            "Hansbo's (1981) unit cell, checked by integrating the radial flow (not against the "
            "original paper)"
        ),
    ),
    _part(
        "after-primary-creep",
        Message("Secondary compression after primary"),
        Message("εs = Cα log10(t / t_EOP), t counted from the start of the first load"),
        Message("One Cα whatever the stress or overconsolidation"),
        Message("Shimizu and Tanigawa (2009), eq. 2 under hypothesis 1"),
    ),
    _part(
        "isotache-creep",
        Message("Creep during primary, by isotaches"),
        Message(
            "de/dt = −Cαe / (τ ln 10) × (σ' / σ'p)^((Cc − Cs) / Cαe), σ'p hardening with creep"
        ),
        Message("Layers of model cc or cr; sensitive to the yield stress"),
        Message("The isotache form of Shimizu and Tanigawa's (2009) hypothesis 2"),
    ),
    _part(
        "residual",
        Message("Residual settlement"),
        Message("Primary settlement left at hand-over, plus creep over the service life"),
        Message("Net of any rebound after hand-over"),
    ),
    _part(
        "strength-gain",
        Message("Gain in undrained strength"),
        Message("Δsu = (su / p) × (greatest effective stress borne − initial yield stress)"),
        Message("No loss of strength on unloading; no gain from creep"),
    ),
    _part(
        "design-search",
        Message("Search for a spacing, a surcharge or a fill"),
        Message("A scan of the range, then bisection, each trial being a full solution"),
        Message("Settlement only: stability is not checked"),
    ),
]
