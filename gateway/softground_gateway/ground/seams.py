"""Whether the rigid soil between and under the clays drains them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from softground.messages import Message
from softground_gateway.ground.descriptions import ROCK, is_silty_or_clayey
from softground_gateway.ground.design import Drainage
from softground_gateway.ground.layers import Column, Layer
from softground_gateway.ground.parameters import given_values
from softground_gateway.ground.profile import Seam
from softground_gateway.ground.sites import Neighbours

# From these thicknesses, clean sand and silty sand are beds that drain, and no longer seams.
_CLEAN_BED_M, _SILTY_BED_M = 1.0, 3.0
# JGS 0051 calls a coarse soil silty or clayey from this much of fines.
_SILTY_FINES_PCT = 15
_CONTINUOUS_SHARE = 0.75
_SAME_LEVEL_M = 1.0
_MOST_NEIGHBOURS = 12
_COARSE = ("sand", "gravel")


class Continuity:
    """Whether the boreholes around one meet the same sand."""

    def __init__(self, neighbours: Neighbours) -> None:
        self._around: dict[Column, dict[Column, None]] = defaultdict(dict)
        for first, second in neighbours:
            self._around[first][second] = self._around[second][first] = None

    def count(self, column: Column, top_m: float, bottom_m: float) -> tuple[int, int]:
        """The boreholes that meet coarse soil at this level, and those that go deep enough to."""
        met = deep = 1
        for other in list(self._around[column])[:_MOST_NEIGHBOURS]:
            rise = column.rises_m(other)[-1]
            meets = any(
                layer.top_m - _SAME_LEVEL_M <= bottom_m + rise
                and top_m + rise <= layer.bottom_m + _SAME_LEVEL_M
                for layer in other.layers
                if layer.soil_type in _COARSE
            )
            met += meets
            deep += meets or (bool(other.layers) and other.layers[-1].bottom_m > bottom_m + rise)
        return met, deep


def find_seams(column: Column, continuity: Continuity) -> Iterator[Seam]:
    """Thin or silty sand drains where at least two neighbouring boreholes meet it, and three
    quarters of those deep enough. Rock and unnamed soil do not. The engineer's word beats both."""
    runs = [list(run) for _, run in groupby(column.layers, lambda layer: layer.compressible)]
    for run in runs[1:-1]:
        if not run[0].compressible and (choice := _choice(run, continuity)):
            yield Seam(
                top_m=run[0].top_m, bottom_m=run[-1].bottom_m, drains=choice[0], reason=choice[1]
            )


def base_drainage(column: Column, given: Drainage | None) -> Drainage:
    """The surface drains. So does the base of the lowest clay, where it lies on coarse soil."""
    clays = [at for at, layer in enumerate(column.layers) if layer.compressible]
    if not clays:
        return given or "both"
    below = column.layers[clays[-1] + 1 :]
    if not below:
        message = Message(
            "The profile ends at {depth:g} m in compressible soil. Any more of it below adds"
            " settlement and time.",
            depth=column.layers[-1].bottom_m,
        )
        stiff = (column.layers[-1].nearby_n or 0) >= 15
        column.notes.warn(
            "ends_in_compressible_soil", message, severity="note" if stiff else "caution"
        )
    if given:
        return given
    drains = False
    if not below:
        reason = Message("No draining soil was found below. With some, it is up to 4 times faster.")
    elif (said := _said(below[:1])) is not None:
        drains, reason = said, Message("As the design says of the soil under the lowest clay.")
    elif below[0].soil_type == ROCK:
        reason = Message("The lowest compressible layer lies on rock.")
    else:
        drains = True
        reason = Message("The soil under the lowest compressible layer is taken to drain it.")
    drainage: Drainage = "both" if drains else "top"
    column.notes.assume("drainage", drainage, reason)
    return drainage


def _said(layers: Sequence[Layer]) -> bool | None:
    """Whether the design makes any of these layers drain; None where it is silent."""
    said = []
    for layer in layers:
        for given in reversed(given_values(layer)):
            # Soil that the engineer makes rigid drains unless they say otherwise.
            if given.drains is not None or given.compressible is False:
                said.append(given.drains is not False)
                break
    return any(said) if said else None


def _choice(run: Sequence[Layer], continuity: Continuity) -> tuple[bool, Message] | None:
    """None for a bed, which drains as a matter of course."""
    if (said := _said(run)) is not None:
        return said, Message("As the design says.")
    coarse = [layer for layer in run if layer.soil_type in _COARSE]
    if not coarse:
        return False, Message("Nothing shows that rock or unnamed soil drains.")
    clean_m = sum(layer.thickness_m for layer in coarse if not _is_silty(layer))
    if clean_m >= _CLEAN_BED_M - 1e-6 or sum(x.thickness_m for x in coarse) >= _SILTY_BED_M - 1e-6:
        return None
    met, deep = continuity.count(run[0].column, run[0].top_m, run[-1].bottom_m)
    if met >= 2 and met >= _CONTINUOUS_SHARE * deep:
        return True, Message(
            "Thin or silty, but met in {met} of {deep} boreholes, so taken as continuous.",
            met=met,
            deep=deep,
        )
    return False, Message(
        "Thin or silty, and met in only {met} of {deep} boreholes, so taken as a lens.",
        met=met,
        deep=deep,
    )


def _is_silty(layer: Layer) -> bool:
    if sample := layer.sample:
        if sample.fines_pct is not None:
            return sample.fines_pct >= _SILTY_FINES_PCT
        if symbol := (sample.values.jgs_symbol or "").strip("[]()〔〕 ").partition("-")[0]:
            return any(letter in symbol for letter in "FCMOV")
    return is_silty_or_clayey(layer.description or "")
