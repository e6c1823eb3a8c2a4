"""Drained triaxial tests: strengths, envelopes, C and D, and the critical void ratio."""

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_estimation.schemas.shear import (
    CriticalVoidRatio,
    TriaxialResult,
    TriaxialSeries,
    TriaxialSpecimen,
    TriaxialStrength,
    TriaxialTestsAnswer,
    TriaxialTestsRequest,
)
from softground_estimation.shear.record import ShearRecord
from softground_estimation.shear.specimens import (
    SAME_STRESS,
    checked_records,
    clusters,
    common_results,
    positive_strength,
    series_envelopes,
)
from softground_estimation.shear.strength import (
    compression_coefficient_per_kpa,
    critical_void_ratio,
    dilatancy_coefficient_per_kpa,
    less_dilatancy,
    triaxial_strength_constants,
)

_COLUMNS = ("axial_strain_pct", "deviator_stress_kpa", "volumetric_strain_pct")
_LEAST_VOID_RATIO_RANGE = 0.01


def interpret_triaxial(request: TriaxialTestsRequest) -> TriaxialTestsAnswer:
    notes = Notes("haruyama-yamanouchi/eq-4")
    specimens = request.specimens
    records = checked_records(request, _COLUMNS, notes)
    placed = [each.initial_void_ratio or each.consolidated_void_ratio for each in specimens]
    common = common_results(request, records, placed, notes)
    strengths: dict[str, list[float | None]] = {"peak": [], "steady": [], "dilatancy_corrected": []}
    results = []
    for index, (specimen, record) in enumerate(zip(specimens, records, strict=True)):
        pointer, cell = f"/specimens/{index}", specimen.cell_pressure_kpa
        if specimen.axial_strain_pct[-1] < 1:
            message = Message(
                "The test ends under 1 % strain. Are the strains ratios, not percentages?"
            )
            notes.warn("doubtful_strain_unit", message, f"{pointer}/axial_strain_pct")
        corrected = less_dilatancy(record.peak_stress, cell, record.dilation_rate)
        for kind, stress in zip(
            strengths, (record.peak_stress, record.steady_stress, corrected), strict=True
        ):
            strengths[kind].append(positive_strength(stress, pointer, notes))
        compression, dilatancy = _coefficients(specimen, record, pointer, notes)
        results.append(
            TriaxialResult(
                **common[index],
                **{kind: _strength(values[index], cell) for kind, values in strengths.items()},
                cell_pressure_kpa=cell,
                axial_strain_at_peak_pct=record.x_at_peak,
                volumetric_strain_at_peak_pct=-record.dilation_at_peak,
                void_ratio_at_peak=_void_ratio_at_peak(specimen, record, pointer, notes),
                compression_coefficient_per_kpa=compression,
                dilatancy_coefficient_per_kpa=dilatancy,
            )
        )
    series, cells = [each.series for each in results], [each.cell_pressure_kpa for each in results]
    envelopes = series_envelopes(series, cells, strengths, triaxial_strength_constants, notes)
    return TriaxialTestsAnswer(
        specimens=results,
        envelopes=[TriaxialSeries(**entry) for entry in envelopes],
        critical_void_ratios=_critical_void_ratios(specimens, results, notes),
        **notes.fields(),
    )


def _strength(deviator: float | None, cell: float) -> TriaxialStrength | None:
    if deviator is None:
        return None
    angle = triaxial_strength_constants(0, deviator / cell)[1]
    return TriaxialStrength(deviator_stress_kpa=deviator, friction_angle_deg=angle)


def _void_ratio_at_peak(
    specimen: TriaxialSpecimen, record: ShearRecord, pointer: str, notes: Notes
) -> float | None:
    if (start := specimen.consolidated_void_ratio) is None:
        notes.warn(
            "no_void_ratio",
            Message("The void ratio at peak needs consolidated_void_ratio."),
            severity="note",
        )
        return None
    at_peak = start + (1 + start) * record.dilation_at_peak / 100
    if at_peak > 0:
        return at_peak
    message = Message("The specimen loses more volume than its voids hold. Check the units.")
    notes.warn(
        "contradictory_measurements",
        message,
        f"{pointer}/volumetric_strain_pct",
        severity="critical",
    )
    return None


def _coefficients(
    specimen: TriaxialSpecimen, record: ShearRecord, pointer: str, notes: Notes
) -> tuple[float | None, float | None]:
    compression = specimen.compression_coefficient_per_kpa
    initial, consolidated = specimen.initial_void_ratio, specimen.consolidated_void_ratio
    if initial and consolidated and consolidated > initial:
        message = Message("The void ratio rose during consolidation, which gives no C.")
        notes.warn("contradictory_measurements", message, f"{pointer}/consolidated_void_ratio")
    elif compression is None and initial and consolidated:
        compression = compression_coefficient_per_kpa(
            initial, consolidated, specimen.cell_pressure_kpa
        )
        reason = Message(
            "The secant from zero stress to the cell pressure, taken to hold during shear."
        )
        notes.assume("compression_coefficient_per_kpa", Message("from consolidation"), reason)
    if compression is None:
        message = Message(
            "At constant cell pressure, shear alone cannot separate C from D. Give both void "
            "ratios, or compression_coefficient_per_kpa."
        )
        notes.warn("no_compression_coefficient", message, severity="note")
        return None, None
    notes.use("haruyama-yamanouchi/eq-1")
    strain = -record.dilation_at_peak / 100
    return compression, dilatancy_coefficient_per_kpa(strain, record.peak_stress, compression)


def _critical_void_ratios(
    specimens: list[TriaxialSpecimen], results: list[TriaxialResult], notes: Notes
) -> list[CriticalVoidRatio]:
    bases = {
        "initial": [each.initial_void_ratio for each in specimens],
        "consolidated": [each.consolidated_void_ratio for each in specimens],
        "at-peak": [each.void_ratio_at_peak for each in results],
    }
    measures = {
        "dilation-rate": np.array([each.dilation_rate for each in results]),
        "casagrande": np.array([-each.volumetric_strain_at_peak_pct for each in results]),
    }
    cells = np.array([each.cell_pressure_kpa for each in specimens])
    found: list[CriticalVoidRatio] = []
    for level in clusters(dict(enumerate(np.log(cells))), np.log(SAME_STRESS)):
        cell, before = float(cells[level].mean()), len(found)
        for method, dilation in measures.items():
            for basis, void_ratios in bases.items():
                members = sorted(index for index in level if void_ratios[index] is not None)
                tested = np.array([void_ratios[index] for index in members])
                if not members or np.ptp(tested) < _LEAST_VOID_RATIO_RANGE:
                    continue
                void_ratio, extrapolated = critical_void_ratio(tested, dilation[members])
                found.append(
                    CriticalVoidRatio(
                        cell_pressure_kpa=cell,
                        method=method,
                        basis=basis,
                        void_ratio=void_ratio,
                        extrapolated=extrapolated,
                        tested_min_void_ratio=tested.min(),
                        tested_max_void_ratio=tested.max(),
                        specimens=members,
                    )
                )
                _qualify(found[-1], notes)
        if len(found) == before:
            message = Message(
                "A critical void ratio at {cell:.4g} kPa needs specimens of two densities.",
                cell=cell,
            )
            notes.warn("no_critical_void_ratio", message, severity="note")
    return found


def _qualify(critical: CriticalVoidRatio, notes: Notes) -> None:
    notes.use("haruyama-yamanouchi/critical-void-ratio", "haruyama-yamanouchi/casagrande")
    method, cell = critical.method, critical.cell_pressure_kpa
    if critical.void_ratio is None:
        message = Message(
            "The {method} critical void ratio at {cell:.4g} kPa is null: dilation does not fall "
            "to zero near the void ratios tested.",
            method=method,
            cell=cell,
        )
        notes.warn("no_critical_void_ratio", message, severity="note")
    elif critical.extrapolated:
        message = Message(
            "The {method} critical void ratio at {cell:.4g} kPa lies outside the void ratios "
            "tested, on a straight line.",
            method=method,
            cell=cell,
        )
        notes.warn("extrapolated_critical_void_ratio", message)
