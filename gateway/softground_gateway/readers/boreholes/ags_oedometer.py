"""The oedometer tests of an AGS file: CONG describes a specimen, and CONS lists its stages."""

import re
from collections.abc import Iterable

from softground.messages import Message
from softground_gateway.ground.boreholes import OedometerSheet, SheetStage
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.ags_groups import Row
from softground_gateway.readers.boreholes.ags_samples import (
    Rows,
    is_remoulded,
    sample_name,
    specimen_key,
)

_DENSITY = "Mg/m3"
# Root time is preferred, as in JIS A 1217. AGS3's own heading does not say which method it is.
_CV_HEADINGS = ("CONS_CVRT", "CONS_INCV", "CONS_CVLG")
_ROUNDING_OF_TWO_DECIMALS = 0.0051

_Key = tuple[str, ...]


def ags_sheets(rows: Rows) -> Iterable[tuple[Row, OedometerSheet]]:
    """A sheet for each specimen of CONG, and for each that only CONS mentions."""
    split = _split_by_stage(rows("CONS"))

    def test_key(row: Row) -> _Key:
        key = specimen_key(row)
        return key[:-1] if key[:-1] in split else key

    increments: dict[_Key, list[Row]] = {}
    for row in rows("CONS"):
        increments.setdefault(test_key(row), []).append(row)
    for row in rows("CONG"):
        key = test_key(row)
        if key in increments or key not in split:
            yield row, _sheet(row, increments.pop(key, []))
    for stages in increments.values():
        yield stages[0], _sheet(stages[0], stages)


def _split_by_stage(increments: list[Row]) -> set[_Key]:
    """The tests whose laboratory gave every stage a specimen reference of its own."""
    at_depth: dict[_Key, list[Row]] = {}
    for row in increments:
        at_depth.setdefault(specimen_key(row)[:-1], []).append(row)
    return {
        key
        for key, rows in at_depth.items()
        if len(rows) > 1
        and all(
            len({row.raw(name) for row in rows}) == len(rows) for name in ("SPEC_REF", "CONS_INCN")
        )
    }


def _sheet(row: Row, increments: list[Row]) -> OedometerSheet:
    if len(increments) > limits.STAGES:
        raise limits.exceeded(row.group.file, Message("load stages"), limits.STAGES)
    if all(re.fullmatch(r"(\d+(\.0*)?)?", step.raw("CONS_INCN")) for step in increments):
        increments.sort(key=lambda step: float(step.raw("CONS_INCN") or 0))
    initial = row.number("CONG_IVR", "void_ratio", "-")
    if increments:
        initial = initial or increments[0].number("CONS_IVR", "void_ratio", "-")
    stages = list(map(_stage, increments, [*increments[1:], None]))
    while stages and stages[0].stress_kpa == 0:
        # A row before the first load is the initial state, or an empty template.
        initial = initial or stages[0].void_ratio
        del stages[0]
    if len(stages) > 2 and all(stage.void_ratio == 1 for stage in stages):
        cause = Message(
            "Its void ratios are rounded to whole numbers, so they were taken as blank."
        )
        row.group.journal.warn("placeholder_value", row.place(), cause)
        initial = None if initial == 1 else initial
        for stage in stages:
            stage.void_ratio = None
    top = row.number("SPEC_DPTH", "top_m", "m")
    return OedometerSheet(
        sample=sample_name(row),
        top_m=top or row.number("SAMP_TOP", "top_m", "m"),
        specimen_height_mm=row.number("CONG_HIGT", "specimen_height_mm", "mm"),
        particle_density_g_per_cm3=row.number("CONG_PDEN", "particle_density_g_per_cm3", _DENSITY),
        wet_density_g_per_cm3=row.number("CONG_BDEN", "wet_density_g_per_cm3", _DENSITY),
        water_content_pct=row.number("CONG_MCI", "water_content_pct", "%"),
        void_ratio=initial,
        yield_stress_kpa=row.number("CONG_PCP", "yield_stress_kpa", "kPa"),
        remoulded=is_remoulded(row),
        stages=stages,
        file=row.group.file,
        row=row.line,
    )


def _stage(step: Row, following: Row | None) -> SheetStage:
    """A void ratio or cv of 0 stands for blank."""
    end = step.number("CONS_INCE", "void_ratio", "-") or None
    # The next increment's start is the same void ratio, often with one more decimal.
    start = following.number("CONS_IVR", "void_ratio", "-") if following else None
    if start and (end is None or abs(start - end) < _ROUNDING_OF_TWO_DECIMALS):
        end = start
    cvs = (step.number(heading, "cv_cm2_per_day", "cm2/d", "m2/yr") for heading in _CV_HEADINGS)
    return SheetStage(
        stress_kpa=step.number("CONS_INCF", "stress_kpa", "kPa"),
        void_ratio=end,
        mv_m2_per_kn=step.number("CONS_INMV", "mv_m2_per_kn", "m2/kN", "m2/MN"),
        cv_cm2_per_day=next(filter(None, cvs), None),
    )
