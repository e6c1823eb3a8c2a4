"""Design questions, answered by solving a case again and again."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np

from softground.errors import InputError, NotConvergedError
from softground.messages import Message
from softground.notes import Notes
from softground.rounding import rounded_apart
from softground.schema import Answer
from softground_consolidation.schemas import design as schemas
from softground_consolidation.schemas.settlement import (
    SettlementAnswer,
    SettlementCase,
    SettlementRequest,
)
from softground_consolidation.schemas.works import SettlementDrains, SettlementLoad
from softground_consolidation.settlement.column import influences, surface_share
from softground_consolidation.settlement.creep_verdict import (
    warn_if_height_is_missed,
    warn_if_surcharges_differ,
)
from softground_consolidation.settlement.forecast import forecast
from softground_consolidation.settlement.model import Model
from softground_consolidation.settlement.residual import residual_settlement

_MOST_CPU_SECONDS = 30.0
_SCAN_POINTS = 12
_CLOSEST_SPACING_M = 0.8
_THICKEST_FILL_M = 200.0
_BESIDE_THE_CASE = ("/handover_day", "/service_life_day")
_STABILITY = Message("The stability of the ground under this load is not checked.")


def drain_spacing(request: schemas.DrainSpacingRequest) -> schemas.DrainSpacingAnswer:
    notes, drains = Notes("settlement/design-search"), request.drains
    closest = request.min_spacing_m or max(_CLOSEST_SPACING_M, 1.5 * drains.smear_diameter_m)
    if request.min_spacing_m is None:
        notes.assume("/min_spacing_m", closest, Message("Closer drains are not tried."))
    if closest <= drains.smear_diameter_m:
        detail = Message(
            "Must exceed the smeared zone's diameter, {smear_diameter_m:.3g} m.",
            smear_diameter_m=drains.smear_diameter_m,
        )
        raise InputError("/min_spacing_m", detail)
    low, high = math.ceil(100 * closest - 1e-9), math.floor(100 * request.max_spacing_m + 1e-9)
    if high < low:
        raise InputError(
            "/max_spacing_m",
            Message("Must be at least the closest spacing, {low:g} m.", low=low / 100),
        )

    def case(centimetres: int) -> SettlementCase:
        if centimetres == 0:
            return request.case
        spaced = SettlementDrains.model_construct(**dict(drains), spacing_m=centimetres / 100)
        return request.case.model_copy(update={"drains": spaced})

    with _within_case():
        residual = _residuals(request, case, _timer())
        needed, limit = residual(0) > request.residual_limit_m, request.residual_limit_m
        scan = np.geomspace(high, low, _SCAN_POINTS).round().astype(int).tolist()
        found = _first_that_meets(residual, scan, limit) if needed else 0
        chosen = min(scan, key=residual) if found is None else found
        answer = _forecast(case(chosen), request)
    if found is None:
        message = Message(
            "No spacing from {low:g} to {high:g} m meets the limit; the best, {chosen:g} m, "
            "leaves {residual:g} m. Add a surcharge, or time.",
            low=low / 100,
            high=high / 100,
            chosen=chosen / 100,
            residual=rounded_apart(residual(chosen), limit),
        )
        notes.warn("limit_not_met", message, "/residual_limit_m", severity="critical")
    elif found == high:
        notes.warn(
            "at_search_bound",
            Message("Wider drains may serve too."),
            "/max_spacing_m",
            severity="note",
        )
    return schemas.DrainSpacingAnswer(
        feasible=found is not None,
        drains_needed=needed,
        spacing_m=found / 100 if found else None,
        residual_settlement_m=residual(chosen),
        residual_without_drains_m=residual(0),
        forecast=answer,
        **_merged(notes, answer, own="/drains"),
    )


def surcharge(request: schemas.SurchargeRequest) -> schemas.SurchargeAnswer:
    notes, shape = Notes("settlement/design-search"), request.shape
    if request.removed_day is None:
        notes.assume(
            "/removed_day", request.handover_day, Message("The surcharge stays until hand-over.")
        )
    pressing = [load for load in request.case.loads if load.fill or load.stress_kpa]
    if shape is None and pressing and (shape := pressing[-1].shape):
        notes.assume(
            "/shape", shape.model_dump(), Message("That of the case's last stress or fill.")
        )

    def case(tenths: int) -> SettlementCase:
        load = SettlementLoad(
            start_day=request.start_day,
            end_day=request.end_day,
            removed_day=request.removed_day or request.handover_day,
            stress_kpa=tenths / 10,
            shape=shape,
        )
        return _with_load(request.case, load) if tenths else request.case

    most, check_time = math.floor(10 * request.max_surcharge_kpa + 1e-9), _timer()
    scan = np.linspace(0, most, _SCAN_POINTS).round().astype(int).tolist()
    with _within_case():
        residual = _residuals(request, case, check_time)
        found = _first_that_meets(residual, scan, request.residual_limit_m)
        chosen = min(scan, key=residual) if found is None else found
        answer = _forecast(case(chosen), request)
    if found is None:
        message = Message(
            "No surcharge up to {most:g} kPa meets the limit; the best, {chosen:g} kPa, leaves "
            "{residual:g} m. Add drains, or time.",
            most=most / 10,
            chosen=chosen / 10,
            residual=rounded_apart(residual(chosen), request.residual_limit_m),
        )
        notes.warn("limit_not_met", message, "/residual_limit_m", severity="critical")
    elif found:
        notes.warn("stability_not_checked", _STABILITY)
    by_isotaches = None
    if "settlement/after-primary-creep" in answer.methods:
        message = Message(
            "After-primary creep takes no credit for a surcharge; isotache creep does."
        )
        notes.warn("surcharge_does_not_reduce_creep", message, "/case/creep", severity="note")
        # Layers that allow no isotaches, or a search that runs out of time, leave it null.
        with suppress(InputError, NotConvergedError):
            by_isotaches = _by_isotaches(request, case, scan, check_time)
            notes.use("settlement/isotache-creep")
            warn_if_surcharges_differ(None if found is None else found / 10, by_isotaches, notes)
    return schemas.SurchargeAnswer(
        feasible=found is not None,
        surcharge_kpa=None if found is None else found / 10,
        residual_settlement_m=residual(chosen),
        residual_without_surcharge_m=residual(0),
        forecast=answer,
        by_isotaches=by_isotaches,
        **_merged(notes, answer),
    )


def _by_isotaches(
    request: schemas.SurchargeRequest,
    case: Callable[[int], SettlementCase],
    scan: list[int],
    check_time: Callable[[], None],
) -> schemas.IsotacheSurcharge:
    residual = _residuals(
        request, lambda tenths: case(tenths).model_copy(update={"creep": "isotache"}), check_time
    )
    found = _first_that_meets(residual, scan, request.residual_limit_m)
    return schemas.IsotacheSurcharge(
        feasible=found is not None,
        surcharge_kpa=None if found is None else found / 10,
        residual_settlement_m=residual(min(scan, key=residual) if found is None else found),
        residual_without_surcharge_m=residual(0),
    )


def fill_thickness(request: schemas.FillThicknessRequest) -> schemas.FillThicknessAnswer:
    notes, day, check_time = Notes("settlement/design-search"), request.target_day, _timer()
    if surface_share(request.shape, request.case.point) < 0.999:
        raise InputError(
            "/shape", Message("The case's point must lie under the fill's full thickness.")
        )

    def case(millimetres: int) -> SettlementCase:
        days = {"start_day": request.start_day, "end_day": request.end_day}
        fill = request.fill(millimetres / 1000)
        return _with_load(request.case, SettlementLoad(**days, fill=fill, shape=request.shape))

    @cache
    def solved(millimetres: int) -> tuple[float, float]:
        """The settlement, and the thickness of all the fill, at the case's point."""
        check_time()
        times = np.array([] if day is None else [day])
        model = Model(case(millimetres), Notes(), times)
        when = 1e300 if day is None else day
        fills = np.array([load.fill_m * load.share(when) for load in model.column.loads])
        placed = float(fills @ influences(model.column, np.zeros(1))[:, 0])
        return model.final_m if day is None else float(model.total(times)[0].sum()), placed

    def shortfall(millimetres: int) -> float:
        settlement, placed = solved(millimetres)
        return request.target_height_m - (placed - settlement)

    with _within_case():
        scan = np.geomspace(1, 1000 * _THICKEST_FILL_M, 36).round().astype(int).tolist()
        lowest = 1000 * shortfall(1)
        found = _first_that_meets(shortfall, [1, *(mm for mm in scan if mm > lowest)], 0)
    height = request.target_height_m
    if found is None:
        detail = Message(
            "A height of {height:g} m is out of reach of {thickest_fill_m:g} m of fill.",
            height=height,
            thickest_fill_m=_THICKEST_FILL_M,
        )
        raise InputError("/target_height_m", detail)
    if found == 1:
        raise InputError(
            "/target_height_m",
            Message("A height of {height:g} m is reached without this fill.", height=height),
        )
    with _within_case():
        answer = forecast(_request(case(found)))
        if day is not None and answer.creep_settlement_m:
            warn_if_height_is_missed(Model(case(found), Notes()), day, solved(found)[0], notes)
    notes.warn("stability_not_checked", _STABILITY)
    return schemas.FillThicknessAnswer(
        fill_thickness_m=found / 1000,
        settlement_m=solved(found)[0],
        forecast=answer,
        **_merged(notes, answer, added=f"/loads/{len(request.case.loads)}/fill"),
    )


def compare_creep(request: schemas.CreepComparisonRequest) -> schemas.CreepComparisonAnswer:
    notes, case = Notes(), request.case
    with _within_case():
        after = forecast(_request(case, creep="after-primary", times_day=request.times_day))
        during = forecast(_request(case, creep="isotache", times_day=after.time_day))
        nothing = [SettlementLoad(start_day=0, end_day=0, stress_kpa=0)]
        idle = forecast(_request(case, creep="isotache", times_day=after.time_day, loads=nothing))
    _merged(notes, after)
    return schemas.CreepComparisonAnswer(
        time_day=after.time_day,
        without_creep_m=np.subtract(after.settlement_m, after.creep_settlement_m or 0).tolist(),
        after_primary_m=after.settlement_m,
        isotache_m=during.settlement_m,
        difference_m=np.subtract(during.settlement_m, after.settlement_m).tolist(),
        isotache_without_load_m=idle.settlement_m,
        **_merged(notes, during),
    )


def _first_that_meets(value: Callable[[int], float], scan: list[int], limit: float) -> int | None:
    """The first whole number along `scan` whose value is within the limit.

    Creep can make the value turn back, so the scan finds the crossing and bisection sharpens it.
    """
    failed = scan[0]
    for met in scan:
        if value(met) <= limit:
            while abs(met - failed) > 1:
                middle = (met + failed) // 2
                met, failed = (middle, failed) if value(middle) <= limit else (met, middle)
            return met
        failed = met
    return None


def _timer() -> Callable[[], None]:
    deadline = time.thread_time() + _MOST_CPU_SECONDS

    def check() -> None:
        if time.thread_time() > deadline:
            raise NotConvergedError(
                Message("The search ran out of time; use fewer layers or loads.")
            )

    return check


def _residuals(
    request: schemas.ResidualLimit,
    case: Callable[[int], SettlementCase],
    check_time: Callable[[], None],
) -> Callable[[int], float]:
    @cache
    def residual(trial: int) -> float:
        check_time()
        days = request.handover_day, request.service_life_day
        return residual_settlement(case(trial), *days, Notes()).residual_settlement_m

    return residual


def _with_load(case: SettlementCase, load: SettlementLoad) -> SettlementCase:
    return case.model_copy(update={"loads": [*case.loads, load]})


def _request(case: SettlementCase, **changes: Any) -> SettlementRequest:
    fields: dict[str, Any] = dict(case) | {"profiles": False} | changes
    return SettlementRequest.model_construct(**fields)


def _forecast(case: SettlementCase, limit: schemas.ResidualLimit) -> SettlementAnswer:
    days = {"handover_day": limit.handover_day, "service_life_day": limit.service_life_day}
    return forecast(_request(case, **days), limit.residual_limit_m)


@contextmanager
def _within_case() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"/case{error.pointer}", error.detail) from None


def _merged(notes: Notes, answer: Answer, own: str = "", added: str = "") -> dict[str, Any]:
    """The notes with the forecast's, whose pointers start at the case.

    `own` is a field that stands beside the case, and `added` the part that the request makes up.
    """

    def moved(pointer: str) -> str:
        if added and pointer.startswith(added):
            return pointer.removeprefix(added)
        beside = pointer in _BESIDE_THE_CASE or (own and pointer.startswith(own))
        return pointer if beside else f"/case{pointer}"

    notes.use(*answer.methods)
    for warning in answer.warnings:
        pointer = warning.pointer and moved(warning.pointer)
        notes.warn(warning.code, warning.message, pointer, severity=warning.severity)
    for assumption in answer.assumptions:
        field = "/" + assumption.field.replace(".", "/")
        notes.assume(moved(field), assumption.value, assumption.reason)
    return notes.fields()
