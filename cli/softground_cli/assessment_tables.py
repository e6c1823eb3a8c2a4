"""A site assessment for a person to read: the strata, the forecasts and the verdicts."""

from rich.console import Console
from rich.text import Text

from softground_cli.language import chosen, say
from softground_cli.tables import Answer, glossary_for, number, plain, show_table, show_warnings

_ROUTE = "/v1/site-assessments"
_MOST_STRATA = 40
_DECIMALS = {"compression_index": 2, "yield_stress_kpa": 0, "cv_cm2_per_day": 0, "su_kpa": 0}


def show_assessment(answer: Answer) -> None:
    """A server of an earlier release answers with no strata, bands or verdicts."""
    boreholes = answer["boreholes"]
    if clays := [stratum for stratum in answer.get("strata", []) if stratum["compressible"]]:
        _show_strata(clays)
    headers = [
        say("Borehole"),
        say("Rests on"),
        say("Soft soil (m)"),
        say("Settlement (m)"),
        "P10-P90",
        say("50 % (day)"),
        say("90 % (day)"),
        say("Warnings"),
    ]
    show_table(headers, map(_borehole_row, boreholes), left=2)
    if handed_over := [borehole for borehole in boreholes if borehole["residual"]]:
        headers = [say("Borehole"), say("Residual (m)"), "P10-P90"]
        if any(borehole.get("verdict") for borehole in handed_over):
            headers += [say("Limit (m)"), say("Chance within"), say("Verdict")]
        show_table(headers, map(_residual_row, handed_over))
    _show_screening(boreholes)
    show_warnings(answer)


def _show_strata(clays: list[Answer]) -> None:
    glossary = glossary_for(_ROUTE)
    stress, cv = glossary.unit_name("kPa"), glossary.unit_name("cm²/day")
    headers = [say("Stratum"), say("Rests on"), say("Thickness (m)")]
    headers += ["Cc", f"pc ({stress})", f"cv ({cv})", f"su ({stress})"]
    decimals = _DECIMALS
    if any(clay["values"]["mv_m2_per_kn"] for clay in clays):
        headers.append("mv (m²/kN)")
        decimals = _DECIMALS | {"mv_m2_per_kn": 5}
    rows = (
        [
            clay["name"],
            _evidence(clay),
            number(clay["mean_thickness_m"], 1),
            *(_design_value(clay["values"][name], places) for name, places in decimals.items()),
        ]
        for clay in clays[:_MOST_STRATA]
    )
    remark = say("In brackets: the number of tests.")
    if len(clays) > _MOST_STRATA:
        remark += " " + say("{count} more strata; see --json.", count=len(clays) - _MOST_STRATA)
    show_table(headers, rows, left=2, remark=remark)


def _design_value(design: Answer | None, decimals: int) -> str:
    if not design:
        return "-"
    tests = f" ({design['tests']})" if design["source"] == "measured" else ""
    return number(design["value"], decimals) + tests


def _evidence(part: Answer) -> str:
    return glossary_for(_ROUTE).term("evidence", part.get("evidence") or "-")


def _band(band: Answer | None) -> str:
    return f"{band['p10']:z.2f}-{band['p90']:z.2f}" if band else "-"


def _borehole_row(borehole: Answer) -> list[object]:
    soft_m = sum(x["bottom_m"] - x["top_m"] for x in borehole["layers"] if x["compressible"])
    days = {entry["degree"]: entry["time_day"] for entry in borehole["time_to_degree"] or ()}
    return [
        borehole["name"],
        _evidence(borehole),
        number(soft_m, 1),
        number(borehole["final_settlement_m"], 3),
        _band(borehole.get("final_settlement_band_m")),
        number(days.get(0.5), 0),
        number(days.get(0.9), 0),
        len(borehole["warnings"]),
    ]


def _residual_row(borehole: Answer) -> list[object]:
    row: list[object] = [
        borehole["name"],
        number(borehole["residual"]["residual_settlement_m"], 3),
        _band(borehole.get("residual_band_m")),
    ]
    if verdict := borehole.get("verdict"):
        result = glossary_for(_ROUTE).term("result", verdict["result"])
        row += [f"{verdict['limit_m']:g}", f"{verdict['probability_within_limit']:.0%}", result]
    return row


def _show_screening(boreholes: list[Answer]) -> None:
    """On standard output, so that it stays with the numbers when they are saved to a file."""
    from softground_gateway.documents.notices import places

    if screened := [{"subject": one["name"]} for one in boreholes if one.get("evidence") == "log"]:
        caution = say(
            "Screening from the log, not for design: {places}", places=places(screened, chosen())
        )
        Console(soft_wrap=True).print(Text(plain(caution).plain, "bold red"))
