"""The methods of the settling service."""

from softground.messages import Message, sentences
from softground.methods import Method

_YANO = (
    "Yano (1985), Properties of very soft ground reclaimed by dredged marine clay and their "
    "prediction"
)
_OWN = Message("Softground; see docs/settling.md")
_SLURRY = Message("Marine clay in sea water, placed at 500 to 2,000 % water content.")

# Id, title, equation, units, validity.
_FROM_YANO = [
    (
        "yano-1985",
        Message("Very soft ground reclaimed with dredged clay"),
        Message("Eqs. 1 to 6 for consistency; the rest for settling"),
        Message("See each equation"),
        Message("Japanese marine clays, dredged by pump and settled in seawater."),
    ),
    (
        "yano-1985/segregation",
        Message("Depth of segregation (§2)"),
        Message(
            "Greatest curvature of Hsz / Hs against z / H, or the knee of the mean share over "
            "0.02 mm"
        ),
        "cm, %",
        Message("A column sliced soon after settling; the curvature fades with consolidation."),
    ),
    (
        "yano-1985/eq-7",
        Message("Consolidation settling curve (eqs. 7 and 8)"),
        "H = h1 t^−cs",
        Message("Columns: cm, min. Field: m, days from the start of filling"),
        sentences(Message("From t0 to t100; no creep."), _SLURRY),
    ),
    (
        "yano-1985/eq-9",
        Message("Height against solids"),
        "H = h2 Hs^C_K",
        "cm",
        sentences(Message("One initial water content; 0 < C_K ≤ 1."), _SLURRY),
    ),
    (
        "yano-1985/eq-10",
        Message("Low-stress compression curve (eqs. 10 to 14)"),
        "1 + e = C_K h2 (p / (ρs − ρf))^(C_K − 1)",
        Message("p in gf/cm², h2 in cm, densities in g/cm³"),
        Message("Stresses of self-weight."),
    ),
    (
        "yano-1985/eq-15",
        Message("Virtual start of consolidation"),
        "H'0 = h2(t0) Hs; t'0 = (h1 / H'0)^(1 / cs)",
        Message("As eq. 7"),
        Message("Neglects consolidation of 1 cm of solids before t0."),
    ),
    (
        "yano-1985/eq-16",
        Message("Degree of self-weight consolidation"),
        "Us = (H'0 − H) / (H'0 − H100)",
        "%",
        Message("From the virtual start to t100."),
    ),
    (
        "yano-1985/eq-17",
        Message("End of self-weight consolidation"),
        "t100 = (h1 / H100)^(1 / cs)",
        Message("As eq. 7"),
        Message("Very sensitive to H100: 1 % in it is 1 / cs % in time."),
    ),
    (
        "yano-1985/eq-20",
        Message("Water content against depth (eqs. 17' to 20)"),
        "Hs = (z / h2)^(1 / C_K); w = (ρf / ρs)(h2 C_K Hs^(C_K − 1) − 1)",
        Message("cm; C_K and h2 at that degree of consolidation"),
        Message("Capped at the placed slurry's near the surface."),
    ),
    (
        "yano-1985/filling",
        Message("Continuous filling (§4.4)"),
        Message("The mud line rises at a steady rate, measured against the filling rate"),
        Message("cm/day"),
        Message("The caller's tested rates; the paper's were 5 to 50 cm/day."),
    ),
    (
        "yano-1985/low-stress-mv",
        Message("Compressibility of sedimented slurry (§5)"),
        "mv = 0.15 / p",
        Message("Any one unit of stress"),
        Message("A general trend of several clays, to about 29 kPa. For screening only."),
    ),
    (
        "yano-1985/low-stress-cv",
        Message("Fall of cv at low stress (§5)"),
        "cv = cv0 min(p / 29.4, 1)^n; k = cv mv γf",
        "kPa",
        Message("The paper gives the trend alone. The power law is Softground's form of it."),
    ),
    (
        "yano-1985/strength",
        Message("Strength from the time factor (§6)"),
        "τ = (τ/p)(Tu) · p; Tu = (H100 / H)(t / t100); p = (ρs − ρf) g Hs",
        "kPa",
        Message("Self-weight only, with the caller's curve. The paper measured it at mid-depth."),
    ),
]
_OF_OUR_OWN = [
    (
        "settling",
        Message("Procedures of the settling service"),
        Message("See each part"),
        "SI",
        Message("See each part"),
    ),
    (
        "settling/stage-picks",
        Message("Stages of a settling curve"),
        Message("The division into constant rate, consolidation and creep with the least BIC"),
        "cm, min",
        Message("Creep is flatter than 0.03 and than cs / 3. Checked on synthetic columns only."),
    ),
    (
        "settling/calibration",
        Message("Finite-strain laws from columns"),
        Message("Weighted least squares on ln H, ln e and ln k; covariance from the Jacobian"),
        Message("σ' in kPa, k in m/s"),
        Message(
            "Power laws; no flocculation, segregation or creep. Checked on synthetic columns only."
        ),
    ),
    (
        "settling/equivalent-column",
        Message("A pond of varying area, or with sand, as one column"),
        Message("A H + sand = V(H) at the end of filling"),
        "m, m², m³",
        Message(
            "Level mud; the floor settles alike everywhere. Banks much narrower than the pond."
        ),
    ),
    (
        "settling/drains",
        Message("Vertical drains in a pond"),
        Message("Equal-strain radial flow, 8 kh u / (γ μ de²), with Hansbo's μ for smear"),
        "m, kPa",
        Message("No well resistance, kinking or clogging."),
    ),
    (
        "settling/strength-ratio",
        Message("Strength from effective stress"),
        Message("su = ratio · σ'v"),
        "kPa",
        Message("The caller's ratio; no gain from ageing or from a removed surcharge."),
    ),
    (
        "settling/capacity",
        Message("Capacity of a pond"),
        Message(
            "Peak mud level against crest less freeboard; the schedule is scaled until they meet"
        ),
        "m, m³",
        Message("No solids leave with the effluent, and the crest does not settle."),
    ),
    (
        "settling/ensemble",
        Message("Monte Carlo ensemble"),
        Message("Percentiles of seeded members; Wilson's interval; Spearman's rank correlation"),
        Message("As the inputs"),
        Message("Spread of the inputs only, not the error of the model."),
    ),
    (
        "settling/improvement",
        Message("Cap, drains and surcharge for a hand-over"),
        Message("Searches on the whole history; residual is the greatest fall after hand-over"),
        Message("m, kPa, days"),
        Message("Creep only where a creep index is given; no check of stability."),
    ),
    (
        "settling/creep",
        Message("Creep of fill and seabed after primary consolidation"),
        "s = Σ Cαe Hs log10(t / t95)",
        Message("m, kPa, days"),
        Message(
            "Each soil creeps from 95 % of its own primary compression, and ages count from the "
            "start of capping. A surcharge is not credited with slowing creep."
        ),
    ),
]
_GIBSON = (
    "gibson-1967",
    Message("Finite-strain consolidation under self-weight"),
    Message("∂e/∂t = ∂/∂z [k / (γf (1 + e)) ∂u/∂z], z being the height of solids"),
    Message("m, kPa, days; k in m/s"),
    Message(
        "Saturated, submerged, one-dimensional; placed at up to 2,000 % water content. The law is "
        "read at σ' plus the stress at which it gives the placed void ratio, or plus 0.1 kPa if "
        "less."
    ),
)
_GIBSON_SOURCE = (
    "Gibson, England and Hussey (1967), The theory of one-dimensional consolidation of saturated "
    "clays, 1, Géotechnique 17, 261–273"
)

METHODS = [
    Method.of(id_, title, source, equation, units, validity)
    for source, rows in ((_YANO, _FROM_YANO), (_GIBSON_SOURCE, [_GIBSON]), (_OWN, _OF_OUR_OWN))
    for id_, title, equation, units, validity in rows
]
