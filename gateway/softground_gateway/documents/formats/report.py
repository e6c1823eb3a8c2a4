"""The calculation report: one printable HTML file that loads nothing from anywhere."""

import base64
import hashlib
from datetime import UTC, datetime
from functools import cache, partial

import orjson
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from softground import __version__
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.chapters import chapters
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.formats.page_tables import page_table
from softground_gateway.documents.notices import grouped, places
from softground_gateway.language.text import one_line
from softground_gateway.language.translation import DOCUMENT_CONTEXT, in_context


def write(calculation: Calculation) -> bytes:
    glossary = calculation.glossary
    request = orjson.dumps(calculation.request, option=orjson.OPT_SORT_KEYS)
    page = _template().render(
        calculation=calculation,
        chapters=chapters(calculation),
        version=__version__,
        written=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        digest=hashlib.sha256(request).hexdigest(),
        gettext=lambda text: in_context(DOCUMENT_CONTEXT, text, calculation.lang),
        glossary=glossary,
        grouped=grouped,
        places=partial(places, lang=calculation.lang),
        page_table=partial(page_table, glossary=glossary),
        embedded=_embedded,
    )
    return page.encode()


def _embedded(plot: Plot) -> str:
    # As an image, an SVG keeps its ids to itself and can run nothing.
    return "data:image/svg+xml;base64," + base64.b64encode(plot.picture("svg")).decode()


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        extensions=["jinja2.ext.i18n"],
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["one_line"] = one_line
    return environment.get_template("report.html")
