"""The frame that GTIA draws, as colour numbers, and the television that shows it.

Source: Altirra Hardware Reference Manual, 6.3. Omitted: colour artefacts and PAL's line blending.
"""

# Compiled by mypyc

import math
import sys
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from jiffyscope.atari.antic.signal import BACKGROUND, PF0, PF3
from jiffyscope.atari.gtia.mixer import GTIA_MODE, Mixer
from jiffyscope.atari.gtia.sprites import Sprites
from jiffyscope.core.system import Picture

# What a television shows: the normal playfield and a border of four colour clocks.
TOP_LINE: Final = 8
LEFT_CLOCK: Final = 0x2C
RIGHT_CLOCK: Final = 0xD4
CLOCKS: Final = RIGHT_CLOCK - LEFT_CLOCK
WIDTH: Final = 2 * CLOCKS
HEIGHT: Final = 240

# Hues 1 to 15 as angles in the U-V plane. NTSC's start at the colour burst and step evenly.
NTSC_DEGREES: Final = tuple(165 - 25.0 * step for step in range(15))
PAL_DEGREES: Final = tuple(135 - 22.5 * step for step in range(17) if step not in (6, 11))
SATURATION: Final = 0.17


@final
class Canvas:
    def __init__(self, pal: bool, sprites: Sprites, mixer: Mixer) -> None:
        self.pal = pal
        self.wanted = False
        self.drawing = False  # this frame
        # The two pixels of each colour clock.
        self._pixels = vec[i32]()
        self._finished = vec[i32]()
        self._channels: list[bytes] = []
        self._sprites: Final = sprites
        self._mixer: Final = mixer
        # By signal, the pixels where no sprite shows.
        self._plain: Final = vec[i32]([0] * (PF3 + 1))
        self._cover: Final = vec[i64]([0] * 0x100)  # by colour clock, a bit for each sprite

    def begin_frame(self) -> None:
        self.drawing = self.wanted
        if self.drawing and not len(self._pixels):
            self._pixels = vec[i32]([0] * (CLOCKS * HEIGHT))

    def end_frame(self) -> None:
        if self.drawing:
            self._finished, self._pixels = self._pixels, self._finished
        self.drawing = False

    def draw(self, line: i64, left: i64, right: i64) -> None:
        """Draw some colour clocks, with the sprites' last run over them."""
        left, right = max(left, LEFT_CLOCK), min(right, RIGHT_CLOCK)
        origin = (line - TOP_LINE) * CLOCKS - LEFT_CLOCK
        if self._mixer.prior & GTIA_MODE:
            for x in range(left, right):
                self._pixels[origin + x] = i32(self._mixer.pixels(x, 0))
        elif left < right:
            self._draw_playfield(origin, left, right)
        if self._sprites.span_count:
            self._draw_sprites(origin, left, right)

    def _draw_playfield(self, origin: i64, left: i64, right: i64) -> None:
        mixer, pixels, plain = self._mixer, self._pixels, self._plain
        plain[BACKGROUND] = i32(mixer.pixels_of(BACKGROUND, 0))
        for number in range(i64(4)):
            plain[PF0 << number] = i32(mixer.pixels_of(PF0 << number, 0))
        start = min(max(mixer.left, left), right)
        end = min(max(mixer.right, start), right)
        for x in range(left, start):
            pixels[origin + x] = plain[BACKGROUND]
        for x in range(start, end):
            pixels[origin + x] = plain[mixer.playfield.signal.at(x)]
        for x in range(end, right):
            pixels[origin + x] = plain[BACKGROUND]

    def _draw_sprites(self, origin: i64, left: i64, right: i64) -> None:
        sprites, mixer, cover = self._sprites, self._mixer, self._cover
        for index in range(sprites.span_count):
            x, bits = sprites.span_xs[index], sprites.span_bits[index]
            while bits:
                cover[x] |= (bits & 1) << sprites.span_sprites[index]
                bits >>= 1
                x += 1
        last_key, pair = i64(-1), i64(0)
        for x in range(sprites.left, sprites.right):
            if cover[x] and left <= x < right:
                key = cover[x] << 4 | mixer.code(x)
                if key != last_key or mixer.prior & GTIA_MODE:
                    last_key, pair = key, mixer.pixels(x, cover[x])
                self._pixels[origin + x] = i32(pair)
            cover[x] = 0

    def picture(self) -> Picture:
        if not self._channels:
            palette = [_rgb(colour, self.pal) for colour in range(256)]
            self._channels = [bytes(channel) for channel in zip(*palette, strict=True)]
        colours = bytearray(WIDTH * HEIGHT)
        if len(self._finished):
            words = bytes(memoryview(self._finished))
            high, low = (1, 0) if sys.byteorder == "little" else (2, 3)
            colours[0::2], colours[1::2] = words[high::4], words[low::4]
        rgb = bytearray(3 * len(colours))
        for index, channel in enumerate(self._channels):
            rgb[index::3] = colours.translate(channel)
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
