"""Yano (1985) §6: vane strength from overburden and the time factor Tu."""

import math

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground.rounding import rounded_apart
from softground_settling import yano
from softground_settling.phases import (
    Array,
    buoyant_weight_kn_per_m3,
    fluid_gravity,
    void_ratio_at,
)
from softground_settling.schemas.strength import (
    FillState,
    FillStrength,
    FillStrengthProfile,
    FillStrengthRequest,
    StrengthRatioCurve,
)


def strength_ratio(curve: StrengthRatioCurve, time_factor: float, notes: Notes) -> float | None:
    """τ/p at Tu. The curve is never extended: the paper shows it differs from soil to soil."""
    notes.use("yano-1985/strength")
    first, last = curve.time_factor[0], curve.time_factor[-1]
    if not first * (1 - 1e-9) <= time_factor <= last * (1 + 1e-9):
        notes.warn(
            "outside_strength_curve",
            Message(
                "Tu is {time_factor:g}, but the curve runs from {first:g} to {last:g}, so that "
                "profile has no strength.",
                time_factor=rounded_apart(time_factor, min(max(time_factor, first), last)),
                first=first,
                last=last,
            ),
            severity="note",
        )
        return None
    return float(np.interp(math.log(time_factor), np.log(curve.time_factor), curve.strength_ratio))


def fill_strength(request: FillStrengthRequest) -> FillStrength:
    notes = Notes("yano-1985/strength")
    profiles = []
    for state in request.states:
        factor = yano.time_factor(
            state.time_day, state.height_m, request.end_of_consolidation_day, request.final_height_m
        )
        ratio = strength_ratio(request.curve, factor, notes)
        overburden = _overburden_kpa(state, request, notes)
        profiles.append(
            FillStrengthProfile(
                time_day=state.time_day,
                time_factor=factor,
                strength_ratio=ratio,
                depth_m=state.depth_m,
                overburden_kpa=overburden.tolist(),
                strength_kpa=None if ratio is None else (ratio * overburden).tolist(),
            )
        )
    return FillStrength(profiles=profiles, **notes.fields())


def _overburden_kpa(state: FillState, request: FillStrengthRequest, notes: Notes) -> Array:
    """p = (ρs − ρf) g Hs, by trapezoids; the top sample stands for all above it."""
    gs = request.specific_gravity
    if state.water_content_pct is None or gs is None:
        return np.array(state.overburden_kpa)
    gf = fluid_gravity(request.fluid_specific_gravity, "fluid_specific_gravity", notes)
    solid = np.array([1 / (1 + void_ratio_at(water, gs, gf)) for water in state.water_content_pct])
    mean = (np.r_[solid[0], solid[:-1]] + solid) / 2
    return buoyant_weight_kn_per_m3(gs, gf) * np.cumsum(mean * np.diff(state.depth_m, prepend=0))
