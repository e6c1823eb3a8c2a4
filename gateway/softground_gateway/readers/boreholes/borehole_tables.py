"""Boreholes from tables of samples, layers, SPT results or positions."""

from pathlib import PurePosixPath
from typing import Any

from softground.messages import Message
from softground_gateway.ground.boreholes import (
    Borehole,
    BoreholePosition,
    LoggedLayer,
    Sample,
    SptRecord,
)
from softground_gateway.readers.blow_counts import FULL_DRIVE_MM
from softground_gateway.readers.boreholes.inclination import HoleSection
from softground_gateway.readers.boreholes.joining import Part
from softground_gateway.readers.boreholes.sample_columns import (
    ANGLE_COLUMNS,
    BOREHOLE_TABLES,
    COLUMNS,
    SITE_COLUMNS,
)
from softground_gateway.readers.boreholes.unread_names import warn_of_unread_names
from softground_gateway.readers.cells import tidy
from softground_gateway.readers.report import ForeignFileError, Journal, shown
from softground_gateway.readers.spreadsheets.grids import letter
from softground_gateway.readers.spreadsheets.table import Table
from softground_gateway.readers.spreadsheets.tables import read_tables
from softground_gateway.readers.uploads import Document

_TESTS = {column.field for column in COLUMNS if column.unit} - {"top_m", "bottom_m", "spt_n"}
_ANGLES = [column.field for column in ANGLE_COLUMNS]
_SITE = [column.field for column in SITE_COLUMNS]
_KINDS = {
    "samples": Message("samples"),
    "layers": Message("layers"),
    "positions": Message("positions"),
    "SPT": "SPT",
}


def read_borehole_tables(document: Document, journal: Journal) -> list[Part]:
    """A part for each borehole of each table. The columns say what a table holds."""
    parts: dict[tuple[str, str], Part] = {}
    foreign = []
    for table in read_tables(document, BOREHOLE_TABLES, journal):
        try:
            _add(table, parts, journal)
        except ForeignFileError as error:
            journal.readings.remove(table.reading)
            foreign.append(error)
    journal.pass_over_or_refuse(foreign, bool(parts))
    return list(parts.values())


def _add(table: Table, parts: dict[tuple[str, str], Part], journal: Journal) -> None:
    kinds = _kinds(table)
    table.reading.explain(
        Message("Read as {kinds: and }.", kinds=[_KINDS[k] for k in sorted(kinds)])
    )
    if kinds != {"positions"} and not table.has("top_m") and "top_m" in table.refused:
        raise table.refused["top_m"]
    warn_of_unread_names(table, journal)
    if kinds == {"samples", "SPT"} and not (table.has("spt_n") or table.has("penetration_mm")):
        cause = Message(
            "Read as SPT blows. If they drove a tube or closed a groove, ignore the column."
        )
        journal.warn("column_assumed", table.place(None, "blows"), cause)
    file = table.reading.file
    fallback = file.rpartition("#")[2] if "#" in file else PurePosixPath(file).stem
    names = list(table.values)
    given_fields: set[str] = set()
    sited = [name for name in _SITE if name in table.values]
    for record, cells in enumerate(zip(*table.values.values(), strict=True)):
        row = {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
        if "borehole" not in row:
            journal.assume(
                "borehole", fallback, Message("Rows of {file} name no borehole.", file=file)
            )
        name = row.pop("borehole", fallback)
        key = (file, tidy(name))
        part = parts.get(key) or parts.setdefault(
            key, Part(file, Borehole(name=name, file_format="table"))
        )
        for site_field in sited:
            if site_field in row:
                _set_site(part.borehole, site_field, row.pop(site_field), table, record, journal)
        if angles := {name: row.pop(name) for name in _ANGLES if name in row}:
            _incline(part, angles, table, journal)
        where = _origin(table, record)
        blows, penetration = row.pop("blows", None), row.pop("penetration_mm", None)
        if "samples" in kinds:
            sample = Sample(**row, **where, repeats=_repeats(table, record))
            # Half of a sample's memory is the set of its fields' names, so a table has one set.
            given_fields |= sample.model_fields_set
            sample.__pydantic_fields_set__ = given_fields
            part.borehole.samples.append(sample)
        if "layers" in kinds:
            part.is_log = True
            _add_layer(part.borehole, row, table, record, journal)
        if "spt_n" in row and None in (blows, penetration):
            blows, penetration = row["spt_n"], FULL_DRIVE_MM
        if "SPT" in kinds and (blows is not None or kinds == {"SPT"}):
            if blows is not None and not (0 <= blows <= 10**6 and blows == int(blows)):
                # A converted N, such as 1.5, is the same rate as whole blows over a longer drive.
                blows, penetration = _whole_blows(blows, penetration, table, record, journal)
            count = None if blows is None else int(blows)
            test = SptRecord(
                depth_m=row.get("top_m"), blows=count, penetration_mm=penetration, **where
            )
            part.borehole.spt.append(test)


def _kinds(table: Table) -> set[str]:
    fields = set(table.values)
    driven = {"SPT"} if fields & {"spt_n", "blows"} and "top_m" in fields else set()
    if fields & _TESTS:
        return {"samples"} | driven
    if driven:
        return driven
    if fields & {"top_m", "bottom_m"}:
        if "sample" not in fields and fields & {"description", "jgs_name", "jgs_symbol"}:
            if "bottom_m" not in fields:
                cause = Message(
                    "Layers need a column headed bottom; a lone depth could be top or bottom."
                )
                raise ForeignFileError(table.place(None, "top_m"), cause)
            return {"layers"}
        if "sample" in fields:
            return {"samples"}
    if "borehole" in fields and fields.intersection(_SITE):
        return {"positions"}
    table.require(
        "water_content_pct", "liquid_limit_pct", "spt_n", *sorted(set(table.refused) & _TESTS)
    )
    return {"samples"}


def _origin(table: Table, record: int) -> dict[str, Any]:
    number = table.grid.rows[table.indices[record]]
    if table.reading.transposed:
        return {"file": f"{table.reading.file}, column {letter(number - 1)}"}
    return {"file": table.reading.file, "row": number}


def _repeats(table: Table, record: int) -> dict[str, list[float]]:
    return {
        name: values
        for name, columns in table.repeats.items()
        if len(values := [c[record] for c in columns if c[record] is not None]) > 1
    }


def _set_site(
    borehole: Borehole, name: str, value: Any, table: Table, record: int, journal: Journal
) -> None:
    if name == "crs" and value.isdigit():
        value = f"EPSG:{value[:20]}"
    owner: Borehole | BoreholePosition = borehole
    if name in BoreholePosition.model_fields:
        owner = borehole.position = borehole.position or BoreholePosition()
    known = getattr(owner, name)
    if known is None:
        setattr(owner, name, value)
        if name == "water_depth_m" and value < 0:
            height = -value
            cause = Message(
                "Depth is positive downwards, so this is water {height:g} m above the ground.",
                height=height,
            )
            journal.warn("water_above_ground", table.place(record, name), cause)
    elif known != value:
        cause = Message(
            "{value} differs from {known} earlier in this borehole, which was used.",
            value=shown(value),
            known=shown(known),
        )
        journal.warn("conflicting_value", table.place(record, name), cause)


def _incline(part: Part, angles: dict[str, float], table: Table, journal: Journal) -> None:
    if "from_vertical_deg" in angles:
        part.inclination = [HoleSection(0, angles["from_vertical_deg"])]
    elif "from_horizontal_deg" in angles:
        part.inclination = [HoleSection(0, 90 - abs(angles["from_horizontal_deg"]))]
    elif angles["inclination_deg"] % 90:
        cause = Message(
            "It does not say which axis the angle is from, so the holes were taken as vertical. "
            "Head it 'angle from vertical' or 'angle from horizontal'."
        )
        journal.warn("inclined_hole", table.place(None, "inclination_deg"), cause)


def _add_layer(
    borehole: Borehole, row: dict[str, Any], table: Table, record: int, journal: Journal
) -> None:
    above = borehole.layers[-1].bottom_m if borehole.layers else 0.0
    top, bottom = row.get("top_m", above), row.get("bottom_m")
    if bottom is None:
        journal.warn(
            "skipped_row", table.place(record), Message("The layer has no bottom and was not read.")
        )
        table.skip(record)
        return
    layer = LoggedLayer(
        top_m=top,
        bottom_m=bottom,
        description=row.get("description") or row.get("jgs_name", ""),
        symbol=row.get("jgs_symbol"),
        **_origin(table, record),
    )
    borehole.layers.append(layer)


def _whole_blows(
    blows: float, penetration: float | None, table: Table, record: int, journal: Journal
) -> tuple[int | None, float | None]:
    if 0.01 < blows < 1000 and penetration == FULL_DRIVE_MM:
        whole = int(blows) + 1
        return whole, round(FULL_DRIVE_MM * whole / blows, 3)
    place = table.place(record, "blows" if "blows" in table.values else "spt_n")
    journal.warn(
        "unreadable_cell",
        place,
        Message("{blows:g} is not a count of blows; taken as blank.", blows=blows),
    )
    return None, None
