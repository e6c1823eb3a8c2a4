"""Soil parameters for one sample or a table: one calculation, two shapes of answer."""

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np
import orjson
from pydantic import BaseModel

from softground.messages import Message
from softground.schema import Notice
from softground.tables import Floats, Mask
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_estimation import regions
from softground_estimation.cautions import flag_contradictions, qualify_estimates, record_methods
from softground_estimation.chain import Chains, Estimates, quantity_names
from softground_estimation.correlation_sets import DEFAULT_SET, relations_of
from softground_estimation.fields import CV, CV_CM2, MV, STRESS
from softground_estimation.indications import soil_indications
from softground_estimation.relation import Relation
from softground_estimation.schemas.parameters import (
    ParameterDetail,
    ParameterEstimate,
    ParameterName,
    ParametersAnswer,
    ParametersRequest,
    ParametersTableRequest,
    SoilParameter,
    SoilParameters,
)
from softground_estimation.screening import SampleNotes, screened_samples
from softground_estimation.soil_types import identify_soils

_PARAMETERS: tuple[str, ...] = get_args(ParameterName)
_SOURCES = np.array([None, "estimated", "measured"], dtype=object)
# The other bases of a soil type are the names of fields.
_BASES = {"grading": Message("grading"), "tests": Message("tests")}
_POWERS_OF_TEN = np.array([float(10**places) for places in range(23)])


def sample_parameters(request: ParametersRequest) -> ParametersAnswer:
    notes = SampleNotes(1)
    chains, _ = _estimate(request, request, _PARAMETERS, notes)
    parameters: dict[str, SoilParameter | None] = {}
    shown: list[Relation] = []
    for name in _PARAMETERS:
        quantity, scale = _quantity(name)
        found = chains.estimates[quantity]
        if np.isnan(found.value[0]):
            parameters[name] = None
            continue
        others = list(chains.alternatives(quantity))
        shown += [chains.relations[other.last_step[0]] for other in others]
        chosen = _described(chains, found, scale)
        if getattr(request, name) is not None:
            chosen["value"] = getattr(request, name)
        parameters[name] = SoilParameter(
            **chosen,
            source="measured" if found.measured[0] else "estimated",
            alternatives=[ParameterEstimate(**_described(chains, x, scale)) for x in others],
        )
    record_methods(shown, notes)
    indications = soil_indications(chains)
    notes.use(*(indication.method for indication in indications))
    soil_type, basis = chains.soils.names()[0], chains.soils.basis_names()[0]
    if basis not in (None, "soil_type"):
        notes.assume(
            "soil_type",
            soil_type,
            Message("Inferred from {basis}.", basis=_BASES.get(basis, basis)),
        )
    mv = parameters[MV]
    if mv and mv.source == "estimated" and request.consolidation_stress_kpa is None:
        reason = Message("mv falls as stress rises; give the design stress for its mv.")
        notes.assume(STRESS, Message("one to four times the yield stress"), reason)
    return ParametersAnswer(
        soil_type=soil_type,
        soil_type_basis=basis,
        parameters=SoilParameters(**parameters),
        indications=indications,
        **notes.single_fields(),
    )


def table_parameters(request: ParametersTableRequest) -> bytes:
    """A `ParametersTableAnswer` as JSON, written straight from the arrays.

    Checking millions of cells again as a model would take many times as long as estimating them.
    """
    notes = SampleNotes(request.columns.rows, request.bad_values == "ignore")
    wanted = list(dict.fromkeys(request.parameters or _PARAMETERS))
    details = get_args(ParameterDetail) if request.details is None else request.details
    chains, given_cv = _estimate(request.columns, request, wanted, notes)
    columns: dict[str, Any] = {
        "soil_type": notes.column(chains.soils.names()),
        "soil_type_basis": notes.column(chains.soils.basis_names()),
    }
    for name in wanted:
        quantity, scale = _quantity(name)
        found = chains.estimates[quantity]
        known = notes.valid & ~np.isnan(found.value)
        exact = found.value if name != CV_CM2 else given_cv
        value = np.where((found.last_step < 0) & (exact > 0), exact, _rounded(found.value * scale))
        columns[name] = np.where(known, value, np.nan)  # orjson writes NaN as null.
        for detail, cells in _details(chains, found, scale, known, details).items():
            columns[f"{name}_{detail}"] = cells
    answer = {**notes.table_fields(), "ignored_values": notes.ignored_values(), "columns": columns}
    answer["warnings"] = [
        one.model_dump(include=set(Notice.model_fields)) for one in notes.warnings
    ]
    return orjson.dumps(answer, default=BaseModel.model_dump, option=orjson.OPT_SERIALIZE_NUMPY)


def _estimate(
    source: BaseModel,
    request: ParametersRequest | ParametersTableRequest,
    wanted: Sequence[str],
    notes: SampleNotes,
) -> tuple[Chains, Floats]:
    """The chains, and cv as it was given in cm²/day."""
    if request.region == "unknown":
        notes.use(regions.METHOD)
    if request.correlations is None:
        notes.assume(
            "correlations", DEFAULT_SET, Message("The published equations, with bands from Fukui.")
        )
    relations = relations_of(request.correlations or DEFAULT_SET)
    sample = screened_samples(source, notes)
    chains = Chains(sample, identify_soils(sample, notes), relations, request.region)
    if chains.soils.read_from("water_content_pct").any():
        notes.use("kawamura-2017/soil-type")
    chains.complete_measurements()
    flag_contradictions(chains, notes)
    quantities = list(dict.fromkeys(_quantity(name)[0] for name in wanted))
    chains.estimate(quantities)
    qualify_estimates(chains, quantities, notes)
    return chains, sample[CV_CM2]


def _quantity(parameter: str) -> tuple[str, float]:
    """The quantity behind a parameter, and the factor to the parameter's unit."""
    return (CV, 1 / M2_PER_YEAR_PER_CM2_PER_DAY) if parameter == CV_CM2 else (parameter, 1.0)


def _described(chains: Chains, found: Estimates, scale: float) -> dict[str, Any]:
    low, high = (None if np.isnan(end[0]) else end[0] * scale for end in found.band())
    last = None if found.last_step[0] < 0 else chains.relations[found.last_step[0]]
    steps = _steps_up_to(chains, last)
    return {
        "value": found.value[0] * scale,
        "method": last.method if last else None,
        "chain": list(dict.fromkeys(step.method for step in steps)),
        "basis": quantity_names(int(chains.basis(found)[0])),
        "low": low,
        "high": high,
        "safe_value": any(step.safe for step in steps),
    }


def _steps_up_to(chains: Chains, last: Relation | None) -> list[Relation]:
    if last is None:
        return []
    before = (chains.estimates[name].last_step[0] for name in last.inputs)
    earlier = (_steps_up_to(chains, chains.relations[place]) for place in before if place >= 0)
    return [*(step for steps in earlier for step in steps), last]


def _details(
    chains: Chains, found: Estimates, scale: float, known: Mask, details: Sequence[str]
) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    if "source" in details:
        columns["source"] = _SOURCES[known * (1 + found.measured)].tolist()
    if "method" in details:
        methods = np.array(
            [None, *(relation.method for relation in chains.relations)], dtype=object
        )
        columns["method"] = methods[known * (1 + found.last_step)].tolist()
    if "basis" in details:
        bits, rows = np.unique(known * chains.basis(found), return_inverse=True)
        bases = ["+".join(quantity_names(each)) or None for each in bits.tolist()]
        columns["basis"] = np.array(bases, dtype=object)[rows].tolist()
    if "low" in details or "high" in details:
        for detail, end in zip(("low", "high"), found.band(), strict=True):
            if detail in details:
                columns[detail] = np.where(known, _rounded(end * scale), np.nan)
    return columns


def _rounded(values: Floats) -> Floats:
    """To six significant figures, which halves the size of a table."""
    with np.errstate(all="ignore"):
        places = np.nan_to_num(5 - np.floor(np.log10(values)), posinf=0, neginf=0)
    scale = _POWERS_OF_TEN[np.clip(places, 0, 22).astype(np.intp)]
    return np.rint(values * scale) / scale
