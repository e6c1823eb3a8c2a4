"""What was measured at each depth of a borehole: samples, joined with their oedometer sheets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from softground.messages import Message
from softground.notes import Notes
from softground.schema import Severity
from softground_estimation.schemas.parameters import ParametersTableRequest
from softground_estimation.schemas.samples import (
    COHESIVE_SOILS,
    SampleColumns,
    SampleMeasurements,
    SoilType,
)
from softground_gateway.ground.boreholes import Borehole, Located, OedometerSheet, Sample
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.ground.design import DEEPEST_M
from softground_gateway.ground.grading_curves import on_jgs_bounds
from softground_gateway.ground.oedometer import LoadingCurve, loading_curve
from softground_gateway.ground.services import SoilServices

_SAME_SAMPLE_M = 0.3
_MEASURED = set(SampleColumns.model_fields)
_SU_RANGE_KPA = (0.05, 25_000)
_FRICTION_RANGE_DEG = (15, 60)


@dataclass(eq=False)
class TestedSample:
    source: Sample | OedometerSheet
    pointer: str
    top_m: float
    bottom_m: float
    values: SampleMeasurements
    """As delivered, until `screen_samples` has taken the implausible ones out."""
    su_kpa: float | None = None
    friction_angle_deg: float | None = None
    curve: LoadingCurve | None = None
    soil_type: SoilType | None = None
    type_is_tested: bool = False
    wet_density_g_per_cm3: float | None = None
    """Measured, or that of saturated soil at its water content."""
    contradiction: Message | None = None
    reported: bool = False
    """A warning has already said that it was not used."""

    @property
    def depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def label(self) -> Message:
        if name := self.source.sample:
            return Message("sample {name} at {depth:.2f} m", name=name, depth=self.depth_m)
        return Message("sample at {depth:.2f} m", depth=self.depth_m)

    def has(self, name: str) -> bool:
        """Whether this was measured on it."""
        holder = self.values if name in _MEASURED else self
        return getattr(holder, name, None) is not None

    @property
    def has_tests(self) -> bool:
        return bool(self.su_kpa or self.curve or any(self.values.__dict__.values()))

    @property
    def has_oedometer_test(self) -> bool:
        return bool(self.curve or self.values.compression_index)

    @property
    def fines_pct(self) -> float | None:
        values = self.values
        if values.fines_pct is not None:
            return values.fines_pct
        if values.silt_pct is not None and values.clay_pct is not None:
            return values.silt_pct + values.clay_pct
        return None if values.sand_pct is None else 100 - values.sand_pct - (values.gravel_pct or 0)


def warn_at(
    notes: Notes,
    where: Located,
    code: str,
    message: Message,
    severity: Severity = "caution",
    pointer: str | None = None,
) -> None:
    """Warn of something that was read from a file. `pointer` ends in the column concerned."""
    column = pointer and pointer.rpartition("/")[2]
    notes.warn(
        code, message, pointer, severity=severity, file=where.file, row=where.row, column=column
    )


def gather_samples(borehole: Borehole, pointer: str, notes: Notes) -> list[TestedSample]:
    """In order of depth. What has no usable depth is left out, with a warning."""
    found = []
    for at, sample in enumerate(borehole.samples):
        if tested := _placed(sample, f"{pointer}/samples/{at}", notes):
            found.append(tested)
    for at, sheet in enumerate(borehole.oedometer_sheets):
        if sheet.remoulded:
            message = Message(
                "The oedometer test at {depth:g} m was on remoulded soil, and was not used.",
                depth=sheet.top_m or 0,
            )
            warn_at(notes, sheet, "samples_not_used", message, "note")
            continue
        if not (test := _placed(sheet, f"{pointer}/oedometer_sheets/{at}", notes)):
            continue
        test.curve = loading_curve(sheet)
        near = [
            sample
            for sample in found
            if sample.top_m - _SAME_SAMPLE_M <= test.top_m <= sample.bottom_m and not sample.curve
        ]
        if twin := min(near, key=lambda sample: _distance(sample, test), default=None):
            twin.curve = test.curve
            for name, value in test.values:
                if getattr(twin.values, name) is None:
                    setattr(twin.values, name, value)
        else:
            found.append(test)
    return sorted(found, key=lambda sample: sample.depth_m)


def screen_samples(samples: Sequence[tuple[TestedSample, Notes]], services: SoilServices) -> None:
    """Find each sample's soil, and take out its implausible values."""
    rows = [sample.values.__dict__ for sample, _ in samples]
    used = {"soil_type"}.union(*((k for k, v in row.items() if v is not None) for row in rows))
    answer = services.parameters(
        ParametersTableRequest(
            columns=SampleColumns(**{name: [row[name] for row in rows] for name in used}),
            parameters=["wet_density_g_per_cm3"],
            details=[],
            bad_values="ignore",
        )
    )
    for ignored in answer.ignored_values:
        sample, notes = samples[ignored.row]
        setattr(sample.values, ignored.column, None)
        _warn_of_slip(sample, ignored.column, ignored.detail, notes)
    for warning in answer.row_warnings:
        if warning.code == "contradictory_measurements":
            for row in warning.rows:
                samples[row][0].contradiction = warning.message
    columns = cast(dict[str, list[Any]], answer.columns)
    for row, (sample, _) in enumerate(samples):
        sample.wet_density_g_per_cm3 = columns["wet_density_g_per_cm3"][row]
        _identify(sample, columns["soil_type"][row], columns["soil_type_basis"][row])


def _identify(sample: TestedSample, soil: SoilType | None, basis: str | None) -> None:
    sample.type_is_tested = basis not in (None, "water_content_pct")
    # No description makes a mineral soil of one that holds twice its weight of water.
    if not sample.type_is_tested and soil != "peat" and isinstance(sample.source, Sample):
        named = described_soil(sample.source.jgs_name or sample.source.description or "")
        soil, sample.type_is_tested = named or soil, named is not None
    # A soil that went into an oedometer is compressible, whatever its grading. An undrained
    # strength tells as much as qu does.
    by_strength = sample.su_kpa and not sample.type_is_tested
    if sample.has_oedometer_test or by_strength:
        soil, sample.type_is_tested = soil if soil in COHESIVE_SOILS else "cohesive", True
    sample.soil_type = soil


def _warn_of_slip(sample: TestedSample, name: str, why: Message, notes: Notes) -> None:
    message = Message(
        "{name} of {sample} was not used. {why}", name=name, sample=sample.label, why=why
    )
    warn_at(notes, sample.source, "implausible_value", message, pointer=f"{sample.pointer}/{name}")


def _distance(sample: TestedSample, test: TestedSample) -> tuple[bool, float]:
    return sample.source.sample != test.source.sample, abs(sample.top_m - test.top_m)


def _placed(source: Sample | OedometerSheet, pointer: str, notes: Notes) -> TestedSample | None:
    depths = [depth for depth in (source.top_m, source.bottom_m) if depth is not None]
    if not depths or not 0 <= depths[0] <= depths[-1] <= DEEPEST_M:
        message = Message(
            "Sample {name} has no usable depth, and was not used. Depths run down from 0 to"
            " {deepest} m.",
            name=source.sample or "?",
            deepest=DEEPEST_M,
        )
        warn_at(notes, source, "unusable_depth", message, pointer=f"{pointer}/top_m")
        return None
    given = source.model_dump(include=_MEASURED, exclude_defaults=True)
    if isinstance(source, Sample):
        given |= on_jgs_bounds(source)
    if symbol := given.get("jgs_symbol"):
        given["jgs_symbol"] = symbol[:200]
    values = _NOTHING.model_copy(update=given)
    sample = TestedSample(source, pointer, depths[0], depths[-1], values)
    if isinstance(source, Sample):
        sample.su_kpa = _within(sample, "su_kpa", _SU_RANGE_KPA, notes)
        angle = source.effective_friction_angle_deg or source.friction_angle_deg or 0
        # A smaller angle is that of an undrained test.
        if _FRICTION_RANGE_DEG[0] <= angle <= _FRICTION_RANGE_DEG[1]:
            sample.friction_angle_deg = angle
    return sample


def _within(
    sample: TestedSample, name: str, bounds: tuple[float, float], notes: Notes
) -> float | None:
    value = getattr(sample.source, name)
    if value is None or bounds[0] <= value <= bounds[1]:
        return value
    why = Message(
        "Must be from {least:g} to {most:g}; got {value:g}.",
        least=bounds[0],
        most=bounds[1],
        value=value,
    )
    _warn_of_slip(sample, name, why, notes)
    return None


_NOTHING = SampleMeasurements()
