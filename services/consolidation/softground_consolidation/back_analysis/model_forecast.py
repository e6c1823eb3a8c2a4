"""The settlement model fitted to a plate, as the answer gives it."""

import time
from typing import Any

import numpy as np

from softground.errors import InputError, NotConvergedError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.back_analysis.ground import equivalent_layer, scaled
from softground_consolidation.back_analysis.model_fit import Fit, fit_factors
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.attempts import adopt
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.back_analysis import (
    BackAnalysisRequest,
    FittedFactor,
    ModelFitForecast,
)
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.forecast import settlement_curve
from softground_consolidation.settlement.model import Model

_FAR_FACTOR = 3
_PLACED_SHARE = 0.1
_MOST_CPU_SECONDS = 20.0
# A fit reports these after the forecast curve.
_NOW, _FINAL, _COMPRESSIBILITY = -4, -3, -2


def model_forecast(
    request: BackAnalysisRequest, plate: Plate, times: Array, notes: Notes
) -> ModelFitForecast:
    """Fit the caller's ground, or else one layer under the fill."""
    part, case = plate.since(0), request.ground
    if case is None:
        if request.fill_height_m is None:
            raise ConstructionError(Message("it needs ground or fill_height_m"))
        case = equivalent_layer(plate.day, np.array(request.fill_height_m), plate.settlement_m)
        reason = Message(
            "One uniform, linear layer without drains or creep, loaded in step with the fill."
        )
        notes.assume("ground", "equivalent-layer", reason)
        if request.fill_height_m[0] > _PLACED_SHARE * max(request.fill_height_m) and (
            plate.day[0] > 0 or plate.settlement_m[0] != 0
        ):
            message = Message(
                "The fill was there before the first reading, and the model fit takes it as "
                "placed at that moment. Give its history in ground."
            )
            notes.warn("fill_before_first_reading", message, "/fill_height_m/0")
    zero_day = None
    if plate.settlement_m[0] == 0 and any(load.start_day < plate.day[0] for load in case.loads):
        zero_day = float(plate.day[0])
        message = Message(
            "The plate reads 0 on day {zero_day:g}, after loading began. Every settlement and "
            "degree of consolidation answered counts from then.",
            zero_day=zero_day,
        )
        notes.warn("plate_set_late", message, "/settlement_m/0")
    own = Notes()
    try:
        # The first solve after installation compiles the solver, so it is kept off the clock.
        Model(case, own)
        fit = _fit(case, part, times, zero_day)
    except InputError as error:
        if request.ground is None:
            raise ConstructionError(Message("no layer is equivalent to these readings")) from None
        raise InputError(f"/ground{error.pointer}", error.detail) from None
    except NotConvergedError:
        raise ConstructionError(Message("a settlement solve did not converge")) from None
    except TimeoutError:
        reason = Message(
            "it took over {seconds:g} s; use fewer layers, loads or refinement",
            seconds=_MOST_CPU_SECONDS,
        )
        raise ConstructionError(reason) from None
    if fit.value[_FINAL] <= 1e-6:
        raise ConstructionError(Message("the ground ends with no settlement"))
    factors: tuple[FittedFactor | None, FittedFactor | None] = None, None
    if request.ground:
        adopt(notes, own, Message("Ground"), "/ground")
        factors = _factors(fit, notes)
    return ModelFitForecast(
        **_final(fit),
        rms_error_m=fit.rms_error,
        time_day=times.tolist(),
        settlement_m=fit.value[:_NOW].tolist(),
        low_m=fit.low[:_NOW].tolist(),
        high_m=fit.high[:_NOW].tolist(),
        ground_source="caller" if request.ground else "equivalent-layer",
        compressibility_factor=factors[0],
        rate_factor=factors[1],
    )


def _fit(case: SettlementCase, part: Plate, times: Array, zero_day: float | None) -> Fit:
    """Settlement counts from `zero_day`, or else from before any load."""
    zero = [] if zero_day is None else [zero_day]
    read, read_back = np.unique(np.append(zero, part.day), return_inverse=True)
    days, back = np.unique(np.concatenate([zero, part.day, times]), return_inverse=True)
    deadline = time.thread_time() + _MOST_CPU_SECONDS

    def trial(logs: Array) -> SettlementCase:
        if time.thread_time() > deadline:
            raise TimeoutError
        return scaled(case, *np.exp(logs))

    def from_zero(settlement: Array) -> Array:
        return settlement[1:] - settlement[0] if zero else settlement

    def fitted(logs: Array) -> Array:
        return from_zero(settlement_curve(trial(logs), read)[read_back])

    def outputs(logs: Array) -> Array:
        model = Model(trial(logs), Notes(), days)
        curve, now = model.total(days)[0].sum(axis=1), model.primary_m(part.day[-1:]).sum()
        return from_zero(np.append(curve[back], [now, model.final_m]))

    return fit_factors(fitted, outputs, part.settlement_m)


def _final(fit: Fit) -> dict[str, Any]:
    now, final = fit.value[_NOW], fit.value[_FINAL]
    found = {
        "final_settlement_m": final,
        "final_high_m": fit.high[_FINAL],
        "residual_settlement_m": final - now,
        "degree_of_consolidation": now / final,
    }
    return (dict.fromkeys(found) if fit.could_be_slower else found) | {
        "final_low_m": fit.low[_FINAL]
    }


def _factors(fit: Fit, notes: Notes) -> tuple[FittedFactor, FittedFactor]:
    value, low, high = (np.exp(logs[_COMPRESSIBILITY:]) for logs in (fit.value, fit.low, fit.high))
    if np.abs(fit.value[_COMPRESSIBILITY:]).max() > np.log(_FAR_FACTOR):
        message = Message(
            "A fitted factor is beyond {far_factor} either way: review the ground.",
            far_factor=_FAR_FACTOR,
        )
        notes.warn("ground_far_from_fit", message, "/ground")
    return (
        FittedFactor(value=value[0], low=low[0], high=None if fit.could_be_slower else high[0]),
        FittedFactor(
            value=value[1],
            low=None if fit.could_be_slower else low[1],
            high=None if fit.could_be_faster else high[1],
        ),
    )
