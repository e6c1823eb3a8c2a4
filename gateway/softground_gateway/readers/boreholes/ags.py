"""AGS4 files as boreholes: locations, geology, SPT, water strikes and samples."""

import re

from softground_gateway.ground.boreholes import Borehole, BoreholePosition, LoggedLayer, SptRecord
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.ags_groups import Group, Row, read_groups
from softground_gateway.readers.boreholes.ags_samples import (
    SAMPLE_GROUPS,
    ags_samples,
    ags_sheets,
    warn_of_bounds,
)
from softground_gateway.readers.boreholes.joining import Part
from softground_gateway.readers.report import ColumnReading, FileError, Journal, Place
from softground_gateway.readers.uploads import Document

_GROUPS = SAMPLE_GROUPS | {"TRAN", "LOCA", "GEOL", "ISPT", "WSTG"}
_KEYS = {"LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH"}
_GRIDS = {"OSGB": "EPSG:27700", "ITM": "EPSG:2157"}
_SEATING_MM, _MAIN_DRIVE_MM = 150.0, 300.0


def read_ags(document: Document, journal: Journal) -> list[Part]:
    groups, reading = read_groups(document, _GROUPS, journal)
    holes: dict[str, Borehole] = {}

    def rows(name: str) -> list[Row]:
        return [row for group in groups.get(name, ()) for row in group.rows]

    def hole(row: Row) -> Borehole:
        name = row.text("LOCA_ID", "name") or ""
        if name not in holes:
            if len(holes) >= limits.BOREHOLES:
                raise limits.exceeded(document.name, "boreholes", limits.BOREHOLES)
            holes[name] = Borehole(name=name or "unnamed")
        return holes[name]

    for row in rows("LOCA"):
        _locate(hole(row), row)
    for row in rows("GEOL"):
        if layer := _layer(row):
            hole(row).layers.append(layer)
        else:
            journal.warn(
                "skipped_row", row.place(), "The layer lacks its top or base; it was not read."
            )
            reading.skipped_rows.append(row.line)
            reading.rows_read -= 1
    for row in rows("ISPT"):
        hole(row).spt.append(_spt(row))
    for row in rows("WSTG"):
        if (depth := row.number("WSTG_DPTH", "water_readings_m", "m")) is not None:
            hole(row).water_readings_m.append(depth)
    for row, sample in ags_samples(rows, journal):
        hole(row).samples.append(sample)
    for row, sheet in ags_sheets(rows):
        hole(row).oedometer_sheets.append(sheet)
    if not holes:
        raise FileError(Place(document.name), "This AGS4 file has no locations or samples.")
    for borehole in holes.values():
        borehole.layers.sort(key=lambda layer: layer.top_m)
        if borehole.water_depth_m is None and borehole.water_readings_m:
            borehole.water_depth_m = min(borehole.water_readings_m)
            reason = "AGS4 logs where water was struck; in clay the water table can be higher."
            journal.assume("water_depth_m", "shallowest water strike", reason)
    warn_of_bounds((s for h in holes.values() for s in h.samples), document.name, journal)
    reading.version = next((row.raw("TRAN_AGS")[:20] for row in rows("TRAN")), None)
    reading.columns = [c for named in groups.values() for group in named for c in _columns(group)]
    journal.readings.append(reading)
    return [Part(document.name, hole, is_log=bool(hole.layers)) for hole in holes.values()]


def _columns(group: Group) -> list[ColumnReading]:
    """Every heading that holds something, used or not."""
    if group.name not in _GROUPS:
        return [
            ColumnReading(column=group.name, header="", field=None, note="The group is not read.")
        ]
    return [
        group.used.get(heading)
        or ColumnReading(column=group.name, header=heading, field=None, note="Not used.")
        for heading, at in group.headings.items()
        if heading in group.used
        or (heading not in _KEYS and any(row.cells[at] for row in group.rows))
    ]


def _locate(borehole: Borehole, row: Row) -> None:
    grid = row.text("LOCA_GREF", "crs")
    borehole.position = BoreholePosition(
        latitude_deg=row.number("LOCA_LAT", "latitude_deg", "deg"),
        longitude_deg=row.number("LOCA_LON", "longitude_deg", "deg"),
        datum=row.text("LOCA_LLZ", "datum"),
        easting_m=row.number("LOCA_NATE", "easting_m", "m"),
        northing_m=row.number("LOCA_NATN", "northing_m", "m"),
        crs=_GRIDS.get(grid or "", grid),
    )
    borehole.ground_level_m = row.number("LOCA_GL", "ground_level_m", "m")
    # Offshore, the depth of the sea.
    if sea := row.number("LOCA_WDEP", "water_depth_m", "m"):
        borehole.water_depth_m = -abs(sea)


def _layer(row: Row) -> LoggedLayer | None:
    top, bottom = row.number("GEOL_TOP", "top_m", "m"), row.number("GEOL_BASE", "bottom_m", "m")
    if top is None or bottom is None:
        return None
    return LoggedLayer(
        top_m=top,
        bottom_m=bottom,
        description=row.text("GEOL_DESC", "description") or "",
        symbol=row.text("GEOL_LEG", "symbol"),
        file=row.group.file,
        row=row.line,
    )


def _spt(row: Row) -> SptRecord:
    def total(prefix: str, steps: range, name: str, unit: str) -> float | None:
        values = [row.number(f"{prefix}{step}", name, unit) for step in steps]
        found = [value for value in values if value is not None and 0 <= value < 10**5]
        return sum(found) if found else None

    main_drive = range(3, 7)
    n_value = row.number("ISPT_NVAL", "blows", "-")
    reported = re.fullmatch(r"N\s*=\s*(\d{1,4})", row.raw("ISPT_REP"))
    if n_value is None and reported:
        n_value = float(reported[1])
    counts = (row.number("ISPT_MAIN", "blows", "-"), total("ISPT_INC", main_drive, "blows", "-"))
    driven = next((count for count in counts if count is not None), None)
    penetration = total("ISPT_PEN", main_drive, "penetration_mm", "mm")
    if penetration is None and (whole := row.number("ISPT_NPEN", "penetration_mm", "mm")):
        # The total includes the seating drive. Some write only the main drive's 300 beside an N.
        seating = total("ISPT_PEN", range(1, 3), "penetration_mm", "mm") or _SEATING_MM
        full = whole == _MAIN_DRIVE_MM and n_value is not None and n_value < 50
        penetration = whole if full else max(whole - seating, 0.0)
    blows = n_value if driven is None else driven
    if penetration is None and n_value is not None:
        blows, penetration = n_value, _MAIN_DRIVE_MM
    if blows is not None and not (0 <= blows <= 10**6 and float(blows).is_integer()):
        cause = f"{blows:g} is not a count of blows; taken as blank."
        row.group.journal.warn("unreadable_cell", row.place("ISPT_MAIN"), cause)
        blows = None
    return SptRecord(
        depth_m=row.number("ISPT_TOP", "depth_m", "m"),
        blows=None if blows is None else int(blows),
        penetration_mm=penetration,
        file=row.group.file,
        row=row.line,
    )
