"""Values, versions and formats as people really send them."""

import csv
import io

import pytest

from softground.errors import ProblemError
from softground_gateway.language.translation import translate_document
from tests.readers.invented import (
    AGS4,
    ags,
    boring_log,
    read,
    refusal,
    samples,
    sheet_of,
    warned,
    workbook,
    zipped,
)
from tests.readers.test_feeds import INCREMENT, TEST, body, post
from tests.support import ok

CURVE = "/v1/consolidation/compression-curve"


def drives(imported):
    return [(test.blows, test.penetration_mm) for test in imported.boreholes[0].spt]


@pytest.mark.parametrize(
    ("cell", "blows", "mm"),
    [
        ("1/45", 1, 450),
        ("５０／１０", 50, 100),
        ("50/75", 50, 75),
        ("1/450", 1, 450),
        ("50 for 20mm", 50, 20),
        ('"50/3"""', 50, 76.2),
        ("モンケン自沈", 0, 300),
        ("0(自沈)", 0, 300),
        ("W.O.R.", 0, 300),
        (">50", 50, 300),
        ("60以上", 60, 300),
        ("Refusal", 50, 300),
        ("N=12", 12, 300),
        ("3-4-5", 9, 300),
    ],
)
def test_n_as_it_is_written(cell, blows, mm):
    imported = read(f"depth,w,N\n1,50,4\n2,50,{cell}\n")
    assert drives(imported) == [(4, 300), (blows, mm)]
    assert samples(imported)[1]["spt_n"] == pytest.approx(300 * blows / mm, abs=1e-3)
    assert {warning.severity for warning in imported.warnings} <= {"note"}


def test_a_bare_penetration_follows_the_depths_into_feet():
    assert drives(read("depth (ft),N\n5,1/12\n")) == [(1, 304.8)]


def test_n_in_words_in_ags_and_deliveries():
    rows = ("A|1|>50|", "A|2||50/75mm (25,25/50)", "A|3||N=7 (1,1/1,2,2,2)")
    spt = ags(ISPT=("LOCA_ID|ISPT_TOP|ISPT_NVAL|ISPT_REP", "|m||", *rows))
    assert drives(read(spt)) == [(50, 300), (50, 75), (7, 300)]
    assert drives(read(boring_log().replace(">00<", ">自沈<")))[1] == (0, 450)


@pytest.mark.parametrize(("version", "severity"), [("5.00", "note"), ("10.10", "caution")])
def test_a_later_log_is_read_as_4_00_and_says_so(version, severity):
    known = boring_log(version="4.00").replace(">02<", ">03<")
    imported = read(known.replace('"4.00"', f'"{version}"'))
    assert imported.boreholes == read(known).boreholes
    assert imported.boreholes[0].position.datum == "JGD2024"
    assert [(w.code, w.severity) for w in imported.warnings] == [("unchecked_version", severity)]


@pytest.mark.parametrize("sheet_each", [True, False])
def test_ags4_saved_as_a_workbook(sheet_each):
    def cell(text):
        return float(text) if text.replace(".", "", 1).isdecimal() else text

    text = AGS4.replace("\npeaty", " peaty").replace("51°30'36\"", "51.51")
    rows = [list(map(cell, row)) for row in csv.reader(io.StringIO(text)) if row]

    def fill(book):
        starts = [at for at, row in enumerate(rows) if row[0] == "GROUP"]
        for start, end in zip(starts, [*starts[1:], None], strict=True) if sheet_each else ():
            sheet_of(book, rows[start + 1 : end])
        sheet_of(book, [["A cover page"]] if sheet_each else rows)

    def values(imported):
        anywhere = {"__all__": {"file", "row"}}
        lists = ("layers", "spt", "samples", "oedometer_sheets")
        return [h.model_dump(exclude=dict.fromkeys(lists, anywhere)) for h in imported.boreholes]

    imported = read({"a.xlsx": workbook(fill)})
    assert values(imported) == values(read(text))
    layer = imported.boreholes[0].layers[0]
    assert (layer.file, layer.row) == (("a.xlsx#Sheet2", 3) if sheet_each else ("a.xlsx#Sheet1", 8))


@pytest.mark.parametrize(
    "content",
    [
        "HEADING,LOCA_ID,SAMP_TOP,LNMC_MC\nUNIT,,m,%\nTYPE,ID,2DP,X\nDATA,BH1,3,55\n",
        "LOCA_ID,SAMP_TOP,w\n,m,%\nID,2DP,X\nBH1,3,55\n",
    ],
)
def test_a_type_row_is_no_borehole(content):
    assert samples(read(content)) == [{"borehole": "BH1", "top_m": 3, "water_content_pct": 55}]


def test_the_irish_grid():
    located = ags(LOCA=("LOCA_ID|LOCA_NATE|LOCA_NATN|LOCA_GREF", "|m|m|", "A|301000|354000|OSI"))
    assert read(located).boreholes[0].position.crs == "EPSG:29903"


@pytest.mark.parametrize(
    ("header", "angle", "bottom"),
    [("掘進角度", 60, 5), ("Hole dip", -30, 5), ("Inclination", 60, 10)],
)
def test_a_tables_inclination(header, angle, bottom):
    imported = read(f"hole,bottom,description,{header}\nA,10,clay,{angle}\n")
    assert imported.boreholes[0].layers[0].bottom_m == bottom
    assert warned(imported) == ["inclined_hole"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("GEF", "#GEFID= 1, 1, 0\n#COLUMN= 2\n#EOH=\n1.0;2.0\n"),
        ("LAS", "# A log\n~Version\nVERS. 2.0\n"),
        ("DXF", "  0\nSECTION\n  2\nHEADER\n"),
        ("JSON", '{"depth": 1,\n"w": 50}'),
        ("gINT", b"\0\1\0\0Standard Jet DB\0"),
        ("LZH", b"\x20\x10-lh5-\0\0"),
        ("Word", zipped({"[Content_Types].xml": "", "word/document.xml": ""})),
        ("GEF", zipped({"cpt.gef": "#GEFID= 1, 1, 0\n"})),
    ],
    ids=range(8),
)
def test_other_formats_are_refused_by_name(name, content):
    assert name in refusal(content)["detail"]


def test_shares_that_rounding_took_over_100():
    imported = read("depth,fines\n1,100.01\n2,104\n")
    assert [sample["fines_pct"] for sample in samples(imported)] == [100, 104]
    assert warned(imported) == ["rounded_value"]


def test_a_whole_number_may_have_a_decimal_point(gateway):
    hole = {"name": "A", "layers": [{"top_m": 0, "bottom_m": 5, "description": "clay"}]}
    design = {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]}
    for blows, status in ((2.0, 200), (2.5, 422), (True, 422)):
        hole["spt"] = [{"depth_m": 2, "blows": blows, "penetration_mm": 300}]
        ok(
            gateway.post("/v1/site-assessments", json={"boreholes": [hole], "design": design}),
            status,
        )


@pytest.mark.parametrize(
    "header",
    [
        "Load step time [s],Load step settlement [mm]",
        "time_since_loading_s,vertical_displacement_mm",
        "Time (s),T,Axial LVDT (mm)",
        "Time [s],Load step time [s],Specimen deformation [mm]",
        "経過時間 (秒),鉛直変位 (mm)",
    ],
)
def test_a_loggers_headers(header):
    rows = "0,{}0\n60,{}0.2\n".format(*(("20,", "21,") if header.count(",") > 1 else ("", "")))
    if "Time [s]" in header:
        rows = "900,0,0\n960,60,0.2\n"
    found = body(INCREMENT, f"{header}\n{rows}")
    assert (found["time_min"], found["settlement_mm"]) == ([0, 1], [0, 0.2])


@pytest.mark.parametrize(
    "table",
    [
        "sigma_v [kPa],e\n10,1.9\n20,1.7",
        "$\\sigma'_{v}$ (kPa),Void ratio at end of step\n10,1.9\n20,1.7",
        "sigma_v_eff_kN/m2,e [-]\n10,1.9\n20,1.7",
        "Effective axial stress (MPa),Final void ratio\n0.01,1.9\n0.02,1.7",
        "Step,Load step [kPa],e\n2,20,1.7\n1,10,1.9",
        "e0: 3\nsigma1 [kPa],eps1 [%]\n10,27.5\n20,32.5",
        "e0: 3\nh0 (mm): 20\np (kPa),Settlement (mm)\n10,-5.5\n20,-6.5",
    ],
)
def test_a_laboratorys_compression_curve(table):
    found = body(CURVE, table)
    assert (found["stress_kpa"], found["void_ratio"]) == ([10, 20], [1.9, 1.7])


def test_strains_need_the_initial_void_ratio():
    table = "stress (kPa),Axial strain (%)\n10,5\n"
    with pytest.raises(ProblemError, match="initial_void_ratio"):
        body(TEST, table)
    assert body(TEST, table, {"void_ratio": 1})["stages"][0]["void_ratio"] == 0.9


@pytest.mark.parametrize("other", ["e", "Poriengetal"])
def test_the_likeliest_column_is_suggested(other):
    table = f"Temp [°C],Belasting [kPa],{other}\n20,10,1.9\n20,20,1.7\n"
    with pytest.raises(ProblemError, match=r'\{"Belasting \[kPa\]": "stress"\}'):
        body(CURVE, table)
    renamed = {"Belasting [kPa]": "stress", other: "e"}
    assert body(CURVE, table, columns=renamed)["stress_kpa"] == [10, 20]


def _stages(rows):
    return "stage,p (kPa),t (min),dial (mm)\n" + "".join(f"{s},{p},{t},{t}\n" for s, p, t in rows)


@pytest.mark.parametrize(
    ("files", "loads"),
    [
        (_stages((s, 5 * s, t) for s in (1, 10, 2) for t in (0, 1)), [5, 10, 50]),
        (_stages((f"第{s}段階", 5 * s, t) for t in (0, 1) for s in (1, 2, 3)), [5, 10, 15]),
        (_stages((s, p, t) for s, p in ((1, 5), (2, 10), (1, 5)) for t in (0, 1)), [5, 10, 5]),
        (
            _stages((s, p, t) for s, p in (("L1", 5), ("L2", 9), ("U1", 2)) for t in (0, 1)),
            [5, 9, 2],
        ),
        ({f"step{s}.csv": f"p (kPa),t,d\n{s},0,0\n{s},1,1\n" for s in (1, 10, 2)}, [1, 2, 10]),
    ],
    ids=["as text", "by time", "counted again", "two series", "files"],
)
def test_stages_follow_their_numbers(files, loads):
    stages = body(TEST, files)["stages"]
    assert [(stage["stress_kpa"], stage["time_min"]) for stage in stages] == [
        (p, [0, 1]) for p in loads
    ]


def test_notes_warnings_and_refusals_of_files_are_translated(gateway):
    answer = ok(
        post(gateway, "/v1/estimation/parameters-table", "depth,w,n,pH,Cc\n1,80,68,7,345\n")
    )
    problem = ok(post(gateway, INCREMENT, "t,d\n1,0\n0,1\n"), 422)
    translate_document(answer, "ja")
    translate_document(problem, "ja")
    assert answer["reading"][0]["columns"][3]["note"] == "見出しを認識できない。"
    assert answer["warnings"][0]["message"].startswith(
        "a.csv 1 行目 列 n：この列は spt_n と思われますが"
    )
    assert answer["errors"][0]["detail"].startswith("a.csv 2 行目 列 Cc：")
    assert not problem["detail"].isascii()


def test_a_dash_for_a_unit_does_not_multiply_per_cents():
    imported = read("depth,w,LL,fines\nm,-,-,-\n1,75.5,0.8,60\n")
    (sample,) = samples(imported)
    assert [sample[f"{name}_pct"] for name in ("water_content", "liquid_limit", "fines")] == [
        75.5,
        80,
        60,
    ]
    assert warned(imported) == ["unit_assumed"] * 2


def test_a_row_of_dashes_or_totals_is_no_record_and_no_evidence():
    imported = read("hole,depth,e,n\n,-,-,-\nA,1,2,67\nTotal,1,2,9\n")
    assert samples(imported) == [{"borehole": "A", "top_m": 1, "void_ratio": 2}]


def test_an_ags4_sheet_that_was_moved_and_retyped():
    rows = [["", "loca id", "Heading", "Samp_Top"], ["", "", "Unit", "m"], ["", "A", "Data", 3]]
    imported = read({"a.xlsx": workbook(lambda book: sheet_of(book, rows))})
    assert samples(imported) == [{"borehole": "A", "top_m": 3}]


def test_a_first_row_under_no_load_is_the_initial_state():
    found = body(TEST, "p (kPa),e\n0,1.5\n10,1.4\n")
    assert found == {"void_ratio": 1.5, "stages": [{"stress_kpa": 10, "void_ratio": 1.4}]}
