"""Kumamoto's correction of qu for many samples."""

import numpy as np
from fastapi import APIRouter

from softground.messages import Message
from softground.tables import RowNotes
from softground_consistency import strength
from softground_consistency.schemas.strength_table import (
    CorrectedStrengths,
    StrengthCorrectionRow,
    StrengthCorrectionTableAnswer,
    StrengthCorrectionTableRequest,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

# Here β passes 0.08 and more than triples with each halving of the clay.
STEEP_CLAY_PCT = 10
LITTLE_CLAY = Message(
    "Under 10 % clay the correction grows steeply and can overstate the strength several "
    "times. Confirm it by triaxial tests, or treat the soil as a sand."
)
CORRECTION_DOMINATES = Message(
    "Most of this strength comes from the confining stress, which includes the water "
    "pressure, and not from the test. Confirm it by triaxial tests."
)


@router.post("/strength-correction-table")
def correct_unconfined_strengths(
    request: StrengthCorrectionTableRequest,
) -> StrengthCorrectionTableAnswer:
    """`strength-correction` for many samples, at a mean stress of 0.7 of the vertical."""
    notes = RowNotes(request.columns.rows, *(f"kumamoto-2014/eq-{n}" for n in (15, 17, 18, 23, 25)))
    given = notes.read(request.columns, StrengthCorrectionRow)
    qu, clay = given["qu_kpa"], given["clay_content_pct"]
    alpha, beta = np.array([strength.correction_factors(one) for one in clay.tolist()]).T
    mean_total = strength.PAPER_MEAN_STRESS_RATIO * given["vertical_effective_stress_kpa"]
    mean_total += given["pore_pressure_kpa"]
    corrected = np.vectorize(strength.shear_strength)(qu, mean_total, alpha, beta)
    notes.warn_rows(
        clay < STEEP_CLAY_PCT, "little_clay", LITTLE_CLAY, "clay_content_pct", severity="critical"
    )
    notes.warn_rows(corrected > alpha * qu, "correction_dominates", CORRECTION_DOMINATES)
    columns = CorrectedStrengths(
        shear_strength_kpa=notes.column(corrected),
        uncorrected_shear_strength_kpa=notes.column(qu / 2),
    )
    return StrengthCorrectionTableAnswer(columns=columns, **notes.table_fields())
