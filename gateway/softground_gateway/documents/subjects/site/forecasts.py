"""What every document says of a borehole's forecast."""

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.notices import places
from softground_gateway.documents.tables import Table
from softground_gateway.language.translation import translatable

SCREENING = translatable("Screening from the log, with few or no tests: not for design.")
_MOST_CAUSES = 3


def is_screening(hole: Json) -> bool:
    return hole.get("evidence") == "log"


def screening_caution(calculation: Calculation, name: str | None) -> str | None:
    """Names the boreholes whose forecast rests on the log, unless it is all that are shown."""
    shown = [hole for hole in calculation.answer["boreholes"] if name in (None, hole["name"])]
    screened = [{"subject": hole["name"]} for hole in shown if is_screening(hole)]
    if not screened:
        return None
    if len(screened) == len(shown):
        return calculation.say(SCREENING)
    return calculation.say(
        "Screening from the log, with few or no tests, at {places}: not for design.",
        places=places(screened, calculation.lang),
    )


def add_cautions(calculation: Calculation, tables: dict[str, Table]) -> None:
    """A table has no banner, so a screening forecast says so in its own row."""
    holes, table = calculation.answer["boreholes"], tables.get("boreholes")
    if table and any(map(is_screening, holes)):
        caution = calculation.say(SCREENING)
        columns = list(table.columns.items())
        cells = [caution if is_screening(hole) else None for hole in holes]
        columns.insert(table.keys, ("caution", cells))
        table.columns = dict(columns)


def flat_values(hole: Json) -> Json:
    """A forecast's band, methods, verdict and next test, as single values named with units."""
    values = {"evidence": hole.get("evidence")}
    for name, field in (("final", "final_settlement_band_m"), ("residual", "residual_band_m")):
        values |= {f"{name}_settlement_{p}_m": m for p, m in (hole.get(field) or {}).items()}
    for method, metres in (hole.get("final_settlement_by_method") or {}).items():
        values[f"final_settlement_by_{method}"] = metres
    if verdict := hole.get("verdict"):
        values["verdict"] = verdict["result"]
        values["residual_limit_m"] = verdict["limit_m"]
        values["probability_within_limit"] = verdict["probability_within_limit"]
    if test := hole.get("next_test"):
        values["next_test"] = test["description"]
    return values


def band_text(band: Json) -> str:
    return f"P10 {band['p10']:z.3f} / P50 {band['p50']:z.3f} / P90 {band['p90']:z.3f} m"


def seam_lines(calculation: Calculation, hole: Json) -> list[str]:
    """Whether each seam was taken to drain, with the t90 of the opposite choice."""
    say, lines = calculation.say, []
    for seam in hole.get("seams", []):
        span = f"{seam['top_m']:.2f}–{seam['bottom_m']:.2f} m"
        if seam["drains"]:
            line = say("Seam at {span}: drains", span=span)
        else:
            line = say("Seam at {span}: does not drain", span=span)
        if days := seam["t90_other_way_day"]:
            line = say("{seam} (otherwise t90 = {days} days)", seam=line, days=f"{days:,.0f}")
        lines.append(line)
    return lines


def spread_line(calculation: Calculation, hole: Json) -> str | None:
    """The greatest causes of the final settlement's variance."""
    sources = sorted(hole.get("spread", []), key=lambda one: -one["final_variance_fraction"])
    causes = [
        f"{one['stratum']} {calculation.words(one['parameter'])} {share:.0%}"
        for one in sources[:_MOST_CAUSES]
        if (share := one["final_variance_fraction"])
    ]
    return calculation.say("Spread of S: {causes}", causes=causes) if causes else None


def forecast_lines(calculation: Calculation, hole: Json) -> list[str]:
    """The whole forecast in a few lines, for a drawing."""
    if hole.get("final_settlement_m") is None:
        return []
    glossary = calculation.glossary

    def named(field: str, text: str) -> str:
        return calculation.say("{outer}: {inner}", outer=glossary.words(field), inner=text)

    lines: list[str | None] = [calculation.say(SCREENING)] if is_screening(hole) else []
    if band := hole.get("final_settlement_band_m"):
        lines.append(f"S: {band_text(band)}")
    if evidence := hole.get("evidence"):
        lines.append(named("evidence", glossary.term("evidence", evidence)))
    methods = (hole.get("final_settlement_by_method") or {}).items()
    lines.append(
        " / ".join(
            f"{glossary.words(method, 'final_settlement_by_method')} {metres:.3f} m"
            for method, metres in methods
            if metres is not None
        )
    )
    if residual := hole.get("residual"):
        text = f"{residual['residual_settlement_m']:z.3f} m"
        text += f" ({band_text(band)})" if (band := hole.get("residual_band_m")) else ""
        lines.append(named("residual_settlement", text))
    if verdict := hole.get("verdict"):
        limit = named("limit", f"{verdict['limit_m']:g} m")
        lines.append(named("verdict", f"{glossary.term('result', verdict['result'])} ({limit})"))
    lines += [*seam_lines(calculation, hole), spread_line(calculation, hole)]
    if test := hole.get("next_test"):
        lines.append(named("next_test", test["description"]))
    return [line for line in lines if line]
