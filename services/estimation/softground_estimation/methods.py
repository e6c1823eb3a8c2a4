"""The catalogue of this service's methods, written from the relations themselves."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from softground.messages import Message, sentences
from softground.methods import Method
from softground_estimation import regions
from softground_estimation.correlation_sets import is_calibrated, relations_of
from softground_estimation.relation import ANY_SOIL, Relation
from softground_estimation.schemas.correlations import PredictionBand
from softground_estimation.strata.methods import strata_methods

_SOURCES = {
    "kawamura-2017": "Kawamura, Ekisaka and Aso (2017), Consideration on soil characteristic "
    "values in ground in Yamaguchi Prefecture",
    "fukui": Message(
        "Fitted by Softground to site investigations for Fukui Prefecture, published in "
        "GeoFUKUI/jiban-opendata (MIT)"
    ),
    regions.METHOD: Message(
        "Scatter of 1,243 compression indices compiled by Hamdaoui, and of 282 tests on Finnish"
        " clay by Löfman and Korkiala-Tanttu (2022)"
    ),
    "local-calibration": Message("Fitted to the caller's own samples"),
    "definitions": Message("Definitions of soil mechanics"),
    "haruyama-yamanouchi": "Haruyama and Yamanouchi, シラスのセン断特性について (On the shear "
    "characteristics of shirasu)",
}
_SOILS = {
    "gravel": Message("gravel"),
    "sand": Message("sand"),
    "weathered-rock": Message("weathered-rock"),
    "silt": Message("silt"),
    "clay": Message("clay"),
    "cohesive": Message("cohesive"),
    "organic": Message("organic"),
    "peat": Message("peat"),
    "coarse": Message("coarse"),
    "mineral": Message("mineral"),
}
_UNITS = Message(
    "As the fields are named; w in % in a correlation and as a ratio in a phase relation"
)
_BAND = Message("The 5 % and 95 % order statistics of measured / estimated, by soil group")
_BANDS = Message("90 % prediction bands")
_RATIOS = Message("Ratios")
_NO_UNIT = Message("None")
_SHEAR_UNITS = Message("Stresses in kPa, angles in degrees, dilation positive")
_DRAINED = Message("Drained tests on granular soil; derived on disturbed shirasu at 49 to 294 kPa.")

_WRITTEN = (
    (
        "kawamura-2017",
        Message("Soil parameters from index tests"),
        Message("Eqs. 1 to 22"),
        _UNITS,
        Message(
            "Saturated soils of Yamaguchi Prefecture with ρs near 2.66. The paper gives no scatter."
        ),
    ),
    (
        "kawamura-2017/soil-type",
        Message("Soil type from water content (§2.3)"),
        Message("w < 20: gravel; 20 to 40: sand or weathered rock; 40 and over: cohesive"),
        "%",
        Message(
            "An average for saturated soil. Peat over 200 % is an addition from the Fukui data."
        ),
    ),
    (
        "kawamura-2017/soil-state",
        Message("State of a cohesive soil (§2.2, §3.1)"),
        Message("w ≤ 30: mostly IL < 0.5 and A < 1.25; m = qu / (2 pc)"),
        Message("w in %"),
        Message("An indication only."),
    ),
    (
        "fukui",
        Message("Correlations and bands from Fukui Prefecture"),
        Message("Robust least squares in logarithms"),
        _UNITS,
        Message("1,488 samples and 211 oedometer tests from one prefecture."),
    ),
    (
        "fukui/bands",
        _BANDS,
        _BAND,
        _RATIOS,
        Message(
            "Only for the soil groups and input ranges in the Fukui data; other regions may differ."
        ),
    ),
    (
        "local-calibration",
        Message("Calibration on the caller's samples"),
        Message(
            "Ten-fold cross-validation by borehole; a refit must lower the mean |ln error| by 5 % "
            "and pass a paired t test over boreholes at 97.5 %"
        ),
        _UNITS,
        Message("At least 20 samples from 5 boreholes."),
    ),
    (
        "local-calibration/bands",
        _BANDS,
        _BAND,
        _RATIOS,
        Message("Only for the soil groups and input ranges in the caller's data."),
    ),
    (
        regions.METHOD,
        Message("Bands outside Japan"),
        Message(
            "Cc spans a factor 3.9 from water content, 3.4 from void ratio and 14 from the liquid"
            " limit. cv reaches 15 times lower. Other bands widen as that of Cc from water content."
        ),
        _RATIOS,
        Message(
            "Foreign data was found only for Cc and cv. The estimates stay those of Japan, but a"
            " stratum's cv is divided by 3.9, which puts it in the middle of its band."
        ),
    ),
    (
        "definitions",
        Message("Relations true by definition"),
        Message("See its parts"),
        _UNITS,
        Message("Any soil."),
    ),
    (
        "haruyama-yamanouchi",
        Message("Components of drained shear strength"),
        Message("Eqs. 1 to 5"),
        _SHEAR_UNITS,
        _DRAINED,
    ),
    (
        "haruyama-yamanouchi/eq-1",
        Message("Compression and dilatancy coefficients"),
        "ΔV/V = C (Δσ1 + 2 Δσ3) / 3 + √2 D (Δσ1 − Δσ3)",
        Message("1/kPa, compression positive"),
        Message(
            "Secant to the peak. C needs the isotropic consolidation stage. The factor √2 is as "
            "printed."
        ),
    ),
    (
        "haruyama-yamanouchi/eq-3",
        Message("Direct shear strength less dilatancy"),
        Message("τ_max = τ_rf + σ (dh/dδ) at peak"),
        _SHEAR_UNITS,
        _DRAINED,
    ),
    (
        "haruyama-yamanouchi/eq-4",
        Message("Triaxial strength less dilatancy"),
        Message("(σ1 − σ3)_max = (σ1 − σ3)_rf + σ3 (dεv/dε1) at peak"),
        _SHEAR_UNITS,
        sentences(
            _DRAINED, Message("It removes the external work of dilation, not all interlocking.")
        ),
    ),
    (
        "haruyama-yamanouchi/eq-5",
        Message("Direct shear strength less side friction (printed as eq. 6)"),
        Message("s = τ_steady + σ (dh/dδ) at peak"),
        _SHEAR_UNITS,
        Message("The paper doubts it for loose shirasu."),
    ),
    (
        "haruyama-yamanouchi/coulomb",
        Message("Strength envelope"),
        Message("τ = c + σ tan φ, by least squares"),
        _SHEAR_UNITS,
        Message("Specimens of one density, within the stresses tested."),
    ),
    (
        "haruyama-yamanouchi/critical-void-ratio",
        Message("Critical void ratio by dilation rate"),
        Message("e at which dεv/dε1 at peak is zero, for one σ3"),
        _NO_UNIT,
        Message("Triaxial tests at two or more densities; not direct shear."),
    ),
    (
        "haruyama-yamanouchi/casagrande",
        Message("Critical void ratio by Casagrande"),
        Message("e at which the volume at peak equals that before shear, for one σ3"),
        _NO_UNIT,
        Message("Too low for a soil that contracts much early in shear."),
    ),
    (
        "definitions/relative-density",
        Message("Relative density"),
        "Dr = (e_max − e) / (e_max − e_min)",
        "%",
        Message("Granular soil."),
    ),
)


def _method(method: str, title: Message, equation: str, units: str, validity: Message) -> Method:
    return Method.of(method, title, _SOURCES[method.partition("/")[0]], equation, units, validity)


def _title(relation: Relation) -> Message:
    if not relation.inputs:
        return Message("{target} from nothing else", target=relation.target)
    return Message("{target} from {inputs: and }", target=relation.target, inputs=relation.inputs)


def _validity(relation: Relation) -> Message:
    soils = [_SOILS[soil] for soil in relation.soils if soil]
    parts = [
        Message("For any soil.")
        if relation.soils == ANY_SOIL
        else Message("For {soils}.", soils=soils),
        relation.remark,
    ]
    if most := relation.max_water_content_pct:
        parts.append(Message("Not used above a water content of {most:g} %.", most=most))
    parts += [_band_origin(relation, band) for band in relation.bands]
    if is_calibrated(relation) and not relation.bands:
        parts.append(Message("Its range is unchecked, and it has no band."))
    return sentences(*parts)


def _band_origin(relation: Relation, band: PredictionBand) -> Message:
    soils = _SOILS[band.soils]
    ends = zip(relation.inputs, band.predictor_min, band.predictor_max, strict=True)
    if ranges := [
        Message("{name} {least:.3g} to {most:.4g}", name=name, least=least, most=most)
        for name, least, most in ends
    ]:
        return Message(
            "Band from {samples} {soils} Fukui samples, {ranges}.",
            samples=band.samples,
            soils=soils,
            ranges=ranges,
        )
    return Message("Band from {samples} {soils} Fukui samples.", samples=band.samples, soils=soils)


def _of_relations(method: str, relations: Sequence[Relation]) -> Method:
    first = relations[0]
    equation = "; ".join(relation.equation for relation in relations)
    if len(relations) == 1:
        return _method(method, _title(first), equation, _UNITS, _validity(first))
    targets = list(dict.fromkeys(relation.target for relation in relations))
    return _method(
        method,
        Message("Relations for {targets}", targets=targets),
        equation,
        _UNITS,
        first.remark or Message("Any soil."),
    )


def _local(relation: Relation) -> Method:
    equation = relation.written("abc"[: relation.coefficient_count])
    validity = Message("The soils and ranges of the caller's bands.")
    return _method(
        f"local-calibration/{relation.name}", _title(relation), equation, _UNITS, validity
    )


def _catalogue() -> list[Method]:
    published = relations_of("kawamura-2017")
    refits = [x for x in relations_of("fukui") if x not in published and not x.superseded]
    by_method = groupby([*published, *refits], attrgetter("method"))
    return [
        *(_method(*entry) for entry in _WRITTEN),
        *(_of_relations(method, list(relations)) for method, relations in by_method),
        *(_local(each) for each in published if is_calibrated(each) and each.coefficient_count),
        *strata_methods(_SOURCES["fukui"], _UNITS),
    ]


METHODS = _catalogue()
