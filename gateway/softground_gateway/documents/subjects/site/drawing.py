"""Borehole columns and a section as DXF.

Everything is at full size, with y the level in metres. The section starts at x = 0 and x is its
chainage; the columns stand in a row to its left.
"""

from itertools import groupby

from softground.messages import Message
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.cad import Drawing, section_title, standard_notes
from softground_gateway.documents.negotiation import refusal
from softground_gateway.documents.subjects.site.boreholes import (
    SOIL_COLOURS,
    Borehole,
    Section,
    blows_text,
    name_of,
    placed_holes,
    section_through,
    soil_of,
)
from softground_gateway.documents.subjects.site.forecasts import forecast_lines, is_screening
from softground_gateway.documents.subjects.site.strata import design_table, strata_of
from softground_gateway.documents.tables import Detailed
from softground_gateway.language.text import cut_to_width, wrapped

_TEXT_M = 0.3  # 3 mm at 1:100.
_LINE_M = 0.45
_PITCH_M = 22.0
_WIDTH_M = 1.2
_CELL_WIDTH_M, _CELL_HEIGHT_M = 6.2, 1.8
_SPT_FROM_M, _SPT_WIDTH_M, _MOST_BLOWS = 10.5, 5.0, 50


def write(calculation: Calculation) -> bytes:
    holes, grid = placed_holes(calculation)
    if not holes:
        raise refusal("format", Message("this answer holds no borehole to draw."))
    say, drawing = calculation.say, Drawing()
    section = section_through(calculation, holes)
    top = max(hole.level_m - min(0, hole.water_depth_m or 0) for hole in holes)
    bottom = min(hole.level_m - hole.depth_m for hole in holes)
    left = -_PITCH_M * len(holes) - 10
    lowest = bottom
    for number, hole in enumerate(holes):
        x = left + _PITCH_M * number
        _column(calculation, drawing, hole, x)
        lowest = min(lowest, _forecast(calculation, drawing, hole, x, bottom - 1.5))
    _design_values(calculation, drawing, 0, bottom - 6)
    drawing.level_scale(left - 4, bottom, top, _TEXT_M)
    _section(calculation, drawing, section)
    drawing.level_scale(-5, bottom, top, _TEXT_M)
    drawing.text("SG-TITLE", say("Borehole columns"), (left, top + 6), 0.7)
    drawing.text("SG-TITLE", section_title(calculation, say("Section")), (0, top + 6), 0.7)
    notes = standard_notes(calculation)
    if grid.name:
        notes.append(say("Grid: {name}", name=f"{grid.name} {grid.description or ''}"))
    if any(hole.settlement_m is not None for hole in holes):
        notes.append(
            say(
                "S is the settlement at the end of primary consolidation; the dashed red line is"
                " the ground after it. Between boreholes the lines are straight, not surveyed."
            )
        )
    drawing.notes([*notes, *grid.notes, *section.notes], (left, min(bottom - 6, lowest - 1.5)), 0.4)
    return drawing.content()


def _column(calculation: Calculation, drawing: Drawing, hole: Borehole, x: float) -> None:
    say, level, right = calculation.say, hole.level_m, x + _WIDTH_M
    facts = [f"GL {level:+.2f} m" if hole.has_level else say("Level not known")]
    if hole.settlement_m is not None:
        facts[0] += f"   S = {hole.settlement_m:.3f} m"
    if hole.point:
        facts.append(f"E {hole.point[0]:.1f}   N {hole.point[1]:.1f}")
    drawing.text("SG-BOREHOLE-TEXT", cut_to_width(hole.name, 56), (x, level + 2.2), 0.45)
    for number, fact in enumerate(facts):
        drawing.text("SG-BOREHOLE-TEXT", fact, (x, level + 1.5 - 0.55 * number), _TEXT_M)
    _strata(drawing, hole, x, right)
    free = float("inf")  # Labels of thin layers move down rather than overprint.
    for layer in hole.layers:
        top, bottom = level - layer["top_m"], level - layer["bottom_m"]
        depth = f"{layer['bottom_m']:.2f}"
        drawing.text("SG-BOREHOLE-TEXT", depth, (x - 0.2, bottom), 0.22, "MIDDLE_RIGHT")
        lines = wrapped(
            name_of(layer, calculation.glossary), 36, max(1, int((top - bottom) / _LINE_M))
        )
        free = min((top + bottom + _LINE_M * (len(lines) - 1)) / 2, free)
        for line in lines:
            drawing.text("SG-BOREHOLE-TEXT", line, (right + 0.7, free), _TEXT_M, "MIDDLE_LEFT")
            free -= _LINE_M
    for sample in hole.samples:
        y = level - sample["depth_m"]
        drawing.area(
            "SG-SAMPLES", [(right + 0.1, y), (right + 0.4, y + 0.15), (right + 0.4, y - 0.15)]
        )
    if hole.water_depth_m is not None:
        x, y = x - 1.9, level - hole.water_depth_m
        drawing.area("SG-WATER", [(x, y), (x - 0.25, y + 0.4), (x + 0.25, y + 0.4)], "#2F6FD0")
        drawing.line("SG-WATER", [(x - 0.6, y), (x + 0.6, y)])
    if hole.spt:
        _spt(drawing, hole, right - _WIDTH_M + _SPT_FROM_M)


def _forecast(
    calculation: Calculation, drawing: Drawing, hole: Borehole, x: float, y: float
) -> float:
    """Beneath the borehole's column. Gives the level at which it ends."""
    for text in forecast_lines(calculation, hole.answer):
        for line in wrapped(text, 84, 3):
            drawing.text("SG-FORECAST", line, (x - 1, y), _TEXT_M)
            y -= 1.2 * _LINE_M
    return y


def _design_values(calculation: Calculation, drawing: Drawing, left: float, top: float) -> None:
    if not (strata := strata_of(calculation)):
        return
    table, glossary = design_table(calculation, strata), calculation.glossary
    drawing.text("SG-TITLE", glossary.words(table.name), (left, top + 0.6), 0.7)
    for column, (field, cells) in enumerate(table.columns.items()):
        x = left + _CELL_WIDTH_M * column
        for row, cell in enumerate([glossary.heading(field), *cells]):
            y = top - _CELL_HEIGHT_M * row
            drawing.box("SG-DESIGN-VALUES", (x, y), (x + _CELL_WIDTH_M, y - _CELL_HEIGHT_M))
            if isinstance(cell, Detailed):
                lines = [cell.text, *cell.details]
            else:
                lines = wrapped(cell or "–", 26, 3)
            for number, line in enumerate(lines, start=1):
                at = x + 0.2, y - 1.1 * _LINE_M * number
                drawing.text("SG-DESIGN-VALUES", line, at, _TEXT_M)
    at = left, top - _CELL_HEIGHT_M * (table.rows + 1) - 0.7
    drawing.notes(wrapped(table.note, 150, 3), at, _TEXT_M)


def _strata(drawing: Drawing, hole: Borehole, left: float, right: float) -> None:
    for layer in hole.layers:
        soil = soil_of(layer)
        corners = (left, hole.level_m - layer["top_m"]), (right, hole.level_m - layer["bottom_m"])
        drawing.box(f"SG-STRATA-{soil.upper()}", *corners, SOIL_COLOURS[soil])
    drawing.box("SG-BOREHOLE", (left, hole.level_m), (right, hole.level_m - hole.depth_m))


def _spt(drawing: Drawing, hole: Borehole, x: float) -> None:
    level, scale = hole.level_m, _SPT_WIDTH_M / _MOST_BLOWS
    for blows in range(0, _MOST_BLOWS + 1, 10):
        at = x + scale * blows
        drawing.line("SG-SCALE", [(at, level), (at, level - hole.depth_m)])
        drawing.text("SG-SCALE", str(blows) if blows else "N 0", (at, level + 0.15), 0.22, "CENTER")
    tests = sorted(hole.spt, key=lambda test: test["depth_m"])
    points = [(x + scale * min(t["blows"], _MOST_BLOWS), level - t["depth_m"]) for t in tests]
    if len(points) > 1:
        drawing.line("SG-SPT", points)
    for test, (at, y) in zip(tests, points, strict=True):
        drawing.box("SG-SPT", (at - 0.07, y - 0.07), (at + 0.07, y + 0.07))
        drawing.text("SG-SPT", blows_text(test), (x + _SPT_WIDTH_M + 0.3, y), 0.22, "MIDDLE_LEFT")


def _section(calculation: Calculation, drawing: Drawing, section: Section) -> None:
    shrunk = calculation.document.exaggeration or 1
    stations = [(at / shrunk, h) for at, h in zip(section.chainages_m, section.holes, strict=True)]
    for x, hole in stations:
        _strata(drawing, hole, x - _WIDTH_M / 2, x + _WIDTH_M / 2)
        level, below = hole.level_m, hole.level_m - hole.depth_m - 1
        drawing.text(
            "SG-BOREHOLE-TEXT", cut_to_width(hole.name, 40), (x, level + 1.5), 0.45, "CENTER"
        )
        for name, top, bottom in hole.stratum_spans:
            at = x - _WIDTH_M / 2 - 0.2, level - (top + bottom) / 2
            drawing.text("SG-STRATUM-NAMES", name, at, _TEXT_M, "MIDDLE_RIGHT")
        if is_screening(hole.answer):
            caution = calculation.say("Screening only")
            drawing.text("SG-GROUND-AFTER", caution, (x, level + 2.3), _TEXT_M, "CENTER")
        drawing.text("SG-SCALE", f"{x * shrunk:.1f} m", (x, below), _TEXT_M, "CENTER")
        if hole.settlement_m is not None:
            text = f"S = {hole.settlement_m:.3f} m"
            drawing.text("SG-GROUND-AFTER", text, (x, level + 0.7), _TEXT_M, "CENTER")
            sunk = 0.0
            for layer in reversed(hole.layers):
                sunk += layer.get("final_settlement_m") or 0
                y = level - layer["top_m"] - sunk
                drawing.line("SG-STRATA-SETTLED", [(x + _WIDTH_M / 2, y), (x + _WIDTH_M * 1.5, y)])
    lines: dict[str, list[float | None]] = {
        "SG-GROUND-BEFORE": [0.0 for _ in stations],
        "SG-GROUND-AFTER": [hole.settlement_m for _, hole in stations],
        "SG-WATER": [hole.water_depth_m for _, hole in stations],
    }
    for layer_name, depths in lines.items():
        # A line breaks at a borehole where its value is not known.
        for known, run in groupby(zip(stations, depths, strict=True), lambda at: at[1] is not None):
            if known:
                points = [(x, hole.level_m - (depth or 0)) for (x, hole), depth in run]
                (x1, y1), (x2, y2) = points[0], points[-1]
                drawing.line(layer_name, [(x1 - 3, y1), *points, (x2 + 3, y2)])
