"""Values in Japanese electronic-delivery XML, with its marks for what is missing."""

import re
from typing import Any

from softground.messages import Message
from softground_gateway.ground.boreholes import LONGEST_TEXT, BoreholePosition
from softground_gateway.readers import cells, units
from softground_gateway.readers.report import FileError, Journal, Place, unreadable
from softground_gateway.readers.xml_tree import Node

MM_PER_CM = 10
_DATUMS = {0: "Tokyo", 1: "JGD2000", 2: "JGD2011", 3: "JGD2024"}
# The format's own marks for a level that was not measured, which need no warning.
_NO_LEVEL = frozenset({-99.99, 999.99, -999.99, 9999.99, -9999.99})


class Values:
    """Reads the elements of one file, warning of those that cannot be read."""

    def __init__(self, file: str, journal: Journal) -> None:
        self.file = file
        self.journal = journal

    def place(self, node: Node) -> Place:
        return Place(self.file, node.line, node.tag)

    def origin(self, node: Node) -> dict[str, Any]:
        return {"file": self.file, "row": node.line}

    def text(self, parent: Node, *tags: str) -> str | None:
        node = next((node for node in parent.all(*tags) if node.text), None)
        if node and len(node.text) > LONGEST_TEXT // 4:
            raise FileError(
                self.place(node),
                Message("It is over {limit} characters long.", limit=LONGEST_TEXT // 4),
            )
        return node.text if node else None

    def numbers(
        self, parent: Node, tag: str, factor: float = 1, signed: bool = False
    ) -> list[float]:
        """Every value of an element. -1 is missing; where `signed`, -1.00 is a measurement."""
        found = []
        for node in parent.all(tag):
            text = cells.tidy(node.text)
            if cells.is_missing(text) or cells.is_non_plastic(text) or text == "-1":
                continue
            try:
                value = cells.number(text, grouping=False)
                if signed or value != -1:
                    found.append(cells.number(repr(units.scaled(value, factor))))
            except ValueError:
                cause = unreadable(node.text)
                self.journal.warn("unreadable_cell", self.place(node), cause)
        return found

    def number(
        self, parent: Node, tag: str, factor: float = 1, signed: bool = False
    ) -> float | None:
        return next(iter(self.numbers(parent, tag, factor, signed)), None)

    def level(self, parent: Node, tag: str) -> float | None:
        value = self.number(parent, tag, signed=True)
        return None if value in _NO_LEVEL else value

    def is_non_plastic(self, parent: Node, *tags: str) -> bool:
        texts = (cells.tidy(node.text) for node in parent.all(*tags))
        return any(cells.is_non_plastic(text) or re.fullmatch(r"-1(\.0*)?", text) for text in texts)

    def position(self, parent: Node) -> BoreholePosition:
        code = self.text(parent, "測地系")
        known = code and re.fullmatch(r"\d{1,2}", code)
        return BoreholePosition(
            latitude_deg=self._angle(parent, "緯度"),
            longitude_deg=self._angle(parent, "経度"),
            datum=_DATUMS.get(int(code), code) if code and known else code,
        )

    def _angle(self, parent: Node, name: str) -> float | None:
        degrees, minutes, seconds = (self.number(parent, f"{name}_{unit}") for unit in "度分秒")
        if degrees is None:
            return None
        if not (abs(degrees) <= 360 and 0 <= (minutes or 0) <= 60 and 0 <= (seconds or 0) <= 60):
            cause = Message(
                "{degrees:g}° {minutes:g}' {seconds:g}\" is no angle; it was not used.",
                degrees=degrees,
                minutes=minutes or 0,
                seconds=seconds or 0,
            )
            self.journal.warn("implausible_position", Place(self.file, parent.line, name), cause)
            return None
        return round(degrees + (minutes or 0) / 60 + (seconds or 0) / 3600, 9)
