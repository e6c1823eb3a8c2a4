"""Tables as people save them give the same samples as a clean one."""

import pytest

from tests.readers.invented import read, refusal, samples, sheet_of, warned, workbook
from tests.support import ROOT

CLEAN = """borehole,sample,top_m,bottom_m,wet_density_g_per_cm3,water_content_pct,liquid_limit_pct
B-1,T-1,5.70,6.50,1.648,52.5,76.7
B-1,T-2,9.00,9.80,1.807,30,NP
B-2,T-1,3.00,3.80,,110.5,
"""
EXPECTED = [
    {"borehole": "B-1", "sample": "T-1", "top_m": 5.7, "bottom_m": 6.5}
    | {"wet_density_g_per_cm3": 1.648, "water_content_pct": 52.5, "liquid_limit_pct": 76.7},
    {"borehole": "B-1", "sample": "T-2", "top_m": 9, "bottom_m": 9.8}
    | {"wet_density_g_per_cm3": 1.807, "water_content_pct": 30, "non_plastic": True},
    {"borehole": "B-2", "sample": "T-1", "top_m": 3, "bottom_m": 3.8, "water_content_pct": 110.5},
]
BODY = CLEAN.partition("\n")[2]
JAPANESE = """土質試験結果一覧表

孔番,試料番号,深度 (m),湿潤密度 ρt (g/cm3),自然含水比 wn (%),液性限界
B-1,T-1,5.70～6.50,１．６４８,５２．５,76.7
B-1,T-2,９．００～９．８０,1.807,30,ＮＰ
B-2,T-1,3.00 - 3.80,－,110.5,―
"""
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": JAPANESE.encode("utf-16-be"),
    "cp932": JAPANESE.replace("\n", "\r\n").encode("cp932"),
    "euc-jp": JAPANESE.replace("～", "〜").replace("－", "-").encode("euc-jp"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": "Site A, phase 1\nMay, 2020\n" + CLEAN.replace(",", ";").replace(".", ","),
    "mixed decimals": CLEAN.replace(",", ";").replace(".", ",").replace("76,7", "76.7"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "padded": CLEAN.replace(",", " , "),
    "blank rows": ",,,\n" + CLEAN.replace("\n", "\n,,,,,,\n\n"),
    "trailing commas": CLEAN.partition("\n")[0] + "\n" + BODY.replace("\n", ",\n"),
    "units row": "BH,Sample No.,From,To,Bulk density,w,LL\n,,m,m,Mg/m³,%,[%]\n" + BODY,
    "western": ("HOLE ID,SAMPLE,Top (m),Base (m),Density (g/cm³),MC %,LL (%)\n" + BODY).encode(
        "cp1252"
    ),
    "merged header": "孔番,試料番号,深度 (m),,一般,,コンシステンシー\n"
    ",,上端,下端,湿潤密度,含水比,液性限界\n"
    ",,,,ρt,wn,wL\n,,,,g/cm³,%,%\n" + BODY,
    "one header over two depths": "孔番,試料,深度,,湿潤密度,含水比,液性限界\n" + BODY,
    "tilde column": "孔番,試料,深度,,,湿潤密度,含水比,液性限界\n"
    + BODY.replace("0,6", "0,～,6").replace("0,9", "0,～,9").replace("0,3.8", "0,～,3.8"),
    "merged names": CLEAN.replace("B-1,T-2", ",T-2"),
    "ditto": CLEAN.replace("B-1,T-2", "〃,T-2"),
    "page break": CLEAN.replace("B-2", CLEAN.partition("\n")[0] + "\nB-2"),
    "footer": CLEAN + "Average,,,,1.7,64.3,76.7\nNote: invented\n",
    "borehole in titles": "Borehole: B-1\nsample,top,bottom,density,w,LL\n"
    "T-1,5.7,6.5,1.648,52.5,76.7\n"
    "T-2,9,9.8,1.807,30,-1\n\nBorehole,B-2\nsample,top,bottom,density,w,LL\nT-1,3,3.8,-,110.5,n/a\n",
    "second header": CLEAN.replace(
        "B-2,T-1,3.00,3.80,,110.5,", "w (%),hole,sample,depth\n110.5,B-2,T-1,3~3.8"
    ),
    "samples across": "地点名,,,B-1,,B-2\n試料番号,,,T-1,T-2,T-1\n深さ,,m,5.7～6.5,9～9.8,3～3.8\n"
    "湿潤密度,ρt,g/cm3,1.648,1.807,\n自然含水比,wn,%,52.5,30,110.5\n液性限界,wL,%,76.7,NP,\n",
    "units in cells": CLEAN.replace("5.70", "570 cm").replace("52.5", "52.5%"),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_table_reads_as_the_clean_one(name):
    assert samples(read(SAVED[name])) == EXPECTED


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("qu (kgf/cm²)", "0.5", "qu_kpa", 49.03325),
        ("圧密降伏応力 pc（tf/m2）", "10", "yield_stress_kpa", 98.0665),
        ("qu_mpa", "0.05", "qu_kpa", 50),
        ("qu kN/㎡", "50", "qu_kpa", 50),
        ("cv (m²/yr)", "3.6525", "cv_cm2_per_day", 100),
        ("cv_m2_per_year", "3.6525", "cv_cm2_per_day", 100),
        ("Cv [cm2/min]", "1.0×10⁻¹", "cv_cm2_per_day", 144),
        ("mv (m2/MN)", "0.8", "mv_m2_per_kn", 0.0008),
        ("mv (cm²/kgf)", "0.0980665", "mv_m2_per_kn", 0.001),
        ("γt (kN/m3)", "19.62", "wet_density_g_per_cm3", 2),
        ("Dry density, kg/m3", '"1,250"', "dry_density_g_per_cm3", 1.25),
        ("Liquid limit (LL)", "60", "liquid_limit_pct", 60),
        ("LL (-)", "0.6", "liquid_limit_pct", 60),
        ("Depth (ft)", "10", "top_m", 3.048),
        ("深度 (GL-m)", "GL-2.5", "top_m", 2.5),
        ("cu (kPa)", "12", "su_kpa", 12),
        ("砂分 (0.075～2mm) %", "12", "sand_pct", 12),
        ("Cc", "0345", "compression_index", 345),
    ],
)
def test_units_are_taken_from_headers(header, cell, field, value):
    (sample,) = samples(read(f'w,"{header}"\n50.5,{cell}\n'))
    assert sample[field] == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    "header", ["cv", "qu (tsf)", "cu", "LL (oven dried)", "E (MPa)", "qu\n,stone", "clay (<2μm)"]
)
def test_a_column_in_doubt_is_ignored_with_a_warning(header):
    imported = read(f"w,{header}\n50,12\n".replace("\n,stone", "\n%,stone"))
    assert samples(imported) == [{"borehole": "data", "water_content_pct": 50}]
    assert warned(imported) == ["ignored_column"]


def test_the_reading_shows_each_column_and_skipped_row():
    imported = read("Title\n\nhole,depth,qu (tf/m2),colour\nB,1,2,grey\nTotal,,2,\n")
    (reading,) = imported.reading
    assert (reading.header_rows, reading.skipped_rows, reading.rows_read) == ([3], [1, 5], 1)
    assert [(c.column, c.field, c.factor, c.unit_assumed) for c in reading.columns] == [
        ("A", "borehole", None, False),
        ("B", "top_m", 1, True),
        ("C", "qu_kpa", 9.80665, False),
        ("D", None, None, False),
    ]
    assert imported.boreholes[0].samples[0].row == 4


@pytest.mark.parametrize("cell", ["5O.1", "<5", "inf", "1e999", "1_000", "5.2.1", "1-Feb"])
def test_an_unreadable_cell_is_blank_and_named(cell):
    imported = read(CLEAN.replace("110.5", cell))
    assert imported.boreholes[1].samples[0].water_content_pct is None
    (warning,) = imported.warnings
    assert (warning.file, warning.row, warning.column) == ("data.csv", 4, "water_content_pct")
    assert cell in warning.message


def test_a_row_shifted_by_a_stray_comma_is_not_read():
    imported = read(CLEAN.replace("110.5", "110,5"))
    assert samples(imported) == EXPECTED[:2]
    assert (warned(imported), imported.reading[0].skipped_rows) == (["skipped_row"], [4])


def test_decimal_commas_in_a_comma_separated_file_are_refused():
    assert refusal("depth,w\n1,5,52,5\n2,5,60,1\n")["row"] == 2


def test_a_thousand_or_a_decimal_is_not_guessed():
    table = "w\tqu (kPa)\n50\t1,250\n"
    error = refusal(table)
    assert (error["row"], error["column"]) == (2, "qu (kPa)")
    assert samples(read(table, decimal=","))[0]["qu_kpa"] == 1.25
    assert samples(read(table, decimal="."))[0]["qu_kpa"] == 1250
    assert "options.decimal" in refusal("w;qu (kPa)\n50,5;1.250\n")["detail"]


def test_two_columns_for_one_field_are_settled_by_the_caller():
    table = "w,Moisture content,S\n50,60,1.2\n"
    assert refusal(table)["column"] == "Moisture content"
    (sample,) = samples(read(table, columns={"A": None, "S": "void ratio"}))
    assert (sample["water_content_pct"], sample["void_ratio"]) == (60, 1.2)


def test_repeated_tests_are_all_kept():
    (sample,) = samples(read("w,qu1 (kPa),qu2 (kPa),qu3 (kPa)\n50,,30,34\n"))
    assert (sample["qu_kpa"], sample["repeats"]) == (30, {"qu_kpa": [30, 34]})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "No header"),
        ("w,LL\n", "no row"),
        ('w,description\n50,"soft\n60,firm\n', "quote"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        ('"**PROJ"\r\n"*PROJ_ID"\r\n"1"\r\n', "no locations"),
    ],
)
def test_what_cannot_be_read_is_refused_by_cause(content, words):
    assert words in refusal(content)["detail"]


def test_warnings_are_counted_once_there_are_many():
    imported = read("depth,w\n" + "1,x\n" * 500)
    assert len(imported.warnings) == 51
    assert "450 more" in imported.warnings[-1].message


def test_an_unknown_code_page_is_pointed_out_and_can_be_named():
    content = "w,description\n50,мягкая глина\n".encode("cp1251")
    assert warned(read(content)) == ["damaged_text"]
    assert samples(read(content, encoding="cp1251"))[0]["description"] == "мягкая глина"


def test_a_water_level_is_not_taken_for_a_depth_unnoticed():
    for header in ("地下水位 (T.P. m)", "Water table (mAOD)"):
        imported = read(f"w,{header},孔口標高 (T.P.m)\n50,3.5,5\n")
        (hole,) = imported.boreholes
        assert (hole.water_depth_m, hole.ground_level_m) == (None, 5)
        assert warned(imported) == ["ignored_column"]
    assert warned(read("w,地下水位 (m)\n50,-1.2\n")) == ["water_above_ground"]


def test_fractions_under_a_per_cent_header_are_pointed_out():
    assert warned(read("depth,w\n1,0.52\n2,0.8\n")) == ["looks_like_fractions"]


def test_a_workbook_of_samples_layers_spt_and_positions():
    def fill(book):
        rows = [
            ["孔番", "深度 (m)", None, "含水比", "qu (kPa)"],
            [None, "上端", "下端"],
            [None, 0, 0.8, None, 25],
            [None, 5, 5.8, 61],
        ]
        sheet = sheet_of(book, rows, "試験")
        sheet.merge_range("B1:C1", "深度 (m)")
        sheet.merge_range("A3:A4", "B-1")
        sheet.write("D3", 0.525, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula("E4", "=1/0", None, "#DIV/0!")
        sheet_of(book, [["孔番", "下端深度", "土質名"], ["B-1", 2, "砂"], ["B-1", 9, "粘土"]])
        sheet_of(book, [["孔番", "深度", "N値"], ["B-1", 1.15, 0], ["B-1", 2.15, 1.5]])
        sheet_of(book, [["孔番", "緯度", "経度", "孔口標高"], ["Ｂ－１", "35°15'00\"", 139.5, -1]])
        sheet_of(book, [["Cover page"]])
        sheet_of(book, [["孔番", "含水比"], ["old", 1]]).hide()

    imported = read({"site.xlsx": workbook(fill)})
    (hole,) = imported.boreholes
    assert [(s.top_m, s.water_content_pct, s.qu_kpa) for s in hole.samples] == [
        (0, 52.5, 25),
        (5, 61, None),
    ]
    assert (hole.samples[1].file, hole.samples[1].row) == ("site.xlsx#試験", 4)
    assert [(layer.top_m, layer.bottom_m) for layer in hole.layers] == [(0, 2), (2, 9)]
    assert [300 * test.blows / test.penetration_mm for test in hole.spt] == [0, 1.5]
    assert (hole.position.latitude_deg, hole.ground_level_m) == (35.25, -1)
    assert sorted(warned(imported)) == ["ignored_file", "ignored_file", "unreadable_cell"]


def test_the_example_reads_without_warnings():
    imported = read((ROOT / "examples/samples.csv").read_bytes())
    assert [len(hole.samples) for hole in imported.boreholes] == [5, 6, 6]
    assert (imported.warnings, imported.boreholes[2].water_depth_m) == ([], 0.6)
