"""The interrupt controller: IF and IE. The source is Pan Docs, "Interrupts"."""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

from jiffyscope.core.clock import NEVER
from jiffyscope.core.events import ACKNOWLEDGE, JOYPAD, NO_CAUSE, VBLANK, EventLog

IF: Final = 0xFF0F
IE: Final = 0xFFFF
ALL_SOURCES: Final = 0x1F

# The values of an ACKNOWLEDGE event.
BY_DISPATCH: Final = 0
BY_WRITE: Final = 1


def source_bit(source: i64) -> i64:
    """A source's bit in IF and IE."""
    return i64(1) << (source - VBLANK)


def first_source(bits: i64) -> i64:
    """The source that wins among some bits of IF, of which one at least is set."""
    source: i64 = VBLANK
    while not bits & source_bit(source):
        source += 1
    return source


@final
class Interrupts:
    def __init__(self, log: EventLog) -> None:
        self.log: Final = log
        self.requested: i64 = 0
        self.enabled: i64 = 0

    def pending(self) -> i64:
        return self.requested & self.enabled

    def pending_since(self) -> i64:
        """The cycle of the oldest request that is enabled, or `NEVER`."""
        cycle: i64 = NEVER
        bits = self.pending()
        while bits:
            cycle = min(cycle, self.log.requested_cycle[first_source(bits)])
            bits &= bits - 1
        return cycle

    def request(self, cycle: i64, source: i64, value: i64) -> None:
        bit = source_bit(source)
        self.log.fire(cycle, source, self.requested & bit != 0, value)
        self.requested |= bit

    def acknowledge(self, cycle: i64, source: i64, how: i64) -> None:
        self.requested &= ~source_bit(source)
        self.log.add(cycle, source, ACKNOWLEDGE, NO_CAUSE, how)

    def write_requested(self, cycle: i64, value: i64) -> None:
        changed = (value ^ self.requested) & ALL_SOURCES
        for source in range(i64(VBLANK), i64(JOYPAD + 1)):
            bit = changed & source_bit(source)
            if bit & value:
                self.requested |= bit
                self.log.requested_cycle[source] = cycle
            elif bit:
                self.acknowledge(cycle, source, BY_WRITE)
