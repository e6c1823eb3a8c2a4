"""What is uncertain in a plan, and which test would narrow it most."""

import math
from collections.abc import Sequence
from typing import Any

from softground.messages import Message
from softground.pointers import moved
from softground_gateway.workflows.plan.schemas.answer import NarrowingTest, NarrowingTestName
from softground_gateway.workflows.plan.schemas.inputs import PlanUncertainty
from softground_settling.schemas.ensembles import MOST_UNCERTAIN_INPUTS, EnsembleSpread

UNCERTAIN_PARTS = {
    "/dredging": "/placements",
    "/mud/material": "/material",
    "/seabed/layers": "/seabed",
}
"""The parts of a plan that may be uncertain, and where the settling service has them."""

_WIDTH_OF_90_PCT = 3.29
# Each test with what it is, and the inputs that it fixes for the peak and for the final level.
# Columns reach about 1 kPa, so they are not credited with the level under a cap.
_LOW_STRESS = ("/material/compressibility/stress_kpa", "/material/permeability/")
_TESTS: dict[NarrowingTestName, tuple[Message, tuple[str, ...], tuple[str, ...]]] = {
    "settling-columns": (
        Message("Settling columns of the fill at three heights: its volume and rate as a slurry."),
        _LOW_STRESS,
        (),
    ),
    "seepage-consolidation": (
        Message(
            "A seepage-consolidation test of the fill, continued in an oedometer to the cap's"
            " stress."
        ),
        ("/material/compressibility/",),
        ("/material/compressibility/",),
    ),
    "seabed-oedometer": (
        Message("Oedometer tests on undisturbed samples of the seabed."),
        ("/seabed/",),
        ("/seabed/",),
    ),
}


def lognormal(pointer: str, low: float | None, high: float | None) -> dict[str, Any] | None:
    """An uncertain input as wide as an estimate's 90 % band, if it has one."""
    if not (low and high and 0 < low < high):
        return None
    spread = math.log(high / low) / _WIDTH_OF_90_PCT
    return {"pointer": pointer, "distribution": "lognormal", "log_standard_deviation": spread}


def _history_pointer(pointer: str) -> str:
    return moved(pointer, UNCERTAIN_PARTS).replace("/slurry_water_content", "/water_content")


def pond_uncertainty(
    asked: PlanUncertainty,
    scatter: Sequence[dict[str, Any]],
    covariance: dict[str, Any] | None,
) -> dict[str, Any] | None:
    """The caller's inputs with the plan's own, for the settling service; None if there are none."""
    body = asked.model_dump(exclude_none=True)
    given = [one | {"pointer": _history_pointer(one["pointer"])} for one in body["inputs"]]
    body["inputs"] = [*given, *scatter][:MOST_UNCERTAIN_INPUTS]
    if covariance:
        body["covariance"] = covariance
    return body if body["inputs"] or "covariance" in body else None


def narrowing_tests(spread: EnsembleSpread, asked: Sequence[dict[str, Any]]) -> list[NarrowingTest]:
    """Fixing inputs that explain a share r² of the variance leaves √(1 − r²) of a band.

    Inputs of one group vary as one, and count once.
    """
    groups = {one["pointer"]: one.get("group", one["pointer"]) for one in asked}

    def narrowing(result: str, fixed: tuple[str, ...]) -> float:
        correlations = {
            groups.get(one.pointer, one.pointer): getattr(one, f"{result}_correlation") or 0
            for one in spread.influences
            if one.pointer.startswith(fixed)
        }
        explained = sum(correlation**2 for correlation in correlations.values())
        band = getattr(spread, f"{result}_m")
        return float((band.p90 - band.p10) * (1 - math.sqrt(max(1 - explained, 0))))

    pointers = sorted(one.pointer for one in spread.influences)
    tests = [
        NarrowingTest(
            test=name,
            description=description,
            inputs=inputs,
            peak_level_narrowing_m=narrowing("peak_level", for_peak),
            final_level_narrowing_m=narrowing("final_level", for_final),
        )
        for name, (description, for_peak, for_final) in _TESTS.items()
        if (inputs := [one for one in pointers if one.startswith(for_peak + for_final)])
    ]
    return sorted(tests, key=lambda t: -max(t.peak_level_narrowing_m, t.final_level_narrowing_m))
