"""The frame that GTIA draws, as colour numbers, and the television that shows it.

Source: Altirra Hardware Reference Manual, 6.3. Omitted: colour artefacts and PAL's line blending.
"""

# Compiled by mypyc

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, u8

from jiffyscope.core.system import Picture

# What a television shows: the normal playfield and a border of four colour clocks.
TOP_LINE: Final = 8
LEFT_CLOCK: Final = 0x2C
RIGHT_CLOCK: Final = 0xD4
WIDTH: Final = 2 * (RIGHT_CLOCK - LEFT_CLOCK)
HEIGHT: Final = 240

# Hues 1 to 15 as angles in the U-V plane. NTSC's start at the colour burst and step evenly.
NTSC_DEGREES: Final = tuple(165 - 25.0 * step for step in range(15))
PAL_DEGREES: Final = tuple(135 - 22.5 * step for step in range(17) if step not in (6, 11))
SATURATION: Final = 0.17


@final
class Canvas:
    def __init__(self, pal: bool) -> None:
        self.pal = pal
        self.wanted = False
        self.drawing = False  # this frame
        self.pixels = vec[u8]()
        self.finished = bytes(WIDTH * HEIGHT)
        self.channels: list[bytes] = []

    def begin_frame(self) -> None:
        self.drawing = self.wanted
        if self.drawing and not len(self.pixels):
            self.pixels = vec[u8](bytes(WIDTH * HEIGHT))

    def end_frame(self) -> None:
        if self.drawing:
            self.finished = bytes(memoryview(self.pixels))
        self.drawing = False

    def put(self, line: i64, x: i64, pair: i64) -> None:
        index = (line - TOP_LINE) * WIDTH + 2 * (x - LEFT_CLOCK)
        self.pixels[index] = u8(pair >> 8)
        self.pixels[index + 1] = u8(pair & 0xFF)

    def picture(self) -> Picture:
        if not self.channels:
            palette = [_rgb(colour, self.pal) for colour in range(256)]
            self.channels = [bytes(channel) for channel in zip(*palette, strict=True)]
        rgb = bytearray(3 * len(self.finished))
        for index, channel in enumerate(self.channels):
            rgb[index::3] = self.finished.translate(channel)
        return Picture(WIDTH, HEIGHT, bytes(rgb))


def _rgb(colour: int, pal: bool) -> list[int]:
    hue, luminance = divmod(colour, 16)
    y = luminance / 15
    u = v = 0.0
    if hue:
        angle = math.radians((PAL_DEGREES if pal else NTSC_DEGREES)[hue - 1])
        u, v = SATURATION * math.cos(angle), SATURATION * math.sin(angle)
    levels = (y + 1.140 * v, y - 0.395 * u - 0.581 * v, y + 2.032 * u)
    return [round(255 * min(max(level, 0.0), 1.0)) for level in levels]
