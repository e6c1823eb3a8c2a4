"""A request made from files, which remembers where each part of it came from."""

from collections.abc import Callable
from typing import Any

import orjson

from softground.errors import InputError
from softground.messages import Message, message_in
from softground_gateway.readers.report import Journal, Place

Origin = Callable[[int | None], Place]
"""Where an array came from: the whole of it for None, or one element."""


def _reword(fault: dict[str, Any], detail: Message) -> None:
    fault.update(detail=str(detail), detail_template=detail.template)


class UploadedRequest:
    """A service's request as it is put together from files."""

    def __init__(self, journal: Journal, parameters: dict[str, Any]) -> None:
        self.journal = journal
        self.parameters = parameters
        """The fields that the caller gave beside the files."""
        self.body: dict[str, Any] = {}
        self.labels: dict[str, list[Any]] = {}
        """For a table route, the columns that tell its rows apart."""
        self._origins: dict[str, Origin] = {}

    def trace(self, pointer: str, origin: Origin | Place) -> None:
        """Remember where the value at `pointer` came from."""
        self._origins[pointer] = (lambda _: origin) if isinstance(origin, Place) else origin

    def add_parameters(self) -> None:
        """Merge the parameters into what the files gave."""
        self._merge(self.body, self.parameters, "")

    def annotate(self, answer: dict[str, Any]) -> None:
        """Add `reading` and the readers' notes to an answer, and place its own in the files."""
        for warning in answer.get("warnings", ()):
            if place := self._place(warning.get("pointer") or ""):
                warning.update(place._asdict())
        # Here `row` is already taken: it is the index into the answer's columns.
        for fault in (*answer.get("errors", ()), *answer.get("ignored_values", ())):
            if place := self._place(fault["pointer"]):
                fault["source"] = place._asdict()
                _reword(fault, place.saying(message_in(fault, "detail")))
        if self.labels and isinstance(answer.get("columns"), dict):
            answer["columns"] = self.labels | answer["columns"]
        for name in ("warnings", "assumptions"):
            own = [note.model_dump() for note in getattr(self.journal, name)]
            answer[name] = own + answer.get(name, [])
        answer["reading"] = [reading.model_dump() for reading in self.journal.readings]

    def annotate_json(self, content: bytes) -> bytes:
        """`annotate` on JSON. A table's columns pass unparsed: parsing them stalls every thread."""
        head, opening, rest = content.partition(b'"columns":{"') if self.labels else (b"", b"", b"")
        # Result columns are flat arrays of numbers and the services' own words.
        end = rest.find(b"}") + 1
        answer = orjson.loads(head + b'"columns":null' + rest[end:] if opening else content)
        self.annotate(answer)
        if opening:
            columns = b"".join((orjson.dumps(self.labels)[:-1], b',"', memoryview(rest)[:end]))
            answer["columns"] = orjson.Fragment(columns)
        return orjson.dumps(answer)

    def locate(self, problem: dict[str, Any]) -> None:
        """Point the errors of a 422 at a cell of a file, or into the `parameters` part."""
        errors = problem.get("errors") or []
        for error in errors:
            pointer = error["pointer"]
            if place := self._place(pointer):
                known = {key: value for key, value in place._asdict().items() if value is not None}
                field = next((s for s in reversed(pointer.split("/")) if not s.isdigit()), "")
                error.update(known, pointer="/file")
                detail = Message(
                    "{place} ({field}): {cause}",
                    place=place.worded,
                    field=field,
                    cause=message_in(error, "detail"),
                )
                _reword(error, detail)
            elif pointer:
                error["pointer"] = f"/parameters{pointer}"
        if errors:
            pointer, detail = errors[0]["pointer"], message_in(errors[0], "detail")
            if pointer not in ("", "/file"):
                detail = Message("{pointer}: {detail}", pointer=pointer, detail=detail)
            if len(errors) > 1:
                detail = Message("{first} (and {count} more)", first=detail, count=len(errors) - 1)
            _reword(problem, detail)

    def _place(self, pointer: str) -> Place | None:
        if pointer in self._origins:
            return self._origins[pointer](None)
        parent, _, last = pointer.rpartition("/")
        if last.isdigit() and parent in self._origins:
            return self._origins[parent](int(last))
        return None

    def _merge(self, target: dict[str, Any], given: dict[str, Any], at: str) -> None:
        for key, value in given.items():
            pointer, own = f"{at}/{key}", target.get(key)
            if isinstance(own, dict) and isinstance(value, dict):
                self._merge(own, self._as_columns(value), pointer)
            elif isinstance(own, list) and own and isinstance(own[0], dict):
                self._merge_each(own, value, pointer)
            elif isinstance(own, list | dict):
                raise InputError(
                    f"/parameters{pointer}", Message("The file gives this; leave it out.")
                )
            else:
                place = self._origins.pop(pointer, None)
                if place and own is not None and own != value:
                    cause = Message(
                        "Its {key} of {own} was replaced by the one in parameters.",
                        key=key,
                        own=own,
                    )
                    self.journal.warn("overridden_value", place(None), cause, "note")
                target[key] = value

    def _merge_each(self, items: list[dict[str, Any]], value: Any, pointer: str) -> None:
        """One object holds for every stage or specimen; a list gives each its own."""
        each = [value] * len(items) if isinstance(value, dict) else value
        if not (isinstance(each, list) and len(each) == len(items)) or not all(
            isinstance(item, dict) for item in each
        ):
            detail = Message(
                "The files hold {count}: give one object for all, or a list of that many.",
                count=len(items),
            )
            raise InputError(f"/parameters{pointer}", detail)
        for index, (item, given) in enumerate(zip(items, each, strict=True)):
            self._merge(item, given, f"{pointer}/{index}")

    def _as_columns(self, given: dict[str, Any]) -> dict[str, Any]:
        """A single value given for a table's column holds for every row."""
        rows = len(next(iter(self.body["columns"].values())))
        known = list(given.items())[:50]
        return given | {name: [v] * rows for name, v in known if not isinstance(v, list)}
