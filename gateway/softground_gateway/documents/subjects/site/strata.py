"""A site's strata and their design values, as reports and drawings list them."""

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.tables import Detailed, Table
from softground_gateway.language.text import rounded

_EXTENT = ("description", "top_m", "bottom_m", "mean_thickness_m", "spt_n", "evidence")
_DESIGN_VALUES = (
    "unit_weight_kn_per_m3",
    "void_ratio",
    "compression_index",
    "swelling_index",
    "yield_stress_kpa",
    "ocr",
    "pre_overburden_pressure_kpa",
    "mv_m2_per_kn",
    "cv_cm2_per_day",
    "horizontal_permeability_ratio",
    "secondary_compression_index",
    "su_kpa",
    "su_gradient_kpa_per_m",
    "friction_angle_deg",
)
_DIGITS = 3


def strata_of(calculation: Calculation) -> list[Json]:
    """Those that are met at the boreholes on show. An import has none."""
    layers = (layer for hole in calculation.answer["boreholes"] for layer in hole["layers"])
    met = {layer.get("stratum") for layer in layers}
    return [stratum for stratum in calculation.answer.get("strata", []) if stratum["name"] in met]


def on_trend(design: Json, overburden_kpa: float) -> float:
    """A design value under this effective overburden. One with no trend is the same under any."""
    rise_kpa = overburden_kpa - (design["effective_overburden_kpa"] or 0)
    return design["value"] + (design["slope"] or 0) * rise_kpa


def trend_text(design: Json) -> str | None:
    """`18 + 0.9 σ′v0`, for a value that varies with the effective overburden."""
    if not (slope := design["slope"]):
        return None
    sign = "+" if slope > 0 else "−"
    return f"{rounded(round(on_trend(design, 0), 1), _DIGITS)} {sign} {abs(slope):.2f} σ′v0"


def basis_text(calculation: Calculation, design: Json) -> str:
    """The count and range of the tests behind a value, or else where it came from."""
    source = calculation.glossary.term("source", design["source"])
    if design["source"] != "measured" or design["test_low"] is None:
        return source
    ends = dict.fromkeys(rounded(design[end], _DIGITS) for end in ("test_low", "test_high"))
    return f"n = {design['tests']}: {'–'.join(ends)}"


def extent_table(strata: list[Json]) -> Table:
    """What each stratum is, and where it lies."""
    table = Table("strata", keys=1)
    for stratum in strata:
        row = {"stratum": stratum["name"]} | {field: stratum[field] for field in _EXTENT}
        table.add(row | {"boreholes": len(stratum["boreholes"])})
    return table


def design_table(calculation: Calculation, strata: list[Json]) -> Table:
    """A row for each stratum: each design value, with its trend and its tests beneath."""

    def cell(design: Json | None) -> Detailed | None:
        if not design:
            return None
        details = filter(None, (trend_text(design), basis_text(calculation, design)))
        return Detailed(rounded(design["value"], _DIGITS), tuple(details))

    note = calculation.say(
        "Under a measured value stand the count and range of its tests. A trend with the effective"
        " overburden σ′v0 is read at each layer's depth; the yield stress is never under σ′v0."
    )
    table = Table("design_values", keys=1, note=note)
    fields = [name for name in _DESIGN_VALUES if any(one["values"][name] for one in strata)]
    for stratum in strata:
        table.add({"stratum": stratum["name"]} | {n: cell(stratum["values"][n]) for n in fields})
    return table
