"""The named sets of relations, and a caller's changes to one."""

from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from pydantic import TypeAdapter

from softground.errors import InputError
from softground.messages import Message
from softground_estimation.definitions import DEFINITIONS, SATURATED
from softground_estimation.fields import CV, IP, MV, PC, QU, RHO_S, STRESS, WL, N, W
from softground_estimation.kawamura import KAWAMURA, PARTICLE_DENSITY
from softground_estimation.relation import Relation
from softground_estimation.schemas.correlations import (
    CalibratedCorrelation,
    Correlations,
    CorrelationSet,
    SetName,
)
from softground_estimation.schemas.samples import COHESIVE_SOILS
from softground_estimation.soil_types import SOIL_GROUPS

DEFAULT_SET: SetName = "kawamura-2017"
FITTED_FILE = files("softground_estimation") / "fukui.json"


def _fukui(name: str, target: str, *inputs: str, **options: Any) -> Relation:
    options.setdefault("soils", COHESIVE_SOILS)
    return Relation(name, f"fukui/{name}", "", target, inputs, "power", **options)


_PAST_YIELD = Message("At mean stresses of one to four times the yield stress.")
_AT_YIELD: dict[str, Any] = {"without": STRESS, "remark": _PAST_YIELD}
_MINERAL_CV: dict[str, Any] = {"soils": SOIL_GROUPS["mineral"], "remark": _PAST_YIELD}
_ORGANIC = SOIL_GROUPS["organic"]

# Kawamura's cv and mv survive only as figures, and ρs = 2.66 does not hold for organic soil.
_FUKUI = (
    _fukui("particle-density-from-water-content", RHO_S, W, soils=_ORGANIC),
    # Eq. 7 on the safe qu = 14 N gives 0.6 of the measured yield stress.
    _fukui("yield-stress-from-spt", PC, N, soils=SOIL_GROUPS["mineral"]),
    _fukui("cv-from-plasticity-index", CV, IP, **_MINERAL_CV),
    _fukui("cv-from-liquid-limit", CV, WL, **_MINERAL_CV),
    _fukui("cv-from-water-content", CV, W, **_MINERAL_CV),
    # Peat drains faster than organic clay, so the trend of mineral soil does not carry on.
    _fukui("organic-cv-from-water-content", CV, W, soils=_ORGANIC, remark=_PAST_YIELD),
    _fukui(
        "mv-from-water-content-and-stress", MV, W, STRESS, remark=Message("Above the yield stress.")
    ),
    _fukui("mv-from-water-content-and-yield-stress", MV, W, PC, **_AT_YIELD),
    _fukui("mv-from-yield-stress", MV, PC, **_AT_YIELD),
    _fukui("mv-from-water-content", MV, W, **_AT_YIELD),
)

# Peat yields near its qu; eq. 7 gives it half as much again.
_ORGANIC_YIELD = _fukui("organic-yield-stress-from-qu", PC, QU, soils=_ORGANIC)

# In order of preference, before anything fitted to the Fukui data is put in.
UNFITTED = (*DEFINITIONS, PARTICLE_DENSITY, *SATURATED, _ORGANIC_YIELD, *KAWAMURA, *_FUKUI)


def is_calibrated(relation: Relation) -> bool:
    """Whether data can give it a band, and new coefficients if it has any."""
    return not (relation.exact or relation.alternative or relation.superseded)


def relations_of(correlations: Correlations) -> tuple[Relation, ...]:
    if isinstance(correlations, str):
        return _named_sets()[correlations]
    base = _named_sets()[correlations.base]
    return _changed(base, correlations, "local-calibration")


@cache
def _named_sets() -> dict[SetName, tuple[Relation, ...]]:
    fitted = TypeAdapter(dict[SetName, CorrelationSet]).validate_json(FITTED_FILE.read_bytes())
    published = _changed(UNFITTED, fitted["kawamura-2017"], "fukui")
    return {"kawamura-2017": published, "fukui": _changed(published, fitted["fukui"], "fukui")}


def _changed(
    base: tuple[Relation, ...], changes: CorrelationSet, source: str
) -> tuple[Relation, ...]:
    unchanged = {relation.name: relation for relation in base if is_calibrated(relation)}
    changed = {}
    for index, change in enumerate(changes.correlations):
        pointer = f"/correlations/correlations/{index}"
        if change.name not in unchanged:
            detail = Message(
                "{name!r} is unknown or repeated; choose from {names}.",
                name=change.name,
                names=list(unchanged),
            )
            raise InputError(f"{pointer}/name", detail)
        relation = unchanged.pop(change.name)
        _check(change, relation, pointer)
        changed[change.name] = _successors(relation, change, source)
    return tuple(
        each
        for relation in base
        for each in ([relation] if relation.superseded else changed.get(relation.name, [relation]))
    )


def _check(change: CalibratedCorrelation, relation: Relation, pointer: str) -> None:
    for number, band in enumerate(change.bands):
        for end in ("predictor_min", "predictor_max"):
            if len(getattr(band, end)) != len(relation.inputs):
                detail = Message(
                    "Give one value for each of {inputs}.", inputs=str(list(relation.inputs))
                )
                raise InputError(f"{pointer}/bands/{number}/{end}", detail)
    count = relation.coefficient_count
    if change.coefficients is not None and (len(change.coefficients) != count or not count):
        detail = (
            Message("{name} takes {count} coefficients.", name=change.name, count=count)
            if count
            else Message("{name} takes no coefficients.", name=change.name)
        )
        raise InputError(f"{pointer}/coefficients", detail)


def _successors(relation: Relation, change: CalibratedCorrelation, source: str) -> list[Relation]:
    groups = {band.soils for band in change.bands}
    band_method = f"{source}/bands" if groups else relation.band_method
    if change.coefficients is None:
        kept = [band for band in relation.bands if band.soils not in groups]
        return [replace(relation, bands=(*change.bands, *kept), band_method=band_method)]
    refit = replace(
        relation,
        method=f"{source}/{change.name}",
        equation=relation.written(change.coefficients),
        coefficients=tuple(change.coefficients),
        safe=False,
        bands=tuple(change.bands),
        band_method=band_method,
    )
    if not (relation.coefficients and groups):
        return [refit]
    # A line refitted to clays says nothing about sand or peat, which keep the one they had.
    fitted = {soil for group in groups for soil in SOIL_GROUPS[group]}
    return [
        replace(
            refit,
            soils=tuple(soil for soil in relation.soils if soil in fitted),
            remark=Message("A refit of {method}.", method=relation.method),
        ),
        replace(
            relation, soils=tuple(x for x in relation.soils if x not in fitted), superseded=True
        ),
    ]
