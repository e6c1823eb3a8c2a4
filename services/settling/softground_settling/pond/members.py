"""The members of an ensemble: each is the request with its uncertain numbers redrawn."""

import base64
import math
from typing import Any

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground_settling.phases import Array
from softground_settling.schemas.ensembles import PondUncertainty, UncertainInput


class Sampler:
    """Draws depend only on the seed and the member's number, never on who computes them."""

    def __init__(self, body: dict[str, Any], uncertainty: PondUncertainty) -> None:
        self._body, self._uncertainty = body, uncertainty
        covariance = uncertainty.covariance
        named = [
            (one.pointer, f"/uncertainty/inputs/{index}/pointer")
            for index, one in enumerate(uncertainty.inputs)
        ] + [
            (pointer, f"/uncertainty/covariance/pointers/{index}")
            for index, pointer in enumerate(covariance.pointers if covariance else [])
        ]
        self.pointers = [pointer for pointer, _ in named]
        self._places = [_place(body, pointer, at) for pointer, at in named]
        self._centres = [holder[key] for holder, key in self._places]
        logarithmic = [one.distribution == "lognormal" for one in uncertainty.inputs]
        self._logarithmic = logarithmic + (covariance.logarithmic if covariance else [])
        self._check([at for _, at in named])
        self._mixing = np.eye(len(named))
        leaders: dict[str, int] = {}
        for index, one in enumerate(uncertainty.inputs):
            if one.group is not None:
                self._mixing[index] = self._mixing[leaders.setdefault(one.group, index)]
        if covariance:
            first = len(uncertainty.inputs)
            self._mixing[first:, first:] = _square_root(np.array(covariance.matrix))

    def _check(self, places: list[str]) -> None:
        for index, (at, centre) in enumerate(zip(places, self._centres, strict=True)):
            if self.pointers[index] in self.pointers[:index]:
                raise InputError(
                    at, Message("{pointer} is already uncertain.", pointer=self.pointers[index])
                )
            if self._logarithmic[index] and centre == 0:
                raise InputError(at, Message("A logarithmic spread needs a value other than 0."))
        for one, at, centre in zip(self._uncertainty.inputs, places, self._centres, strict=False):
            if one.low is not None and one.high is not None and not one.low <= centre <= one.high:
                raise InputError(
                    at,
                    Message(
                        "Its value must lie from {low:g} to {high:g}; got {centre:g}.",
                        low=one.low,
                        high=one.high,
                        centre=centre,
                    ),
                )

    def draw(self, member: int) -> list[float]:
        """One value for each of `pointers`."""
        random = np.random.default_rng([self._uncertainty.seed, member])
        scores = (self._mixing @ random.standard_normal(len(self.pointers))).tolist()
        inputs = self._uncertainty.inputs
        values = [_quantile(*one) for one in zip(inputs, self._centres, scores, strict=False)]
        for index, one in enumerate(inputs):
            if one.at_least is not None:
                values[index] = max(values[index], one.at_least)
        for index in range(len(inputs), len(scores)):
            centre, score = self._centres[index], scores[index]
            log = self._logarithmic[index]
            values.append(centre * math.exp(min(score, 100)) if log else centre + score)
        return values

    def body(self, values: list[float]) -> dict[str, Any]:
        """The request with these values; the next call overwrites it."""
        for (holder, key), value in zip(self._places, values, strict=True):
            holder[key] = value
        return self._body


def _place(body: dict[str, Any], pointer: str, at: str) -> tuple[Any, str | int]:
    value: Any = body
    try:
        for part in pointer[1:].split("/"):
            # A leading zero would let two pointers name one number.
            holder, key = value, int(part) if part.isdigit() and str(int(part)) == part else part
            value = holder[key]
    except (KeyError, IndexError, TypeError):
        value = None
    if not isinstance(value, float):
        raise InputError(
            at,
            Message(
                "Must point at a number that the history gives; got {pointer}.", pointer=pointer
            ),
        )
    return holder, key


def _square_root(covariance: Array) -> Array:
    """The symmetric root of the correlations: unique, and defined for a singular matrix too."""
    spread = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(spread, spread))
    return spread[:, None] * (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T


def _quantile(one: UncertainInput, centre: float, score: float) -> float:
    """The value at the same probability as a standard normal `score`."""
    if one.standard_deviation:
        return centre + one.standard_deviation * score
    if one.log_standard_deviation:
        return centre * math.exp(one.log_standard_deviation * score)
    low, high, share = one.low or 0, one.high or 0, 0.5 * math.erfc(-score / math.sqrt(2))
    if one.distribution == "uniform":
        return low + share * (high - low)
    if share * (high - low) < centre - low:
        return low + math.sqrt(share * (high - low) * (centre - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - centre))


def pack(rows: Array) -> str:
    """Members' results as text: as JSON numbers they would cost as much as solving them."""
    return base64.b64encode(rows.astype("<f4").tobytes()).decode()


def unpack(text: str, width: int) -> Array:
    return np.frombuffer(base64.b64decode(text), dtype="<f4").reshape(-1, width)
