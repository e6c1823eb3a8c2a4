"""A row of ISPT as the blows and penetration of its main drive."""

from collections.abc import Iterable

from softground_gateway.ground.boreholes import SptRecord
from softground_gateway.readers.blow_counts import (
    FULL_DRIVE_MM,
    REFUSAL_BLOWS,
    counted_blows,
    written_drive,
)
from softground_gateway.readers.boreholes.ags_groups import Row
from softground_gateway.readers.cells import tidy

_SEATING_MM = 150.0
_SEATING_REFUSAL_BLOWS = 25
# The numbers of the increments that make up each drive.
_SEATING, _MAIN_DRIVE = (1, 2), (3, 4, 5, 6)


def spt_record(row: Row) -> SptRecord:
    """The increments lead, then the totals, then N. A refusal while seating stands for the test."""
    in_words = written_drive(tidy(row.raw("ISPT_NVAL")))
    n_value = None if in_words else row.number("ISPT_NVAL", "blows", "-")
    reported = in_words or written_drive(tidy(row.raw("ISPT_REP")))
    if n_value is None and reported and reported.penetration_mm("mm") == FULL_DRIVE_MM:
        n_value = float(reported.blows)
    counts = (row.number("ISPT_MAIN", "blows", "-"), _blows(row, _MAIN_DRIVE))
    driven = next((count for count in counts if count is not None), None)
    penetration = _penetration_mm(row, _MAIN_DRIVE)
    if penetration == 0 and n_value is not None and n_value < REFUSAL_BLOWS:
        # Some programs write 0 for blank. A test that gave an N did advance.
        penetration = None
    if penetration is None and (whole := row.number("ISPT_NPEN", "penetration_mm", "mm")):
        # The total includes the seating drive. Some write only the main drive's 300 beside an N.
        seating = _penetration_mm(row, _SEATING) or _SEATING_MM
        full = whole == FULL_DRIVE_MM and n_value is not None and n_value < REFUSAL_BLOWS
        penetration = whole if full else max(whole - seating, 0.0)
    blows = n_value if driven is None else driven
    if penetration is None and n_value is not None:
        blows, penetration = n_value, FULL_DRIVE_MM
    if not blows and not penetration and (refusal := _seating_refusal(row)):
        blows, penetration = refusal
    if blows is None and reported:
        blows, penetration = reported.blows, reported.penetration_mm("mm")
    count = counted_blows(blows, row.place("ISPT_MAIN"), row.group.journal)
    return SptRecord(
        depth_m=row.number("ISPT_TOP", "depth_m", "m"),
        blows=count,
        penetration_mm=penetration,
        file=row.group.file,
        row=row.line,
    )


def _seating_refusal(row: Row) -> tuple[float, float] | None:
    """The blows and penetration of a test that stopped before its main drive."""
    blows = row.number("ISPT_SEAT", "blows", "-") or _blows(row, _SEATING) or 0
    penetration = _penetration_mm(row, _SEATING) or 0.0
    refused = blows >= _SEATING_REFUSAL_BLOWS and penetration <= _SEATING_MM
    return (blows, penetration) if refused else None


def _blows(row: Row, increments: Iterable[int]) -> float | None:
    return _total(row.number(f"ISPT_INC{step}", "blows", "-") for step in increments)


def _penetration_mm(row: Row, increments: Iterable[int]) -> float | None:
    return _total(row.number(f"ISPT_PEN{step}", "penetration_mm", "mm") for step in increments)


def _total(values: Iterable[float | None]) -> float | None:
    found = [value for value in values if value is not None and 0 <= value < 10**5]
    return sum(found) if found else None
