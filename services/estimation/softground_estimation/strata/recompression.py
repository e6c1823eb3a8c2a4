"""The slope of first loading below the yield stress: a share of Cc, with two corrections."""

import math

import numpy as np

from softground.tables import Floats
from softground_estimation.fields import CS
from softground_estimation.kawamura import E50_PER_QU
from softground_estimation.strata.layers import STIFF_QU_KPA, Layers

_erf = np.vectorize(math.erf, otypes=[float])


def yielding_share(layers: Layers, yield_kpa: Floats, scatter: Floats) -> Floats:
    """[stratum]: the part of the rise towards the yield stress that counts as past it.

    A yield stress that was only estimated varies about its trend, so the softer parts of the
    stratum yield before the trend does. Two straight lines with a sharp knee would miss that. The
    share is what gives them the stratum's mean compression under the design load. `yield_kpa` and
    `scatter`, a standard deviation of its logarithm, are by layer.
    """
    groups, before = layers.groups, layers.overburden_kpa
    after = before + layers.given["added_stress_kpa"]
    rise, past = np.log(after / before), np.log(after / yield_kpa)
    mean_past = _mean_excess(past, scatter) - _mean_excess(past - rise, scatter)
    missed = groups.total(groups.thickness_m * (mean_past - past.clip(0, rise)))
    below = groups.total(groups.thickness_m * (rise - past.clip(0, rise)))
    return (missed / np.maximum(below, 1e-9)).clip(0, 1)


def stiffness_relief(layers: Layers, log_slope: Floats, void_ratio: Floats) -> Floats:
    """[stratum]: by what logarithm the slope falls so that, in stiff clay, mv is at most 1 / E50.

    A layer whose own curve was measured keeps it.
    """
    groups, given, strength = layers.groups, layers.given, layers.least_qu_kpa
    stiff = (strength >= STIFF_QU_KPA) & np.isnan(given[CS])
    modulus = E50_PER_QU * np.fmax(strength, STIFF_QU_KPA)
    mean_stress = np.maximum(layers.overburden_kpa + given["added_stress_kpa"] / 2, 1)
    most = math.log(10) * (1 + void_ratio[groups.stratum]) * mean_stress / modulus
    excess = stiff * (log_slope[groups.stratum] - np.log(most)).clip(0)
    return groups.total(excess * groups.thickness_m) / groups.total(groups.thickness_m)


def _mean_excess(mean: Floats, deviation: Floats) -> Floats:
    """The mean of max(x, 0) for a normal x."""
    z = mean / deviation
    density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    return mean * (1 + _erf(z / math.sqrt(2))) / 2 + deviation * density
