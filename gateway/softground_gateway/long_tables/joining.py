"""The answers to a table's parts, joined into the JSON answer that the whole would have had."""

from typing import Any

import orjson

from softground.messages import Listing
from softground.spool import Piece, Spool, json_array, json_listing, json_object
from softground_gateway.language.translation import translate_document
from softground_gateway.long_tables.parts import PER_ROW, PartAnswer


class JoinedAnswer:
    """Whatever grows with the rows is kept in `spool`. What parts say alike is kept once."""

    def __init__(self, rows: int, lang: str) -> None:
        self.spool = Spool()
        self._rows = rows
        self._lang = lang
        self._general: dict[str, dict[bytes, Any]] = {}
        self._per_row: dict[str, list[Piece]] = {}
        self._warned_rows: dict[bytes, list[Piece]] = {}
        self._columns: dict[str, list[Piece]] = {}

    def add(self, part: PartAnswer, with_rows: bool) -> None:
        """Without its rows, a part adds only what it says of the table as a whole."""
        for name, items in part.fields.items():
            if name in PER_ROW:
                moved = [
                    item | {"row": item["row"] + part.first_row} for item in items if with_rows
                ]
                self._extend(self._per_row.setdefault(name, []), self._in_language(moved))
            elif name == "row_warnings":
                for warning in items:
                    rows = orjson.dumps([row + part.first_row for row in warning.pop("rows")])
                    self._extend(self._warned_rows.setdefault(self._in_language(warning), []), rows)
            elif name != "rows":
                known = self._general.setdefault(name, {})
                for item in items:
                    _add_names(known.setdefault(_topic(item), item), item)
        for name, cells in part.columns.items() if with_rows else ():
            self._extend(self._columns.setdefault(name, []), cells)

    def pieces(self) -> list[Piece | bytes]:
        """The answer's JSON."""
        warned = (
            [warning[:-1], b',"rows":', *json_listing(rows), b"}"]
            for warning, rows in self._warned_rows.items()
        )
        members = {
            **{name: [self._in_language([*kept.values()])] for name, kept in self._general.items()},
            "rows": [b"%d" % self._rows],
            **{name: json_listing(kept) for name, kept in self._per_row.items()},
            "row_warnings": json_array(warned),
            "columns": json_object(
                {name: json_listing(kept) for name, kept in self._columns.items()}
            ),
        }
        return list(json_object(members))

    def _in_language(self, document: Any) -> bytes:
        if self._lang != "en":
            translate_document(document, self._lang)
        return orjson.dumps(document)

    def _extend(self, kept: list[Piece], array: Any) -> None:
        if items := memoryview(array)[1:-1]:
            kept.append(self.spool.keep(items))


def _names(item: Any) -> list[str] | None:
    """What a warning lists, such as the parameters that some rows lack, if that is all it holds."""
    template = isinstance(item, dict) and item.get("message_template")
    return template["values"]["names"] if template and [*template["values"]] == ["names"] else None


def _topic(item: Any) -> bytes:
    if _names(item) is None:
        return orjson.dumps(item)
    return orjson.dumps(
        item | {"message": None, "message_template": item["message_template"]["text"]}
    )


def _add_names(known: Any, item: Any) -> None:
    """Parts that list different names under one warning give one list of them all."""
    if (names := _names(known)) and (more := [n for n in _names(item) or () if n not in names]):
        names += more
        known["message"] = known["message_template"]["text"].format(names=Listing(names))
