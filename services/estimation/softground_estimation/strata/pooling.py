"""From each layer's measurement or estimate to one value for its stratum, in logarithms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.tables import Floats, Mask
from softground_estimation.strata.regressions import Prediction

Labels = NDArray[np.intp]
MEASURED, OTHER_TESTS, SPT, NAME, ASSUMED = range(5)
"""Grades of evidence, the best first."""

# A stratum's mean at one borehole differs from its mean over the site. That variance is taken as
# this share of the variance of single tests.
_LOCAL_SHARE = 0.25
# Of the variance within a site, this share is taken to lie between the tests of one stratum.
_WITHIN_STRATUM_SHARE = 0.5
# The scatter known from Fukui counts as this many tests beside a stratum's own.
_PRIOR_TESTS = 4
# How far a trend's slope is expected to lie from its default, as a share of it.
_SLOPE_SPREAD = 0.5


@dataclass(frozen=True)
class Grouping:
    """Which layers belong together."""

    stratum: Labels
    like_soil: Labels
    """The same for layers of one site and one kind of soil."""
    thickness_m: Floats

    def total(self, values: Floats | Mask) -> Floats:
        """[stratum]."""
        return np.bincount(self.stratum, values).astype(float)


@dataclass(frozen=True)
class Pooled:
    """`points` and `weights` are by layer, and the rest by stratum."""

    points: Floats
    weights: Floats
    """They add up to 1 in each stratum."""
    log_value: Floats
    grade: Labels
    chief: Labels
    """The layer that stands for the evidence: the thickest of the best grade."""
    tests: Floats
    site_tests: Floats
    site_shift: Floats
    variance: Floats
    shared_variance: Floats


def pool(measured: Floats, estimate: Prediction, grade: Labels, groups: Grouping) -> Pooled:
    """The geometric mean of each stratum's tests, or else of its best estimates.

    Layers with other laboratory tests count beside the measured ones, with their estimates
    scaled to agree with those. The log counts only where there is no laboratory test.
    Tests on like soil shift an estimate by λ r, with λ = τ² / (τ² + σ² / n): n tests whose mean
    residual is r, and τ and σ the scatter between sites and within one.
    """
    tested = np.isfinite(measured)
    logs = np.log(np.where(tested, measured, 1))
    residual = np.where(tested, logs - estimate.log_value, 0)
    site_tests, site_residual = _mean_by(groups.like_soil, residual, tested)
    between, within = estimate.between_sites**2, estimate.within_site**2
    trust = site_tests * between / np.maximum(site_tests * between + within, 1e-12)
    own_tests, own_residual = _mean_by(groups.stratum * (ASSUMED + 1) + grade, residual, tested)
    shift = np.where(own_tests > 0, own_residual, trust * site_residual)
    points = np.where(tested, logs, estimate.log_value + shift)

    grade = np.where(tested, MEASURED, grade)
    order = np.lexsort((-groups.thickness_m, grade, groups.stratum))
    chief = order[np.flatnonzero(np.diff(groups.stratum[order], prepend=-1))]
    best = grade[chief][groups.stratum]
    weights = np.where(grade <= OTHER_TESTS, 1, (grade == best) * groups.thickness_m)
    weights = weights / groups.total(weights)[groups.stratum]

    tests = groups.total(tested)
    deviations = groups.total(tested * (residual - own_residual) ** 2)
    freedom = np.maximum(tests - 1, 0)
    scatter = (_PRIOR_TESTS * _WITHIN_STRATUM_SHARE * within[chief] + deviations) / (
        _PRIOR_TESTS + freedom
    )
    shared = np.where(tests > 0, 0, (between * (1 - trust))[chief])
    # A stratum's mean scatters less than one sample does.
    untested = within[chief] * (1 - _WITHIN_STRATUM_SHARE * (1 - _LOCAL_SHARE))
    own = np.where(tests > 0, scatter * (1 / np.maximum(tests, 1) + _LOCAL_SHARE), untested)
    return Pooled(
        points=points,
        weights=weights,
        log_value=groups.total(weights * points),
        grade=grade[chief],
        chief=chief,
        tests=tests,
        site_tests=site_tests[chief],
        site_shift=(trust * site_residual)[chief],
        variance=own + shared,
        shared_variance=shared,
    )


@dataclass(frozen=True)
class Trend:
    """value + slope (σ'v0 − overburden_kpa), for each stratum."""

    overburden_kpa: Floats
    value: Floats
    slope: Floats


def mean_overburden(pooled: Pooled, overburden_kpa: Floats, groups: Grouping) -> Floats:
    return groups.total(pooled.weights * overburden_kpa)


def fit_trend(
    pooled: Pooled, overburden_kpa: Floats, default_slope: Floats, groups: Grouping
) -> Trend:
    """A line through the points that leaves `default_slope` only as far as they demand.

    One test gives the default. The line never falls with depth, nor below zero at the surface.
    """
    at, centre = groups.stratum, mean_overburden(pooled, overburden_kpa, groups)
    value, offset = np.exp(pooled.log_value), overburden_kpa - centre[at]
    # Rows of a log are no independent tests, so together they count as one.
    count = np.where(pooled.grade <= OTHER_TESTS, groups.total(pooled.weights > 0), 1)
    precision = pooled.weights * (count / (pooled.variance * value**2))[at]
    prior = 1 / (_SLOPE_SPREAD * default_slope) ** 2
    rise = groups.total(precision * offset * (np.exp(pooled.points) - value[at]))
    slope = (rise + prior * default_slope) / (groups.total(precision * offset**2) + prior)
    slope = slope.clip(0, value / centre)
    # Put the line back through the geometric mean, so that half the points lie on each side.
    line = np.maximum(value[at] + slope[at] * offset, 1e-3 * value[at])
    scale = np.exp(groups.total(pooled.weights * (pooled.points - np.log(line))))
    return Trend(centre, value * scale, slope * scale)


def _mean_by(labels: Labels, values: Floats, counted: Mask) -> tuple[Floats, Floats]:
    """For each layer, the count and mean of the `counted` values that share its label."""
    count = np.bincount(labels, counted)[labels].astype(float)
    return count, np.bincount(labels, values * counted)[labels] / np.maximum(count, 1)
