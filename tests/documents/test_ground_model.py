"""Strata, bands and verdicts in a site's documents."""

import io

import ezdxf
import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_psets

from softground.errors import ProblemError
from softground_gateway.documents.formats import report
from softground_gateway.documents.negotiation import negotiate
from tests.documents.cases import SITE, case, csv_rows, document, figure
from tests.documents.test_plots import line
from tests.documents.test_report import Page

CAUTION = "Screening from the log"


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    monkeypatch.setattr(report, "_embedded", lambda plot: "data:,")


def first_borehole():
    return case("tested")[2]["boreholes"][0]


def outline(axes):
    return {tuple(point) for point in axes.collections[0].get_paths()[0].vertices}


def test_a_borehole_s_plot_has_its_band_and_its_limit():
    hole, axes = first_borehole(), figure("tested", "settlement", borehole="T-1").axes[-1]
    for edge in ("p10", "p90"):
        assert (hole["time_day"][-1], hole["settlement_band_m"][edge][-1]) in outline(axes)
    start = [365, hole["residual"]["settlement_at_handover_m"] + 0.01]
    assert line(axes, "Hand-over plus")[0].tolist() == pytest.approx(start)


def test_the_direct_route_s_band_is_drawn_and_tabulated():
    path, request, answer = case("consolidation/settlement")
    best = answer["settlement_m"]
    curves = {"p10": [m / 2 for m in best], "p50": best, "p90": [2 * m for m in best]}
    banded = path, request, answer | {"band": {"settlement_m": curves}}
    assert (answer["time_day"][-1], 2 * best[-1]) in outline(figure(banded, "settlement").axes[-1])
    assert float(csv_rows(document(banded, "csv"))[-1]["band.settlement_m.p10"]) == best[-1] / 2


def test_profiles_follow_the_overburden_and_the_stress_history_within_a_layer():
    path, request, answer = case("tested")
    sand, clay, _ = answer["boreholes"][0]["layers"]
    clay["parameters"] = {"unit_weight_kn_per_m3": {"value": 15.81}, "ocr": {"value": 2}}
    sand["parameters"] = {"unit_weight_kn_per_m3": {"value": 18}}
    # The water stands 1 m down: 18 kPa there, 26.19 at 2 m, and then 6 more for each metre.
    sand["initial_effective_stress_kpa"], clay["initial_effective_stress_kpa"] = 18, 50.19
    log, *panels = figure((path, request, answer), "profiles").axes
    (axes,) = [one for one in panels if one.get_xlabel().startswith("Stress")]
    overburden = line(axes, "Effective overburden")
    assert np.interp([0, 2, 10], *overburden.T[::-1]) == pytest.approx([0, 26.19, 74.19], abs=0.1)
    assert np.nanmax(line(axes, "Yield stress")[:, 0]) == pytest.approx(148.38, abs=0.2)
    assert line(axes, "Tests in this").tolist() == [[60, 4.4]]
    assert line(axes, "Tests in the same").tolist() == [[80, 7.4]]
    assert f"{clay['stratum']} 粘土" in [text.get_text() for text in log.texts]


def test_a_stratum_s_design_values_stand_among_its_tests():
    name = first_borehole()["layers"][1]["stratum"]
    curve, *_, compression, _ = figure("tested", "strata", stratum=name).axes
    assert line(compression, "Tests").tolist() == [[0.6, 4.4], [0.9, 7.4]]
    design_cc = line(compression, "Design")[0, 0]
    assert 0.6 < design_cc < 0.9
    (p1, e1), (p2, e2) = line(curve, "Design")[1:]
    assert (e1 - e2) / np.log10(p2 / p1) == pytest.approx(design_cc)
    with pytest.raises(ProblemError, match="choose from Ac1"):
        document("tested", "svg", plot="strata", stratum="none")


def test_a_stratum_is_picked_only_on_its_own_plot():
    assert negotiate(SITE, {"format": "svg", "stratum": "Ac1"}, None).plot == "strata"
    with pytest.raises(ProblemError, match="plot=strata"):
        negotiate(SITE, {"format": "svg", "stratum": "Ac1", "plot": "section"}, None)


@pytest.mark.parametrize("kind", ["html", "csv", "svg", "dxf", "ifc"])
def test_a_screening_forecast_says_so_and_a_tested_one_does_not(kind):
    assert CAUTION.encode() in document("tested", kind)
    assert CAUTION.encode() in document("tested", kind, borehole="log")
    assert CAUTION.encode() not in document("tested", kind, borehole="T-1")


def test_the_tables_hold_the_band_the_verdict_and_the_tests_of_each_value():
    rows = csv_rows(document("tested", "csv"))
    assert [bool(row["caution"]) for row in rows] == [False, False, True]
    assert rows[0]["verdict.result"] == "ng"
    band = first_borehole()["final_settlement_band_m"]
    assert float(rows[0]["final_settlement_band_m.p90"]) == band["p90"]
    origins = csv_rows(document("tested", "csv", table="strata.origins"))
    (cc,) = [x for x in origins if (x["parameter"], x["tests"]) == ("compression_index", "2")]
    assert (cc["test_low"], cc["test_high"]) == ("0.6", "0.9")


def test_the_report_and_the_drawing_hold_the_design_values_and_the_next_test():
    hole = first_borehole()
    drawing = ezdxf.read(io.StringIO(document("tested", "dxf").decode()))
    drawn = " ".join(text.dxf.text for text in drawing.modelspace().query("TEXT"))
    for text in (Page(document("tested", "html")).text, drawn):
        assert "n = 2: 0.6–0.9" in text
        assert "n = 2: 60–80" in text
        assert hole["next_test"]["description"][:60] in text
    assert f"P90 {hole['final_settlement_band_m']['p90']:.3f} m" in drawn
    assert "Verdict: ng" in drawn


def test_the_model_holds_the_band_the_verdict_and_the_stratum():
    hole = first_borehole()
    model = ifcopenshell.file.from_string(document("tested", "ifc", borehole="T-1").decode())
    forecast = get_psets(model.by_type("IfcBorehole")[0])["Softground_Forecast"]
    assert forecast["verdict"] == "ng"
    p10 = hole["final_settlement_band_m"]["p10"]
    assert forecast["final_settlement_p10_m"] == pytest.approx(p10)
    strata = [get_psets(x)["Softground_Stratum"] for x in model.by_type("IfcGeotechnicalStratum")]
    assert [one["name"] for one in strata] == [layer["stratum"] for layer in hole["layers"]]
    assert 0.6 < strata[1]["compression_index"] < 0.9
