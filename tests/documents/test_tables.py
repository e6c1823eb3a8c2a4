import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softground.errors import ProblemError
from softground_gateway.documents import DocumentRequest
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.layout import Curve, Layout, curves
from softground_gateway.documents.rendering.renderer import write_document
from softground_gateway.documents.sheets import sheets
from softground_gateway.documents.tables import tabulate
from softground_gateway.language.text import rounded, width_of, wrapped
from tests.documents.cases import FORMULA, calculation, case, csv_rows, document, routes


def column_as(kind, cells):
    answer = {"items": [{"cell": cell, "end": 1} for cell in cells]}
    return write_document(Calculation.of(DocumentRequest("/v1/any", kind), {}, answer, []))


def test_an_answer_becomes_tables_by_its_shape_and_layout():
    tables = tabulate(
        {
            "final_m": 1.5,
            "fit": {"slope": 2, "line": {"x": [0, 1]}},
            "time_day": [1, 2],
            "band_m": {"p10": [0.1, 0.2]},
            "layers": [
                {
                    "name": "clay",
                    "settlement_m": [3, 4],
                    "soil": {"cc": {"value": 0.5, "source": "assumed"}},
                },
                {"name": "sand", "settlement_m": None, "soil": {"cc": None}},
            ],
        },
        Layout(
            curves=(Curve("time_day", "band_m.p10 layers.settlement_m"),),
            left_out=("fit.line",),
            sourced=("layers.soil",),
        ),
    )
    assert {name: table.columns for name, table in tables.items()} == {
        "summary": {"final_m": [1.5], "fit.slope": [2]},
        "curve": {"time_day": [1, 2], "band_m.p10": [0.1, 0.2]},
        "layers": {"layer": ["clay", "sand"], "cc": [0.5, None]},
        "layers.curve": {"layer": ["clay"] * 2, "time_day": [1, 2], "settlement_m": [3, 4]},
        "layers.origins": {
            "layer": ["clay"],
            "parameter": ["cc"],
            "value": [0.5],
            "source": ["assumed"],
        },
    }


def columns_of(answer, layout):
    return {name: table.columns for name, table in tabulate(answer, layout).items()}


def test_an_offset_curve_never_joins_a_time_table_because_the_lengths_match():
    answer = {
        "time_day": [1, 2],
        "settlement_m": [0.1, 0.2],
        "offset_m": [0, 5],
        "across": {"settlement_m": [0.2, 0.05]},
    }
    in_time = curves(Curve("time_day", "settlement_m"))
    time_table = {"time_day": [1, 2], "settlement_m": [0.1, 0.2]}
    assert columns_of(answer, in_time) == {
        "curve": time_table,
        "offset_m": {"offset_m": [0, 5]},
        "across.settlement_m": {"settlement_m": [0.2, 0.05]},
    }
    assert columns_of(
        answer, in_time | curves(Curve("offset_m", "across.settlement_m", name="section"))
    ) == {
        "curve": time_table,
        "section": {"offset_m": [0, 5], "across.settlement_m": [0.2, 0.05]},
    }


def test_an_object_named_slip_line_is_not_dropped():
    answer = {"slip_line": {"radius_m": 12.5, "x_m": [0, 9], "level_m": [3, -2]}}
    assert columns_of(answer, curves(Curve("x_m", "level_m", at="slip_line"))) == {
        "summary": {"slip_line.radius_m": [12.5]},
        "slip_line.curve": {"x_m": [0, 9], "level_m": [3, -2]},
    }
    assert set(columns_of(answer, Layout())) == {"summary", "slip_line.x_m", "slip_line.level_m"}


def test_an_array_that_is_not_as_long_as_its_declared_axis_stands_apart():
    answer = {"time_day": [1, 2], "settlement_m": [0.1]}
    assert set(columns_of(answer, curves(Curve("time_day", "settlement_m")))) == {
        "curve",
        "settlement_m",
    }


def numbers_in(value, key=""):
    drawn_only = (
        "line",
        "line_115",
        "constructions",
        "smooth_curve",
        "zero_correction",
        "_template",
    )
    if isinstance(value, dict):
        for name, item in value.items():
            skipped = name.endswith(drawn_only) or (key, name) == ("terzaghi_fit", "curve")
            skipped |= name.endswith("_template")
            if not skipped and name not in ("assumptions", "settlement_request"):
                yield from numbers_in(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from numbers_in(item, key)
    elif isinstance(value, float):
        yield value


def test_no_number_of_any_request_or_answer_is_missing_from_its_tables():
    for route in routes():
        tables = sheets(calculation(route, "csv")).values()
        cells = {cell for table in tables for cells in table.columns.values() for cell in cells}
        listed = " ".join(cell for cell in cells if isinstance(cell, str))
        _, request, answer = case(route)
        for number in numbers_in([request, answer]):
            assert number in cells or repr(number) in listed, (route, number)


def test_rounding_and_widths():
    values = (0, 1500.4, 123456.7, 0.12345, -2.5, 9.99996, 1.2345e-9, 9.99999e-9)
    expected = ["0", "1500", "123457", "0.1235", "-2.5", "10", "1.234×10⁻⁹", "1×10⁻⁸"]
    assert [rounded(value) for value in values][:6] == expected[:6]
    assert rounded(1.23449e-9) == expected[6]
    assert rounded(values[7]) == expected[7]
    assert width_of("粘土 CH") == 7


def test_text_is_wrapped_between_words_or_between_japanese_letters():
    assert wrapped("Soft grey silty clay", 10, 3) == ["Soft grey", "silty clay"]
    assert wrapped("Soft grey silty clay", 10, 1) == ["Soft grey…"]
    assert wrapped("N 値から推定した。概略値", 16, 3) == ["N 値から推定し", "た。概略値"]
    assert wrapped("abcdefg", 3, 3) == ["abc", "def", "g"]
    assert wrapped("", 3, 3) == []


def test_csv_has_a_mark_and_crlf_and_the_exact_numbers():
    content = document("consolidation/settlement", "csv")
    assert content.startswith(b"\xef\xbb\xbftime_day,settlement_m,")
    assert content.count(b"\n") == content.count(b"\r\n")
    answer = case("consolidation/settlement")[2]
    assert [float(row["settlement_m"]) for row in csv_rows(content)] == answer["settlement_m"]
    assert "沈下量 (m)" in csv_rows(document("consolidation/settlement", "csv", lang="ja"))[0]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1", "\r=1"])
def test_text_that_excel_would_run_is_quoted_in_csv(text):
    assert csv_rows(column_as("csv", [text, -1.5]))[0]["cell"] == f"'{text}"
    assert csv_rows(column_as("csv", [text, -1.5]))[1]["cell"] == "-1.5"


@given(st.lists(st.none() | st.floats(-1e9, 1e9) | st.text('a,"\r\n;null粘'), min_size=1))
def test_csv_gives_every_cell_back(cells):
    for cell, row in zip(cells, csv_rows(column_as("csv", cells)), strict=True):
        if isinstance(cell, float):
            assert float(row["cell"]) == cell
        else:
            assert row["cell"].removeprefix("'") == (cell or "")


def test_a_sample_table_keeps_each_row_with_its_input_and_its_fault():
    request = {"columns": {"water_content_pct": [60.0, -5.0, 70.0], "qu_kpa": [None, None, 9.0]}}
    answer = {
        "rows": 3,
        "columns": {"sample": ["a", "b", "c"], "qu_kpa": [60.5, None, 9.0]},
        "errors": [{"row": 1, "pointer": "/columns/water_content_pct/1", "detail": "Negative."}],
        "row_warnings": [{"code": code, "message": "", "rows": [2]} for code in ("odd", "soft")],
    }
    asked = DocumentRequest("/v1/estimation/parameters-table", "csv")
    lines = write_document(Calculation.of(asked, request, answer, [])).decode("utf-8-sig")
    assert lines.splitlines() == [
        "sample,water_content_pct,given.qu_kpa,qu_kpa,error,warnings",
        "a,60.0,,60.5,,",
        "b,-5.0,,,water_content_pct: Negative.,",
        'c,70.0,9.0,9.0,,"odd; soft"',
    ]


def test_a_table_is_picked_by_name_and_a_wrong_name_lists_the_others():
    layers = csv_rows(document("site", "csv", table="boreholes.layers", borehole="B-3"))
    assert [(row["borehole"], float(row["bottom_m"])) for row in layers] == [
        ("B-3", depth) for depth in (2, 7, 9)
    ]
    with pytest.raises(ProblemError, match=r"boreholes\.layers"):
        document("site", "csv", table="layers")
    with pytest.raises(ProblemError, match="B-2, B-1, B-3"):
        document("site", "csv", borehole="B-9")


def test_a_workbook_holds_numbers_as_numbers_and_every_warning():
    book = openpyxl.load_workbook(io.BytesIO(document("gaps", "xlsx", lang="ja")))
    header, *rows = book["ボーリング"].values
    holes = calculation("gaps", "xlsx", lang="ja").answer["boreholes"]
    settlements = [row[header.index("最終沈下量 (m)")] for row in rows]
    assert settlements == pytest.approx([hole["final_settlement_m"] for hole in holes])
    messages = {cell for row in book["警告"].values for cell in row}
    assert {warning["message"] for warning in holes[-1]["warnings"]} <= messages
    assert holes[-1]["warnings"]


def test_a_workbook_holds_no_formula_link_or_markup():
    texts = [FORMULA, "{=A1}", "<r><t>a</t></r>", "http://example.invalid", "1-2", "007"]
    content = column_as("xlsx", texts)
    assert [row[1] for row in openpyxl.load_workbook(io.BytesIO(content)).active.values][
        1:
    ] == texts
    for book in (content, document("awkward", "xlsx")):
        with zipfile.ZipFile(io.BytesIO(book)) as parts:
            xml = b"".join(parts.read(name) for name in parts.namelist() if "worksheets/" in name)
        assert b"<f>" not in xml
        assert b"<hyperlink" not in xml


def test_every_route_gives_a_workbook_whose_contents_name_its_sheets():
    for number, route in enumerate(routes()):
        content = document(route, "xlsx", lang=("en", "ja")[number % 2])
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        assert [row[0] for row in book.worksheets[-1].values][1:] == book.sheetnames[:-1]
