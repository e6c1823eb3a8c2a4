"""The methods of the consistency service."""

from softground.methods import Method

_KUMAMOTO = "Kumamoto (2014), The consistency of sand-clay mixed soils"
_YANO = (
    "Yano (1985), Properties of very soft ground reclaimed by dredged marine clay and their "
    "prediction"
)
_UNCHECKED = "not checked against the standard's text"
_MIXTURES = "Over 20 % fines; tested from 36 % and to wL 182 %. Less reliable for silty fines."
_PER_CENT = "Limits in %; F is the fraction under 75 µm"
_SANDY_CLAY = "Saturated sandy clay with under 35 % clay; no correction from 35 % up."
_STRESSES = "kPa"
_MARINE = "Marine clays of Ip 23 to 70 mixed with their own sand."
_SAND_UNITS = "Limits in %; ms is the fraction from 75 to 425 µm"
_SILT_UNITS = "Limits in %; fm is the mass from 20 to 75 µm over that under 20 µm"
_SILT_RANGE = "fm from 0.15 to 0.8, in seawater."

# Equation number, title, equation, units, validity.
_KUMAMOTO_EQUATIONS = [
    (
        3,
        "Liquid limit from specific surface",
        "wL = 0.56 S + 19",
        "wL in %; S in m²/g (the paper states no unit)",
        "Farrar and Coleman's fit to 19 British clays, as Kumamoto quotes it.",
    ),
    (
        6,
        "Specific surface of a mixture",
        "Sm = F Sf + (1 − F) Ss",
        "m²/g; F is the fraction under 75 µm",
        "Any mixture.",
    ),
    (
        7,
        "Liquid limit of a mixture from its surface",
        "wLm = F wLf + 19 (1 − F)",
        _PER_CENT,
        "Over 20 % fines. The step before eq. 8, which fits tests better.",
    ),
    (8, "Liquid limit of a mixture", "wLm = (1.2 F − 0.2) wLf + 19 (1 − F)", _PER_CENT, _MIXTURES),
    (10, "Plasticity index of a mixture", "Ipm = (1.2 F − 0.2) Ipf", _PER_CENT, _MIXTURES),
    (
        11,
        "Plastic limit of a mixture",
        "wPm = (1.2 F − 0.2) wPf + 19 (1 − F)",
        _PER_CENT,
        _MIXTURES,
    ),
    (
        12,
        "Cc from the liquid limit",
        "Cc = a (wL − b); Europe 0.009, 10; Japan on average 0.0125, 20",
        "wL in %",
        "Clay with wL above b. Japanese fits span a = 0.004 to 0.03, b = 0 to 30.",
    ),
    (
        13,
        "Cc from both limits",
        "Cc = a Ip wL / wP + b",
        "Limits in %",
        "That of the caller's coefficients; the paper gives none.",
    ),
    (
        14,
        "Cc from the plasticity index",
        "Cc = 0.0133 Ip",
        "Ip in %",
        "Remoulded mixtures of Ip 8 to 138. Natural structure is not allowed for.",
    ),
    (15, "Corrected shear strength", "τf = α qu / 2 + β σ3", _STRESSES, _SANDY_CLAY),
    (
        17,
        "Correction of cohesion",
        "α = 0.75 C^−0.28",
        "C is the fraction under 5 µm (eq. 16)",
        "C under 0.35; 1 from there up. Unbounded towards 0.",
    ),
    (
        18,
        "Correction for friction",
        "β = 0.0016 C^−1.77 − 0.01",
        "C is the fraction under 5 µm (eq. 16)",
        "C under 0.35; 0 from there up. Unbounded towards 0.",
    ),
    (19, "Mean effective stress", "σ'm = σ'v (1 + 2 K0) / 3", _STRESSES, "Level ground."),
    (
        20,
        "K0 from φ' (eqs. 20 to 22)",
        "K0 = (3 − η) / (3 + 2 η); η = √(M² + 2.25) − 1.5; M = 6 sin φ' / (3 − sin φ')",
        "φ' in degrees",
        "Normally consolidated soil, as modified Cam clay.",
    ),
    (
        23,
        "Mean effective stress at φ' near 35°",
        "σ'm = 0.7 σ'v",
        _STRESSES,
        "A rounding: eqs. 19 to 22 give 0.727 at 35°.",
    ),
    (24, "Mean total stress", "σm = σ'm + γw (h + z)", "kPa, kN/m³, m", "Hydrostatic pore water."),
    (25, "In-situ shear strength", "τf = α qu / 2 + β σm", _STRESSES, _SANDY_CLAY),
]
_YANO_EQUATIONS = [
    (
        1,
        "Fines diluted by sand",
        "Fn = Fn0 (1 − ms)",
        "Contents in %; ms is the fraction from 75 to 425 µm",
        "Any mixture.",
    ),
    (
        2,
        "Sand-free liquid limit",
        "wL0 = (wL − b1) / (1 − ms) + b1; b1 = 17 in seawater, 0 leached",
        _SAND_UNITS,
        _MARINE,
    ),
    (
        3,
        "Sand-free plastic limit",
        "wP0 = (wP − b2) / (1 − ms) + b2; b2 = 11 in seawater, 0 leached",
        _SAND_UNITS,
        _MARINE,
    ),
    (
        4,
        "Sand-free plasticity index",
        "Ip0 = (Ip − b) / (1 − ms) + b; b = 6 in seawater, 0 leached",
        _SAND_UNITS,
        _MARINE,
    ),
    (5, "Liquid limit against coarse silt", "wL0 = wL00 − 64 fm", _SILT_UNITS, _SILT_RANGE),
    (
        6,
        "Apparent liquid limit",
        "wL00 = (wL − b1) / (1 − ms) + b1 + 64 fm",
        _SILT_UNITS,
        _SILT_RANGE,
    ),
]
_CONE_UNITS = "Water content in %; penetration in mm"
# Id, title, source, equation, units, validity.
_OTHERS = [
    (
        "kumamoto-2014",
        "Consistency of sand-clay mixtures",
        _KUMAMOTO,
        "Eqs. 3 to 25",
        "%, kPa",
        "Kasaoka clay and bentonite mixed with river sand; wL 21 to 182 %.",
    ),
    (
        "yano-1985",
        "Very soft ground reclaimed with dredged clay",
        _YANO,
        "Eqs. 1 to 6 for consistency; the rest for settling",
        "See each equation",
        "Japanese marine clays, dredged by pump and settled in seawater.",
    ),
    (
        "dilution",
        "Simple dilution",
        "Mass balance, with coarse grains that hold no water",
        "limit = F × limit of the fines",
        _PER_CENT,
        "Over 20 % fines; best where coarse grains float in the clay.",
    ),
    (
        "salt-correction",
        "Salt correction of water content",
        "Mass balance, as in Ocean Drilling Program Leg 186, Table T5",
        "w' = w / (1 − r − r w)",
        "Fractions; r is salt over pore fluid",
        "While r w < 1 − r.",
    ),
    (
        "casagrande",
        "Liquid limit by the cup",
        f"JIS A 1205; {_UNCHECKED}",
        "Least-squares line of w on log10 N, at N = 25",
        "Water content in %; N in blows",
        "Four or more readings on both sides of 25 blows.",
    ),
    (
        "casagrande/one-point",
        "Liquid limit from one reading",
        f"ASTM D4318; {_UNCHECKED}",
        "wL = w (N / 25)^0.121",
        "Water content in %; N in blows",
        "20 to 30 blows.",
    ),
    (
        "fall-cone",
        "Liquid limit by the fall cone",
        f"JGS 0142 and ISO 17892-12; {_UNCHECKED}",
        "Least-squares line of w on penetration",
        _CONE_UNITS,
        "Not converted to the cup's value, from which it can differ.",
    ),
    (
        "fall-cone/jgs-0142",
        "60 g, 60° cone at 11.5 mm",
        f"JGS 0142; {_UNCHECKED}",
        "w linear in penetration, at 11.5 mm",
        _CONE_UNITS,
        "8 to 15 mm.",
    ),
    (
        "fall-cone/iso-17892-12-80g",
        "80 g, 30° cone at 20 mm",
        f"ISO 17892-12; {_UNCHECKED}",
        "w linear in penetration, at 20 mm",
        _CONE_UNITS,
        "15 to 25 mm.",
    ),
    (
        "fall-cone/iso-17892-12-60g",
        "60 g, 60° cone at 10 mm",
        f"ISO 17892-12; {_UNCHECKED}",
        "w linear in log10 penetration, at 10 mm",
        _CONE_UNITS,
        "7 to 15 mm.",
    ),
    (
        "plastic-limit",
        "Plastic limit by threads",
        f"JIS A 1205; {_UNCHECKED}",
        "Mean water content of the threads",
        "%",
        "Below the liquid limit; otherwise the soil is non-plastic.",
    ),
    (
        "consistency-indices",
        "Consistency indices",
        "Definitions",
        "Ip = wL − wP; IL = (w − wP) / Ip; Ic = (wL − w) / Ip; A = Ip / per cent under 2 µm",
        "Limits and contents in %",
        "Plastic soil.",
    ),
    (
        "plasticity-chart",
        "Plasticity chart",
        f"JGS 0051 and ASTM D2487; {_UNCHECKED}",
        "A line Ip = 0.73 (wL − 20); U line Ip = 0.9 (wL − 8); wL = 50",
        "Limits in %",
        "Limits measured on the part under 425 µm.",
    ),
    (
        "grading-curve",
        "Reading a grading curve",
        "Definitions, on the size classes of JGS 0051",
        "Linear in log size; Uc = D60 / D10; Uc' = D30² / (D10 D60)",
        "mm; % passing",
        "Between the finest and the coarsest reading.",
    ),
    (
        "jgs-0051",
        "Japanese soil classification",
        f"JGS 0051; {_UNCHECKED}, but against laboratories' symbols",
        "Fractions at 5, 15 and 50 %; uniformity at 10; the plasticity chart",
        "%",
        "Natural soil under 75 mm.",
    ),
    (
        "astm-d2487",
        "Unified Soil Classification System",
        f"ASTM D2487; {_UNCHECKED}",
        "Fines at 5, 12 and 50 %; uniformity and curvature; the plasticity chart",
        "%",
        "Natural soil under 75 mm.",
    ),
]


def _method(*values: str) -> Method:
    return Method.of(*values)


METHODS = [
    *(_method(*row) for row in _OTHERS),
    *(
        _method(f"{paper}/eq-{number}", title, source, *rest)
        for paper, source, equations in (
            ("kumamoto-2014", _KUMAMOTO, _KUMAMOTO_EQUATIONS),
            ("yano-1985", _YANO, _YANO_EQUATIONS),
        )
        for number, title, *rest in equations
    ),
]
