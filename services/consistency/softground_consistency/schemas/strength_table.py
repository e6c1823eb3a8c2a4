"""Kumamoto's correction of qu for many samples."""

from typing import Annotated

from pydantic import Field

from softground.schema import Input, Output, example
from softground.tables import Columns, NumberColumn, TableAnswer

_Stress = Annotated[float, Field(ge=0, le=1e6)]


class StrengthCorrectionRow(Input):
    qu_kpa: Annotated[float, Field(gt=0, le=1e6)]
    clay_content_pct: Annotated[float, Field(ge=1, le=100)]
    vertical_effective_stress_kpa: _Stress
    pore_pressure_kpa: _Stress


class StrengthCorrectionColumns(Columns):
    """As in `strength-correction`."""

    qu_kpa: NumberColumn
    clay_content_pct: NumberColumn
    vertical_effective_stress_kpa: NumberColumn
    pore_pressure_kpa: NumberColumn


class StrengthCorrectionTableRequest(Input):
    model_config = example(
        {
            "columns": {
                "qu_kpa": [30, 45],
                "clay_content_pct": [15, 40],
                "vertical_effective_stress_kpa": [50, 70],
                "pore_pressure_kpa": [80, 110],
            }
        }
    )

    columns: StrengthCorrectionColumns


class CorrectedStrengths(Output):
    shear_strength_kpa: list[float | None]
    uncorrected_shear_strength_kpa: list[float | None]


class StrengthCorrectionTableAnswer(TableAnswer):
    columns: CorrectedStrengths
