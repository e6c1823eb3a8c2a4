"""Oedometer requests from a table of dial readings, a JIS A 1217 sheet or an AGS file."""

import re
from collections.abc import Sequence
from typing import Any

from softground.messages import Message
from softground_gateway.ground.boreholes import OedometerSheet, SheetStage
from softground_gateway.readers import cells, units
from softground_gateway.readers.boreholes.imports import read_parts
from softground_gateway.readers.feeds.oedometer_columns import CURVES, DIAL, READINGS
from softground_gateway.readers.feeds.runs import Run, choose, tables_of
from softground_gateway.readers.feeds.stage_ends import supply_void_ratios
from softground_gateway.readers.feeds.stage_order import in_numbered_order
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import FileError, Journal, Place
from softground_gateway.readers.spreadsheets.bindings import Binding
from softground_gateway.readers.spreadsheets.headers import Vocabulary, stated_units
from softground_gateway.readers.spreadsheets.table import Table
from softground_gateway.readers.uploads import Document, Upload, read_each

_GAUGES = ("base_pore_pressure_kpa", "base_stress_kpa")
_SPECIMEN = ("specimen_height_mm", "specimen_diameter_mm")
_SOIL = ("particle_density_g_per_cm3", "water_content_pct")
_LOAD_HEADER = re.compile(r"(\d+(?:\.\d+)?)\s*\(?([a-zA-Z]+(?:/[a-zA-Z]+2)?)")


def whole_test(files: Sequence[Upload], request: UploadedRequest) -> None:
    """All the stages of one specimen."""
    needs = [("time_min", "void_ratio", "compression_mm", "strain_pct", "settlement_mm")]
    test = _one_test(files, READINGS, needs, request)
    if isinstance(test, OedometerSheet):
        _send_sheet(test, request, ("specimen_height_mm", "void_ratio", *_SOIL))
        request.body["name"] = (test.sample or "")[:200] or None
        request.body["stages"] = [_sheet_stage(test, at, request) for at in range(len(test.stages))]
        return
    request.body |= test[0].send(request, "", (), (*_SPECIMEN, *_SOIL))
    if (void_ratio := test[0].first("initial_void_ratio")) is not None:
        request.body["void_ratio"] = void_ratio
        request.trace("/void_ratio", test[0].place(0, "initial_void_ratio"))
    for run in test:
        if not (run.table.has("time_min") or run.table.has("compression_mm")):
            supply_void_ratios(run, request.parameters.get("void_ratio"), request.journal)
    stages = _stages(test, request.journal)
    if len(stages) > 1 and _is_initial_state(stages[0]):
        start = stages.pop(0)
        if "void_ratio" not in request.body:
            request.body |= start.send(request, "", (), ["void_ratio"])
    request.body["stages"] = [
        _table_stage(run, f"/stages/{at}", request) for at, run in enumerate(stages)
    ]
    request.trace("/stages", test[0].place(None))


def increment(files: Sequence[Upload], request: UploadedRequest) -> None:
    """One stage. It gets the initial height only if it is the first, or a sheet gives its own."""
    test = _one_test(files, READINGS, [("time_min",)], request, picks_stage=True)
    select = {
        k: v for k, v in request.journal.options.select.items() if k in ("stage", "stress_kpa")
    }
    if isinstance(test, OedometerSheet):
        named = [
            {"stage": str(at + 1), "stress_kpa": s.stress_kpa} for at, s in enumerate(test.stages)
        ]
        _send_sheet_increment(test, choose(named, Message("load stages"), select), request)
        return
    stages = _stages(test, request.journal)
    named = [
        {"stage": run.first("stage") or str(at + 1), "stress_kpa": run.first("stress_kpa")}
        for at, run in enumerate(stages)
    ]
    at = choose(named, Message("load stages"), select)
    request.body |= _readings(stages[at], "", request)
    if at == 0:
        # The file's height is that before the first load, so a later stage needs its own.
        request.body |= stages[0].send(request, "", (), _SPECIMEN)
        request.body["void_ratio"] = stages[0].first("initial_void_ratio")
    elif "stress_kpa" in request.body:
        request.body["previous_stress_kpa"] = stages[at - 1].first("stress_kpa")


def compression_curve(files: Sequence[Upload], request: UploadedRequest) -> None:
    """The stress and void ratio at the end of each stage of one specimen."""
    arrays = ("stress_kpa", "void_ratio")
    test = _one_test(
        files, CURVES, [("stress_kpa",), ("void_ratio", "strain_pct", "settlement_mm")], request
    )
    if isinstance(test, OedometerSheet):
        for name in arrays:
            request.body[name] = [getattr(stage, name) for stage in test.stages]
            request.trace(f"/{name}", Place(test.file or "", None, name))
        request.body["initial_void_ratio"] = test.void_ratio
        return
    run = test[choose([{"file": run.label} for run in test], Message("curves"), {})]
    supply_void_ratios(run, request.parameters.get("initial_void_ratio"), request.journal)
    run = run.complete(arrays, request.journal)
    if run.table.has("stage"):
        stages = in_numbered_order(run.parts([record] for record in run.records), request.journal)
        run = Run(run.table, [record for stage in stages for record in stage.records])
    request.body |= run.send(request, "", arrays, ["initial_void_ratio"])


def _one_test(
    files: Sequence[Upload],
    vocabulary: Vocabulary,
    needs: Sequence[Sequence[str]],
    request: UploadedRequest,
    picks_stage: bool = False,
) -> OedometerSheet | list[Run]:
    """The chosen sheet, or the chosen specimen's rows in each table."""
    journal = request.journal
    sheets: list[tuple[str, OedometerSheet]] = []
    tabled: dict[tuple[Any, Any], list[Run]] = {}

    def read(document: Document) -> None:
        if document.holds_boreholes:
            holes = [part.borehole for part in read_parts(document, journal)]
            sheets.extend((h.name, s) for h in holes for s in h.oedometer_sheets if s.stages)
            return
        for table in tables_of(document, vocabulary, needs, journal):
            for run in Run(table, range(len(table))).gather("borehole", "sample"):
                tabled.setdefault((run.first("borehole"), run.first("sample")), []).append(run)

    read_each(files, journal, read)
    tests: list[OedometerSheet | list[Run]] = [*(sheet for _, sheet in sheets), *tabled.values()]
    if not tests:
        raise FileError(
            Place(files[0].name[:1000]), Message("There is no step-loading test in the files.")
        )
    named = [
        {"borehole": hole, "sample": sheet.sample, "top_m": sheet.top_m} for hole, sheet in sheets
    ]
    named += [{"borehole": hole, "sample": sample} for hole, sample in tabled]
    later = ("stage", "stress_kpa") if picks_stage else ()
    select = {key: value for key, value in journal.options.select.items() if key not in later}
    return tests[choose(named, Message("tests"), select)]


def _stages(test: list[Run], journal: Journal) -> list[Run]:
    stages = []
    for run in test:
        table = run.table
        if table.has("time_min") and not table.has("settlement_mm"):
            stages += _stages_side_by_side(run, journal)
        elif table.has("time_min"):
            stages += run.split("stage", "stress_kpa")
        else:
            stages += run.parts([record] for record in run.records)
    return in_numbered_order(stages, journal)


def _is_initial_state(stage: Run) -> bool:
    """Whether it is one row under no load, as tables often start with."""
    return len(stage.records) == 1 and stage.first("stress_kpa") == 0


def _stages_side_by_side(run: Run, journal: Journal) -> list[Run]:
    """One column of times, and a column of readings headed by each load: `20 kPa`, `40 kPa`."""
    table, stages = run.table, []
    readings = {column.column: column for column in table.reading.columns}
    for heading in table.unread:
        column = readings[table.grid.label(heading.at)]
        header = cells.tidy(column.header)
        loads = [
            (m, by) for m in _LOAD_HEADER.finditer(header) if (by := units.factor(m[2], "kPa"))
        ]
        if column.field or not loads:
            continue
        unit = next((unit for unit in stated_units(header) if units.factor(unit, "mm")), None)
        column.field, column.unit, column.unit_assumed = DIAL.field, unit or "mm", not unit
        column.factor = units.factor(column.unit, "mm")
        stress = units.scaled(float(loads[0][0][1][:15]), loads[0][1])
        column.explain(Message("The readings under {stress:g} kPa.", stress=stress))
        binding = Binding(heading.at, column.header, DIAL, column.factor or 1)
        stages.append(run.of_column(binding, {"stress_kpa": stress}, journal))
        if not unit and len(stages) == 1:
            journal.warn(
                "unit_assumed",
                stages[0].table.place(None, DIAL.field),
                Message("No unit is given; read as {unit}.", unit="mm"),
            )
    if not stages:
        table.require(DIAL.field)
    return stages


def _readings(run: Run, at: str, request: UploadedRequest) -> Any:
    arrays = ["time_min", "settlement_mm"]
    run = run.complete(arrays, request.journal)
    arrays += [name for name in _GAUGES if run.first(name) is not None]
    return run.send(request, at, arrays, ["stress_kpa"])


def _table_stage(run: Run, at: str, request: UploadedRequest) -> Any:
    table: Table = run.table
    if table.has("time_min"):
        return _readings(run, at, request)
    return run.send(request, at, (), ["stress_kpa", table.require("void_ratio", "compression_mm")])


def _send_sheet(sheet: OedometerSheet, request: UploadedRequest, names: Sequence[str]) -> None:
    for name in names:
        if (value := getattr(sheet, name)) is not None:
            request.body[name] = value
            request.trace(f"/{name}", Place(sheet.file or "", sheet.row, name))


def _sheet_readings(stage: SheetStage) -> dict[str, Any]:
    times, dials = stage.time_min, stage.dial_mm
    if times and times[0] > 0 and stage.dial_before_mm is not None:
        times, dials = [0.0, *times], [stage.dial_before_mm, *dials]
    return {"stress_kpa": stage.stress_kpa, "time_min": times, "settlement_mm": dials}


def _sheet_stage(sheet: OedometerSheet, at: int, request: UploadedRequest) -> dict[str, Any]:
    stage = sheet.stages[at]
    part = _sheet_readings(stage)
    if stage.compression_mm is not None:
        part["compression_mm"] = stage.compression_mm
    elif stage.void_ratio is not None:
        part["void_ratio"] = stage.void_ratio
    for pointer in ("", *(f"/{name}" for name in part)):
        request.trace(f"/stages/{at}{pointer}", Place(sheet.file or "", None, f"stage {at + 1}"))
    return part


def _send_sheet_increment(sheet: OedometerSheet, at: int, request: UploadedRequest) -> None:
    earlier = sheet.stages[:at]
    request.body |= _sheet_readings(sheet.stages[at])
    request.body["void_ratio"] = earlier[-1].void_ratio if earlier else sheet.void_ratio
    if sheet.stages[at].stress_kpa is not None:
        request.body["previous_stress_kpa"] = earlier[-1].stress_kpa if earlier else 0.0
    done = [stage.compression_mm for stage in earlier if stage.compression_mm is not None]
    if sheet.specimen_height_mm is not None and len(done) == at:
        request.body["specimen_height_mm"] = round(sheet.specimen_height_mm - sum(done), 6)
    for name in request.body:
        request.trace(f"/{name}", Place(sheet.file or "", None, f"stage {at + 1}"))
