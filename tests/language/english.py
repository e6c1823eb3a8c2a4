"""Finds the English that is left in a JSON answer."""

import re

# The caller's own text, the templates, and names that a standard gives in English.
_AS_THEY_ARE = re.compile(
    r"^/request$|^/result/(name|notes)$|/steps/\d+/request$|_template$|name_en$|/uscs[/_]name$"
)
_PROSE = re.compile(r"/(message|reason|reasons/\d+|detail|title)$")
_AUTHORS = re.compile(r"[A-Z]\w+ and [A-Z]\w+|Ocean Drilling Program Leg")
_CITATION = re.compile(r"\((19|20)\d\d\)|シラス")
_WORD = r"(?<![\w/.'-])"
_ENGLISH = re.compile(
    rf"{_WORD}(the|of|is|are|and|or|in|for|with|to|no|not|by|at|on|from|as) "
    rf"|{_WORD}[A-Za-z][a-z]{{2,}} (?!exp|log|sin|tan)[a-z]{{3,}}(?![\w/-])",
    re.ASCII,
)
_JAPANESE = re.compile("[\u3040-\u9fff]")


def english_in(value, path=""):
    """The path and text of each string that holds English words, or is prose with no Japanese."""
    if _AS_THEY_ARE.search(path):
        return []
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return [found for key, item in items for found in english_in(item, f"{path}/{key}")]
    if not isinstance(value, str):
        return []
    if path.endswith("/source") and _CITATION.search(value):
        return []
    untranslated = _PROSE.search(path) and not _JAPANESE.search(value)
    return [(path, value)] if untranslated or _ENGLISH.search(_AUTHORS.sub("", value)) else []
