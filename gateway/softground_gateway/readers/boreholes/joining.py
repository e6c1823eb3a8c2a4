"""Boreholes put together from what several files say about them."""

import math
import re
from dataclasses import dataclass, field

from softground.messages import Message
from softground_gateway.ground.boreholes import Borehole, BoreholePosition
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.inclination import HoleSection, make_depths_vertical
from softground_gateway.readers.boreholes.screening import check_water_level
from softground_gateway.readers.cells import tidy
from softground_gateway.readers.report import Journal, Place, shown

_SAME_SPOT_M = 1.0
_SAME_SITE_M = 100.0
_METRES_PER_DEGREE = 111_000
_MOST_NAMESAKES = 500
_DELIVERY_FOLDERS = re.compile(r"(/(BORING|DATA|TEST|BRG\d+|SIT\d+))*/[^/]*$", re.I)


@dataclass
class Part:
    """What one file says about one borehole."""

    file: str
    borehole: Borehole
    serial: int | None = None
    """Its number in a delivery: the 2 of BED0002.XML and of the folder BRG0002."""
    is_log: bool = False
    inclination: list[HoleSection] = field(default_factory=list)
    joined: list["Part"] = field(default_factory=list)

    @property
    def delivery(self) -> str:
        return _DELIVERY_FOLDERS.sub("", "/" + self.file)


def name_key(name: str) -> str:
    """Alike for `B.No.2`, `B,No.2` and `ＢNo 2`, but not for `B-1-1` and `B-11`."""
    text = re.sub(r"[\s.,_-]+", "-", tidy(name).casefold())
    return re.sub(r"(?<!\d)-|-(?!\d)", "", text)


def join(parts: list[Part], journal: Journal) -> list[Borehole]:
    """Join by name; in a delivery, also by position where the files spell a name differently."""
    heads: list[Part] = []
    named: dict[str, list[Part]] = {}
    numbered: dict[tuple[str, int], list[Part]] = {}
    for part in sorted(parts, key=lambda part: (not part.is_log, not part.borehole.samples)):
        _check_position(part, journal)
        namesakes = named.setdefault(name_key(part.borehole.name), [])
        if len(namesakes) > _MOST_NAMESAKES:
            raise limits.exceeded(part.file, Message("boreholes of one name"), _MOST_NAMESAKES)
        head = _by_name(part, namesakes, journal)
        if head is None and part.serial is not None and not part.is_log:
            head = _by_position(part, numbered.get((part.delivery, part.serial), []), journal)
        if head:
            _merge(head, part, journal)
            continue
        journal.spend(part.file, Message("boreholes"), 1, limits.BOREHOLES)
        heads.append(part)
        namesakes.append(part)
        if part.serial is not None:
            numbered.setdefault((part.delivery, part.serial), []).append(part)
    order = {id(part): index for index, part in enumerate(parts)}
    heads.sort(key=lambda head: min(order[id(part)] for part in (head, *head.joined)))
    _make_names_unique(heads, journal)
    for head in heads:
        check_water_level(head.borehole, head.file, journal)
        make_depths_vertical(head.borehole, head.inclination, head.file, journal)
    return [head.borehole for head in heads]


def _by_name(part: Part, namesakes: list[Part], journal: Journal) -> Part | None:
    def fits(head: Part) -> bool:
        if part.is_log and head.is_log:
            return False
        far = (_distance_m(head, part) or 0) > _SAME_SITE_M
        # Within a delivery a distant position is a slip, unless the borehole has its samples.
        rival = bool(head.borehole.samples and part.borehole.samples)
        return not far or (head.delivery == part.delivery and not rival)

    def closeness(head: Part) -> tuple[bool, float, bool]:
        apart = (_distance_m(head, part) or 0) // _SAME_SPOT_M
        return head.delivery != part.delivery, apart, head.serial != part.serial

    fitting = sorted(filter(fits, namesakes), key=closeness)
    if len(fitting) > 1 and closeness(fitting[0]) == closeness(fitting[1]):
        first, second = (head.file for head in fitting[:2])
        cause = Message(
            "{name} could be the borehole of {first} or of {second}, so it was joined to neither.",
            name=shown(part.borehole.name),
            first=first,
            second=second,
        )
        journal.warn("ambiguous_borehole", Place(part.file), cause)
        return None
    return fitting[0] if fitting else None


def _by_position(part: Part, heads: list[Part], journal: Journal) -> Part | None:
    for head in heads:
        apart = _distance_m(head, part)
        if head.file != part.file:
            names = {"name": shown(part.borehole.name), "other": shown(head.borehole.name)}
            if apart is not None and apart <= _SAME_SPOT_M:
                cause = Message(
                    "{name} was joined to {other}, which has the same number and position.", **names
                )
                journal.warn("joined_by_position", Place(part.file), cause, "note")
                return head
            if head.is_log:
                cause = Message(
                    "{name} has the number of {other} but another name and position; they were "
                    "kept apart.",
                    **names,
                )
                journal.warn("ambiguous_borehole", Place(part.file), cause)
    return None


def _merge(head: Part, part: Part, journal: Journal) -> None:
    whole, more = head.borehole, part.borehole
    if (apart := _distance_m(head, part) or 0) > _SAME_SITE_M:
        cause = Message(
            "It puts {name} {apart:,.0f} m from where {file} does.",
            name=shown(whole.name),
            apart=apart,
            file=head.file,
        )
        journal.warn("position_differs", Place(part.file), cause)
    for name in ("position", "ground_level_m", "water_depth_m"):
        if getattr(whole, name) is None:
            setattr(whole, name, getattr(more, name))
    for name in ("water_readings_m", "layers", "spt", "samples", "oedometer_sheets"):
        getattr(whole, name).extend(getattr(more, name))
    head.inclination = head.inclination or part.inclination
    head.joined.append(part)


def _make_names_unique(heads: list[Part], journal: Journal) -> None:
    taken = {head.borehole.name for head in heads}
    seen = set()
    for head in heads:
        name = head.borehole.name
        if name in seen:
            number = 2
            while (unique := f"{name[:1000]} ({number})") in taken:
                number += 1
            taken.add(unique)
            head.borehole.name = unique
            cause = Message(
                "Another borehole is also named {name}; this one is {unique}.",
                name=shown(name),
                unique=shown(unique),
            )
            journal.warn("duplicate_borehole", Place(head.file), cause)
        seen.add(name)


def _check_position(part: Part, journal: Journal) -> None:
    position = part.borehole.position
    if position is None:
        return
    latitude, longitude = position.latitude_deg, position.longitude_deg
    if latitude is not None and longitude is not None:
        given = {"name": shown(part.borehole.name), "latitude": latitude, "longitude": longitude}
        if abs(longitude) <= 90 < abs(latitude) <= 180:
            position.latitude_deg, position.longitude_deg = longitude, latitude
            cause = Message(
                "{name} is at latitude {latitude:g}, longitude {longitude:g}; the two were "
                "swapped.",
                **given,
            )
            journal.warn("position_swapped", Place(part.file), cause, "note")
        elif abs(latitude) > 90 or abs(longitude) > 180 or latitude == longitude == 0:
            position.latitude_deg = position.longitude_deg = None
            cause = Message(
                "{name} is at latitude {latitude:g}, longitude {longitude:g}; it was not used.",
                **given,
            )
            journal.warn("implausible_position", Place(part.file), cause)
    if not position.model_dump(exclude_none=True, exclude={"datum", "crs"}):
        part.borehole.position = None


def _distance_m(one: Part, other: Part) -> float | None:
    """Roughly, which is enough to tell one site from another."""
    a = one.borehole.position or BoreholePosition()
    b = other.borehole.position or BoreholePosition()
    if a.latitude_deg and a.longitude_deg and b.latitude_deg and b.longitude_deg:
        east = (a.longitude_deg - b.longitude_deg) * math.cos(math.radians(a.latitude_deg))
        return _METRES_PER_DEGREE * math.hypot(a.latitude_deg - b.latitude_deg, east)
    if a.easting_m and a.northing_m and b.easting_m and b.northing_m:
        return math.hypot(a.easting_m - b.easting_m, a.northing_m - b.northing_m)
    return None
