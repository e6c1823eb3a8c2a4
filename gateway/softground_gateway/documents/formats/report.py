"""The calculation report: one printable HTML file that loads nothing from anywhere."""

import base64
import hashlib
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import orjson
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from softground import __version__
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.chapters import chapters
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.formats.page_tables import page_table
from softground_gateway.language.labels import heading, term
from softground_gateway.language.text import one_line, shown


def write(calculation: Calculation) -> bytes:
    lang = calculation.wanted.lang
    request = orjson.dumps(calculation.request, option=orjson.OPT_SORT_KEYS)
    page = _template().render(
        calculation=calculation,
        chapters=chapters(calculation),
        version=__version__,
        written=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        digest=hashlib.sha256(request).hexdigest(),
        say=calculation.say,
        heading=lambda name: heading(name, lang),
        term=lambda name: term(name, lang),
        shown=lambda value: shown(value, lang, 6),
        page_table=lambda table: page_table(table, lang),
        embedded=_embedded,
    )
    return page.encode()


def _embedded(plot: Plot) -> str:
    # The report has its cautions at the top.
    # As an image, an SVG keeps its ids to itself and can run nothing.
    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(replace(plot, caution="").picture("svg")).decode()
    )


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["one_line"] = one_line
    return environment.get_template("report.html")
