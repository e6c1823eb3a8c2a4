"""From the columns of a classification request to samples, refusing rows that contradict."""

import numpy as np

from softground.messages import Message, sentences
from softground.tables import Arrays, Floats, RowNotes
from softground_consistency.plasticity import exceeds, u_line
from softground_consistency.routes.chart import ABOVE_U_LINE
from softground_consistency.samples import Samples
from softground_consistency.schemas.common import limits_out_of_order

# Three fractions, each rounded to a whole per cent, can miss 100 by this much.
_SUM_TOLERANCE_PCT = 1.5
_SUM_UNREMARKABLE_PCT = 0.2
# Two limits, each rounded to a whole per cent, can miss their difference by this much.
_INDEX_TOLERANCE = 1.0
_FRACTIONS = ("gravel_pct", "sand_pct", "fines_pct")


def checked_samples(given: Arrays, notes: RowNotes) -> Samples:
    gravel, sand, fines = _fractions(given, notes)
    liquid, plastic = _limits(given, notes)
    notes.refuse(
        plastic > liquid,
        "plastic_limit_pct",
        lambda i: sentences(
            limits_out_of_order(liquid[i], plastic[i]), Message("Or send non_plastic.")
        ),
    )
    notes.refuse(
        given["non_plastic"] & ~np.isnan(plastic) & (plastic != liquid),
        "non_plastic",
        Message("A soil with a plastic limit is not non-plastic; give one or the other."),
    )
    notes.refuse(
        ~np.isnan(given["oven_dried_liquid_limit_pct"]) & np.isnan(liquid),
        "liquid_limit_pct",
        Message("oven_dried_liquid_limit_pct needs this value to be compared with."),
    )
    _check_shape(given, gravel, notes)
    notes.warn_rows(
        (plastic == liquid) & ~given["non_plastic"],
        "non_plastic",
        Message("The limits are equal, so the soil is classed as non-plastic."),
        "plastic_limit_pct",
        severity="note",
    )
    non_plastic = given["non_plastic"] | (plastic == liquid)
    index = np.where(non_plastic, np.nan, liquid - plastic)
    notes.warn_rows(exceeds(index, u_line(liquid)), *ABOVE_U_LINE, "plastic_limit_pct")
    return Samples(
        gravel_pct=gravel,
        sand_pct=sand,
        fines_pct=fines,
        uniformity=given["uniformity"],
        curvature=given["curvature"],
        liquid_limit_pct=liquid,
        plasticity_index=index,
        non_plastic=non_plastic,
        oven_dried_liquid_limit_pct=given["oven_dried_liquid_limit_pct"],
        origin=given["origin"],
    )


def _limits(given: Arrays, notes: RowNotes) -> tuple[Floats, Floats]:
    """The liquid and plastic limits. The plasticity index only supplies one that is missing."""
    liquid, plastic = given["liquid_limit_pct"], given["plastic_limit_pct"]
    index = np.where(given["non_plastic"], np.nan, given["plasticity_index"])
    notes.refuse(
        np.isnan(plastic) & (index >= liquid),
        "plasticity_index",
        Message("The plasticity index must be below the liquid limit."),
    )
    notes.warn_rows(
        exceeds(abs(liquid - plastic - index), _INDEX_TOLERANCE),
        "plasticity_index_differs",
        Message("The plasticity index is not the difference of the limits, which were used."),
        "plasticity_index",
    )
    return (
        np.where(np.isnan(liquid), plastic + index, liquid),
        np.where(np.isnan(plastic), liquid - index, plastic),
    )


def _fractions(given: Arrays, notes: RowNotes) -> Floats:
    """Gravel, sand and fines, with a missing one as the remainder; all NaN where that fails."""
    fractions = np.array([given[name] for name in _FRACTIONS])
    missing, total = np.isnan(fractions), np.nansum(fractions, axis=0)
    complete = ~missing.any(axis=0)
    excess = np.where(complete, abs(total - 100), total - 100)
    notes.refuse(
        exceeds(excess, _SUM_TOLERANCE_PCT),
        "fines_pct",
        lambda i: Message(
            "Gravel, sand and fines must sum to 100 ± 1.5 %; they sum to {total:g}.", total=total[i]
        ),
    )
    notes.warn_rows(
        exceeds(excess, _SUM_UNREMARKABLE_PCT),
        "fractions_rounded",
        Message("The fractions do not quite sum to 100 %. They are used as given."),
        "fines_pct",
        severity="note",
    )
    known = (missing.sum(axis=0) <= 1) | (total == 100)
    for name, absent in zip(_FRACTIONS, missing, strict=True):
        if (absent & known & notes.valid).any():
            notes.assume(
                name,
                Message("remainder"),
                Message("Where not given, what the others leave of 100 %."),
            )
    return np.where(known, np.where(missing, np.maximum(100 - total, 0), fractions), np.nan)


def _check_shape(given: Arrays, gravel: Floats, notes: RowNotes) -> None:
    passing = given["passing_4_75mm_pct"]
    uniformity, curvature = given["uniformity"], given["curvature"]
    notes.refuse(
        exceeds(100 - passing, gravel + _SUM_TOLERANCE_PCT),
        "passing_4_75mm_pct",
        lambda i: Message(
            "Must be at least the {least:g} % that passes 2 mm; got {passing:g}.",
            least=100 - gravel[i],
            passing=passing[i],
        ),
    )
    # D30 lies between D10 and D60. The tenth allows for rounding.
    notes.refuse(
        (curvature > 1.1 * uniformity) | (1.1 * curvature * uniformity < 1),
        "curvature",
        lambda i: Message(
            "With a uniformity of {uniformity:g}, curvature lies between {least:.3g} and "
            "{uniformity:g}; got {curvature:g}.",
            uniformity=uniformity[i],
            least=1 / uniformity[i],
            curvature=curvature[i],
        ),
    )
