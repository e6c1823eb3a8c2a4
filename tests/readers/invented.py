"""Invented files in the formats that laboratories deliver."""

import io
import zipfile

import pytest
import xlsxwriter

from softground.errors import ProblemError
from softground_gateway.readers.boreholes.imports import read_boreholes
from softground_gateway.readers.report import ReadOptions
from softground_gateway.readers.uploads import Upload

_LAYERS = {
    "2.10": ("土質岩種区分", "土質岩種区分1"),
    "3.00": ("岩石土区分", "岩石土名"),
    "4.00": ("工学的地質区分名現場土質名", "工学的地質区分名現場土質名"),
}


def uploads(files):
    return [Upload(n, c.encode() if isinstance(c, str) else c) for n, c in files.items()]


def read(files, **options):
    """The import of one file's content, or of several by name."""
    named = files if isinstance(files, dict) else {"data.csv": files}
    return read_boreholes(uploads(named), ReadOptions(**options))


def refusal(files, status=422, **options):
    with pytest.raises(ProblemError) as raised:
        read(files, **options)
    assert raised.value.status == status, raised.value.detail
    return raised.value.members["errors"][0]


def samples(imported):
    """Each sample's values, with its borehole and without its origin."""
    return [
        {"borehole": hole.name} | sample.model_dump(exclude_defaults=True, exclude={"file", "row"})
        for hole in imported.boreholes
        for sample in hole.samples
    ]


def warned(imported):
    return [warning.code for warning in imported.warnings]


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in files.items():
            # A fixed date, so that the bytes do not depend on the clock.
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def workbook(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        fill(book)
    return buffer.getvalue()


def sheet_of(book, rows, name=None):
    sheet = book.add_worksheet(name)
    for index, row in enumerate(rows):
        sheet.write_row(index, 0, row)
    return sheet


def tags(**children):
    return "".join(f"<{tag}>{text}</{tag}>\n" for tag, text in children.items())


def _document(root, version, body):
    return (
        f'<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE {root} SYSTEM "absent.DTD">\n'
        f'<{root} DTD_version="{version}">\n{body}</{root}>'
    )


def _position(latitude, longitude):
    return tags(
        経度_度=longitude,
        経度_分=30,
        経度_秒=36,
        緯度_度=latitude,
        緯度_分=15,
        緯度_秒=0,
        測地系="02",
    )


def boring_log(name="B-1", version="3.00", latitude=35, longitude=139, water=("1.20",)):
    layer, soil = _LAYERS[version]
    body = tags(標題情報=tags(ボーリング名=name, 孔口標高="-1.00") + _position(latitude, longitude))
    for bottom, description in (("2.00", "盛土①"), ("9.50", "粘土")):
        body += tags(
            **{layer: tags(**{f"{layer}_下端深度": bottom, f"{layer}_{soil}": description})}
        )
    for depth, blows, cm in (("1.15", "4", 30), ("3.15", "00", 45)):
        driven = cm * 10 if version == "4.00" else cm
        spt = tags(
            標準貫入試験_開始深度=depth,
            標準貫入試験_合計打撃回数=blows,
            標準貫入試験_合計貫入量=driven,
        )
        body += tags(標準貫入試験=spt)
    body += "".join(tags(孔内水位=tags(孔内水位_孔内水位=level)) for level in water)
    return _document("ボーリング情報", version, body)


def site(name, serial=1, latitude=35):
    return tags(地点名=name, フォルダ名=f"BRG{serial:04}") + _position(latitude, 139)


def soil_tests(name="B-1", serial=1, latitude=35):
    clay = tags(試料番号="T-1", 上端深度="3.00", 自然含水比="68.0", 圧縮指数="0345", 均等係数="-1")
    clay += tags(一軸圧縮強さ="26.0") + tags(一軸圧縮強さ="31.5")
    sand = tags(試料番号="P-1", 上端深度="1.15", 自然含水比="2O.5", 液性限界="-1", 塑性限界="-1")
    heading = tags(標題情報=tags(位置情報=site(name, serial, latitude)))
    return _document("SOILTESTLIST", "3.00", heading + tags(試験情報=clay) + tags(試験情報=sand))


def soil_tests_2_10(*names):
    located = (site(name, n) + tags(上端深度=n) for n, name in enumerate(names, start=1))
    tests = (tags(位置情報=where, 一般=tags(自然含水比=50)) for where in located)
    return _document("SOILTESTLIST", "2.10", "".join(tags(試験情報=test) for test in tests))


def oedometer_sheet(name="B-1", sample="T-1"):
    body = tags(試験前=tags(高さ="2.000"), 初期状態_間隙比="1.800")
    for stress, start, cm in ((20, 0, "0.0148"), (40, 0.148, "0.0300")):
        dials = ((0.5, start + 0.05), (10, start + 0.1), (1440, start + 10 * float(cm)))
        stage = "".join(
            tags(圧密量測定=tags(経過時間=t, 変位計の読み=f"{d:.3f}")) for t, d in dials
        )
        stage += tags(
            圧密圧力=stress, 圧密量=cm, 圧密係数=120, 体積圧縮係数="7.43E-4", 載荷直前読み=start
        )
        body += tags(載荷=stage)
    heading = tags(位置情報=site(name) + tags(試料番号=sample, 上端深度="3.00"))
    body = tags(標題情報=heading, 試験情報=body + tags(グラフ=tags(圧縮指数=9)))
    return _document("土の段階載荷による圧密試験データシート情報", "03", body)


def ags(**groups):
    """Each group as its headings, its units and its rows, all separated by bars."""
    lines = []
    for name, (headings, units, *rows) in groups.items():
        lines += [f"GROUP|{name}", f"HEADING|{headings}", f"UNIT|{units}"]
        lines += [*(f"DATA|{row}" for row in rows), ""]
    return "\r\n".join(line and '"' + line.replace("|", '","') + '"' for line in lines)


_KEY = "LOCA_ID|SAMP_TOP|SAMP_REF"
AGS4 = ags(
    LOCA=("LOCA_ID|LOCA_GL|LOCA_LAT|LOCA_LON", "|ft||", "BH1|10|51°30'36\"|-0:15:00"),
    GEOL=("LOCA_ID|GEOL_TOP|GEOL_BASE|GEOL_DESC", "|m|m|", "BH1|0|8|Soft CLAY,\npeaty"),
    ISPT=(
        "LOCA_ID|ISPT_TOP|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL|ISPT_PEN3|ISPT_PEN4",
        "|m||mm||mm|mm",
        "BH1|1|8|450|8||",
        "BH1|2|50|||75|54",
        "BH1|3|||||",
    ),
    SAMP=(_KEY, "|m|", "BH1|2.00|U1", "BH1|4.00|B2"),
    LDEN=(f"{_KEY}|LDEN_BDEN", "|m||kN/m3", "BH1|2.0|U1|19.62"),
    LLPL=(f"{_KEY}|LLPL_LL|LLPL_PL", "|m||%|%", "BH1|4.00|B2|20|NP"),
    GRAG=(f"{_KEY}|GRAG_GRAV|GRAG_SAND|GRAG_CLAY", "|m||%|%|%", "BH1|4.00|B2|0|45|10"),
    GRAT=(
        f"{_KEY}|GRAT_SIZE|GRAT_PERP",
        "|m||mm|%",
        *(f"BH1|4.00|B2|{point}" for point in ("0.0005|0", "0.05|40", "0.075|60", "2|100")),
    ),
    CONG=(f"{_KEY}|CONG_HIGT|CONG_IVR|CONG_PDEN", "|m||mm||Mg/m3", "BH1|2.00|U1|20|1.5|#2.65"),
    CONS=(
        f"{_KEY}|CONS_INCN|CONS_INCF|CONS_INCE|CONS_INMV|CONS_CVRT",
        "|m|||kPa||m2/MN|m2/yr",
        "BH1|2.00|U1|2|100|1.3|0.9|",
        "BH1|2.00|U1|1|50|1.4|0.8|3.6525",
    ),
)

AGS3 = """\
"**HOLE"
"*HOLE_ID","*HOLE_NATE","*HOLE_NATN",
"*HOLE_GL","*?HOLE_CHK"
"<UNITS>","m","m",
"m",""
"BH1","1000","20","5.00",""
"<CONT>","","00","",""

"**HOLE"
"*HOLE_ID","*?HOLE_OWN"
"BH1","A client"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"
"<UNITS>","m","m",""
"BH1","0","8","Soft grey CL"
"<CONT>","","","AY"

"**ISPT"
"*HOLE_ID","*ISPT_TOP","*ISPT_SEAT","*ISPT_NPEN","*ISPT_NVAL","*ISPT_PEN1","*ISPT_PEN3"
"<UNITS>","m","","m","","mm","mm"
"BH1","1","2","0.45","8","0","0"
"BH1","7.9","50","0.03","","30",""

"**WSTK"
"*HOLE_ID","*WSTK_DEP"
"<UNITS>","m"
"BH1","-999"
"BH1","1.5"

"**SAMP"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*?SAMP_ID"
"<UNITS>","m","","",""
"BH1","2.00","1","U","A-1"
"BH1","4.00","2","U","A-2"

"**CLSS"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*CLSS_NMC","*CLSS_LL","*CLSS_PL","*CLSS_VNPK"
"<UNITS>","m","","","%","%","%","kN/m2"
"BH1","2.0","1","U","55","70","30","0.000"
"BH1","4.0","2x","U","20","25","NP",""

"**TRIG"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*TRIG_TYPE","*TRIG_COH","*TRIG_PHI"
"<UNITS>","m","","","","kN/m2","deg"
"BH1","2.00","1","U","UU","",""
"BH1","4.00","2","U","CU","3","31"

"**TRIX"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*TRIX_DEVF"
"<UNITS>","m","","","kN/m2"
"BH1","2.00","1","U","44"
"BH1","4.00","2","U","300"

"**CONS"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*CONS_INCN","*CONS_IVR",
"*CONS_INCF","*CONS_INCE","*CONS_INMV","*CONS_INCV"
"<UNITS>","m","","","","","","kN/m2","","m2/MN","m2/yr"
"BH1","2.00","1","U","b","2","1.40","100","1.30","0.9","0.00"
"BH1","2.00","1","U","a","1","1.50","50","1.40","0.8","3.6525"
"""
