"""Uploaded files, and the files inside uploaded zips, one at a time."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import Literal

from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.ags_workbooks import ags_text_by_sheet
from softground_gateway.readers.other_formats import refuse_other_binary, refuse_other_text
from softground_gateway.readers.report import (
    FileError,
    FileReading,
    ForeignFileError,
    Journal,
    Place,
)
from softground_gateway.readers.spreadsheets.grids import Grid
from softground_gateway.readers.spreadsheets.workbooks import workbook_grids
from softground_gateway.readers.text import decode, guess_encoding

_DATA_SUFFIXES = frozenset(
    {
        ".xml",
        ".ags",
        ".csv",
        ".tsv",
        ".txt",
        ".dat",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".xls",
        ".ods",
        ".zip",
        # Not read, but they hold ground data, so the caller is told.
        ".gef",
        ".las",
        ".gpj",
    }
)
_SYSTEM_FILE = re.compile(r"(^|/)(__MACOSX/|\._|~\$)")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_OLE = b"\xd0\xcf\x11\xe0"
_AGS4 = re.compile(
    r'^\s*"?GROUP"?\s*[,;\t]\s*"?\w{4}"?[\s,;"]*[\r\n]"?HEADING'
    # One group, as its sheet is saved.
    r'|\A\s*"?HEADING"?\s*[,;\t]\s*"?[A-Z]{4}_',
    re.M,
)
_AGS3 = re.compile(r'^ *"?\*\*\??[A-Z]{4}"?[ ,;\t"]*[\r\n]', re.M)
_LONGEST_NAME = 1_000


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Document:
    """A file whose kind is known from its content, whatever its name says."""

    name: str
    kind: Literal["workbook", "xml", "ags4", "ags3", "table"]
    text: str = ""
    encoding: str | None = None
    grids: Sequence[Grid] = ()
    """A workbook's sheets."""
    sheet_texts: Mapping[str, str] | None = None
    """Where a workbook holds AGS4, each sheet's name and text."""

    @property
    def holds_boreholes(self) -> bool:
        """Whether it is in a format made for boreholes, rather than a table of anything."""
        return self.kind in ("xml", "ags4", "ags3")


def read_each(
    files: Sequence[Upload], journal: Journal, read: Callable[[Document], object]
) -> None:
    """Call `read` on every file. Foreign ones, and broken members of a zip, become warnings.

    If nothing at all could be read, the most telling failure is raised.
    """
    failures: list[FileError] = []
    seen: dict[tuple[str, bytes], str] = {}
    succeeded = False
    for upload in files:
        uploaded = upload.name[:_LONGEST_NAME]
        for name, load in _unpacked(uploaded, upload.content, journal, depth=1):
            try:
                journal.spend(name, Message("files"), 1, limits.FILES + limits.ZIP_MEMBERS)
                content = load()
                digest = (name.rpartition("/")[0], hashlib.sha256(content).digest())
                if digest in seen:
                    raise ForeignFileError(
                        Place(name), Message("It is a copy of {other}.", other=seen[digest])
                    )
                seen[digest] = name
                read(_identified(name, content, journal))
                succeeded = True
            except FileError as error:
                if name == uploaded and not isinstance(error, ForeignFileError):
                    raise
                # A fresh error, since the caught one's traceback holds on to the file.
                failures.append(type(error)(error.place, error.cause))
                journal.pass_over(error, quietly=name != uploaded and name.lower().endswith(".xml"))
    if not succeeded:
        failures.sort(key=lambda error: isinstance(error, ForeignFileError))
        nothing = Message("There is no XML, AGS, CSV or Excel file in it.")
        raise failures[0] if failures else FileError(Place(files[0].name), nothing)


def _identified(name: str, content: bytes, journal: Journal) -> Document:
    if len(content) > limits.FILE_BYTES:
        raise limits.exceeded(name, Message("bytes in one file"), limits.FILE_BYTES)
    refuse_other_binary(name, content)
    if content.startswith((b"PK\x03\x04", _OLE)):
        grids = workbook_grids(name, content, journal)
        if texts := ags_text_by_sheet(grids, journal):
            return Document(name, "ags4", sheet_texts=texts)
        return Document(name, "workbook", grids=grids)
    text, encoding = decode(name, content, journal)
    head = text[:5000]
    refuse_other_text(name, head)
    if re.match(r"\s*<(\?|!|[^\W\d][^,;\t<>]*>\s*<)", head):
        return Document(name, "xml", text=text, encoding=encoding)
    if _AGS4.search(head):
        return Document(name, "ags4", text=text, encoding=encoding)
    if _AGS3.search(head):
        return Document(name, "ags3", text=text, encoding=encoding)
    return Document(name, "table", text=text, encoding=encoding)


def _unpacked(
    name: str, content: bytes, journal: Journal, depth: int
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield name, lambda: content
        return
    archive = _opened(name, content)
    members = {
        f"{name}/{_member_name(info)}"[: _LONGEST_NAME * 2]: info for info in archive.infolist()
    }
    journal.spend(name, Message("zip members"), len(members), limits.ZIP_MEMBERS)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        size = sum(info.file_size for info in archive.infolist())
        journal.spend(name, Message("unpacked bytes"), size, limits.UNPACKED_BYTES)
        yield name, lambda: content
        return
    if depth > limits.ZIP_DEPTH:
        raise limits.exceeded(name, Message("zips inside one another"), limits.ZIP_DEPTH)
    if len(members) < len(archive.infolist()):
        raise FileError(Place(name), Message("Two files in this zip have the same path."))
    paths = sorted(p for p in members if not p.endswith("/") and not _SYSTEM_FILE.search(p))
    wanted = [path for path in paths if PurePosixPath(path).suffix.lower() in _DATA_SUFFIXES]
    # All sizes are checked before anything is unpacked, and no more than that size is ever read.
    for path in wanted:
        if members[path].file_size > limits.FILE_BYTES:
            raise limits.exceeded(path, Message("unpacked bytes in one file"), limits.FILE_BYTES)
        journal.spend(
            name, Message("unpacked bytes"), members[path].file_size, limits.UNPACKED_BYTES
        )
    for path in sorted(set(paths) - set(wanted)):
        journal.readings.append(
            FileReading(file=path, format="ignored", note=Message("Not a data file."))
        )
    for path in wanted:
        load = partial(_member, archive, members[path], path)
        try:
            yield from _unpacked(path, load(), journal, depth + 1)
        except FileError as error:
            yield path, partial(_fail, error)


def _fail(error: FileError) -> bytes:
    raise error


def _opened(name: str, content: bytes) -> zipfile.ZipFile:
    # zipfile builds an object for every directory entry before it can be asked how many there are.
    if content.count(b"PK\x01\x02") > limits.ZIP_MEMBERS:
        raise limits.exceeded(name, Message("zip members"), limits.ZIP_MEMBERS)
    try:
        return zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_FAULTS:
        raise FileError(
            Place(name), Message("This zip or workbook is damaged or cut short.")
        ) from None


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, path: str) -> bytes:
    if info.flag_bits & _ENCRYPTED:
        raise FileError(Place(path), Message("It is encrypted. Zip it again without a password."))
    # zipfile cannot bound the output of the other methods.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise FileError(
            Place(path), Message("Its compression is not read. Zip it again with Deflate.")
        )
    try:
        with archive.open(info) as member:
            return member.read(info.file_size + 1)
    except _ZIP_FAULTS:
        raise FileError(Place(path), Message("It is damaged in the zip.")) from None


def _member_name(info: zipfile.ZipInfo) -> str:
    name = info.orig_filename
    if not info.flag_bits & _UTF8_NAME:
        # Japanese Windows writes cp932 and macOS UTF-8, both without saying so.
        raw = name.encode("cp437")
        if (encoding := guess_encoding(raw)) != "cp1252":
            name = raw.decode(encoding, errors="replace")
    return name.replace("\\", "/")
