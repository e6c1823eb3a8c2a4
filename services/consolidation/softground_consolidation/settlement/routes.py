"""Routes for settlement and design."""

from collections.abc import Callable
from typing import TypeVar

from anyio import to_thread
from fastapi import APIRouter

from softground.shares import Turns
from softground_consolidation.schemas import design as asked
from softground_consolidation.schemas.settlement import (
    SettlementAnswer,
    SettlementBatchAnswer,
    SettlementBatchRequest,
    SettlementRequest,
)
from softground_consolidation.settlement import design
from softground_consolidation.settlement.batch import forecast_batch
from softground_consolidation.settlement.forecast import forecast

router = APIRouter(prefix="/v1/consolidation", tags=["consolidation"])

_Request = TypeVar("_Request")
_Answer = TypeVar("_Answer")
# Searches wait in lanes of their own, so they cannot use up the shared threads.
_SEARCHES = Turns(8, per_key=3)


async def _search(work: Callable[[_Request], _Answer], request: _Request) -> _Answer:
    async with _SEARCHES.take():
        return await to_thread.run_sync(work, request)


@router.post("/settlement")
def forecast_settlement(request: SettlementRequest) -> SettlementAnswer:
    """Settlement and pore pressure of layered ground against time."""
    return forecast(request)


@router.post("/settlement-batch")
async def forecast_settlements(request: SettlementBatchRequest) -> SettlementBatchAnswer:
    """Many settlement cases at once. One that is refused does not affect the others."""
    return await forecast_batch(request)


@router.post("/drain-spacing")
async def design_drain_spacing(request: asked.DrainSpacingRequest) -> asked.DrainSpacingAnswer:
    """The widest drain spacing that keeps settlement after hand-over within a limit."""
    return await _search(design.drain_spacing, request)


@router.post("/surcharge")
async def design_surcharge(request: asked.SurchargeRequest) -> asked.SurchargeAnswer:
    """The least temporary load that keeps settlement after hand-over within a limit."""
    return await _search(design.surcharge, request)


@router.post("/fill-thickness")
async def design_fill_thickness(request: asked.FillThicknessRequest) -> asked.FillThicknessAnswer:
    """The fill to place so that its surface ends at a target height."""
    return await _search(design.fill_thickness, request)


@router.post("/creep-comparison")
async def compare_creep(request: asked.CreepComparisonRequest) -> asked.CreepComparisonAnswer:
    """One case with no creep, with creep after primary, and with creep during it (isotache)."""
    return await _search(design.compare_creep, request)
