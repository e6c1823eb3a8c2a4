"""Plots as SVG and PNG.

A route's `Offer` names a module here, which has a function for each plot name. The function
yields a `Plot` for each borehole or stage, or none where the answer has nothing to draw.
"""

import importlib
from collections.abc import Iterator
from dataclasses import replace

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.canvas import Plot
from softground_gateway.documents.negotiation import not_among, refusal


def write(calculation: Calculation) -> bytes:
    wanted, names = calculation.wanted, calculation.offer.plots
    for name in [wanted.plot] if wanted.plot else names:
        for plot in plots_named(calculation, name):
            if wanted.stage in (None, plot.stage):
                return plot.picture(wanted.format)
    drawn = [name for name in names if any(plots_named(calculation, name))]
    if not drawn:
        raise refusal("format", "this answer holds nothing to plot; its warnings say why.")
    if wanted.plot not in (None, *drawn):
        raise not_among("plot", wanted.plot, drawn)
    asked = [wanted.plot] if wanted.plot else drawn
    stages = {plot.stage for name in asked for plot in plots_named(calculation, name) if plot.stage}
    if not stages:
        raise refusal("stage", "this plot is of the whole test, not of one stage.")
    raise not_among("stage", wanted.stage, sorted(stages))


def plots_named(calculation: Calculation, name: str) -> Iterator[Plot]:
    painter = importlib.import_module(
        f"softground_gateway.documents.subjects.{calculation.offer.painter}"
    )
    caution = " ".join(calculation.cautions)
    for plot in getattr(painter, name.replace("-", "_"))(calculation):
        yield replace(plot, caution=caution)
