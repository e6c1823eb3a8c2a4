"""A calibration's answer: the laws, how well the data fix them, and the residuals."""

import math
from typing import Literal

import numpy as np
from pydantic import ValidationError

from softground.errors import NotConvergedError
from softground.jobs.kinds import ChunkContext
from softground.messages import Message, sentences
from softground.notes import Notes
from softground.units import MINUTES_PER_DAY
from softground_settling.laboratory.calibration import LawFit, LawProblem
from softground_settling.phases import fluid_gravity
from softground_settling.regression import student_90
from softground_settling.schemas.calibrations import (
    ColumnResiduals,
    MudCalibration,
    MudCalibrationRequest,
    MudLawParameter,
)
from softground_settling.schemas.ensembles import InputCovariance
from softground_settling.schemas.materials import Mud

_NAMES: tuple[Literal["a", "b", "c_m_per_s", "d"], ...] = ("a", "b", "c_m_per_s", "d")
_LAWS = ("compressibility", "compressibility", "permeability", "permeability")
_LOGARITHMIC = (True, False, True, False)
_REMEDIES = {
    "compressibility": Message(
        "Run columns of other heights to the end, or add compression_points."
    ),
    "permeability": Message("Test another water content, or add permeability_points."),
}


def law_problem(request: MudCalibrationRequest, notes: Notes) -> LawProblem:
    gf = fluid_gravity(request.fluid_specific_gravity, "fluid_specific_gravity", notes)
    return LawProblem(request, gf)


def run_calibration(request: MudCalibrationRequest, job: ChunkContext) -> MudCalibration:
    notes = Notes("gibson-1967", "settling/calibration")
    problem = law_problem(request, notes)
    fit = problem.fit(job.progress)
    log_a, b, log_c, d = fit.values.tolist()
    parameters = _parameters(fit, notes)
    free = [index for index, one in enumerate(parameters) if one.status != "held"]
    covariance = None
    if all(one.status != "undetermined" for one in parameters):
        covariance = InputCovariance(
            pointers=[f"/material/{_LAWS[index]}/{_NAMES[index]}" for index in free],
            logarithmic=[_LOGARITHMIC[index] for index in free],
            matrix=fit.covariance[np.ix_(free, free)].tolist(),
        )
    greatest = max([*problem.base_kpa, *problem.stress_kpa])
    _review(request, fit, greatest, notes)
    fitted_k = log_c + d * np.log(problem.k_void_ratio)
    return MudCalibration(
        material=_material(problem, parameters, greatest),
        parameters=parameters,
        covariance=covariance,
        columns=[_residuals(problem, fit, index) for index in range(len(request.columns))],
        void_ratio_residuals=(
            problem.void_ratio - math.exp(log_a) * problem.stress_kpa**b
        ).tolist(),
        log10_permeability_residuals=((np.log(problem.k_m_per_s) - fitted_k) / np.log(10)).tolist(),
        greatest_stress_kpa=greatest,
        **notes.fields(),
    )


def _parameters(fit: LawFit, notes: Notes) -> list[MudLawParameter]:
    """Undetermined: at a bound, or with a 90 % interval too wide to forecast by.

    That is a factor of 2 either way on a, 100 on c, or half its own size on an exponent.
    """
    half = student_90(fit.freedom) * np.sqrt(np.diag(fit.covariance))
    widest = [math.log(2), abs(fit.values[1]) / 2, math.log(100), max(fit.values[3] / 2, 0.5)]
    loose = (half > widest) | fit.at_bound
    # A coefficient is only as good as the exponent that carries it out of the data's range.
    loose[[0, 2]] |= fit.at_bound[[1, 3]]
    parameters = []
    for index, name in enumerate(_NAMES):
        spread = 0 if loose[index] else half[index]
        values = fit.values[index] + np.array([0, -spread, spread])
        value, low, high = (np.exp(values) if _LOGARITHMIC[index] else values).tolist()
        if spread:
            one = MudLawParameter(name=name, value=value, low=low, high=high, status="determined")
        else:
            status: Literal["undetermined", "held"] = "undetermined" if loose[index] else "held"
            one = MudLawParameter(name=name, value=value, low=None, high=None, status=status)
        if loose[index]:
            notes.warn(
                "undetermined_parameter",
                sentences(
                    Message("The data cannot fix {name}.", name=name), _REMEDIES[_LAWS[index]]
                ),
                severity="critical",
            )
        parameters.append(one)
    return parameters


def _material(problem: LawProblem, parameters: list[MudLawParameter], greatest_kpa: float) -> Mud:
    a, b, c, d = (one.value for one in parameters)
    try:
        return Mud.model_validate(
            {
                "specific_gravity": problem.request.specific_gravity,
                "fluid_specific_gravity": problem.gf,
                "compressibility": {"law": "power", "a": a, "b": b},
                "permeability": {"law": "power", "c_m_per_s": c, "d": d},
                "tested_stress_kpa": min(max(greatest_kpa, 1e-6), 1e5),
            }
        )
    except ValidationError:
        raise NotConvergedError(
            Message(
                "The best fit (a {a:.3g}, b {b:.3g}, c {c:.3g} m/s, d {d:.3g}) is no real soil's. "
                "Add compression_points or permeability_points, or hold an exponent.",
                a=a,
                b=b,
                c=c,
                d=d,
            )
        ) from None


def _review(request: MudCalibrationRequest, fit: LawFit, greatest_kpa: float, notes: Notes) -> None:
    for name in ("height_error_pct", "void_ratio_error_pct", "permeability_error_pct"):
        if name not in request.model_fields_set:
            notes.assume(
                name, getattr(request, name), Message("Weighs this kind of data in the fit.")
            )
    if fit.reduced_chi_square > 4:
        notes.warn(
            "poor_fit",
            Message(
                "The misfit is {ratio:.1f} times the stated errors. Power laws do not describe "
                "flocculation, segregation or creep; the intervals are widened.",
                ratio=math.sqrt(fit.reduced_chi_square),
            ),
        )
    if not request.compression_points:
        notes.warn(
            "low_stress_only",
            Message(
                "The columns reach {greatest_kpa:.2g} kPa, and a pond many times that. Add "
                "seepage-consolidation or oedometer points.",
                greatest_kpa=greatest_kpa,
            ),
            "/compression_points",
        )


def _residuals(problem: LawProblem, fit: LawFit, index: int) -> ColumnResiduals:
    column = problem.request.columns[index]
    time_day = np.array(column.time_min) / MINUTES_PER_DAY
    fitted = 100 * problem.cylinders[index].heights_m(
        problem.soil(fit.values), problem.gf, time_day
    )
    residual = np.array(column.height_cm) - fitted
    return ColumnResiduals(
        name=column.name,
        time_min=column.time_min,
        height_cm=column.height_cm,
        fitted_height_cm=fitted.tolist(),
        residual_cm=residual.tolist(),
        rms_residual_cm=float(np.sqrt(np.mean(residual**2))),
    )
