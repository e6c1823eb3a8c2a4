"""Values as people read them, and users' text made fit for any file."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

# XML and DXF cannot hold control characters, and direction overrides disguise what follows.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# A line may break after a word, or after any Japanese letter but not before its punctuation.
_UNBROKEN = re.compile(r"(?:[^\s\u3000-\uffef]+|\S)[、。：）」]*\s*")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def one_line(text: str, longest: int | None = None) -> str:
    """`text` with spaces for what cannot be printed, ending in an ellipsis where it is cut."""
    text = _UNPRINTABLE.sub(" ", text)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def width_of(text: str) -> int:
    """In half-width characters, of which a kanji takes two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def cut_to_width(text: str, width: int) -> str:
    text = one_line(text, width)
    while width_of(text) > width:
        text = text.removesuffix("…")[:-1] + "…"
    return text


def wrapped(text: str, width: int, most_lines: int) -> list[str]:
    """Lines of at most `width` half-width characters; the last is cut if there are too many."""
    text = one_line(text, (width + 1) * most_lines + 1)
    lines = [""]
    for piece in _UNBROKEN.findall(text):
        for part in [piece] if width_of(piece.rstrip()) <= width else piece:
            if lines[-1] and width_of(lines[-1] + part.rstrip()) > width:
                lines.append("")
            lines[-1] += part
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [cut_to_width("".join(lines[most_lines - 1 :]), width)]
    return [line.strip() for line in lines if line.strip()]


def evenly_picked(items: Sequence[Any], most: int) -> list[Any]:
    """At most `most` of the items, with the first and the last."""
    if len(items) <= most:
        return list(items)
    return [items[round(step * (len(items) - 1) / (most - 1))] for step in range(most)]


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def rounded(number: float, digits: int = 4) -> str:
    """To significant digits, but never coarser than the unit."""
    if number == 0:
        return "0"
    exponent = math.floor(math.log10(abs(number)))
    if -4 < exponent < 10:
        text = f"{number:.{max(0, digits - 1 - exponent)}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text
    mantissa, _, power = f"{number:.{digits - 1}e}".partition("e")
    return f"{rounded(float(mantissa), digits)}×{power_of_ten(int(power))}"
