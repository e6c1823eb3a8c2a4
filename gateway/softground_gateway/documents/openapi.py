"""The documents of a route, as OpenAPI describes them."""

from collections.abc import Iterable
from typing import Any

from softground_gateway.documents.registry import spec_of
from softground_gateway.documents.spec import MEDIA_TYPES
from softground_gateway.language.translation import LANGUAGES

_NUMBER = {"type": "integer", "minimum": 1, "maximum": 999_999}
_PICKS: dict[str, tuple[dict[str, Any], str]] = {
    "borehole": (
        {"type": "string"},
        "One borehole's name, or several with commas between, in the order of the section.",
    ),
    "stratum": ({"type": "string"}, "The stratum whose design values and tests are plotted."),
    "stage": (_NUMBER, "The load stage to plot, counted from 1."),
    "plate": ({"type": "string"}, "The name of the settlement plate to plot."),
    "epsg": (_NUMBER, "EPSG code of the map grid, in metres, of a DXF or IFC file."),
    "exaggeration": (_NUMBER, "Divides the distances of a DXF section; its levels stay true."),
}


def describe(path: str, operation: dict[str, Any]) -> None:
    """Add the documents of the POST route at `path` to an OpenAPI `operation` that answers 200."""
    spec = spec_of(path)
    main = f" The main ones: {', '.join(spec.tables)}." if spec.tables else ""
    parameters = {
        "format": (_choice(spec.formats), "The kind of document; overrides `Accept`."),
        "lang": (
            _choice(LANGUAGES),
            "The language of a document, or of messages; English unless given.",
        ),
        "table": ({"type": "string"}, f"The table of a CSV file, by its name in the xlsx.{main}"),
    }
    if spec.plots:
        parameters["plot"] = (_choice(spec.plots), "The plot of an SVG or PNG file.")
    parameters |= {name: _PICKS[name] for name in spec.picks}
    kept = [item for item in operation.get("parameters", []) if item.get("name") not in parameters]
    operation["parameters"] = kept + [
        {"name": name, "in": "query", "required": False, "schema": schema, "description": text}
        for name, (schema, text) in parameters.items()
    ]
    content = operation["responses"]["200"].setdefault("content", {})
    for kind in spec.formats[1:]:
        content[MEDIA_TYPES[kind]] = {"schema": {"type": "string", "format": "binary"}}


def _choice(values: Iterable[str]) -> dict[str, Any]:
    return {"type": "string", "enum": list(values)}
