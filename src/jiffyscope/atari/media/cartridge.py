"""Plain cartridges of 8 and 16 KiB, bare or behind the 16-byte header of a CAR file."""

import struct
from pathlib import PurePath
from typing import NamedTuple

from jiffyscope.core.errors import Error

END = 0xC000

_SIZES = (0x2000, 0x4000)
_HEADER = struct.Struct(">4sI8x")
_SIGNATURE = b"CART"
_PLAIN_TYPES = (1, 2)
_SUFFIXES = (".rom", ".car")
_TRAILER = struct.Struct("<HBBH")
_STARTS = 0x04
_DIAGNOSTIC = 0x80
_RTS = 0x60


class Cartridge(NamedTuple):
    rom: bytes

    @property
    def entry(self) -> int:
        """The first of its code that does something."""
        start, _, flags, initialise = _TRAILER.unpack(self.rom[-_TRAILER.size :])
        is_idle = END - len(self.rom) <= initialise < END and self.rom[initialise - END] == _RTS
        return int(start if is_idle and flags & (_STARTS | _DIAGNOSTIC) == _STARTS else initialise)


def is_cartridge(name: str, data: bytes) -> bool:
    has_header = data.startswith(_SIGNATURE + b"\0")
    return has_header or has_trailer(data) or PurePath(name).suffix.lower() in _SUFFIXES


def read_cartridge(name: str, data: bytes) -> Cartridge:
    if data.startswith(_SIGNATURE) and len(data) >= _HEADER.size:
        _, kind = _HEADER.unpack_from(data)
        if kind not in _PLAIN_TYPES:
            raise Error(
                f"{name}: this cartridge is of type {kind}; only plain ones of 8 and 16 KiB "
                "(types 1 and 2) are supported"
            )
        data = data[_HEADER.size :]
    if len(data) not in _SIZES:
        raise Error(f"{name}: an Atari cartridge has 8 or 16 KiB, and this has {len(data):,} bytes")
    if not has_trailer(data):
        raise Error(f"{name}: this is no Atari cartridge: its last six bytes give no start address")
    return Cartridge(data)


def has_trailer(data: bytes) -> bool:
    if len(data) not in _SIZES:
        return False
    start, absent, _, initialise = _TRAILER.unpack(data[-_TRAILER.size :])
    return absent == 0 and any(END - len(data) <= each < END for each in (start, initialise))
