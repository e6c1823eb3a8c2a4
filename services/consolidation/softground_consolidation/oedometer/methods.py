"""The catalogue entries of the oedometer routes."""

from softground.messages import Message
from softground.methods import Method

_SHIMIZU = (
    "Shimizu and Tanigawa (2009), Primary and secondary consolidation behavior in oedometer "
    "tests of saturated cohesive soil"
)
_JIS = Message(
    "JIS A 1217, one-dimensional consolidation by incremental loading (not checked against the "
    "standard's text; checked against laboratories' completed sheets)"
)
_OWN = Message("Softground; see docs/oedometer.md")
_FUJINOMORI = Message(
    "Studied on reconsolidated Fujinomori clay, 10 to 40 mm high, 9.8 to 1,256 kPa"
)
_TIME_UNITS = Message("t in min, d in mm, cv in cm²/day and m²/year")
_CURVE_UNITS = Message("p in kPa")
_KNEE = Message("A first-loading curve with a knee inside the tested stresses")


def _as_cited(source: str) -> Message:
    return Message(
        "{source}, as cited and implemented by pySigmaP (not checked against the original)",
        source=source,
    )


_DID_NOT_FIT = Message("{studied}, where it did not fit", studied=_FUJINOMORI)
# id, title, source, equation, units, validity
_ENTRIES = [
    (
        "jis-a-1217",
        Message("Incremental-loading oedometer test"),
        _JIS,
        Message("See its parts"),
        "SI",
        Message("Saturated fine soil"),
    ),
    (
        "jis-a-1217/stage",
        Message("The stage table"),
        _JIS,
        "mv = (ΔH / mean H) / Δp; k = cv mv γw; e = H / Hs − 1; r = (d100 − d0) / ΔH",
        Message("H in mm, p in kPa, mv in m²/kN, k in m/s, γw = 9.81 kN/m³"),
        Message("Saturated fine soil"),
    ),
    (
        "jis-a-1217/root-time",
        Message("Root-time method (Taylor)"),
        _JIS,
        Message(
            "t90 where a line from d0 with 1.15 times the initial line's abscissae meets the "
            "curve; cv = 0.848 H² / t90, H the drainage path at mean height"
        ),
        _TIME_UNITS,
        Message("At least three readings before 60 % consolidation, and readings past 90 %"),
    ),
    (
        "jis-a-1217/compression-index",
        Message("Compression index"),
        _JIS,
        Message("Cc = −Δe / Δlog10 p on the steepest straight part"),
        _CURVE_UNITS,
        Message("Loads well past yield"),
    ),
    (
        "jis-a-1217/mikasa",
        Message("Yield stress by Mikasa's method"),
        _JIS,
        Message(
            "From where the slope Cc' = 0.1 + 0.25 Cc touches the curve, a line of slope Cc' / 2 "
            "to the virgin line"
        ),
        _CURVE_UNITS,
        Message("A first-loading curve with a knee inside the tested stresses, and Cc above 0.133"),
    ),
    (
        "jis-a-1217/casagrande",
        Message("Yield stress by Casagrande's method"),
        _as_cited("Casagrande (1936)"),
        Message(
            "From the point of greatest curvature, the bisector of tangent and horizontal to the "
            "virgin line; a unit of e is drawn as long as a log cycle"
        ),
        _CURVE_UNITS,
        _KNEE,
    ),
    (
        "oedometer",
        Message("Further ways to read an oedometer test"),
        _OWN,
        Message("See its parts"),
        "SI",
        Message("Saturated fine soil"),
    ),
    (
        "oedometer/log-time",
        Message("Log-time method (Casagrande)"),
        Message("The textbook construction, checked against Terzaghi's solution"),
        Message(
            "d0 = 2 d(t1) − d(4 t1); d100 where the steepest tangent meets the secondary line; cv "
            "= 0.197 H² / t50"
        ),
        _TIME_UNITS,
        Message("An S-shaped curve against log t"),
    ),
    (
        "oedometer/terzaghi-fit",
        Message("Least-squares fit of Terzaghi's curve"),
        _OWN,
        Message("d = d0 + (d100 − d0) U(cv t / H²), on the readings up to t100"),
        _TIME_UNITS,
        Message("At least five readings, reaching about 70 % consolidation"),
    ),
    (
        "oedometer/swelling-index",
        Message("Swelling and recompression indices"),
        _OWN,
        Message("Cs, Cr = −Δe / Δlog10 p between the ends of each branch"),
        _CURVE_UNITS,
        Message("Depends on how far the specimen was unloaded"),
    ),
    (
        "oedometer/pacheco-silva",
        Message("Yield stress by Pacheco Silva's method"),
        _as_cited("Pacheco Silva (1970)"),
        Message("Along e0 to the virgin line, down to the curve, across to the virgin line"),
        _CURVE_UNITS,
        _KNEE,
    ),
    (
        "oedometer/becker",
        Message("Yield stress by the work method"),
        _as_cited("Becker, Crooks, Been and Jefferies (1987)"),
        Message("The crossing of two lines of W = Σ mean p × Δε against p"),
        Message("p in kPa, W in kJ/m³"),
        _KNEE,
    ),
    (
        "oedometer/butterfield",
        Message("Yield stress by the bilogarithmic method"),
        _as_cited("Butterfield (1979)"),
        Message("The crossing of two lines of ln(1 + e) against log p"),
        _CURVE_UNITS,
        _KNEE,
    ),
    (
        "oedometer/design-values",
        Message("Design cv and Cα of a test"),
        _OWN,
        Message(
            "cv at p0 + Δp / 2 on log–log axes, or its geometric mean beyond yield; Cα is the "
            "mean beyond yield"
        ),
        Message("p in kPa, cv in cm²/day and m²/year"),
        Message("The field rate is often higher than a specimen's"),
    ),
    (
        "shimizu-2009",
        Message("Primary and secondary consolidation in the oedometer"),
        _SHIMIZU,
        Message("See its parts"),
        "SI",
        _FUJINOMORI,
    ),
    (
        "shimizu-2009/eq-1",
        Message("Rate of secondary compression"),
        _SHIMIZU,
        "Cα = dε / d log10 t; Cαe = Cα (1 + e)",
        Message("Strain as a fraction of the increment's initial height"),
        Message("After the end of primary"),
    ),
    (
        "shimizu-2009/eq-2",
        Message("Secondary and primary strain"),
        _SHIMIZU,
        Message("εs = Cα log10(t / t0); εp = ε − εs (eqs. 2 and 3)"),
        Message("t in min"),
        "t ≥ t0",
    ),
    (
        "shimizu-2009/eq-5",
        Message("Terzaghi's degree of consolidation"),
        _SHIMIZU,
        Message(
            "U = 1 − Σ (2 / M²) exp(−M² Tv), M = (2m + 1) π / 2; Tv = cv t / H² (eq. 4 is printed "
            "inverted)"
        ),
        Message("Dimensionless"),
        Message("Uniform initial excess pore pressure, constant cv"),
    ),
    (
        "shimizu-2009/eq-9",
        Message("cv from t90"),
        _SHIMIZU,
        "cv = Tv90 H² / t90, Tv90 = 0.848",
        _TIME_UNITS,
        Message("Constant cv"),
    ),
    (
        "shimizu-2009/hypothesis-1",
        Message("Creep after primary consolidation"),
        _SHIMIZU,
        Message("t0 = t_EOP; ε' = ε_EOP U with the root-time cv (eqs. 6 and 7)"),
        Message("t in min"),
        _DID_NOT_FIT,
    ),
    (
        "shimizu-2009/hypothesis-2",
        Message("Creep during primary consolidation"),
        _SHIMIZU,
        Message("t0 < t_EOP; t90 at εp = 0.9 εp_EOP; εp' = εp_EOP U (eqs. 8 to 10)"),
        Message("t in min"),
        _DID_NOT_FIT,
    ),
    (
        "shimizu-2009/pore-pressure",
        Message("End of primary and B value"),
        _SHIMIZU,
        Message(
            "B = Δu_max / Δp; t_EOP when Δu is down to 1 % of its peak (the paper judged by eye)"
        ),
        Message("u and p in kPa, t in min"),
        Message("An undrained, well flushed base"),
    ),
    (
        "shimizu-2009/side-friction",
        Message("Side friction"),
        _SHIMIZU,
        Message("Friction = p − p_u; transmitted ratio = p_u,max / p"),
        Message("p in kPa"),
        Message("Includes the friction of the apparatus"),
    ),
    (
        "shimizu-2009/h-squared",
        Message("The H² rule"),
        _SHIMIZU,
        Message("t ∝ Hⁿ on initial heights; Terzaghi's theory gives n = 2"),
        Message("H in mm, t in min"),
        Message("One soil under one load increment"),
    ),
]

METHODS = [Method.of(*entry) for entry in _ENTRIES]
