"""MBC3's clock, which runs on emulated time. The source is Pan Docs, "MBC3"."""

# Compiled by mypyc

import struct
from typing import Final, final

from mypy_extensions import i64

# The RAM banks at which its registers appear.
SECONDS: Final = 0x08
DAY_HIGH: Final = 0x0C

SECOND_CYCLES: Final = 1 << 22
HALTED: Final = 0x40
DAY_CARRY: Final = 0x80

_MASKS: Final = (0x3F, 0x3F, 0x1F, 0xFF, 0xC1)
_LIMITS: Final = (60, 60, 24, 256)

# What `.sav` files keep after the RAM: the running and the latched registers, then the host's
# time, which we leave 0.
_SAVED_REGISTERS: Final = "<10I"
SAVED_SIZES: Final = (44, 48)


@final
class RealTimeClock:
    def __init__(self) -> None:
        self.running = [0, 0, 0, 0, 0]
        self.latched = [0, 0, 0, 0, 0]
        self.counted_cycle: i64 = 0
        self.fraction_cycles: i64 = 0

    def latch(self, now: i64) -> None:
        self._catch_up(now)
        self.latched = self.running.copy()

    def read(self, bank: i64) -> i64:
        return self.latched[bank - SECONDS] if SECONDS <= bank <= DAY_HIGH else 0xFF

    def write(self, bank: i64, value: i64, now: i64) -> None:
        self._catch_up(now)
        if SECONDS <= bank <= DAY_HIGH:
            self.running[bank - SECONDS] = value & _MASKS[bank - SECONDS]
        if bank == SECONDS:
            self.fraction_cycles = 0

    def save(self, now: i64) -> bytes:
        self._catch_up(now)
        return struct.pack(_SAVED_REGISTERS, *self.running, *self.latched) + bytes(8)

    def restore(self, saved: bytes, now: i64) -> None:
        values = struct.unpack_from(_SAVED_REGISTERS, saved)
        masked = [value & _MASKS[index % 5] for index, value in enumerate(values)]
        self.running, self.latched = masked[:5], masked[5:]
        self.counted_cycle = now

    def _catch_up(self, now: i64) -> None:
        if not self.running[-1] & HALTED:
            self.fraction_cycles += now - self.counted_cycle
        self.counted_cycle = now
        while self.fraction_cycles >= SECOND_CYCLES:
            self.fraction_cycles -= SECOND_CYCLES
            self._count_second()

    def _count_second(self) -> None:
        # A register that was set beyond its limit wraps at its width, with no carry.
        for index in range(len(_LIMITS)):
            value = self.running[index] + 1
            if value != _LIMITS[index]:
                self.running[index] = value & _MASKS[index]
                return
            self.running[index] = 0
        self.running[-1] ^= 1
        if not self.running[-1] & 1:
            self.running[-1] |= DAY_CARRY
