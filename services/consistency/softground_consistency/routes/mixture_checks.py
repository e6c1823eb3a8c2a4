"""What every mixture route checks. Each check takes one soil as floats or many as arrays."""

from collections.abc import Iterator
from typing import Any

from softground.messages import Message
from softground.notes import Notes
from softground_consistency.mixtures import (
    DILUTION,
    KUMAMOTO,
    NON_PLASTIC_FINES_PCT,
    YANO_SEAWATER,
    MixingLaw,
)
from softground_consistency.plasticity import Values, a_line, exceeds, u_line
from softground_consistency.routes.chart import ABOVE_U_LINE

LAWS: dict[str, MixingLaw] = {
    "kumamoto-2014": KUMAMOTO,
    "yano-1985": YANO_SEAWATER,
    "dilution": DILUTION,
}
_CC = "kumamoto-2014/eq-14"
# Expanded once, since `mixture` answers them thousands of times a second.
METHOD_IDS = {
    "kumamoto-2014": Notes(*(f"kumamoto-2014/eq-{n}" for n in (8, 10, 11)), _CC).methods,
    "yano-1985": Notes(*(f"yano-1985/eq-{n}" for n in (2, 3, 4)), _CC).methods,
    "dilution": Notes("dilution", _CC).methods,
}

# The leanest and the fattest plastic specimen of Kumamoto's Table 3.
_LEAST_TESTED_FINES_PCT = 36
_MOST_TESTED_LIQUID_LIMIT_PCT = 182

# Whether it applies, its code and its message.
_Caution = tuple[Any, str, Message]
_ERROR_AMPLIFIED = (
    "error_amplified",
    Message(
        "The measured soil has so few fines that any error in its limits is more than tripled in "
        "those of the pure fines. Measure them on a sample with more fines."
    ),
)
_SILTY_FINES = (
    "silty_fines",
    Message(
        "The fines are silty (below the A line, or less than a third clay). The mixture methods "
        "rest on clay fines and are less reliable here."
    ),
)
_NON_PLASTIC = (
    "non_plastic",
    Message(
        "At 20 % fines or less the soil is non-plastic: it has no limits, and no Cc from them."
    ),
)
_NEAR_NON_PLASTIC = (
    "near_non_plastic",
    Message(
        "Between 20 and 36 % fines the soil is turning into a sand, and Kumamoto tested no "
        "mixture there."
    ),
)
_OUTSIDE_TESTED_RANGE = (
    "outside_tested_range",
    Message("The liquid limit is above 182 %, the highest that Kumamoto tested."),
)


def is_non_plastic(fines_pct: Values) -> Any:
    return fines_pct <= NON_PLASTIC_FINES_PCT


def is_impossible(fines_liquid_pct: Values, fines_plastic_pct: Values) -> Any:
    return (fines_plastic_pct <= 0) | (fines_liquid_pct <= fines_plastic_pct)


def impossible_fines(method: str, fines_liquid_pct: float, fines_plastic_pct: float) -> Message:
    return Message(
        "By {method} the pure fines would have a liquid limit of {fines_liquid_pct:.1f} % and a "
        "plastic limit of {fines_plastic_pct:.1f} %, which no soil has. Check the limits, or "
        "measure them on a sample with more fines.",
        method=method,
        fines_liquid_pct=fines_liquid_pct,
        fines_plastic_pct=fines_plastic_pct,
    )


def reference_cautions(
    law: MixingLaw, liquid_pct: Values, plastic_pct: Values, fines_pct: Values, clay_pct: Values
) -> Iterator[_Caution]:
    """Doubts about the measured soil. `clay_pct` is NaN where unknown."""
    index = liquid_pct - plastic_pct
    yield (law.share(fines_pct) < 1 / 3, *_ERROR_AMPLIFIED)
    yield (exceeds(a_line(liquid_pct), index) | (3 * clay_pct < fines_pct), *_SILTY_FINES)
    yield (exceeds(index, u_line(liquid_pct)), *ABOVE_U_LINE)


def mixture_cautions(liquid_pct: Values, fines_pct: Values) -> Iterator[_Caution]:
    """Doubts about the predicted mixture."""
    plastic = fines_pct > NON_PLASTIC_FINES_PCT
    yield (is_non_plastic(fines_pct), *_NON_PLASTIC)
    yield (plastic & (fines_pct < _LEAST_TESTED_FINES_PCT), *_NEAR_NON_PLASTIC)
    yield (plastic & exceeds(liquid_pct, _MOST_TESTED_LIQUID_LIMIT_PCT), *_OUTSIDE_TESTED_RANGE)
