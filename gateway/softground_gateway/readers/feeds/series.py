"""Settlement plates, settling columns and grading curves."""

from collections.abc import Sequence
from dataclasses import replace

from softground.messages import Message
from softground_gateway.readers.boreholes.sample_columns import BOREHOLE, SAMPLE_NAMES
from softground_gateway.readers.feeds.runs import Run, only_run, read_runs
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import Place
from softground_gateway.readers.spreadsheets import dates
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary
from softground_gateway.readers.uploads import Upload

_ELAPSED = "elapsed time|elapsed|?time|t|経過時間|?時間"
_PLATES = Vocabulary(
    Message("settlement readings"),
    [
        Column(
            "date",
            None,
            "date|reading date|survey date|日付|年月日|測定日|観測日|測定年月日|日時",
            "date",
        ),
        Column("time_day", "day", "day|days|elapsed days|経過日数|日数", signed=True),
        Column("time_day", "day", _ELAPSED, unstated="refuse", signed=True),
        Column(
            "settlement_m",
            "m",
            "settlement|total settlement|cumulative settlement|s|"
            "沈下量|累計沈下量|累積沈下量|実測沈下量",
            unstated="refuse",
            signed=True,
        ),
        Column(
            "fill_height_m", "m", "fill height|fill thickness|fill|盛土高|盛土高さ|盛土厚|盛土厚さ"
        ),
        Column(
            "plate", None, "plate|plate id|rod|?point|?name|沈下板|測点|観測点", "text", shared=True
        ),
    ],
)
_HEIGHT = Column(
    "height_cm",
    "cm",
    "height|interface height|mud height|mud line|h|界面高さ|界面高|泥面高さ|泥面高|高さ",
    unstated="refuse",
)
_COLUMNS = Vocabulary(
    Message("column readings"),
    [
        Column("time_min", "min", _ELAPSED, unstated="refuse"),
        _HEIGHT,
        Column(
            "name",
            None,
            "column|cylinder|test|case|?sample|ケース|円筒|?試料番号",
            "text",
            shared=True,
        ),
        replace(
            _HEIGHT, field="initial_height_cm", names="initial height|h0|初期高さ", shared=True
        ),
        Column(
            "water_content_pct",
            "%",
            "initial water content|water content|w0|w|初期含水比|含水比",
            shared=True,
        ),
        Column("specific_gravity", "-", "specific gravity|gs|比重|土粒子の比重", shared=True),
    ],
)
_GRADING = Vocabulary(
    Message("a grading curve"),
    [
        Column("size_mm", "mm", "size|particle size|sieve|sieve size|diameter|粒径|ふるい目"),
        Column(
            "passing_pct",
            "%",
            "passing|percent passing|% passing|finer|percent finer|"
            "通過質量百分率|通過率|加積通過率",
        ),
        BOREHOLE,
        Column("sample", None, SAMPLE_NAMES, "text", shared=True),
    ],
)


def settlement_plate(files: Sequence[Upload], request: UploadedRequest) -> None:
    """One plate. Readings that fall below zero are read as negative downwards."""
    needs = [("time_day", "date"), ("settlement_m",)]
    run = only_run(
        read_runs(files, _PLATES, needs, request.journal), ["plate"], Message("plates"), request
    )
    clock = run.table.require(*needs[0])
    run = run.complete([clock, "settlement_m"], request.journal)
    request.body |= run.send(request, "", [clock, "settlement_m"])
    if clock == "date":
        _send_dates(run, request)
    settlements = request.body["settlement_m"]
    if (
        settlements
        and settlements[-1] < min(0, settlements[0])
        and max(settlements) < -settlements[-1] / 10
    ):
        request.body["settlement_m"] = [-value or 0.0 for value in settlements]
        cause = Message("The values fall below zero, so they were read as negative downwards.")
        request.journal.warn("sign_reversed", run.place(None, "settlement_m"), cause)
    if run.first("fill_height_m") is not None:
        heights = run.send(request, "", ["fill_height_m"])["fill_height_m"]
        if None in heights:
            cause = Message("Blank fill heights take the one before them, or 0 at the start.")
            request.journal.warn(
                "filled_down", run.place(heights.index(None), "fill_height_m"), cause
            )
        for at, height in enumerate(heights):
            heights[at] = height if height is not None else heights[at - 1] if at else 0.0
        request.body["fill_height_m"] = heights


def _send_dates(run: Run, request: UploadedRequest) -> None:
    days = request.body.pop("date")
    if all(day.is_integer() for day in days):
        request.body["date"] = list(map(dates.iso, days))
    else:
        request.body["time_day"] = [round(day - days[0], 6) for day in days]
        request.trace("/time_day", lambda index: run.place(index, "date"))
        request.journal.assume(
            "time_day", dates.iso(days[0]), Message("The first reading is day 0.")
        )


def column_tests(files: Sequence[Upload], request: UploadedRequest) -> None:
    """Each settling column. Without an initial height, the reading at time 0 is it."""
    arrays = ("time_min", "height_cm")
    shared = ("name", "initial_height_cm", "water_content_pct")
    runs = [
        column
        for table in read_runs(files, _COLUMNS, [(name,) for name in arrays], request.journal)
        for column in table.complete(arrays, request.journal).gather(*shared)
    ]
    request.body["columns"] = []
    request.trace("/columns", Place(files[0].name[:1000]))
    for at, run in enumerate(runs):
        column = {"name": run.label} | run.send(request, f"/columns/{at}", arrays, shared)
        if "initial_height_cm" not in column and run.first("time_min") == 0:
            column["initial_height_cm"] = run.first("height_cm")
            request.trace(f"/columns/{at}/initial_height_cm", run.place(0, "height_cm"))
        request.body["columns"].append(column)
        gravity = run.first("specific_gravity")
        if "specific_gravity" not in request.body:
            request.body |= run.send(request, "", (), ["specific_gravity"])
        elif gravity not in (None, request.body["specific_gravity"]):
            cause = Message(
                "{gravity:g} differs from the first column's, which was used for all.",
                gravity=gravity,
            )
            request.journal.warn("conflicting_value", run.place(0, "specific_gravity"), cause)


def grading(files: Sequence[Upload], request: UploadedRequest) -> None:
    """One sample's grading curve."""
    arrays = ("size_mm", "passing_pct")
    runs = read_runs(files, _GRADING, [(name,) for name in arrays], request.journal)
    run = only_run(runs, ["borehole", "sample"], Message("curves"), request)
    request.body |= run.complete(arrays, request.journal).send(request, "", arrays)
