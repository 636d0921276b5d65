"""The keyboard: which key makes which character.

Source: Altirra Hardware Reference Manual, 5.8, and the keyboard chapter of the OS User's Manual.
"""

from typing import Final

from jiffyscope.atari import atascii

SHIFTED: Final = 0x40
CONTROLLED: Final = 0x80

# What the OS's table of keys holds for a key that is no character.
NOTHING: Final = 0x80
TOGGLE_INVERSE: Final = 0x81
TOGGLE_CAPITALS: Final = 0x82
LOCK_CAPITALS: Final = 0x83
LOCK_CONTROL: Final = 0x84
END_OF_FILE: Final = 0x85

_PLAIN = (
    b"lj;\x80\x80k+*o\x80pu\x9bi-=v\x80c\x80\x80bxz4\x8036\x1b521"
    b", .n\x80m/\x81r\x80ey\x7ftwq9\x8007\x7e8<>fhd\x80\x82gsa"
)
_SHIFT_CHANGES = bytes.maketrans(
    b";+*-=436521,./\x7f907\x7e8<>\x82", b":\\^_|$#&%\"![]?\x9f()'\x9c@\x7d\x9d\x83"
)
_CONTROL_CHANGES = dict(
    zip(
        b";+*-=32,.\x7f\x7e<>\x82 \x9b\x1b\x81",
        b"\x7b\x1e\x1f\x1c\x1d\x85\xfd\x00\x60\x9e\xfe\x7d\xff\x84 \x9b\x1b\x81",
        strict=True,
    )
)

# By scan code: the plain keys, then with Shift, then with Control.
TABLE: Final = (
    _PLAIN
    + _PLAIN.upper().translate(_SHIFT_CHANGES)
    + bytes(
        code & 0x1F if bytes([code]).islower() else _CONTROL_CHANGES.get(code, NOTHING)
        for code in _PLAIN
    )
)

NAMES: Final = {
    "return": 0x0C,
    "enter": 0x0C,
    "space": 0x21,
    "escape": 0x1C,
    "esc": 0x1C,
    "tab": 0x2C,
    "backspace": 0x34,
    "caps": 0x3C,
    "inverse": 0x27,
    "help": 0x11,
}
_CONTROL_CHARACTERS = {"\n": "return", "\t": "tab", "\b": "backspace", "\x1b": "escape"}


def key_for(character: str) -> int | None:
    """The scan code, with `SHIFTED` or `CONTROLLED`, that types a character in lower-case mode."""
    if character in _CONTROL_CHARACTERS:
        return NAMES[_CONTROL_CHARACTERS[character]]
    code = atascii.code_of(character)
    return TABLE.index(code) if code is not None and code in TABLE else None


def is_letter(key: int) -> bool:
    return TABLE[key : key + 1].isalpha()
