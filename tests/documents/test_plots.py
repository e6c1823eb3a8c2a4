import io
import math
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from PIL import Image

from softground.errors import ProblemError
from softground_gateway.documents import spec_of
from softground_gateway.documents.formats.plots import plots_named
from softground_gateway.documents.subjects.plan.stages import COLOURS
from tests.documents.cases import CAD_CODES, MARKUP, calculation, case, document, figure, routes
from tests.support import ROOT


def line(axes, name):
    (found,) = [line for line in axes.lines if line.get_label().startswith(name)]
    return np.asarray(found.get_xydata())


def test_every_plot_of_every_route_is_drawn_with_data_and_named_axes():
    seen, skipped = set(), set()
    for number, route in enumerate([*routes(), "site"]):
        drawn = calculation(route, "svg", lang=("en", "ja")[number % 2])
        for name in drawn.spec.plots:
            plot = next(plots_named(drawn, name), None)
            (seen if plot else skipped).add((drawn.spec.subject, name))
            if plot:
                panels = plot.figure().axes
                assert all(axes.has_data() for axes in panels), (route, name)
                assert any(axes.get_ylabel() for axes in panels), (route, name)
    # No example has the base pore pressures that this one is drawn from.
    assert {name for _, name in skipped - seen} <= {"strain-separation"}


@pytest.mark.parametrize(
    ("name", "plot"),
    [
        ("consolidation/settlement", "settlement"),
        ("consolidation/settlement", "profiles"),
        ("consolidation/back-analysis", "settlement"),
        ("reclamation-plans", "settlement"),
        ("site", "settlement"),
    ],
)
def test_settlement_and_depth_run_down_from_zero(name, plot):
    bottom, top = figure(name, plot).axes[-1].get_ylim()
    assert top == 0 < bottom


def test_the_root_time_lines_differ_by_fifteen_per_cent_and_meet_at_d0():
    (axes,) = figure("consolidation/increment", "root-time").axes
    first, second = (np.polyfit(*line(axes, name).T, 1) for name in ("Initial", "1.15"))
    assert first[0] / second[0] == pytest.approx(1.15)
    assert first[1] == pytest.approx(second[1])
    assert axes.yaxis_inverted()


def test_compression_runs_down_on_a_dial_that_counts_backwards():
    path, request, answer = case("consolidation/increment")
    answer |= {"settlement_mm": [9 - dial for dial in answer["settlement_mm"]], "root_time": None}
    assert not figure((path, request, answer), "root-time").axes[0].yaxis_inverted()


def test_the_yield_stress_is_marked_where_the_construction_meets_the_virgin_line():
    answer = case("consolidation/compression-curve")[2]
    for plot, method in (("e-log-p", "mikasa"), ("casagrande", "casagrande")):
        (axes,) = figure("consolidation/compression-curve", plot).axes
        ((stress, void_ratio),) = [text.xy for text in axes.texts if text.get_text() == "pc"]
        virgin = line(axes, "Virgin")
        on_line = np.interp(math.log(stress), np.log(virgin[:, 0]), virgin[:, 1])
        assert (axes.get_xscale(), stress) == ("log", answer["yield_stress_kpa"][method])
        assert void_ratio == pytest.approx(on_line, abs=1e-6)


def test_mohr_circles_are_round_and_touch_their_envelope():
    (axes,) = figure("estimation/triaxial-tests", "mohr-envelope").axes
    slope, cohesion = np.polyfit(*axes.lines[0].get_xydata().T, 1)
    circle = axes.patches[0]
    distance = (cohesion + slope * circle.center[0]) / math.hypot(1, slope)
    assert distance == pytest.approx(circle.width / 2, rel=0.02)
    assert axes.get_aspect() == 1


def test_the_plasticity_chart_has_the_a_line_and_the_sample():
    (axes,) = figure("site", "plasticity-chart").axes
    assert np.interp(70, *line(axes, "A line").T) == pytest.approx(36.5)
    assert line(axes, "B-1").tolist() == [[90, 55]]


def test_the_band_of_an_ensemble_spans_p10_to_p90_and_log_time_leaves_out_day_0():
    path, request, answer = case("settling/ensembles")
    band = {"p10": [0, 1, 4, 3, 2], "p50": [0, 2, 5, 4, 3], "p90": [0, 3, 6, 5, 4]}
    answer |= {"time_day": [0, 1, 10, 100, 1000], "level_m": band}
    (axes,) = figure((path, request, answer), "mud-level").axes
    outline = {tuple(point) for point in axes.collections[0].get_paths()[0].vertices}
    edges = [zip(answer["time_day"][1:], band[edge][1:], strict=True) for edge in ("p10", "p90")]
    assert outline == {*edges[0], *edges[1]}
    assert (axes.get_xscale(), line(axes, "P50")[0].tolist()) == ("log", [1, 2])


def test_a_plate_s_forecast_is_drawn_even_without_a_final_settlement():
    path, request, answer = case("consolidation/back-analysis")
    answer["model_fit"] = answer["asaoka"] | {"final_settlement_m": None}
    (axes,) = figure((path, request, answer), "settlement").axes
    assert line(axes, "Model fit")[:, 1].tolist() == answer["asaoka"]["settlement_m"]


def test_asaoka_s_line_runs_through_the_readings_to_the_final_settlement():
    # S = 2 (1 − 0.8ⁱ) gives S(i) = 0.4 + 0.8 S(i−1), which meets the diagonal at 2 m.
    path, request, answer = case("consolidation/back-analysis")
    readings = [2 * (1 - 0.8**step) for step in range(1, 8)]
    answer["asaoka"] |= {"beta0_m": 0.4, "beta1": 0.8, "final_settlement_m": 2.0}
    answer["asaoka"] |= {"previous_settlement_m": readings[:-1], "next_settlement_m": readings[1:]}
    (axes,) = figure((path, request, answer), "asaoka").axes
    drawn = np.interp([*readings[:-1], 2.0], *line(axes, "S(i) = β0").T)
    assert drawn == pytest.approx([*readings[1:], 2.0])


def test_the_seabed_sinks_from_stage_to_stage_and_its_base_stays():
    path, request, answer = case("reclamation-plans")
    floor, forecast = answer["pond"]["floor_level_m"], answer["filling"]["forecast"]
    forecast["seabed_settlement_m"] = [0.25] * len(forecast["time_day"])
    clay = {"name": "clay", "compressible": True, "final_settlement_m": 0.3}
    answer["seabed"] = [
        clay | {"top_level_m": floor - top, "bottom_level_m": floor - top - 4} for top in (0, 4)
    ]
    answer["land"]["final_floor_level_m"] = floor - 0.6
    (axes,) = figure((path, request, answer), "section").axes
    depths = [[], [], [], []]
    for bar in axes.patches:
        if to_hex(bar.get_facecolor()) == COLOURS["seabed"].lower():
            ends = floor - bar.get_y() - bar.get_height(), floor - bar.get_y()
            depths[round(bar.get_center()[0])] += ends
    expected = [[0, 4, 4, 8], [0.25, 8], [0.25, 8], [0.6, 4.3, 4.3, 8]]
    assert depths == [pytest.approx(stage, abs=1e-9) for stage in expected]


def test_the_seabed_s_curve_settles_downwards_as_part_of_the_total():
    answer = case("reclamation-plans")[2]["settlement"]["untreated_forecast"]
    axes = figure("reclamation-plans", "settlement").axes[-1]
    seabed, total = (line(axes, f"Untreated: {name}")[-1, 1] for name in ("Seabed", "Fill and"))
    assert 0 < seabed == answer["seabed_settlement_m"][-1]
    assert total == pytest.approx(seabed + answer["fill_settlement_m"][-1])


def test_strain_is_separated_under_both_hypotheses():
    path, request, answer = case("consolidation/increment")
    strain = [0.001 * n for n in range(len(answer["time_min"]))]
    parts = {f"{part}_strain": strain for part in ("primary", "secondary", "terzaghi")}
    hypotheses = {"hypothesis_1": parts, "hypothesis_2": None}
    answer["separation"] = {"end_of_primary_min": 20, "strain": strain, **hypotheses}
    (axes,) = figure((path, request, answer), "strain-separation").axes
    assert line(axes, "Hypothesis 1: Primary")[0, 1] == pytest.approx(0.1)


def test_japanese_has_every_glyph_without_a_system_font():
    for name, plot in (("site", "profiles"), ("consistency/grading", "grading-curve")):
        drawn = figure(name, plot, lang="ja")
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            drawn.savefig(io.BytesIO(), format="png", dpi=30)
    assert drawn.get_suptitle() == "粒径加積曲線"


def test_a_png_is_a_picture_and_an_svg_is_the_same_every_time():
    picture = Image.open(io.BytesIO(document("consistency/limits", "png")))
    assert (picture.format, picture.width > 900) == ("PNG", True)
    assert len({document("consistency/limits", "svg") for _ in range(2)}) == 1


def test_a_name_stays_text_in_a_plot():
    for asked in ({}, {"borehole": MARKUP}, {"borehole": CAD_CODES, "plot": "section"}):
        root = ElementTree.fromstring(document("awkward", "svg", **asked))
        assert not [node for node in root.iter() if node.tag.endswith(("script", "foreignObject"))]
    names = [text.get_text() for text in figure("awkward", "settlement").legends[0].texts]
    assert len(names) == 3  # Matplotlib hides a name that starts with an underscore.
    assert not any(text.get_parse_math() for text in figure("awkward", "settlement").texts)


def test_a_stage_is_picked_and_a_missing_plot_or_stage_says_what_there_is():
    test = "consolidation/oedometer-test"
    assert b"stage 3" in document(test, "svg", stage=3)
    with pytest.raises(ProblemError, match="choose from 1, 2, 3"):
        document(test, "svg", plot="root-time", stage=99)
    with pytest.raises(ProblemError, match="whole test"):
        document(test, "svg", plot="e-log-p", stage=1)
    with pytest.raises(ProblemError, match="choose from root-time, log-time"):
        document("consolidation/increment", "svg", plot="strain-separation")
    with pytest.raises(ProblemError, match="nothing to plot"):
        document("gaps", "svg", borehole="nothing")


def test_the_manual_names_every_plot():
    page = (ROOT / "docs/documents-out.md").read_text(encoding="utf-8")
    assert not {
        name for route in routes() for name in spec_of(route).plots if f"`{name}`" not in page
    }
