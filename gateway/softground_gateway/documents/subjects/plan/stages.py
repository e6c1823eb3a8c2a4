"""The ground of a reclamation plan at each of its stages, for plots, drawings and models."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.subjects.site.boreholes import SOIL_COLOURS
from softground_gateway.language.text import one_line, rounded

COLOURS = {"seabed": SOIL_COLOURS["clay"], "rigid": SOIL_COLOURS["sand"]}
COLOURS |= {"mud": "#B59B7C", "cap": "#E8D9A8"}


@dataclass(frozen=True)
class Body:
    kind: str
    """A key of `COLOURS`."""
    name: str
    top_m: float
    bottom_m: float
    """Levels, not depths."""
    values: Json = field(default_factory=dict)


@dataclass(frozen=True)
class Stage:
    name: str
    bodies: list[Body]
    """From the top down."""


def stages(calculation: Calculation) -> list[Stage]:
    """Before filling, at the highest mud level, on the day of capping, and in the end."""
    answer, say = calculation.answer, calculation.say
    filling, capping, floor = answer["filling"], answer["capping"], answer["pond"]["floor_level_m"]
    mud, seabed = say("Dredged fill"), calculation.words("seabed")
    base = min((layer["bottom_level_m"] for layer in answer["seabed"]), default=floor)

    def filled(title: str, day: float, level: float) -> Stage:
        # Only the seabed's total settlement is known on the way, so it is drawn as one body.
        forecast = filling["forecast"]
        sunk = floor - float(np.interp(day, forecast["time_day"], forecast["seabed_settlement_m"]))
        bodies = [Body("mud", mud, level, sunk), Body("seabed", seabed, sunk, base)]
        name = say("{title}, day {day}", title=title, day=rounded(day))
        return Stage(name, _real(bodies))

    land = answer["land"]
    levels = [land[f"final_{part}_level_m"] for part in ("surface", "mud", "floor")]
    final = [Body("cap", say("Cap"), *levels[:2]), Body("mud", mud, *levels[1:])]
    return [
        Stage(say("Before filling"), _real(_seabed(calculation, settled=False))),
        filled(say("Peak"), filling["peak_day"], filling["peak_level_m"]),
        filled(say("Capping"), capping["day"], capping["level_m"]),
        Stage(say("Final"), _real(final + _seabed(calculation, settled=True))),
    ]


def side_m(pond: Json, level_m: float) -> float:
    """The side of a square of the pond's area at a level; a plan holds no outline."""
    return math.sqrt(np.interp(level_m, pond["level_m"], pond["area_m2"]))


def _seabed(calculation: Calculation, settled: bool) -> list[Body]:
    bodies: list[Body] = []
    below = 0.0
    for number, layer in reversed(list(enumerate(calculation.answer["seabed"], start=1))):
        above = below + layer["final_settlement_m"] * settled
        name = one_line(layer["name"] or calculation.say("Seabed {number}", number=number))
        kind = "seabed" if layer["compressible"] else "rigid"
        top, bottom = layer["top_level_m"] - above, layer["bottom_level_m"] - below
        bodies.insert(0, Body(kind, name, top, bottom, layer))
        below = above
    if settled and bodies:  # The layers' sum comes from another solve, and may be a millimetre off.
        bodies[0] = replace(bodies[0], top_m=calculation.answer["land"]["final_floor_level_m"])
    return bodies


def _real(bodies: list[Body]) -> list[Body]:
    return [body for body in bodies if body.top_m - body.bottom_m > 1e-4]
