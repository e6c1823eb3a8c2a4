"""P10 to P90 of a solved case, from the scatter of its layers.

Solving each member would take hundreds of solves. A member's final compression follows from the
laws directly. Its course in time is that of the same ground solved at a few faster and slower
rates, picked by how the member's permeability compares with the water that it must expel.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from statistics import NormalDist
from typing import get_args

import numpy as np

from softground import solver
from softground.solver.column import Floats
from softground_consolidation.schemas.uncertainty import (
    CurvePercentiles,
    SettlementBand,
    SettlementPercentiles,
    SettlementUncertainty,
    UncertainParameter,
)
from softground_consolidation.settlement.final_compression import FinalCompression
from softground_consolidation.settlement.model import Model, interpolate_steps

_MEMBERS, _COLUMNS_AT_ONCE = 400, 64
_PARAMETERS = get_args(UncertainParameter)
# Between solves this far apart in rate, the degree of consolidation interpolates within 0.03.
_RATE_STEP = math.log(3.5)
_MOST_RATE_STEPS = 4
_COARSE = 0.25


def settlement_band(
    model: Model,
    uncertainty: SettlementUncertainty,
    times: Floats,
    creep_m: Floats,
    handover: tuple[float, float] | None,
) -> SettlementBand:
    """`handover` is its day and the creep after it. Creep is the same in every member."""
    draws, logs = _members(uncertainty, len(model.case.layers))
    compressibility, recompression, yield_stress, cv = (logs[name] for name in _PARAMETERS)
    final = FinalCompression(model)
    ratio = final.ratios(compressibility, recompression, yield_stress)
    log_rate = _log_rates(model, ratio, cv + final.log_mv(compressibility, yield_stress, ratio))

    days = np.concatenate([times, [handover[0] if handover else 0, math.inf]])
    primary = _primary_m(model, days, ratio, log_rate)
    finals = primary[:, -1]
    residuals = finals - primary[:, -2] + handover[1] if handover else None
    curves = _percentiles(primary[:, :-2] + creep_m).round(6).tolist()
    limit = uncertainty.residual_limit_m
    return SettlementBand(
        final_settlement_m=_three(finals),
        settlement_m=CurvePercentiles(p10=curves[0], p50=curves[1], p90=curves[2]),
        residual_settlement_m=None if residuals is None else _three(residuals),
        probability_within_limit=(
            None if residuals is None or limit is None else (residuals <= limit).mean()
        ),
        final_variance_shares=_variance_shares(draws, finals),
        residual_variance_shares=None if residuals is None else _variance_shares(draws, residuals),
    )


def _normals(column: int) -> Floats:
    """One column of a Latin hypercube. The same request always gives the same band."""
    block, within = divmod(column, _COLUMNS_AT_ONCE)
    return _hypercube(block)[:, within]


@cache
def _hypercube(seed: int) -> Floats:
    """Ranked as orthogonal columns are, so that no two factors are correlated by chance."""
    quantiles = np.array([NormalDist().inv_cdf((at + 0.5) / _MEMBERS) for at in range(_MEMBERS)])
    random = np.random.default_rng(seed).standard_normal((_MEMBERS, _COLUMNS_AT_ONCE))
    orthogonal = np.linalg.qr(random - random.mean(axis=0))[0]
    return quantiles[orthogonal.argsort(axis=0).argsort(axis=0)]


def _members(uncertainty: SettlementUncertainty, layers: int) -> tuple[Floats, dict[str, Floats]]:
    """[member, factor] of each factor's logarithm, and [member, layer] of each parameter's."""
    draws = np.zeros((_MEMBERS, len(uncertainty.factors)))
    logs = {name: np.zeros((_MEMBERS, layers)) for name in _PARAMETERS}
    for at, factor in enumerate(uncertainty.factors):
        shared = factor.shared_variance_fraction
        common, own = _normals(_PARAMETERS.index(factor.parameter)), _normals(len(logs) + at)
        normal = math.sqrt(shared) * common + math.sqrt(1 - shared) * own
        draws[:, at] = factor.log_standard_deviation * normal
        logs[factor.parameter][:, factor.layers] += draws[:, at, None]
    return draws, logs


def _draining_groups(model: Model) -> Iterator[list[int]]:
    """The compressible layers between each two draining faces."""
    layers = model.case.layers
    for drains, group in groupby(range(len(layers)), lambda at: layers[at].drains_freely):
        if not drains and (soft := [at for at in group if layers[at].compression.model != "none"]):
            yield soft


def _log_rates(model: Model, ratio: Floats, log_permeability: Floats) -> Floats:
    """[member, layer]: how much faster than the best estimate each layer consolidates."""
    layers, drains = model.case.layers, model.column.drains
    rates = log_permeability - np.log(np.abs(ratio).clip(1e-3))
    tops = np.cumsum([0, *(layer.thickness_m for layer in layers)])
    expelled = np.abs(model.primary.final_compression_m) + 1e-12
    for group in _draining_groups(model):
        # Among drains each layer goes at its own pace. Elsewhere the group goes as one.
        if not (joint := [at for at in group if not drains or tops[at] >= drains.depth_m]):
            continue
        path = np.array([layers[at].thickness_m / math.sqrt(layers[at].cv or 1) for at in joint])
        storage = np.abs(ratio[:, joint]) @ expelled[joint] / expelled[joint].sum()
        rate = log_permeability[:, joint] @ path / path.sum() - np.log(storage.clip(1e-3))
        rates[:, joint] = rate[:, None]
    return rates


def _primary_m(model: Model, days: Floats, ratio: Floats, log_rate: Floats) -> Floats:
    """[member, day], without creep."""
    steps = log_rate / _RATE_STEP
    weight = np.abs(model.primary.final_compression_m)
    slowest, fastest = _percentiles(steps @ weight / max(weight.sum(), 1e-12), (0.05, 0.95))
    nodes = np.arange(
        max(math.floor(slowest + 1e-6), -_MOST_RATE_STEPS),
        min(math.ceil(fastest - 1e-6), _MOST_RATE_STEPS) + 1,
    )
    steps = steps.clip(nodes[0], nodes[-1])
    total = np.zeros((_MEMBERS, len(days)))
    for node in nodes:
        share = (1 - np.abs(steps - node)).clip(0)
        total += (share * ratio) @ _at_rate(model, days, math.exp(node * _RATE_STEP)).T
    return total


def _at_rate(model: Model, days: Floats, rate: float) -> Floats:
    """[day, layer] of ground this much faster: the same ground under works this much slower."""
    column, solution = model.column, model.primary
    if rate != 1:
        loads = [
            replace(
                load,
                start_day=load.start_day * rate,
                end_day=load.end_day * rate,
                removed_day=load.removed_day * rate,
            )
            for load in column.loads
        ]
        drains = column.drains and replace(column.drains, day=column.drains.day * rate)
        solution = solver.solve(replace(column, loads=loads, drains=drains), (), refinement=_COARSE)
    curve = interpolate_steps(days[:-1] * rate, solution.step_day, solution.step_compression_m)
    return np.vstack([curve, solution.final_compression_m])


def _percentiles(values: Floats, shares: tuple[float, ...] = (0.1, 0.5, 0.9)) -> Floats:
    ordered, ranks = np.sort(values, axis=0), (np.array(shares) * _MEMBERS).round().astype(int)
    return (ordered[ranks - 1] + ordered[ranks]) / 2


def _three(values: Floats) -> SettlementPercentiles:
    p10, p50, p90 = _percentiles(values).tolist()
    return SettlementPercentiles(p10=p10, p50=p50, p90=p90)


def _variance_shares(draws: Floats, results: Floats) -> list[float]:
    """Each factor's regression slope times its covariance with the result, scaled to add to 1."""
    covariance = draws.T @ (results - results.mean())
    slopes = np.linalg.solve(draws.T @ draws + 1e-9 * np.eye(draws.shape[1]), covariance)
    shares = (slopes * covariance).clip(0)
    return (shares / shares.sum() if shares.sum() > 1e-15 else 0 * shares).round(4).tolist()
