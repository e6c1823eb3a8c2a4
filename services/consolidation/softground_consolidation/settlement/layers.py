"""A request's layers, as the solver's."""

import math
from itertools import pairwise

from softground import solver
from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.rounding import rounded_apart
from softground_consolidation.schemas import ground
from softground_consolidation.schemas.settlement import SettlementCase

_SWELLING_SHARE = 0.1
# Layers of mv or cr need no void ratio: any stand-in serves, if its voids cannot run out.
UNKNOWN_VOID_RATIO = 1000.0
_MOST_CREEP_SHARE = 0.5
_VIRGIN_SHARE = 0.5


def pose_layers(case: SettlementCase, notes: Notes) -> list[solver.Layer]:
    """The layers without creep."""
    return [_layer(case, layer, f"/layers/{at}", notes) for at, layer in enumerate(case.layers)]


def isotache_index(layer: ground.SettlementLayer, posed: solver.Layer, pointer: str) -> float:
    """Cαe of a layer that creeps by isotaches; 0 for one that does not creep."""
    if not layer.creeps:
        return 0.0
    law = posed.soil.compressibility
    if not isinstance(law, solver.LogLaw):
        detail = Message(
            "Isotache creep needs the model cc or cr, not {model}.", model=layer.compression.model
        )
        raise InputError(f"{pointer}/compression/model", detail)
    by_strain = (layer.secondary_strain_per_log_cycle or 0) * (1 + law.void_ratio)
    index = layer.secondary_compression_index or by_strain
    most = _MOST_CREEP_SHARE * (law.compression_index - law.swelling_index)
    if index > most and layer.compression.model == "cr":
        most /= 1 + law.void_ratio
        strain = rounded_apart(index / (1 + law.void_ratio), most)
        detail = Message(
            "Cα is {strain:g}; isotaches need it below half of CR − RR, {most:g}.",
            strain=strain,
            most=rounded_apart(most, strain),
        )
        raise InputError(f"{pointer}/secondary_strain_per_log_cycle", detail)
    if index > most:
        name = "secondary_strain_per_log_cycle" if by_strain else "secondary_compression_index"
        index = rounded_apart(index, most)
        detail = Message(
            "Cαe is {index:g}; isotaches need it below half of Cc − Cs, {most:g}.",
            index=index,
            most=rounded_apart(most, index),
        )
        raise InputError(f"{pointer}/{name}", detail)
    return index


def _layer(
    case: SettlementCase, layer: ground.SettlementLayer, pointer: str, notes: Notes
) -> solver.Layer:
    given = layer.compression
    void_ratio: float | None = None
    law: solver.Compressibility = solver.Rigid()
    history: dict[str, float] = {}
    if isinstance(given, ground.MvCompression):
        notes.use("settlement/mv")
        void_ratio = given.void_ratio or UNKNOWN_VOID_RATIO
        slopes = (given.mv_m2_per_kn, given.swelling_mv_m2_per_kn)
        law = solver.LinearLaw(void_ratio, *slopes)
        if case.strain == "large":
            law = solver.ExponentialLaw(void_ratio, 0, *slopes)
        if given.swelling_mv_m2_per_kn is None and _unloads(case):
            field = f"{pointer}/compression/swelling_mv_m2_per_kn"
            notes.assume(
                field, given.mv_m2_per_kn, Message("As on loading, which overstates rebound.")
            )
    elif isinstance(given, ground.CcCompression):
        law = _cc(given, f"{pointer}/compression", notes)
        void_ratio = None if given.reference_stress_kpa else given.void_ratio
    elif isinstance(given, ground.CrCompression):
        law, void_ratio = _cr(given, f"{pointer}/compression", notes), UNKNOWN_VOID_RATIO
    elif isinstance(given, ground.CurveCompression):
        law = _curve(given, f"{pointer}/compression", _unloads(case), notes)
        void_ratio = given.in_situ_void_ratio
    if isinstance(given, ground.StressHistory):
        history = _history(given, f"{pointer}/compression", notes)
    ratio = layer.horizontal_permeability_ratio or (layer.ch or 0) / (layer.cv or 1)
    if case.drains and not ratio and given.model != "none":
        field = f"{pointer}/horizontal_permeability_ratio"
        notes.assume(field, 1, Message("Nothing says that horizontal flow is the faster."))
    soil = solver.Soil(law, _permeability(layer, notes), layer.specific_gravity, ratio or 1.0)
    if given.model == "none" and not layer.drains_freely:
        soil = solver.ENCLOSED_SAND
    return solver.Layer(soil, layer.thickness_m, layer.unit_weight_kn_per_m3, void_ratio, **history)


def _unloads(case: SettlementCase) -> bool:
    return any(load.removed_day or (load.stress_kpa or 0) < 0 for load in case.loads)


def _cc(given: ground.CcCompression, pointer: str, notes: Notes) -> solver.LogLaw:
    notes.use("settlement/cc")
    swelling = given.swelling_index or _SWELLING_SHARE * given.compression_index
    if given.swelling_index is None:
        notes.assume(
            f"{pointer}/swelling_index", swelling, Message("A tenth of the compression index.")
        )
    stress = given.reference_stress_kpa or 1.0
    return solver.LogLaw(given.void_ratio, stress, given.compression_index, swelling)


def _cr(given: ground.CrCompression, pointer: str, notes: Notes) -> solver.LogLaw:
    notes.use("settlement/cr")
    swelling = given.recompression_ratio or _SWELLING_SHARE * given.compression_ratio
    if given.recompression_ratio is None:
        reason = Message("A tenth of the compression ratio.")
        notes.assume(f"{pointer}/recompression_ratio", swelling, reason)
    volume = 1 + UNKNOWN_VOID_RATIO
    return solver.LogLaw(UNKNOWN_VOID_RATIO, 1, volume * given.compression_ratio, volume * swelling)


def _history(given: ground.StressHistory, pointer: str, notes: Notes) -> dict[str, float]:
    named = {
        "yield_stress_kpa": given.yield_stress_kpa,
        "ocr": given.ocr,
        "pre_overburden_kpa": given.pre_overburden_pressure_kpa,
    }
    history = {name: value for name, value in named.items() if value is not None}
    if not history:
        notes.assume(
            f"{pointer}/ocr", 1, Message("Normally consolidated, as no stress history is given.")
        )
    if crust := given.least_yield_stress_kpa:
        history["yield_stress_kpa"] = max(crust, given.yield_stress_kpa or 0)
    return history


def _curve(
    given: ground.CurveCompression, pointer: str, unloads: bool, notes: Notes
) -> solver.TableLaw:
    notes.use("settlement/curve")
    flattest = min(_slopes(given))
    if given.swelling_index is None and unloads:
        notes.assume(f"{pointer}/swelling_index", flattest, Message("The curve's flattest slope."))
    return solver.TableLaw(given.stress_kpa, given.void_ratio, given.swelling_index or flattest)


def _slopes(curve: ground.CurveCompression) -> list[float]:
    points = pairwise(zip(curve.stress_kpa, curve.void_ratio, strict=True))
    return [(e - next_e) / math.log10(high / low) for (low, e), (high, next_e) in points]


def _cv(layer: ground.SettlementLayer, cv: float, notes: Notes) -> solver.ConstantCv:
    if layer.cv_range == "all":
        notes.use("settlement/constant-cv")
        return solver.ConstantCv(cv)
    notes.use("settlement/virgin-cv")
    curve, yield_kpa = layer.compression, 0.0
    if isinstance(curve, ground.CurveCompression):
        # A nearly straight curve may be steepest at its far end, long past its yield stress.
        slopes = _slopes(curve)
        knee = next(at for at, slope in enumerate(slopes) if slope >= _VIRGIN_SHARE * max(slopes))
        yield_kpa = curve.yield_stress_kpa or curve.stress_kpa[knee]
    return solver.ConstantCv(cv, virgin=True, yield_stress_kpa=yield_kpa)


def _permeability(layer: ground.SettlementLayer, notes: Notes) -> solver.Permeability | None:
    given = layer.permeability
    if given is None:
        return None if layer.cv is None else _cv(layer, layer.cv, notes)
    notes.use("settlement/permeability")
    if isinstance(given, ground.ConstantLayerPermeability):
        return solver.ConstantK(given.k_m_per_s)
    if isinstance(given, ground.LogLayerPermeability):
        return solver.LogK(given.k_m_per_s, given.void_ratio, given.ck)
    if isinstance(given, ground.PowerLayerPermeability):
        return solver.PowerK(given.c_m_per_s, given.d)
    return solver.TableK(given.void_ratio, given.k_m_per_s)
