"""A reclamation plan as IFC 4.3: seabed, fill and cap where they lie in the end."""

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.formats.bim import Entity, Model
from softground_gateway.documents.formats.map_grid import place
from softground_gateway.documents.subjects.plan.stages import COLOURS, Slab, side_m, stages
from softground_gateway.documents.subjects.site.boreholes import Hole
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
        *calculation.cautions,
        say(
            "Levels are those at the end of primary consolidation. Each body is a square of the"
            " pond's area, centred on the borehole where there is one.",
            "標高は一次圧密終了時の値。平面形は等面積の正方形とし、ボーリングがあればその位置を中心とした。",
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
    slabs = stages(calculation)[-1].slabs
    for slab in slabs:
        side = side_m(pond, (slab.top_m + slab.bottom_m) / 2)
        if slab.kind == "cap":
            _fill(model, key, slab, side, model.values(land))
        elif slab.kind == "mud":
            values = model.values(answer["filling"] | answer["separation"]["fill"])
            forecast = answer["settlement"]["treated_forecast"]
            forecast = forecast or answer["settlement"]["untreated_forecast"]
            values.append(
                model.curve("level_m_by_time_day", forecast["time_day"], forecast["level_m"])
            )
            _fill(model, key, slab, side, values)
    side = max(side_m(pond, level) for level in pond["level_m"])
    if seabed := [slab for slab in slabs if slab.values]:
        ground = model.element(
            "IfcGeomodel", f"{key}/seabed", say("Seabed", "海底地盤"), (0, 0, 0), []
        )
        parts = [
            _stratum(model, f"{key}/seabed/{number}", ground, slab, side)
            for number, slab in enumerate(seabed)
        ]
        model.aggregate(ground, parts)
    if log:
        # The plan puts the log's mouth at the pond's floor.
        hole = Hole({"layers": []} | log | {"ground_level_m": pond["floor_level_m"]}, log, point)
        add_borehole(calculation, model, hole, f"{key}/{borehole_keys([hole])[0]}", (0, 0))
    return model.content()


def _fill(model: Model, key: str, slab: Slab, side: float, values: list[Entity]) -> None:
    thickness = slab.top_m - slab.bottom_m
    fill = model.element(
        "IfcEarthworksFill",
        f"{key}/{slab.kind}",
        slab.name,
        (0, 0, slab.top_m),
        [model.block(side, thickness, COLOURS[slab.kind])],
        PredefinedType="USERDEFINED",
        ObjectType="CAP" if slab.kind == "cap" else "DREDGED_FILL",
    )
    model.measure(fill, "Qto_EarthworksFillBaseQuantities", Depth=("Length", thickness))
    model.describe(fill, "Softground_Forecast", values)


def _stratum(model: Model, key: str, ground: Entity, slab: Slab, side: float) -> Entity:
    solid = model.block(side, slab.top_m - slab.bottom_m, COLOURS[slab.kind])
    at = (0, 0, slab.top_m)
    stratum = model.element(
        "IfcGeotechnicalStratum", key, slab.name, at, [solid], ground, PredefinedType="SOLID"
    )
    model.describe(stratum, "Pset_GeotechnicalStratumCommon", [model.choice("Status", "EXISTING")])
    model.describe(stratum, "Softground_Layer", model.values(slab.values))
    return stratum
