"""POKEY's paddle scan, worked out when it is read.

Source: Altirra Hardware Reference Manual, 5.9. A paddle's capacitor charges from when its dump
transistor opens, and crosses the threshold after one scan line for each count of its position.
Fast, restarted and suspended scans follow from that. Omitted: the time that dumping takes.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from jiffyscope.atari.pokey.periods import TICK_15_KHZ_CYCLES
from jiffyscope.core.clock import NEVER

INPUTS: Final = 8
LAST_COUNT: Final = 228  # also the position of an input with no paddle, which never charges
FIRST_COUNT_CYCLES: Final = 81  # from the end of init mode
STOP_CYCLES: Final = 2  # from the last count to the end of the scan


@final
class Pots:
    def __init__(self) -> None:
        self._positions = vec[i64]([LAST_COUNT] * INPUTS)
        self._values = vec[i64]([LAST_COUNT] * INPUTS)
        self._charging_cycle: i64 = NEVER  # since when the capacitors have not been dumped
        self._scanning = False
        self._fast = False
        self._tick_origin: i64 = NEVER  # a past tick of the scan's clock, or NEVER if it is stopped
        self._count: i64 = 0
        self._counted_cycle: i64 = 0
        self._end_cycle: i64 = NEVER

    def value(self, cycle: i64, index: i64) -> i64:
        self._settle(cycle)
        if self._scanning and self._crossing_cycle(index) > cycle:
            # A count that is changing reads as the bits that its two values share.
            return self._count_at(cycle) & self._count_at(cycle - 1)
        return self._values[index]

    def allpot(self, cycle: i64) -> i64:
        self._settle(cycle)
        counting: i64 = 0
        for index in range(i64(INPUTS)):
            if self._scanning and self._crossing_cycle(index) > cycle:
                counting |= 1 << index
        return counting

    def start(self, cycle: i64) -> None:
        """Write POTGO, which clears the count on the next cycle."""
        self._settle(cycle)
        self._scanning = True
        self._count = 0
        self._counted_cycle = cycle + 1
        self._charging_cycle = min(self._charging_cycle, cycle + 1)
        self._plan()

    def set_position(self, cycle: i64, index: i64, position: i64) -> None:
        self._settle(cycle)
        self._positions[index] = position

    def set_clock(self, cycle: i64, fast: bool, started_cycle: i64) -> None:
        self._settle(cycle)
        if self._scanning and cycle > self._counted_cycle:
            self._count = self._count_at(cycle)
            self._counted_cycle = cycle
        self._fast = fast
        if fast:
            self._tick_origin = 0
            self._charging_cycle = min(self._charging_cycle, cycle)
        elif started_cycle == NEVER:
            self._tick_origin = NEVER
        else:
            self._tick_origin = started_cycle + FIRST_COUNT_CYCLES - TICK_15_KHZ_CYCLES
        self._dump_if_idle()
        if self._count < LAST_COUNT:
            self._plan()

    def _settle(self, cycle: i64) -> None:
        """Bring the latched values up to a cycle."""
        if not self._scanning:
            return
        last_cycle = min(cycle, self._end_cycle - 1)
        last_count = self._count_at(last_cycle)
        for index in range(i64(INPUTS)):
            crossing_cycle = self._crossing_cycle(index)
            if crossing_cycle >= last_cycle:
                self._values[index] = last_count
            elif crossing_cycle >= self._counted_cycle:
                self._values[index] = self._count_at(crossing_cycle)
        self._scanning = cycle < self._end_cycle
        self._dump_if_idle()

    def _dump_if_idle(self) -> None:
        if not self._scanning and not self._fast:
            self._charging_cycle = NEVER

    def _crossing_cycle(self, index: i64) -> i64:
        position = self._positions[index]
        if position >= LAST_COUNT:
            return NEVER
        return self._charging_cycle + position * TICK_15_KHZ_CYCLES

    def _tick_cycles(self) -> i64:
        return 1 if self._fast else TICK_15_KHZ_CYCLES

    def _ticks_to(self, cycle: i64) -> i64:
        return (cycle - self._tick_origin) // self._tick_cycles()

    def _count_at(self, cycle: i64) -> i64:
        if self._tick_origin == NEVER or cycle <= self._counted_cycle:
            return self._count
        return self._count + self._ticks_to(cycle) - self._ticks_to(self._counted_cycle)

    def _plan(self) -> None:
        if self._tick_origin == NEVER:
            self._end_cycle = NEVER
        else:
            last_tick = self._ticks_to(self._counted_cycle) + LAST_COUNT - self._count
            self._end_cycle = self._tick_origin + last_tick * self._tick_cycles() + STOP_CYCLES
