"""Every template has Japanese with the same placeholders. `make messages` updates the files."""

from string import Formatter

import pytest

from softground_gateway.language.extraction import templates_by_catalogue, translations_in
from softground_gateway.language.glossary import UNIT_CONTEXT
from tests.support import ROOT

TEMPLATES = templates_by_catalogue("ja")
each_catalogue = pytest.mark.parametrize("file", TEMPLATES, ids=lambda f: str(f.relative_to(ROOT)))


def placeholders(text):
    """Names with their number formats. A list's separator may differ between languages."""
    return {
        (name, conversion, spec if spec[-1:] in tuple("dfgeG%,") else "")
        for _, name, spec, conversion in Formatter().parse(text)
        if name is not None
    }


def is_japanese(text):
    return any(character >= "\u3000" for character in text)


def has_words(text):
    return any(part[0].strip(" .,:;()") for part in Formatter().parse(text))


@each_catalogue
def test_the_catalogue_holds_the_templates_of_its_code(file):
    assert set(translations_in(file)) == set(TEMPLATES[file])


@each_catalogue
def test_each_template_has_japanese_with_its_placeholders(file):
    faulty = [
        text
        for (text, context), japanese in translations_in(file).items()
        if not japanese
        or placeholders(japanese) != placeholders(text)
        or (has_words(text) and context != UNIT_CONTEXT and not is_japanese(japanese))
    ]
    assert faulty == []


def test_a_text_in_two_catalogues_has_one_translation():
    seen = {}
    differing = [
        key
        for file in TEMPLATES
        for key, japanese in translations_in(file).items()
        if seen.setdefault(key, japanese) != japanese
    ]
    assert differing == []
