"""Bytes to text. A file's own declaration is not trusted: converted files keep the old one."""

import codecs
import re

from softground.messages import Message
from softground_gateway.readers.report import FileError, ForeignFileError, Journal, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
# Western accents also decode as single kanji, but seldom as these.
_JAPANESE = re.compile(r"[ぁ-ヿ一-鿿]{2}|[ｦ-ﾟ]{4}|[\u3000-ヿ！-～α-ω値孔]")
_GARBLED = re.compile(r"[^\0-\x7f]{4}")
_WORD = re.compile(r"[ぁ-ヿ一-鿿]{2}")


def decode(name: str, content: bytes, journal: Journal) -> tuple[str, str]:
    """The text of a file and the name of its encoding."""
    certain = _marked(content) or journal.options.encoding
    encoding = certain or guess_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = content.decode(encoding, errors="replace")
        damage = Place(name, text.count("\n", 0, max(text.find("\ufffd"), 0)) + 1)
        if "\0" not in text:
            cause = Message(
                "Bytes that are not {encoding} were replaced. Set options.encoding if wrong.",
                encoding=encoding,
            )
            journal.warn("damaged_text", damage, cause)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise ForeignFileError(Place(name), Message("This is not text, a workbook or a zip."))
    if not text or text.isspace():
        raise FileError(Place(name), Message("The file is empty."))
    if encoding == "cp1252" and not certain:
        if garbled := _GARBLED.search(text):
            place = Place(name, text.count("\n", 0, garbled.start()) + 1)
            cause = Message("Read as Windows Western, this is garbled. Set options.encoding.")
            journal.warn("damaged_text", place, cause)
        reason = Message(
            "{name} is neither Unicode nor Japanese; check its accented letters.", name=name
        )
        journal.assume("options.encoding", encoding, reason)
    return text, encoding


def guess_encoding(content: bytes) -> str:
    """UTF-8, a Japanese encoding or Windows Western, for bytes without a mark."""
    if content.isascii():
        return "iso2022-jp" if b"\x1b$B" in content else "utf-8"
    if _decoded(content, "utf-8") is not None:
        return "utf-8"
    if _mostly(content, "utf-8", re.compile(r"[^\0-\x7f\ufffd]")):
        return "utf-8"
    if _WORD.search(_decoded(content, "euc-jp") or ""):
        return "euc-jp"
    if _JAPANESE.search(_decoded(content, "cp932") or "") or _mostly(content, "cp932", _WORD):
        return "cp932"
    return "cp1252"


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits and delimiters give UTF-16 away: every other byte of them is zero.
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(content[:4000]) // 10):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _mostly(content: bytes, encoding: str, sign: re.Pattern[str]) -> bool:
    """Whether a few damaged bytes are all that speaks against `encoding`."""
    text = content[:_SAMPLE].decode(encoding, errors="replace")
    return len(sign.findall(text)) > 3 * text.count("\ufffd")
