"""What the page needs to speak a language: its texts, the glossaries and the table of units."""

from functools import cache
from pathlib import Path

import orjson

from softground_gateway.language.glossary import glossary_files, glossary_of
from softground_gateway.language.translation import PAGE_CONTEXT
from softground_gateway.language.units import UNITS


@cache
def words_json(lang: str) -> bytes:
    """`texts` go by context and then by their English; `subjects` has each subject's glossary."""
    subjects = {}
    for subject in glossary_files():
        glossary = glossary_of(lang, subject)
        units = {*UNITS.values(), *glossary.units.values()}
        subjects[subject] = {
            "labels": glossary.labels,
            "terms": glossary.terms,
            "units": glossary.units,
            "unitNames": {unit: glossary.unit_name(unit) for unit in sorted(units)},
        }
    return orjson.dumps({"texts": _texts(lang), "endings": UNITS, "subjects": subjects})


def _texts(lang: str) -> dict[str, dict[str, str]]:
    from babel.messages import pofile

    texts: dict[str, dict[str, str]] = {}
    for file in Path(__file__).parent.rglob(f"{lang}.po"):
        with file.open("rb") as content:
            for entry in pofile.read_po(content):
                if entry.string and (entry.context or "").startswith(PAGE_CONTEXT):
                    texts.setdefault(str(entry.context), {})[str(entry.id)] = str(entry.string)
    return texts
