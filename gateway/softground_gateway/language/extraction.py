"""Brings the catalogues up to date with the code: `make messages`."""

import ast
import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile
from babel.messages.extract import extract
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from softground_gateway.language.glossary import GlossaryFile
from softground_gateway.language.translation import (
    DOCUMENT_CONTEXT,
    PAGE_CONTEXT,
    catalogue_files,
    package_folders,
)

_HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'

Key = tuple[str, str | None]
"""A text and its context."""


def templates_in(source: Path) -> Iterator[Key]:
    """The texts of a source file that need a translation."""
    if source.name == "glossary.toml":
        yield from GlossaryFile.read(source).texts()
    elif source.suffix == ".py":
        yield from _in_python(source)
    elif source.suffix == ".js":
        yield from _in_script(source)
    elif source.suffix == ".html" and source.parent.name == "templates":
        yield from _in_jinja(source)


def _in_python(source: Path) -> Iterator[Key]:
    tree = ast.parse(source.read_text(encoding="utf-8"))
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id == "Message":
            if not (call.args and isinstance(text := call.args[0], ast.Constant)):
                raise ValueError(f"{source}:{call.lineno}: a message's text must be a literal")
            yield str(text.value), None
        elif ast.unparse(call.func).rpartition(".")[2] in ("say", "translatable") and call.args:
            text = call.args[-1]
            if isinstance(text, ast.JoinedStr | ast.BinOp | ast.IfExp):
                raise ValueError(f"{source}:{call.lineno}: a text to translate must be a literal")
            if isinstance(text, ast.Constant):
                named = (word.value for word in call.keywords if word.arg == "context")
                yield str(text.value), next(map(ast.literal_eval, named), DOCUMENT_CONTEXT)


def _in_script(source: Path) -> Iterator[Key]:
    """`say("text")` and `sayIn("context", "text")`."""
    code = source.read_bytes()
    keywords = {"say": (1,), "sayIn": ((1, "c"), 2)}
    options = {"jsx": False, "parse_template_string": True}
    found = list(extract("javascript", io.BytesIO(code), keywords, options=options))
    if len(found) != len(re.findall(rb"(?<!function )\bsay(?:In)?\(", code)):
        raise ValueError(f"{source}: a text to translate must be a literal, in no other's values")
    for _, text, _, context in found:
        yield str(text), f"{PAGE_CONTEXT}/{context}" if context else PAGE_CONTEXT


def _in_jinja(source: Path) -> Iterator[Key]:
    tree = Environment(extensions=["jinja2.ext.i18n"]).parse(source.read_text(encoding="utf-8"))
    for _, function, texts in extract_from_ast(tree, ("_", "pgettext")):
        if function == "_":
            yield str(texts), DOCUMENT_CONTEXT
        elif isinstance(texts, tuple):
            yield str(texts[1]), texts[0]


def templates_by_catalogue(lang: str) -> dict[Path, list[Key]]:
    """Every text, under the catalogue nearest to its source file."""
    found: dict[Path, dict[Key, None]] = {file: {} for file in catalogue_files(lang)}
    for package in package_folders():
        for source in sorted(package.rglob("*")):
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
