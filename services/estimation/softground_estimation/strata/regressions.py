"""Power laws for soil in the ground, fitted to Fukui's logs joined with their tests."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from softground.tables import Arrays, Floats
from softground_estimation.fields import PC, QU, WL, N, W

FITTED_FILE = files("softground_estimation.strata") / "fitted.json"
OVERBURDEN = "effective_overburden_kpa"
FLAGS = ("peat", "organic_clay", "organic", "humic", "sandy")
# Added before the logarithm, since N can be 0 and soil at the surface has strength.
OFFSETS = {N: 1.0, OVERBURDEN: 30.0}

_NAME = ("peat", "organic_clay", "humic", "sandy")
# The terms of each target's regressions, in order of preference.
FORMS: dict[str, tuple[tuple[str, ...], ...]] = {
    W: ((WL, N), (WL,), (N, *_NAME), _NAME),
    PC: tuple(
        (OVERBURDEN, *known, "organic")
        for known in ((QU, N, W), (QU, W), (QU, N), (QU,), (N, W), (N,), (W,), ())
    ),
    QU: ((PC, W),),
}


class Scatter(BaseModel):
    """Standard deviations of ln(measured / estimated)."""

    between_sites: float
    within_site: float
    tests: int
    sites: int


class Regression(Scatter):
    """target = factor × Π (input + offset)^exponent, times exp(exponent) for each flag set."""

    factor: float
    exponents: dict[str, float]

    @property
    def inputs(self) -> list[str]:
        return [name for name in self.exponents if name not in FLAGS]


class Fitted(BaseModel):
    regressions: dict[str, list[Regression]]
    scatter: dict[str, Scatter]
    """Of Cc and cv about the correlations of `parameters`, and of the recompression ratio."""
    recompression_ratio: dict[str, float]
    """The slope of first loading below the yield stress over Cc, for mineral and organic soil."""
    ranges: dict[str, tuple[float, float]]
    """Of the data. Inputs are held inside them, and so is an estimated cv."""


@dataclass(frozen=True)
class Prediction:
    """A logarithm for each layer, with its scatter."""

    log_value: Floats
    between_sites: Floats
    within_site: Floats
    form: NDArray[np.intp]
    """Which of the target's regressions gave it."""


@cache
def fitted() -> Fitted:
    return Fitted.model_validate_json(FITTED_FILE.read_bytes())


def term(name: str, layers: Arrays, ranges: Mapping[str, tuple[float, float]]) -> Floats:
    """One column of a regression; NaN where its input is not known."""
    if name in FLAGS:
        return layers[name].astype(float)
    return np.log(layers[name].clip(*ranges[name]) + OFFSETS.get(name, 0))


def predict(target: str, layers: Arrays, model: Fitted) -> Prediction:
    """By the first regression whose inputs each layer has."""
    regressions = model.regressions[target]
    names = {name for regression in regressions for name in regression.exponents}
    terms = {name: term(name, layers, model.ranges) for name in names}
    values = np.array(
        [
            np.log(one.factor) + sum(power * terms[name] for name, power in one.exponents.items())
            for one in regressions
        ]
    )
    form = np.isfinite(values).argmax(axis=0)
    between, within = np.array([(x.between_sites, x.within_site) for x in regressions]).T
    return Prediction(values[form, np.arange(len(form))], between[form], within[form], form)
