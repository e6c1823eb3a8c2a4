"""Classification of one sample or a table of them."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from fastapi import APIRouter

from softground.errors import InputError
from softground.messages import Message
from softground.tables import Arrays, RowNotes
from softground_consistency import jgs, uscs
from softground_consistency.plasticity import at_least, chart_zone, exceeds, is_clay
from softground_consistency.routes.chart import chart_point
from softground_consistency.routes.grading import summarise
from softground_consistency.routes.sample_checks import checked_samples
from softground_consistency.samples import Classes, Samples
from softground_consistency.schemas.classification import (
    GRADING_FIELDS,
    ClassificationAnswer,
    ClassificationRequest,
    ClassificationTableAnswer,
    ClassificationTableRequest,
    JgsClass,
    UscsClass,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

_METHODS = ("jgs-0051", "astm-d2487", "plasticity-chart")
_IF_FINE = Message("Without fractions, the USCS symbol holds only if the soil is fine-grained.")


@dataclass(frozen=True)
class _Classified:
    samples: Samples
    japanese: Classes[jgs.Group]
    unified: Classes[uscs.Group]
    unified_if_sandier: Classes[uscs.Group]
    """As if all the gravel passed 4.75 mm, where that is not known."""


@router.post("/classification")
def classify_soil(request: ClassificationRequest) -> ClassificationAnswer:
    """The JGS 0051 and USCS class of a soil, with the reasons."""
    notes = RowNotes(1, *_METHODS)
    given = notes.read(request)
    grading = request.grading and summarise(request.grading, notes, "/grading")
    if grading:
        if grading.sand_pct is None:
            raise InputError(
                "/grading/size_mm", Message("The curve must reach from 0.075 to 2 mm.")
            )
        given |= {name: np.array([getattr(grading, name)], float) for name in GRADING_FIELDS}
    found = _classify(given, notes)
    unified = _uscs_class(found.unified[0], found.unified_if_sandier[0])
    if (symbol := _uscs_symbols(found, notes)[0]) and unified is None:
        unified = UscsClass(symbol=symbol, name=None, possible_symbols=[symbol], reasons=[_IF_FINE])
    fields = notes.single_fields()
    samples, japanese = found.samples, found.japanese[0]
    liquid, index = samples.liquid_limit_pct.item(), samples.plasticity_index.item()
    return ClassificationAnswer(
        jgs=JgsClass(**asdict(japanese)) if japanese else None,
        uscs=unified,
        gravel_pct=notes.column(samples.gravel_pct)[0],
        sand_pct=notes.column(samples.sand_pct)[0],
        fines_pct=notes.column(samples.fines_pct)[0],
        plasticity=None if np.isnan(index) else chart_point(liquid, index),
        grading=grading,
        **fields,
    )


@router.post("/classification-table")
def classify_soil_table(request: ClassificationTableRequest) -> ClassificationTableAnswer:
    """`classification` for many rows. A bad row is reported and the others are answered."""
    notes = RowNotes(request.columns.rows, *_METHODS)
    found = _classify(notes.read(request.columns, ClassificationRequest), notes)
    samples = found.samples
    japanese = ("symbol", "name_ja", "name_en", "major_symbol", "middle_symbol", "minor_symbol")
    columns = {
        **{f"jgs_{name}": found.japanese.column(name) for name in japanese},
        "uscs_symbol": _uscs_symbols(found, notes),
        "uscs_name": found.unified.column("name"),
        "plasticity_index": samples.plasticity_index,
        "plasticity_zone": chart_zone(samples.liquid_limit_pct, samples.plasticity_index),
    }
    return ClassificationTableAnswer(
        columns={name: notes.column(values) for name, values in columns.items()},
        **notes.table_fields(),
    )


def _uscs_symbols(found: _Classified, notes: RowNotes) -> np.ndarray:
    """A row with limits but no fractions gets the symbol of its fines, as laboratories list it."""
    samples, symbols = found.samples, found.unified.column("symbol")
    ungraded = np.isnan(samples.fines_pct) & ~np.isnan(samples.plasticity_index) & (symbols == "")
    if not ungraded.any():
        return symbols
    notes.warn_rows(ungraded, "uscs_fine_soil_assumed", _IF_FINE, "fines_pct")
    none = np.zeros_like(samples.fines_pct)
    fines = replace(samples, gravel_pct=none, sand_pct=none, fines_pct=none + 100)
    return np.where(ungraded, uscs.classify(fines, none).column("symbol"), symbols)


def _classify(given: Arrays, notes: RowNotes) -> _Classified:
    samples = checked_samples(given, notes)
    unsieved = np.isnan(given["passing_4_75mm_pct"])
    # fmin takes the 2 mm split where the sieve is missing, and absorbs rounding where it is not.
    gravel = np.fmin(100 - given["passing_4_75mm_pct"], samples.gravel_pct)
    found = _Classified(
        samples,
        jgs.classify(samples),
        uscs.classify(samples, gravel),
        uscs.classify(samples, np.where(unsieved, 0, gravel)),
    )
    unclassed = found.japanese.column("symbol") == ""
    notes.refuse(
        unclassed & np.isnan(samples.plasticity_index),
        "fines_pct",
        Message("Give two of gravel_pct, sand_pct and fines_pct, or both limits."),
    )
    notes.warn_rows(
        unclassed,
        "fractions_missing",
        Message(
            "Without two of gravel, sand and fines there is only the place on the plasticity chart."
        ),
        severity="note",
    )
    _note_jgs(samples, found.japanese, notes)
    _note_uscs(found, ~unclassed, notes)
    return found


def _note_jgs(samples: Samples, classes: Classes[jgs.Group], notes: RowNotes) -> None:
    liquid, index = samples.liquid_limit_pct, samples.plasticity_index
    cohesive = classes.column("major_symbol") == "Cs"
    if (cohesive & (samples.origin == "") & notes.valid).any():
        notes.assume(
            "origin", "inorganic", Message("Organic and volcanic soils are told by observation.")
        )
    notes.warn_rows(
        cohesive & (samples.origin == "") & at_least(liquid, 100) & ~is_clay(liquid, index),
        "possibly_organic",
        Message(
            "A liquid limit of 100 % or more below the A line is typical of organic or volcanic "
            "soil. If it is one, give origin."
        ),
        "origin",
    )
    notes.warn_rows(
        (classes.column("symbol") != "") & (classes.column("minor_symbol") == ""),
        "jgs_class_incomplete",
        Message(
            "The JGS minor class needs limits that this sample lacks; a broader class is given."
        ),
        severity="note",
    )
    notes.warn_rows(
        cohesive & is_clay(liquid, index) & at_least(7, index),
        "barely_plastic",
        Message(
            "With Ip of 7 or less the soil is a JGS clay by the A line alone, and may behave as "
            "silt."
        ),
    )


def _note_uscs(found: _Classified, classed: np.ndarray, notes: RowNotes) -> None:
    samples = found.samples
    notes.warn_rows(
        classed & (found.unified.column("name") == ""),
        "uscs_class_incomplete",
        Message(
            "USCS needs the limits (or non_plastic) from 5 % fines up, and uniformity and "
            "curvature up to 12 % fines."
        ),
        severity="note",
    )
    notes.warn_rows(
        found.unified.column("description") != found.unified_if_sandier.column("description"),
        "uscs_gravel_assumed",
        Message(
            "USCS parts gravel from sand at 4.75 mm. All gravel over 2 mm was taken to be coarser "
            "than that, and the USCS symbol or name depends on it: give passing_4_75mm_pct."
        ),
        "passing_4_75mm_pct",
    )
    observed = (samples.origin == "organic") | (samples.origin == "organic-volcanic")
    notes.warn_rows(
        observed & np.isnan(samples.oven_dried_liquid_limit_pct) & exceeds(samples.fines_pct, 12),
        "uscs_organic_unconfirmed",
        Message(
            "USCS tells organic soil by its oven-dried liquid limit; origin was taken in its place."
        ),
        "oven_dried_liquid_limit_pct",
    )


def _uscs_class(group: uscs.Group | None, sandier: uscs.Group | None) -> UscsClass | None:
    if group is None or sandier is None:
        return None
    return UscsClass(
        symbol=group.symbol,
        name=group.name,
        possible_symbols=list(dict.fromkeys(group.symbols + sandier.symbols)),
        reasons=list(group.reasons),
    )
