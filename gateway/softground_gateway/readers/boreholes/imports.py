"""Any mix of deliveries, AGS files and spreadsheets, read and joined by borehole."""

from collections.abc import Sequence

from softground.schema import Answer, FileNotice
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.boreholes.ags import read_ags
from softground_gateway.readers.boreholes.borehole_tables import read_borehole_tables
from softground_gateway.readers.boreholes.deliveries import read_delivery_xml
from softground_gateway.readers.boreholes.joining import Part, join
from softground_gateway.readers.boreholes.screening import clear_placeholders
from softground_gateway.readers.report import FileReading, Journal, ReadOptions
from softground_gateway.readers.uploads import Document, Upload, read_each


class Import(Answer):
    boreholes: list[Borehole]
    warnings: list[FileNotice]  # type: ignore[assignment]
    reading: list[FileReading]
    """How each file and column was understood, and which were ignored."""


def read_boreholes(files: Sequence[Upload], options: ReadOptions | None = None) -> Import:
    """Slow enough to belong in a thread. A file that is broken or ambiguous raises a 422."""
    journal = Journal(options)
    parts: list[Part] = []
    read_each(files, journal, lambda document: parts.extend(read_parts(document, journal)))
    return Import(
        boreholes=join(parts, journal),
        methods=[],
        warnings=journal.warnings,
        assumptions=journal.assumptions,
        reading=journal.readings,
    )


def read_parts(document: Document, journal: Journal) -> list[Part]:
    """What one file says about each of its boreholes, without placeholders."""
    if not document.holds_boreholes:
        return read_borehole_tables(document, journal)
    parts = (read_delivery_xml if document.kind == "xml" else read_ags)(document, journal)
    for part in parts:
        clear_placeholders(part.borehole, part.file, journal)
    return parts
