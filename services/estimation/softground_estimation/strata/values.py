"""The design values of each stratum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from softground.notes import Notes
from softground.tables import Floats
from softground_estimation import regions
from softground_estimation.chain import quantity_names
from softground_estimation.fields import CC, CS, CV, PC, QU, RHO_T, WL, E, N, W
from softground_estimation.kawamura import (
    SAFE_QU_PER_BLOW_KPA,
    water_content_from_cc,
    yield_stress_from_qu,
)
from softground_estimation.schemas.strata import (
    StrataAnswer,
    StrataRequest,
    StratumEstimate,
    StratumEstimates,
    StratumTrend,
)
from softground_estimation.strata.layers import STIFF_QU_KPA, SU, Layers
from softground_estimation.strata.methods import POOLING, RECOMPRESSION, regression_method
from softground_estimation.strata.pooling import (
    ASSUMED,
    MEASURED,
    NAME,
    OTHER_TESTS,
    SPT,
    Labels,
    Pooled,
    Trend,
    fit_trend,
    mean_overburden,
    pool,
)
from softground_estimation.strata.recompression import stiffness_relief, yielding_share
from softground_estimation.strata.regressions import OVERBURDEN, Prediction, fitted, predict

_BASES = ("measured", "other-tests", "log", "log", "assumed")
# Under water, clay with a lower N is taken as normally consolidated unless a test says otherwise.
_LEAST_OVERCONSOLIDATED_N = 4
_NOTABLE_RELIEF = 0.1

Origin = Callable[[int], tuple[str | None, list[str]]]
"""The method and inputs of a layer's estimate."""


def strata_values(request: StrataRequest) -> StrataAnswer:
    estimator = _Estimator(request)
    columns = estimator.index_values()
    if np.isfinite(estimator.layers.given[OVERBURDEN]).all():
        columns |= estimator.consolidation_values()
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return StrataAnswer(
        strata=[StratumEstimates(**row) for row in rows], **estimator.notes.fields()
    )


class _Estimator:
    def __init__(self, request: StrataRequest) -> None:
        self.notes = Notes(POOLING)
        if request.region == "unknown":
            self.notes.use(regions.METHOD)
        self.layers = Layers(request)
        self._given, self._groups = self.layers.given, self.layers.groups
        self._model, self._region = fitted(), request.region
        self._logged = np.where(np.isfinite(self._given[N]), SPT, NAME)

        estimate = self._widened(W, predict(W, self._given, self._model))
        # A measured Cc needs a void ratio to match: that of the soil's name could be far too low.
        by_cc = np.isfinite(self._given[CC]) & ~self.layers.has_water_content
        logs = np.where(by_cc, np.log(water_content_from_cc(self._given[CC])), estimate.log_value)
        estimate, by_log = replace(estimate, log_value=logs), self._regression_origin(W, estimate)
        self._water_origin: Origin = lambda at: (
            ("kawamura-2017/eq-20", [CC]) if by_cc[at] else by_log(at)
        )
        grade = np.where(np.isfinite(self._given[WL]) | by_cc, OTHER_TESTS, self._logged)
        self._water = pool(self.layers.water_content_pct, estimate, grade, self._groups)
        # A layer with no index test stands at its stratum's water content.
        self._index_grade = np.where(self.layers.has_index_test, OTHER_TESTS, self._logged)
        filled = np.exp(self._water.log_value)[self._groups.stratum]
        self._chains = self.layers.chains(
            np.where(self.layers.has_index_test, np.exp(self._water.points), filled)
        )

    def index_values(self) -> dict[str, Sequence[Any]]:
        return {
            W: self._estimates(self._water, self._water_origin),
            RHO_T: self._estimates(self._phase(RHO_T), self._chain_origin(RHO_T)),
        }

    def consolidation_values(self) -> dict[str, Sequence[Any]]:
        voids = self._phase(E)
        compression = self._compression(np.exp(voids.log_value))
        slowest, fastest = self._model.ranges[CV]
        rate = self._correlated(CV, self._chains.estimates[CV].value.clip(slowest, fastest))
        yield_stress, self._history, self._line = self._yield_stress()
        driest, wettest = self._model.ranges[W]
        water = np.exp(self._water.log_value)
        return {
            E: self._estimates(voids, self._chain_origin(E)),
            CC: self._estimates(compression, self._chain_origin(CC)),
            CS: self._recompression(compression, voids),
            CV: self._estimates(rate, self._chain_origin(CV)),
            PC: yield_stress,
            SU: self._strength(),
            "extrapolated": ((water < driest) | (water > wettest)).tolist(),
        }

    def _phase(self, name: str) -> Pooled:
        """A density or void ratio follows from the water content, and needs no updating."""
        found = self._chains.estimates[name]
        value = np.where(
            np.isfinite(found.value), found.value, self.layers.saturated(name, self._chains)
        )
        measured = np.where(found.measured & self.layers.has_index_test, value, np.nan)
        estimate = _with_scatter(np.log(value), 0, 0)
        return pool(measured, estimate, self._index_grade, self._groups)

    def _correlated(self, name: str, estimate: Floats) -> Pooled:
        # Where a correlation gives nothing, as on very dry clay, its driest soil's value stands.
        least = self._model.ranges[name][0]
        scatter = self._model.scatter[name]
        predicted = _with_scatter(
            np.log(np.fmax(estimate, least)), scatter.between_sites, scatter.within_site
        )
        widened = self._widened(name, predicted)
        return pool(self._given[name], widened, self._index_grade, self._groups)

    def _compression(self, void_ratio: Floats) -> Pooled:
        """Cc. An uncertain water content moves Cc and e together, and Cc / (1 + e) by less."""
        pooled = self._correlated(CC, self._chains.estimates[CC].value)
        unknown = (self._water.grade != MEASURED) & (pooled.grade != MEASURED)
        elasticity = unknown / (1 + void_ratio)
        return replace(
            pooled,
            variance=pooled.variance + elasticity**2 * self._water.variance,
            shared_variance=pooled.shared_variance + elasticity**2 * self._water.shared_variance,
        )

    def _recompression(self, compression: Pooled, voids: Pooled) -> list[StratumEstimate]:
        """As measured, or else a share of Cc."""
        groups, given, ratios = self._groups, self._given, self._model.recompression_ratio
        at, scatter = groups.stratum, self._model.scatter[CS]
        share = np.where(given["organic"], ratios["organic"], ratios["mineral"])
        logs = compression.log_value[at] + np.log(share)
        estimate = _with_scatter(logs, scatter.between_sites, scatter.within_site)
        # It is the ratio to each test's own Cc that is averaged.
        to_design = np.nan_to_num(np.exp(compression.log_value)[at] / given[CC], nan=1)
        pooled = pool(given[CS] * to_design, estimate, np.full(len(at), NAME), groups)

        history = self._history
        scatter_by_layer = predict(PC, given, self._model).within_site
        early = yielding_share(self.layers, self._yield_on_trend(), scatter_by_layer)
        early *= (pooled.tests == 0) & (history.tests == 0) & (history.grade != ASSUMED)
        slope, virgin = np.exp(pooled.log_value), np.exp(compression.log_value)
        log_slope = np.log(slope + early * (virgin - slope))
        relief = stiffness_relief(self.layers, log_slope, np.exp(voids.log_value))
        as_measured = (pooled.tests > 0) & (relief < _NOTABLE_RELIEF)
        pooled = replace(
            pooled,
            log_value=np.minimum(log_slope - relief, compression.log_value),
            grade=np.where(as_measured, MEASURED, np.maximum(compression.grade, OTHER_TESTS)),
        )

        def origin(layer: int) -> tuple[str | None, list[str]]:
            stiffness = QU if np.isfinite(given[QU][layer]) else N
            return RECOMPRESSION, [CC, stiffness] if relief[at[layer]] > 0 else [CC]

        return self._estimates(pooled, origin)

    def _yield_stress(self) -> tuple[list[StratumTrend], Pooled, Trend]:
        """On land it lies a constant stress above the overburden, and under water a multiple."""
        given = self._given
        overburden = self.layers.overburden_kpa
        estimate = self._widened(PC, predict(PC, given, self._model))
        has_qu = np.isfinite(given[QU])
        young = given["submerged"] & ~has_qu & ~(given[N] >= _LEAST_OVERCONSOLIDATED_N)
        own = self.layers.calibrated_yield_stress(self._chains)
        logs = np.select(
            [young, np.isfinite(own)], [np.log(overburden), np.log(own)], estimate.log_value
        )
        grade = np.select([has_qu, young], [OTHER_TESTS, ASSUMED], self._logged)
        pooled = pool(given[PC], replace(estimate, log_value=logs), grade, self._groups)
        ratio = np.exp(pooled.log_value) / mean_overburden(pooled, overburden, self._groups)
        slope = np.where(given["submerged"][pooled.chief], ratio, np.minimum(ratio, 1))
        trend = fit_trend(pooled, overburden, slope, self._groups)
        fitted_origin, own_origin = self._regression_origin(PC, estimate), self._chain_origin(PC)

        def origin(layer: int) -> tuple[str | None, list[str]]:
            return own_origin(layer) if own[layer] > 0 else fitted_origin(layer)

        safe = yield_stress_from_qu(self._safe_qu_kpa(pooled))
        return self._trends(pooled, trend, origin, safe), pooled, trend

    def _yield_on_trend(self) -> Floats:
        """By layer."""
        line, at, overburden = self._line, self._groups.stratum, self.layers.overburden_kpa
        on_line = line.value[at] + line.slope[at] * (overburden - line.overburden_kpa[at])
        return np.maximum(on_line, overburden)

    def _strength(self) -> list[StratumTrend]:
        """su follows the yield stress, unless the tests show otherwise."""
        given, at, history, line = self._given, self._groups.stratum, self._history, self._line
        overburden, yield_kpa = self.layers.overburden_kpa, self._yield_on_trend()
        water = np.exp(self._water.log_value)[at]
        estimate = self._widened(QU, predict(QU, {PC: yield_kpa, W: water}, self._model))
        # The regression knows no mud as weak as a seabed's, so there su / pc is kept.
        below_data = np.log(np.minimum(yield_kpa / self._model.ranges[PC][0], 1))
        # Few of Fukui's clays are stiff, and at a high N the regression falls under 14 N.
        safe = np.nan_to_num(SAFE_QU_PER_BLOW_KPA * given[N])
        floor = np.log(np.where(safe >= STIFF_QU_KPA, safe, 1e-9))
        logs = np.maximum(estimate.log_value + below_data, floor) - math.log(2)
        pooled = pool(
            given[SU], replace(estimate, log_value=logs), np.full(len(at), NAME), self._groups
        )
        untested = pooled.tests == 0
        pooled = replace(
            pooled,
            grade=np.where(untested, history.grade.clip(OTHER_TESTS, NAME), MEASURED),
            variance=pooled.variance + untested * history.variance,
            shared_variance=pooled.shared_variance + untested * history.shared_variance,
        )
        slope = np.exp(pooled.log_value) / line.value * np.maximum(line.slope, 0.1)
        trend = fit_trend(pooled, overburden, slope, self._groups)
        origin = self._regression_origin(QU, estimate)
        return self._trends(pooled, trend, origin, self._safe_qu_kpa(history) / 2)

    def _safe_qu_kpa(self, pooled: Pooled) -> Floats:
        """Kawamura's 14 N, for strata whose estimate rests on N."""
        blows = self._groups.total(pooled.weights * np.nan_to_num(self._given[N]))
        return np.where(pooled.grade == SPT, SAFE_QU_PER_BLOW_KPA * blows, np.nan)

    def _widened(self, name: str, estimate: Prediction) -> Prediction:
        return estimate if self._region == "japan" else regions.foreign_prediction(name, estimate)

    def _regression_origin(self, target: str, estimate: Prediction) -> Origin:
        def origin(layer: int) -> tuple[str | None, list[str]]:
            regression = self._model.regressions[target][estimate.form[layer]]
            return regression_method(target), regression.inputs

        return origin

    def _chain_origin(self, name: str) -> Origin:
        found, relations = self._chains.estimates[name], self._chains.relations
        basis = self._chains.basis(found)

        def origin(layer: int) -> tuple[str | None, list[str]]:
            step = found.last_step[layer]
            method = relations[step].method if step >= 0 else None
            if self.layers.has_water_content[layer]:
                return method, quantity_names(int(basis[layer]))
            return method, self._water_origin(layer)[1]

        return origin

    def _estimates(self, pooled: Pooled, origin: Origin) -> list[StratumEstimate]:
        return [StratumEstimate(**fields) for fields in self._fields(pooled, origin)]

    def _trends(
        self, pooled: Pooled, trend: Trend, origin: Origin, safe: Floats
    ) -> list[StratumTrend]:
        return [
            StratumTrend(
                **fields | {"value": trend.value[at]},
                effective_overburden_kpa=trend.overburden_kpa[at],
                slope=trend.slope[at],
                safe_value=None if math.isnan(safe[at]) else safe[at],
            )
            for at, fields in enumerate(self._fields(pooled, origin))
        ]

    def _fields(self, pooled: Pooled, origin: Origin) -> list[dict[str, Any]]:
        fields, methods = [], set()
        for at, (grade, chief) in enumerate(
            zip(pooled.grade.tolist(), pooled.chief.tolist(), strict=True)
        ):
            method, inputs = (None, []) if grade in (MEASURED, ASSUMED) else origin(chief)
            methods.add(method)
            variance = float(pooled.variance[at])
            fields.append(
                {
                    "value": math.exp(pooled.log_value[at]),
                    "basis": _BASES[grade],
                    "inputs": inputs,
                    "method": method,
                    "tests": int(pooled.tests[at]),
                    "site_tests": int(pooled.site_tests[at]),
                    "site_factor": math.exp(pooled.site_shift[at]),
                    "log_standard_deviation": math.sqrt(variance),
                    "shared_variance_fraction": pooled.shared_variance[at] / (variance or 1),
                }
            )
        self.notes.use(*sorted(filter(None, methods)))
        return fields


def _with_scatter(logs: Floats, between: float, within: float) -> Prediction:
    form: Labels = np.zeros(len(logs), np.intp)
    return Prediction(logs, np.full(len(logs), between), np.full(len(logs), within), form)
