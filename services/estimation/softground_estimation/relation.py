"""One step of an estimate: a parameter from a few others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from softground.messages import Message
from softground.tables import Floats
from softground_estimation.schemas.correlations import PredictionBand
from softground_estimation.schemas.samples import SoilType

# None is a soil of unknown type.
ANY_SOIL: tuple[SoilType | None, ...] = (None, *get_args(SoilType))

Form = Literal["proportional", "linear", "exponential", "power"]


def evaluate_form(form: Form, coefficients: Sequence[float], inputs: Sequence[Floats]) -> Floats:
    """a x; a x + b; a exp(b x); or a x1^b x2^c."""
    a, *rest = coefficients
    match form:
        case "proportional":
            return a * inputs[0]
        case "linear":
            return a * inputs[0] + rest[0]
        case "exponential":
            return a * np.exp(rest[0] * inputs[0])
        case "power":
            return a * np.prod([x**b for x, b in zip(inputs, rest, strict=True)], axis=0)


@dataclass(frozen=True)
class Relation:
    """`target` from `inputs`, all named and scaled as the fields of a request."""

    name: str
    method: str
    equation: str
    """As its source prints it."""
    target: str
    inputs: tuple[str, ...]
    form: Form | Callable[..., Floats]
    """A form whose `coefficients` can be refitted, or a fixed function."""
    coefficients: tuple[float, ...] = ()
    soils: tuple[SoilType | None, ...] = ANY_SOIL
    exact: bool = False
    """True by definition, so it adds no scatter."""
    measured: tuple[str, ...] = ()
    """Inputs that must not be estimates."""
    without: str | None = None
    """It does not apply where this field is given."""
    max_water_content_pct: float | None = None
    alternative: bool = False
    """Shown beside the chosen value, and never chosen."""
    safe: bool = False
    """A lower bound that its source recommends for design."""
    superseded: bool = False
    """Kept only for the soils that its refit had no data on."""
    remark: Message | None = None
    bands: tuple[PredictionBand, ...] = ()
    band_method: str = "fukui/bands"

    def __call__(self, inputs: Sequence[Floats]) -> Floats:
        with np.errstate(all="ignore"):
            if isinstance(self.form, str):
                return evaluate_form(self.form, self.coefficients, inputs)
            return self.form(*inputs)

    @property
    def coefficient_count(self) -> int:
        if not isinstance(self.form, str):
            return 0
        return 1 if self.form == "proportional" else 1 + len(self.inputs)

    def written(self, coefficients: Sequence[float | str]) -> str:
        """The equation in the request's fields, with these coefficients or their letters."""
        a, *rest = (c if isinstance(c, str) else f"{c:.4g}" for c in coefficients)
        x = self.inputs[0]
        if self.form == "linear":
            right = f"{a} {x} + {rest[0]}".replace("+ -", "- ")
        elif self.form == "exponential":
            right = f"{a} exp({rest[0]} {x})"
        elif self.form == "power":
            right = " ".join([a, *(f"{x}^{b}" for x, b in zip(self.inputs, rest, strict=True))])
        else:
            right = f"{a} {x}"
        return f"{self.target} = {right}"
