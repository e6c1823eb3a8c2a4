"""Whether a cv from past the yield stress has made stiff clay too tight."""

from dataclasses import replace

import numpy as np

from softground import solver
from softground.errors import NotConvergedError
from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.settlement.creep import first_reached
from softground_consolidation.settlement.model import Model

_NOTABLE_RATIO = 1.5


def warn_of_throttling(model: Model, notes: Notes) -> None:
    """Below yield, cv with the small recompression mv gives a tenth of the clay's real k."""
    initial, final = model.primary.initial_profile, model.primary.final_profile
    yields = final.max_stress_kpa > 1.001 * initial.max_stress_kpa
    yielded_m = np.bincount(initial.part, initial.thickness_m * yields)
    stiff = [
        at
        for at, layer in enumerate(model.case.layers)
        if layer.cv
        and layer.has_yield_stress
        and "cv_range" not in layer.model_fields_set
        and yielded_m[at] < layer.thickness_m / 2
    ]
    if not stiff or not np.delete(yielded_m, stiff).any():
        return
    layers = list(model.column.layers)
    for at in stiff:
        virgin = solver.ConstantCv(model.case.layers[at].cv or 0, virgin=True)
        layers[at] = replace(layers[at], soil=replace(layers[at].soil, permeability=virgin))
    try:
        other = solver.solve(replace(model.column, layers=layers), (), refinement=0.5)
    except NotConvergedError:  # A second opinion must not cost the answer.
        return
    slow, fast = _t90(model.primary), _t90(other)
    if fast and slow and slow > _NOTABLE_RATIO * fast:
        message = Message(
            "This layer stays below its yield stress, where its cv gives so low a permeability "
            "that it holds back the softer clay: 90 % takes {slow:,.0f} days. If cv was measured "
            "past the yield stress, set cv_range to virgin, which gives {fast:,.0f} days.",
            slow=slow,
            fast=fast,
        )
        notes.warn("stiff_clay_throttles_flow", message, f"/layers/{stiff[0]}/cv_range")


def _t90(solution: solver.Solution) -> float | None:
    curve = solution.step_compression_m.sum(axis=1)
    return first_reached(solution.step_day, curve, 0.9 * curve[-1])
