"""Turns tiles and objects into pixels. The source is Pan Docs, "Graphics".

It is asked for a span of a line at a time, and uses the registers as they then stand. The real
fetcher works 8 to 16 pixels ahead, so a scroll or tile change in mid-line shows a little early.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from jiffyscope.gameboy.ppu.palettes import OBJECT_COLOURS, WHITE, Palettes
from jiffyscope.gameboy.ppu.video import (
    BACKGROUND_ON,
    HEIGHT,
    LOW_TILES,
    OBJECT_ATTRIBUTES,
    OBJECT_TILE,
    OBJECT_Y,
    VRAM_BANK_BYTES,
    WIDTH,
    Video,
)

# Attributes of an object, or of a tile in colour mode.
PRIORITY: Final = 0x80  # the background's colours 1 to 3 are in front
FLIP_Y: Final = 0x40
FLIP_X: Final = 0x20
SECOND_SHADES: Final = 0x10
SECOND_BANK: Final = 0x08
PALETTE: Final = 0x07

LOW_MAP: Final = 0x1800
HIGH_MAP: Final = 0x1C00
NO_COLOUR: Final = -1


def _spread(bits: i64) -> i64:
    """Move bit n of a byte to bit 2n."""
    bits = (bits | bits << 4) & 0x0F0F
    bits = (bits | bits << 2) & 0x3333
    return (bits | bits << 1) & 0x5555


def _mirror(row: i64) -> i64:
    row = (row & 0x3333) << 2 | row >> 2 & 0x3333
    row = (row & 0x0F0F) << 4 | row >> 4 & 0x0F0F
    return (row & 0xFF) << 8 | row >> 8


@final
class Painter:
    def __init__(self, video: Video, palettes: Palettes) -> None:
        self.video: Final = video
        self.palettes: Final = palettes
        # Two frames of 0xRRGGBB: one is shown while the other is painted.
        self.frames = vec[i32]()
        self.painted_offset: i64 = 0
        self.plain_colour: i64 = WHITE  # fills the screen in place of a frame
        # A line's pixels, each as its PRIORITY bit and its index in `Palettes.colours`.
        self.background: Final = vec[u8](bytes(WIDTH))
        self.objects: Final = vec[u8](bytes(WIDTH))  # 0 where there is none
        self.owners: Final = vec[u8](bytes(WIDTH))  # the place in OAM of each pixel's object

    def begin_frame(self) -> None:
        if not len(self.frames):
            self.frames = vec[i32]([WHITE] * (2 * WIDTH * HEIGHT))

    def end_frame(self) -> None:
        self.painted_offset = WIDTH * HEIGHT - self.painted_offset
        self.plain_colour = NO_COLOUR

    def blank(self, colour: i64) -> None:
        """Give up the frame, and show one colour until another is whole."""
        self.plain_colour = colour
        self.mix_objects(0, WIDTH, False)

    def rgb(self) -> bytes:
        """The frame that is shown."""
        rgb = vec[u8](bytes(3 * WIDTH * HEIGHT))
        shown_offset = WIDTH * HEIGHT - self.painted_offset
        for index in range(i64(WIDTH * HEIGHT)):
            colour = self.plain_colour
            if colour == NO_COLOUR:
                colour = i64(self.frames[shown_offset + index])
            rgb[3 * index] = u8(colour >> 16)
            rgb[3 * index + 1] = u8(colour >> 8 & 0xFF)
            rgb[3 * index + 2] = u8(colour & 0xFF)
        return bytes(memoryview(rgb))

    def paint_tiles(self, start: i64, end: i64, high_map: bool, shift_x: i64, y: i64) -> None:
        """Fill a span of `background` from line `y` of a map that is scrolled by `shift_x`."""
        video = self.video
        background = self.background
        map_row = (HIGH_MAP if high_map else LOW_MAP) + (y >> 3 << 5)
        blank = not video.colour_mode and not video.lcdc & BACKGROUND_ON
        x = start
        while x < end:
            map_x = (x + shift_x) & 0xFF
            cell = map_row + (map_x >> 3)
            tile = i64(video.vram[cell])
            if not video.lcdc & LOW_TILES:
                tile = (tile ^ 0x80) + 0x80
            attributes = i64(video.vram[VRAM_BANK_BYTES + cell]) if video.colour_mode else i64(0)
            row = i64(0) if blank else self._tile_row(tile, y & 7, 8, attributes) << 2 * (map_x & 7)
            first_colour = attributes & PRIORITY | (attributes & PALETTE) << 2
            tile_end = min(x + 8 - (map_x & 7), end)
            while x < tile_end:
                background[x] = u8((first_colour | row >> 14 & 3) & 0xFF)
                row <<= 2
                x += 1

    def paint_object(self, entry: i64, left: i64, line: i64) -> None:
        """Add an object to `objects`. They come from left to right."""
        video = self.video
        attributes = i64(video.oam[entry + OBJECT_ATTRIBUTES])
        if video.colour_mode:
            palette = attributes & PALETTE
        else:
            palette = 1 if attributes & SECOND_SHADES else 0
            attributes &= ~SECOND_BANK
        height = video.object_height()
        tile = i64(video.oam[entry + OBJECT_TILE]) & (0xFE if height == 16 else 0xFF)
        y = (line + 16 - i64(video.oam[entry + OBJECT_Y])) & height - 1
        row = self._tile_row(tile, y, height, attributes)
        first_colour = attributes & PRIORITY | OBJECT_COLOURS | palette << 2
        for x in range(max(left, 0), min(left + 8, WIDTH)):
            colour = row >> 14 - 2 * (x - left) & 3
            if colour and (
                not self.objects[x] or (video.colour_mode and entry < i64(self.owners[x]))
            ):
                self.objects[x] = u8(first_colour | colour)
                self.owners[x] = u8(entry)

    def mix_objects(self, start: i64, end: i64, visible: bool) -> None:
        """Move a span of `objects` over `background`."""
        always_in_front = not self.video.lcdc & BACKGROUND_ON
        for x in range(start, end):
            pixel = self.objects[x]
            if pixel:
                self.objects[x] = 0
                behind = self.background[x]
                covered = (pixel | behind) & PRIORITY != 0 and behind & 3 != 0
                if visible and (always_in_front or not covered):
                    self.background[x] = pixel

    def output(self, start: i64, end: i64, line: i64) -> None:
        """Send a span of `background` through the palettes into the frame."""
        if self.palettes.stale:
            self.palettes.refresh()
        frames, colours, background = self.frames, self.palettes.colours, self.background
        offset = self.painted_offset + line * WIDTH
        for x in range(start, end):
            frames[offset + x] = colours[i64(background[x]) & 0x3F]

    def _tile_row(self, tile: i64, y: i64, height: i64, attributes: i64) -> i64:  # inlined
        """Eight pixels of two bits, the leftmost on top."""
        address = tile * 16 + 2 * (height - 1 - y if attributes & FLIP_Y else y)
        if attributes & SECOND_BANK:
            address += VRAM_BANK_BYTES
        vram = self.video.vram
        row = _spread(i64(vram[address])) | _spread(i64(vram[address + 1])) << 1
        return _mirror(row) if attributes & FLIP_X else row
