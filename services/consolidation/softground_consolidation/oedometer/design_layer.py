"""From a stage table to design values, and to a layer for a settlement forecast."""

from statistics import fmean

import numpy as np
from pydantic import ValidationError

from softground.messages import Message
from softground.notes import Notes
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consolidation.schemas.ground import SettlementLayer
from softground_consolidation.schemas.oedometer_curve import CompressionCurveResult
from softground_consolidation.schemas.oedometer_test import (
    OedometerDesignValues,
    OedometerLayer,
    OedometerStageRow,
    OedometerTestRequest,
)

_USUAL_PARTICLE_DENSITY = 2.65
_MINERAL_VOID_RATIO = 4
_SAME_STRESS_SHARE = 0.05


def design_values(
    request: OedometerTestRequest,
    rows: list[OedometerStageRow],
    curve: CompressionCurveResult | None,
    notes: Notes,
) -> OedometerDesignValues | None:
    """cv at the mean design stress, or its geometric mean beyond yield; Cα beyond yield."""
    loaded = [row for row in rows if row.branch == "loading" and row.cv_cm2_per_day]
    if not loaded:
        notes.warn("no_design_values", Message("No loading stage gives a cv."))
        return None
    notes.use("oedometer/design-values")
    yield_kpa = curve.adopted_yield_stress_kpa if curve else None
    beyond = [row for row in loaded if row.mean_stress_kpa >= (yield_kpa or 0)] or loaded[-1:]
    used, stress = beyond, None
    if request.in_situ_stress_kpa and request.load_kpa:
        stress = request.in_situ_stress_kpa + request.load_kpa / 2
        above = int(np.searchsorted([row.mean_stress_kpa for row in loaded], stress))
        used = loaded[max(above - 1, 0) : above + 1]
        if len(used) == 1 and abs(stress / used[0].mean_stress_kpa - 1) > _SAME_STRESS_SHARE:
            message = Message(
                "{stress:g} kPa is outside the test's mean stresses; the nearest cv is used.",
                stress=stress,
            )
            notes.warn("design_stress_not_tested", message, "/load_kpa")
    elif request.load_kpa:
        message = Message("load_kpa is used only with in_situ_stress_kpa.")
        notes.warn("load_not_used", message, "/load_kpa")
    logs = np.log([row.cv_cm2_per_day or 0 for row in used])
    if stress is None:
        cv = float(np.exp(logs.mean()))
        if yield_kpa is None:
            message = Message(
                "Without a yield stress, the design cv is the mean of every loading stage."
            )
            notes.warn("design_range_unknown", message)
    else:
        means = np.log([row.mean_stress_kpa for row in used])
        cv = float(np.exp(np.interp(np.log(stress), means, logs)))
    return OedometerDesignValues(
        stress_kpa=stress,
        stages=[row.stage for row in used],
        cv_cm2_per_day=cv,
        cv_m2_per_year=cv * M2_PER_YEAR_PER_CM2_PER_DAY,
        c_alpha_strain=_mean([row.c_alpha_strain for row in beyond]),
        c_alpha_e=_mean([row.c_alpha_e for row in beyond]),
    )


def design_layer(
    request: OedometerTestRequest,
    e0: float | None,
    curve: CompressionCurveResult | None,
    design: OedometerDesignValues | None,
    notes: Notes,
) -> OedometerLayer | None:
    """A saturated layer with the specimen's initial void ratio as its void ratio in situ."""
    if not (e0 and curve and design and curve.adopted_yield_stress_kpa):
        notes.warn(
            "no_layer",
            Message("A layer needs a void ratio, Cc, a yield stress and a cv."),
            severity="note",
        )
        return None
    if request.layer_thickness_m is None:
        notes.assume(
            "layer_thickness_m", 1, Message("A placeholder: set the layer's own thickness.")
        )
    density = _particle_density(request, e0, notes)
    layer = OedometerLayer.model_validate(
        {
            "thickness_m": request.layer_thickness_m or 1,
            "unit_weight_kn_per_m3": WATER_UNIT_WEIGHT_KN_PER_M3 * (density + e0) / (1 + e0),
            "compression": {
                "model": "cc",
                "void_ratio": e0,
                "compression_index": curve.compression_index,
                "swelling_index": curve.swelling_index,
                "yield_stress_kpa": curve.adopted_yield_stress_kpa,
            },
            "cv_m2_per_year": design.cv_m2_per_year,
        }
    )
    try:
        SettlementLayer.model_validate(layer.model_dump())
    except ValidationError as error:
        field = error.errors()[0]["loc"][-1:] or ("layer",)
        notes.warn(
            "no_layer",
            Message("The test's {field} is outside what a forecast accepts.", field=field[0]),
            severity="note",
        )
        return None
    return layer


def _particle_density(request: OedometerTestRequest, e0: float, notes: Notes) -> float:
    if request.particle_density_g_per_cm3:
        return request.particle_density_g_per_cm3
    if request.dry_density_g_per_cm3:
        return request.dry_density_g_per_cm3 * (1 + e0)
    density, reason = (
        _USUAL_PARTICLE_DENSITY,
        Message("That of quartz; it sets the layer's unit weight."),
    )
    if request.water_content_pct:
        density, reason = 100 * e0 / request.water_content_pct, Message("e / w, if saturated.")
    elif e0 > _MINERAL_VOID_RATIO:
        message = Message(
            "So loose a soil may be organic, and lighter than the layer's unit weight."
        )
        notes.warn("particle_density_missing", message, "/particle_density_g_per_cm3")
    notes.assume("particle_density_g_per_cm3", density, reason)
    return density


def _mean(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
