"""The kinds of record in which the probes tell of bugs. The chips' own kinds are in `events`.

The place of each is the program's code that is to blame. Its pc is 0 for a line of BASIC, and all
of it is `NOBODY` where only the OS ran.
"""

from typing import Final

NOBODY: Final = 0
LINE_SHIFT: Final = 32

# Kinds, each with the meaning of its value.
ENABLED: Final = 32  # the program turned a timer's interrupt on (1) or off (0)
SOUND_STATE: Final = 33  # before a write to DIV: sound is off (0), on (1), or being sequenced (2)
RESTARTED: Final = 34  # by its own handler; the period meant, or 0 for the programmed one
# A bit a changed register << 48 | bank << 32 | the word on top of the stack << 16 | return address.
CLOBBERED: Final = 35
REENTERED: Final = 36  # how many runs were open at once
TORN_READ: Final = 37  # (line of the first read + 1) << 48 | the value read << 24 | the true value
TORN_WRITE: Final = 38  # address << 32 | the value used or left << 16 | the value meant
STAGE_TWO_SKIPPED: Final = 39  # bit n for each running timer n
CLOCK_STOPPED: Final = 40  # the ticks lost
CLOCK_MISSED: Final = 41  # the same, where the program depended on them
NULL_VECTOR: Final = 42  # the vector
TAKEN_BY_SIO: Final = 43  # the ticks that timer 1 had left
MASK_UNDONE: Final = 44  # the program's IRQEN << 8 | POKMSK

# Causes.
BURIED: Final = 32  # LEAVE: more handlers were nested in it than a stack can hold
IN_ROM: Final = 33  # CLOBBERED: the OS or BASIC was interrupted
BRIEFLY: Final = 34  # REENTERED: the inner runs were much shorter than the outer
PILED_UP: Final = 35  # REENTERED: none of the runs returned before the next began
DERAILED: Final = 36  # TORN_WRITE: the interrupt never came back for the second byte
EXPIRED_EARLY: Final = 37  # TORN_WRITE
BY_CRITIC: Final = 38  # STAGE_TWO_SKIPPED, and the next four too
BY_DISK: Final = 39
BY_SERIAL: Final = 40
BY_SEI: Final = 41
BY_HANDLER: Final = 42  # the source is the handler's
VBI_OFF: Final = 43  # CLOCK_STOPPED
SYSVBV_SKIPPED: Final = 44
VECTOR_TAKEN: Final = 45  # TAKEN_BY_SIO
SOUND_TAKEN: Final = 46
TURNED_OFF: Final = 47  # MASK_UNDONE
TURNED_ON: Final = 48
HARMLESS: Final = 49  # any kind: it cost nothing this time
