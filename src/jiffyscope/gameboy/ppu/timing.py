"""When, in dots from the start of a line, the CPU sees the PPU change.

A line starts when LY changes. The figures are those that the Mooneye, gbmicrotest, AGE and Gambatte
test ROMs measured on consoles, which resolve one dot by varying SCX.
"""

# Compiled by mypyc

from typing import final

from mypy_extensions import i64


@final
class Timing:
    def __init__(self, colour: bool, double_speed: bool) -> None:
        self.switched_on: i64 = 4  # the dot of line 0 at which a write to LCDC starts the PPU
        self.first_line_late: i64 = 2
        self.mode_2: i64 = 1
        self.mode_3: i64 = 81
        self.mode_0: i64 = 0
        self.vblank: i64 = 2
        self.hblank: i64 = 1
        self.hdma: i64 = 1
        self.match_end: i64 = 2 if colour else 0
        self.match: i64 = 2
        self.ly_0: i64 = 4
        self.match_153_end: i64 = 10 if colour else 6
        self.match_0: i64 = 10
        self.mode_1_end: i64 = 1 if double_speed else 0
        self.oam_read_lock: i64 = 0
        self.oam_write_lock: i64 = 0 if colour else 1
        self.vram_read_lock: i64 = 81 if colour else 77
        self.vram_write_lock: i64 = 81
        self.palette_lock: i64 = 84
        self.palette_unlock: i64 = 2
        self.unlock: i64 = 0
        self.oam_pulse_end: i64 = 4
        self.stat_write: i64 = 0
        self.lyc_write: i64 = 0
        self.lcdc_write: i64 = 0
        self.scroll_write: i64 = 0
        self.window_write: i64 = 0
        self.shades_write: i64 = 0
        self.wy_latch: i64 = 4
        self.switch_shift: i64 = 0
        self.if_write: i64 = 1
        self.ack: i64 = 2
        self.wake: i64 = 2 if double_speed or not colour else 4
