"""Routines in Python that stand in for 6502 code."""

# Compiled in group: atari

from mypy_extensions import mypyc_attr


@mypyc_attr(allow_interpreted_subclasses=True)
class Services:
    """The CPU calls this for opcode $02 and a number, at an address given to `add_service`."""

    def call(self, number: int) -> int:
        """Do the work at once, and give the CPU cycles that it is to take.

        The CPU spends them as it would on code: slowed by DMA, and open to interrupts.
        """
        raise NotImplementedError
