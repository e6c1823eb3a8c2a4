"""A DXF drawing in metres, on named layers, whose text is only ever text."""

import io
import re
from collections.abc import Sequence

import ezdxf
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment

from softground import __version__
from softground_gateway.documents.calculation import Calculation
from softground_gateway.language.text import one_line, width_of, wrapped

Point = tuple[float, float]

# Name: AutoCAD colour index, line type, line weight in 1/100 mm.
_LAYERS = {
    "SG-TITLE": (7, "Continuous", 25),
    "SG-SCALE": (8, "Continuous", 13),
    "SG-BOREHOLE": (7, "Continuous", 25),
    "SG-BOREHOLE-TEXT": (7, "Continuous", 18),
    "SG-STRATA": (8, "Continuous", 13),
    "SG-STRATA-SETTLED": (1, "Continuous", 13),
    "SG-STRATUM-NAMES": (7, "Continuous", 18),
    "SG-DESIGN-VALUES": (7, "Continuous", 18),
    "SG-FORECAST": (7, "Continuous", 18),
    "SG-SPT": (30, "Continuous", 18),
    "SG-SAMPLES": (6, "Continuous", 18),
    "SG-WATER": (5, "SG-DASHED", 18),
    "SG-GROUND-BEFORE": (7, "Continuous", 50),
    "SG-GROUND-AFTER": (1, "SG-DASHED", 50),
    "SG-SEABED": (8, "Continuous", 13),
    "SG-FILL": (34, "Continuous", 18),
    "SG-CAP": (42, "Continuous", 18),
    "SG-POND": (7, "Continuous", 35),
    "SG-MUD-LEVEL": (34, "SG-DASHED", 25),
    "SG-DRAINS": (96, "Continuous", 13),
}
# CAD programs read %%, %<, ^ and \ as codes, and they differ over how to escape them.
_CODES = re.compile(r"%(?=[%<])|[\\^]")
_LOOKALIKES = {"%": "％", "\\": "＼", "^": "＾"}
_LONGEST_TEXT = 250
_NOTE_WIDTH = 160
_MOST_NOTE_LINES = 8


def section_title(calculation: Calculation, title: str) -> str:
    """A section that is not at full size says so where it cannot be missed."""
    times = calculation.document.exaggeration or 1
    if times == 1:
        return title
    return calculation.say("{title} (distances divided by {times})", title=title, times=times)


def standard_notes(calculation: Calculation) -> list[str]:
    """What every drawing says first: its cautions, its units and how many warnings there are."""
    cautions = calculation.cautions()
    notes = [line for text in cautions for line in wrapped(text, _NOTE_WIDTH, _MOST_NOTE_LINES)]
    notes.append(f"Softground {__version__}. " + calculation.say("Metres; y is the level."))
    if count := len(calculation.warnings):
        notes.append(calculation.say("Warnings: {count}; see the report.", count=count))
    return notes


class Drawing:
    def __init__(self) -> None:
        self._document = ezdxf.new("R2010", units=units.M)
        self._document.linetypes.add("SG-DASHED", [0.9, 0.6, -0.3], description="Dashed")
        self._document.styles.add("SG", font="msgothic.ttc").set_extended_font_data("MS Gothic")
        self._document.header["$LWDISPLAY"] = 1
        self._space = self._document.modelspace()
        self._corners: list[Point] = []

    def line(self, layer: str, points: Sequence[Point], closed: bool = False) -> None:
        self._space.add_lwpolyline(points, close=closed, dxfattribs=self._on(layer, points))

    def box(self, layer: str, corner: Point, opposite: Point, colour: str | None = None) -> None:
        (x1, y1), (x2, y2) = corner, opposite
        self.area(layer, [(x1, y1), (x2, y1), (x2, y2), (x1, y2)], colour)

    def area(self, layer: str, points: Sequence[Point], colour: str | None = None) -> None:
        if colour:
            hatch = self._space.add_hatch(dxfattribs=self._on(layer, points))
            hatch.set_solid_fill(rgb=colors.RGB.from_hex(colour))
            hatch.paths.add_polyline_path(points)
        self.line(layer, points, closed=True)

    def text(self, layer: str, text: str, at: Point, height: float, align: str = "LEFT") -> None:
        """`align` is a name of `ezdxf.enums.TextEntityAlignment`."""
        text = _CODES.sub(lambda code: _LOOKALIKES[code[0]], one_line(text, _LONGEST_TEXT))
        width = 0.7 * height * width_of(text)
        left = at[0] - width * (1 if "RIGHT" in align else 0.5 if "CENTER" in align else 0)
        corners = [(left, at[1]), (left + width, at[1] + height)]
        attributes = self._on(layer, corners) | {"style": "SG"}
        entity = self._space.add_text(text, height=height, dxfattribs=attributes)
        entity.set_placement(at, align=TextEntityAlignment[align])

    def level_scale(self, x: float, low: float, high: float, height: float) -> None:
        """Levels in metres, up a vertical line."""
        step = 5 * 10 ** max(0, len(str(int(high - low))) - 2) if high - low > 12 else 1
        levels = range(int(low // step) * step, int(-(-high // step)) * step + 1, step)
        self.line("SG-SCALE", [(x, levels[0]), (x, levels[-1])])
        for level in levels:
            self.line("SG-SCALE", [(x - height, level), (x, level)])
            self.text("SG-SCALE", str(level), (x - 1.5 * height, level), height, "MIDDLE_RIGHT")

    def notes(self, lines: Sequence[str], at: Point, height: float) -> None:
        for number, line in enumerate(lines):
            self.text("SG-TITLE", line, (at[0], at[1] - 1.9 * height * number), height)

    def content(self) -> bytes:
        xs, ys = zip(*self._corners, strict=True)
        (left, right), (bottom, top) = (min(xs), max(xs)), (min(ys), max(ys))
        self._space.reset_extents((left, bottom, 0), (right, top, 0))
        # It opens on the columns: a section kilometres long would show as a line.
        width = min(right - left, 4 * (top - bottom))
        centre = left + width / 2, (bottom + top) / 2
        self._document.set_modelspace_vport(1.1 * max(top - bottom, width / 1.6), centre)
        output = io.StringIO()
        self._document.write(output)
        return self._document.encode(output.getvalue())

    def _on(self, layer: str, points: Sequence[Point]) -> dict[str, str]:
        if layer not in self._document.layers:
            colour, linetype, weight = _LAYERS.get(layer) or _LAYERS["SG-STRATA"]
            self._document.layers.add(layer, color=colour, linetype=linetype, lineweight=weight)
        self._corners += points
        return {"layer": layer}
