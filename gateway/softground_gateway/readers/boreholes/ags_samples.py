"""AGS laboratory groups, gathered onto the samples that they were run on."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from softground.messages import Message
from softground_gateway.ground import grading_curves
from softground_gateway.ground.boreholes import Sample
from softground_gateway.readers import cells, limits
from softground_gateway.readers.boreholes.ags_groups import Row
from softground_gateway.readers.placeholders import is_measured, within_whole
from softground_gateway.readers.report import Journal, Place

Rows = Callable[[str], list[Row]]

_DENSITY = "Mg/m3"
# Each field's unit and headings. The first heading with a value wins, so its own test leads.
# CLSS and TRIG's results are AGS3's. CONG_PCP is not the dictionary's, but files define it.
_RESULTS = {
    "water_content_pct": ("%", "LNMC_MC CLSS_NMC LDEN_MC CONG_MCI TRIT_IMC"),
    "wet_density_g_per_cm3": (_DENSITY, "LDEN_BDEN CLSS_BDEN CONG_BDEN TRIT_BDEN"),
    "dry_density_g_per_cm3": (_DENSITY, "LDEN_DDEN CLSS_DDEN CONG_DDEN TRIT_DDEN"),
    "particle_density_g_per_cm3": (_DENSITY, "LPDN_PDEN CLSS_PD CONG_PDEN"),
    "void_ratio": ("-", "CONG_IVR"),
    "saturation_pct": ("%", "CONG_SATR"),
    "liquid_limit_pct": ("%", "LLPL_LL CLSS_LL"),
    "plastic_limit_pct": ("%", "LLPL_PL CLSS_PL"),
    "plasticity_index": ("-", "LLPL_PI CLSS_PI"),
    "gravel_pct": ("%", "GRAG_GRAV"),
    "sand_pct": ("%", "GRAG_SAND"),
    "silt_pct": ("%", "GRAG_SILT"),
    "clay_pct": ("%", "GRAG_CLAY"),
    "fines_pct": ("%", "GRAG_FINE"),
    "uniformity": ("-", "GRAG_UC"),
    "yield_stress_kpa": ("kPa", "CONG_PCP"),
    "qu_kpa": ("kPa", "LUCT_UCS"),
    "su_kpa": ("kPa", "TRIT_CU TRIG_CU LVAN_VNPK LFCN_FCPK CLSS_VNPK"),
    "effective_cohesion_kpa": ("kPa", "TREG_COH SHBG_PCOH"),
    "effective_friction_angle_deg": ("deg", "TREG_PHI SHBG_PHI"),
}
_TEST_GROUPS = sorted({h[:4] for _, headings in _RESULTS.values() for h in headings.split()})
SAMPLE_GROUPS = frozenset({"SAMP", "GRAT", "CONS", *_TEST_GROUPS})
_UNDISTURBED_TESTS = ("CONG", "TRIG", "TRIT")
_REMOULDED = re.compile("remou?ld|compact|reconstit", re.I)
_FRACTIONS = {"gravel_pct", "sand_pct", "silt_pct", "clay_pct", "fines_pct"}


def ags_samples(rows: Rows, journal: Journal) -> Iterable[tuple[Row, Sample]]:
    """A sample for each row of SAMP, and for each one that only a test mentions."""
    listed: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for key in dict.fromkeys(map(sample_key, rows("SAMP"))):
        listed.setdefault(key[:2], []).append(key)
    owners: dict[tuple[str, ...], tuple[str, ...]] = {}
    tests: dict[tuple[str, ...], dict[str, list[Row]]] = {}
    remoulded = {specimen_key(row) for row in (*rows("CONG"), *rows("TRIG")) if is_remoulded(row)}
    for group in (*_TEST_GROUPS, "GRAT"):
        for row in rows(group):
            if group in _UNDISTURBED_TESTS and remoulded and specimen_key(row) in remoulded:
                cause = Message("The specimen was remoulded, so its results are not the sample's.")
                journal.warn("remoulded_specimen", row.place(), cause, "note")
                continue
            if (key := sample_key(row)) not in owners:
                owners[key] = _owner(row, listed.get(key[:2], []), journal)
            tests.setdefault(owners[key], {}).setdefault(group, []).append(row)
    for row in rows("SAMP"):
        yield row, _sample(row, tests.pop(sample_key(row), {}), journal)
    for results in tests.values():
        row = next(iter(results.values()))[0]
        if rows("SAMP"):
            journal.warn(
                "unlisted_sample", row.place(), Message("Its sample is not in SAMP and was added.")
            )
        yield row, _sample(row, results, journal)


def _owner(test: Row, at_its_depth: list[tuple[str, ...]], journal: Journal) -> tuple[str, ...]:
    """The key of the listed sample that a test belongs to, or else its own.

    Tests often leave out the sample's id. Where its reference or type is mistyped, the only
    sample at that depth, or the only one of that type, is meant.
    """
    key, candidates = sample_key(test), at_its_depth[: limits.REPEATS]
    *named, kind, sample_id = key
    if key in candidates:
        return key
    if not sample_id and (same := [one for one in candidates if one[:-1] == (*named, kind)]):
        return same[0]
    likely = [one for one in candidates if one[-2] == kind] or candidates
    if len(likely) != 1:
        return key
    cause = Message("Its sample is not in SAMP, so it was joined to the one at the same depth.")
    journal.warn("unlisted_sample", test.place(), cause, "note")
    return likely[0]


def _sample(row: Row, tests: dict[str, list[Row]], journal: Journal) -> Sample:
    fields: dict[str, Any] = {}
    repeats = {}
    for name, (unit, headings) in _RESULTS.items() if tests else ():
        for heading in headings.split():
            if found := _results(tests.get(heading[:4], ()), heading, name, unit):
                fields[name] = found[0]
                if len(set(found)) > 1:
                    repeats[name] = found[: limits.REPEATS]
                break
    if repeats:
        reason = Message(
            "Where a sample has several values the first is used; `repeats` lists them all."
        )
        journal.assume("samples", "first value", reason)
    _add_grading(fields, tests)
    _add_triaxial(fields, tests)
    limits_given = (
        test.raw(f"{group}_{limit}")
        for group in ("LLPL", "CLSS")
        for test in tests.get(group, ())
        for limit in ("LL", "PL", "PI")
    )
    described = (
        test.text("SPEC_DESC", "description") for group in tests.values() for test in group
    )
    return Sample(
        sample=sample_name(row),
        top_m=row.number("SAMP_TOP", "top_m", "m"),
        bottom_m=row.number("SAMP_BASE", "bottom_m", "m"),
        description=row.text("SAMP_DESC", "description") or next(filter(None, described), None),
        non_plastic=any(cells.is_non_plastic(cells.tidy(text)) for text in limits_given),
        repeats=repeats,
        file=row.group.file,
        row=row.line,
        **fields,
    )


def _results(tests: Iterable[Row], heading: str, name: str, unit: str) -> list[float]:
    values = ((test, test.number(heading, name, unit)) for test in tests)
    return [
        value
        for test, value in values
        if value is not None
        and is_measured(name, value, test.place(heading)._replace(row=None), test.group.journal)
    ]


def _add_triaxial(fields: dict[str, Any], tests: dict[str, list[Row]]) -> None:
    """AGS3 keeps every kind of triaxial test in one group, so its type says what c and φ are."""
    for test in tests.get("TRIG", ()):
        kind = test.raw("TRIG_TYPE").upper()[:1]
        if kind not in ("U", "C"):
            continue
        stress = "effective_" if kind == "C" else ""
        for heading, name, unit in (
            ("TRIG_COH", f"{stress}cohesion_kpa", "kPa"),
            ("TRIG_PHI", f"{stress}friction_angle_deg", "deg"),
        ):
            if (value := test.number(heading, name, unit)) is not None:
                fields.setdefault(name, value)
        if kind == "U" and "su_kpa" not in fields:
            stages = [
                row for row in tests.get("TRIT", ()) if specimen_key(row) == specimen_key(test)
            ]
            if deviators := _results(stages, "TRIT_DEVF", "su_kpa", "kPa"):
                fields["su_kpa"] = deviators[0] / 2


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
        if specimen_key(row) == specimen_key(sieves[0])
    )
    curve = sorted(
        (size, within_whole(part))
        for size, part in points
        if size and size > 1e-9 and part is not None
    )
    if not curve:
        return
    fields["grading_size_mm"], fields["grading_passing_pct"] = map(list, zip(*curve, strict=True))
    if all(0 <= part <= 100 and size < 1e4 for size, part in curve):
        fields.update({f"d{part}_mm": grading_curves.size_mm(curve, part) for part in (10, 20, 50)})
        if not _FRACTIONS & set(fields):
            fields.update(grading_curves.jgs_fractions(curve))


def warn_of_bounds(samples: Iterable[Sample], file: str, journal: Journal) -> None:
    """Say once that the file's fractions are not split where JGS splits them."""
    if any(sample.clay_size_mm for sample in samples):
        cause = Message(
            "Its fractions are split at 0.063 and 0.002 mm; JGS splits at 0.075 and 0.005 mm."
        )
        journal.warn("other_grading_bounds", Place(file, None, "GRAG"), cause, "note")


def is_remoulded(row: Row) -> bool:
    """Whether a row of CONG or TRIG says that its specimen was remoulded or compacted."""
    return _REMOULDED.search(row.raw("CONG_COND") or row.raw("TRIG_COND")) is not None


def sample_name(row: Row) -> str | None:
    """Its reference, or else its id or type."""
    names = (row.text(heading, "sample") for heading in ("SAMP_REF", "SAMP_ID", "SAMP_TYPE"))
    return next(filter(None, names), None)


def depth_key(row: Row, heading: str) -> str:
    """Alike for 2, 2.0 and 2.00."""
    depth = row.raw(heading)
    return depth.rstrip("0").rstrip(".") if "." in depth else depth


def sample_key(row: Row) -> tuple[str, ...]:
    """What all rows about one sample share."""
    return depth_key(row, "SAMP_TOP"), *map(
        row.raw, ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
    )


def specimen_key(row: Row) -> tuple[str, ...]:
    """What all rows about one specimen share."""
    return *sample_key(row), depth_key(row, "SPEC_DPTH"), row.raw("SPEC_REF")
