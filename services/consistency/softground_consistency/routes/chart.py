"""A soil's place on the plasticity chart, as several answers give it."""

import numpy as np

from softground.messages import Message
from softground_consistency.plasticity import a_line, chart_zone, u_line
from softground_consistency.schemas.classification import PlasticityChartPoint

ABOVE_U_LINE = (
    "above_u_line",
    Message(
        "The limits plot above the U line, Ip = 0.9 (wL − 8), where natural soils do not: check "
        "the test."
    ),
)


def chart_point(liquid_limit_pct: float, plasticity_index: float) -> PlasticityChartPoint:
    return PlasticityChartPoint(
        liquid_limit_pct=liquid_limit_pct,
        plasticity_index=plasticity_index,
        a_line_plasticity_index=a_line(liquid_limit_pct),
        u_line_plasticity_index=u_line(liquid_limit_pct),
        zone=chart_zone(np.array([liquid_limit_pct]), np.array([plasticity_index]))[0],
    )
