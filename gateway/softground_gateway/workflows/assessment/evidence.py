"""What was measured at each depth of a borehole: samples, joined with their oedometer sheets."""

from dataclasses import dataclass, field
from statistics import geometric_mean
from typing import Any

from softground.schema import Assumption, FileNotice
from softground_estimation.schemas.samples import SampleColumns, SoilType
from softground_gateway.ground.boreholes import Borehole, Located, OedometerSheet, Sample
from softground_gateway.ground.grading_curves import on_jgs_bounds
from softground_gateway.workflows.assessment.schemas import DEEPEST_M

_SAME_SAMPLE_M = 0.3
_MEASURED = set(SampleColumns.model_fields)


@dataclass
class Remarks:
    """One borehole's warnings and assumptions."""

    warnings: list[FileNotice] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    def warn(self, code: str, message: str, where: Located | None = None, **place: Any) -> None:
        if where:
            place |= {"file": where.file, "row": where.row}
        self.warnings.append(FileNotice(code=code, message=message, **place))

    def assume(self, name: str, value: Any, reason: str) -> None:
        self.assumptions.append(Assumption(field=name, value=value, reason=reason))


@dataclass(eq=False)
class Evidence:
    source: Sample | OedometerSheet
    pointer: str
    top_m: float
    bottom_m: float
    values: dict[str, Any]
    soil_type: SoilType | None = None
    type_is_tested: bool = False

    @property
    def depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def label(self) -> str:
        return f"sample {self.source.sample or ''}".strip() + f" at {self.depth_m:.2f} m"


def gather_evidence(borehole: Borehole, pointer: str, remarks: Remarks) -> list[Evidence]:
    """In order of depth. What has no usable depth is left out, with a warning."""
    found = []
    for at, sample in enumerate(borehole.samples):
        if evidence := _placed(sample, f"{pointer}/samples/{at}", remarks):
            found.append(evidence)
    for at, sheet in enumerate(borehole.oedometer_sheets):
        if not (test := _placed(sheet, f"{pointer}/oedometer_sheets/{at}", remarks)):
            continue
        if cv := _sheet_cv(sheet):
            test.values["cv_cm2_per_day"] = cv
        near = [e for e in found if e.top_m - _SAME_SAMPLE_M <= test.top_m <= e.bottom_m]
        if twin := min(near, key=lambda e: _distance(e, test), default=None):
            twin.values = test.values | twin.values
        else:
            found.append(test)
    return sorted(found, key=lambda evidence: evidence.depth_m)


def _distance(sample: Evidence, test: Evidence) -> tuple[bool, float]:
    return sample.source.sample != test.source.sample, abs(sample.top_m - test.top_m)


def _placed(source: Sample | OedometerSheet, pointer: str, remarks: Remarks) -> Evidence | None:
    depths = [depth for depth in (source.top_m, source.bottom_m) if depth is not None]
    name = f"Sample {source.sample or ''}".strip()
    if not depths or not 0 <= depths[0] <= depths[-1] <= DEEPEST_M:
        fault = f"is at {' to '.join(f'{d:g}' for d in depths)} m" if depths else "has no depth"
        message = f"{name} {fault}, and was not used. Depths run down from 0 to {DEEPEST_M} m."
        remarks.warn("unusable_depth", message, source, pointer=f"{pointer}/top_m", column="top_m")
        return None
    given = source.model_dump(include=_MEASURED, exclude_defaults=True)
    if isinstance(source, Sample):
        given = {k: v for k, v in (given | on_jgs_bounds(source)).items() if v is not None}
    if symbol := given.get("jgs_symbol"):
        given["jgs_symbol"] = symbol[:200]
    return Evidence(source, pointer, depths[0], depths[-1], given)


def _sheet_cv(sheet: OedometerSheet) -> float | None:
    """The geometric mean of the laboratory's cv over the loading stages past the yield stress.

    Where none is past it, or it is not known, the upper half of the loading stages stands in.
    """
    loading, highest = [], 0.0
    for stage in sheet.stages:
        if stage.stress_kpa and stage.stress_kpa > highest:
            if stage.cv_cm2_per_day and stage.cv_cm2_per_day > 0:
                loading.append((highest, stage.cv_cm2_per_day))
            highest = stage.stress_kpa
    yield_stress = sheet.yield_stress_kpa or float("inf")
    virgin = [cv for start, cv in loading if start >= yield_stress > 0]
    rates = virgin or [cv for _, cv in loading[len(loading) // 2 :]]
    return geometric_mean(rates) if rates else None
