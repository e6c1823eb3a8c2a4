"""What a subject declares about the documents of each of its routes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from softground_gateway.documents.layout import Layout
from softground_gateway.language.glossary import COMMON

if TYPE_CHECKING:
    from softground_gateway.documents.calculation import Calculation
    from softground_gateway.documents.chapters import Chapter
    from softground_gateway.documents.formats.canvas import Plot
    from softground_gateway.documents.tables import Table

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "svg": "image/svg+xml",
    "png": "image/png",
    "dxf": "image/vnd.dxf",
    "ifc": "application/x-step",
}

PlotFunction = Callable[["Calculation"], Iterable["Plot"]]
"""Yields a plot for each borehole or stage, or none where the answer has nothing to draw."""


@dataclass(frozen=True)
class DocumentSpec:
    """A route's documents. Every route has tables and a report, whatever else it declares."""

    title: str
    """Marked `translatable`."""
    plots: Mapping[str, PlotFunction] = field(default_factory=dict)
    """The first that the answer has data for is the default."""
    tables: tuple[str, ...] = ()
    """The main tables; the first that has rows is the default. An answer has further ones."""
    answer: Layout = field(default_factory=Layout)
    request: Layout = field(default_factory=Layout)
    chapters: Callable[["Calculation"], list["Chapter"]] | None = None
    """Without it, the report is one chapter of every table and plot."""
    drawing: Callable[["Calculation"], bytes] | None = None
    """Writes DXF."""
    model: Callable[["Calculation"], bytes] | None = None
    """Writes IFC."""
    picks: tuple[str, ...] = ()
    """Query parameters that pick a part of the answer."""
    meets_requirements: Callable[[dict[str, Any]], bool] | None = None
    """Of a design's answer. One that does not says so on every plot, drawing and report."""
    is_screening: Callable[[dict[str, Any]], bool] | None = None
    """Likewise, of an answer that is not for design."""
    screening_caution: Callable[["Calculation", str | None], str | None] | None = None
    """Words that caution, for one borehole or all, where screening is not from index tests."""
    amend_sheets: Callable[["Calculation", dict[str, "Table"]], None] | None = None
    """Adds to the tables of a workbook or CSV file what the answer has no field for."""
    is_job: bool = False
    """Its documents are those of `GET <route>/<id>`, once the job has succeeded."""
    subject: str = COMMON
    """Set by the registry. It names the glossary."""

    @property
    def formats(self) -> tuple[str, ...]:
        optional = {"svg": self.plots, "png": self.plots, "dxf": self.drawing, "ifc": self.model}
        return ("json", "csv", "xlsx", "html", *(kind for kind, has in optional.items() if has))


def deferred(module: str, function: str) -> Callable[..., Any]:
    """A function whose module is imported at the first call, so that start-up draws nothing."""
    return lambda *arguments: resolve_name(f"{module}:{function}")(*arguments)


def plots_in(module: str, *names: str) -> dict[str, PlotFunction]:
    """Plots by name. `flow-curve` is drawn by the module's function `flow_curve`."""
    return {name: deferred(module, name.replace("-", "_")) for name in names}
