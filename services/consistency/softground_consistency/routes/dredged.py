"""The limits of dredged clay and of the fill it becomes; salt in its water content."""

from fastapi import APIRouter

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consistency import dredged
from softground_consistency.mixtures import DILUTION, YANO_SEAWATER, MixingLaw
from softground_consistency.routes.mixture_checks import (
    impossible_fines,
    is_impossible,
    is_non_plastic,
)
from softground_consistency.schemas.common import ConsistencyLimits
from softground_consistency.schemas.dredged import (
    DredgedFinesAnswer,
    DredgedFinesRequest,
    DredgedSample,
    FillLimits,
    SaltCorrectionAnswer,
    SaltCorrectionRequest,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

# Leaching takes Yano's intercepts to zero, which leaves simple dilution.
_LAWS = {"seawater": YANO_SEAWATER, "leached": DILUTION}


@router.post("/dredged-fines")
async def predict_dredged_fines(request: DredgedFinesRequest) -> DredgedFinesAnswer:
    """Sand-free and apparent limits of a seabed clay, and the limits of its fill."""
    notes = Notes(*(f"yano-1985/eq-{number}" for number in (1, 2, 3, 4)))
    if "pore_water" not in request.model_fields_set:
        notes.assume(
            "pore_water", request.pore_water, Message("Marine clay that has not been leached.")
        )
    law = _LAWS[request.pore_water]
    seabed = _sand_free(request, law, "", notes)
    apparent = _apparent(request, seabed, "", notes)
    if apparent is None:
        message = Message("The apparent liquid limit needs coarse_silt_ratio.")
        notes.warn("coarse_silt_missing", message, "/coarse_silt_ratio", severity="note")
    source, sand_free, reslurried_apparent = request.reslurried or request, seabed, None
    if request.reslurried:
        sand_free = _sand_free(source, law, "/reslurried", notes)
        reslurried_apparent = _apparent(source, sand_free, "/reslurried", notes)
    else:
        notes.warn(
            "not_reslurried",
            Message(
                "Yano's fills had lower limits than their seabed predicted, by an amount that "
                "varies with the soil. Test a sample slurried in seawater to allow for it."
            ),
            "/reslurried",
        )
    fill = _fill(request, source, sand_free, law, notes)
    if request.pore_water == "leached" and (apparent or reslurried_apparent):
        message = Message("The effect of coarse silt was measured only in seawater.")
        notes.warn("leached_coarse_silt", message, "/pore_water")
    return DredgedFinesAnswer(
        sand_free=seabed,
        apparent_liquid_limit_pct=apparent,
        reslurried_apparent_liquid_limit_pct=reslurried_apparent,
        fill=fill,
        **notes.fields(),
    )


@router.post("/salt-correction")
async def correct_water_content_for_salt(request: SaltCorrectionRequest) -> SaltCorrectionAnswer:
    """Water content as pore fluid over solids, without the salt that the oven leaves behind."""
    notes = Notes("salt-correction")
    water, salinity = request.water_content_pct, request.salinity_pct
    if "salinity_pct" not in request.model_fields_set:
        notes.assume("salinity_pct", salinity, Message("Open seawater."))
    salt = dredged.salt_in_dry_mass(water, salinity)
    if salt >= 1:
        raise InputError(
            "/water_content_pct",
            Message(
                "Pore fluid of {salinity:g} % salinity with no soil in it dries to {most:.0f} %, "
                "so the water content must be below that; got {water:g}.",
                salinity=salinity,
                most=water / salt,
                water=water,
            ),
        )
    if salt > 0.5:
        message = Message(
            "Most of the dried mass is salt, so the result hangs on the exact salinity."
        )
        notes.warn("mostly_salt", message, "/salinity_pct")
    return SaltCorrectionAnswer(
        corrected_water_content_pct=dredged.salt_corrected_water_content(water, salinity),
        salt_in_dry_mass_pct=100 * salt,
        **notes.fields(),
    )


def _sand_free(sample: DredgedSample, law: MixingLaw, at: str, notes: Notes) -> ConsistencyLimits:
    fines_pct = 100 - sample.sand_content_pct
    liquid, plastic = law.unmix(sample.liquid_limit_pct, sample.plastic_limit_pct, fines_pct)
    if is_impossible(liquid, plastic):
        raise InputError(f"{at}/plastic_limit_pct", impossible_fines("yano-1985", liquid, plastic))
    if law.share(fines_pct) < 1 / 3:
        message = Message("So much sand more than triples any error in the measured limits.")
        notes.warn("error_amplified", message, f"{at}/sand_content_pct")
    return ConsistencyLimits(
        liquid_limit_pct=liquid, plastic_limit_pct=plastic, plasticity_index=liquid - plastic
    )


def _apparent(
    sample: DredgedSample, sand_free: ConsistencyLimits, at: str, notes: Notes
) -> float | None:
    if sample.coarse_silt_ratio is None:
        return None
    notes.use("yano-1985/eq-5", "yano-1985/eq-6")
    _check_ratio(sample.coarse_silt_ratio, at, notes)
    return dredged.apparent_liquid_limit(sand_free.liquid_limit_pct, sample.coarse_silt_ratio)


def _check_ratio(ratio: float, at: str, notes: Notes) -> None:
    low, high = dredged.LINEAR_COARSE_SILT_RATIOS
    if not low <= ratio <= high:
        notes.warn(
            "outside_tested_range",
            Message(
                "The liquid limit is linear in the coarse-silt ratio only from {low} to {high}; "
                "it rises steeply below and levels off above. Got {ratio:g}.",
                low=low,
                high=high,
                ratio=ratio,
            ),
            f"{at}/coarse_silt_ratio",
        )


def _fill(
    request: DredgedFinesRequest,
    source: DredgedSample,
    sand_free: ConsistencyLimits,
    law: MixingLaw,
    notes: Notes,
) -> FillLimits | None:
    sand, ratio = request.fill.sand_content_pct, request.fill.coarse_silt_ratio
    liquid = sand_free.liquid_limit_pct
    if "sand_content_pct" not in request.fill.model_fields_set:
        notes.assume("fill.sand_content_pct", sand, Message("Sand settles out near the discharge."))
    if ratio is None:
        ratio = source.coarse_silt_ratio
        reason = Message(
            "As in the sample. The more coarse silt settles out, the higher the liquid limit."
        )
        notes.assume("fill.coarse_silt_ratio", ratio, reason)
    elif source.coarse_silt_ratio is None:
        pointer = "/reslurried/coarse_silt_ratio" if request.reslurried else "/coarse_silt_ratio"
        raise InputError(
            pointer, Message("The fill's coarse_silt_ratio needs the sample's beside it.")
        )
    else:
        _check_ratio(ratio, "/fill", notes)
        apparent = dredged.apparent_liquid_limit(liquid, source.coarse_silt_ratio)
        liquid = dredged.sand_free_liquid_limit(apparent, ratio)
    # Yano holds the plastic limit constant as the coarse silt varies.
    if liquid <= sand_free.plastic_limit_pct or is_non_plastic(100 - sand):
        notes.warn("non_plastic", Message("So coarse a fill would not be plastic."), "/fill")
        return None
    liquid, plastic = law.mix(liquid, sand_free.plastic_limit_pct, 100 - sand)
    return FillLimits(
        sand_content_pct=sand,
        coarse_silt_ratio=ratio,
        liquid_limit_pct=liquid,
        plastic_limit_pct=plastic,
        plasticity_index=liquid - plastic,
    )
