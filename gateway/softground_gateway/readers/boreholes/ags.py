"""AGS3 and AGS4 files as boreholes: locations, geology, SPT, water strikes and samples."""

from softground.messages import Message
from softground_gateway.ground.boreholes import Borehole, BoreholePosition, LoggedLayer
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.ags_groups import Group, Row, read_groups
from softground_gateway.readers.boreholes.ags_oedometer import ags_sheets
from softground_gateway.readers.boreholes.ags_samples import (
    SAMPLE_GROUPS,
    ags_samples,
    warn_of_bounds,
)
from softground_gateway.readers.boreholes.ags_spt import spt_record
from softground_gateway.readers.boreholes.inclination import HoleSection
from softground_gateway.readers.boreholes.joining import Part
from softground_gateway.readers.placeholders import is_measured
from softground_gateway.readers.report import ColumnReading, FileError, Journal, Place
from softground_gateway.readers.uploads import Document

_GROUPS = SAMPLE_GROUPS | {"TRAN", "LOCA", "GEOL", "ISPT", "WSTG", "HORN"}
_KEYS = {"LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH"}
# The dictionary's codes of national grids. OSI is the Irish Grid.
_GRIDS = {"OSGB": "EPSG:27700", "ITM": "EPSG:2157", "OSI": "EPSG:29903"}
# AGS3 parts a wide group in two, and repeats these headings of each row.
_ROW_KEYS = {
    "SAMP": ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID"),
    "GEOL": ("LOCA_ID", "GEOL_TOP", "GEOL_BASE"),
    "ISPT": ("LOCA_ID", "ISPT_TOP"),
}


def read_ags(document: Document, journal: Journal) -> list[Part]:
    """A part for each location. Its water depth is the shallowest strike."""
    groups, reading = read_groups(document, _GROUPS, journal)
    holes: dict[str, Borehole] = {}

    def rows(name: str) -> list[Row]:
        return _rows(groups.get(name, []), _ROW_KEYS.get(name))

    def hole(row: Row) -> Borehole:
        name = row.text("LOCA_ID", "name") or ""
        if name not in holes:
            if len(holes) >= limits.BOREHOLES:
                raise limits.exceeded(document.name, Message("boreholes"), limits.BOREHOLES)
            holes[name] = Borehole(name=name or "unnamed", file_format="ags")
        return holes[name]

    for row in rows("LOCA"):
        _locate(hole(row), row)
    for row in rows("GEOL"):
        if layer := _layer(row):
            hole(row).layers.append(layer)
        else:
            journal.warn(
                "skipped_row",
                row.place(),
                Message("The layer lacks its top or base; it was not read."),
            )
            reading.skipped_rows.append(row.line)
            reading.rows_read -= 1
    for row in rows("ISPT"):
        hole(row).spt.append(spt_record(row))
    for row in rows("WSTG"):
        depth = row.number("WSTG_DPTH", "water_readings_m", "m")
        if depth is not None and is_measured("water_depth_m", depth, row.place(), journal):
            hole(row).water_readings_m.append(depth)
    inclinations: dict[str, list[HoleSection]] = {}
    for row in (*rows("LOCA"), *rows("HORN")):
        if (dip := row.number("HORN_INCL", "inclination_deg", "deg")) is not None:
            section = HoleSection(row.number("HORN_TOP", "top_m", "m") or 0, abs(90 - abs(dip)))
            inclinations.setdefault(hole(row).name, []).append(section)
    for row, sample in ags_samples(rows, journal):
        hole(row).samples.append(sample)
    for row, sheet in ags_sheets(rows):
        hole(row).oedometer_sheets.append(sheet)
    if not holes:
        raise FileError(Place(document.name), Message("This AGS file has no locations or samples."))
    for borehole in holes.values():
        borehole.layers.sort(key=lambda layer: layer.top_m)
        if borehole.water_depth_m is None and borehole.water_readings_m:
            borehole.water_depth_m = min(borehole.water_readings_m)
            reason = Message(
                "AGS4 logs where water was struck; in clay the water table can be higher."
            )
            journal.assume("water_depth_m", "shallowest water strike", reason)
    warn_of_bounds((s for h in holes.values() for s in h.samples), document.name, journal)
    reading.version = next((row.raw("TRAN_AGS")[:20] for row in rows("TRAN")), None)
    reading.columns = [c for named in groups.values() for group in named for c in _columns(group)]
    journal.readings.append(reading)
    return [
        Part(document.name, h, is_log=bool(h.layers), inclination=inclinations.get(h.name, []))
        for h in holes.values()
    ]


def _rows(groups: list[Group], keys: tuple[str, ...] | None) -> list[Row]:
    """The rows of a group, without those that a later part of it repeats."""
    rows: list[Row] = []
    seen: set[tuple[str, ...]] = set()
    for group in groups:
        if keys is None or len(groups) == 1:
            rows += group.rows
        else:
            rows += [row for row in group.rows if tuple(map(row.raw, keys)) not in seen]
            seen.update(tuple(map(row.raw, keys)) for row in group.rows)
    return rows


def _columns(group: Group) -> list[ColumnReading]:
    """Every heading that holds something, used or not."""
    if not group.headings:
        return [
            ColumnReading(
                column=group.name, header="", field=None, note=Message("The group is not read.")
            )
        ]
    return [
        group.used.get(heading)
        or ColumnReading(
            column=group.name, header=group.names[at], field=None, note=Message("Not used.")
        )
        for heading, at in group.headings.items()
        if heading in group.used
        or (heading not in _KEYS and any(row.cells[at] for row in group.rows))
    ]


def _locate(borehole: Borehole, row: Row) -> None:
    grid = row.text("LOCA_GREF", "crs")
    position = BoreholePosition(
        latitude_deg=row.number("LOCA_LAT", "latitude_deg", "deg"),
        longitude_deg=row.number("LOCA_LON", "longitude_deg", "deg"),
        datum=row.text("LOCA_LLZ", "datum"),
        easting_m=row.number("LOCA_NATE", "easting_m", "m"),
        northing_m=row.number("LOCA_NATN", "northing_m", "m"),
        crs=_GRIDS.get((grid or "").upper(), grid),
    )
    if position.model_dump(exclude_none=True):
        borehole.position = position
    if (level := row.number("LOCA_GL", "ground_level_m", "m")) is not None:
        borehole.ground_level_m = level
    # The depth of the sea. The heading is not the dictionary's, but offshore files define it.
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
