"""Which document a request asks for, from its query and its `Accept` header."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from softground.errors import InputError, ProblemError
from softground.messages import Message
from softground_gateway.documents.registry import spec_of
from softground_gateway.documents.spec import MEDIA_TYPES, DocumentSpec
from softground_gateway.language.translation import LANGUAGES

_MOST_EXCEL_ROWS = 1_048_576
# A workbook is written cell by cell; past this, CSV is the right format.
_MOST_WORKBOOK_CELLS = 8_000_000
_PLAIN_JSON = {None, "", "*/*", "application/json"}
_OTHER_NAMES = {
    "application/problem+json": "json",
    "application/dxf": "dxf",
    "application/x-dxf": "dxf",
    "image/x-dxf": "dxf",
    "application/ifc": "ifc",
    "application/p21": "ifc",
    "model/step": "ifc",
}
_MOST_CHOICES = 40
_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.\d*)?|\.\d+)")
# A parameter that the format would ignore is refused: the caller expected it to do something.
_FORMATS_OF = {
    "plot": ("svg", "png"),
    "table": ("csv",),
    "borehole": ("csv", "xlsx", "html", "svg", "png", "dxf", "ifc"),
    "stratum": ("svg", "png"),
    "stage": ("svg", "png"),
    "plate": ("svg", "png"),
    "epsg": ("dxf", "ifc"),
    "exaggeration": ("dxf",),
}


@dataclass(frozen=True)
class DocumentRequest:
    """A document other than JSON."""

    path: str
    format: str
    lang: str = "en"
    plot: str | None = None
    table: str | None = None
    borehole: str | None = None
    stage: int | None = None
    plate: str | None = None
    epsg: int | None = None
    exaggeration: int | None = None
    stratum: str | None = None

    @property
    def needs_methods(self) -> bool:
        """Whether the document prints the method catalogue's entries."""
        return self.format in ("html", "xlsx")


def negotiate(path: str, query: Mapping[str, str], accept: str | None) -> DocumentRequest | None:
    """The document asked for from the POST route at `path`, or None for JSON.

    `format` overrides `Accept`. What the route cannot give is a 422 for a query parameter and a
    406 for the header.
    """
    if not query and accept in _PLAIN_JSON:
        return None
    spec = spec_of(path)
    lang = _one_of(query, "lang", LANGUAGES) or "en"
    kind = _one_of(query, "format", spec.formats) or _accepted(accept, spec)
    if kind == "json":
        return None
    for name, formats in _FORMATS_OF.items():
        if name not in query:
            continue
        if name not in ("plot", "table", *spec.picks):
            raise refusal(name, Message("this route does not take it."))
        if kind not in formats:
            raise refusal(
                name, Message("it applies to {formats}, not to {kind}.", formats=formats, kind=kind)
            )
    return DocumentRequest(
        path,
        kind,
        lang,
        plot=_plot(query, spec),
        table=query.get("table"),
        borehole=query.get("borehole"),
        stratum=query.get("stratum"),
        stage=_whole_number(query, "stage"),
        plate=query.get("plate"),
        epsg=_whole_number(query, "epsg"),
        exaggeration=_whole_number(query, "exaggeration"),
    )


def check_workbook_size(cells: int, rows: int) -> None:
    """Refuse a workbook of so many cells, whose longest sheet has so many rows."""
    if cells > _MOST_WORKBOOK_CELLS or rows >= _MOST_EXCEL_ROWS:
        detail = Message("{cells:,} cells are too many for a workbook; ask for csv.", cells=cells)
        raise refusal("format", detail)


def refusal(parameter: str, detail: Message) -> InputError:
    """The 422 for a query parameter."""
    return InputError(
        "",
        Message("{parameter}: {detail}", parameter=parameter, detail=detail),
        parameter=parameter,
    )


def not_among(parameter: str, value: object, choices: Sequence[object]) -> InputError:
    """The 422 for a value that is none of `choices`."""
    listed = [str(choice)[:60] for choice in choices[:_MOST_CHOICES]]
    values = {"given": repr(str(value)[:60]), "choices": listed}
    if (more := len(choices) - _MOST_CHOICES) > 0:
        detail = Message(
            "{given} is not available; choose from {choices} and {more} more.", **values, more=more
        )
    else:
        detail = Message("{given} is not available; choose from {choices}.", **values)
    return refusal(parameter, detail)


def _plot(query: Mapping[str, str], spec: DocumentSpec) -> str | None:
    """A stratum is picked only on the plot of strata, and so implies it."""
    plot = _one_of(query, "plot", list(spec.plots))
    if "stratum" not in query:
        return plot
    if plot not in (None, "strata"):
        raise refusal("stratum", Message("it applies only to plot=strata."))
    return "strata"


def _one_of(query: Mapping[str, str], name: str, choices: Sequence[str]) -> str | None:
    if name not in query:
        return None
    if query[name].lower() not in choices:
        raise not_among(name, query[name], choices)
    return query[name].lower()


def _whole_number(query: Mapping[str, str], name: str) -> int | None:
    if name not in query:
        return None
    if not re.fullmatch(r"[1-9][0-9]{0,5}", query[name]):
        given = repr(query[name][:60])
        raise refusal(
            name, Message("expected a whole number from 1 to 999999; got {given}.", given=given)
        )
    return int(query[name])


def _accepted(accept: str | None, spec: DocumentSpec) -> str:
    if not accept or not accept.strip():
        return "json"
    qualities: dict[str, float] = {}
    for entry in accept.lower().split(","):
        media = entry.partition(";")[0].strip()
        quality = _QUALITY.search(entry)
        qualities.setdefault(media, float(quality[1]) if quality else 1.0)
    if qualities.get("*/*") and "text/html" in qualities:
        # Browsers and Java's HttpURLConnection send this pair unasked; it is no wish for a report.
        del qualities["text/html"]

    def rank(kind: str) -> tuple[float, int]:
        media = MEDIA_TYPES[kind]
        others = [name for name, meant in _OTHER_NAMES.items() if meant == kind]
        groups = ([media], others, [media.partition("/")[0] + "/*"], ["*/*"])
        for vagueness, names in enumerate(groups):
            if found := [qualities[name] for name in names if name in qualities]:
                return max(found), -vagueness
        return 0.0, 0

    # Naming problem+json is about errors, so it must not outrank a document named beside it.
    if len(qualities) > 1:
        qualities.pop("application/problem+json", None)
    best = max(spec.formats, key=rank)
    if rank(best)[0] == 0:
        available = [MEDIA_TYPES[kind] for kind in spec.formats]
        raise ProblemError(
            406, Message("This route answers with {available}.", available=available)
        )
    return best
