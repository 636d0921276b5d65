"""The system counter, which clocks DIV, TIMA, the sound sequencer and the serial port.

It counts T-cycles in 16 bits: one a cycle, or two at double speed. Nothing is stored but the cycle
at which it was 0, so its value and its edges at any time are arithmetic.
"""

# Compiled by mypyc

from typing import final

from mypy_extensions import i64

from jiffyscope.core.clock import NEVER


@final
class SystemCounter:
    def __init__(self, now: i64) -> None:
        self.zero_cycle: i64 = now
        self.speed: i64 = 0  # 1 at double speed
        self.halted = False  # STOP holds it at 0

    def machine_cycle(self) -> i64:
        """The cycles in an M-cycle."""
        return i64(4) >> self.speed

    def value(self, now: i64) -> i64:
        return i64(0) if self.halted else (now - self.zero_cycle) << self.speed & 0xFFFF

    def next_change(self, now: i64, bit: i64) -> i64:
        """The first cycle after `now` at which a bit changes, which is when the one below falls."""
        if self.halted:
            return NEVER
        shift = bit - self.speed
        return self.zero_cycle + (((now - self.zero_cycle >> shift) + 1) << shift)

    def nth_fall(self, now: i64, bit: i64, count: i64) -> i64:
        """The cycle of a bit's `count`th falling edge after `now`."""
        return self.next_change(now, bit + 1) + ((count - 1) << (bit + 1 - self.speed))

    def falls(self, after: i64, until: i64, bit: i64) -> i64:
        """How often a bit falls after one cycle, up to and at another."""
        if self.halted:
            return 0
        shift = bit + 1 - self.speed
        return (until - self.zero_cycle >> shift) - (after - self.zero_cycle >> shift)
