"""Lengths along an inclined hole as vertical depths."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from softground.messages import Message
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.report import Journal, Place, shown

# Within this angle a length is its depth to 0.1 %.
_VERTICAL_DEG = 2.5
# A flatter hole runs along the strata rather than through them.
_FLATTEST_DEG = 60.0
_MOST_SECTIONS = 200


class HoleSection(NamedTuple):
    """A straight part of a hole, which runs on to the next."""

    start_m: float
    """Along the hole."""
    from_vertical_deg: float


def make_depths_vertical(
    borehole: Borehole, sections: Sequence[HoleSection], file: str, journal: Journal
) -> None:
    """Convert the depths of a hole up to 60° from the vertical, taking the strata as level.

    A flatter hole is left as logged: it is no profile, or, as often, its logger measured the
    angle from the other axis. An SPT or a soil sample makes the second likely.
    """
    angle = max((abs(section.from_vertical_deg) for section in sections), default=0.0)
    if angle <= _VERTICAL_DEG:
        return
    name = shown(borehole.name)
    if angle > _FLATTEST_DEG:
        cause = Message(
            "{name} is logged at {angle:g}° from the vertical. Its lengths were kept as depths, "
            "which is right only if the hole is in fact vertical.",
            name=name,
            angle=angle,
        )
        tested = borehole.spt or borehole.samples
        journal.warn("inclined_hole", Place(file), cause, "caution" if tested else "critical")
        return
    cause = Message(
        "{name} is inclined at {angle:g}° from the vertical. Lengths along it were converted to "
        "vertical depths, taking the strata as level.",
        name=name,
        angle=angle,
    )
    journal.warn("inclined_hole", Place(file), cause)
    path = sorted(sections)[:_MOST_SECTIONS]
    records = (*borehole.layers, *borehole.spt, *borehole.samples, *borehole.oedometer_sheets)
    for record in (borehole, *records):
        for field in ("top_m", "bottom_m", "depth_m", "water_depth_m"):
            if (length := getattr(record, field, None)) is not None:
                setattr(record, field, _depth_m(length, path))
    borehole.water_readings_m = [_depth_m(length, path) for length in borehole.water_readings_m]


def _depth_m(length_m: float, path: Sequence[HoleSection]) -> float:
    """The hole is vertical above its first section, and so is water above the ground."""
    ends = [*(section.start_m for section in path[1:]), math.inf]
    shortening = sum(
        max(min(length_m, end) - start, 0) * (1 - math.cos(math.radians(angle)))
        for (start, angle), end in zip(path, ends, strict=True)
    )
    return round(length_m - shortening, 3)
