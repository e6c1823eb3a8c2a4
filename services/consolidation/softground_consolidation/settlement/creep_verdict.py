"""Whether a verdict stands under the other model of creep."""

from contextlib import suppress

import numpy as np

from softground.errors import NotConvergedError
from softground.messages import Message, sentences
from softground.notes import Notes
from softground.rounding import rounded_apart
from softground_consolidation.schemas.design import IsotacheSurcharge
from softground_consolidation.schemas.settlement import ResidualSettlement
from softground_consolidation.settlement.model import Model
from softground_consolidation.settlement.residual import residual_of

_CODE = "creep_models_disagree"
# A design only just meets its limit, so the two must differ by a tenth of it, and by 5 mm.
_NOTABLE_SHARE, _NOTABLE_M = 0.1, 0.005
_NOTABLE_HEIGHT_M = 0.05
_NOTABLE_KPA = 5.0
_ADVICE = Message(
    "Isotaches allow for unloading but depend much on the yield stress; compare the two in "
    "creep-comparison."
)


def warn_if_residual_verdict_turns(
    model: Model, own: ResidualSettlement, life_day: float | None, limit_m: float, notes: Notes
) -> None:
    """Warn where one model meets the limit and the other does not."""
    if not (other := model.with_other_creep()):
        return
    with suppress(NotConvergedError):  # A second opinion must not cost the answer.
        own_m = own.residual_settlement_m
        other_m = residual_of(other, own.handover_day, life_day).residual_settlement_m
        notable = abs(other_m - own_m) > max(_NOTABLE_SHARE * limit_m, _NOTABLE_M)
        if notable and (own_m <= limit_m) != (other_m <= limit_m):
            residuals = {model.creep: own_m, other.creep: other_m}
            message = Message(
                "The verdict depends on the creep model. Against a limit of {limit:g} m, the "
                "residual is {after:g} m with creep after primary, and {isotache:g} m with "
                "isotaches.",
                limit=limit_m,
                after=rounded_apart(residuals["after-primary"], limit_m),
                isotache=rounded_apart(residuals["isotache"], limit_m),
            )
            notes.warn(_CODE, sentences(message, _ADVICE), "/creep")


def warn_if_height_is_missed(model: Model, day: float, own_m: float, notes: Notes) -> None:
    """Warn where the other model's settlement by this day differs by a tenth, and by 5 cm."""
    if not (other := model.with_other_creep()):
        return
    with suppress(NotConvergedError):
        other_m = float(other.total(np.array([day]))[0].sum())
        if abs(other_m - own_m) > max(_NOTABLE_SHARE * abs(own_m), _NOTABLE_HEIGHT_M):
            settlements = {model.creep: own_m, other.creep: other_m}
            message = Message(
                "The height depends on the creep model. By the target day this fill settles "
                "{after:.2f} m with creep after primary, and {isotache:.2f} m with isotaches.",
                after=settlements["after-primary"],
                isotache=settlements["isotache"],
            )
            notes.warn(_CODE, sentences(message, _ADVICE), "/case/creep")


def warn_if_surcharges_differ(
    after_kpa: float | None, other: IsotacheSurcharge, notes: Notes
) -> None:
    """Warn where isotaches need a tenth and 5 kPa less, or serve where nothing did.

    Where they need more, the design's residual fails under them, and that is warned of already.
    """
    if (isotache_kpa := other.surcharge_kpa) is None:
        return
    if after_kpa is None or after_kpa - isotache_kpa > max(
        _NOTABLE_SHARE * after_kpa, _NOTABLE_KPA
    ):
        message = Message(
            "With isotaches, which take credit for the surcharge, {surcharge:g} kPa meets the "
            "limit. Set creep to isotache for that design's forecast.",
            surcharge=isotache_kpa,
        )
        notes.warn(_CODE, message, "/case/creep")
