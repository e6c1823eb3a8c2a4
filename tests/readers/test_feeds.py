"""Service routes fed with files answer as they do to the same numbers in JSON."""

import csv
import io
import json

import pytest

from softground.errors import ProblemError
from softground_gateway.readers.feeds import FEEDS, feed
from softground_gateway.readers.report import ReadOptions
from tests.readers.invented import AGS4, oedometer_sheet, sheet_of, uploads, workbook
from tests.support import ROOT, codes, ok

TABLE = "/v1/estimation/parameters-table"
TEST = "/v1/consolidation/oedometer-test"
INCREMENT = "/v1/consolidation/increment"
PLATE = "/v1/consolidation/back-analysis"
PLATES = "/v1/consolidation/plates"
TRIAXIAL = "/v1/estimation/triaxial-tests"
COLUMNS = "/v1/settling/column-tests"
_SAMPLES = (ROOT / "examples/samples.csv").read_text(encoding="utf-8")
FILES = {
    TABLE: _SAMPLES,
    "/v1/estimation/calibration": _SAMPLES,
    "/v1/consistency/classification-table": _SAMPLES,
    "/v1/consistency/mixture-table": "reference fines,LL,PL,fines\n93,113.4,43.1,56\n",
    "/v1/consistency/grading": "粒径 (mm),通過質量百分率 (%)\n2,100\n0.075,40\n0.005,8\n",
    TEST: (ROOT / "examples/oedometer-test.csv").read_text(encoding="utf-8"),
    INCREMENT: "供試体高さ (cm),2\n経過時間,変位計の読み (1/100mm)\n"
    "0,0\n6s,5\n1min,15\n0:04:00,28\n1h,40\n",
    "/v1/consolidation/compression-curve": "p (kgf/cm2),e\n"
    "0.1,2\n0.4,1.95\n0.8,1.85\n1.6,1.6\n3.2,1.35\n",
    PLATE: "日付,沈下量 (cm),盛土高 (m)\n"
    "2024/1/5,0,0\n2024/2/5,-20,3\n2024/3/5,-30,\n2024/4/5,-35,3\n2024/5/5,-38,3\n",
    PLATES: "測点,日付,沈下量 (mm),水平変位 (mm)\n"
    "A,2024/1/5,0,0\nB,2024/1/9,0,\nA,2024/2/5,-200,30\nB,2024/2/5,150,\nA,2024/3/5,-300,\n",
    TRIAXIAL: "specimen,σ3 (kPa),εa (%),q (kPa),εv (%)\n"
    + "".join(
        f"{p},{p},{x},{p * x * (12 - x) / 12},{x / 10}\n" for p in (50, 100) for x in range(10)
    ),
    "/v1/estimation/direct-shear-tests": "σ (kPa),δ (mm),τ (kPa),ΔH (mm)\n"
    + "".join(f"{p},{x},{p * x * (12 - x) / 50},{x / 50}\n" for p in (50, 100) for x in range(10)),
    COLUMNS: "Gs: 2.6\ncolumn,w0 (%),time (h),height (mm)\n"
    "A,1000,0,1000\n,,1,900\n,,10,500\n,,100,400\n",
}


def body(path, files, parameters=None, **options):
    named = files if isinstance(files, dict) else {"a.csv": files}
    return feed(path, uploads(named), parameters, ReadOptions(**options)).body


def post(gateway, path, content, **parts):
    data = {name: json.dumps(part) for name, part in parts.items()}
    return gateway.post(path, files={"file": ("a.csv", content.encode())}, data=data)


@pytest.mark.parametrize("path", FEEDS)
def test_every_feed_reaches_its_service(gateway, path):
    needed = (
        {"parameters": {"handover_day": 400, "residual_limit_m": 0.1}} if path == PLATES else {}
    )
    answer = ok(post(gateway, path, FILES[path], **needed))
    assert answer["methods"]
    assert answer["reading"][0]["rows_read"] > 0


def test_the_example_test_gives_what_its_numbers_give_in_json(gateway):
    stages = {}
    for stage, stress, time, dial in list(csv.reader(io.StringIO(FILES[TEST])))[4:]:
        empty = {"stress_kpa": float(stress), "time_min": [], "settlement_mm": []}
        stages.setdefault(stage, empty)["time_min"].append(float(time))
        stages[stage]["settlement_mm"].append(float(dial))
    request = {
        "specimen_height_mm": 20,
        "void_ratio": 2,
        "stages": [*stages.values()],
        "load_kpa": 9,
    }
    fed = ok(post(gateway, TEST, FILES[TEST], parameters={"load_kpa": 9}))
    del fed["reading"]
    assert fed == ok(gateway.post(TEST, json=request))


def test_a_table_answer_names_its_rows_and_their_faults(gateway):
    answer = ok(
        post(gateway, TABLE, "Title\nhole,depth,w,Cc,soil type\nA,1,60,,粘土\n\nB,2,50,345,Clay\n")
    )
    columns = answer["columns"]
    assert (columns["file_row"], columns["borehole"], columns["top_m"]) == (
        [3, 5],
        ["A", "B"],
        [1, 2],
    )
    assert columns["soil_type"][0] == "clay"
    (error,) = answer["errors"]
    assert (error["row"], error["source"]) == (1, {"file": "a.csv", "row": 5, "column": "Cc"})


def test_annotating_json_in_place_equals_annotating_the_parsed_answer(gateway):
    fed = feed(TABLE, uploads({"a.csv": 'hole,w,Cc\n"}]{",60,\nB,50,345\n'}))
    response = gateway.post(TABLE, json=fed.body)
    parsed = ok(response)
    fed.annotate(parsed)
    assert json.loads(fed.annotate_json(response.content)) == parsed


def test_a_services_refusal_points_at_the_cell_or_the_parameter(gateway):
    (error,) = ok(post(gateway, INCREMENT, FILES[INCREMENT].replace("1min", "3s")), 422)["errors"]
    assert (error["pointer"], error["row"], error["column"]) == ("/file", 5, "経過時間")
    headless = FILES[INCREMENT].partition("\n")[2]
    (error,) = ok(post(gateway, INCREMENT, headless), 422)["errors"]
    assert error["pointer"] == "/parameters/specimen_height_mm"
    replaced = post(gateway, INCREMENT, FILES[INCREMENT], parameters={"specimen_height_mm": 19})
    assert "overridden_value" in codes(ok(replaced))


def test_readings_in_mixed_units():
    found = body(INCREMENT, FILES[INCREMENT])
    assert (found["time_min"], found["specimen_height_mm"]) == ([0, 0.1, 1, 4, 60], 20)
    assert found["settlement_mm"] == [0, 0.05, 0.15, 0.28, 0.4]


@pytest.mark.parametrize(
    "files",
    [
        "p (kPa),t (min),dial (mm)\n20,0,0\n,1,0.1\n40,0,0.1\n,1,0.3\n",
        "time (min),20 kPa,p=40kPa (mm),remark\n0,0,0.1,\n1,0.1,0.3,\n",
        "Load: 20 kPa\nt (min),d (mm)\n0,0\n1,0.1\n\nLoad (kPa),40\nt (min),d (mm)\n0,0.1\n1,0.3\n",
        {
            "1.csv": "圧密圧力,20,kN/m2\nt (min),d (mm)\n0,0\n1,0.1\n",
            "2.csv": "圧密圧力,40,kN/m2\nt (min),d (mm)\n0,0.1\n1,0.3\n",
        },
    ],
)
def test_stages_are_found_in_any_layout(files):
    assert body(TEST, files)["stages"] == [
        {"stress_kpa": 20, "time_min": [0, 1], "settlement_mm": [0, 0.1]},
        {"stress_kpa": 40, "time_min": [0, 1], "settlement_mm": [0.1, 0.3]},
    ]


def test_one_increment_of_a_sheet_starts_at_its_own_height():
    files = {"1.xml": oedometer_sheet(), "2.xml": oedometer_sheet(sample="T-2")}
    with pytest.raises(ProblemError, match=r"2 tests.*'T-2'"):
        body(INCREMENT, files)
    found = body(INCREMENT, files, select={"sample": "T-2", "stage": "2"})
    assert (found["specimen_height_mm"], found["previous_stress_kpa"]) == (19.852, 20)
    assert (found["time_min"][0], found["settlement_mm"][0]) == (0, 0.148)


def test_a_later_stage_of_a_table_does_not_take_the_initial_height():
    assert "specimen_height_mm" not in body(INCREMENT, FILES[TEST], select={"stage": "5"})


def test_ags4_fractions_reach_the_services_on_jgs_bounds():
    columns = body(TABLE, AGS4)["columns"]
    assert [columns[f"{name}_pct"][1] for name in ("sand", "silt", "clay")] == [40, 40, 20]


def test_parameters_reach_each_specimen():
    found = body(TRIAXIAL, FILES[TRIAXIAL], {"specimens": [{"series": "a"}, {"series": "b"}]})
    assert [(s["series"], s["cell_pressure_kpa"]) for s in found["specimens"]] == [
        ("a", 50),
        ("b", 100),
    ]
    for clashing in ({"specimens": [{}]}, {"specimens": {"axial_strain_pct": []}}):
        with pytest.raises(ProblemError):
            body(TRIAXIAL, FILES[TRIAXIAL], clashing)


def test_a_column_takes_its_start_from_the_first_reading():
    column = {"name": "A", "water_content_pct": 1000, "initial_height_cm": 100}
    column |= {"time_min": [0, 60, 600, 6000], "height_cm": [100, 90, 50, 40]}
    assert body(COLUMNS, FILES[COLUMNS]) == {"specific_gravity": 2.6, "columns": [column]}


def test_a_plate_is_turned_positive_downwards():
    found = body(PLATE, FILES[PLATE])
    assert found["settlement_m"] == [0, 0.2, 0.3, 0.35, 0.38]
    assert found["fill_height_m"] == [0, 3, 3, 3, 3]
    with pytest.raises(ProblemError, match="names no unit"):
        body(PLATE, FILES[PLATE].replace(" (cm)", ""))


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-02-01", "2024-02-13"),
        ("1/2/2024", "13/2/2024"),
        ("2/1/2024", "2/13/2024"),
        ("2024年2月1日", "令和6年2月13日"),
        ("R6.2.1", "20240213"),
        ("1-Feb-24", '"Feb 13, 2024"'),
        ("45323", "2024-02-13 00:00:00"),
    ],
)
def test_dates_as_people_write_them(dates):
    table = "date,settlement (m)\n{},0\n{},1\n".format(*dates)
    assert body(PLATE, table)["date"] == ["2024-02-01", "2024-02-13"]


def test_a_site_s_plates_are_told_apart_by_a_column():
    first, second = body(PLATES, FILES[PLATES])["plates"]
    assert (first["name"], first["settlement_m"]) == ("A", [0, 0.2, 0.3])
    assert first["toe_movement_m"] == [0, 0.03, None]
    assert second == {"name": "B", "date": ["2024-01-09", "2024-02-05"], "settlement_m": [0, 0.15]}


@pytest.mark.parametrize(
    "files",
    [
        "day,P-1 (mm),P-2 (cm),remarks\n0,0,,\n7,20,0,rain\n14,30,4,\n",
        {
            "P-1.csv": "day,settlement (mm)\n0,0\n7,20\n14,30\n",
            "P-2.csv": "day,settlement (cm)\n7,0\n14,4\n",
        },
    ],
)
def test_a_site_s_plates_may_have_a_column_or_a_file_each(files):
    assert body(PLATES, files)["plates"] == [
        {"name": "P-1", "time_day": [0, 7, 14], "settlement_m": [0, 0.02, 0.03]},
        {"name": "P-2", "time_day": [7, 14], "settlement_m": [0, 0.04]},
    ]


def test_a_plate_s_column_without_a_unit_is_not_dropped_in_silence():
    fed = feed(PLATES, uploads({"a.csv": "day,P-1 (mm),P-2\n0,0,0\n7,20,30\n"}))
    [warning] = [one for one in fed.journal.warnings if one.code == "column_not_a_plate"]
    assert "P-2" in warning.message


def test_day_or_month_first_is_not_guessed():
    table = "date,settlement (m)\n1/2/2024,0\n1/3/2024,1\n"
    with pytest.raises(ProblemError, match=r"row 2, column date.*date_order"):
        body(PLATE, table)
    assert body(PLATE, table, date_order="day-first")["date"] == ["2024-02-01", "2024-03-01"]


def test_a_workbooks_dates_keep_their_time_of_day():
    def fill(book):
        sheet = sheet_of(book, [["Date", "Settlement (mm)"], [0, 0], [0, 12]])
        sheet.write_column("A2", [45323, 45324.5], book.add_format({"num_format": "d/m/yy h:mm"}))

    assert body(PLATE, {"a.xlsx": workbook(fill)}) == {
        "time_day": [0, 1.5],
        "settlement_m": [0, 0.012],
    }
