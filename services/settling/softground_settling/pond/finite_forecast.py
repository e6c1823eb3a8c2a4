"""The answer by the finite-strain model: curves, profiles, strength and mass balance."""

import math

import numpy as np

from softground import solver
from softground.messages import Message
from softground.notes import Notes
from softground_settling import yano
from softground_settling.phases import (
    buoyant_weight_kn_per_m3,
    densities_g_per_cm3,
    water_contents_pct,
)
from softground_settling.pond.creep import creep_m
from softground_settling.pond.finite_review import review_finite_strain
from softground_settling.pond.finite_strain import FiniteStrainPond, SolvedPond
from softground_settling.pond.pumping import needs_stopping, resolved, stopped
from softground_settling.pond.track import chosen_times, filling_days, forecast_fields
from softground_settling.schemas.predictions import MassBalance, MudLineForecast, MudProfile
from softground_settling.schemas.quantities import LAST_DAY
from softground_settling.schemas.strength import FillStrengthRule, StrengthRatioCurve
from softground_settling.strength import strength_ratio


def finite_strain_forecast(
    pond: FiniteStrainPond,
    times_day: list[float] | None,
    profile_days: list[float] | None,
    strength: FillStrengthRule | None,
    notes: Notes,
    pumping_heights_m: dict[float, float] | None = None,
) -> MudLineForecast:
    """Levels are of primary consolidation; creep is a curve beside them."""
    filling, cap = pond.filling, pond.history.cap
    if profile_days is None:
        profile_days = sorted({filling.end_day, cap.start_day if cap else filling.end_day})
    profiled = pond.solve(np.array(profile_days), profiles=True)
    end_day = profiled.end_day
    if end_day > LAST_DAY:
        notes.warn(
            "no_end_of_consolidation",
            Message("Consolidation lasts beyond day {day:g}.", day=LAST_DAY),
        )
    time = np.array(times_day) if times_day else chosen_times(filling, pond.events, end_day, 100)
    solved = pond.solve(np.concatenate([time, filling_days(filling, 8)]))
    review_finite_strain(pond, solved, notes)
    track = resolved(pond, solved.track, time, pumping_heights_m)
    fields = forecast_fields(track, pond.history, time, filling.slurry_m, notes)
    cap_m = np.zeros_like(time)
    if cap:
        ramp = np.interp(time, [cap.start_day, cap.end_day], [0, 1])
        cap_m = cap.thickness_m * np.where(time >= cap.end_day, 1, ramp)
    if (creep := creep_m(pond, solved, time)) is not None:
        notes.use("settling/creep")
        fields["creep_m"] = creep.tolist()
    *profiles, final = _profiles(pond, profiled, profile_days, strength, notes)
    return MudLineForecast(
        model="finite-strain",
        **fields,
        surface_level_m=(cap_m + fields["level_m"]).tolist(),
        final_surface_level_m=fields["final_level_m"] + (cap.thickness_m if cap else 0),
        load_kpa=solved.solution.load_kpa[solved.track.rows(time)].sum(axis=1).tolist(),
        end_of_consolidation_day=end_day if end_day <= LAST_DAY else None,
        profiles=profiles,
        final_profile=final,
        mass_balance=_mass_balance(solved),
    )


def _mass_balance(solved: SolvedPond) -> MassBalance:
    filling, final = solved.track.filling, solved.solution.final_profile
    mud = final.part < len(filling.lifts)
    held = math.fsum(final.thickness_m[mud] / (1 + final.void_ratio[mud]))
    return MassBalance(
        placed_solids_m=filling.solids_m,
        held_solids_m=held,
        solids_error=abs(held / filling.solids_m - 1),
        water_error=solved.solution.water_balance_error,
    )


def _profiles(
    pond: FiniteStrainPond,
    solved: SolvedPond,
    days: list[float],
    strength: FillStrengthRule | None,
    notes: Notes,
) -> list[MudProfile]:
    """One for each day on which there is mud, and then the final one."""
    track, profiles = solved.track, []
    states = [*solved.solution.profiles, solved.solution.final_profile]
    for day in [*days, math.inf]:
        row = track.rows(np.array(day))
        if needs_stopping(pond, day):
            then = stopped(pond, day)
            until = then.solve(np.empty(0), profiles=True, to_end=False)
            level = float(until.track.level_m[0])
            profiles.append(_profile(then, until.solution.profiles[0], day, level))
        elif (states[row].part < len(pond.filling.lifts)).any():
            profiles.append(_profile(pond, states[row], day, float(track.level_m[row])))
        else:
            notes.warn(
                "no_profile",
                Message("There is no mud yet on day {day:g}.", day=day),
                "/profile_days",
                severity="note",
            )
    if strength and strength.curve:
        _add_strength_by_time_factor(pond, profiles, strength.curve, notes)
    elif strength:
        notes.use("settling/strength-ratio")
        ratio = strength.effective_stress_ratio or 0
        for profile in profiles:
            profile.strength_kpa = [ratio * stress for stress in profile.effective_stress_kpa or []]
    return profiles


def _profile(
    pond: FiniteStrainPond, state: solver.Profile, day: float, level_m: float
) -> MudProfile:
    lifts, gf = pond.filling.lifts, pond.filling.fluid_gravity
    mud = state.part < len(lifts)
    part, voids, thickness = state.part[mud], state.void_ratio[mud], state.thickness_m[mud]
    gs = np.array([lift.mud.specific_gravity for lift in lifts])
    unit_weight = np.array([buoyant_weight_kn_per_m3(value, gf) for value in gs])
    weight = unit_weight[part] * state.solids_m[mud]
    depth = np.cumsum(thickness) - thickness / 2
    # Trapped water shows as a trace of negative effective stress.
    stress = np.maximum(state.effective_stress_kpa[mud], 0)
    return MudProfile(
        time_day=day if math.isfinite(day) else None,
        height_m=thickness.sum(),
        depth_m=depth.tolist(),
        level_m=(level_m - depth).tolist(),
        void_ratio=voids.tolist(),
        water_content_pct=water_contents_pct(voids, gs[part], gf).tolist(),
        density_g_per_cm3=densities_g_per_cm3(voids, gs[part], gf).tolist(),
        overburden_kpa=(np.cumsum(weight) - weight / 2).tolist(),
        effective_stress_kpa=stress.tolist(),
        excess_pore_pressure_kpa=state.excess_pore_pressure_kpa[mud].tolist(),
    )


def _add_strength_by_time_factor(
    pond: FiniteStrainPond, profiles: list[MudProfile], curve: StrengthRatioCurve, notes: Notes
) -> None:
    """Tu compares a day with the end of self-weight consolidation, as if nothing else were done."""
    alone = pond.self_weight_only().solve(np.empty(0))
    start, t100, final_m = pond.filling.start_day, alone.end_day, float(alone.track.height_m[-1])
    first_work = min(pond.events, default=math.inf)
    for profile in profiles:
        day = math.inf if profile.time_day is None else profile.time_day
        if t100 <= start or not pond.filling.end_day <= day <= first_work:
            notes.warn(
                "no_strength",
                Message(
                    "τ/p against Tu holds from the end of filling until a load or drains are "
                    "added; other profiles have no strength. Give effective_stress_ratio for "
                    "those."
                ),
                "/strength/curve",
                severity="note",
            )
            continue
        elapsed = (day if math.isfinite(day) else t100) - start
        profile.time_factor = yano.time_factor(elapsed, profile.height_m, t100 - start, final_m)
        ratio = strength_ratio(curve, profile.time_factor, notes)
        if ratio is not None:
            profile.strength_kpa = [ratio * stress for stress in profile.overburden_kpa]
