"""DXF drawings and IFC models, read back as CAD and BIM programs read them."""

import io

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.pset
import ifcopenshell.validate
import numpy as np
import pytest
from ezdxf import recover

from softground.errors import ProblemError
from softground_gateway.documents.formats.map_grid import place
from tests.documents.cases import FORMULA, MARKUP, borehole, calculation, case, document

PLAN = "reclamation-plans"


def drawing(content):
    opened, auditor = recover.read(io.BytesIO(content))
    assert not auditor.has_errors
    assert not auditor.has_fixes
    assert opened.header["$INSUNITS"] == 6  # Metres.
    return opened.modelspace()


def lines(space, layer):
    return [
        np.array(line.get_points("xy")) for line in space.query(f'LWPOLYLINE[layer=="{layer}"]')
    ]


def texts(space):
    return " | ".join(text.plain_text() for text in space.query("TEXT"))


def model(content):
    opened, log = (
        ifcopenshell.file.from_string(content.decode()),
        ifcopenshell.validate.json_logger(),
    )
    ifcopenshell.validate.validate(opened, log)
    assert not log.statements
    assert opened.schema_identifier == "IFC4X3_ADD2"
    return opened


def box(element):
    """The lowest and highest corner of an element's geometry."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element)
    corners = np.reshape(shape.geometry.verts, (-1, 3))
    return corners.min(axis=0), corners.max(axis=0)


def settlements(name="site"):
    return {hole["name"]: hole["final_settlement_m"] for hole in case(name)[2]["boreholes"]}


def test_the_section_has_the_ground_before_and_after_at_true_distances():
    space, sunk = drawing(document("site", "dxf")), settlements()
    (before,), (after,) = lines(space, "SG-GROUND-BEFORE"), lines(space, "SG-GROUND-AFTER")
    assert before[1:-1].tolist() == [[0, 3], [40, 2.5], [100, 2]]
    assert (before - after)[1:-1, 1] == pytest.approx([sunk["B-1"], sunk["B-2"], sunk["B-3"]])
    clays = {(line[:, 1].max(), line[:, 1].min()) for line in lines(space, "SG-STRATA-CLAY")}
    assert clays == {(1, -7), (0.5, -11.5), (0, -5)}
    assert "50/12" in texts(space)


def test_the_section_follows_the_order_picked_and_can_be_exaggerated():
    space = drawing(document("site", "dxf", borehole="B-3, B-1", exaggeration=4))
    assert lines(space, "SG-GROUND-BEFORE")[0][1:-1].tolist() == [[0, 2], [25, 3]]
    assert "divided by 4" in texts(space)
    assert "100.0 m" in texts(space)


def test_no_ground_line_is_drawn_through_what_is_not_known():
    space = drawing(document("gaps", "dxf"))
    assert lines(space, "SG-GROUND-BEFORE")[0][1:-1].tolist() == [[0, 3], [60, 3]]
    assert settlements("gaps")["no tests"] is None
    assert lines(space, "SG-GROUND-AFTER")[0][:, 0].max() < 10
    assert "for want of a level or position: no level, no position, nothing" in texts(space)


def test_names_stay_text_in_a_drawing_and_a_model():
    shown = texts(drawing(document("awkward", "dxf")))
    assert "_％%c ＼U+0041 ＾J ＼X2＼ 粘土  0" in shown
    assert FORMULA in shown
    names = {hole.Name for hole in model(document("awkward", "ifc")).by_type("IfcBorehole")}
    assert names == {MARKUP, FORMULA, "_%%c \\U+0041 ^J \\X2\\ 粘土  0 "}


def test_strata_stand_at_their_borehole_s_coordinates_and_levels():
    opened = model(document("site", "ifc"))
    (conversion,) = opened.by_type("IfcMapConversion")
    (hole,) = [hole for hole in opened.by_type("IfcBorehole") if hole.Name == "B-2"]
    (clay,) = [part for part in hole.IsDecomposedBy[0].RelatedObjects if part.Name == "粘土"]
    low, high = box(clay)
    middle = (low + high)[:2] / 2 + (conversion.Eastings, conversion.Northings)
    assert conversion.TargetCRS.Name == "EPSG:6677"
    assert middle == pytest.approx([1_040, -35_000], abs=0.02)
    assert (low[2], high[2]) == pytest.approx((-11.5, 0.5))
    properties = ifcopenshell.util.element.get_psets(hole)
    assert properties["Softground_Forecast"]["final_settlement_m"] == pytest.approx(
        settlements()["B-2"]
    )
    assert properties["Pset_BoreholeCommon"]["GroundwaterDepth"] == 1


def test_standard_property_sets_follow_the_standard_s_templates():
    templates, checked = ifcopenshell.util.pset.get_template("IFC4X3"), set()
    for name in ("site", PLAN):
        opened = model(document(name, "ifc"))
        for found in opened.by_type("IfcPropertySet"):
            if found.Name.startswith("Softground_"):
                continue
            checked.add(found.Name)
            allowed = {
                item.Name: item for item in templates.get_by_name(found.Name).HasPropertyTemplates
            }
            for item in found.HasProperties:
                if item.is_a("IfcPropertySingleValue"):
                    assert item.NominalValue.is_a() == allowed[item.Name].PrimaryMeasureType
                else:
                    choices = [
                        value[0] for value in allowed[item.Name].Enumerators.EnumerationValues
                    ]
                    assert item.EnumerationValues[0][0] in choices
    assert len(checked) == 5


def test_ids_survive_another_run_load_language_and_selection():
    def ids(name, **asked):
        opened = model(document(name, "ifc", **asked))
        everything = [item.GlobalId for item in opened.by_type("IfcRoot")]
        assert len(set(everything)) == len(everything)
        return {item.GlobalId for item in opened.by_type("IfcElement")}

    path, request, answer = case("site")
    answer["boreholes"][0]["final_settlement_m"] *= 2
    first = ids("site")
    assert ids((path, request, answer), lang="ja", epsg=32654) == first
    assert ids("site", borehole="B-1") < first
    answer["boreholes"][0]["position"]["easting_m"] += 5_000  # Another project's B-2.
    assert len(ids((path, request, answer)) - first) == 4


def test_a_borehole_without_a_position_is_marked_in_the_model():
    holes = model(document("gaps", "ifc")).by_type("IfcBorehole")
    assert [hole.Name for hole in holes if hole.Description] == ["no position", "nothing"]


def at(latitude, longitude, datum="JGD2011"):
    return {"latitude_deg": latitude, "longitude_deg": longitude, "datum": datum}


@pytest.mark.parametrize(
    ("position", "grid", "point"),
    [
        # The origins of the systems, by their definitions.
        (at(36, 139 + 50 / 60), "EPSG:6677", (0, 0)),
        (at(33, 131), "EPSG:6670", (0, 0)),
        (at(0.0, 3.0, "WGS84"), "EPSG:32631", (500_000, 0)),
        ({"easting_m": 5.0, "northing_m": 7.0, "crs": "EPSG:27700"}, "EPSG:27700", (5, 7)),
        ({"easting_m": 5.0, "northing_m": 7.0, "crs": "+proj=merc"}, "+proj=merc", (5, 7)),
        (at(136.2, 36.1), None, None),
    ],
)
def test_positions_go_on_the_grid_they_belong_to(position, grid, point):
    placed = place(calculation("site", "ifc"), [position])
    assert (placed.name, placed.points) == (grid, [point and pytest.approx(point, abs=1e-3)])


def test_the_tokyo_datum_is_shifted_and_a_far_slip_is_not_placed():
    positions = [at(35.65, 139.74), at(35.65, 139.74, "Tokyo"), at(35.65, 129.74)]
    new, old, slip = place(calculation("site", "ifc"), positions).points
    # Near Tokyo the old datum's figures lie about 12" south and 12" east of the new one's.
    assert np.subtract(old, new) == pytest.approx((-12 * 25.1, 12 * 30.8), abs=20)
    assert slip is None


@pytest.mark.parametrize("code", [4326, 2263, 1])
def test_a_grid_in_degrees_or_feet_or_unknown_is_refused(code):
    with pytest.raises(ProblemError, match="not a known map grid in metres"):
        document("site", "ifc", epsg=code)


def test_the_plan_s_bodies_stack_from_the_seabed_s_base_to_the_final_surface():
    path, request, answer = case(PLAN)
    request["seabed"]["borehole"] = borehole("S-1", 700.0, 0.0)
    opened, land = model(document((path, request, answer), "ifc")), answer["land"]
    (ground,) = opened.by_type("IfcGeomodel")
    bodies = [*opened.by_type("IfcEarthworksFill"), *ground.IsDecomposedBy[0].RelatedObjects]
    levels = sorted((low[2], high[2]) for low, high in map(box, bodies))
    assert [top for _, top in levels[:-1]] == pytest.approx([bottom for bottom, _ in levels[1:]])
    assert levels[0][0] == pytest.approx(answer["seabed"][-1]["bottom_level_m"])
    assert levels[-1] == pytest.approx((land["final_mud_level_m"], land["final_surface_level_m"]))
    assert opened.by_type("IfcMapConversion")[0].Eastings == 700


def test_the_plan_s_drawing_has_the_seabed_before_and_after_and_the_drains():
    path, request, answer = case(PLAN)
    pond, land = answer["pond"], answer["land"]
    land |= {"drain_spacing_m": 2.0, "drain_tip_level_m": answer["seabed"][-1]["bottom_level_m"]}
    space = drawing(document((path, request, answer), "dxf"))
    (before,), (after,) = lines(space, "SG-GROUND-BEFORE"), lines(space, "SG-GROUND-AFTER")
    assert (before[0, 1], after[0, 1]) == (pond["floor_level_m"], land["final_floor_level_m"])
    assert np.ptp(before[:, 0]) ** 2 == pytest.approx(pond["area_m2"][0])
    first, second = lines(space, "SG-DRAINS")[:2]
    assert second[0, 0] - first[0, 0] == pytest.approx(2)
    assert first[1, 1] == pytest.approx(land["drain_tip_level_m"])
