"""AGS4 laboratory groups, gathered onto the samples that they were run on."""

from collections.abc import Callable, Iterable
from typing import Any

from softground_gateway.ground import grading_curves
from softground_gateway.ground.boreholes import OedometerSheet, Sample, SheetStage
from softground_gateway.readers import cells, limits
from softground_gateway.readers.boreholes.ags_groups import Row
from softground_gateway.readers.report import Journal, Place

Rows = Callable[[str], list[Row]]

_DENSITY = "Mg/m3"
# Each field's unit and headings. The first heading with a value wins, so its own test leads.
_RESULTS = {
    "water_content_pct": ("%", "LNMC_MC LDEN_MC CONG_MCI TRIT_IMC"),
    "wet_density_g_per_cm3": (_DENSITY, "LDEN_BDEN CONG_BDEN TRIT_BDEN"),
    "dry_density_g_per_cm3": (_DENSITY, "LDEN_DDEN CONG_DDEN TRIT_DDEN"),
    "particle_density_g_per_cm3": (_DENSITY, "LPDN_PDEN CONG_PDEN"),
    "void_ratio": ("-", "CONG_IVR"),
    "saturation_pct": ("%", "CONG_SATR"),
    "liquid_limit_pct": ("%", "LLPL_LL"),
    "plastic_limit_pct": ("%", "LLPL_PL"),
    "plasticity_index": ("-", "LLPL_PI"),
    "gravel_pct": ("%", "GRAG_GRAV"),
    "sand_pct": ("%", "GRAG_SAND"),
    "silt_pct": ("%", "GRAG_SILT"),
    "clay_pct": ("%", "GRAG_CLAY"),
    "fines_pct": ("%", "GRAG_FINE"),
    "uniformity": ("-", "GRAG_UC"),
    "yield_stress_kpa": ("kPa", "CONG_PCP"),
    "qu_kpa": ("kPa", "LUCT_UCS"),
    "su_kpa": ("kPa", "TRIT_CU LVAN_VNPK"),
    "effective_cohesion_kpa": ("kPa", "TREG_COH SHBG_PCOH"),
    "effective_friction_angle_deg": ("deg", "TREG_PHI SHBG_PHI"),
}
_TEST_GROUPS = sorted({h[:4] for _, headings in _RESULTS.values() for h in headings.split()})
SAMPLE_GROUPS = frozenset({"SAMP", "GRAT", "CONS", *_TEST_GROUPS})
_FRACTIONS = {"gravel_pct", "sand_pct", "silt_pct", "clay_pct", "fines_pct"}
_MOST_REPEATS = _MOST_STAGES = 1_000


def ags_samples(rows: Rows, journal: Journal) -> Iterable[tuple[Row, Sample]]:
    """A sample for each row of SAMP, and for each one that only a test mentions."""
    tests: dict[tuple[str, ...], dict[str, list[Row]]] = {}
    for group in (*_TEST_GROUPS, "GRAT"):
        for row in rows(group):
            tests.setdefault(_sample_key(row), {}).setdefault(group, []).append(row)
    for row in rows("SAMP"):
        yield row, _sample(row, tests.pop(_sample_key(row), {}), journal)
    for results in tests.values():
        row = next(iter(results.values()))[0]
        if rows("SAMP"):
            journal.warn("unlisted_sample", row.place(), "Its sample is not in SAMP and was added.")
        yield row, _sample(row, results, journal)


def ags_sheets(rows: Rows) -> Iterable[tuple[Row, OedometerSheet]]:
    increments: dict[tuple[str, ...], list[Row]] = {}
    for row in rows("CONS"):
        increments.setdefault(_specimen_key(row), []).append(row)
    for row in rows("CONG"):
        yield row, _sheet(row, increments.pop(_specimen_key(row), []))
    for stages in increments.values():
        yield stages[0], _sheet(stages[0], stages)


def _sample(row: Row, tests: dict[str, list[Row]], journal: Journal) -> Sample:
    fields: dict[str, Any] = {}
    repeats = {}
    for name, (unit, headings) in _RESULTS.items() if tests else ():
        for heading in headings.split():
            values = [test.number(heading, name, unit) for test in tests.get(heading[:4], ())]
            if found := [value for value in values if value is not None]:
                fields[name] = found[0]
                if len(set(found)) > 1:
                    repeats[name] = found[:_MOST_REPEATS]
                break
    if repeats:
        reason = "Where a sample has several values the first is used; `repeats` lists them all."
        journal.assume("samples", "first value", reason)
    _add_grading(fields, tests)
    limits_given = (t.raw(f"LLPL_{h}") for t in tests.get("LLPL", ()) for h in ("LL", "PL", "PI"))
    described = (
        test.text("SPEC_DESC", "description") for group in tests.values() for test in group
    )
    return Sample(
        sample=_name(row),
        top_m=row.number("SAMP_TOP", "top_m", "m"),
        bottom_m=row.number("SAMP_BASE", "bottom_m", "m"),
        description=row.text("SAMP_DESC", "description") or next(filter(None, described), None),
        non_plastic=any(cells.is_non_plastic(cells.tidy(text)) for text in limits_given),
        repeats=repeats,
        file=row.group.file,
        row=row.line,
        **fields,
    )


def _add_grading(fields: dict[str, Any], tests: dict[str, list[Row]]) -> None:
    if _FRACTIONS & set(fields):
        fields.update(fines_size_mm=0.063, clay_size_mm=0.002)
        cobbles = tests["GRAG"][0].number("GRAG_VCRE", "gravel_pct", "%")
        if cobbles and 0 < cobbles <= 100 and fields.get("gravel_pct", 101) <= 100:
            fields["gravel_pct"] = round(fields["gravel_pct"] + cobbles, 6)
    sieves = tests.get("GRAT", [])
    points = (
        (
            row.number("GRAT_SIZE", "grading_size_mm", "mm"),
            row.number("GRAT_PERP", "grading_passing_pct", "%"),
        )
        for row in sieves
        if _specimen_key(row) == _specimen_key(sieves[0])
    )
    curve = sorted(
        (size, part) for size, part in points if size and size > 1e-9 and part is not None
    )
    if not curve:
        return
    fields["grading_size_mm"], fields["grading_passing_pct"] = map(list, zip(*curve, strict=True))
    if all(0 <= part <= 100 and size < 1e4 for size, part in curve):
        fields.update({f"d{part}_mm": grading_curves.size_mm(curve, part) for part in (10, 20, 50)})
        if not _FRACTIONS & set(fields):
            fields.update(grading_curves.jgs_fractions(curve))


def _sheet(row: Row, increments: list[Row]) -> OedometerSheet:
    if len(increments) > _MOST_STAGES:
        raise limits.exceeded(row.group.file, "load stages", _MOST_STAGES)
    if all(step.raw("CONS_INCN").isdecimal() for step in increments):
        increments.sort(key=lambda step: float(step.raw("CONS_INCN")))
    starts = [step.number("CONS_IVR", "void_ratio", "-") for step in increments]
    stages = []
    for step, following in zip(increments, [*starts[1:], None], strict=False):
        end = step.number("CONS_INCE", "void_ratio", "-")
        # The next increment's start is the same void ratio, often with one more decimal.
        finer = following is not None and (end is None or abs(following - end) < 0.0051)
        root_time, log_time = (
            step.number(heading, "cv_cm2_per_day", "cm2/d", "m2/yr")
            for heading in ("CONS_CVRT", "CONS_CVLG")
        )
        stage = SheetStage(
            stress_kpa=step.number("CONS_INCF", "stress_kpa", "kPa"),
            void_ratio=following if finer else end,
            mv_m2_per_kn=step.number("CONS_INMV", "mv_m2_per_kn", "m2/kN", "m2/MN"),
            cv_cm2_per_day=log_time if root_time is None else root_time,
        )
        stages.append(stage)
    top = row.number("SPEC_DPTH", "top_m", "m")
    void_ratio = row.number("CONG_IVR", "void_ratio", "-")
    return OedometerSheet(
        sample=_name(row),
        top_m=row.number("SAMP_TOP", "top_m", "m") if top is None else top,
        specimen_height_mm=row.number("CONG_HIGT", "specimen_height_mm", "mm"),
        particle_density_g_per_cm3=row.number("CONG_PDEN", "particle_density_g_per_cm3", _DENSITY),
        wet_density_g_per_cm3=row.number("CONG_BDEN", "wet_density_g_per_cm3", _DENSITY),
        water_content_pct=row.number("CONG_MCI", "water_content_pct", "%"),
        void_ratio=starts[0] if void_ratio is None and starts else void_ratio,
        yield_stress_kpa=row.number("CONG_PCP", "yield_stress_kpa", "kPa"),
        stages=stages,
        file=row.group.file,
        row=row.line,
    )


def warn_of_bounds(samples: Iterable[Sample], file: str, journal: Journal) -> None:
    if any(sample.clay_size_mm for sample in samples):
        cause = "Its fractions are split at 0.063 and 0.002 mm; JGS splits at 0.075 and 0.005 mm."
        journal.warn("other_grading_bounds", Place(file, None, "GRAG"), cause)


def _name(row: Row) -> str | None:
    names = (row.text(heading, "sample") for heading in ("SAMP_REF", "SAMP_ID", "SAMP_TYPE"))
    return next(filter(None, names), None)


def _sample_key(row: Row) -> tuple[str, ...]:
    top = row.raw("SAMP_TOP")
    depth = top.rstrip("0").rstrip(".") if "." in top else top
    return depth, *map(row.raw, ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID"))


def _specimen_key(row: Row) -> tuple[str, ...]:
    return *_sample_key(row), row.raw("SPEC_REF"), row.raw("SPEC_DPTH")
