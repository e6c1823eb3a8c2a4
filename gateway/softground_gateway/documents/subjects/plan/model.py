"""A reclamation plan as IFC 4.3: seabed, fill and cap where they lie in the end."""

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.bim import Entity, Model
from softground_gateway.documents.formats.map_grid import place
from softground_gateway.documents.subjects.plan.stages import COLOURS, Body, side_m, stages
from softground_gateway.documents.subjects.site.boreholes import Borehole
from softground_gateway.documents.subjects.site.model import (
    add_borehole,
    borehole_keys,
    georeference,
)


def write(calculation: Calculation) -> bytes:
    answer, say = calculation.answer, calculation.say
    pond, land = answer["pond"], answer["land"]
    log = (calculation.request.get("seabed") or {}).get("borehole")
    grid = place(calculation, [(log or {}).get("position") or {}])
    notes = [
        *calculation.cautions(),
        say(
            "Levels are those at the end of primary consolidation. Each body is a square of the"
            " pond's area, centred on the borehole where there is one.",
        ),
        *grid.notes,
    ]
    # The name and the pond say which plan this is; its drains and loads may be revised.
    key = f"plan/{answer['name']}/{pond['floor_level_m']}/{pond['area_m2'][0]}"
    model = Model(key, answer["name"] or calculation.title, notes)
    if point := grid.points[0]:
        georeference(model, grid, *point)
    warnings = " ".join(warning["message"] for warning in calculation.warnings)
    summary = answer["summary"] | {"warnings": warnings or None}
    model.describe(model.site, "Softground_Forecast", model.values(summary))
    model.describe(model.site, "Softground_Pond", model.values(pond))
    bodies = stages(calculation)[-1].bodies
    for body in bodies:
        side = side_m(pond, (body.top_m + body.bottom_m) / 2)
        if body.kind == "cap":
            _fill(model, key, body, side, model.values(land))
        elif body.kind == "mud":
            values = model.values(answer["filling"] | answer["separation"]["fill"])
            forecast = answer["settlement"]["treated_forecast"]
            forecast = forecast or answer["settlement"]["untreated_forecast"]
            values.append(
                model.curve("level_m_by_time_day", forecast["time_day"], forecast["level_m"])
            )
            _fill(model, key, body, side, values)
    side = max(side_m(pond, level) for level in pond["level_m"])
    if seabed := [body for body in bodies if body.values]:
        ground = model.element("IfcGeomodel", f"{key}/seabed", say("Seabed"), (0, 0, 0), [])
        parts = [
            _stratum(model, f"{key}/seabed/{number}", ground, body, side)
            for number, body in enumerate(seabed)
        ]
        model.aggregate(ground, parts)
    if log:
        # The plan puts the log's mouth at the pond's floor.
        hole = Borehole(
            {"layers": []} | log | {"ground_level_m": pond["floor_level_m"]}, log, point
        )
        add_borehole(calculation, model, hole, f"{key}/{borehole_keys([hole])[0]}", (0, 0))
    return model.content()


def _fill(model: Model, key: str, body: Body, side: float, values: list[Entity]) -> None:
    thickness = body.top_m - body.bottom_m
    fill = model.element(
        "IfcEarthworksFill",
        f"{key}/{body.kind}",
        body.name,
        (0, 0, body.top_m),
        [model.block(side, thickness, COLOURS[body.kind])],
        PredefinedType="USERDEFINED",
        ObjectType="CAP" if body.kind == "cap" else "DREDGED_FILL",
    )
    model.measure(fill, "Qto_EarthworksFillBaseQuantities", Depth=("Length", thickness))
    model.describe(fill, "Softground_Forecast", values)


def _stratum(model: Model, key: str, ground: Entity, body: Body, side: float) -> Entity:
    solid = model.block(side, body.top_m - body.bottom_m, COLOURS[body.kind])
    at = (0, 0, body.top_m)
    stratum = model.element(
        "IfcGeotechnicalStratum", key, body.name, at, [solid], ground, PredefinedType="SOLID"
    )
    model.describe(stratum, "Pset_GeotechnicalStratumCommon", [model.choice("Status", "EXISTING")])
    model.describe(stratum, "Softground_Layer", model.values(body.values))
    return stratum
