"""The method catalogue: what each id in an answer's `methods` stands for."""

from typing import Self

from softground.messages import Message, MessageTemplate
from softground.schema import Notice, Output, Worded


class Method(Worded):
    """A citation, and an equation or unit in symbols alone, are plain text in every language."""

    id: str
    """A source such as `kumamoto-2014`, or one of its parts such as `kumamoto-2014/eq-8`."""
    title: Message
    source: Message
    equation: Message
    units: Message
    validity: Message
    title_template: MessageTemplate | None = None
    source_template: MessageTemplate | None = None
    equation_template: MessageTemplate | None = None
    units_template: MessageTemplate | None = None
    validity_template: MessageTemplate | None = None

    @classmethod
    def of(
        cls, id: str, title: Message, source: str, equation: str, units: str, validity: str
    ) -> Self:
        """A method from a row of a catalogue's table."""
        return cls(
            id=id, title=title, source=source, equation=equation, units=units, validity=validity
        )


class Catalogue(Output):
    methods: list[Method]
    warnings: list[Notice]
