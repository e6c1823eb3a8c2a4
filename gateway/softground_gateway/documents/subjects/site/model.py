"""Boreholes and their strata as IFC 4.3."""

from collections import Counter

from softground import __version__
from softground.messages import Message
from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats.bim import Entity, Model
from softground_gateway.documents.formats.map_grid import MapGrid, Point
from softground_gateway.documents.negotiation import refusal
from softground_gateway.documents.subjects.site.boreholes import (
    NOMINAL_SPACING_M,
    SOIL_COLOURS,
    Borehole,
    placed_holes,
    soil_of,
)
from softground_gateway.documents.subjects.site.forecasts import (
    SCREENING,
    flat_values,
    is_screening,
    seam_lines,
    spread_line,
)
from softground_gateway.documents.subjects.site.strata import trend_text
from softground_gateway.language.text import one_line, rounded

# For display: a core at its true diameter cannot be seen at the scale of a site.
_STRATUM_DIAMETER_M = 1.0
_BORE_DIAMETER_M = 0.1
_COMPOSITIONS = {"clay": "CLAY", "silt": "SILT", "sand": "SAND", "gravel": "GRAVEL"}


def write(calculation: Calculation) -> bytes:
    holes, grid = placed_holes(calculation)
    if not holes:
        raise refusal("format", Message("this answer holds no borehole to model."))
    keys = borehole_keys(holes)
    model = Model("|".join(sorted(keys)), calculation.title, [*calculation.cautions(), *grid.notes])
    points = [hole.point for hole in holes if hole.point]
    # Viewers lose precision far from the origin, so it stands at the site's south-west corner.
    east, north = (min((at[n] for at in points), default=0) // 100 * 100.0 for n in (0, 1))
    if points:
        georeference(model, grid, east, north)
    unplaced = 0
    for hole, key in zip(holes, keys, strict=True):
        if hole.point:
            at = hole.point[0] - east, hole.point[1] - north
        else:
            at = NOMINAL_SPACING_M * unplaced, -NOMINAL_SPACING_M if points else 0
            unplaced += 1
        add_borehole(calculation, model, hole, key, at)
    return model.content()


def georeference(model: Model, grid: MapGrid, east: float, north: float) -> None:
    name = grid.name or "unknown"
    model.georeference(
        east, north, Name=name, Description=grid.description, GeodeticDatum=grid.datum
    )


def add_borehole(
    calculation: Calculation, model: Model, hole: Borehole, key: str, at: Point
) -> None:
    bore = model.cylinder(_BORE_DIAMETER_M, hole.depth_m, "#404850")
    borehole = model.element("IfcBorehole", key, hole.name, (*at, hole.level_m), [bore])
    _describe_borehole(calculation, model, borehole, hole)
    strata = [
        _stratum(calculation, model, borehole, f"{key}/stratum/{number}", layer)
        for number, layer in enumerate(hole.layers)
    ]
    for element, layer in zip(strata, hole.layers, strict=True):
        if stratum := hole.strata.get(layer.get("stratum", "")):
            _describe_design(model, element, stratum)
    model.aggregate(borehole, strata)


def borehole_keys(holes: list[Borehole]) -> list[str]:
    """Name and delivered position: every project has a B-1, and loads and grids come and go."""
    keys, seen = [], Counter[str]()
    for hole in holes:
        position = hole.answer.get("position") or {}
        fields = ("latitude_deg", "longitude_deg", "easting_m", "northing_m")
        where = ",".join("" if position.get(f) is None else f"{position[f]:.6f}" for f in fields)
        key = f"borehole/{hole.name}/{where}"
        seen[key] += 1
        keys.append(f"{key}/{seen[key]}")
    return keys


def _describe_borehole(
    calculation: Calculation, model: Model, borehole: Entity, hole: Borehole
) -> None:
    say, answer = calculation.say, hole.answer
    if (hole.log.get("water_depth_m") or 0) > 0:
        depth = model.single(
            "GroundwaterDepth", "IfcPositiveLengthMeasure", float(hole.log["water_depth_m"])
        )
        model.describe(borehole, "Pset_BoreholeCommon", [depth])
    limits = [say("Diameters are for display.")]
    if not hole.point:
        limits.append(say("The position is not known."))
        borehole.Description = limits[-1]
    if not hole.has_level:
        limits.append(say("The level is not known; it is shown at 0."))
    if is_screening(answer):
        limits.insert(0, say(SCREENING))
        borehole.Description = " ".join(filter(None, (limits[0], borehole.Description)))
    methods = ", ".join(calculation.answer["methods"])
    common = [
        model.choice("BoreHolePurpose", "SITE_INVESTIGATION"),
        model.single("Limitations", "IfcText", " ".join(limits)),
        model.single("Methodology", "IfcText", f"Softground {__version__}. {methods}".strip()),
    ]
    model.describe(borehole, "Pset_GeotechnicalAssemblyCommon", common)
    known = {"position_known": bool(hole.point), "ground_level_m": answer.get("ground_level_m")}
    logged = model.values(known | (answer.get("position") or {}))
    if tests := [test for test in hole.spt if test.get("penetration_mm") is not None]:
        depths = [test["depth_m"] for test in tests]
        for field in ("blows", "penetration_mm"):
            logged.append(model.curve(f"spt_{field}_by_depth_m", depths, [t[field] for t in tests]))
    model.describe(borehole, "Softground_Borehole", logged)
    if "final_settlement_m" not in answer:
        return
    fields = ("final_settlement_m", "water_table_depth_m", "drainage")
    values = {field: answer[field] for field in fields} | (answer.get("residual") or {})
    if hole.has_level and hole.settlement_m is not None:
        values["settled_ground_level_m"] = hole.level_m - hole.settlement_m
    values["warnings"] = " ".join(warning["message"] for warning in answer["warnings"]) or None
    values["seams"] = "; ".join(seam_lines(calculation, answer)) or None
    values["spread"] = spread_line(calculation, answer)
    forecast = model.values(values | flat_values(answer))
    if answer["time_day"]:
        curve = answer["time_day"], answer["settlement_m"]
        forecast.append(model.curve("settlement_m_by_time_day", *curve))
    for name, edge in (answer.get("settlement_band_m") or {}).items():
        forecast.append(model.curve(f"settlement_{name}_m_by_time_day", answer["time_day"], edge))
    model.describe(borehole, "Softground_Forecast", forecast)


def _describe_design(model: Model, element: Entity, stratum: Json) -> None:
    """The values of the whole stratum. Each one's specification has its tests and its trend."""
    values, origins = {name: stratum[name] for name in ("name", "evidence")}, {}
    for name, design in stratum["values"].items():
        if design:
            ends = design["test_low"], design["test_high"]
            tested = None if None in ends else "–".join(rounded(end, 3) for end in ends)
            parts = (f"{design['source']}: {design['origin']}", tested, trend_text(design))
            values[name], origins[name] = design["value"], "; ".join(filter(None, parts))
    model.describe(element, "Softground_Stratum", model.values(values, origins))


def _stratum(
    calculation: Calculation, model: Model, borehole: Entity, key: str, layer: Json
) -> Entity:
    soil, thickness = soil_of(layer), layer["bottom_m"] - layer["top_m"]
    description = one_line(layer.get("description") or "")
    stratum = model.element(
        "IfcGeotechnicalStratum",
        key,
        description or calculation.glossary.term("soil_type", soil),
        (0, 0, -layer["top_m"]),
        [model.cylinder(_STRATUM_DIAMETER_M, thickness, SOIL_COLOURS[soil])],
        borehole,
        PredefinedType="SOLID",
    )
    model.measure(stratum, "Qto_LinearStratumBaseQuantities", Length=("Length", thickness))
    common = [model.choice("Status", "EXISTING")]
    if layer["top_m"] <= 0:
        common.append(model.single("IsTopographic", "IfcLogical", True))
    model.describe(stratum, "Pset_GeotechnicalStratumCommon", common)
    if soil in _COMPOSITIONS:
        fractions = model.choice("CompositeFractions", _COMPOSITIONS[soil])
        model.describe(stratum, "Pset_SolidStratumComposition", [fractions])
    if layer.get("spt_n") is not None:
        n_value = model.single("NValue", "IfcCountMeasure", round(layer["spt_n"]))
        model.describe(stratum, "Pset_SolidStratumCapacity", [n_value])
    parameters = {name: item for name, item in layer.get("parameters", {}).items() if item}
    values = layer | {name: item["value"] for name, item in parameters.items()}
    origins = {name: f"{item['source']}: {item['origin']}" for name, item in parameters.items()}
    model.describe(stratum, "Softground_Layer", model.values(values, origins))
    return stratum
