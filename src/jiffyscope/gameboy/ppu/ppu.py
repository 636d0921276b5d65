"""The PPU as the CPU sees it: LY, the modes, the locks and the two interrupts.

All of these are functions of the place in the frame, so nothing is done line by line unless a
frame is being painted. The sources are Pan Docs, "Rendering" and "STAT", and the test ROMs named in
`timing`. The monochrome consoles' corruption of OAM is left out.
"""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64, u8

from jiffyscope.core import events
from jiffyscope.core.clock import NEVER
from jiffyscope.gameboy.interrupts import Interrupts
from jiffyscope.gameboy.ppu.painter import Painter
from jiffyscope.gameboy.ppu.palettes import BCPS, WHITE, Palettes
from jiffyscope.gameboy.ppu.scanline import FIRST_PIXEL_DOT, SHORTEST_END_DOT, Scanline
from jiffyscope.gameboy.ppu.timing import Timing
from jiffyscope.gameboy.ppu.video import HEIGHT, LCD_ON, WINDOW_ON, Video

LCDC: Final = 0xFF40
STAT: Final = 0xFF41
SCY: Final = 0xFF42
SCX: Final = 0xFF43
LY: Final = 0xFF44
LYC: Final = 0xFF45
WY: Final = 0xFF4A
WX: Final = 0xFF4B

LINE_DOTS: Final = 456
LINES: Final = 154
LAST_LINE: Final = 153
FRAME_DOTS: Final = 70224

# Bits of STAT.
STAT_UNUSED: Final = 0x80
ON_MATCH: Final = 0x40
ON_MODE_2: Final = 0x20
ON_MODE_1: Final = 0x10
ON_MODE_0: Final = 0x08
ON_ANY: Final = 0x78
MATCHED: Final = 0x04


@final
class Ppu:
    def __init__(self, colour: bool, interrupts: Interrupts) -> None:
        self.interrupts: Final = interrupts
        self.video: Final = Video(colour)
        self.palettes: Final = Palettes(self.video)
        self.painter: Final = Painter(self.video, self.palettes)
        self.scanline: Final = Scanline(self.video, self.painter)
        self.timings: Final = [Timing(colour, False), Timing(colour, True)]
        self.timing = self.timings[0]
        self.dark = False  # STOP keeps the picture from the screen
        self.drawing = False
        self.stat: i64 = 0  # the bits that enable interrupts
        self.lyc: i64 = 0
        self.matched_when_off = True
        self.line: i64 = 0
        self.line_cycle: i64 = NEVER  # when `line` began
        self.first_line = False  # the LCD was switched on in this line
        self.oam_dma_start: i64 = 0
        self.oam_dma_end: i64 = 0
        self.hblank_wanted = False  # make the start of each HBlank an event
        self.next_event: i64 = NEVER

    @property
    def lcdc(self) -> i64:
        return self.video.lcdc

    def is_on(self) -> bool:
        return self.video.lcdc & LCD_ON != 0

    def catch_up(self, now: i64) -> None:
        """Raise the interrupts that are due."""
        while self.next_event <= now:
            cycle = self.next_event
            dot = self._move_to(cycle)
            if self.line == HEIGHT and dot == self.timing.vblank:
                self.interrupts.request(cycle, events.VBLANK, 0)
            if self.stat and self._stat_line(dot) and not self._stat_line(dot - 1):
                self.interrupts.request(cycle, events.STAT, 0)
            self.plan(cycle)

    def dot_at(self, now: i64) -> i64:
        """Catch up wholly, and give the dot in `line`."""
        self.catch_up(now)
        return self._move_to(now)

    def start_frame(self, now: i64, dot: i64) -> None:
        """Run from a dot of the frame."""
        self.line = dot // LINE_DOTS
        self.line_cycle = now - dot % LINE_DOTS
        self.scanline.begun = False
        self.scanline.begin_frame(self.drawing and self.line == 0)
        self.plan(now)

    def delay(self, dots: i64) -> None:
        """The PPU misses some dots."""
        self.line_cycle += dots
        self.next_event += dots

    def read(self, address: i64, now: i64) -> i64:
        video = self.video
        if address == LY:
            return self._ly(self.dot_at(now))
        if address == STAT:
            dot = self.dot_at(now)
            return STAT_UNUSED | self.stat | (MATCHED if self._matched(dot) else 0) | self.mode(dot)
        if address == LCDC:
            return video.lcdc
        if address == LYC:
            return self.lyc
        if address <= SCX:
            return video.scy if address == SCY else video.scx
        if address in (WY, WX):
            return video.wy if address == WY else video.wx
        return self.palettes.read(address, address > BCPS and self._palettes_locked(now))

    def steady_until(self, address: i64, now: i64) -> i64:
        """A cycle before which a register that was just read keeps its value."""
        if address not in (LY, STAT) or not self.is_on():
            return i64(NEVER) if address < BCPS else now
        dot = now - self.line_cycle
        if dot < self.timing.match_0 and (address == STAT or self.line == LAST_LINE):
            return now
        if address == STAT and self.line < HEIGHT:
            if dot < self.timing.mode_3 + self._late_dots():
                return self.line_cycle + self.timing.mode_3
            end = self._end_dot(dot, self.timing.mode_0)
            if dot < end:
                return self.line_cycle + end
        return self.line_cycle + LINE_DOTS

    def write(self, address: i64, value: i64, now: i64) -> None:
        if address in (STAT, LYC):
            self._write_interrupt_register(address, value, now)
        elif address == LCDC:
            self._write_lcdc(value, now)
        elif address != LY:
            self.before_change(now)
            if address == SCY:
                self.video.scy = value
            elif address == SCX:
                self.video.scx = value
            elif address == WY:
                self.video.wy = value
            elif address == WX:
                self.video.wx = value
            else:
                self.palettes.write(address, value, address > BCPS and self._palettes_locked(now))

    def before_change(self, now: i64) -> i64:
        """Draw all that a change now is too late for, and give the dot."""
        dot = self.dot_at(now)
        if self.is_on() and self.line < HEIGHT:
            if dot >= self.timing.wy_latch:
                self._compare_wy(1)
            self._advance(dot)
        return dot

    def read_vram(self, index: i64, now: i64) -> i64:
        locked = self._is_busy(self.dot_at(now), self.timing.vram_read_lock, self.timing.unlock)
        return i64(0xFF) if locked else i64(self.video.vram[index])

    def write_vram(self, index: i64, value: i64, now: i64) -> None:
        if not self._is_busy(self.dot_at(now), self.timing.vram_write_lock, self.timing.unlock):
            self.video.vram[index] = u8(value)

    def is_oam_locked(self, now: i64, writing: bool) -> bool:
        timing = self.timing
        dot = self.dot_at(now)
        if writing and not self.video.colour and timing.vram_read_lock <= dot < timing.mode_3:
            return False  # between the scan and the drawing (Mooneye lcdon_write_timing)
        start = timing.oam_write_lock if writing else timing.oam_read_lock
        return self._is_busy(dot, start, timing.unlock)

    def set_drawing(self, drawing: bool, now: i64) -> None:
        self.dot_at(now)
        self.drawing = drawing

    def darken(self, colour: i64, now: i64) -> None:
        self.dot_at(now)
        self.dark = True
        self.scanline.painting = False
        self.painter.blank(colour)

    def brighten(self, now: i64) -> None:
        self.dot_at(now)
        self.dark = False

    def want_hblanks(self, wanted: bool, now: i64) -> None:
        self.dot_at(now)
        self.hblank_wanted = wanted
        self.plan(now)

    def is_in_hblank(self, now: i64) -> bool:
        """Whether VRAM DMA may take its turn."""
        dot = self.dot_at(now)
        if not self.is_on():
            return True
        return self.line < HEIGHT and dot >= self._end_dot(dot, self.timing.hdma)

    def mode(self, dot: i64) -> i64:
        timing = self.timing
        if not self.is_on():
            return 0
        if dot < timing.mode_2 and self.line <= HEIGHT:
            return 1 if self.line == 0 and dot < timing.mode_1_end else 0
        if self.line >= HEIGHT:
            return 1
        if dot < timing.mode_3 + self._late_dots():
            return 0 if self.first_line else 2
        return 3 if dot < self._end_dot(dot, timing.mode_0) else 0

    def plan(self, now: i64) -> None:
        """Find the next cycle at which an interrupt or a wanted HBlank may begin."""
        if not self.is_on():
            self.next_event = NEVER
            return
        timing = self.timing
        dot = now - self.line_cycle
        cycle = self._next(HEIGHT, timing.vblank, now)
        if self.stat & ON_MATCH and self.lyc < LINES:
            if self.lyc:
                cycle = min(cycle, self._next(self.lyc, timing.match, now))
            else:
                cycle = min(cycle, self._next(LAST_LINE, timing.match_0, now))
        if self.stat & ON_MODE_2:
            cycle = min(cycle, self._next(0, timing.match, now))
            if self.line < HEIGHT:
                cycle = min(cycle, self.line_cycle + LINE_DOTS)
        if self.stat & ON_MODE_0:
            cycle = min(cycle, self._next_hblank(dot, timing.hblank))
        if self.hblank_wanted:
            cycle = min(cycle, self._next_hblank(dot, timing.hdma))
        self.next_event = cycle

    def announce(self, now: i64) -> None:
        period = FRAME_DOTS if self.is_on() else 0
        self.interrupts.log.add(now, events.VBLANK, events.PROGRAM, events.NO_CAUSE, period)

    def _next(self, line: i64, dot: i64, now: i64) -> i64:
        cycle = self.line_cycle + (line - self.line) * LINE_DOTS + dot
        return cycle if cycle > now else cycle + FRAME_DOTS

    def _next_hblank(self, dot: i64, lag: i64) -> i64:
        if self.line < HEIGHT:
            end = self._end_dot(dot, lag)
            if dot < end:
                return self.line_cycle + end
        line = self.line + 1 if self.line + 1 < HEIGHT else i64(0)
        return self._next(line, SHORTEST_END_DOT + lag, self.line_cycle + dot)

    def _move_to(self, now: i64) -> i64:
        scanline = self.scanline
        while now >= self.line_cycle + LINE_DOTS:
            painting = scanline.painting and self.line < HEIGHT
            lines = min(
                (now - self.line_cycle) // LINE_DOTS, (i64(1) if painting else LINES - self.line)
            )
            self._compare_wy(lines)
            if painting:
                self._advance(LINE_DOTS)
                if self.line == HEIGHT - 1:
                    self.painter.end_frame()
            self.line += lines
            self.line_cycle += lines * LINE_DOTS
            self.first_line = scanline.begun = False
            if self.line == LINES:
                self.line = 0
                scanline.begin_frame(self.drawing and not self.dark)
        return now - self.line_cycle

    def _compare_wy(self, lines: i64) -> None:
        if self.video.lcdc & WINDOW_ON and self.line <= self.video.wy < self.line + lines:
            self.scanline.window_reached = True

    def _late_dots(self) -> i64:
        return self.timing.first_line_late if self.first_line else i64(0)

    def _advance(self, dot: i64) -> None:
        if dot < FIRST_PIXEL_DOT + self._late_dots():
            return
        if not self.scanline.begun:
            self._compare_wy(1)
            scan_cycle = self.line_cycle + self.timing.mode_3 // 2
            hidden = self.first_line or self.oam_dma_start <= scan_cycle < self.oam_dma_end
            self.scanline.begin(self.line, self._late_dots(), not hidden)
        self.scanline.advance(dot)

    def _end_dot(self, dot: i64, lag: i64) -> i64:
        """`lag` dots after the end of mode 3: exact if that is past, and else never too late."""
        if dot < SHORTEST_END_DOT + lag:
            return SHORTEST_END_DOT + lag
        self._advance(dot - min(lag, 0))
        return self.scanline.end_dot() + lag

    def _is_busy(self, dot: i64, start: i64, lag: i64) -> bool:
        """Whether a dot lies between `start` and the end of mode 3, and if so draw up to it."""
        if not self.is_on() or self.line >= HEIGHT:
            return False
        if self.first_line:
            start = max(start, self.timing.mode_3) + self.timing.first_line_late
        return start <= dot < self._end_dot(dot, lag)

    def _palettes_locked(self, now: i64) -> bool:
        return self._is_busy(self.dot_at(now), self.timing.palette_lock, self.timing.palette_unlock)

    def _ly(self, dot: i64) -> i64:
        return i64(0) if self.line == LAST_LINE and dot >= self.timing.ly_0 else self.line

    def _compared_line(self, dot: i64) -> i64:
        """The line that the interrupt compares with LYC."""
        if self.line == LAST_LINE and dot >= self.timing.match_0:
            return 0
        return self.line if dot >= self.timing.match else max(self.line - 1, 0)

    def _matched(self, dot: i64) -> bool:
        timing = self.timing
        if not self.is_on():
            return self.matched_when_off
        if self.line and timing.match_end <= dot < timing.match:
            return False
        if self.line == LAST_LINE and timing.match_153_end <= dot < timing.match_0:
            return False
        return self.lyc == self._compared_line(dot)

    def _stat_line(self, dot: i64) -> bool:
        """The OR of the enabled sources. The interrupt is its rising edge."""
        stat, line, timing = self.stat, self.line, self.timing
        if not self.is_on():
            return stat & ON_MATCH != 0 and self.matched_when_off
        if stat & ON_MATCH and self.lyc == self._compared_line(dot):
            return True
        if stat & ON_MODE_2 and line <= HEIGHT and not self.first_line:
            start = i64(0) if line else timing.match
            if start <= dot < timing.oam_pulse_end:
                return True
        if line > HEIGHT or (
            dot >= timing.vblank if line == HEIGHT else not line and dot < timing.vblank
        ):
            return stat & ON_MODE_1 != 0
        if not stat & ON_MODE_0:
            return False
        return line == HEIGHT or dot < 0 or dot >= self._end_dot(dot, timing.hblank)

    def _write_interrupt_register(self, address: i64, value: i64, now: i64) -> None:
        cycle = now + (self.timing.stat_write if address == STAT else self.timing.lyc_write)
        dot = self.dot_at(cycle)
        was_high = self._stat_line(dot)
        rose = False
        if address == LYC:
            self.lyc = value
        else:
            if not self.video.colour:
                # For a moment the write enables every source.
                self.stat = ON_ANY & ~ON_MODE_2
                rose = self._stat_line(dot)
            self.stat = value & ON_ANY
        if not was_high and (rose or self._stat_line(dot)):
            self.interrupts.request(cycle, events.STAT, 0)
        self.plan(cycle)

    def _write_lcdc(self, value: i64, now: i64) -> None:
        dot = self.before_change(now)
        switched = (value ^ self.video.lcdc) & LCD_ON
        if not switched:
            self.video.lcdc = value
            return
        was_high = self._stat_line(dot)
        self.matched_when_off = self._matched(dot)
        self.video.lcdc = value
        self.announce(now)
        if self.is_on():
            self.first_line = True
            self.start_frame(now, self.timing.switched_on)
            if not was_high and self._stat_line(self.timing.switched_on):
                self.interrupts.request(now, events.STAT, 0)
        else:
            self.line = 0
            self.line_cycle = self.next_event = NEVER
            self.painter.blank(WHITE)
