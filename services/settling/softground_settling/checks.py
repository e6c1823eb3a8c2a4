"""Refusals that need some arithmetic but no solve, made before a job is queued."""

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_settling.laboratory.calibration_report import law_problem
from softground_settling.phases import buoyant_weight_kn_per_m3
from softground_settling.pond.filling import read_filling
from softground_settling.pond.finite_strain import LEAST_VOID_RATIO
from softground_settling.pond.member_solves import sampler_of
from softground_settling.pond.soils import seabed_layers, virgin_void_ratios
from softground_settling.pond.trials import Design, ensemble_request
from softground_settling.pond.yano_model import yano_pond
from softground_settling.schemas.calibrations import MudCalibrationRequest
from softground_settling.schemas.capacity import CapacityRequest
from softground_settling.schemas.ensembles import EnsembleRequest
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.improvements import ImprovementRequest
from softground_settling.schemas.predictions import PondCase


def _check_laws_hold(history: PondHistory) -> None:
    """Every law must leave voids under the least that its mud will come to bear."""
    filling = read_filling(history, Notes())
    gf = filling.fluid_gravity
    seabed_layers(history.seabed, gf, Notes())
    stress = sum(load.stress_kpa for load in history.loads if load.removal_day is None)
    if cap := history.cap:
        buoyant = cap.unit_weight_kn_per_m3 - gf * WATER_UNIT_WEIGHT_KN_PER_M3
        stress += cap.thickness_m * max(buoyant, 0)
    for lift in reversed(filling.lifts):
        weight = buoyant_weight_kn_per_m3(lift.mud.specific_gravity, gf)
        stress += weight * lift.solids_m3 / filling.area_m2
        voids = float(virgin_void_ratios(lift.mud, gf, np.array(stress)))
        if voids < LEAST_VOID_RATIO:
            raise InputError(
                f"{lift.pointer}/compressibility",
                Message(
                    "It gives a void ratio of {voids:.2g} at the {stress:.3g} kPa it must bear.",
                    voids=voids,
                    stress=stress,
                ),
            )


def check_case(request: PondCase) -> None:
    if request.model != "yano-1985":
        _check_laws_hold(request)
    if request.model != "finite-strain":
        yano_pond(request, Notes())


def check_ensemble(request: EnsembleRequest) -> None:
    check_case(request)
    sampler_of(request)


def check_capacity(request: CapacityRequest) -> None:
    _check_laws_hold(request)
    if request.uncertainty:
        sampler_of(request)


def check_improvement(request: ImprovementRequest) -> None:
    _check_laws_hold(request)
    if request.uncertainty:
        untreated = Design(request.cap.thickness_m, request.use.handover_day)
        sampler_of(ensemble_request(request, untreated))
    target, floor = request.use.final_level_m, request.floor_m
    if target is not None and target <= floor:
        raise InputError(
            "/use/final_level_m",
            Message(
                "Must be above the pond's floor at {floor:g}; got {target:g}.",
                floor=floor,
                target=target,
            ),
        )


def check_calibration(request: MudCalibrationRequest) -> None:
    law_problem(request, Notes())
