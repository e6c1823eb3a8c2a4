"""A Japanese report has no English sentence but its citations."""

import re

import pytest

from softground_gateway.documents.formats import report
from tests.documents.cases import calculation, document, routes
from tests.documents.test_report import Page

# Three words in a row, which neither a formula nor a field's name has.
ENGLISH = re.compile(r"(?<![\w/.-])[A-Za-z][a-z]+(?:,? [a-z]{2,}(?![\w/(-])){2,}")


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """They take their words from the same catalogues, and are slow to draw."""
    monkeypatch.setattr(report, "_embedded", lambda plot: "data:,")


def english_in(case):
    content = re.sub(rb"<style>.*?</style>", b"", document(case, "html", lang="ja"), flags=re.S)
    text = Page(content.replace(b"<", b"\n<")).text
    for method in calculation(case, "html", lang="ja").methods:
        text = text.replace(method["source"], "")
    return set(ENGLISH.findall(text))


def test_the_report_of_each_service_s_example():
    # A classification gives the English names of its soils as results.
    served = [
        route for route in routes() if route.count("/") == 3 and "classification" not in route
    ]
    assert len(served) > 30
    assert {route: found for route in served if (found := english_in(route))} == {}
