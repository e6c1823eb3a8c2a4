"""A sentence for people, as a template with values, so that it can be put in another language.

An answer carries the English sentence in a field, and its template in the field of the same name
with `_template` after it. The gateway translates from there, for stored jobs too.
"""

import math
from collections.abc import Mapping
from typing import Any, Self

from pydantic import ConfigDict, with_config
from pydantic_core import CoreSchema, core_schema
from typing_extensions import TypedDict

TEMPLATE_SUFFIX = "_template"


@with_config(ConfigDict(use_attribute_docstrings=True))
class MessageTemplate(TypedDict):
    """What a sentence was made from."""

    text: str
    """In English, with a `{name}` for each value. Its wording may change between releases."""
    values: dict[str, Any]
    """Numbers, text, further templates, or lists of these."""


class Message(str):
    """`Message("Must rise; got {after:g}.", after=2.0)` is that English sentence, filled in.

    The text must be a literal, so that it can be extracted for translation. A value may be another
    message or a list. A list's format is its separator, as in `{names: or }`; the default is a
    comma. Joining or slicing a message gives a plain string, which cannot be translated.
    """

    template: MessageTemplate

    def __new__(cls, text: str, /, **values: Any) -> Self:
        shown = {name: _shown(value) for name, value in values.items()}
        message = super().__new__(cls, text.format_map(shown))
        message.template = {"text": text, "values": {k: _plain(v) for k, v in values.items()}}
        return message

    @classmethod
    def restored(cls, sentence: Any, template: Any) -> Any:
        """The message, or list of them, that JSON carried in two fields."""
        if isinstance(sentence, list) and isinstance(template, list):
            return list(map(cls.restored, sentence, template))
        if not (isinstance(sentence, str) and template):
            return sentence
        message = str.__new__(cls, sentence)
        message.template = template
        return message

    def worded(self, english: str) -> "Message":
        """This message in other English words, such as those of the library that it comes from."""
        return Message.restored(english, self.template)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.restored, (str(self), self.template)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        # Plain text is let in, as the steps of a job stored without templates hold it.
        return core_schema.no_info_wrap_validator_function(
            lambda value, as_text: value if isinstance(value, cls) else as_text(value),
            core_schema.str_schema(),
        )


class Listing(list[str]):
    """Words that a template joins with its format, or else with `separator`."""

    separator = ", "

    def __format__(self, separator: str) -> str:
        return (separator or self.separator).join(self)


def sentences(*parts: Message | None) -> Message:
    """Whole sentences, one after another."""
    given = [part for part in parts if part]
    return given[0] if len(given) == 1 else Message("{sentences: }", sentences=given)


def template_of(value: Any) -> Any:
    """The template of a message, those of a list that holds messages, or None."""
    if isinstance(value, Message):
        return value.template
    if isinstance(value, list | tuple) and any(isinstance(item, Message) for item in value):
        return [template_of(item) for item in value]
    return None


def with_templates(document: Any) -> Any:
    """Plain dicts and lists, with each message's template put beside it."""
    if isinstance(document, list):
        return [with_templates(item) for item in document]
    if not isinstance(document, dict):
        return document
    carried = {name: with_templates(value) for name, value in document.items()}
    for name, value in document.items():
        if template := template_of(value):
            carried[name + TEMPLATE_SUFFIX] = template
    return carried


def message_in(document: Mapping[str, Any], name: str) -> Message:
    """The message that a JSON object carries in the field `name`."""
    return Message.restored(document[name], document.get(name + TEMPLATE_SUFFIX))


def _shown(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return Listing(str(_shown(item)) for item in value)
    return value if isinstance(value, str | float) else _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return value.template
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "item"):  # One of NumPy's scalars.
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):  # JSON has no such number.
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
