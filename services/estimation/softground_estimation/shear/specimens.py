"""What triaxial and direct shear tests share: checked records, series and envelopes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_estimation.schemas.shear import (
    CoulombEnvelope,
    DirectShearTestsRequest,
    TriaxialTestsRequest,
)
from softground_estimation.shear.record import ShearRecord, read_record
from softground_estimation.shear.strength import relative_density_pct

Request = TriaxialTestsRequest | DirectShearTestsRequest
Constants = Callable[[float, float], tuple[float, float]]

# Cell pressures or normal stresses within this ratio are one level.
SAME_STRESS = 1.05
_WINDOW_RATIO = 0.2
_SAME_DENSITY = 0.05
_LEAST_STRESS_KPA = 1e-3


def checked_records(
    request: Request, columns: tuple[str, str, str], notes: Notes
) -> list[ShearRecord]:
    """`columns` name each specimen's strain, stress and volume readings."""
    if request.positive_volume_change is None:
        notes.assume(
            "positive_volume_change", "compression", Message("As is usual in soil mechanics.")
        )
    if request.slope_window_ratio is None:
        notes.assume(
            "slope_window_ratio",
            _WINDOW_RATIO,
            Message("Averages noise and keeps the curve's shape."),
        )
    sign = 1 if request.positive_volume_change == "dilation" else -1
    records = []
    for index, specimen in enumerate(request.specimens):
        pointers = [f"/specimens/{index}/{name}" for name in columns]
        x, stress, volume = (np.array(getattr(specimen, name)) for name in columns)
        x = x.round(6)
        if (back := np.flatnonzero(np.maximum.accumulate(x) - x > 0.02 * np.ptp(x))).size:
            detail = Message(
                "The readings go back to {reading:g}. Give one loading, in test order.",
                reading=x[back[0]],
            )
            raise InputError(f"{pointers[0]}/{back[0]}", detail)
        if len(np.unique(x[x >= 0])) < 5:
            raise InputError(
                pointers[0], Message("Give readings at five or more different strains.")
            )
        order = np.argsort(x, kind="stable")
        x, stress, volume = x[order], stress[order], volume[order]
        if x[0] == 0 and abs(volume[0]) > 0.1 * np.ptp(volume) + 0.01:
            message = Message(
                "The readings start at {volume:g}, which was taken as zero.", volume=volume[0]
            )
            notes.warn("readings_zeroed", message, pointers[2], severity="note")
            volume = volume - volume[0]
        record = read_record(x, stress, sign * volume, request.slope_window_ratio or _WINDOW_RATIO)
        if record.peak_stress < _LEAST_STRESS_KPA or record.x_at_peak <= max(x[0], 0):
            raise InputError(
                pointers[1], Message("The stress must rise from its first reading, above zero.")
            )
        _qualify(record, f"/specimens/{index}", notes)
        records.append(record)
    return records


def _qualify(record: ShearRecord, pointer: str, notes: Notes) -> None:
    if record.spikes:
        message = Message(
            "{spikes} isolated readings were replaced by their neighbours' median.",
            spikes=record.spikes,
        )
        notes.warn("spikes_removed", message, pointer, severity="note")
    if not record.reached_peak:
        notes.warn(
            "no_peak",
            Message("The stress is greatest at the end, which is taken as the peak."),
            pointer,
        )
    if not record.reached_steady_state:
        message = Message(
            "Stress or volume was still changing; the steady strength is that of the last tenth."
        )
        notes.warn("steady_state_not_reached", message, pointer)
    if record.rate_standard_error > 0.05:
        message = Message(
            "The dilation rate is uncertain by ±{rate_standard_error:.2g}: the readings are noisy "
            "or few. A larger slope_window_ratio averages more of them.",
            rate_standard_error=record.rate_standard_error,
        )
        notes.warn("uncertain_dilation_rate", message, pointer)
    # Soil first contracts under shear, and its rate of dilation then grows up to the peak.
    if record.early_dilation_rate > max(record.dilation_rate, 0) + 0.1:
        message = Message(
            "The specimen dilates fastest at the start. Check positive_volume_change."
        )
        notes.warn("doubtful_sign", message, pointer, severity="critical")
    if abs(record.dilation_rate) > 2:
        message = Message(
            "A dilation rate of {dilation_rate:.3g} is unheard of. Check the units.",
            dilation_rate=record.dilation_rate,
        )
        notes.warn("implausible_dilation_rate", message, pointer, severity="critical")


def positive_strength(stress: float, pointer: str, notes: Notes) -> float | None:
    if stress >= _LEAST_STRESS_KPA:
        return stress
    notes.warn(
        "strength_not_positive",
        Message("A steady or corrected strength is not positive, and so is null."),
        pointer,
    )
    return None


def common_results(
    request: Request,
    records: Sequence[ShearRecord],
    void_ratios: Sequence[float | None],
    notes: Notes,
) -> list[dict[str, Any]]:
    """The fields that the results of both kinds of test have."""
    series = _series(request, void_ratios, notes)
    return [
        {
            "name": request.specimens[index].name,
            "series": series[index],
            "relative_density_pct": _relative_density(request, void_ratios[index], index, notes),
            "dilation_rate": record.dilation_rate,
            "dilation_rate_standard_error": record.rate_standard_error,
            "reached_peak": record.reached_peak,
            "reached_steady_state": record.reached_steady_state,
        }
        for index, record in enumerate(records)
    ]


def clusters(values: dict[int, float], span: float) -> list[list[int]]:
    """Keys, in rising order of value, in groups no wider than `span`."""
    groups: list[list[int]] = []
    for key in sorted(values, key=values.__getitem__):
        if groups and values[key] - values[groups[-1][0]] <= span + 1e-9:
            groups[-1].append(key)
        else:
            groups.append([key])
    return groups


def series_envelopes(
    series: Sequence[str],
    stresses: Sequence[float],
    strengths: dict[str, list[float | None]],
    constants: Constants,
    notes: Notes,
) -> list[dict[str, Any]]:
    """For each series, its specimens and an envelope for each kind of strength."""
    notes.use("haruyama-yamanouchi/coulomb")
    envelopes = []
    for name in dict.fromkeys(series):
        members = [index for index, each in enumerate(series) if each == name]
        entry: dict[str, Any] = {"series": name, "specimens": members}
        for kind, values in strengths.items():
            points = [(stresses[i], value) for i in members if (value := values[i]) is not None]
            entry[kind] = _envelope(points, constants, name, notes) if points else None
        envelopes.append(entry)
    return envelopes


def _envelope(
    points: list[tuple[float, float]], constants: Constants, series: str, notes: Notes
) -> CoulombEnvelope:
    stress, strength = np.array(points).T
    cohesion = angle = None
    if stress.max() <= SAME_STRESS * stress.min():
        notes.warn(
            "one_stress_level",
            Message("Series {series!r} needs a second stress level for c and φ.", series=series),
            severity="note",
        )
    else:
        slope, intercept = np.polyfit(stress, strength, 1)
        if slope < 0:
            message = Message(
                "A strength of series {series!r} falls as stress rises, and has no c and φ.",
                series=series,
            )
            notes.warn("falling_envelope", message)
        else:
            cohesion, angle = constants(intercept, slope)
    if cohesion is not None and cohesion < -0.01 * strength.min():
        message = Message(
            "An envelope of series {series!r} has c < 0; prefer its cohesionless angle.",
            series=series,
        )
        notes.warn("negative_cohesion", message)
    return CoulombEnvelope(
        cohesion_kpa=cohesion,
        friction_angle_deg=angle,
        cohesionless_friction_angle_deg=constants(0, stress @ strength / (stress @ stress))[1],
    )


def _series(request: Request, void_ratios: Sequence[float | None], notes: Notes) -> list[str]:
    names = [specimen.series for specimen in request.specimens]
    unnamed = {i: e for i, e in enumerate(void_ratios) if e is not None and not names[i]}
    if not all(names):
        reason = Message(
            "Specimens within {same_density} in void ratio, or with none, share an envelope.",
            same_density=_SAME_DENSITY,
        )
        notes.assume("series", Message("by void ratio"), reason)
    for members in clusters(unnamed, _SAME_DENSITY):
        label = f"e = {np.mean([unnamed[index] for index in members]):.3f}"
        for index in members:
            names[index] = label
    return [name or "unnamed" for name in names]


def _relative_density(
    request: Request, void_ratio: float | None, index: int, notes: Notes
) -> float | None:
    if request.min_void_ratio is None or request.max_void_ratio is None:
        return None
    if void_ratio is None:
        notes.warn(
            "no_void_ratio",
            Message("Relative density needs a void ratio."),
            f"/specimens/{index}",
            severity="note",
        )
        return None
    notes.use("definitions/relative-density")
    density = relative_density_pct(void_ratio, request.min_void_ratio, request.max_void_ratio)
    if not 0 <= density <= 100:
        message = Message(
            "A void ratio of {void_ratio:g} is outside min_void_ratio to max_void_ratio.",
            void_ratio=void_ratio,
        )
        notes.warn("outside_density_limits", message, f"/specimens/{index}")
    return density
