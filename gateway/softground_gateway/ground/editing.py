"""The engineer's changes to the strata and to ranges of depth."""

from collections.abc import Sequence
from itertools import count

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_gateway.ground.design import GroundDesign, LayerOverride, StratumDesign
from softground_gateway.ground.grouping import family
from softground_gateway.ground.layers import ORGANIC_SOILS, THINNEST_M, Column, Group, Layer

_MOST_NAMES_SHOWN = 40


def edit_strata(
    columns: Sequence[Column], strata: dict[str, Group], design: GroundDesign, notes: Notes
) -> list[Group]:
    """Strata are changed first, in order, and then ranges of depth. Gives those that remain."""
    for at, change in enumerate(design.strata):
        _change(columns, strata, change, f"/design/strata/{at}", notes)
    for column in columns:
        _override(column, [*design.layers, *column.own.layers], strata)
        for layer in column.layers:
            layer.stratum.layers.append(layer)
    return [stratum for stratum in strata.values() if stratum.layers]


def _change(
    columns: Sequence[Column],
    strata: dict[str, Group],
    change: StratumDesign,
    pointer: str,
    notes: Notes,
) -> None:
    def members(stratum: Group) -> list[Layer]:
        return [layer for column in columns for layer in column.layers if layer.stratum is stratum]

    stratum = _named(strata, change.name, f"{pointer}/name")
    for at, name in enumerate(change.merge):
        if (other := _named(strata, name, f"{pointer}/merge/{at}")) is stratum:
            continue
        own, joining = members(stratum), members(other)
        if own and joining and _kind(own[0]) != _kind(joining[0]):
            message = Message(
                "{other} is not the same kind of soil as {name}, whose values it now shares. Its"
                " settlement may be far out.",
                other=other.name,
                name=stratum.name,
            )
            notes.warn("borrowed_from_unlike_soil", message, f"{pointer}/merge/{at}")
        for layer in joining:
            _move(layer, stratum)
        del strata[name]
    if split := change.split:
        lower = Group(split.name, stratum.site, stratum.compressible, list(stratum.designs))
        _register(strata, lower, f"{pointer}/split/name")
        for column in dict.fromkeys(layer.column for layer in members(stratum)):
            _split(column, stratum, lower, _split_depth_m(column, change, pointer))
        if not (members(stratum) and members(lower)):
            detail = Message("All of {name} lies on one side of this.", name=stratum.name)
            raise InputError(f"{pointer}/split", detail)
    if change.new_name and change.new_name != stratum.name:
        del strata[stratum.name]
        stratum.name = change.new_name
        _register(strata, stratum, f"{pointer}/new_name")
    stratum.designs.append(change)
    if (wanted := change.wants_compressible) is not None:
        stratum.compressible = wanted
        for layer in members(stratum):
            _move(layer, stratum)


def _kind(layer: Layer) -> tuple[bool, bool]:
    return layer.compressible, layer.soil_type in ORGANIC_SOILS


def _named(strata: dict[str, Group], name: str, pointer: str) -> Group:
    if name not in strata:
        detail = Message(
            "There is no stratum {name!r}. The strata are {names}.",
            name=name,
            names=[*list(strata)[:_MOST_NAMES_SHOWN], *["…"] * (len(strata) > _MOST_NAMES_SHOWN)],
        )
        raise InputError(pointer, detail)
    return strata[name]


def _register(strata: dict[str, Group], stratum: Group, pointer: str) -> None:
    if strata.setdefault(stratum.name, stratum) is not stratum:
        detail = Message("There is a stratum {name!r} already; use merge.", name=stratum.name)
        raise InputError(pointer, detail)


def _split_depth_m(column: Column, change: StratumDesign, pointer: str) -> float:
    assert change.split
    if change.split.level_m is None:
        return change.split.depth_m or 0.0
    if column.borehole.ground_level_m is None:
        detail = Message(
            "Borehole {name} has no ground level; split at depth_m.", name=column.borehole.name
        )
        raise InputError(f"{pointer}/split/level_m", detail)
    return column.borehole.ground_level_m - change.split.level_m


def _split(column: Column, upper: Group, lower: Group, depth_m: float) -> None:
    _cut(column, [depth_m], upper)
    for layer in column.layers:
        if layer.stratum is upper and layer.depth_m > depth_m:
            layer.stratum = lower
        # A sample stays with the side that it was taken on.
        other_side = upper if layer.sample and layer.sample.depth_m > depth_m else lower
        if layer.stratum is other_side:
            layer.sample = None


def _cut(column: Column, depths_m: Sequence[float], only: Group | None = None) -> None:
    parts = []
    for layer in column.layers:
        parts.append(layer)
        for depth_m in depths_m if only in (None, layer.stratum) else ():
            if parts[-1].top_m + THINNEST_M <= depth_m <= parts[-1].bottom_m - THINNEST_M:
                parts.append(parts[-1].cut(depth_m))
    column.layers = parts


def _move(layer: Layer, stratum: Group) -> None:
    layer.stratum = stratum
    if layer.compressible != stratum.compressible:
        # The sample is of the other kind of soil, so it no longer stands for this depth.
        layer.soil_type, layer.sample = "cohesive" if stratum.compressible else None, None
        layer.nearby_n = None


def _override(column: Column, overrides: Sequence[LayerOverride], strata: dict[str, Group]) -> None:
    if not overrides:
        return
    if not column.layers:
        column.layers.append(Layer(column, 0.0, 0.0))
        column.layers[0].stratum = _new_stratum(strata, "X", column, compressible=False)
    lowest, base_m = column.layers[-1], max(given.bottom_m for given in overrides)
    if base_m >= lowest.bottom_m + THINNEST_M:
        message = Message(
            "The borehole ends at {end:g} m, but the design's layers reach {base:g} m. Its lowest"
            " soil was continued to there, except as they say otherwise.",
            end=lowest.bottom_m,
            base=base_m,
        )
        column.notes.warn("profile_extended", message)
        lowest.bottom_m = base_m
    _cut(column, sorted({depth for given in overrides for depth in (given.top_m, given.bottom_m)}))
    for given in overrides:
        inside = [x for x in column.layers if given.top_m <= x.depth_m < given.bottom_m]
        for layer in inside:
            layer.overrides.append(given)
        if inside and (stratum := _destination(column, inside, given, strata)):
            for layer in inside:
                if given.stratum or layer.compressible != stratum.compressible:
                    _move(layer, stratum)


def _destination(
    column: Column, inside: Sequence[Layer], given: LayerOverride, strata: dict[str, Group]
) -> Group | None:
    """The stratum that is named; or, for soil that changes its kind, the like soil beside it."""
    wanted = given.wants_compressible
    if given.stratum:
        if given.stratum not in strata:
            compressible = any(x.compressible for x in inside) if wanted is None else wanted
            strata[given.stratum] = Group(given.stratum, column.site, compressible)
            message = Message("There was no stratum {name}, so one was made.", name=given.stratum)
            column.notes.warn("new_stratum", message, severity="note")
        if wanted in (None, strata[given.stratum].compressible):
            return strata[given.stratum]
    if wanted is None or all(layer.compressible == wanted for layer in inside):
        return None
    beside = [
        layer
        for layer in column.layers
        if layer.compressible == wanted
        and family(layer) != "R"
        and layer.top_m <= given.bottom_m + THINNEST_M
        and layer.bottom_m >= given.top_m - THINNEST_M
    ]
    if beside:
        return max(beside, key=lambda layer: layer.thickness_m).stratum
    return _new_stratum(strata, "Xc" if wanted else "X", column, wanted)


def _new_stratum(
    strata: dict[str, Group], letters: str, column: Column, compressible: bool
) -> Group:
    name = next(name for at in count(len(strata) + 1) if (name := f"{letters}{at}") not in strata)
    strata[name] = Group(name, column.site, compressible)
    return strata[name]
