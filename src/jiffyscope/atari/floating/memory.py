"""Bytes, words and decimal numbers in the Atari's memory. Addresses wrap, as on a 6502."""

# Compiled by mypyc

from typing import Final

from mypy_extensions import i64

from jiffyscope.atari.bus import Bus
from jiffyscope.atari.floating.number import NUMBER_BYTES


class Memory:
    """Reads have no side effect. Writes are the CPU's, so ANTIC, probes and watches see them."""

    def __init__(self, bus: Bus) -> None:
        self.bus: Final = bus

    def byte(self, address: i64) -> i64:
        return self.bus.peek(address & 0xFFFF)

    def word(self, address: i64) -> i64:
        return self.byte(address) | self.byte(address + 1) << 8

    def number(self, address: i64) -> i64:
        number: i64 = 0
        for offset in range(i64(NUMBER_BYTES)):
            number = number << 8 | self.byte(address + offset)
        return number

    def read(self, address: i64, count: i64) -> bytes:
        return bytes([self.byte(address + offset) for offset in range(count)])

    def set_byte(self, address: i64, value: i64) -> None:
        self.bus.store(address & 0xFFFF, value & 0xFF)

    def set_word(self, address: i64, value: i64) -> None:
        self.set_byte(address, value)
        self.set_byte(address + 1, value >> 8)

    def set_number(self, address: i64, number: i64) -> None:
        for offset in range(i64(NUMBER_BYTES)):
            self.set_byte(address + offset, number >> 8 * (NUMBER_BYTES - 1 - offset))

    def write(self, address: i64, data: bytes) -> None:
        for offset, value in enumerate(data):
            self.set_byte(address + offset, value)
