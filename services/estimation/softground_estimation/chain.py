"""Each parameter by the shortest chain of relations from what was measured, for all rows at once.

A 90 % band is carried as the centre and half-width of ln(true / estimate). A step scales its
inputs' bands by its elasticity and adds its own in quadrature, as for independent errors.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from softground.tables import Arrays, Floats, Mask
from softground_estimation.fields import BOUNDS, IP, ORDERED_PAIRS, QUANTITIES, RHO_S, WL, WP, W
from softground_estimation.regions import foreign_band
from softground_estimation.relation import Relation
from softground_estimation.schemas.correlations import Region
from softground_estimation.soil_types import SOIL_GROUPS, SoilTypes

Rows = NDArray[np.intp] | slice

_BIT = {name: 1 << place for place, name in enumerate(QUANTITIES)}
_UNKNOWN = 100
_NUDGE = 1e-6


@dataclass
class Estimates:
    """One quantity in many rows."""

    value: Floats
    measured: Mask
    depth: NDArray[np.int8]
    """Steps from the measurements."""
    last_step: NDArray[np.int8]
    """The place of its relation in the set; -1 for a given value."""
    quantities: NDArray[np.int32]
    """A bit for each quantity in its chain."""
    centre: Floats
    half_width: Floats
    """NaN where there is no band."""
    unchecked: Mask
    """A step was taken outside the data behind its band."""

    def band(self) -> tuple[Floats, Floats]:
        """Low and high. They take in the value even where the data shows it to be biased."""
        half_width = np.where(self.measured, np.nan, self.half_width)
        with np.errstate(all="ignore"):
            low = self.value * np.exp(np.minimum(self.centre - half_width, 0))
            high = self.value * np.exp(np.maximum(self.centre + half_width, 0))
        finite = high < 1e100
        return np.where(finite, low, np.nan), np.where(finite, high, np.nan)


class Chains:
    """The estimates of every quantity. Ties go to the relation that comes first."""

    def __init__(
        self,
        sample: Arrays,
        soils: SoilTypes,
        relations: Sequence[Relation],
        region: Region = "japan",
    ) -> None:
        self._region = region
        self.relations = relations
        self.soils = soils
        self.estimates = {name: _given(name, sample[name]) for name in QUANTITIES}
        self.refused = {name: np.zeros(len(soils.codes), dtype=bool) for name in QUANTITIES}
        """Rows whose shortest chain gave nothing possible; a longer one would only hide that."""
        self._given = sum(np.int32(_BIT[x]) * self.estimates[x].measured for x in QUANTITIES)
        self._present = {name for name in QUANTITIES if self.estimates[name].measured.any()}
        self._plastic = ~sample["non_plastic"]
        self._suits = {each: soils.among(each) for each in {r.soils for r in relations}}
        self._groups = {group: soils.among(members) for group, members in SOIL_GROUPS.items()}

    def complete_measurements(self) -> None:
        """Add what follows from the measurements by definition."""
        grown = True
        while grown:
            grown = False
            for place, relation in enumerate(self.relations):
                if relation.exact and self._present.issuperset(relation.inputs):
                    grown |= self._take(place, self._open(relation), depth=0)
        for refused in self.refused.values():
            refused[:] = False

    def estimate(self, wanted: Sequence[str] = QUANTITIES) -> None:
        """Fill every gap in the `wanted` quantities that a chain reaches."""
        needed = self._needed_for(wanted)
        # ρs varies little, so supplying it is not counted as a step.
        for place, relation in enumerate(self.relations):
            if relation.target == RHO_S:
                self._take(place, self._open(relation), depth=0)
        fresh = set(self._present)
        for depth in range(1, _UNKNOWN):
            refused = {name: rows.copy() for name, rows in self.refused.items()}
            reached = set()
            for place, relation in enumerate(self.relations):
                inputs = relation.inputs
                if (
                    relation.alternative
                    or relation.target not in needed
                    or fresh.isdisjoint(inputs)
                ):
                    continue
                if self._present.issuperset(inputs):
                    rows = self._open(relation) & ~refused[relation.target]
                    for name in inputs:
                        rows &= self.estimates[name].depth < depth
                    if self._take(place, rows, depth):
                        reached.add(relation.target)
            if not (fresh := reached):
                break
        for name, found in self.estimates.items():
            self.refused[name] &= found.depth == _UNKNOWN

    def applies(self, relation: Relation) -> Mask:
        """Rows that have the relation's inputs and are of a soil it is meant for."""
        rows = (
            self._plastic.copy() if relation.target in (WL, WP, IP) else np.ones_like(self._plastic)
        )
        rows &= self._suits[relation.soils]
        if relation.without:
            rows &= ~self.estimates[relation.without].measured
        for name in relation.inputs:
            found = self.estimates[name]
            rows &= found.measured if name in relation.measured else found.depth < _UNKNOWN
        return rows

    def within_reach(self, relation: Relation, rows: Rows) -> Mask:
        limit = relation.max_water_content_pct or np.inf
        return ~(self.estimates[W].value[rows] > limit)

    def evaluate(self, place: int, rows: Rows) -> Estimates:
        """One relation on rows where it applies. The value is NaN where it is not possible."""
        relation = self.relations[place]
        inputs = [self.estimates[name] for name in relation.inputs]
        values = [found.value[rows] for found in inputs]
        size = len(self._plastic[rows])
        value = np.broadcast_to(relation(values), size)
        centre, half_width = self._own_band(relation, values, rows, size)
        unchecked = np.isnan(half_width) & bool(relation.bands and inputs)
        measured = np.full(size, relation.exact)
        quantities = np.full(size, _BIT[relation.target], dtype=np.int32)
        for at, found in enumerate(inputs):
            quantities |= found.quantities[rows]
            certain = found.measured[rows]
            if certain.all():
                continue
            measured &= certain
            if relation.exact and relation.inputs[at] != RHO_S:
                # As in wP = wL − Ip, the errors move together, which quadrature cannot follow.
                half_width[~certain] = np.nan
            unchecked |= found.unchecked[rows]
            nudged = relation([x * (1 + _NUDGE) if i == at else x for i, x in enumerate(values)])
            with np.errstate(all="ignore"):
                elasticity = np.where(certain, 0, (nudged / value - 1) / _NUDGE)
                centre += elasticity * found.centre[rows]
                half_width = np.sqrt(half_width**2 + (elasticity * found.half_width[rows]) ** 2)
        value = np.where(self._possible(relation, value, rows), value, np.nan)
        depth, last_step = np.zeros(size, np.int8), np.full(size, place, np.int8)
        return Estimates(
            value, measured, depth, last_step, quantities, centre, half_width, unchecked
        )

    def alternatives(self, name: str) -> Iterator[Estimates]:
        """What each other relation gives in a table of one row."""
        chosen = self.estimates[name].last_step[0]
        for place, relation in enumerate(self.relations):
            if relation.target != name or place == chosen or not self.applies(relation)[0]:
                continue
            if not any(self.estimates[x].quantities[0] & _BIT[name] for x in relation.inputs):
                found = self.evaluate(place, slice(None))
                found.quantities &= ~_BIT[name]  # It does not rest on the value it stands beside.
                if np.isfinite(found.value[0]):
                    yield found

    def basis(self, found: Estimates) -> NDArray[np.int32]:
        """The given fields that each row rests on, as bits for `quantity_names`."""
        return found.quantities & self._given

    def relations_behind(self, estimates: Iterable[Estimates], rows: Mask) -> list[Relation]:
        """Every relation in the chains of these estimates, in these rows."""
        upstream = np.bitwise_or.reduce([found.quantities for found in estimates]) * rows
        used = np.zeros(len(self.relations) + 1, dtype=bool)  # The last is for given values.
        for name, found in self.estimates.items():
            used[found.last_step[upstream & _BIT[name] > 0]] = True
        return list(compress(self.relations, used))

    def _needed_for(self, wanted: Sequence[str]) -> set[str]:
        links = [(each.target, *each.inputs) for each in self.relations]
        links += [*ORDERED_PAIRS, *(pair[::-1] for pair in ORDERED_PAIRS)]
        needed = set(wanted)
        while more := {x for target, *inputs in links if target in needed for x in inputs} - needed:
            needed |= more
        return needed - {RHO_S}

    def _open(self, relation: Relation) -> Mask:
        return self.applies(relation) & (self.estimates[relation.target].depth == _UNKNOWN)

    def _take(self, place: int, where: Mask, depth: int) -> bool:
        if not where.any():
            return False
        target = self.relations[place].target
        rows: Rows = slice(None) if where.all() else np.flatnonzero(where)
        found = self.evaluate(place, rows)
        failed = np.isnan(found.value)
        found.depth = np.where(failed, np.int8(_UNKNOWN), np.int8(depth))
        if failed.any():
            self.refused[target][rows] |= failed
            found.measured &= ~failed
            found.unchecked &= ~failed
            found.last_step[failed] = -1
            found.quantities[failed] = 0
        for field in fields(Estimates):
            getattr(self.estimates[target], field.name)[rows] = getattr(found, field.name)
        if failed.all():
            return False
        self._present.add(target)
        return True

    def _own_band(
        self, relation: Relation, values: list[Floats], rows: Rows, size: int
    ) -> tuple[Floats, Floats]:
        centre, half_width = np.zeros(size), np.full(size, 0.0 if relation.exact else np.nan)
        for band in relation.bands:
            inside = self._groups[band.soils][rows]
            for x, least, most in zip(values, band.predictor_min, band.predictor_max, strict=True):
                inside = inside & (x >= least) & (x <= most)
            low, high = np.log([band.low_ratio, band.high_ratio])
            np.putmask(centre, inside, (high + low) / 2)
            np.putmask(half_width, inside, (high - low) / 2)
        if self._region == "unknown":
            return foreign_band(relation, centre, half_width)
        return centre, half_width

    def _possible(self, relation: Relation, value: Floats, rows: Rows) -> Mask:
        least, most = BOUNDS[relation.target]
        possible = (value >= least) & (value <= most) & self.within_reach(relation, rows)
        for lesser, greater in ORDERED_PAIRS:
            if relation.target == lesser:
                possible &= ~(value > self.estimates[greater].value[rows])
            elif relation.target == greater:
                possible &= ~(value < self.estimates[lesser].value[rows])
        return possible


def quantity_names(bits: int) -> list[str]:
    return [name for name, bit in _BIT.items() if bits & bit]


def _given(name: str, values: Floats) -> Estimates:
    given, rows = ~np.isnan(values), len(values)
    return Estimates(
        value=values.copy(),
        measured=given,
        depth=np.int8(_UNKNOWN) * ~given,
        last_step=np.full(rows, -1, dtype=np.int8),
        quantities=np.int32(_BIT[name]) * given,
        centre=np.zeros(rows),
        half_width=np.zeros(rows),
        unchecked=np.zeros(rows, dtype=bool),
    )
