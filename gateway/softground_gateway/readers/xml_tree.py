"""XML as a small tree with line numbers. No entity is expanded and no DTD is opened."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.report import FileError, ForeignFileError, Place, shown
from softground_gateway.readers.uploads import Document

# The text is already decoded, and blank lines before the declaration are a common slip.
_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]{0,200}\?>")


@dataclass(slots=True)
class Node:
    tag: str
    line: int
    version: str | None = None
    text: str = ""
    children: list["Node"] = field(default_factory=list)

    def all(self, *tags: str) -> Iterator["Node"]:
        """The outermost descendants with any of these tags, in the file's order."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.all(*tags)

    def first(self, *tags: str) -> "Node | None":
        return next(self.all(*tags), None)

    def is_filled(self) -> bool:
        """Whether it is more than the empty template that a DTD demands."""
        return bool(self.text) or any(child.is_filled() for child in self.children)


def parse_xml(document: Document, roots: Collection[str], unwanted: str) -> Node:
    """The tree of a file whose root is one of `roots`, without its `unwanted` elements."""
    builder = _Builder(document.name, roots, unwanted)
    try:
        builder.parser.Parse(_DECLARATION.sub(r"\1", document.text), True)
    except expat.ExpatError as error:
        cause = Message(
            "Malformed XML at character {offset}: {reason}.",
            offset=error.offset + 1,
            reason=expat.ErrorString(error.code),
        )
        raise FileError(Place(document.name, error.lineno), cause) from None
    return builder.open[0].children[0]


class _Builder:
    def __init__(self, name: str, roots: Collection[str], unwanted: str) -> None:
        self._name, self._roots, self._unwanted = name, roots, unwanted
        self.open = [Node("", 0)]
        self._pieces: list[str] = []
        self._elements = 0
        self._skipped_depth = 0
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.specified_attributes = True
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._pieces.append

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        place = Place(self._name, self.parser.CurrentLineNumber)
        raise FileError(
            place,
            Message("XML entities such as {name} are never resolved; remove it.", name=shown(name)),
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._pieces.clear()
        self._elements += 1
        if self._elements == 1 and tag not in self._roots:
            cause = Message(
                "XML of {tag} is no boring log, soil-test list or JIS A 1217 sheet.", tag=shown(tag)
            )
            raise ForeignFileError(Place(self._name), cause)
        if self._elements > limits.XML_ELEMENTS:
            raise limits.exceeded(self._name, Message("XML elements"), limits.XML_ELEMENTS)
        if len(self.open) + self._skipped_depth > limits.XML_DEPTH:
            raise limits.exceeded(self._name, Message("levels of XML nesting"), limits.XML_DEPTH)
        if self._skipped_depth or tag == self._unwanted:
            self._skipped_depth += 1
            return
        node = Node(tag, self.parser.CurrentLineNumber, attributes.get("DTD_version"))
        self.open[-1].children.append(node)
        self.open.append(node)

    def _end(self, _: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
        else:
            self.open.pop().text = "".join(self._pieces).strip()
        self._pieces.clear()
