"""POKEY's keyboard scan: one key a scan line, with the debounce state machine.

Source: Altirra Hardware Reference Manual, 5.8. Only the lines on which something can happen are
run. Omitted: the phantom keys that three keys make in the keyboard's matrix.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from jiffyscope.atari.pokey.interrupts import Interrupts
from jiffyscope.atari.pokey.periods import TICK_15_KHZ_CYCLES
from jiffyscope.atari.pokey.registers import (
    BREAK_IRQ,
    DEBOUNCE,
    KEY_DOWN,
    KEYBOARD_IRQ,
    KEYBOARD_OVERRUN,
    KEYBOARD_SCAN,
    SHIFT_DOWN,
)
from jiffyscope.atari.pokey.timers import FIRST_15_KHZ_CYCLES
from jiffyscope.core.clock import NEVER

CODES: Final = 64
# These have an input of their own, which is scanned beside the codes $00, $10 and $30.
CONTROL: Final = 0x40
SHIFT: Final = 0x50
BREAK: Final = 0x70
KBCODE_SHIFT: Final = 0x40
KBCODE_CONTROL: Final = 0x80

UP: Final = 0
GOING_DOWN: Final = 1
GOING_UP: Final = 2
DOWN: Final = 3


@final
class Keyboard:
    def __init__(self, interrupts: Interrupts) -> None:
        self.kbcode: i64 = 0xFF
        self.overrun = False
        self.next_cycle: i64 = NEVER
        self._interrupts = interrupts
        self._pressed = vec[bool]([False] * (2 * CODES))
        self._latched = vec[bool]([False] * (2 * CODES))  # Control, Shift and Break, as last seen
        self._debounce = False
        self._first_cycle: i64 = NEVER  # when the scan first read code 0, or NEVER if it is off
        self._state: i64 = UP
        self._compare: i64 = 0

    def status(self) -> i64:
        """Its bits of SKSTAT, as 1 when true."""
        down = KEY_DOWN if self._state >= GOING_UP else 0
        shift = SHIFT_DOWN if self._latched[SHIFT] else 0
        return down | shift | (KEYBOARD_OVERRUN if self.overrun else 0)

    def set_key(self, cycle: i64, code: i64, pressed: bool) -> None:
        self._pressed[code] = pressed
        self._plan(cycle)

    def set_skctl(self, cycle: i64, value: i64, started_cycle: i64) -> None:
        self._debounce = value & DEBOUNCE != 0
        if not value & KEYBOARD_SCAN:
            self._first_cycle = NEVER
            self._state = UP
        elif self._first_cycle == NEVER:
            first_tick = started_cycle + FIRST_15_KHZ_CYCLES
            self._first_cycle = first_tick + _lines_to(cycle, first_tick) * TICK_15_KHZ_CYCLES
        self._plan(cycle)

    def step(self, cycle: i64) -> None:
        code = (cycle - self._first_cycle) // TICK_15_KHZ_CYCLES % CODES
        extra = CODES + code
        if extra == BREAK and self._pressed[BREAK] and not self._latched[BREAK]:
            self._interrupts.request(cycle, BREAK_IRQ, 0)
        self._latched[extra] = self._pressed[extra]
        self._debounce_key(cycle, code)
        self._plan(cycle)

    def _debounce_key(self, cycle: i64, code: i64) -> None:
        pressed = self._pressed[code]
        matches = code == self._compare or not self._debounce
        if self._state == UP:
            if pressed:
                self._compare = code
                self._state = GOING_DOWN
        elif self._state == GOING_DOWN:
            if matches and pressed:
                self._accept(cycle, code)
            elif matches or pressed:
                self._state = UP
        elif matches:
            self._state = DOWN if pressed else GOING_UP if self._state == DOWN else UP

    def _accept(self, cycle: i64, code: i64) -> None:
        self._state = DOWN
        shift = KBCODE_SHIFT if self._latched[SHIFT] else 0
        self.kbcode = code | shift | (KBCODE_CONTROL if self._latched[CONTROL] else 0)
        if self._interrupts.request(cycle, KEYBOARD_IRQ, self.kbcode):
            self.overrun = True

    def _plan(self, cycle: i64) -> None:
        """Find the next line of the scan that will change anything."""
        self.next_cycle = NEVER
        if self._first_cycle == NEVER:
            return
        first_line = _lines_to(cycle, self._first_cycle)
        for line in range(first_line, first_line + CODES):
            if self._changes(line % CODES):
                self.next_cycle = self._first_cycle + line * TICK_15_KHZ_CYCLES
                return

    def _changes(self, code: i64) -> bool:
        if self._pressed[CODES + code] != self._latched[CODES + code]:
            return True
        pressed = self._pressed[code]
        matches = code == self._compare or not self._debounce
        if self._state == UP:
            return pressed
        if self._state == GOING_DOWN:
            return pressed or matches
        return matches and (self._state == GOING_UP or not pressed)


def _lines_to(cycle: i64, first_tick: i64) -> i64:
    """How many ticks of the 15 kHz clock have come by a cycle."""
    return (cycle - first_tick) // TICK_15_KHZ_CYCLES + 1
