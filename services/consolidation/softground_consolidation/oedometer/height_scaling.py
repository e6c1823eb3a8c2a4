"""The H² rule across specimen heights (Shimizu and Tanigawa, 2009, section 4.4)."""

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer.attempts import adopt, attempt
from softground_consolidation.oedometer.lines import ConstructionError, fit_line
from softground_consolidation.oedometer.specimen import Specimen, drainage_of, readings_of
from softground_consolidation.oedometer.stage import read_stage
from softground_consolidation.schemas.oedometer_heights import (
    HeightExponent,
    HeightScalingAnswer,
    HeightScalingRequest,
    ScaledSpecimen,
)

_STANDARD_HEIGHT_MM = 20
_LEAST_PATH_RATIO = 1.1


def answer_scaling(request: HeightScalingRequest) -> HeightScalingAnswer:
    notes = Notes("shimizu-2009/h-squared")
    # One gauged specimen shows how the whole series was drained.
    gauged = any(sent.base_pore_pressure_kpa is not None for sent in request.specimens)
    paths, t90s, ends = [], [], []
    for index, sent in enumerate(request.specimens):
        own, pointer = Notes(), f"/specimens/{index}"
        try:
            path, t90, end = _times(sent, gauged, own)
        except InputError as error:
            raise InputError(pointer + error.pointer, error.detail) from None
        adopt(notes, own, Message("Specimen {number}", number=index + 1), pointer)
        paths.append(path)
        t90s.append(t90)
        ends.append(end)
    if max(paths) < _LEAST_PATH_RATIO * min(paths):
        raise InputError(
            "/specimens", Message("The drainage paths must differ by at least a tenth.")
        )
    reference = request.reference
    if reference is None:
        heights = np.array([sent.specimen_height_mm for sent in request.specimens])
        reference = int(np.argmin(np.abs(np.log(heights / _STANDARD_HEIGHT_MM))))
        notes.assume("reference", reference, Message("The specimen nearest the standard 20 mm."))
    return HeightScalingAnswer(
        reference=reference,
        drainage_path_mm=paths,
        h_squared_ratio=[(path / paths[reference]) ** 2 for path in paths],
        t90=attempt(
            notes, "t90", Message("The check on t90"), lambda: _exponent(paths, t90s, reference)
        ),
        end_of_primary=attempt(
            notes,
            "end_of_primary",
            Message("The check on the end of primary"),
            lambda: _exponent(paths, ends, reference),
        ),
        **notes.fields(),
    )


def _times(
    sent: ScaledSpecimen, series_gauged: bool, notes: Notes
) -> tuple[float, float | None, float | None]:
    """A specimen's drainage path, root-time t90 and end of primary."""
    gauged = sent.base_pore_pressure_kpa is not None or (series_gauged and not sent.drainage)
    specimen = Specimen(sent.specimen_height_mm, drainage_of(sent.drainage, gauged, notes))
    path, readings = specimen.drainage_path_mm(specimen.height_mm), readings_of(sent, notes)
    if not readings:
        return path, sent.t90_min, sent.end_of_primary_min
    stage = read_stage(readings, specimen, notes)
    t90 = stage.root.primary.t90 if stage.root else None
    return path, t90, sent.picks.end_of_primary_min or stage.dissipated_min or None


def _exponent(paths_mm: list[float], times: list[float | None], reference: int) -> HeightExponent:
    """n of t ∝ Hⁿ by least squares on logarithms, with Student's 90 % interval."""
    from scipy.special import stdtrit

    known = [(path, time) for path, time in zip(paths_mm, times, strict=True) if time]
    x, y = np.log(np.array(known).reshape(-1, 2)).T
    if len(x) < 2 or np.ptp(x) < np.log(_LEAST_PATH_RATIO) - 1e-9:
        raise ConstructionError(Message("it needs this time at two different drainage paths"))
    line, half = fit_line(x, y), None
    if len(x) > 2:
        error = np.sqrt(np.var(y - line.at(x)) / np.var(x) / (len(x) - 2))
        half = float(stdtrit(len(x) - 2, 0.95) * error)
    departure, base = y - 2 * x - np.mean(y - 2 * x), times[reference]
    return HeightExponent(
        time_min=times,
        time_ratio=[time / base if time and base else None for time in times],
        exponent=line.slope,
        exponent_low=None if half is None else line.slope - half,
        exponent_high=None if half is None else line.slope + half,
        largest_departure_pct=float(100 * np.abs(np.expm1(departure)).max()),
    )
