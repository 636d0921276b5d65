"""One call of a service from the OS: its registers and its cost.

The costs are CPU cycles, estimated from how fast the XL prints, scrolls and draws.
"""

# Compiled by mypyc
from typing import Final, final

from mypy_extensions import i64

from jiffyscope.atari.floating.memory import Memory
from jiffyscope.atari.hardware import Hardware

CHARACTER_CYCLES: Final = 1000
PIXEL_CYCLES: Final = 800
LINE_PIXEL_CYCLES: Final = 1000
BYTE_CLEARED_CYCLES: Final = 11
BYTE_MOVED_CYCLES: Final = 17
OPEN_CYCLES: Final = 4000
KEY_CYCLES: Final = 150


@final
class Call:
    def __init__(self, hardware: Hardware) -> None:
        self.cpu = hardware.cpu
        self.memory = Memory(hardware.bus)
        self._cycles: i64 = 0

    def spend(self, cycles: i64) -> None:
        self._cycles += cycles

    def clear(self, address: i64, count: i64) -> None:
        for offset in range(count):
            self.memory.set_byte(address + offset, 0)
        self.spend(BYTE_CLEARED_CYCLES * count)

    def finish(self, status: i64) -> i64:
        """Leave a status in Y and the flags, and give the cycles spent."""
        self.cpu.y = status
        self.cpu.set_nz(status)
        cycles = self._cycles
        self._cycles = 0
        return cycles
