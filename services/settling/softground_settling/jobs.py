"""The settling service's kinds of job. The solver is imported only when one is checked or run."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from softground.jobs.kinds import JobKind
from softground_settling.schemas.calibrations import MudCalibration, MudCalibrationRequest
from softground_settling.schemas.capacity import CapacityRequest, PondCapacity
from softground_settling.schemas.ensembles import Ensemble, EnsembleRequest
from softground_settling.schemas.improvements import Improvement, ImprovementRequest
from softground_settling.schemas.predictions import Prediction, PredictionRequest


def _lazy(module: str, function: str) -> Callable[..., Any]:
    return lambda *given: getattr(import_module(f"{__package__}.{module}"), function)(*given)


PREDICTIONS = JobKind(
    name="prediction",
    path="/v1/settling/predictions",
    description="Forecast a pond's mud line and profiles by Yano's method, finite strain, or both.",
    request=PredictionRequest,
    result=Prediction,
    run=_lazy("pond.prediction", "run_prediction"),
    check=_lazy("checks", "check_case"),
)
CALIBRATIONS = JobKind(
    name="mud_calibration",
    path="/v1/settling/calibrations",
    description="Fit the finite-strain laws to settling columns and other laboratory points.",
    request=MudCalibrationRequest,
    result=MudCalibration,
    run=_lazy("laboratory.calibration_report", "run_calibration"),
    check=_lazy("checks", "check_calibration"),
)
CAPACITY = JobKind(
    name="capacity_check",
    path="/v1/settling/capacity",
    description="Find whether a schedule fits a pond, how much would, and under what crest.",
    request=CapacityRequest,
    result=PondCapacity,
    run=_lazy("pond.capacity", "run_capacity"),
    check=_lazy("checks", "check_capacity"),
    chunk=_lazy("pond.member_solves", "solve_chunk"),
)
ENSEMBLES = JobKind(
    name="ensemble",
    path="/v1/settling/ensembles",
    description="Turn uncertain inputs into P10 to P90 curves and a probability of overtopping.",
    request=EnsembleRequest,
    result=Ensemble,
    run=_lazy("pond.ensemble", "run_ensemble"),
    check=_lazy("checks", "check_ensemble"),
    chunk=_lazy("pond.member_solves", "solve_chunk"),
)
IMPROVEMENTS = JobKind(
    name="improvement",
    path="/v1/settling/improvements",
    description="Find the cap, drains and surcharge that make a filled pond ready for hand-over.",
    request=ImprovementRequest,
    result=Improvement,
    run=_lazy("pond.improvement", "run_improvement"),
    check=_lazy("checks", "check_improvement"),
    chunk=_lazy("pond.member_solves", "solve_chunk"),
)
KINDS = (PREDICTIONS, CALIBRATIONS, CAPACITY, ENSEMBLES, IMPROVEMENTS)
