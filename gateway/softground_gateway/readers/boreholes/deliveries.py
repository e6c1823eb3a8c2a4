"""Japanese electronic deliveries: boring logs (BED), soil-test lists (STB), JIS A 1217 sheets."""

import re
from pathlib import PurePosixPath
from typing import Any

from softground.messages import Message
from softground_gateway.ground.boreholes import (
    Borehole,
    LoggedLayer,
    Sample,
    SptRecord,
)
from softground_gateway.readers import limits
from softground_gateway.readers.blow_counts import counted_blows, written_drive
from softground_gateway.readers.boreholes.delivery_sheets import oedometer_sheet
from softground_gateway.readers.boreholes.delivery_values import MM_PER_CM, Values
from softground_gateway.readers.boreholes.inclination import HoleSection
from softground_gateway.readers.boreholes.joining import Part
from softground_gateway.readers.boreholes.sample_columns import BOREHOLE_TABLES
from softground_gateway.readers.cells import tidy
from softground_gateway.readers.report import (
    FileError,
    FileFormat,
    FileReading,
    Journal,
    Place,
    shown,
)
from softground_gateway.readers.uploads import Document
from softground_gateway.readers.xml_tree import Node, parse_xml

_FORMATS: dict[str, FileFormat] = {
    "ボーリング情報": "boring-log",
    "SOILTESTLIST": "soil-test-list",
    "土の段階載荷による圧密試験データシート情報": "oedometer-sheet",
}
# By major version: the layer element, and the ends of its children's names for soil and symbol.
_LAYERS = {
    "2": ("土質岩種区分", "土質岩種区分1", "土質岩種記号1"),
    "3": ("岩石土区分", "岩石土名", "岩石土記号"),
    "4": (
        "工学的地質区分名現場土質名",
        "工学的地質区分名現場土質名",
        "工学的地質区分名現場土質名記号",
    ),
}
_SAMPLE_NUMBERS = {
    "top_m": "上端深度",
    "bottom_m": "下端深度",
    "wet_density_g_per_cm3": "湿潤密度",
    "dry_density_g_per_cm3": "乾燥密度",
    "particle_density_g_per_cm3": "土粒子密度",
    "water_content_pct": "自然含水比",
    "void_ratio": "間隙比",
    "saturation_pct": "飽和度",
    "gravel_pct": "礫分",
    "sand_pct": "砂分",
    "silt_pct": "シルト分",
    "clay_pct": "粘土分",
    "uniformity": "均等係数",
    "d10_mm": "D10",
    "d20_mm": "D20",
    "d50_mm": "D50",
    "liquid_limit_pct": "液性限界",
    "plastic_limit_pct": "塑性限界",
    "plasticity_index": "塑性指数",
    "compression_index": "圧縮指数",
    "yield_stress_kpa": "圧密降伏応力",
    "cv_cm2_per_day": "圧密係数",
    "mv_m2_per_kn": "体積圧縮係数",
    "qu_kpa": "一軸圧縮強さ",
    "cohesion_kpa": "せん断強さ_全応力",
    "friction_angle_deg": "せん断抵抗角_全応力",
    "effective_cohesion_kpa": "せん断強さ_有効応力",
    "effective_friction_angle_deg": "せん断抵抗角_有効応力",
}
_LATEST_VERSION = 5


def read_delivery_xml(document: Document, journal: Journal) -> list[Part]:
    """A part for each borehole of a log, a soil-test list or an oedometer sheet."""
    # Most of a sheet is the drawing of its graphs.
    root = parse_xml(document, _FORMATS, unwanted="グラフ")
    values, kind = Values(document.name, journal), _FORMATS[root.tag]
    records = sum(
        1 for _ in root.all("標準貫入試験", "試験情報", *(t for t, *_ in _LAYERS.values()))
    )
    journal.spend(document.name, Message("rows"), records, limits.ROWS)
    if _major_version(root) > _LATEST_VERSION:
        cause = Message(
            "Version {version} is not known, and was read as the latest that is. Check the values "
            "against the printed log or sheet.",
            version=shown(root.version),
        )
        journal.warn("unchecked_version", Place(document.name, root.line), cause)
    if kind == "boring-log":
        parts = [_log(root, values)]
    elif kind == "soil-test-list":
        parts = _soil_tests(root, values)
    else:
        parts = [_site(root, values)]
        parts[0].borehole.oedometer_sheets.append(oedometer_sheet(root, values))
    holes = [part.borehole for part in parts]
    count = sum(
        len(h.layers) + len(h.spt) + len(h.samples) + len(h.oedometer_sheets) for h in holes
    )
    reading = FileReading(
        file=document.name,
        format=kind,
        version=root.version and root.version[:20],
        encoding=document.encoding,
        rows_read=count,
    )
    journal.readings.append(reading)
    return parts


def _log(root: Node, values: Values) -> Part:
    version = _log_version(root, values)
    heading = root.first("標題情報") or root
    stem = PurePosixPath(values.file).stem
    readings = sorted(
        root.all("孔内水位"), key=lambda n: values.text(n, "孔内水位_測定年月日") or "9"
    )
    levels = (values.level(node, "孔内水位_孔内水位") for node in readings[: limits.ROWS])
    water = [level for level in levels if level is not None]
    if len(set(water)) > 1:
        reason = Message(
            "Of a log's several water levels the first is used: later ones follow the drilling mud."
        )
        values.journal.assume("water_depth_m", "earliest reading", reason)
    borehole = Borehole(
        name=values.text(heading, "ボーリング名") or stem,
        file_format="japanese-delivery",
        position=values.position(heading),
        ground_level_m=values.level(heading, "孔口標高"),
        water_depth_m=water[0] if water else None,
        water_readings_m=water,
        layers=_layers(root, values),
        spt=[_spt(node, version, values) for node in root.all("標準貫入試験") if node.is_filled()],
    )
    numbered = re.fullmatch(r"BED(\d{4})", stem, re.I)
    serial = _serial(numbered[1] if numbered else values.text(heading, "ボーリング連番"))
    # Version 4.00 renamed the angle, which is measured from the downward vertical.
    angle = values.number(heading, "掘進角度") or values.number(heading, "角度")
    inclination = [HoleSection(0, angle)] if angle else []
    return Part(values.file, borehole, serial, is_log=True, inclination=inclination)


def _log_version(root: Node, values: Values) -> str:
    """The major version whose elements and units the log is read by."""
    major, place = _major_version(root), Place(values.file, root.line)
    if major == _LATEST_VERSION:
        cause = Message(
            "Version 5.00 is read with the element names and units of 4.00. This was not checked "
            "against the standard."
        )
        values.journal.warn("unchecked_version", place, cause, "note")
    version = str(min(major, 4)) if major else _version_by_elements(root)
    if version not in _LAYERS:
        cause = Message(
            "Boring logs of version {version} are not read; use 2.10, 3.00, 4.00 or 5.00.",
            version=shown(root.version),
        )
        raise FileError(place, cause)
    return version


def _major_version(root: Node) -> int:
    match = re.match(r"\D{0,10}(\d{1,3})", tidy(root.version or ""))
    return int(match[1]) if match else 0


def _version_by_elements(root: Node) -> str:
    return next((version for version, (tag, *_) in _LAYERS.items() if root.first(tag)), "")


def _layers(root: Node, values: Values) -> list[LoggedLayer]:
    tag, soil, symbol = _LAYERS[_version_by_elements(root) or "3"]
    layers, top = [], 0.0
    for node in filter(Node.is_filled, root.all(tag)):
        bottom = values.number(node, f"{tag}_下端深度")
        if bottom is None:
            cause = Message(
                "The layer has no bottom and was not read; the next one takes its place."
            )
            values.journal.warn("skipped_row", values.place(node), cause)
            continue
        if bottom <= top:
            cause = Message(
                "The layer's bottom, {bottom:g} m, is not below its top, {top:g} m.",
                bottom=bottom,
                top=top,
            )
            values.journal.warn("layer_out_of_order", values.place(node), cause)
        # Version 2 names the second soil of an interbedded layer separately.
        names = (values.text(node, f"{tag}_{soil}"), values.text(node, f"{tag}_土質岩種区分2"))
        layer = LoggedLayer(
            top_m=top,
            bottom_m=bottom,
            description="・".join(filter(None, names)),
            symbol=values.text(node, f"{tag}_{symbol}"),
            **values.origin(node),
        )
        layers.append(layer)
        top = bottom
    return layers


def _spt(node: Node, version: str, values: Values) -> SptRecord:
    # The names of the steps show the unit even where the version is mislabelled.
    in_mm = node.first("標準貫入試験_0_100打撃回数") or (
        version == "4" and not node.first("標準貫入試験_0_10打撃回数")
    )
    penetration = values.number(node, "標準貫入試験_合計貫入量", 1 if in_mm else MM_PER_CM)
    blows: float | None
    if drive := written_drive(tidy(values.text(node, "標準貫入試験_合計打撃回数") or "")):
        blows, penetration = (
            float(drive.blows),
            penetration or drive.penetration_mm("mm" if in_mm else "cm"),
        )
    else:
        blows = values.number(node, "標準貫入試験_合計打撃回数")
    count = counted_blows(blows, values.place(node), values.journal)
    return SptRecord(
        depth_m=values.number(node, "標準貫入試験_開始深度"),
        blows=count,
        penetration_mm=penetration,
        **values.origin(node),
    )


def _soil_tests(root: Node, values: Values) -> list[Part]:
    heading = root.first("標題情報") or root
    parts: dict[tuple[str | None, str | None], Part] = {}
    for test in root.all("試験情報"):
        # In version 2.10 each sample says where it is from, and a file holds several boreholes.
        where = test if test.first("地点名") else heading
        key = (values.text(where, "地点名"), values.text(where, "フォルダ名"))
        if key not in parts:
            parts[key] = _site(where, values)
        parts[key].borehole.samples.append(_sample(test, values))
    return list(parts.values()) or [_site(heading, values)]


def _site(parent: Node, values: Values) -> Part:
    node = parent.first("位置情報") or parent
    folder = values.text(node, "フォルダ名") or ""
    borehole = Borehole(
        name=values.text(node, "地点名") or folder or PurePosixPath(values.file).stem,
        file_format="japanese-delivery",
        position=values.position(node),
        ground_level_m=values.level(node, "標高"),
    )
    return Part(values.file, borehole, _serial(folder.upper().removeprefix("BRG")))


def _sample(test: Node, values: Values) -> Sample:
    measured = {name: values.numbers(test, tag) for name, tag in _SAMPLE_NUMBERS.items()}
    # Laboratories put D20 and the fines content among the freely named results.
    for other in test.all("その他"):
        meaning = BOREHOLE_TABLES.meaning(values.text(other, "項目名") or "")
        name = meaning.column.field if meaning and meaning.unit == meaning.column.unit else None
        if name in ("d20_mm", "fines_pct") and not measured.get(name):
            measured[name] = values.numbers(other, "試験値")
    first: dict[str, Any] = {name: found[0] for name, found in measured.items() if found}
    repeats = {
        name: found[: limits.REPEATS] for name, found in measured.items() if len(set(found)) > 1
    }
    if repeats:
        reason = Message(
            "Where a sample has several values the first is used; `repeats` lists them all."
        )
        values.journal.assume("samples", "first value", reason)
    return Sample(
        sample=values.text(test, "試料番号"),
        non_plastic=values.is_non_plastic(test, "液性限界", "塑性限界", "塑性指数"),
        jgs_symbol=values.text(test, "分類記号"),
        jgs_name=values.text(test, "地盤材料の分類名"),
        repeats=repeats,
        **first,
        **values.origin(test),
    )


def _serial(text: str | None) -> int | None:
    return int(text) if text and re.fullmatch(r"\d{1,6}", text) else None
