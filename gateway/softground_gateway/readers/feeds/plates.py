"""Settlement plates: one, or all of a site's."""

import re
from collections.abc import Sequence
from typing import Any

from softground.messages import Message
from softground_gateway.readers import cells, units
from softground_gateway.readers.feeds.runs import Run, only_run, read_runs
from softground_gateway.readers.feeds.series import ELAPSED
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import Journal, Place, shown
from softground_gateway.readers.spreadsheets import dates
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary, stated_units
from softground_gateway.readers.uploads import Upload

_READINGS = [
    Column(
        "date",
        None,
        "date|reading date|survey date|日付|年月日|測定日|観測日|測定年月日|日時",
        "date",
    ),
    Column("time_day", "day", "day|days|elapsed days|経過日数|日数", signed=True),
    Column("time_day", "day", ELAPSED, unstated="refuse", signed=True),
    Column(
        "settlement_m",
        "m",
        "settlement|total settlement|cumulative settlement|s|"
        "沈下量|累計沈下量|累積沈下量|実測沈下量",
        unstated="refuse",
        signed=True,
    ),
    Column("fill_height_m", "m", "fill height|fill thickness|fill|盛土高|盛土高さ|盛土厚|盛土厚さ"),
    Column(
        "plate", None, "plate|plate id|rod|?point|?name|沈下板|測点|観測点", "text", shared=True
    ),
]
_PLATE = Vocabulary(Message("settlement readings"), _READINGS)
_SITE = Vocabulary(
    Message("settlement readings"),
    [
        *_READINGS,
        Column(
            "toe_movement_m",
            "m",
            "toe movement|toe displacement|lateral movement|lateral displacement|"
            "horizontal displacement|horizontal movement|水平変位|水平変位量|側方変位|側方変位量|"
            "法尻変位|法尻水平変位|のり尻水平変位",
            unstated="refuse",
            signed=True,
        ),
        Column("surcharge_height_m", "m", "surcharge height|余盛高|余盛厚|余盛り高", shared=True),
        Column(
            "residual_limit_m",
            "m",
            "residual limit|allowable residual settlement|許容残留沈下量",
            unstated="refuse",
            shared=True,
        ),
    ],
)
_UNIT_IN_BRACKETS = re.compile(r" ?[(\[][a-zA-Z ]{1,12}[)\]]$")
_CLOCKS = ("time_day", "date")


def settlement_plate(files: Sequence[Upload], request: UploadedRequest) -> None:
    """One plate. Readings that fall below zero are read as negative downwards."""
    runs = read_runs(files, _PLATE, [_CLOCKS, ("settlement_m",)], request.journal)
    run = _complete(only_run(runs, ["plate"], Message("plates"), request), request)
    request.body |= _readings(run, "", request)
    if "date" in request.body:
        _send_dates(run, request)


def site_plates(files: Sequence[Upload], request: UploadedRequest) -> None:
    """A plate for each name in the plate column; or for each column, sheet or file."""
    runs = [
        _complete(run, request)
        for whole in read_runs(files, _SITE, [_CLOCKS], request.journal)
        for run in (
            whole.gather("plate")
            if whole.table.has("settlement_m")
            else _side_by_side(whole, request.journal)
        )
    ]
    request.body["plates"] = []
    request.trace("/plates", Place(files[0].name[:1000]))
    for index, run in enumerate(run for run in runs if run.records):
        at, name = f"/plates/{index}", run.first("plate") or run.label
        plate = _readings(run, at, request)
        plate["name"] = str(name)[:200]
        toe = [] if run.first("toe_movement_m") is None else ["toe_movement_m"]
        plate |= run.send(request, at, toe, ["surcharge_height_m", "residual_limit_m"])
        if days := plate.get("date"):
            plate["date"] = [dates.iso(day // 1) for day in days]
            if not all(day.is_integer() for day in days):
                reason = Message("Times of day are dropped, and a day's readings are averaged.")
                request.journal.assume("plates.date", None, reason)
        request.body["plates"].append(plate)


def _side_by_side(run: Run, journal: Journal) -> list[Run]:
    """One column of dates, and one of readings headed by each plate: `P-1 (mm)`, `P-2 (mm)`."""
    table, plates, passed_over = run.table, [], []
    readings = {column.column: column for column in table.reading.columns}
    settlement = next(column for column in _READINGS if column.field == "settlement_m")
    for heading in table.unread:
        column = readings[table.grid.label(heading.at)]
        header = cells.tidy(column.header)
        unit = next((unit for unit in stated_units(header) if units.factor(unit, "m")), None)
        if column.field or not unit:
            passed_over.append(header)
            continue
        name = _UNIT_IN_BRACKETS.sub("", header) or header
        column.field, column.unit, column.factor = settlement.field, unit, units.factor(unit, "m")
        column.explain(Message("The settlement of plate {name}.", name=name))
        binding = Binding(heading.at, column.header, settlement, column.factor or 1)
        plates.append(run.of_column(binding, {"plate": name}, journal))
    if not plates:
        table.require(settlement.field)
    if passed_over:
        cause = Message(
            "These columns were not read as plates: {headers}. A plate's header needs its unit.",
            headers=[shown(header) for header in passed_over[:20]],
        )
        journal.warn("column_not_a_plate", table.place(), cause)
    return plates


def _complete(run: Run, request: UploadedRequest) -> Run:
    return run.complete([run.table.require(*_CLOCKS), "settlement_m"], request.journal)


def _readings(run: Run, at: str, request: UploadedRequest) -> dict[str, Any]:
    plate: dict[str, Any] = run.send(request, at, [run.table.require(*_CLOCKS), "settlement_m"])
    settlements = plate["settlement_m"]
    if (
        settlements
        and settlements[-1] < min(0, settlements[0])
        and max(settlements) < -settlements[-1] / 10
    ):
        plate["settlement_m"] = [-value or 0.0 for value in settlements]
        cause = Message("The values fall below zero, so they were read as negative downwards.")
        request.journal.warn("sign_reversed", run.place(None, "settlement_m"), cause)
    if run.first("fill_height_m") is not None:
        heights = run.send(request, at, ["fill_height_m"])["fill_height_m"]
        if None in heights:
            cause = Message("Blank fill heights take the one before them, or 0 at the start.")
            request.journal.warn(
                "filled_down", run.place(heights.index(None), "fill_height_m"), cause
            )
        for row, height in enumerate(heights):
            heights[row] = height if height is not None else heights[row - 1] if row else 0.0
        plate["fill_height_m"] = heights
    return plate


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
