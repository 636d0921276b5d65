"""When, in dots from the start of a line, the CPU sees the PPU change.

A line starts when LY changes. The figures best fit what the Mooneye, gbmicrotest, AGE and
Gambatte test ROMs and gbc-hw-tests measured on consoles. They resolve one dot by varying SCX.
"""

# Compiled by mypyc

from typing import final

from mypy_extensions import i64


@final
class Timing:
    def __init__(self, colour: bool, double_speed: bool) -> None:
        column = int(colour) + int(double_speed)

        def pick(monochrome: int, single: int, double: int) -> int:
            return [monochrome, single, double][column]

        self.switched_on: i64 = 4  # the dot of line 0 at which a write to LCDC starts the PPU
        self.first_line_late: i64 = 2
        # What STAT and LY show, and when interrupts are requested.
        self.mode_2: i64 = 1
        self.mode_3: i64 = 81
        self.vblank: i64 = 2
        self.match_end: i64 = pick(0, 2, 2)
        self.match: i64 = pick(2, 1, 2)
        self.ly_0: i64 = pick(4, 4, 5)
        self.match_153_end: i64 = pick(6, 8, 10)
        self.match_0: i64 = 10
        self.mode_1_end: i64 = pick(0, 0, 1)
        self.oam_pulse_end: i64 = pick(4, 2, 3)
        self.wy_latch: i64 = 4
        # When the CPU is shut out.
        self.oam_read_lock: i64 = pick(0, 0, 1)
        self.oam_write_lock: i64 = pick(1, 0, 0)
        self.vram_read_lock: i64 = pick(77, 83, 82)
        self.vram_write_lock: i64 = pick(81, 83, 82)
        self.palette_lock: i64 = pick(84, 84, 83)
        # These count from the end of mode 3.
        self.mode_0: i64 = pick(0, 0, 1)
        self.hblank: i64 = 1
        self.hdma: i64 = pick(1, 2, 0)
        self.unlock: i64 = pick(0, 0, 1)
        self.palette_unlock: i64 = pick(4, 4, 3)
        # These count from the CPU's access.
        self.stat_write: i64 = pick(0, 1, 1)
        self.lyc_write: i64 = pick(0, 5, 1)
        self.if_write: i64 = 1
        self.ack: i64 = pick(2, 2, 1)  # a request this soon is cleared with the one being served
        self.wake: i64 = pick(2, 4, 2)
        self.switch_shift: i64 = pick(0, 1, 0)  # the dots that the PPU loses on entering this speed
