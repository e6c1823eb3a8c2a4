"""The boreholes of an import or a site assessment, as drawings and models need them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats.map_grid import MapGrid, Point, place
from softground_gateway.ground.descriptions import described_soil
from softground_gateway.language.glossary import Glossary
from softground_gateway.language.text import one_line

NOMINAL_SPACING_M = 20.0
# As Japanese sections are coloured: fine soils blue, sand yellow, gravel orange.
SOIL_COLOURS = {
    "clay": "#8FC1E8",
    "cohesive": "#A9CFEA",
    "silt": "#C5E6E3",
    "organic": "#B7A6D1",
    "peat": "#8E75A8",
    "sand": "#F5E48A",
    "gravel": "#F0B567",
    "weathered-rock": "#C49A8A",
    "other": "#DADDE0",
}


@dataclass(frozen=True)
class Borehole:
    answer: Json
    """Its entry in the answer."""
    log: Json
    """The borehole as it was delivered."""
    point: Point | None = None
    strata: Mapping[str, Json] = field(default_factory=dict)
    """The site's, by name."""

    @property
    def name(self) -> str:
        return one_line(self.answer["name"])

    @property
    def level_m(self) -> float:
        """Of its mouth; 0 where that is not known."""
        return self.answer.get("ground_level_m") or 0.0

    @property
    def has_level(self) -> bool:
        return self.answer.get("ground_level_m") is not None

    @property
    def water_depth_m(self) -> float | None:
        """That of the forecast, where there is one."""
        return self.answer.get("water_table_depth_m", self.log.get("water_depth_m"))

    @property
    def settlement_m(self) -> float | None:
        return self.answer.get("final_settlement_m")

    @property
    def layers(self) -> list[Json]:
        layers = self.answer["layers"] or self.log.get("layers", [])
        return [layer for layer in layers if layer["bottom_m"] > layer["top_m"]]

    @property
    def stratum_spans(self) -> list[tuple[str, float, float]]:
        """The name, top and bottom of each run of layers in one stratum."""
        runs = groupby(self.layers, lambda layer: layer.get("stratum"))
        named = [(name, list(layers)) for name, layers in runs if name]
        return [(one_line(name), own[0]["top_m"], own[-1]["bottom_m"]) for name, own in named]

    @property
    def samples(self) -> list[Json]:
        """Those with a depth, each with its middle as `depth_m`."""
        found = []
        for sample in self.log.get("samples", []):
            if ends := [
                sample[end] for end in ("top_m", "bottom_m") if sample.get(end) is not None
            ]:
                found.append(sample | {"depth_m": sum(ends) / len(ends)})
        return found

    @property
    def spt(self) -> list[Json]:
        tests = self.log.get("spt", [])
        return [test for test in tests if None not in (test.get("depth_m"), test.get("blows"))]

    @property
    def depth_m(self) -> float:
        tests = [test["depth_m"] for test in (*self.spt, *self.samples)]
        return max([1.0, *tests, *(layer["bottom_m"] for layer in self.layers)])


@dataclass(frozen=True)
class Section:
    holes: list[Borehole]
    chainages_m: list[float]
    notes: list[str] = field(default_factory=list)


def soil_of(layer: Json) -> str:
    """A key of `SOIL_COLOURS`."""
    soil = layer.get("soil_type") or described_soil(layer.get("description") or "")
    return soil if soil in SOIL_COLOURS else "other"


def name_of(layer: Json, glossary: Glossary) -> str:
    """Its stratum, and the log's description or else the kind of soil."""
    soil = layer.get("description") or glossary.term("soil_type", layer.get("soil_type") or "")
    return one_line(" ".join(filter(None, (layer.get("stratum"), soil))))


def blows_text(test: Json) -> str:
    """N, or blows over centimetres where the drive was not 300 mm."""
    penetration = test.get("penetration_mm")
    return str(test["blows"]) + ("" if penetration in (None, 300) else f"/{penetration / 10:g}")


def holes_of(calculation: Calculation) -> list[Borehole]:
    logs: dict[str, list[Json]] = {}
    for log in calculation.request.get("boreholes", []):
        logs.setdefault(log["name"], []).append(log)
    answers = calculation.answer["boreholes"]
    strata = {stratum["name"]: stratum for stratum in calculation.answer.get("strata", [])}
    return [Borehole(h, (logs.get(h["name"]) or [h]).pop(0), strata=strata) for h in answers]


def placed_holes(calculation: Calculation) -> tuple[list[Borehole], MapGrid]:
    holes = holes_of(calculation)
    grid = place(calculation, [hole.answer.get("position") or {} for hole in holes])
    return [replace(h, point=at) for h, at in zip(holes, grid.points, strict=True)], grid


def section_through(calculation: Calculation, holes: list[Borehole]) -> Section:
    """From borehole to borehole: in the order picked, or else along the site's long axis.

    A borehole that lacks the level or position that the others have would bend the ground line
    to a made-up point, so it is left out and named.
    """
    say, notes = calculation.say, []
    levelled = [hole for hole in holes if hole.has_level] or holes
    kept = [hole for hole in levelled if hole.point] or levelled
    if left_out := [hole.name for hole in holes if not any(hole is other for other in kept)]:
        names = one_line(", ".join(left_out), 120)
        notes.append(
            say("Not in the section, for want of a level or position: {names}", names=names)
        )
    if not all(hole.has_level for hole in kept):
        notes.append(say("Ground levels are not known: each borehole's mouth is drawn at 0."))
    points = [hole.point for hole in kept if hole.point]
    if not points:
        if len(kept) > 1:
            notes.append(
                say("Positions are not known: distances between boreholes are not to scale.")
            )
        return Section(kept, [NOMINAL_SPACING_M * number for number in range(len(kept))], notes)
    order = range(len(kept)) if calculation.document.borehole else _along_long_axis(points)
    steps = (math.dist(points[a], points[b]) for a, b in pairwise(order))
    return Section([kept[index] for index in order], [0.0, *accumulate(steps)], notes)


def _along_long_axis(points: list[Point]) -> list[int]:
    east, north = (sum(values) / len(points) for values in zip(*points, strict=True))
    centred = [(x - east, y - north) for x, y in points]
    angle = (
        math.atan2(sum(2 * x * y for x, y in centred), sum(x * x - y * y for x, y in centred)) / 2
    )
    along = [x * math.cos(angle) + y * math.sin(angle) for x, y in centred]
    return sorted(range(len(points)), key=along.__getitem__)
