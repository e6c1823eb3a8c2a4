"""From a measured soil to the same fines with more or less sand."""

import math
from typing import Any

from fastapi import APIRouter

from softground.errors import InputError
from softground.messages import Message
from softground.notes import Notes
from softground.schema import Input
from softground.tables import RowNotes
from softground_consistency import compression
from softground_consistency.mixtures import NON_PLASTIC_FINES_PCT, sand_to_soil_ratio
from softground_consistency.plasticity import Values, exceeds
from softground_consistency.routes import mixture_checks as checks
from softground_consistency.schemas.common import limits_out_of_order
from softground_consistency.schemas.mixtures import (
    MixtureAnswer,
    MixtureComparisonAnswer,
    MixtureComparisonRequest,
    MixtureReference,
    MixtureRequest,
    MixtureRow,
    MixtureTableAnswer,
    MixtureTableRequest,
    SandAdditionAnswer,
    SandAdditionRequest,
    WholeSoilAnswer,
    WholeSoilRequest,
    more_clay_than_fines,
)

router = APIRouter(prefix="/v1/consistency", tags=["consistency"])

_RESULTS = ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index", "compression_index")
_NON_PLASTIC = dict.fromkeys((*_RESULTS, "error_amplification"))


@router.post("/mixture")
async def predict_mixture(request: MixtureRequest) -> MixtureAnswer:
    """Limits and Cc of a sand-clay mixture, from a soil with the same fines."""
    notes = _start(request, request.method, Notes())
    fines = _pure_fines(request.reference, request.method, notes, "/reference")
    found = _mixture(request.reference, fines, request.fines_content_pct, request.method, notes)
    return MixtureAnswer(**found, **notes.fields())


@router.post("/whole-soil-limits")
async def predict_whole_soil_limits(request: WholeSoilRequest) -> WholeSoilAnswer:
    """Limits of a whole soil, from those measured on its part under 425 µm."""
    notes = _start(request, request.method, Notes())
    # The ratio first, so that a soil whose part under 425 µm is all fines gives exactly 100.
    tested_pct = 100 * (request.fines_content_pct / request.passing_0_425mm_pct)
    if not exceeds(tested_pct, NON_PLASTIC_FINES_PCT):
        raise InputError(
            "/fines_content_pct",
            Message(
                "The part under 425 µm would hold {tested_pct:.1f} % fines. At 20 % or less it is "
                "non-plastic, like the whole soil, and cannot have the limits given.",
                tested_pct=tested_pct,
            ),
        )
    clay = request.clay_content_pct
    tested = MixtureReference(
        liquid_limit_pct=request.liquid_limit_pct,
        plastic_limit_pct=request.plastic_limit_pct,
        fines_content_pct=tested_pct,
        clay_content_pct=clay and 100 * (clay / request.passing_0_425mm_pct),
    )
    fines = _pure_fines(tested, request.method, notes, "")
    found = _mixture(tested, fines, request.fines_content_pct, request.method, notes)
    return WholeSoilAnswer(tested_fines_content_pct=tested_pct, **found, **notes.fields())


@router.post("/sand-addition")
async def find_sand_addition(request: SandAdditionRequest) -> SandAdditionAnswer:
    """How much clean sand brings a clay down to a target Ip or Cc."""
    reference, method = request.reference, request.method
    notes = _start(request, method, Notes())
    fines = _pure_fines(reference, method, notes, "/reference")
    pointer, target = "/target_plasticity_index", request.target_plasticity_index or 0.0
    if request.target_compression_index is not None:
        pointer = "/target_compression_index"
        target = request.target_compression_index / compression.PER_PLASTICITY_INDEX
    index = reference.liquid_limit_pct - reference.plastic_limit_pct
    if exceeds(target, index):
        raise InputError(
            pointer,
            Message(
                "Sand only lowers plasticity: the soil has Ip {index:.4g} and Cc {cc:.4g}, and "
                "the target is above that.",
                index=index,
                cc=compression.from_plasticity_index(index),
            ),
        )
    fines_pct = reference.fines_content_pct
    if exceeds(index, target):
        loss = checks.LAWS[method].plasticity_lost_per_pct(fines[0] - fines[1])
        fines_pct = fines_pct - (index - target) / loss if loss > 0 else 0.0
    if checks.is_non_plastic(fines_pct):
        fines_pct = NON_PLASTIC_FINES_PCT
        message = Message(
            "The soil turns non-plastic before it reaches the target; this is that mixture."
        )
        notes.warn("target_not_reached", message, pointer, severity="critical")
    ratio = sand_to_soil_ratio(reference.fines_content_pct, fines_pct)
    found = _mixture(reference, fines, fines_pct, method, notes, pointer)
    return SandAdditionAnswer(
        sand_to_soil_ratio=ratio,
        added_sand_pct=100 * ratio / (1 + ratio),
        **found,
        **notes.fields(),
    )


@router.post("/mixture-comparison")
def compare_mixture_methods(request: MixtureComparisonRequest) -> MixtureComparisonAnswer:
    """Kumamoto, Yano and simple dilution side by side, against fines content."""
    notes = Notes()
    contents = request.fines_content_pct or [float(pct) for pct in range(20, 101, 5)]
    if request.fines_content_pct is None:
        notes.assume("fines_content_pct", contents, Message("The whole plastic range."))
    curves = []
    for method in checks.LAWS:
        notes.use(*checks.METHOD_IDS[method])
        try:
            fines = _pure_fines(request.reference, method, notes, "/reference")
        except InputError as error:
            notes.warn("method_not_applicable", error.detail, error.pointer, severity="note")
            points = [{**_NON_PLASTIC, "fines": None}] * len(contents)
        else:
            points = [_mixture(request.reference, fines, pct, method, notes) for pct in contents]
        columns = {name: [point[name] for point in points] for name in _RESULTS}
        curves.append({"method": method, "fines": points[0]["fines"], **columns})
    return MixtureComparisonAnswer(
        fines_content_pct=contents,
        non_plastic=[checks.is_non_plastic(pct) for pct in contents],
        curves=curves,
        **notes.fields(),
    )


@router.post("/mixture-table")
def predict_mixture_table(request: MixtureTableRequest) -> MixtureTableAnswer:
    """`mixture` for many rows. A bad row is reported and the others are answered."""
    notes = RowNotes(request.columns.rows)
    _start(request, request.method, notes)
    law, given = checks.LAWS[request.method], notes.read(request.columns, MixtureRow)
    liquid, plastic = given["reference_liquid_limit_pct"], given["reference_plastic_limit_pct"]
    measured_pct, clay = given["reference_fines_content_pct"], given["reference_clay_content_pct"]
    fines_pct = given["fines_content_pct"]
    fines = law.unmix(liquid, plastic, measured_pct)
    mixed = law.mix(*fines, fines_pct)

    field = "reference_plastic_limit_pct"
    notes.refuse(plastic >= liquid, field, lambda i: limits_out_of_order(liquid[i], plastic[i]))
    notes.refuse(
        clay > measured_pct,
        "reference_clay_content_pct",
        lambda i: more_clay_than_fines(clay[i], measured_pct[i]),
    )
    notes.refuse(
        checks.is_impossible(*fines),
        field,
        lambda i: checks.impossible_fines(request.method, fines[0][i], fines[1][i]),
    )
    for where, code, message in (
        *checks.reference_cautions(law, liquid, plastic, measured_pct, clay),
        *checks.mixture_cautions(mixed[0], fines_pct),
    ):
        notes.warn_rows(where, code, message)

    non_plastic = checks.is_non_plastic(fines_pct)
    results = _results(*mixed, law.share(fines_pct) / law.share(measured_pct))
    columns = {name: notes.column(values, ~non_plastic) for name, values in results.items()}
    columns |= {f"fines_{name}": notes.column(values) for name, values in _limits(*fines).items()}
    columns["non_plastic"] = notes.column(non_plastic)
    return MixtureTableAnswer(columns=columns, **notes.table_fields())


def _start(request: Input, method: str, notes: Notes) -> Notes:
    notes.use(*checks.METHOD_IDS[method])
    if "method" not in request.model_fields_set:
        notes.assume("method", method, Message("The best fit to Kumamoto's sand-clay mixtures."))
    return notes


def _pure_fines(
    reference: MixtureReference, method: str, notes: Notes, pointer: str
) -> tuple[float, float]:
    law, clay = checks.LAWS[method], reference.clay_content_pct
    measured = reference.liquid_limit_pct, reference.plastic_limit_pct, reference.fines_content_pct
    fines = law.unmix(*measured)
    if checks.is_impossible(*fines):
        raise InputError(f"{pointer}/plastic_limit_pct", checks.impossible_fines(method, *fines))
    cautions = checks.reference_cautions(law, *measured, math.nan if clay is None else clay)
    for applies, code, message in cautions:
        if applies:
            notes.warn(code, message, pointer or None)
    return fines


def _mixture(
    reference: MixtureReference,
    fines: tuple[float, float],
    fines_pct: float,
    method: str,
    notes: Notes,
    pointer: str = "/fines_content_pct",
) -> dict[str, Any]:
    law = checks.LAWS[method]
    liquid, plastic = law.mix(*fines, fines_pct)
    for applies, code, message in checks.mixture_cautions(liquid, fines_pct):
        if applies:
            notes.warn(code, message, pointer)
    non_plastic = checks.is_non_plastic(fines_pct)
    amplification = law.share(fines_pct) / law.share(reference.fines_content_pct)
    return {
        "fines_content_pct": fines_pct,
        "non_plastic": non_plastic,
        "fines": _limits(*fines),
        **(_NON_PLASTIC if non_plastic else _results(liquid, plastic, amplification)),
    }


def _limits(liquid: Values, plastic: Values) -> dict[str, Values]:
    return {
        "liquid_limit_pct": liquid,
        "plastic_limit_pct": plastic,
        "plasticity_index": liquid - plastic,
    }


def _results(liquid: Values, plastic: Values, amplification: Values) -> dict[str, Values]:
    return {
        **_limits(liquid, plastic),
        "compression_index": compression.from_plasticity_index(liquid - plastic),
        "error_amplification": amplification,
    }
