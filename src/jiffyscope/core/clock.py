"""The one clock of a machine."""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

NEVER: Final = 1 << 60


@final
class Clock:
    """Cycles since power-on. Bus accesses move `now`; the run loop compares it with `deadline`."""

    def __init__(self) -> None:
        self.now: i64 = 0
        self.deadline: i64 = 0

    def wake_at(self, cycle: i64) -> None:
        """Have the run loop catch the chips up no later than `cycle`."""
        if cycle < self.deadline:
            self.deadline = cycle
