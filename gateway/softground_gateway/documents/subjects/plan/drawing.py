"""A reclamation plan as DXF: the ground at each stage, and a section across the pond.

Everything is at full size, with y the level in metres. The pond's middle is half its greatest
width to the right of x = 0; the columns stand to the left.
"""

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats.cad import Drawing, section_title, standard_notes
from softground_gateway.documents.subjects.plan.stages import COLOURS, Body, Stage, side_m, stages
from softground_gateway.language.text import cut_to_width

_TEXT_M = 0.3
_PITCH_M = 14.0
_WIDTH_M = 3.0
_LAYERS = {"seabed": "SG-SEABED", "rigid": "SG-SEABED", "mud": "SG-FILL", "cap": "SG-CAP"}
_MOST_DRAINS = 5000


def write(calculation: Calculation) -> bytes:
    answer, say, drawing = calculation.answer, calculation.say, Drawing()
    states = stages(calculation)
    bodies = [body for stage in states for body in stage.bodies]
    top = max(answer["pond"]["crest_level_m"], *(body.top_m for body in bodies))
    bottom = min(body.bottom_m for body in bodies)
    left = -_PITCH_M * len(states) - 8
    for number, stage in enumerate(states):
        _column(drawing, stage, left + _PITCH_M * number, top + 1)
    for x in (left - 4, -4):
        drawing.level_scale(x, bottom, top, _TEXT_M)
    _section(calculation, drawing, states[-1])
    drawing.text("SG-TITLE", answer["name"] or calculation.title, (left, top + 6), 0.9)
    drawing.text(
        "SG-TITLE",
        section_title(calculation, say("Final section")),
        (0, top + 4),
        0.7,
    )
    notes = [
        *standard_notes(calculation),
        say(
            "The pond is drawn as a square of its area; its dykes are not part of the plan.",
        ),
    ]
    drawing.notes(notes, (left, bottom - 6), 0.4)
    return drawing.content()


def _column(drawing: Drawing, stage: Stage, x: float, heading_level: float) -> None:
    drawing.text("SG-TITLE", stage.name, (x, heading_level), 0.45)
    for body in stage.bodies:
        corners = (x, body.top_m), (x + _WIDTH_M, body.bottom_m)
        drawing.box(_LAYERS[body.kind], *corners, COLOURS[body.kind])
        at = (x + _WIDTH_M + 0.3, (body.top_m + body.bottom_m) / 2)
        name = f"{cut_to_width(body.name, 26)}  {body.top_m - body.bottom_m:.2f} m"
        drawing.text("SG-TITLE", name, at, _TEXT_M, "MIDDLE_LEFT")
        drawing.text("SG-SCALE", f"{body.top_m:+.2f}", (x - 0.2, body.top_m), 0.25, "MIDDLE_RIGHT")


def _section(calculation: Calculation, drawing: Drawing, final: Stage) -> None:
    answer = calculation.answer
    pond, land = answer["pond"], answer["land"]
    shrunk = calculation.document.exaggeration or 1
    middle = max(side_m(pond, level) for level in pond["level_m"]) / 2 / shrunk

    def across(level: float) -> list[tuple[float, float]]:
        half = side_m(pond, level) / 2 / shrunk
        return [(middle - half, level), (middle + half, level)]

    for body in final.bodies:
        if body.kind in ("mud", "cap"):
            outline = _outline([across(level) for level in _levels(pond, body)])
            drawing.area(_LAYERS[body.kind], outline, COLOURS[body.kind])
        else:
            corners = (0, body.top_m), (2 * middle, body.bottom_m)
            drawing.box(_LAYERS[body.kind], *corners, COLOURS[body.kind])
    basin = Body("mud", "", pond["crest_level_m"], pond["floor_level_m"])
    drawing.line("SG-POND", _outline([across(level) for level in _levels(pond, basin)]))
    lines = (
        ("SG-GROUND-BEFORE", "floor_level", pond["floor_level_m"]),
        ("SG-GROUND-AFTER", "final_floor_level", land["final_floor_level_m"]),
        ("SG-WATER", "water_level", pond["water_level_m"]),
        ("SG-MUD-LEVEL", "peak_level", answer["filling"]["peak_level_m"]),
        ("SG-POND", "design_level", land["design_level_m"]),
        ("SG-POND", "crest_level", pond["crest_level_m"]),
    )
    free = float("inf")
    for layer, name, level in sorted(lines, key=lambda line: -line[2]):
        if name != "crest_level":
            drawing.line(layer, across(level))
        free = min(level, free - 1.6 * _TEXT_M)
        text = f"{calculation.words(name)} {level:+.2f}"
        drawing.text(layer, text, (2 * middle + 1, free), _TEXT_M, "MIDDLE_LEFT")
    if spacing := land["drain_spacing_m"]:
        tip = _settled(final, land["drain_tip_level_m"], pond["floor_level_m"], land)
        rows = min(_MOST_DRAINS // 2, int(side_m(pond, pond["floor_level_m"]) / 2 / spacing))
        for x in (middle + spacing * row / shrunk for row in range(-rows, rows + 1)):
            drawing.line("SG-DRAINS", [(x, land["final_mud_level_m"]), (x, tip)])
        text = f"{calculation.words('drain_spacing')} {spacing:.2f} m"
        drawing.text("SG-DRAINS", text, (middle, final.bodies[0].top_m + 1), 0.45, "CENTER")


def _levels(pond: Json, body: Body) -> list[float]:
    breaks = [level for level in pond["level_m"] if body.bottom_m < level < body.top_m]
    return [body.top_m, *reversed(breaks), body.bottom_m]


def _outline(rows: list[list[tuple[float, float]]]) -> list[tuple[float, float]]:
    """Down the left side and up the right."""
    return [row[0] for row in rows] + [row[1] for row in reversed(rows)]


def _settled(final: Stage, level: float, floor: float, land: Json) -> float:
    """Where a point of the seabed ends, its layer being compressed evenly."""
    for body in final.bodies:
        if body.values and body.values["bottom_level_m"] <= level < floor:
            share = (level - body.values["bottom_level_m"]) / body.values["thickness_m"]
            return body.bottom_m + share * (body.top_m - body.bottom_m)
    return min(level, land["final_floor_level_m"])
