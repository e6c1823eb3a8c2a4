"""Pore pressure above hydrostatic, in ground that lies on an aquifer with a head of its own."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.schemas.ground import RigidCompression
from softground_consolidation.schemas.settlement import SettlementCase

_OF_THE_BASE = "/artesian_head_m"


@dataclass(frozen=True)
class _Aquifer:
    """Draining layers that touch, or a drained face. They lie between these bounds of layers."""

    first: int
    last: int
    head_m: float


def given_heads(case: SettlementCase) -> dict[str, float]:
    """Each head that is not zero, by its pointer, from the top down."""
    heads = {
        _pointer(at): layer.compression.artesian_head_m
        for at, layer in enumerate(case.layers)
        if isinstance(layer.compression, RigidCompression)
    }
    heads[_OF_THE_BASE] = case.artesian_head_m
    return {pointer: head for pointer, head in heads.items() if head}


def artesian_pressures(case: SettlementCase, notes: Notes) -> list[tuple[float, float]]:
    """(depth, kPa) for the solver.

    Between two aquifers the head changes evenly through the clay that lies below the water table,
    and not at all in a lens. Towards a closed face nothing flows, so it stays the same.
    """
    if not given_heads(case):
        return []
    notes.use("settlement/artesian")
    bounds = np.cumsum([0, *(layer.thickness_m for layer in case.layers)])
    aquifers, water_m = _aquifers(case, bounds.tolist(), notes), case.water_table_depth_m or 0
    depths = np.union1d(bounds, np.clip(water_m, 0, bounds[-1]))
    clay = np.array([layer.compression.model != "none" for layer in case.layers])
    # Other soil counts for a trace, so that the head still changes where there is no wet clay.
    resists = clay[np.searchsorted(bounds, depths[1:]) - 1] * (depths[1:] > water_m) + 1e-9
    path = np.concatenate([[0], np.cumsum(resists * np.diff(depths))])
    ends = [(bounds[at], one.head_m) for one in aquifers for at in (one.first, one.last)]
    heads = np.interp(path, np.interp([z for z, _ in ends], depths, path), [h for _, h in ends])
    return list(zip(depths, heads * case.water_unit_weight_kn_per_m3, strict=True))


def _pointer(layer: int) -> str:
    return f"/layers/{layer}/compression/artesian_head_m"


def _aquifers(case: SettlementCase, bounds: list[float], notes: Notes) -> list[_Aquifer]:
    count, heads, aquifers = len(case.layers), given_heads(case), []
    # The two faces count as layers −1 and `count`, of no thickness.
    drains = {-1: case.drainage != "bottom"}
    drains |= {at: layer.drains_freely for at, layer in enumerate(case.layers)}
    drains[count] = case.drainage != "top" or drains[count - 1]
    if case.artesian_head_m and not drains[count]:
        detail = Message("A base that does not drain has no head: set drainage to both.")
        raise InputError(_OF_THE_BASE, detail)
    for draining, group in groupby(drains, drains.get):
        if not draining:
            continue
        members = list(group)
        first, last = max(members[0], 0), min(members[-1] + 1, count)
        pointers = [_OF_THE_BASE if at == count else _pointer(at) for at in members]
        given = [pointer for pointer in pointers if pointer in heads]
        for upper, lower in pairwise(given):
            if heads[upper] != heads[lower]:
                detail = Message(
                    "Draining layers that touch have one head, and that above is {head:g} m.",
                    head=heads[upper],
                )
                raise InputError(lower, detail)
        if given:
            _check_head(case, heads[given[0]], bounds[first], given[0])
        elif first > 0:
            notes.assume(pointers[0], 0, Message("The water here stands at the water table."))
        aquifers.append(_Aquifer(first, last, heads[given[0]] if given else 0.0))
    return aquifers


def _check_head(case: SettlementCase, head_m: float, top_m: float, pointer: str) -> None:
    water_m = case.water_table_depth_m or 0
    if top_m <= max(water_m, 0):
        detail = Message("Only an aquifer under clay, and below the water table, has its own head.")
        raise InputError(pointer, detail)
    if water_m - head_m > top_m:
        detail = Message(
            "The water would stand {depth:g} m deep, below the aquifer's top at {top:g} m. Ground "
            "that is drained dry from below is not modelled.",
            depth=water_m - head_m,
            top=top_m,
        )
        raise InputError(pointer, detail)
