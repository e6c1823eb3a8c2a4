"""Warnings reach people grouped by kind, the gravest first."""

import io
import json

import openpyxl
import pytest

from softground_gateway.documents.formats import report
from softground_gateway.documents.notices import grouped, notices_in, places
from tests.documents.cases import DESIGN, SITE, case, document, figure
from tests.support import ok, shared

GRAVE = "The clay is thinner than its drains are long."


def warning(code, severity, message, **place):
    return {"code": code, "severity": severity, "message": message, **place}


@pytest.fixture
def site(monkeypatch):
    """Five notes on a file, a caution at B-2, and a critical warning at B-1 and B-3."""
    monkeypatch.setattr(report, "_embedded", lambda plot: "data:,")
    path, request, answer = case("site")
    answer["warnings"] = [
        warning("skipped_row", "note", f"Row {row} was skipped.", file="logs/a.csv", row=row)
        for row in range(2, 7)
    ]
    for hole in answer["boreholes"]:
        own = warning("grave", "critical", GRAVE)
        hole["warnings"] = [
            warning("odd", "caution", "It is odd.") if hole["name"] == "B-2" else own
        ]
    return path, request, answer


def test_a_report_counts_each_kind_names_its_places_and_loses_no_sentence(site):
    overview, full = document(site, "html").decode().split("<h2>Warnings in full")
    assert "critical 2 · caution 1 · note 5" in overview
    order = [overview.index(f"<code>{code}</code>") for code in ("grave", "odd", "skipped_row")]
    assert order == sorted(order)
    assert "a.csv (rows 2, 3, 4, 5, 6)" in overview
    assert "4 more of this kind" in overview
    assert "Row 6 was skipped." not in overview
    assert all(f"Row {row} was skipped." in full for row in range(2, 7))


def test_a_workbook_has_a_row_for_each_kind(site):
    book = openpyxl.load_workbook(io.BytesIO(document(site, "xlsx")))
    assert list(book["Warnings by kind"].values)[1:] == [
        ("critical", "grave", 2, "B-1, B-3", GRAVE),
        ("caution", "odd", 1, "B-2", "It is odd."),
        ("note", "skipped_row", 5, "a.csv (rows 2, 3, 4, 5, 6)", "Row 2 was skipped."),
    ]
    assert book["Warnings"].max_row == 1 + 8


@pytest.mark.parametrize("kind", ["html", "svg", "dxf", "ifc"])
def test_a_critical_warning_is_on_every_picture_drawing_and_model(site, kind):
    assert f"B-1: {GRAVE} Likewise at B-3.".encode() in document(site, kind)


def test_a_borehole_s_plot_has_only_its_own_critical_warnings(site):
    def texts(**asked):
        return " ".join(text.get_text() for text in figure(site, "profiles", **asked).texts)

    assert GRAVE not in texts()  # B-2 comes first.
    assert f"B-3: {GRAVE}" in texts(borehole="B-3")


def test_a_long_list_of_places_is_cut_and_counted():
    notices = [{"subject": f"B-{number}"} for number in range(11)]
    assert places(notices, "en", 2) == "B-0, B-1 and 9 more"
    assert places(notices, "ja", 2) == "B-0、B-1 ほか 9 件"


def test_the_hundreds_of_warnings_of_a_real_site_come_to_a_page(gateway):
    files = {"file": ("portadown.ags", shared("data/ags4/portadown.ags").read_bytes())}
    answer = ok(gateway.post(SITE, files=files, data={"design": json.dumps(DESIGN)}))
    groups = grouped(notices_in(answer, "warnings"))
    assert sum(len(group.excerpt()[0]) for group in groups) <= 45
