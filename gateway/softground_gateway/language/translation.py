"""Messages in the caller's language, from the gettext catalogues that lie beside the code."""

import gettext
import io
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from softground.messages import TEMPLATE_SUFFIX, Listing, Message

LANGUAGES = ("en", "ja")
DOCUMENT_CONTEXT = "document"
"""The gettext context of what documents and the command print, unless they name another."""
PAGE_CONTEXT = "page"
_PACKAGES = (
    "softground",
    "softground_consistency",
    "softground_estimation",
    "softground_consolidation",
    "softground_settling",
    "softground_gateway",
    "softground_cli",
)


class _JapaneseListing(Listing):
    separator = "、"


class _Untranslated(gettext.NullTranslations):
    """Ends the search for a text, so that none is mistaken for its own translation."""

    def gettext(self, message: str) -> str:
        raise KeyError(message)

    def pgettext(self, context: str, message: str) -> str:
        return message


def package_folders() -> Iterator[Path]:
    for package in _PACKAGES:
        if (spec := find_spec(package)) and spec.origin:
            yield Path(spec.origin).parent


def catalogue_files(lang: str) -> list[Path]:
    """Each holds the messages of its folder, and of the folders below that have none."""
    return sorted(file for folder in package_folders() for file in folder.rglob(f"{lang}.po"))


@cache
def catalogue(lang: str) -> gettext.NullTranslations:
    """All of a language's catalogues as one. Its `gettext` raises KeyError for an unknown text."""
    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale=lang, fuzzy=False)
    for file in catalogue_files(lang):
        with file.open("rb") as text:
            for entry in pofile.read_po(text):
                if entry.id and entry.string:
                    merged.add(entry.id, entry.string, context=entry.context)
    compiled = io.BytesIO()
    mofile.write_mo(compiled, merged)
    compiled.seek(0)
    translations = gettext.GNUTranslations(compiled)
    translations.add_fallback(_Untranslated())
    return translations


def translate(message: str, lang: str) -> str:
    """A `Message` in `lang`. Plain text stays as it is."""
    if lang == "en" or not isinstance(message, Message):
        return message
    return _sentence(message, message.template, lang)


def in_context(context: str, text: str, lang: str) -> str:
    """The translation of a text that has a gettext context, or else the text itself."""
    return text if lang == "en" else catalogue(lang).pgettext(context, text)


def say(lang: str, text: str, /, context: str = DOCUMENT_CONTEXT, **values: Any) -> str:
    """A heading, legend or note in `lang`, with its `{values}` filled in.

    `text` is a literal, or was marked `translatable`. Give a `context` where the same English
    needs other Japanese. What goes into an answer or an error is a `Message` instead.
    """
    listing = Listing if lang == "en" else _JapaneseListing
    filled = {k: listing(map(str, v)) if isinstance(v, list) else v for k, v in values.items()}
    return in_context(context, text, lang).format_map(filled)


def translatable(text: str) -> str:
    """Marks a text for the catalogues where it is written. `say` translates it later."""
    return text


def translate_document(document: Any, lang: str, *, keep_templates: bool = True) -> None:
    """Put every message of a parsed JSON answer or error in `lang`, in place."""
    if isinstance(document, list):
        # Curves and columns are long and hold no objects.
        if document and not isinstance(document[0], int | float | str):
            for item in document:
                translate_document(item, lang, keep_templates=keep_templates)
    elif isinstance(document, dict):
        for name, value in list(document.items()):
            field = name.removesuffix(TEMPLATE_SUFFIX)
            if field != name and field in document:
                if lang != "en":
                    document[field] = _sentence(document[field], value, lang)
                if not keep_templates:
                    del document[name]
            elif name != "request":  # A job shows its request as it was sent.
                translate_document(value, lang, keep_templates=keep_templates)


def _sentence(english: Any, template: Any, lang: str) -> Any:
    if isinstance(english, list) and isinstance(template, list):
        return [_sentence(*pair, lang) for pair in zip(english, template, strict=False)]
    try:
        return _filled(template, lang) if isinstance(template, dict) else english
    except (KeyError, TypeError, ValueError, AttributeError):
        # A stored job may hold a template that has since been reworded. Its English still stands.
        return english


def _filled(value: Any, lang: str) -> Any:
    if isinstance(value, list):
        return _JapaneseListing(str(_filled(item, lang)) for item in value)
    if not isinstance(value, dict):
        return value
    # Only a catalogue's text is ever used as a format, never what came with the answer.
    text = catalogue(lang).gettext(value["text"])
    return text.format_map({name: _filled(v, lang) for name, v in value["values"].items()})
