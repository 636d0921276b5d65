"""Running totals, which cover a run of any length in fixed memory."""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

MAX_KEPT_EVENTS: Final = 500_000
KEPT_WORDS: Final = 3
# A 6502's stack holds fewer interrupts than this.
MAX_NESTING: Final = 256


@final
class Totals:
    """The count, sum and extremes of some lengths of time."""

    def __init__(self) -> None:
        self.count: i64 = 0
        self.total: i64 = 0
        self.minimum: i64 = 0
        self.maximum: i64 = 0
        self.worst_cycle: i64 = 0  # when the first of the longest began

    def add(self, cycles: i64, start_cycle: i64) -> None:
        if self.count == 0 or cycles < self.minimum:
            self.minimum = cycles
        if self.count == 0 or cycles > self.maximum:
            self.maximum = cycles
            self.worst_cycle = start_cycle
        self.count += 1
        self.total += cycles


@final
class Tally:
    """Something that happens again and again. The first `MAX_KEPT_EVENTS` times are kept."""

    def __init__(self) -> None:
        self.count: i64 = 0
        self.last_cycle: i64 = 0
        self.periods: Final = Totals()
        self.settings: Final = Totals()  # each period that a timer's registers were set to
        self.programmed_cycles: i64 = 0  # the last of them
        self.kept = vec[i64]()  # cycle, value and place

    def add(self, cycle: i64, value: i64, place: i64) -> None:
        if self.count:
            self.periods.add(cycle - self.last_cycle, self.last_cycle)
        if self.count < MAX_KEPT_EVENTS:
            self.kept = append(append(append(self.kept, cycle), value), place)
        self.count += 1
        self.last_cycle = cycle

    def program(self, cycle: i64, period_cycles: i64) -> None:
        if period_cycles:
            self.programmed_cycles = period_cycles
            self.settings.add(period_cycles, cycle)


@final
class HandlerTally:
    """The runs of one interrupt handler."""

    def __init__(self) -> None:
        self.count: i64 = 0
        self.latency: Final = Totals()
        self.duration: Final = Totals()
        self.entry_cycles = vec[i64]()  # of the runs that have not ended

    def enter(self, cycle: i64) -> None:
        self.count += 1
        if len(self.entry_cycles) < MAX_NESTING:
            self.entry_cycles = append(self.entry_cycles, cycle)

    def leave(self, cycle: i64, own_cycles: i64) -> None:
        start_cycle = cycle - own_cycles
        if len(self.entry_cycles):
            self.entry_cycles, start_cycle = pop(self.entry_cycles)
        self.duration.add(own_cycles, start_cycle)
