"""The serial port, with nothing plugged in: ones shift in, and an outside clock never comes.

Falling edges of the system counter's bit 7 (bit 2 at the Color's fast rate) toggle the clock, so a
byte takes 16 of them and a write to DIV moves its end. The sources are Pan Docs, "Serial Data
Transfer", and Mooneye's boot_sclk_align.
"""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

from jiffyscope.core.clock import NEVER
from jiffyscope.core.events import SERIAL
from jiffyscope.gameboy.counter import SystemCounter
from jiffyscope.gameboy.interrupts import Interrupts

SB: Final = 0xFF01
SC: Final = 0xFF02

SC_START: Final = 0x80
SC_FAST: Final = 0x02
SC_OWN_CLOCK: Final = 0x01
EDGES_PER_BYTE: Final = 16

MAX_OUTPUT_BYTES: Final = 1 << 24  # later bytes are sent but not kept


@final
class Serial:
    def __init__(self, counter: SystemCounter, interrupts: Interrupts) -> None:
        self.counter: Final = counter
        self.interrupts: Final = interrupts
        self.output = bytearray()
        self.data: i64 = 0
        self.control: i64 = 0
        self.edges_left: i64 = 0
        self.shifted_cycle: i64 = 0
        self.end_cycle: i64 = NEVER

    def catch_up(self, now: i64) -> None:
        if self.edges_left and now > self.shifted_cycle:
            edges = self.counter.falls(self.shifted_cycle, now, self._bit())
            self.shifted_cycle = now
            self._clock(min(edges, self.edges_left), self.end_cycle)

    def write_control(self, value: i64, now: i64) -> None:
        self.control = value
        sending = value & SC_START != 0 and value & SC_OWN_CLOCK != 0
        self.edges_left = EDGES_PER_BYTE if sending else 0
        if sending and len(self.output) < MAX_OUTPUT_BYTES:
            self.output.append(self.data)
        self.plan(now)

    def before_counter_reset(self, now: i64) -> None:
        """The counter is about to be cleared. `plan` must follow."""
        self.catch_up(now)
        if self.edges_left and self.counter.value(now) >> self._bit() & 1:
            self._clock(1, now)

    def plan(self, now: i64) -> None:
        self.shifted_cycle = now
        self.end_cycle = NEVER
        if self.edges_left:
            self.end_cycle = self.counter.nth_fall(now, self._bit(), self.edges_left)

    def _bit(self) -> i64:
        return 2 if self.control & SC_FAST else 7

    def _clock(self, edges: i64, end_cycle: i64) -> None:
        bits = (self.edges_left + 1) // 2 - (self.edges_left - edges + 1) // 2
        self.data = (((self.data + 1) << bits) - 1) & 0xFF
        self.edges_left -= edges
        if not self.edges_left:
            self.control &= ~SC_START
            self.end_cycle = NEVER
            self.interrupts.request(end_cycle, SERIAL, 0)
