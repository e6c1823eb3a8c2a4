"""The answer by Yano's method, with profiles and what to know before relying on it."""

import math

import numpy as np

from softground.messages import Message, sentences
from softground.notes import Notes
from softground_settling import yano
from softground_settling.phases import (
    Array,
    buoyant_weight_kn_per_m3,
    densities_g_per_cm3,
    water_contents_pct,
)
from softground_settling.pond.track import Track, chosen_times, filling_days, forecast_fields
from softground_settling.pond.yano_model import YanoPond, filling_rate_cm_per_day
from softground_settling.schemas.predictions import MudLineForecast, MudProfile, YanoCurve
from softground_settling.schemas.quantities import LAST_DAY
from softground_settling.schemas.strength import FillStrengthRule
from softground_settling.strength import strength_ratio

_DEPTHS = np.linspace(0, 1, 41) ** 2


def yano_end_day(pond: YanoPond) -> float | None:
    """t100, which cannot come before the end of filling; None if it is out of reach."""
    day = max(pond.day_at(pond.final_height_m), pond.filling.end_day)
    return day if day <= LAST_DAY else None


def yano_forecast(
    pond: YanoPond,
    times_day: list[float] | None,
    profile_days: list[float] | None,
    strength: FillStrengthRule | None,
    notes: Notes,
) -> MudLineForecast:
    notes.use("yano-1985/eq-15", "yano-1985/eq-16", "yano-1985/eq-20")
    filling, anchor, end_day = pond.filling, pond.anchor, yano_end_day(pond)
    time = np.array(times_day) if times_day else chosen_times(filling, [], end_day, 100)
    days = [filling.end_day] if profile_days is None else profile_days
    track = pond.track(np.concatenate([time, days, filling_days(filling, 2)]))
    start_m = _virtual_start_m(pond, notes)
    review_yano(pond, notes)
    if any(day < filling.end_day for day in days):
        notes.warn(
            "no_profile",
            Message("Yano's profiles begin when filling ends."),
            "/profile_days",
            severity="note",
        )
    profiles = [
        _profile(pond, track, day, start_m, notes)
        for day in [*days, math.inf]
        if day >= filling.end_day
    ]
    if strength and strength.curve and end_day and end_day > filling.start_day:
        for profile in profiles:
            profile.time_factor = yano.time_factor(
                (end_day if profile.time_day is None else profile.time_day) - filling.start_day,
                profile.height_m,
                end_day - filling.start_day,
                pond.final_height_m,
            )
            ratio = strength_ratio(strength.curve, profile.time_factor, notes)
            if ratio is not None:
                profile.strength_kpa = [ratio * stress for stress in profile.overburden_kpa]
    elif strength:
        notes.warn(
            "no_strength",
            Message("Yano's method needs a curve and a t100."),
            "/strength",
            severity="note",
        )
    fields = forecast_fields(track, pond.case, time, start_m, notes)
    return MudLineForecast(
        model="yano-1985",
        **fields,
        surface_level_m=fields["level_m"],
        final_surface_level_m=fields["final_level_m"],
        load_kpa=[0.0] * len(time),
        end_of_consolidation_day=end_day,
        profiles=profiles[:-1],
        final_profile=profiles[-1],
        curve=YanoCurve(
            anchor=anchor.source,
            h1_m=anchor.h1_m,
            cs=anchor.cs,
            cs_standard_error=anchor.cs_standard_error,
            rms_residual_m=anchor.rms_residual_m,
            virtual_start_day=day if (day := pond.day_at(start_m)) <= LAST_DAY else None,
            virtual_start_height_m=start_m,
            extrapolation_ratio=_extrapolation(pond),
        ),
    )


def _virtual_start_m(pond: YanoPond, notes: Notes) -> float:
    """H'0 of eq. 15: the whole fill at one void ratio, before any effective stress."""
    filling, stated = pond.filling, pond.case.material.start_h2_cm
    if stated and pond.final_height_m < stated * filling.solids_m <= filling.slurry_m:
        return stated * filling.solids_m
    if stated:
        notes.warn(
            "virtual_start_unused",
            Message(
                "start_h2_cm does not put the virtual start between the placed slurry and the "
                "final height, so the slurry is used."
            ),
            "/material/start_h2_cm",
        )
    notes.assume(
        "material.start_h2_cm",
        filling.slurry_m / filling.solids_m,
        Message("Consolidation is counted from the slurry as placed."),
    )
    return filling.slurry_m


def _extrapolation(pond: YanoPond) -> float | None:
    tested = pond.case.material.tested_solids_height_cm
    return 100 * pond.filling.solids_m / tested if tested else None


def review_yano(pond: YanoPond, notes: Notes) -> None:
    """Warn where the method is stretched."""
    case, filling, ratio = pond.case, pond.filling, _extrapolation(pond)
    reach = (
        Message("The pond holds {ratio:.3g} times the solids of the tallest column.", ratio=ratio)
        if ratio
        else None
    )
    if pond.anchor.source == "columns":
        notes.warn(
            "extrapolated_from_columns",
            sentences(
                reach,
                Message(
                    "Times rest on h1 growing in proportion to Hs; prefer a field observation."
                ),
            ),
            "/material/h1_ratio",
        )
    elif ratio and ratio > 2:
        notes.warn(
            "extrapolated_from_columns", sentences(reach, Message("Eq. 9 is extended that far."))
        )
    if yano_end_day(pond) is None:
        notes.warn(
            "no_end_of_consolidation", Message("t100 lies beyond day {day:g}.", day=LAST_DAY)
        )
    if filling.end_day > filling.start_day and not case.filling:
        notes.warn(
            "filling_interpolated",
            Message(
                "With no measured `filling` relation the mud line rises in step with the solids, "
                "to eq. 7 at the end of filling. Fresh slurry stands higher: do not set a crest "
                "by this."
            ),
            "/placements",
        )
    if case.filling:
        _review_filling(pond, case.filling.filling_rate_cm_per_day, notes)
    water = water_contents_pct(
        np.array([lift.void_ratio for lift in filling.lifts]),
        case.material.specific_gravity,
        filling.fluid_gravity,
    )
    if water.min() < 499 or water.max() > 2001:
        notes.warn(
            "outside_range",
            Message(
                "Yano tested slurries of 500 to 2,000 % water content; this one is placed at "
                "{water:.0f} %.",
                water=water.min() if water.min() < 499 else water.max(),
            ),
            "/placements",
        )


def _review_filling(pond: YanoPond, tested: list[float], notes: Notes) -> None:
    notes.use("yano-1985/filling")
    filling = pond.filling
    for index, lift in enumerate(filling.lifts):
        rate = filling_rate_cm_per_day(lift, filling.area_m2)
        if not tested[0] * 0.99 <= rate <= tested[-1] * 1.01:
            notes.warn(
                "outside_filling_rates",
                Message(
                    "{rate:.3g} cm/day is outside the tested {least:g} to {most:g}; the nearest "
                    "test's ratio of rise to filling is used.",
                    rate=rate,
                    least=tested[0],
                    most=tested[-1],
                ),
                f"/placements/{index}",
            )
    before, after = pond.track(np.array([np.nextafter(filling.end_day, 0)])).height_m[:2]
    if abs(after - before) > 0.05 * before:
        notes.warn(
            "filling_disagrees",
            Message(
                "The filling relation ends at {before:.3g} m, but the curve after it starts at "
                "{after:.3g} m.",
                before=before,
                after=after,
            ),
            "/filling",
        )


def _profile(pond: YanoPond, track: Track, day: float, start_m: float, notes: Notes) -> MudProfile:
    filling, row = pond.filling, track.rows(np.array(day))
    gs, gf = pond.case.material.specific_gravity, filling.fluid_gravity
    height, solids_cm = float(track.height_m[row]), 100 * filling.solids_m
    depth = height * _DEPTHS
    ck, h2_cm = 1.0, height / filling.solids_m
    if height < start_m:
        degree = float(yano.degree_of_consolidation(np.array(height), start_m, pond.final_height_m))
        ck, h2_cm = yano.line_at_degree(
            degree, solids_cm, pond.ck, pond.h2_cm, start_m / filling.solids_m
        )
    elif height < filling.slurry_m:
        notes.warn(
            "before_virtual_start",
            Message(
                "On day {day:g} the mud is still settling as a suspension; its profile is the "
                "mean.",
                day=day,
            ),
            severity="note",
        )
    above_cm = yano.solids_above_cm(100 * depth, ck, h2_cm)
    voids: Array = yano.volume_ratios(above_cm, ck, h2_cm, filling.slurry_m / filling.solids_m) - 1
    return MudProfile(
        time_day=day if math.isfinite(day) else None,
        height_m=height,
        depth_m=depth.tolist(),
        level_m=(track.level_m[row] - depth).tolist(),
        void_ratio=voids.tolist(),
        water_content_pct=water_contents_pct(voids, gs, gf).tolist(),
        density_g_per_cm3=densities_g_per_cm3(voids, gs, gf).tolist(),
        overburden_kpa=(buoyant_weight_kn_per_m3(gs, gf) * above_cm / 100).tolist(),
        effective_stress_kpa=None,
        excess_pore_pressure_kpa=None,
    )
