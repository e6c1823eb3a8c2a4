"""From a settlement request to its answer."""

from collections.abc import Sequence

import numpy as np

from softground import solver
from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.solver.column import Floats
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_consolidation.schemas.settlement import (
    DrainCell,
    LayerSettlement,
    SettlementAnswer,
    SettlementCase,
    SettlementRequest,
    TimeToDegree,
)
from softground_consolidation.settlement.band import settlement_band
from softground_consolidation.settlement.column import influences
from softground_consolidation.settlement.creep import first_reached
from softground_consolidation.settlement.creep_verdict import warn_if_residual_verdict_turns
from softground_consolidation.settlement.model import Model
from softground_consolidation.settlement.profiles import default_depths, initial_stress, profiles_at
from softground_consolidation.settlement.residual import residual_settlement
from softground_consolidation.settlement.review import review

_MOST_PROFILE_POINTS = 200_000


def settlement_curve(case: SettlementCase, times_day: Sequence[float] | Floats) -> Floats:
    """Settlement in m on these days, in any order, with creep."""
    times, back = np.unique(np.asarray(times_day, dtype=float), return_inverse=True)
    return Model(case, Notes(), times).total(times)[0].sum(axis=1)[back]


def forecast(request: SettlementRequest, limit_m: float | None = None) -> SettlementAnswer:
    """`limit_m` is a design's limit on the residual, in place of the request's own."""
    notes = Notes()
    bounds = np.cumsum([0, *(layer.thickness_m for layer in request.layers)])
    depths = (
        np.array(request.depths_m or default_depths(bounds)) if request.profiles else bounds[:0]
    )
    if request.times_day:
        times = np.array(request.times_day, dtype=float)
        if len(times) * len(depths) > _MOST_PROFILE_POINTS:
            raise InputError(
                "/times_day",
                Message(
                    "{times} times at {depths} depths are more than {most:,} profile points. Ask "
                    "for fewer, or no profiles.",
                    times=len(times),
                    depths=len(depths),
                    most=_MOST_PROFILE_POINTS,
                ),
            )
        model = Model(request, notes, times, request.profiles)
    else:
        model = Model(request, notes)
        times = model.good_times()
        if request.profiles or any(load.fill for load in request.loads):
            model = Model(request, notes, times, request.profiles)
    layer_m, solution = model.total(times)
    review(model, layer_m, notes)

    settlement, primary = layer_m.sum(axis=1), model.primary_m(times).sum(axis=1)
    steps = model.primary.step_compression_m.sum(axis=1)
    settles = abs(model.final_m) > max(1e-9, 1e-3 * np.abs(steps).max())
    if not settles:
        notes.warn(
            "no_final_settlement",
            Message("No settlement is left at the end, so it has no degree."),
            severity="note",
        )
    days = [
        first_reached(model.primary.step_day, steps / model.final_m, degree) if settles else None
        for degree in request.target_degrees
    ]
    residual = None
    if (day := request.handover_day) is not None:
        residual = residual_settlement(request, day, request.service_life_day, notes)
        if limit := limit_m or (request.uncertainty and request.uncertainty.residual_limit_m):
            warn_if_residual_verdict_turns(model, residual, request.service_life_day, limit, notes)
    band = None
    if request.uncertainty:
        notes.use("settlement/band")
        handover = (residual.handover_day, residual.creep_m) if residual else None
        band = settlement_band(model, request.uncertainty, times, settlement - primary, handover)
    return SettlementAnswer(
        band=band,
        final_settlement_m=model.final_m,
        time_day=times.tolist(),
        settlement_m=settlement.tolist(),
        degree=(primary / model.final_m).tolist() if settles else None,
        creep_settlement_m=None if model.creep == "none" else (settlement - primary).tolist(),
        load_kpa=_surface_load(model.column, solution, times).tolist(),
        layers=_layers(model, bounds, layer_m if request.profiles else None, notes),
        profiles=profiles_at(model.column, solution, layer_m, depths) if request.profiles else None,
        time_to_degree=[
            TimeToDegree(degree=degree, time_day=day)
            for degree, day in zip(request.target_degrees, days, strict=True)
        ],
        residual=residual,
        drains=_drain_cell(model),
        **notes.fields(),
    )


def _surface_load(column: solver.Column, solution: solver.Solution, times: Floats) -> Floats:
    if len(solution.time_day):
        stresses = solution.load_kpa
    else:
        stresses = np.array(
            [[ld.stress_kpa * ld.share(day) for ld in column.loads] for day in times]
        )
    return (stresses @ influences(column, np.zeros(1))[:, 0]).round(6)


def _layers(
    model: Model, bounds: Floats, layer_m: Floats | None, notes: Notes
) -> list[LayerSettlement]:
    initial, final = model.primary.initial_profile, model.primary.final_profile
    middles, centres = (bounds[1:] + bounds[:-1]) / 2, np.cumsum(initial.thickness_m)
    centres -= initial.thickness_m / 2
    before = initial_stress(model.column, initial, middles)
    rise = np.interp(middles, centres, final.effective_stress_kpa - initial.effective_stress_kpa)
    compression = model.primary.final_compression_m

    def peak_rise(profile: solver.Profile) -> Floats:
        gained = (profile.max_stress_kpa - initial.max_stress_kpa).clip(0) * initial.thickness_m
        return np.bincount(initial.part, gained) / np.diff(bounds)

    gains = np.empty((0, 0))
    if any(layer.strength_ratio for layer in model.case.layers):
        notes.use("settlement/strength-gain")
        gains = np.array([peak_rise(profile) for profile in (*model.primary.profiles, final)])
    answers = []
    for at, (layer, posed) in enumerate(zip(model.case.layers, model.column.layers, strict=True)):
        stress, ratio = float(before[at]), layer.strength_ratio
        history = max(posed.yield_stress_kpa, posed.ocr * stress, stress + posed.pre_overburden_kpa)
        cv, ch = layer.cv, layer.cv and layer.cv * posed.soil.horizontal_ratio
        gain = (ratio * gains[:, at]).tolist() if ratio else None
        answers.append(
            LayerSettlement(
                name=layer.name,
                top_m=bounds[at],
                bottom_m=bounds[at + 1],
                initial_effective_stress_kpa=stress,
                final_effective_stress_kpa=stress + rise[at],
                yield_stress_kpa=history if layer.has_yield_stress else None,
                final_settlement_m=compression[at],
                cv_m2_per_year=cv,
                cv_cm2_per_day=cv and cv / M2_PER_YEAR_PER_CM2_PER_DAY,
                ch_m2_per_year=ch,
                ch_cm2_per_day=ch and ch / M2_PER_YEAR_PER_CM2_PER_DAY,
                settlement_m=None if layer_m is None else layer_m[:, at].tolist(),
                strength_gain_kpa=gain[:-1] if gain and layer_m is not None else None,
                final_strength_gain_kpa=gain[-1] if gain else None,
            )
        )
    return answers


def _drain_cell(model: Model) -> DrainCell | None:
    given, posed = model.case.drains, model.column.drains
    if given is None or posed is None:
        return None
    return DrainCell(
        influence_diameter_m=posed.influence_diameter_m,
        drain_diameter_m=given.equivalent_diameter_m,
        spacing_ratio=posed.influence_diameter_m / given.equivalent_diameter_m,
        resistance_factor=posed.resistance_factor,
    )
