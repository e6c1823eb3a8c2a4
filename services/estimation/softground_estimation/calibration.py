"""Local calibration: keep each correlation unless a refit beats it on unseen boreholes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from softground.errors import InputError
from softground.messages import Message, sentences
from softground_estimation.cautions import flag_contradictions
from softground_estimation.chain import Chains
from softground_estimation.correlation_sets import is_calibrated, relations_of
from softground_estimation.regression import (
    LEAST_BOREHOLES,
    LEAST_SAMPLES,
    Pairs,
    Trial,
    band_coverage_pct,
    is_really_better,
    measured_pairs,
    prediction_bands,
    trial_as_given,
    trial_refitted,
)
from softground_estimation.relation import Relation
from softground_estimation.schemas.calibration import (
    CalibrationAnswer,
    CalibrationColumns,
    CalibrationRequest,
    CorrelationComparison,
    CorrelationScore,
)
from softground_estimation.schemas.correlations import CalibratedCorrelation, CorrelationSet
from softground_estimation.screening import SampleNotes, screened_samples
from softground_estimation.soil_types import identify_soils

_REASONS = {
    "refit-better": Message(
        "On boreholes it had not seen, the refit was better by more than chance."
    ),
    "no-real-gain": Message(
        "On boreholes it had not seen, a refit was not clearly better, so the base equation is "
        "kept, with bands from your samples."
    ),
    "fixed-form": Message("It has no coefficients to fit; only its bands come from your samples."),
    "too-few-samples": Message(
        "A refit or band needs {least_samples} samples of one soil group from {least_boreholes} "
        "boreholes.",
        least_samples=LEAST_SAMPLES,
        least_boreholes=LEAST_BOREHOLES,
    ),
}


def measurements(
    columns: CalibrationColumns, relations: Sequence[Relation], notes: SampleNotes
) -> tuple[Chains, NDArray[np.intp]]:
    """Chains that hold what was measured and no estimate, and a number for each row's borehole."""
    sample = screened_samples(columns, notes)
    chains = Chains(sample, identify_soils(sample, notes), relations)
    chains.complete_measurements()
    names = [str(name).strip() for name in columns.borehole]
    numbers = {name: number for number, name in enumerate(sorted(set(names)))}
    return chains, np.array([numbers[name] for name in names])


def calibrate(request: CalibrationRequest) -> CalibrationAnswer:
    notes = SampleNotes(request.columns.rows, ignore_bad_values=True)
    notes.use("local-calibration/bands")
    relations = relations_of(request.base)
    chains, boreholes = measurements(request.columns, relations, notes)
    flag_contradictions(chains, notes)
    comparisons, changes = [], []
    for relation in filter(is_calibrated, relations):
        pairs = measured_pairs(chains, relation, boreholes)
        if pairs.target.size:
            comparison, change = _compare(relation, pairs)
            comparisons.append(comparison)
            notes.use(relation.method)
            if change.bands:
                changes.append(change)
            if change.coefficients:
                notes.use(f"local-calibration/{relation.name}")
    if not comparisons:
        detail = Message(
            "No sample has both sides of any correlation; give, for example, water_content_pct "
            "with compression_index."
        )
        raise InputError("/columns", detail)
    if not changes:
        message = sentences(Message("Nothing was calibrated."), _REASONS["too-few-samples"])
        notes.warn("too_few_samples", message)
    elif not any(change.coefficients for change in changes):
        notes.warn(
            "no_real_gain",
            Message("No refit was really better: only the bands are your own."),
            severity="note",
        )
    if ignored := notes.ignored_values():
        notes.warn(
            "values_ignored",
            Message("{count} bad values were not used; see ignored_values.", count=len(ignored)),
        )
    return CalibrationAnswer(
        comparisons=comparisons,
        correlations=CorrelationSet(base=request.base, correlations=changes),
        ignored_values=ignored,
        row_warnings=notes.table_fields()["row_warnings"],
        **notes.fields(),
    )


def _compare(
    relation: Relation, pairs: Pairs
) -> tuple[CorrelationComparison, CalibratedCorrelation]:
    base = trial_as_given(relation, pairs)
    enough = any(pairs.where(members).are_enough for members in pairs.groups.values())
    refit = trial_refitted(relation, pairs) if enough and relation.coefficient_count else None
    better = None
    if refit and is_really_better(refit, base, pairs) and prediction_bands(refit.errors, pairs):
        verdict, better = "refit-better", refit
    elif not enough:
        verdict = "too-few-samples"
    else:
        verdict = "no-real-gain" if relation.coefficient_count else "fixed-form"
    comparison = CorrelationComparison(
        name=relation.name,
        method=relation.method,
        samples=len(pairs.target),
        boreholes=pairs.borehole_count,
        base=_score(base, pairs),
        refit=_score(refit, pairs) if refit else None,
        verdict=verdict,
        reason=_REASONS[verdict],
    )
    change = CalibratedCorrelation(
        name=relation.name,
        coefficients=list(better.relation.coefficients) if better else None,
        bands=prediction_bands((better or base).errors, pairs),
    )
    return comparison, change


def _score(trial: Trial, pairs: Pairs) -> CorrelationScore:
    relation = trial.relation
    return CorrelationScore(
        equation=relation.written(relation.coefficients)
        if relation.coefficients
        else relation.equation,
        median_error_pct=trial.median_error_pct,
        mean_error_factor=trial.mean_error_factor,
        bias_pct=trial.bias_pct,
        band_coverage_pct=band_coverage_pct(trial.errors, pairs),
    )
