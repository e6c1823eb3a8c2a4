"""What a report says, and in which order. A subject may declare chapters of its own."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from softground_gateway.documents import sheets
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.tables import Table

# A plot takes a few tenths of a second to draw.
_MOST_OF_ONE_PLOT = 24
_LONGEST_IN_BODY = 60
_LONGEST_LISTING_IN_BODY = 12


@dataclass
class Chapter:
    """A calculation, one borehole of it, or one step of a plan."""

    title: str | None
    warnings: list[Json] | None = None
    """None where another chapter has them."""
    assumptions: list[Json] = field(default_factory=list)
    results: list[Table] = field(default_factory=list)
    inputs: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    has_wide_plots: bool = False
    """They keep the page's width, however many there are."""

    @property
    def appendix(self) -> list[Table]:
        """Long listings, which would part the results from their plots."""
        return [table for table in (*self.inputs, *self.results) if self.is_listing(table)]

    @staticmethod
    def is_listing(table: Table) -> bool:
        longest = _LONGEST_IN_BODY if table.kind == "rows" else _LONGEST_LISTING_IN_BODY
        return table.kind != "origins" and table.rows > longest


def chapters(calculation: Calculation) -> list[Chapter]:
    """The subject's chapters, or else one of everything."""
    if own := calculation.spec.chapters:
        return own(calculation)
    return [chapter_of(calculation, calculation, calculation.spec.plots)]


def chapter_of(
    printed: Calculation, drawn: Calculation, plot_names: Iterable[str], title: str | None = None
) -> Chapter:
    """The notices and tables of one calculation, with these plots of another."""
    plots, remarks = [], []
    for name in plot_names:
        found = list(islice(drawn.spec.plots[name](drawn), _MOST_OF_ONE_PLOT + 1))
        plots += found[:_MOST_OF_ONE_PLOT]
        if len(found) > _MOST_OF_ONE_PLOT:
            remarks.append(
                printed.say(
                    "Only the first {count} {name} plots are shown.",
                    count=_MOST_OF_ONE_PLOT,
                    name=name,
                )
            )
    tables = sheets.results(printed), sheets.inputs(printed)
    return Chapter(title, printed.warnings, printed.assumptions, *tables, plots, remarks)
