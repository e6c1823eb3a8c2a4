"""An SPT result as drillers write it: `1/45`, `50 for 75mm`, `自沈`, `WOH`, `>50`, `3-4-5`."""

import re
from collections.abc import Collection
from typing import NamedTuple

from softground.messages import Message
from softground_gateway.readers import units
from softground_gateway.readers.report import Journal, Place

FULL_DRIVE_MM = 300.0
REFUSAL_BLOWS = 50
# No sampler sinks further in one test, so a larger bare penetration is in mm.
_LONGEST_DRIVE_CM = 100
_HIGHEST_N = 1000.0

_SANK = re.compile(
    r"(0 ?\(?)?(.{0,5}自沈|w\.?/?o?\.?[hr]\.?|weight of (hammer|rods?)|self[- ]?weight|sank)\)?"
    r"( ?[/(].{0,12})?|< ?1",
    re.I,
)
_REFUSED = re.compile(r"r|ref\.?|refusal|貫入不[能可]|反発", re.I)
_AT_LEAST = re.compile(r"(?:>=?|[≥≧]) ?(\d{1,3})|(\d{1,3}) ?(?:[+<≦]|以上|超)")
_OVER = re.compile(
    r"(\d{1,3})回? ?(?:/|for) ?(\d{1,4}(?:\.\d+)?) ?(mm|cm|m|in|\"|'')?(?: ?\(.*)?", re.I
)
_REPORTED = re.compile(r"(?:n ?= ?)?(\d{1,3})(?: ?\(.*\))?", re.I)
_INCREMENTS = re.compile(r"\d{1,2}([-/+,]) ?(\d{1,2})\1 ?(\d{1,2})")


class Drive(NamedTuple):
    blows: int
    penetration: float = FULL_DRIVE_MM
    unit: str | None = "mm"
    """None where the cell does not say."""
    is_lower_bound: bool = False

    def penetration_mm(self, usual_unit: str) -> float:
        return units.scaled(self.penetration, units.factor(self.unit or usual_unit, "mm") or 1)


def written_drive(text: str) -> Drive | None:
    """The drive that tidy text describes; None for a plain number, and for what is no drive."""
    if not text or len(text) > 80 or text.isdecimal():
        return None
    text = re.sub(r"^n ?(= ?(?=\d+ ?(/|for))|(?=[>≥≧]))", "", text, flags=re.I)
    if _SANK.fullmatch(text):
        return Drive(0)
    if _REFUSED.fullmatch(text):
        return Drive(REFUSAL_BLOWS, is_lower_bound=True)
    if match := _AT_LEAST.fullmatch(text):
        return Drive(int(match[1] or match[2]), is_lower_bound=True)
    if match := _OVER.fullmatch(text):
        unit = "in" if match[3] in ('"', "''") else match[3]
        return Drive(int(match[1]), float(match[2]), unit)
    if match := _REPORTED.fullmatch(text):
        return Drive(int(match[1]))
    # Three drives of 150 mm, of which the first seats the sampler.
    match = _INCREMENTS.fullmatch(text)
    return Drive(int(match[2]) + int(match[3])) if match else None


def unstated_unit(drives: Collection[Drive], depths_in_feet: bool) -> str:
    """The unit of a column's bare penetrations: cm as in Japan, unless one is too long for that."""
    bare = [drive for drive in drives if drive.unit is None]
    if any(d.penetration > (30 if d.blows >= REFUSAL_BLOWS else _LONGEST_DRIVE_CM) for d in bare):
        return "mm"
    return "in" if depths_in_feet else "cm"


def counted_blows(blows: float | None, place: Place, journal: Journal) -> int | None:
    """None, with a warning, for a number that is no count."""
    if blows is None:
        return None
    if 0 <= blows <= 10**6 and float(blows).is_integer():
        return int(blows)
    cause = Message("{blows:g} is not a count of blows; taken as blank.", blows=blows)
    journal.warn("unreadable_cell", place, cause)
    return None


def n_value(blows: int, penetration_mm: float) -> float:
    """Blows per 300 mm, up to 1,000 for a sampler that hardly moved."""
    if not penetration_mm:
        return _HIGHEST_N if blows else 0.0
    return min(round(blows * FULL_DRIVE_MM / penetration_mm, 3), _HIGHEST_N)
