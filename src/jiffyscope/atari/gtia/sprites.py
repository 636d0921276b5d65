"""The shift registers of GTIA's four players and four missiles.

Source: Altirra Hardware Reference Manual, 6.5.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from jiffyscope.atari.antic.playfield import LINE_CLOCKS

MISSILE_0: Final = 4  # the players are sprites 0 to 3
SPRITE_COUNT: Final = 8


@final
class Sprites:
    def __init__(self) -> None:
        self.positions = vec[i64]([0] * SPRITE_COUNT)
        self.sizes = vec[i64]([0] * SPRITE_COUNT)
        self.graphics = vec[i64]([0] * SPRITE_COUNT)  # a missile's two bits are at the top
        self.shifters = vec[i64]([0] * SPRITE_COUNT)
        self.phases = vec[i64]([0] * SPRITE_COUNT)
        self.live: i64 = 0  # a bit for each sprite that may have graphics or be shifting
        # A bit for each sprite that shows on a colour clock, all within `left` up to `right`.
        self.cover = vec[i64]([0] * LINE_CLOCKS)
        self.left: i64 = LINE_CLOCKS
        self.right: i64 = 0

    def set_graphics(self, sprite: i64, graphics: i64) -> None:
        self.graphics[sprite] = graphics
        if graphics:
            self.live |= 1 << sprite

    def run(self, left: i64, right: i64) -> None:
        """Shift all sprites out into `cover`, from colour clock `left` up to `right`."""
        for x in range(self.left, self.right):
            self.cover[x] = 0
        self.left = LINE_CLOCKS
        self.right = 0
        for sprite in range(i64(SPRITE_COUNT)):
            if self.live >> sprite & 1:
                self._run_one(sprite, left, right)

    def _run_one(self, sprite: i64, left: i64, right: i64) -> None:
        position = self.positions[sprite]
        if left <= position < right:
            self._shift(sprite, left, position)
            # The match forces a shift, unless one has just been made, and ORs the graphics in.
            if self.phases[sprite]:
                self.shifters[sprite] = self.shifters[sprite] << 1 & 0xFF
            self.shifters[sprite] |= self.graphics[sprite]
            self.phases[sprite] = 0
            left = position
        self._shift(sprite, left, right)
        if not self.shifters[sprite] | self.graphics[sprite]:
            self.live &= ~(1 << sprite)

    def _shift(self, sprite: i64, left: i64, right: i64) -> None:
        shifter = self.shifters[sprite]
        if not shifter:
            return
        phase = self.phases[sprite]
        size = self.sizes[sprite]
        x = left
        while shifter and x < right:
            if shifter & 0x80:
                self.cover[x] |= 1 << sprite
            phase = (phase + 1) & size
            if not phase:
                shifter = shifter << 1 & 0xFF
            x += 1
        self.shifters[sprite] = shifter
        self.phases[sprite] = phase
        self.left = min(self.left, left)
        self.right = max(self.right, x)
