"""Formats that people send but that are not read, known by how they start."""

import re

from softground.messages import Message
from softground_gateway.readers.report import ForeignFileError, Place

_BINARY = {
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "LZH": rb"..-lh.-",
    "gzip": rb"\x1f\x8b",
    "Access (gINT)": rb"....Standard (Jet|ACE) DB",
    "SQLite (GeoPackage)": rb"SQLite format 3",
    "DWG": rb"AC10\d\d\0",
    "Shapefile": rb"\0\0\x27\x0a",
    "DocuWorks": rb"\x60\x0e\x82\x01",
    "Parquet": rb"PAR1",
    "HDF5": rb"\x89HDF",
    "MATLAB": rb"MATLAB \d",
}
_TEXT = {
    "GEF": r"#\s*GEFID\b",
    "LAS": r"(#.*\s+)*+~V",
    "SGF": r"\$\s+[A-Z]{1,2}=",
    "DXF": r"(999\s+.*\s+)?0\s+SECTION\s",
    "SXF (STEP)": r"ISO-10303-21;",
    "JSON": r'(\[\s*)?\{\s*"',
    "RTF": r"\{\\rtf",
    "HTML": r"(?i:<!doctype html|<html)",
}
_OFFICE_FOLDERS = {b"word/document.xml": "Word", b"ppt/presentation.xml": "PowerPoint"}


def refuse_other_binary(name: str, content: bytes) -> None:
    """Raise if the bytes are of a known format that is not read."""
    if content.startswith(b"%PDF"):
        cause = Message("A PDF cannot be read; send the XML, AGS4 or table.")
        raise ForeignFileError(Place(name), cause)
    known = [kind for kind, start in _BINARY.items() if re.match(start, content, re.S)]
    if content.startswith(b"PK") and b"xl/workbook" not in content:
        known += [kind for member, kind in _OFFICE_FOLDERS.items() if member in content]
    if known:
        raise not_read(name, known[0])


def refuse_other_text(name: str, head: str) -> None:
    """Raise if the start of a text is that of a known format that is not read."""
    for kind, start in _TEXT.items():
        if re.match(start, head.lstrip()):
            raise not_read(name, kind)


def not_read(name: str, kind: str) -> ForeignFileError:
    """The refusal that names a file's format."""
    cause = Message(
        "The {format} format is not read. Send delivery XML, AGS, CSV or Excel, or a zip of them.",
        format=kind,
    )
    return ForeignFileError(Place(name), cause)
