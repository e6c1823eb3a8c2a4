"""A compression curve read by every method, as the answer gives it."""

from statistics import fmean, median
from typing import Any, get_args

import numpy as np

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.oedometer import yield_stress
from softground_consolidation.oedometer.attempts import attempt, first_given, picked_range
from softground_consolidation.oedometer.compression import (
    LEAST_STRESS_KPA,
    FirstLoading,
    VirginLine,
    first_loading,
    loops,
    virgin_line,
)
from softground_consolidation.oedometer.lines import Array, ConstructionError, Line
from softground_consolidation.schemas.oedometer_curve import (
    BeckerConstruction,
    ButterfieldConstruction,
    CasagrandeConstruction,
    CompressionCurveAnswer,
    CompressionCurveRequest,
    CompressionCurveResult,
    CurveLine,
    CurvePicks,
    MikasaConstruction,
    PachecoSilvaConstruction,
    UnloadingLoop,
    WorkLine,
    YieldConstructions,
    YieldMethod,
    YieldSpread,
    YieldStresses,
)

_OVERHANG = 0.3
"""How far, in log cycles, a construction line is drawn past its point."""
_WIDE_SPREAD = 1.5
_STILL_STEEPENING = 1.15
_STEEPENS_AGAIN = 1.3
_LOW_OCR = 0.95
"""No construction fixes a yield stress closely enough to tell a higher OCR from 1."""
_TITLES = {
    "mikasa": Message("Mikasa's method"),
    "casagrande": Message("Casagrande's method"),
    "pacheco_silva": Message("Pacheco Silva's method"),
    "becker": Message("Becker's method"),
    "butterfield": Message("Butterfield's method"),
}


def answer_curve(request: CompressionCurveRequest) -> CompressionCurveAnswer:
    notes = Notes()
    stress, e = np.array(request.stress_kpa), np.array(request.void_ratio)
    initial = request.initial_void_ratio
    if stress[0] < LEAST_STRESS_KPA and initial and abs(initial - e[0]) > 1e-3:
        detail = Message(
            "{initial:g} contradicts the void ratio at zero stress, {void_ratio:g}.",
            initial=initial,
            void_ratio=e[0],
        )
        raise InputError("/initial_void_ratio", detail)
    if initial is None:
        initial = float(e[0])
        if stress[0] >= LEAST_STRESS_KPA:
            notes.assume(
                "initial_void_ratio", initial, Message("The void ratio under the first load.")
            )
    try:
        result = describe_curve(
            stress, e, initial, request.in_situ_stress_kpa, request.picks, notes
        )
    except ConstructionError as error:
        pointer = "/void_ratio" if stress.max() > stress[0] > 0 else "/stress_kpa"
        raise InputError(
            pointer, Message("This is no compression curve: {reason}.", reason=error.reason)
        ) from None
    return CompressionCurveAnswer(**dict(result), **notes.fields())


def describe_curve(
    stress_kpa: Array,
    void_ratio: Array,
    initial_void_ratio: float,
    in_situ_stress_kpa: float | None,
    picks: CurvePicks,
    notes: Notes,
) -> CompressionCurveResult:
    """Indices and yield stresses; a `ConstructionError` where nothing is compressed."""
    curve = first_loading(stress_kpa, void_ratio)
    if curve.void_ratio[-1] >= curve.void_ratio[0]:
        raise ConstructionError(Message("the void ratio does not fall under load"))
    virgin = virgin_line(curve)
    if picked := picked_range(picks.virgin_from_kpa, picks.virgin_to_kpa):
        pick = "virgin_from_kpa"
        virgin = (
            attempt(notes, "", Message("Cc"), lambda: virgin_line(curve, picked), pick) or virgin
        )
    notes.use("jis-a-1217/compression-index")
    _remark(curve, virgin, notes)
    drawn = _Constructions(curve, virgin, picks).all(initial_void_ratio, notes)
    stresses = {name: both[0] for name, both in drawn.items() if both}
    method: Any = next(iter(stresses), None)
    adopted = stresses.get(method)
    ocr = adopted / in_situ_stress_kpa if adopted and in_situ_stress_kpa else None
    if ocr and ocr < _LOW_OCR:
        message = Message(
            "The OCR is {ocr:.2f}: a disturbed sample, or ground still consolidating.", ocr=ocr
        )
        notes.warn("yield_below_in_situ_stress", message, "/in_situ_stress_kpa")
    start = min(virgin.line.reaches(max(initial_void_ratio, curve.void_ratio[0])), curve.x[-1])
    start = min(max(start, curve.x[0]), curve.x[virgin.first])
    return CompressionCurveResult(
        stress_kpa=stress_kpa.tolist(),
        void_ratio=void_ratio.tolist(),
        compression_index=virgin.compression_index,
        yield_stress_kpa=YieldStresses(**{name: stresses.get(name) for name in drawn}),
        yield_spread=_spread(list(stresses.values()), notes),
        adopted_yield_stress_kpa=adopted,
        adopted_yield_method=method,
        ocr=ocr,
        virgin_from_kpa=_kpa(curve.x[virgin.first]),
        virgin_to_kpa=_kpa(curve.x[virgin.last]),
        virgin_line=_segment(virgin.line, start, curve.x[virgin.last]),
        smooth_curve=_points(
            np.append(curve.grid_x[::8], curve.x[-1]).tolist(),
            np.append(curve.grid_void_ratio[::8], curve.void_ratio[-1]).tolist(),
        ),
        constructions=YieldConstructions(**{n: both and both[1] for n, both in drawn.items()}),
        **_unloading(stress_kpa, void_ratio, virgin.compression_index, notes),
    )


class _Constructions:
    """Each method gives its yield stress and its drawing."""

    def __init__(self, curve: FirstLoading, virgin: VirginLine, picks: CurvePicks) -> None:
        self.curve, self.virgin, self.picks = curve, virgin, picks

    def all(self, initial_void_ratio: float, notes: Notes) -> dict[str, Any]:
        """By method, in the order in which one is adopted."""
        try:
            yield_stress.check_knee(self.curve, self.virgin)
        except ConstructionError as error:
            notes.warn(
                "no_yield_point",
                Message("No yield stress can be read: {reason}.", reason=error.reason),
            )
            return dict.fromkeys(get_args(YieldMethod))
        point = first_given(self.picks, "max_curvature_kpa")
        before = first_given(self.picks, "recompression_from_kpa")
        methods: dict[str, tuple[str, Any, str | None]] = {
            "mikasa": ("jis-a-1217/mikasa", self._mikasa, None),
            "casagrande": ("jis-a-1217/casagrande", self._casagrande, point),
            "pacheco_silva": (
                "oedometer/pacheco-silva",
                lambda: self._silva(initial_void_ratio),
                None,
            ),
            "becker": ("oedometer/becker", self._becker, before),
            "butterfield": ("oedometer/butterfield", self._butterfield, before),
        }
        drawn = {}
        for name, (method_id, method, pick) in methods.items():
            drawn[name] = attempt(notes, name, _TITLES[name], method, pick)
            if drawn[name]:
                notes.use(method_id)
        return drawn

    def _mikasa(self) -> tuple[float, MikasaConstruction]:
        found = yield_stress.mikasa(self.curve, self.virgin)
        return _kpa(found.x_yield), MikasaConstruction(
            tangent_slope=-found.tangent.slope,
            half_slope_line=_segment(found.ray, found.x_point, found.x_yield),
            **_touching(found),
        )

    def _casagrande(self) -> tuple[float, CasagrandeConstruction]:
        found = yield_stress.casagrande(self.curve, self.virgin, self.picks.max_curvature_kpa)
        level = Line(found.ray.at(found.x_point), 0)
        return _kpa(found.x_yield), CasagrandeConstruction(
            horizontal=_segment(level, found.x_point, found.x_yield + _OVERHANG),
            bisector=_segment(found.ray, found.x_point, found.x_yield),
            picked_by="caller" if self.picks.max_curvature_kpa else "automatic",
            **_touching(found),
        )

    def _silva(self, e0: float) -> tuple[float, PachecoSilvaConstruction]:
        down, across = yield_stress.pacheco_silva(self.curve, self.virgin, e0)
        e = self.curve.at(down)
        path = _points([self.curve.x[0], down, down, across], [e0, e0, e, e])
        return _kpa(across), PachecoSilvaConstruction(path=path)

    def _before(self) -> slice:
        picked = picked_range(self.picks.recompression_from_kpa, self.picks.recompression_to_kpa)
        return yield_stress.pre_yield_points(self.curve, self.virgin, picked)

    def _ends(self, stress_kpa: float) -> tuple[list[float], list[float]]:
        """The stresses between which the two lines of a bilinear method are drawn."""
        first, last = _kpa(self.curve.x[0]), _kpa(self.curve.x[self.virgin.last])
        return [first, stress_kpa * 1.5], [stress_kpa / 1.2, last]

    def _becker(self) -> tuple[float, BeckerConstruction]:
        found = yield_stress.becker(self.curve, self.virgin, self._before())
        before, after = (
            WorkLine(stress_kpa=ends, work_kj_per_m3=[line.at(end) for end in ends])
            for line, ends in zip(
                (found.before, found.after), self._ends(found.stress_kpa), strict=True
            )
        )
        curve = WorkLine(
            stress_kpa=[_kpa(x) for x in self.curve.x],
            work_kj_per_m3=yield_stress.work_kj_per_m3(self.curve).tolist(),
        )
        drawing = BeckerConstruction(curve=curve, pre_yield_line=before, post_yield_line=after)
        return found.stress_kpa, drawing

    def _butterfield(self) -> tuple[float, ButterfieldConstruction]:
        found = yield_stress.butterfield(self.curve, self.virgin, self._before())
        before, after = (
            CurveLine(stress_kpa=ends, void_ratio=np.expm1(line.at(np.log10(ends))).tolist())
            for line, ends in zip(
                (found.before, found.after), self._ends(found.stress_kpa), strict=True
            )
        )
        drawing = ButterfieldConstruction(pre_yield_line=before, post_yield_line=after)
        return found.stress_kpa, drawing


def _kpa(x: float) -> float:
    # Twelve digits undo the round trip through the logarithm: 160, not 159.99999999999997.
    return float(f"{10**x:.12g}")


def _points(xs: list[float], void_ratios: list[float]) -> CurveLine:
    return CurveLine(stress_kpa=[_kpa(x) for x in xs], void_ratio=void_ratios)


def _segment(line: Line, first: float, last: float) -> CurveLine:
    return _points([first, last], [line.at(first), line.at(last)])


def _touching(found: yield_stress.FromTangent) -> dict[str, Any]:
    x = found.x_point
    return {
        "point": _points([x], [found.tangent.at(x)]),
        "tangent": _segment(found.tangent, x - _OVERHANG, max(x, found.x_yield) + _OVERHANG),
    }


def _remark(curve: FirstLoading, virgin: VirginLine, notes: Notes) -> None:
    slopes = curve.chord_slopes
    if slopes.min() < -1e-9:
        stress = _kpa(curve.x[int(np.argmin(slopes)) + 1])
        notes.warn(
            "void_ratio_rises",
            Message("The void ratio rises on loading to {stress:.4g} kPa.", stress=stress),
        )
    if virgin.last == len(slopes) > 1 and slopes[-1] > _STILL_STEEPENING * slopes[-2]:
        message = Message(
            "The curve still steepens at the last load: Cc and yield stress may be too low."
        )
        notes.warn("virgin_line_not_reached", message)
    # One void ratio written too low makes the steepest chord, then a flat one, then the true one.
    after = slopes[virgin.last :]
    if len(after) > 1 and after[1] > _STEEPENS_AGAIN * after[0]:
        message = Message(
            "The curve flattens after {stress:.4g} kPa and then steepens again. A wrong void "
            "ratio there would make Cc and the yield stress too high.",
            stress=_kpa(curve.x[virgin.last]),
        )
        notes.warn("kink_in_virgin_line", message)


def _spread(stresses: list[float], notes: Notes) -> YieldSpread | None:
    if not stresses:
        return None
    low, high = min(stresses), max(stresses)
    if high > _WIDE_SPREAD * low:
        message = Message(
            "The methods give yield stresses from {low:.0f} to {high:.0f} kPa.", low=low, high=high
        )
        notes.warn("yield_methods_disagree", message)
    return YieldSpread(low_kpa=low, median_kpa=median(stresses), high_kpa=high, ratio=high / low)


def _unloading(stress_kpa: Array, void_ratio: Array, cc: float, notes: Notes) -> dict[str, Any]:
    found = loops(stress_kpa, void_ratio)
    if found:
        notes.use("oedometer/swelling-index")
    else:
        notes.warn(
            "no_unloading", Message("Cs needs an unloading to a stress above 0."), severity="note"
        )
    sound = [loop for loop in found if 0 < loop.swelling_index < cc]
    if len(sound) < len(found):
        message = Message("An unloading whose slope is not between 0 and Cc is left out of Cs.")
        notes.warn("implausible_unloading", message)
    reloads = [loop.recompression_index for loop in sound if loop.recompression_index is not None]
    return {
        "loops": [UnloadingLoop(**vars(loop)) for loop in found],
        "swelling_index": fmean(loop.swelling_index for loop in sound) if sound else None,
        "recompression_index": fmean(reloads) if reloads else None,
    }
