"""The methods of the consistency service."""

from softground.messages import Message
from softground.methods import Method

_KUMAMOTO = "Kumamoto (2014), The consistency of sand-clay mixed soils"
_YANO = (
    "Yano (1985), Properties of very soft ground reclaimed by dredged marine clay and their "
    "prediction"
)
_MIXTURES = Message(
    "Over 20 % fines; tested from 36 % and to wL 182 %. Less reliable for silty fines."
)
_PER_CENT = Message("Limits in %; F is the fraction under 75 µm")
_SANDY_CLAY = Message("Saturated sandy clay with under 35 % clay; no correction from 35 % up.")
_STRESSES = "kPa"
_MARINE = Message("Marine clays of Ip 23 to 70 mixed with their own sand.")
_SAND_UNITS = Message("Limits in %; ms is the fraction from 75 to 425 µm")
_SILT_UNITS = Message("Limits in %; fm is the mass from 20 to 75 µm over that under 20 µm")
_SILT_RANGE = Message("fm from 0.15 to 0.8, in seawater.")


def _unchecked(standard: str) -> Message:
    return Message("{standard}; not checked against the standard's text", standard=standard)


# Equation number, title, equation, units, validity.
_KUMAMOTO_EQUATIONS = [
    (
        3,
        Message("Liquid limit from specific surface"),
        "wL = 0.56 S + 19",
        Message("wL in %; S in m²/g (the paper states no unit)"),
        Message("Farrar and Coleman's fit to 19 British clays, as Kumamoto quotes it."),
    ),
    (
        6,
        Message("Specific surface of a mixture"),
        "Sm = F Sf + (1 − F) Ss",
        Message("m²/g; F is the fraction under 75 µm"),
        Message("Any mixture."),
    ),
    (
        7,
        Message("Liquid limit of a mixture from its surface"),
        "wLm = F wLf + 19 (1 − F)",
        _PER_CENT,
        Message("Over 20 % fines. The step before eq. 8, which fits tests better."),
    ),
    (
        8,
        Message("Liquid limit of a mixture"),
        "wLm = (1.2 F − 0.2) wLf + 19 (1 − F)",
        _PER_CENT,
        _MIXTURES,
    ),
    (10, Message("Plasticity index of a mixture"), "Ipm = (1.2 F − 0.2) Ipf", _PER_CENT, _MIXTURES),
    (
        11,
        Message("Plastic limit of a mixture"),
        "wPm = (1.2 F − 0.2) wPf + 19 (1 − F)",
        _PER_CENT,
        _MIXTURES,
    ),
    (
        12,
        Message("Cc from the liquid limit"),
        Message("Cc = a (wL − b); Europe 0.009, 10; Japan on average 0.0125, 20"),
        Message("wL in %"),
        Message("Clay with wL above b. Japanese fits span a = 0.004 to 0.03, b = 0 to 30."),
    ),
    (
        13,
        Message("Cc from both limits"),
        "Cc = a Ip wL / wP + b",
        Message("Limits in %"),
        Message("That of the caller's coefficients; the paper gives none."),
    ),
    (
        14,
        Message("Cc from the plasticity index"),
        "Cc = 0.0133 Ip",
        Message("Ip in %"),
        Message("Remoulded mixtures of Ip 8 to 138. Natural structure is not allowed for."),
    ),
    (15, Message("Corrected shear strength"), "τf = α qu / 2 + β σ3", _STRESSES, _SANDY_CLAY),
    (
        17,
        Message("Correction of cohesion"),
        "α = 0.75 C^−0.28",
        Message("C is the fraction under 5 µm (eq. 16)"),
        Message("C under 0.35; 1 from there up. Unbounded towards 0."),
    ),
    (
        18,
        Message("Correction for friction"),
        "β = 0.0016 C^−1.77 − 0.01",
        Message("C is the fraction under 5 µm (eq. 16)"),
        Message("C under 0.35; 0 from there up. Unbounded towards 0."),
    ),
    (
        19,
        Message("Mean effective stress"),
        "σ'm = σ'v (1 + 2 K0) / 3",
        _STRESSES,
        Message("Level ground."),
    ),
    (
        20,
        Message("K0 from φ' (eqs. 20 to 22)"),
        "K0 = (3 − η) / (3 + 2 η); η = √(M² + 2.25) − 1.5; M = 6 sin φ' / (3 − sin φ')",
        Message("φ' in degrees"),
        Message("Normally consolidated soil, as modified Cam clay."),
    ),
    (
        23,
        Message("Mean effective stress at φ' near 35°"),
        "σ'm = 0.7 σ'v",
        _STRESSES,
        Message("A rounding: eqs. 19 to 22 give 0.727 at 35°."),
    ),
    (
        24,
        Message("Mean total stress"),
        "σm = σ'm + γw (h + z)",
        "kPa, kN/m³, m",
        Message("Hydrostatic pore water."),
    ),
    (25, Message("In-situ shear strength"), "τf = α qu / 2 + β σm", _STRESSES, _SANDY_CLAY),
]
_YANO_EQUATIONS = [
    (
        1,
        Message("Fines diluted by sand"),
        "Fn = Fn0 (1 − ms)",
        Message("Contents in %; ms is the fraction from 75 to 425 µm"),
        Message("Any mixture."),
    ),
    (
        2,
        Message("Sand-free liquid limit"),
        Message("wL0 = (wL − b1) / (1 − ms) + b1; b1 = 17 in seawater, 0 leached"),
        _SAND_UNITS,
        _MARINE,
    ),
    (
        3,
        Message("Sand-free plastic limit"),
        Message("wP0 = (wP − b2) / (1 − ms) + b2; b2 = 11 in seawater, 0 leached"),
        _SAND_UNITS,
        _MARINE,
    ),
    (
        4,
        Message("Sand-free plasticity index"),
        Message("Ip0 = (Ip − b) / (1 − ms) + b; b = 6 in seawater, 0 leached"),
        _SAND_UNITS,
        _MARINE,
    ),
    (
        5,
        Message("Liquid limit against coarse silt"),
        "wL0 = wL00 − 64 fm",
        _SILT_UNITS,
        _SILT_RANGE,
    ),
    (
        6,
        Message("Apparent liquid limit"),
        "wL00 = (wL − b1) / (1 − ms) + b1 + 64 fm",
        _SILT_UNITS,
        _SILT_RANGE,
    ),
]
_CONE_UNITS = Message("Water content in %; penetration in mm")
# Id, title, source, equation, units, validity.
_OTHERS = [
    (
        "kumamoto-2014",
        Message("Consistency of sand-clay mixtures"),
        _KUMAMOTO,
        Message("Eqs. 3 to 25"),
        "%, kPa",
        Message("Kasaoka clay and bentonite mixed with river sand; wL 21 to 182 %."),
    ),
    (
        "yano-1985",
        Message("Very soft ground reclaimed with dredged clay"),
        _YANO,
        Message("Eqs. 1 to 6 for consistency; the rest for settling"),
        Message("See each equation"),
        Message("Japanese marine clays, dredged by pump and settled in seawater."),
    ),
    (
        "dilution",
        Message("Simple dilution"),
        Message("Mass balance, with coarse grains that hold no water"),
        Message("limit = F × limit of the fines"),
        _PER_CENT,
        Message("Over 20 % fines; best where coarse grains float in the clay."),
    ),
    (
        "salt-correction",
        Message("Salt correction of water content"),
        Message("Mass balance, as in Ocean Drilling Program Leg 186, Table T5"),
        "w' = w / (1 − r − r w)",
        Message("Fractions; r is salt over pore fluid"),
        Message("While r w < 1 − r."),
    ),
    (
        "casagrande",
        Message("Liquid limit by the cup"),
        _unchecked("JIS A 1205"),
        Message("Least-squares line of w on log10 N, at N = 25"),
        Message("Water content in %; N in blows"),
        Message("Four or more readings on both sides of 25 blows."),
    ),
    (
        "casagrande/one-point",
        Message("Liquid limit from one reading"),
        _unchecked("ASTM D4318"),
        "wL = w (N / 25)^0.121",
        Message("Water content in %; N in blows"),
        Message("20 to 30 blows."),
    ),
    (
        "fall-cone",
        Message("Liquid limit by the fall cone"),
        _unchecked(Message("{first} and {second}", first="JGS 0142", second="ISO 17892-12")),
        Message("Least-squares line of w on penetration"),
        _CONE_UNITS,
        Message("Not converted to the cup's value, from which it can differ."),
    ),
    (
        "fall-cone/jgs-0142",
        Message("60 g, 60° cone at 11.5 mm"),
        _unchecked("JGS 0142"),
        Message("w linear in penetration, at 11.5 mm"),
        _CONE_UNITS,
        Message("8 to 15 mm."),
    ),
    (
        "fall-cone/iso-17892-12-80g",
        Message("80 g, 30° cone at 20 mm"),
        _unchecked("ISO 17892-12"),
        Message("w linear in penetration, at 20 mm"),
        _CONE_UNITS,
        Message("15 to 25 mm."),
    ),
    (
        "fall-cone/iso-17892-12-60g",
        Message("60 g, 60° cone at 10 mm"),
        _unchecked("ISO 17892-12"),
        Message("w linear in log10 penetration, at 10 mm"),
        _CONE_UNITS,
        Message("7 to 15 mm."),
    ),
    (
        "plastic-limit",
        Message("Plastic limit by threads"),
        _unchecked("JIS A 1205"),
        Message("Mean water content of the threads"),
        "%",
        Message("Below the liquid limit; otherwise the soil is non-plastic."),
    ),
    (
        "consistency-indices",
        Message("Consistency indices"),
        Message("Definitions"),
        Message(
            "Ip = wL − wP; IL = (w − wP) / Ip; Ic = (wL − w) / Ip; A = Ip / per cent under 2 µm"
        ),
        Message("Limits and contents in %"),
        Message("Plastic soil."),
    ),
    (
        "plasticity-chart",
        Message("Plasticity chart"),
        _unchecked(Message("{first} and {second}", first="JGS 0051", second="ASTM D2487")),
        Message("A line Ip = 0.73 (wL − 20); U line Ip = 0.9 (wL − 8); wL = 50"),
        Message("Limits in %"),
        Message("Limits measured on the part under 425 µm."),
    ),
    (
        "grading-curve",
        Message("Reading a grading curve"),
        Message("Definitions, on the size classes of JGS 0051"),
        Message("Linear in log size; Uc = D60 / D10; Uc' = D30² / (D10 D60)"),
        Message("mm; % passing"),
        Message("Between the finest and the coarsest reading."),
    ),
    (
        "jgs-0051",
        Message("Japanese soil classification"),
        Message(
            "JGS 0051; not checked against the standard's text, but against laboratories' symbols"
        ),
        Message("Fractions at 5, 15 and 50 %; uniformity at 10; the plasticity chart"),
        "%",
        Message("Natural soil under 75 mm."),
    ),
    (
        "astm-d2487",
        Message("Unified Soil Classification System"),
        _unchecked("ASTM D2487"),
        Message("Fines at 5, 12 and 50 %; uniformity and curvature; the plasticity chart"),
        "%",
        Message("Natural soil under 75 mm."),
    ),
]


METHODS = [
    *(Method.of(*row) for row in _OTHERS),
    *(
        Method.of(f"{paper}/eq-{number}", title, source, *rest)
        for paper, source, equations in (
            ("kumamoto-2014", _KUMAMOTO, _KUMAMOTO_EQUATIONS),
            ("yano-1985", _YANO, _YANO_EQUATIONS),
        )
        for number, title, *rest in equations
    ),
]
