"""Boreholes' positions on one map grid, in metres."""

import math
import re
from dataclasses import dataclass, field
from functools import cache
from statistics import median_low

from pyproj import CRS, Transformer, network
from pyproj.exceptions import CRSError

from softground.messages import Message
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.negotiation import refusal

Point = tuple[float, float]

_WGS84, _TOKYO = 4326, 4301
_DATUMS = {"TOKYO": _TOKYO, "JGD2000": 4612, "JGD2011": 6668, "WGS84": _WGS84}
_JAPANESE_ZONES = range(6669, 6688)  # JGD2011 plane rectangular systems I to XIX.
_OFFSHORE_DEG = 0.2  # The zones' recorded bounds stop at the shore.
# Farther than this from the middle of the site, a position is taken to be a typing slip.
_FARTHEST_M = 500_000

network.set_network_enabled(False)


@dataclass
class MapGrid:
    points: list[Point | None]
    """Easting and northing of each position, where it can be placed."""
    name: str | None = None
    description: str | None = None
    datum: str | None = None
    notes: list[str] = field(default_factory=list)


def place(calculation: Calculation, positions: list[Json]) -> MapGrid:
    """On the grid that was asked for, else the positions' own, else the zone they lie in."""
    say, sources = calculation.say, [_source(position) for position in positions]
    known = [source for source in sources if source]
    target = calculation.document.epsg
    if target and not _is_metric_grid(target):
        raise refusal(
            "epsg", Message("EPSG:{code} is not a known map grid in metres.", code=target)
        )
    if not known:
        if target:
            raise refusal(
                "epsg", Message("no borehole has a position in a known coordinate system.")
            )
        return _on_unnamed_grid(positions)
    target = target or next((code for code, _ in known if _is_metric_grid(code)), None)
    notes = []
    if not target:
        degrees = [_moved(source, _WGS84) for source in known]
        target = _zone_at(_middle([point for point in degrees if point] or [(0, 0)]))
        notes.append(say("The grid was chosen from the site's position; `epsg` sets another."))
    if any(code == _TOKYO for code, _ in known):
        notes.append(say("Positions on the Tokyo datum were converted to within about 10 m."))
    if any(
        at and at[0] == _WGS84 and not _datum(p) for at, p in zip(sources, positions, strict=True)
    ):
        notes.append(say("Latitude and longitude of an unknown datum were taken as WGS 84."))
    points = [source and _moved(source, target) for source in sources]
    middle = _middle([point for point in points if point] or [(0, 0)])
    points = [
        point if point and math.dist(point, middle) < _FARTHEST_M else None for point in points
    ]
    crs = CRS.from_epsg(target)
    return MapGrid(points, f"EPSG:{target}", crs.name, crs.datum.name if crs.datum else None, notes)


def _source(position: Json) -> tuple[int, Point] | None:
    """The EPSG code of a position and its coordinates, eastward first."""
    code = re.fullmatch(r"EPSG:([0-9]{4,6})", (position.get("crs") or "").strip().upper())
    if code and (point := _grid_point(position)) and _is_metric_grid(int(code[1])):
        return int(code[1]), point
    latitude, longitude = position.get("latitude_deg"), position.get("longitude_deg")
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    return (_datum(position) or _WGS84, (longitude, latitude)) if latitude or longitude else None


def _datum(position: Json) -> int | None:
    return _DATUMS.get((position.get("datum") or "").upper().replace(" ", ""))


def _grid_point(position: Json) -> Point | None:
    east, north = position.get("easting_m"), position.get("northing_m")
    return None if east is None or north is None else (east, north)


def _on_unnamed_grid(positions: list[Json]) -> MapGrid:
    name = next((position.get("crs") for position in positions if _grid_point(position)), None)
    return MapGrid([_grid_point(at) if at.get("crs") == name else None for at in positions], name)


@cache
def _is_metric_grid(code: int) -> bool:
    try:
        crs = CRS.from_epsg(code)
    except CRSError:
        return False
    axes = {(axis.direction, axis.unit_name) for axis in crs.axis_info}
    return crs.is_projected and axes == {("east", "metre"), ("north", "metre")}


@cache
def _transformer(source: int, target: int) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def _moved(source: tuple[int, Point], target: int) -> Point | None:
    point = (
        source[1] if source[0] == target else _transformer(source[0], target).transform(*source[1])
    )
    return point if all(map(math.isfinite, point)) else None


def _middle(points: list[Point]) -> Point:
    # One of the points, so that it lies at the site even when a slip pulls one coordinate away.
    centre = median_low(x for x, _ in points), median_low(y for _, y in points)
    return min(points, key=lambda point: math.dist(point, centre))


def _zone_at(point: Point) -> int:
    """In Japan, the plane rectangular system whose area's middle is nearest; elsewhere UTM.

    The law assigns systems by prefecture, so near a border this can be the neighbour's.
    """
    longitude, latitude = point
    nearness = {}
    for code in _JAPANESE_ZONES:
        area = CRS.from_epsg(code).area_of_use
        assert area
        # How far out of the area's middle, in half-widths: under 1 is inside.
        across = abs(2 * longitude - area.west - area.east) / (
            area.east - area.west + 2 * _OFFSHORE_DEG
        )
        along = abs(2 * latitude - area.south - area.north) / (
            area.north - area.south + 2 * _OFFSHORE_DEG
        )
        if max(across, along) <= 1:
            nearness[code] = across
    if nearness:
        return min(nearness, key=nearness.__getitem__)
    return (32601 if latitude >= 0 else 32701) + min(59, int((longitude + 180) // 6))
