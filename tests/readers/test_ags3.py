"""AGS3 gives the same boreholes as AGS4."""

import pytest

from tests.readers.invented import AGS3, ags, read, samples, warned


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_continued_lines_and_repeated_groups(newline):
    imported = read(AGS3.replace("\n", newline))
    (hole,) = imported.boreholes
    assert (hole.position.northing_m, hole.ground_level_m, hole.water_depth_m) == (2000, 5, 1.5)
    assert [(layer.description, layer.row) for layer in hole.layers] == [("Soft grey CLAY", 16)]
    assert (hole.file_format, imported.reading[0].format) == ("ags", "ags3")
    fields = {column.header: column.field for column in imported.reading[0].columns}
    assert (fields["HOLE_GL"], fields["HOLE_OWN"]) == ("ground_level_m", None)


def test_zero_is_no_penetration_and_a_refusal_while_seating_counts():
    (hole,) = read(AGS3).boreholes
    assert [(test.blows, test.penetration_mm) for test in hole.spt] == [(8, 300), (50, 30)]


def test_results_reach_their_samples():
    imported = read(AGS3)
    clay, silt = samples(imported)
    assert (clay["water_content_pct"], clay["liquid_limit_pct"], clay["su_kpa"]) == (55, 70, 22)
    assert (silt["non_plastic"], silt["effective_friction_angle_deg"]) == (True, 31)
    # Half the deviator of a consolidated test is not the ground's undrained strength.
    assert "su_kpa" not in silt
    assert set(warned(imported)) == {"placeholder_value", "unlisted_sample"}


def test_stages_with_a_specimen_reference_each_are_one_test():
    (sheet,) = read(AGS3).boreholes[0].oedometer_sheets
    assert sheet.void_ratio == 1.5
    assert [
        (stage.stress_kpa, stage.void_ratio, stage.mv_m2_per_kn, stage.cv_cm2_per_day)
        for stage in sheet.stages
    ] == [(50, 1.4, 0.0008, 100), (100, 1.3, 0.0009, None)]


def test_a_compacted_specimen_does_not_speak_for_the_ground():
    key = "LOCA_ID|SAMP_TOP"
    imported = read(
        ags(
            SAMP=(key, "|m", "A|2"),
            CONG=(f"{key}|CONG_COND|CONG_IVR", "|m||", "A|2|Recompacted|0.4"),
        )
    )
    (hole,) = imported.boreholes
    assert (hole.samples[0].void_ratio, hole.oedometer_sheets[0].remoulded) == (None, True)
    assert warned(imported) == ["remoulded_specimen"]
