"""Files past the limits are refused before they cost much."""

import tracemalloc
import zipfile

import pytest

from softground_gateway.readers import limits
from tests.readers.invented import boring_log, read, refusal, sheet_of, workbook, zipped

TABLE = "depth,w\n1,50\n"


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth > 1 else zipped({"a.csv": TABLE})


def test_a_zip_bomb_is_refused_without_unpacking():
    bomb = zipped({"a.csv": bytes(limits.FILE_BYTES + 1)})
    tracemalloc.start()
    error = refusal({"bomb.zip": bomb}, 413)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert error["file"] == "bomb.zip/a.csv"
    assert peak < 2**22


def test_a_zip_that_understates_a_size_is_not_unpacked_past_it():
    size = 2**22
    lying = zipped({"a.csv": bytes(size)}).replace(size.to_bytes(4, "little"), b"\x09\0\0\0")
    assert "damaged" in refusal({"a.zip": lying})["detail"]


def test_zips_nest_only_so_deep():
    assert len(read({"a.zip": nested(limits.ZIP_DEPTH)}).boreholes) == 1
    assert "inside one another" in refusal({"a.zip": nested(limits.ZIP_DEPTH + 1)}, 413)["detail"]


def test_compression_whose_output_cannot_be_bounded_is_refused():
    assert "Deflate" in refusal({"a.zip": zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2)})["detail"]


@pytest.mark.parametrize(
    ("limit", "files", "words"),
    [
        ("UNPACKED_BYTES", {"a.zip": zipped({"a.csv": TABLE, "b.csv": TABLE})}, "unpacked bytes"),
        ("ZIP_MEMBERS", {"a.zip": zipped({f"{n}.pdf": "" for n in range(21)})}, "zip members"),
        ("ROWS", TABLE + "1,50\n" * 2000, "rows"),
        ("COLUMNS", TABLE + "1," * 30, "columns"),
        ("CELLS", TABLE + "1,50\n" * 20, "cells"),
        ("XML_ELEMENTS", boring_log(), "XML elements"),
        ("XML_DEPTH", "<?xml version='1.0'?><SOILTESTLIST>" + "<a>" * 30, "nesting"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_each_limit_is_named(monkeypatch, limit, files, words):
    monkeypatch.setattr(limits, limit, 20)
    assert words in refusal(files, 413)["detail"]


def test_reading_stops_when_its_time_is_spent(monkeypatch):
    monkeypatch.setattr(limits, "CPU_SECONDS", -1)
    assert "seconds" in refusal(TABLE, 413)["detail"]


def test_a_cell_in_the_far_corner_of_a_workbook_does_not_exhaust_memory():
    content = workbook(lambda book: sheet_of(book, [["w"], [50]]).write("XFD1048576", 1))
    assert "cells" in refusal({"a.xlsx": content}, 413)["detail"]


@pytest.mark.parametrize(
    "content",
    [b"\xd0\xcf\x11\xe0" + bytes(600), zipped({"a.csv": TABLE})[:-30]],
    ids=["xls", "zip"],
)
def test_damaged_containers_are_refused(content):
    assert "damaged" in refusal(content)["detail"]
