"""The joypad: two rows of four switches behind P1. The source is Pan Docs, "Joypad Input".

The switches do not bounce, and the Super Game Boy's packets go nowhere.
"""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

from jiffyscope.core.events import JOYPAD
from jiffyscope.gameboy.interrupts import Interrupts

P1: Final = 0xFF00

BUTTONS: Final = ("right", "left", "up", "down", "a", "b", "select", "start")  # from bit 0 up
DESELECT_PAD: Final = 0x10
DESELECT_BUTTONS: Final = 0x20


@final
class Joypad:
    def __init__(self, interrupts: Interrupts) -> None:
        self.interrupts: Final = interrupts
        self.deselected: i64 = 0
        self.pressed: i64 = 0

    def low_lines(self) -> i64:
        """The input lines that a pressed switch in a selected row pulls low."""
        pad = i64(0) if self.deselected & DESELECT_PAD else self.pressed & 0x0F
        buttons = i64(0) if self.deselected & DESELECT_BUTTONS else self.pressed >> 4
        return pad | buttons

    def read(self) -> i64:
        return 0xC0 | self.deselected | self.low_lines() ^ 0x0F

    def write(self, value: i64, now: i64) -> None:
        self._change(value & (DESELECT_PAD | DESELECT_BUTTONS), self.pressed, now)

    def set_button(self, index: i64, pressed: bool, now: i64) -> None:
        bit = i64(1) << index
        self._change(self.deselected, self.pressed | bit if pressed else self.pressed & ~bit, now)

    def _change(self, deselected: i64, pressed: i64, now: i64) -> None:
        was_idle = self.low_lines() == 0
        self.deselected = deselected
        self.pressed = pressed
        if was_idle and self.low_lines():
            self.interrupts.request(now, JOYPAD, 0)
