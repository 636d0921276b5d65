"""How often the taps of the system counter fall. The timer circuit and `solve` share this.

The counter has 16 bits and counts T-cycles, four to an M-cycle. DIV is its upper byte.
"""

# Compiled by mypyc

from typing import Final

from mypy_extensions import i64

TAC_ENABLE: Final = 0x04
TAC_CLOCK: Final = 0x03

DIV_CYCLES: Final = 256  # at normal speed
DIV_APU_CYCLES: Final = 8192  # at either speed


def selected_bit(tac: i64) -> i64:
    """The bit of the system counter that TAC's multiplexer passes on: 9, 3, 5 or 7."""
    clock = tac & TAC_CLOCK
    return 2 * clock + 1 if clock else i64(9)


def tick_cycles(tac: i64, double_speed: bool = False) -> i64:
    """Cycles from one step of TIMA to the next."""
    cycles: i64 = 1 if double_speed else 2
    return cycles << selected_bit(tac)


def period_cycles(tac: i64, tma: i64, double_speed: bool = False) -> i64:
    """Cycles from one reload of TIMA to the next, or 0 when the timer is off."""
    return (0x100 - tma) * tick_cycles(tac, double_speed) if tac & TAC_ENABLE else i64(0)
