"""Judging the correlations on a firm's own samples."""

from typing import Any, Literal, Self

from pydantic import model_validator

from softground.errors import InputError
from softground.messages import Message, MessageTemplate
from softground.schema import Answer, Input, Output, Worded, example
from softground.tables import RowWarning, TextColumn
from softground_estimation.schemas.correlations import CorrelationSet, SetName
from softground_estimation.schemas.parameters import IgnoredValue
from softground_estimation.schemas.samples import SampleColumns

_MOST_SAMPLES = 20_000

# Invented: a clay half again as compressible as Kawamura's eq. 20 has it.
_EXAMPLE: dict[str, Any] = {
    "columns": {
        "borehole": [f"B-{1 + row // 4}" for row in range(24)],
        "water_content_pct": [
            45, 62, 78, 91, 52, 66, 83, 104, 48, 59, 74, 96,
            55, 70, 88, 110, 43, 64, 80, 99, 50, 68, 85, 107,
        ],
        "compression_index": [
            0.69, 0.93, 1.38, 1.49, 0.76, 1.15, 1.31, 1.92, 0.78, 0.88, 1.27, 1.58,
            0.81, 1.22, 1.44, 2.05, 0.59, 1.09, 1.41, 1.63, 0.80, 1.04, 1.52, 1.79,
        ],
    }
}  # fmt: skip


class CalibrationColumns(SampleColumns):
    borehole: TextColumn
    """Each sample's borehole. A fit is judged only on boreholes that it has not seen."""

    @model_validator(mode="after")
    def _named_and_few(self) -> Self:
        if len(self.borehole) > _MOST_SAMPLES:
            detail = Message(
                "At most {most} samples; got {count}.", most=_MOST_SAMPLES, count=len(self.borehole)
            )
            raise InputError("/borehole", detail)
        for row, name in enumerate(self.borehole):
            if not (name and name.strip()):
                raise InputError(
                    f"/borehole/{row}", Message("Every sample needs its borehole's name.")
                )
        return self


class CalibrationRequest(Input):
    model_config = example(_EXAMPLE)

    columns: CalibrationColumns
    base: SetName = "kawamura-2017"
    """The set that a refit has to beat."""


class CorrelationScore(Output):
    equation: str
    median_error_pct: float
    """The median of |estimated − measured| / measured."""
    mean_error_factor: float
    """exp of the mean of |ln(estimated / measured)|. The verdict rests on this."""
    bias_pct: float
    """The median of estimated / measured − 1."""
    band_coverage_pct: float | None
    """Samples inside a 90 % band drawn from your other boreholes."""


class CorrelationComparison(Worded):
    name: str
    method: str
    """Of the base set's correlation."""
    samples: int
    boreholes: int
    base: CorrelationScore
    refit: CorrelationScore | None
    """Scored by cross-validation, grouped by borehole."""
    verdict: Literal["refit-better", "no-real-gain", "fixed-form", "too-few-samples"]
    reason: Message
    reason_template: MessageTemplate | None = None


class CalibrationAnswer(Answer):
    comparisons: list[CorrelationComparison]
    correlations: CorrelationSet
    """To send as `correlations`: the refits that are really better, and your own bands."""
    ignored_values: list[IgnoredValue]
    row_warnings: list[RowWarning]
