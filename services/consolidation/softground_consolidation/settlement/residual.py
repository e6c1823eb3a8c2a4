"""The settlement that is still to come at hand-over."""

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.schemas.settlement import ResidualSettlement, SettlementCase
from softground_consolidation.settlement.model import SERVICE_LIFE_DAY, Model

_NOTABLE_HEAVE_M = 0.005


def residual_settlement(
    case: SettlementCase, handover_day: float, life_day: float | None, notes: Notes
) -> ResidualSettlement:
    """From a solve of its own: the output times cannot move it, so a design checks out exactly."""
    model = Model(case, notes, np.array([handover_day], dtype=float))
    notes.use("settlement/residual")
    if life_day is None and model.creep != "none":
        notes.assume("/service_life_day", SERVICE_LIFE_DAY, Message("Fifty years of creep count."))
    residual = residual_of(model, handover_day, life_day)
    path = model.primary.step_compression_m[model.primary.step_day >= handover_day].sum(axis=1)
    if (heave := -np.diff(path).clip(max=0).sum()) > _NOTABLE_HEAVE_M:
        message = Message(
            "After hand-over the surface rises by {heave:.3g} m, and sinks by {sinking:.3g} m "
            "before creep. The residual is their difference.",
            heave=heave,
            sinking=max(residual.primary_m + heave, 0),
        )
        notes.warn("residual_net_of_rebound", message, "/handover_day")
    return residual


def residual_of(model: Model, handover_day: float, life_day: float | None) -> ResidualSettlement:
    """All the primary settlement that is left, and creep over the service life."""
    days = np.array([handover_day, handover_day + (life_day or SERVICE_LIFE_DAY)])
    total, primary = model.total(days)[0].sum(axis=1), model.primary_m(days).sum(axis=1)
    left, creep = model.final_m - primary[0], np.diff(total - primary)[0]
    return ResidualSettlement(
        handover_day=handover_day,
        settlement_at_handover_m=total[0],
        residual_settlement_m=left + creep,
        primary_m=left,
        creep_m=creep,
    )
