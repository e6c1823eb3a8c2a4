"""The one collector of an answer's methods, warnings and assumptions."""

from collections.abc import Iterable
from typing import Any

from softground.messages import Message
from softground.schema import Assumption, FileNotice, Notice, Severity


class Notes:
    """Ends in `MyAnswer(..., **notes.fields())`. What is said twice is kept once."""

    def __init__(self, *methods: str) -> None:
        self._methods: dict[str, None] = {}
        self._warnings: dict[tuple[Any, ...], FileNotice] = {}
        self._assumptions: dict[tuple[str, str, str], Assumption] = {}
        self.use(*methods)

    @property
    def methods(self) -> list[str]:
        return list(self._methods)

    @property
    def warnings(self) -> list[FileNotice]:
        return list(self._warnings.values())

    @property
    def assumptions(self) -> list[Assumption]:
        return list(self._assumptions.values())

    def use(self, *methods: str) -> None:
        """Record methods. `kumamoto-2014/eq-8` also records its source, `kumamoto-2014`."""
        for method in methods:
            self._methods |= {method.partition("/")[0]: None, method: None}

    def warn(
        self,
        code: str,
        message: Message,
        pointer: str | None = None,
        *,
        severity: Severity = "caution",
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        self._warnings[code, message, pointer, file, row, column] = FileNotice(
            code=code,
            message=message,
            pointer=pointer,
            severity=severity,
            file=file,
            row=row,
            column=column,
        )

    def assume(self, field: str, value: Any, reason: Message) -> None:
        made = Assumption(field=field, value=value, reason=reason)
        self._assumptions[made.field, repr(value), reason] = made

    def adopt(self, warnings: Iterable[Notice], assumptions: Iterable[Assumption] = ()) -> None:
        """Take over what another calculation said."""
        for notice in warnings:
            self.warn(**{name: value for name, value in notice if name != "message_template"})
        for made in assumptions:
            self.assume(made.field, made.value, made.reason)

    def merge(self, other: "Notes") -> None:
        """Take over all of another collector: its methods too."""
        self.use(*other.methods)
        self.adopt(other.warnings, other.assumptions)

    def withdraw(self, code: str, pointer: str | None) -> None:
        """Drop the warnings of one topic, for a later step that knows more."""
        for key in [key for key in self._warnings if (key[0], key[2]) == (code, pointer)]:
            del self._warnings[key]

    def fields(self) -> dict[str, Any]:
        return {"methods": self.methods, "warnings": self.warnings, "assumptions": self.assumptions}
