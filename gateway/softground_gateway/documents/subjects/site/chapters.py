"""A site's report: an overview, the strata, then each borehole by itself."""

from dataclasses import replace

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.chapters import Chapter, chapter_of
from softground_gateway.documents.subjects.site.strata import design_table, extent_table, strata_of
from softground_gateway.documents.tables import Table

_MOST_BOREHOLE_CHAPTERS = 40
_OVERVIEW_FIELDS = ("ground_level_m", "water_table_depth_m", "water_depth_m", "evidence")
_LAYER_ORIGINS = "layers.origins"


def chapters(calculation: Calculation) -> list[Chapter]:
    strata = strata_of(calculation)
    holes = calculation.answer["boreholes"][:_MOST_BOREHOLE_CHAPTERS]
    return [
        _overview(calculation),
        *([_strata(calculation, strata)] if strata else []),
        *(_borehole(calculation, hole, strata) for hole in holes),
    ]


def _overview(calculation: Calculation) -> Chapter:
    answer, holes = calculation.answer, calculation.answer["boreholes"]
    rest = {name: part for name, part in answer.items() if name not in ("boreholes", "strata")}
    rest = {name: part for name, part in rest.items() if part != []}
    site = calculation.part(rest, calculation.request.get("design", {}), "", "design")
    elsewhere = ("strata", "profiles", *(["settlement"] if len(holes) == 1 else []))
    names = [name for name in calculation.spec.plots if name not in elsewhere]
    overview = chapter_of(site, calculation, names, calculation.say("Site"))
    overview.results[:0] = _summaries(calculation)
    # Every borehole's, so that each kind is seen once with where it arises.
    overview.warnings = calculation.warnings
    if len(holes) > _MOST_BOREHOLE_CHAPTERS:
        remark = calculation.say(
            "The first {shown} of {count} boreholes have a chapter each;"
            " ask for others with the borehole parameter.",
            shown=_MOST_BOREHOLE_CHAPTERS,
            count=len(holes),
        )
        overview.remarks.append(remark)
    return overview


def _summaries(calculation: Calculation) -> list[Table]:
    """A row for each borehole, in a table for each question."""
    band = calculation.say(
        "P10 to P90 comes from the scatter of the design values. Layering, drainage and loads are"
        " taken as known. A dash under a method means that no stratum has the tests for it."
    )
    verdicts = calculation.say(
        "ok: P90 is within the limit. marginal: only the best estimate is. ng: it is not."
    )
    holes = calculation.answer["boreholes"]
    has_verdict = any(hole.get("verdict") for hole in holes)
    tables = {
        _ground_row: Table("boreholes", keys=1),
        _final_row: Table("final_settlement_m", keys=1, note=band),
        _residual_row: Table("residual_settlement_m", keys=1, note=verdicts * has_verdict),
        _next_test_row: Table("next_test", keys=1),
    }
    for row_of, table in tables.items():
        for hole in holes:
            if (row := row_of(hole)) is not None:
                table.add({"borehole": hole["name"]} | row)
    return [table for table in tables.values() if table.rows]


def _ground_row(hole: Json) -> Json:
    row = {name: hole[name] for name in _OVERVIEW_FIELDS if name in hole}
    return row | ({"warning_count": len(hole["warnings"])} if "warnings" in hole else {})


def _final_row(hole: Json) -> Json | None:
    if hole.get("final_settlement_m") is None:
        return None
    row = {"best_estimate": hole["final_settlement_m"]} | (hole["final_settlement_band_m"] or {})
    row |= hole["final_settlement_by_method"] or {}
    return row | {f"t{100 * x['degree']:g}_day": x["time_day"] for x in hole["time_to_degree"]}


def _residual_row(hole: Json) -> Json | None:
    if not (residual := hole.get("residual")):
        return None
    row = {"best_estimate": residual["residual_settlement_m"]} | (hole["residual_band_m"] or {})
    if verdict := hole["verdict"]:
        row |= {name: verdict[name] for name in ("limit_m", "probability_within_limit", "result")}
    return row


def _next_test_row(hole: Json) -> Json | None:
    test = hole.get("next_test")
    return test and {
        name: test[name] for name in ("test", "stratum", "depth_m", "variance_fraction")
    }


def _strata(calculation: Calculation, strata: list[Json]) -> Chapter:
    values = [
        {"name": stratum["name"], "values": _origins(stratum["values"])} for stratum in strata
    ]
    printed = calculation.part({"strata": values}, {}, "")
    chapter = chapter_of(printed, calculation, ["strata"], calculation.words("strata"))
    origins = [table for table in chapter.results if table.kind == "origins"]
    chapter.results = [extent_table(strata), design_table(calculation, strata), *origins]
    chapter.warnings, chapter.inputs, chapter.has_wide_plots = None, [], True
    return chapter


def _origins(values: Json) -> Json:
    """Without what the table of design values has said, and with cv in one unit."""
    kept = ("value", "low", "high", "safe_value", "source", "origin", "method")
    return {
        name: {field: design[field] for field in kept}
        for name, design in values.items()
        if design and name != "cv_m2_per_year"
    }


def _borehole(calculation: Calculation, hole: Json, strata: list[Json]) -> Chapter:
    logs = (log for log in calculation.request.get("boreholes", []) if log["name"] == hole["name"])
    chapter = chapter_of(
        calculation.part(hole, next(logs, {}), "boreholes", "boreholes"),
        replace(calculation, answer=calculation.answer | {"boreholes": [hole]}),
        [name for name in ("profiles", "settlement") if name in calculation.spec.plots],
        hole["name"],
    )
    # The strata's chapter has each value's origin. Only what is this borehole's own is repeated.
    told = {value["origin"] for one in strata for value in one["values"].values() if value}
    results = []
    for table in chapter.results:
        if table.name == _LAYER_ORIGINS:
            table.keep(
                [
                    source == "design" or origin not in told
                    for source, origin in zip(
                        table.columns["source"], table.columns["origin"], strict=True
                    )
                ]
            )
        results += [table] if table.rows else []
    chapter.results = results
    return chapter
