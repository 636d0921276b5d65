"""The names under which users know the sources of events."""

from jiffyscope.core import events
from jiffyscope.core.models import ATARI, GAME_BOY

TIMERS = {
    ATARI: {
        "vbi": events.VBI,
        "dli": events.DLI,
        "rtclok": events.RTCLOK,
        "atract": events.ATRACT,
        "srtimr": events.SRTIMR,
        "cdtmv1": events.CDTMV1,
        "cdtmv2": events.CDTMV2,
        "cdtmv3": events.CDTMV3,
        "cdtmv4": events.CDTMV4,
        "cdtmv5": events.CDTMV5,
        "pokey1": events.POKEY1,
        "pokey2": events.POKEY2,
        "pokey3": events.POKEY3,
        "pokey4": events.POKEY4,
    },
    GAME_BOY: {
        "tima": events.TIMA,
        "div-apu": events.DIV_APU,
        "vblank": events.VBLANK,
        "stat": events.STAT,
        "serial": events.SERIAL,
    },
}

HANDLERS = {
    ATARI: {
        "vbi": events.VBI,
        "dli": events.DLI,
        "cdtmv1": events.CDTMV1,
        "cdtmv2": events.CDTMV2,
        "pokey1": events.POKEY1,
        "pokey2": events.POKEY2,
        "pokey4": events.POKEY4,
        "keyboard": events.KEYBOARD,
        "break": events.BREAK_KEY,
        "serial-in": events.SERIAL_IN,
        "serial-out": events.SERIAL_OUT,
        "serial-done": events.SERIAL_DONE,
        "pia": events.PIA,
        "irq": events.IRQ,
        "brk": events.BRK,
    },
    GAME_BOY: {
        "tima": events.TIMA,
        "vblank": events.VBLANK,
        "stat": events.STAT,
        "serial": events.SERIAL,
        "joypad": events.JOYPAD,
    },
}

NAMES = {
    source: name
    for table in (*TIMERS.values(), *HANDLERS.values())
    for name, source in table.items()
}
