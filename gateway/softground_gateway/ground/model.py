"""From boreholes to the ground model."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from softground.messages import Message
from softground.notes import Notes
from softground_gateway.ground.artesian import set_artesian_head
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.ground.design import BoreholeGround, GroundDesign
from softground_gateway.ground.editing import edit_strata
from softground_gateway.ground.estimates import Estimator, read_curve
from softground_gateway.ground.grouping import group_layers
from softground_gateway.ground.layering import count_blows, divide, warn_of_samples
from softground_gateway.ground.layers import Column, Group
from softground_gateway.ground.methods import GROUND_MODEL
from softground_gateway.ground.naming import name_strata
from softground_gateway.ground.overrides import MV, WEIGHT, Values, merged
from softground_gateway.ground.parameters import given_values, layer_parameters, layer_values
from softground_gateway.ground.profile import (
    AssessedLayer,
    DesignValue,
    GroundModel,
    GroundProfile,
    Stratum,
)
from softground_gateway.ground.review import review_profile
from softground_gateway.ground.samples import gather_samples, screen_samples
from softground_gateway.ground.seams import Continuity, base_drainage, find_seams
from softground_gateway.ground.services import SoilServices
from softground_gateway.ground.sites import Neighbours, find_region, find_sites
from softground_gateway.ground.strata import (
    describe,
    evidence,
    found_values,
    stratum_tests,
    unit_weight,
)

# Far more than the layers that can be solved; layering takes the square of this in time.
_MOST_ROWS = 1000
_BOREHOLES_AT_ONCE = 250
# Logs drilled at sea often leave the water level blank.
_SEABED_LEVEL_M = -2


@dataclass(frozen=True)
class GroundPart:
    """Some boreholes, with all the strata of their sites."""

    strata: dict[str | None, Stratum]
    profiles: dict[int, GroundProfile]
    """By the borehole's place in the request."""


class Ground:
    """Finds the strata on creation, and their values and the profiles when they are asked for.

    `own` and `loads_kpa` are by borehole. The load picks the oedometer stages that give cv, and the
    stresses over which the slope below yield must hold. With `by_mv`, a stratum that has a measured
    mv and no measured Cc follows that mv.
    """

    def __init__(
        self,
        boreholes: Sequence[Borehole],
        design: GroundDesign,
        own: Sequence[BoreholeGround],
        loads_kpa: Sequence[float],
        services: SoilServices,
        by_mv: bool = True,
    ) -> None:
        self.notes = Notes(GROUND_MODEL)
        self.region = find_region(boreholes, design, self.notes)
        self._design, self._by_mv = design, by_mv
        self._estimator = Estimator(services, design.correlations, self.region, self.notes)
        # By name, so that neither the strata nor their names depend on the order of the files.
        listed = enumerate(zip(boreholes, own, loads_kpa, strict=True))
        given = sorted(listed, key=lambda entry: _natural(entry[1][0].name))
        self._columns = {_column(at, *one, design): at for at, one in given}
        neighbours = find_sites(list(self._columns), design, self.notes)
        self._groups = _strata(list(self._columns), neighbours, design, self._estimator)
        self._continuity = Continuity(neighbours)
        for column in self._columns:
            set_artesian_head(column, design, self._continuity)

    def model(self) -> GroundModel:
        """All of it at once."""
        parts = list(self.parts())
        strata = {name: one for part in parts for name, one in part.strata.items()}
        profiles = {at: one for part in parts for at, one in part.profiles.items()}
        return GroundModel(
            region=self.region,
            strata=list(strata.values()),
            boreholes=[profiles[at] for at in sorted(profiles)],
            **self.notes.fields(),
        )

    def parts(self) -> Iterator[GroundPart]:
        """A few hundred boreholes at a time, so that a large request need not be held whole."""
        for columns in self._whole_sites():
            met = {layer.stratum for column in columns for layer in column.layers}
            found, strata, outside = self._values(columns, [x for x in self._groups if x in met])
            named: dict[str | None, Stratum] = {one.name: one for one in strata.values()}
            for first in range(0, len(columns), _BOREHOLES_AT_ONCE):
                profiles = {
                    self._columns[column]: _profile(
                        column, self._design, found, strata, self._continuity, outside
                    )
                    for column in columns[first : first + _BOREHOLES_AT_ONCE]
                }
                yield GroundPart(named, profiles)

    def _whole_sites(self) -> Iterator[list[Column]]:
        """Sites share nothing, unless the engineer has joined their strata."""
        if any(layer.column.site != x.site for x in self._groups for layer in x.layers):
            yield list(self._columns)
            return
        batch: list[Column] = []
        by_site = attrgetter("site")
        for _, site in groupby(sorted(self._columns, key=by_site), by_site):
            if len(batch) >= _BOREHOLES_AT_ONCE:
                yield batch
                batch = []
            batch += site
        yield batch

    def _values(
        self, columns: Sequence[Column], groups: Sequence[Group]
    ) -> tuple[dict[Group, Values], dict[Group, Stratum], set[Group]]:
        """What the tests give; the strata as answered; and those outside the correlations' data."""
        estimator, clays = self._estimator, [group for group in groups if group.compressible]
        # Yield stress and strength are read against the overburden, so the weights come first.
        densities = estimator.strata(clays, with_stresses=False)
        weights = {group: unit_weight(group, densities.get(group)) for group in groups}
        for column in columns:
            _weigh(column, weights)
        tested = [(layer, sample) for x in clays for layer, sample in x.tested_layers if sample]
        for layer, sample in tested:
            read_curve(layer, sample)
        estimator.correct_strengths(tested)
        estimates = estimator.strata(clays, with_stresses=True)

        found, strata = {}, {}
        for group in groups:
            tests = stratum_tests(group)
            found[group] = found_values(group, tests, estimates.get(group), weights[group])
            if not self._by_mv:
                found[group].pop(MV, None)
            strata[group] = describe(group, tests, found[group], self._design.values())
            self.notes.use(*(value.method for value in found[group].values() if value.method))
        outside = {
            group
            for group in clays
            if estimates[group].extrapolated and strata[group].evidence == "index-tests"
        }
        return found, strata, outside


def _natural(name: str) -> str:
    """A sort key that puts B-2 before B-10."""
    return re.sub(r"[0-9]+", lambda number: number[0].zfill(9), name)


def _column(
    at: int, borehole: Borehole, own: BoreholeGround, load_kpa: float, design: GroundDesign
) -> Column:
    notes = Notes()
    water_m = _water_table_m(borehole, (own.water_table_depth_m, design.water_table_depth_m), notes)
    tables = (borehole.samples, borehole.oedometer_sheets, borehole.layers, borehole.spt)
    if any(len(rows) > _MOST_ROWS for rows in tables):
        message = Message(
            "There is no forecast: one borehole may have {most:,} each of samples, sheets, logged"
            " layers and SPT rows. Check the column that names the boreholes.",
            most=_MOST_ROWS,
        )
        notes.warn("too_many_rows", message, severity="critical")
        return Column(borehole, own, load_kpa, notes, water_m, [], unread=True)
    samples = gather_samples(borehole, f"/boreholes/{at}", notes)
    column = Column(borehole, own, load_kpa, notes, water_m, samples)
    levels = (own.water_table_depth_m, design.water_table_depth_m, borehole.water_depth_m)
    if levels == (None, None, None) and (borehole.ground_level_m or 0) <= _SEABED_LEVEL_M:
        message = Message(
            "Its mouth is at {level:g} m and it has no water level, so it was taken for a seabed,"
            " with no crust. Give water_table_depth_m, negative under water, so that fill is"
            " buoyed too.",
            level=borehole.ground_level_m,
        )
        notes.warn("taken_for_seabed", message)
        column.is_likely_seabed = True
    return column


def _water_table_m(borehole: Borehole, given: Sequence[float | None], notes: Notes) -> float:
    if (depth_m := next((depth for depth in given if depth is not None), None)) is not None:
        return depth_m
    logged = borehole.water_depth_m
    reason = (
        Message("No level was recorded, so the ground is taken as saturated to its surface.")
        if logged is None
        else Message("The level recorded in the borehole.")
    )
    notes.assume("water_table_depth_m", logged or 0.0, reason)
    return logged or 0.0


def _strata(
    columns: Sequence[Column], neighbours: Neighbours, design: GroundDesign, estimator: Estimator
) -> list[Group]:
    if samples := [(sample, column.notes) for column in columns for sample in column.samples]:
        screen_samples(samples, estimator.services)
    read = [column for column in columns if not column.unread]
    for column in read:
        divide(column, column.own.layer_bounds_m or design.layer_bounds_m)
    clays = [layer for column in read for layer in column.layers if layer.compressible]
    clusters = group_layers(columns, neighbours, estimator.logged_water_pct(clays))
    groups = edit_strata(read, name_strata(clusters), design, estimator.notes)
    for column in read:
        count_blows(column)
        warn_of_samples(column)
    return groups


def _weigh(column: Column, weights: Mapping[Group, DesignValue]) -> None:
    depths_m = []
    for layer in column.layers:
        given = merged(entry.values() for entry in given_values(layer))
        layer.unit_weight = given.get(WEIGHT, weights[layer.stratum].value)
        depths_m += [layer.top_m, layer.depth_m, (layer.sample or layer).depth_m]
    stresses = iter(column.overburden_kpa(depths_m))
    for layer in column.layers:
        layer.top_overburden_kpa = next(stresses)
        layer.overburden_kpa = next(stresses)
        layer.sample_overburden_kpa = next(stresses)


def _profile(
    column: Column,
    design: GroundDesign,
    found: Mapping[Group, Values],
    strata: Mapping[Group, Stratum],
    continuity: Continuity,
    extrapolated: set[Group],
) -> GroundProfile:
    seams, site_values, layers = list(find_seams(column, continuity)), design.values(), []
    for layer in column.layers:
        values = layer_values(layer, found[layer.stratum], site_values)
        enclosed = any(x.top_m < layer.depth_m < x.bottom_m for x in seams if not x.drains)
        layers.append(
            AssessedLayer(
                top_m=layer.top_m,
                bottom_m=layer.bottom_m,
                stratum=layer.stratum.name,
                description=layer.description,
                soil_type=layer.soil_type,
                compressible=layer.compressible,
                drains=not (layer.compressible or enclosed),
                evidence=evidence(values) if layer.compressible else None,
                sample=layer.sample.source.sample if layer.sample else None,
                spt_n=layer.spt_n,
                parameters=layer_parameters(layer, values),
                initial_effective_stress_kpa=layer.overburden_kpa,
            )
        )
    if not (layers or column.unread):
        message = Message(
            "There is no forecast: no log, and no sample with a depth and a known soil."
        )
        column.notes.warn("no_layers", message, severity="critical")
    drainage = base_drainage(column, column.own.drainage or design.drainage)
    review_profile(column, layers, seams, strata, extrapolated)
    return GroundProfile(
        name=column.borehole.name,
        position=column.borehole.position,
        ground_level_m=column.borehole.ground_level_m,
        water_table_depth_m=column.water_table_m,
        artesian_head_m=column.artesian_head_m,
        drainage=drainage,
        layers=layers,
        seams=seams,
        warnings=column.notes.warnings,
        assumptions=column.notes.assumptions,
    )
