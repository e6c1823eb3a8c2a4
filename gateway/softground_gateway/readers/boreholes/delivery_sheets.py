"""A JIS A 1217 data sheet: a step-loading oedometer test with its dial readings."""

import re

from softground.messages import Message
from softground_gateway.ground.boreholes import (
    OedometerSheet,
    SheetStage,
)
from softground_gateway.readers import limits
from softground_gateway.readers.boreholes.delivery_values import MM_PER_CM, Values
from softground_gateway.readers.report import (
    Place,
)
from softground_gateway.readers.xml_tree import Node

_SPECIMEN_HEIGHTS_MM = (5, 100)


def oedometer_sheet(root: Node, values: Values) -> OedometerSheet:
    """Heights are in cm and dials in mm. The stages follow their numbers."""
    heading = root.first("位置情報") or root
    stages = list(filter(Node.is_filled, root.all("載荷")))
    if len(stages) > limits.STAGES:
        raise limits.exceeded(values.file, Message("load stages"), limits.STAGES)
    numbers = [values.text(stage, "載荷段階") or "" for stage in stages]
    if all(re.fullmatch(r"\d{1,4}", n) for n in numbers) and len(set(numbers)) == len(numbers):
        stages.sort(key=lambda stage: int(values.text(stage, "載荷段階") or 0))
    height = values.number(root.first("試験前") or root, "高さ", MM_PER_CM)
    if height is not None and not _SPECIMEN_HEIGHTS_MM[0] <= height <= _SPECIMEN_HEIGHTS_MM[1]:
        cause = Message(
            "The specimen's height is read in cm, which makes it {height:g} mm. Check the unit.",
            height=height,
        )
        values.journal.warn(
            "implausible_value", Place(values.file, None, "高さ"), cause, "critical"
        )
    return OedometerSheet(
        sample=values.text(heading, "試料番号"),
        top_m=values.number(heading, "上端深度"),
        bottom_m=values.number(heading, "下端深度"),
        specimen_height_mm=height,
        particle_density_g_per_cm3=values.number(root, "土粒子の密度"),
        wet_density_g_per_cm3=values.number(root, "初期状態_湿潤密度"),
        water_content_pct=values.number(root, "初期状態_含水比"),
        void_ratio=values.number(root, "初期状態_間隙比"),
        compression_index=values.number(root, "圧縮指数"),
        yield_stress_kpa=values.number(root, "圧密降伏応力"),
        stages=[_stage(node, values) for node in stages],
        **values.origin(root),
    )


def _stage(node: Node, values: Values) -> SheetStage:
    times, dials = [], []
    for reading in node.all("圧密量測定"):
        time = values.number(reading, "経過時間")
        dial = values.number(reading, "変位計の読み", signed=True)
        if time is not None and dial is not None:
            times.append(time)
            dials.append(dial)
        elif time is not None or dial is not None:
            cause = Message("The reading lacks its time or its dial value and was not read.")
            values.journal.warn("skipped_row", values.place(reading), cause)
    return SheetStage(
        stress_kpa=values.number(node, "圧密圧力"),
        void_ratio=values.number(node, "間隙比"),
        compression_mm=values.number(node, "圧密量", MM_PER_CM, signed=True),
        mv_m2_per_kn=values.number(node, "体積圧縮係数"),
        cv_cm2_per_day=values.number(node, "圧密係数"),
        t90_min=values.number(node, "t90"),
        dial_before_mm=values.number(node, "載荷直前読み", signed=True),
        time_min=times,
        dial_mm=dials,
    )
