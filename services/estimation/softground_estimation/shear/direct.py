"""Drained direct shear tests. The paper rejects a critical void ratio from them."""

from softground.notes import Notes
from softground_estimation.schemas.shear import (
    DirectShearResult,
    DirectShearSeries,
    DirectShearStrength,
    DirectShearTestsAnswer,
    DirectShearTestsRequest,
)
from softground_estimation.shear.specimens import (
    checked_records,
    common_results,
    positive_strength,
    series_envelopes,
)
from softground_estimation.shear.strength import (
    direct_shear_strength_constants,
    less_dilatancy,
    less_side_friction,
)

_COLUMNS = ("shear_displacement_mm", "shear_stress_kpa", "vertical_displacement_mm")
_KINDS = ("peak", "steady", "dilatancy_corrected", "side_friction_corrected")


def interpret_direct_shear(request: DirectShearTestsRequest) -> DirectShearTestsAnswer:
    notes = Notes("haruyama-yamanouchi/eq-3", "haruyama-yamanouchi/eq-5")
    records = checked_records(request, _COLUMNS, notes)
    normals = [each.normal_stress_kpa for each in request.specimens]
    common = common_results(
        request, records, [each.initial_void_ratio for each in request.specimens], notes
    )
    strengths: dict[str, list[float | None]] = {kind: [] for kind in _KINDS}
    results = []
    for index, (normal, record) in enumerate(zip(normals, records, strict=True)):
        stresses = (
            record.peak_stress,
            record.steady_stress,
            less_dilatancy(record.peak_stress, normal, record.dilation_rate),
            less_side_friction(record.steady_stress, normal, record.dilation_rate),
        )
        for kind, stress in zip(_KINDS, stresses, strict=True):
            strengths[kind].append(positive_strength(stress, f"/specimens/{index}", notes))
        results.append(
            DirectShearResult(
                **common[index],
                **{kind: _strength(values[index], normal) for kind, values in strengths.items()},
                normal_stress_kpa=normal,
                shear_displacement_at_peak_mm=record.x_at_peak,
            )
        )
    series = [each.series for each in results]
    envelopes = series_envelopes(series, normals, strengths, direct_shear_strength_constants, notes)
    return DirectShearTestsAnswer(
        specimens=results,
        envelopes=[DirectShearSeries(**entry) for entry in envelopes],
        **notes.fields(),
    )


def _strength(shear: float | None, normal: float) -> DirectShearStrength | None:
    if shear is None:
        return None
    angle = direct_shear_strength_constants(0, shear / normal)[1]
    return DirectShearStrength(shear_stress_kpa=shear, friction_angle_deg=angle)
