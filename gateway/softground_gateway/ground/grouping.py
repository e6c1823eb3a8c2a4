"""Groups layers across boreholes into strata, by soil, level, N and index values.

The two most alike of all neighbouring layers are joined first, and so on, for as long as the
strata that they belong to stay alike as wholes. A second round tidies up: it joins minor strata,
which matter little or have no tests of their own, to their neighbours on easier terms.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from softground_gateway.ground.descriptions import ROCK, described_soil, is_made_ground
from softground_gateway.ground.layers import ORGANIC_SOILS, Column, Layer
from softground_gateway.ground.sites import Neighbours
from softground_gateway.ground.soil_names import described_n

# Layers further apart than this in level, or within one borehole, are different strata.
_LEVEL_GAP_M, _INTERBED_M = 2.0, 1.5
# The second round's terms: the gap that it bridges, and the power to which it raises the factors.
_WIDE_GAP_M, _LENIENCE = 5.0, 1.7
_THIN_M = 1.5
# Beyond these, differences no longer matter to settlement.
_STIFFEST_CLAY_N, _DENSEST_SAND_N, _DRIEST_PCT = 15, 50, 25
# A log cannot tell clay of this water content from wetter clay: N is 0 in both.
_WETTEST_LOGGED_PCT = 60
# Clay this wet is soft, so without an N of its own it must not join firm clay that has no test.
_SOFT_PCT, _SOFT_N = 70, 1.5
_LEAST_PLASTIC = 7
_VERY_STIFF_QU_KPA = 200


class _Trait(NamedTuple):
    """The factors by which two strata's means may differ, and a stratum's own extremes."""

    name: str
    means: float
    extremes: float


_WATER, _PEAT_WATER = _Trait("w", 1.35, 1.8), _Trait("w", 2, 4)
_EXPECTED_WATER = _Trait("expected w", 1.6, math.inf)
_EXPECTED_PEAT_WATER = _Trait("expected w", 2.5, math.inf)
_CLAY_N, _SAND_N = _Trait("N", 1.65, 3), _Trait("N", 2.5, 6)
_YIELD, _STRENGTH = _Trait("pc", 1.8, 2.5), _Trait("qu", 2, 3)


@dataclass(slots=True)
class _Tally:
    """Logarithms of one trait over a stratum."""

    total: float
    count: int
    least: float
    most: float


class _Cluster:
    def __init__(self, layer: Layer, traits: Mapping[_Trait, float]) -> None:
        self.layers = [layer]
        self.thickness_m = layer.thickness_m
        self.tested = layer.sample is not None
        self.descriptions = {layer.description} - {None}
        self.spans = {layer.column: (layer.top_m, layer.bottom_m)}
        logs = {trait: math.log(value) for trait, value in traits.items()}
        self.tallies = {trait: _Tally(log, 1, log, log) for trait, log in logs.items()}

    def difference(self, other: "_Cluster", lenience: float = 1) -> float:
        """The greatest share of its allowance that a trait uses; over 1, they are unlike."""
        worst, compared = 0.0, 0
        for trait, mine in self.tallies.items():
            if not (theirs := other.tallies.get(trait)):
                continue
            if trait.extremes < math.inf:
                compared += 1
            elif self.descriptions & other.descriptions:
                continue  # An untested layer is like a tested one that the log names alike.
            gap = abs(mine.total / mine.count - theirs.total / theirs.count)
            width = max(mine.most, theirs.most) - min(mine.least, theirs.least)
            if width > lenience * math.log(trait.extremes):
                return math.inf
            worst = max(worst, gap / math.log(trait.means) / lenience)
        # Layers with nothing measured in common are joined after those that are seen to agree.
        return worst if compared else max(worst, 0.9)

    def may_join(self, other: "_Cluster") -> bool:
        return self.difference(other) <= 1 and not self._is_parted_from(other, _INTERBED_M)

    def may_be_tidied_into(self, other: "_Cluster") -> bool:
        """Thin clay, made ground and rigid soil may differ more; untested clay may lie further."""
        first = self.layers[0]
        thin = self.thickness_m <= min(_THIN_M * len(self.spans), other.thickness_m)
        lenient = thin or not first.compressible or family(first) == "Bc"
        if self.tested and not lenient:
            return False
        alike = self.difference(other, _LENIENCE if lenient else 1) <= 1
        by_m = _WIDE_GAP_M if first.compressible else _LEVEL_GAP_M
        return alike and not self._is_parted_from(other, by_m)

    def _is_parted_from(self, other: "_Cluster", by_m: float) -> bool:
        """Whether other soil lies between the two in some borehole."""
        return any(
            max(top - theirs[1], theirs[0] - bottom) > by_m
            for column, (top, bottom) in self.spans.items()
            if (theirs := other.spans.get(column))
        )

    def absorb(self, other: "_Cluster") -> None:
        self.layers += other.layers
        self.thickness_m += other.thickness_m
        self.tested |= other.tested
        self.descriptions |= other.descriptions
        for column, (top, bottom) in other.spans.items():
            mine = self.spans.get(column, (top, bottom))
            self.spans[column] = min(top, mine[0]), max(bottom, mine[1])
        for trait, theirs in other.tallies.items():
            own = self.tallies.setdefault(trait, _Tally(0, 0, theirs.least, theirs.most))
            own.total += theirs.total
            own.count += theirs.count
            own.least = min(own.least, theirs.least)
            own.most = max(own.most, theirs.most)


def group_layers(
    columns: Sequence[Column], neighbours: Neighbours, logged_water_pct: Mapping[Layer, float]
) -> list[list[Layer]]:
    """`logged_water_pct` is what each compressible layer's name and N suggest."""
    clusters = {
        layer: _Cluster(layer, _traits(layer, logged_water_pct.get(layer)))
        for column in columns
        for layer in column.layers
    }
    order = {layer: at for at, layer in enumerate(clusters)}
    layers = list(clusters)
    gaps_m: dict[tuple[int, int], float] = {}
    for first, second, gap_m in _candidates(columns, neighbours):
        pair = min(order[first], order[second]), max(order[first], order[second])
        gaps_m[pair] = min(gap_m, gaps_m.get(pair, gap_m))

    def ranked(reach_m: float, lenience: float) -> Iterator[tuple[_Cluster, _Cluster]]:
        """The strata of neighbouring layers as they stand by then, the most alike first."""
        scored = []
        for (first, second), gap_m in gaps_m.items():
            one, other = clusters[layers[first]], clusters[layers[second]]
            if gap_m <= reach_m and one is not other:
                scored.append((one.difference(other, lenience) + gap_m / reach_m, first, second))
        for unlike, first, second in sorted(scored):
            one, other = clusters[layers[first]], clusters[layers[second]]
            if one is not other and unlike < math.inf:
                yield (one, other) if len(one.layers) <= len(other.layers) else (other, one)

    def join(small: _Cluster, large: _Cluster) -> None:
        large.absorb(small)
        clusters.update(dict.fromkeys(small.layers, large))

    for small, large in ranked(_LEVEL_GAP_M, 1):
        if small.may_join(large):
            join(small, large)
    for small, large in ranked(_WIDE_GAP_M, _LENIENCE):
        if small.may_be_tidied_into(large) or large.may_be_tidied_into(small):
            join(small, large)
    return [sorted(one.layers, key=order.__getitem__) for one in dict.fromkeys(clusters.values())]


def family(layer: Layer) -> str:
    """The letters of the kind of soil. Only layers of one family can share a stratum."""
    if is_made_ground(layer.description or "") and layer.soil_type not in ORGANIC_SOILS:
        return "Bc" if layer.compressible else "B"
    if layer.soil_type in ORGANIC_SOILS:
        return "p"
    if layer.compressible:
        return "cs" if _is_barely_cohesive(layer) else "c"
    return {"sand": "s", "gravel": "g", ROCK: "R", None: "X"}[layer.soil_type]


def stiffness_n(layer: Layer) -> float | None:
    """A clay's N, or else that which its description stands for."""
    return described_n(layer.description) if layer.nearby_n is None else layer.nearby_n


def _is_barely_cohesive(layer: Layer) -> bool:
    """A silt that was logged as sand, or has next to no plasticity, drains far faster than clay."""
    if described_soil(layer.description or "") in ("sand", "gravel"):
        return True
    if not layer.sample:
        return False
    values = layer.sample.values
    plasticity = values.plasticity_index
    if plasticity is None and values.liquid_limit_pct and values.plastic_limit_pct:
        plasticity = values.liquid_limit_pct - values.plastic_limit_pct
    soft = (stiffness_n(layer) or 0) < _STIFFEST_CLAY_N
    return soft and (bool(values.non_plastic) or (plasticity or math.inf) < _LEAST_PLASTIC)


def _traits(layer: Layer, logged_water_pct: float | None) -> dict[_Trait, float]:
    # Two blows are added so that N of 0 and 1 are alike.
    if logged_water_pct is None:
        natural = family(layer) in ("s", "g") and layer.nearby_n is not None
        return {_SAND_N: min(layer.nearby_n or 0, _DENSEST_SAND_N) + 2} if natural else {}
    organic, sample = layer.soil_type in ORGANIC_SOILS, layer.sample
    traits: dict[_Trait, float] = {}
    if (blows := stiffness_n(layer)) is not None:
        traits[_CLAY_N] = min(blows, _STIFFEST_CLAY_N) + 2
    water_pct = None
    if sample:
        values = sample.values
        if water_pct := values.water_content_pct:
            traits[_PEAT_WATER if organic else _WATER] = max(water_pct, _DRIEST_PCT)
            if not organic and water_pct >= _SOFT_PCT:
                traits.setdefault(_CLAY_N, _SOFT_N + 2)
        # Both rise with depth within one stratum: about as 50 kPa plus 6 kPa a metre does.
        expected_kpa = 50 + 6 * sample.depth_m
        if values.yield_stress_kpa:
            traits[_YIELD] = values.yield_stress_kpa / expected_kpa
        if qu_kpa := values.qu_kpa or 2 * (sample.su_kpa or 0):
            traits[_STRENGTH] = min(qu_kpa, _VERY_STIFF_QU_KPA) / expected_kpa
    expected_pct = max(water_pct or logged_water_pct, _DRIEST_PCT)
    if organic:
        return traits | {_EXPECTED_PEAT_WATER: expected_pct}
    return traits | {_EXPECTED_WATER: min(expected_pct, _WETTEST_LOGGED_PCT)}


def _candidates(
    columns: Sequence[Column], neighbours: Neighbours
) -> Iterator[tuple[Layer, Layer, float]]:
    """Layers of one family that lie close in one borehole or at about one level in two."""
    kin: dict[Column, dict[str, list[Layer]]] = {column: defaultdict(list) for column in columns}
    for column in columns:
        for layer in column.layers:
            above = kin[column][family(layer)]
            for upper in above[-3:]:
                if (gap_m := layer.top_m - upper.bottom_m) <= _WIDE_GAP_M:
                    yield upper, layer, gap_m
            above.append(layer)
    for first, second in neighbours:
        rises = first.rises_m(second)
        for name, layers in kin[first].items():
            others = kin[second].get(name, [])
            for layer, rise_m in ((layer, rise) for layer in layers for rise in rises):
                at = bisect_left(others, layer.depth_m + rise_m, key=lambda x: x.bottom_m)
                for other in others[max(at - 1, 0) : at + 2]:
                    top_m, bottom_m = other.top_m - rise_m, other.bottom_m - rise_m
                    gap_m = max(top_m - layer.bottom_m, layer.top_m - bottom_m, 0)
                    if gap_m <= _WIDE_GAP_M:
                        yield layer, other, gap_m
