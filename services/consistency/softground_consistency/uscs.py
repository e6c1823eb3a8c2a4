"""The Unified Soil Classification System, ASTM D2487."""

from dataclasses import dataclass

import numpy as np

from softground.messages import Message
from softground.tables import Floats
from softground_consistency.plasticity import HIGH_LIQUID_LIMIT_PCT, at_least, exceeds, is_clay
from softground_consistency.samples import Classes, Samples, name_classes

_UNKNOWN, _SILT, _SILTY_CLAY, _CLAY = range(4)
_CHART_REASONS = {
    _SILT: Message("The fines are non-plastic, have Ip under 4, or plot below the A line."),
    _SILTY_CLAY: Message("The fines have Ip from 4 to 7 and plot on or above the A line."),
    _CLAY: Message("The fines have Ip over 7 and plot on or above the A line."),
}
_FINE_NAMES = {
    "ML": "silt",
    "MH": "elastic silt",
    "CL-ML": "silty clay",
    "CL": "lean clay",
    "CH": "fat clay",
}
# Fines reach none of these when unknown; then clean, dual, with fines, and three of fine soil.
_FINES_BANDS = (
    (at_least, 0),
    (at_least, 5),
    (exceeds, 12),
    (at_least, 50),
    (exceeds, 70),
    (exceeds, 85),
)
_UNGRADED, _CLEAN, _DUAL, _WITH_FINES, _MUCH_COARSE, _SOME_COARSE, _LITTLE_COARSE = range(7)
_BAND_REASONS = {
    _CLEAN: Message("Fines are under 5 %: clean coarse-grained soil."),
    _DUAL: Message("Fines are from 5 to 12 %: coarse-grained soil with a dual symbol."),
    _WITH_FINES: Message("Fines are over 12 and under 50 %: coarse-grained soil with fines."),
    _MUCH_COARSE: Message("Fines are from 50 to 70 %: fine-grained soil, sandy or gravelly."),
    _SOME_COARSE: Message(
        "Fines are over 70 and up to 85 %: fine-grained soil with sand or gravel."
    ),
    _LITTLE_COARSE: Message("Fines are over 85 %: fine-grained soil."),
}


@dataclass(frozen=True)
class Group:
    """One class, or the symbols that missing tests leave open, in which case there is no name."""

    symbols: tuple[str, ...]
    name: str | None
    reasons: tuple[Message, ...]

    @property
    def symbol(self) -> str | None:
        return self.symbols[0] if len(self.symbols) == 1 else None

    @property
    def description(self) -> str:
        """Equal for two groups only where symbols and name are."""
        return f"{' or '.join(self.symbols)}: {self.name}"


def classify(samples: Samples, gravel_pct: Floats) -> Classes[Group]:
    """Each sample's class, given its gravel as USCS counts it: over 4.75 mm."""
    fines, liquid, index = samples.fines_pct, samples.liquid_limit_pct, samples.plasticity_index
    sand_pct = samples.gravel_pct + samples.sand_pct - gravel_pct
    gravelly = exceeds(gravel_pct, sand_pct)
    clay = is_clay(liquid, index) & at_least(index, 4)
    least_uniformity = np.where(gravelly, 4, 6)
    uniformity, curvature = samples.uniformity, samples.curvature
    dried_ratio = samples.oven_dried_liquid_limit_pct / liquid
    observed_organic = (samples.origin == "organic") | (samples.origin == "organic-volcanic")
    return name_classes(
        _name,
        peat=(samples.origin == "peat") | (samples.origin == "muck"),
        band=np.sum([test(fines, bound) for test, bound in _FINES_BANDS], axis=0),
        gravelly=gravelly,
        lesser=at_least(np.minimum(gravel_pct, sand_pct), 15),
        well=at_least(uniformity, least_uniformity)
        & at_least(curvature, 1)
        & at_least(3, curvature),
        poor=exceeds(least_uniformity, uniformity) | exceeds(1, curvature) | exceeds(curvature, 3),
        chart=np.select(
            [clay & exceeds(index, 7), clay, samples.non_plastic | ~np.isnan(index)],
            [_CLAY, _SILTY_CLAY, _SILT],
        ),
        high=at_least(liquid, HIGH_LIQUID_LIMIT_PCT),
        liquid_known=~np.isnan(liquid),
        organic=np.where(np.isnan(dried_ratio), observed_organic, exceeds(0.75, dried_ratio)),
    )


def _name(
    peat: bool,
    band: int,
    gravelly: bool,
    lesser: bool,
    well: bool,
    poor: bool,
    chart: int,
    high: bool,
    liquid_known: bool,
    organic: bool,
) -> Group | None:
    if peat:
        return Group(("PT",), "Peat", (Message("Observed to be highly organic."),))
    if band == _UNGRADED:
        return None
    # Follow every branch that a missing test leaves open. Above wL = 50 % none is silty clay.
    charts = [chart] if chart else [_SILT, _CLAY] if high else [_SILT, _SILTY_CLAY, _CLAY]
    gradings = [True] if well else [False] if poor else [True, False]
    levels = [high] if liquid_known or chart else [False, True]
    if band >= _MUCH_COARSE:
        found = [
            _fine_soil(band, gravelly, lesser, kind, level, organic)
            for level in levels
            for kind in charts
            if not (level and kind == _SILTY_CLAY)
        ]
    else:
        found = [
            _coarse_soil(band, gravelly, lesser, kind, grading, organic)
            for grading in gradings
            for kind in charts
        ]
    reasons = [_BAND_REASONS[band]]
    if band != _LITTLE_COARSE:
        reasons.append(
            Message("Gravel, over 4.75 mm, exceeds sand.")
            if gravelly
            else Message("Gravel, over 4.75 mm, does not exceed sand.")
        )
    if band <= _DUAL:
        reasons.append(_grading_reason(gravelly, well, poor))
    if band != _CLEAN:
        reasons.append(_CHART_REASONS.get(chart, Message("The limits of the fines are missing.")))
    if band >= _MUCH_COARSE and liquid_known:
        reasons.append(
            Message("The liquid limit is 50 % or more.")
            if high
            else Message("The liquid limit is under 50 %.")
        )
    if band >= _WITH_FINES and organic:
        reasons.append(Message("The fines are organic."))
    symbols = tuple(dict.fromkeys(symbol for symbol, _ in found))
    name = found[0][1].capitalize() if len(set(found)) == 1 else None
    return Group(symbols, name, tuple(reasons))


def _grading_reason(gravelly: bool, well: bool, poor: bool) -> Message:
    least = 4 if gravelly else 6
    if well:
        return Message(
            "Uniformity is {least} or more and curvature from 1 to 3: well graded.", least=least
        )
    if poor:
        return Message(
            "Uniformity is under {least} or curvature outside 1 to 3: poorly graded.", least=least
        )
    return Message("Uniformity or curvature is missing.")


def _fine_soil(
    band: int, gravelly: bool, lesser: bool, chart: int, high: bool, organic: bool
) -> tuple[str, str]:
    level = "H" if high else "L"
    if organic:
        symbol, name = "O" + level, "organic silt" if chart == _SILT else "organic clay"
    else:
        symbol = {_SILT: "M" + level, _SILTY_CLAY: "CL-ML", _CLAY: "C" + level}[chart]
        name = _FINE_NAMES[symbol]
    main, other = ("gravel", "sand") if gravelly else ("sand", "gravel")
    if band == _SOME_COARSE:
        name += f" with {main}"
    elif band == _MUCH_COARSE:
        name = f"{'gravelly' if gravelly else 'sandy'} {name}{f' with {other}' if lesser else ''}"
    return symbol, name


def _coarse_soil(
    band: int, gravelly: bool, lesser: bool, chart: int, well: bool, organic: bool
) -> tuple[str, str]:
    letter, main, other = ("G", "gravel", "sand") if gravelly else ("S", "sand", "gravel")
    extras = [other] if lesser else []
    if band == _WITH_FINES:
        symbol, adjective = {
            _SILT: (f"{letter}M", "silty"),
            _SILTY_CLAY: (f"{letter}C-{letter}M", "silty, clayey"),
            _CLAY: (f"{letter}C", "clayey"),
        }[chart]
        if organic:
            extras.append("organic fines")
    else:
        symbol = letter + ("W" if well else "P")
        adjective = "well-graded" if well else "poorly graded"
    if band == _DUAL:
        symbol += f"-{letter}{'M' if chart == _SILT else 'C'}"
        extras.insert(0, {_SILT: "silt", _SILTY_CLAY: "silty clay", _CLAY: "clay"}[chart])
    return symbol, f"{adjective} {main}" + (" with " + " and ".join(extras) if extras else "")
