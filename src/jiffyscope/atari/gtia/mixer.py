"""How GTIA reads ANTIC's signal, and which colours win where sprites meet it.

Source: Altirra Hardware Reference Manual, 6.6 to 6.9. Omitted: the half-pixel artefacts at a
mid-line change of GTIA mode.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from jiffyscope.atari.antic.playfield import BACKGROUND, PF0, Playfield

# PRIOR.
FIFTH_PLAYER: Final = 0x10
MULTICOLOUR: Final = 0x20
GTIA_MODE: Final = 0xC0
SIXTEEN_LUMINANCES: Final = 0x40
NINE_COLOURS: Final = 0x80

# The colour registers in their order. A set of layers has one bit for each.
COLPF0: Final = 4
COLPF1: Final = 5
COLPF2: Final = 6
COLPF3: Final = 7
COLBK: Final = 8
P0: Final = 0x01
P1: Final = 0x02
P2: Final = 0x04
P3: Final = 0x08
P01: Final = 0x03
P23: Final = 0x0C
PLAYERS: Final = 0x0F
PF01: Final = 0x30
PF23: Final = 0xC0

HUE: Final = 0xF0
LUMINANCE: Final = 0x0F


@final
class Mixer:
    def __init__(self, playfield: Playfield) -> None:
        self.playfield = playfield
        self.prior: i64 = 0
        self.colours = vec[i64]([0] * (COLBK + 1))
        self.high_resolution = False
        self.left: i64 = 0
        self.right: i64 = 0

    def prepare(self, left: i64, right: i64, high_resolution: bool) -> None:
        """Get the signal for some colour clocks, with the margin that the GTIA modes look into."""
        self.playfield.decode(left - 2, right + 1)
        self.high_resolution = high_resolution and not self.prior & GTIA_MODE
        self.left = self.playfield.left()
        self.right = self.playfield.right()

    def code(self, x: i64) -> i64:
        return i64(self.playfield.signal[x]) if self.left <= x < self.right else BACKGROUND

    def _nibble(self, x: i64) -> i64:
        """The pixel of a GTIA mode, which takes two bits from each of two colour clocks."""
        return (self.code(x & ~1) & 3) << 2 | self.code(x | 1) & 3

    def _register(self, x: i64) -> i64:
        """The colour register that the playfield selects."""
        mode = self.prior & GTIA_MODE
        if not mode:
            code = self.code(x)
            if code == BACKGROUND:
                return COLBK
            return COLPF2 if self.high_resolution else code
        if mode != NINE_COLOURS:
            return COLBK
        nibble = self._nibble(x - 1)
        if nibble & COLPF0:
            # Background in a pixel's second half mutes the playfield.
            return COLBK if self.code((x - 1) | 1) == BACKGROUND else nibble & 7
        return min(nibble, COLBK)

    def solid(self, x: i64) -> i64:
        """The playfield, 0 to 3, that a sprite hits on a colour clock, or -1."""
        if self.high_resolution and self.code(x) == PF0:
            return -1
        register = self._register(x)
        return register - COLPF0 if COLPF0 <= register <= COLPF3 else -1

    def pixels(self, x: i64, cover: i64) -> i64:
        """The colours of the left and right halves of a colour clock, as high and low byte."""
        register = self._register(x)
        if cover:
            layers = self._layers(register, cover)
            colour = self._blend(_winners(layers, self.prior))
        else:
            layers = 0
            colour = self.colours[register]
        if self.prior & SIXTEEN_LUMINANCES and not layers & PLAYERS:
            nibble = self._nibble(x)
            if self.prior & GTIA_MODE == SIXTEEN_LUMINANCES:
                colour |= nibble
            else:
                colour = colour | nibble << 4 if nibble else colour & HUE
        if not self.high_resolution:
            return colour << 8 | colour
        lit = colour & HUE | self.colours[COLPF1] & LUMINANCE
        code = self.code(x)
        return (lit if code & 2 else colour) << 8 | (lit if code & 1 else colour)

    def _layers(self, register: i64, cover: i64) -> i64:
        layers = 1 << register & 0xFF | cover & PLAYERS
        missiles = cover >> 4
        return layers | (1 << COLPF3 if missiles and self.prior & FIFTH_PLAYER else missiles)

    def _blend(self, layers: i64) -> i64:
        colour: i64 = 0
        for register in range(i64(COLBK)):
            if layers >> register & 1:
                colour |= self.colours[register]
        return colour


def _winners(layers: i64, prior: i64) -> i64:
    """The layers that none of the others hides. PRIOR's low bits each let some hide some."""
    hidden: i64 = 0
    if layers & P01:
        hidden |= P23 | (PF01 if prior & 0b0011 else 0) | (0 if prior & 0b0100 else PF23)
    if layers & P23:
        hidden |= (PF01 if prior & 0b0001 else 0) | (PF23 if prior & 0b1001 else 0)
    if layers & PF01:
        hidden |= (P01 if prior & 0b1100 else 0) | (0 if prior & 0b0001 else P23)
    if layers & PF23:
        hidden |= (P01 if prior & 0b0100 else 0) | (P23 if prior & 0b0110 else 0)
    if not prior & MULTICOLOUR:
        hidden |= (P1 if layers & P0 else 0) | (P3 if layers & P2 else 0)
    winners = layers & ~hidden
    # The fifth player is PF3, and hides the other playfields.
    return winners & ~(PF01 | 1 << COLPF2) if winners >> COLPF3 else winners
