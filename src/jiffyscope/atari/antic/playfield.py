"""ANTIC's playfield: the line buffer, and the signal that GTIA gets from it.

The line buffer is always loaded, since a later line may replay it. Pixels are decoded only for
the colour clocks that GTIA asks about.

Source: Altirra Hardware Reference Manual, 4.3 to 4.5, 4.11 and 6.9. Omitted: bytes that runaway
DMA overlaps in the shift register replace each other, where the chip would OR them.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, u8

from jiffyscope.atari.antic import modes
from jiffyscope.atari.antic.beam import Beam
from jiffyscope.atari.antic.schedule import BITMAP_DELAY, GLYPH_DELAY, PLAYFIELD
from jiffyscope.atari.memory import Memory

# The signal, a code a colour clock. In high resolution the low bits of 4 to 7 are two pixels.
BACKGROUND: Final = 0
PF0: Final = 4
PF2: Final = 6
PF3: Final = 7

LINE_CLOCKS: Final = 228
CENTRE: Final = 0x80
LEFTMOST: Final = 0x2C  # a wide playfield is cut here
UNBLANKED_LEFT: Final = 0x22
UNBLANKED_RIGHT: Final = 0xDE
PIXEL_DELAY_CLOCKS: Final = 12  # from a character name's fetch to its first pixel

BUFFER_BYTES: Final = 48
BUFFER_ADDRESSES: Final = 63  # its counter is a 6-bit polynomial; the last 15 read as $FF
SCAN_WRAP: Final = 0x0FFF
FONT_BITS: Final = 10

# CHACTL.
HIDE: Final = 0x01
INVERT: Final = 0x02
REFLECT: Final = 0x04


@final
class Playfield:
    def __init__(self, beam: Beam, memory: Memory) -> None:
        self.beam = beam
        self.memory = memory
        self.chactl: i64 = 0
        self.chbase: i64 = 0
        self.width: i64 = 0
        self.odd_scroll: i64 = 0
        self.mode: i64 = modes.BLANK
        self.row: i64 = 0
        self.scan: i64 = 0  # the memory scan counter
        self.font_block: i64 = -1  # the KiB that holds this line's font, if it has one
        self.vertical_blank = True
        self.high_resolution = False
        self.buffer = vec[u8](b"\x00" * BUFFER_BYTES + b"\xff" * (BUFFER_ADDRESSES - BUFFER_BYTES))
        self.signal = vec[u8](bytes(LINE_CLOCKS + 32))
        self.loaded: i64 = 0  # how many of the line's bytes have been loaded
        self.shown: i64 = 0  # and decoded or passed over
        self.decoded_x: i64 = 0

    def begin_line(self, mode: i64, row: i64) -> None:
        self.mode = mode
        self.row = row
        self.font_block = self.chbase >> 2 if modes.is_text(mode) else -1
        self.loaded = self.shown = self.decoded_x = 0

    def set_font(self, chbase: i64) -> None:
        self.chbase = chbase
        if self.font_block >= 0:
            self.font_block = chbase >> 2

    def may_fetch(self, address: i64) -> bool:
        """Whether this line might yet read an address."""
        near_scan = (address - self.scan) & SCAN_WRAP < BUFFER_BYTES
        return near_scan or address >> FONT_BITS == self.font_block

    def left(self) -> i64:
        """The playfield shows from this colour clock up to `right`. Beyond is background."""
        return max(CENTRE - 48 - 16 * self.width, LEFTMOST) if self.width else CENTRE

    def right(self) -> i64:
        return min(CENTRE + 48 + 16 * self.width, UNBLANKED_RIGHT) if self.width else CENTRE

    def load(self, until: i64) -> None:
        """Fill the line buffer with what is fetched before a cycle of the line."""
        schedule = self.beam.schedule
        index = self.loaded
        scan = self.scan
        while index < len(schedule.load_cycles):
            cycle = schedule.load_cycles[index]
            if cycle >= until:
                break
            place = _buffer_place(index - schedule.early_bytes)
            if place < BUFFER_BYTES:
                self.buffer[place] = u8(self._fetch(cycle, scan))
            scan = scan & ~SCAN_WRAP | (scan + 1) & SCAN_WRAP
            index += 1
        self.loaded = index
        self.scan = scan

    def _fetch(self, cycle: i64, address: i64) -> i64:
        if self.beam.schedule.uses[cycle] & PLAYFIELD:
            return self.memory.read(address)
        return self.beam.stray_data(cycle)

    def decode(self, left: i64, right: i64) -> None:
        """Make the signal from colour clock `left` up to `right`. Earlier ones are never needed."""
        schedule = self.beam.schedule
        self.decoded_x = max(self.decoded_x, left)
        if self.shown < len(schedule.show_cycles):
            delay = GLYPH_DELAY if modes.is_text(self.mode) else BITMAP_DELAY
            offset = PIXEL_DELAY_CLOCKS - 2 * delay + self.odd_scroll
            byte_clocks = 2 * modes.byte_cycles(self.mode)
            self.load((right - offset + 1) >> 1)
            while self.shown < len(schedule.show_cycles):
                cycle = schedule.show_cycles[self.shown]
                x = 2 * cycle + offset
                if x >= right:
                    break
                if x + byte_clocks > left:
                    self._leave_empty(x)
                    place = _buffer_place(self.shown - schedule.early_bytes)
                    self._show(cycle, i64(self.buffer[place]), x)
                    self.decoded_x = x + byte_clocks
                self.shown += 1
        self._leave_empty(right)

    def _leave_empty(self, right: i64) -> None:
        code = BACKGROUND
        if self.high_resolution:
            # In vertical blank these are ANTIC's blanking code with a stray bit.
            code = PF3 if self.vertical_blank else PF0
        while self.decoded_x < right:
            self.signal[self.decoded_x] = u8(code)
            self.decoded_x += 1

    def _show(self, cycle: i64, byte: i64, x: i64) -> None:
        mode = self.mode
        if mode <= 3:
            self._show_high_resolution(x, self._mono_glyph(cycle, byte))
        elif mode <= 5:
            glyph = self._glyph(cycle, self.chbase & 0xFC, byte & 0x7F, self.row >> (mode - 4))
            self._show_pairs(x, glyph, 1, PF3 if byte & 0x80 else PF2)
        elif mode <= 7:
            glyph = self._glyph(cycle, self.chbase & 0xFE, byte & 0x3F, self.row >> (mode - 6))
            self._show_bits(x, glyph, 1, PF0 + (byte >> 6))
        elif mode == 0xF:
            self._show_high_resolution(x, byte)
        elif mode == 0x9 or mode == 0xB or mode == 0xC:
            self._show_bits(x, byte, modes.byte_cycles(mode) >> 2, PF0)
        else:
            self._show_pairs(x, byte, modes.byte_cycles(mode) >> 1, PF2)

    def _glyph(self, cycle: i64, page: i64, character: i64, row: i64) -> i64:
        if self.chactl & REFLECT:
            row = ~row
        return self._fetch(cycle, page << 8 | character << 3 | row & 7)

    def _mono_glyph(self, cycle: i64, name: i64) -> i64:
        glyph = self._glyph(cycle, self.chbase & 0xFC, name & 0x7F, self.row)
        if name & 0x60 == 0x60:  # a descender: its first two rows show at the bottom
            if self.row < 2 and self.mode == 3:
                glyph = 0
        elif self.row >> 1 == 4:
            glyph = 0
        if name & 0x80:
            if self.chactl & HIDE:
                glyph = 0
            if self.chactl & INVERT:
                glyph ^= 0xFF
        return glyph

    def _show_high_resolution(self, x: i64, byte: i64) -> None:
        for pixel in range(i64(4)):
            self.signal[x + pixel] = u8(PF0 | byte >> (6 - 2 * pixel) & 3)

    def _show_pairs(self, x: i64, byte: i64, pixel_clocks: i64, last_code: i64) -> None:
        for pixel in range(i64(4)):
            pair = byte >> (6 - 2 * pixel) & 3
            code = last_code if pair == 3 else PF0 + pair - 1 if pair else BACKGROUND
            for clock in range(pixel_clocks):
                self.signal[x + pixel * pixel_clocks + clock] = u8(code)

    def _show_bits(self, x: i64, byte: i64, pixel_clocks: i64, set_code: i64) -> None:
        for pixel in range(i64(8)):
            code = set_code if byte << pixel & 0x80 else BACKGROUND
            for clock in range(pixel_clocks):
                self.signal[x + pixel * pixel_clocks + clock] = u8(code)


def _buffer_place(index: i64) -> i64:
    if index < 0:
        return 0
    return index if index < BUFFER_ADDRESSES else index - BUFFER_ADDRESSES
