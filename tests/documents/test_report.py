from html.parser import HTMLParser

import pytest

from softground import __version__
from softground_gateway.documents.formats import report
from softground_gateway.documents.subjects.site import chapters
from tests.documents.cases import FORMULA, MARKUP, calculation, case, document, routes


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def without_plots(monkeypatch):
    monkeypatch.setattr(report, "_embedded", lambda plot: "data:,")


def test_a_report_is_whole_and_loads_nothing():
    page = Page(document("site", "html", borehole="B-1"))
    (hole,) = [hole for hole in case("site")[2]["boreholes"] if hole["name"] == "B-1"]
    origins = [item["origin"] for item in hole["layers"][1]["parameters"].values() if item]
    reasons = [assumption["reason"] for assumption in hole["assumptions"]]
    for part in (*origins, *reasons, __version__, f"{hole['final_settlement_m']:.3f}"[:4]):
        assert part in page.text
    assert len(pictures := [link for link in page.links if not link.startswith("#chapter-")]) == 5
    assert all(link.startswith("data:image/svg+xml;base64,") for link in pictures)
    assert "url(" not in page.text


def test_every_route_reports_its_warnings_and_equations(without_plots):
    for number, route in enumerate(routes()):
        lang = ("en", "ja")[number % 2]
        page, made = Page(document(route, "html", lang=lang)), calculation(route, "html", lang=lang)
        assert ("計算書" in page.text) == (lang == "ja")
        assert len(made.warnings) >= len(case(route)[2]["warnings"])
        for warning in made.warnings:
            assert warning["message"] in page.text, route
        for method in made.methods:
            assert method["equation"] in page.text, route
            assert method["source"] in page.text, route


def test_names_stay_text_in_a_report(without_plots):
    page = Page(document("awkward", "html"))
    assert MARKUP in page.text
    assert FORMULA in page.text
    assert "script" not in page.tags
    assert "\x00" not in page.text


def test_boreholes_without_a_chapter_keep_their_warnings(without_plots, monkeypatch):
    monkeypatch.setattr(chapters, "_MOST_BOREHOLE_CHAPTERS", 1)
    text = Page(document("gaps", "html")).text
    assert "The first 1 of 5 boreholes" in text
    assert case("gaps")[2]["boreholes"][-1]["warnings"][0]["message"] in text


def test_a_screening_plan_says_so_in_every_document(without_plots):
    path, request, answer = case("reclamation-plans")
    for screening in (True, False):
        answer["summary"]["screening"], answer["warnings"] = screening, []
        for kind in ("html", "svg", "dxf", "ifc"):
            assert (b"not for design" in document((path, request, answer), kind)) == screening
