"""The routes that forecast from settlement plates."""

from fastapi import APIRouter

from softground_consolidation.back_analysis.forecast import answer_back_analysis
from softground_consolidation.back_analysis.site import answer_plates
from softground_consolidation.schemas.back_analysis import BackAnalysisAnswer, BackAnalysisRequest
from softground_consolidation.schemas.plates import PlatesAnswer, PlatesRequest

router = APIRouter(prefix="/v1/consolidation", tags=["consolidation"])


@router.post("/back-analysis")
def back_analyse_plate(request: BackAnalysisRequest) -> BackAnalysisAnswer:
    """Forecast a settlement plate by Asaoka's method, a hyperbola and a fit of the model."""
    return answer_back_analysis(request)


@router.post("/plates")
def judge_plates(request: PlatesRequest) -> PlatesAnswer:
    """Judge a site's plates: residual settlement, removal of the surcharge, and toe movement."""
    return answer_plates(request)
