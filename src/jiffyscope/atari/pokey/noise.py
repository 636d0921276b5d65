"""POKEY's polynomial counters, which shift once a cycle and are brought forward only when read.

Source: Altirra Hardware Reference Manual, 5.5 and appendix A, and Acid800's noise test. The long
counter is kept as RANDOM shows it, which is the inverse of what the channels hear. Its bits 0 to 8
are the 9-bit counter. The feedback always enters bit 16, and AUDCTL chooses whether bit 8 takes
the feedback or bit 9.
"""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

from jiffyscope.core.clock import NEVER

# The manual's patterns, with their first bit lowest.
POLY_4_PATTERN: Final = 0b101001101110000
POLY_5_PATTERN: Final = 0b1100101101111010100010011100000
POLY_4_CYCLES: Final = 15
POLY_5_CYCLES: Final = 31
POLY_9_CYCLES: Final = 511
POLY_17_CYCLES: Final = 131_071
LONG_BITS: Final = 17
SHORT_BITS: Final = 9
SHORT_MASK: Final = 0x1FF
TAP: Final = 5


@final
class Noise:
    def __init__(self) -> None:
        self._register: i64 = SHORT_MASK
        self._cycle: i64 = 0
        self._started_cycle: i64 = NEVER
        self._short = False

    def configure(self, cycle: i64, started_cycle: i64, short: bool) -> None:
        """Follow init mode, during which `started_cycle` is NEVER, and AUDCTL's 9-bit switch."""
        self._shift_to(cycle)
        self._started_cycle = started_cycle
        self._short = short

    def random(self, cycle: i64) -> i64:
        self._shift_to(cycle)
        return self._register & 0xFF

    def long_bit(self, cycle: i64, channel: i64) -> i64:
        """Each bit of a pattern reaches the four channels on successive cycles."""
        return ~self.random(cycle) >> (3 - channel) & 1

    def poly_4_bit(self, cycle: i64, channel: i64) -> i64:
        if self._started_cycle == NEVER:
            return 0
        return POLY_4_PATTERN >> (cycle - channel - self._started_cycle) % POLY_4_CYCLES & 1

    def poly_5_bit(self, cycle: i64, channel: i64) -> i64:
        if self._started_cycle == NEVER:
            return 1
        return ~POLY_5_PATTERN >> (cycle - channel - self._started_cycle) % POLY_5_CYCLES & 1

    def _shift_to(self, cycle: i64) -> None:
        shifts = cycle - self._cycle
        if shifts <= 0:
            return
        self._cycle = cycle
        in_init = self._started_cycle == NEVER
        period: i64 = 1 if in_init else POLY_9_CYCLES if self._short else POLY_17_CYCLES
        if shifts > LONG_BITS + period:
            shifts = LONG_BITS + (shifts - LONG_BITS) % period
        # So many bits can be made at once before a new one reaches a tap.
        stride: i64 = (SHORT_BITS if in_init or self._short else LONG_BITS) - TAP
        register = self._register
        while shifts > 0:
            count = min(shifts, stride)
            ones: i64 = (1 << count) - 1
            feedback = (register ^ register >> TAP) & ones
            register = (register | feedback << LONG_BITS) >> count
            if in_init or self._short:
                place = SHORT_BITS - count
                register = register & ~(ones << place) | (ones if in_init else feedback) << place
            shifts -= count
        self._register = register
