"""The settlement model fitted to a plate, as the answer gives it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from softground.errors import InputError, NotConvergedError
from softground.messages import Message
from softground.notes import Notes
from softground.solver import warm_up
from softground_consolidation.back_analysis.equivalent import equivalent_grounds
from softground_consolidation.back_analysis.ground import (
    CREEP_RATIO,
    Factor,
    Ground,
    callers_grounds,
)
from softground_consolidation.back_analysis.model_course import Accounts, ModelCourse, support
from softground_consolidation.back_analysis.model_fit import (
    Fit,
    Projection,
    Record,
    fit_ground,
    jacobian,
    primary_left,
)
from softground_consolidation.back_analysis.outlook import BAND_DEVIATIONS, Outlook
from softground_consolidation.back_analysis.plate import Plate
from softground_consolidation.oedometer.attempts import adopt
from softground_consolidation.oedometer.lines import Array, ConstructionError
from softground_consolidation.schemas.back_analysis import FittedFactor, ModelFitForecast
from softground_consolidation.schemas.settlement import SettlementCase
from softground_consolidation.settlement.model import Model

_NO_FACTORS = {"compressibility_factor": None, "rate_factor": None}
_FAR_FACTOR = 3
_PLACED_SHARE = 0.1
_MOST_CPU_SECONDS = 20.0
_MOST_FITTED = 100
_FIXED_SPREAD = 0.7
"""The record fixes a factor if it narrows the factor's spread to this share."""
_OPEN_FINAL = 0.35
"""The final settlement is open if the readings alone leave it this uncertain, as a share."""


def model_course(
    case: SettlementCase | None,
    plate: Plate,
    start: float,
    times: Array,
    end_day: float,
    notes: Notes,
) -> ModelCourse:
    """Fit the caller's ground, or else clay that is equivalent to it."""
    part = plate.since(0, _MOST_FITTED)
    grounds = _callers(case, notes) if case else _equivalent(plate, start, notes)
    # The first solve after installation compiles the solver, so it is kept off the clock.
    warm_up()
    zero_day = _zero_day(plate, grounds[0].case, notes)
    record = Record(part, start, zero_day, time.thread_time() + _MOST_CPU_SECONDS)
    with solving():
        fits = _fits(grounds, record)
        last_day = max(end_day, times[-1])
        accounts = Accounts.weigh(fits, last_day)
        # The answer's own fit keeps to the caller's ground; the forecast need not.
        own = fits[0] if case else max(fits, key=support)
        projection = accounts.projections[0] if own is accounts.fits[0] else own.project([last_day])
        answer = _answer(own, projection, times, notes)
    if case:
        _say_creep(case, accounts, notes)
    hindcasts, excess = accounts.hindcasts()
    return ModelCourse("model_fit", answer, part, hindcasts, accounts, excess, own.fitted_m)


@contextmanager
def solving() -> Iterator[None]:
    """Turns a solve that fails, or starts too late, into the reason why the method does."""
    try:
        yield
    except InputError:
        raise ConstructionError(Message("it leads to ground that cannot be solved")) from None
    except NotConvergedError:
        raise ConstructionError(Message("a settlement solve did not converge")) from None
    except TimeoutError:
        reason = Message(
            "it took over {seconds:g} s; use fewer layers, loads or refinement",
            seconds=_MOST_CPU_SECONDS,
        )
        raise ConstructionError(reason) from None


def _callers(case: SettlementCase, notes: Notes) -> list[Ground]:
    own = Notes()
    try:
        model = Model(case, own)
        model.total(np.zeros(1))
    except InputError as error:
        raise InputError(f"/ground{error.pointer}", error.detail) from None
    except NotConvergedError:
        raise ConstructionError(Message("a settlement solve did not converge")) from None
    if model.final_m <= 1e-6:
        raise ConstructionError(Message("the ground ends with no settlement"))
    adopt(notes, own, Message("Ground"), "/ground")
    return callers_grounds(model)


def _equivalent(plate: Plate, start: float, notes: Notes) -> list[Ground]:
    grounds = equivalent_grounds(plate, start)
    if plate.fill_m is None:
        reason = Message(
            "Creeping clay under fill that rose steadily until day {start:g}. Give fill_height_m "
            "or ground for a closer forecast.",
            start=start,
        )
    else:
        reason = Message(
            "Creeping clay, with drains and without, loaded in step with fill that is buoyed as "
            "it sinks; or a linear layer, where the readings show no creep."
        )
        if plate.fill_m[0] > _PLACED_SHARE * plate.fill_m.max() and (
            plate.day[0] > 0 or plate.settlement_m[0] != 0
        ):
            message = Message(
                "The fill was there before the first reading, and the model fit takes it as "
                "placed at that moment. Give its history in ground."
            )
            notes.warn("fill_before_first_reading", message, "/fill_height_m/0")
    notes.assume("ground", "equivalent-layer", reason)
    return grounds


def _zero_day(plate: Plate, case: SettlementCase, notes: Notes) -> float | None:
    if plate.settlement_m[0] != 0 or all(load.start_day >= plate.day[0] for load in case.loads):
        return None
    message = Message(
        "The plate reads 0 on day {zero_day:g}, after loading began. Every settlement and "
        "degree of consolidation answered counts from then.",
        zero_day=plate.day[0],
    )
    notes.warn("plate_set_late", message, "/settlement_m/0")
    return float(plate.day[0])


def _fits(grounds: list[Ground], record: Record) -> list[Fit]:
    """Those that succeed. The caller's own ground must."""
    fits, failure = [], None
    for ground in grounds:
        try:
            with solving():
                fits.append(fit_ground(ground, record))
        except ConstructionError as error:
            if ground.source == "caller" and not fits:
                raise
            failure = error
    if failure and not fits:
        raise failure
    return fits


def _say_creep(case: SettlementCase, accounts: Accounts, notes: Notes) -> None:
    models = {fit.case.creep for fit in accounts.fits}
    if "isotache" in models and case.creep != "isotache":
        reason = Message(
            "The forecast also weighs the ground with isotache creep, by how well it fits. Where "
            "no creep is given, Cα starts at {ratio:g} of the compression ratio.",
            ratio=CREEP_RATIO,
        )
        notes.assume("/ground/creep", "isotache", reason)
    if models == {"none"}:
        message = Message(
            "The fitted ground does not creep, so the forecast holds only such creep as the "
            "readings already show. Soft clay and peat may settle more."
        )
        notes.warn("creep_not_modelled", message, "/ground")


def _answer(fit: Fit, projection: Projection, times: Array, notes: Notes) -> ModelFitForecast:
    part = fit.record.plate
    outlook = Outlook(*projection.to_come(times)).widened(fit.sizes.scatter_m)
    past = np.interp(times, projection.day, projection.model_m) - outlook.median
    origin = np.where(times < part.day[-1], past, part.settlement_m[-1])
    final = _final(fit)
    is_callers = fit.ground.source == "caller"
    return ModelFitForecast(
        **final,
        **_factors(fit, final["final_settlement_m"] is None, notes) if is_callers else _NO_FACTORS,
        rms_error_m=np.sqrt(np.mean((fit.fitted_m - part.settlement_m) ** 2)),
        time_day=times.tolist(),
        settlement_m=(origin + outlook.median).tolist(),
        low_m=(origin + outlook.at(-BAND_DEVIATIONS)).tolist(),
        high_m=(origin + outlook.at(BAND_DEVIATIONS)).tolist(),
        ground_source=fit.ground.source,
        creep=fit.case.creep,
    )


def _final(fit: Fit) -> dict[str, Any]:
    """The last reading, and the primary settlement left."""
    part = fit.record.plate

    def left(logs: Array) -> Array:
        fit.record.check_time()
        return np.array([primary_left(fit.ground.adjusted(logs), part.day[-1])])

    here, standing = left(fit.logs), float(part.settlement_m[-1])
    slope = jacobian(left, fit.logs, here)[0]
    outlook = Outlook(here, np.sqrt([slope @ fit.covariance @ slope])).widened(fit.sizes.scatter_m)
    final = standing + here[0]
    if final <= 1e-6:
        raise ConstructionError(Message("the ground ends with no settlement"))
    found = {
        "final_settlement_m": final,
        "final_high_m": standing + outlook.at(BAND_DEVIATIONS)[0],
        "residual_settlement_m": here[0],
        "degree_of_consolidation": standing / final,
    }
    is_open = np.sqrt(slope @ fit.covariance_by_readings @ slope) > _OPEN_FINAL * final
    low = standing + outlook.at(-BAND_DEVIATIONS)[0]
    return (dict.fromkeys(found) if is_open else found) | {"final_low_m": low}


def _factors(fit: Fit, is_open: bool, notes: Notes) -> dict[str, FittedFactor | None]:
    if np.abs(fit.logs[:2]).max() > np.log(_FAR_FACTOR):
        message = Message(
            "A fitted factor is beyond {far_factor} either way: review the ground.",
            far_factor=_FAR_FACTOR,
        )
        notes.warn("ground_far_from_fit", message, "/ground")
    found: dict[Factor, FittedFactor] = {}
    fixed: dict[Factor, FittedFactor] = {}
    deviations = np.sqrt(np.diag(fit.covariance))
    for (name, spread), log, deviation in zip(
        fit.ground.spreads.items(), fit.logs, deviations, strict=True
    ):
        low, value, high = np.exp(log + BAND_DEVIATIONS * deviation * np.array([-1, 0, 1]))
        found[name] = FittedFactor(value=value, low=low, high=high)
        if deviation < _FIXED_SPREAD * spread:
            fixed[name] = found[name]
    softer, slower = found["compressibility"], found["rate"]
    if is_open:
        softer, slower = (
            softer.model_copy(update={"high": None}),
            slower.model_copy(update={"low": None}),
        )
    elif "rate" not in fixed:
        slower = slower.model_copy(update={"high": None})
    return {
        "compressibility_factor": softer,
        "rate_factor": slower,
        "yield_stress_factor": fixed.get("yield"),
        "creep_factor": fixed.get("creep"),
    }
