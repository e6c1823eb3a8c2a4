"""Yano (1985) §2: the depth below which coarse grains have dropped out of a settled slurry."""

from typing import Literal

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground_settling.phases import Array, fluid_gravity, void_ratio_at
from softground_settling.schemas.segregation import (
    SedimentCurve,
    SedimentGrading,
    Segregation,
    SegregationRequest,
)

# Smaller contrasts than these come from self-weight or from the tests' own scatter.
_DENSER_BELOW = 1.25
_COARSER_OVERALL_PCT = 2.0


def _curvature_boundary(depth: Array, solids: Array) -> int | None:
    """Fig. 1 (b): the last slice above the greatest curvature of Hsz / Hs against z / H.

    Self-weight alone bends the curve most at the very top, so only a later peak counts.
    """
    dx, dy = np.diff(depth, prepend=0) / depth[-1], np.diff(solids, prepend=0) / solids[-1]
    length = np.hypot(dx, dy)
    curvature = 2 * np.diff(np.arctan2(dy, dx)) / (length[:-1] + length[1:])
    below = (1 - solids[:-1] / solids[-1]) / (1 - depth[:-1] / depth[-1])
    peak = np.r_[False, np.diff(curvature) > 0] & (below > _DENSER_BELOW * (dy / dx)[:-1])
    return int(np.argmax(np.where(peak, curvature, -np.inf))) if peak.any() else None


def _grading_boundary(solids: Array, mean_coarse_pct: Array) -> int | None:
    """Fig. 1 (a): the last slice before the mean share over 0.02 mm turns sharply upwards."""
    chord = np.interp(solids, solids[[0, -1]], mean_coarse_pct[[0, -1]])
    knee = int(np.argmax(chord - mean_coarse_pct))
    return knee if mean_coarse_pct[-1] - mean_coarse_pct[knee] > _COARSER_OVERALL_PCT else None


def _mean_grading(fractions: Array, solids: Array) -> SedimentGrading:
    shares = np.minimum(solids @ fractions / solids.sum(), 100)
    return SedimentGrading(**dict(zip(SedimentGrading.model_fields, shares.tolist(), strict=True)))


def find_segregation(request: SegregationRequest) -> Segregation:
    notes = Notes("yano-1985/segregation")
    gs, slices = request.specific_gravity, request.slices
    gf = fluid_gravity(request.fluid_specific_gravity, "fluid_specific_gravity", notes)
    thickness = np.array([part.thickness_cm for part in slices])
    each = thickness / [1 + void_ratio_at(part.water_content_pct, gs, gf) for part in slices]
    depth, solids = np.cumsum(thickness), np.cumsum(each)

    def depth_of(index: int | None) -> float | None:
        return None if index is None else float(depth[index])

    picks = {"curvature": depth_of(_curvature_boundary(depth, solids)), "grading": None}
    fractions = np.array([[*part.grading.model_dump().values()] for part in slices if part.grading])
    graded, coarse = len(fractions) > 0, None
    if graded:
        fractions *= 100 / fractions.sum(axis=1, keepdims=True)
        coarse = np.cumsum(each * fractions[:, 3:].sum(axis=1)) / solids
        picks["grading"] = depth_of(_grading_boundary(solids, coarse))
    else:
        notes.warn(
            "no_grading",
            Message("Without gradings of the slices, the fines' grading is unknown."),
            severity="note",
        )

    method: Literal["curvature", "grading", "given"]
    method = request.method or ("grading" if graded else "curvature")
    if request.boundary_depth_cm:
        method = "given"
    boundary = request.boundary_depth_cm or picks[method]
    if boundary is None:
        by = Message("grading") if method == "grading" else Message("curvature")
        notes.warn(
            "no_segregation",
            Message("By {method} no coarse layer shows; all counts as fines.", method=by),
            severity="note",
        )
    if graded and _disagree(picks["curvature"], picks["grading"], depth[-1]):
        notes.warn(
            "boundaries_disagree",
            Message(
                "Curvature and grading put the boundary at different depths. Curvature fades as "
                "the sediment consolidates."
            ),
        )

    above = each * np.clip(((boundary or depth[-1]) - depth) / thickness + 1, 0, 1)
    rest = each - above
    return Segregation(
        method=method,
        boundary_depth_cm=boundary,
        curvature_depth_cm=picks["curvature"],
        grading_depth_cm=picks["grading"],
        solids_height_cm=solids[-1],
        fines_solids_pct=100 * (1 - rest.sum() / solids[-1]),
        coarse_void_ratio=(depth[-1] - boundary) / rest.sum() - 1
        if boundary and rest.sum() > 1e-9 * solids[-1]
        else None,
        fines_grading=_mean_grading(fractions, above) if graded else None,
        whole_grading=_mean_grading(fractions, each) if graded else None,
        curve=SedimentCurve(
            depth_cm=depth.tolist(),
            depth_ratio=(depth / depth[-1]).tolist(),
            solids_ratio=(solids / solids[-1]).tolist(),
            mean_coarse_pct=None if coarse is None else coarse.tolist(),
        ),
        **notes.fields(),
    )


def _disagree(first: float | None, second: float | None, height: float) -> bool:
    return abs((first or height) - (second or height)) > 0.1 * height
