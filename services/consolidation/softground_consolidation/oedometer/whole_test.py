"""A whole test: the specimen followed from stage to stage."""

from typing import Any, Literal

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer.attempts import adopt, attempt
from softground_consolidation.oedometer.curve import describe_curve
from softground_consolidation.oedometer.design_layer import design_layer, design_values
from softground_consolidation.oedometer.increment import describe_stage
from softground_consolidation.oedometer.lines import ConstructionError
from softground_consolidation.oedometer.specimen import (
    Compression,
    Readings,
    Specimen,
    check_height,
    drainage_of,
    readings_of,
)
from softground_consolidation.oedometer.stage import Stage, read_stage
from softground_consolidation.schemas.oedometer_curve import CompressionCurveResult
from softground_consolidation.schemas.oedometer_test import (
    OedometerStage,
    OedometerStageRow,
    OedometerTestAnswer,
    OedometerTestRequest,
)

_MISMATCH_SHARE = 0.05
_MISMATCH_MM = 0.02


def answer_test(request: OedometerTestRequest) -> OedometerTestAnswer:
    notes = Notes("jis-a-1217/stage")
    check_height(request.specimen_height_mm, notes)
    e0 = _initial_void_ratio(request, notes)
    rows = _Walk(request, e0, notes).rows()
    curve = attempt(
        notes,
        "compression_curve",
        Message("The e–log p analysis"),
        lambda: _curve(request, e0, rows, notes),
        severity="caution",
    )
    design = design_values(request, rows, curve, notes)
    return OedometerTestAnswer(
        name=request.name,
        initial_void_ratio=e0,
        stages=rows,
        compression_curve=curve,
        design=design,
        layer=design_layer(request, e0, curve, design, notes),
        **notes.fields(),
    )


def _initial_void_ratio(request: OedometerTestRequest, notes: Notes) -> float | None:
    particles, dry = request.particle_density_g_per_cm3, request.dry_density_g_per_cm3
    if request.void_ratio is not None or particles is None:
        return request.void_ratio
    if dry is not None:
        if dry >= particles * 0.999:
            detail = Message(
                "Must be below the particle density, {particles:g}; got {dry:g}.",
                particles=particles,
                dry=dry,
            )
            raise InputError("/dry_density_g_per_cm3", detail)
        return particles / dry - 1
    if request.water_content_pct is None:
        return None
    e0 = particles * request.water_content_pct / 100
    notes.assume(
        "void_ratio", e0, Message("From water content and particle density, if saturated.")
    )
    return e0


def _curve(
    request: OedometerTestRequest, e0: float | None, rows: list[OedometerStageRow], notes: Notes
) -> CompressionCurveResult:
    if e0 is None:
        raise ConstructionError(
            Message("it needs void_ratio, or particle density with dry density or water content")
        )
    known = [(row.stress_kpa, row.void_ratio) for row in rows if row.void_ratio is not None]
    stress, e = np.array(known, dtype=float).reshape(-1, 2).T
    return describe_curve(stress, e, e0, request.in_situ_stress_kpa, request.picks, notes)


class _Walk:
    """Carries the height from each stage to the next."""

    def __init__(self, request: OedometerTestRequest, e0: float | None, notes: Notes) -> None:
        self.request, self.notes = request, notes
        stages = request.stages
        gauged = any(stage.base_pore_pressure_kpa is not None for stage in stages)
        self.drainage = drainage_of(request.drainage, gauged, notes)
        self.solids_mm = None if e0 is None else request.specimen_height_mm / (1 + e0)
        self.stresses = [0.0, *(stage.stress_kpa for stage in stages)]
        self.stage_notes = [Notes() for _ in stages]
        self.readings = [readings_of(*both) for both in zip(stages, self.stage_notes, strict=True)]
        steps = np.diff(self.stresses)
        # Most loads compress, so they show which way this dial turns.
        loaded = [r for r, step in zip(self.readings, steps, strict=True) if r and step > 0]
        self.direction = -1.0 if sum(np.sign(r.travel_mm) for r in loaded) < 0 else 1.0
        self.cumulative = len(loaded) > 2 and all(
            self.direction * (after.dial_mm[0] - before.dial_mm[-1]) >= 0
            for before, after, step in zip(
                self.readings, self.readings[1:], steps[1:], strict=False
            )
            if before and after and step > 0
        )

    def rows(self) -> list[OedometerStageRow]:
        rows = []
        height: float | None = self.request.specimen_height_mm
        for index, stage in enumerate(self.request.stages):
            try:
                rows.append(self._row(index, height))
            except InputError as error:
                raise InputError(f"/stages/{index}{error.pointer}", error.detail) from None
            label = Message(
                "Stage {number} ({stress_kpa:g} kPa)", number=index + 1, stress_kpa=stage.stress_kpa
            )
            adopt(self.notes, self.stage_notes[index], label, f"/stages/{index}")
            height = rows[-1].height_mm
        return rows

    def _row(self, index: int, height: float | None) -> OedometerStageRow:
        sent, notes = self.request.stages[index], self.stage_notes[index]
        before, stress = self.stresses[index : index + 2]
        row: dict[str, Any] = dict.fromkeys(OedometerStageRow.model_fields)
        row.update(
            stage=index + 1,
            branch=_branch(self.stresses[: index + 2]),
            stress_kpa=stress,
            stress_step_kpa=stress - before,
            mean_stress_kpa=(before * stress) ** 0.5 or (before + stress) / 2,
            height_mm=self._given_height(sent),
        )
        compression = None
        if height is None:
            notes.warn("height_unknown", Message("An earlier stage left the height unknown."))
        else:
            e, diameter = self._void_ratio(height), self.request.specimen_diameter_mm
            specimen = Specimen(height, self.drainage, e, stress, stress - before, diameter)
            given = sent.compression_mm if row["height_mm"] is None else height - row["height_mm"]
            compression = None if given is None else _given(specimen, given, sent)
            if readings := self.readings[index]:
                stage = self._read(index, readings, specimen, given)
                compression = stage.compression
                row.update(_rates(stage))
                if self.request.constructions:
                    row["increment"] = describe_stage(stage, notes)
            elif compression:
                notes.warn("no_readings", Message("There are no dial readings."), severity="note")
            else:
                notes.warn(
                    "no_readings",
                    Message("There are no dial readings, compression_mm or void_ratio."),
                )
        if compression:
            row.update(_heights(compression))
            if compression.mm * (stress - before) < 0:
                message = (
                    Message("The specimen swelled against the load.")
                    if compression.mm < 0
                    else Message("The specimen compressed against the load.")
                )
                notes.warn("moves_against_load", message)
        if row["height_mm"] is not None:
            row["void_ratio"] = sent.void_ratio or self._void_ratio(row["height_mm"])
        return OedometerStageRow(**row)

    def _read(
        self, index: int, readings: Readings, specimen: Specimen, given: float | None
    ) -> Stage:
        notes, previous = self.stage_notes[index], self.readings[index - 1] if index else None
        zero = None
        if previous and self.cumulative and not readings.has_zero:
            zero = float(previous.dial_mm[-1])
            self.notes.assume(
                "stages/*/time_min/0", 0, Message("A stage starts where the last one ended.")
            )
        from_d0 = index == 0 and self.request.first_stage_from_d0
        stage = read_stage(
            readings,
            specimen,
            notes,
            dial_direction=self.direction,
            dial_zero_mm=zero,
            compression_mm=given,
            from_d0=from_d0,
        )
        chosen = "first_stage_from_d0" in self.request.model_fields_set
        if from_d0 and given is None and stage.zero > 0 and not chosen:
            reason = Message(
                "The first {zero:.3f} mm, up to the corrected zero, is bedding-in.", zero=stage.zero
            )
            self.notes.assume("first_stage_from_d0", True, reason)
        shown = self.direction * readings.travel_mm
        if given is not None and index > 0 and readings.has_zero:
            tolerance = max(_MISMATCH_SHARE * abs(given), _MISMATCH_MM)
            if abs(shown - given) > tolerance:
                message = Message(
                    "The dial shows {shown:.3f} mm, but the {given:.3f} mm given is used.",
                    shown=shown,
                    given=given,
                )
                notes.warn("compression_differs_from_dial", message)
        return stage

    def _void_ratio(self, height_mm: float) -> float | None:
        return None if self.solids_mm is None else height_mm / self.solids_mm - 1

    def _given_height(self, sent: OedometerStage) -> float | None:
        if sent.void_ratio is None:
            return None
        if self.solids_mm is None:
            raise InputError(
                "/void_ratio", Message("This needs the specimen's initial void_ratio too.")
            )
        return self.solids_mm * (1 + sent.void_ratio)


def _given(specimen: Specimen, compression_mm: float, sent: OedometerStage) -> Compression:
    try:
        return Compression(specimen, compression_mm)
    except InputError as error:
        pointer = "/compression_mm" if sent.void_ratio is None else "/void_ratio"
        raise InputError(pointer, error.detail) from None


def _branch(stresses: list[float]) -> Literal["loading", "unloading", "reloading", "held"]:
    *earlier, stress = stresses
    if stress == earlier[-1]:
        return "held"
    if stress < earlier[-1]:
        return "unloading"
    return "loading" if stress > max(earlier) else "reloading"


def _heights(compression: Compression) -> dict[str, float | None]:
    return {
        "compression_mm": compression.mm,
        "height_mm": compression.specimen.height_mm - compression.mm,
        "mean_height_mm": compression.mean_height_mm,
        "strain_pct": 100 * compression.mm / compression.mean_height_mm,
        "mv_m2_per_kn": compression.mv_m2_per_kn,
    }


def _rates(stage: Stage) -> dict[str, Any]:
    creep = {"c_alpha_strain": stage.c_alpha_strain, "c_alpha_e": stage.c_alpha_e}
    if not stage.root or not stage.curve:
        return creep
    primary = stage.root.primary
    return {
        **creep,
        **stage.compression.cv(primary.time_factor_per_min),
        "d0_mm": stage.on_dial(primary.d0),
        "d100_mm": stage.on_dial(primary.d100),
        "t90_min": primary.t90,
        "k_m_per_s": stage.compression.k_m_per_s(primary.time_factor_per_min),
        "primary_ratio": stage.primary_ratio(primary),
        "quality": primary.quality(stage.curve),
    }
