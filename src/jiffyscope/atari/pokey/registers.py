"""POKEY's registers and their bits. Channels are numbered from 0, and sets of them are masks."""

# Compiled by mypyc

from typing import Final

# Written. AUDF1, AUDC1, AUDF2 ... AUDC4 come first.
AUDCTL: Final = 0x08
STIMER: Final = 0x09
SKRES: Final = 0x0A
POTGO: Final = 0x0B
SEROUT: Final = 0x0D
IRQEN: Final = 0x0E
SKCTL: Final = 0x0F

# Read. POT0 to POT7 come first.
ALLPOT: Final = 0x08
KBCODE: Final = 0x09
RANDOM: Final = 0x0A
SERIN: Final = 0x0D
IRQST: Final = 0x0E
SKSTAT: Final = 0x0F

# AUDC
VOLUME: Final = 0x0F
VOLUME_ONLY: Final = 0x10
SQUARE_WAVE: Final = 0x20
POLY_4: Final = 0x40
NO_POLY_5: Final = 0x80

# AUDCTL
CLOCK_15_KHZ: Final = 0x01
HIGH_PASS_2: Final = 0x02
HIGH_PASS_1: Final = 0x04
JOIN_3_4: Final = 0x08
JOIN_1_2: Final = 0x10
FAST_3: Final = 0x20
FAST_1: Final = 0x40
POLY_9: Final = 0x80

# IRQEN and IRQST
TIMER_1_IRQ: Final = 0x01
TIMER_2_IRQ: Final = 0x02
TIMER_4_IRQ: Final = 0x04
SERIAL_DONE_IRQ: Final = 0x08
SERIAL_OUT_IRQ: Final = 0x10
SERIAL_IN_IRQ: Final = 0x20
KEYBOARD_IRQ: Final = 0x40
BREAK_IRQ: Final = 0x80

# SKCTL
DEBOUNCE: Final = 0x01
KEYBOARD_SCAN: Final = 0x02
RUNNING: Final = 0x03  # with both bits clear the chip is in init mode
FAST_POTS: Final = 0x04
TWO_TONE: Final = 0x08
ASYNC_RECEIVE: Final = 0x10
SERIAL_MODE: Final = 0x70
FORCE_BREAK: Final = 0x80

# SKSTAT, in which each reads as 0 when true.
RECEIVING: Final = 0x02
KEY_DOWN: Final = 0x04
SHIFT_DOWN: Final = 0x08
INPUT_LOW: Final = 0x10
SERIAL_OVERRUN: Final = 0x20
KEYBOARD_OVERRUN: Final = 0x40
FRAMING_ERROR: Final = 0x80

CHANNEL_1: Final = 0x1
CHANNEL_2: Final = 0x2
CHANNEL_3: Final = 0x4
CHANNEL_4: Final = 0x8
CHANNELS_1_2: Final = 0x3
ALL_CHANNELS: Final = 0xF
