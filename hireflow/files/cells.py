"""One cell's text: what surrounds it, and how it is kept from running as a formula."""

import re
import unicodedata
from typing import Self

# Every kind of space, and the invisible marks that come along when text is pasted.
PADDING = (
    " \t\r\n\v\f\x1a\x85\xa0\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
    "\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e" + "".join(map(chr, range(0x2000, 0x200B)))
)

# Apostrophes are part of the pattern so that text which starts with one comes back whole.
_FORMULA = re.compile(r"['\s]*[=+\-@\uff1d\uff0b\uff0d\uff20]|'*[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class Stored(str):
    """A cell that its file stores as a number. The text is what it would be as an id."""

    __slots__ = ("percent", "value")
    value: float
    percent: bool

    def __new__(cls, text: str, value: float, percent: bool = False) -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.percent = value, percent
        return cell


class Uncalculated(str):
    """A workbook's formula that was saved without its result."""

    __slots__ = ()
    ADVICE = "Open the workbook in a spreadsheet and save it again."


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip(PADDING))


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    """Undo `guard`, and the ="007" by which other programs keep leading zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1] if match else text
