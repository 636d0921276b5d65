"""ATASCII, the Atari's character set, and the screen codes of its font."""

from typing import Final

EOL: Final = 0x9B
INVERSE: Final = 0x80

_GRAPHICS = "♥├🮇┘┤┐╱╲◢▗◣▝▘🮂▂▖♣┌─┼●▄▎┬┴▌└␛↑↓←→"
_CHARACTERS = (
    _GRAPHICS
    + "".join(map(chr, range(0x20, 0x60)))
    + "♦"
    + "".join(map(chr, range(0x61, 0x7B)))
    + "♠|↰◀▶"
)
_CODES = {character: code for code, character in enumerate(_CHARACTERS)}
_TEXT = {code: "\n" if code == EOL else _CHARACTERS[code & ~INVERSE] for code in range(0x100)}
_EDITOR_CONTROLS = bytes([*range(0x1B, 0x20), 0x7D, 0x7E, *range(0x9C, 0xA0), 0xFD, 0xFE, 0xFF])

# The first three groups of 32 characters are in another order in the font.
TO_SCREEN: Final = bytes(
    code & INVERSE | (0x40, 0x00, 0x20, 0x60)[code >> 5 & 3] | code & 0x1F for code in range(0x100)
)
FROM_SCREEN: Final = bytes(TO_SCREEN.index(code) for code in range(0x100))


def code_of(character: str) -> int | None:
    return _CODES.get(character)


def to_text(data: bytes) -> str:
    """Inverse video is dropped, and control characters show as their glyphs."""
    return data.decode("latin-1").translate(_TEXT)


def printed_text(data: bytes) -> str:
    """What was sent to the editor, less the codes that only move the cursor, erase or beep."""
    return to_text(data.translate(None, _EDITOR_CONTROLS)).replace("▶", "\t")


def screen_text(codes: bytes) -> str:
    return to_text(bytes(FROM_SCREEN[code & ~INVERSE] for code in codes))
