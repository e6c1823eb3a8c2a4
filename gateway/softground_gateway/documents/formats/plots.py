"""Plots as SVG and PNG."""

from collections.abc import Iterator
from dataclasses import replace

from softground.messages import Message
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.negotiation import not_among, refusal

_MOST_CAUTIONS = 3


def write(calculation: Calculation) -> bytes:
    document, names = calculation.document, calculation.spec.plots
    for name in [document.plot] if document.plot else names:
        for plot in plots_named(calculation, name):
            if document.stage in (None, plot.stage):
                return plot.picture(document.format)
    drawn = [name for name in names if any(plots_named(calculation, name))]
    if not drawn:
        raise refusal("format", Message("this answer holds nothing to plot; its warnings say why."))
    if document.plot not in (None, *drawn):
        raise not_among("plot", document.plot, drawn)
    asked = [document.plot] if document.plot else drawn
    stages = {plot.stage for name in asked for plot in plots_named(calculation, name) if plot.stage}
    if not stages:
        raise refusal("stage", Message("this plot is of the whole test, not of one stage."))
    raise not_among("stage", document.stage, sorted(stages))


def plots_named(calculation: Calculation, name: str) -> Iterator[Plot]:
    """A plot for each borehole or stage, each with the cautions that concern it."""
    for plot in calculation.spec.plots[name](calculation):
        yield replace(plot, cautions=_fitted(calculation, calculation.cautions(plot.subject)))


def _fitted(calculation: Calculation, cautions: list[str]) -> list[str]:
    if (more := len(cautions) - _MOST_CAUTIONS) <= 0:
        return cautions
    rest = calculation.say("More kinds of critical warning: {count}. See the report.", count=more)
    return [*cautions[:_MOST_CAUTIONS], rest]
