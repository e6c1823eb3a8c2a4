"""What the signing engineer should be told about a solved case."""

import math

import numpy as np

from softground import solver
from softground.messages import Message
from softground.notes import Notes
from softground.solver.column import Floats
from softground_consolidation.schemas import ground
from softground_consolidation.settlement.column import with_isotaches
from softground_consolidation.settlement.model import SERVICE_LIFE_DAY, Model
from softground_consolidation.settlement.throttling import warn_of_throttling

_LARGE_STRAIN = 0.2
_LOW_STRESS_KPA = 5.0
_NOTABLE_SHARE = 0.1
_SEALED_SHARE = 0.1
# No oedometer test fixes a stress more closely, so a smaller difference is not worth a warning.
_NOTABLE_STRESS_RATIO = 1.05


def review(model: Model, layer_m: Floats, notes: Notes) -> None:
    """`layer_m` is [time, layer], with creep."""
    initial, final = model.primary.initial_profile, model.primary.final_profile
    ends = np.searchsorted(initial.part, np.arange(len(model.case.layers) + 1))
    compressions = np.maximum(model.primary.final_compression_m, layer_m.max(axis=0)).tolist()
    for at, layer in enumerate(model.case.layers):
        if layer.compression.model != "none":
            cells, pointer = slice(ends[at], ends[at + 1]), f"/layers/{at}"
            _strain(model, layer, compressions[at], initial.solids_m[cells].sum(), pointer, notes)
            stress, peak = initial.effective_stress_kpa[cells], final.max_stress_kpa[cells]
            _stresses(
                layer, stress, peak, final.compression_m[cells], model.final_m, pointer, notes
            )
            _sealing(layer, initial.void_ratio[cells], final.void_ratio[cells], pointer, notes)
            if layer.strength_ratio and not layer.has_yield_stress:
                message = Message(
                    "The model {model} has no yield stress, so the gain counts from the in-situ "
                    "stress. That overstates it in overconsolidated clay.",
                    model=layer.compression.model,
                )
                notes.warn("strength_gain_without_yield_stress", message, pointer)
    _drainage(model, notes)
    warn_of_throttling(model, notes)
    if model.creep == "after-primary":
        _creep_overstated(model, notes)
        _creep_held_back(model, notes)
    if model.creep == "isotache":
        _creep_at_rest(model, notes)


def _strain(
    model: Model,
    layer: ground.SettlementLayer,
    compression: float,
    solids: float,
    pointer: str,
    notes: Notes,
) -> None:
    strain = compression / layer.thickness_m
    if compression > layer.thickness_m - solids:
        message = Message(
            "The layer compresses by {strain:.0%}, which is more than its voids: its compression "
            "law does not hold over this range of stress or time, and its settlement is "
            "overstated.",
            strain=strain,
        )
        notes.warn("strain_exceeds_voids", message, pointer, severity="critical")
    elif strain > _LARGE_STRAIN and model.case.strain == "small":
        message = Message(
            "The layer compresses by {strain:.0%}. Small strain ignores the shortening of its "
            "drainage path; compare with strain set to large.",
            strain=strain,
        )
        notes.warn("large_strain", message, pointer)


def _sealing(
    layer: ground.SettlementLayer, initial: Floats, final: Floats, pointer: str, notes: Notes
) -> None:
    varies = layer.permeability and layer.permeability.law != "constant"
    if varies and (final < _SEALED_SHARE * initial).any():
        message = Message(
            "Part of this layer loses nearly all its voids, as soil that starts from no stress "
            "does on a straight e–log p line. Its k falls with them and may seal the layer, so "
            "the times are not reliable. Give a yield stress, or existing_stress_kpa."
        )
        notes.warn("layer_seals_itself", message, pointer, severity="critical")


def _stresses(
    layer: ground.SettlementLayer,
    initial: Floats,
    peak: Floats,
    compression: Floats,
    final_m: float,
    pointer: str,
    notes: Notes,
) -> None:
    given = layer.compression
    if isinstance(given, ground.CurveCompression):
        low, high = given.stress_kpa[0], given.stress_kpa[-1]
        if initial[0] * _NOTABLE_STRESS_RATIO < low or peak.max() > _NOTABLE_STRESS_RATIO * high:
            message = Message(
                "Stresses run from {least:.3g} to {most:.3g} kPa, but the curve only from {low:g} "
                "to {high:g} kPa; its end segments were extended.",
                least=initial[0],
                most=peak.max(),
                low=low,
                high=high,
            )
            notes.warn("curve_extrapolated", message, f"{pointer}/compression")
    if not isinstance(given, ground.StressHistory):
        return
    if given.yield_stress_kpa and given.yield_stress_kpa * _NOTABLE_STRESS_RATIO < initial[-1]:
        message = Message(
            "The yield stress, {yield_stress_kpa:g} kPa, is below the in-situ effective stress of "
            "up to {stress:.3g} kPa. There the clay is taken as normally consolidated; any "
            "consolidation still going on under its own weight is left out.",
            yield_stress_kpa=given.yield_stress_kpa,
            stress=initial[-1],
        )
        notes.warn("yield_below_overburden", message, f"{pointer}/compression/yield_stress_kpa")
    if initial[0] < _LOW_STRESS_KPA:
        history = max(
            given.yield_stress_kpa or 0,
            given.pre_overburden_pressure_kpa or 0,
            given.least_yield_stress_kpa or 0,
        )
        soft = np.maximum(initial * (given.ocr or 1), history) < _LOW_STRESS_KPA
        if (part := compression[soft].sum()) > _NOTABLE_SHARE * abs(final_m) > 0:
            message = Message(
                "{part:.3g} m comes from soil that yields below {low_stress_kpa:g} kPa, where a "
                "straight e–log p line overstates compression. Give a yield stress or a "
                "pre-overburden pressure if there is a crust.",
                part=part,
                low_stress_kpa=_LOW_STRESS_KPA,
            )
            notes.warn("low_initial_stress", message, pointer)


def _drainage(model: Model, notes: Notes) -> None:
    case = model.case
    rigid = [layer.drains_freely for layer in case.layers]
    if all(rigid):
        return
    for closed, at in (("top", len(rigid) - 1), ("bottom", 0)):
        if case.drainage == closed and rigid[at]:
            message = Message(
                "Drainage is {closed}, but this layer of model none drains the other face.",
                closed=closed,
            )
            notes.warn("rigid_layer_drains", message, f"/layers/{at}")
    leaks = case.drainage != "top" or any(rigid[rigid.index(False) :])
    if leaks and any(load.vacuum_kpa for load in case.loads):
        message = Message(
            "The vacuum leaks: a drained base and buried layers of model none stay hydrostatic."
        )
        notes.warn("vacuum_leaks", message)
    if case.drains and model.column.drains:
        _drain_outlets(model, model.column.drains, notes)
        ratio = model.column.drains.influence_diameter_m / case.drains.equivalent_diameter_m
        if ratio < 5:
            message = Message(
                "The drains' spacing ratio is {ratio:.2g}. Columns this close also carry load, "
                "which is not modelled.",
                ratio=ratio,
            )
            notes.warn("drains_very_close", message, "/drains/spacing_m")


def _drain_outlets(model: Model, drains: solver.Drains, notes: Notes) -> None:
    """Drains join the surface to what they reach: that loses a vacuum, and taps an aquifer."""
    layers = model.case.layers
    tops = np.cumsum([0, *(layer.thickness_m for layer in layers)])
    outlets = [*(layer.drains_freely for layer in layers), model.column.bottom_drained]
    buried = range(outlets.index(False), len(outlets))
    outlet_m = next((tops[at] for at in buried if outlets[at]), math.inf)
    opens = outlet_m < drains.depth_m + 1e-6
    if opens and any(load.vacuum_kpa for load in model.case.loads):
        message = Message(
            "The drains open into draining ground at {depth:g} m, so their suction falls to "
            "nothing there, and the pumps must take all that flows in. Stop them short of it.",
            depth=outlet_m,
        )
        notes.warn("drains_lose_vacuum", message, "/drains/depth_m")
    if model.column.artesian_kpa(np.minimum(tops, drains.depth_m)).max() > 1e-3:
        message = Message(
            "The drains reach artesian pressure, and will flow for good. The aquifer is taken to "
            "keep its head. Settlement from the pressure that they relieve is in the answer."
        )
        notes.warn("drains_tap_artesian_water", message, "/drains/depth_m")


def _creep_overstated(model: Model, notes: Notes) -> None:
    """Cα is measured on the virgin line, but after-primary creep applies it under any load."""
    initial, final = model.primary.initial_profile, model.primary.final_profile
    least = np.maximum(1.001 * initial.max_stress_kpa, 1.1 * initial.effective_stress_kpa)
    yields = np.bincount(initial.part, initial.thickness_m * (final.max_stress_kpa > least))
    for at, layer in enumerate(model.case.layers):
        settles = model.primary.final_compression_m[at] > 1e-9
        if layer.creeps and settles and yields[at] < layer.thickness_m / 2:
            message = Message(
                "Most of this layer stays below its yield stress, or gains under a tenth in "
                "stress, yet after-primary creep gives it the whole of its Cα. That overstates "
                "its creep; isotache creep allows for the stress."
            )
            notes.warn("creep_below_yield", message, f"/layers/{at}")


def _creep_held_back(model: Model, notes: Notes) -> None:
    """Soil that consolidates early waits for the slow soil between the same draining faces."""
    layers, drains = model.case.layers, model.case.drains
    day = max(load.end_day for load in model.case.loads) + SERVICE_LIFE_DAY
    days = np.array([day])
    missed = model.creep_on_their_own_m(day) - (model.total(days)[0] - model.primary_m(days))[0]
    if missed.sum() > max(0.5 * _NOTABLE_SHARE * abs(model.final_m), 0.01):
        message = Message(
            "Creep waits for the slowest soil between two draining faces. From each layer's own "
            "end of primary it would be {missed:.2g} m more in fifty years.",
            missed=missed.sum(),
        )
        notes.warn("creep_starts_late", message, f"/layers/{missed.argmax()}")
    bases = np.cumsum([layer.thickness_m for layer in layers])
    if drains and drains.depth_m and drains.depth_m < bases[-1] - 1e-6:
        at = int(np.searchsorted(bases, drains.depth_m - 1e-6))
        if layers[at].creeps and drains.depth_m < bases[at] - 1e-6:
            message = Message(
                "Creep of the soil among the drains waits for that below their tips, and so is "
                "understated. Compare with isotache creep."
            )
            notes.warn("creep_starts_late", message, f"/layers/{at}")


def _creep_at_rest(model: Model, notes: Notes) -> None:
    """Drained creep under the initial stress alone: Δe = Cαe log10(1 + OCR^−β t / τ)."""
    initial, column = model.primary.initial_profile, with_isotaches(model.case, model.column)
    ocr, total = initial.max_stress_kpa / np.maximum(initial.effective_stress_kpa, 1e-12), 0.0
    for at, layer in enumerate(column.layers):
        law, index = layer.soil.compressibility, layer.soil.creep_index
        if index and isinstance(law, solver.LogLaw):
            cells, beta = initial.part == at, (law.compression_index - law.swelling_index) / index
            ages = ocr[cells] ** -beta * SERVICE_LIFE_DAY / column.creep_reference_day
            total += index * (initial.solids_m[cells] * np.log1p(ages)).sum() / math.log(10)
    if total > max(0.5 * _NOTABLE_SHARE * abs(model.final_m), 1e-3):
        message = Message(
            "With these yield stresses the ground creeps by up to {total:.2g} m in fifty years "
            "with no load at all, and that is in the answer. Old deposits have an OCR above 1.",
            total=total,
        )
        notes.warn("creep_without_load", message, "/creep")
