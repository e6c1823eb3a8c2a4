"""Triaxial and direct shear records: a specimen in each file or sheet, or named in a column."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from softground.messages import Message
from softground_gateway.readers.feeds.runs import Run, read_runs
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import Place
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary
from softground_gateway.readers.uploads import Upload


def _measured(field: str, unit: str, names: str) -> Column:
    return Column(field, unit, names, unstated="warn", signed=True)


_SPECIMEN = [
    Column(
        "name",
        None,
        "specimen|test|?sample|供試体|供試体番号|供試体no|?試料番号",
        "text",
        shared=True,
    ),
    Column("series", None, "シリーズ", "text", shared=True),
    Column("initial_void_ratio", "-", "initial void ratio|e0|初期間隙比", shared=True),
]
_TRIAXIAL = Vocabulary(
    Message("triaxial readings"),
    [
        _measured("axial_strain_pct", "%", "axial strain|eps1|epsa|ε1|εa|ea|軸ひずみ|軸歪み"),
        _measured(
            "deviator_stress_kpa",
            "kPa",
            "deviator stress|deviatoric stress|deviator|q|σ1-σ3|σa-σr|軸差応力|主応力差",
        ),
        _measured("volumetric_strain_pct", "%", "volumetric strain|epsv|εv|ev|体積ひずみ|体積歪み"),
        Column(
            "cell_pressure_kpa",
            "kPa",
            "cell pressure|confining pressure|confining stress|effective cell pressure|"
            "sigma3|σ3|σ3'|σ'3|σr|σc|σc'|側圧|拘束圧|有効拘束圧|圧密応力",
            unstated="warn",
            shared=True,
        ),
        _measured("mean_stress_kpa", "kPa", "mean stress|mean effective stress|p|p'|平均有効応力"),
        Column("void_ratio", "-", "void ratio|e|porenzahl|間隙比"),
        Column(
            "consolidated_void_ratio", "-", "consolidated void ratio|ec|圧密後間隙比", shared=True
        ),
        *_SPECIMEN,
    ],
)
_DIRECT_SHEAR = Vocabulary(
    Message("direct shear readings"),
    [
        _measured(
            "shear_displacement_mm",
            "mm",
            "shear displacement|horizontal displacement|δ|せん断変位|水平変位",
        ),
        _measured("shear_stress_kpa", "kPa", "shear stress|tau|τ|せん断応力"),
        _measured(
            "vertical_displacement_mm",
            "mm",
            "vertical displacement|normal displacement|δh|垂直変位|鉛直変位",
        ),
        Column(
            "normal_stress_kpa",
            "kPa",
            "normal stress|vertical stress|sigma|σ|σn|σv|垂直応力",
            unstated="warn",
            shared=True,
        ),
        *_SPECIMEN,
    ],
)
_DRIFT = 0.1


def triaxial_tests(files: Sequence[Upload], request: UploadedRequest) -> None:
    """Each specimen. Without a cell pressure, it is p − q/3 at the peak."""
    runs = _specimens(files, _TRIAXIAL, "cell_pressure_kpa", request)
    for at, (run, specimen) in enumerate(zip(runs, request.body["specimens"], strict=True)):
        void_ratio = run.first("consolidated_void_ratio") or run.first("void_ratio")
        if void_ratio is not None:
            specimen["consolidated_void_ratio"] = void_ratio
            request.trace(f"/specimens/{at}/consolidated_void_ratio", run.place(0, "void_ratio"))
        pairs = zip(run.values("mean_stress_kpa"), specimen["deviator_stress_kpa"], strict=True)
        radial = [None if p is None else p - q / 3 for p, q in pairs]
        if any(radial) and "cell_pressure_kpa" not in specimen:
            _send_at_peak(run, radial, at, "cell_pressure_kpa", request)
            reason = Message("The file gives p and q, so the cell pressure is p − q/3 at the peak.")
            request.journal.assume("parameters.specimens.cell_pressure_kpa", "p − q/3", reason)


def direct_shear_tests(files: Sequence[Upload], request: UploadedRequest) -> None:
    """Each specimen, under the normal stress at its peak."""
    _specimens(files, _DIRECT_SHEAR, "normal_stress_kpa", request)


def _specimens(
    files: Sequence[Upload], vocabulary: Vocabulary, stress: str, request: UploadedRequest
) -> list[Run]:
    arrays = [column.field for column in vocabulary.columns[:3]]
    runs = [
        specimen
        for table in read_runs(files, vocabulary, [(name,) for name in arrays], request.journal)
        for named in table.complete(arrays, request.journal).gather("series", "name")
        for specimen in _restarts(named, arrays[0], stress)
    ]
    specimens: list[dict[str, Any]] = []
    request.body["specimens"] = specimens
    for at, run in enumerate(runs):
        scalars = ("name", "series", "initial_void_ratio")
        specimens.append(
            {"name": run.label} | run.send(request, f"/specimens/{at}", arrays, scalars)
        )
        _send_at_peak(run, run.values(stress), at, stress, request)
    request.trace("/specimens", runs[0].place(None) if runs else Place(files[0].name[:1000]))
    return runs


def _restarts(run: Run, progress: str, stress: str) -> list[Run]:
    """Unnamed specimens follow one another where the strain starts again under another stress."""
    moved, applied = run.values(progress), run.values(stress)
    starts = [
        at
        for at in range(1, len(moved))
        if applied[at] != applied[at - 1] and abs(moved[at]) < abs(moved[at - 1]) / 10
    ]
    bounds = pairwise([0, *starts, len(moved)])
    return run.parts(run.records[start:end] for start, end in bounds)


def _send_at_peak(
    run: Run, values: list[float | None], at: int, name: str, request: UploadedRequest
) -> None:
    """A stress that should be constant, taken where it decides the strength."""
    specimen = request.body["specimens"][at]
    resisted = specimen.get("deviator_stress_kpa") or specimen.get("shear_stress_kpa", [])
    pairs = [pair for pair in zip(resisted, values, strict=True) if pair[1] is not None]
    if not pairs:
        return
    applied = [value for _, value in pairs if value is not None]
    specimen[name] = at_peak = round(max(pairs)[1] or 0.0, 3)
    request.trace(f"/specimens/{at}/{name}", run.place(None, name))
    if max(applied) - min(applied) > _DRIFT * abs(at_peak):
        cause = Message(
            "{name} runs from {low:.4g} to {high:.4g}, but the methods take it as "
            "constant, as in a drained test. Its value at the peak, {at_peak:.4g}, was "
            "used.",
            name=name,
            low=min(applied),
            high=max(applied),
            at_peak=at_peak,
        )
        request.journal.warn("stress_not_constant", run.place(None, name), cause)
