"""What a report says, and in which order."""

from dataclasses import dataclass, field, replace
from itertools import islice

from softground_gateway.documents import sheets
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.formats.plots import plots_named
from softground_gateway.documents.tables import Table

# A plot takes a few tenths of a second to draw.
_MOST_OF_ONE_PLOT = 24
_MOST_BOREHOLE_CHAPTERS = 40
_LONGEST_IN_BODY = 60
_PLAN_STEPS = {
    "separation": ("Sand and fines", "砂の分離と埋立土", ("plasticity-chart",)),
    "filling": ("Filling the pond", "投入と泥面高", ("mud-level",)),
    "capping": ("The fill on the day of capping", "覆土時の埋立土", ("profiles",)),
    "settlement": ("Settlement and improvement", "沈下と地盤改良", ("settlement",)),
    "land": ("The finished land", "造成地", ("section",)),
}
# The plan's other parts, and the step that each is printed with.
_PLAN_PARTS = {"filling": ("mud", "pond"), "settlement": ("seabed",)}


@dataclass
class Chapter:
    """A calculation, one borehole of it, or one step of a plan."""

    title: str | None
    warnings: list[Json] | None
    """None where an earlier chapter has them."""
    assumptions: list[Json]
    results: list[Table]
    inputs: list[Table]
    plots: list[Plot]
    remarks: list[str] = field(default_factory=list)

    @property
    def appendix(self) -> list[Table]:
        """Long listings, which would part the results from their plots."""
        return [table for table in (*self.inputs, *self.results) if self.is_listing(table)]

    @staticmethod
    def is_listing(table: Table) -> bool:
        is_curve = table.name.rpartition(".")[2] in ("curve", "points", "spt", "columns")
        return not table.name.endswith("origins") and table.rows > (
            12 if is_curve else _LONGEST_IN_BODY
        )


def chapters(calculation: Calculation) -> list[Chapter]:
    if "boreholes" in calculation.answer:
        return _site_chapters(calculation)
    if calculation.offer.ground == "plan":
        return _plan_chapters(calculation)
    return [_chapter(calculation, calculation, calculation.offer.plots)]


def _chapter(
    printed: Calculation, drawn: Calculation, names: tuple[str, ...], title: str | None = None
) -> Chapter:
    plots, remarks = [], []
    for name in names:
        found = list(islice(plots_named(drawn, name), _MOST_OF_ONE_PLOT + 1))
        plots += found[:_MOST_OF_ONE_PLOT]
        if len(found) > _MOST_OF_ONE_PLOT:
            english = f"Only the first {_MOST_OF_ONE_PLOT} {name} plots are shown."
            remarks.append(
                printed.say(english, f"{name} の図は最初の {_MOST_OF_ONE_PLOT} 枚のみ示す。")
            )
    tables = sheets.results(printed), sheets.inputs(printed)
    return Chapter(title, printed.warnings, printed.assumptions, *tables, plots, remarks)


def _plan_chapters(calculation: Calculation) -> list[Chapter]:
    """The summary, the inputs, then each of the plan's five answers."""
    answer = calculation.answer
    tests = {"narrowing_tests": answer["narrowing_tests"]} if answer["narrowing_tests"] else {}
    printed = replace(calculation, answer=answer["summary"] | tests)
    say, inputs = calculation.say, sheets.inputs(calculation)
    found = [
        Chapter(say("Summary", "概要"), calculation.warnings, [], sheets.results(printed), [], []),
        Chapter(say("Inputs", "計算条件"), None, calculation.assumptions, [], inputs, []),
    ]
    for key, (english, japanese, names) in _PLAN_STEPS.items():
        part = answer[key] | {other: answer[other] for other in _PLAN_PARTS.get(key, ())}
        printed = replace(calculation, answer=part, request={})
        chapter = _chapter(printed, calculation, names, calculation.say(english, japanese))
        found.append(replace(chapter, warnings=None, assumptions=[]))
    return found


def _site_chapters(calculation: Calculation) -> list[Chapter]:
    """An overview of the site, then each borehole by itself."""
    answer, request = calculation.answer, calculation.request
    holes = answer["boreholes"]
    detailed, rest = holes[:_MOST_BOREHOLE_CHAPTERS], holes[_MOST_BOREHOLE_CHAPTERS:]
    rows = [_overview(hole) for hole in holes]
    design = {key: value for key, value in request.items() if key != "boreholes"}
    site = replace(
        calculation, answer=answer | {"boreholes": rows}, request=design.get("design", {})
    )
    own = ("profiles", "settlement") if len(holes) == 1 else ("profiles",)
    names = tuple(name for name in calculation.offer.plots if name not in own)
    overview = _chapter(site, calculation, names, calculation.say("Site", "調査地全体"))
    if rest:
        # Their chapters are left out, but their warnings must not be.
        overview.warnings = replace(calculation, answer=answer | {"boreholes": rest}).warnings
        english = f"The first {len(detailed)} of {len(holes)} boreholes have a chapter each;"
        english += " ask for others with the borehole parameter."
        japanese = (
            f"{len(holes)} 孔のうち最初の {len(detailed)} 孔を詳述する。他は borehole で指定する。"
        )
        overview.remarks.append(calculation.say(english, japanese))
    logs = {log["name"]: log for log in request.get("boreholes", [])}
    names = tuple(name for name in ("profiles", "settlement") if name in calculation.offer.plots)
    return [overview] + [
        _chapter(
            replace(calculation, answer=hole, request=logs.get(hole["name"], {})),
            replace(calculation, answer=answer | {"boreholes": [hole]}),
            names,
            hole["name"],
        )
        for hole in detailed
    ]


def _overview(hole: Json) -> Json:
    fields = (
        "name",
        "ground_level_m",
        "water_table_depth_m",
        "water_depth_m",
        "final_settlement_m",
    )
    row = {name: hole[name] for name in fields if name in hole}
    for reached in hole.get("time_to_degree") or []:
        row[f"t{100 * reached['degree']:g}_day"] = reached["time_day"]
    if residual := hole.get("residual"):
        row["residual_settlement_m"] = residual["residual_settlement_m"]
    return row | ({"warning_count": len(hole["warnings"])} if "warnings" in hole else {})
