"""Which boreholes share their strata, and in which region they lie."""

import math
from collections.abc import Sequence

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_estimation.schemas.correlations import Region
from softground_gateway.ground.boreholes import Borehole, BoreholePosition
from softground_gateway.ground.design import GroundDesign
from softground_gateway.ground.layers import Column

_SAME_SITE_M = 500
# A longer table with no positions is more likely a region's records than one site's.
_MOST_UNPLACED = 30
_NEIGHBOURS = 6
_EARTH_RADIUS_M = 6_371_000
# South, north, west and east of boxes that hold Japan's islands and leave the mainland out.
_JAPAN = (
    (20, 30, 122.8, 154),
    (30, 34.75, 128.5, 142),
    (34.75, 41.3, 131.5, 142.5),
    (41.3, 45.7, 139, 149),
)
_JAPANESE_DATUMS = ("Tokyo", "JGD")

Neighbours = list[tuple[Column, Column]]


def find_sites(columns: Sequence[Column], design: GroundDesign, notes: Notes) -> Neighbours:
    """Number each borehole's site, and give the pairs whose layers are to be compared."""
    if design.group_by == "borehole":
        for at, column in enumerate(columns):
            column.site = at
        return []
    points = np.array([_point(column.borehole.position) for column in columns])
    placed = np.flatnonzero(np.isfinite(points[:, 0])).tolist()
    reach_m = math.inf if design.group_by == "site" else _SAME_SITE_M
    sites, nearest = _linked(points[placed], reach_m)
    pairs = [(columns[placed[a]], columns[placed[b]]) for a, b in nearest]
    for at, site in zip(placed, sites, strict=True):
        columns[at].site = site
    count = max(sites, default=-1) + 1
    unplaced = [columns[at] for at in np.flatnonzero(np.isnan(points[:, 0])).tolist()]
    if len(unplaced) > _MOST_UNPLACED and not design.group_by:
        for at, column in enumerate(unplaced):
            column.site = count + at
        reason = Message(
            "{count:,} boreholes have no position, which is too many for one site. Each has its"
            " own strata.",
            count=len(unplaced),
        )
        notes.assume("group_by", "borehole", reason)
    elif unplaced:
        joined = [*(columns[at] for at in placed[:_NEIGHBOURS] if count == 1), *unplaced]
        for at, column in enumerate(joined):
            column.site = 0 if count == 1 else count
            pairs += [(column, other) for other in joined[max(at - _NEIGHBOURS, 0) : at]]
        if len(joined) > 1 and not design.group_by:
            reason = Message("Boreholes with no position are taken to be on one site.")
            notes.assume("group_by", "site", reason)
    return pairs


def find_region(boreholes: Sequence[Borehole], design: GroundDesign, notes: Notes) -> Region:
    """Japan, unless a borehole's position or else its kind of file points elsewhere."""
    if design.region:
        return design.region
    if all(map(_may_be_in_japan, boreholes)):
        notes.assume("region", "japan", Message("No position or file points outside Japan."))
        return "japan"
    reason = Message("A position or the kind of file points outside Japan, so the bands are wider.")
    notes.assume("region", "unknown", reason)
    return "unknown"


def _may_be_in_japan(borehole: Borehole) -> bool:
    position = borehole.position or BoreholePosition()
    if borehole.file_format == "japanese-delivery" or (position.datum or "").startswith(
        _JAPANESE_DATUMS
    ):
        return True
    if position.latitude_deg and position.longitude_deg:
        return any(
            south <= position.latitude_deg <= north and west <= position.longitude_deg <= east
            for south, north, west, east in _JAPAN
        )
    return borehole.file_format != "ags"


def _linked(points: np.ndarray, reach_m: float) -> tuple[list[int], list[tuple[int, int]]]:
    """Each point's site, where a chain of short steps makes one, and its nearest neighbours."""
    sites, pairs, count = np.full(len(points), -1), [], 0
    x, y, z = np.ascontiguousarray(points.T)
    for first in range(len(points)):
        if sites[first] >= 0:
            continue
        sites[first], waiting = count, [first]
        while waiting:
            at = waiting.pop()
            squared = (x - x[at]) ** 2 + (y - y[at]) ** 2 + (z - z[at]) ** 2
            near = np.flatnonzero(squared <= reach_m**2)
            waiting += near[sites[near] < 0].tolist()
            sites[near] = count
            if len(near) > _NEIGHBOURS + 1:
                near = near[np.argpartition(squared[near], _NEIGHBOURS)[: _NEIGHBOURS + 1]]
                # Boreholes that share one position would otherwise all pick the same few.
                near = np.union1d(near, [at - 1] if at and squared[at - 1] <= reach_m**2 else near)
            pairs += [(at, other) for other in near.tolist() if other != at]
        count += 1
    return sites.tolist(), pairs


def _point(position: BoreholePosition | None) -> tuple[float, float, float]:
    """Metres from the Earth's centre; grid coordinates lie on a plane far from that sphere."""
    if position and position.latitude_deg and position.longitude_deg:
        latitude, longitude = map(math.radians, (position.latitude_deg, position.longitude_deg))
        across_m = _EARTH_RADIUS_M * math.cos(latitude)
        return (
            across_m * math.cos(longitude),
            across_m * math.sin(longitude),
            _EARTH_RADIUS_M * math.sin(latitude),
        )
    if position and position.easting_m is not None and position.northing_m is not None:
        return position.easting_m, position.northing_m, 1e9
    return math.nan, math.nan, math.nan
