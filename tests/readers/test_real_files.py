"""Real files, against counts taken from their text and the tables published beside them."""

import csv
import json
import math
import re
from collections import defaultdict

import pytest

from softground_gateway.readers.feeds import feed
from softground_gateway.readers.report import ReadOptions
from tests.readers.invented import read, uploads, warned, zipped
from tests.support import ok, shared


def published(name):
    with shared(f"data/fukui/{name}").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assert_agrees(sample, row):
    for name, text in list(row.items())[1:]:
        if name in ("sample", "jgs_symbol", "jgs_name"):
            assert getattr(sample, name) == (text.strip() or None), (row, name)
        else:
            expected = None if not text or float(text) == -1 else float(text)
            placeholder = expected == 0 and name == "yield_stress_kpa"
            assert getattr(sample, name) == (None if placeholder else expected), (row, name)
    if "-1" in (row["liquid_limit_pct"], row["plastic_limit_pct"]):
        assert sample.non_plastic


def test_every_delivery_file_in_both_encodings():
    expected = defaultdict(list)
    for row in published("samples.csv"):
        expected[row["borehole"]].append(row)
    root, compared = shared("data/fukui/deliveries"), 0
    for path in sorted(root.glob("**/*.XML")):
        text = path.read_text(encoding="utf-8-sig")
        (hole,) = read(text).boreholes
        shift_jis = text.replace('"UTF-8"', '"Shift_JIS"', 1).encode("cp932", "xmlcharrefreplace")
        (again,) = read(shift_jis).boreholes
        # cp932 has one code for the two wave dashes, and one for the two minus signs.
        alike = str.maketrans("〜−", "～－")
        assert again.model_dump_json().translate(alike) == hole.model_dump_json().translate(alike)
        assert len(hole.spt) == text.count("<標準貫入試験>")
        assert len(hole.layers) == len(
            re.findall("<(土質岩種区分|岩石土区分|工学的地質区分名現場土質名)>", text)
        )
        if path.name.startswith("STB"):
            assert len(hole.samples) == text.count("<試験情報>")
            rows = expected[f"{path.relative_to(root).parts[0]}-{path.stem}"]
            for sample in hole.samples:
                assert_agrees(sample, rows.pop(0))
                compared += 1
    assert compared == 1488


def test_the_published_table_itself():
    imported = read(shared("data/fukui/samples.csv").read_bytes())
    found = sorted((s for hole in imported.boreholes for s in hole.samples), key=lambda s: s.row)
    for sample, row in zip(found, published("samples.csv"), strict=True):
        assert_agrees(sample, row)
    assert set(warned(imported)) == {"placeholder_value"}


def test_sheets_agree_with_the_published_readings():
    readings = defaultdict(list)
    for row in published("oedometer_readings.csv"):
        readings[row["specimen"], row["stage"]].append(
            (float(row["time_min"]), float(row["dial_mm"]))
        )
    root, compared = shared("data/fukui/deliveries"), 0
    for specimen in published("oedometer_specimens.csv"):
        if (path := root / specimen["delivery"] / specimen["file"]).exists():
            (sheet,) = read(path.read_bytes()).boreholes[0].oedometer_sheets
            assert sheet.specimen_height_mm == 10 * float(specimen["height_cm"])
            for number, stage in enumerate(sheet.stages, start=1):
                if expected := readings.get((specimen["specimen"], str(number))):
                    assert list(zip(stage.time_min, stage.dial_mm, strict=True)) == expected
                    compared += 1
    assert compared > 500


def test_a_zipped_delivery_is_joined():
    root = shared("data/fukui/deliveries/18000231451703670")
    files = {str(path.relative_to(root)): path.read_bytes() for path in root.glob("**/*.XML")}
    holes = read({"delivery.zip": zipped(files)}).boreholes
    assert [bool(hole.layers) for hole in holes] == [True] * 6
    assert [len(hole.oedometer_sheets) for hole in holes] == [0, 0, 0, 3, 3, 3]


_LOST = {"skipped_row", "ignored_column", "damaged_text"}


def counts(imported):
    fields = ("layers", "spt", "samples", "oedometer_sheets")
    return [sum(len(getattr(hole, field)) for hole in imported.boreholes) for field in fields]


def stages(imported):
    return [s for hole in imported.boreholes for t in hole.oedometer_sheets for s in t.stages]


@pytest.mark.parametrize("folder", ["ags4", "ags4-oedometer"])
def test_ags4_counts(folder):
    for path in sorted(shared(f"data/{folder}").glob("*.ags")):
        content = path.read_bytes()
        groups = content.split(b'"GROUP"')[1:]
        rows = defaultdict(int, {g[2:6].decode(): g.count(b'\n"DATA"') for g in groups})
        imported = read(content)
        assert len(imported.boreholes) == rows["LOCA"], path
        assert counts(imported) == [rows[g] for g in ("GEOL", "ISPT", "SAMP", "CONG")], path
        assert len(stages(imported)) == rows["CONS"], path
        assert not _LOST & set(warned(imported)), path


def ags3_rows(path):
    """Each group's rows that start with a hole's name, by heading."""
    groups, holes = defaultdict(list), None
    for block in path.read_text(encoding="latin-1").split('"**')[1:]:
        lines = [line for line in csv.reader(block.splitlines()[1:]) if line]
        headings = [h.strip("*?") for line in lines if line[0][:1] == "*" for h in line if h]
        rows = [
            dict(zip(headings, line, strict=True)) for line in lines if len(line) == len(headings)
        ]
        holes = holes or {row["HOLE_ID"] for row in rows} - {"<UNITS>", "<CONT>", "*HOLE_ID"}
        groups[block[:4]] += [row for row in rows if row["HOLE_ID"] in holes]
    return holes, groups


def test_ags3_counts():
    paths = sorted(shared("data/ags3").glob("*.ags"))
    for path in paths:
        holes, rows = ags3_rows(path)
        imported = read(path.read_bytes())
        # Two laboratories repeat CONG for every stage, so a test is one with a first stage.
        later = {(r["HOLE_ID"], r["SAMP_TOP"], r["SPEC_REF"]) for r in rows["CONS"]} - {
            (r["HOLE_ID"], r["SAMP_TOP"], r["SPEC_REF"])
            for r in rows["CONS"]
            if r["CONS_INCN"].lstrip("0") == "1"
        }
        expected = [len(rows[group]) for group in ("GEOL", "ISPT", "SAMP")]
        assert counts(imported) == [*expected, len(rows["CONG"]) - len(later)], path
        # One laboratory lists GBH201 again as GBH 201.
        assert len(imported.boreholes) == len({name.replace(" ", "") for name in holes}), path
        loads = sorted(filter(None, (float(row["CONS_INCF"] or 0) for row in rows["CONS"])))
        assert sorted(stage.stress_kpa for stage in stages(imported)) == loads, path
        assert not _LOST & set(warned(imported)), path
    assert len(paths) == 14


@pytest.mark.parametrize(("folder", "logs"), [("kunijiban", 243), ("fukui-logs", 196)])
def test_boring_log_counts(folder, logs):
    paths = sorted(p for p in shared(f"data/{folder}").glob("**/*") if p.suffix.upper() == ".XML")
    for path in paths:
        text = path.read_text(encoding="utf-8-sig")
        imported = read(path.read_bytes())
        layers = len(re.findall("<(土質岩種区分|岩石土区分|工学的地質区分名現場土質名)>", text))
        # A log without SPT may keep an empty template of one.
        driven = len(re.findall(r"<標準貫入試験_開始深度>\s*[^<\s]", text))
        assert counts(imported) == [layers, driven, 0, 0], path
        (hole,) = imported.boreholes
        assert -15 < (hole.water_depth_m or 0) <= hole.layers[-1].bottom_m + 1, path
    assert len(paths) == logs


def test_karlsruhe_records(gateway):
    paths = sorted(shared("data/karlsruhe-sand").glob("*.dat"))
    files = [("file", (path.name, path.read_bytes())) for path in paths]
    answer = ok(gateway.post("/v1/estimation/triaxial-tests", files=files))
    for path, specimen, reading in zip(paths, answer["specimens"], answer["reading"], strict=True):
        lines = [line.split() for line in path.read_text().splitlines() if re.match(r"-?\d", line)]
        assert reading["rows_read"] == len(lines)
        q, p = max((float(line[5]), float(line[6])) for line in lines)
        friction = math.degrees(math.asin(3 * q / (6 * p + q)))
        assert specimen["peak"]["friction_angle_deg"] == pytest.approx(friction, abs=0.2)


def test_a_settlement_rod_without_a_header():
    content = shared("data/misc/settlement_rod.csv").read_bytes()
    options = ReadOptions(columns={"B": "date", "G": "settlement (m)", "H": "fill (m)"})
    body = feed(
        "/v1/consolidation/back-analysis", uploads({"rod.csv": content}), None, options
    ).body
    assert (body["date"][:2], body["settlement_m"][1]) == (["2014-10-30", "2014-11-05"], 0.023)
    assert len(body["date"]) == len(content.splitlines())


@pytest.mark.parametrize(
    ("path", "name", "select"),
    [
        ("oedometer-test", "fukui/deliveries/18000231451703670/TEST/BRG0004/TS001007.XML", {}),
        ("oedometer-test", "ags4/portadown.ags", {"borehole": "CBH02", "top_m": "2"}),
        ("compression-curve", "misc/oedometer_unload_reload.csv", {}),
    ],
)
def test_oedometer_files_reach_the_service(gateway, path, name, select):
    files = {"file": shared(f"data/{name}").read_bytes()}
    data = {"options": json.dumps({"select": select})}
    answer = ok(gateway.post(f"/v1/consolidation/{path}", files=files, data=data))
    assert len(answer.get("compression_curve", answer)["void_ratio"]) >= 5
