"""A site's report: an overview, then each borehole by itself."""

from dataclasses import replace

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.chapters import Chapter, chapter_of

_MOST_BOREHOLE_CHAPTERS = 40
_OVERVIEW_FIELDS = (
    "name",
    "ground_level_m",
    "water_table_depth_m",
    "water_depth_m",
    "final_settlement_m",
)


def chapters(calculation: Calculation) -> list[Chapter]:
    answer, plots = calculation.answer, calculation.spec.plots
    logs = {log["name"]: log for log in calculation.request.get("boreholes", [])}
    return [_overview(calculation)] + [
        chapter_of(
            calculation.part(hole, logs.get(hole["name"], {}), "boreholes", "boreholes"),
            replace(calculation, answer=answer | {"boreholes": [hole]}),
            [name for name in ("profiles", "settlement") if name in plots],
            hole["name"],
        )
        for hole in answer["boreholes"][:_MOST_BOREHOLE_CHAPTERS]
    ]


def _overview(calculation: Calculation) -> Chapter:
    answer, holes = calculation.answer, calculation.answer["boreholes"]
    rows = answer | {"boreholes": [_row(hole) for hole in holes]}
    site = calculation.part(rows, calculation.request.get("design", {}), "", "design")
    own = ("profiles", "settlement") if len(holes) == 1 else ("profiles",)
    names = [name for name in calculation.spec.plots if name not in own]
    overview = chapter_of(site, calculation, names, calculation.say("Site"))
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


def _row(hole: Json) -> Json:
    row = {name: hole[name] for name in _OVERVIEW_FIELDS if name in hole}
    for reached in hole.get("time_to_degree") or []:
        row[f"t{100 * reached['degree']:g}_day"] = reached["time_day"]
    if residual := hole.get("residual"):
        row["residual_settlement_m"] = residual["residual_settlement_m"]
    return row | ({"warning_count": len(hole["warnings"])} if "warnings" in hole else {})
