"""How much wider the scatter is outside Japan, from compilations of tests elsewhere."""

import math
from dataclasses import replace

import numpy as np

from softground.tables import Floats
from softground_estimation.fields import CC, CV, WL, E, W
from softground_estimation.relation import Relation
from softground_estimation.strata.regressions import Prediction

METHOD = "unknown-region"

_Z_90, _Z_50 = 1.645, 0.6745
# Half-widths of 90 % bands in ln Cc, with each site held out. From the liquid limit only the
# median error of 73 % is known.
_CC_HALF_WIDTH: dict[str, float] = {
    W: math.log(3.9) / 2,
    E: math.log(3.4) / 2,
    WL: math.log(1.73) / _Z_50 * _Z_90,
}
# On soft Finnish clay, cv from water content was a median 15 times too high.
_CV_SHORTFALL = math.log(15)
# Of Cc's 90 % bands on Fukui's mineral soil.
_CC_HALF_WIDTH_IN_FUKUI = {W: math.log(2.26) / 2, E: math.log(2.48) / 2, WL: math.log(2.78) / 2}
# No foreign data was found for the other correlations. They widen as Cc from water content does.
_WIDENING = _CC_HALF_WIDTH[W] / _CC_HALF_WIDTH_IN_FUKUI[W]


def foreign_band(relation: Relation, centre: Floats, half_width: Floats) -> tuple[Floats, Floats]:
    """A correlation's band in an unknown region, as the centre and half-width of a logarithm."""
    if relation.band_method != "fukui/bands" or not isinstance(relation.form, str):
        return centre, half_width  # The caller's own band, or one of a relation between phases.
    if relation.target == CV:
        return centre - _CV_SHORTFALL / 2, half_width + _CV_SHORTFALL / 2
    if relation.target == CC:
        known = relation.inputs[0]
        return centre, half_width * _CC_HALF_WIDTH[known] / _CC_HALF_WIDTH_IN_FUKUI[known]
    return centre, half_width * _WIDENING


def foreign_prediction(name: str, estimate: Prediction) -> Prediction:
    """A stratum's estimate in an unknown region. All of the widening lies between sites.

    cv also moves to the middle of its band, since its correlations are known to be high abroad.
    """
    total = np.hypot(estimate.between_sites, estimate.within_site)
    shift = _CV_SHORTFALL / 2 if name == CV else 0
    total = total + shift / _Z_90 if shift else total * _WIDENING
    between = np.sqrt(total**2 - estimate.within_site**2)
    return replace(estimate, log_value=estimate.log_value - shift, between_sites=between)
