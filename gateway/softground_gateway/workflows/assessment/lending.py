"""Finds the tested clay that an untested layer borrows its values from."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from softground_gateway.ground.boreholes import Borehole, BoreholePosition
from softground_gateway.workflows.assessment.layering import Layer

_ORGANIC = ("organic", "peat")
_SAME_SITE_M = 500
_EARTH_RADIUS_M = 6_371_000


def _is_organic(layer: Layer) -> bool:
    return layer.soil_type in _ORGANIC


def alike(layer: Layer, other: Layer) -> bool:
    return _is_organic(layer) == _is_organic(other)


def nearest(layer: Layer, others: Iterable[Layer]) -> Layer | None:
    return min(others, key=lambda other: abs(other.depth_m - layer.depth_m), default=None)


class Lenders:
    """The tested clays of every borehole in a request."""

    def __init__(self, site: Sequence[tuple[Borehole, Sequence[Layer]]]) -> None:
        needed = {"void_ratio", "compression_index"}
        self._names = [borehole.name for borehole, _ in site]
        self._points = np.array([_point(borehole.position) for borehole, _ in site])
        self._tested = [
            [layer for layer in layers if layer.compressible and needed <= layer.found.keys()]
            for _, layers in site
        ]
        self._lending = {
            organic: np.flatnonzero(
                [any(_is_organic(layer) == organic for layer in own) for own in self._tested]
            )
            for organic in (False, True)
        }
        self._neighbours: dict[tuple[int, bool], list[int]] = {}

    def find(self, at: int, layer: Layer) -> tuple[Layer, str | None] | None:
        """A lender for a layer of borehole `at`, and its borehole's name if that is another."""
        for other in (at, *self._neighbour(at, _is_organic(layer))):
            if lender := nearest(layer, (x for x in self._tested[other] if alike(layer, x))):
                return lender, None if other == at else self._names[other]
        lender = nearest(layer, self._tested[at])
        return (lender, None) if lender else None

    def _neighbour(self, at: int, organic: bool) -> list[int]:
        """The nearest borehole of the same site that has tested clay of this kind, if any."""
        if (at, organic) not in self._neighbours:
            others = self._lending[organic]
            # A borehole without a position is NaN away, and so has no neighbours.
            distances = np.linalg.norm(self._points[others] - self._points[at], axis=1)
            near = distances <= _SAME_SITE_M
            found = [int(others[near][distances[near].argmin()])] if near.any() else []
            self._neighbours[at, organic] = found
        return self._neighbours[at, organic]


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
