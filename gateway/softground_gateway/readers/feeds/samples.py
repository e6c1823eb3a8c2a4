"""Tables of samples for the table routes, from spreadsheets, deliveries or AGS."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any

from softground.messages import Message
from softground_consistency.schemas.classification import ClassificationColumns
from softground_estimation.schemas.calibration import CalibrationColumns
from softground_estimation.schemas.samples import SampleColumns
from softground_gateway.ground import grading_curves
from softground_gateway.ground.boreholes import Sample
from softground_gateway.readers.boreholes.imports import read_parts
from softground_gateway.readers.boreholes.joining import Part, join
from softground_gateway.readers.boreholes.sample_columns import COLUMNS
from softground_gateway.readers.cells import tidy
from softground_gateway.readers.feeds.runs import tables_of
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import FileError, Place
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary
from softground_gateway.readers.spreadsheets.table import Table
from softground_gateway.readers.uploads import Document, Upload, read_each

_SAMPLES = Vocabulary(
    Message("samples"),
    [
        *COLUMNS,
        Column("soil_type", None, "", "text"),
        Column("origin", None, "", "text"),
        Column("e50_kpa", "kPa", "e50|secant modulus|変形係数", unstated="refuse"),
        Column(
            "k_m_per_s", "m/s", "k|permeability|hydraulic conductivity|透水係数", unstated="refuse"
        ),
        Column(
            "consolidation_stress_kpa", "kPa", "consolidation stress|平均圧密圧力", unstated="warn"
        ),
        Column("curvature", "-", "curvature|coefficient of curvature|uc'|曲率係数"),
        Column("passing_4_75mm_pct", "%", "passing 4.75 mm"),
        Column("oven_dried_liquid_limit_pct", "%", "oven dried liquid limit"),
    ],
)
_MIXTURES = Vocabulary(
    Message("mixtures"),
    [
        Column("sample", None, "sample|name|試料番号|試料名", "text"),
        Column("reference_fines_content_pct", "%", "reference fines content|reference fines"),
        Column(
            "reference_liquid_limit_pct", "%", "reference liquid limit|liquid limit|ll|wl|液性限界"
        ),
        Column(
            "reference_plastic_limit_pct",
            "%",
            "reference plastic limit|plastic limit|pl|wp|塑性限界",
        ),
        Column("reference_clay_content_pct", "%", "reference clay content|reference clay"),
        Column(
            "fines_content_pct", "%", "fines content|target fines content|fines|fc|細粒分含有率"
        ),
    ],
)
_LABELS = ("borehole", "sample", "top_m", "bottom_m")
_SOIL_TYPES = {
    "礫": "gravel",
    "礫質土": "gravel",
    "砂": "sand",
    "砂質土": "sand",
    "シルト": "silt",
    "粘土": "clay",
    "粘性土": "cohesive",
    "有機質土": "organic",
    "泥炭": "peat",
    "ピート": "peat",
}


@dataclass
class _Block:
    """Consecutive rows of the request, from one table or from all the deliveries."""

    values: dict[str, list[Any]]
    files: list[str | None]
    rows: Sequence[int | None]
    place: Callable[[int | None, str], Place]


def parameters_table(files: Sequence[Upload], request: UploadedRequest) -> None:
    """A row for each sample."""
    _send(
        _blocks(files, _SAMPLES, SampleColumns.model_fields, request),
        SampleColumns.model_fields,
        request,
    )


def calibration(files: Sequence[Upload], request: UploadedRequest) -> None:
    """A row for each sample, with the results to fit."""
    fields = CalibrationColumns.model_fields
    _send(_blocks(files, _SAMPLES, fields, request), fields, request)


def classification_table(files: Sequence[Upload], request: UploadedRequest) -> None:
    """A row for each sample. Silt and clay add up to the fines where nothing else gives them."""
    fields = ClassificationColumns.model_fields
    blocks = _blocks(files, _SAMPLES, [*fields, "silt_pct", "clay_pct"], request)
    for block in blocks:
        blank = [None] * len(block.rows)
        parts = ("fines_pct", "silt_pct", "clay_pct", "gravel_pct", "sand_pct")
        # Gravel and sand already fix the fines, and rounding would make a third value disagree.
        block.values["fines_pct"] = [
            round(silt + clay, 9)
            if fines is None and None in coarse and None not in (silt, clay)
            else fines
            for fines, silt, clay, *coarse in zip(
                *(block.values.get(p, blank) for p in parts), strict=True
            )
        ]
    _send(blocks, fields, request)


def mixture_table(files: Sequence[Upload], request: UploadedRequest) -> None:
    """A row for each mixture."""
    fields = [column.field for column in _MIXTURES.columns if column.unit]
    _send(_blocks(files, _MIXTURES, fields, request), fields, request)


def _blocks(
    files: Sequence[Upload], vocabulary: Vocabulary, used: Collection[str], request: UploadedRequest
) -> list[_Block]:
    blocks: list[_Block] = []
    parts: list[Part] = []
    measured = [c.field for c in vocabulary.columns if c.unit and c.field in used]

    def read(document: Document) -> None:
        if document.holds_boreholes and vocabulary is _SAMPLES:
            parts.extend(read_parts(document, request.journal))
        else:
            tables = tables_of(
                document, vocabulary, [list(dict.fromkeys(measured))], request.journal
            )
            blocks.extend(_table_block(table, used) for table in tables)

    read_each(files, request.journal, read)
    named = [
        (hole.name, sample) for hole in join(parts, request.journal) for sample in hole.samples
    ]
    if named:
        blocks.append(_sample_block(named, [*used, *_LABELS]))
    if not blocks:
        raise FileError(Place(files[0].name[:1000]), Message("There are no samples in the files."))
    return blocks


def _table_block(table: Table, used: Collection[str]) -> _Block:
    for column in table.reading.columns:
        if column.field and column.field not in (*used, *_LABELS):
            column.explain(Message("This route does not use {field}.", field=column.field))
            column.field = None
    for name in {"soil_type", "origin"} & set(table.values):
        words = {word: tidy(word).lower() for word in set(table.values[name]) if word}
        words = {word: _SOIL_TYPES.get(plain, plain) for word, plain in words.items()}
        table.values[name] = list(map(words.get, table.values[name]))
    rows = list(map(table.grid.rows.__getitem__, table.indices))
    return _Block(table.values, [table.reading.file] * len(table), rows, table.place)


def _sample_block(named: Sequence[tuple[str, Sample]], names: Collection[str]) -> _Block:
    records = [
        {**vars(sample), **grading_curves.on_jgs_bounds(sample), "borehole": hole}
        for hole, sample in named
    ]
    values = {name: [record.get(name) for record in records] for name in names}
    files, rows = [sample.file for _, sample in named], [sample.row for _, sample in named]

    def place(index: int | None, name: str) -> Place:
        return Place(files[index or 0] or "", None if index is None else rows[index], name)

    return _Block(values, files, rows, place)


def _send(blocks: list[_Block], fields: Collection[str], request: UploadedRequest) -> None:
    def whole(name: str) -> list[Any] | None:
        if not any(name in block.values for block in blocks):
            return None
        cells: list[Any] = []
        for block in blocks:
            cells += block.values.get(name) or [None] * len(block.rows)
        return cells if cells.count(None) < len(cells) else None

    ends = list(accumulate(len(block.rows) for block in blocks))

    def place(name: str, index: int | None) -> Place:
        if index is None or index >= ends[-1]:
            return blocks[0].place(None, name)
        at = bisect_right(ends, index)
        return blocks[at].place(index - (ends[at - 1] if at else 0), name)

    request.body["columns"] = {name: cells for name in fields if (cells := whole(name))}
    if not request.body["columns"]:
        raise FileError(
            Place(blocks[0].files[0] or ""), Message("No sample has a value that this route uses.")
        )
    for name in fields:
        request.trace(f"/columns/{name}", partial(place, name))
    if len(blocks) > 1 or len(set(blocks[0].files)) > 1:
        request.labels["file"] = [file for block in blocks for file in block.files]
    request.labels["file_row"] = [row for block in blocks for row in block.rows]
    request.labels |= {name: cells for name in _LABELS if (cells := whole(name))}
