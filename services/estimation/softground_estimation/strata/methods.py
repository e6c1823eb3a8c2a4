"""The catalogue's entries for design values of strata."""

import math

from softground.messages import Message
from softground.methods import Method
from softground_estimation.fields import PC, QU, W
from softground_estimation.strata.regressions import FLAGS, OFFSETS, Regression, fitted

POOLING = "strata-values"
RECOMPRESSION = "fukui/recompression"

_REGRESSIONS = {
    W: ("fukui/water-content-in-situ", Message("Water content from the log or the liquid limit")),
    PC: ("fukui/yield-stress-in-situ", Message("Yield stress from overburden, qu, N and w")),
    QU: (
        "fukui/strength-in-situ",
        Message("Unconfined strength from yield stress and water content"),
    ),
}


def regression_method(target: str) -> str:
    return _REGRESSIONS[target][0]


def strata_methods(fukui: str, units: Message) -> list[Method]:
    """`fukui` names the source of the data."""
    model = fitted()
    pooling = Method.of(
        POOLING,
        Message("Design values of a stratum"),
        Message("Softground's own rules"),
        Message(
            "The geometric mean of the stratum's tests, or else of its best estimates. n tests on"
            " like soil, with a mean log residual r, shift an estimate by λ r, where"
            " λ = τ² / (τ² + σ² / n). Yield stress and strength are straight lines against the"
            " effective overburden."
        ),
        units,
        Message("Clay, silt and peat. τ and σ are the scatter between and within Fukui's sites."),
    )
    recompression = Method.of(
        RECOMPRESSION,
        Message("Compression below the yield stress"),
        fukui,
        Message(
            "{mineral:.2f} Cc in mineral soil and {organic:.2f} Cc in organic soil, and more"
            " where an estimated yield stress lies near the final stress. From N = 8 or"
            " qu = 112 kPa, mv is at most 1 / E50 by Kawamura's eqs. 6 and 8.",
            **model.recompression_ratio,
        ),
        units,
        Message("The slope on first loading. It overstates the rebound after unloading."),
    )
    regressions = [
        Method.of(
            method,
            title,
            fukui,
            "; ".join(f"{target} = {_written(one)}" for one in model.regressions[target]),
            units,
            Message(
                "The first whose inputs are known is used. Fitted to {tests} tests from {sites}"
                " sites on land. Inputs are held within the range of those tests.",
                tests=max(one.tests for one in model.regressions[target]),
                sites=max(one.sites for one in model.regressions[target]),
            ),
        )
        for target, (method, title) in _REGRESSIONS.items()
    ]
    return [pooling, recompression, *regressions]


def _written(regression: Regression) -> str:
    terms = [f"{regression.factor:.4g}"]
    for name, power in regression.exponents.items():
        if name in FLAGS:
            terms.append(f"{math.exp(power):.3g}^[{name}]")
        elif name in OFFSETS:
            terms.append(f"({name} + {OFFSETS[name]:g})^{power:.3f}")
        else:
            terms.append(f"{name}^{power:.3f}")
    return " ".join(terms)
