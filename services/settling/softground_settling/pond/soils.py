"""Muds and seabed layers as the solver's soils."""

import math

import numpy as np

from softground import solver
from softground.checks import given
from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.units import (
    DAYS_PER_YEAR,
    M2_PER_YEAR_PER_CM2_PER_DAY,
    SECONDS_PER_DAY,
    WATER_UNIT_WEIGHT_KN_PER_M3,
)
from softground_settling import yano
from softground_settling.phases import Array, buoyant_weight_kn_per_m3
from softground_settling.schemas.materials import (
    Mud,
    MudCv,
    MudLogCompressibility,
    MudScreeningCompressibility,
)
from softground_settling.schemas.site import SeabedLayer

# The screening law is tabulated at these multiples of its joint, to 0.02 %; the last is for Cc.
_KNOTS = np.append(np.geomspace(1e-10, 1, 10 * 12 + 1), 2)
# No oedometer test fixes a yield stress closely enough to tell a higher OCR from 1.
_LOW_OCR = 0.95
_CV_STRESSES_KPA = np.geomspace(1e-8, 1e4, 12 * 10 + 1)


def virgin_void_ratios(mud: Mud, gf: float, stress_kpa: Array) -> Array:
    """The mud's compressibility law, whichever form it is given in."""
    law = mud.compressibility
    assert law
    match law.law:
        case "power":
            return law.a * stress_kpa**law.b
        case "log":
            return _log_law(law, stress_kpa)
        case "screening":
            joint = np.array(min(law.stress_kpa, yano.LOW_STRESS_LIMIT_KPA))
            low = (1 + _log_law(law, joint)) * (stress_kpa / joint) ** -yano.LOW_STRESS_MV_TIMES_P
            return np.where(stress_kpa < joint, low - 1, _log_law(law, stress_kpa))
        case "yano":
            return yano.void_ratios(
                stress_kpa, mud.ck or 0, mud.h2_cm or 0, mud.specific_gravity, gf
            )
        case "table":
            x, knots, voids = np.log(stress_kpa), np.log(law.stress_kpa), np.array(law.void_ratio)
            row = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
            return voids[row] + (np.diff(voids) / np.diff(knots))[row] * (x - knots[row])


def _log_law(law: MudLogCompressibility | MudScreeningCompressibility, stress_kpa: Array) -> Array:
    return law.void_ratio - law.compression_index * np.log10(stress_kpa / law.stress_kpa)


def greatest_shift_kpa(mud: Mud) -> float:
    stated = mud.greatest_stress_shift_kpa
    return solver.Placement.most_shift_kpa if stated is None else stated


def mud_soil(mud: Mud, gf: float) -> solver.Soil:
    return solver.Soil(
        _compressibility(mud, gf),
        _permeability(mud, gf),
        specific_gravity=mud.specific_gravity,
        horizontal_ratio=mud.horizontal_permeability_ratio or 1,
    )


def _compressibility(mud: Mud, gf: float) -> solver.PowerLaw | solver.LogLaw | solver.TableLaw:
    law, swelling = mud.compressibility, mud.swelling_index or 0
    assert law
    match law.law:
        case "power":
            return solver.PowerLaw(law.a, law.b, swelling)
        case "log":
            return solver.LogLaw(law.void_ratio, law.stress_kpa, law.compression_index, swelling)
        case "table":
            return solver.TableLaw(tuple(law.stress_kpa), tuple(law.void_ratio), swelling)
        case "yano":
            at_1_kpa = float(virgin_void_ratios(mud, gf, np.array(1.0)))
            return solver.PowerLaw(at_1_kpa + 1, (mud.ck or 0) - 1, swelling, shift=-1)
        case "screening":
            knots = min(law.stress_kpa, yano.LOW_STRESS_LIMIT_KPA) * _KNOTS
            voids = virgin_void_ratios(mud, gf, knots)
            return solver.TableLaw(tuple(knots.tolist()), tuple(voids.tolist()), swelling)


def _permeability(mud: Mud, gf: float) -> solver.PowerK | solver.LogK | solver.TableK:
    law = mud.permeability
    assert law
    match law.law:
        case "power":
            return solver.PowerK(law.c_m_per_s, law.d)
        case "log":
            return solver.LogK(law.k_m_per_s, law.void_ratio, law.permeability_index)
        case "table":
            return solver.TableK(tuple(law.void_ratio), tuple(law.k_m_per_s))
        case "constant-cv":
            return _from_cv(mud, gf, _cv_m2_per_year(law), 0)
        case "falling-cv":
            return _from_cv(mud, gf, _cv_m2_per_year(law), law.exponent)


def _from_cv(mud: Mud, gf: float, cv_m2_per_year: float, exponent: float) -> solver.TableK:
    """k = cv mv γ as a function of e, so that slurry and swelling mud keep a virgin k."""
    voids = virgin_void_ratios(mud, gf, _CV_STRESSES_KPA)
    middle = (voids[1:] + voids[:-1]) / 2
    stress = np.sqrt(_CV_STRESSES_KPA[1:] * _CV_STRESSES_KPA[:-1])
    mv = -np.diff(voids) / np.diff(np.log(_CV_STRESSES_KPA)) / stress / (1 + middle)
    cv = cv_m2_per_year * np.minimum(stress / yano.LOW_STRESS_LIMIT_KPA, 1) ** exponent
    k = cv / DAYS_PER_YEAR / SECONDS_PER_DAY * mv * gf * WATER_UNIT_WEIGHT_KN_PER_M3
    kept = middle > 0
    if kept.sum() < 2:
        raise InputError("", Message("A compressibility law leaves no voids at any stress."))
    return solver.TableK(tuple(middle[kept][::-1].tolist()), tuple(k[kept][::-1].tolist()))


def _cv_m2_per_year(stated: MudCv | SeabedLayer) -> float:
    return stated.cv_m2_per_year or (stated.cv_cm2_per_day or 0) * M2_PER_YEAR_PER_CM2_PER_DAY


def seabed_layers(seabed: list[SeabedLayer], gf: float, notes: Notes) -> tuple[solver.Layer, ...]:
    layers, above_kpa = [], 0.0
    for index, layer in enumerate(seabed):
        buoyant = buoyant_weight_kn_per_m3(layer.specific_gravity, gf) / (1 + layer.void_ratio)
        stress = above_kpa + buoyant * layer.thickness_m / 2
        above_kpa += buoyant * layer.thickness_m
        yield_kpa = layer.yield_stress_kpa or 0
        layers.append(
            solver.Layer(
                _sand(layer) if layer.rigid else _clay(layer, index, stress, notes),
                layer.thickness_m,
                unit_weight=buoyant + gf * WATER_UNIT_WEIGHT_KN_PER_M3,
                yield_stress_kpa=yield_kpa if yield_kpa > stress else 0,
                ocr=layer.ocr or 1,
                pre_overburden_kpa=layer.pre_overburden_pressure_kpa or 0,
            )
        )
    return tuple(layers)


def _sand(layer: SeabedLayer) -> solver.Soil:
    return solver.Soil(solver.Rigid()) if layer.drains else solver.ENCLOSED_SAND


def _clay(layer: SeabedLayer, index: int, stress_kpa: float, notes: Notes) -> solver.Soil:
    """Its laws pass through the in-situ void ratio at `stress_kpa`, which is that of mid-depth."""
    yield_kpa, swelling = layer.yield_kpa(stress_kpa), layer.swelling_index or 0
    if not given(layer, "yield_stress_kpa", "ocr", "pre_overburden_pressure_kpa"):
        notes.assume(
            f"seabed.{index}.yield_stress_kpa", None, Message("Taken as normally consolidated.")
        )
    elif layer.yield_stress_kpa and layer.yield_stress_kpa < _LOW_OCR * stress_kpa:
        notes.warn(
            "yield_below_overburden",
            Message(
                "The yield stress is below the {stress_kpa:.3g} kPa in situ; the layer is taken "
                "as normally consolidated and at rest.",
                stress_kpa=stress_kpa,
            ),
            f"/seabed/{index}/yield_stress_kpa",
        )
    at_yield = layer.void_ratio - swelling * math.log10(yield_kpa / stress_kpa)
    if at_yield <= 0:
        raise InputError(f"/seabed/{index}/swelling_index", Message("It leaves no voids at yield."))
    return solver.Soil(
        solver.LogLaw(at_yield, yield_kpa, layer.compression_index or 0, swelling),
        solver.ConstantCv(_cv_m2_per_year(layer), virgin=layer.cv_range == "virgin"),
        horizontal_ratio=layer.horizontal_permeability_ratio or 1,
    )
