"""Settling columns and grading curves."""

from collections.abc import Sequence
from dataclasses import replace

from softground.messages import Message
from softground_gateway.readers.boreholes.sample_columns import BOREHOLE, SAMPLE_NAMES
from softground_gateway.readers.feeds.runs import only_run, read_runs
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import Place
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary
from softground_gateway.readers.uploads import Upload

ELAPSED = "elapsed time|elapsed|?time|t|経過時間|?時間"
_HEIGHT = Column(
    "height_cm",
    "cm",
    "height|interface height|mud height|mud line|h|界面高さ|界面高|泥面高さ|泥面高|高さ",
    unstated="refuse",
)
_COLUMNS = Vocabulary(
    Message("column readings"),
    [
        Column("time_min", "min", ELAPSED, unstated="refuse"),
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
