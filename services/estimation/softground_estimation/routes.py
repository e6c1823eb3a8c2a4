"""The estimation service's routes."""

from anyio import to_thread
from fastapi import APIRouter, Response

from softground.memory import afford
from softground_estimation.calibration import calibrate
from softground_estimation.parameters import sample_parameters, table_parameters
from softground_estimation.schemas.calibration import CalibrationAnswer, CalibrationRequest
from softground_estimation.schemas.parameters import (
    ParametersAnswer,
    ParametersRequest,
    ParametersTableAnswer,
    ParametersTableRequest,
)
from softground_estimation.schemas.shear import (
    DirectShearTestsAnswer,
    DirectShearTestsRequest,
    TriaxialTestsAnswer,
    TriaxialTestsRequest,
)
from softground_estimation.schemas.strata import StrataAnswer, StrataRequest
from softground_estimation.shear.direct import interpret_direct_shear
from softground_estimation.shear.triaxial import interpret_triaxial
from softground_estimation.strata.values import strata_values

_BYTES_PER_STRATUM, _BYTES_PER_LAYER = 14_000, 3_000

router = APIRouter(prefix="/v1/estimation", tags=["estimation"])


@router.post("/parameters")
def estimate_parameters(request: ParametersRequest) -> ParametersAnswer:
    """Soil parameters by the shortest chain from whatever was measured, with 90 % bands."""
    return sample_parameters(request)


@router.post("/parameters-table", response_model=ParametersTableAnswer)
def estimate_parameters_table(request: ParametersTableRequest) -> Response:
    """`parameters` for many samples. A bad row is reported and the others are answered."""
    return Response(table_parameters(request), media_type="application/json")


@router.post("/strata")
async def estimate_strata(request: StrataRequest) -> StrataAnswer:
    """One set of design values for each stratum of clay, silt or peat, with their scatter."""
    layers = sum(len(stratum.layers) for stratum in request.strata)
    await afford(_BYTES_PER_STRATUM * len(request.strata) + _BYTES_PER_LAYER * layers)
    return await to_thread.run_sync(strata_values, request)


@router.post("/calibration")
def calibrate_correlations(request: CalibrationRequest) -> CalibrationAnswer:
    """Compare the correlations with refits to your own samples, and return a set to use."""
    return calibrate(request)


@router.post("/triaxial-tests")
def interpret_triaxial_tests(request: TriaxialTestsRequest) -> TriaxialTestsAnswer:
    """Peak, steady and dilatancy-corrected strength, and the critical void ratio, when drained."""
    return interpret_triaxial(request)


@router.post("/direct-shear-tests")
def interpret_direct_shear_tests(request: DirectShearTestsRequest) -> DirectShearTestsAnswer:
    """Peak, steady and corrected strengths of drained direct shear tests, with c and φ."""
    return interpret_direct_shear(request)
