"""Brings the catalogues up to date with the code: `make messages`."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile

from softground_gateway.language.translation import catalogue_files, package_folders

_HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'

Key = tuple[str, str | None]
"""A text and its context."""


def templates_in(source: Path) -> Iterator[Key]:
    """The texts of a source file that need a translation."""
    tree = ast.parse(source.read_text(encoding="utf-8"))
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id == "Message":
            if not (call.args and isinstance(text := call.args[0], ast.Constant)):
                raise ValueError(f"{source}:{call.lineno}: a message's text must be a literal")
            yield str(text.value), None


def templates_by_catalogue(lang: str) -> dict[Path, list[Key]]:
    """Every text, under the catalogue nearest to its source file."""
    found: dict[Path, dict[Key, None]] = {file: {} for file in catalogue_files(lang)}
    for package in package_folders():
        for source in sorted(package.rglob("*.py")):
            nearby = (folder / f"{lang}.po" for folder in source.parents)
            file = next((file for file in nearby if file in found), package / f"{lang}.po")
            if keys := dict.fromkeys(templates_in(source)):
                found.setdefault(file, {}).update(keys)
    return {file: list(keys) for file, keys in found.items()}


def translations_in(file: Path) -> dict[Key, str]:
    entries = pofile.read_po(io.BytesIO(file.read_bytes())) if file.exists() else ()
    return {(str(one.id), one.context): str(one.string) for one in entries if one.id}


def write_catalogue(file: Path, translations: dict[Key, str]) -> None:
    catalog = Catalog()
    for (text, context), translation in translations.items():
        catalog.add(text, translation, context=context).flags.clear()
    content = io.BytesIO()
    pofile.write_po(content, catalog, width=0, omit_header=True)
    file.write_text(_HEADER + content.getvalue().decode().rstrip() + "\n", encoding="utf-8")


def update_catalogues(lang: str) -> None:
    """Add new texts, drop those that are gone, and list those that lack a translation."""
    known = {
        key: translation
        for file in catalogue_files(lang)
        for key, translation in translations_in(file).items()
        if translation
    }
    for file, keys in templates_by_catalogue(lang).items():
        own = known | {key: text for key, text in translations_in(file).items() if text}
        write_catalogue(file, {key: own.get(key, "") for key in keys})
        for text, _ in (key for key in keys if key not in own):
            print(f"{file}: no translation of {text!r}")


if __name__ == "__main__":
    update_catalogues("ja")
