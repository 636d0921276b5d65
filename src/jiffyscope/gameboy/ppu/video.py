"""The memory and registers from which the picture is made."""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, u8

WIDTH: Final = 160
HEIGHT: Final = 144
VRAM_BANK_BYTES: Final = 0x2000
OAM_BYTES: Final = 0xA0

# Bits of LCDC.
LCD_ON: Final = 0x80
WINDOW_HIGH_MAP: Final = 0x40
WINDOW_ON: Final = 0x20
LOW_TILES: Final = 0x10
BACKGROUND_HIGH_MAP: Final = 0x08
TALL_OBJECTS: Final = 0x04
OBJECTS_ON: Final = 0x02
BACKGROUND_ON: Final = 0x01  # in colour mode: the background may cover objects

# The bytes of an object in OAM.
OBJECT_Y: Final = 0
OBJECT_X: Final = 1
OBJECT_TILE: Final = 2
OBJECT_ATTRIBUTES: Final = 3


@final
class Video:
    def __init__(self, colour: bool) -> None:
        self.colour: Final = colour  # the hardware is a Color
        self.colour_mode = colour  # and it is not standing in for a Game Boy
        self.vram: Final = vec[u8](bytes(2 * VRAM_BANK_BYTES))
        self.oam: Final = vec[u8](bytes(OAM_BYTES))
        self.lcdc: i64 = 0
        self.scy: i64 = 0
        self.scx: i64 = 0
        self.wy: i64 = 0
        self.wx: i64 = 0

    def object_height(self) -> i64:
        return 16 if self.lcdc & TALL_OBJECTS else 8
