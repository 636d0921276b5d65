"""The lines of a listing, however it was saved or pasted, as ATASCII."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from jiffyscope.atari import atascii
from jiffyscope.atari.basic.tokens import EOL
from jiffyscope.core.text import decode_unicode

_PADDING = b"\0\x1a"
# No code page has control characters between its words, or words made only of accented letters.
_ATASCII_SIGNS = re.compile(rb"[\x00-\x08\x0e-\x1f]|[\xa1-\xff][\xa0-\xff]{2}")
_LINE_END = re.compile("\r*\n|[\r\x85\x9b\u2028\u2029]")
_TYPOGRAPHY = {
    "curly quotes": dict.fromkeys("\u201c\u201d\u201e\u201f\u2033\xab\xbb", '"')
    | dict.fromkeys("\u2018\u2019\u201a\u2032\xb4", "'"),
    "no-break or wide spaces": dict.fromkeys(
        "\xa0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))), " "
    )
    | dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufeff", ""),
    "typeset signs": dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | {"\u2026": "...", "\xd7": "*", "\xf7": "/", "\u2264": "<=", "\u2265": ">=", "\u2260": "<>"},
}
_TRANSLATIONS = {kind: str.maketrans(table) for kind, table in _TYPOGRAPHY.items()}
_ATASCII_TAB = "\x7f"
_ROWS_NAMED = 5


class Row(NamedTuple):
    """A line of the file. "Line" is kept for BASIC's own."""

    number: int
    text: bytes


class Repairs:
    """Gathers repairs of one kind into one notice."""

    def __init__(self) -> None:
        self._rows: dict[str, list[int]] = {}

    def note(self, what: str, row: int) -> None:
        self._rows.setdefault(what, []).append(row)

    def notices(self, name: str) -> list[str]:
        return [f"{name}:{rows[0]}: {what}{_elsewhere(rows)}" for what, rows in self._rows.items()]


def _elsewhere(rows: Sequence[int]) -> str:
    others = sorted(set(rows[1:]) - {rows[0]})
    if not others:
        return ""
    more = f" and {len(others) - _ROWS_NAMED:,} more" if len(others) > _ROWS_NAMED else ""
    return f" (also at :{', :'.join(map(str, others[:_ROWS_NAMED]))}{more})"


def read_rows(data: bytes, repairs: Repairs) -> list[Row]:
    """The rows that are not blank."""
    text = decode_unicode(data)
    data = data.rstrip(_PADDING)
    if text is None and EOL in data:
        # Between these line ends, CR and LF are graphics characters, except for stray ones.
        lines = [line.lstrip(b"\r\n") for line in data.split(bytes([EOL]))]
    elif text is None and _ATASCII_SIGNS.search(data):
        lines = data.splitlines()
    else:
        text = data.decode("cp1252", errors="replace") if text is None else text.rstrip("\0\x1a")
        numbered = enumerate(_LINE_END.split(text), 1)
        lines = [_to_atascii(line, number, repairs) for number, line in numbered]
    return [Row(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def _to_atascii(line: str, row: int, repairs: Repairs) -> bytes:
    if not line.isascii():
        for kind, table in _TRANSLATIONS.items():
            plain = line.translate(table)
            if plain != line:
                repairs.note(f"read {kind} as plain ones", row)
            line = plain
        line = "".join(_stand_in(character, row, repairs) for character in line)
    parts = line.split('"')
    parts[::2] = [part.replace("\t", " ") for part in parts[::2]]
    return '"'.join(parts).replace("\t", _ATASCII_TAB).encode("latin-1")


def _stand_in(character: str, row: int, repairs: Repairs) -> str:
    """The character whose number is the ATASCII code."""
    code = ord(character) if character.isascii() else atascii.code_of(character)
    if code is not None:
        return chr(code)
    repairs.note("replaced characters that ATASCII lacks", row)
    letters = unicodedata.normalize("NFKD", character).encode("ascii", errors="ignore").decode()
    return letters or ("" if unicodedata.combining(character) else "?")
