"""Surface, compressibility and strength of sandy clay."""

from fastapi import APIRouter

from softground.messages import Message
from softground.notes import Notes
from softground.schema import Input
from softground_consistency import compression, strength, surface
from softground_consistency.plasticity import exceeds
from softground_consistency.routes.mixture_checks import is_non_plastic
from softground_consistency.routes.strength_table import (
    CORRECTION_DOMINATES,
    LITTLE_CLAY,
    STEEP_CLAY_PCT,
)
from softground_consistency.schemas.properties import (
    CompressionIndexAnswer,
    CompressionIndexRequest,
    SpecificSurfaceAnswer,
    SpecificSurfaceRequest,
    StrengthCorrectionAnswer,
    StrengthCorrectionRequest,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

# Of the mixtures in Kumamoto's Table 3.
_TESTED_PLASTICITY = (7.4, 137.6)


@router.post("/specific-surface")
async def estimate_specific_surface(request: SpecificSurfaceRequest) -> SpecificSurfaceAnswer:
    """Specific surface of fines and of their mixture with sand, to or from the liquid limit."""
    notes = Notes("kumamoto-2014/eq-3", "kumamoto-2014/eq-6", "kumamoto-2014/eq-7")
    _assume_default(request, "fines_content_pct", Message("Pure fines."), notes)
    _assume_default(
        request, "coarse_specific_surface_m2_per_g", Message("Negligible beside clay's."), notes
    )
    fines = request.fines_specific_surface_m2_per_g or 0.0
    if request.fines_liquid_limit_pct is not None:
        fines = surface.surface_from_liquid_limit(request.fines_liquid_limit_pct)
    fines_pct = request.fines_content_pct
    mixed = surface.mixture_surface(fines, request.coarse_specific_surface_m2_per_g, fines_pct)
    if non_plastic := is_non_plastic(fines_pct):
        message = Message("At 20 % fines or less the soil has no liquid limit.")
        notes.warn("non_plastic", message, "/fines_content_pct")
    return SpecificSurfaceAnswer(
        fines_specific_surface_m2_per_g=fines,
        fines_liquid_limit_pct=surface.liquid_limit_from_surface(fines),
        specific_surface_m2_per_g=mixed,
        liquid_limit_pct=None if non_plastic else surface.liquid_limit_from_surface(mixed),
        **notes.fields(),
    )


@router.post("/compression-index")
async def estimate_compression_index(request: CompressionIndexRequest) -> CompressionIndexAnswer:
    """Cc from the limits by each of the relations in Kumamoto's paper."""
    notes = Notes("kumamoto-2014/eq-12")
    liquid, plastic = request.liquid_limit_pct, request.plastic_limit_pct
    found = {
        "from_liquid_limit_europe": compression.from_liquid_limit(liquid, *compression.EUROPE),
        "from_liquid_limit_japan": compression.from_liquid_limit(liquid, *compression.JAPAN),
    }
    if local := request.liquid_limit_coefficients:
        found["from_liquid_limit_local"] = compression.from_liquid_limit(liquid, local.a, local.b)
    if plastic is not None:
        notes.use("kumamoto-2014/eq-14")
        found["from_plasticity_index"] = compression.from_plasticity_index(liquid - plastic)
        low, high = _TESTED_PLASTICITY
        if exceeds(low, liquid - plastic) or exceeds(liquid - plastic, high):
            message = Message("Cc = 0.0133 Ip was fitted to mixtures with Ip from about 8 to 138.")
            notes.warn("outside_tested_range", message, "/liquid_limit_pct")
        if both := request.both_limits_coefficients:
            notes.use("kumamoto-2014/eq-13")
            found["from_both_limits"] = compression.from_both_limits(
                liquid, plastic, both.a, both.b
            )
    for name, value in found.items():
        if value <= 0:
            message = Message("{name} gives no positive Cc for so lean a soil.", name=name)
            notes.warn("relation_not_positive", message, "/liquid_limit_pct", severity="note")
    positive = {name: value for name, value in found.items() if value > 0}
    nulls = dict.fromkeys(CompressionIndexAnswer.model_fields)
    return CompressionIndexAnswer(**(nulls | positive | notes.fields()))


@router.post("/strength-correction")
async def correct_unconfined_strength(
    request: StrengthCorrectionRequest,
) -> StrengthCorrectionAnswer:
    """In-situ shear strength of a sandy clay, which qu / 2 understates."""
    notes = Notes(*(f"kumamoto-2014/eq-{number}" for number in (15, 17, 18)))
    alpha, beta = strength.correction_factors(request.clay_content_pct)
    if request.clay_content_pct < STEEP_CLAY_PCT:
        notes.warn("little_clay", LITTLE_CLAY, "/clay_content_pct", severity="critical")
    k0, ratio = _mean_stress_ratio(request, notes)
    pore_pressure = _pore_pressure(request, notes)
    mean_total = ratio * request.vertical_effective_stress_kpa + pore_pressure
    corrected = strength.shear_strength(request.qu_kpa, mean_total, alpha, beta)
    if beta * mean_total > alpha * request.qu_kpa / 2:
        notes.warn("correction_dominates", CORRECTION_DOMINATES)
    notes.use("kumamoto-2014/eq-25")
    return StrengthCorrectionAnswer(
        shear_strength_kpa=corrected,
        uncorrected_shear_strength_kpa=request.qu_kpa / 2,
        alpha=alpha,
        beta=beta,
        k0=k0,
        mean_stress_ratio=ratio,
        pore_pressure_kpa=pore_pressure,
        mean_total_stress_kpa=mean_total,
        **notes.fields(),
    )


def _mean_stress_ratio(
    request: StrengthCorrectionRequest, notes: Notes
) -> tuple[float | None, float]:
    k0 = request.k0
    if request.friction_angle_deg is not None:
        notes.use("kumamoto-2014/eq-20")
        k0 = strength.k0_from_friction_angle(request.friction_angle_deg)
    if k0 is None:
        notes.use("kumamoto-2014/eq-23")
        notes.assume("k0", 0.55, Message("The paper's mean effective stress, 0.7 of the vertical."))
        return None, strength.PAPER_MEAN_STRESS_RATIO
    notes.use("kumamoto-2014/eq-19")
    return k0, strength.mean_stress_ratio(k0)


def _pore_pressure(request: StrengthCorrectionRequest, notes: Notes) -> float:
    if request.pore_pressure_kpa is not None:
        return request.pore_pressure_kpa
    notes.use("kumamoto-2014/eq-24")
    _assume_default(request, "water_unit_weight_kn_per_m3", Message("Fresh water."), notes)
    if request.water_depth_m is None:
        notes.assume("water_depth_m", 0, Message("The water stands at the ground surface."))
    head = (request.water_depth_m or 0) + (request.depth_m or 0)
    return request.water_unit_weight_kn_per_m3 * head


def _assume_default(request: Input, field: str, reason: Message, notes: Notes) -> None:
    if field not in request.model_fields_set:
        notes.assume(field, getattr(request, field), reason)
